from collections.abc import Sequence

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.history.track import track_plan
from fpplanner.cli.history_options import HistoryFlags, history_options
from fpplanner.cli.shared import kept_set_option, open_plan, scenario_option
from fpplanner.cli.table_options import TableCommand
from fpplanner.cli.terminal import say
from fpplanner.common.text import listing
from fpplanner.report.comparison import effect_blocks
from fpplanner.report.document import Block, Paragraph
from fpplanner.report.terminal import progress
from fpplanner.report.track import track_report


@click.command(cls=TableCommand)
@history_options("Write the plan with the accepted causes")
@click.option(
    "--accept",
    "numbers",
    type=click.IntRange(1),
    metavar="NUMBER",
    multiple=True,
    help="Put this cause into the plan, and forecast again. May be repeated.",
)
@scenario_option
@kept_set_option
def command(file: str, flags: HistoryFlags, numbers: Sequence[int], scenario: str, assignments: Sequence[str]) -> None:
    """Set the forecast of the plan in FILE against ACTUALS, and say what most likely changed.

    FILE itself is never changed.
    """
    if flags.plan_path and not numbers:
        raise click.UsageError("To write a plan, say which cause goes into it, such as --accept 1.")
    session = open_plan(file, scenario, assignments)
    actuals = flags.read(session)
    with progress("Looking for causes", None) as advance:
        tracking = track_plan(session, actuals, flags.selection, flags.first, flags.last, advance)
    hint, plan, then = flags.naming_hint(session, actuals), None, list[Block]()
    if numbers and tracking.causes:
        plan = tracking.accepting(tracking.numbered(numbers))
        accepted = Paragraph(f"The forecast with cause {listing(map(str, sorted(set(numbers))))} in the plan:")
        then = [accepted, *effect_blocks(forecast(tracking.session), forecast(plan))]
    elif numbers:
        say("There is no cause to accept, so no plan is written.")
    if tracking.causes and not flags.plan_path:
        hint += "To keep this plan, add " if numbers else "To put a cause into the plan, add --accept 1 "
        hint += "--output updated.toml."
    flags.finish(track_report(tracking, hint.strip(), then), tracking.notes, plan)
