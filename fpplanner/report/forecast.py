"""The report of one forecast: a short screen, and the rest on request or in a file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fpplanner.analysis.changes.present import has_a_budget
from fpplanner.analysis.measures import MEASURES, measure_called
from fpplanner.analysis.periods import Period, names_of, values_by
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.months import month_name
from fpplanner.report import orders, supplies
from fpplanner.report.document import Block, Number, Paragraph, Report, Sheet, Table, Tidy
from fpplanner.report.funders import survey_blocks
from fpplanner.report.headline import defaults_count, further_findings, headline
from fpplanner.report.inputs import input_tables, path_table
from fpplanner.report.reality import cautions, history_chart, reality_table
from fpplanner.report.tables import (
    SLOW_START,
    By,
    capacity_chart,
    capacity_table,
    later_years_note,
    measure_chart,
    measure_table,
    measure_title,
    number,
    place_table,
    tidy_rows,
    year_table,
)
from fpplanner.report.topics import TITLES, topic_blocks, topic_data, topics
from fpplanner.session.session import Session

_FIRST = ("actives", "clients", "refused", "cyp", "unintended_pregnancies_averted", "cost")
_FURTHER = (
    "new_patients",
    "visits",
    "insertions",
    "usaid_cyp",
    "unintended_births_averted",
    "births_prevented",
    "lifetime_cyp",
    "cost_per_cyp",
)
MORE_AT_THE_PROMPT = 'For more, type "show details" or "inputs". For a page to hand in, type "brief".'
_MORE = "For more, add --show details, --show inputs or --output report.html."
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


def _worth_showing(results: Results, name: str) -> bool:
    if name in ("refused", "insertions", "usaid_cyp"):
        return any(results.yearly(name)) or (name == "refused" and results.has("capacity"))
    return bool(later_years_note(results)) if name == "lifetime_cyp" else results.has(name)


def _defaults_line(results: Results) -> Paragraph:
    defaults, inputs = defaults_count(results)
    text = f"{defaults} of {inputs} inputs are still defaults, and not the program's own figures."
    return Paragraph(text, "warning" if defaults else "note")


def _main_table(results: Results, title: str) -> Table:
    names = [name for name in _FIRST if _worth_showing(results, name)]
    are_more = "clients" in names and (results.yearly("actives")[0] or 0) > (results.yearly("clients")[0] or 0)
    note = "Clients had a visit that year. Women on a long-acting method may need none."
    return year_table(results, names, title, note * are_more)


def first_screen(results: Results, hint: str) -> list[Block]:
    chart = replace(measure_chart(results, "actives"), is_small=True)
    return [*headline(results), _main_table(results, ""), chart, _defaults_line(results), Paragraph(hint, "note")]


def summary_blocks(results: Results) -> list[Block]:
    by_agency = {name: heading for name, heading in _BY_AGENCY.items() if _worth_showing(results, name)}
    further = [name for name in _FURTHER if _worth_showing(results, name)]
    history = history_chart(results)
    return [
        *headline(results),
        _main_table(results, "By year"),
        _defaults_line(results),
        further_findings(results),
        year_table(results, further, "More by year", _year_note(results)),
        place_table(results, "agency", by_agency),
        *capacity_table(results),
        place_table(results, "method", _BY_PLACE | _AVERTED),
        *reality_table(results),
        *history,
        measure_chart(results, "actives"),
        *([] if history and not results.has("capacity") else [capacity_chart(results)]),
    ]


def requested_blocks(results: Results, what: str, period: Period = "year", by: By = "") -> list[Block]:
    """A measure, a topic, the inputs, the whole summary, or all the topics."""
    what = measure_called(what) or what
    if what == "all":
        return [block for topic in topics(results) for block in topic_blocks(results, topic, period)]
    if what == "details":
        return summary_blocks(results)
    if what == "paths":
        return [path_table(results.session)]
    if what == "inputs":
        return input_tables(results.session)
    if what in topics(results) and not (what in results.measures and (period == "month" or by)):
        return topic_blocks(results, what, period)
    if what == "reported":
        raise PlanError("This plan has no reported figures.")
    if what in TITLES and what not in results.measures:
        raise PlanError(f"The table of {what} needs the {what} option.")
    choices = [*topics(results), "details", "inputs", "paths", "all", *results.measures]
    if what not in (*choices, *MEASURES):
        raise PlanError(f'There is nothing called "{what}" to show. {did_you_mean(what, choices)}')
    return measure_blocks(results, what, period, by)


def measure_blocks(
    results: Results, name: str, period: Period, by: By = "", within: dict[str, str] | None = None
) -> list[Block]:
    return [measure_table(results, name, period, by, within), *beside(results, name)]


def figure_then(results: Results, kept: Results, name: str, span: slice, within: dict[str, str]) -> list[Block]:
    """For the one month or year that she asked about. `kept` is the plan without the changes in hand."""
    if name == "clients" and span not in results.year_spans:  # a year's clients are no sum of months
        return []
    months = results.session.months[span]
    first, last = month_name(months[0]), month_name(months[-1])
    when = first if first == last else str(months[0] // 12) if len(months) == 12 else f"{first} to {last}"
    when = f"at the end of {last}" if results.measure(name).kind == "stock" else f"in {when}"

    def figure(of: Results) -> float | None:
        is_known = of.months == results.months and of.has(name, **within)
        return value if is_known and math.isfinite(value := float(of.over(name, [span], **within)[0, 0])) else None

    now, before = figure(results), figure(kept)
    text = f"{measure_title(results, name, within)} {when}: {number(results, name, now)}."
    if now is not None and before is not None and str(number(results, name, now)) != str(number(results, name, before)):
        text += f" Without your changes it is {number(results, name, before)}"
        is_a_ratio = results.measure(name).kind == "ratio"
        text += "." if is_a_ratio else f", a difference of {number(results, name, now - before, signed=True)}."
    return [Paragraph(text)]


def beside(results: Results, name: str) -> list[Block]:
    """What a measure could be mistaken for. Only surveys give unmet need and mCPR, and a budget hides a gap."""
    if name == "funding_gap" and has_a_budget(results.session) and (refused := results.whole_run("refused") or 0) >= 1:
        text = (
            f"Spending is held to the budget, so a shortfall is no gap here: {Number(refused)} women are refused. "
            "The brief gives the money that would keep services as they are."
        )
        return [Paragraph(text)]
    return survey_blocks(results) if name == "share_protected" else []


def appendix_blocks(results: Results) -> list[Block]:
    shown = [topic for topic in topics(results) if topic != "reported"]  # the summary has the reported figures
    return [
        Paragraph(_TERMS, "note"),
        Paragraph("Details", "heading", folds=True),
        *(block for topic in shown for block in topic_blocks(results, topic)),
        Paragraph("Inputs", "heading", folds=True),
        *input_tables(results.session),
    ]


def _sheets(results: Results) -> list[Sheet]:
    from fpplanner.analysis.budget_lines import budget_of

    budget: list[Sheet] = [budget_of(results)] if results.has("cost") else []
    return [*budget, ("Orders", orders.every_table(results)), ("Supplies", supplies.every_table(results))]


def forecast_report(
    results: Results,
    scenario: str = "",
    *,
    show: Sequence[str] = (),
    period: Period = "year",
    by: By = "",
    plan: Session | None = None,
    extra: Callable[[], Sequence[Block]] = list,
    hint: str = "",
    more: str = _MORE,
) -> Report:
    """A page or a workbook opens with the brief, which sets the results against `plan` if they are a change to it.

    `extra` follows the summary there. `hint` ends what is printed, and `more` a terminal's one screen of it.
    """
    session = results.session
    requested = [block for what in show for block in requested_blocks(results, what, period, by)]

    def data() -> dict[str, Any]:
        defaults, inputs = defaults_count(results)
        found: dict[str, Any] = {"scenario": scenario or None, "inputs": inputs, "default_inputs": defaults}
        found["cautions"] = cautions(results)
        if period == "quarter":
            names = filter(results.has, results.measures)
            found["quarters"] = names_of(results, period)
            found["quarterly"] = {name: values_by(results, period, name) for name in names}
        return results.to_dict() | found | topic_data(results, list(show))

    def tidy(with_supplies: bool) -> Tidy:
        measures = tidy_rows([(session.title, scenario, results)])
        stock = supplies.tidy_lines(results, session.title, scenario) if with_supplies else []
        return Tidy(measures.header, [*measures.rows, *stock])

    def opening() -> list[Block]:
        from fpplanner.report.brief import summary_of

        return [*summary_of(results, plan, scenario), Paragraph("The forecast", "heading")]

    return Report(
        session.title + (f", scenario {scenario}" if scenario else ""),
        lambda: requested or summary_blocks(results),
        data,
        (lambda: orders.tidy(results))
        if list(show) == ["orders"]
        else lambda: tidy(bool({"supplies", "all"} & set(show))),
        lambda: [*extra(), *appendix_blocks(results)],
        hint,
        first_screen=None if requested else lambda: first_screen(results, more),
        opening=opening,
        sheets=lambda: _sheets(results),
        every_number=lambda: tidy(with_supplies=True),
    )
