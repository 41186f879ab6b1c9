"""The options and steps that the commands have in common."""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import parse_month
from fpplanner.common.text import printable
from fpplanner.report.document import Report
from fpplanner.report.files import csv_text, ending_problem, json_text, write_report
from fpplanner.session.reading import load_with_warnings
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session

Handler = Callable[..., Any]


def say(text: str) -> None:
    """Progress and notices go to standard error."""
    click.echo(printable(text), err=True)


def tell(problems: Iterable[Problem]) -> None:
    for problem in problems:
        say(f"{'Warning' if problem.warning else 'Error'}: {problem}")


@dataclass(frozen=True)
class Output:
    """Where a command's results go."""

    format: str
    path: Path | None = None

    def protect(self, *sources: str | Path) -> None:
        """Refuse to write over one of the command's own input files."""
        for source in map(Path, sources):
            if self.path and self.path.exists() and source.exists() and self.path.samefile(source):
                raise PlanError(Problem("this is one of the input files. Choose another name.", file=str(self.path)))

    def emit(self, report: Report) -> None:
        if self.path:
            write_report(report, self.path)
        if self.format == "table":
            from fpplanner.report.terminal import make_console, show_report

            show_report(make_console(), report)
        else:  # as bytes, so that they are the same on every system
            sys.stdout.flush()
            sys.stdout.buffer.write((json_text(report) if self.format == "json" else csv_text(report)).encode())
        if self.path:
            say(f"Wrote {self.path}.")


format_option = click.option(
    "--format", "form", type=click.Choice(["table", "json", "csv"]), default="table", help="How to print the results."
)


def output_options(handler: Handler) -> Handler:
    """Add --format and --output, and pass them on as `output`."""

    @format_option
    @click.option(
        "--output",
        "-o",
        "path",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Also write a report: .html, .xlsx, .csv or .json.",
    )
    @wraps(handler)
    def with_output(*arguments: Any, form: str, path: Path | None, **options: Any) -> Any:
        if path and (problem := ending_problem(path)):
            raise click.BadParameter(problem, param_hint="--output")
        return handler(*arguments, output=Output(form, path), **options)

    return with_output


def month_value(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    try:
        return None if text is None else parse_month(text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


scenario_option = click.option("--scenario", metavar="NAME", default="", help="Use this scenario of the plan.")
set_option = click.option(
    "--set", "assignments", metavar="PATH=VALUE", multiple=True,
    help="Change an input, for this command only. VALUE may be +10% or -20%. May be repeated. "
    "'run FILE --show paths' lists the paths.",
)  # fmt: skip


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


def refuse_overwrite(path: Path, force: bool) -> None:
    if path.exists() and not force:
        raise PlanError(Problem("this file exists. Choose another name, or add --force.", file=str(path)))
