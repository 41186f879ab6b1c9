from collections.abc import Sequence

import click

from fpplanner.analysis.deciding.spreads import DEFAULT_SPREAD, plan_spreads, read_vary
from fpplanner.analysis.deciding.uncertainty import DEFAULT_DRAWS, MOST_DRAWS, steps, uncertainty
from fpplanner.catalog.input import SHARE, Unit, money
from fpplanner.cli.shared import Output, open_plan, output_options, scenario_option, set_option
from fpplanner.common.errors import PlanError
from fpplanner.report.terminal import progress
from fpplanner.report.uncertainty import uncertainty_report
from fpplanner.session.scalars import read_number

_HINT = "Add --measure cost for another measure, or --output ranges.html to list every input varied."


@click.command()
@click.argument("file")
@click.option(
    "--draws",
    type=click.IntRange(1, MOST_DRAWS),
    default=DEFAULT_DRAWS,
    metavar="N",
    help="How many forecasts. Default: 1000.",
)
@click.option(
    "--vary", metavar="PATH=LOW:HIGH", multiple=True, help="Vary only this input, evenly over a range. May be repeated."
)
@click.option("--spread", metavar="SHARE", help="For inputs with no range or standard error. Default: 20%.")
@click.option("--measure", default="actives", metavar="NAME", help="For the charts. Default: actives.")
@click.option("--monthly", is_flag=True, help="Show that measure by month, not by year.")
@click.option("--budget", metavar="N", help="Give the chance that a year costs more than this.")
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Another seed gives other draws.")
@scenario_option
@set_option
@output_options
def command(
    file: str,
    draws: int,
    vary: Sequence[str],
    spread: str | None,
    measure: str,
    monthly: bool,
    budget: str | None,
    seed: int,
    scenario: str,
    assignments: Sequence[str],
    output: Output,
) -> None:
    """Give ranges for a forecast, and the inputs that matter most.

    Without --vary, it uses the plan's [ranges] and [standard_errors], and moves its other estimates by
    20% either way.
    """
    if vary and spread:
        raise click.UsageError("With --vary, only the inputs named are varied. Leave out --spread.")
    session = open_plan(file, scenario, assignments)
    default, limit = _number("--spread", spread, SHARE), _number("--budget", budget, money("a year"))
    spreads = [read_vary(session, each) for each in vary]
    spreads = spreads or plan_spreads(session, DEFAULT_SPREAD if default is None else default)
    with progress("Drawing", steps(spreads, draws)) as advance:
        found = uncertainty(session, spreads, draws, seed=seed, measure=measure, budget=limit, advance=advance)
    output.emit(uncertainty_report(found, monthly, _HINT))


def _number(flag: str, text: str | None, unit: Unit) -> float | None:
    try:
        return None if text is None else read_number(text, unit)
    except ValueError as error:
        raise PlanError(f"{flag}: {error}") from None
