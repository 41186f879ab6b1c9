"""A goal for the whole program, and the demand, room and money that it takes."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from fpplanner.analysis.changes.patients import requests_of
from fpplanner.analysis.changes.present import at, without_budget, without_limits, year_from
from fpplanner.analysis.changes.resources import hours_targets, room_of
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
class Reached:
    session: Session
    factor: float  # of the walk-ins
    room: dict[str, tuple[float, float]]  # each agency's limit now, and the visits of its busiest month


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
    return _with_room(session, factor)


def _with_room(session: Session, factor: float) -> Reached:
    wanted, room = forecast(without_limits(session), detail=False), {}
    for agency in session.agencies:
        limit, peak = room[agency] = (
            room_of(session, agency, session.start),
            math.ceil(wanted.rows("visits", agency).max()),
        )
        for target in hours_targets(session, agency, session.start) if 0 < limit < peak else ():
            session = scale(session, target, peak / limit, since=session.start)
        response = at("capacity.response", agency).field
        if peak > 0 and session.uses(response) and session.raw(response) is not None:
            # Crowding puts women off before a clinic is full, so it needs the room at which none is.
            calm = max((load for load, share in session.tree(response) if share >= 1), default=1)
            needed = peak / min(calm, 1) / room_of(session, agency, session.start) if calm else 1
            for target in hours_targets(session, agency, session.start) if needed > 1 else ():
                session = scale(session, target, needed, since=session.start)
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
