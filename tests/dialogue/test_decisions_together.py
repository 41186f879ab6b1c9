"""One decision on top of another. The grantee's clinics are 82% full, and 65% of its $1.9M is fixed."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.report.document import Paragraph, Table
from tests.plans import grantee, sub_county

KENYA, GRANTEE = sub_county(), grantee()
SOURCES = "sources county 12 million; USAID 6 million"


def talk(plan, *lines):
    conversation = replace(Conversation.on(Unattended(), plan), may_save=False)
    return conversation, [answer(conversation, line) for line in lines][-1]


def said(done):
    return " ".join(block.text for block in done.report.blocks() if isinstance(block, Paragraph))


def test_a_small_loss_takes_no_more_staff_than_it_must():
    conversation, done = talk(GRANTEE, "funding -130,000 named state")
    assert f"change by -{math.ceil(100 * 130_000 / (0.65 * 1.9e6))}%" in said(done)
    assert conversation.results.whole_run("refused") == approx(0, abs=0.5)


def test_a_grant_that_replaces_another_brings_the_staff_back():
    lost, replaced = "funding -6,000,000 named USAID from 2027-07", "funding +3,000,000 named county from 2027-07"
    both, net, idle = (
        talk(KENYA, *lines)[0].results
        for lines in (
            [lost, replaced],
            ["funding -3,000,000 named USAID from 2027-07"],
            [lost, f"{replaced} staff stay"],
        )
    )
    assert both.whole_run("cyp") == approx(net.whole_run("cyp"), rel=0.01)
    assert both.yearly("cost")[1] == approx(15e6, rel=0.02)
    assert idle.yearly("cost")[1] < 12.3e6


def test_new_money_hires_nobody_where_nobody_was_let_go():
    conversation, _ = talk(KENYA, "full 100%", "demand +20%", "budget 20,000,000", "funding +3,000,000 named UNFPA")
    assert conversation.results.yearly("cost_fixed") == talk(KENYA, "help")[0].results.yearly("cost_fixed")


def test_a_service_beside_a_loss_is_held_back_by_the_budget_and_costs_more():
    text = said(talk(KENYA, SOURCES, "lose USAID, add 45 CHWs")[1])
    assert "held back by the budget" in text and "more a year" in text and "for -" not in text


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("county allocation goes up by 15%", "funding +1,800,000 named county"),
        ("county raises its share to 16M from July 2028", "funding +4,000,000 named county from 2028-07"),
        ("USAID goes down to 2 million", "funding -4,000,000 named USAID"),
        ("USAID only gives 2 million from 2028", "funding -4,000,000 named USAID from 2028-01"),
        ("what happens without USAID", "funding ends named USAID"),
        ("if USAID leaves what should we cut first", "cut 6,000,000"),
    ],
)
def test_a_listed_source_is_not_the_whole_budget(line, command):
    assert talk(KENYA, SOURCES, line)[1].commands == [command]


@pytest.mark.parametrize(
    "line",
    [
        "Global Fund ends in 2028",
        "county reduces our allocation by 25%",
        "USAID goes up to 2 million",
        "USAID will give 8 million from 2028",
    ],
)
def test_what_the_listed_sources_put_in_doubt_gets_a_menu(line):
    with pytest.raises(NotUnderstood):
        talk(KENYA, SOURCES, line)


@pytest.mark.parametrize("line", ["drop the mobile clinics", "forget the mobile clinics"])
def test_a_service_that_was_just_added_can_be_dropped(line):
    conversation, _ = talk(KENYA, "add 2 mobile clinics a week", line)
    assert not conversation.now.has_changes


def test_one_that_was_added_earlier_is_pointed_to_undo():
    with pytest.raises(PlanError, match="type undo"):
        talk(KENYA, "mobile 4", "pay +5%", "drop the mobile clinics")


def test_days_by_the_week_are_written_up_as_such():
    conversation, _ = talk(KENYA, "add 2 mobile clinics a week")
    assert conversation.session.value("funders.purpose") == "2 mobile outreach days a week"


def test_a_worker_costs_the_same_whatever_she_gives_and_whatever_came_before():
    talks = (["workers 10 giving pill"], ["workers 10 giving condom"], ["hours -30%", "workers 10"])
    costs = {talk(GRANTEE, *lines)[0].results.monthly("cost_fixed", agency="community workers")[5] for lines in talks}
    assert len(costs) == 1


def test_closing_some_facilities_also_gives_the_loss_if_the_others_are_full():
    close = "close facilities share 30% send 50%"
    lost = talk(KENYA, f"{close} full")[0].results.whole_run("cyp") / talk(KENYA, "help")[0].results.whole_run("cyp")
    assert f"If they are full, CYP would be {lost - 1:.1%}" in said(talk(KENYA, close)[1])


def test_changes_lists_decisions_and_their_inputs_on_request():
    conversation, done = talk(KENYA, "workers 40", "pay +4% yearly", "changes")
    assert next(iter(done.report.blocks())).rows == [["workers 40"], ["pay +4% yearly"]]
    assert next(iter(answer(conversation, "changes all").report.blocks())).header == ["Input", "Was", "Now"]


def test_an_order_with_the_stock_on_hand_is_shown_once():
    done = talk(KENYA, "how much Depo to order, we have 200 doses on hand")[1]
    assert sum(isinstance(block, Table) for block in done.report.blocks()) == 1
