"""Supplies, buffers and stock-outs, worked out on paper."""

import pytest

import fpplanner
from fpplanner.analysis.supplies import supply_plan, with_stock_out
from fpplanner.report import supplies
from fpplanner.session.checks import checked
from tests.plans import forecast, plan

# Nobody returns: 100 women a month get 3 months of 12 cycles a year, which is 300 cycles.
FLAT = {
    "agencies.clinic.continuation": 0, "methods.pill.interval": 3, "methods.pill.units_per_year": 12,
    "methods.pill.wastage": 0.25, "methods.pill.unit_cost": 2, "methods.pill.buffer_months": 2,
}  # fmt: skip


def test_wastage_and_the_buffer():
    results = forecast("costs", FLAT)
    pill = supplies.data(results)["pill"]
    assert pill["unit"] == "cycles"
    first = {line: values[:2] for line, values in pill["monthly"].items()}
    expected = {
        "handed_out": [300, 300], "wasted": [100, 100], "buffer": [800, 800], "to_buy": [1200, 400],
        "on_hand": [800, 800], "cost_used": [800, 800], "cost_to_buy": [2400, 800],
    }  # fmt: skip
    assert first == {line: pytest.approx(values) for line, values in expected.items()}
    assert pill["yearly"]["to_buy"] == pytest.approx([5600, 4800, 4800])
    assert pill["yearly"]["buffer"] == pytest.approx([800] * 3)
    assert pill["monthly"]["cost_used"] == pytest.approx(results.monthly("cost_supplies"))


def test_stock_on_hand_is_used_first():
    pill = supply_plan(forecast("costs", FLAT | {"methods.pill.initial_stock": 1700}), "pill")
    assert pill.monthly("to_buy")[:4] == pytest.approx([0, 0, 300, 400])
    assert pill.monthly("on_hand")[:4] == pytest.approx([1300, 900, 800, 800])


def test_a_smaller_buffer_is_run_down_and_not_sold():
    halved = FLAT | {"agencies.clinic.general.requests": {"2027-01": 100, "2028-01": 50}}
    assert supply_plan(forecast("costs", halved), "pill").monthly("to_buy")[12:15] == pytest.approx([0, 0, 200])


def test_each_agency_has_its_own_stock():
    one = plan("costs", FLAT)
    two = one.put(("agencies", "later"), {**one.data["agencies"]["clinic"], "opens": "2027-07"})
    two = checked(two.put(("methods", "pill", "buffer_months"), {"clinic": 2, "later": 1}))
    pill = supply_plan(fpplanner.run(two), "pill")
    # Open for half of its first year, it uses 200 in that year's average month.
    assert pill.monthly("to_buy", "later")[5:8] == pytest.approx([0, 600, 400])
    assert pill.monthly("to_buy")[5:8] == pytest.approx([400, 1000, 800])


def test_procedures_are_not_kept_in_store():
    results = fpplanner.run(fpplanner.load("example:district"))
    procedures = supply_plan(results, "sterilization")
    assert procedures.monthly("to_buy") == pytest.approx(results.monthly("new_patients", method="sterilization"))


def test_a_stock_out():
    # In month 2, 50 new women and 25 patients come for the pill. 40% take the injection and 60% go without.
    mix = {"agencies.clinic.general.method_mix": {"pill": 0.5, "injectable": 0.5}}
    session = plan("costs", mix | {"methods.injectable": {"interval": 1}, "methods.pill.substitute": 0.4})
    results = fpplanner.run(checked(with_stock_out(session, "pill", session.start + 1, 1)))
    assert results.monthly("actives", method="pill")[:3] == pytest.approx([50, 0, 50])
    assert results.monthly("actives", method="injectable")[:3] == pytest.approx([50, 75 + 30, 50 + 52.5])
    assert results.monthly("refused")[:3] == pytest.approx([0, 45, 0])
    assert supply_plan(results, "pill").monthly("handed_out")[:3] == pytest.approx([650 / 12, 0, 650 / 12])


def test_the_tables_name_each_unit(cli):
    text = cli("run", "example:district", "--show", "supplies").text
    for name in ("Pill (cycles)", "Injectable (doses)", "Implant (devices)", "hospital: IUD (devices)"):
        assert name in text
