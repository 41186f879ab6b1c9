"""The value of one input that reaches a goal.

A first batch spans all that the input can be. Further batches narrow the step, nearest today's value, in which
the goal goes from missed to met. Nothing is assumed to be smooth or to rise throughout.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.deciding.goal import Outcome
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.measures import batch_needs
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.numbers import tidy
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import Target, change, values_at, vary
from fpplanner.session.future import first_month_of_change
from fpplanner.session.session import Session

ROUNDS = 8  # batches, about
_POINTS = 41  # in each narrowing batch
_DIGITS = 8
_JUST_OVER = 1 + 1e-6
_NEAR_BEST = 2e-4  # of the way from the worst result to the best
_METHOD_CHOICE = ("method_mix", "switching", "sterilization")


@dataclass(frozen=True)
class Solution:
    target: Target
    since: int | None
    outcome: Outcome
    goal: float
    value: float  # that reaches the goal, or else comes nearest
    reached: bool
    before: Results
    after: Results  # with that value
    possible: tuple[float, float]  # the input's range in this plan
    has_effect: bool
    side: int  # 1 if larger values pass the goal, -1 if smaller ones do, and 0 if it is not reached

    @property
    def achieved(self) -> float:
        return float(self.outcome.of(self.after)[0])

    @property
    def today(self) -> list[float]:
        """The input's values as the plan stands: several if it is split, and none if it is not set."""
        return sorted(set(values_at(self.before.session, self.target, self.since)))


def check_usable(session: Session, target: Target) -> None:
    """Refuse an input that is not a number, or that the plan takes no notice of."""
    entry, key = target.field.input, target.field.key
    if not entry.is_numeric:
        raise PlanError(Problem("this is not a number.", key))
    if entry.option and entry.option not in session.options:
        raise PlanError(Problem(f'this belongs to the option "{entry.option}", which is off in this plan.', key))
    if entry.states and session.states not in entry.states:
        raise PlanError(Problem(f'this is used only with states = "{entry.states[0]}".', key))


class _Search:
    def __init__(
        self, session: Session, target: Target, since: int | None, outcome: Outcome, advance: Callable[[int], None]
    ) -> None:
        self.session, self.target, self.since, self.outcome, self.advance = session, target, since, outcome, advance
        self.unit = unit = target.field.input.unit
        self.possible = unit.low, unit.high
        known = [each for each in values_at(session, target, since) if math.isfinite(each)]
        self.home = sum(known) / len(known) if known else unit.high if target.field.input.is_limit else unit.low
        # Storing an odd number first gives the input the shape that setting it will give, whatever it holds now.
        self.shaped = self.plan(unit.low + (unit.high - unit.low) / math.pi)

    def plan(self, value: float) -> Session:
        return change(self.session, self.target, value, since=self.since)

    def results(self, values: Array) -> Array:
        """Near the edge of what the plan allows, a value that cannot run may lie between two that can."""
        try:
            return self._all_results(values)
        except PlanError:
            if len(values) == 1:
                return np.full(1, np.nan)
            return np.concatenate([self.results(half) for half in np.array_split(values, 2)])

    def _all_results(self, values: Array) -> Array:
        no_program, detail = batch_needs(self.outcome.measure)
        batch = vary(self.shaped, self.target, lambda _: values, since=self.since)
        found = forecast_batch(batch, self._deliverable, no_program=no_program, detail=detail)
        self.advance(1)
        return np.broadcast_to(found, values.shape)

    def _deliverable(self, results: Results) -> Array:
        """No result for a capacity or a budget that the removals and fixed costs would pass all the same."""
        found, field = self.outcome.of(results), self.target.field
        if field.input.key == "capacity.visits":
            over = (
                results.rows("visits", field.owner)
                > results.rows("capacity", field.owner) * _JUST_OVER + _JUST_OVER - 1
            )
        elif field.input.key == "costs.budget":
            over = results.over("cost", results.year_spans) > results.over("budget", results.year_spans) * _JUST_OVER
        else:
            return found
        return np.where(over.any(0), np.nan, found)

    def survey(self) -> tuple[Array, Array]:
        """Values over the whole range that the rest of the plan allows, and their results."""
        low, high = self.unit.low, self.unit.high
        spread = np.geomspace(max(low, 1e-4), high, 4 * round(math.log10(high / max(low, 1e-4))) + 1)
        even = np.linspace(low, high if high <= 200 else min(high, 2 * self.home), 21)
        values = self._allowed(np.unique(np.clip([*spread, *even, self.home], low, high)), checked)
        try:
            return values, self._all_results(values)
        except PlanError:  # some values leave too few women unprotected for the plan's birth rate
            values = self._allowed(values, forecast)
            return values, self.results(values)

    def _allowed(self, values: Array, attempt: Callable[[Session], object]) -> Array:
        def works(value: float) -> bool:
            try:
                attempt(self.plan(float(value)))
            except PlanError:
                return False
            return True

        def edge(good: float, bad: float) -> float:
            if works(bad):
                return bad
            while abs(bad - good) > 1e-7 * max(abs(good), 1e-3):
                middle = math.sqrt(good * bad) if bad > 4 * good > 0 else (good + bad) / 2
                good, bad = (middle, bad) if works(middle) else (good, middle)
            # The checks forgive shares that add up to a little over 100%, which is no reason to use them.
            return next(each for each in (tidy(good, 2), tidy(good, 6), good) if _close(each, good) and works(each))

        inside = next((each for each in sorted(values, key=lambda each: abs(each - self.home)) if works(each)), None)
        if inside is None:
            attempt(self.plan(self.home))  # raises, with the reason
            inside = self.home
        self.possible = float(edge(inside, values[0])), float(edge(inside, values[-1]))
        return np.unique(np.clip(values, *self.possible))

    def narrow(self, met: float, missed: float, meets: Callable[[Array], Array], digits: int = _DIGITS + 2) -> float:
        """The value that just meets a condition, between one that does and one that does not."""
        while abs(met - missed) > 10**-digits * max(abs(met), abs(missed), 1e-6):
            values = np.linspace(missed, met, _POINTS)
            first = 1 + int(np.append(meets(self.results(values[1:-1])), True).argmax())
            missed, met = values[first - 1], values[first]
        return float(met)

    def rounded(self, value: float, side: float, meets: Callable[[Array], Array], digits: int = _DIGITS) -> float:
        """A short number that still meets the condition. `side` is 1 if larger values do, and -1 if smaller."""
        if abs(value) < 1e-9:
            values = np.array([0.0, value])
        else:
            step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
            values = np.array([tidy(value, digits), tidy(value + side * step, digits), value], float)
        values = np.clip(values, *self.possible)
        return float(values[np.append(meets(self.results(values))[:-1], True).argmax()])


def _close(one: float, other: float) -> bool:
    return abs(one - other) <= 2e-3 * abs(other)


def solve(
    session: Session,
    target: Target,
    outcome: Outcome,
    goal: float,
    *,
    since: int | None = None,
    advance: Callable[[int], None] = lambda steps: None,
) -> Solution:
    """The input gets one value at every subscript that the path covers, from `since` or for all time."""
    _check_lever(session, target)
    since, before = first_month_of_change(session, target, since), forecast(session)
    outcome.of(before)  # raises if there is no such measure, agency or method
    search = _Search(session, target, since, outcome, advance)
    values, results = search.survey()
    possible = search.possible
    if np.isnan(results).all():
        raise PlanError(f"{outcome.words(before)} has no value, whatever {target.path} is.")
    has_effect = bool(np.nanmax(results) - np.nanmin(results) > 1e-9 * max(1, np.nanmax(abs(results))))
    slack = 1e-12 * max(abs(goal), 100)  # rounding error

    def finish(value: float, reached: bool, side: int = 0) -> Solution:
        value = tidy(value, 17)
        after = forecast(checked(search.plan(value)))
        return Solution(target, since, outcome, goal, value, reached, before, after, possible, has_effect, side)

    for closer_look in range(3):
        if (found := _crossing(search, values, results, goal, slack)) is not None:
            return finish(found[0], True, found[1])
        best = int(np.nanargmin(abs(results - goal)))
        if closer_look == 2 or not has_effect or best in (0, len(values) - 1):
            break
        more = np.linspace(values[best - 1], values[best + 1], _POINTS)  # a peak may lie between two values
        values, order = np.unique(np.append(values, more), return_index=True)
        results = np.append(results, search.results(more))[order]
    if not has_effect:
        return finish(min(max(search.home, possible[0]), possible[1]), bool(abs(results[best] - goal) <= slack))
    return finish(_nearest(search, values, results, goal), False)


def _check_lever(session: Session, target: Target) -> None:
    check_usable(session, target)
    entry = target.field.input
    if entry.parts[-1] in _METHOD_CHOICE:
        message = "which method a woman chooses is hers to decide, so it is never solved for. Try calls or capacity."
        raise PlanError(Problem(message, target.field.key))
    if entry.adds_to_one:
        raise PlanError(Problem("these shares add up to 100%, so one cannot change alone.", target.field.key))


def _crossing(search: _Search, values: Array, results: Array, goal: float, slack: float) -> tuple[float, int] | None:
    """The edge, nearest today's value, of the values that meet the goal; and on which side of it they lie."""
    better = -1 if search.outcome.less_is_better else 1
    exists = ~np.isnan(results)
    for sign in (better, -better):  # the second finds a goal that is the worst result to be had

        def meets(found: Array, sign: int = sign) -> Array:
            return sign * (found - goal) >= -slack

        met = meets(results)
        steps = np.flatnonzero((met[1:] != met[:-1]) & exists[1:] & exists[:-1])
        if len(steps):
            step = min(steps, key=lambda i: max(values[i] - search.home, search.home - values[i + 1], 0))
            inside, outside = (step, step + 1) if met[step] else (step + 1, step)
            side = int(inside - outside)
            return search.rounded(search.narrow(values[inside], values[outside], meets), side, meets), side
    return None


def _nearest(search: _Search, values: Array, results: Array, goal: float) -> float:
    """The value that comes nearest the goal; where results level off, the one at which they do."""
    misses = abs(results - goal)
    best = np.nanargmin(misses)
    enough = misses[best] + _NEAR_BEST * min(np.nanmax(misses) - misses[best], abs(results[best]))

    def meets(found: Array) -> Array:
        return abs(found - goal) <= enough

    first = meets(results).argmax()
    if search.unit.high <= 200 or first == 0:  # a share or an interval has an end that means something
        return float(values[best if first else 0])
    return search.rounded(search.narrow(values[first], values[first - 1], meets, 3), 1, meets, 3)
