"""A goal for the whole program, and the demand, room and money that it takes."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product
from operator import attrgetter

import numpy as np

from fpplanner.analysis.changes.patients import requests_of
from fpplanner.analysis.changes.present import Present, at, without_budget, without_limits, year_from
from fpplanner.analysis.changes.resources import NO_MARGIN, pay_for_room, room_of, with_longer_hours
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.measures import batch_needs
from fpplanner.analysis.results import Results
from fpplanner.analysis.whatif import scale
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.engine.arithmetic import Array
from fpplanner.session.edits import change, values_at, vary
from fpplanner.session.session import Session

GOALS = (
    "clients",
    "actives",
    "new_patients",
    "visits",
    "cyp",
    "usaid_cyp",
    "insertions",
    "share_protected",
    "unintended_pregnancies_averted",
    "unintended_births_averted",
)
_MOST_GROWTH = 20


@dataclass(frozen=True)
class Room:
    """Visits a month."""

    has: float  # without the goal
    peak: float
    needs: float


@dataclass(frozen=True)
class Reached:
    session: Session
    factor: float  # of the walk-ins
    room: dict[str, Room]  # in each agency's busiest year


def _times(factors: Array, most: float, old: float) -> Array:
    return np.minimum(old * factors, most)


def reach(results: Results, measure: str, goal: float, year: int, agency: str | None = None) -> Reached:
    """Walk-ins grow alike from the first month, and an agency that they would overfill grows to fit them."""
    session, span = results.session, results.year_spans[year]
    wanted = (requests_of(session, each) for each in ([agency] if agency else session.agencies))
    targets, free = [each for each in wanted if session.uses(each.field)], without_limits(session)

    def tried(factors: Array) -> Array:
        batch = free
        for target in targets:
            batch = vary(batch, target, partial(_times, factors, target.field.input.unit.high), since=session.start)
        no_program, detail = batch_needs(measure)
        found = forecast_batch(
            batch, lambda each: each.over(measure, [span], agency)[0], no_program=no_program, detail=detail
        )
        return np.broadcast_to(found, factors.shape)

    factors = np.geomspace(1, _MOST_GROWTH, 25)
    if (found := tried(factors)).max() < goal:
        raise PlanError(
            f"That is out of reach: with {_MOST_GROWTH} times the walk-ins, {results.years[year]} gives "
            f"{plain_number(found.max(), 3)}. Check the goal, and the size of the target group."
        )
    factor = 1.0
    if first := int((found >= goal).argmax()):
        factors = np.linspace(factors[first - 1], factors[first], 9)
        factor = math.ceil(1e4 * np.interp(goal, tried(factors), factors)) / 1e4
    for target in targets if first else ():
        session = scale(session, target, factor, since=session.start)
    return _with_room(results.session, session, factor)


def _calm(session: Session, agency: str) -> float:
    """Crowding may put women off before a clinic is full. This is the share of its room at which none is."""
    response = at("capacity.response", agency).field
    if not session.uses(response) or session.raw(response) is None:
        return 1.0
    return float(min(1, max((load for load, share in session.tree(response) if share >= 1), default=1)) or 1)


def _with_room(plan: Session, grown: Session, factor: float) -> Reached:
    """Each year gets room for its busiest month, and a margin, or as much of one as the plan itself has then.

    An agency with no limit has room for what the plan gives it.
    """
    had, wanted = (forecast(without_limits(each), detail=False) for each in (plan, grown))
    session = grown
    room: dict[str, Room] = {}
    for agency, span in product(plan.agencies, wanted.year_spans):
        months = year_from(plan, plan.start + span.start)
        before, peak = (math.ceil(each.rows("visits", agency)[span].max()) for each in (had, wanted))
        limit = max(room_of(plan, agency, month) for month in plan.months[span])
        has, needs = float(before), float(peak)
        if limit < math.inf:
            has, needs = limit, peak / min(_calm(plan, agency), max(NO_MARGIN, before / (limit or 1)))
        own = Room(has, peak, max(has, needs))
        room[agency] = max(room.get(agency, own), own, key=attrgetter("peak"))
        if 0 < has < needs:
            pay = (needs / has - 1) * pay_for_room(plan, agency, months["since"])
            session = with_longer_hours(session, Present(plan, months["since"]), needs / has, pay, agency, months)
    return Reached(session, factor, room)


def with_budget_to_match(session: Session) -> Session:
    """Any budget is raised to what each year costs."""
    if "costs" in session.options and session.raw(at("costs.budget").field) is not None:
        funded = forecast(without_budget(session), detail=False)
        for span, cost in zip(funded.year_spans, funded.yearly("cost"), strict=True):
            months = year_from(session, session.start + span.start)
            needed = math.ceil((cost or 0) * 12 / (span.stop - span.start))
            if needed > values_at(session, at("costs.budget"), months["since"])[0]:
                session = change(session, at("costs.budget"), tidy(needed), **months)
    return session
