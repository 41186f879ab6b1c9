from collections.abc import Sequence
from pathlib import Path

import click

from fpplanner.analysis.request import by_itself
from fpplanner.cli.shared import Output, format_option, open_plan, prepare_plan, set_option
from fpplanner.report.brief import brief_report
from fpplanner.report.files import BRIEF_ENDINGS, ending_problem
from fpplanner.session.scenarios import BASE


@click.command()
@click.argument("file")
@click.option("--output", "-o", "path", type=click.Path(path_type=Path), metavar="NAME", help="A .docx or .html file.")
@click.option("--scenario", metavar="NAME", default="", help="The scenario to ask for, or the cut to argue against.")
@click.option("--against", metavar="NAME", default="", help="The scenario that holds if the request is refused.")
@set_option
@format_option
def command(file: str, path: Path | None, scenario: str, against: str, assignments: Sequence[str], form: str) -> None:
    """Write the page to hand in: the request, what it buys, and the budget.

    With no scenario, it asks for the plan's own budget.
    """
    if path and not path.suffix:
        path = path.with_suffix(BRIEF_ENDINGS[0])
    if path and (problem := ending_problem(path, BRIEF_ENDINGS)):
        raise click.BadParameter(problem, param_hint="--output")
    changed = open_plan(file, scenario, assignments)
    plan = prepare_plan(file, against)[0] if assignments or against or scenario not in ("", BASE) else None
    Output(form, path).emit(brief_report(changed, by_itself(plan) if plan and against else plan, scenario))
