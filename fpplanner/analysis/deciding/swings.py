"""Ranges for a plan made from reports, drawn from the reports' own swings.

Part of a swing lasts: the whole service is larger or smaller than its last months suggest. That part goes through
the engine, and so meets the plan's limits. The rest is new each month, and is laid on the counts afterward.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from fpplanner.analysis.results import Results
from fpplanner.calculators.swings import Swing, swing_of
from fpplanner.catalog import BY_KEY
from fpplanner.engine.arithmetic import Array, ratio, share_that_fits
from fpplanner.session.reported import WorkedOut
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Node, Split, combine, restrict

_LASTING = 0.75  # of the size of a swing
_SHARED = (0.25, 0.25, 0.5)  # of its variance: with every agency, with the agency's other methods, and its own
_LATER_YEARS = 0.7  # of the lasting swing, added for each further year
_MOST_YEARS = 5
_OF_A_YEARLY_REPORT = Swing(0.1 / _LASTING)  # assumed
_NINETY = NormalDist().inv_cdf(0.95)
_COUNTS = ("new_patients", "revisits", "insertions", "removals")


def _swing(session: Session, worked: WorkedOut, method: str, measure: str | None = None) -> Swing:
    """Of one measure, or by default of all of a method's visits."""
    report = worked.report
    if report.is_yearly:
        return _OF_A_YEARLY_REPORT
    own = report.counts(method, measure) if measure else []
    if method in session.devices:
        return swing_of((own if measure == "removals" else []) or report.insertions(method) or [0.0])
    return swing_of(
        own or report.counts(method, "new_patients", "revisits") or report.counts(method, "visits") or [0.0]
    )


@dataclass(frozen=True)
class Swings:
    """Arrays are [A, M], and zero for an agency with no reports."""

    session: Session

    def _table(self, measure: str | None = None) -> tuple[Array, Array]:
        """The sizes, and the logarithms of the centers."""
        session = self.session
        sizes, centers = np.zeros((2, len(session.agencies), len(session.methods)))
        for a, agency in enumerate(session.agencies):
            for m, method in enumerate(session.methods if agency in session.worked_out else ()):
                swing = _swing(session, session.worked_out[agency], method, measure)
                sizes[a, m], centers[a, m] = swing.size, np.log(swing.center)
        return sizes, centers

    @cached_property
    def _overall(self) -> tuple[Array, Array]:
        return self._table()

    @property
    def lasting(self) -> Array:
        return _LASTING * self._overall[0]

    @cached_property
    def _monthly(self) -> dict[str, Array]:
        monthly = np.array(
            [
                [not self.session.worked_out[a].report.is_yearly if a in self.session.worked_out else 0]
                for a in self.session.agencies
            ]
        )
        sizes = {measure: self._table(measure)[0] for measure in _COUNTS}
        return {
            name: monthly * np.sqrt(np.maximum(size**2 - self.lasting**2, (0.3 * size) ** 2))
            for name, size in sizes.items()
        }

    @property
    def from_history(self) -> bool:
        session = self.session
        return any(
            _swing(session, each, method).from_history
            for each in session.worked_out.values()
            for method in session.methods
        )

    def batch(self, session: Session, ranks: Array, scatter: bool) -> Session:
        """The plan with the lasting part, for each row's rank. Without `scatter`, every service moves alike."""
        common = np.array([NormalDist().inv_cdf(rank) for rank in np.clip(ranks, 1e-9, 1 - 1e-9)])
        random, lasting = _random(ranks), self.lasting[..., None]
        years = range(session.start, min(session.months.stop, session.start + 12 * _MOST_YEARS), 12)
        first = _correlated(random, (*self.lasting.shape, len(ranks)), common) if scatter else common
        logs = {session.start - 1: self._overall[1][..., None] + lasting * first}
        for month in years[1:] if scatter else ():
            logs[month] = logs[max(logs)] + _LATER_YEARS * lasting * _correlated(random, first.shape)
        varied = dict(session.varied)
        for a, agency in enumerate(session.agencies):
            if agency in session.worked_out:
                varied |= _scaled(session, agency, {month: np.exp(log[a]) for month, log in logs.items()})
        return replace(session, varied=varied)

    def month_by_month(self, results: Results, random: np.random.Generator) -> Results:
        """The results with each month's own swing on its counts, within any capacity."""
        series = dict(results.run.series)
        noise = _correlated(random, series["actives"].shape[1:], months=len(series["actives"]))
        for name in filter(series.__contains__, _COUNTS):
            series[name] = series[name] * np.exp(self._monthly[name][..., None] * noise)
        if "capacity" in series:
            planned, swung = (
                each["new_patients"].sum(2) + each["revisits"].sum(2) for each in (results.run.series, series)
            )
            within = share_that_fits(np.maximum(series["capacity"], planned), swung)[:, :, None]
            series |= {name: series[name] * within for name in filter(series.__contains__, _COUNTS)}
        return Results(results.session, replace(results.run, series=series), results.part)

    def next_year(self, results: Results) -> tuple[float, float]:
        """The visits of the first year: nine years in ten fall between these. It needs no draws."""
        series, months = results.run.series, results.year_spans[0]
        visits = (series["new_patients"] + series["revisits"])[months].sum(0)[..., 0]
        weighted = ratio(visits, visits.sum()) * self._overall[0] * np.sqrt(_LASTING**2 + (1 - _LASTING**2) / 12)
        parts = (weighted.sum() ** 2, (weighted.sum(1) ** 2).sum(), (weighted**2).sum())
        spread, middle = _NINETY * np.sqrt(np.dot(_SHARED, parts)), (visits * np.exp(self._overall[1])).sum()
        most = np.maximum(series["capacity"][months].sum(), visits.sum()) if "capacity" in series else np.inf
        return float(min(middle * np.exp(-spread), visits.sum())), float(
            np.clip(middle * np.exp(spread), visits.sum(), most)
        )


def _random(ranks: Array) -> np.random.Generator:
    """The same ranks always give the same draws."""
    return np.random.default_rng((ranks[:8] * 2**32).astype(np.uint64))


def _correlated(
    random: np.random.Generator, shape: tuple[int, ...], common: Array | None = None, months: int | None = None
) -> Array:
    """Standard normal draws [A, M, B], or [month, A, M, B], that are partly shared."""
    agencies, _, rows = shape
    first = () if months is None else (months,)
    shapes = ((1, 1, rows), (agencies, 1, rows), shape)
    parts = [random.standard_normal((*first, *each)) for each in shapes]
    if common is not None:
        parts[0] = common
    return np.asarray(sum(np.sqrt(share) * part for share, part in zip(_SHARED, parts, strict=True)))


def _scaled(session: Session, agency: str, factors: dict[int, Array]) -> dict[Field, Node]:
    """An agency's inputs, with each method's service scaled by its factor [M, B] from each month on."""
    services = session.worked_out[agency].services
    requests, mix, actives = (
        Field(BY_KEY[key], agency) for key in ("general.requests", "general.method_mix", "initial_actives")
    )
    if not session.uses(requests):
        requests = Field(BY_KEY["general.request_rate"], agency)
    labels, first = session.labels(mix), next(iter(factors.values()))

    def new_patients(m: int, method: str) -> Node:
        """A device's replacements are settled by its past, so its new patients take the whole swing."""
        leverage = min(services[method].starts / (services[method].new or 1), 3) or 1
        return Split(
            "month", {month: np.maximum(1 + (each[m] - 1) * leverage, 1e-9) for month, each in factors.items()}
        )

    by_method = Split("method", {method: new_patients(m, method) for m, method in enumerate(session.methods)})
    weighted = combine(np.multiply, labels, session.tree(mix), by_method)
    whole = combine(lambda *shares: sum(shares), labels, *(restrict(weighted, {"method": m}) for m in session.methods))
    users = {m: first[i] if session.lasting(m) == "resupplied" else 1.0 for i, m in enumerate(session.methods)}
    return {
        requests: combine(np.multiply, labels, session.tree(requests), whole),
        mix: combine(np.divide, labels, weighted, whole),
        actives: combine(np.multiply, labels, session.tree(actives), Split("method", users)),
    }
