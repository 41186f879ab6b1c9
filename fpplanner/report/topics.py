"""The tables that are shown on request."""

from typing import Any

from fpplanner.analysis.periods import Period
from fpplanner.analysis.results import Results
from fpplanner.report import funders, orders, profile, reality, staffing, supplies
from fpplanner.report.document import Block, Paragraph
from fpplanner.report.tables import year_table

TITLES = {
    "reported": "Your reports beside the forecast",
    "patients": "Patients and visits",
    "sources": "New patients by source",
    "population": "The target group",
    "benefits": "Protection and births prevented",
    "births": "Pregnancies and births",
    "capacity": "Capacity",
    "costs": "Costs",
    "services": "Medical services",
    "supplies": "Supplies",
    "orders": "Orders",
    "staffing": "Clinic sessions, sites and staff",
    "funders": "What funders ask for",
    "profile": "Time in the program",
}
# These have `blocks` and `data` of their own. The others are their measures by year.
_MODULES = {
    "reported": reality,
    "supplies": supplies,
    "orders": orders,
    "staffing": staffing,
    "funders": funders,
    "profile": profile,
}


def topics(results: Results) -> list[str]:
    present = {*_MODULES, *(measure.topic for measure in results.measures.values())}
    return [topic for topic in TITLES if topic in present and (topic != "reported" or results.session.worked_out)]


def topic_blocks(results: Results, topic: str, period: Period = "year") -> list[Block]:
    """Tables have quarters across if asked to, but never months."""
    if topic == "orders":
        return orders.blocks(results, "quarter" if period == "year" else period)
    period = "year" if period == "month" else period
    if topic in ("supplies", "funders"):
        return list(_MODULES[topic].blocks(results, period=period))
    if topic in _MODULES:
        return list(_MODULES[topic].blocks(results))
    names = [name for name, measure in results.measures.items() if measure.topic == topic and results.has(name)]
    shown = [name for name in names if any(results.yearly(name))]
    return [
        year_table(results, shown, TITLES[topic], period=period)
        if shown
        else Paragraph(f"{TITLES[topic]}: all are zero.")
    ]


def topic_data(results: Results, wanted: list[str]) -> dict[str, Any]:
    """What JSON gains from these topics, beyond the measures that it always has."""
    asked = [topic for topic in _MODULES if topic in wanted or "all" in wanted]
    found = {topic: _MODULES[topic].data(results) for topic in asked}
    return found | orders.further_data(results) if "orders" in asked else found
