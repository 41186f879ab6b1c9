"""What each column of an export is for: the period, the place, a description of the row, or figures."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from fpplanner.data.exports.headings import Heading, Meaning, meaning
from fpplanner.data.exports.periods import is_period
from fpplanner.data.names import AGENCY, METHOD
from fpplanner.data.people import go_by_day, is_about_one_woman, is_phone, list_of_people, may_name_people
from fpplanner.data.reading.dates import decide_order, month_of_day, month_of_word, read_day
from fpplanner.data.reading.layout import missing_column, suits
from fpplanner.data.reading.options import quoted
from fpplanner.data.reading.words import is_blank, is_total, squeezed, words
from fpplanner.data.tables import Role, UserTable

MONTH = Role(
    "month",
    "month",
    (
        "period",
        "periodname",
        "periodid",
        "periodcode",
        "year month",
        "month year",
        "reporting month",
        "reporting period",
        "mois",
        "periode",
        "nom de la periode",
        "mes",
        "periodo",
        "mwezi",
        "month name",
        "date",
        "fecha",
        "pe",
        "quarter",
        "qtr",
        "trimestre",
    ),
    dated=True,
)
YEAR = Role("year", "year", ("annee", "ano", "anio", "mwaka", "fy", "efy", "fiscal year", "financial year", "exercice"))
ROLES = (
    MONTH,
    YEAR,
    AGENCY,
    replace(METHOD, pattern=""),
    Role(
        "item",
        "name of what is counted",
        (
            "analytic",
            "data",
            "dataname",
            "data element name",
            "data element",
            "indicator",
            "measure",
            "indicateur",
            "donnees",
            "element de donnees",
            "indicador",
            "variable",
            "dx",
        ),
    ),
    Role(
        "category",
        "kind of client",
        ("categoryoptioncomboname", "category option combo", "visit type", "client type", "disaggregation"),
    ),
    Role("value", "count", ("count", "number", "valeur", "valor", "nombre", "cantidad", "clients")),
)
# About the entry and not about the service. Rows that differ only in these are two versions of one figure.
_BOOKKEEPING = re.compile(
    r"storedby|lastupdated\w*|created\w*|comments?|notes?|remarks?|followup|deleted|(row|s|sl)no?|no"
)
_NUMBER = re.compile(r"[-+(]?[\d\s.,'’]*\d[\d\s.,'’]*([eE][-+]?\d+)?\)? ?%?")
_CODE = re.compile(r"[A-Za-z][A-Za-z0-9]{10}(\.[A-Za-z][A-Za-z0-9]{10})*")
_DATED_HEADER = r"(?:[^\W\d]+\.?[ -]\d{4}|\d{4}-?\d\d|\d{4} ?Q[1-4])"


@dataclass(frozen=True)
class Uses:
    """Positions in the header."""

    figures: dict[int, str]  # with what the header adds to the heading
    across: dict[int, str]  # those of them whose header gives the period
    describing: list[int]  # their cells are part of the heading: an age band, or the service
    labels: list[int]  # their cells only tell apart rows that add up, such as the wards of a hospital
    others: list[int]  # the rest of the text, which may name the places above each place


def is_all(name: str) -> bool:
    return is_total(name) or squeezed(name) in ("all", "allmethods", "allagencies", "allages", "tous", "todos")


def are_codes(cells: Sequence[str]) -> bool:
    """Whether these are DHIS2's identifiers: eleven letters and digits at random."""
    shaped = [cell for cell in cells if _CODE.fullmatch(cell)]
    jumbled = [cell for cell in shaped if re.search(r"\d[A-Za-z]|[a-z][A-Z]{2}|[A-Z][a-z][A-Z]|\d{3}", cell)]
    return len(shaped) == len(cells) and len(jumbled) * 2 > len(cells)


def join_two_headers(table: UserTable) -> None:
    """A method merged across the top of its "New" and "Revisit" columns belongs to each of them."""
    header, below = table.header, table.rows[0]
    if len(table.rows) > 1 and "" in header[1:] and not any(_NUMBER.fullmatch(cell) for cell in below):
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


def distinct(table: UserTable, position: int) -> list[str]:
    return [cell for cell in dict.fromkeys(row[position] for row in table.rows) if not is_blank(cell)]


def period_columns(table: UserTable) -> list[int]:
    return [i for i, name in enumerate(table.header) if suits(MONTH, name) or i == table.layout.columns.get("month")]


def column_uses(table: UserTable) -> Uses:
    """It may give the table's layout a better column for the month, and one for the place. Raises Unclear."""
    _choose_period_column(table)
    roles = table.layout.columns
    free = [
        i
        for i, name in enumerate(table.header)
        if name and i not in roles.values()
        if not (suits(MONTH, name) or _BOOKKEEPING.fullmatch(squeezed(name)) or is_phone(name))
    ]
    dated = {} if table.has("month") else _dated_headers(table, free)
    if not (table.has("month") or dated or table.has("year")):
        raise missing_column(table.layout, MONTH)
    numeric = [i for i in free if i in dated or _is_numeric(table, i)]
    text = [i for i in free if i not in numeric]
    describing = [i for i in text if _describes(table, i)]
    # Text under "New clients" is a fault to be reported, and no label.
    spoiled = [
        i for i in text if i not in describing and _is_a_count(meaning(Heading((table.header[i],)), table.options))
    ]
    if dated:
        figures = {i: rest for i, (_, rest) in dated.items()}
        if undated := [table.header[i] for i in numeric if i not in dated and not is_all(table.header[i])]:
            table.notes.append(f"Not used, as the header is no month that can be read: {quoted(undated)}.")
    elif table.has("value") and (table.has("item") or table.has("category")):
        figures = {roles["value"]: ""}
    else:
        counts = [i for i in sorted(numeric + spoiled) if not suits(AGENCY, table.header[i])]
        figures = {i: table.header[i] for i in [*([roles["value"]] if table.has("value") else []), *counts]}
    text = [i for i in text if i not in describing and i not in figures]
    labels = _labels(table, describing, text)
    if labels and not table.has("agency") and "agency" not in table.options.columns:
        place = max(labels, key=lambda i: len(distinct(table, i)))
        if _may_be_people(table, place) or _are_ticks(table, figures, dated):
            raise list_of_people(table.layout, place)
        table.layout = replace(table.layout, columns={**roles, "agency": place})
        text.remove(place)
        labels = _labels(table, describing, text)
    return Uses(figures, {i: period for i, (period, _) in dated.items()}, describing, labels, text)


def _choose_period_column(table: UserTable) -> None:
    """DHIS2 gives a name and a code for each period. The name may be in a language that is not known here."""

    def readable(position: int) -> bool:
        cells = distinct(table, position)[:50]
        year = " 2020" if table.has("year") else ""
        return sum(is_period(cell) or is_period(cell + year) for cell in cells) * 2 > len(cells)

    if table.has("month") and "month" not in table.options.columns and not readable(table.position("month")):
        better = next(filter(readable, period_columns(table)), table.position("month"))
        table.layout = replace(table.layout, columns={**table.layout.columns, "month": better})


def _dated_headers(table: UserTable, free: Sequence[int]) -> dict[int, tuple[str, str]]:
    """Each header's period, and what else it says."""
    found = {}
    for i in free:
        name = table.header[i]
        part = re.search(rf"^{_DATED_HEADER}\b|\b{_DATED_HEADER}$", name)
        in_year = table.has("year") and (month_of_word(words(name)) or re.fullmatch(r"[qt][1-4]", squeezed(name)))
        if is_period(name) or in_year:
            found[i] = (name, "")
        elif part and is_period(part[0]):
            found[i] = (part[0], name.replace(part[0], "").strip(" -:,"))
    return found if len(found) > 1 or not table.has("year") else {}


def _is_numeric(table: UserTable, position: int) -> bool:
    cells = list(islice((row[position] for row in table.rows if not is_blank(row[position])), 200))
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) * 2 >= len(cells)


def _is_a_count(read: Meaning) -> bool:
    return bool(read.measure) and not (read.loose or read.unknown or read.other)


def _describes(table: UserTable, position: int) -> bool:
    """Whether a column of text says what its rows count, as a column of age bands or of services does."""
    cells = [cell for cell in distinct(table, position) if not is_all(cell)]
    if suits(AGENCY, table.header[position]) or are_codes(cells) or len(cells) > 5000:
        return False
    for role in ("agency", "month"):
        if len(cells) > 1 and table.has(role) and _kinds_of_row(table, [table.position(role)], position) == 1:
            return False  # it is a fact about the place or the month
    read = [meaning(Heading((cell,)), table.options) for cell in cells]
    telling = [
        each
        for each in read
        if each.stated
        or (not each.unknown and (each.measure or each.about_fp or each.subgroup or each.other or each.running))
    ]
    if len(telling) * 2 >= len(cells) > 0 or any(each.stated for each in telling):
        return True
    # One client may be called Lam, as a method is.
    return any(each.about_fp or _is_a_count(each) for each in telling) and not _may_be_people(table, position)


def _may_be_people(table: UserTable, position: int) -> bool:
    """Whether a column of text could list women. A place reports month after month, and a woman does not."""
    names, periods = table.texts(position), table.texts("month")
    if by_day := go_by_day(periods, [None] * len(periods)):
        order = table.options.date_order or decide_order(Counter(periods), table.file)
        periods = [str(month_of_day(read_day(text, order) or 1)) for text in periods]
    months = list(zip(periods, table.texts("year"), strict=True))
    count = len(set(months))
    share = len(set(zip(names, months, strict=True))) / len(set(names)) / count  # of the months, for the average name
    if count > 2 and share > 0.6:
        return False
    personal = may_name_people(table.header[position]) and any(map(is_about_one_woman, table.header))
    return by_day or personal or (table.has("month") and len(set(names)) > 20 and share < 0.25)


def _are_ticks(table: UserTable, figures: Iterable[int], dated: Container[int]) -> bool:
    """Whether every count is 0 or 1, as where each row is one woman."""
    counts = [i for i in figures if i in dated or _is_a_count(meaning(Heading((table.header[i],)), table.options))]
    return len(table.rows) > 4 and bool(counts) and all(set(distinct(table, i)) <= {"0", "1"} for i in counts)


def _kinds_of_row(table: UserTable, known: Sequence[int], position: int) -> float:
    """How many times more kinds of row there are when one more column is looked at."""
    keys = [tuple(row[i] for i in known) for row in table.rows]
    return len(set(zip(keys, (row[position] for row in table.rows), strict=True))) / len(set(keys))


def _labels(table: UserTable, describing: Sequence[int], text: Sequence[int]) -> list[int]:
    known = [*(i for role, i in table.layout.columns.items() if role != "value"), *describing]
    if not text or len({tuple(row[i] for i in known) for row in table.rows}) == len(table.rows):
        return []
    return [i for i in text if _kinds_of_row(table, known, i) > 1]
