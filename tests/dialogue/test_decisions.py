"""Her decisions, against arithmetic. The sub-county starts 310 injectables, 70 pills and 295 devices a month."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import fpplanner
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import Unattended
from fpplanner.session.reading import examples
from fpplanner.session.saving import save_session
from fpplanner.session.scenarios import apply_scenario, with_scenario
from tests.plans import grantee, plan, sub_county

KENYA, GRANTEE = sub_county(), grantee()
FIXED = 0.65 * 18e6


def after(session, *lines):
    conversation = replace(Conversation.on(Unattended(), session), may_save=False)
    for line in lines:
        answer(conversation, line)
    return conversation.results


def more(session, line, measure, month=0, **place):
    """What a decision adds in one month."""
    before = fpplanner.run(session)
    had = before.monthly(measure, **place)[month] if before.has(measure, **place) else 0
    return after(session, line).monthly(measure, **place)[month] - had


@pytest.mark.parametrize(("line", "method"), [("offer iud share 10%", "iud"), ("self-injection 20%", "self_injection")])
def test_a_new_method_can_begin_at_one_clinic(line, method):
    results = after(GRANTEE, f'{line} at "Clinic B"')
    users = [results.monthly("actives", agency=f"Clinic {letter}", method=method)[11] for letter in "ABC"]
    assert (users[0], users[1] > 10, users[2]) == (0, True, 0)


@pytest.mark.parametrize(("line", "method"), [("offer the ring", "ring"), ("start self-injection", "self_injection")])
def test_a_new_method_can_begin_at_two_clinics(line, method):
    results = after(GRANTEE, f"{line} at A and C")
    users = [results.monthly("actives", agency=f"Clinic {letter}", method=method)[11] for letter in "ABC"]
    assert (users[0] / users[2], users[1]) == (approx(0.5 / 0.2, rel=0.02), 0)


def test_a_change_by_a_year_comes_in_equal_steps():
    # A third of 30% more each year, on 310 new injectable patients a month.
    line = "demand +30% for injectable by 2029"
    assert [more(KENYA, line, "new_patients", m, method="injectable") for m in (6, 18, 30)] == approx([31, 62, 93], rel=0.02)  # fmt: skip
    rates = after(KENYA, "dropout -100% for implant by 2028").session.data["methods"]["implant"]["discontinuation"]
    assert [rates["2027-01"] / rates["2026-12"], rates["2028-01"]] == approx([0.5, 0])


def test_a_closure_with_no_transfer_also_gives_the_figure_with_half(cli):
    save_session(GRANTEE, Path("p.toml"))
    half = after(GRANTEE, 'close "Clinic B" from 2027-07 send 50%').whole_run("cyp") / after(GRANTEE).whole_run("cyp")
    assert f"CYP would change by {half - 1:.1%}" in cli("ask", "p.toml", "close clinic B in July").text


def test_a_clinic_that_is_shut_for_a_time_is_not_called_full(cli):
    save_session(GRANTEE, Path("p.toml"))
    text = cli("ask", "p.toml", "close clinic B for July and August").text
    assert ("Only removals are done at Clinic B in July 2027" in text, "Capacity is first" in text) == (True, False)


def test_income_that_is_earned_by_visits_is_pointed_out(cli):
    # C gives a fifth of the visits, and Medicaid and fees give 1,100,000.
    save_session(GRANTEE, Path("p.toml"))
    typed = ["sources Title X 800,000; Medicaid 900,000; fees 200,000", 'close "Clinic C" from 2027-01', "brief b.docx"]
    text = cli("open", "p.toml", typed=typed).text
    size = r"could be about \$6[3-6]0,000 lower over the whole run, and up to \$2[12]0,000 in one year"
    assert re.search(f"Medicaid and fees is earned by visits. It {size}", text)
    assert re.search(f"Without this request, it {size}", text)
    assert "earned by visits" not in cli("ask", "p.toml", "close Clinic C").text


@pytest.mark.parametrize(
    ("sources", "line", "ending"),
    [
        # C costs a fifth of 5,700,000, and earns a fifth of what Medicaid pays in three years.
        (
            "Medicaid 900,000; Title X 1,000,000",
            "close Clinic C from 2027-01",
            r"\. Net of it, the saving is about \$(5[89]|60)0,000",
        ),
        (
            "Medicaid 2,900,000",
            "close Clinic C from 2027-01",
            r"\. Net of it, the program is about \$(5[6-9]|60)0,000 worse off",
        ),
        ("Medicaid 900,000; Title X 1,000,000", "lose Title X", ", and it would deepen the cut"),
    ],
)
def test_a_change_is_also_given_net_of_what_its_visits_earn(cli, sources, line, ending):
    save_session(GRANTEE, Path("p.toml"))
    text = cli("open", "p.toml", typed=[f"sources {sources}", line]).text
    assert re.search(f"These figures leave that out{ending}", text)


def test_clinics_that_fill_in_one_month_are_named_together(cli):
    save_session(GRANTEE, Path("p.toml"))
    assert "at Clinic A, Clinic B and Clinic C in January 2027." in cli("ask", "p.toml", "hours -40%").text


def test_workers_add_only_the_women_who_would_not_have_come():
    line = "workers 40 giving injectable each 5 anyway 30% cost 4000 from 2027-07"
    assert more(KENYA, line, "new_patients", 5) == approx(0, abs=1e-3)
    assert more(KENYA, line, "new_patients", 6, method="injectable") == approx(200 * 0.7, rel=1e-3)
    assert more(KENYA, line, "new_patients", 6, method="implant") == approx(0, abs=1e-3)
    assert more(KENYA, line, "cost_fixed", 6) == approx(3 * 40 * 4000)  # with two months' cost to start
    assert more(KENYA, line, "cost_fixed", 7) == approx(40 * 4000)


def test_closing_some_facilities_loses_the_visits_of_those_who_do_not_travel():
    before, results = fpplanner.run(KENYA), after(KENYA, "close facilities share 20% from 2028-01 send 25%")
    visits = [results.monthly("visits")[month] / before.monthly("visits")[month] for month in (11, 12, 35)]
    assert visits == approx([1, 1 - 0.2 * 0.75, 1 - 0.2 * 0.75], abs=2e-3)
    assert results.yearly("cost_fixed") == approx([FIXED, 0.8 * FIXED, 0.8 * FIXED], rel=1e-3)
    assert after(KENYA, "close facilities share 20% send 100%").whole_run("refused") == 0
    assert more(KENYA, "close facilities share 20% through 2027-03", "cost_fixed") == 0


def test_those_that_stay_open_take_no_more_than_their_room_and_pay_for_all_of_it():
    # Clinic A has room for 401 visits and gives 329. Half of it can give 200, at 10 for each.
    priced = GRANTEE.put(("agencies", "Clinic A", "costs", "capacity"), 10)
    results = after(priced, 'close "Clinic A" share 50% send 100%')
    assert results.monthly("visits", agency="Clinic A")[0] == approx(200.5, abs=0.1)
    results = after(priced, 'close "Clinic A" share 50% send 0%')
    assert results.monthly("visits", agency="Clinic A")[0] == approx(329 / 2, abs=2)
    assert results.monthly("cost_capacity", agency="Clinic A")[0] == approx(2005, rel=1e-3)


def test_staff_follow_the_women_of_a_clinic_that_closes():
    # Clinic B has room for 241 visits and fixed costs of 30,880.64, of which four fifths are pay.
    results = after(GRANTEE, "close clinic B in July and move its staff and patients to A and C")
    assert results.monthly("capacity", agency="Clinic C")[5:7] == approx([161, 161 + 241 / 2])
    fixed = results.monthly("cost_fixed")
    assert (fixed[5] - fixed[6], results.whole_run("refused")) == approx((0.2 * 30_880.64, 0), abs=0.1)


def test_a_nurse_costs_the_same_at_every_clinic_and_after_other_changes():
    costs = [more(GRANTEE, f'staff +1 at "Clinic {letter}"', "cost_fixed") for letter in "ABC"]
    fixed = after(GRANTEE, "close B in July", "move a nurse from B to A").monthly("cost_fixed", agency="Clinic A")
    assert [*costs, fixed[6] - fixed[5]] == approx([costs[0]] * 4)
    assert (fixed[5], more(GRANTEE, "move a nurse from C to A", "cost_fixed")) == approx((51_464.26, 0), abs=0.1)


def test_the_patients_that_longer_hours_draw_are_counted_once():
    for line in ("open Saturdays, bringing 10% more clients", "open Saturdays and demand up 10%"):
        assert more(GRANTEE, line, "new_patients") == approx(
            0.1 * fpplanner.run(GRANTEE).monthly("new_patients")[0], 1e-3
        )


@pytest.mark.parametrize(
    "lines", [["budget 1,900,000", "staff +2 cost 5000"], ["spend 1.9m and add 2 nurses at 5,000 a month each"]]
)
def test_staff_hired_within_a_budget_are_shown_funded_too(cli, lines):
    save_session(GRANTEE, Path("p.toml"))
    text = cli("open", "p.toml", typed=lines).text
    assert "If it were funded, it would cost $120,000 more a year, and nobody would lose care" in text


def test_what_is_added_after_inflation_rises_with_it():
    lines = ["costs +6% yearly", "workers 60 cost 5000 setup 0 from 2027-07", "radio 10,000"]
    before, results = after(KENYA, lines[0]), after(KENYA, *lines)
    assert results.yearly("cost_fixed", agency="community workers") == approx([1.8e6, 3.6e6 * 1.06, 3.6e6 * 1.06**2])
    radio = [
        one - two
        for one, two in zip(results.yearly("cost_fixed", agency="facilities"), before.yearly("cost_fixed"), strict=True)
    ]
    assert radio == approx([120_000, 120_000 * 1.06, 120_000 * 1.06**2], rel=1e-3)
    assert after(KENYA, "staff +1 from 2028-01", lines[1]).yearly("cost_fixed", agency="community workers")[2] == 3.6e6


def test_a_nurse_who_is_added_after_a_pay_rise_gets_it_too():
    def cost(*lines, nurse):
        without, hired = after(KENYA, *lines), after(KENYA, *lines, nurse)
        return [one - two for one, two in zip(hired.yearly("cost"), without.yearly("cost"), strict=True)]

    rising = [600_000 * 1.1**year for year in range(3)]
    assert cost("pay +10% yearly", nurse="staff +1 cost 50,000") == approx(rising, rel=1e-4)
    later = "staff +1 from 2029-01"
    assert cost("costs +50% from 2028-01", nurse=later)[2] == approx(1.5 * cost(nurse=later)[2], rel=0.03)


def test_radio_is_no_staff_cost_so_hours_and_pay_leave_it_alone():
    lines = ["hours -50%", "pay +10%"]
    radio = after(KENYA, "radio 10,000", *lines).yearly("cost_fixed")[0] - after(KENYA, *lines).yearly("cost_fixed")[0]
    assert radio == approx(120_000, rel=1e-4)


def test_no_cost_is_charged_to_an_agency_that_has_yet_to_open():
    workers = "workers 60 from 2027-07"
    before = after(KENYA, workers).whole_run("cost_fixed")
    for line in ("self-injection 20% setup 45,000", 'self-injection 20% setup 45,000 at "community workers"'):
        assert after(KENYA, workers, line).whole_run("cost_fixed") - before == approx(45_000, abs=1)


def test_a_new_clinic_takes_new_patients_from_the_one_named():
    line = "open a fourth clinic, taking a fifth of Clinic A's clients"
    before, results = fpplanner.run(GRANTEE), after(GRANTEE, line)
    left = [
        results.monthly("new_patients", agency=name)[0] / before.monthly("new_patients", agency=name)[0]
        for name in ("Clinic A", "Clinic B")
    ]
    assert left == approx([0.8, 1], abs=0.005)
    with pytest.raises(fpplanner.PlanError, match="Give no fewer"):
        after(GRANTEE, 'open takes 50% at "Clinic A" new 5')


def test_a_new_clinic_costs_something_to_start():
    costs = after(KENYA, "open named East cost 90,000").monthly("cost_fixed", agency="East")
    assert costs[:2] == approx([3 * 90_000, 90_000])


def test_mobile_days_and_a_new_clinic():
    assert more(KENYA, "mobile 4 each 20 anyway 25% cost 9000", "new_patients") == approx(60, rel=1e-3)
    assert more(KENYA, "mobile 4 cost 9000", "cost_fixed") == approx(36_000)
    assert more(KENYA, "open named East new 50 anyway 20%", "new_patients") == approx(40, rel=1e-3)


def test_a_new_clinic_is_the_size_of_the_one_that_it_is_like():
    line = 'open named East like "Clinic B" anyway 0%'  # which has 30% of the patients
    assert more(GRANTEE, line, "new_patients") == approx(0.3 * fpplanner.run(GRANTEE).monthly("new_patients")[0], 1e-2)


def test_a_second_new_clinic_is_not_modeled_on_the_first():
    results = after(KENYA, "open named East anyway 0%", "open named West anyway 0%")
    tenth = 0.1 * fpplanner.run(KENYA).monthly("new_patients")[0]
    assert [results.monthly("new_patients", agency=name)[0] for name in ("East", "West")] == approx([tenth] * 2, 0.02)
    results = after(GRANTEE, "workers 1", "open named East anyway 0%")  # as at Clinic C, which has a fifth
    fifth = 0.2 * fpplanner.run(GRANTEE).whole_run("new_patients") / 36
    assert results.monthly("new_patients", agency="East")[0] == approx(fifth, abs=1)  # it is offered in whole women


def test_self_injection_moves_its_share_and_keeps_women_longer_on_fewer_visits():
    before, results = fpplanner.run(KENYA), after(KENYA, "self-injection 20%")
    assert results.monthly("new_patients", method="self_injection")[0] == approx(0.2 * 310, rel=1e-3)
    assert results.monthly("new_patients") == approx(before.monthly("new_patients"), rel=1e-3)
    # A fifth of 4,080 users stay between 16% and 39% longer, once it has settled.
    assert 0.16 * 816 < results.whole_run("actives") - before.whole_run("actives") < 0.39 * 816
    assert results.yearly("visits")[-1] < before.yearly("visits")[-1]


def test_after_a_pilot_of_self_injection_nobody_more_starts_it():
    results = after(KENYA, "self-injection 20% from 2027-04 through 2027-09")
    new, users = (results.monthly(name, method="self_injection") for name in ("new_patients", "actives"))
    assert list(new[2:10]) == approx([0, *[0.2 * 310] * 6, 0], rel=1e-3)
    assert users[9] > 6 * 0.2 * 310


def test_a_pilot_of_self_injection_leaves_more_users_and_fewer_than_if_it_went_on():
    users = [
        after(KENYA, *lines).whole_run("actives")
        for lines in ([], ["self-injection 20% through 2027-12"], ["self-injection 20%"])
    ]
    assert users[0] < users[1] < users[2]


def test_when_workers_stop_only_their_own_clients_can_be_refused():
    line = "workers 40 giving injectable each 3 anyway 40% through 2027-12"
    results = after(KENYA, line)
    left = results.monthly("actives", agency="community workers")[11]
    assert 0.4 * left < results.whole_run("refused") < 0.6 * left  # 60% of those who would have returned
    assert more(KENYA, line, "new_patients", 12) == approx(0, abs=1)
    assert results.whole_run("actives") >= fpplanner.run(KENYA).whole_run("actives") - 1


def test_staff_who_leave_take_their_share_of_the_room():
    room = fpplanner.run(GRANTEE).monthly("capacity", agency="Clinic A")[0]
    assert more(GRANTEE, 'staff -1 of 8 at "Clinic A"', "capacity") == approx(-room / 8)


def test_an_added_method_is_priced_beside_the_others():
    prices = {
        name: each["unit_cost"] for name, each in after(KENYA, "add method condom").session.data["methods"].items()
    }
    assert prices["condom"] / prices["injectable"] == approx(0.03 / 0.72, rel=0.02)  # donors' prices


def test_a_post_partum_package_has_the_trials_effect():
    line = "postpartum 200 using 30% cost 100"
    assert more(KENYA, line, "new_patients") == approx(200 * 0.3 * 0.79, rel=1e-3)
    assert more(KENYA, line, "cost_fixed") == approx(20_000, rel=1e-3)


def test_a_post_partum_package_for_a_share_of_the_births():
    births = fpplanner.run(KENYA).yearly("births")[0] / 12
    assert more(KENYA, "postpartum 40%", "new_patients") == approx(0.4 * births * 0.3 * 0.79, rel=0.01)


def test_radio_has_the_trials_effect_after_two_and_a_half_years():
    assert more(KENYA, "radio", "actives", 29) == approx(0.059 * 61_000, rel=0.02)


def test_costs_can_rise_at_one_clinic():
    line = "costs go up 10% at clinic A"
    assert more(GRANTEE, line, "cost_fixed") == approx(0.1 * 0.5 * 0.65 * 1.9e6 / 12, rel=1e-3)
    assert more(GRANTEE, line, "cost", agency="Clinic B") == approx(0, abs=1e-6)


def test_staff_and_hours_are_room_and_pay():
    line = 'staff +2 at "Clinic B" each 100 cost 7000'
    assert (more(GRANTEE, line, "capacity"), more(GRANTEE, line, "cost_fixed")) == approx((200, 14_000))
    assert more(GRANTEE, 'hours -20% at "Clinic A"', "cost_fixed") == approx(-0.2 * 0.5 * 0.65 * 1.9e6 / 12, rel=1e-3)
    assert after(KENYA, "hours -20%").monthly("visits")[3] == approx(0.8 * 1949, rel=0.01)


def test_longer_hours_cost_pay_and_no_rent():
    # A fifth of the 80% of Clinic A's $51,458 a month that is pay is $8,233, and is offered to two figures.
    line = 'hours +20% at "Clinic A"'
    assert (more(GRANTEE, line, "capacity"), more(GRANTEE, line, "cost")) == approx((0.2 * 401, 8200))


@pytest.mark.parametrize("line", ["hours +20% cost 3,000", "open Saturdays for $36,000 a year"])
def test_she_can_give_the_cost_of_longer_hours(line):
    assert more(GRANTEE, line, "cost") == approx(3000, abs=0.1)
    assert more(GRANTEE, line, "cost", agency="Clinic C") == approx(0.2 * 3000, rel=1e-3)


def test_longer_hours_are_not_paid_twice_where_room_has_a_price():
    district = fpplanner.load("example:district")
    assert more(district, "hours +10% cost 900", "cost_capacity") > 100
    parts = (more(district, "hours +10% cost 900", each) for each in ("cost_capacity", "cost_fixed"))
    assert sum(parts) == approx(900, abs=0.1)


def test_a_closure_sends_its_share_and_no_more():
    due = fpplanner.run(GRANTEE).monthly("visits", agency="Clinic B")[6]
    for line in ('close "Clinic B" from 2027-07 send 20% to "Clinic A"', 'close "Clinic B" from 2027-07 send 20%'):
        assert more(GRANTEE, line, "visits", 6) == approx(-0.8 * due, rel=0.01)
    both = after(GRANTEE, "set Clinic B closes = 2027-07", 'set agencies."Clinic B".transfer 20%')
    assert both.monthly("visits")[6] == approx(fpplanner.run(GRANTEE).monthly("visits")[6] - 0.8 * due, rel=0.01)


def test_a_transfer_keeps_the_month_of_the_closure_and_a_pause_ends():
    results = after(GRANTEE, "close clinic B in July", "send half of clinic B's patients to clinic A")
    assert [visits > 0 for visits in results.monthly("visits", agency="Clinic B")[5:7]] == [True, False]
    paused = after(GRANTEE, 'close "Clinic B" from 2027-03 through 2027-04')
    seen = paused.monthly("visits", agency="Clinic B", method="pill")
    assert [visits > 0 for visits in seen[1:5]] == [True, False, False, True]


def test_in_a_pause_women_get_the_room_that_is_spare_elsewhere_and_then_go_back():
    # Clinic B has room for 241 visits and gives 198. Clinic C gives 132.
    pause = 'close "Clinic C" from 2027-03 through 2027-05 send 100% to "Clinic B"'
    seen = after(GRANTEE, pause).monthly("visits", agency="Clinic C")
    assert (seen[3], seen[5] > 132) == (approx(241 - 198, abs=2), True)
    assert after(GRANTEE, f"{pause} staff move").whole_run("refused") < 0.5
    assert after(GRANTEE, pause.replace("100%", "25%")).monthly("visits", agency="Clinic C")[3] == approx(33, abs=1)


def test_a_pause_goes_on_paying_for_room_that_has_a_price():
    priced = GRANTEE.put(("agencies", "Clinic A", "costs", "capacity"), 10)
    pause = 'close "Clinic A" from 2027-03 through 2027-05'
    assert more(priced, pause, "cost_capacity", 2) + more(priced, pause, "cost_fixed", 2) == approx(0, abs=0.1)


def test_demand_can_be_given_in_women():
    assert more(KENYA, "demand women +50 for pill", "new_patients", method="pill") == approx(50, rel=1e-3)
    with pytest.raises(fpplanner.PlanError, match="only 70 new patients"):
        after(KENYA, "demand women -80 for pill")


def test_stopping_a_method_loses_those_who_take_no_other():
    assert more(KENYA, "stop pill share 40%", "new_patients", 35) == approx(-0.6 * 70, rel=0.05)


def test_a_new_method_takes_its_share_from_the_others():
    results = after(KENYA, "offer condom share 10% anyway 100% from 2027-02")
    new = results.monthly("new_patients")[1]
    assert results.monthly("new_patients", method="condom")[:2] == approx([0, 0.1 * new])


def test_half_of_those_who_choose_a_new_kind_of_method_are_new_to_the_program():
    new = after(KENYA).monthly("new_patients")[0]
    assert after(KENYA, "offer condom").monthly("new_patients", method="condom")[0] == approx(0.1 * new, rel=1e-3)
    assert more(KENYA, "offer condom", "new_patients", method="injectable") == approx(-0.05 * 310, rel=1e-2)
    assert more(KENYA, "offer condom", "new_patients") == approx(0.05 * new, rel=1e-3)
    assert more(KENYA, "offer jadelle", "new_patients") == approx(0, abs=1e-3)  # it has an implant


def test_demand_for_one_method_leaves_the_others():
    assert more(KENYA, "demand +20% for implant", "insertions", method="implant") == approx(52, rel=0.01)
    assert more(KENYA, "demand +20% for implant", "new_patients", method="pill") == approx(0, abs=1e-3)
    assert more(KENYA, "demand -10% from 2027-03 through 2027-04", "new_patients", 4) == approx(0, abs=1e-3)


def test_half_the_dropout():
    assert more(KENYA, "dropout -50%", "revisits", method="injectable") == approx(310 / 2, rel=0.01)


@pytest.mark.parametrize("session", [KENYA, fpplanner.load("example:district")])
@pytest.mark.parametrize("rate", [0.03, -0.02])
def test_the_target_group_grows_by_that_much_in_all(session, rate):
    sizes = after(session, f"growth {rate:+.0%}").yearly("target_group")
    assert [sizes[1] / sizes[0], sizes[2] / sizes[1]] == approx([1 + rate] * 2, abs=1e-3)


def test_pay_prices_and_inflation_compound_from_the_second_year():
    assert after(KENYA, "pay +4% yearly share 50%").yearly("cost_fixed") == approx(
        [FIXED * (0.5 + 0.5 * 1.04**year) for year in range(3)], rel=1e-4
    )
    before = fpplanner.run(KENYA)
    assert after(KENYA, "costs +5% yearly").yearly("cost") == approx(
        [cost * 1.05**year for year, cost in enumerate(before.yearly("cost"))]
    )
    implants = before.yearly("cost_supplies", method="implant")[0]
    assert after(KENYA, "prices +100% for implant").yearly("cost")[0] == approx(before.yearly("cost")[0] + implants)


def test_prices_rise_for_everything_but_pay():
    before = fpplanner.run(KENYA)
    pay = 0.8 * before.yearly("cost_fixed")[0]
    expected = [pay + (cost - pay) * 1.05**year for year, cost in enumerate(before.yearly("cost"))]
    assert after(KENYA, "costs +5% yearly pay stays").yearly("cost") == approx(expected)


def test_a_source_that_ends_holds_spending_and_one_that_begins_closes_the_gap():
    results = after(KENYA, "funding -2,000,000 named USAID staff stay from 2028-01")
    assert results.yearly("funding") == approx([18e6, 16e6, 16e6])
    assert results.yearly("cost")[1:] == approx([16e6] * 2, rel=1e-3)
    assert after(KENYA, "funding -6,000,000 named USAID").yearly("cost_fixed")[0] == approx(FIXED * 2 / 3, rel=1e-3)
    assert after(KENYA, "funding +1,000,000 named UNFPA through 2027-12").yearly("funding") == approx(
        [19e6, 18e6, 18e6]
    )


def test_a_budget_that_spoils_a_good_thing_is_pointed_out(cli):
    save_session(KENYA, Path("p.toml"))
    assert (
        "If it were funded, it would give +"
        in cli("ask", "p.toml", "workers 40", "--set", "costs.budget=18000000").text
    )
    assert "If it were funded" not in cli("ask", "p.toml", "workers 40").text


@pytest.mark.parametrize("goal", [5400, 6000, 8000])
def test_a_goal_is_reached_with_the_room_and_money_that_it_takes(goal):
    results = after(GRANTEE, "budget 1,900,000", f"reach {goal} clients cost 0")
    assert results.yearly("clients")[-1] == approx(goal, rel=1e-3)
    assert results.whole_run("refused") == approx(0, abs=0.5)
    has_grown = results.yearly("cost_fixed")[-1] > fpplanner.run(GRANTEE).yearly("cost_fixed")[-1]
    assert has_grown == (goal > 5400)  # from 82% full, 90% is reached at about 5,650
    assert max(results.monthly("utilization")) == (approx(0.9, abs=0.005) if has_grown else approx(0.855, abs=0.01))


def test_a_goal_pays_to_bring_the_women_in():
    lines = (f"reach 6000 clients {cost}" for cost in ("cost 0", "cost 5,000", ""))
    free, paid, usual = (after(GRANTEE, "budget 1,900,000", line) for line in lines)
    assert paid.yearly("cost")[0] - free.yearly("cost")[0] == approx(12 * 5000, rel=1e-3)
    plain = fpplanner.run(GRANTEE)
    more = paid.yearly("new_patients")[0] - plain.yearly("new_patients")[0]
    visit = (plain.yearly("cost_fixed")[0] + plain.yearly("cost_visits")[0]) / plain.yearly("visits")[0]
    assert usual.yearly("cost")[0] - free.yearly("cost")[0] == approx(more * visit / 2, rel=0.04)  # it is rounded
    assert paid.whole_run("refused") == approx(0, abs=0.5)


@pytest.mark.parametrize("year", [0, 2])
def test_a_goal_with_no_limit_on_visits_pays_for_the_staff_of_each_year(year):
    months, results = slice(12 * year, 12 * year + 12), after(KENYA, "reach 20000 users cost 0")
    had, needed = (max(each.monthly("visits")[months]) for each in (fpplanner.run(KENYA), results))
    assert needed > 1.1 * had
    assert results.yearly("cost_fixed")[year] == approx(FIXED * (1 + 0.8 * (needed / had - 1)), rel=2e-3)
    assert not results.has("capacity")


def test_a_goal_uses_the_room_that_she_says_is_spare(cli):
    assert after(KENYA, "full 50%", "reach 20000 users cost 0").yearly("cost_fixed") == approx([FIXED] * 3, rel=1e-3)
    save_session(KENYA, Path("p.toml"))
    assert "is taken to be full" in cli("ask", "p.toml", "reach 15000 clients").text


def test_users_are_a_years_clients_only_where_her_report_counts_those():
    assert after(GRANTEE, "reach 6000 users").yearly("clients")[-1] == approx(6000, rel=1e-3)
    assert after(KENYA, "reach 16000 users").yearly("actives")[-1] == approx(16000, rel=1e-3)


def test_a_lost_grant_does_the_harm_of_a_cut_of_its_size_taken_in_hours(cli):
    save_session(GRANTEE, Path("p.toml"))
    ways = cli("cut", "p.toml", "--by", "20%", "--format", "json").json["choices"]
    (hours,) = (way for way in ways if way["name"].startswith("Fewer staff"))
    assert after(GRANTEE, "funding -380,000 named X").whole_run("cyp") == approx(hours["total"]["cyp"], rel=0.005)


DECISIONS = [
    "workers 10", "mobile", "self-injection", "postpartum", "radio", "staff +1", "hours -10%", "open named East",
    "stop pill", "offer condom", "dropout -20%", "demand +5% yearly", "growth +3%", "pay +4% yearly",
    "prices +10%", "costs +5% yearly", "funding ends named Donor",
]  # fmt: skip


@pytest.mark.parametrize("line", DECISIONS)
def test_a_decision_is_an_ordinary_scenario_that_saves_and_opens(line):
    session = fpplanner.load(examples()["district"]).put(("months",), 14).put(("scenarios",), None)
    results = after(session, line)
    save_session(with_scenario(session, "tried", results.session), Path("p.toml"))
    again = fpplanner.run(fpplanner.load("p.toml"), scenario="tried")
    assert again.monthly("cost") == approx(results.monthly("cost"))
    assert again.monthly("cost") != approx(fpplanner.run(session).monthly("cost"))


def test_with_nothing_after_it_a_decision_asks_its_questions(cli):
    save_session(KENYA, Path("p.toml"))
    cli("open", "p.toml", typed=["workers", "10", "4", "0", "July", "2000", "0", "keep chws", "save", "quit"])
    results = fpplanner.run(fpplanner.load("p.toml"), scenario="chws")
    assert results.monthly("new_patients", agency="community workers")[5:7] == approx([0, 40])


class TestCut:
    def ways(self, cli, file, by):
        found = cli("cut", file, "--by", by, "--format", "json").json
        return found["before"], found["choices"]

    def test_the_district_loses_15_percent_at_most(self, cli):
        before, ways = self.ways(cli, "example:district", "20%")
        cyp = [way["total"]["cyp"] for way in ways]
        assert cyp == sorted(cyp, reverse=True)
        mix = next(way for way in ways if way["name"] == "The best mix")
        assert mix["total"]["cyp"] >= 0.85 * before["total"]["cyp"]
        for way in ways:
            assert all(
                cost <= 0.801 * was for cost, was in zip(way["yearly"]["cost"], before["yearly"]["cost"], strict=True)
            )
            assert not any("method" in command for command in way["commands"])
        assert after(fpplanner.load("example:district"), *mix["commands"]).yearly("cyp") == approx(mix["yearly"]["cyp"])

    def test_some_of_many_facilities_can_close(self, cli):
        save_session(KENYA.put(("staffing", "sites"), 20), Path("k.toml"))
        ways = {each["name"]: each for each in cli("cut", "k.toml", "--by", "30%", "--format", "json").json["choices"]}
        way = ways["Close 6 of the 20 facilities"]
        assert after(KENYA, *way["commands"]).whole_run("cyp") == approx(way["total"]["cyp"], rel=1e-6)
        # With no limit known, those that stay open are as full as they are taken to be for a cut in staff.
        assert way["yearly"]["visits"][0] == approx(0.7 * 12 * 1948, rel=0.01)
        assert way["total"]["cyp"] <= ways["Fewer staff or hours everywhere"]["total"]["cyp"] * 1.001

    def test_a_closure_that_wins_says_what_it_rests_on(self, cli):
        dear = GRANTEE.put(("agencies", "Clinic C", "costs", "fixed"), 60_000)
        save_session(dear, Path("p.toml"))
        assert "It rests on 50% of the women being seen elsewhere" in cli("cut", "p.toml", "--by", "30%").text

    def test_a_lower_budget_says_what_the_gentler_way_would_lose(self, cli):
        save_session(KENYA, Path("k.toml"))
        lost = after(KENYA, "budget -30%", "hours -30%").whole_run("cyp") / after(KENYA).whole_run("cyp") - 1
        assert f"fewer staff or hours, CYP would change by {lost:.1%}" in cli("ask", "k.toml", "budget -30%").text
        year = (
            after(KENYA, "budget -30% through 2027-12", "resize").whole_run("cyp") / after(KENYA).whole_run("cyp") - 1
        )
        assert (
            lost < year < 0
            and f"CYP would change by {year:.1%}" in cli("ask", "k.toml", "budget -30% through 2027-12").text
        )

    def test_each_ways_commands_give_its_results(self, cli):
        save_session(GRANTEE, Path("p.toml"))
        for way in self.ways(cli, "p.toml", "$570,000")[1]:
            assert after(GRANTEE, *way["commands"]).yearly("cyp") == approx(way["yearly"]["cyp"], rel=1e-4), way["name"]

    def test_a_closure_that_saves_too_little_says_that_more_are_refused(self, cli):
        # B has 30% of the costs and C 20%, and half of their women still cost something elsewhere.
        save_session(GRANTEE, Path("p.toml"))
        text = cli("cut", "p.toml", "--by", "20%").text
        assert ("Close Clinic C, and refuse more" in text, "Close Clinic B," in text) == (True, False)

    def test_a_plan_with_only_fixed_and_visit_costs(self, cli):
        # 1,000 visits cost 2,000 and 10 each. A quarter less pays for 700 of them, or for 750 with a quarter fewer staff.
        costs = {"agencies.clinic.costs": {"fixed": 2000, "visit": 10}, "methods.injectable.in_stock": 1}
        save_session(plan("stock-out", costs, options=["costs"]), Path("p.toml"))
        visits = {way["name"]: way["yearly"]["visits"][1] / 12 for way in self.ways(cli, "p.toml", "25%")[1]}
        assert visits == approx({"Fewer staff or hours everywhere": 750, "Refuse new patients first": 700}, rel=0.01)

    def test_the_cut_is_the_one_just_tried(self, cli):
        save_session(KENYA, Path("p.toml"))
        typed = ["budget -30% from 2028-01", "what is the least harmful way to take the cut"]
        text = cli("open", "p.toml", typed=typed).text
        assert re.search(r"Its steps: budget -30% from 2028-01 and hours -\d+% from 2028-01", text)
        saved = re.search(r"Refuse new patients first .*? KES ([\d,]+)", text)[1]
        assert int(saved.replace(",", "")) == approx(0.3 * 18e6, rel=0.001)  # in each year of the cut

    def test_no_other_cut_in_hours_loses_less(self, cli):
        save_session(KENYA, Path("k.toml"))
        way = self.ways(cli, "k.toml", "27.5%")[1][0]
        tried = [after(KENYA, "budget -27.5%", f"hours -{size}%").whole_run("cyp") for size in range(25, 31)]
        assert way["total"]["cyp"] == approx(max(tried))

    def test_where_facilities_have_room_as_many_close_as_save_the_money(self, cli):
        roomy = replace(Conversation.on(Unattended(), KENYA.put(("staffing", "sites"), 20)), may_save=False)
        answer(roomy, "full 50%")
        save_session(roomy.session, Path("k.toml"))
        # One saves a twentieth of the fixed 65%, and up to half of that share of the rest: 3.25% to 4.1%.
        (name,) = (way["name"] for way in self.ways(cli, "k.toml", "30%")[1] if way["name"].startswith("Close"))
        assert name in ("Close 7 of the 20 facilities", "Close 8 of the 20 facilities")

    @pytest.mark.parametrize(
        ("by", "words"), [("30", "Write 30%"), ("100%", "less than the whole"), ("lots", "not a number")]
    )
    def test_a_size_that_is_unclear(self, cli, by, words):
        outcome = cli("cut", "example:clinic", "--by", by)
        assert (outcome.status, words in outcome.text) == (1, True)


def test_a_named_source_is_kept_with_its_scenario_and_ends_with_its_own_amount():
    begun = after(KENYA, "UNFPA gives us 2 million a year").session
    save_session(with_scenario(KENYA, "donor", begun), Path("p.toml"))
    results = after(apply_scenario(fpplanner.load("p.toml"), "donor"), "we lose UNFPA funding in 2029")
    assert results.yearly("funding") == approx([20e6, 20e6, 18e6])
    assert results.session.value("funders.sources").endswith("UNFPA: -2,000,000 a year from 2029-01")


def test_a_share_of_a_source_is_of_what_it_gives():
    lost = (
        18e6
        - after(KENYA, "sources County 12 million; UNFPA 6 million", "funding -10% named UNFPA").yearly("funding")[0]
    )
    assert lost == approx(600_000)


def test_closing_a_clinic_again_keeps_its_transfers():
    results = after(GRANTEE, "transfer all Clinic C clients to Clinic B and close C")
    assert results.whole_run("refused", "Clinic C") == approx(0)


@pytest.mark.parametrize(
    ("length", "open_for"), [("two weeks", [7 / 13, 1]), ("six weeks", [0, 8 / 13]), ("10 days", [61 / 91, 1])]
)
def test_a_closure_of_weeks_takes_the_room_of_its_days_and_saves_no_pay(length, open_for):
    # A month is 52 / 12 weeks.
    before, results = fpplanner.run(GRANTEE), after(GRANTEE, f"close clinic B for {length} in August for repairs")
    had, room = (each.monthly("capacity", agency="Clinic B") for each in (before, results))
    assert room[6:10] == approx([had[0] * each for each in (1, *open_for, 1)], rel=2e-3)
    assert results.whole_run("cost_fixed") == approx(before.whole_run("cost_fixed"))


@pytest.mark.parametrize(
    ("when", "first", "shut"),
    [
        ("for two weeks in August", 7, [6 / 13]),
        ("for six weeks from August", 7, [1, 5 / 13]),
        ("for 3 weeks in December 2029", 35, [9 / 13]),
    ],
)
def test_some_facilities_close_for_weeks_and_save_no_pay(when, first, shut):
    # Half of them close, and half of their women travel. So a whole month loses a quarter of its visits.
    before, results = fpplanner.run(KENYA), after(KENYA, f"close 11 of our 22 facilities {when}")
    had, has = (each.monthly("visits")[first - 1 : first + len(shut)] for each in (before, results))
    assert has == approx([had[0] * (1 - each / 4) for each in (0, *shut)], rel=3e-3)
    assert results.whole_run("cost_fixed") == approx(before.whole_run("cost_fixed"))


def test_the_ways_to_take_a_cut_say_what_visits_would_no_longer_earn():
    conversation = replace(Conversation.on(Unattended(), GRANTEE), may_save=False)
    answer(conversation, "sources Medicaid 1,900,000")
    said = " ".join(getattr(each, "text", "") for each in answer(conversation, "cut 30%").report.blocks())
    assert "Income from Medicaid is earned by visits. With the first way, it could be about" in said


def test_she_is_told_how_to_leave_a_question(cli):
    save_session(KENYA, Path("k.toml"))
    text = cli("open", "k.toml", typed=["workers", "undo", "back"]).text
    assert "A question is still open. Type back" in text and "is not a number" not in text
