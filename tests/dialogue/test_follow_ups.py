"""Lines that speak of the change just made, on the sub-county's plan."""

from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import fpplanner
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.session.saving import save_session
from tests.plans import grantee, sub_county

KENYA, GRANTEE = sub_county(), grantee()
WORKERS, NO_DEPO = "add 40 CHWs giving injectables in July", "no depo for 3 months from March"


def talk(*lines, plan=KENYA):
    conversation = replace(Conversation.on(Unattended(), plan), may_save=False)
    return conversation, [answer(conversation, line) for line in lines][-1]


@pytest.mark.parametrize(
    ("earlier", "line", "command"),
    [
        (WORKERS, "make it 60", "workers 60 giving injectable from 2027-07"),
        (WORKERS, "make it 60 CHWs", "workers 60 giving injectable from 2027-07"),
        (WORKERS, "start them in October", "workers 40 giving injectable from 2027-10"),
        (WORKERS, "end the CHW program in 2029", "workers 40 giving injectable from 2027-07 through 2028-12"),
        (WORKERS, "only for 2028", "workers 40 giving injectable from 2028-01 through 2028-12"),
        (WORKERS, "try radio insted", "radio from 2027-07"),
        (WORKERS, "try radio instead", "radio from 2027-07"),
        ("radio", "stop it after six months", "radio from 2027-01 through 2027-06"),
        ("workers 5 from July 2028", "make it six months", "workers 5 from 2028-07 through 2028-12"),
        (
            WORKERS,
            "half of their clients would have come anyway",
            "workers 40 giving injectable from 2027-07 anyway 50%",
        ),
        (WORKERS, "double that", "workers 80 giving injectable from 2027-07"),
        (WORKERS, "three months earlier", "workers 40 giving injectable from 2027-04"),
        ("dropout halves", "just among injectable users", "dropout -50% for injectable"),
        ("dropout falls 30%", "20 not 30", "dropout -20%"),
        (WORKERS, "pills too", 'workers 40 giving "injectable, pill" from 2027-07'),
        ("USAID is cut 20%", "what if it is cut 30%", "funding -30% named USAID"),
        ("USAID ends in March 2028", "make it June 2028", "funding ends named USAID from 2028-07"),
        ("demand goes up 20%", "make it half that", "demand +10%"),
        (NO_DEPO, "in 2028 instead", "stockout injectable from 2028-03 through 2028-05"),
        ("lose 2 nurses", "make it 3", "staff -3"),
        ("cut the budget by 10%", "no, 20%", "budget -20%"),
        ("cut the budget by 10%", "cut the budget by 2 million instead", "budget 16,000,000"),
        ("we lose 5 million from USAID", "make it 3 million", "funding -3,000,000 named USAID"),
        ("cut the budget 20% from 2028", "actually start that in April", "budget -20% from 2028-04"),
        ("cut the budget by 2 million", "make it 3 million", "budget 15,000,000"),
        ("cut the budget 20% from July", "but only for a year", "budget -20% from 2027-07 through 2028-06"),
        ("no pills in May", "no, implants", "stockout implant from 2027-05 through 2027-05"),
        ("demand down 10%", "sorry, I meant up", "demand +10%"),
        (WORKERS, "push that back six months", "workers 40 giving injectable from 2028-01"),
        (WORKERS, "stop after June 2029", "workers 40 giving injectable from 2027-07 through 2029-06"),
        ("radio for 2028", "keep it going", "radio from 2028-01"),
        (
            "radio for 2028",
            "scrap the radio, add 9 CHWs for that period instead",
            "workers 9 from 2028-01 through 2028-12",
        ),
        (
            "UNFPA adds 3m a year",
            "they leave after June 2029",
            "funding +3,000,000 named UNFPA from 2027-01 through 2029-06",
        ),
        (NO_DEPO, "extend it to August", "stockout injectable from 2027-03 through 2027-08"),
        (NO_DEPO, "two months longer", "stockout injectable from 2027-03 through 2027-07"),
        (
            "close 2 of our 20 facilities in March",
            "reopen them in June",
            "close facilities share 10% from 2027-03 through 2027-05",
        ),
        (NO_DEPO, "what about July instead", "stockout injectable from 2027-07 through 2027-09"),
        (NO_DEPO, "what about pills instead", "stockout pill from 2027-03 through 2027-05"),
    ],
)
def test_a_follow_up_gives_the_plan_that_the_whole_command_would(earlier, line, command):
    conversation, said = talk(earlier, line)
    assert said.commands == ["undo", command]
    assert conversation.session.data == talk(command)[0].session.data
    assert len(conversation.history) == 1


def test_a_change_moves_to_another_clinic_without_the_first_ones_staff():
    assert talk('staff +1 of 6 at "Clinic A"', "at B instead", plan=GRANTEE)[1].commands[1] == 'staff +1 at "Clinic B"'
    assert (
        talk("close B in July", "what about C instead", plan=GRANTEE)[1].commands[1] == 'close "Clinic C" from 2027-07'
    )


@pytest.mark.parametrize(
    ("earlier", "line"),
    [
        ("cut the budget by 2 million", "make it 12 million"),  # by that, or to that
        ("hire a nurse in July", "add another nurse"),
        ("cut the budget to 70%", "make it 60%"),
        ("cut the budget to 12 million", "make it 13"),
        (WORKERS, "what about 60 CHWs"),
        (WORKERS, "what about 2029"),
        (WORKERS, "make it five years"),
        (WORKERS, "make it 10 more"),
        (WORKERS, "lose a CHW"),
        ("hire a nurse", "cut it by 20%"),
        ("implant prices go up 20%", "what if they double"),
        ("half the facilities run out of implants for 3 months", "make it 25%"),
        (WORKERS, "try 10 clients each"),
        (WORKERS, "the meeting is in March"),
        ("3 nurses retire in 2028", "two others go in 2029"),
        ("show cyp", "make it 60"),
        ("cut the budget by 2 million from 2028", "and another 500k on top of that"),
        ("cut the budget by 10% from 2028", "only for that first year"),
        ("cut the budget 10% and lose 2 nurses", "keep the cut but forget the nurses"),
    ],
)
def test_a_follow_up_with_two_meanings_changes_nothing(earlier, line):
    conversation, _ = talk(earlier)
    position = conversation.now
    with pytest.raises(NotUnderstood):
        answer(conversation, line)
    assert conversation.now is position


@pytest.mark.parametrize(
    ("earlier", "line", "command"),
    [
        ("open Saturdays at A from July", "Sundays too", 'hours +20% from 2027-07 at "Clinic A"'),
        ("no Depo at B in March", "also out of pills", "stockout pill at Clinic B from 2027-03 through 2027-03"),
        ("close B in July", "half go to A", 'close "Clinic B" from 2027-07 send 50% to "Clinic A"'),
        ("close B", "all of them go to the other clinics", 'close "Clinic B" send 100%'),
        ("close B in July", "C too", 'close "Clinic C" from 2027-07'),
        ("no Depo in March", "same for pills", "stockout pill from 2027-03 through 2027-03"),
        ("cut the budget by 10%", "then another 5% in 2029", "budget -5% from 2029-01"),
        ("hire a nurse in March", "anohter one in September", "staff +1 from 2027-09"),
        ("budget 1,600,000", "$200,000 more in 2029", "budget 1,800,000 from 2029-01 through 2029-12"),
        ("hire a nurse", "clients in 2029", "show clients in 2029"),
        ("hire a nurse", "extend the plan to 2031", "set months = 60"),
        ("pill price up 10%", "implants +20%", "demand +20% for implant"),
    ],
)
def test_a_line_that_adds_to_the_last_change_or_stands_by_itself_undoes_nothing(earlier, line, command):
    assert talk(earlier, line, plan=GRANTEE)[1].commands == [command]


@pytest.mark.parametrize(
    ("earlier", "line", "nearest"),
    [
        ("hire a nurse at A", "extend its hours by 20%", 'hours +20% at "Clinic A"'),
        ("open A on Saturdays", "just Saturday mornings", 'undo; hours +10% at "Clinic A"'),
    ],
)
def test_a_line_that_may_be_about_the_last_clinic_is_not_taken_for_all(earlier, line, nearest):
    with pytest.raises(NotUnderstood) as doubt:
        talk(earlier, line, plan=GRANTEE)
    assert doubt.value.suggestions[0] == nearest


@pytest.mark.parametrize(
    ("earlier", "line", "whole"),
    [
        ("close B and send 70% to A", "move its staff too", 'close "Clinic B" send 70% to "Clinic A" staff move'),
        ("close B and move its patients to A", "make it 70%", "close B and send 70% to A"),
        ("close B and send them to A and C", "make it July", "close B in July and send them to A and C"),
        ("close C in July", "actually only close it for 6 weeks", 'close "Clinic C" from 2027-07 weeks 6'),
        ("close C for 6 weeks from July", "make it 3 months", 'close "Clinic C" from 2027-07 through 2027-09'),
        ("close C for 6 weeks from July", "make it permanent", 'close "Clinic C" from 2027-07'),
        ("offer a post-partum package", "make it 120 mothers a month", "postpartum 120"),
        ("workers 3 setup 6,000", "make it 5", "workers 5 setup 10,000"),
        ("reach 5500 clients", "make it 5,600", "reach 5600 clients"),
        ("reach 5500 clients", "actually by 2028", "reach 5500 clients by 2028"),
        ("add 4 CHWs", "change the stipend to $900 a month", "workers 4 cost 900"),
        ("add 4 CHWs", "each volunteer gets 900 a month", "workers 4 cost 900"),
        ("close B", "move its staff too", 'close "Clinic B" staff move'),
        ("add 4 CHWs and start radio", "make it 6 workers", "add 6 CHWs and start radio"),
        ("cut the budget 10% in 2028", "only for that year", "cut the budget 10% for 2028"),
    ],
)
def test_a_closure_and_a_goal_are_revised_too(earlier, line, whole):
    assert talk(earlier, line, plan=GRANTEE)[0].session.data == talk(whole, plan=GRANTEE)[0].session.data


@pytest.mark.parametrize("line", ["actually forget it", "on second thought keep it open"])
def test_a_change_is_called_off(line):
    assert talk("close B in July", line, plan=GRANTEE)[0].session.data == GRANTEE.data


def test_more_facilities_close_in_place_of_fewer():
    said = talk("we have 20 facilities", "close 3 facilities", "make it five")[1]
    assert said.commands == ["undo", "close facilities share 25%"]


def test_a_count_of_workers_is_no_share_for_the_last_change():
    with pytest.raises(NotUnderstood):
        talk("add 60 CHWs", "self-injection 25%", "make it 40 workers")


def test_a_kept_change_is_not_revised():
    with pytest.raises(NotUnderstood):
        talk(WORKERS, "keep pilot", "make it 60")


def test_a_follow_up_that_fails_leaves_the_change_and_its_undo():
    conversation, _ = talk("lose 2 nurses")
    position = conversation.now
    with pytest.raises(fpplanner.PlanError, match="has room for"):
        answer(conversation, "make it 30")
    assert (conversation.now, len(conversation.history)) == (position, 1)


def test_a_second_cut_comes_on_top_and_says_so():
    conversation, said = talk("cut the budget by 10%", "cut the budget by 20%")
    assert conversation.results.yearly("budget")[0] == approx(0.9 * 0.8 * 18e6, rel=1e-3)
    assert "on top of your last change" in said.assumed[0]


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("end the CHW program in 2029", 'close "community workers" from 2029-01'),
        ("add 20 more community workers", "workers 20"),
        ("how many users do the CHWs have", "show actives community workers"),
    ],
)
def test_workers_that_she_has_added_are_an_agency_and_a_service(line, command):
    assert talk("add 40 CHWs", "keep base", line)[1].commands == [command]


def test_a_follow_up_keeps_her_own_answers(cli):
    save_session(KENYA, Path("p.toml"))
    asked = ["workers", "10", "5", "25%", "", "", ""]  # how many, each, anyway, from, cost, set-up
    text = cli("open", "p.toml", typed=[*asked, "make it 20", "quit", "discard"]).text
    assert "undo; workers 20 each 5 anyway 25%" in text and "They start 100 women a month" in text


THREE = (WORKERS, "radio", "pay +5%")
LOSSES = ("sources county 12 million; USAID 6 million", "county funding falls 20%", "USAID pulls out from July")


@pytest.mark.parametrize(
    ("earlier", "line", "commands"),
    [
        (THREE, "make it 60 CHWs", ["workers 60 giving injectable from 2027-07", "radio", "pay +5%"]),
        (THREE, "start the CHWs in October", ["workers 40 giving injectable from 2027-10", "radio", "pay +5%"]),
        (THREE, "have the CHWs give pills only", ["workers 40 giving pill from 2027-07", "radio", "pay +5%"]),
        (THREE, "remove the radio I added earlier", ["workers 40 giving injectable from 2027-07", "pay +5%"]),
        ((*THREE, "change the CHWs to 20"), "drop the radio", ["workers 20 giving injectable from 2027-07", "pay +5%"]),
        (("cut the budget by 20%", "add 30 CHWs"), "make the cut 10%", ["budget -10%", "workers 30"]),
        ((NO_DEPO, "mobile 4"), "make the stockout 6 months", ["stockout injectable from 2027-03 through 2027-08", "mobile 4"]),
        (LOSSES, "actually USAID is only halving its support, not leaving", [*LOSSES[:2], "funding -3,000,000 named USAID from 2027-07"]),
        (LOSSES, "the county cut is 10% instead of 20%", [LOSSES[0], "funding -1,200,000 named county", LOSSES[2]]),
        (("cut the budget by 10%",), "actually cut the budget by 20%", ["budget -20%"]),
        (LOSSES, "actually make the county cut 50%", [LOSSES[0], "funding -6,000,000 named county", LOSSES[2]]),
        (LOSSES, "make the county cut 50%", [LOSSES[0], "funding -6,000,000 named county", LOSSES[2]]),
        ((*LOSSES, "hours -10% from 2029-01"), "forget the county cut", [LOSSES[0], LOSSES[2], "hours -10% from 2029-01"]),
        (LOSSES, "forget the county cut", [LOSSES[0], LOSSES[2]]),
        (LOSSES, "the county money ends in 2029", [*LOSSES, "funding ends named county from 2029-01"]),
        (("cut the budget by 10%", "radio"), "the budget cut should be 25%", ["budget -25%", "radio"]),
        (("close 3 of our 22 facilities", *THREE[1:]), "don't close the dispensaries after all", list(THREE[1:])),
        (("pay +5%", "radio"), "remove the salary increase", ["radio"]),
        (("demand up 10% from 2028", "radio"), "actually demand is up 20%", ["demand +20% from 2028-01", "radio"]),
        (("demand up 10% for pills", "radio"), "actually demand for implants is up 20%", ["demand +10% for pill", "radio", "demand +20% for implant"]),
        (("radio", "add 2 nurses"), "undo that and try 5 more nurses instead", ["radio", "staff +5"]),
        (("workers 10 each 5", "staff +1 cost 60,000 of 40"), "make it 20 CHWs", ["workers 20 each 5", "staff +1 cost 60,000 of 40"]),
    ],
)  # fmt: skip
def test_an_earlier_change_is_revised_as_if_she_had_given_it_so(earlier, line, commands):
    revised, given = (talk(*lines)[0].results for lines in ([*earlier, line], commands))
    for measure in ("cyp", "cost"):
        assert revised.yearly(measure) == approx(given.yearly(measure))


def test_the_workers_that_she_has_added_are_not_added_again():
    conversation, _ = talk("add 40 CHWs", "close 3 of our 22 facilities", "radio")
    before, steps = conversation.now, len(conversation.history)
    with pytest.raises(NotUnderstood):
        answer(conversation, "let the CHWs give implants too")
    assert (conversation.now, len(conversation.history)) == (before, steps)


CLOSED = (
    'funding -800,000 named "Title X" from 2027-04',
    "close C in July and send its patients to A",
    "add a nurse at A",
)


@pytest.mark.parametrize(
    ("line", "commands"),
    [
        ("close Clinic B instead of C", [CLOSED[0], 'close "Clinic B" from 2027-07 send 100% to "Clinic A"', CLOSED[2]]),
        ("keep Clinic C open after all", [CLOSED[0], CLOSED[2]]),
        ("reopen Clinic C", [CLOSED[0], CLOSED[2]]),
        ("never mind the nurse", CLOSED[:2]),
        ("move the Title X loss to October", [CLOSED[0].replace("04", "10"), *CLOSED[1:]]),
        ("we get Title X back in January 2028", [*CLOSED, 'funding +800,000 named "Title X" from 2028-01']),
    ],
)  # fmt: skip
def test_a_closure_or_a_loss_is_revised_after_other_changes(line, commands):
    revised, given = (talk(*lines, plan=GRANTEE)[0].results for lines in ([*CLOSED, line], commands))
    assert revised.yearly("cyp") == approx(given.yearly("cyp"))


def test_to_undo_all_of_it_is_not_to_undo_the_last():
    with pytest.raises(NotUnderstood, match="use base"):
        talk(*THREE, "undo all of that")


@pytest.mark.parametrize(
    ("lines", "left"),
    [
        ("mobile 4|make it 8|undo", "mobile 4"),
        ("mobile 4|make it 8|undo that", "mobile 4"),
        ("mobile 4|make it 8|make it 6|undo|undo", "mobile 4"),
        ("mobile 4|make it 8|undo|redo", "mobile 8"),
        ("mobile 4|make it 8|undo|redo|undo|undo", ""),
        ("mobile 4|make it 8|undo|make it 6", "mobile 6"),
        ("mobile 4|make it 8|drop the mobile days", ""),
        ("mobile 4|make it 8|forget it", ""),
        ("workers 40|radio|make it 60 CHWs|undo", "workers 40|radio"),
        ("workers 40|radio|make it 60 CHWs|undo|undo", "workers 40"),
        ("workers 40|radio|make it 60 CHWs|undo|make it 50 CHWs", "workers 50|radio"),
    ],
)
def test_undo_brings_back_the_earlier_form_of_a_change(lines, left):
    expected = talk(*left.split("|"))[0].results if left else fpplanner.run(KENYA)
    assert talk(*lines.split("|"))[0].results.monthly("cost") == approx(expected.monthly("cost"))
