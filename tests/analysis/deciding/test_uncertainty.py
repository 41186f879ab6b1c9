"""Bands and chances in linear cases, whose quantiles are known."""

from pathlib import Path

import numpy as np
import pytest

import fpplanner
from fpplanner.analysis.deciding import uncertainty as module
from fpplanner.analysis.deciding.spreads import plan_spreads, read_vary
from fpplanner.analysis.deciding.uncertainty import uncertainty
from tests.plans import CASES, plan

REQUESTS, FIXED = "agencies.clinic.general.requests", "agencies.clinic.costs.fixed"
COSTS = CASES / "costs.toml"


def band(found, measure, month):
    return [found["monthly"][measure][each][month] for each in ("p5", "p50", "p95")]


def test_a_uniform_range(cli):
    found = cli("uncertainty", COSTS, "--draws", 1000, "--vary", f"{REQUESTS}=50:150", "--format", "json").json
    assert band(found, "new_patients", 0) == pytest.approx([55, 100, 145], abs=0.1)
    assert band(found, "actives", 2) == pytest.approx([1.75 * each for each in (55, 100, 145)], abs=0.2)
    assert band(found, "cost", 0) == pytest.approx([1550, 2000, 2450], abs=1)  # nothing else is varied
    assert found["yearly"]["new_patients"]["p95"][1] == pytest.approx(12 * 145, abs=1.2)


def test_two_inputs_are_independent():
    # Two even ranges, each 1,000 wide, add up to a triangle whose 5% point is 1000 x sqrt(0.1) from its foot.
    session = plan("costs", months=1)
    spreads = [read_vary(session, f"{REQUESTS}=50:150"), read_vary(session, f"{FIXED}=500:1500")]
    foot = 1000 * 0.1**0.5
    found = uncertainty(session, spreads, 20000).bands["cost"].monthly[:, 0]
    assert found == pytest.approx([1000 + foot, 2000, 3000 - foot], abs=12)


def test_the_same_input_gives_the_same_bytes(cli):
    arguments = ["uncertainty", "example:clinic", "--draws", 50, "--format", "json"]
    assert cli(*arguments).out == cli(*arguments).out != cli(*arguments, "--seed", 1).out


def test_ranges_standard_errors_and_the_default():
    session = plan("costs", months=2)
    session = session.put(("standard_errors",), {"agencies.clinic.continuation.pill.1": 0.05})
    session = session.put(("ranges",), {FIXED: [0, 100]})
    sources = {each.target.path: each.source for each in plan_spreads(session)}
    assert sources["agencies.clinic.continuation.pill.1"] == "standard_errors"
    assert (sources[FIXED], sources[REQUESTS]) == ("ranges", "default")
    assert "methods.pill.effectiveness" not in sources  # at 100% it has no room either way

    own = uncertainty(session, plan_spreads(session, 0), 2000)
    assert own.bands["revisits"].monthly[:, 1] == pytest.approx([50 - 1.645 * 5, 50, 50 + 1.645 * 5], abs=0.05)
    assert own.bands["cost"].monthly[:, 0] == pytest.approx([1005, 1050, 1095], abs=0.1)
    every = uncertainty(session, plan_spreads(session), 2000, measure="revisits")
    assert every.bands["new_patients"].monthly[:, 0] == pytest.approx([82, 100, 118], abs=0.05)
    # The default does not come on top of the standard error.
    swings = {each.spread.target.path: (each.low, each.high) for each in every.swings}
    assert swings["agencies.clinic.continuation.pill.1"] == pytest.approx((50 - 1.96 * 5, 50 + 1.96 * 5), abs=0.01)
    assert swings["agencies.clinic.continuation"] == pytest.approx((50, 50))


def test_what_the_manager_decides_is_not_varied_by_default():
    paths = [each.target.path for each in plan_spreads(fpplanner.load("example:district"))]
    assert "agencies.health_centers.outreach.found" in paths
    assert not [path for path in paths if path.endswith((".calls", ".visits", ".spending", "method_mix", "funding"))]


def test_the_chance_of_passing_capacity(cli):
    # Demand approaches twice the requests, so it passes 160 when they pass 80.
    found = cli("uncertainty", CASES / "capacity.toml", "--vary", f"{REQUESTS}=50:90", "--format", "json").json
    assert found["chances"]["capacity"]["any_year"] == pytest.approx(0.25, abs=0.002)
    assert found["chances"]["agencies"]["clinic"] == found["chances"]["capacity"]
    assert found["chances"]["budget"] is None


@pytest.mark.parametrize(
    ("limit", "kind"),
    [(["--budget", 42000], "budget"), (["--set", "funders.funding=42000"], "funding"),
     (["--set", "costs.budget=42000"], "budget")],
)  # fmt: skip
def test_the_chance_of_passing_a_sum_of_money(cli, limit, kind):
    # A later year costs 12,000 + 240 a request, and the first 220 a request.
    found = cli("uncertainty", COSTS, "--vary", f"{REQUESTS}=50:150", *limit, "--format", "json").json["chances"][kind]
    assert found["yearly"] == pytest.approx([(150 - 30000 / 220) / 100, 0.25, 0.25], abs=0.002)
    assert found["any_year"] == pytest.approx(0.25, abs=0.002)


def test_the_tornado(cli):
    ranges = ["--vary", f"{FIXED}=900:1100", "--vary", f"{REQUESTS}=50:150", "--vary", "population.size=1e5:2e5"]
    arguments = ["uncertainty", COSTS, "--set", "months=1", "--draws", 20, "--measure", "cost", *ranges]
    found = cli(*arguments, "--format", "json").json["tornado"]
    assert found["middle"] == pytest.approx(2000)
    assert [each["input"] for each in found["inputs"]] == [REQUESTS, FIXED, "population.size"]
    assert [(round(each["low"]), round(each["high"])) for each in found["inputs"]] == [
        (1500, 2500), (1900, 2100), (2000, 2000),
    ]  # fmt: skip
    assert f"({REQUESTS})" in cli(*arguments, "--output", "ranges.html").text.partition("Measure this next")[2]
    assert "Every input varied" in Path("ranges.html").read_text(encoding="utf-8")


def test_draws_too_many_to_keep(monkeypatch):
    monkeypatch.setattr(module, "_KEPT_BYTES", 560_000)  # about 400 draws
    monkeypatch.setattr(module, "_INPUT_BYTES", 1200)
    session, done = plan("costs", months=2), []
    found = uncertainty(session, [read_vary(session, f"{REQUESTS}=50:150")], 3001, budget=44_000, advance=done.append)
    assert sum(done) == 3001 + 3
    assert max(done) <= 150
    assert found.bands["new_patients"].monthly[:, 0] == pytest.approx([55, 100, 145], abs=0.1)
    # Two months cost 2,000 + 25 a request, against a sixth of the year's budget.
    assert found.chances["budget"][0] == 0
    passing = uncertainty(session, found.spreads, 3001, budget=6 * (2000 + 25 * 120)).chances["budget"][0]
    assert passing == pytest.approx(0.3, abs=0.003)


def test_a_ratio_of_the_funders_has_a_range():
    session = fpplanner.load("example:clinic")
    found = uncertainty(session, [read_vary(session, "funders.abortion_share=20%:40%")], 200)
    averted = found.plan.whole_run("unintended_pregnancies_averted")
    assert found.bands["abortions_averted"].total == pytest.approx(averted * np.array([0.21, 0.3, 0.39]), rel=5e-3)


def test_every_band_of_a_range_of_no_width_is_the_forecast():
    session = fpplanner.load("example:district")
    found = uncertainty(session, [read_vary(session, "population.size=60000:60000")], 3)
    for name, each in found.bands.items():
        assert each.monthly[1] == pytest.approx(found.plan.rows(name)[:, 0], nan_ok=True, abs=1e-6), name


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (f"{REQUESTS}=50", "PATH=LOW:HIGH"),
        (f"{REQUESTS}=150:50", "lower value first"),
        ("agencies.clinic.continuation=0.5:1.5", "impossible"),
        ("population.size=10:20000", "cannot go to 10"),
        ("agencies.clinic.outreach.calls=1:2", "which is off"),
        ("costs.currency=1:2", "only a number"),
    ],
)
def test_bad_ranges(cli, vary, words):
    outcome = cli("uncertainty", "example:clinic", "--vary", vary)
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.text


@pytest.mark.parametrize("arguments", [["uncertainty"], ["optimize", "--budget", 600_000]])
def test_ctrl_c_stops_cleanly(cli, monkeypatch, arguments):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(f"fpplanner.analysis.deciding.{arguments[0]}.forecast_batch", interrupt)
    outcome = cli(*arguments, "example:clinic", "--output", "report.html")
    assert (outcome.status, outcome.out, outcome.err.strip()) == (130, "", "Stopped.")
    assert not list(Path().iterdir())
