"""What `fit` and `track` have in common: choosing among the actuals, and writing a plan or a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from fpplanner.analysis.history.matching import Selection, read_for, unmatched_agencies
from fpplanner.cli.shared import Handler, Output, force_option, month_value, output_or_plan_options
from fpplanner.cli.table_options import STATISTICS, TableFlags, table_options
from fpplanner.cli.terminal import say
from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.actuals import Actuals
from fpplanner.report.document import Report
from fpplanner.session.saving import save_session
from fpplanner.session.session import Session
from fpplanner.storage.replacing import refuse_inputs, refuse_overwrite


@dataclass(frozen=True)
class HistoryFlags:
    source: Path  # of the actuals
    tables: TableFlags
    selection: Selection
    first: int | None
    last: int | None
    output: Output
    force: bool

    @property
    def plan_path(self) -> Path | None:
        return self.output.plan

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
            save_session(plan, self.plan_path, self.force)
        for note in notes if self.output.format != "table" else ():
            say(note)
        self.output.emit(report)
        if self.plan_path and plan:
            say(f"Wrote {self.plan_path}. To see its forecast: fpplanner run {self.plan_path}")


def history_options(plan_help: str) -> Callable[[Handler], Handler]:
    """Add the FILE and ACTUALS arguments and the common flags. The handler gets `file` and `flags`."""

    def decorate(handler: Handler) -> Handler:
        @click.argument("file")
        @click.argument("actuals", type=click.Path(path_type=Path))
        @output_or_plan_options(plan_help)
        @force_option
        @click.option("--agency", "agencies", metavar="NAME", multiple=True, help="Use only these places of ACTUALS.")
        @click.option("--method", "methods", metavar="NAME", multiple=True, help="Use only these methods of ACTUALS.")
        @click.option(
            "--from", "first", metavar="MONTH", callback=month_value, help="The first month of ACTUALS to use."
        )
        @click.option("--to", "last", metavar="MONTH", callback=month_value, help="The last month of ACTUALS to use.")
        @table_options(STATISTICS)
        @wraps(handler)
        def with_flags(*, file: str, actuals: Path, output: Output, force: bool, **rest: Any) -> Any:
            for path in filter(None, (output.plan, output.path)):
                refuse_inputs(path, [file, actuals])
                if not path.parent.is_dir():
                    raise PlanError(Problem("there is no such folder.", file=str(path.parent)))
            if output.plan:
                refuse_overwrite(output.plan, force)
            selection = Selection(rest.pop("agencies"), rest.pop("methods"))
            tables, first, last = (rest.pop(name) for name in ("tables", "first", "last"))
            flags = HistoryFlags(actuals, tables, selection, first, last, output, force)
            return handler(file=file, flags=flags, **rest)

        return with_flags

    return decorate
