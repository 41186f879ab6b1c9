"""Plans made from reported figures: rule 7, and what is worked out from what."""

from pathlib import Path

import pytest

import fpplanner
from fpplanner.common.errors import PlanError
from fpplanner.session.checks import plan_problems
from tests.plans import CASES, forecast, plan

REPORTED = "agencies.facilities.reported"
YEARLY = "agencies.clinics.reported"
MONTH = {
    "new_patients": {"injectable": 310, "pill": 70},
    "revisits": {"injectable": 1050, "pill": 140},
    "insertions": {"implant": 260, "iud": 35},
    "removals": {"implant": 75},
}


def by_month(results, measure, method):
    return results.rows(measure, method=method).ravel()


@pytest.mark.parametrize("size", [0.01, 1, 300])
def test_monthly_reports_come_back_at_any_size(size):
    figures = {name: {method: count * size for method, count in own.items()} for name, own in MONTH.items()}
    results = forecast("reported", {REPORTED: figures, "population.size": 61_000 * size})
    for measure, own in figures.items():
        for method, count in own.items():
            assert by_month(results, measure, method) == pytest.approx([count] * 36, rel=0.03), (measure, method)
    assert by_month(results, "actives", "injectable") == pytest.approx([(310 + 1050) * 3 * size] * 36, rel=0.03)


@pytest.mark.parametrize(("clients", "visits"), [(52, 79), (5200, 7900), (5200, 11_000), (2_800_000, 4_600_000)])
def test_an_annual_report_comes_back_at_any_size(clients, visits):
    results = forecast("reported-yearly", {f"{YEARLY}.yearly_clients": clients, f"{YEARLY}.yearly_visits": visits})
    assert results.yearly("clients") == pytest.approx([clients] * 3, rel=0.03)
    assert results.yearly("visits") == pytest.approx([visits] * 3, rel=0.03)


def test_visits_that_are_not_split_come_back():
    results = forecast("reported", {REPORTED: {"visits": {"injectable": 1360}}})
    assert by_month(results, "visits", "injectable") == pytest.approx([1360] * 36, rel=0.03)


@pytest.mark.parametrize(("last", "level"), [(1100, 1000), (9000, 950)])
def test_a_history_gives_the_mean_of_its_last_three_months_less_a_wild_one(last, level):
    history = {"2026-08": 400, "2026-09": 500, "2026-10": 900, "2026-11": 1000, "2026-12": last}
    results = forecast("reported", {f"{REPORTED}.revisits.injectable": history})
    assert by_month(results, "revisits", "injectable")[:12] == pytest.approx([level] * 12, rel=0.03)


def test_a_service_that_began_lately_has_fewer_users_and_builds_up():
    actives = by_month(forecast("reported", {f"{REPORTED}.began": {"implant": 2026}}), "actives", "implant")
    assert 0.4 * 12 * 260 < actives[0] < 13 * 260  # it began at some time in the last twelve months
    assert actives[-1] > 2 * actives[0]


def test_a_what_if_changes_only_the_future(cli):
    changed = cli("run", CASES / "reported.toml", "--set", "agencies.facilities.continuation=-20%", "--format", "json")
    base = cli("run", CASES / "reported.toml", "--format", "json").json["monthly"]
    after = changed.json["monthly"]
    # The same women are due in the first month, and a fifth fewer of them come.
    assert base["revisits"][0] - after["revisits"][0] == pytest.approx(0.2 * (1050 + 140), rel=0.02)
    assert base["actives"][0] - after["actives"][0] == pytest.approx(0.2 * (1050 + 140), rel=0.05)


def test_a_scenario_changes_only_the_future_too():
    session = plan("reported", {"scenarios.none.agencies.facilities.general.requests": 0})
    base, after = fpplanner.run(session), fpplanner.run(session, scenario="none")
    assert by_month(after, "new_patients", "injectable")[0] == 0
    assert by_month(after, "revisits", "injectable")[0] == pytest.approx(by_month(base, "revisits", "injectable")[0])


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        ("reported-yearly", {f"{YEARLY}.yearly_visits": 4000}, ["4,000", "5,200"]),
        ("reported-yearly", {f"{YEARLY}.yearly_visits": 400_000}, ["400,000"]),
        ("reported", {"population.size": 6100}, ["6,100"]),
    ],
)
def test_figures_that_cannot_all_be_true_are_named(case, changes, words):
    with pytest.raises(PlanError) as error:
        forecast(case, changes)
    assert all(each in str(error.value) for each in words), error.value


def test_more_removals_than_insertions_cannot_last():
    warnings = plan_problems(plan("reported", {f"{REPORTED}.removals.implant": 400}))
    assert [each.warning and "400" in each.message and "260" in each.message for each in warnings] == [True]


def test_an_input_that_contradicts_the_reports_stands_and_is_named(cli):
    text = (CASES / "reported.toml").read_text("utf-8")
    Path("p.toml").write_text(f"{text}\n[agencies.facilities.general]\nrequests = 1500\n", "utf-8")
    outcome = cli("run", "p.toml")
    assert outcome.status == 0 and "requests" in outcome.text
    assert "requests" not in cli("run", CASES / "reported.toml").text


def test_the_inputs_say_what_they_were_worked_out_from(cli):
    inputs = cli("run", CASES / "reported.toml", "--show", "inputs").text
    assert inputs.count("worked out from the") >= 3  # the actives, the return rates and the walk-ins


def test_a_plan_that_drifts_says_why_and_a_flat_one_does_not(cli):
    assert "With no input changing, actives rise from 0" in cli("run", CASES / "walk-in.toml").text
    assert "With no input changing" not in cli("run", CASES / "reported.toml").text
