"""The split of a budget, against arithmetic and against an exhaustive grid."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

import fpplanner
from fpplanner.analysis.deciding.optimize import optimize
from fpplanner.analysis.forecast import forecast_batch
from fpplanner.common.errors import PlanError
from fpplanner.session.edits import find, vary
from fpplanner.session.saving import save_session
from tests.plans import plan

CALLS, FOLLOW_UP = "agencies.clinic.outreach.calls", "agencies.clinic.follow_up.calls"
CAPACITY, ADVERTISING = "agencies.clinic.capacity.visits", "advertising.spending"
PRICES = {"fixed": 1000, "visit": 5, "outreach_call": 2, "follow_up_call": 6, "capacity": 3}


def small(*options, months=24, **changes):
    return plan(
        "outreach",
        {
            "population.size": 15000,
            "population.fertility": 0.012,
            "agencies.clinic.general.requests": 20,
            "agencies.clinic.initial_actives": 300,
            "agencies.clinic.follow_up": {"calls": 10, "found": 0.8},
            "agencies.clinic.capacity": {"visits": 250},
            "agencies.clinic.costs": PRICES,
            "advertising": {"spending": 50, "half_spending": 600, "requests": 0.01},
            **changes,
        },
        options=[*options, "costs"],
        months=months,
    )


def grid_best(session, budget, aim, tops, steps):
    """The best of every combination that is within the budget and has room for its returning patients."""
    grid = dict(
        zip(tops, np.array(list(product(*(np.linspace(0, top, steps) for top in tops.values())))).T, strict=True)
    )
    for path, levels in grid.items():
        session = vary(session, find(session, path), lambda _, levels=levels: levels, since=session.start)

    def keep(results):
        whole = results.over(aim, [slice(0, len(results.months))])
        return np.vstack([whole, results.over("cost", results.year_spans).max(0), results.rows("revisits").max(0)])

    result, cost, returning = forecast_batch(session, keep, no_program=aim == "births_prevented")
    return result[(cost <= budget) & (returning <= grid.get(CAPACITY, np.inf))].max()


@pytest.mark.parametrize(
    ("options", "aim", "tops", "steps"),
    [
        (["outreach", "follow_up"], "actives", {CALLS: 1200, FOLLOW_UP: 200}, 60),
        (["advertising", "follow_up"], "births_prevented", {ADVERTISING: 2400, FOLLOW_UP: 200}, 60),
        (["outreach", "capacity"], "cyp", {CALLS: 1000, CAPACITY: 400}, 70),
        (["outreach", "follow_up", "capacity"], "cyp", {CALLS: 1000, FOLLOW_UP: 120, CAPACITY: 400}, 19),
    ],
)
def test_it_matches_an_exhaustive_grid(options, aim, tops, steps):
    session = small(*options)
    split = optimize(session, 52000, aim, other_budgets=False)
    assert split.after.whole_run(aim) >= 0.99 * grid_best(session, 52000, aim, tops, steps)
    assert max(split.after.yearly("cost")) <= 52000


def test_one_lever_on_paper():
    # Nobody returns, so a call costs 2 + 0.0675 x 10 and gives 0.0675 x 3 actives.
    changes = {"agencies.clinic.continuation": 0, "agencies.clinic.costs": {**PRICES, "visit": 10}}
    session = plan("outreach", changes, options=["outreach", "costs"], months=18)
    split = optimize(session, 12 * (1000 + 2675), "actives")
    assert split.levels == pytest.approx([1000], rel=2e-3)
    assert split.after.yearly("cost")[1] <= 6 * (1000 + 2675)  # half a year has half the budget
    assert split.next_result == pytest.approx(0.2025 / 2.675 / 12, rel=0.02)
    for budget, point in split.others.items():
        assert point.result == pytest.approx((budget / 12 - 1000) / 2.675 * 0.2025, rel=3e-3)


def test_money_goes_to_the_cheaper_agency_up_to_its_ceiling():
    one = plan("outreach", {"agencies.clinic.costs": {"outreach_call": 2}}, options=["outreach", "costs"], months=12)
    two = one.put(("agencies", "far"), {**one.data["agencies"]["clinic"], "costs": {"outreach_call": 4}})
    assert optimize(two, 24000, other_budgets=False).levels == pytest.approx([1000, 0], abs=2)
    assert optimize(two, 24000, ceilings={CALLS: 600}, other_budgets=False).levels == pytest.approx([600, 200], abs=1)
    far = "agencies.far.outreach.calls"
    assert optimize(two, 24000, floors={far: 100}, other_budgets=False).levels == pytest.approx([800, 100], abs=1)
    assert optimize(two, 24000, hold=[far], other_budgets=False).levels == pytest.approx([200], abs=1)


def test_it_is_never_worse_than_a_plan_within_the_budget():
    # Calling hard in the first months beats any level that is the same throughout.
    early = small("outreach", months=12, **{CALLS: {"2027-01": 3000, "2027-03": 0}})
    split = optimize(early, fpplanner.run(early).yearly("cost")[0], other_budgets=False)
    assert split.levels is None
    assert split.after.whole_run("cyp") == split.before.whole_run("cyp")


def test_capacity_is_not_cut_below_the_returning_patients():
    split = optimize(
        small("capacity", "follow_up", **{"agencies.clinic.general.requests": 0}), 90000, other_budgets=False
    )
    assert (split.after.rows("revisits") <= split.after.rows("capacity")).all()
    assert split.after.rows("capacity")[0, 0] <= split.after.rows("revisits").max() + 2


def test_money_that_buys_nothing_is_not_spent():
    split = optimize(small("follow_up"), 1e9)
    assert split.levels[0] <= split.after.rows("dropouts").max() + 2
    assert split.next_result == 0


def test_a_plan_with_a_budget_of_its_own():
    split = optimize(small("outreach", "follow_up", **{"costs.budget": 30000}), 52000, other_budgets=False)
    free = optimize(small("outreach", "follow_up"), 52000, other_budgets=False)
    assert max(split.after.yearly("cost")) <= 52000 + 1e-6
    assert split.after.whole_run("cyp") >= 0.995 * free.after.whole_run("cyp")


def test_a_budget_below_the_running_costs():
    session = plan("outreach", {"agencies.clinic.costs": PRICES}, options=["outreach", "costs"], months=12)
    with pytest.raises(
        PlanError, match=r"^Fixed costs alone, 12,000 a year, pass the budget.*cannot cover the running costs"
    ):
        optimize(session, 9000)


@pytest.fixture
def file():
    path = Path("plan.toml")
    save_session(small("outreach", "follow_up", months=12).put(("title",), "Small"), path)
    path.write_text(path.read_text() + "# my own note\n")
    return path


def test_the_file_is_written_only_when_asked(cli, file):
    original, arguments = file.read_text(), ["optimize", file, "--budget", "52,000", "--quick", "--format", "json"]
    found = cli(*arguments).json
    assert file.read_text() == original
    assert cli(*arguments, "--save", "best").json == found
    assert "# my own note" in file.read_text()
    saved = cli("run", file, "--scenario", "best", "--format", "json").json
    assert saved["total"]["cyp"] == pytest.approx(found["after"], rel=1e-12)
    assert saved["yearly"]["cost"] == pytest.approx(found["cost"]["after"], rel=1e-12)
    assert cli("run", file, "--format", "json").json["total"]["cyp"] == found["before"]
    again = cli(*arguments, "--save", "best")
    assert again.status == 1
    assert "--force" in again.err


def test_a_lever_with_no_price_is_left_alone(cli, file):
    free = ["--set", "agencies.clinic.costs.follow_up_call=0"]
    outcome = cli("optimize", file, "--budget", 52000, *free, "--output", "split.html")
    assert "follow-up calls at clinic (it has no price; give agencies.clinic.costs.follow_up_call)" in outcome.text
    assert "The best with other budgets" in Path("split.html").read_text(encoding="utf-8")
    nothing = cli("optimize", file, "--budget", 52000, *free, "--set", "agencies.clinic.costs.outreach_call=0")
    assert nothing.status == 1
    assert "no price" in nothing.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--budget", "0"], "above 0"),
        (["--budget", "lots"], "not a number"),
        (["--budget", "-5"], "impossible"),
        (
            ["--budget", "52000", "--floor", "agencies.clinic.general.method_mix.pill=1"],
            "not one of this plan's levers",
        ),
        (["--budget", "52000", "--floor", f"{CALLS}=9", "--ceiling", f"{CALLS}=3"], "above its ceiling"),
        (["--budget", "52000", "--floor", f"{CALLS}=90000"], "cannot cover"),
        (["--budget", "52000", "--set", "options=outreach"], "needs costs"),
        (["--budget", "52000", "--save", "base"], "Choose another name"),
    ],
)
def test_bad_requests(cli, file, arguments, words):
    outcome = cli("optimize", file, *arguments)
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.text
