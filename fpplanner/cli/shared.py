"""The options and steps that the commands have in common."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from fpplanner.cli.terminal import at_terminal, make_asker, say, tell
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import parse_month
from fpplanner.report.document import Report
from fpplanner.report.files import csv_text, ending_problem, json_text, write_report
from fpplanner.session.reading import load_with_warnings
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session
from fpplanner.storage.replacing import refuse_inputs

Handler = Callable[..., Any]


@dataclass(frozen=True)
class Output:
    """Where a command's results go."""

    format: str
    path: Path | None = None  # of a report
    plan: Path | None = None  # of the plan that it makes

    def protect(self, *sources: str | Path) -> None:
        refuse_inputs(self.path, sources)

    def write(self, report: Report) -> str:
        """Returns what to say of it."""
        if not self.path:
            return ""
        question = f"{self.path} is not a report as fpplanner wrote it. Replace it?"
        if kept := write_report(report, self.path, partial(_confirm, question) if at_terminal() else None):
            return (
                f"Wrote {self.path}. The file of that name was not a report as fpplanner wrote it, and is kept as "
                f"{kept}."
            )
        return f"Wrote {self.path}."

    def emit(self, report: Report) -> None:
        written = self.write(report)
        if self.format == "table":
            from fpplanner.report.terminal import make_console, show_report

            show_report(make_console(), report)
        else:  # as bytes, so that they are the same on every system
            sys.stdout.flush()
            sys.stdout.buffer.write((json_text(report) if self.format == "json" else csv_text(report)).encode())
        if written:
            say(written)


def _confirm(question: str) -> bool:
    return make_asker().confirm(question, default=False)


format_option = click.option(
    "--format", "form", type=click.Choice(["table", "json", "csv"]), default="table", help="How to print the results."
)


def _output(form: str, paths: Sequence[Path], writes_plans: bool) -> Output:
    """A name's ending tells a plan from a report. Of two of a kind, the last counts."""
    plans = [path for path in paths if writes_plans and path.suffix.lower() == ".toml"]
    reports = [path for path in paths if path not in plans]
    for problem in filter(None, map(ending_problem, reports)):
        raise click.BadParameter(
            f"{problem} For a plan, it must end in .toml." if writes_plans else problem, param_hint="--output"
        )
    if len(plans) > 1:
        raise click.BadParameter("give one plan and one report at most.", param_hint="--output")
    for path in reports[:-1]:
        say(f"Warning: {path} is not written, as a later --output takes its place.")
    return Output(form, reports[-1] if reports else None, plans[0] if plans else None)


def output_or_plan_options(plan_help: str) -> Callable[[Handler], Handler]:
    """Add --format and --output, and pass them on as `output`. With `plan_help`, --output takes a plan's name too."""
    help = "Also write a report: .html, .xlsx, .csv or .json."
    if plan_help:
        help = f"{plan_help} (.toml), or a report (.html, .xlsx, .csv or .json). Give it twice for both."

    def decorate(handler: Handler) -> Handler:
        @click.option(
            "--output", "-o", "paths", type=click.Path(path_type=Path), metavar="FILE", multiple=True, help=help
        )
        @format_option
        @wraps(handler)
        def with_output(*arguments: Any, form: str, paths: Sequence[Path], **options: Any) -> Any:
            return handler(*arguments, output=_output(form, paths, bool(plan_help)), **options)

        return with_output

    return decorate


output_options = output_or_plan_options("")


def month_value(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    try:
        return None if text is None else parse_month(text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


scenario_option = click.option("--scenario", metavar="NAME", default="", help="Use this scenario of the plan.")


def _set_option(where: str) -> Callable[[Handler], Handler]:
    help = (
        f"Change an input, {where}. VALUE may be +10% or -20%. May be repeated. 'run FILE --show paths' lists the "
        "paths."
    )
    return click.option("--set", "assignments", metavar="PATH=VALUE", multiple=True, help=help)


set_option = _set_option("for this command only")
kept_set_option = _set_option("also in the plan that is written")


def prepare_plan(source: str, scenario: str = "", assignments: Sequence[str] = ()) -> tuple[Session, list[Problem]]:
    """A plan with its scenario and --set changes made, and its warnings."""
    loaded, warnings = load_with_warnings(source)
    session = apply_scenario(loaded, scenario) if scenario else loaded
    return with_assignments(session, assignments, warnings), warnings


def with_assignments(session: Session, assignments: Sequence[str], warnings: list[Problem]) -> Session:
    if not assignments:
        return session
    from fpplanner.analysis.whatif import apply_assignments, new_warnings

    try:
        changed = apply_assignments(session, assignments)
    except PlanError as error:
        place = f"{session.name}, with --set"
        raise PlanError(*(Problem(each.message, each.key, place) for each in error.problems)) from None
    warnings += new_warnings(session, changed)
    return changed


def open_plan(source: str, scenario: str = "", assignments: Sequence[str] = ()) -> Session:
    """The same, printing the warnings."""
    session, warnings = prepare_plan(source, scenario, assignments)
    tell(warnings)
    return session


def expand_folders(sources: Sequence[str]) -> list[str]:
    """A folder stands for the .toml files in it."""
    files: list[str] = []
    for source in sources:
        if not Path(source).is_dir():
            files.append(source)
            continue
        found = sorted(str(p) for p in Path(source).iterdir() if p.suffix.lower() == ".toml" and p.name[0] != ".")
        if not found:
            raise PlanError(Problem("this folder has no .toml files.", file=source))
        files += found
    return files


force_option = click.option("--force", is_flag=True, help="Write over the file if it exists.")
