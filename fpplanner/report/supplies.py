"""Supplies to hand out, buy and hold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fpplanner.analysis.periods import Period, names_of, spans_of
from fpplanner.analysis.results import Results
from fpplanner.analysis.supplies import LINES, Supplies, supply_plan
from fpplanner.common.text import name_words
from fpplanner.report.document import Block, Cell, Number, Paragraph, Row, Table

_NOTE = (
    "To buy is what is handed out and wasted, plus what the buffer lacks. The forecast's cost counts only the "
    "supplies used, not those put in store."
)
_SHOWN = ("handed_out", "wasted", "buffer", "to_buy", "cost_to_buy")


def _plans(results: Results, method: str | None = None) -> list[Supplies]:
    plans = (supply_plan(results, each) for each in ([method] if method else results.session.methods))
    return [plan for plan in plans if plan.lines["handed_out"].any()]


def _name(plan: Supplies) -> str:
    return f"{plan.results.session.method_label(plan.method)} ({plan.unit})"


def _number(plan: Supplies, line: str, value: float) -> Number:
    return Number(value, "money" if line.startswith("cost") else "count", plan.results.session.value("costs.currency"))


def _shown(plans: Sequence[Supplies]) -> list[str]:
    """Costs are left out when no supplies have a price."""
    return [line for line in _SHOWN if line != "cost_to_buy" or any(plan.lines[line].any() for plan in plans)]


def _by_year(results: Results, plans: Sequence[Supplies], agency: str | None) -> Table:
    spans, rows = results.year_spans, list[list[Cell]]()
    for plan in plans:
        rows.append([_name(plan), *[""] * len(spans)])
        rows += [
            [f"  {LINES[line]}", *(_number(plan, line, value) for value in plan.over(line, spans, agency))]
            for line in _shown([plan])
        ]
    if len(plans) > 1 and "cost_to_buy" in _shown(plans):
        years = zip(*(plan.over("cost_to_buy", spans, agency) for plan in plans), strict=True)
        rows.append(["Cost to buy, all methods", *(_number(plans[0], "cost", sum(year)) for year in years)])
    return Table("Supplies by year" + (f", {name_words(agency)}" if agency else ""), ["", *results.years], rows, _NOTE)


def _by_agency(results: Results, plans: Sequence[Supplies]) -> Table:
    whole, lines = [slice(0, len(results.months))], [line for line in _shown(plans) if line != "wasted"]
    rows: list[list[Cell]] = [
        [
            f"{name_words(agency)}: {_name(plan)}",
            *(_number(plan, line, plan.over(line, whole, agency)[0]) for line in lines),
        ]
        for agency in results.session.agencies
        for plan in plans
        if plan.monthly("handed_out", agency).any()
    ]
    return Table("Supplies by agency, over the whole run", ["", *(LINES[line] for line in lines)], rows)


def _down_the_side(results: Results, plans: Sequence[Supplies], agency: str | None, period: Period) -> Table:
    """One method in full, or what to buy of each."""
    spans = spans_of(results, period)
    if len(plans) == 1:
        title = f"Supplies of {results.session.method_words(plans[0].method)} ({plans[0].unit})"
        columns = [(LINES[line], line, plans[0].over(line, spans, agency)) for line in _shown(plans)]
    else:
        title = "Supplies to buy"
        columns = [(_name(plan), "to_buy", plan.over("to_buy", spans, agency)) for plan in plans]
        if "cost_to_buy" in _shown(plans):
            costs = np.sum([plan.over("cost_to_buy", spans, agency) for plan in plans], axis=0)
            columns.append(("Cost", "cost", costs.tolist()))
    rows: list[list[Cell]] = [
        [when, *(_number(plans[0], line, values[i]) for _, line, values in columns)]
        for i, when in enumerate(names_of(results, period))
    ]
    header = [period.title(), *(heading for heading, _, _ in columns)]
    return Table(f"{title} by {period}" + (f", {name_words(agency)}" if agency else ""), header, rows, _NOTE)


def blocks(
    results: Results, method: str | None = None, agency: str | None = None, period: Period = "year"
) -> list[Block]:
    plans = _plans(results, method)
    if not plans:
        return [Paragraph("Supplies: none are handed out.")]
    if period != "year":
        return [_down_the_side(results, plans, agency, period)]
    several = not agency and len(results.session.agencies) > 1
    return [_by_year(results, plans, agency), *([_by_agency(results, plans)] if several else [])]


def every_table(results: Results) -> list[Block]:
    """For the workbook: by year and agency, then each method by quarter and by month."""
    periods: tuple[Period, ...] = ("quarter", "month")
    tables = [_down_the_side(results, [plan], None, period) for period in periods for plan in _plans(results)]
    return [*blocks(results), *(replace(table, note="") for table in tables)]


def data(results: Results) -> dict[str, Any]:
    def place(plan: Supplies, agency: str | None) -> dict[str, Any]:
        return {
            "monthly": {line: plan.monthly(line, agency).tolist() for line in LINES},
            "yearly": {line: plan.over(line, results.year_spans, agency) for line in LINES},
        }

    return {
        plan.method: {
            "unit": plan.unit,
            **place(plan, None),
            "agencies": {agency: place(plan, agency) for agency in results.session.agencies},
        }
        for plan in (supply_plan(results, method) for method in results.session.methods)
    }


def tidy_lines(results: Results, plan_name: str, scenario: str) -> list[Row]:
    """Further rows for a forecast's CSV, by agency and method."""
    return [
        (plan_name, scenario, month, agency, plan.method, f"supplies_{line}", value)
        for plan in _plans(results)
        for agency in results.session.agencies
        for line in LINES
        for month, value in zip(results.months, plan.monthly(line, agency).tolist(), strict=True)
    ]
