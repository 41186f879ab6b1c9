"""The parameters of a fit: the inputs that the history can speak to, or those that the user lists."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from typing import Literal

import numpy as np

from fpplanner.analysis.history.observed import STARTS, History
from fpplanner.analysis.history.preparing import months_in_place, target_of
from fpplanner.analysis.history.shifts import Shift, level
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.numbers import tidy
from fpplanner.engine.arithmetic import Array
from fpplanner.session.edits import Target, change, find
from fpplanner.session.ranges import read_range, read_standard_error
from fpplanner.session.session import Session

Role = Literal["inflow", "mix", "continuation", "start", "other"]
_ROLES: dict[str, Role] = {
    "general.requests": "inflow",
    "general.request_rate": "inflow",
    "general.method_mix": "mix",
    "postpartum.method_mix": "mix",
    "continuation": "continuation",
    "initial_actives": "start",
}
# How far off a manager's figure usually is, as an amount (see `shifts`).
_DOUBT: dict[Role, float] = {"inflow": 0.7, "mix": 0.7, "continuation": 0.5, "start": 0.7, "other": 0.3}
_OWN_DOUBT = {"methods.interval": 0.1, "methods.removed_here": 4.0}  # the second starts at its very end
_SHAPE_DOUBT = 0.4
_MOST_DETAILS = 60
_NEAR_ENOUGH = 1.5  # times: a plan's own count of device users stands if the insertions bear it out so far
_PATIENTS = ("new_patients", "revisits", "visits", "insertions", "removals", "actives", "recorded_actives")


@dataclass(frozen=True)
class Parameter:
    """One number of the fit. It shifts all its targets alike."""

    targets: tuple[Target, ...]
    doubt: float  # the prior's scale
    since: int | None = None  # for a drift: a further shift from this month on
    detail: bool = False  # it refines another parameter, and is not reported by itself
    bounds: tuple[float, float] = (-16.0, 16.0)

    @property
    def role(self) -> Role:
        return _ROLES.get(self.targets[0].field.input.key, "other")

    @property
    def agency(self) -> str | None:
        owners = {
            each.field.owner if each.field.input.owner == "agencies" else each.where.get("agency")
            for each in self.targets
        }
        return owners.pop() if len(owners) == 1 else None

    @property
    def method(self) -> str | None:
        methods = {each.where.get("method") for each in self.targets}
        return methods.pop() if len(methods) == 1 else None


def shifts_of(parameters: Sequence[Parameter], amounts: Array) -> list[Shift]:
    """`amounts` is [parameter] or [parameter, batch row]."""
    return [
        Shift(target, amount, parameter.since)
        for parameter, amount in zip(parameters, amounts, strict=True)
        for target in parameter.targets
    ]


def _parameter(session: Session, targets: Sequence[Target]) -> Parameter:
    """With the plan's own [standard_errors] and [ranges], where it has them for this input."""
    parameter = Parameter(tuple(targets), 0.0)
    parameter = replace(parameter, doubt=_OWN_DOUBT.get(targets[0].field.input.key, _DOUBT[parameter.role]))
    is_share = targets[0].field.input.unit.kind == "share"

    def stretched(value: float) -> float:
        return math.log(max(value, 1e-9) / (max(1 - value, 1e-9) if is_share else 1))

    errors = []
    for path, raw in session.data.get("standard_errors", {}).items():
        target = find(session, path)
        if any(_holds(each, target) for each in targets) and (value := level(session, target)) > 0:
            errors.append(read_standard_error(target, raw) / value / (max(1 - value, 0.02) if is_share else 1))
    if errors:
        parameter = replace(parameter, doubt=max(0.01, float(np.mean(errors))))
    for path, raw in session.data.get("ranges", {}).items():
        if [target := find(session, path)] == list(targets) and 0 < (value := level(session, target)) < math.inf:
            low, high = (stretched(end) - stretched(value) for end in read_range(target, raw))
            parameter = replace(parameter, bounds=(low - 1e-6, high + 1e-6))
    return parameter


def _holds(outer: Target, inner: Target) -> bool:
    return outer.field == inner.field and outer.where.items() <= inner.where.items()


def listed_parameters(session: Session, paths: Sequence[str]) -> list[Parameter]:
    parameters = []
    for path in dict.fromkeys(paths):
        target = find(session, path)
        if not target.field.input.is_numeric or not session.uses(target.field):
            raise PlanError(Problem("this is not a number that this plan uses, so it cannot be fitted.", (path,)))
        if not 0 < level(session, target) < math.inf:
            raise PlanError(Problem("give this a rough value above 0 first, for the fit to start from.", (path,)))
        parameters.append(_parameter(session, [target]))
    return parameters


def seeded(session: Session, history: History) -> Session:
    """A zero cannot be scaled, so those that the history contradicts get a small value to start from."""

    def seen(measures: Sequence[str], agency: str, method: str | None, months: slice) -> bool:
        rows = [row for measure in measures for row in history.rows(measure, agency, method)]
        rows = [row for row in rows if history.places[row].agency == agency]
        return bool(np.nansum(history.values[rows, months]) > 0)

    by_method = any(place.method for place in history.places)
    for agency in session.agencies:
        requests = _requests(session, agency)
        arriving = seen(STARTS, agency, None, slice(None))
        if requests and arriving and not any(level(session, requests, month) for month in history.months):
            session = change(session, requests, 1 if requests.field.input.key == "general.requests" else 1e-5)
        for method in session.methods:
            mix = target_of(f"{session.programs(agency)[0]}.method_mix", agency, method)
            if by_method and seen(STARTS, agency, method, slice(None)) and never_started(session, agency, method):
                session = change(session, mix, 0.001)
            start = target_of("initial_actives", agency, method)
            offered = not never_started(session, agency, method) or (
                by_method and seen(_PATIENTS, agency, method, slice(3))
            )
            if (session.value("opens", agency) or 0) > session.start:
                continue
            if users := _device_users(session, history, agency, method):
                if not users / _NEAR_ENOUGH < level(session, start) < users * _NEAR_ENOUGH:
                    session = change(session, start, tidy(users, 3), note="from the first months' insertions")
            elif offered and not level(session, start):
                months = level(session, target_of("methods.interval", method)) or 12
                session = change(session, start, 0.01 * min(months, 36) * max(0.01, level(session, mix)))
    return session


def _device_users(session: Session, history: History, agency: str, method: str) -> float:
    """The users at the start, if the agency had always inserted as in the history's first year; 0 if unknown.

    Insertions say little of those who had theirs before the history began, so the fit cannot find them by itself.
    """
    own = [row for row in history.starts(agency, method) if astuple(history.places[row])[1:] == (agency, method)]
    if method not in session.devices or not own or history.rows("actives", agency, method):
        return 0.0
    counts = history.values[own[-1]]
    return float(np.median(counts[np.isfinite(counts)][:12])) * months_in_place(session, agency, method)


def never_started(session: Session, agency: str, method: str) -> bool:
    """Whether no new patient of the agency ever gets the method."""
    keys = [f"{program}.method_mix" for program in session.programs(agency)] + ["postpartum.sterilization"]
    targets = [target_of(key, agency, method) for key in keys]
    return not any(level(session, each, month) for each in targets for month in (session.start, session.months[-1]))


def _requests(session: Session, agency: str) -> Target | None:
    targets = (target_of(f"general.{name}", agency) for name in ("requests", "request_rate"))
    return next((target for target in targets if session.uses(target.field)), None)


def usual_parameters(session: Session, history: History) -> list[Parameter]:
    """Inputs are freed as finely as the history is split: what it lumps together moves together."""
    places = [place for place in history.places if place.measure in _PATIENTS]
    agencies = list(dict.fromkeys(place.agency for place in places))
    parameters: list[Parameter] = []
    for agency in [None] if None in agencies and len(agencies) == 1 else filter(None, agencies):
        methods = list(dict.fromkeys(place.method for place in places if place.touches(agency) and place.method))
        measures = {place.measure for place in places if place.touches(agency)}
        groups = _agency_targets(session, [agency] if agency else session.agencies, methods, measures)
        parameters += [_parameter(session, live) for group in groups if (live := _live(session, history, group))]
    details = [
        Parameter((target,), parameter.doubt / 2, detail=True, bounds=(-1, 1))
        for parameter in parameters
        if len(parameter.targets) > 1
        for target in parameter.targets
    ]
    first_visits = [
        Parameter(
            tuple(Target(t.field, {**t.where, "visit": visit}) for t in parameter.targets),
            _SHAPE_DOUBT / visit,
            detail=True,
        )
        for parameter in parameters
        if parameter.role == "continuation"
        for visit in (1, 2)
    ]
    parameters += [*(first_visits if len(first_visits) <= _MOST_DETAILS else ())]
    parameters += [*(details if len(details) <= _MOST_DETAILS else ())]
    return parameters + [_parameter(session, [target]) for target in _plan_targets(session, history)]


def _live(session: Session, history: History, targets: Sequence[Target]) -> list[Target]:
    ends = (history.months[0], history.months[-1])
    return [t for t in targets if session.uses(t.field) and any(0 < level(session, t, m) < math.inf for m in ends)]


def _agency_targets(
    session: Session, agencies: Sequence[str], methods: Sequence[str], measures: set[str]
) -> Iterator[list[Target]]:
    def across(key: str, names: Sequence[str | None] = (None,)) -> list[Target]:
        return [target_of(key, agency, name) for agency in agencies for name in names]

    yield across("general.requests") + across("general.request_rate")
    yield from (across(f"postpartum.{name}") for name in ("deliveries", "checkup_attendance"))
    only_starts = measures <= set(STARTS)
    if len(agencies) == 1 and not only_starts:  # only figures by agency show who moves
        yield across("referral.first_visit")
    counts_patients = bool(measures & {"actives", "recorded_actives"})
    for group in [[method] for method in methods] or [list(session.methods)]:
        resupplied = [method for method in group if session.lasting(method) == "resupplied"]
        if methods and len(session.methods) > 1:
            mixes = [mix for program in ("general", "postpartum") for mix in across(f"{program}.method_mix", group)]
            yield [mix for mix in mixes if session.raw(mix.field) is not None]
            yield across("postpartum.sterilization", group)
        if not only_starts:
            served = [
                (agency, method)
                for agency in agencies
                for method in resupplied
                if methods
                or not never_started(session, agency, method)
                or level(session, target_of("initial_actives", agency, method))
            ]
            yield [target_of("continuation", agency, method) for agency, method in served]
            yield across("initial_actives", group if counts_patients else resupplied)


def _plan_targets(session: Session, history: History) -> Iterator[Target]:
    if "births" in history.measures:
        births = (target_of(f"population.{name}") for name in ("birth_rate", "fertility"))
        yield from _live(session, history, list(births))
    yield from _live(session, history, list(_device_targets(session, history)))
    if {"actives", "revisits"} <= set(history.measures):  # only both together show how long a visit lasts
        for method in session.methods:
            if session.lasting(method) == "resupplied" and history.rows("actives", None, method):
                yield target_of("methods.interval", method)


def _device_targets(session: Session, history: History) -> Iterator[Target]:
    """Removals show the share that are taken out in the program, and a count of users shows how soon."""
    for method in session.devices:
        for measure, name in (("removals", "removed_here"), ("actives", "discontinuation")):
            agencies = [history.places[row].agency for row in history.rows(measure, None, method)]
            item = target_of(f"methods.{name}", method).field
            for agency in dict.fromkeys(agencies):
                yield Target(item, {"agency": agency} if agency and len(session.agencies) > 1 else {})
