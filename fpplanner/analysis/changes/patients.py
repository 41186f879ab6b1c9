"""More or fewer new patients, more or less dropout, and new places where women are served."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from fpplanner.analysis.changes.present import Months, Present, at, without_limits, year_from
from fpplanner.analysis.changes.price_levels import stretches
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.whatif import scale
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key
from fpplanner.common.numbers import tidy
from fpplanner.session.edits import Target, change, store, values_at
from fpplanner.session.reshape import with_options
from fpplanner.session.session import Session
from fpplanner.session.subscripts import Node, Split, combine, restrict, simplify

RADIO_MONTHS = 30


def requests_of(session: Session, agency: str) -> Target:
    counted = at("general.requests", agency)
    return counted if session.uses(counted.field) else at("general.request_rate", agency)


def with_mixes_written(session: Session) -> Session:
    """So that a change to one mix, or a new method, leaves the others as they are."""
    before = session
    for item in before.fields():
        is_implied = before.raw(item) is None and not before.is_worked_out(item) and before.tree(item) is not None
        if item.input.parts[-1] == "method_mix" and is_implied:
            parts = {method: restrict(before.tree(item), {"method": method}) for method in before.methods}
            session = store(session, item, Split("method", parts, 0.0))
    return session


def during(session: Session, months: Months, value: Node, otherwise: Node) -> Node:
    steps = {min(session.start, months["since"] - 1): otherwise, months["since"]: value}
    return Split("month", steps | ({} if months["until"] is None else {months["until"]: otherwise}))


def _with_walk_ins(session: Session, agency: str, extra: Mapping[str, float], months: Months, note: str) -> Session:
    """`extra` is by method, as a share of all the agency's walk-ins. The other methods keep their numbers."""
    mix = at("general.method_mix", agency).field
    labels, added = session.labels(mix), during(session, months, Split("method", dict(extra), 0.0), 0.0)
    parts = combine(lambda old, more: max(0.0, old + more), labels, session.tree(mix), added, inner="method")
    whole = combine(lambda *each: sum(each), labels, *(restrict(parts, {"method": m}) for m in session.methods))
    shares = combine(
        lambda part, total, old: tidy(part / total, 7) if total else old,
        labels,
        parts,
        whole,
        session.tree(mix),
        inner="method",
    )
    now = {m: values_at(session, at("general.method_mix", agency, m), months["since"])[0] for m in session.methods}
    factor = sum(max(0.0, share + extra.get(method, 0.0)) for method, share in now.items())
    session = store(session, mix, simplify(shares, mix.input.zero_fill), note)
    return change(session, requests_of(session, agency), lambda old: tidy(old * factor, 7), note=note, **months)


def with_new_patients(
    session: Session, now: Present, women: Mapping[str, float], months: Months, note: str, agency: str | None = None
) -> Session:
    """So many more a month on each method, or fewer, as walk-ins. Agencies share them as they do that method's."""
    walk_ins = {each: now.of("new_from_requests", each) for each in ([agency] if agency else now.session.agencies)}
    if not (walk_ins := {each: own for each, own in walk_ins.items() if own > 0}):
        raise PlanError("This changes the women who walk in, and there are none. Give the requests first.")
    extra: dict[str, dict[str, float]] = {each: {} for each in walk_ins}
    for method, count in women.items():
        weights = {each: now.of("new_patients", each, method) for each in walk_ins}
        weights = weights if any(weights.values()) else walk_ins
        for each, weight in weights.items():
            extra[each][method] = count * weight / sum(weights.values()) / walk_ins[each]
    session = with_mixes_written(session)
    for each, own in extra.items():
        session = _with_walk_ins(session, each, own, months, note)
    return session


def with_demand(now: Present, factor: float, methods: Sequence[str], agency: str | None, months: Months) -> Session:
    """For a device the factor is of insertions, which is what she reports."""
    session = now.session
    starts = {m: now.of("insertions" if m in session.devices else "new_patients", agency, m) for m in methods}
    if not any(starts.values()):
        raise PlanError("Nobody starts that method now, so a percentage means nothing.")
    if len(methods) == len(session.methods):
        starts = {method: now.of("new_patients", agency, method) for method in methods}
    return with_new_patients(session, now, {m: own * (factor - 1) for m, own in starts.items()}, months, "", agency)


def with_dropout(
    session: Session, factor: float, methods: Sequence[str], agency: str | None, months: Months
) -> Session:
    """Of those who miss each visit, and of those who have a device taken out early."""
    for method in methods:
        if method in session.devices:
            stopping = Target(at("methods.discontinuation", method).field, {"agency": agency} if agency else {})
            session = scale(session, stopping, factor, **months)
        elif method not in session.permanent_methods:
            for each in [agency] if agency else session.agencies:
                target = at("continuation", each, method)
                session = change(session, target, lambda old: tidy(max(0, 1 - (1 - old) * factor), 6), **months)
    return session


def new_patients_for(now: Present, users: float) -> float:
    """The new patients a month who add up to so many users after two and a half years."""
    session = without_limits(now.session).put(("months",), now.since - now.session.start + RADIO_MONTHS)
    trial = 0.01 * now.of("new_patients")
    women = now.new_by_method(trial, session.methods)
    more = with_new_patients(session, now, women, {"since": now.since, "until": None}, "")
    before, after = (forecast(each, detail=False).rows("actives")[-1, 0] for each in (session, more))
    return users * trial / (after - before)


@dataclass(frozen=True)
class Outlet:
    """Community workers, a mobile team or a new clinic."""

    name: str
    new: Mapping[str, float]  # patients a month, by method
    anyway: float  # the share of them who would have come to another agency
    fixed: float
    visit: float
    near: str | None = None  # the agency to which those women would have come, if it is one


def with_outlet(now: Present, outlet: Outlet, months: Months, note: str) -> Session:
    """An agency of its own, whose patients return as the busiest one's do.

    When it ends nobody more seeks it out, and the share who would have come anyway go on at a clinic.
    """
    session, women = now.session, sum(outlet.new.values())
    if outlet.anyway and now.of("new_from_requests"):
        moved = {method: -outlet.anyway * own for method, own in outlet.new.items()}
        session = with_new_patients(session, now, moved, months, f"less those who go to {outlet.name}", outlet.near)
    taken = {each.casefold() for each in session.agencies}
    names = (outlet.name, *(f"{outlet.name} {number}" for number in range(2, len(taken) + 3)))
    name = next(each for each in names if each.casefold() not in taken)
    mix = {method: tidy(own / women, 7) for method, own in outlet.new.items()}
    table = {
        "opens": month_key(months["since"]),
        "general": {"requests": tidy(women, 7), "attendance": 1, "acceptance": 1, "method_mix": mix},
    }
    session = session.put(("agencies", name), table)
    if (until := months["until"]) is not None:
        session = change(session, at("general.requests", name), 0, since=until)
        session = with_closure(session, now, name, until, outlet.anyway, outlet.near)
    for method in filter(partial(session.is_given, "methods.initial_stock"), session.methods):
        session = change(session, Target(at("methods.initial_stock", method).field, {"agency": name}), 0)
    rates = restrict(session.value("continuation", now.busiest), {"program": "general", "month": months["since"]})
    session = store(session, at("continuation", name).field, rates, f"as at {now.busiest}")
    for key, price in (("costs.fixed", outlet.fixed), ("costs.visit", outlet.visit)):
        session = change(session, at(key, name), tidy(price, 6), note=note) if "costs" in session.options else session
        for rise, stretch in stretches(session, key, Months(since=now.since, until=None)) if price else ():
            session = scale(session, at(key, name), rise, **stretch) if rise != 1 else session
    return session


def with_option_alone(session: Session, option: str) -> Session:
    """Switched on with nothing in it, whatever the file still holds from when it was last on."""
    if option in session.options:
        return session
    for key in ((option,), *(("agencies", agency, option) for agency in session.agencies)):
        session = session.put(key, None)
    return with_options(session, [*session.options, option])


def with_growth(session: Session, rate: float, since: int) -> Session:
    """The target group grows by this share a year in all, and the walk-ins with it."""
    now = Present(session, since)
    entering, leaving = now.of("entered"), now.of("left") / now.of("target_group")
    size = float(now.results.rows("target_group")[since - session.start, 0])
    monthly = (1 + rate) ** (1 / 12) - 1
    beyond_the_plans = (1 + monthly) / (1 + entering / size - leaving)
    if "migration" not in session.options:
        session = with_option_alone(session, "migration").put(("migration",), {"entering": 0, "leaving": 0})
    for year, month in enumerate(range(since, session.months.stop, 12)):
        women, months = size * (1 + rate) ** (year + 0.5), year_from(session, month)
        short = women * (monthly + leaving) - entering
        key, more = ("migration.entering", short) if short > 0 else ("migration.leaving", -short / women)
        session = change(session, at(key), lambda old, more=more: tidy(old + more, 6), **months)
        for agency in session.agencies:
            if session.uses((counted := at("general.requests", agency)).field):
                session = scale(session, counted, beyond_the_plans ** (12 * year + 6), **months)
    return session


def with_closure(
    session: Session, now: Present, agency: str, month: int, share: float, to: str | None = None
) -> Session:
    """The share of its women who transfer go to one agency, or to the others as their visits are."""
    session = change(session, at("closes", agency), month_key(month))
    if to:
        given = session.raw(at("transfer", agency).field)
        routes = (given if isinstance(given, dict) else {}) | {to: share}
    else:
        others = {each: part for each, part in now.shares().items() if each in still_open(session, agency)}
        routes = {each: round(share * part / sum(others.values()), 4) for each, part in others.items() if share}
    return change(
        session, at("transfer", agency), routes or 0, note="" if to or not routes else "shared as their visits are"
    )


def still_open(session: Session, closing: str) -> list[str]:
    return [each for each in session.agencies if each != closing and session.value("closes", each) is None]
