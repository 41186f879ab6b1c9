"""Monthly service statistics: the plain ACTUALS table, and wide or long exports such as DHIS2's.

The series that come out never overlap: a total is kept only for months in which none of its parts is reported.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fpplanner.data.actuals import Actuals, SeriesKey
from fpplanner.data.contraceptives import FAMILY_OF
from fpplanner.data.exports.account import left_out_of, nothing_to_count
from fpplanner.data.exports.blanks import Series, with_zeros
from fpplanner.data.exports.columns import ROLES, join_two_headers
from fpplanner.data.exports.figures import Term
from fpplanner.data.exports.grid import Grid, read_grid
from fpplanner.data.exports.headings import LEVELS, MEASURES, SERVICES, TARGET_GROUP, UNITS
from fpplanner.data.exports.numbers import Array, added, known, only
from fpplanner.data.exports.places import places_to_keep
from fpplanner.data.exports.screening import check_doubted, screen
from fpplanner.data.exports.totals import settled_figures
from fpplanner.data.names import renamed
from fpplanner.data.reading.options import Counted, quoted
from fpplanner.data.reading.words import squeezed
from fpplanner.data.tables import TableOptions, UserTable, left_out, read_table


def read_actuals(path: Path, options: TableOptions | None = None, own: Sequence[str] = ()) -> Actuals:
    """A file's monthly history. Methods that a plan's `own` keep apart stay apart. Raises PlanError and Unclear."""
    options = options or TableOptions()
    table = read_table(path, ROLES, replace(options, on_read=lambda understanding: None), keep_totals=True)
    join_two_headers(table)
    _drop_idle_rows(table)
    grid = read_grid(table, own)
    screened = screen(grid)
    figures = settled_figures(grid, screened.sound)
    check_doubted(grid, screened.doubted, figures)
    terms: dict[tuple[str, str | None], list[Term]] = defaultdict(list)
    for term in (term for figure in figures.values() for term in figure.terms):
        terms[term.column.meaning.measure, term.column.meaning.method].append(term)
    series = {key: added(term.values for term in each) for key, each in terms.items()}
    kept = places_to_keep(grid, [values for key, values in series.items() if key[0] in (*SERVICES, UNITS, "actives")])
    apart = kept & [name is not None for name in grid.places]
    shown = apart if apart.any() else kept
    unused = left_out_of(grid, [term.column for each in terms.values() for term in each], screened.doubted, shown)
    months = _by_month(grid, with_zeros(grid, series, shown), kept)
    women = {key[1]: months.pop(key) for key in list(months) if key[0] == TARGET_GROUP}
    if not months:
        raise nothing_to_count(grid, unused)
    _note_doubts(grid, terms)
    if grid.plain and unused:
        grid.notes.append(f"Not used: {quoted(each.heading for each in unused)}.")
    target_group = {agency: values[max(values)] for agency, values in women.items()}
    if target_group:
        target_group[None] = sum(size for agency, size in target_group.items() if agency) or target_group.get(None, 0)
    latest = max(max(values) for values in months.values())
    counted = _counted(terms, months, latest, target_group.get(None))
    read = table.layout.understanding()
    options.on_read(replace(read, counted=counted, left_out=unused, latest=latest, plain_headings=grid.plain))
    return Actuals(months, grid.notes, target_group)


def _drop_idle_rows(table: UserTable) -> None:
    """Rows that repeat an earlier one, and those that DHIS2 marks as deleted."""
    marks = [i for i, name in enumerate(table.header) if squeezed(name) == "deleted"]
    first: dict[tuple[str, ...], int] = {}
    skipped: dict[str, list[int]] = defaultdict(list)
    for row, line in zip(table.rows, table.lines, strict=True):
        if marks and row[marks[0]].lower() == "true":
            skipped["marked as deleted"].append(line)
        elif first.setdefault(tuple(row), line) < line:
            skipped["repeating an earlier row"].append(line)
    if skipped and not first:
        raise table.error(0, "every row is marked as deleted.")
    if skipped:
        table.rows, table.lines = [list(row) for row in first], list(first.values())
        table.notes += [left_out(lines, why) for why, lines in skipped.items()]


def _by_month(grid: Grid, series: Series, kept: Array) -> dict[SeriesKey, dict[int, float]]:
    """Under the agencies' own names. A count for a quarter or a year is spread evenly over its months."""
    agencies: dict[str | None, list[int]] = defaultdict(list)
    for i in np.flatnonzero(kept).tolist():
        name = grid.places[i]
        agencies[name and (renamed(name, grid.options.agency_names) or name)].append(i)
    apart = [i for name, rows in agencies.items() if name for i in rows]
    by_place: dict[str, Array] = defaultdict(lambda: np.zeros(len(grid.periods), bool))
    for (measure, _), values in series.items():
        by_place[measure] |= known(values[apart]).any(0)
    found: dict[SeriesKey, dict[int, float]] = {}
    totals = 0
    for (measure, method), values in series.items():
        if measure == UNITS and ("actives", method) in series:
            continue
        if measure in LEVELS:  # as of the period's end; a month's own figure comes after a longer period's
            spans = [[period.dated or period.span[-1]] for period in grid.periods]
        else:
            spans, values = [list(period.span) for period in grid.periods], values / grid.lengths
        for agency, rows in agencies.items():
            own = added(values[rows])
            if agency is None:
                totals += int((known(own) & by_place[measure]).sum())
                own = only(own, ~by_place[measure])
            numbers = own.tolist()
            months = {month: numbers[i] for i in np.flatnonzero(known(own)).tolist() for month in spans[i]}
            if months:
                found["actives" if measure == UNITS else measure, agency, method] = dict(sorted(months.items()))
    if totals:
        grid.notes.append("Left out the totals for all places, since each place's figures are in the file.")
    if any(
        grid.lengths[known(values).any(0)].max(initial=1) > 1 for key, values in series.items() if key[0] not in LEVELS
    ):
        grid.notes.append("Figures for a quarter or a year are spread evenly over its months.")
    return found


def _note_doubts(grid: Grid, terms: dict[tuple[str, str | None], list[Term]]) -> None:
    meanings = [term.column.meaning for each in terms.values() for term in each]
    if strange := [read.method or "" for read in meanings if read.listed and read.family not in (None, *FAMILY_OF)]:
        grid.notes.append(f"Kept under their own names, as they are not known methods: {quoted(strange, 4)}.")
    if any(read.measure == UNITS for read in meanings):
        grid.notes.append("Users are worked out from units: a month's units over what one woman needs in a month.")
    if grid.options.running_totals == "yes":
        grid.notes.append("As you asked, running totals are turned into each month's rise.")


def _counted(
    terms: dict[tuple[str, str | None], list[Term]],
    months: dict[SeriesKey, dict[int, float]],
    latest: int,
    women: float | None,
) -> tuple[Counted, ...]:
    figures: dict[tuple[str, str | None], float | None] = {(TARGET_GROUP, None): women}
    for (measure, _, method), values in months.items():
        if latest in values:
            figures[measure, method] = (figures.get((measure, method)) or 0) + values[latest]
    methods = list(dict.fromkeys(method for _, method in terms))
    lines = []
    for measure, method in sorted(
        terms, key=lambda key: (key[0] == TARGET_GROUP, methods.index(key[1]), (*MEASURES, UNITS).index(key[0]))
    ):
        headings = tuple(dict.fromkeys(term.column.name for term in terms[measure, method]))
        figure = figures.get(("actives" if measure == UNITS else measure, method))
        lines.append(Counted(measure, method, figure, headings))
    return tuple(lines)
