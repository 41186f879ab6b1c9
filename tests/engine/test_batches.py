"""A row of a batch gives what the same plan gives alone, whatever the other rows hold."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from fpplanner.analysis.forecast import forecast_batch
from fpplanner.catalog.reported import REPORTED
from fpplanner.session.edits import Target, change, find, vary
from fpplanner.session.subscripts import leaves
from tests.random_plans import as_session, random_data


def every_count(results):
    names = [name for name, measure in results.measures.items() if results.has(name) and measure.kind != "ratio"]
    return np.stack([results.rows(name) for name in names])


def assert_same(counts, session):
    alone = forecast_batch(session, every_count, detail=True)
    np.testing.assert_allclose(counts, alone[..., 0], rtol=1e-8, atol=1e-6)


def assert_rows_are_independent(plan_of, rows):
    """`plan_of` makes a plan from one of the rows, or a batch from an array of them."""
    together = forecast_batch(plan_of(np.array(rows)), every_count, detail=True)
    for position, row in enumerate(rows):
        assert_same(together[..., position], plan_of(row))


@pytest.mark.parametrize("seed", [3, 11, 14])
def test_each_row_follows_its_mothers_for_its_own_months(seed):
    data = random_data(seed) | {"months": 14}
    data["population"]["postpartum_fertility"] = 0.3
    session = as_session(data)
    months = find(session, "population.postpartum_months")
    assert_rows_are_independent(lambda row: vary(session, months, lambda old: row), [0.0, 3.0, 4.5, 24.0])


def referring_clinics(stopping, **own):
    """Return rates that follow from discontinuation are listed for 7 visits at 1 month, and for 2 at 6 months."""
    clinic = {"initial_actives": 900, "general": {"requests": 100}, **own}
    return as_session(
        {
            "format": 2,
            "start": "2027-01",
            "months": 14,
            "options": ["referral"],
            "population": {"size": 20_000, "fertility": 0.03},
            "methods": {"m1": {"effectiveness": 0.5, "interval": 2, "discontinuation": stopping}},
            "agencies": {
                "north": clinic | {"referral": {"later_visits": {"south": 0.4}}},
                "south": clinic | {"referral": {"later_visits": {"north": 0.3}}},
            },
        }
    )


@pytest.mark.parametrize("order", [["interval"], ["interval", "return"], ["return", "interval"]])
@pytest.mark.parametrize("stopping", [0, 0.35])
def test_each_row_has_the_visit_slots_of_its_own_interval(stopping, order):
    session, intervals = referring_clinics(stopping), [1.0, 2.5, 3.0, 6.5]

    def plan_of(edit, interval):
        changes = {
            "interval": ("methods.m1.interval", lambda old: interval),
            "return": ("agencies.north.continuation", lambda old: old * (1 - interval / 50)),
        }
        plan = session
        for path, new in map(changes.get, order):
            plan = edit(plan, find(plan, path), new)
        return plan

    together = forecast_batch(plan_of(vary, np.array(intervals)), every_count, detail=True)
    for row, interval in enumerate(intervals):
        assert_same(together[..., row], plan_of(change, interval))


def test_varying_the_return_rates_keeps_the_slots_of_the_plan():
    batch = session = referring_clinics(0.35, continuation={"m1": 0.95})
    for agency in session.agencies:
        batch = vary(batch, find(batch, f"agencies.{agency}.continuation"), lambda old: old * np.array([1, 0.9]))
    assert_same(forecast_batch(batch, every_count, detail=True)[..., 0], session)


def possible_factors(entry):
    if entry.adds_over:
        return [0.5, 1]
    return [0.5, 1, 1.7] if entry.key in ("population.seasonality", "demographics.fertility") else [0, 0.5, 1, 1.7]


@pytest.mark.parametrize("seed", range(8))
def test_every_numeric_input_may_differ_between_the_rows(seed):
    data = random_data(seed) | {"months": 14}
    if "birth_rate" in data["population"]:
        data["population"]["birth_rate"] = 5  # low enough to be possible in every row
    session, chance = as_session(data), random.Random(seed)
    factors = {
        item: np.array([1, *chance.sample(possible_factors(item.input), 2)])
        for item in session.fields()
        if item.input.is_numeric
        and item.input not in REPORTED
        and item.input.key != "population.size"  # the patients must fit in it
        and not any(leaf is None or leaf == math.inf for leaf in leaves(session.tree(item)))
    }

    def plan_of(row):
        varied = {}
        for item, own in factors.items():
            factor, unit = own[row], item.input.unit
            scaled = vary(session, Target(item), lambda old, by=factor, to=unit: np.clip(old * by, to.low, to.high))
            varied |= scaled.varied
        return replace(session, varied=varied)

    assert_rows_are_independent(plan_of, [0, 1, 2])
