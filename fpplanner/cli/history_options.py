"""What `fit` and `track` have in common: choosing among the actuals, and writing a plan or a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from fpplanner.analysis.history.matching import Selection, read_for, unmatched_agencies
from fpplanner.cli.shared import Handler, Output, force_option, format_option, month_value, refuse_overwrite, say
from fpplanner.cli.table_options import TableFlags, table_options
from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.actuals import Actuals
from fpplanner.report.document import Report
from fpplanner.report.files import ENDINGS
from fpplanner.session.saving import save_session
from fpplanner.session.session import Session


@dataclass(frozen=True)
class HistoryFlags:
    source: Path  # of the actuals
    tables: TableFlags
    selection: Selection
    first: int | None
    last: int | None
    output: Output
    plan_path: Path | None  # where the changed plan goes

    def read(self, session: Session) -> Actuals:
        actuals = self.tables.read(lambda options: read_for(session, self.source, options))
        for note in actuals.notes:
            say(note)
        return actuals

    def naming_hint(self, session: Session, actuals: Actuals, more: str = "") -> str:
        if self.selection.agencies or not (names := unmatched_agencies(session, actuals)):
            return ""
        return f'To use one place alone, add --agency "{names[0]}"{more}. '

    def finish(self, report: Report, notes: Sequence[str], plan: Session | None) -> None:
        """`notes` are in the report, but a script that reads JSON or CSV would not show them."""
        if self.plan_path and plan:
            save_session(plan, self.plan_path)
        for note in notes if self.output.format != "table" else ():
            say(note)
        self.output.emit(report)
        if self.plan_path and plan:
            say(f"Wrote {self.plan_path}. To see its forecast: fpplanner run {self.plan_path}")


def _destinations(paths: Sequence[Path]) -> tuple[Path | None, Path | None]:
    """The plan's file and the report's, told apart by their endings."""
    plans = [path for path in paths if path.suffix.lower() == ".toml"]
    reports = [path for path in paths if path.suffix.lower() in ENDINGS]
    if len(plans) + len(reports) < len(paths):
        endings = ", ".join(ENDINGS)
        raise click.BadParameter(
            f"the name must end in .toml for a plan, or {endings} for a report.", param_hint="--output"
        )
    if len(plans) > 1 or len(reports) > 1:
        raise click.BadParameter("give one plan and one report at most.", param_hint="--output")
    return next(iter(plans), None), next(iter(reports), None)


def history_options(plan_help: str) -> Callable[[Handler], Handler]:
    """Add the FILE and ACTUALS arguments and the common flags. The handler gets `file` and `flags`."""

    def decorate(handler: Handler) -> Handler:
        @click.argument("file")
        @click.argument("actuals", type=click.Path(path_type=Path))
        @click.option(
            "--output", "-o", "paths", type=click.Path(path_type=Path), multiple=True,
            help=f"{plan_help} (.toml), or a report (.html, .xlsx, .csv or .json). Give it twice for both.",
        )  # fmt: skip
        @force_option
        @format_option
        @click.option("--agency", "agencies", metavar="NAME", multiple=True, help="Use only these places of ACTUALS.")
        @click.option("--method", "methods", metavar="NAME", multiple=True, help="Use only these methods of ACTUALS.")
        @click.option(
            "--from", "first", metavar="MONTH", callback=month_value, help="The first month of ACTUALS to use."
        )
        @click.option("--to", "last", metavar="MONTH", callback=month_value, help="The last month of ACTUALS to use.")
        @table_options
        @wraps(handler)
        def with_flags(*, file: str, actuals: Path, paths: Sequence[Path], force: bool, form: str, **rest: Any) -> Any:
            plan_path, report_path = _destinations(paths)
            for path in paths:
                Output(form, path).protect(file, actuals)
                if not path.parent.is_dir():
                    raise PlanError(Problem("there is no such folder.", file=str(path.parent)))
            if plan_path:
                refuse_overwrite(plan_path, force)
            selection = Selection(rest.pop("agencies"), rest.pop("methods"))
            tables, first, last = (rest.pop(name) for name in ("tables", "first", "last"))
            flags = HistoryFlags(actuals, tables, selection, first, last, Output(form, report_path), plan_path)
            return handler(file=file, flags=flags, **rest)

        return with_flags

    return decorate
