"""Words and tables that the reports of a fit and of tracking share."""

from collections.abc import Mapping, Sequence

import numpy as np

from fpplanner.analysis.history.observed import History
from fpplanner.common.months import month_key, month_name
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import counted
from fpplanner.engine.arithmetic import Array
from fpplanner.report.document import Paragraph, Tidy
from fpplanner.session.describe import owner_words, show_place
from fpplanner.session.edits import Target

# Shorter than the catalog's labels, for the inputs that are named most often.
_SHORT = {
    "general.requests": "requests",
    "general.request_rate": "share of women who ask",
    "general.method_mix": "method share",
    "postpartum.method_mix": "method share, mothers",
    "outreach.method_mix": "method share, outreach",
    "continuation": "share who come back",
    "initial_actives": "actives at the start",
    "postpartum.deliveries": "share of deliveries",
    "postpartum.checkup_attendance": "share who come at six weeks",
}


def input_name(targets: Sequence[Target]) -> str:
    """share who come back (county, pill). What differs between the targets is not named."""
    entry = targets[0].field.input
    parts = [(owner_words(target.field), show_place(target.where)) for target in targets]
    common = [names[0] for names in zip(*parts, strict=True) if len(set(names)) == 1 and names[0]]
    return _SHORT.get(entry.key, entry.label) + (f" ({', '.join(common)})" if common else "")


def figure(target: Target, value: float, digits: int = 3) -> str:
    if target.field.input.unit.kind == "share":
        return f"{plain_number(value * 100, digits if value < 0.99 else 3)}%"
    return plain_number(value if value < 10**digits else round(value, digits + 1 - len(str(round(value)))), digits)


def notes_block(notes: Sequence[str]) -> list[Paragraph]:
    return [Paragraph("\n".join(f"- {note}" for note in notes))] if notes else []


def odd_months(history: History, odd: Array, what: str) -> list[Paragraph]:
    """`odd` is [place, month]."""
    if not (cells := odd_month_data(history, odd)):
        return []
    named = [
        f"{history.places[row]}, {month_name(history.months[column])}: {history.values[row, column]:,.0f}"
        for row, column in np.argwhere(odd)[:3]
    ]
    more = f"; and {len(cells) - len(named):,} more" if len(cells) > len(named) else ""
    count = counted(len(cells), "figure")
    return [Paragraph(f"Set aside {count} far from the months around, {what}. {'; '.join(named)}{more}.", "note")]


def odd_month_data(history: History, odd: Array) -> list[dict[str, object]]:
    return [
        {
            **vars(history.places[row]),
            "month": month_key(history.months[column]),
            "actual": float(history.values[row, column]),
        }
        for row, column in np.argwhere(odd)
    ]


def series_data(history: History, columns: Mapping[str, Array]) -> list[dict[str, object]]:
    every = {"actual": history.values, **columns}
    return [
        {**vars(place), **{name: values[row].tolist() for name, values in every.items()}}
        for row, place in enumerate(history.places)
    ]


def series_table(history: History, columns: Mapping[str, Array]) -> Tidy:
    values = np.stack([history.values, *columns.values()], axis=-1).tolist()
    rows = [
        (month_key(month), place.measure, place.agency, place.method, *(v if v == v else None for v in values[row][i]))
        for row, place in enumerate(history.places)
        for i, month in enumerate(history.months)
    ]
    return Tidy(("month", "measure", "agency", "method", "actual", *columns), rows)
