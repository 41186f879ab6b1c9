"""Clinic sessions, sites and staff that a forecast needs."""

from typing import Any

from fpplanner.analysis.results import Results
from fpplanner.analysis.staffing import FIGURES, Yearly, staffing_by_agency, staffing_total
from fpplanner.catalog.staffing import STAFFING
from fpplanner.common.text import name_words, sentence_case
from fpplanner.report.document import Block, Cell, Number, Paragraph, Style, Table
from fpplanner.session.describe import show_value
from fpplanner.session.session import Field, Session

_TITLE = "Clinic sessions, sites and staff"
_STYLES: dict[str, Style] = {"visits": "count", "sessions": "count"}


def blocks(results: Results) -> list[Block]:
    agencies = staffing_by_agency(results)
    tables: list[Block] = [_table(results, agency, yearly) for agency, yearly in agencies.items()]
    if len(agencies) > 1:
        tables.append(_table(results, "all agencies", staffing_total(agencies)))
    tables.append(_ratios_table(results.session))
    if (refused := results.whole_run("refused") or 0) >= 0.5:
        text = f"These figures cover the visits given. They leave out the {Number(refused)} women who are refused."
        tables.append(Paragraph(text, "warning"))
    return tables


def data(results: Results) -> dict[str, Any]:
    agencies = staffing_by_agency(results)
    return {"years": results.years, "total": staffing_total(agencies), "agencies": agencies}


def _table(results: Results, place: str, yearly: Yearly) -> Table:
    rows: list[list[Cell]] = [
        [FIGURES[name], *(Number(value, _STYLES.get(name, "decimal")) for value in values)]
        for name, values in yearly.items()
        if any(value is not None for value in values)
    ]
    return Table(f"{_TITLE}: {name_words(place)}", ["", *results.years], rows)


def _ratios_table(session: Session) -> Table:
    rows = [
        [
            sentence_case(entry.label),
            show_value(session.tree(Field(entry)), entry),
            "this plan" if session.raw(Field(entry)) is not None else f"default: {entry.source}",
        ]
        for entry in STAFFING
        if session.tree(Field(entry)) is not None
    ]
    note = (
        "These are the least that the visits need, and not what you have. They are averages over the months with "
        "visits, and are not rounded up."
    )
    return Table("Ratios used", ["Ratio", "Value", "From"], rows, note)
