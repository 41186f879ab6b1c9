"""What a command has to say, before it is a screen, a page, a workbook, CSV or JSON."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

if TYPE_CHECKING:
    from fpplanner.analysis.budget_lines import Budget

Style = Literal["count", "decimal", "fine", "percent", "money", "price"]
_RANGE = re.compile(r"-?[\d,]+ to -?[\d,]+")
_PLACES = {"count": 0, "decimal": 1, "fine": 3, "percent": 1, "money": 0, "price": 2}


@dataclass(frozen=True)
class Number:
    """A number that stays one in a workbook, and is rounded only to be shown."""

    value: float | None
    style: Style = "count"
    currency: str = ""
    signed: bool = False

    @property
    def exists(self) -> bool:
        return self.value is not None and math.isfinite(self.value)

    @property
    def places(self) -> int:
        return _PLACES[self.style]

    @property
    def prefix(self) -> str:
        sign = self.currency if self.style in ("money", "price") else ""
        return f"{sign} " if sign[-1:].isalpha() else sign

    def __str__(self) -> str:
        if self.value is None or not self.exists:
            return "-"
        shown = round(self.value * (100 if self.style == "percent" else 1), self.places)
        sign = "-" if shown < 0 else "+" if self.signed and shown > 0 else ""
        return f"{sign}{self.prefix}{abs(shown):,.{self.places}f}{'%' if self.style == 'percent' else ''}"


Cell = str | Number


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "lead", "heading", "subheading", "note", "warning"] = "plain"
    advice: bool = False  # it tells the user what to type, and so is left out of what she hands on
    folds: bool = False  # a page hides what follows this heading until it is clicked, and prints it only then


@dataclass(frozen=True)
class Table:
    """The first column names the rows; it is repeated when a narrow screen splits the table."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    totals: int = 0  # how many of its last rows are totals

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds numbers, or ranges of them, and so is set flush right."""
        cells = [row[column] for row in self.rows]
        return any(isinstance(cell, Number) for cell in cells) or (
            column > 0 and bool(cells) and all(_RANGE.fullmatch(str(cell)) for cell in cells)
        )


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[float | None]
    dashed: bool = False  # for a limit or a reference


@dataclass(frozen=True)
class Chart:
    """Lines over evenly spaced labels, with perhaps a band (name, lows, highs) behind them."""

    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    style: Style = "count"
    band: tuple[str, Sequence[float | None], Sequence[float | None]] | None = None
    is_small: bool = False  # a few rows high, on a screen


@dataclass(frozen=True)
class Bars:
    """A bar from one value to another for each label, around a center line: a tornado chart."""

    title: str
    center: float
    bars: Sequence[tuple[str, float, float]]
    style: Style = "count"


Block = Paragraph | Table | Chart | Bars
Sheet: TypeAlias = "tuple[str, Sequence[Block]] | Budget"
Row = Sequence[str | float | None]


@dataclass(frozen=True)
class Tidy:
    """One observation a row, unrounded: the CSV, and the workbook's data sheet."""

    header: Sequence[str]
    rows: Sequence[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    """Each part is made only when a format asks for it."""

    title: str
    blocks: Callable[[], Sequence[Block]]
    data: Callable[[], Any] = dict  # the JSON
    tidy: Callable[[], Tidy] | None = None  # without it, CSV holds the tables, one cell a row
    appendix: Callable[[], Sequence[Block]] = list  # follows the blocks in a page or a workbook
    hint: str = ""  # what to type next; on the screen only
    # What a terminal shows in place of the blocks and the hint, so that the answer does not scroll away.
    first_screen: Callable[[], Sequence[Block]] | None = None
    opening: Callable[[], Sequence[Block]] = list  # comes before the blocks in a page or a workbook
    sheets: Callable[[], Sequence[Sheet]] = list  # a workbook's own, after its first
    paper: Literal["", "a4", "letter"] = ""  # given for a brief, which is set to fit one page
    every_number: Callable[[], Tidy] | None = None  # for the workbook, where that is more than `tidy`

    def to_hand_on(self) -> list[Block]:
        """The blocks of a page or a workbook."""
        return without_advice([*self.opening(), *self.blocks(), *self.appendix()])

    def as_tidy(self) -> Tidy:
        if self.tidy:
            return self.tidy()
        rows = [
            (table.title, str(row[0]), column, cell.value if isinstance(cell, Number) else cell)
            for table in self.blocks()
            if isinstance(table, Table)
            for row in table.rows
            for column, cell in zip(table.header[1:], row[1:], strict=True)
        ]
        return Tidy(("table", "row", "column", "value"), rows)


def without_advice(blocks: Sequence[Block]) -> list[Block]:
    return [each for each in blocks if not (isinstance(each, Paragraph) and each.advice)]


def message(*blocks: Block | str) -> Report:
    """An untitled report, such as an answer at the planning prompt."""
    return Report("", lambda: [Paragraph(each) if isinstance(each, str) else each for each in blocks])
