from collections.abc import Sequence

import click

from fpplanner.analysis.deciding.goal import Outcome, read_goal
from fpplanner.analysis.deciding.solve import ROUNDS, solve
from fpplanner.analysis.forecast import forecast
from fpplanner.cli.shared import Output, open_plan, output_options, scenario_option, set_option
from fpplanner.common.errors import PlanError
from fpplanner.common.months import parse_month, within_run
from fpplanner.report.solution import failure, solution_report
from fpplanner.report.terminal import progress
from fpplanner.session.edits import find


@click.command()
@click.argument("file")
@click.option("--for", "input_path", metavar="PATH", required=True, help="The input to find.")
@click.option("--target", metavar="MEASURE=VALUE", required=True, help="The goal, such as actives=30000 or refused=0.")
@click.option("--month", metavar="MONTH", help="The month of the goal. By default it is the last.")
@click.option("--total", is_flag=True, help="The goal is for all the months up to then, added up.")
@click.option("--yearly", is_flag=True, help="The goal is for that month's plan year, as one for clients always is.")
@click.option("--agency", metavar="NAME", help="The goal is for this agency.")
@click.option("--method", metavar="NAME", help="The goal is for this method.")
@click.option("--from", "since", metavar="MONTH", help="Change the input only from this month on.")
@scenario_option
@set_option
@output_options
def command(
    file: str,
    input_path: str,
    target: str,
    month: str | None,
    total: bool,
    yearly: bool,
    agency: str | None,
    method: str | None,
    since: str | None,
    scenario: str,
    assignments: Sequence[str],
    output: Output,
) -> None:
    """Find the value of an input that reaches a goal.

    Where many values do, it gives the one at the edge, such as the least capacity at which nobody is
    refused. Where none does, it says how near you can come and why, with exit status 1.
    """
    measure, equals, text = (part.strip() for part in target.rpartition("="))
    if not (measure and equals and text):
        raise click.BadParameter("write it as MEASURE=VALUE, such as actives=30000.", param_hint="--target")
    if total and yearly:
        raise click.UsageError("Give --total or --yearly, not both.")
    session = open_plan(file, scenario, assignments)
    try:
        goal = read_goal(forecast(session), measure, text)
        last, first = (within_run(session.months, parse_month(each)) if each else None for each in (month, since))
    except ValueError as error:
        raise PlanError(str(error)) from None
    outcome = Outcome(measure, last or session.months[-1], total, agency, method, yearly)
    with progress("Solving", ROUNDS) as advance:
        solution = solve(session, find(session, input_path), outcome, goal, since=first, advance=advance)
    if solution.reached or output.format != "table":
        output.emit(solution_report(solution))
    if not solution.reached:
        raise PlanError(failure(solution))
