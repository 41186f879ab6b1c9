"""The split of a yearly budget that does the most.

The budget is a ceiling on the plan's whole cost in each year, the visits that a lever brings included. Each lever
gets one level from the first month on. Only points that were forecast and found within the budget are ever given.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from fpplanner.analysis.deciding.goal import Outcome
from fpplanner.analysis.deciding.levers import Bounds, Lever, all_levers, check_movable, why_held
from fpplanner.analysis.deciding.search import Search, Trials
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.measures import batch_needs
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import Target, change, vary
from fpplanner.session.session import Field, Session

AIMS = ("cyp", "births_prevented", "actives", "pregnancies_prevented", "unintended_pregnancies_averted", "clients")
ROUNDS = 30  # batches, about
_MOST_ROUNDS = 80
_NEXT = 1.01  # the budget whose gain tells what the next dollar buys
_OTHERS = (0.8, 0.9, 1.1, 1.2)
_FINE, _ROUGH = 1e-4, 2e-3  # of the cost: the step at which a search ends
_NOT_WORTH_IT = 1e-4  # money is left unspent once it buys less than this share of what it does on average
_WORTH_ROUNDING = 2e-3  # of the result
_ROUNDING = 1e-12
_WORTH_A_RESTART = range(3, 6)  # levers: enough to stall where demand meets capacity, and few enough to be quick
_BUDGET = Target(Field(BY_KEY["costs.budget"]))


@dataclass(frozen=True)
class Point:
    levels: Array  # [lever]
    result: float
    cost: float  # of the dearest year; a short last year counts at its yearly rate
    score: float


@dataclass(frozen=True)
class Split:
    aim: str
    budget: float
    levers: list[Lever]
    held: list[tuple[Lever, str]]  # with the reason
    levels: Array | None  # None when the plan as it stands is best
    before: Results
    after: Results
    others: dict[float, Point | None]  # by budget; None where it is too small
    next_result: float  # over the whole run, for each further unit of money a year
    next_lever: Lever | None  # on which most of that would go


def dearest_year(results: Results) -> float:
    return float(_yearly_costs(results).max())


def _yearly_costs(results: Results, part: str = "cost") -> Array:
    spans = results.year_spans
    return results.over(part, spans) * np.array([12 / (span.stop - span.start) for span in spans])[:, None]


@dataclass
class _Attempt:
    """The search for one budget."""

    budget: float
    precision: float
    search: Search
    best: Point | None = None
    least_cost: float = math.inf
    done: bool = False


@dataclass
class _Problem:
    before: Results
    aim: str
    levers: list[Lever]
    worth: float = field(default=0.0, init=False)  # the least result for which a unit of money is spent

    def __post_init__(self) -> None:
        self.session = self.before.session
        self.outcome = Outcome(self.aim, self.session.months[-1], total=True)
        self.prices = np.array([lever.yearly_cost(1.0) for lever in self.levers])
        self.capacities = [i for i, lever in enumerate(self.levers) if lever.is_capacity]
        self.rations = bool(np.isfinite(self.before.given("costs.budget")).any())

    def plan(self, levels: Array, budget: float) -> Session:
        session = self.session
        for lever, level in zip(self.levers, levels, strict=True):
            if (lever.levels != level).any():
                session = change(session, Target(lever.field), tidy(level, 17), since=session.start)
        return change(session, _BUDGET, tidy(budget, 17), since=session.start) if self.rations else session

    def try_points(self, points: Array, budgets: Array) -> tuple[Array, Array, Array]:
        """The result [point], each year's cost [year, point] and the visits short [capacity, point]."""
        batch = self.session
        varied = [(Target(lever.field), levels) for lever, levels in zip(self.levers, points, strict=True)]
        for target, values in varied + ([(_BUDGET, budgets)] if self.rations else []):
            batch = vary(batch, target, _always(values), since=batch.start)

        def keep(results: Results) -> Array:
            # Removals are never refused, so capacity below them would be a false saving.
            removals = [results.rows("removals", self.levers[i].field.owner).max(0) for i in self.capacities]
            return np.vstack([self.outcome.of(results), _yearly_costs(results), *removals])

        found = forecast_batch(batch, keep, no_program=batch_needs(self.aim)[0])
        years = len(self.before.years)
        room = np.array([points[i] for i in self.capacities]).reshape(-1, len(budgets))
        return found[0], found[1 : 1 + years], found[1 + years :] - room * (1 + _ROUNDING)

    def attempt(self, budget: float, precision: float, near: Point | None = None) -> _Attempt:
        """It starts from the plan as it stands, or `near` the answer for another budget."""
        low = np.array([lever.floor for lever in self.levers])
        affordable = budget / np.where(self.prices > 0, self.prices, 1e-30)
        ceilings = np.array([min(lever.ceiling, lever.field.input.unit.high) for lever in self.levers])
        high = np.maximum(low, np.minimum(ceilings, affordable))
        start = np.clip(near.levels if near else [lever.today for lever in self.levers], low, high)
        if near:
            in_play = min(abs(budget - near.cost), budget / 4)
        else:  # the first steps can move all the money that the levers hold, and all that is over or short
            in_play = self.prices @ start + abs(budget - dearest_year(self.before)) + 0.02 * budget
        reach = np.where(self.prices > 0, affordable * in_play / budget / 2, high - low)
        owners = [lever.field.owner for lever in self.levers]
        groups = [[i for i, owner in enumerate(owners) if owner == each] for each in dict.fromkeys(owners)]
        return _Attempt(budget, precision, Search(start, low, high, groups, reach))

    def evened(self, levels: Array) -> Array:
        """The same capacity, with the other levers' money shared equally among them."""
        shared = self.prices > 0
        shared[self.capacities] = False
        each = (levels * self.prices)[shared].sum() / max(1, shared.sum())
        return np.where(shared, each / np.where(shared, self.prices, 1), levels)

    def best_of(self, points: Array, found: tuple[Array, Array, Array], budget: float) -> Point | None:
        results, costs, short = found
        scores = results - self.worth * costs.mean(0)
        within = (costs.max(0) <= budget * (1 + _ROUNDING)) & (short <= 0).all(0)
        if not within.any():
            return None
        i = int(np.where(within, scores, -np.inf).argmax())
        return Point(points[:, i], float(results[i]), float(costs[:, i].max()), float(scores[i]))


def _always(values: Array) -> Callable[[float], Array]:
    return lambda _: values


def _run(problem: _Problem, attempts: Sequence[_Attempt], advance: Callable[[int], None]) -> None:
    """The searches for all budgets share each batch, and learn from each other's points."""
    for _ in range(_MOST_ROUNDS):
        if not (active := [each for each in attempts if not each.done]):
            return
        proposals = [each.search.propose(each.best.levels if each.best else None) for each in active]
        points = np.hstack(proposals)
        budgets = np.repeat([each.budget for each in active], [each.shape[1] for each in proposals])
        results, costs, short = problem.try_points(points, budgets)
        if not problem.worth:
            typical = 0 if results[0] > 0 and costs[:, 0].any() else results.argmax()
            problem.worth = _NOT_WORTH_IT * max(results[typical], 1e-9) / max(costs[:, typical].mean(), 1e-9)
        for attempt in attempts:
            rows = (budgets == attempt.budget) | (not problem.rations)
            if rows.any():
                found = problem.best_of(
                    points[:, rows], (results[rows], costs[:, rows], short[:, rows]), attempt.budget
                )
                attempt.best = max(filter(None, [attempt.best, found]), key=lambda each: each.score, default=None)
            attempt.least_cost = costs.max(0)[(short <= 0).all(0)].min(initial=attempt.least_cost)
        for attempt in active:
            own = budgets == attempt.budget
            _step(problem, attempt, points[:, own], results[own], costs[:, own], short[:, own])
        advance(1)


def _step(problem: _Problem, attempt: _Attempt, points: Array, results: Array, costs: Array, short: Array) -> None:
    search = attempt.search
    money = search.reach * problem.prices
    free = (search.reach / np.maximum(search.high - search.low, 1e-30))[problem.prices == 0]
    if money.max() <= attempt.precision * max(costs[:, 0].max(), 1e-6) and (free <= attempt.precision).all():
        attempt.done = attempt.best is not None or money.max() <= attempt.precision * attempt.budget / 10
    excess = np.vstack([costs - attempt.budget, short])
    scales = np.append(np.full(len(costs), money.max()), search.reach[problem.capacities]) / 10 + 1e-9
    # Where the budget itself turns women away, spending sits right at it, and no margin can be kept.
    margins = np.append(np.full(len(costs), float(not problem.rations)), np.full(len(short), 2.0))
    search.move(Trials(points, results - problem.worth * costs.mean(0), excess), scales, margins)


def _rounded(problem: _Problem, attempt: _Attempt, best: Point) -> Point:
    """Whole numbers, or else few decimals, where that loses next to nothing."""
    low, high = attempt.search.low[:, None], attempt.search.high[:, None]
    levels, prices = best.levels[:, None], problem.prices[:, None]
    capacity = np.array([[lever.is_capacity] for lever in problem.levers])
    at_floor = (levels <= low) | ((prices > 0) & ~capacity & ((levels - low) * prices < _FINE * best.cost))
    # Ways to round: all down, only capacity up, that with one other lever a step lower, and some at random.
    random = np.random.default_rng(0).integers(0, 2, (len(levels), 30))
    ways = np.hstack([0 * capacity, capacity, capacity - np.eye(len(levels)) * ~capacity, random])
    for scale in (1, 100):
        points = np.where(at_floor, low, np.clip((np.floor(levels * scale + 1e-6) + ways) / scale, low, high))
        tried = problem.try_points(points, np.full(points.shape[1], attempt.budget))
        found = problem.best_of(points, tried, attempt.budget)
        if found and found.result >= best.result - _WORTH_ROUNDING * abs(best.result):
            return found
    return best


def optimize(
    session: Session,
    budget: float,
    aim: str = "cyp",
    *,
    floors: Bounds | None = None,
    ceilings: Bounds | None = None,
    hold: Collection[str] = (),
    other_budgets: bool = True,
    advance: Callable[[int], None] = lambda steps: None,
) -> Split:
    """Floors, ceilings and levers to `hold` as they stand are given by path."""
    if "costs" not in session.options:
        raise PlanError('Splitting a budget needs costs. Switch on the option "costs", and give each lever its price.')
    if aim == "births_prevented" and len(session.months) < 10:
        raise PlanError("No births are prevented before month 10. Use a longer forecast, or pregnancies_prevented.")
    before = forecast(session)
    every = all_levers(before, dict.fromkeys(hold, 0.0) | dict(floors or {}), ceilings or {})
    reasons = [(lever, "you asked to hold it" if lever.field.path in hold else why_held(lever)) for lever in every]
    levers, held = [lever for lever, why in reasons if not why], [each for each in reasons if each[1]]
    check_movable(levers, held)
    problem = _Problem(before, aim, levers)
    main = problem.attempt(budget, _FINE)
    first_reach = main.search.reach
    _run(problem, [main], advance)
    if main.best and problem.capacities and len(levers) in _WORTH_A_RESTART:
        main.search.restart(problem.evened(main.best.levels), first_reach / 4)
        main.done = False
        _run(problem, [main], advance)
    today = _today(problem)
    if not (near := main.best or _better(today, None, budget)):
        raise PlanError(_too_small(problem, main))
    more = problem.attempt(budget * _NEXT, _FINE, near)
    others = [problem.attempt(tidy(budget * share, 6), _ROUGH, near) for share in _OTHERS if other_budgets]
    if near.cost < 0.7 * budget:  # the money is not the limit, so these budgets have the same answer
        for each in (more, *others):
            each.best, each.done = main.best, True
    _run(problem, [main, more, *others], advance)

    best = _better(today, main.best and _rounded(problem, main, main.best), budget) or near
    after = before if best is today else forecast(checked(problem.plan(best.levels, budget)))
    curve = {each.budget: _better(today, each.best, each.budget) for each in others} | {budget: best}
    return Split(
        aim,
        budget,
        levers,
        held,
        None if best is today else best.levels,
        before,
        after,
        dict(sorted(curve.items())),
        *_next_money(problem, main, more, today),
    )


def _today(problem: _Problem) -> Point | None:
    """The plan as it stands, if it keeps to the floors and ceilings."""
    if any(((lever.levels < lever.floor) | (lever.levels > lever.ceiling)).any() for lever in problem.levers):
        return None
    result = float(problem.outcome.of(problem.before)[0])
    score = result - problem.worth * float(_yearly_costs(problem.before).mean())
    return Point(np.array([lever.today for lever in problem.levers]), result, dearest_year(problem.before), score)


def _better(today: Point | None, found: Point | None, budget: float) -> Point | None:
    if today is None or today.cost > budget * (1 + _ROUNDING):
        return found
    return found if found and found.result >= today.result and found.score > today.score else today


def _next_money(problem: _Problem, main: _Attempt, more: _Attempt, today: Point | None) -> tuple[float, Lever | None]:
    now, then = (_better(today, each.best, each.budget) for each in (main, more))
    if not (now and then) or then.cost <= main.budget:
        return 0.0, None
    rate = (then.result - now.result) / (more.budget - main.budget)
    if rate <= 2 * problem.worth:
        return 0.0, None
    growth = np.where(np.isfinite(now.levels), then.levels - np.nan_to_num(now.levels, posinf=0), 0) * problem.prices
    return rate, problem.levers[int(growth.argmax())] if growth.max() > 0 else None


def _too_small(problem: _Problem, attempt: _Attempt) -> str:
    if not math.isfinite(attempt.least_cost):
        return "The ceilings leave too little capacity for the removals, which are never refused. Raise them."
    budget, fixed = plain_number(attempt.budget, 12), float(_yearly_costs(problem.before, "cost_fixed").max())
    if fixed > attempt.budget:
        return (
            f"Fixed costs alone, {plain_number(math.ceil(fixed), 12)} a year, pass the budget: {budget} a year cannot "
            "cover the running costs, however it is split. The budget is for the plan's whole cost, not the "
            "levers alone."
        )
    return (
        f"A budget of {budget} a year cannot cover the running costs. With every lever as "
        f"low as it can go, the dearest year still costs about {plain_number(math.ceil(attempt.least_cost), 12)}, "
        "for fixed costs and the patients who come anyway. The budget is for the plan's whole cost, not the levers "
        "alone. To see who would be turned away on less, set costs.budget and run the plan."
    )
