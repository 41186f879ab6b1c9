"""Supplies to hand out, buy and hold, at each agency; and stock-outs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.engine.arithmetic import Array
from fpplanner.session.edits import Target, change
from fpplanner.session.session import Field, Session, lookup
from fpplanner.session.subscripts import pick

LINES = {
    "handed_out": "Handed out",
    "wasted": "Wasted",
    "buffer": "Buffer stock",
    "to_buy": "To buy",
    "on_hand": "On hand at the end",
    "cost_used": "Cost of those used",
    "cost_to_buy": "Cost to buy",
}
_STOCKS = ("buffer", "on_hand")


@dataclass(frozen=True)
class Supplies:
    """One method's supplies. Each of `LINES` is [month, agency]."""

    results: Results
    method: str
    unit: str
    lines: dict[str, Array]

    def monthly(self, line: str, agency: str | None = None) -> Array:
        values = self.lines[line]
        return values.sum(1) if agency is None else values[:, self.results.session.agencies.index(agency)]

    def over(self, line: str, spans: Sequence[slice], agency: str | None = None) -> list[float]:
        """A stock at the end of each span of months, or a flow's sum."""
        values = self.monthly(line, agency)
        return [float(values[span][-1] if line in _STOCKS else values[span].sum()) for span in spans]


def supply_plan(results: Results, method: str) -> Supplies:
    """Each month an agency buys what it will use, and what it lacks of its buffer. It never sells."""
    session, agencies = results.session, results.session.agencies

    def given(name: str) -> Array:
        return results.given(f"methods.{name}", method)

    handed_out = np.hstack([results.rows("supplies", agency, method) for agency in agencies])
    used = handed_out / (1 - given("wastage"))
    buffer = np.hstack([results.given("methods.buffer_months", method, agency) for agency in agencies])
    for year in results.year_spans:
        buffer[year] *= used[year].mean(0)
    opening = np.array([pick(session.value("methods.initial_stock", method), {"agency": each}) for each in agencies])
    # An agency that is not yet open, or has no use for the method so far, holds no buffer.
    buffer *= used.cumsum(0) > 0
    if method in session.permanent_methods:  # procedures are not kept in store
        buffer, opening = 0 * buffer, 0 * opening
    bought = np.maximum.accumulate(np.maximum(0, used.cumsum(0) + buffer - opening))
    to_buy = np.diff(bought, axis=0, prepend=0)
    counted = [not results.has("cost") or lookup(session.data, ("agencies", a, "costs")) is not None for a in agencies]
    price = given("unit_cost") * counted
    lines = {
        "handed_out": handed_out,
        "wasted": used - handed_out,
        "buffer": buffer,
        "to_buy": to_buy,
        "on_hand": np.maximum(0, opening + bought - used.cumsum(0)),
        "cost_used": used * price,
        "cost_to_buy": to_buy * price,
    }
    return Supplies(results, method, session.value("methods.unit", method), lines)


def with_stock_out(session: Session, method: str, first: int, months: float, agency: str | None = None) -> Session:
    """The plan with none of a method in stock for so many months, the last of them perhaps in part. Unchecked."""
    target = Target(Field(BY_KEY["methods.in_stock"], method), {"agency": agency} if agency else {})
    end = first + int(months)
    for since, until, share in ((first, end, 0), (end, end + (months % 1 > 0), round(1 - months % 1, 2))):
        if since < until and since in session.months:
            session = change(session, target, share, since=since, until=until if until in session.months else None)
    return session
