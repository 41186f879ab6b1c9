"""Actual monthly counts in a plan's own terms, and the model's counts beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpplanner.analysis.forecast import forecast_batch
from fpplanner.analysis.measures import MEASURES
from fpplanner.analysis.results import Results
from fpplanner.catalog.library import method_words
from fpplanner.common.text import name_words
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session

_WITHOUT_DETAIL = {
    "actives",
    "new_patients",
    "revisits",
    "visits",
    "insertions",
    "removals",
    "births",
    "refused",
    "pregnancies",
}
STARTS = ("new_patients", "insertions")  # the counts that show how many women take a method up


@dataclass(frozen=True)
class Place:
    """One series: a measure at an agency, for a method. None stands for all of them."""

    measure: str
    agency: str | None = None
    method: str | None = None

    def __str__(self) -> str:
        method = f" ({method_words(self.method)})" if self.method else ""
        return MEASURES[self.measure].label + method + (f" at {name_words(self.agency)}" if self.agency else "")

    def touches(self, agency: str | None, method: str | None = None) -> bool:
        same_agency = None in (agency, self.agency) or agency == self.agency
        return same_agency and (None in (method, self.method) or method == self.method)


@dataclass(frozen=True)
class History:
    places: tuple[Place, ...]
    months: range
    values: Array  # [place, month]; NaN where nothing was reported

    def within(self, first: int, stop: int) -> "History":
        """From month `first` to the month before `stop`, less the places and end months that are then empty."""
        months = np.array(self.months)
        known = np.isfinite(self.values) & (months >= first) & (months < stop)
        rows, columns = np.flatnonzero(known.any(1)), np.flatnonzero(known.any(0))
        span = slice(columns[0], columns[-1] + 1) if len(columns) else slice(0, 0)
        return History(tuple(self.places[row] for row in rows), self.months[span], self.values[rows, span])

    def without(self, hidden: Array) -> "History":
        return replace(self, values=np.where(hidden, np.nan, self.values))

    def rows(self, measure: str, agency: str | None = None, method: str | None = None) -> list[int]:
        """The series of a measure that count an agency's and a method's patients."""
        return [i for i, place in enumerate(self.places) if place.measure == measure and place.touches(agency, method)]

    def starts(self, agency: str | None = None, method: str | None = None) -> list[int]:
        """The same, for new patients and insertions."""
        return [row for measure in STARTS for row in self.rows(measure, agency, method)]

    @property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(place.measure for place in self.places))


def modeled(session: Session, places: Sequence[Place], months: range) -> Array:
    """[place, month, batch row]: the model's counts. It runs no further than it must."""
    short = Session({**session.data, "months": months.stop - session.start}, varied=session.varied)

    def keep(results: Results) -> Array:
        rows = [results.rows(place.measure, place.agency, place.method) for place in places]
        return np.stack(rows)[:, months.start - session.start :]

    detail = any(place.measure not in _WITHOUT_DETAIL for place in places)
    return forecast_batch(short, keep, no_program=False, detail=detail)


def totals(history: History, measure: str, counts: Array) -> list[float | None]:
    """A measure's counts, added up month by month over the series that were reported in that month."""
    rows = history.rows(measure)
    known = np.isfinite(history.values[rows])
    sums = np.where(known, counts[rows], 0).sum(0)
    return [float(total) if known[:, month].any() else None for month, total in enumerate(sums)]


def error(actual: Array, predicted: Array) -> float | None:
    """The sum of the absolute errors over the sum of the actuals, where both are known."""
    known = np.isfinite(actual) & np.isfinite(predicted)
    total = actual[known].sum()
    return float(np.abs(actual - predicted)[known].sum() / total) if total > 0 else None
