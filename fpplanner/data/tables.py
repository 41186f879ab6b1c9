"""The one reader for the tables that users bring: CSV, TSV or Excel, however it was saved.

    YEAR = Role("year", "year", ("annee", "ano"), required=True)
    table = read_table(path, [YEAR, ...], options)
    years = table.numbers("year")      # one for each of table.lines; None where the cell is blank
    table.notes                        # the rows that were left out, and why: show these

A file that can be read in two ways raises `Unclear`, a PlanError that names the flag that settles it.
`cli.table_options` and `dialogue.table_questions` turn it into a question where there is someone to ask.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import listing
from fpplanner.data.people import refuse_register
from fpplanner.data.reading.amounts import decide_decimal, read_amount
from fpplanner.data.reading.dates import decide_order, month_of_day, read_day, spelled_month
from fpplanner.data.reading.layout import Layout, find_layout
from fpplanner.data.reading.options import Role, TableOptions, Unclear, Understanding
from fpplanner.data.reading.words import clean, is_blank, is_total

__all__ = ["Role", "TableOptions", "Unclear", "Understanding", "UserTable", "left_out", "read_table"]

Column = str | int  # a role, or a position in the header
_MOST_BYTES = 200_000_000
NOT_A_NUMBER = 'the cell under "{header}" is not a number.'


def left_out(lines: Sequence[int], why: str, count: int | None = None, verb: str = "Left out") -> str:
    """Left out 2 rows with no date (lines 7 and 19)."""
    count = len(lines) if count is None else count
    shown = [str(line) for line in lines[:5]]
    if count > 5:
        shown.append(f"{count - 5:,} more")
    if count == 1:
        return f"{verb} 1 row {why} (line {shown[0]})."
    return f"{verb} {count:,} rows {why} (lines {listing(shown)})."


@dataclass
class UserTable:
    """The rows under the header, without empty rows, repeated headers and totals."""

    layout: Layout
    options: TableOptions
    rows: list[list[str]] = field(default_factory=list)  # trimmed text, as wide as the header
    lines: list[int] = field(default_factory=list)  # each row's line in the file, or row in the sheet
    notes: list[str] = field(default_factory=list)

    @property
    def file(self) -> str:
        return self.layout.file

    @property
    def header(self) -> tuple[str, ...]:
        return self.layout.header

    def has(self, role: str) -> bool:
        return role in self.layout.columns

    def position(self, column: Column) -> int:
        return self.layout.columns[column] if isinstance(column, str) else column

    def error(self, row: int, message: str) -> PlanError:
        """An error that names the file and the line of a row."""
        return PlanError(Problem(message, file=self.file, line=self.lines[row]))

    def cell_error(self, row: int, column: Column, message: str) -> PlanError:
        """`message` has a blank for the {header}. The cell is never quoted: it may be a name or a phone number."""
        position = self.position(column)
        return self.error(row, message.format(header=self.header[position] or f"column {position + 1}"))

    def texts(self, column: Column) -> list[str]:
        """A column's cells. Blanks, NA and the like are "", as is every cell of a role that the file lacks."""
        if isinstance(column, str) and not self.has(column):
            return [""] * len(self.rows)
        position = self.position(column)
        return ["" if is_blank(row[position]) else row[position] for row in self.rows]

    def decimal(self, columns: Iterable[Column], whole: bool = False) -> str:
        """The decimal mark that these columns use."""
        cells = dict.fromkeys(cell for column in columns for cell in self.texts(column))
        return self.options.decimal or decide_decimal(cells, self.file, self.layout.source.separator, whole)

    def numbers(self, column: Column, whole: bool = False, decimal: str = "") -> list[float | None]:
        """None for a blank, and an error with the line for anything else that is not a number. 80% is 0.8.

        With `whole` the column holds counts, so 1.200 is twelve hundred unless other cells show otherwise.
        """
        decimal = decimal or self.decimal([column, *self.layout.columns], whole)
        values: list[float | None] = []
        for row, cell in enumerate(self.texts(column)):
            try:
                values.append(read_amount(cell, decimal) if cell else None)
            except ValueError:
                raise self.cell_error(row, column, NOT_A_NUMBER) from None
        return values


def read_months(cells: Sequence[str], file: str, options: TableOptions) -> list[int | None]:
    """Months as in `common.months`, from months or dates; None for anything else."""
    months = {cell: spelled_month(cell) for cell in set(cells)}
    dates = Counter(cell for cell in cells if months[cell] is None)
    order = options.date_order or decide_order(dates, file, monthly=True)
    months |= {cell: month_of_day(day) for cell in dates if (day := read_day(cell, order))}
    return [months[cell] for cell in cells]


def read_table(
    path: Path, roles: Sequence[Role], options: TableOptions | None = None, *, keep_totals: bool = False
) -> UserTable:
    """Read a whole table into memory, and tell `options.on_read` how it was understood. Raises PlanError.

    A list of people is refused: only `register` reads those.
    """
    options = options or TableOptions()
    table = UserTable(find_layout(path, roles, options), options)
    refuse_register(table.layout, options)
    if path.stat().st_size > _MOST_BYTES:
        raise PlanError(Problem(f"the file is larger than the limit of {_MOST_BYTES / 1e6:g} MB.", file=table.file))
    skipped: dict[str, list[int]] = {}
    width = len(table.header)
    for number, cells in table.layout.body():
        row = [clean(cell.replace("\x1a", "")) for cell in cells] + [""] * (width - len(cells))
        filled = [cell for cell in row if cell]
        if not filled:
            continue
        if tuple(row[:width]) == table.header:
            skipped.setdefault("repeating the header", []).append(number)
        elif is_total(filled[0]) and not keep_totals:
            skipped.setdefault("of totals", []).append(number)
        elif len(filled) == 1 < width and (filled[0][0] == "#" or sum(map(str.isalpha, filled[0])) > 9):
            skipped.setdefault("with only a remark", []).append(number)
        elif any(row[width:]):
            cause = "this row has more cells than the header. A name or a number with a comma in it needs quotes."
            raise PlanError(Problem(cause, file=table.file, line=number))
        else:
            table.rows.append(row[:width])
            table.lines.append(number)
    if not table.rows:
        raise PlanError(Problem("there are no rows under the header.", file=table.file))
    table.notes += [left_out(lines, why) for why, lines in skipped.items()]
    options.on_read(table.layout.understanding())
    return table
