import pytest

import fpplanner
from fpplanner.analysis.history.track import track_plan
from fpplanner.common.errors import PlanError
from tests.histories import FLOWS, actuals_of, edited, episodes, from_month, women_one_by_one, worst_miss
from tests.plans import plan

REQUESTS = "agencies.clinic.general.requests"
RUNNING = plan("walk-in", {"agencies.clinic.initial_actives": {"pill": 1200}})
EPISODES = episodes()


def causes(tracking):
    return [
        (each.guess.suspect.targets[0].field.path, each.guess.month - tracking.session.start)
        for each in tracking.causes
    ]


@pytest.mark.parametrize("episode", EPISODES)
def test_the_papers_episodes_are_traced_to_their_cause(episode):
    session, hidden, path = EPISODES[episode]
    tracking = track_plan(session, actuals_of(hidden, 18, (*FLOWS, "actives"), noise="counting"))
    found, month = causes(tracking)[0]
    assert found == path
    assert 5 <= month <= (13 if "decaying" in episode else 7)


@pytest.mark.parametrize("noise", ["none", "counting", "percent"])
def test_on_track_is_said_and_no_cause_is_invented(noise):
    session = plan("referral")
    runs = [
        track_plan(session, actuals_of(session, 12, noise=noise, seed=seed))
        for seed in range(20 - 19 * (noise == "none"))
    ]
    assert sum(not each.on_track for each in runs) <= len(runs) // 20


def test_chance_that_lasts_from_month_to_month_is_not_a_cause():
    session = edited(plan("walk-in"), {REQUESTS: 300 / 0.72})
    assert sum(not track_plan(session, women_one_by_one(session.start, seed)).on_track for seed in range(20)) <= 1


def test_a_flag_names_the_series_and_the_months_and_accepting_mends_the_forecast():
    hidden = from_month(RUNNING, REQUESTS, 250, 6)
    tracking = track_plan(RUNNING, actuals_of(hidden, 12))
    flag = tracking.flags[0]
    assert (flag.place.measure, flag.months, flag.forecast, flag.actual) == (
        "new_patients", hidden.months[6:12], pytest.approx(72), pytest.approx(180)
    )  # fmt: skip
    assert causes(tracking) == [(REQUESTS, 6)]
    assert worst_miss(tracking.accepting(tracking.causes), hidden) < 0.005


def test_two_changes_are_both_found():
    session = fpplanner.load("example:atlanta-mod1")
    returns, requests = "agencies.grady.continuation", "agencies.planned_parenthood.general.requests"
    hidden = from_month(from_month(session, returns, lambda old: old * 0.85, 4), requests, lambda old: old * 1.5, 9)
    assert sorted(causes(track_plan(session, actuals_of(hidden, 18, noise="rounded")))) == [(returns, 4), (requests, 9)]


def test_requests_can_rise_from_none():
    session, path = plan("referral"), "agencies.county.general.requests"
    tracking = track_plan(session, actuals_of(from_month(session, path, 50, 6), 12))
    raw = tracking.accepting(tracking.causes[:1]).data["agencies"]["county"]["general"]["requests"]
    assert raw == {"2027-01": 0, "2027-07": pytest.approx(50, rel=0.01)}


def test_a_change_from_before_the_first_actuals_is_dated_there():
    actuals = actuals_of(from_month(RUNNING, REQUESTS, 250, 6), 18)
    for counts in actuals.series.values():
        for month in RUNNING.months[:9]:
            del counts[month]
    assert causes(track_plan(RUNNING, actuals))[0] == (REQUESTS, 6)


def test_one_wild_month_is_set_aside_and_is_no_cause():
    actuals = actuals_of(RUNNING, 12, noise="counting")
    actuals.series["revisits", "clinic", "pill"][RUNNING.start + 5] *= 10
    tracking = track_plan(RUNNING, actuals)
    assert (tracking.on_track, tracking.lone.sum(), tracking.lone[1, 5]) == (True, 1, True)


def test_actuals_from_outside_the_forecast_are_refused():
    with pytest.raises(PlanError, match="nothing in the months to be tracked"):
        track_plan(plan("walk-in", start="2030-01"), actuals_of(RUNNING))


def test_a_rise_in_early_removals_is_traced_to_discontinuation():
    steady = {"agencies.clinic.general.requests": 2000, "agencies.clinic.initial_actives": 90_000}
    session = edited(plan("device"), steady)
    hidden = edited(session, {"methods.implant.discontinuation": {"2027-01": 0.12, "2027-07": 0.25}})
    actuals = actuals_of(hidden, 18, ("insertions", "removals"), noise="counting")
    cause = track_plan(session, actuals).causes[0].guess
    assert (cause.suspect.targets[0].path, cause.month) == ("methods.implant.discontinuation", session.start + 6)
