from collections.abc import Sequence

import click

from fpplanner.analysis.changes.cut import read_cut, ways_to_cut
from fpplanner.analysis.forecast import forecast
from fpplanner.cli.shared import Output, month_value, open_plan, output_options, scenario_option, set_option
from fpplanner.common.errors import PlanError
from fpplanner.common.months import within_run
from fpplanner.report.cut import cut_report
from fpplanner.report.terminal import progress


@click.command()
@click.argument("file")
@click.option("--by", "size", metavar="30%", required=True, help="The cut: a percentage, or an amount a year.")
@click.option("--from", "since", metavar="MONTH", callback=month_value, help="Its first month. Default: the start.")
@scenario_option
@set_option
@output_options
def command(file: str, size: str, since: int | None, scenario: str, assignments: Sequence[str], output: Output) -> None:
    """List the ways to take a budget cut, least harmful first."""
    output.protect(file)
    before = forecast(open_plan(file, scenario, assignments), detail=False)
    try:
        share, first = read_cut(before, size), within_run(before.session.months, since or before.session.start)
    except ValueError as error:
        raise PlanError(str(error)) from None
    with progress("Trying the ways", 3) as advance:
        ways = ways_to_cut(before, share, first, advance)
    output.emit(cut_report(before, ways, share, first, "To keep one as a scenario, type cut at the planning prompt."))
