"""Which inputs move a measure, found by running the plan with each one changed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fpplanner.analysis.forecast import forecast_batch
from fpplanner.analysis.measures import batch_needs
from fpplanner.analysis.results import Results
from fpplanner.analysis.trials import Trial, is_switched_off, trials_of
from fpplanner.catalog import INPUTS
from fpplanner.common.errors import PlanError
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.inputs import build_inputs
from fpplanner.engine.run import bytes_per_row
from fpplanner.session.checks import checked
from fpplanner.session.defaults import FOLLOWERS
from fpplanner.session.edits import store
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Node, Spread, combine

_BATCH_BYTES = 100_000_000
_DATED_ARRAYS = 4  # roughly, the inputs of a batch that go by period, unit, method and visit
_LEAST_SHARE = 0.0005  # of the measure: a smaller effect would be shown as 0.0%
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Influence:
    trial: Trial
    effect: float  # on the measure, in its own unit


def influences(results: Results, name: str, span: slice, within: Mapping[str, str]) -> list[Influence]:
    """The inputs that move a measure, the largest first.

    Those that the plan leaves switched off come last: a stock-out that it does not have is no reason for a result.
    """
    session, now = results.session, float(results.over(name, [span], **within)[0, 0])
    if math.isnan(now):
        return []
    found = [_most_telling(tried) for tried in effects(results, name, span, within) if tried]

    def rank(each: Influence) -> tuple[bool, float, bool]:
        """Of two with the same effect but for rounding error, the plan's own figure comes before a default."""
        given = any(session.raw(target.field) is not None for target in each.trial.subject.targets)
        return is_switched_off(session, each.trial), -float(f"{abs(each.effect):.6g}"), not given

    return sorted((each for each in found if abs(each.effect) > max(_LEAST_SHARE * abs(now), _ROUNDING)), key=rank)


def effects(results: Results, name: str, span: slice, within: Mapping[str, str]) -> list[list[Influence]]:
    """For each input, the effect of each trial that gives a possible plan."""
    runs, subjects = _Runs(results, name, span, within), trials_of(results.session, within)
    in_batches = runs.together([trial for trials in subjects for trial in trials if not trial.alone])
    found = []
    for trials in subjects:
        tried = [Influence(trial, next(in_batches)) for trial in trials if not trial.alone]
        for trial in (each for each in trials if each.alone):
            # These are slow, so a tenth less is tried only where a tenth more is impossible.
            if trial.kind != "less" or all(math.isnan(each.effect) for each in tried):
                tried.append(Influence(trial, runs.alone(trial)))
        found.append([each for each in tried if not math.isnan(each.effect)])
    return found


def _most_telling(tried: Sequence[Influence]) -> Influence:
    """A tenth more, unless a tenth less does twice as much, as near a limit, or a dated change does more."""
    return max(tried, key=lambda each: abs(each.effect) / (2 if each.trial.kind == "less" else 1))


class _Runs:
    """Gives the effect of a trial on one number, or NaN where the trial is impossible."""

    def __init__(self, results: Results, name: str, span: slice, within: Mapping[str, str]) -> None:
        self.session, self.name, self.span, self.within = results.session, name, span, within
        self.no_program, self.detail = _compares_with_no_program(results, name), batch_needs(name)[1]
        self.now = float(self._read(results)[0, 0])

    def _read(self, results: Results) -> Array:
        return results.over(self.name, [self.span], **self.within)

    def _values(self, session: Session) -> Array:
        """[batch row]"""
        values: Array = forecast_batch(session, self._read, no_program=self.no_program, detail=self.detail)[0]
        return values

    def alone(self, trial: Trial) -> float:
        session = self.session
        for item, tree in trial.trees.items():
            session = store(session, item, tree)
        try:
            return float(self._values(checked(session))[0]) - self.now
        except PlanError:
            return math.nan

    def together(self, trials: Sequence[Trial]) -> Iterator[float]:
        inputs = build_inputs(self.session)
        dated = 8 * _DATED_ARRAYS * len(inputs.periods) * math.prod(inputs.layout.cells)
        size = max(2, _BATCH_BYTES // (bytes_per_row(inputs, self.detail) + dated))
        for first in range(0, len(trials), size):
            yield from self._in_one_batch(trials[first : first + size])

    def _in_one_batch(self, trials: Sequence[Trial]) -> list[float]:
        """An impossible row stops its whole batch, which is then halved until the trial at fault runs alone."""
        if len(trials) == 1:
            return [self.alone(trials[0])]
        with suppress(PlanError):
            *values, unchanged = self._values(_batch(self.session, trials)).tolist()
            return [value - unchanged for value in values]
        half = len(trials) // 2
        return self._in_one_batch(trials[:half]) + self._in_one_batch(trials[half:])


def _compares_with_no_program(results: Results, name: str) -> bool:
    measure = results.measure(name)
    if measure.kind == "ratio":
        return any(_compares_with_no_program(results, part) for part in measure.over)
    return any(term.endswith("_without") for term in measure.terms)


def _batch(session: Session, trials: Sequence[Trial]) -> Session:
    """A plan with one row for each trial, and a last row with no change."""
    changes: dict[Field, dict[int, Node]] = {}
    for row, trial in enumerate(trials):
        for item, tree in trial.trees.items():
            changes.setdefault(item, {})[row] = tree

    def stacked(plan: Session, items: Sequence[Field]) -> Session:
        varied = {
            item: combine(
                partial(_leaf_by_row, len(trials) + 1, list(changes[item])),
                plan.labels(item),
                plan.tree(item),
                *changes[item].values(),
            )
            for item in items
        }
        return replace(plan, varied=plan.varied | varied) if varied else plan

    # An input whose default follows others comes after them, so that it follows them in their rows.
    batch = stacked(session, [item for item in changes if item.input.key not in FOLLOWERS])
    for entry in INPUTS:
        if entry.key in FOLLOWERS:
            batch = stacked(batch, [item for item in changes if item.input is entry])
    return batch


def _leaf_by_row(count: int, rows: list[int], usual: Any, *tried: Any) -> Any:
    if usual is None:
        return None
    if isinstance(usual, Spread):
        parts = zip(usual.lengths, *(each.lengths for each in tried), strict=True)
        return Spread(tuple(_leaf_by_row(count, rows, *lengths) for lengths in parts), usual.shares)
    values = np.full(count, usual, float)
    values[rows] = tried
    return values
