from collections.abc import Sequence

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.cli.shared import Output, expand_folders, open_plan, output_options, set_option, with_assignments
from fpplanner.cli.terminal import tell
from fpplanner.common.errors import PlanError, Problem
from fpplanner.report.comparison import comparison_report
from fpplanner.session.scenarios import BASE, apply_scenario
from fpplanner.session.session import Session


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--scenario", "scenarios", metavar="NAME", multiple=True, help="Compare this scenario. May be repeated.")
@set_option
@output_options
def command(files: Sequence[str], scenarios: Sequence[str], assignments: Sequence[str], output: Output) -> None:
    """Set a plan beside its scenarios, or several FILES beside the first.

    With one file, --set is compared with the plan as it stands. With several, it changes them all.
    """
    sources = expand_folders(files)
    warnings: list[Problem] = []
    plans: list[tuple[str, Session]] = []
    for source in sources:
        session = open_plan(source)
        if len(sources) > 1:
            for name in scenarios or [BASE]:
                changed = with_assignments(apply_scenario(session, name), assignments, warnings)
                plans.append((f"{source}, {name}" if scenarios else source, changed))
            continue
        chosen = scenarios or (() if assignments else session.named("scenarios"))
        plans += [(name, apply_scenario(session, name)) for name in dict.fromkeys([BASE, *chosen])]
        if assignments:
            plans.append(("with changes", with_assignments(session, assignments, warnings)))
    tell(warnings)
    if len(plans) < 2:
        raise PlanError(
            Problem("this plan has no scenarios. Name a second file, or a change with --set.", file=sources[0])
        )
    names = [name for name, _ in plans]
    named = [
        (name if names.count(name) == 1 else f"{name} ({i})", forecast(plan)) for i, (name, plan) in enumerate(plans, 1)
    ]
    title = f"{plans[0][1].title}: scenarios compared" if len(sources) == 1 else "Plans compared"
    output.emit(comparison_report(title, named))
