"""The staff and hours that give most protection within a budget."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from fpplanner.analysis.changes.present import Months, Present, has_a_budget
from fpplanner.analysis.changes.resources import hours_targets, with_hours, with_room_known
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.results import Results
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import vary
from fpplanner.session.session import Session

_OVER, _USED_UP = 1.002, 0.995  # of a budget
_WORTH_IT, _NO_DIFFERENCE = 0.005, 1e-5  # of the CYP
_MOST_REGROWTH = 3  # times the staff that a cut has left
_FIXED = ("cost_fixed", "cost_capacity")
_A_STEP = 0.01  # in the budget, or in the fixed costs as a share of it
_SHORTEST = 3  # months between two changes in staff. A cost to start comes in one


@dataclass(frozen=True)
class Step:
    factor: float
    months: Months


def fits_the_budget(results: Results, spans: Sequence[slice] = ()) -> Array:
    """In these years, or else in all."""
    spans = list(spans or results.year_spans)
    return np.asarray(~(results.over("cost", spans) > results.over("budget", spans) * _OVER + 0.5).any(0))


def score(results: Results, spans: Sequence[slice] = ()) -> Array:
    """The CYP; less than nothing where it cannot keep to the budget."""
    whole = [slice(0, len(results.months))]
    return np.where(fits_the_budget(results, spans), results.over("cyp", whole)[0], -results.over("cost", whole)[0])


def as_good_as_any(levels: Array, scores: Array) -> Array:
    return np.asarray(levels[scores >= scores.max() - _NO_DIFFERENCE * abs(scores.max())])


def _beats_the_first(scores: Array) -> bool:
    return bool(scores.max() > scores[0] + _WORTH_IT * abs(scores[0]))


def _years_of(session: Session, months: Months) -> list[slice]:
    first, end = (month - session.start for month in (months["since"], months["until"] or session.months.stop))
    return [slice(year, min(year + 12, len(session.months))) for year in range(first - first % 12, end, 12)]


def _with_hours_at(levels: Array, session: Session, now: Present, months: Months) -> Array:
    """The score of each level of staff and hours. It cannot answer for the budget of other years."""
    batch = with_room_known(session, now, now.shares())
    for target in [each for agency in now.shares() for each in hours_targets(batch, agency, now.since)]:
        batch = vary(batch, target, lambda old: old * levels, **months)
    scores = forecast_batch(batch, partial(score, spans=_years_of(session, months)), no_program=False)
    return np.broadcast_to(scores, levels.shape)


def gentlest_hours(held: Session, now: Present, months: Months, left: float) -> float:
    """The share of staff and hours to keep when `left` of the money is.

    It is that, unless another loses less. Of those that lose as little, it is the one that keeps most.
    """
    levels = np.append(left, np.arange(100) / 100)
    scores = _with_hours_at(levels, held, now, months)
    return float(as_good_as_any(levels, scores).max()) if _beats_the_first(scores) else left


def _first_refusal(results: Results, months: Months) -> int | None:
    refusing = (results.session.start + np.flatnonzero(results.rows("refused")[:, 0] >= 0.5)).tolist()
    return next((month for month in refusing if months["since"] <= month < (months["until"] or month + 1)), None)


def restoring(funded: Results, plan: Session, months: Months) -> Step | None:
    """Back to the plan's own staff and hours, where the money pays for those again."""
    session = funded.session
    if not has_a_budget(session) or session.agencies != plan.agencies:
        return None
    had, left = (sum(map(Present(each, months["since"]).of, _FIXED)) for each in (plan, session))
    if not 0 < left < had * _USED_UP:
        return None
    step, years = Step(had / left, months), _years_of(session, months)
    restored = forecast(checked(with_step(session, step)), detail=False)
    return step if (score(restored, years) >= score(funded, years) * (1 - _WORTH_IT)).all() else None


def regrowth(funded: Results, months: Months) -> Step | None:
    """How staff and hours grow within a budget that has money left, from the first month in which women are refused."""
    session, since = funded.session, _first_refusal(funded, months)
    if since is None or not funded.has("budget") or not funded.has("capacity"):
        return None
    levels, months = np.arange(100, 100 * _MOST_REGROWTH) / 100, Months(since=since, until=months["until"])
    scores = _with_hours_at(levels, session, Present(session, since), months)
    return Step(float(as_good_as_any(levels, scores).min()), months) if _beats_the_first(scores) else None


def budget_stretches(held: Results, since: int) -> list[Months]:
    """The months that have a budget, divided where it moves, or the costs that no visit causes do."""
    session, budget = held.session, np.nan_to_num(held.rows("budget")[:, 0], nan=-1)
    fixed = sum((held.rows(name)[:, 0] for name in _FIXED if held.has(name)), np.zeros_like(budget))
    moves = np.maximum(np.abs(np.diff(budget)), np.abs(np.diff(fixed))) > _A_STEP * np.abs(budget[1:])
    firsts = [since]
    for month in (session.start + 1 + np.flatnonzero(moves)).tolist():
        begins_or_ends = min(budget[month - session.start - 1 : month - session.start + 1]) < 0
        firsts += [month] if month > since and (begins_or_ends or month >= firsts[-1] + _SHORTEST) else []
    ends = pairwise([*firsts, None])
    return [Months(since=first, until=end) for first, end in ends if first and budget[first - session.start] >= 0]


def _step(held: Results, months: Months) -> Step | None:
    """It is found on a run that ends with these months, or it would make up for the staff of those that follow."""
    session, open_ended = held.session, Months(since=months["since"], until=None)
    if months["until"]:
        held = forecast(session := session.put(("months",), months["until"] - session.start), detail=False)
    own = slice(months["since"] - session.start, None)
    if held.rows("cost")[own].sum() < _USED_UP * held.rows("budget")[own].sum():
        step = regrowth(held, open_ended)
    else:
        step = Step(gentlest_hours(session, Present(session, months["since"]), open_ended, 1), open_ended)
    return (
        Step(step.factor, Months(since=step.months["since"], until=months["until"]))
        if step and step.factor != 1
        else None
    )


def with_step(session: Session, step: Step) -> Session:
    return with_hours(session, Present(session, step.months["since"]), step.factor, None, step.months)


def resized(held: Results, since: int, may_grow: bool = True) -> tuple[Results, list[Step]]:
    """Fewer staff where the budget leaves too little for visits and supplies, and more where it lies unspent."""
    steps = []
    for months in budget_stretches(held, since) if held.has("budget") else ():
        if (step := _step(held, months)) and (may_grow or step.factor < 1):
            held = forecast(checked(with_step(held.session, step)), detail=False)
            steps.append(step)
    return held, steps
