"""The flags of every command that reads a user's table.

@table_options(STATISTICS)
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

from fpplanner.cli.shared import Handler
from fpplanner.cli.terminal import at_terminal, make_asker, say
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
from fpplanner.dialogue.table_questions import Result, read_asking, read_once
from fpplanner.report.understanding import understanding_tables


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


class _TableOption(click.Option):
    """Listed apart from a command's own."""


class TableCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, is_of_tables in (("Options", False), ("If the table is not read as it should be", True)):
            own = (each for each in self.get_params(ctx) if isinstance(each, _TableOption) == is_of_tables)
            with formatter.section(title):
                formatter.write_dl([record for each in own if (record := each.get_help_record(ctx))])


def _pair(metavar: str, help: str) -> dict[str, Any]:
    return {"metavar": metavar, "multiple": True, "callback": _pairs, "help": help}


def _choice(name: str, help: str, metavar: str | None = None) -> dict[str, Any]:
    return {"type": click.Choice(SETTINGS[name], False), "metavar": metavar, "help": help}


def _words(help: str) -> dict[str, Any]:
    return {"metavar": "WORD", "multiple": True, "help": help}


_FILE = click.Path(path_type=Path)
Flags = dict[str, dict[str, Any]]  # by the flag and its name here
ANY_TABLE: Flags = {
    "--column columns": _pair("ROLE=HEADER", 'Say which column is which, as year="Yr"; or that none is, as year=none.'),
    "--decimal": {"type": click.Choice(DECIMALS), "help": "The decimal mark, if the file leaves it unclear."},
    "--encoding": {"metavar": "NAME", "help": "The text's encoding, if accents come out wrong."},
    "--sheet": {"metavar": "NAME", "help": "The sheet of a workbook."},
    "--mapping": {"type": _FILE, "metavar": "FILE", "help": "Read the table as a saved mapping says."},
    "--save-mapping save_to": {"type": _FILE, "metavar": "FILE", "help": "Save how it was read, for next time."},
}
REGISTERS: Flags = ANY_TABLE | {
    "--column columns": _pair("ROLE=HEADER", 'Say which column is which, as agency="Site"; or agency=none.'),
    "--method-name method_names": _pair("NAME=METHOD", "Say which method a name in the file means."),
    "--agency-name agency_names": _pair("NAME=AGENCY", "Say which agency a place in the file belongs to."),
    "--date-order": {"type": click.Choice(list(DATE_ORDERS), False), "help": "Day, month or year first."},
}
STATISTICS: Flags = REGISTERS | {
    "--series series": _pair("HEADER=MEANING", 'What a heading counts, such as "revisits pill".'),
    "--counts": _choice("counts", "What the figures are, where no heading says."),
    "--ignore-word ignore_words": _words("Count headings in spite of it."),
    "--leave-out": _words("Leave out every heading that has it."),
    "--blanks": _choice("blanks", "Read every blank as zero, or none of them."),
    "--parents": _choice("parents", "A place that holds others: use it alone, skip it, or add it to them."),
    "--running-totals": _choice("running_totals", "Whether figures that never fall are running totals."),
    "--fractions": _choice("fractions", "Keep or skip counts that are not whole numbers."),
    "--period": _choice("period", "How long a figure is for, if it has only a date."),
    "--year-starts": _choice("year_starts", "The first month of the financial year, such as july.", "MONTH"),
    "--calendar": _choice("calendar", "The calendar of the months."),
}


def table_options(shown: Flags) -> Callable[[Handler], Handler]:
    """Add the flags, and pass them on as `tables`. Those for other kinds of table are accepted, but not listed."""

    def decorate(handler: Handler) -> Handler:
        @click.option("--yes", "-y", is_flag=True, help="Ask nothing.")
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
        for names, settings in reversed((STATISTICS | shown).items()):
            decorated = click.option(*names.split(), cls=_TableOption, hidden=names not in shown, **settings)(decorated)
        return decorated

    return decorate
