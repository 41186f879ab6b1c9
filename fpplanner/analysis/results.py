"""A forecast's measures, by month or year, agency or method."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from fpplanner.analysis.impact import Impact
from fpplanner.analysis.measures import MEASURES, Measure, measure_called, service_measure
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.months import month_key
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.run import Run
from fpplanner.session.session import Session
from fpplanner.session.subscripts import Split, pick

_NOTHING = 1e-9  # a divisor this small is rounding error


class Results:
    """`monthly`, `yearly` and `to_dict` are public. `rows` and `over` serve batches too."""

    def __init__(self, session: Session, run: Run, part: slice = slice(None)) -> None:
        """`part` tells which rows of the session's batch the run holds."""
        self.session, self.run, self.part = session, run, part

    @cached_property
    def months(self) -> list[str]:
        return [month_key(month) for month in self.session.months]

    @cached_property
    def year_spans(self) -> list[slice]:
        """Twelve months each from the start; the last may be shorter."""
        count = len(self.session.months)
        return [slice(first, min(first + 12, count)) for first in range(0, count, 12)]

    @cached_property
    def years(self) -> list[str]:
        ends = [(self.months[span][0], self.months[span][-1]) for span in self.year_spans]
        return [a[:4] if a.endswith("-01") and b.endswith("-12") else f"{a} to {b}" for a, b in ends]

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """Those that this plan's options give."""
        every = (*MEASURES.values(), *map(service_measure, self.session.named("services")))
        return {each.name: each for each in every if set(each.options) <= set(self.session.options)}

    def measure(self, name: str) -> Measure:
        if name in self.measures:
            return self.measures[name]
        if (own := measure_called(name)) in self.measures:
            return self.measures[own]
        if name in MEASURES:
            needed = [each for each in MEASURES[name].options if each not in self.session.options]
            how = '"full 70%" says how full your clinics are' if needed == ["capacity"] else f'type "add {needed[0]}"'
            raise PlanError(f"{name} needs the option {' and '.join(needed)}. At the planning prompt, {how}.")
        raise PlanError(f'There is no measure "{name}". {did_you_mean(name, self.measures)}')

    def given(self, key: str, owner: str = "", agency: str = "") -> Array:
        """[month, batch row]: an input that is split by month and agency at most. NaN where it is not set."""
        return _given(self.session, self.part, self._shape, key, owner, agency)

    @property
    def _shape(self) -> tuple[int, ...]:
        return self.run.series["births"].shape

    def _terms(self, measure: Measure) -> list[tuple[int, Array]]:
        terms = ((-1 if term[0] == "-" else 1, self._series(term.lstrip("-"))) for term in measure.terms)
        return [(sign, values) for sign, values in terms if values is not None]

    @cached_property
    def _impact(self) -> Impact:
        return Impact(
            self.run.series,
            partial(_given, self.session, self.part, self._shape),
            self.session.methods,
            self.year_spans,
        )

    def _series(self, name: str) -> Array | None:
        """None for a flow that the run never had."""
        return getattr(self._impact, name) if name in Impact.NAMES else self.run.series.get(name)

    def depth(self, name: str) -> int:
        """How far a measure can be told apart: 0 not at all, 1 by agency, 2 by agency and method."""
        measure = self.measure(name)
        if name in Impact.NAMES:
            return 0 if name == "funding" else 2
        if measure.kind == "ratio":
            return min(map(self.depth, measure.over))
        depths = [values.ndim - 2 for _, values in self._terms(measure)] or [2]
        return max(depths) if name == "cost" else min(depths)

    def has(self, name: str, agency: str | None = None, method: str | None = None) -> bool:
        if name not in self.measures or (name == "supplies" and method is None):
            return False
        return self.depth(name) >= (2 if method is not None else 1 if agency is not None else 0)

    @cached_property
    def _positions(self) -> tuple[dict[str, int], ...]:
        return tuple(
            {name: i for i, name in enumerate(names)} for names in (self.session.agencies, self.session.methods)
        )

    def rows(self, name: str, agency: str | None = None, method: str | None = None) -> Array:
        """[month, batch row]. NaN where the value does not exist."""
        measure = self.measure(name)
        name, method = measure.name, method and (self.session.method_named(method) or method)
        for chosen, known, word in zip((agency, method), self._positions, ("agency", "method"), strict=True):
            if chosen is not None and chosen not in known:
                raise PlanError(f'There is no {word} "{chosen}". {did_you_mean(chosen, known)}')
        if not self.has(name, agency, method):
            how = ("for the whole plan only", "by agency, not by method", "by method only")[self.depth(name)]
            raise PlanError(f"{measure.label} ({name}) is known {how}.")
        if measure.kind == "ratio":
            return self.over(name, [slice(i, i + 1) for i in range(len(self.months))], agency, method)
        needed = 2 if method is not None else 1 if agency is not None else 0
        result = np.zeros_like(self.run.series["births"])
        for sign, values in self._terms(measure):
            if values.ndim - 2 >= needed:
                if method is not None:
                    values = values[:, :, self._positions[1][method]]
                if agency is not None:
                    values = values[:, self._positions[0][agency]]
                result += sign * values.sum(tuple(range(1, values.ndim - 1)))
        return np.where(np.isfinite(result), result * measure.times, math.nan)

    def over(self, name: str, spans: Sequence[slice], agency: str | None = None, method: str | None = None) -> Array:
        """[span, batch row]: a stock at the end of each span of months, a flow's sum, or a ratio of sums."""
        measure = self.measure(name)
        if measure.kind != "ratio":
            values = self.rows(name, agency, method)
            return values[[span.stop - 1 for span in spans]] if measure.kind == "stock" else _sums(values, spans)
        top, bottom = (
            _sums(self.rows(part, agency, method), spans) / (12 if self.measure(part).kind == "stock" else 1)
            for part in measure.over
        )
        return measure.times * top / np.where(bottom > _NOTHING, bottom, math.nan)

    def whole_run(self, name: str, agency: str | None = None, method: str | None = None) -> float | None:
        return _listed(self.over(name, [slice(0, len(self.months))], agency, method))[0]

    def monthly(self, measure: str, *, agency: str | None = None, method: str | None = None) -> list[float | None]:
        """One value for each of `months`; None where it does not exist."""
        return _listed(self.rows(measure, agency, method))

    def yearly(self, measure: str, *, agency: str | None = None, method: str | None = None) -> list[float | None]:
        """One value for each of `years`."""
        return _listed(self.over(measure, self.year_spans, agency, method))

    def first_full_month(self, agency: str) -> int | None:
        if not self.has("capacity"):
            return None
        demand = self.rows("demand", agency)[:, 0]
        full = np.flatnonzero((demand >= self.rows("capacity", agency)[:, 0] * (1 - _NOTHING)) & (demand > _NOTHING))
        return self.session.months[full[0]] if len(full) else None

    def _place(self, agency: str | None = None, method: str | None = None) -> dict[str, Any]:
        names = [name for name in self.measures if self.has(name, agency, method)]
        absent = [name for name, each in MEASURES.items() if each.always and name not in self.measures]
        absent = absent if method is None else (["cost"] if "cost" in absent else [])
        return {
            "monthly": {name: self.monthly(name, agency=agency, method=method) for name in names}
            | {name: [None] * len(self.months) for name in absent},
            "yearly": {name: self.yearly(name, agency=agency, method=method) for name in names}
            | {name: [None] * len(self.years) for name in absent},
        }

    def to_dict(self) -> dict[str, Any]:
        """What `fpplanner run --format json` prints."""
        session = self.session
        full = {agency: self.first_full_month(agency) for agency in session.agencies}
        return {
            "title": session.title,
            "months": self.months,
            "years": self.years,
            **self._place(),
            "total": {name: self.whole_run(name) for name in self.measures if self.has(name)},
            "agencies": {
                agency: {**self._place(agency), "first_full_month": None if month is None else month_key(month)}
                for agency, month in full.items()
            },
            "methods": {method: self._place(method=method) for method in session.methods},
            "country": session.country.code if session.country else None,
            "currency": session.value("costs.currency") if "costs" in session.options else None,
            "fertility": float(self.run.fertility[0]),
        }


def _given(session: Session, part: slice, shape: tuple[int, ...], key: str, owner: str, agency: str = "") -> Array:
    tree, values = session.value(key, owner), np.empty(shape)
    for position, month in enumerate(session.months) if isinstance(tree, Split) else [(slice(None), 0)]:
        leaf = pick(tree, {"month": month, "agency": agency})
        values[position] = leaf[part] if isinstance(leaf, np.ndarray) else math.nan if leaf is None else leaf
    return values


def _sums(values: Array, spans: Sequence[slice]) -> Array:
    if len(spans) == len(values) and all(span == slice(i, i + 1) for i, span in enumerate(spans)):
        return values
    return np.stack([values[span].sum(0) for span in spans])


def _listed(values: Array) -> list[float | None]:
    return [None if value != value else value for value in values[:, 0].tolist()]
