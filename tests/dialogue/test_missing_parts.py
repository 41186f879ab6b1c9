"""What is asked where a sentence leaves it out: how long a change holds, and how many facilities there are."""

from dataclasses import replace

import pytest
from pytest import approx

import fpplanner
from fpplanner.analysis.changes.present import sites_of
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from tests.plans import grantee, sub_county

KENYA = sub_county()


class Person(Asker):
    """She gives these answers to the questions that begin so, and takes every other default."""

    interactive = True

    def __init__(self, answers):
        self.answers, self.asked = answers, []

    def ask(self, question, place=""):
        self.asked.append(question.text)
        reply = next((reply for start, reply in self.answers.items() if question.text.startswith(start)), None)
        if reply is None:
            return question.default
        return list(question.choices)[reply] if question.choices else question.read(reply)


def talk(asker, *lines, plan=KENYA):
    conversation = replace(Conversation.on(asker, plan), may_save=False)
    return conversation, [answer(conversation, line) for line in lines][-1]


@pytest.mark.parametrize(("choice", "last_year"), [(0, 0.8), (1, 1)])
def test_she_is_asked_whether_a_cut_in_2028_goes_on(choice, last_year):
    conversation, said = talk(Person({"How long": choice}), "cut the budget by a fifth in 2028")
    assert conversation.results.yearly("cost")[2] == approx(last_year * 18e6, rel=0.06)
    assert said.assumed == []


@pytest.mark.parametrize("line", ["demand -8% 2028", "cut the budget 30% this year", "close Fridays in August"])
def test_a_bare_year_or_a_month_is_asked_about_too(line):
    assert " through " in talk(Person({"How long": 1}), line)[1].commands[0]


def test_with_no_terminal_it_goes_on_and_that_is_listed():
    said = talk(Unattended(), "in 2028 dropout doubles and we add 10 CHWs")[1]
    assert said.commands == ["dropout +100% from 2028-01", "workers 10 from 2028-01"]
    assert 'How long does it hold? From January 2028 on (or say "through December 2028")' in said.assumed


@pytest.mark.parametrize(
    "line", ["demand doubles from 2028", "demand doubles for 2028", "demand doubles in 2029", "hire a nurse in 2028"]
)
def test_she_is_not_asked_where_there_is_no_doubt(line):
    person = Person({})
    talk(person, line)
    assert "How long does it hold?" not in person.asked


def test_the_number_of_facilities_is_asked_once_and_stays_in_the_plan():
    person = Person({"How many facilities": "20"})
    conversation, said = talk(person, "close 3 facilities", "undo", "add a nurse per facility")
    assert (said.commands, person.asked.count("How many facilities do you have?")) == (["staff +20"], 1)
    assert sites_of(conversation.now.plan, "facilities") == 20


def test_with_no_terminal_the_number_of_facilities_is_not_guessed():
    with pytest.raises(NotUnderstood, match="how many facilities"):
        talk(Unattended(), "close 3 facilities")


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("close 3 facilities", "close facilities share 15%"),
        ("shut a dispensary in July", "close facilities share 5% from 2027-07"),
        ("an additional nurse in every facility", "staff +20"),
        ("budget down by a quarter in FY 2028/29", "budget -25% from 2028-07 through 2029-06"),
        ("2 CHWs for each facility", "workers 40"),
        ("5 facilities have no pills in May", "set methods.pill.in_stock = 75% from 2027-05 through 2027-05"),
        ("cut the budget 10% for FY 2027/28", "budget -10% from 2027-07 through 2028-06"),
    ],
)
def test_a_count_of_facilities_is_a_share_of_them(line, command):
    assert talk(Unattended(), "we have 20 facilities", line)[1].commands == [command]


@pytest.mark.parametrize("lines", [["we have 20 facilities", "open a new dispensary"], ["go from 20 to 21 facilities"]])
def test_a_new_facility_is_of_the_average_size(lines):
    results = talk(Unattended(), *lines)[0].results
    average = fpplanner.run(KENYA).monthly("new_patients")[0] / 20
    assert results.monthly("new_patients", agency="new clinic")[0] == approx(average, rel=0.02)


@pytest.mark.parametrize(
    ("typed", "share"), [("a third", 1 / 3), ("Two-fifths", 0.4), ("one in four", 0.25), ("none", 0)]
)
def test_a_share_can_be_answered_in_words(typed, share):
    results = talk(Person({"What share of": typed}), "workers 10 each 10")[0].results
    added = results.monthly("new_patients")[0] - fpplanner.run(KENYA).monthly("new_patients")[0]
    assert added == approx(100 * (1 - share), rel=0.01)


def test_a_follow_up_does_not_ask_again_what_she_has_let_stand():
    person = Person({"How many new": "5"})
    conversation, _ = talk(person, "add 40 CHWs")
    person.asked.clear()
    said = answer(conversation, "make it 60")
    assert (person.asked, said.commands) == ([], ["undo", "workers 60 each 5"])
    assert any("anyway" in line or "would have come" in line for line in said.assumed)
    answer(conversation, "add 10 CHWs instead")
    assert person.asked


def test_growth_with_no_size_is_of_a_likely_size():
    assert talk(Unattended(), "factor in population growth")[1].commands == ["growth +3%"]


@pytest.mark.parametrize("typed", ["Ksh 600,000 a year", "600k/yr", "50,000 a month"])
def test_a_monthly_cost_can_be_given_for_a_year(typed):
    results = talk(Person({"What does one of the staff cost": typed}), "add a nurse")[0].results
    assert results.yearly("cost")[0] - fpplanner.run(KENYA).yearly("cost")[0] == approx(600_000, rel=1e-4)


def test_undo_after_a_page_takes_back_the_change_and_not_its_title():
    untitled = KENYA.put(("title",), "facilities")
    conversation, _ = talk(Person({"What is your program": "East"}), "add a nurse", "brief", "undo", plan=untitled)
    assert (conversation.session.title, conversation.now.has_changes) == ("East", False)


@pytest.mark.parametrize(("reply", "visits"), [("50%", 1948), ("80%", 1948 / 0.8 * 0.7), (None, 1948 * 0.7)])
def test_she_is_asked_once_how_full_her_clinics_are_before_room_is_cut(reply, visits):
    person = Person({"How full": reply} if reply else {})
    conversation, _ = talk(person, "lay off a nurse", "undo", "cut hours by 30%")
    assert conversation.results.monthly("visits")[0] == approx(visits, rel=0.005)
    assert person.asked.count("How full are your clinics now?") == 1
    assert ("capacity" in conversation.now.plan.options) == bool(reply)


def test_how_full_they_are_is_a_fact_that_changes_no_forecast():
    conversation, _ = talk(Unattended(), "our clinics are 60% full")
    assert conversation.results.monthly("capacity")[0] == approx(1948 / 0.6, rel=0.005)
    assert conversation.results.whole_run("cyp") == approx(fpplanner.run(KENYA).whole_run("cyp"))
    assert not conversation.now.has_changes
    with pytest.raises(fpplanner.PlanError, match="has a limit on those visits already"):
        answer(conversation, "full 70%")


def test_two_changes_in_one_sentence_do_not_ask_the_same_twice():
    person = Person({"What share of the fixed": "50%"})
    talk(person, "raise salaries 4% a year and prices 3%")
    assert len(person.asked) == len(set(person.asked)) > 0


@pytest.mark.parametrize("reply", ["send half of its patients to clinic A", "50% to A"])
def test_the_share_who_transfer_can_be_given_with_their_clinic(reply):
    conversation, _ = talk(Person({"What share of the women": reply}), "close Clinic C", plan=grantee())
    assert conversation.session.data["agencies"]["Clinic C"]["transfer"] == {"Clinic A": 0.5}


def test_a_closure_takes_its_part_of_a_loss_before_any_other_staff_go():
    conversation, _ = talk(Person({}), "we lose a 100,000 grant and close Clinic C", plan=grantee())
    assert conversation.results.yearly("capacity", agency="Clinic A") == fpplanner.run(grantee()).yearly(
        "capacity", agency="Clinic A"
    )


def test_a_scenario_that_is_kept_with_no_changes_is_said_to_be_a_copy():
    _, said = talk(Person({}), "keep ppfp")
    assert "only a copy" in said.report.blocks()[0].text


def test_how_full_the_clinics_are_is_noted_before_the_cut_that_it_comes_with():
    conversation, done = talk(asker := Person({}), "what if we cut the budget 30% and our clinics are about 70% full")
    assert done.commands[0] == "full 70%" and not any(each.startswith("How full") for each in asker.asked)
    assert conversation.outline.yearly("budget")[0] == approx(0.7 * 18e6, rel=1e-3)


def test_a_facility_that_is_not_known_is_no_reason_to_offer_closing_them_all():
    with pytest.raises(NotUnderstood) as refusal:
        talk(Unattended(), "Please close Nyamware Dispensary at the end of June.")
    assert not any(each.startswith("close facilities") for each in refusal.value.suggestions)


def test_a_cut_whose_way_she_chose_can_be_made_larger():
    person = Person({"Try one of them": 1})
    conversation, said = talk(person, "cut 15% from 2028-01", "make it 25%", plan=grantee())
    assert (said.commands, person.asked.count("Try one of them?")) == (["undo", "cut 25% from 2028-01"], 2)
    assert conversation.results.yearly("cost") == approx([1.9e6, 0.75 * 1.9e6, 0.75 * 1.9e6], rel=0.02)


def test_with_no_terminal_a_lower_budget_lists_that_the_staff_stay():
    assert talk(Unattended(), "cut the budget by 10%")[1].assumed == [
        'What happens to staff and hours? They stay, and more women are refused (or add "and staff shrink")'
    ]
    assert talk(Unattended(), "raise the budget by 10%")[1].assumed == []


def test_to_close_it_on_some_days_is_not_taken_for_every_clinic():
    with pytest.raises(NotUnderstood) as doubt:
        talk(Unattended(), "add a nurse at B", "close it on Fridays", plan=grantee())
    assert doubt.value.suggestions == ['hours -20% at "Clinic B"', "hours -20%"]


def test_the_brief_says_by_how_much_staff_shrink_in_the_way_that_she_chose(tmp_path):
    conversation, _ = talk(Person({"Try one of them": 1}), "cut 30%", plan=grantee())
    fewer = 1 - conversation.results.whole_run("cost_fixed") / fpplanner.run(grantee()).whole_run("cost_fixed")
    answer(conversation, f"brief {tmp_path / 'b.html'}")
    assert f"fewer staff or hours everywhere, by up to {fewer:.0%}." in (tmp_path / "b.html").read_text("utf-8")


def test_undo_after_her_stock_was_asked_for_takes_back_the_change_and_keeps_the_stock():
    person = Person({"How many months pass": "2"})
    conversation, _ = talk(person, "stockout pill from 2027-06 through 2027-08", "orders", "undo")
    assert conversation.results.whole_run("refused") == 0
    assert conversation.session.is_given("supplies.order_months") and not conversation.now.has_changes


@pytest.mark.parametrize(
    ("typed", "month"), [("next March", "2028-03"), ("next July", "2027-07"), ("from May", "2027-05")]
)
def test_a_month_is_answered_as_it_is_said(today, typed, month):
    today("2027-03")
    answered, _ = talk(Person({"From which month": typed}), "radio")
    assert answered.results.monthly("cost") == talk(Person({}), f"radio from {month}")[0].results.monthly("cost")


def test_the_annex_has_the_transfer_that_a_chosen_closure_rests_on(tmp_path):
    conversation, _ = talk(Person({"Try one of them": 2}), "cut 15%", f"brief {tmp_path / 'b.html'}", plan=grantee())
    assert conversation.session.value("closes", "Clinic C") is not None
    assert "What share of the women of a closed site would go to another?" in (tmp_path / "b.html").read_text("utf-8")


@pytest.mark.parametrize("money", [500_000, 2_000_000])
@pytest.mark.parametrize("choice", [2, 3, 4])
def test_services_are_weighed_at_the_size_that_her_money_pays_for(money, choice):
    conversation, _ = talk(Person({"Go on with": choice}), f"what can I do with an extra {money}")
    more = conversation.results.whole_run("cost") - fpplanner.run(KENYA).whole_run("cost")
    assert 0.8 * 3 * money < more < 1.01 * 3 * money
