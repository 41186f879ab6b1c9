"""Monthly service statistics: the plain ACTUALS table, and wide or long exports such as DHIS2's.

The series that come out never overlap: a total is kept only for months in which none of its parts is reported.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import counted, listing
from fpplanner.data.actuals import Actuals, SeriesKey
from fpplanner.data.headings import COUNTED_ELSEWHERE, MEASURES, Meaning, meaning
from fpplanner.data.names import AGENCY, METHOD, method_name, renamed
from fpplanner.data.reading.dates import spelled_month
from fpplanner.data.reading.layout import missing_column
from fpplanner.data.reading.options import NONE
from fpplanner.data.reading.words import is_blank, is_total, squeezed
from fpplanner.data.tables import Role, TableOptions, UserTable, left_out, read_months, read_table

MONTH = Role(
    "month", "month",
    (
        "period", "periodname", "periodid", "periodcode", "year month", "month year", "reporting month",
        "reporting period", "mois", "periode", "mes", "periodo", "mwezi", "date", "fecha", "pe",
    ),
)  # fmt: skip
ROLES = (
    MONTH,
    Role("year", "year", ("annee", "ano", "anio", "mwaka")),
    AGENCY,
    replace(METHOD, pattern=""),
    Role("item", "name of what is counted", ("analytic", "data", "dataname", "data element", "indicator", "measure",
                                             "indicateur", "indicador", "variable", "dx")),
    Role("category", "kind of client", ("category option combo", "categoryoptioncomboname", "visit type",
                                        "client type", "type", "disaggregation")),
    Role("value", "count", ("count", "number", "valeur", "valor", "nombre", "cantidad", "clients")),
)  # fmt: skip
_LABEL = re.compile(r"[^\W\deE]|\d[-+]")  # a cell that tells rows apart, such as an age band


@dataclass(frozen=True)
class _Count:
    """One cell of the file."""

    row: int
    month: int
    heading: str
    value: float


def read_actuals(path: Path, options: TableOptions | None = None, own: Sequence[str] = ()) -> Actuals:
    """A file's monthly history. A method that is spelled as one of a plan's `own` keeps that name."""
    options = options or TableOptions()
    table = read_table(path, ROLES, replace(options, on_read=lambda understanding: None), keep_totals=True)
    _join_two_headers(table)
    _drop_duplicates(table)
    meanings: dict[str, Meaning] = {}

    def used(heading: str) -> bool:
        if heading not in meanings:
            meanings[heading] = meaning(heading, options, own)
        return bool(meanings[heading].measure)

    counts = list(_counts(table, used))
    _set_totals_aside(table, counts, meanings)
    counts = [count for count in counts if meanings[count.heading].measure]
    plain = all(squeezed(heading) == squeezed(each.measure) for heading, each in meanings.items() if each.measure)
    shown = {} if plain and counts else {heading: str(each) for heading, each in meanings.items()}
    options.on_read(replace(table.layout.understanding(), series=shown))
    if not counts:
        advice = f'Head the columns {listing(MEASURES[:4], word="or")}, or add --series "HEADER=new_patients".'
        raise PlanError(Problem(f"there are no monthly counts of patients in it. {advice}", file=table.file))
    series = _without_overlap(_add_up(table, counts, meanings, own), table.notes)
    unused: dict[str, list[str]] = defaultdict(list)
    for heading, each in meanings.items():
        unused[each.why] += [f'"{heading}"'] * (not each.measure)
    table.notes += [f"Not used ({why}): {listing(names, 3)}." for why, names in unused.items() if names]
    women = {key[1]: series.pop(key) for key in list(series) if key[0] == "target_group"}
    target_group = {agency: values[max(values)] for agency, values in women.items()}
    if target_group:
        target_group.setdefault(None, sum(target_group.values()))
    return Actuals(series, table.notes, target_group)


def _set_totals_aside(table: UserTable, counts: Sequence[_Count], meanings: dict[str, Meaning]) -> None:
    """Mark the totals and age bands that add nothing, so that the user sees that they are not counted."""
    agencies = table.texts("agency")
    finest: dict[tuple[str, int, str], int] = {}
    ranks = {heading: 0 if each.method else 1 + each.level for heading, each in meanings.items()}
    places = [(meanings[count.heading].measure, count.month, agencies[count.row]) for count in counts]
    for place, count in zip(places, counts, strict=True):
        finest[place] = min(finest.get(place, 9), ranks[count.heading])
    needed = {c.heading for place, c in zip(places, counts, strict=True) if ranks[c.heading] == finest[place]}
    for heading in {count.heading for count in counts} - needed:
        meanings[heading] = Meaning(why=COUNTED_ELSEWHERE)


def _join_two_headers(table: UserTable) -> None:
    """A method merged across the top of its "New" and "Revisit" columns belongs to each of them."""
    header, below = table.header, table.rows[0]
    if len(table.rows) > 1 and "" in header[1:] and not any(re.fullmatch(r"[\d\W]+", cell) for cell in below):
        upper, lower = header, tuple(below)
        del table.rows[0], table.lines[0]
    elif len(set(header)) < len(header) and sum(map(bool, table.layout.above)) > 1:
        upper, lower = table.layout.above + ("",) * len(header), header
    else:
        return
    joined, carried = [], ""
    for position, name in enumerate(lower):
        is_role = position in table.layout.columns.values()
        carried = "" if is_role else upper[position] or carried
        joined.append(header[position] if is_role else f"{carried} {name}".strip())
    table.layout = replace(table.layout, header=tuple(joined))


def _drop_duplicates(table: UserTable) -> None:
    first: dict[tuple[str, ...], int] = {}
    repeats = [
        line for row, line in zip(table.rows, table.lines, strict=True) if first.setdefault((*row,), line) < line
    ]
    if repeats:
        table.rows, table.lines = [list(row) for row in first], list(first.values())
        table.notes.append(left_out(repeats, "repeating an earlier row"))


def _row_months(table: UserTable) -> list[int | None]:
    cells = table.texts("month")
    for row, year in enumerate(table.texts("year")):
        if year and re.fullmatch(r"\d\d?(\.0)?|[^\W\d]+\.?", cells[row]):
            cells[row] = f"{cells[row].removesuffix('.0')} {re.sub(r'[.,]0$|[,. ]', '', year)}"
    months = read_months(cells, table.file, table.options)
    skipped: dict[str, list[int]] = defaultdict(list)
    for row, cell in enumerate(cells):
        if months[row] is None and any(map(is_total, table.rows[row])):
            skipped["of totals"].append(table.lines[row])
        elif months[row] is None:
            longer = re.fullmatch(r"(FY ?)?\d{4}([-/]\d{4})?|.*\b\d*[QST][1-4]\b.*|.*\w (-|to) \w.*", cell)
            skipped["for a year or a quarter" if longer else "with no month that can be read"].append(table.lines[row])
    if not any(months):
        cause = f'"{cells[0][:40]}" is not a month. Write months like 2027-01, or name their column: --column month=...'
        raise table.error(0, cause)
    table.notes += [left_out(lines, why) for why, lines in skipped.items()]
    return months


def _counts(table: UserTable, used: Callable[[str], bool]) -> Iterator[_Count]:
    """Every count in the file, whether months run down or across, and headings across or down."""
    free = [i for i, name in enumerate(table.header) if name and i not in table.layout.columns.values()]
    named = [" ".join(filter(None, pair)) for pair in zip(table.texts("item"), table.texts("category"), strict=True)]
    across = {i: month for i in free if (month := spelled_month(table.header[i]))}
    if not table.has("month") and not across:
        raise missing_column(table.layout, MONTH)
    months = _row_months(table) if table.has("month") else []
    if not months:
        columns = dict.fromkeys(across, "")
    elif table.has("value") and (any(named) or table.has("method")):
        columns = {table.position("value"): ""}
    else:
        columns = {i: table.header[i] for i in free if any(named) or used(table.header[i])}
    rows = [row for row in range(len(table.rows)) if not months or months[row]]
    headings = {(row, i): f"{named[row]} {name}".strip() or "visits" for i, name in columns.items() for row in rows}
    wanted = {place: heading for place, heading in headings.items() if used(heading)}
    # Cells that are not wanted may hold anything.
    cells = [[cell * ((row, i) in wanted) for i, cell in enumerate(each)] for row, each in enumerate(table.rows)]
    kept = replace(table, rows=cells)
    decimal = kept.decimal(columns, whole=True)
    for i in columns:
        for row, value in enumerate(kept.numbers(i, decimal=decimal)):
            if value is not None and not 0 <= value < 1e15:
                raise table.error(row, f'{table.rows[row][i][:40]} under "{table.header[i]}" cannot be a count.')
            if value is not None:
                yield _Count(row, (months[row] if months else None) or across[i], wanted[row, i], value)


def _is_all(name: str) -> bool:
    return is_total(name) or squeezed(name) in ("all", "allmethods", "allagencies", "allages", "tous", "todos")


def _add_up(
    table: UserTable, counts: Sequence[_Count], meanings: dict[str, Meaning], own: Sequence[str]
) -> dict[SeriesKey, dict[int, float]]:
    """Sum the cells that are parts of one thing, such as two brands of injectable."""
    options, agencies, methods = table.options, table.texts("agency"), table.texts("method")
    spelling: dict[str, str] = {}
    agency_of = {
        name: renamed(name, options.agency_names) or spelling.setdefault(squeezed(name), name)
        for name in dict.fromkeys(agencies)
        if name and not _is_all(name)
    }
    method_of = {name: method_name(name, options.method_names, own) for name in set(methods) if not _is_all(name)}
    if unknown := [row for row, name in enumerate(methods) if name and method_of.get(name, "") is None]:
        names = listing(dict.fromkeys(f'"{methods[row]}"' for row in unknown), 4)
        table.notes.append(left_out([table.lines[row] for row in unknown], f"of unknown methods, {names}", verb="Kept"))
    free = [i for i in range(len(table.header)) if i not in table.layout.columns.values()]
    labels = [tuple(row[i] for i in free if _LABEL.search(row[i]) and not is_blank(row[i])) for row in table.rows]
    totals = [any(map(_is_all, each)) for each in labels]
    parts: dict[tuple[SeriesKey, int], dict[int, dict[object, _Count]]] = defaultdict(lambda: defaultdict(dict))
    for count in counts:
        means, row = meanings[count.heading], count.row
        method = means.method or (method_of[methods[row]] or methods[row] if methods[row] in method_of else None)
        key = (means.measure, agency_of.get(agencies[row]), method or None)
        level = parts[key, count.month][-1 if totals[row] else means.level]
        earlier = level.setdefault((count.heading, agencies[row], methods[row], labels[row]), count)
        if earlier.row == row and earlier is not count:
            raise table.error(row, f'two columns are headed "{count.heading}". Rename or remove one.')
        if earlier.value != count.value:
            cause = f'line {table.lines[earlier.row]} has another figure for "{count.heading}" in the same month.'
            raise table.error(row, f"{cause} Remove one, or name the column that tells them apart: --column agency=...")
    series: dict[SeriesKey, dict[int, float]] = defaultdict(dict)
    for (key, month), levels in sorted(parts.items(), key=lambda part: part[0][1]):
        if NONE not in key:
            series[key][month] = sum(count.value for count in levels[min(levels)].values())
    return series


def _without_overlap(series: dict[SeriesKey, dict[int, float]], notes: list[str]) -> dict[SeriesKey, dict[int, float]]:
    """Drop each total in the months that have its parts."""
    if whole := _sum_of_the_others(series):
        series = {key: values for key, values in series.items() if key[1] != whole}
        notes.append(f'Left out "{whole}", which is the sum of the other places.')
    covered: dict[SeriesKey, set[int]] = defaultdict(set)
    for (measure, agency, method), values in series.items():
        totals = {(measure, None, None), (measure, agency, None), (measure, None, method)}
        if agency and not method:  # a total for the agency and one for a method would share patients
            totals |= {key for key in series if key[:2] == (measure, None)}
        for total in totals - {(measure, agency, method)}:
            covered[total].update(values)
    kept = {key: {m: value for m, value in values.items() if m not in covered[key]} for key, values in series.items()}
    if dropped := sum(map(len, series.values())) - sum(map(len, kept.values())):
        notes.append(f"Left out {counted(dropped, 'total')} whose parts are in the file, so that no one counts twice.")
    return {key: values for key, values in kept.items() if values}


def _sum_of_the_others(series: dict[SeriesKey, dict[int, float]]) -> str | None:
    """A country listed among its own districts."""
    totals: dict[str, dict[tuple[str, int], float]] = defaultdict(lambda: defaultdict(float))
    for (measure, agency, _), values in series.items():
        for month, value in values.items() if agency else ():
            totals[str(agency)][measure, month] += value
    if len(totals) < 3:
        return None
    largest = max(totals, key=lambda agency: sum(totals[agency].values()))
    cells = totals.pop(largest)
    same = all(abs(sum(each.get(cell, 0) for each in totals.values()) - value) < 0.5 for cell, value in cells.items())
    return largest if same and len(set(cells.values())) > 3 else None
