import pytest

import fpplanner
from fpplanner.analysis.whatif import apply_assignments
from fpplanner.common.months import parse_month
from fpplanner.session.checks import checked
from fpplanner.session.edits import change, find
from fpplanner.session.reshape import (
    merged,
    split_along,
    with_names,
    with_options,
    with_programs,
    with_start,
    with_states,
)
from fpplanner.session.scenarios import apply_scenario, with_scenario
from tests.plans import plan
from tests.random_plans import as_session, random_data

CLINIC = "agencies.clinic."
REQUESTS, MIX = CLINIC + "general.requests", CLINIC + "general.method_mix"
JULY = parse_month("2027-07")


def raw(session, path):
    return session.raw(find(session, path).field)


@pytest.mark.parametrize(
    ("assignment", "expected"),
    [
        ("continuation=70%", "70%"),
        ("continuation.iud=0.6", {"pill": [0.5, 0.7], "iud": 0.6}),
        ("continuation.pill.2=0.9", {"pill": [0.5, 0.9], "iud": 0.8}),
        ("continuation.iud.1=0.6", {"pill": [0.5, 0.7], "iud": [0.6, 0.8]}),
        ("continuation.iud.2027-07=0.6", {"pill": [0.5, 0.7], "iud": {"2027-01": 0.8, "2027-07": 0.6}}),
        ("continuation=+50%", {"pill": [0.75, 1], "iud": 1}),
        ("general.requests=1,200", 1200),
        ('general.requests={ "2027-01" = 7 }', {"2027-01": 7}),
        ("general.requests.2027-01=50", {"2027-01": 50, "2027-02": 0}),
        ("general.requests.2027-09=50", {"2027-01": 100, "2027-02": 0, "2027-09": 50}),
        ("switching.pill.iud=0.1", {"pill": {"iud": 0.1}, "iud": {"pill": 0.25}}),
        ("initial_actives.iud=30", {"pill": 0, "iud": 30}),
    ],
)
def test_a_path_changes_just_what_it_names(assignment, expected):
    changed = apply_assignments(plan("switching"), [CLINIC + assignment])
    assert raw(changed, CLINIC + assignment.split("=")[0]) == expected


def test_a_change_from_a_month_on_keeps_the_past_and_scales_later_values():
    session = plan("walk-in", {REQUESTS: {"2027-01": 100, "2028-01": 200}})
    changed = change(session, find(session, REQUESTS), lambda old: old * 1.5, since=JULY)
    assert raw(changed, REQUESTS) == {"2027-01": 100, "2027-07": 150, "2028-01": 300}


def test_a_change_from_the_first_month_leaves_the_starting_patients_as_they_were():
    session = plan("steady")
    changed = change(session, find(session, CLINIC + "continuation"), 1, since=session.start)
    # A third of the 864 are due in month 1, and now all return.
    assert fpplanner.run(checked(changed)).monthly("revisits")[0] == pytest.approx(288)
    assert raw(changed, CLINIC + "continuation") == {"2026-12": [0.6, 0.8], "2027-01": 1}


def test_changing_one_share_of_a_mix_rescales_the_others():
    session = plan("switching", {"methods.condom": {}, MIX: {"pill": 0.5, "iud": 0.3, "condom": 0.2}})
    assert raw(change(session, find(session, MIX + ".pill"), 0.75), MIX) == {"pill": 0.75, "iud": 0.15, "condom": 0.1}


def test_a_request_rate_replaces_requests():
    changed = apply_assignments(plan("walk-in"), [CLINIC + "general.request_rate=0.001"])
    assert fpplanner.run(changed).monthly("new_patients")[0] == pytest.approx(720)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("agencies.clinik.continuation=0.5", 'Did you mean "clinic"'),
        (CLINIC + "general.request=5", 'Did you mean "requests"'),
        (CLINIC + "general=5", "not one input"),
        (CLINIC + "continuation.iud=0.5", '"iud" is not known here'),
        (CLINIC + "continuation=2", "impossible"),
        (CLINIC + "capacity.visits=+10%", "no limit now"),
        ("months=0", "from 1 to"),
        ("nonsense", "PATH=VALUE"),
    ],
)
def test_a_bad_assignment_is_explained(assignment, message):
    with pytest.raises(fpplanner.PlanError, match=message):
        apply_assignments(plan("walk-in"), [assignment])


@pytest.mark.parametrize(
    ("overlay", "path", "expected"),
    [
        ({"continuation": {"iud": 0.6}}, "continuation", {"pill": [0.5, 0.7], "iud": 0.6}),
        ({"general": {"requests": {"2027-07": 9}}}, "general.requests", {"2027-01": 100, "2027-02": 0, "2027-07": 9}),
        ({"general": {"requests": {"2027-01": 9}}}, "general.requests", {"2026-12": 100, "2027-01": 9}),
        ({"general": {"method_mix": {"pill": 1}}}, "general.method_mix", {"pill": 1, "iud": 0}),
    ],
)
def test_a_scenario_changes_the_names_and_months_that_it_lists(overlay, path, expected):
    session = plan("switching", {"scenarios.x.agencies.clinic": overlay})
    assert raw(apply_scenario(session, "x"), CLINIC + path) == expected


@pytest.mark.parametrize("seed", range(25))
def test_any_other_plan_can_be_kept_as_a_scenario(seed):
    base, other = (as_session(random_data(each) | {"months": 10, "format": 2}) for each in (seed, seed + 100))
    again = apply_scenario(with_scenario(base, "other", other), "other")
    for name in ("actives", "births", "refused"):
        assert fpplanner.run(again).monthly(name) == pytest.approx(fpplanner.run(other).monthly(name), abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_stays_sound_whatever_is_dropped(seed):
    session = as_session(random_data(seed))
    north = session.programs("north")[:1]
    for changed in (
        with_names(session, "methods", session.methods[:2]),
        with_names(session, "agencies", session.agencies[:1]),
        with_programs(session, "north", north),
        with_states(session, "simple"),
        with_start(session, session.start - 3),
        with_options(session, []),
    ):
        assert checked(changed) is changed


def test_dropping_a_method_shares_out_its_part_of_the_mix():
    session = plan("switching", {"methods.condom": {}, MIX: {"pill": 0.2, "iud": 0.6, "condom": 0.2}})
    changed = with_names(session, "methods", ["iud", "condom"])
    assert raw(changed, MIX) == {"iud": 0.75, "condom": 0.25}
    assert raw(changed, CLINIC + "continuation") == {"iud": 0.8}


def test_a_later_start_drops_the_dates_that_are_over():
    session = plan("walk-in", {REQUESTS: {"2027-01": 1, "2027-03": 2, "2028-01": 3}})
    assert raw(with_start(session, JULY), REQUESTS) == {"2027-07": 2, "2028-01": 3}


def test_splitting_keeps_the_values_and_merging_averages_them():
    session = plan("switching")
    item = find(session, CLINIC + "continuation").field
    by_visit, _ = merged(session, item, "method")
    assert by_visit.raw(item) == [0.65, 0.75]
    assert split_along(by_visit, item, "method").raw(item) == {"pill": [0.65, 0.75], "iud": [0.65, 0.75]}
    assert merged(by_visit, item, "visit")[0].raw(item) == 0.7


@pytest.mark.parametrize("state", ["never", "ever"])
def test_changing_one_state_leaves_the_other_named_states(state):
    rates = {"never": 0.01, "ever": 0.02, "negative": 0.001, "aware": 0.05}
    path = CLINIC + "general.request_rate"
    session = plan("walk-in", {REQUESTS: None, path: rates, f"scenarios.x.{path}.{state}": 0.03}, states="full")
    for changed in (apply_assignments(session, [f"{path}.{state}=0.03"]), apply_scenario(session, "x")):
        assert raw(changed, path) == rates | {state: 0.03}


def test_a_head_count_is_never_copied_to_each_program_or_to_a_new_method():
    path = CLINIC + "initial_actives"
    session = plan("switching", {CLINIC + "postpartum.deliveries": 0.5, path: {"pill": 1000, "iud": 500}})
    with pytest.raises(fpplanner.PlanError, match="both programs at once"):
        apply_assignments(session, [f"{path}.general.pill=600"])
    split = apply_assignments(session, [f"{path}.pill={{ general = 600, postpartum = 300 }}", f"{path}=+100%"])
    assert raw(split, path) == {"pill": {"general": 1200, "postpartum": 600}, "iud": 1000}
    assert raw(with_names(plan("steady", {path: 864}), "methods", ["pill", "iud"]), path) == {"pill": 864}


def test_age_bands_can_be_set_and_a_distribution_is_not_mistaken_for_agencies():
    changed = apply_assignments(plan("walk-in"), ['demographics.ages={ "15-29" = 0.6, "30-49" = 0.4 }'])
    assert changed.age_bands == ("15-29", "30-49")
    numbered = {f"agencies.{name}.general.requests": 0 for name in "23"}
    session = plan("walk-in", numbered | {"methods.pill.interval": {"2": 0.25, "3": 0.75}})
    assert fpplanner.run(session).monthly("revisits")[2] == pytest.approx(43.2 * 0.25)
