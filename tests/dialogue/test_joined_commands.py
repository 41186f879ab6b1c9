"""What is said back or offered can be typed, even where it is several commands."""

from dataclasses import replace

import pytest

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.report.document import Paragraph
from tests.plans import sub_county

KENYA = sub_county()


def after(*lines):
    conversation = replace(Conversation.on(Unattended(), KENYA), may_save=False)
    return conversation, [answer(conversation, line) for line in lines][-1]


@pytest.mark.parametrize(
    "line",
    [
        "workers 20; self-injection from 2027-07",
        "staff +2 from 2028-01;radio",
        'open named "East; close by" cost 90,000; growth +3%',
        "stockout injectable from 2027-04 through 2027-05; demand +10% for pill",
    ],
)
def test_joined_commands_give_what_they_give_one_by_one_and_are_one_step(line):
    first, _, second = line.rpartition(";")
    (together, done), (apart, _) = after(line), after(first, second)
    assert done.commands == [first, second.strip()]
    assert together.results.yearly("cost") == pytest.approx(apart.results.yearly("cost"))
    assert together.results.yearly("cyp") == pytest.approx(apart.results.yearly("cyp"))
    assert after(line, "undo")[0].session.data == KENYA.data


@pytest.mark.parametrize(
    "line", ["hire 3 nurses and start radio in May", "close 3 of our 22 facilities from July 3 to July 7"]
)
def test_each_choice_that_is_offered_can_be_typed(line):
    with pytest.raises(NotUnderstood) as doubt:
        after(line)
    assert len(doubt.value.suggestions) == 2
    for choice in doubt.value.suggestions:
        assert "; ".join(after(choice)[1].commands) == choice


def test_a_name_that_is_said_back_with_a_change_is_kept_when_it_is_typed():
    said = after("reduce the budget to 16M a year and keep it as Austerity")[1].report.blocks()[0]
    assert said == Paragraph('Understood as: budget 16,000,000; keep "Austerity"', "note")
    assert after('budget 16,000,000; keep "Austerity"')[0].now.plan.named("scenarios") == ("Austerity",)


@pytest.mark.parametrize(
    ("line", "commands"),
    [
        ("cut the budget 10%; add 2 nurses", ["budget -10%", "staff +2"]),
        ("budget -10%; stop offering pills", ["budget -10%", "stop pill"]),
        ("set title Lean; radio", ["set title Lean; radio"]),
        ("set funders.purpose = two nurses; radio", ["set funders.purpose = two nurses; radio"]),
        ("set title = Lean; budget version", ["set title = Lean; budget version"]),
    ],
)
def test_a_sentence_or_a_title_with_a_semicolon_is_not_taken_apart(line, commands):
    assert after(line)[1].commands == commands


def test_none_stands_if_one_fails():
    conversation, _ = after("forecast")
    with pytest.raises(PlanError, match="2035"):
        answer(conversation, "staff +2; radio from 2035-01")
    assert conversation.session.data == KENYA.data
