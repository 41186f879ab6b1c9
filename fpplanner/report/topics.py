"""The tables that are shown on request."""

from typing import Any

from fpplanner.analysis.results import Results
from fpplanner.report import funders, profile, reality, staffing, supplies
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
    "staffing": "Clinic sessions, sites and staff",
    "funders": "What funders ask for",
    "profile": "Time in the program",
}
# These have `blocks` and `data` of their own. The others are their measures by year.
_MODULES = {"reported": reality, "supplies": supplies, "staffing": staffing, "funders": funders, "profile": profile}


def topics(results: Results) -> list[str]:
    present = {*_MODULES, *(measure.topic for measure in results.measures.values())}
    return [topic for topic in TITLES if topic in present and (topic != "reported" or results.session.worked_out)]


def topic_blocks(results: Results, topic: str) -> list[Block]:
    if topic in _MODULES:
        return list(_MODULES[topic].blocks(results))
    names = [name for name, measure in results.measures.items() if measure.topic == topic and results.has(name)]
    shown = [name for name in names if any(results.yearly(name))]
    return [year_table(results, shown, TITLES[topic]) if shown else Paragraph(f"{TITLES[topic]}: all are zero.")]


def topic_data(results: Results, wanted: list[str]) -> dict[str, Any]:
    """What JSON gains from these topics, beyond the measures that it always has."""
    return {topic: module.data(results) for topic, module in _MODULES.items() if topic in wanted or "all" in wanted}
