"""The orders to place: the next ones in full, and the rest as a calendar."""

import math
from collections.abc import Sequence
from typing import Any

from fpplanner.analysis.orders import (
    Item,
    Order,
    Orders,
    Shortage,
    lead_months,
    plan_orders,
    planned_gaps,
    without_gaps,
)
from fpplanner.analysis.periods import Period, names_of, spans_of
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_key, month_name, span_name
from fpplanner.common.numbers import about, plain_number
from fpplanner.common.text import counted, listing, quoted
from fpplanner.report.document import Block, Cell, Number, Paragraph, Table, Tidy
from fpplanner.session.describe import has_estimated_prices
from fpplanner.session.session import Session

_NEXT = 3  # months


def _name(session: Session, item: Item) -> str:
    if item.kit:
        return f"{item.kit.title()} kits, {session.method_words(item.method)}"
    return f"{session.method_label(item.method)} ({item.unit})"


def _money(session: Session, orders: Sequence[Order]) -> Number:
    costs = [order.cost for order in orders if order.cost is not None]
    return Number(sum(costs) if costs else None, "money", session.value("costs.currency"))


def shortage_text(session: Session, shortage: Shortage) -> str:
    item, first = shortage.item, min(shortage.in_stock)
    return (
        f"Stock of {session.method_words(item.method)} runs out in {month_name(first)}, and an order placed now "
        "arrives "
        f"in {month_name(session.start + lead_months(session))}. You will be about {about(shortage.units)} {item.unit} "
        "short: borrow them, or ask for an emergency delivery."
    )


def stock_out_command(shortage: Shortage) -> str:
    """The what-if, in whole months: those that lack over half, or else the worst."""
    shares = shortage.in_stock
    months = [month for month, share in shares.items() if share < 0.5] or [min(shares, key=shares.__getitem__)]
    return f"stockout {quoted(shortage.item.method)} from {month_key(months[0])} through {month_key(months[-1])}"


def _list(session: Session, orders: Sequence[Order], title: str, note: str = "") -> Table:
    has_packs = any(order.item.pack > 1 for order in orders)
    has_costs = any(order.cost is not None for order in orders)
    rows: list[dict[str, Cell]] = [
        {
            "": _name(session, order.item),
            "Order in": span_name(order.ordered, order.ordered),
            "Arrives": span_name(order.arrives, order.arrives),
            "Quantity": Number(order.units),
            "Packs": Number(order.units / order.item.pack) if order.item.pack > 1 else "",
            "Cost": _money(session, [order]),
        }
        for order in orders
    ]
    if has_costs:
        rows.append({"": "Total", "Cost": _money(session, orders)})
    left_out = {"Packs": not has_packs, "Cost": not has_costs}
    header = [name for name in rows[0] if not left_out.get(name)]
    return Table(title, header, [[row.get(name, "") for name in header] for row in rows], note, totals=int(has_costs))


def _calendar(plan: Orders, orders: Sequence[Order], period: Period) -> Table:
    results, session = plan.results, plan.results.session
    products = [item for item in plan.items if not item.kit and any(order.item is item for order in orders)]
    has_costs = any(order.cost is not None for order in orders)
    rows: list[list[Cell]] = []
    for when, span in zip(names_of(results, period), spans_of(results, period), strict=True):
        if placed := [order for order in orders if order.ordered in session.months[span]]:
            units = (sum(order.units for order in placed if order.item is item) for item in products)
            rows.append(
                [when, *(Number(each or None) for each in units), *([_money(session, placed)] if has_costs else [])]
            )
    header = ["Order in", *(_name(session, item) for item in products), *(["Cost, with kits"] if has_costs else [])]
    return Table(f"All orders, by {period}", header, rows, "Only orders that arrive within the plan are listed.")


def for_months(plan: Orders, method: str | None, months: range) -> list[Block]:
    """What is needed in some months may be what is used in them, or what is ordered."""
    session = plan.results.session
    rows: list[list[Cell]] = []
    items = [item for item in plan.items if method in (None, item.method)]
    placed = [order for order in plan.orders if order.ordered in months and method in (None, order.item.method)]
    for item in items:
        own = [order for order in placed if order.item is item]
        used = item.use[months.start - session.start : months.stop - session.start].sum()
        rows.append(
            [_name(session, item), Number(float(used)), Number(sum(o.units for o in own)), _money(session, own)]
        )
    header, has_costs = ["", "Used", "Ordered", "Cost of orders"], any(order.cost is not None for order in placed)
    cells: list[list[Cell]] = (
        [*rows, ["Total", "", "", _money(session, placed)]] if has_costs else [r[:-1] for r in rows]
    )
    note = "Orders are those placed in these months. They also build up stock, and serve the months after."
    title = f"Supplies for {span_name(months[0], months[-1])}"
    return [Table(title, header[: len(cells[0])], cells, note, totals=int(has_costs))] if rows else []


def _rule(plan: Orders) -> Paragraph:
    session = plan.results.session
    least = listing(sorted({plain_number(float(item.minimum[0]), 2) for item in plan.items}), word="or")
    between = plain_number(session.value("supplies.order_months"))
    text = (
        f"A delivery comes as stock falls to its minimum of {least} months, and adds {between} months of use. It is "
        f"ordered {counted(lead_months(session), 'month')} ahead. Orders cost more than the budget's contraceptives, "
        "which leave out kits and stock that is built up."
    )
    if has_estimated_prices(session):
        text += " Prices are estimated from the year's budget, and are no quotes: check them against an invoice."
    kits = [item for item in plan.items if item.kit]
    if any(item.on_hand for item in kits):
        text += " Kits are taken to be in stock for as many months as their method is."
    if any(not session.is_given("methods.consumables", item.method) and item.price[0] > 0 for item in kits):
        text += " The prices of kits are assumed."
    if unpriced := dict.fromkeys(
        "kits" if item.kit else session.method_words(item.method) for item in plan.items if math.isnan(item.price[0])
    ):
        text += f" No price is given for {listing(unpriced, 4)}."
    return Paragraph(text, "note")


def _after_a_gap(plan: Orders, method: str | None) -> list[Block]:
    """A stock-out that she is trying lowers the use, and so the very order that could prevent it."""
    gaps, session = planned_gaps(plan.results), plan.results.session
    if not (own := [each for each in gaps if method in (None, each)]):
        return []
    plans, blocks = (plan, plan_orders(without_gaps(plan.results, gaps))), list[Block]()
    for name in own:
        has, needs = (
            {o.ordered: o.units for o in each.orders if o.item.method == name and not o.item.kit} for each in plans
        )
        if (month := next((each for each in needs if needs[each] > has.get(each, 0)), None)) is not None:
            when, unit = span_name(gaps[name][0], gaps[name][-1]), session.value("methods.unit", name)
            text = (
                f"This plan has a stock-out of {session.method_words(name)} in {when}, and so orders less. With none, "
                f"the order of {month_name(month)} would be {Number(needs[month])} {unit}, and not "
                f"{Number(has.get(month, 0))}. To prevent it, undo the stock-out, and go by the orders then."
            )
            blocks.append(Paragraph(text, "warning"))
    return blocks


def _warnings(plan: Orders, method: str | None) -> list[Block]:
    session = plan.results.session
    blocks = _after_a_gap(plan, method)
    for shortage in (each for each in plan.shortages if method in (None, each.item.method)):
        advice = f"To see what that would do, ask: {stock_out_command(shortage)}"
        blocks += [Paragraph(shortage_text(session, shortage), "warning"), Paragraph(advice, "note", advice=True)]
    products = (item for item in plan.items if not item.kit and method in (None, item.method))
    if uncounted := [session.method_words(item.method) for item in products if item.on_hand is None]:
        text = (
            f"Stock on hand is not given for {listing(uncounted)}, so the first order fills an empty store. "
            "Take off what you will have left when it arrives."
        )
        advice = 'Or type "orders" at the planning prompt, which asks for your stock.'
        blocks += [Paragraph(text, "warning"), Paragraph(advice, "note", advice=True)]
    return blocks


def order_blocks(
    plan: Orders, method: str | None = None, period: Period | None = None, calendar_first: bool = False
) -> list[Block]:
    """With a period, the calendar of all orders follows the next ones, or leads where she has asked for it."""
    session = plan.results.session
    orders = [order for order in plan.orders if method in (None, order.item.method)]
    if not orders:
        return [*_warnings(plan, method), Paragraph("No order is needed that would arrive within the plan.")]
    soon = [order for order in orders if order.ordered < session.start + _NEXT]
    if soon:
        first: Block = _list(session, soon, f"To order in {span_name(session.start, session.start + _NEXT - 1)}")
    else:
        first = Paragraph(f"Nothing needs ordering before {month_name(orders[0].ordered)}.")
    calendar = [_calendar(plan, orders, period)] if period else []
    next_ones = [first, *_warnings(plan, method)]
    return [*calendar, *next_ones, _rule(plan)] if calendar_first else [*next_ones, *calendar, _rule(plan)]


def blocks(results: Results, period: Period = "quarter") -> list[Block]:
    return order_blocks(plan_orders(results), period=period)


def every_table(results: Results) -> list[Block]:
    """For the workbook."""
    plan = plan_orders(results)
    every = [_list(results.session, plan.orders, "Every order")] if plan.orders else []
    return [*order_blocks(plan, period="quarter"), *every]


def _record(order: Order) -> dict[str, Any]:
    return {
        "method": order.item.method,
        "ordered": month_key(order.ordered),
        "arrives": month_key(order.arrives),
        "units": order.units,
        "cost": order.cost,
        "unit": order.item.unit,
        "packs": order.units / order.item.pack,
    }


def data(results: Results) -> list[dict[str, Any]]:
    return [_record(order) for order in plan_orders(results).orders if not order.item.kit]


def further_data(results: Results) -> dict[str, Any]:
    plan = plan_orders(results)
    return {
        "consumables": [_record(order) | {"for": order.item.kit} for order in plan.orders if order.item.kit],
        "stock_outs": [
            {
                "method": each.item.method,
                "from": month_key(min(each.in_stock)),
                "through": month_key(max(each.in_stock)),
                "units": each.units,
                "command": stock_out_command(each),
            }
            for each in plan.shortages
        ],
    }


def tidy(results: Results) -> Tidy:
    records = [_record(order) | {"for": order.item.kit} for order in plan_orders(results).orders]
    header = ("method", "for", "ordered", "arrives", "units", "unit", "packs", "cost")
    return Tidy(header, [[record[name] for name in header] for record in records])
