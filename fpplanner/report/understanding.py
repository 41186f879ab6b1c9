"""How a user's table was read, for her to check."""

import re
from collections.abc import Sequence

from fpplanner.common.months import month_name
from fpplanner.common.text import counted, listing
from fpplanner.data.reading.options import Counted, Understanding
from fpplanner.report.document import Cell, Number, Table

_MOST_LEFT_OUT = 5
_MOST_HEADINGS = 5  # behind one line
_MEASURES = {
    "new_patients": "new",
    "actives": "users",
    "units": "users, from units",
    "target_group": "women of childbearing age",
}
# "MOH 711 Rev 2020_": the form's name, which takes up the line and tells nothing apart.
_FORM = re.compile(r"^(MOH|N?HMIS) ?\d+[A-Z]?(?: Rev \d{4})?[ _]+")


def understanding_tables(read: Understanding) -> list[Table]:
    facts = [f"Read with {listing(read.facts)}."] if read.facts else []
    columns = [(role.label, read.columns[role.name]) for role in read.roles if role.name in read.columns]
    title = f"How {read.file} was read"
    if read.latest is None:
        unused = [name for name in read.header if name and name not in read.columns.values()]
        if unused:
            facts.insert(
                0, f"Not used: {listing(unused, 4) if len(unused) < 9 else counted(len(unused), 'other heading')}."
            )
        return [Table(title, ("Meaning", "Column"), columns, " ".join(facts))]
    facts.insert(0, f"Columns: {', '.join(f'{label} in {name}' for label, name in columns)}." if columns else "")
    rows: list[list[Cell]] = [[line_name(line), Number(line.latest), _sum_of(line.headings)] for line in read.counted]
    month, year = month_name(read.latest).split()
    tables = [Table(title, ("Counted", f"{month[:3]} {year}", "From"), rows, " ".join(filter(None, facts)))]
    if read.left_out:
        rows = [[short(each.heading), Number(each.size), each.why] for each in read.left_out[:_MOST_LEFT_OUT]]
        more = len(read.left_out) - len(rows)
        note = f"And {counted(more, 'more heading')}." if more else ""
        tables.append(Table("", ("Left out", "A month", "Why"), rows, note))
    return tables


def line_name(line: Counted) -> str:
    measure = _MEASURES.get(line.measure, line.measure.replace("_", " "))
    if line.measure == "target_group":
        return measure
    return f"{line.method or 'all methods'}: {measure}"


def short(heading: str) -> str:
    return _FORM.sub("", heading) or heading


def _sum_of(headings: Sequence[str]) -> str:
    """The words that all the headings share are given once: "DMPA (IM + SC) New clients"."""
    parts = [short(heading).split() for heading in headings]
    opening, closing = list[str](), list[str]()
    for shared, end in ((opening, 0), (closing, -1)):
        while len(parts) > 1 and all(len(part) > 1 and part[end] == parts[0][end] for part in parts):
            shared.append(parts[0][end])
            for part in parts:
                part.pop(end)
    names = [" ".join(part) for part in parts]
    if len(names) > _MOST_HEADINGS + 1:
        names = [*names[:_MOST_HEADINGS], f"{len(names) - _MOST_HEADINGS} more"]
    middle = " + ".join(names)
    return " ".join([*opening, f"[{middle}]" if opening or closing else middle, *reversed(closing)])
