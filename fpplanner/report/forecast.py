"""The report of one forecast: a short screen, and the rest on request or in a file."""

from collections.abc import Callable, Sequence
from typing import Any

from fpplanner.analysis.measures import MEASURES, measure_called
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.report.document import Block, Paragraph, Report, Tidy
from fpplanner.report.funders import survey_blocks
from fpplanner.report.headline import defaults_count, headline
from fpplanner.report.inputs import input_tables, path_table
from fpplanner.report.reality import cautions, history_chart, reality_table
from fpplanner.report.supplies import tidy_lines
from fpplanner.report.tables import (
    SLOW_START,
    By,
    capacity_chart,
    capacity_table,
    later_years_note,
    measure_chart,
    measure_table,
    place_table,
    tidy_rows,
    year_table,
)
from fpplanner.report.topics import TITLES, topic_blocks, topic_data, topics

_YEARLY = (
    "actives", "clients", "new_patients", "visits", "insertions", "refused", "cyp", "usaid_cyp",
    "unintended_pregnancies_averted", "unintended_births_averted", "births_prevented", "cost",
    "lifetime_cyp", "cost_per_cyp",
)  # fmt: skip
_BY_PLACE = {"actives": "Actives at the end", "new_patients": "New patients", "visits": "Visits", "cyp": "CYP"}
_AVERTED = {"unintended_pregnancies_averted": "Pregnancies averted"}
_BY_AGENCY = {**_BY_PLACE, "refused": "Refused", "cost": "Cost"}
_TERMS = (
    "An active patient is not late for her next visit, or has an implant or IUD in place, or is sterilized. A "
    "couple-year of protection (CYP) is one woman fully protected for a year; it is counted as the time passes, "
    "unlike USAID's CYP, which is counted from supplies handed out. Pregnancies averted follow from the years of use, "
    "as funders count them. Births prevented come from a second forecast in which nobody accepts or continues from "
    "the first month on. The model is Glen Urban's patient-flow model (Operations Research, 1974)."
)


def _year_note(results: Results) -> str:
    parts = [SLOW_START]
    if "private_protection" in results.session.options:
        parts.append("They also leave out women who would get a method elsewhere.")
    return " ".join([*parts, later_years_note(results)]).strip()


def summary_blocks(results: Results) -> list[Block]:
    def worth_showing(name: str) -> bool:
        if name in ("refused", "insertions", "usaid_cyp"):
            return any(results.yearly(name)) or (name == "refused" and results.has("capacity"))
        return bool(later_years_note(results)) if name == "lifetime_cyp" else results.has(name)

    by_agency = {name: heading for name, heading in _BY_AGENCY.items() if worth_showing(name)}
    defaults, inputs = defaults_count(results)
    history = history_chart(results)
    return [
        *headline(results),
        year_table(results, filter(worth_showing, _YEARLY), note=_year_note(results)),
        place_table(results, "agency", by_agency),
        *capacity_table(results),
        place_table(results, "method", _BY_PLACE | _AVERTED),
        *reality_table(results),
        *history,
        measure_chart(results, "actives"),
        *([] if history and not results.has("capacity") else [capacity_chart(results)]),
        Paragraph(
            f"{defaults} of {inputs} inputs are still defaults, and not the program's own figures.",
            "warning" if defaults else "note",
        ),
    ]


def requested_blocks(results: Results, what: str, monthly: bool = False, by: By = "") -> list[Block]:
    """A measure, a topic, the inputs, or all."""
    what = measure_called(what) or what
    if what == "all":
        return [block for topic in topics(results) for block in topic_blocks(results, topic)]
    if what == "paths":
        return [path_table(results.session)]
    if what == "inputs":
        return input_tables(results.session)
    if what in topics(results) and not (what in results.measures and (monthly or by)):
        return topic_blocks(results, what)
    if what == "reported":
        raise PlanError("This plan has no reported figures.")
    if what in TITLES and what not in results.measures:
        raise PlanError(f"The table of {what} needs the {what} option.")
    choices = [*topics(results), "inputs", "paths", "all", *results.measures]
    if what not in (*choices, *MEASURES):
        raise PlanError(f'There is nothing called "{what}" to show. {did_you_mean(what, choices)}')
    return measure_blocks(results, what, monthly, by)


def measure_blocks(
    results: Results, name: str, monthly: bool, by: By = "", within: dict[str, str] | None = None
) -> list[Block]:
    """The program's share of women protected comes with the country's survey figures."""
    table = measure_table(results, name, monthly, by, within)
    return [table, *survey_blocks(results)] if name == "share_protected" else [table]


def appendix_blocks(results: Results) -> list[Block]:
    return [
        Paragraph("Details", "heading"),
        # The summary has the reported figures.
        *(block for topic in topics(results) if topic != "reported" for block in topic_blocks(results, topic)),
        Paragraph("Inputs", "heading"),
        *input_tables(results.session),
        Paragraph(_TERMS, "note"),
    ]


def forecast_report(
    results: Results,
    scenario: str = "",
    *,
    show: Sequence[str] = (),
    monthly: bool = False,
    by: By = "",
    extra: Callable[[], Sequence[Block]] = list,
    hint: str = "",
) -> Report:
    """`extra` follows the summary in a page or workbook; `hint` ends the screen, and is left out of those."""
    session = results.session
    requested = [block for what in show for block in requested_blocks(results, what, monthly, by)]

    def data() -> dict[str, Any]:
        defaults, inputs = defaults_count(results)
        more: dict[str, Any] = {"scenario": scenario or None, "inputs": inputs, "default_inputs": defaults}
        more["cautions"] = cautions(results)
        return results.to_dict() | more | topic_data(results, list(show))

    def tidy() -> Tidy:
        measures = tidy_rows([(session.title, scenario, results)])
        stock = tidy_lines(results, session.title, scenario) if {"supplies", "all"} & set(show) else []
        return Tidy(measures.header, [*measures.rows, *stock])

    return Report(
        session.title + (f", scenario {scenario}" if scenario else ""),
        lambda: requested or summary_blocks(results),
        data,
        tidy,
        lambda: [*extra(), *appendix_blocks(results)],
        hint,
    )
