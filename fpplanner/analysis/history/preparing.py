"""Making a plan able to follow a history at all: its months, its agencies, and room for its patients."""

import math

import numpy as np

from fpplanner.analysis.history.noise import running_median
from fpplanner.analysis.history.observed import History, Place, modeled
from fpplanner.analysis.history.shifts import Shift, level, shifted
from fpplanner.calculators.implied import Device
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.choices import MOST_MONTHS
from fpplanner.catalog.input import Axis
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import listing
from fpplanner.data.names import match_names
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import Target, change, values_at
from fpplanner.session.ranges import range_problems
from fpplanner.session.reshape import with_names, with_start
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Label, pick

_YEAR = 12
_VISITS = ("new_patients", "revisits", "visits", "insertions")
_USUAL_HISTORY = 36  # months from before the plan's start; older ones say little about today
_FULLEST = 0.8  # the share of a target group that can be patients; the rest are pregnant or just delivered
_GUESSED_REACH = 0.4  # the share who are patients, where the target group has to be guessed


def target_of(key: str, owner: str = "", method: str | None = None) -> Target:
    return Target(Field(BY_KEY[key], owner), {"method": method} if method else {})


def months_in_place(session: Session, agency: str, method: str) -> float:
    """An agency's users of a device at the start, for each insertion a month."""
    where: dict[Axis, Label] = {"month": session.start - 1, "agency": agency, "method": method}
    life, stopping = (pick(session.value(f"methods.{name}", method), where) for name in ("life", "discontinuation"))
    return Device(life, stopping, 0, 0, pick(session.value("initial_years", agency), where)).users_each


def span_words(months: range) -> str:
    return " to ".join(dict.fromkeys([month_name(months[0]), month_name(months[-1])]))


def _long_after(session: Session, months: range) -> bool:
    """Whether the plan is of another time, and no more than a pattern for one of these months."""
    return months.start - session.months.stop >= _USUAL_HISTORY


def chosen_months(session: Session, history: History, first: int | None, last: int | None, notes: list[str]) -> History:
    """The months to fit. Those before the plan's start are used only if its own hold less than a year."""
    whole = history.within(first or 0, history.months.stop if last is None else last + 1)
    if not whole.places:
        raise PlanError(f"The actuals have nothing in those months. They run from {span_words(history.months)}.")
    if first is not None or (whole.months.start >= session.start and not _long_after(session, whole.months)):
        return whole
    stop = whole.months.stop
    # Whole years from the start, so that the plan's budget years stay as they are.
    far_back = session.start - _YEAR * math.ceil((session.start - stop + _USUAL_HISTORY) / _YEAR)
    own_months = stop - session.start >= _YEAR and not _long_after(session, whole.months)
    chosen = whole.within(session.start if own_months else far_back, stop)
    if chosen.months.start > whole.months.start:
        notes.append(f"The months before {month_name(chosen.months.start)} are not used.")
    return chosen


def covering(session: Session, months: range, ahead: int = _YEAR) -> Session:
    """The plan, stretched to hold these months and some after them."""
    if _long_after(session, months):
        session = with_start(session, months.start)
    start, stop = min(session.start, months.start), max(session.months.stop, months.stop + ahead)
    if stop - start > MOST_MONTHS:
        raise PlanError(
            f"The plan ({span_words(session.months)}) and the actuals ({span_words(months)}) are too far apart. "
            "Check the plan's start."
        )
    if range(start, stop) == session.months:
        return session
    return with_start(session, start).put(("months",), stop - start)


def restarted(session: Session, month: int) -> Session:
    """The plan from a later month on, starting with the patients that it has by then."""
    places = [Place("actives", agency, method) for agency in session.agencies for method in session.methods]
    counts = modeled(session, places, range(month - 1, month)).reshape(len(session.agencies), -1)
    later = with_start(session, month).put(("months",), session.months.stop - month)
    for agency, own in zip(session.agencies, counts, strict=True):
        actives = {method: round(count) for method, count in zip(session.methods, own, strict=True)}
        later = change(
            later, target_of("initial_actives", agency), actives, note="as fitted, at the end of the history"
        )
    return checked(later)


def with_each_agency(session: Session, names: list[str], notes: list[str]) -> Session:
    """The plan with an agency for each of these names. Those that are new are copies of its first."""
    if not names:
        raise PlanError("The actuals do not name any agencies.")
    known = match_names(names, session.agencies)
    if not (new := [name for name, own in known.items() if own is None]):
        return session
    pattern = session.agencies[0]
    table = {key: value for key, value in session.data["agencies"][pattern].items() if key != "referral"}
    if "postpartum" in table:
        raise PlanError(
            f"{pattern} has a post-partum program, whose share of deliveries cannot be copied to other agencies. "
            "Start from a plan whose first agency has only a general program."
        )
    for name in new:
        session = session.put(("agencies", name), table)
    notes.append(f"Added as copies of {pattern}, with its costs: {listing(new, 3)}.")
    if not any(known.values()):
        session = with_names(session, "agencies", new)
    return session


def without_broken_scenarios(session: Session, notes: list[str]) -> Session:
    for name in session.named("scenarios"):
        try:
            apply_scenario(session, name)
        except PlanError:
            session = session.put(("scenarios", name), None)
            notes.append(f"The scenario {name} no longer suits the plan, and is left out of it.")
    for problem in range_problems(session):
        session = session.put(problem.key, None)
    return session if session.named("scenarios") else session.put(("scenarios",), None)


def with_room(session: Session, history: History, warnings: list[str]) -> Session:
    """The plan, less any limit that the history shows to be untrue."""
    size, patients = session.value("population.size"), _most_patients(session, history)
    stated = _initial_actives(session)
    if patients > _FULLEST * size or stated > size:
        guess = tidy(max(patients / _GUESSED_REACH, stated), 2)
        session = change(session, target_of("population.size"), guess, note="a guess, to hold the actual patients")
        warnings.append(
            f"The actuals imply about {plain_number(tidy(patients, 2))} patients, too many for a target group of "
            f"{plain_number(size)}. It is now {plain_number(guess)}, which is a guess. Set population.size, and "
            "check any costs, before you use this plan's births or budget."
        )
        if "costs" in session.options and session.raw(target_of("costs.budget").field) is not None:
            session = session.put(("costs", "budget"), None)
            warnings.append("The budget limit was for a far smaller program, and is taken off.")
    lifted = [agency for agency in session.agencies if _over_capacity(session, history, agency)]
    for agency in lifted:
        session = change(session, target_of("capacity.visits", agency), "none", note="the actuals were above it")
    if lifted:
        warnings.append(
            f"The actual visits are above the plan's capacity at {listing(lifted, 3)}, so that limit is taken off. "
            "Set capacity.visits to the true figure."
        )
    return session


def _initial_actives(session: Session) -> float:
    starts = [target_of("initial_actives", agency, method) for agency in session.agencies for method in session.methods]
    return sum(sum(values_at(session, target)) for target in starts)


def within_target_group(session: Session, note: str) -> Session:
    """The engine scales down initial actives that pass the target group, so a fit can ask for too many."""
    full = _initial_actives(session) / session.value("population.size")
    if full <= 1:
        return session
    return shifted(
        session,
        [Shift(target_of("initial_actives", each), math.log(_FULLEST / full)) for each in session.agencies],
        note,
    )


def _usual(history: History, row: int) -> Array:
    return np.nan_to_num(running_median(history.values[row]))


def _most_patients(session: Session, history: History) -> float:
    """From the actives, or from the visits: each keeps a woman active for one interval, or her device's time."""
    intervals = {method: level(session, target_of("methods.interval", method)) or 1.0 for method in session.methods}
    intervals |= {method: months_in_place(session, session.agencies[0], method) for method in session.devices}
    counted, implied = np.zeros((2, len(history.months)))
    for row, place in enumerate(history.places):
        if place.measure in _VISITS:
            months = intervals[place.method] if place.method else float(np.mean(list(intervals.values())))
            implied += _usual(history, row) * months
        elif place.measure == "actives":
            counted += _usual(history, row)
    return float(counted.max() or implied.max())


def _over_capacity(session: Session, history: History, agency: str) -> bool:
    """Whether the agency usually gave clearly more visits than the plan says it can."""
    if "capacity" not in session.options:
        return False
    own = [row for row, place in enumerate(history.places) if place.agency == agency]
    shared = [row for row, place in enumerate(history.places) if place.agency is None]
    rows = [row for row in own or shared if history.places[row].measure in _VISITS]
    targets = [target_of("capacity.visits", each) for each in ([agency] if own else session.agencies)]
    if not rows or level(session, target_of("capacity.visits", agency)) == math.inf:
        return False
    limits = np.array([sum(level(session, target, month) for target in targets) for month in history.months])
    visits = sum(_usual(history, row) for row in rows)
    return bool((visits > 1.03 * limits + 2 * np.sqrt(limits)).sum() >= min(3, len(limits)))
