"""The flags of every command that reads a user's table.

@table_options
def command(..., tables: TableFlags) -> None:
    actuals = tables.read(lambda options: read_actuals(path, options, session.methods))
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import chain, count
from pathlib import Path
from typing import Any

import click

from fpplanner.cli.shared import Handler, say
from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.data.reading.options import (
    DATE_ORDERS,
    DECIMALS,
    NONE,
    SETTINGS,
    TableOptions,
    Understanding,
    is_mapping,
    load_mapping,
    role_key,
    save_mapping,
)
from fpplanner.data.reading.words import squeezed
from fpplanner.dialogue.asker import make_asker
from fpplanner.dialogue.table_questions import Result, read_asking, read_once
from fpplanner.report.understanding import understanding_tables


def at_terminal() -> bool:
    """Whether there is someone to answer a question."""
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


@dataclass(frozen=True)
class TableFlags:
    options: TableOptions
    mapping: Path | None = None
    save_to: Path | None = None
    yes: bool = False

    @property
    def may_ask(self) -> bool:
        return at_terminal() and not self.yes

    def read(self, read: Callable[[TableOptions], Result]) -> Result:
        """Read, show how the columns were understood, and save the mapping. It asks only in a terminal."""
        if self.save_to and self.save_to.exists() and not is_mapping(self.save_to):
            raise PlanError(Problem("this file exists and is not a mapping. Choose another.", file=str(self.save_to)))
        options = self.options.over(load_mapping(self.mapping)) if self.mapping else self.options
        confirm = self.may_ask and sys.stdout.isatty() and not self.mapping
        if self.may_ask:
            reading = read_asking(make_asker(), read, options, confirm, may_keep=not self.save_to)
        else:
            reading = read_once(read, options)
        if reading.options.columns == options.columns:
            self._check_columns(reading.understood)
        for each in reading.understood:
            if not (confirm or each.plain):
                from fpplanner.report.terminal import make_console, show_block

                for table in understanding_tables(each):
                    show_block(make_console(stderr=True), table)
                    say("")
        self._check_series(reading.understood)
        if save_to := _free_name(Path(reading.understood[0].file)) if reading.keep else self.save_to:
            save_mapping(reading.options, reading.understood, save_to)
            say(f"Saved how to read it. Next time add: --mapping {save_to}")
        return reading.result

    def _check_series(self, understood: Sequence[Understanding]) -> None:
        """A --series may be for next month's file, so one that matches nothing is no error."""
        headings = [heading for each in understood for line in each.counted for heading in line.headings]
        headings += [unused.heading for each in understood for unused in each.left_out]
        for name in self.options.series if headings else ():
            if not any(squeezed(name) in squeezed(heading) for heading in headings):
                say(f'--series: no figures are headed "{name}". {did_you_mean(name, headings)}')

    def _check_columns(self, understood: Sequence[Understanding]) -> None:
        """A mistyped --column must not pass unnoticed."""
        roles = [role.name for each in understood for role in each.roles]
        headers = [name for each in understood for name in each.header if name]
        for role, names in self.options.columns.items():
            if role not in roles:
                raise PlanError(f'--column: "{role}" is not a column that is used here. {did_you_mean(role, roles)}')
            for name in names:
                if squeezed(name) not in (NONE, *map(squeezed, headers)):
                    raise PlanError(f'--column: no column is headed "{name}". {did_you_mean(name, headers)}')


def _free_name(table: Path) -> Path:
    """For a mapping, beside the table that it is about."""
    names = (table.with_name(f"{table.stem}-reading{ending}.toml") for ending in chain([""], count(2)))
    return next(name for name in names if not name.exists())


def _pairs(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> list[tuple[str, str]]:
    # A role never has an equals sign in it, but a heading may.
    parts = [text.partition("=") if option.name == "columns" else text.rpartition("=") for text in texts]
    if not all(left.strip() and right.strip() for left, _, right in parts):
        raise click.BadParameter(f"write it as {option.metavar}.")
    return [(left.strip(), right.strip()) for left, _, right in parts]


def _pair_option(flag: str, name: str, metavar: str, help: str) -> Callable[[Handler], Handler]:
    return click.option(flag, name, metavar=metavar, multiple=True, callback=_pairs, help=help)


def _choice_option(name: str, help: str, metavar: str | None = None) -> Callable[[Handler], Handler]:
    return click.option(
        f"--{name.replace('_', '-')}", type=click.Choice(SETTINGS[name], False), metavar=metavar, help=help
    )


_FILE = click.Path(path_type=Path)
_OPTIONS = (
    _pair_option("--column", "columns", "ROLE=HEADER", 'Say which column is which, as agency="Site"; or agency=none.'),
    _pair_option("--method-name", "method_names", "NAME=METHOD", "Say which method a name in the file means."),
    _pair_option("--agency-name", "agency_names", "NAME=AGENCY", "Say which agency a place in the file belongs to."),
    _pair_option("--series", "series", "HEADER=MEANING", 'In statistics, what a heading counts: "revisits pill".'),
    click.option("--date-order", type=click.Choice(list(DATE_ORDERS), False), help="Day, month or year first."),
    click.option("--decimal", type=click.Choice(DECIMALS), help="The decimal mark, if the file leaves it unclear."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, if accents come out wrong."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    _choice_option("counts", "In statistics, what figures are where no heading says."),
    click.option("--ignore-word", "ignore_words", metavar="WORD", multiple=True, help="Count headings in spite of it."),
    click.option("--leave-out", metavar="WORD", multiple=True, help="Leave out every heading that has it."),
    _choice_option("blanks", "Read every blank as zero, or none of them."),
    _choice_option("parents", "A place that holds others: use it alone, skip it, or add it to them."),
    _choice_option("running_totals", "Whether figures that never fall are running totals."),
    _choice_option("fractions", "Keep or skip counts that are not whole numbers."),
    _choice_option("period", "How long a figure is for, if it has only a date."),
    _choice_option("year_starts", "The first month of the financial year, such as july.", "MONTH"),
    _choice_option("calendar", "The calendar of the months."),
    click.option("--mapping", type=_FILE, metavar="FILE", help="Read the table as a saved mapping says."),
    click.option("--save-mapping", "save_to", type=_FILE, metavar="FILE", help="Save how it was read, for next time."),
    click.option("--yes", "-y", is_flag=True, help="Ask nothing."),
)


def table_options(handler: Handler) -> Handler:
    """Add the flags, and pass them on as `tables`."""

    @wraps(handler)
    def with_tables(*arguments: Any, mapping: Path | None, save_to: Path | None, yes: bool, **rest: Any) -> Any:
        given: dict[str, Any] = {name: rest.pop(name) or "" for name in SETTINGS if name != "survey"}
        given |= {name: rest.pop(name) for name in ("ignore_words", "leave_out")}
        given |= {name: dict(rest.pop(name)) for name in ("method_names", "agency_names", "series")}
        options = TableOptions(**given)
        for role, header in rest.pop("columns"):
            options = options.with_column(role_key(role), header)
        return handler(*arguments, tables=TableFlags(options, mapping, save_to, yes), **rest)

    decorated: Handler = with_tables
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
