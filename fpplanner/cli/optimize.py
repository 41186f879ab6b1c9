from collections.abc import Sequence
from pathlib import Path

import click

from fpplanner.analysis.deciding.optimize import AIMS, ROUNDS, optimize
from fpplanner.catalog.input import money
from fpplanner.cli.shared import Output, kept_set_option, open_plan, output_or_plan_options, scenario_option
from fpplanner.cli.terminal import say
from fpplanner.common.errors import PlanError
from fpplanner.common.paths import split_assignment
from fpplanner.report.split import split_report
from fpplanner.report.terminal import progress
from fpplanner.session.edits import find
from fpplanner.session.reading import load_session
from fpplanner.session.saving import save_session
from fpplanner.session.scalars import read_number
from fpplanner.session.scenarios import with_scenario
from fpplanner.session.session import Session
from fpplanner.storage.replacing import is_same_file, refuse_overwrite

_HINT = "Add --output PLAN.toml to keep this as a scenario, and --floor, --ceiling or --hold to limit one of them."


@click.command()
@click.argument("file")
@click.option("--budget", metavar="N", required=True, help="The most that the whole plan may cost in any year.")
@click.option("--maximize", "aim", type=click.Choice(AIMS), default="cyp", help="What to get most of. Default: cyp.")
@click.option(
    "--floor",
    "floors",
    metavar="PATH=N",
    multiple=True,
    help="The lowest level of calls, advertising or capacity. May be repeated.",
)
@click.option("--ceiling", "ceilings", metavar="PATH=N", multiple=True, help="Its highest level. May be repeated.")
@click.option("--hold", metavar="PATH", multiple=True, help="Leave this one as it stands. May be repeated.")
@click.option("--quick", is_flag=True, help="Leave out the results for other budgets.")
@click.option("--save", "name", hidden=True)
@click.option("--name", "new_name", metavar="NAME", help='For the scenario that is written. Default: "best split".')
@click.option("--into", type=click.Path(path_type=Path), hidden=True)
@click.option("--force", is_flag=True, help="Replace that scenario or file if it exists.")
@scenario_option
@kept_set_option
@output_or_plan_options("Write the plan, or FILE itself, with the answer as a scenario")
def command(
    file: str,
    budget: str,
    aim: str,
    floors: Sequence[str],
    ceilings: Sequence[str],
    hold: Sequence[str],
    quick: bool,
    name: str | None,
    new_name: str | None,
    into: Path | None,
    force: bool,
    scenario: str,
    assignments: Sequence[str],
    output: Output,
) -> None:
    """Split a yearly budget over outreach, follow-up, advertising and capacity.

    The budget is a ceiling on the plan's whole cost in every year: fixed costs, these four, and the visits
    and supplies that they bring. It moves resources only, never the choice of method.
    """
    into = output.plan or into
    if new_name and not (into or name):
        raise click.UsageError("--name needs --output PLAN.toml, the plan to hold that scenario.")
    if name is None and into:
        name = new_name or "best split"
    session, amount = open_plan(file, scenario, assignments), _read_budget(budget)
    plan = load_session(file)
    path = None if name is None else _place_to_save(plan, name, into, force)
    limits = [dict(_bound(session, each) for each in given) for given in (floors, ceilings)]
    held = [find(session, each).path for each in hold]
    with progress("Splitting the budget", ROUNDS) as advance:
        split = optimize(
            session,
            amount,
            aim,
            floors=limits[0],
            ceilings=limits[1],
            hold=held,
            other_budgets=not quick,
            advance=advance,
        )
    output.emit(split_report(split, "" if path else _HINT))
    if path and name:
        save_session(with_scenario(plan, name, split.after.session), path, force and path != plan.path)
        say(f"Saved the scenario {name} in {path}.")


def _read_budget(text: str) -> float:
    try:
        amount = read_number(text, money("a year"))
    except ValueError as error:
        raise PlanError(f"--budget: {error}") from None
    if not amount:
        raise PlanError("--budget: give an amount above 0. It is for the plan's whole cost in a year.")
    return amount


def _bound(session: Session, assignment: str) -> tuple[str, float]:
    try:
        path, text = split_assignment(assignment)
        target = find(session, path)
        return target.path, read_number(text, target.field.input.unit)
    except ValueError as error:
        raise PlanError(f"{assignment}: {error}") from None


def _place_to_save(plan: Session, name: str, into: Path | None, force: bool) -> Path:
    """Checked before the search, so that its time is not lost."""
    with_scenario(plan, name, plan)
    if name in plan.named("scenarios") and not force:
        raise PlanError(f'The plan has a scenario "{name}" already. Choose another name, or add --force.')
    if into and not (plan.path and is_same_file(into, plan.path)):
        if into.suffix.lower() != ".toml":
            raise click.BadParameter("the name must end in .toml.", param_hint="--into")
        refuse_overwrite(into, force)
        return into
    if plan.path is None:
        raise PlanError("An example cannot be changed. Add --output FILE.toml to save a copy with the scenario.")
    return plan.path
