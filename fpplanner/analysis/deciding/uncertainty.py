"""Bands, the chance of passing a limit, and the inputs that matter most."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.deciding.spreads import Spread, prepared, with_ranks
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.measures import MAIN_MEASURES, batch_needs
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.inputs import build_inputs
from fpplanner.session.session import Session

PERCENTILES = (5, 50, 95)
DEFAULT_DRAWS, MOST_DRAWS = 1000, 1_000_000
_KEPT_BYTES = 200_000_000  # of results, at one time
_INPUT_BYTES = 50_000_000
_STRATA = 2000  # draws in one Latin hypercube
_MOST_INPUTS = 2000
_ROUNDING = 1e-9
_BY_METHOD = ("new_patients", "revisits", "visits", "insertions")

Keep = Callable[[Results], Array]


@dataclass(frozen=True)
class Band:
    """The first axis is PERCENTILES. NaN where some draw has no value."""

    monthly: Array  # [3, month]
    yearly: Array  # [3, year]
    total: Array  # [3]


@dataclass(frozen=True)
class Swing:
    """A measure over the whole run, with one input at each end and the others at their middles."""

    spread: Spread
    low: float
    high: float


@dataclass(frozen=True)
class Uncertainty:
    plan: Results
    spreads: Sequence[Spread]
    draws: int
    seed: int
    measure: str
    bands: dict[str, Band]
    # For "capacity", "budget" and "funding", where the plan has them: the share of draws that pass it in any
    # year [0], and in each [1:].
    chances: dict[str, Array]
    agency_chances: dict[str, Array]  # the same, for each agency's capacity
    budget: float | None
    middle: float
    swings: list[Swing]  # the largest first
    by_method: dict[tuple[str, str], Band]  # by measure and method, for a plan made from reports


class Batches:
    def __init__(self, session: Session, spreads: Sequence[Spread], advance: Callable[[int], None]) -> None:
        self.session, self.spreads, self.advance = session, spreads, advance
        pair = with_ranks(session, spreads, np.full((len(spreads), 2), 0.5))
        varied = sum(array.nbytes // 2 for array in build_inputs(pair).arrays.values() if array.shape[-1] == 2)
        self.size = max(1, _INPUT_BYTES // max(varied, 1))

    def run(self, ranks: Array, keep: Keep, measures: Sequence[str], scatter: bool = True) -> Array:
        no_program, detail = batch_needs(*measures)
        parts = []
        for first in range(0, ranks.shape[1], self.size):
            some = ranks[:, first : first + self.size]
            batch = with_ranks(self.session, self.spreads, some, scatter)
            try:
                found = forecast_batch(batch, keep, no_program=no_program, detail=detail, advance=self.advance)
            except PlanError as error:
                raise PlanError("Some draws are impossible. Narrow the ranges.", *error.problems) from None
            parts.append(np.broadcast_to(found, (len(found), some.shape[1])))
        return np.hstack(parts)


def _shares(total: int, most: int) -> Iterator[int]:
    """Nearly equal parts, none over `most`."""
    count = math.ceil(total / most)
    return ((total + i) // count for i in range(count))


def even_ranks(random: np.random.Generator, inputs: int, draws: int) -> Array:
    """A Latin hypercube: each input's range is covered evenly, in an order of its own."""
    strata = random.permuted(np.tile(np.arange(draws), (inputs, 1)), axis=1)
    return (strata + random.random((inputs, draws))) / draws


def _passes(results: Results, budget: float | None) -> dict[tuple[str, str], Array]:
    """By kind of limit and agency: whether each draw passes it, [year, batch row]."""
    session, spans, found = results.session, results.year_spans, {}

    def in_years(months: Array) -> Array:
        return np.stack([months[span].any(0) for span in spans])

    for agency in session.agencies if results.has("capacity") else ():
        capacity = results.rows("capacity", agency)
        if (capacity > 0).any() or np.isfinite(capacity).all():
            found["capacity", agency] = in_years(
                results.rows("demand", agency) > capacity * (1 + _ROUNDING) + _ROUNDING
            )
    if found:
        found["capacity", ""] = np.any(list(found.values()), axis=0)
    if not results.has("cost"):
        return found
    if budget is not None:
        limits = np.array([[budget * (span.stop - span.start) / 12] for span in spans])
        found["budget", ""] = results.over("cost", spans) > limits * (1 + _ROUNDING)
    elif np.isfinite(own := results.rows("budget")).any():
        # The plan's own budget holds spending down, so what can happen is that it runs out in some month.
        left = own * (1 - _ROUNDING) - results.rows("cost")
        found["budget", ""] = np.stack([(np.nancumsum(left[span], axis=0) < 0).any(0) for span in spans])
    if session.value("funders.funding") is not None:
        found["funding", ""] = results.over("funding_gap", spans) > _ROUNDING * results.over("cost", spans)
    return found


def _swings(batches: Batches, measure: str) -> tuple[float, list[Swing]]:
    spreads, whole = batches.spreads, [slice(0, len(batches.session.months))]
    ranks = np.full((len(spreads), 2 * len(spreads) + 1), 0.5)
    for i, spread in enumerate(spreads):
        ranks[i, 2 * i : 2 * i + 2] = spread.extremes
    found = batches.run(ranks, lambda results: results.over(measure, whole), [measure], scatter=False)[0].tolist()
    swings = [Swing(spread, *found[2 * i : 2 * i + 2]) for i, spread in enumerate(spreads)]
    return found[-1], sorted(swings, key=lambda each: -np.nan_to_num(np.ptp([each.low, each.high, found[-1]])))


def steps(spreads: Sequence[Spread], draws: int) -> int:
    """How many rows `advance` will be told of."""
    return draws + 2 * len(spreads) + 1


def uncertainty(
    session: Session,
    spreads: Sequence[Spread],
    draws: int = DEFAULT_DRAWS,
    *,
    seed: int = 0,
    measure: str = "actives",
    budget: float | None = None,
    advance: Callable[[int], None] = lambda rows: None,
) -> Uncertainty:
    """When the draws are too many to keep, each percentile is the average over groups that can be kept."""
    plan = forecast(session)
    plan.rows(measure)  # raises if the plan has no such measure
    measure = plan.measure(measure).name
    if budget is not None:
        plan.rows("cost")
    if not spreads:
        raise PlanError("No input is uncertain. Give one a range, as --vary population.size=18000:22000.")
    if len(spreads) > _MOST_INPUTS:
        raise PlanError(f"This would vary {len(spreads):,} inputs, and the limit is {_MOST_INPUTS:,}. Name fewer.")
    batches = Batches(prepared(session, spreads), spreads, advance)
    middle, swings = _swings(batches, measure)
    names = [name for name in plan.measures if name in (*MAIN_MEASURES, measure)]
    reports = next((each.swings for each in spreads if each.swings), None)
    lines: list[tuple[str, str | None]] = [(name, None) for name in names]
    lines += [(name, method) for method in (session.methods if reports else ()) for name in _BY_METHOD]
    months, years, monthly_chance = len(plan.months), len(plan.years), np.random.default_rng([seed, 1])
    width = months + years + 1
    passed: dict[tuple[str, str], Array] = {}

    def keep(results: Results) -> Array:
        for key, over in _passes(results, budget).items():
            passed[key] = passed.get(key, 0) + np.append(over.any(0).sum(), over.sum(1))
        counted.append(results.run.series["births"].shape[-1])
        spans = [*results.year_spans, slice(0, months)]
        results = reports.month_by_month(results, monthly_chance) if reports else results
        parts = ((results.rows(name, method=m), results.over(name, spans, method=m)) for name, m in lines)
        return np.vstack([part for pair in parts for part in pair])

    counted: list[int] = []
    random, percentiles = np.random.default_rng(seed), np.zeros((len(PERCENTILES), len(lines) * width))
    for group in _shares(draws, max(1, _KEPT_BYTES // (8 * percentiles.shape[1]))):
        kept, first = np.empty((percentiles.shape[1], group)), 0
        for count in _shares(group, min(_STRATA, max(200, _KEPT_BYTES // (32 * len(kept))))):
            kept[:, first : first + count] = batches.run(even_ranks(random, len(spreads), count), keep, names)
            first += count
        # Hazen's rule puts each draw at the middle of its stratum, so that averaging groups adds no bias.
        percentiles += np.percentile(kept, PERCENTILES, axis=1, method="hazen", overwrite_input=True) * (group / draws)
        counted[:] = [sum(counted)]
        del kept

    by_name = percentiles.reshape(len(PERCENTILES), len(lines), width).swapaxes(0, 1)
    every = {line: Band(p[:, :months], p[:, months:-1], p[:, -1]) for line, p in zip(lines, by_name, strict=True)}
    bands = {name: band for (name, method), band in every.items() if method is None}
    by_method = {(name, method): band for (name, method), band in every.items() if method is not None}
    chances = {kind: count / counted[0] for (kind, agency), count in passed.items() if not agency}
    by_agency = {agency: count / counted[0] for (_, agency), count in passed.items() if agency}
    return Uncertainty(
        plan, spreads, draws, seed, measure, bands, chances, by_agency, budget, middle, swings, by_method
    )
