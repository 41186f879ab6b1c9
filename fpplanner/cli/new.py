from collections.abc import Sequence
from pathlib import Path

import click

from fpplanner.catalog import BY_KEY
from fpplanner.cli.shared import Output, month_value, output_options
from fpplanner.cli.table_options import STATISTICS, TableCommand, TableFlags, table_options
from fpplanner.cli.terminal import make_asker, say, tell
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.menu import go_on_with
from fpplanner.dialogue.new_plan import new_plan, save_unasked
from fpplanner.dialogue.route_steps import read_country, with_country
from fpplanner.dialogue.shape_steps import first_plan
from fpplanner.session.scalars import read_number
from fpplanner.session.session import Session
from fpplanner.storage.replacing import refuse_overwrite


@click.command(cls=TableCommand)
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option(
    "--data", type=click.Path(path_type=Path), metavar="EXPORT", help="Start from a monthly export or a register."
)
@click.option("--country", metavar="NAME", help="Its name or code.")
@click.option("--target-group", metavar="N", help="Women in the target group, for all the agencies together.")
@click.option(
    "--agency", "agencies", metavar="NAME", multiple=True, help="Use only this place of EXPORT. May be repeated."
)
@click.option("--each-agency", is_flag=True, help="Give each place in EXPORT an agency. Otherwise they are added up.")
@click.option("--to", "last", metavar="MONTH", callback=month_value, help="The last month of EXPORT to use.")
@click.option("--force", is_flag=True, help="With --yes, write over FILE if it exists.")
@output_options
@table_options(STATISTICS)
def command(
    file: Path | None,
    data: Path | None,
    country: str | None,
    target_group: str | None,
    agencies: Sequence[str],
    each_agency: bool,
    last: int | None,
    force: bool,
    output: Output,
    tables: TableFlags,
) -> None:
    """Answer the questions, save the plan as FILE and see its forecast.

    With --data, the plan's clinics, methods and figures come from that file, and it starts in the month after it.
    """
    if not data and (agencies or each_agency or last is not None or tables.yes):
        raise click.UsageError("--agency, --each-agency, --to and --yes go with --data.")
    begin, size = _known_already(country, target_group)
    settled = [name for name, given in (("country", country), ("population.size", target_group)) if given]
    asker = make_asker()
    if not data:
        finish(asker, new_plan(asker, file, begin, settled=settled), output)
        return
    from fpplanner.analysis.from_export import ExportChoices
    from fpplanner.dialogue.from_file import plan_from_file
    from fpplanner.dialogue.interview import answered_by_a_file

    output.protect(data)
    if file and tables.yes:
        refuse_overwrite(file if file.suffix else file.with_suffix(".toml"), force)
    begin = begin.put(("options",), []) if tables.yes else begin  # costs need an answer
    choices = ExportChoices(agencies, each_agency, last, size)
    plan, notes = plan_from_file(begin, data, choices, tables.read, None if tables.yes else asker)
    for note in notes:
        say(note)
    if not tables.yes:
        finish(
            asker, new_plan(asker, file, plan, offer_draft=False, settled=[*settled, *answered_by_a_file(plan)]), output
        )
        return
    saved, warnings = save_unasked(plan, file, data, force)
    tell(warnings)
    say(f"Saved as {saved.name}.")
    _emit(saved, output)


def _known_already(country: str | None, target_group: str | None) -> tuple[Session, float | None]:
    plan, flag = first_plan(), "--country"
    try:
        plan = with_country(plan, read_country(country)) if country else plan
        flag = "--target-group"
        size = None if target_group is None else read_number(target_group, BY_KEY["population.size"].unit)
    except ValueError as error:
        raise PlanError(f"{flag}: {error}") from None
    return plan if size is None else plan.put(("population", "size"), tidy(size)), size


def finish(asker: Asker, session: Session, output: Output) -> None:
    if output == Output("table"):
        go_on_with(asker, session)
    else:
        _emit(session, output)


def _emit(session: Session, output: Output) -> None:
    from fpplanner.analysis.forecast import forecast
    from fpplanner.report.forecast import forecast_report

    output.emit(forecast_report(forecast(session)))
