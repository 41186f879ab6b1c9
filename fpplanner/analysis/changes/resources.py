"""Staff, hours, prices, pay and funding."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from fpplanner.analysis.changes.patients import with_option_alone
from fpplanner.analysis.changes.present import Months, Present, at, first_agencies, sites_of
from fpplanner.analysis.changes.price_levels import PAY, PAY_SHARE, PRICES, level, stretches, with_level
from fpplanner.analysis.funding import Entry, entries_of, entries_text, source_called
from fpplanner.analysis.whatif import scale
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.session.edits import Target, change, values_at
from fpplanner.session.session import Session, lookup

NO_MARGIN = 0.9  # of the room. In a fuller clinic, a busy month turns women away
_VISITS_A_NURSE = 150
_HER_PAY = 0.5  # of the fixed costs behind those visits
_ROUNDED = 0.002  # of a price
_SAME = 1e-4
_PAID_BY_THE_PIECE = ("costs.capacity", "costs.outreach_call", "costs.follow_up_call")
_PRICES = (
    *_PAID_BY_THE_PIECE,
    "costs.fixed",
    "costs.promotion",
    "costs.package",
    "costs.visit",
    "methods.unit_cost",
    "services.cost",
    "advertising.spending",
    "advertising.half_spending",
)


def room_of(session: Session, agency: str, month: int) -> float:
    target = at("capacity.visits", agency)
    return float(values_at(session, target, month)[0]) if session.uses(target.field) else math.inf


def room_has_a_price(session: Session, agency: str) -> bool:
    """Where it has none, the staff are among the fixed costs."""
    price = at("costs.capacity", agency)
    return (
        room_of(session, agency, session.start) < math.inf
        and session.uses(price.field)
        and any(values_at(session, price))
    )


def without_a_limit(session: Session) -> list[str]:
    """Among the agencies that are open from the start."""
    return [each for each in first_agencies(session) if room_of(session, each, session.start) == math.inf]


def with_room_known(session: Session, now: Present, agencies: Iterable[str], full: float | None = None) -> Session:
    """An agency with no limit is taken to be just full in its busiest month, unless she has said how full it is."""
    for agency in agencies:
        if room_of(session, agency, now.since) == math.inf:
            session = with_option_alone(session, "capacity")
            room = math.ceil(now.results.rows("visits", agency).max() / (full or 1))
            note = f"now {full:.0%} full" if full else "taken to be full"

            def known(old: float, room: int = room) -> float:
                return room if old == math.inf else old  # a later change may have given it a limit

            session = change(session, at("capacity.visits", agency), known, since=now.since, note=note)
            if any(values_at(session, price := at("costs.capacity", agency))):  # unlimited room cost nothing
                session = change(session, price, 0)
    return session


def with_fixed_costs(
    session: Session, now: Present, money: float, agency: str | None, months: Months, key: str = "costs.fixed"
) -> Session:
    """So much more a month, or less, shared as their visits are among the agencies that are open all the while.

    With the key PAY, it is a fixed cost that is all pay.
    """
    if not (money and "costs" in session.options):
        return session
    shares, end = now.shares(agency), months["until"] or session.months.stop
    shares = {
        each: share
        for each, share in shares.items()
        if (session.value("opens", each) or 0) <= months["since"] and (session.value("closes", each) or end) >= end
    } or shares
    for (each, share), (rise, stretch) in product(shares.items(), stretches(session, key, months)):
        more, target = money * rise * share / sum(shares.values()), at("costs.fixed" if key == PAY else key, each)
        session = change(session, target, lambda old, more=more: tidy(max(0, old + more), 7), **stretch)
    return session


def visits_of_a_post(now: Present) -> float:
    """In a month. No clinic has one member of staff alone."""
    return min(_VISITS_A_NURSE, now.of("visits") / 2 / len(now.shares()))


def pay_of_a_post(now: Present, visits: float) -> float:
    """In a month, for one who gives so many visits."""
    return visits * (_HER_PAY * now.per_visit("cost_fixed") + now.per_visit("cost_capacity"))


def with_staff(now: Present, visits: float, pay: float, agency: str | None, months: Months) -> Session:
    """Room for so many more visits a month, or fewer, for so much more pay in all."""
    session, shares = now.session, now.shares(agency)
    session = with_room_known(session, now, shares) if visits < 0 else session
    for each, share in shares.items():
        more, priced = visits * share, 0.0
        if (room := room_of(session, each, now.since)) + more < 0:
            raise PlanError(f"{each} has room for {room:,.0f} visits a month, fewer than those staff would give.")
        if room < math.inf:
            session = change(session, at("capacity.visits", each), lambda old, more=more: tidy(old + more, 7), **months)
        if room_has_a_price(session, each):  # that price pays for part of them already
            priced = more * values_at(session, at("costs.capacity", each), now.since)[0]
        session = with_fixed_costs(session, now, pay * share - priced, each, months, PAY)
    return session


def with_staff_moved(session: Session, closed: str, receiving: Sequence[str], pay: float, since: int) -> Session:
    """They follow the women who transfer. `pay` is their part of the fixed costs, where room has no price."""
    room, fixed = room_of(session, closed, since), at("costs.fixed", closed)
    is_paid = session.uses(fixed.field) and not room_has_a_price(session, closed)
    money = pay * values_at(session, fixed, since)[0] if is_paid else 0
    for each in receiving:
        share = values_at(session, Target(at("transfer", closed).field, {"target": each}), since)[0]
        for key, more in (("capacity.visits", share * room), ("costs.fixed", share * money)):
            if 0 < more < math.inf and session.uses((target := at(key, each)).field):
                session = change(
                    session, target, lambda old, more=more: old if old == math.inf else tidy(old + more, 7), since=since
                )
    return session


def with_hours(session: Session, now: Present, factor: float, agency: str | None, months: Months) -> Session:
    """Room and what it costs move together."""
    agencies = now.shares(agency)
    session = with_room_known(session, now, agencies) if factor < 1 else session
    for each in agencies:
        for target in hours_targets(session, each, now.since):
            session = scale(session, target, factor, **months)
    return session


def pay_for_room(session: Session, agency: str, month: int) -> float:
    """In a month: the price of its room, or else the part of its fixed costs that is pay."""
    if room_has_a_price(session, agency):
        return float(values_at(session, at("costs.capacity", agency), month)[0]) * room_of(session, agency, month)
    fixed = at("costs.fixed", agency)
    return PAY_SHARE * float(values_at(session, fixed, month)[0]) if session.uses(fixed.field) else 0.0


def with_longer_hours(
    session: Session, now: Present, factor: float, pay: float, agency: str, months: Months
) -> Session:
    """For so much more pay a month. The rent does not rise."""
    if room_has_a_price(session, agency):  # that price pays for part of it already
        pay -= (factor - 1) * pay_for_room(session, agency, months["since"])
    if room_of(session, agency, months["since"]) < math.inf:
        session = scale(session, at("capacity.visits", agency), factor, **months)
    return with_fixed_costs(session, now, round(pay, 2), agency, months, PAY)


def busiest_month(now: Present, agency: str, months: Months) -> float:
    """Its visits then, if nobody were refused."""
    first, end = (month and month - now.session.start for month in (months["since"], months["until"]))
    return float(now.results.rows("visits", agency)[first:end].max())


def with_pause(session: Session, agency: str, months: Months, visits: float) -> Session:
    """A clinic closes for a time, and its staff are still paid.

    Its women go back when it reopens, so they stay its own, and so many `visits` a month are given to them elsewhere.
    """
    if room_has_a_price(session, agency):
        price = values_at(session, at("costs.capacity", agency), months["since"])[0]
        pay = price * max(0, room_of(session, agency, months["since"]) - visits)
        session = change(session, at("costs.fixed", agency), lambda old: tidy(old + pay, 7), **months)
    session = with_option_alone(session, "capacity")
    return change(session, at("capacity.visits", agency), tidy(visits, 4), note="closed", **months)


def with_sites(session: Session, agency: str, count: float) -> Session:
    """Any other agency is one site, unless the plan says otherwise."""
    counts = {each: sites_of(session, each) or 1 for each in session.agencies} | {agency: count}
    return session.put(at("staffing.sites").field.key, {each: round(own) for each, own in counts.items()})


def with_some_paused(now: Present, agency: str, share: float, transfer: float, months: Months) -> Session:
    """As in any pause, their staff are still paid and their women try again."""
    coming, room = 1 - share * (1 - transfer), room_of(now.session, agency, now.since)
    visits = min(room * (1 - share), coming * math.ceil(busiest_month(now, agency, months)))
    return with_pause(now.session, agency, months, visits) if room < math.inf or coming < 1 else now.session


def with_some_closed(now: Present, agency: str, share: float, transfer: float, months: Months) -> Session:
    """A share of an agency's facilities close. The rest see their own women and those who transfer, if they have room.

    Those that close for good take their room and their costs with them. Where too little room is left, that decides
    who is seen. Otherwise the women who do not travel are out of reach.
    """
    if months["until"] is not None:
        return with_some_paused(now, agency, share, transfer, months)
    session, coming, room = now.session, 1 - share * (1 - transfer), room_of(now.session, agency, now.since)
    wanted = coming * math.ceil(busiest_month(now, agency, months))
    if coming < 1 and room * (1 - share) >= wanted:
        session = change(session, at("out_of_reach", agency), lambda old: tidy(1 - (1 - old) * coming, 6), **months)
    if room < math.inf:
        session = scale(session, at("capacity.visits", agency), 1 - share, **months)
    fixed = at("costs.fixed", agency)
    return scale(session, fixed, 1 - share, **months) if session.uses(fixed.field) else session


def hours_targets(session: Session, agency: str, month: int) -> list[Target]:
    targets = [at("capacity.visits", agency)] if room_of(session, agency, month) < math.inf else []
    fixed = at("costs.fixed", agency)
    return targets + ([fixed] if session.uses(fixed.field) and not room_has_a_price(session, agency) else [])


def rises(session: Session, months: Months, each_year: bool) -> list[Months]:
    """When a rise is applied: once, or again every twelve months."""
    firsts = range(months["since"], months["until"] or session.months.stop, 12) if each_year else [months["since"]]
    return [Months(since=first, until=None if each_year else months["until"]) for first in firsts]


def with_prices(session: Session, factor: float, methods: Sequence[str], steps: Sequence[Months]) -> Session:
    targets = [target for m in methods if any(values_at(session, target := at("methods.unit_cost", m)))]
    if not targets:
        raise PlanError(f'That has no price in this plan. Give one, as in "set {methods[0]} unit cost 5".')
    for step in steps:
        for target in targets:
            session = scale(session, target, factor, **step)
    return session


def _as_a_whole(factor: float, share: float, earlier_steps: int) -> float:
    """The step of a sum, of which only a share moves by this factor at each step."""
    return (1 + share * (factor ** (earlier_steps + 1) - 1)) / (1 + share * (factor**earlier_steps - 1))


def with_pay(session: Session, factor: float, share: float, agency: str | None, steps: Sequence[Months]) -> Session:
    """`share` is the part of the fixed costs that is pay. The prices of calls and of room are all pay."""
    for count, step in enumerate(steps):
        fixed = _as_a_whole(factor, share, count)
        for each in [agency] if agency else session.agencies:
            for key in ("costs.fixed", *_PAID_BY_THE_PIECE):
                if session.uses((target := at(key, each)).field) and any(values_at(session, target)):
                    session = scale(session, target, fixed if key == "costs.fixed" else factor, **step)
    return session if agency else with_level(session, PAY, factor, steps)


def with_all_costs(
    session: Session, factor: float, agency: str | None, steps: Sequence[Months], pay: float | None = None
) -> Session:
    """Where pay stays as it is, `pay` is its part of the fixed costs.

    What advertising buys stays the same, so the spending that reaches half as many moves with it.
    """
    own = (
        item for item in session.fields() if agency is None or (item.input.owner, item.owner) == ("agencies", agency)
    )
    keys = set(_PRICES) - set(() if pay is None else _PAID_BY_THE_PIECE)
    prices = [item for item in own if item.input.key in keys and any(values_at(session, Target(item)))]
    for count, step in enumerate(steps):
        fixed = _as_a_whole(factor, 1 - pay, count) if pay else factor
        for item in prices:
            session = scale(session, Target(item), fixed if item.input.key == "costs.fixed" else factor, **step)
    for key in () if agency else (PRICES, PAY) if pay is None else (PRICES,):
        session = with_level(session, key, factor, steps)
    return session


def with_same_rises(plan: Session, changed: Session) -> Session:
    """The plan with the rises in pay and prices that a change of it has, and nothing else of that change."""
    if "costs" not in plan.options or "costs" not in changed.options:
        return plan

    def ahead(key: str, month: int) -> float:
        return level(changed, key, month) / (level(plan, key, month) or 1)

    for month in plan.months:
        pay, prices, step = ahead(PAY, month), ahead(PRICES, month), [Months(since=month, until=None)]
        if not math.isclose(prices, 1, rel_tol=_SAME):
            is_alike = math.isclose(pay, prices, rel_tol=_SAME)
            plan = with_all_costs(plan, prices, None, step, None if is_alike else PAY_SHARE)
        if not math.isclose(pay := ahead(PAY, month), 1, rel_tol=_SAME):
            plan = with_pay(plan, pay, PAY_SHARE, None, step)
        for price in (at("methods.unit_cost", method) for method in plan.methods if method in changed.methods):
            had, has = (values_at(each, price, month)[0] for each in (plan, changed))
            plan = scale(plan, price, has / had, **step[0]) if has > (1 + _ROUNDED) * had > 0 else plan
    return plan


def yearly_funding(now: Present) -> float:
    """What the plan expects, or else its budget, or else what it costs."""
    given = (values_at(now.session, at(key), now.since) for key in ("funders.funding", "costs.budget"))
    return next((each[0] for each in given if each and each[0] < math.inf), 12 * now.of("cost"))


def with_funding(now: Present, money: float, name: str, months: Months) -> Session:
    """A source of so much a year begins, or ends. What ends holds spending to what is left."""
    session, funding, budget = now.session, at("funders.funding"), at("costs.budget")
    whole = yearly_funding(now)
    if whole + money < 0:
        raise PlanError(f"That is more than all the plan's funding, {whole:,.0f} a year.")
    if session.raw(funding.field) is None:
        session = change(session, funding, tidy(whole, 7))
    session = change(session, funding, lambda old: tidy(max(0, old + money), 9), **months)
    name = next((each.name for each in source_called(session, name)), name)
    entry = Entry(name, money, now.since, None if months["until"] is None else months["until"] - 1)
    session = change(session, at("funders.sources"), entries_text([*entries_of(session), entry]))

    def moved(old: float) -> float:
        return old if old == math.inf and money > 0 else tidy(max(0, (whole if old == math.inf else old) + money), 9)

    return change(session, budget, moved, **months) if money < 0 or session.raw(budget.field) is not None else session


def with_sources(session: Session, sources: Mapping[str, float]) -> Session:
    """The sources that she has now, each with its amount for a year. The funding is at least their sum."""
    listed, key = [Entry(name, money) for name, money in sources.items()], at("funders.sources").field.key
    own_lists = [("scenarios", name, *key) for name in session.named("scenarios")]
    for place in (key, *(each for each in own_lists if lookup(session.data, each))):
        entries = entries_of(session.put(key, lookup(session.data, place)))
        session = session.put(place, entries_text([*listed, *(each for each in entries if each.first is not None)]))
    given = values_at(session, at("funders.funding"))
    if not given:
        return change(session, at("funders.funding"), tidy(sum(sources.values())))
    more = max(0, sum(sources.values()) - given[0])
    return change(session, at("funders.funding"), lambda old: tidy(old + more)) if more else session
