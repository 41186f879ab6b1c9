"""Goals whose answers can be worked out on paper."""

import json

import pytest

from tests.plans import CASES

CALLS = "agencies.clinic.outreach.calls"
CAPACITY = "agencies.clinic.capacity.visits"
REQUESTS = "agencies.clinic.general.requests"


@pytest.fixture
def solve(cli):
    def call(case, path, target, *more):
        source = case if ":" in case else CASES / f"{case}.toml"
        return cli("solve", source, "--for", path, "--target", target, "--format", "json", *more)

    return call


def test_calls_for_a_number_of_actives(solve):
    # A call brings 0.0675 patients, each active for 3 months a visit, over 12 visits at most.
    per_call = 0.0675 * 3 * (1 - 0.7**12) / 0.3
    assert solve("outreach", CALLS, "actives=1000").json["value"] == pytest.approx(1000 / per_call, rel=1e-4)


@pytest.mark.parametrize("now", ["0", "160", "5000", "none"])
def test_the_least_capacity_that_refuses_nobody(solve, now):
    # Demand in month 4 is 100 + 50 + 25 + 12.5, and it approaches 200.
    assert solve("capacity", CAPACITY, "refused=0", "--set", f"{CAPACITY}={now}").json["value"] == 200
    early = solve("capacity", CAPACITY, "refused=0", "--set", f"{CAPACITY}={now}", "--month", "2027-04")
    assert early.json["value"] == pytest.approx(187.5)


def test_the_most_requests_that_refuse_nobody(solve):
    assert solve("capacity", REQUESTS, "refused=0").json["value"] == pytest.approx(80)


def test_a_total_and_a_later_start(solve):
    # Three months cost 3,000, and 10 for each of 1 + 1.5 + 1.75 visits a request.
    total = solve("costs", REQUESTS, "cost=11500", "--total", "--month", "2027-03").json
    assert total["value"] == pytest.approx(200)
    # Month 2 has 50 revisits from month 1, which is left as it was.
    later = solve("costs", REQUESTS, "visits=350", "--from", "2027-02", "--month", "2027-02").json
    assert later["value"] == pytest.approx(300)


def test_a_share(solve):
    found = solve("costs", "agencies.clinic.continuation", "visits=175", "--month", "2027-02").json
    assert found["value"] == pytest.approx(0.75)


def test_an_input_that_the_plan_gives_another_way(solve):
    found = solve("costs", "agencies.clinic.general.request_rate", "new_patients=500", "--month", "2027-01").json
    assert found["value"] == pytest.approx(500 / 1_000_000)


@pytest.mark.parametrize(
    ("path", "measure", "goal", "more"),
    [
        ("agencies.clinic.continuation", "actives", 1400, []),  # split by method and visit
        ("agencies.clinic.continuation.pill.2", "cyp", 138, []),
        (f"{CAPACITY}.2028-01", "actives", 1700, []),
        (CAPACITY, "actives", 1700, ["--from", "2028-01"]),
        ("population.size", "share_protected", 0.2, []),  # small sizes are impossible for this plan
        ("funders.maternal_mortality", "maternal_deaths_averted", 0.01, []),
        ("agencies.clinic.costs.fixed", "funding_gap", 0, []),
        (REQUESTS, "dropouts", 40, []),  # needs the detailed flows
    ],
)
def test_the_value_run_again_meets_the_goal(solve, cli, path, measure, goal, more):
    found = solve("example:clinic", path, f"{measure}={goal}", *more).json
    assert more or found["set"] == f"{path}={found['value']}"
    again = cli("run", "example:clinic", "--set", found["set"], "--format", "json").json
    assert again["monthly"][measure][-1] == pytest.approx(goal, rel=1e-6, abs=1e-2 * (goal == 0))


def test_a_goal_for_one_method(solve):
    found = solve("example:clinic", REQUESTS, "new_patients=8.075", "--method", "iud", "--month", "2027-01").json
    assert found["value"] == pytest.approx(8.075 / (0.85 * 0.95 * 0.2))


@pytest.mark.parametrize(
    ("case", "path", "target", "more", "best", "limit"),
    [
        ("outreach", CALLS, "actives=5000", ["--set", "population.size=1000"], None, "saturated"),
        ("capacity", REQUESTS, "visits=500", [], 160, "Capacity is full at clinic"),
        ("capacity", CAPACITY, "actives=500", [], 200, "Demand is the limit"),
        ("costs", "agencies.clinic.continuation", "actives=9000", [], 3600, "100% is the highest"),
        ("costs", "agencies.clinic.costs.fixed", "actives=500", [], 200, "no effect"),
        ("costs", REQUESTS, "cost=10", [], 1000, "0 is the lowest"),
        ("costs", REQUESTS, "visits=900", ["--set", "costs.budget=36000"], None, "budget"),
    ],
)
def test_a_goal_out_of_reach(solve, case, path, target, more, best, limit):

    outcome = solve(case, path, target, *more)
    found = json.loads(outcome.out)
    assert (outcome.status, found["value"]) == (1, None)
    assert limit in " ".join(outcome.err.split())
    assert best is None or found["best"]["achieved"] == pytest.approx(best, rel=1e-3)


def test_the_best_is_within_what_the_plan_allows(solve):
    outcome = solve("example:clinic", "agencies.clinic.initial_actives.pill", "actives=20000")
    assert outcome.status == 1
    assert "The target group has only 12,000 women" in outcome.text


def test_refusals_in_other_months_are_pointed_out(cli):
    busy_first = f'{REQUESTS}={{ "2027-01" = 300, "2027-06" = 100 }}'
    arguments = ["solve", CASES / "capacity.toml", "--for", CAPACITY, "--target", "refused=0", "--set", busy_first]
    assert "In other months" in cli(*arguments).text
    assert cli(*arguments, "--total", "--format", "json").json["value"] == pytest.approx(300 * (2 - 0.5**4))


@pytest.mark.parametrize(
    ("path", "target", "status", "words"),
    [
        ("agencies.clinic.general.method_mix.iud", "cyp=200", 1, "hers to decide"),
        (CALLS, "actives=2000", 1, '"outreach", which is off'),
        ("costs.currency", "actives=2000", 1, "not a number"),
        (REQUESTS, "activs=2000", 1, 'Did you mean "actives"'),
        (REQUESTS, "actives=many", 1, "not a number"),
        (REQUESTS, "actives=+10%", 1, "is a percentage"),
        (REQUESTS, "share_protected=20", 1, "Write 20%"),
        (REQUESTS, "actives", 2, "MEASURE=VALUE"),
    ],
)
def test_bad_requests(solve, path, target, status, words):
    outcome = solve("example:clinic", path, target)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.text


def test_a_goal_for_a_plan_year(solve):
    # In month m a request gives 2 - 0.5 ** (m - 1) visits.
    found = solve("costs", REQUESTS, "visits=4400", "--yearly", "--month", "2027-05", "--set", "months=24").json
    assert found["value"] == pytest.approx(4400 / (22 + 0.5**11))


def test_a_goal_of_clients_is_for_a_year(solve):
    # The first year starts with no patients, so its clients are its new patients.
    assert solve("costs", REQUESTS, "clients=600", "--set", "months=12").json["value"] == pytest.approx(50)
