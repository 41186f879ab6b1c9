import numpy as np
import pytest

import fpplanner
from fpplanner.analysis.history.backtest import backtest, last_year, recent_mean
from fpplanner.analysis.history.fit import FitChoices, fit_plan
from fpplanner.analysis.history.matching import Selection
from fpplanner.analysis.history.preparing import restarted
from fpplanner.common.errors import PlanError
from fpplanner.common.months import parse_month
from fpplanner.data.actuals import Actuals
from tests.histories import FLOWS, actuals_of, edited, far_off_starts, from_month, women_one_by_one, worst_miss
from tests.plans import plan

REQUESTS, RETURNS, START = (
    f"agencies.clinic.{each}" for each in ("general.requests", "continuation", "initial_actives")
)
JANUARY = parse_month("2027-01")
EMPTY = plan("walk-in")
RUNNING = plan("walk-in", {START: {"pill": 1200}})


def fit(session, actuals, **choices):
    return fit_plan(session, actuals, FitChoices(**choices))


def monthly(session, measure="new_patients"):
    return fpplanner.run(session).monthly(measure)


def flows(new, revisits, first=JANUARY, agency=None):
    pairs = zip(FLOWS, (new, revisits), strict=True)
    return Actuals({(name, agency, None): dict(enumerate(map(float, counts), first)) for name, counts in pairs})


@pytest.mark.parametrize(
    ("hidden", "start"),
    [
        (EMPTY, edited(EMPTY, {REQUESTS: 300, RETURNS: 0.4, START: {"pill": 2000}})),
        (RUNNING, edited(EMPTY, {REQUESTS: 20, RETURNS: 0.95})),
        (edited(RUNNING, {RETURNS: [0.4, 0.7, 0.85, 0.93]}), edited(EMPTY, {REQUESTS: 0, RETURNS: 1})),
        far_off_starts()["clinic"],
    ],
)
def test_rounded_counts_alone_give_back_the_hidden_actives_in_every_month(hidden, start):
    assert worst_miss(start, hidden) > 0.25
    assert worst_miss(fit(start, actuals_of(hidden, noise="rounded")).after, hidden) < 0.02


@pytest.mark.parametrize("by", [("agency", "method"), ()])
def test_atlanta_is_recovered_from_noisy_counts_however_they_are_split(by):
    hidden, start = far_off_starts()["atlanta"]
    assert worst_miss(fit(start, actuals_of(hidden, by=by, noise="counting")).after, hidden) < 0.05


def test_a_clinic_simulated_without_the_engine_gives_back_its_rates():
    series = women_one_by_one(JANUARY, seed=1).series
    actives = series.pop(("actives", None, None))
    fitted = fit(edited(EMPTY, {RETURNS: 0.9}), Actuals(series)).after
    assert monthly(fitted)[-1] == pytest.approx(300, rel=0.03)
    assert monthly(fitted, "actives")[23] == pytest.approx(actives[JANUARY + 23], rel=0.05)


def test_one_wild_month_and_some_blanks_do_not_steer_it():
    actuals = actuals_of(RUNNING)
    new, revisits = actuals.series.values()
    new[JANUARY + 9] *= 90
    revisits[JANUARY + 23] = 3  # an unfinished report
    del new[JANUARY + 4], revisits[JANUARY], revisits[JANUARY + 15]
    found = fit(edited(RUNNING, {REQUESTS: 60}), actuals)
    assert np.argwhere(found.wild).tolist() == [[0, 9], [1, 23]]
    assert worst_miss(found.after, RUNNING) < 0.02


def test_a_campaign_that_the_plan_foresees_is_not_wild():
    hidden = edited(RUNNING, {REQUESTS: {"2027-01": 100, "2027-06": 600, "2027-07": 100}})
    found = fit(edited(hidden, {RETURNS: 0.6}), actuals_of(hidden, noise="rounded"))
    assert not found.wild.any()
    assert worst_miss(found.after, hidden) < 0.02


def test_the_forecast_carries_on_from_now_and_the_history_keeps_its_step():
    hidden = from_month(RUNNING, REQUESTS, 250, 16)
    actuals = actuals_of(hidden, noise="rounded")
    new = monthly(fit(RUNNING, actuals).after)
    assert [new[15], new[16], new[35]] == pytest.approx([72, 180, 180], rel=0.01)  # requests x 0.8 x 0.9
    assert len({round(each) for each in monthly(fit(RUNNING, actuals, drift=None).after)}) == 1


def test_continuation_that_fell_stays_down():
    hidden = from_month(RUNNING, RETURNS, lambda old: old * 0.8, 12)
    assert worst_miss(fit(RUNNING, actuals_of(hidden)).after, hidden) < 0.02


def test_a_gradual_rise_is_followed_to_its_end():
    hidden = RUNNING
    for month in range(1, 24):
        hidden = from_month(hidden, REQUESTS, 100 + 5 * month, month)
    assert monthly(fit(RUNNING, actuals_of(hidden, noise="rounded")).after)[30] == pytest.approx(215 * 0.72, rel=0.07)


def test_after_swings_it_forecasts_the_recent_level_and_keeps_what_is_planned():
    swing = np.tile([1.4, 1.4, 1.4, 0.6, 0.6, 0.6], 4)  # it ends in a trough
    fitted = fit(from_month(RUNNING, REQUESTS, 200, 30), flows(1000 * swing, 3000 * swing)).after
    weights = 0.5 ** (np.arange(24)[::-1] / 4)
    assert monthly(fitted)[24] == pytest.approx(1000 * np.average(swing, weights=weights), rel=0.05)
    assert monthly(fitted)[30] == pytest.approx(2 * monthly(fitted)[29], rel=0.001)


def test_only_the_listed_inputs_move_and_twins_are_named():
    attendance = "agencies.clinic.general.attendance"
    found = fit(RUNNING, actuals_of(edited(RUNNING, {REQUESTS: 110})), free=[REQUESTS, attendance])
    own = found.after.data["agencies"]["clinic"]
    assert own["general"]["requests"] * own["general"]["attendance"] == pytest.approx(88, rel=0.002)
    assert (own["continuation"], own["initial_actives"]) == ([0.6, 0.8], {"pill": 1200})
    assert [[parameter.targets[0].path for parameter in pair] for pair in found.twins] == [[REQUESTS, attendance]]


def test_a_figure_with_a_small_standard_error_or_a_range_stays_put():
    attendance = "agencies.clinic.general.attendance"
    actuals = actuals_of(edited(RUNNING, {REQUESTS: 80}))
    sure = RUNNING.put(("standard_errors", REQUESTS), 0.5)
    general = fit(sure, actuals, free=[REQUESTS, attendance]).after.data["agencies"]["clinic"]["general"]
    assert [general["requests"], general["attendance"]] == pytest.approx([100, 0.64], rel=0.01)
    bounded = fit(RUNNING.put(("ranges", REQUESTS), [90, 120]), actuals, free=[REQUESTS]).after
    assert bounded.value("general.requests", "clinic") == 90


def test_births_alone_give_the_birth_rate():
    clinic = fpplanner.load("example:clinic")
    actuals = actuals_of(edited(clinic, {"population.birth_rate": 110}), measures=["births"])
    assert fit(clinic, actuals).after.value("population.birth_rate") == pytest.approx(110, rel=0.01)


def test_actives_alone_are_followed():
    found = fit(edited(EMPTY, {REQUESTS: 40}), actuals_of(RUNNING, measures=["actives"]))
    assert worst_miss(found.after, RUNNING) < 0.02


@pytest.mark.parametrize(
    ("first", "count", "start", "months"),
    [
        ("2025-01", 24, "2025-01", 60),  # all before the plan
        ("2019-04", 90, "2023-01", 84),  # long before: at least three years, in whole years
        ("2026-01", 30, "2027-01", 36),  # a year or more of the plan's own
        ("2029-01", 24, "2027-01", 60),  # past its end
        ("2040-01", 60, "2042-01", 48),  # of another time
    ],
)
def test_the_fitted_plan_holds_the_history_and_a_year_more(first, count, start, months):
    fitted = fit(RUNNING, flows([50] * count, [150] * count, parse_month(first))).after
    assert (fitted.start, len(fitted.months)) == (parse_month(start), months)
    assert [monthly(fitted)[-1], monthly(fitted, "revisits")[-1]] == pytest.approx([50, 150], rel=0.02)


def test_a_restarted_plan_begins_with_the_patients_at_the_end_of_the_history():
    later = restarted(fit(EMPTY, flows([50] * 12, [150] * 12)).after, JANUARY + 12)
    assert later.months == range(JANUARY + 12, JANUARY + 36)
    assert monthly(later, "actives")[0] == pytest.approx(3 * 200, rel=0.02)


def test_limits_that_the_history_disproves_give_way_with_a_warning():
    found = fit(fpplanner.load("example:clinic"), flows([5000] * 12, [15000] * 12))
    assert monthly(found.after)[11] == pytest.approx(5000, rel=0.02)
    assert ["target group" in found.warnings[0], "capacity" in found.warnings[1]] == [True, True]


def test_a_program_that_stopped_does_not_get_absurd_actives():
    found = fit(fpplanner.load("example:clinic"), flows([80] * 12 + [0] * 12, [250] * 12 + [0] * 12))
    assert monthly(found.after, "actives")[0] < 12 * (80 + 250)  # a year's visits: no method lasts longer
    assert monthly(found.after)[24] < 2


def test_each_of_many_places_can_be_an_agency():
    series = {}
    for number in range(1, 26):  # enough for agencies to share batch rows
        series |= flows([10 * number] * 12, [800 - 20 * number] * 12, agency=f"place {number}").series
    results = fpplanner.run(fit(RUNNING, Actuals(series), each_agency=True).after)
    actives = [results.monthly("actives", agency=f"place {number}")[11] for number in range(1, 26)]
    assert actives == pytest.approx([3 * (800 - 10 * number) for number in range(1, 26)], rel=0.02)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"free": ["agencies.clinic.general.reqests"]}, "Did you mean"),
        ({"free": ["agencies.clinic.outreach.calls"]}, "not a number that this plan uses"),
        ({"free": [START]}, "rough value above 0"),
        ({"last": JANUARY + 1}, "at least 3 months"),
        ({"first": JANUARY + 30}, "nothing in those months"),
        ({"selection": Selection(["county"])}, 'no agency "county"'),
    ],
)
def test_what_cannot_be_fitted_is_explained(choices, words):
    with pytest.raises(PlanError, match=words):
        fit(EMPTY, actuals_of(EMPTY), **choices)


def test_the_plain_rules():
    values = np.array([*range(1, 13), 20, np.nan])
    assert recent_mean(values, 2).tolist() == pytest.approx([43 / 3] * 2)
    assert last_year(values, 2).tolist() == [3, 4]
    assert np.isnan(last_year(values[:6], 6)).all()


def test_the_backtest_sees_nothing_of_the_months_held_out():
    found = fit(RUNNING, flows([100] * 18 + [200] * 6, [300] * 24))
    score = backtest(found, FitChoices(), None).scores[0]
    assert [score.model, score.recent_mean, score.last_year] == pytest.approx([0.5, 0.5, 0.5], abs=0.005)
    assert not score.model_is_worse


def test_the_backtest_says_when_a_plain_rule_does_better():
    seasons = np.tile([100, 140, 90, 120, 80, 130, 100, 150, 70, 110, 140, 90], 2)
    score = backtest(fit(RUNNING, flows(seasons, 3 * seasons)), FitChoices(), 6).scores[0]
    assert (score.last_year, score.model_is_worse) == (0, True)


DEVICE_COUNTS = ("insertions", "removals")
IMPLANTS = edited(
    plan("device", months=36),
    {REQUESTS: 200, START: {"implant": 7600}, "methods.implant.removed_here": 0.4, "methods.implant.replacement": 0.5},
)


def test_insertions_and_removals_give_back_the_users_of_a_device():
    start = edited(IMPLANTS, {REQUESTS: 30, START: None, "methods.implant.removed_here": None})
    fitted = fit(start, actuals_of(IMPLANTS, measures=DEVICE_COUNTS, noise="rounded")).after
    assert worst_miss(fitted, IMPLANTS, "insertions") < 0.03
    assert worst_miss(fitted, IMPLANTS) < 0.1
    assert fitted.value("methods.removed_here", "implant") == pytest.approx(0.4, abs=0.04)


def test_for_a_device_with_no_life_insertions_are_its_new_patients():
    urban = edited(IMPLANTS, {"methods.implant": {"life": "none", "interval": 12}})
    counts = {("insertions", None, "implant"): dict.fromkeys(range(JANUARY, JANUARY + 12), 70.0)}
    assert monthly(fit(urban, Actuals(counts)).after)[-1] == pytest.approx(70, rel=0.02)
