"""A forecast's cost as the lines of a budget, each a quantity times a price."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from fpplanner.analysis.funding import by_source
from fpplanner.analysis.results import Results
from fpplanner.analysis.supplies import supply_plan
from fpplanner.common.errors import PlanError
from fpplanner.common.text import name_words
from fpplanner.engine.arithmetic import Array, less
from fpplanner.session.session import lookup

GROUPS = {
    "cost_fixed": "Staff and overhead",
    "cost_capacity": "Clinic sessions",
    "cost_visits": "Visits",
    "cost_supplies": "Contraceptives",
    "cost_services": "Medical services",
    "cost_outreach": "Outreach",
    "cost_follow_up": "Follow-up",
    "cost_advertising": "Advertising",
}
_RUNNING = {"costs.promotion": "Publicity and promotion", "costs.package": "Post-partum package"}
APART = {"costs.start_up": "Start-up: training and equipment", **_RUNNING}
_ROUNDING = 1e-9
_BY_THE_PIECE = {
    "cost_capacity": ("costs.capacity", "places for a visit"),
    "cost_outreach": ("costs.outreach_call", "calls"),
    "cost_follow_up": ("costs.follow_up_call", "calls"),
}


@dataclass(frozen=True)
class Line:
    """Arrays are [month]. Where a price differs by method or visit, cost over quantity is its average."""

    group: str
    name: str
    unit: str
    quantity: Array
    cost: Array


@dataclass(frozen=True)
class Budget:
    results: Results
    lines: list[Line]  # group by group; they add up to the forecast's cost
    sources: dict[str, Array]
    note: str = ""


def costs_apart(results: Results, agency: str, key: str) -> Array:
    """[month]: a part of its fixed costs that is not staff or overhead. A closed agency has none."""
    return np.minimum(results.given(key, agency), results.rows("cost_fixed", agency))[:, 0]


def _lines(results: Results, measure: str) -> Iterator[tuple[str, str, Array, Array]]:
    session = results.session
    paying = [agency for agency in session.agencies if lookup(session.data, ("agencies", agency, "costs")) is not None]
    nothing = np.zeros(len(results.months))
    if measure == "cost_advertising":
        cost = results.rows(measure)[:, 0]
        yield "Advertising", "months", (cost > 0).astype(float), cost
    elif measure == "cost_supplies":
        columns = [session.agencies.index(agency) for agency in paying]
        for method in session.methods:
            plan = supply_plan(results, method)
            used = (plan.lines["handed_out"] + plan.lines["wasted"])[:, columns].sum(1)
            yield session.method_label(method), plan.unit, used, results.rows(measure, method=method)[:, 0]
    elif measure == "cost_services":
        for service in session.named("services"):
            given = sum((results.rows(f"service:{service}", agency)[:, 0] for agency in paying), nothing)
            yield service, "times given", given, given * results.given("services.cost", service)[:, 0]
    else:
        for agency in session.agencies:
            cost = results.rows(measure, agency)[:, 0]
            if measure == "cost_fixed":
                once, *running = (costs_apart(results, agency, key) for key in APART)
                staff = less(cost, sum(running, once))
                yield name_words(agency), "months", (staff > _ROUNDING * cost).astype(float), staff
                yield f"{name_words(agency)}: start-up", "times", (once > 0).astype(float), once
            elif measure == "cost_visits":
                yield name_words(agency), "visits", results.rows("visits", agency)[:, 0], cost
            elif cost.any():
                key, unit = _BY_THE_PIECE[measure]
                price = results.given(key, agency)[:, 0]
                yield name_words(agency), unit, np.divide(cost, price, out=nothing.copy(), where=price > 0), cost


def budget_of(results: Results) -> Budget:
    """Supplies that are donated have a line too, so that a price can be put on them."""
    lines = [
        Line(group, name, unit, quantity, cost)
        for measure, group in GROUPS.items()
        if results.has(measure)
        for name, unit, quantity, cost in _lines(results, measure)
        if cost.any() or (measure == "cost_supplies" and quantity.any())
    ]
    for key, agency in product(_RUNNING, results.session.agencies if results.has("cost") else ()):
        if (cost := costs_apart(results, agency, key)).any():
            lines.append(Line(APART[key], name_words(agency), "months", (cost > 0).astype(float), cost))
    try:
        return Budget(results, lines, by_source(results))
    except PlanError as error:
        return Budget(results, lines, {}, str(error))
