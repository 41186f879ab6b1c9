"""Each option against a result worked out on paper."""

import numpy as np
import pytest
from pytest import approx

from fpplanner.analysis.forecast import time_in_system
from tests.plans import forecast, plan

CLINIC, GENERAL, OUTREACH = "agencies.clinic.", "agencies.clinic.general.", "agencies.clinic.outreach."
WARD = "agencies.hospital.postpartum."
ONE_COHORT = {GENERAL + "requests": {"2027-01": 100, "2027-02": 0}}
NO_REQUESTS = {GENERAL + "requests": 0}
BIRTHS = 100_000 * 0.005 / (1 + 8 * 0.005)  # a month, in the post-partum case


def test_a_fractional_interval_splits_patients_between_months():
    results = forecast("costs", ONE_COHORT | {"methods.pill.interval": 2.8})
    assert results.monthly("revisits")[:4] == approx([0, 0, 0.2 * 50, 0.8 * 50])


def test_an_interval_may_be_a_distribution_and_differ_by_visit():
    results = forecast("costs", ONE_COHORT | {"methods.pill.interval": [{"1": 0.3, "4": 0.7}, 12]})
    assert results.monthly("revisits")[:14] == approx([0, 15, 0, 0, 35] + [0] * 8 + [7.5])


def test_request_rate_and_index_follow_eq_7():
    changes = {GENERAL + "requests": None, GENERAL + "request_rate": 0.001, GENERAL + "request_index": {"jan": 2}}
    new = forecast("reynolds", changes | {CLINIC + "continuation": 1}).monthly("new_patients")
    assert new[:2] == approx([2000, 998])


def test_requests_cannot_take_more_women_than_there_are():
    results = forecast("walk-in", {"population.size": 100, GENERAL + "requests": 1000})
    assert results.monthly("new_patients")[:2] == approx([72, 28 * 0.72])


def test_a_permanent_method_has_one_visit_and_stays_active():
    results = forecast("costs", {"methods.pill.permanent": True})
    assert results.monthly("actives")[-1] == approx(3600)
    assert results.whole_run("revisits") == 0


def test_ward_acceptors_return_at_six_weeks_at_their_own_rate():
    changes = {WARD + "checkup_attendance": 0, WARD + "checkup_return": 0.9, "methods.pill.effectiveness": 1}
    on_ward = BIRTHS * 0.75 * 0.4 * 0.5
    revisits = forecast("postpartum", changes | {"agencies.hospital.continuation": [0.1, 0.5]}).monthly("revisits")
    assert revisits[:5] == approx([0, on_ward * 0.45, on_ward * 0.9, on_ward * 0.9, on_ward * (0.9 + 0.45 * 0.5)])


def test_sterilizations_have_a_capacity_of_their_own():
    changes = {
        "methods.sterilization": {}, WARD + "sterilization": {"sterilization": 0.1},
        "agencies.hospital.capacity.sterilizations": 20,
    }  # fmt: skip
    results = forecast("postpartum", changes, options=["capacity"])
    assert results.monthly("new_patients", method="sterilization")[0] == approx(20)
    assert results.monthly("refused")[0] == approx(BIRTHS * 0.75 * 0.1 - 20)


def test_the_response_curve_replaces_the_sharp_limit():
    results = forecast(
        "capacity", {CLINIC + "capacity.visits": 100, CLINIC + "capacity.response": [[0.5, 1], [1.5, 0]]}
    )
    # Demand of 100 is 100% of capacity, so half stay. Then 25 revisits make it 125%, so a quarter do.
    assert results.monthly("new_patients")[:2] == approx([50, 25])


def test_utilization_is_demand_over_capacity():
    results = forecast("capacity")
    assert results.monthly("utilization")[:4] == approx([100 / 160, 150 / 160, 175 / 160, 180 / 160])
    assert results.to_dict()["agencies"]["clinic"]["first_full_month"] == "2027-03"


def test_those_seen_who_did_not_come_ask_later_until_the_effect_fades():
    changes = {
        OUTREACH + "calls": {"2027-01": 400, "2027-02": 0}, OUTREACH + "later_requests": 0.1, OUTREACH + "fading": 0.5,
    }  # fmt: skip
    contacted = 200 - 200 * 0.3 * 0.5
    assert forecast("outreach", changes).monthly("new_from_indirect")[:3] == approx(
        [0, contacted * 0.5 * 0.1, contacted * 0.5 * 0.9 * 0.5 * 0.1]
    )


def test_outreach_wastes_the_calls_that_find_a_patient():
    changes = {"population.size": 1000, "methods.pill.permanent": True, CLINIC + "initial_actives": 250}
    assert forecast("outreach", changes).monthly("new_patients")[0] == approx(27 * 0.75)


def test_outreach_to_other_wards_is_limited_by_their_deliveries():
    outreach = {"maternity_calls": 1000, "maternity_appointments": 0.5, "attendance": 0.8, "acceptance": 1}
    results = forecast("postpartum", {"agencies.hospital.outreach": outreach}, options=["outreach"])
    assert results.monthly("new_from_maternity")[:2] == approx([0, BIRTHS * 0.25 * 0.5 * 0.8 * 0.995])


def test_follow_up_calls_are_spread_over_every_kind_of_no_show():
    results = forecast("follow-up", {GENERAL + "attendance": 0.6})
    # Month 2: 30 calls on 40 no-shows. Month 3: 30 calls on 40 of those and 30 continuing patients.
    assert results.monthly("new_from_follow_up")[:3] == approx([0, 12, 12 * 40 / 70])
    assert results.monthly("recovered")[2] == approx(12 * 30 / 70)


def test_follow_up_reaches_missed_checkups():
    calls = {"agencies.hospital.follow_up": {"calls": 10, "found": 1, "attendance": 0.5}}
    assert forecast("postpartum", calls, options=["follow_up"]).monthly("new_from_follow_up")[1] == approx(4.5)


def test_referral_at_later_visits():
    referral = {"agencies.hospital.referral": {"later_visits": {"county": 0.5}, "arrival": 1}}
    revisits = forecast("referral", referral).monthly("revisits", agency="county")
    assert revisits[:7] == approx([0] * 6 + [100 * 0.6 * 0.5 * 0.9])


def test_switching_differs_by_visit_number():
    results = forecast("switching", {CLINIC + "switching": {"iud": {"pill": [0, 0.5]}}})
    assert results.monthly("actives", method="pill")[9:11] == approx([0, 100 * 0.8 * 0.8 * 0.5])


def test_migration_moves_the_target_group_and_takes_patients_from_the_no_shows():
    migration = {"entering": 3000, "aging_in": 2000, "leaving": 0.06, "aging_out": 0.04}
    results = forecast("walk-in", ONE_COHORT | {"migration": migration}, options=["migration"])
    assert results.monthly("target_group")[:2] == approx([905_000, 819_500])
    assert results.monthly("actives")[:4] == approx([72, 64.8, 58.32, 72 * 0.6])


def test_private_protection_cuts_conceptions_and_adds_to_cyp():
    changes = NO_REQUESTS | {
        "population.former_patients": 0.5, "methods.pill.effectiveness": 1,
        "private_protection": {"never": 0.2, "dropouts": 0.6, "proper_use": 0.5},
    }  # fmt: skip
    results = forecast("conceptions", changes, options=["private_protection"])
    chance = 0.02 * (1 - 0.4 * 0.5)
    assert results.monthly("births")[0] == approx(1e6 * chance / (1 + 8 * chance))
    assert results.monthly("cyp_with_private")[0] == approx(results.monthly("nonactive")[0] * 0.2 / 12, rel=2e-3)
    assert results.monthly("cyp")[0] == 0


@pytest.mark.parametrize(("spending", "noticing"), [(1000, 0.2), (3000, 0.3), (1e12, 0.4)])
def test_advertising_has_diminishing_returns_and_is_forgotten(spending, noticing):
    advertising = {
        "spending": {"2027-01": spending, "2027-02": 0}, "reach": 0.4, "half_spending": 1000, "forgetting": 0.25,
        "requests": 0.001,
    }  # fmt: skip
    results = forecast("costs", NO_REQUESTS | {"advertising": advertising}, options=["advertising"])
    aware = 1e6 * noticing
    assert results.monthly("new_patients")[:2] == approx([aware * 0.001, aware * 0.999 * 0.75 * 0.001])


def test_legal_abortion_up_to_its_capacity_displaces_illegal_abortion():
    abortion = {
        "sought": 0.4, "legal_acceptance": 0.5, "legal_capacity": 1000, "illegal": 0.5, "illegal_deaths": 300,
        "illegal_complications": 0.2, "legal_contraception": 0.6, "legal_deaths": 0,
    }  # fmt: skip
    results = forecast("conceptions", NO_REQUESTS | {"abortion": abortion}, options=["abortion"])
    # c = 0.02 (1,000,000 - 8 carried), and carried = c - 1000 - (0.4 c - 1000) / 2 = 0.8 c - 500.
    conceptions = 0.02 * (1e6 + 4000) / (1 + 0.02 * 6.4)
    illegal = (0.4 * conceptions - 1000) / 2
    first = {name: results.monthly(name)[0] for name in results.measures if results.has(name)}
    assert first["legal_abortions"] == approx(1000)
    assert first["illegal_abortions"] == approx(illegal, rel=1e-3)
    assert first["illegal_abortion_deaths"] == approx(illegal * 0.003, rel=1e-3)
    assert first["illegal_abortion_complications"] == approx(illegal * 0.2, rel=1e-3)
    assert first["births"] == approx(0.8 * conceptions - 500, rel=1e-3)
    assert results.monthly("new_from_abortion")[1] == approx(600)


def test_every_kind_of_cost_adds_up():
    changes = {
        CLINIC + "costs": {"fixed": 1000, "visit": [10, 4], "outreach_call": 2, "follow_up_call": 3, "capacity": 0.5},
        CLINIC + "outreach": {"calls": 50, "found": 0}, CLINIC + "follow_up": {"calls": 20, "found": 0},
        CLINIC + "capacity.visits": 400, "advertising": {"spending": 70, "requests": 0},
        "methods.pill.unit_cost": 0.9, "methods.pill.wastage": 0.1, "methods.pill.units_per_year": 12,
        "services.pap": {"share": [1, 0], "cost": 5},
    }  # fmt: skip
    options = ["costs", "outreach", "follow_up", "capacity", "advertising", "services"]
    standing = 1000 + 100 + 60 + 200 + 70
    assert forecast("costs", changes, options=options).monthly("cost")[1] == approx(standing + 100 * 16 + 50 * 5)


def test_cost_per_active_and_per_cyp():
    results = forecast("costs", {CLINIC + "initial_actives": 200})
    assert results.yearly("cost") == approx([36_000] * 3)
    assert results.yearly("cost_per_active") == approx([180] * 3)
    assert results.yearly("cost_per_cyp") == approx([180] * 3)
    assert results.yearly("cost_per_birth_prevented") == [None] * 3


def test_a_budget_refuses_the_new_patients_that_it_cannot_pay_for():
    results = forecast("costs", {"costs.budget": 12 * 2200, CLINIC + "initial_actives": 200})
    # 2,200 a month pays for 120 visits. Month 1 has 100 revisits, and month 2 has 60.
    assert results.monthly("new_patients")[:3] == approx([20, 60, 60])
    assert results.yearly("cost") == approx([12 * 2200] * 3)


def test_a_budget_that_covers_the_year_refuses_nobody_however_its_costs_fall():
    # One cohort of 100 makes 200 (1 - 0.5 ** 12) visits in the year, half of them in its first month.
    changes = ONE_COHORT | {"costs.budget": 12_000 + 2000}
    assert forecast("costs", changes).whole_run("refused") == approx(0, abs=1e-6)


def test_a_budget_does_not_touch_an_agency_with_no_costs():
    results = forecast("costs", {"costs.budget": 1, "agencies.free.general.requests": 7})
    assert [results.monthly("new_patients", agency=name)[0] for name in ("clinic", "free")] == approx([0, 7])


RING = {"methods.ring": {"interval": 1, "effectiveness": 1}}


@pytest.mark.parametrize(
    ("changes", "pill", "ring", "refused"),
    [
        ({"methods.pill.in_stock": 0.5}, 50, 0, 50),  # nobody is sent to a method that nobody chooses
        ({"methods.pill.in_stock": 0.5, GENERAL + "method_mix": {"pill": 0.8, "ring": 0.2}}, 40, 40, 20),
        ({"methods.pill.closes": "2027-01"}, 0, 0, 100),
    ],
)
def test_women_who_find_no_supplies_take_another_method_or_are_refused(changes, pill, ring, refused):
    results = forecast("costs", RING | changes)
    new = [results.monthly("new_patients", method=name)[0] for name in ("pill", "ring")]
    assert [*new, results.monthly("refused")[0]] == approx([pill, ring, refused])


def test_mothers_who_find_no_sterilization_are_refused():
    changes = {"methods.sterilization.in_stock": 0, WARD + "sterilization": {"sterilization": 0.1}}
    assert forecast("postpartum", changes).monthly("refused")[0] == approx(BIRTHS * 0.75 * 0.1)


def test_any_permanent_method_is_paid_for_by_the_procedure():
    changes = {
        "methods.btl": {"permanent": True, "effectiveness": 1, "unit_cost": 300},
        GENERAL + "method_mix": {"btl": 1},
    }
    assert forecast("costs", changes).monthly("cost_supplies")[0] == approx(30_000)


def test_a_ward_that_opens_with_the_run_has_no_earlier_mothers_due():
    new = forecast("postpartum", {"agencies.hospital.opens": "2027-01"}).monthly("new_patients")
    assert new[0] == approx(BIRTHS * 0.75 * 0.4 * 0.5)


def test_a_long_spell_of_low_fertility_leaves_no_start_up_artifact():
    changes = {
        "population.fertility": 0.03, "population.postpartum_fertility": 0.1, "population.postpartum_months": 12,
        "methods.pill.effectiveness": 0.95, "agencies.hospital.general.request_rate": 0.01,
    }  # fmt: skip
    settled = forecast("postpartum", changes, months=400)
    results = forecast("postpartum", changes | {"agencies.hospital.initial_actives": settled.whole_run("actives")})
    assert results.monthly("births") == approx([settled.monthly("births")[-1]] * 36, rel=2e-3)


def test_services_go_by_visit_number_and_method():
    service = {"services.pap.share": {"iud": [1, 0.5], "pill": [0, 0.1]}}
    given = forecast("switching", service, options=["switching", "services"]).monthly("service:pap")
    assert given[:6] == approx([100, 0, 0, 0, 0, 60 * 0.5 + 20 * 0.1])


def test_cohorts_decide_the_fertility_of_actives():
    demographics = {
        "ages": {"15-54": 0.5, "55-94": 0.5}, "fertility": {"15-54": 300, "55-94": 100}, "acceptance": {"55-94": 0},
    }  # fmt: skip
    changes = {"demographics": demographics, "population.fertility": 0.0002}
    results = forecast("conceptions", changes, options=["demographics"])
    # Only the young accept, and they are 1.5 times as fertile as the average.
    assert results.monthly("pregnancies_prevented")[0] == approx(72 * 0.0002 * 1.5 * 0.5, rel=2e-3)


def test_women_age_and_gain_parity():
    changes = NO_REQUESTS | {"population.fertility": 0.001}
    aging = {"ages": {"20-20": 1, "21-99": 0}, "fertility": {"20-20": 100, "21-99": 0}}
    older = forecast("conceptions", changes | {"demographics": aging}, options=["demographics"]).monthly("pregnancies")
    assert older[1] / older[0] == approx(11 / 12, rel=1e-3)
    one_child = {"ages": {"1-99": 1}, "children": {"0": 1}, "fertility": dict.fromkeys(["1", "2", "3", "4+"], 0)}
    mothers = forecast("conceptions", changes | {"demographics": one_child}, options=["demographics"])
    assert mothers.monthly("pregnancies")[20] / mothers.monthly("pregnancies")[10] == approx(0.999**10, rel=5e-4)


def test_the_fertility_ratio_keeps_the_average():
    changes = NO_REQUESTS | {
        "methods.pill.permanent": True, "methods.pill.effectiveness": 1, CLINIC + "initial_actives": 500_000,
        "population.fertility": 1e-6, "population.fertility_ratio": 3,
    }  # fmt: skip
    # Half are active and three times as fertile, so the others conceive at half the average.
    assert forecast("conceptions", changes).monthly("pregnancies")[0] == approx(500_000 * 0.5e-6, rel=1e-4)


def test_lower_fertility_after_delivery_holds_for_every_woman():
    changes = NO_REQUESTS | {"population.postpartum_fertility": 0, "population.postpartum_months": 4}
    assert forecast("conceptions", changes).monthly("births") == approx([1e6 * 0.02 / (1 + 12 * 0.02)] * 36)


def test_a_method_used_only_while_a_mother_is_infertile_prevents_nothing():
    changes = {
        "population.postpartum_fertility": 0, "population.postpartum_months": 3, "methods.pill.effectiveness": 1,
        WARD + "checkup_attendance": 0, WARD + "checkup_return": 0,
    }  # fmt: skip
    results = forecast("postpartum", changes)
    assert results.whole_run("cyp") > 300
    assert results.whole_run("pregnancies_prevented") == approx(0, abs=1e-6)


def test_seasonal_conceptions_are_births_nine_months_later():
    results = forecast("conceptions", {"population.fertility": 1e-6, "population.seasonality": {"mar": 1.5}})
    assert results.monthly("births")[9:13] == approx([1, 1, 1.5, 1], rel=1e-3)


def test_proper_use_by_visit_number_and_births_protected():
    results = forecast("walk-in", {"methods.pill.proper_use": [0.5, 1]})
    assert results.monthly("cyp")[3] == approx((216 * 0.5 + 43.2) * 0.98 / 12)
    fertile = forecast("conceptions")
    assert fertile.whole_run("births_protected") == approx(fertile.whole_run("cyp") * 0.24 / 1.16)


def test_negative_experience_has_its_own_request_rate():
    changes = {
        CLINIC + "initial_actives": 1000, CLINIC + "continuation": 0, "methods.pill.negative_experience": 0.3,
        GENERAL + "requests": None, GENERAL + "request_rate": {"never": 0, "ever": 0.1, "negative_pill": 0.02},
    }  # fmt: skip
    assert forecast("reynolds", changes, states="full").monthly("new_patients")[0] == approx(700 * 0.1 + 300 * 0.02)


def test_no_shows_who_keep_their_iud_stay_protected_but_not_active():
    changes = ONE_COHORT | {
        CLINIC + "continuation": 0, "methods.pill.still_protected": 0.6, "methods.pill.protected_months": 10,
    }  # fmt: skip
    results = forecast("costs", changes)
    assert results.monthly("actives")[:3] == approx([100, 0, 0])
    assert results.monthly("cyp")[:3] == approx([100 / 12, 60 / 12, 54 / 12])


def test_recorded_actives_stay_until_two_months_after_the_scheduled_appointment():
    changes = ONE_COHORT | {"methods.pill.scheduled_interval": 6, CLINIC + "continuation": 0}
    results = forecast("walk-in", changes)
    assert results.monthly("actives")[:4] == approx([72, 72, 72, 0])
    assert results.monthly("recorded_actives")[:9] == approx([72] * 8 + [0])


def test_a_woman_won_back_is_on_the_books_once():
    calls = {CLINIC + "follow_up": {"calls": 1000, "found": 1, "attendance": 1}}
    assert forecast("follow-up", ONE_COHORT | calls).monthly("recorded_actives") == approx([100] * 36)


def test_an_agency_opens_and_closes():
    results = forecast("costs", {CLINIC + "opens": "2027-03", CLINIC + "closes": "2027-05"})
    assert results.monthly("visits")[:6] == approx([0, 0, 100, 150, 0, 0])
    assert results.monthly("cost")[:6] == approx([0, 0, 2000, 2500, 0, 0])


def test_a_method_opens_and_closes():
    changes = {
        "methods.ring": {"interval": 1, "effectiveness": 1, "opens": "2027-02", "closes": "2027-03", "substitute": 0.8},
        GENERAL + "method_mix": {"pill": 0.6, "ring": 0.4},
    }
    results = forecast("costs", changes)
    assert results.monthly("actives", method="ring")[:3] == approx([0, 40, 0])
    assert results.monthly("actives", method="pill")[:3] == approx([100, 110, 100 + 55 + 20 * 0.8])
    assert results.monthly("refused")[:3] == approx([0, 0, 4])


def test_current_patients_are_shared_between_programs_unless_given_by_program():
    both = {CLINIC + "postpartum.deliveries": 0.5}
    assert forecast("steady", both).run.first_actives.sum() == approx(864)
    by_program = {CLINIC + "initial_actives": {"general": 864, "postpartum": 36}}
    assert forecast("steady", both | by_program).run.first_actives.sum() == approx(900)
    mixed = RING | {CLINIC + "initial_actives": {"pill": {"general": 600, "postpartum": 400}, "ring": 500}}
    assert forecast("steady", both | mixed).run.first_actives.ravel() == approx([1000, 500])


def test_a_young_program_starts_with_its_patients_on_their_first_visit():
    assert forecast("steady", {CLINIC + "initial_spread": [1, 0]}).monthly("revisits")[0] == approx(288 * 0.6)


def test_time_in_the_program():
    # At a steady 60% and then 80%, a quarter of actives are on their first visit and 15% on their second.
    profile = time_in_system(plan("steady"))
    assert [profile[3], profile[6], profile[36]] == approx([0.75, 0.6, 0.75 * 0.8**11])


def test_nobody_has_been_in_a_new_program_for_longer_than_it_has_run():
    profile = time_in_system(plan("walk-in", {"methods.pill.interval": 12}, months=4))
    assert [profile[3], profile[6], profile[36]] == approx([0.25, 0, 0])
    assert time_in_system(plan("steady", months=4))[6] is None


def test_time_in_the_program_counts_those_whom_follow_up_keeps():
    # Of the first 100, 37 come in month 3. In month 4 half of them do, and 40% of the 25 who missed month 3.
    results, profile = forecast("follow-up", months=4), time_in_system(plan("follow-up", months=4))
    first_cohort = (50 * 0.5 + 12) * 0.5 + 25 * 0.8 * 0.5
    assert profile[3] == approx(first_cohort / results.whole_run("actives"))


def test_a_year_is_twelve_months_from_the_start():
    results = forecast("steady", start="2027-07", months=14)
    assert results.years == ["2027-07 to 2028-06", "2028-07 to 2028-08"]
    assert results.yearly("cyp") == approx([864 * 0.98 * 0.9, 864 * 0.98 * 0.9 / 6])


@pytest.mark.parametrize("rate", [0, 1])
@pytest.mark.parametrize("size", [0, 1000])
def test_an_empty_target_group_and_rates_of_0_and_1_give_finite_numbers(rate, size):
    from fpplanner import load, run
    from fpplanner.session.edits import change, find

    session = load("example:district").put(("population",), {"size": size, "fertility": rate})
    for item in session.fields():
        entry = item.input
        if entry.key == "initial_actives":
            session = session.put(item.key, size / 10)
        elif entry.unit.kind == "share" and entry.unit.high == 1 and not entry.adds_over and "migr" not in entry.key:
            session = change(session, find(session, item.path), rate)
    results = run(session)
    for name, values in results.run.series.items():
        assert not np.isnan(values).any(), name
    total = sum(results.rows(name) for name in ("actives", "nonactive", "pregnant"))
    assert total == approx(results.rows("target_group"))
