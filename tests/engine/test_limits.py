"""Limits, closures and women who try again. The clinics have 900 revisits and 100 new patients a month."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fpplanner
from fpplanner.session.saving import save_session
from tests.plans import forecast, plan

COSTS = {"agencies.clinic.costs": {"fixed": 2000, "visit": 10}, "methods.injectable.in_stock": 1}  # 144,000 a year
WITH_PILLS = {"methods.pill.interval": 3, "agencies.clinic.general.method_mix": {"injectable": 0.9, "pill": 0.1}}


def budgeted(budget, **changes):
    return forecast("stock-out", COSTS | {"costs.budget": budget} | changes, options=["costs"], months=36)


def with_defaults(in_stock):
    """Injectables and pills with the library's figures, in the steady state that they reach."""
    changes = {
        "population.comeback": None, "methods": {"injectable": {}, "pill": {}}, "agencies.clinic.continuation": None,
        "agencies.clinic.general.method_mix": {"injectable": 0.8, "pill": 0.2},
    }  # fmt: skip
    settled = forecast("stock-out", changes, months=400)
    changes["agencies.clinic.initial_actives"] = {
        m: settled.monthly("actives", method=m)[-1] for m in changes["methods"]
    }
    return forecast("stock-out", changes | {"methods.injectable.in_stock": in_stock}, months=120)


@pytest.mark.parametrize("comeback", [0, 0.85])
def test_a_halved_budget_is_kept_to_and_spread_over_the_year(comeback):
    results = budgeted({"2026-12": "none", "2027-01": 72_000}, **{"population.comeback": comeback})
    assert results.yearly("cost") == approx([72_000] * 3)
    assert results.yearly("visits") == approx([4800] * 3)
    assert min(results.monthly("visits")[:12]) > 200


def test_a_cut_that_returning_patients_fit_into_refuses_none_of_them():
    results = budgeted({"2026-12": "none", "2027-01": 125_000})
    assert results.monthly("dropouts") == approx([0.1 * due for due in results.monthly("due")])
    assert results.yearly("cost")[0] == approx(125_000)


def test_a_cut_from_july_changes_nothing_before_it():
    results = budgeted({"2027-01": 144_000, "2027-07": 48_000})
    assert results.monthly("visits")[:6] == approx([1000] * 6)
    assert sum(results.monthly("cost")[6:12]) == approx(24_000)


def test_fixed_costs_that_pass_the_budget_are_said_first(cli):
    session = plan("stock-out", COSTS | {"costs.budget": 20_000}, options=["costs"])
    save_session(session, path := Path("plan.toml"))
    assert cli("run", path).text.startswith(
        "A month with no doses Fixed costs alone pass the budget in 2027 and 2028: $24,000"
    )
    assert fpplanner.run(session).yearly("cost") == approx([24_000] * 2)


def test_a_woman_is_refused_once_however_often_she_tries():
    results = forecast("stock-out", {"methods.injectable.in_stock": {"2027-01": 1, "2027-04": 0, "2027-07": 1}})
    assert results.monthly("refused")[3:7] == approx([1000, 1000, 1000, 0])
    assert results.monthly("came_back")[6] == approx(1000 * (0.7 + 0.7**2 + 0.7**3))
    assert results.monthly("nonactive")[5] == approx(1e6)


def test_she_keeps_her_visit_number():
    changes = {
        "agencies.clinic": {"continuation": [1, 0.5, 0], "general": {"requests": {"2027-01": 100, "2027-02": 0}}}
    }
    assert forecast("stock-out", changes).monthly("revisits")[3:12] == approx([0, 70, 0, 0, 35, 0, 0, 0, 0])


def test_women_who_try_again_do_not_swell_the_demand():
    results = forecast("limit", {"agencies.clinic.capacity.visits": 950, "population.comeback": 0.85}, months=3)
    assert [results.monthly(name) for name in ("refused", "demand")] == [approx([50] * 3), approx([1000] * 3)]
    assert results.monthly("waiting") == approx([50 * 0.85 / 0.15] * 3)


def test_a_response_curve_never_lets_visits_pass_capacity():
    results = forecast("limit", {"agencies.clinic.capacity": {"visits": 920, "response": [[1, 1], [2, 0]]}})
    assert results.monthly("visits")[0] == approx(920)


def test_with_the_defaults_visits_recover_within_a_year_of_a_three_month_stock_out():
    usual = with_defaults(1).monthly("visits", method="injectable")
    after = with_defaults({"2027-01": 1, "2027-04": 0, "2027-07": 1}).monthly("visits", method="injectable")
    assert np.divide(after[17:24], usual[17:24]).min() >= 0.8


def test_with_the_defaults_a_few_days_out_of_stock_each_month_cost_few_users():
    usual, after = (with_defaults(share).monthly("actives", method="injectable")[-1] for share in (1, 0.9))
    assert 0.85 < after / usual < 1


def test_a_woman_who_took_a_substitute_goes_back():
    def injectable_users(comeback):
        changes = WITH_PILLS | {"methods.injectable.substitute": 1, "population.comeback": comeback}
        changes |= {"agencies.clinic.continuation": 1, "agencies.clinic.general.requests": 0}
        return forecast("stock-out", changes, months=60).monthly("actives", method="injectable")[-1]

    assert (injectable_users(0), injectable_users(0.7)) == approx((2000, 2700), rel=0.02)


def test_nobody_takes_an_implant_as_a_stopgap_for_an_injection():
    changes = {"methods.implant": {}, "methods.injectable.substitute": 1}
    changes["agencies.clinic.general.method_mix"] = {"injectable": 0.5, "implant": 0.5}
    assert forecast("stock-out", changes).monthly("new_patients", method="implant")[3] == approx(50)


def test_those_who_lose_their_clinic_do_not_trickle_to_the_other():
    results = forecast("closure", {"population.comeback": 0.85})
    assert results.monthly("visits")[6:9] == approx([1600] * 3)


def test_women_who_transfer_meet_the_other_clinics_limit():
    results = forecast("closure", {"agencies.north.capacity.visits": 1200}, options=["capacity"])
    assert (results.monthly("visits")[6], results.monthly("refused")[6]) == approx((1200, 800))


def test_women_out_of_reach_are_lost_once_and_new_ones_from_then_on():
    """A fifth of 900 revisits and of 100 new patients. After one round of visits, all who are due are within reach."""
    south = {"agencies.south.closes": None, "agencies.south.transfer": None, "population.comeback": 0.85}
    results = forecast("closure", south | {"agencies.south.out_of_reach": {"2026-12": 0, "2027-07": 0.2}})
    assert results.monthly("refused") == approx([0] * 6 + [200] * 3 + [20] * 15)
    assert results.monthly("visits", agency="south") == approx([1000] * 6 + [800] * 18)
    assert results.yearly("clients", agency="south")[1] == approx(0.8 * results.yearly("clients", agency="north")[1])


def test_a_device_is_not_renewed_at_a_facility_that_has_closed():
    agency = next(iter(plan("device").agencies))
    usual = forecast("device", {"methods.implant.replacement": 1})
    fewer = {"methods.implant.replacement": 1, f"agencies.{agency}.out_of_reach": {"2026-12": 0, "2027-01": 0.25}}
    assert forecast("device", fewer).monthly("insertions") == approx(
        [0.75 * each for each in usual.monthly("insertions")]
    )


def test_an_agency_that_has_yet_to_open_refuses_nobody():
    changes = {"agencies.south": {"opens": "2027-07", "general": {"requests": 100}}}
    assert forecast("closure", changes).whole_run("refused") == 0


def test_a_comparison_says_that_fewer_get_care_before_it_shows_what_is_saved(cli):
    save_session(plan("stock-out", COSTS, options=["costs"]), Path("plan.toml"))
    text = cli("compare", "plan.toml", "--set", "costs.budget=72000").text
    assert text.index("fewer women get care") < text.index("less cost")
    assert "fewer women get care" not in cli("compare", "plan.toml", "--set", "agencies.clinic.costs.visit=5").text


def test_solve_does_not_offer_a_budget_that_fixed_costs_would_pass(cli):
    save_session(plan("stock-out", COSTS, options=["costs"]), Path("plan.toml"))
    found = json.loads(
        cli("solve", "plan.toml", "--for", "costs.budget", "--target", "cost=500", "--format", "json").out
    )
    assert (found["value"], found["best"]["value"]) == (None, approx(24_000, rel=1e-3))
