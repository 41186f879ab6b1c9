"""The changes that could have put a forecast off track."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.history.observed import STARTS, History
from fpplanner.analysis.history.parameters import never_started
from fpplanner.analysis.history.preparing import target_of
from fpplanner.analysis.history.shifts import NEXT_TO_NONE, level
from fpplanner.catalog import BY_KEY
from fpplanner.session.edits import Target, change
from fpplanner.session.session import Session

# Where two changes fit alike, the plainer story wins. These are handicaps, in the units of `ChanceVariation.misfit`.
# Attendance, acceptance and the request index are not here, as counts cannot tell them from requests.
_OF_AN_AGENCY = {
    "general.requests": 0,
    "general.request_rate": 0,
    "continuation": 0,
    "referral.first_visit": 0,
    "referral.later_visits": 2,
    "initial_actives": 3,
    "outreach.appointments": 4,
    "outreach.later_requests": 5,
    "postpartum.checkup_attendance": 4,
    "postpartum.seen": 5,
    "postpartum.checkup_return": 5,
    "postpartum.deliveries": 5,
    "follow_up.calls": 5,
    "capacity.visits": 6,
}
_NARROWER = 1  # for one method or one receiving agency, in place of all


@dataclass(frozen=True)
class Suspect:
    """An input, or the same input at several agencies."""

    targets: tuple[Target, ...]
    handicap: float

    @property
    def dated(self) -> bool:
        return "month" in self.targets[0].field.input.axes


def _may_start_from_zero(target: Target) -> bool:
    """Women can begin to come, to choose a method, or to be referred somewhere, though the plan has none who do."""
    key = target.field.input.key
    return key in ("general.requests", "general.method_mix") or (key == "referral.first_visit" and bool(target.where))


def primed(session: Session, targets: Sequence[Target]) -> Session:
    """Zero cannot be scaled, so it becomes next to none."""
    for target in targets:
        if _may_start_from_zero(target) and not level(session, target, session.months[-1]):
            session = change(session, target, lambda old: old or NEXT_TO_NONE)
    return session


def suspects(session: Session, history: History) -> list[Suspect]:
    methods = list(dict.fromkeys(place.method for place in history.places if place.method))
    found = []
    for targets, handicap in _possible(session, methods if len(session.methods) > 1 else []):
        if live := tuple(target for target in targets if _movable(session, target, history)):
            found.append(Suspect(live, handicap))
    paths = [tuple(target.path for target in each.targets) for each in found]
    return [each for position, each in enumerate(found) if paths.index(paths[position]) == position]


def _movable(session: Session, target: Target, history: History) -> bool:
    entry, months = target.field.input, history.months
    if not session.uses(target.field) or (entry.fallback and session.raw(target.field) is None):
        return False
    values = [level(session, target, month) for month in (months[0], months[-1])]
    return any(0 < value < math.inf for value in values) or (
        _may_start_from_zero(target) and _unforeseen(session, target, history)
    )


def _unforeseen(session: Session, target: Target, history: History) -> bool:
    """Priming moves the forecast a little, so a mix is primed only for a method that comes from nowhere else."""
    if target.field.input.key != "general.method_mix":
        return True
    agency, method = target.field.owner, target.where["method"]
    rows = [row for measure in (*STARTS, "visits") for row in history.rows(measure, agency, method)]
    counted_with = [agency] if all(history.places[row].agency for row in rows) else session.agencies
    return all(never_started(session, each, method) for each in counted_with) and bool(
        np.nansum(history.values[rows]) > 0
    )


def _possible(session: Session, methods: Sequence[str]) -> Iterator[tuple[list[Target], float]]:
    reversible = [method for method in methods if method not in session.permanent_methods]
    programs = ("general", "postpartum", "outreach")
    for agency in session.agencies:
        yield from (([target_of(key, agency)], handicap) for key, handicap in _OF_AN_AGENCY.items())
        for method in reversible:
            if session.applies(BY_KEY["continuation"], method):
                yield [target_of("continuation", agency, method)], _NARROWER
            yield [target_of("switching", agency, method)], 5
        for method in methods:
            yield [target_of(f"{program}.method_mix", agency, method) for program in programs], 0
        for key in ("referral.first_visit", "referral.later_visits") if "referral" in session.options else ():
            item = target_of(key, agency).field
            for other in session.labels(item)["target"]:
                yield [Target(item, {"target": other})], _OF_AN_AGENCY[key] + _NARROWER
    # The same change everywhere. For a single agency these repeat those above, and are dropped.
    yield [target_of("continuation", agency) for agency in session.agencies], _NARROWER
    yield [target_of("general.requests", agency) for agency in session.agencies], 3
    for method in methods:
        yield [target_of(f"{p}.method_mix", agency, method) for agency in session.agencies for p in programs], _NARROWER
    for method in session.methods:
        yield [target_of("methods.interval", method)], 6
        yield [target_of("methods.in_stock", method)], 6
    for method in session.devices:
        yield [target_of("methods.discontinuation", method)], 2
        yield [target_of("methods.replacement", method)], 3
        yield [target_of("methods.removed_here", method)], 3
    yield [target_of("population.seasonality")], 4  # the index of conceptions; a birth rate cannot have dates
    yield [target_of("advertising.requests")], 6
