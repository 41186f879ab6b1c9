"""What to order and when, for the program's store as a whole, by the min-max rule.

A delivery is timed for the month in which stock would end below the minimum, and brings it up to the maximum. Months
of stock are counted in the use that lies ahead, so that a growing service does not run short.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Literal

import numpy as np

from fpplanner.analysis.budget_split import donor_dollar
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.analysis.supplies import supply_plan
from fpplanner.catalog import BY_KEY
from fpplanner.common.numbers import tidy
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.rates import found_in_stock
from fpplanner.session.defaults import library_entry
from fpplanner.session.edits import Target, change, values_at
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import pick

Kit = Literal["", "insertion", "removal", "injection"]
# Donors' prices of consumables, in US$ of 2015 (Global Health: Science and Practice 4, supplement 2).
_KIT_PRICES = {
    "implant": 1.32,
    "implant_5_year": 1.32,
    "iud": 0.9,
    "hormonal_iud": 0.9,
    "injectable": 0.34,
    "net_en": 0.34,
}
_SLACK = 0.02  # of a month's use, so that the forecast's small ripples bring no delivery forward


@dataclass(frozen=True)
class Item:
    """A contraceptive, or the consumables that go with it. Arrays are [month]."""

    method: str
    kit: Kit
    unit: str
    use: Array  # with what is wasted
    minimum: Array  # in months
    price: Array  # NaN where it is not known
    pack: float
    on_hand: float | None  # None if not counted
    due: Array  # deliveries of what is on order


@dataclass(frozen=True)
class Order:
    item: Item
    ordered: int
    arrives: int
    units: float
    cost: float | None


@dataclass(frozen=True)
class Shortage:
    """Stock runs out before any order can arrive."""

    item: Item
    in_stock: dict[int, float]  # the share of each such month's need that can be met
    units: float


@dataclass(frozen=True)
class Orders:
    results: Results
    items: list[Item]
    orders: list[Order]  # by the month in which they are placed
    shortages: list[Shortage]


def lead_months(session: Session) -> int:
    return math.ceil(session.value("supplies.lead_months"))


def ordered_methods(results: Results) -> list[str]:
    """Those that are kept in store, and that the plan hands out."""
    session = results.session
    kinds = {m: known.key if (known := library_entry(session, m)) else "" for m in session.methods}
    stored = (m for m in session.methods if m not in session.permanent_methods and kinds[m] != "lam")
    return [method for method in stored if results.rows("supplies", method=method).sum() > 0]


def _contraceptive(results: Results, method: str) -> Item:
    session, lines = results.session, supply_plan(results, method).lines
    use = lines["handed_out"] + lines["wasted"]
    minimums = np.hstack([results.given("methods.buffer_months", method, agency) for agency in session.agencies])
    counted = [pick(session.value("methods.initial_stock", method), {"agency": each}) for each in session.agencies]
    due, arrives = np.zeros(len(use)), max(session.start, session.value("methods.on_order_arrives", method) or 0)
    if arrives in session.months:
        due[arrives - session.start] = session.value("methods.on_order", method)
    price = results.given("methods.unit_cost", method)[:, 0]
    return Item(
        method=method,
        kit="",
        unit=session.value("methods.unit", method),
        use=use.sum(1),
        minimum=np.average(minimums, axis=1, weights=use.sum(0)),
        price=price if session.is_given("methods.unit_cost", method) else price * math.nan,
        pack=session.value("methods.pack_size", method),
        on_hand=float(sum(counted)) if session.is_given("methods.initial_stock", method) else None,
        due=due,
    )


def _kits(results: Results, product: Item) -> list[Item]:
    """They are taken to be in stock, and on order, for as many months as the contraceptive is."""
    session, method = results.session, product.method
    known = library_entry(session, method)
    usual = _KIT_PRICES.get(known.key if known else "")
    price = session.value("methods.consumables", method)
    if price is None and usual and not (session.country and session.country.code == "USA"):
        price = tidy(usual * donor_dollar(session), 2) or None
    measures: dict[Kit, str] = {}
    if method in session.devices:
        measures = {"insertion": "insertions", "removal": "removals"}
    elif known and known.family in ("implant", "iud"):  # one that is followed by its checkups
        measures = {"insertion": "supplies"}
    elif usual or price is not None:
        measures = {"injection": "supplies"}
    kits = []
    for kit, measure in measures.items():
        use = results.rows(measure, method=method)[:, 0]
        share = use[:12].sum() / (product.use[:12].sum() or math.inf)
        on_hand = None if product.on_hand is None else product.on_hand * share
        prices = np.full(len(use), math.nan if price is None else price)
        kits.append(
            replace(
                product, kit=kit, unit="kits", use=use, price=prices, pack=1, on_hand=on_hand, due=product.due * share
            )
        )
    return [each for each in kits if each.use.any()]


def _use_ahead(use: Array, first: int, months: float) -> float:
    """Past the plan's end, use stays as in its last month."""
    ends = np.arange(len(use) + 1)
    so_far = np.append(0, use.cumsum())
    return float(np.interp(first + months, ends, so_far) - so_far[first] + use[-1] * max(0, first + months - len(use)))


def _needed(item: Item, month: int, stock: float, between: float) -> float:
    """The units to arrive at the start of a month. Those on order count, unless they come too late to be of use."""
    least = item.minimum[month]
    slack = _SLACK * item.use[month] if least else 1e-9
    if stock >= _use_ahead(item.use, month, least + 1) - slack:
        return 0.0
    later = item.due[month + 1 : month + math.ceil(between)]
    until_then = float(item.use[month : month + 1 + int(later.argmax())].sum()) if later.any() else 0.0
    return max(_use_ahead(item.use, month, least + between) - later.sum(), until_then) - stock


def _plan(session: Session, item: Item) -> tuple[list[Order], Shortage | None]:
    lead, between = lead_months(session), session.value("supplies.order_months")
    stock, orders, in_stock, lacking = item.on_hand or 0.0, [], {}, 0.0
    for position, (month, use) in enumerate(zip(session.months, item.use.tolist(), strict=True)):
        stock += item.due[position]
        if position >= lead and (needed := _needed(item, position, stock, between)) > 1e-6:
            units = item.pack * math.ceil(needed / item.pack - 1e-6)
            cost = units * float(item.price[position])
            orders.append(Order(item, month - lead, month, units, None if math.isnan(cost) else cost))
            stock += units
        if position < lead and use - stock >= 0.5:
            in_stock[month], lacking = float(stock / use), lacking + use - stock
        stock = max(0.0, stock - use)
    is_short = in_stock and item.on_hand is not None and not item.kit
    return orders, Shortage(item, in_stock, float(lacking)) if is_short else None


def plan_orders(results: Results) -> Orders:
    products = [_contraceptive(results, method) for method in ordered_methods(results)]
    items = [*products, *(kit for product in products for kit in _kits(results, product))]
    planned = [_plan(results.session, item) for item in items]
    orders = sorted((order for own, _ in planned for order in own), key=lambda order: order.ordered)
    return Orders(results, items, orders, [shortage for _, shortage in planned if shortage])


def planned_gaps(results: Results) -> dict[str, range]:
    """The months of each method's stock-outs in the plan. One that lasts to its end is a method withdrawn."""
    session, gaps = results.session, {}
    for method in ordered_methods(results):
        shares = (results.given("methods.in_stock", method, agency)[:, 0] for agency in session.agencies)
        passing = [own < own[-1] for own in shares]
        if len(out := np.flatnonzero(np.any(passing, axis=0))):
            gaps[method] = session.months[out[0] : out[-1] + 1]
    return gaps


def without_gaps(results: Results, methods: Iterable[str]) -> Results:
    """Each agency has these in stock throughout, as far as it has them at the end."""
    session = results.session
    for method, agency in product(methods, session.agencies):
        target = Target(Field(BY_KEY["methods.in_stock"], method), {"agency": agency})
        last = float(results.given("methods.in_stock", method, agency)[-1, 0])
        session = change(session, target, partial(max, last))
    return forecast(session)


def with_shortages(session: Session, shortages: list[Shortage]) -> Session:
    """The plan with those stock-outs in it. Unchecked.

    Women who come during a gap may still be served in that month, so the time in stock is less than the share served.
    """
    times = np.linspace(0, 1, 1001)
    served = found_in_stock(times, values_at(session, Target(Field(BY_KEY["population.comeback"])))[0])
    for shortage in shortages:
        target = Target(Field(BY_KEY["methods.in_stock"], shortage.item.method))
        for month, share in shortage.in_stock.items():
            time, until = float(np.interp(share, served, times)), month + 1 if month + 1 in session.months else None
            session = change(session, target, lambda old, time=time: tidy(old * time, 4), since=month, until=until)
    return session
