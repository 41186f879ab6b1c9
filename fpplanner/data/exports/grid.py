"""An export's figures by heading, place and period, whether its months and headings run down or across."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import listing
from fpplanner.data.exports.columns import Uses, are_codes, column_uses, distinct, is_all, period_columns
from fpplanner.data.exports.headings import ANOTHER_SERVICE, LEVELS, NOT_A_VISIT, Heading, Meaning, meaning
from fpplanner.data.exports.numbers import Array, known
from fpplanner.data.exports.periods import Period, read_periods
from fpplanner.data.reading.amounts import decide_decimal, read_amount
from fpplanner.data.reading.dates import day_readings
from fpplanner.data.reading.options import quoted
from fpplanner.data.reading.words import is_blank, is_total, squeezed, words
from fpplanner.data.tables import NOT_A_NUMBER, TableOptions, UserTable, left_out

Item = TypeVar("Item", bound=Hashable)
_NO_COUNT = np.inf
_LARGEST_COUNT = 1e10
_PHONE_NUMBER = re.compile(r"(\+|0)[1-9][\d ]{7,}")
_MOST_FIGURES = 150_000_000


@dataclass(frozen=True, eq=False)
class Column:
    """The figures under one heading. In a long table they are rows."""

    name: str
    meaning: Meaning
    values: Array  # [place, period]


@dataclass(frozen=True)
class Unused:
    """A heading that is surely not to be counted."""

    name: str
    meaning: Meaning
    monthly: Array  # [place]: its average


@dataclass
class Grid:
    file: str
    options: TableOptions
    notes: list[str]
    places: list[str | None]  # in the file's order; None is all of them together
    periods: list[Period]  # in order
    above: dict[str, set[str]]  # for a name in another column, such as a district's, the places in its rows
    sent: Array  # [place, period]: whether there is any count of a service, wanted or not
    columns: list[Column] = field(default_factory=list)
    unused: list[Unused] = field(default_factory=list)
    plain: bool = False  # the table is in fpplanner's own words, and is taken at them

    @property
    def lengths(self) -> Array:
        return np.array([period.months for period in self.periods])

    def monthly(self, values: Array) -> Array:
        """[place]: the average a month, over the periods in which anyone reported it."""
        average: Array = np.nansum(values, axis=1) / max(1, self.lengths[known(values).any(0)].sum())
        return average


@dataclass(frozen=True)
class _Cells:
    """The filled cells under one heading: an entry in each array for each."""

    row: Array
    position: Array
    period: Array


def _coded(items: Iterable[Item]) -> tuple[list[Item], Array]:
    codes: dict[Item, int] = {}
    numbers = np.array([codes.setdefault(item, len(codes)) for item in items], int)
    return list(codes), numbers


def read_grid(table: UserTable, own: Sequence[str]) -> Grid:
    """Raises PlanError and Unclear."""
    uses = column_uses(table)
    periods, period_of = _periods(table, uses)
    spelling: dict[str, str] = {}
    names = {name: spelling.setdefault(squeezed(name) or name, name) for name in dict.fromkeys(table.texts("agency"))}
    places, place_of = _coded(None if not name or is_all(name) else names[name] for name in table.texts("agency"))
    shape = (len(places), len(periods))
    grid = Grid(table.file, table.options, table.notes, places, periods, _above(table, uses), np.zeros(shape, bool))
    cells = _cells_by_heading(table, uses, period_of)
    meanings = {heading: meaning(heading, table.options, own) for heading in cells}
    wanted = [heading for heading, read in meanings.items() if _may_count(read)]
    if len(wanted) * grid.sent.size > _MOST_FIGURES:
        cause = "there are too many places, periods and headings to read at once. Export fewer places."
        raise PlanError(Problem(cause, file=table.file))
    texts = np.array(table.rows, object)
    numbers = _numbers(table, texts, uses, [cells[heading] for heading in wanted])
    labels = _coded(tuple(row[i] for i in uses.labels) for row in table.rows)
    for heading, each in cells.items():
        read, values = meanings[heading], numbers[each.row, each.position]
        at = place_of[each.row] * len(periods) + each.period
        name = heading.name or table.header[each.position[0]]
        if _may_count(read):
            figures = _gathered(table, name, read, each, at, values, labels, grid.sent.size)
            if known(figures).any():
                grid.columns.append(Column(name, read, figures.reshape(shape)))
        elif (good := np.isfinite(values)).any():
            months = grid.lengths[np.unique(each.period[good])].sum()
            grid.unused.append(
                Unused(name, read, np.bincount(place_of[each.row][good], values[good], shape[0]) / months)
            )
        if read.other in (ANOTHER_SERVICE, NOT_A_VISIT) or (_may_count(read) and read.measure not in ("", *LEVELS)):
            grid.sent.flat[at] = True
    grid.plain = table.layout.understanding().plain and all(each.meaning.exact for each in grid.columns)
    if uses.labels:
        grid.notes.append(f"Rows that differ only in {quoted(table.header[i] for i in uses.labels)} are added up.")
    _drop_overlapping_periods(grid)
    return grid


def _may_count(read: Meaning) -> bool:
    return not read.other and bool(read.measure or read.method or not read.unknown)


def _periods(table: UserTable, uses: Uses) -> tuple[list[Period], dict[int, Array]]:
    """The periods in order; and for each column of figures, each row's period among them, or -1."""
    years = table.texts("year")
    if table.has("year") and re.search(r"\b(e?fy|fiscal|financial)\b", words(table.header[table.position("year")])):
        years = [f"FY {year}" if year[:1].isdecimal() else year for year in years]
    months = table.texts("month")
    if table.has("month") and re.match(r"q|trim", squeezed(table.header[table.position("month")])):
        months = [f"Q{cell[0]}" if re.fullmatch(r"[1-4](\.0)?", cell) else cell for cell in months]
    if uses.across:
        cells, codes = _coded((header, year) for year in years for header in uses.across.values())
    else:
        cells, codes = _coded(zip(months, years, strict=True))
    beside = [cell for i in period_columns(table) for cell in distinct(table, i)]
    found = read_periods(cells, beside, table.file, table.options, table.notes)
    if not (periods := sorted(set(filter(None, found)))):
        cause = (
            'the cell under "{header}" is not a month, a quarter or a year. '
            "Write months like 2027-01, or name their column: --column month=..."
        )
        raise table.cell_error(0, next(filter(table.has, ("month", "year")), min(uses.figures, default=0)), cause)
    order: dict[Period | None, int] = {None: -1, **{period: i for i, period in enumerate(periods)}}
    at = np.array([order[each] for each in found])[codes].reshape(len(table.rows), -1)
    skipped: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero((at < 0).all(1)):
        why = "of totals" if any(map(is_total, table.rows[row])) else "with no month that can be read"
        skipped[why].append(table.lines[row])
    table.notes += [left_out(lines, why) for why, lines in skipped.items()]
    return periods, {i: at[:, number if uses.across else 0] for number, i in enumerate(uses.figures)}


def _above(table: UserTable, uses: Uses) -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)
    agencies = table.texts("agency")
    for i in uses.others if table.has("agency") else ():
        for name, place in set(zip((row[i] for row in table.rows), agencies, strict=True)):
            if name != place and place:
                found[name].add(place)
    return found


def _cells_by_heading(table: UserTable, uses: Uses, period_of: dict[int, Array]) -> dict[Heading, _Cells]:
    described = [*(table.position(role) for role in ("item", "category") if table.has(role)), *uses.describing]
    parts = [table.texts(i) for i in described]
    rows, kind_of = _coded(zip(table.texts("method"), *parts, strict=True))
    coded_rows = table.has("item") and are_codes(distinct(table, table.position("item")))
    headers = list(dict.fromkeys(uses.figures.values()))
    coded_headers = are_codes(headers)
    found: dict[Heading, _Cells] = {}
    for header in headers:
        positions = np.array([i for i, name in uses.figures.items() if name == header])
        filled = [[not is_blank(row[i]) for row in table.rows] & (period_of[i] >= 0) for i in positions]
        which, row = np.nonzero(filled)
        period = np.array([period_of[i] for i in positions])[which, row]
        order = np.argsort(kind_of[row], kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(kind_of[row][order])) + 1) if len(order) else ():
            method, *texts = rows[kind_of[row[group[0]]]]
            heading = Heading(tuple(filter(None, [*texts, header])), method, coded_rows or coded_headers)
            found[heading] = _Cells(row[group], positions[which[group]], period[group])
    return found


def _numbers(table: UserTable, texts: Array, uses: Uses, wanted: Sequence[_Cells]) -> Array:
    """[row, position]. Only the wanted cells have a say in the decimal mark, since the others may hold anything."""
    cells = dict.fromkeys(cell for each in wanted for cell in texts[each.row, each.position])
    decimal = table.options.decimal or decide_decimal(cells, table.file, table.layout.source.separator, whole=True)
    read: dict[str, float] = {}
    for cell in set(texts[:, list(uses.figures)].flat):
        try:
            read[cell] = float(cell) if cell.isascii() and cell.isdecimal() else read_amount(cell, decimal)
        except ValueError:
            read[cell] = _NO_COUNT
        if read[cell] >= _LARGEST_COUNT or _PHONE_NUMBER.fullmatch(cell):
            read[cell] = _NO_COUNT
    numbers = np.full(texts.shape, np.nan)
    for i in uses.figures:
        numbers[:, i] = [read[cell] for cell in texts[:, i]]
    return numbers


def _gathered(
    table: UserTable,
    name: str,
    read: Meaning,
    cells: _Cells,
    at: Array,
    values: Array,
    labels: tuple[list[tuple[str, ...]], Array],
    size: int,
) -> Array:
    """One heading's figure for each place and period, flat."""
    figures = np.full(size, np.nan)
    bad = (values < 0) | (values == _NO_COUNT)
    if bad.any() and read.measure and not read.unknown:
        row, position = cells.row[bad][0], cells.position[bad][0]
        if re.search(r"[^\d\s.,+()-]", table.rows[row][position]):
            raise table.cell_error(row, position, NOT_A_NUMBER)
        raise table.cell_error(row, position, 'the cell under "{header}" cannot be a count.')
    if len(np.unique(at)) == len(at):
        figures[at[~bad]] = values[~bad]
        return figures
    reports: dict[int, dict[tuple[str, ...], int]] = defaultdict(dict)
    dates = table.texts("month")
    for i in np.flatnonzero(~bad).tolist():
        row = cells.row[i]
        earlier = reports[at[i]].setdefault(labels[0][labels[1][row]], i)
        if earlier == i or read.unknown or (not read.measure and not read.method):
            continue
        if cells.row[earlier] == row:
            raise table.error(row, f'two columns are headed "{name}". Rename or remove one.')
        if day_readings(dates[row]) and day_readings(dates[cells.row[earlier]]) not in ({}, day_readings(dates[row])):
            cause = f'line {table.lines[cells.row[earlier]]} has "{name}" for another day of the same month.'
            raise table.error(row, f"{cause} If the figures are by day or week, add them up by month first.")
        if values[earlier] != values[i]:
            cause = f'line {table.lines[cells.row[earlier]]} has another figure for "{name}" in the same month.'
            raise table.error(row, f"{cause} Remove one, or name the column that tells them apart: --column agency=...")
    for report, rows in reports.items():
        figures[report] = _sum_of_rows({label: values[i] for label, i in rows.items()})
    return figures


def _sum_of_rows(rows: dict[tuple[str, ...], float]) -> float:
    """Rows with different labels add up, unless some are the totals of the rest."""
    if len(rows) == 1:
        return sum(rows.values())
    totals = {label: sum(map(is_all, label)) for label in rows}
    values = {label: value for label, value in rows.items() if totals[label] == max(totals.values())}
    unlabeled = sum(value for label, value in values.items() if not all(label))
    return unlabeled if len(values) > 2 and unlabeled * 2 == sum(values.values()) else sum(values.values())


def _drop_overlapping_periods(grid: Grid) -> None:
    """A place's quarter or year counts only where it has no report for a shorter time within it."""
    counts = [each for each in grid.columns if each.meaning.measure not in LEVELS]
    if len(set(grid.lengths)) == 1 or not counts:
        return
    reported = np.any([known(each.values) for each in counts], axis=0)
    first, lengths = np.array([period.first for period in grid.periods]), grid.lengths
    overlap = (first[:, None] < (first + lengths)[None]) & (first[None] < (first + lengths)[:, None])
    doubled = (reported @ (overlap & (lengths[:, None] < lengths[None]))) & reported
    if doubled.any():
        grid.columns = [
            replace(each, values=np.where(doubled, np.nan, each.values)) if each in counts else each
            for each in grid.columns
        ]
        grid.columns = [each for each in grid.columns if known(each.values).any()]
        grid.sent &= ~doubled
        names = listing((str(grid.periods[i]) for i in np.flatnonzero(doubled.any(0))), 3)
        grid.notes.append(f"Left out the figures for {names}, since shorter periods within them are reported.")
