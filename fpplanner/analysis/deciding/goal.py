"""One number of a forecast: a measure in a month, in its plan year, or over the months up to it."""

from dataclasses import dataclass

from fpplanner.analysis.results import Results
from fpplanner.catalog.library import method_words
from fpplanner.common.months import month_name
from fpplanner.common.numbers import parse_amount
from fpplanner.common.text import name_words
from fpplanner.engine.arithmetic import Array

_UNWANTED = (
    "refused",
    "dropouts",
    "method_failures",
    "pregnancies",
    "births",
    "birth_rate",
    "abortions",
    "utilization",
    "demand",
    "funding_gap",
    "nonactive",
    "pregnant",
)


@dataclass(frozen=True)
class Outcome:
    measure: str
    month: int
    total: bool = False  # a flow is summed from the start, and a ratio is of such sums
    agency: str | None = None
    method: str | None = None
    yearly: bool = False  # the same, over the plan year that holds the month

    @property
    def is_of_a_year(self) -> bool:
        """A client counts once a year, so one month's count of them means nothing."""
        return not self.total and (self.yearly or self.measure == "clients")

    def _span(self, results: Results) -> slice:
        last = self.month - results.session.start
        return results.year_spans[last // 12] if self.is_of_a_year else slice(0 if self.total else last, last + 1)

    def of(self, results: Results) -> Array:
        """[batch row]"""
        return results.over(self.measure, [self._span(results)], self.agency, self.method)[0]

    @property
    def less_is_better(self) -> bool:
        return self.measure in _UNWANTED or self.measure.startswith(("cost", "legal_", "illegal_"))

    def words(self, results: Results) -> str:
        """Women refused at clinic in May 2028"""
        measure, months = results.measure(self.measure), results.session.months[self._span(results)]
        when = f"in {month_name(months[-1])}"
        if (self.total or self.is_of_a_year) and measure.kind != "stock":
            when = f"from {month_name(months[0])} through {month_name(months[-1])}"
        place = [
            f"({method_words(self.method)})" if self.method else "",
            f"at {name_words(self.agency)}" if self.agency else "",
        ]
        return " ".join(filter(None, [measure.label, *place, when]))


def read_goal(results: Results, measure: str, text: str) -> float:
    """A value of a measure, as typed. Raises ValueError."""
    value, about = parse_amount(text), results.measure(measure)
    if about.style != "percent" and "%" in text:
        raise ValueError(f"{text} is a percentage, but {measure} is not. Give the number to be reached.")
    if about.style == "percent" and "%" not in text and value > 2:
        raise ValueError(f"{measure} is a share. Write {text}% if that is what you mean.")
    return value
