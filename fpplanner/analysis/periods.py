"""A forecast by year, by quarter or by month. Years and quarters are counted from the plan's first month."""

from typing import Literal

from fpplanner.analysis.results import Results
from fpplanner.common.months import span_name
from fpplanner.engine.arithmetic import Array

Period = Literal["year", "quarter", "month"]
_MONTHS: dict[Period, int] = {"year": 12, "quarter": 3, "month": 1}


def spans_of(results: Results, period: Period) -> list[slice]:
    count, length = len(results.months), _MONTHS[period]
    return [slice(first, min(first + length, count)) for first in range(0, count, length)]


def names_of(results: Results, period: Period) -> list[str]:
    """A quarter goes by its months, as Q1 differs from one fiscal year to another."""
    if period != "quarter":
        return results.years if period == "year" else results.months
    months = results.session.months
    return [span_name(months[span][0], months[span][-1]) for span in spans_of(results, period)]


def values_by(results: Results, period: Period, name: str, **where: str) -> list[float | None]:
    values = results.over(name, spans_of(results, period), **where)[:, 0].tolist()
    return [None if value != value else value for value in values]


def clients_a_year(results: Results) -> Array:
    """[batch row]: the average of the whole years. Most clients come early in a year, so a short one would mislead."""
    spans = [span for span in results.year_spans if span.stop - span.start == 12] or results.year_spans
    return results.over("clients", spans).mean(0)
