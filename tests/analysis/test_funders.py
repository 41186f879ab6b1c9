"""The funders' figures. The `impact` case has 3,000 injectable users, who avert 3,000 x (0.40 - 0.02) a year."""

import numpy as np
import pytest
from pytest import approx

import fpplanner
from fpplanner.analysis import forecast as batches
from fpplanner.catalog.funders import FUNDERS
from fpplanner.dialogue.input_steps import is_short_question
from fpplanner.session.edits import find, vary
from tests.plans import CASES, OLD_CLINIC, forecast, plan

AVERTED = "unintended_pregnancies_averted"
BY_BIRTH_RATE = {"population": {"size": 20_000, "birth_rate": 110}}
KEPT = 0.88 ** (1 / 12)


def test_her_own_ratios():
    ratios = {
        "unintended": 0.9, "abortion_share": 0.3, "miscarriage_share": 0.1, "maternal_mortality": 500,
        "birth_care": 1000, "abortion_care": 100,
    }  # fmt: skip
    results = forecast("impact", {"funders": ratios})
    expected = {
        AVERTED: 1026,
        "abortions_averted": 307.8,
        "miscarriages_averted": 102.6,
        "maternal_deaths_averted": 615.6 * 0.005,
        "care_costs_saved": 615.6 * 1000 + 410.4 * 100,
        "share_protected": 0.003,
    }
    assert {name: results.yearly(name)[0] for name in expected} == approx(expected, rel=1e-6)


def test_without_ratios_it_gives_track20s_figure_per_user():
    results = forecast("impact", {"funders": None, "methods.injectable.failure": None, "population.patient_risk": None})
    assert results.yearly(AVERTED)[0] / 3000 == approx(0.378, rel=0.02)
    assert [results.whole_run(name) for name in ("care_costs_saved", "funding") if results.has(name)] == [None]


def test_the_outcomes_add_up_by_agency_and_by_method():
    results = fpplanner.run(fpplanner.load("example:district"))
    session, parts = results.session, ("unintended_births_averted", "abortions_averted", "miscarriages_averted")
    for places in ([{"agency": each} for each in session.agencies], [{"method": each} for each in session.methods]):
        assert sum(results.whole_run(part, **place) for part in parts for place in places) == approx(
            results.whole_run(AVERTED)
        )


def test_a_useless_program_averts_nothing():
    results = forecast("impact", {"methods.injectable": {"interval": 3, "effectiveness": 0}})
    assert [results.whole_run(name) for name in (AVERTED, "maternal_deaths_averted")] == [0, 0]


@pytest.mark.parametrize(
    ("changes", "choices"),
    [
        (BY_BIRTH_RATE, {}),
        (BY_BIRTH_RATE | {"abortion.sought": 0.25}, {"options": ["abortion"]}),
        ({"population": {"size": 9000}, "funders": None}, {"country": "Niger"}),
        ({"population": {"size": 20_000}}, {"country": "KEN", "options": ["demographics"]}),
        ({"population": {"size": 20_000}, "funders": None, "methods.injectable.failure": None}, {"country": "USA"}),
    ],
)
def test_in_a_steady_program_urbans_births_prevented_settle_at_the_births_averted(changes, choices):
    results = forecast("impact", changes, months=48, **choices)
    assert results.yearly("births_prevented")[-1] == approx(results.yearly("unintended_births_averted")[-1], rel=0.15)
    assert results.yearly(AVERTED) == approx([results.yearly(AVERTED)[0]] * 4, rel=0.01)


def test_a_fertility_or_a_ratio_that_is_given_still_rules():
    for population in ({"fertility": 0.005}, {"birth_rate": 57.7, "fertility_ratio": 1}):  # 12 f / (1 + 8 f) = 0.0577
        results = forecast("impact", {"population": {"size": 1e6, **population}}, months=48)
        assert results.yearly("births_prevented")[-1] == approx(3000 * 0.95 * 0.0577, rel=0.02)


@pytest.mark.parametrize("version", [1, 2])
def test_births_protected_do_not_move_when_abortion_is_switched_on(version):
    changes = BY_BIRTH_RATE | {"abortion.sought": 0.3}
    off, on = (forecast("impact", changes, format=version, options=options) for options in ([], ["abortion"]))
    assert on.yearly("births_protected") == approx(off.yearly("births_protected"), rel=2e-3)


def test_former_patients_use_private_methods_as_often_as_other_women():
    changes = BY_BIRTH_RATE | {"private_protection.never": 0.4}
    told = forecast("impact", changes | {"private_protection.dropouts": 0.4}, options=["private_protection"])
    assert forecast("impact", changes, options=["private_protection"]).monthly("births") == told.monthly("births")


def test_cost_per_result_counts_the_later_years_of_devices():
    changes = {"methods.implant.unit_cost": 10, "methods.implant.failure": 0.01, "agencies.clinic.costs": {}}
    years = sum(KEPT**age for age in range(36)) / 12
    for months in (1, 12, 48):
        results = forecast("device", changes, options=["costs"], months=months)
        assert results.whole_run("cost_per_pregnancy_averted") == approx(10 / (years * 0.39))
        assert results.whole_run("cost_per_cyp") == approx(10 / (years * (1 - 0.01 / 0.4)))


def test_in_the_us_it_is_guttmachers_ratio_per_client_unless_she_gives_a_risk():
    assert forecast("impact", {"population.patient_risk": None}, country="US").yearly(AVERTED) == approx(
        [3900 * 0.216] * 2
    )
    assert forecast("impact", {"population.patient_risk": None}, country="US", months=18).yearly(AVERTED)[1] == approx(
        3900 * 0.108
    )
    assert forecast("impact", country="US").yearly(AVERTED)[0] == approx(1140)


def test_clients_count_each_woman_once_a_year():
    # With a visit every 18 months, two thirds of the 1,800 on the books are due within a year.
    slow = {
        "methods.injectable.interval": 18,
        "agencies.clinic.initial_actives": 1800,
        "agencies.clinic.continuation": 1,
    }
    assert forecast("impact", slow | {"agencies.clinic.general.requests": 0}).yearly("clients") == approx([1200, 1200])
    # The first year's removals are of women counted at their insertion.
    assert forecast("device").yearly("clients")[:2] == approx([1000, 1000 * (KEPT**11 - KEPT**23)])
    # January's 900 are refused, and 630 of them are seen in February.
    gap = {"methods.injectable.in_stock": {"2027-01": 0, "2027-02": 1}, "agencies.clinic.general.requests": 0}
    assert forecast("stock-out", gap).yearly("clients")[0] == approx(1800 + 630)


def test_her_words_find_the_measures(cli):
    def shown(words):
        return cli("open", "example:district", typed=[f"show {words}"]).out

    assert "Active patients, at the end of each year" in shown("users")
    assert "New patients plus revisits" in shown("encounters")
    assert "counted once in a plan year" in shown("unduplicated clients")
    assert "Kenya: national surveys, not a forecast" in shown("mCPR")
    assert "Unmet need married women 13.9% 2022" in cli("run", "example:district", "--show", "unmet need").text


def test_uncertainty_varies_the_patients_risk_over_the_published_range(cli):
    found = cli("uncertainty", CASES / "impact.toml", "--draws", 100, "--measure", AVERTED)
    assert "31% to 44%" in found.text


def test_the_funding_gap():
    # Each month costs 1,000 + 10 x 100, and the last year has six.
    changes = {"agencies.clinic.continuation": 0, "funders.funding": {"2027-01": 30000, "2028-01": 18000}}
    assert forecast("costs", changes, months=30).yearly("funding_gap") == pytest.approx([-6000, 6000, 3000])
    by_budget = forecast("costs", {"agencies.clinic.continuation": 0, "costs.budget": 25000})
    assert by_budget.yearly("funding_gap") == pytest.approx([-1000] * 3)


def test_each_part_of_a_batch_gets_its_own_ratios(monkeypatch):
    monkeypatch.setattr(batches, "_CHUNK_BYTES", 1)
    session, shares = plan("impact", months=1), np.array([0.1, 0.5, 0.8])
    batch = vary(session, find(session, "funders.abortion_share"), lambda _: shares)
    births = batches.forecast_batch(batch, lambda results: results.rows("unintended_births_averted"))[0]
    assert births == approx(95 * (1 - 1.1 * shares) / 1.2)


def test_the_report_shows_its_ratios_and_doubts(cli):
    arguments = ["run", CASES / "costs.toml", "--show", "funders"]
    plain = cli(*arguments).text
    for words in ("USAID CYP", "49%", "Maternal deaths per 100,000", "not on a local figure", "give funders.funding"):
        assert words in plain
    shares = ["--set", "funders.abortion_share=0.85", "--set", "funders.miscarriage_share=0.2"]
    given = cli(*arguments, "--set", "funders.funding=35000", *shares).text
    assert "Funding falls short by $1,000 in 2028 and $1,000 in 2029." in given
    assert "over 100%" in given


def test_the_short_dialogue_asks_for_none_of_them():
    session = fpplanner.load("example:district")
    assert not [item for entry in FUNDERS for item in session.all_fields(entry) if is_short_question(session, item)]


def test_in_format_1_pregnancies_prevented_follow_from_the_fertility_of_the_target_group():
    results = fpplanner.run(fpplanner.load(OLD_CLINIC))
    # A protected woman spares 12 f conceptions a year, less the months that she would have been pregnant.
    fertility = float(results.run.fertility[0])
    protection = results.yearly("cyp")[-1] / np.mean(results.monthly("actives")[-12:])
    expected = 12_000 * fertility / (1 + 8 * fertility) * protection
    assert results.yearly("pregnancies_prevented_per_1000")[-1] == approx(expected, rel=0.05)


def test_a_ratio_per_client_gains_nothing_from_the_later_years_of_a_device():
    results = forecast("device", {"population.patient_risk": None}, country="US", months=12)
    assert results.whole_run("lifetime_cyp") > 2 * results.whole_run("cyp")
    assert results.whole_run("lifetime_pregnancies_averted") == approx(0.216 * results.whole_run("clients"))
