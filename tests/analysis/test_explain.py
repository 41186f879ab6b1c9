"""`why` ranks inputs by what they do: against arithmetic, and against plans changed one at a time."""

import math

import pytest

import fpplanner
from fpplanner.analysis.explain import explain
from fpplanner.analysis.influence import effects, influences
from fpplanner.analysis.whatif import apply_assignments
from fpplanner.common.errors import PlanError
from fpplanner.report.explanation import explanation_blocks
from fpplanner.session.reading import examples
from tests.plans import CASES, OLD_CLINIC, forecast, grantee, plan, sub_county
from tests.random_plans import as_session, random_data

YEAR = slice(0, 12)


def ranking(results, name, span=YEAR, **within):
    """(path, what was tried, effect), in order."""
    found = influences(results, name, span, within)
    return [(each.trial.subject.targets[0].path, each.trial.kind, each.effect) for each in found]


def near(*lines):
    return [(path, kind, pytest.approx(effect, rel=1e-4)) for path, kind, effect in lines]


def test_an_input_that_was_just_set_is_named(cli):
    text = cli("open", "example:clinic", typed=["set acceptance 50%", "why new_patients"]).text
    assert "who accept a" in text.partition("The inputs that move it most")[2]
    assert "= 50% (given)" in text


def test_the_ranking_agrees_with_arithmetic():
    # 100 visits in month 1 and 100 + 50 in month 2, at 10 each, and 1,000 a month.
    assert ranking(forecast("costs"), "cost", slice(0, 2))[:7] == near(
        ("agencies.clinic.general.requests", "more", 250),
        ("agencies.clinic.general.attendance", "less", -250),
        ("agencies.clinic.general.acceptance", "less", -250),
        ("agencies.clinic.costs.visit", "more", 250),
        ("agencies.clinic.costs.fixed", "more", 200),
        ("methods.pill.interval", "more", -50),  # at 1.1 months, a tenth of the 50 come in month 3
        ("agencies.clinic.continuation", "more", 50),
    )


def test_only_the_months_asked_about_count_and_switched_off_inputs_come_last():
    # 100 x 0.8 x 0.9 in a month. Nobody is due until the fourth.
    found = ranking(forecast("walk-in"), "visits", slice(2, 3))
    assert found[:4] == near(
        ("methods.pill.interval", "less", 72 * 0.3 * 0.6),  # at 2.7 months, 30% are due after 2
        ("agencies.clinic.general.requests", "more", 7.2),
        ("agencies.clinic.general.attendance", "more", 7.2),
        ("agencies.clinic.general.acceptance", "more", 7.2),
    )
    assert "agencies.clinic.continuation" not in [path for path, _, _ in found]
    assert ("agencies.clinic.general.request_index", "more", pytest.approx(7.2)) in found[4:]


def test_a_closure_is_named_for_the_agency_asked_about():
    # From July, 60% of South's 100 new patients a month go to North, and the other 40 are refused.
    results, december = forecast("closure"), slice(11, 12)
    assert ranking(results, "refused", december)[:1] == near(("agencies.south.closes", "removed", -40))
    assert ranking(results, "new_patients", december, agency="north")[:3] == near(
        ("agencies.south.closes", "removed", -60),
        ("agencies.north.general.requests", "more", 10),
        ("agencies.south.transfer", "more", 6),
    )


def test_a_device_s_life_is_named():
    # 681.5 implants expire in month 37 and 7.3 are stopped. With a longer life, none expires then.
    found = ranking(forecast("device"), "removals", slice(36, 37))
    assert found[0] == ("methods.implant.life", "more", pytest.approx(-681.5, abs=0.1))


def test_a_dated_change_and_a_zero_are_named():
    dated = forecast("walk-in", {"methods.pill.in_stock": {"2027-01": 1, "2027-03": 0}})
    assert ranking(dated, "new_patients", slice(2, 3)) == near(("methods.pill.in_stock", "unchanged", 72))
    nobody = forecast("walk-in", {"agencies.clinic.general.acceptance": 0})
    assert ranking(nobody, "new_patients") == near(("agencies.clinic.general.acceptance", "raised", 12 * 80))


def test_a_reported_figure_is_named_for_the_method_asked_about():
    found = ranking(forecast("reported"), "new_patients", method="pill")
    assert ("agencies.facilities.reported.new_patients.pill", "more", pytest.approx(12 * 7, rel=0.01)) in found[:4]


def test_agencies_are_changed_together(cli):
    text = cli("ask", CASES / "closure.toml", "why new_patients 2027-01").text
    assert "every agency: walk-ins and requests a tenth more +20 +10.0% = 100 (given)" in text


def test_a_change_that_the_plan_could_not_take_is_not_tried():
    found = ranking(forecast("closure", {"agencies.south.transfer": {"north": 1}}), "refused", slice(11, 12))
    assert found[:1] == near(("agencies.south.transfer", "less", 10))


def _random(seed):
    return lambda: as_session(random_data(seed))


PLANS = {
    "clinic": (lambda: fpplanner.load("example:clinic"), "cost_per_cyp"),
    "format 1": (lambda: fpplanner.load(OLD_CLINIC), "pregnancies_prevented"),
    "monthly reports": (sub_county, "cost_per_pregnancy_averted"),
    "random": (_random(6), "recorded_actives"),
}


@pytest.mark.parametrize("case", PLANS)
def test_every_input_that_moves_a_measure_is_found_with_the_effect_that_set_gives(case):
    make, name = PLANS[case]
    session, span = make().put(("months",), 4), slice(0, 4)
    results = fpplanner.run(session)
    now = results.whole_run(name)

    def effect_of(paths, change):
        changed = apply_assignments(session, [f"{path}={change}" for path in paths])
        return fpplanner.run(changed).whole_run(name) - now

    tried = [each for own in effects(results, name, span, {}) for each in own]
    moving = [each for each in tried if abs(each.effect) > 1e-4 * now]
    for each in moving:
        if change := {"more": "+10%", "less": "-10%"}.get(each.trial.kind):
            paths = [target.path for target in each.trial.subject.targets]
            assert each.effect == pytest.approx(effect_of(paths, change), rel=1e-3, abs=1e-6 * now), paths

    found = {target.field for each in moving for target in each.trial.subject.targets}
    for item in session.fields():
        # To give one of these puts it in the place of another input, which is tried; and a cut makes a budget.
        displaces = item.input.fallback or item.input.parts[-1] in (
            "effectiveness",
            "units_per_year",
            "fertility_ratio",
        )
        not_in_force = (displaces and session.raw(item) is None) or session.tree(item) == math.inf
        if item.input.is_numeric and item not in found and not not_in_force:
            try:
                assert abs(effect_of([item.path], "-10%")) < 1e-3 * now, item.path
            except PlanError:
                continue


def test_an_impossible_trial_costs_only_its_own_row():
    # A birth takes 9 months, so 1,000 women have 1,333 a year at most. With 40% protected, 800 is the limit.
    session = as_session(
        {
            "format": 1,
            "start": "2027-01",
            "months": 2,
            "population": {"size": 1000, "birth_rate": 760},
            "methods": {"m1": {"effectiveness": 1, "interval": 3}},
            "agencies": {"north": {"initial_actives": 400, "continuation": 1, "general": {"requests": 0}}},
        }
    )
    tried = [each for own in effects(fpplanner.run(session), "births", slice(0, 1), {}) for each in own]
    found = {each.trial.kind: each.effect for each in tried if each.trial.subject.input.key == "population.birth_rate"}
    assert found == {"less": pytest.approx(-76 / 12)}


@pytest.mark.parametrize("source", [*examples(), "grantee"])
def test_it_works_on_every_example(source):
    session = grantee() if source == "grantee" else fpplanner.load(f"example:{source}")
    results = fpplanner.run(session.put(("months",), 4))
    why = explain(results, "actives", slice(0, 4), {"agency": session.agencies[-1], "method": session.methods[0]})
    assert why.inputs and all(math.isfinite(each.effect) for each in why.inputs)
    assert len(explanation_blocks(results, why)[1].rows) == len(why.inputs)


def test_it_works_for_every_measure():
    results = fpplanner.run(plan("costs", months=2, options=["costs", "capacity"]))
    for name in results.measures:
        within = {"method": "pill"} if name == "supplies" else {}
        assert explanation_blocks(results, explain(results, name, slice(0, 2), within))
