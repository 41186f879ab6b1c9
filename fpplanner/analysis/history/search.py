"""The stages of a fit, from a first guess to the step into the forecast."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fpplanner.analysis.history.drift import Drift, break_parameters, drift_parameters, frozen, outlook
from fpplanner.analysis.history.noise import jitter, running_median
from fpplanner.analysis.history.observed import History, modeled
from fpplanner.analysis.history.parameters import Parameter, shifts_of
from fpplanner.analysis.history.shifts import Shift, level, varied
from fpplanner.analysis.history.solver import solve
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session

_ROUGH = 0.1  # the first pass takes every actual to be this unsure, whatever the plan's own errors
_LEAST_NOISE = 0.0003
_SURE_RETURN = 0.95  # above this, returns are limited by who is still there, and the derivative is zero
_AHEAD = 12  # months of forecast that are brought to the recent level
_LEAST_BREAK = 0.08  # a smaller one was only the echo of another input's
_SHARE_OF_MISS = 0.3


class FitSearch:
    """Constant shifts first; then breaks; then drift. Each is added only where what came before falls short."""

    def __init__(
        self, session: Session, history: History, parameters: list[Parameter], advance: Callable[[int], None]
    ) -> None:
        self.session, self.history, self.parameters, self.advance = session, history, parameters, advance
        self.usual = np.array([running_median(values) for values in history.values])
        self.guess = _first_guess(session, history, parameters)
        self.best = solve(session, history, parameters, self.guess, _rough(self.usual), 12, advance)

    def foresees(self, values: Array) -> Array:
        """[place, month]: whether the model as it stands comes near these counts."""
        expected = self.best.counts
        return np.abs(values - expected) < 2 * _rough(expected) + _ROUGH * expected

    @property
    def shifts(self) -> list[Shift]:
        return shifts_of(self.parameters, self.best.amounts)

    @property
    def noise(self) -> Array:
        return _noise(self.history, self.usual, self.best.counts)

    def improve(self, added: list[Parameter], noise: Array, most_steps: int) -> None:
        self.parameters = [*self.parameters, *added]
        start = np.concatenate([self.best.amounts, np.zeros(len(added))])
        self.best = solve(self.session, self.history, self.parameters, start, noise, most_steps, self.advance)

    def add_breaks(self, added: list[Parameter]) -> None:
        """It starts afresh, because constant inputs will have been bent far out of shape to mimic a break."""
        self.best = replace(self.best, amounts=self.guess)
        self.improve(added, _rough(self.usual), 20)

    def drop_echoes(self) -> None:
        real = np.array([parameter.since is None for parameter in self.parameters]) | (
            np.abs(self.best.amounts) > _LEAST_BREAK
        )
        self.parameters = [parameter for parameter, kept in zip(self.parameters, real, strict=True) if kept]
        self.best = replace(self.best, amounts=self.best.amounts[real])

    def run(self, drift: Drift | None) -> list[Shift]:
        session, history = self.session, self.history
        if drift and (added := break_parameters(session, self.parameters, history, self.best.counts)):
            self.add_breaks(added)
        for _ in range(4):  # very clean counts show how clean they are only as the fit nears them
            self.drop_echoes()
            noise = self.noise
            self.improve([], noise, 10)
            if np.nanmean(self.noise / noise) > 0.8:
                break
        if drift is None:
            return self.shifts
        plan, months = frozen(session, history.months.stop), range(history.months.start, history.months.stop + _AHEAD)
        steady = varied(plan, self.shifts)
        if added := drift_parameters(self.parameters, history, self.best.counts, drift):
            self.improve(added, self.noise, 12)
        plan = varied(plan, self.shifts)
        counts = [modeled(each, history.places, months)[..., 0] for each in (plan, steady)]
        if not (found := outlook(self.parameters, history, counts[0], counts[1], drift.half_life)):
            return self.shifts
        aims, steps = found
        reached = solve(plan, aims, steps, np.zeros(len(steps)), _rough(aims.values), 6, self.advance)
        return self.shifts + shifts_of(steps, reached.amounts)


def _rough(counts: Array) -> Array:
    """[place, month]. A run of zeros must not outweigh the rest of its series."""
    size = np.maximum(counts, np.nanmean(counts, axis=1, keepdims=True) / 2)
    return np.sqrt(size + 1 + (_ROUGH * size) ** 2)


def _noise(history: History, usual: Array, counts: Array) -> Array:
    """[place, month], from how the misses vary from month to month. It grows with the root of the count."""
    scale = np.sqrt(np.maximum(usual, counts / 2) + 1)
    misses = (history.values - counts) / scale
    rounding = 0.05 if np.nansum(history.values % 1) else 0.3
    few = np.isfinite(misses).sum(1) < 6  # too few to measure: take counting noise
    spread = np.where(few, 1.0, [jitter(each) for each in misses])
    # Smooth counts that the model cannot follow must not be taken as exact, or it would do anything to meet them.
    spread = np.maximum(spread, _SHARE_OF_MISS * np.nanmean(np.abs(misses), axis=1))
    return np.sqrt((spread[:, None] * scale) ** 2 + (_LEAST_NOISE * usual) ** 2 + rounding**2)


def _first_guess(session: Session, history: History, parameters: Sequence[Parameter]) -> Array:
    """Bring the scale about right by simple ratios, as least squares is slow from far away and stalls at a limit."""
    amounts = np.zeros(len(parameters))
    for i, parameter in enumerate(parameters):
        if (
            parameter.role == "continuation"
            and level(session, parameter.targets[0]) > _SURE_RETURN
            and not parameter.detail
        ):
            amounts[i] = -1.5
    refused = [
        replace(place, measure="refused") if place.measure == "new_patients" else place for place in history.places
    ]
    wanting = np.array([place.measure == "new_patients" for place in history.places])[:, None]
    for _ in range(3):
        plan = varied(session, shifts_of(parameters, amounts))
        served, turned_away = np.split(modeled(plan, [*history.places, *refused], history.months)[..., 0], 2)
        counts = served + wanting * turned_away
        for position, parameter in enumerate(parameters):
            if not parameter.detail:
                amounts[position] = np.clip(
                    amounts[position] + _log_ratio(parameter, history, counts), *parameter.bounds
                )
    return amounts


def _log_ratio(parameter: Parameter, history: History, counts: Array) -> float:
    """How far the model is from the series that a parameter drives most directly."""

    def ratio(rows: list[int], months: slice = slice(None)) -> float:
        actual = history.values[rows, months]
        return float(np.log((np.nansum(actual) + 0.01) / (counts[rows, months][np.isfinite(actual)].sum() + 0.01)))

    if parameter.role == "start":
        found = (history.rows(each, parameter.agency, parameter.method) for each in ("revisits", "actives", "visits"))
        rows = next(filter(None, found), [])
        return ratio(rows, slice(2))
    everyone = history.rows("new_patients", parameter.agency)
    if parameter.role == "mix":
        return ratio(history.rows("new_patients", parameter.agency, parameter.method)) - ratio(everyone)
    return ratio(everyone) if parameter.role == "inflow" else 0.0
