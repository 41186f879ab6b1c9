"""Staff and hours within a budget. 65% of each program's cost is fixed."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.cut_in_hand import share_of_her_budget
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import Unattended
from fpplanner.session.saving import save_session
from tests.dialogue.test_decisions_together import GRANTEE, KENYA, said, talk


def cyp(plan, *lines):
    return talk(plan, *lines)[0].results.whole_run("cyp")


@pytest.mark.parametrize("plan", [KENYA, GRANTEE], ids=["kenya", "grantee"])
def test_no_plain_cut_in_hours_beats_it(plan):
    conversation, _ = talk(plan, "budget -30% staff shrink")
    results = conversation.results
    assert all(cost <= 1.002 * budget for cost, budget in zip(*map(results.yearly, ("cost", "budget")), strict=True))
    assert results.whole_run("cyp") == approx(cyp(plan, "budget -30%", "resize"))
    assert results.whole_run("cyp") >= max(cyp(plan, "budget -30%", f"hours -{size}%") for size in (25, 30, 35)) - 0.01


def test_the_plain_command_keeps_all_staff():
    had, now = (talk(KENYA, line)[0].results.yearly("cost_fixed") for line in ("help", "budget -30%"))
    assert now == had


def test_staff_are_cut_only_while_the_budget_is():
    had = talk(KENYA, "help")[0].results.yearly("cost_fixed")
    now = talk(KENYA, "budget -20% staff shrink from 2028-01 through 2028-12")[0].results.yearly("cost_fixed")
    assert [one / two for one, two in zip(now, had, strict=True)] == approx([1, 0.8, 1], abs=0.02)


def test_a_deeper_cut_later_does_not_take_the_staff_before_it():
    had = talk(KENYA, "help")[0].results.yearly("cost_fixed")
    lines = ("budget -10% from 2028-01 through 2028-12", "budget -60% from 2029-01", "resize")
    now = talk(KENYA, *lines)[0].results.yearly("cost_fixed")
    assert [one / two for one, two in zip(now, had, strict=True)] == approx([1, 0.9, 0.4], abs=0.03)


def test_a_closure_after_a_loss_does_not_cut_the_staff_twice():
    results = talk(GRANTEE, 'funding -800,000 named "Title X"', "close Clinic B")[0].results
    assert results.yearly("cost") == approx([1.1e6] * 3, rel=0.02)


def test_staff_whom_she_lets_go_count_toward_a_loss():
    conversation, done = talk(KENYA, "lose 6 million from USAID and lay off 2 nurses")
    assert done.commands == ["funding -6,000,000 named USAID staff stay", "staff -2", "resize"]
    assert conversation.results.yearly("cost")[2] == approx(12e6, rel=0.02)


def test_it_needs_a_budget_and_leaves_one_that_is_enough():
    with pytest.raises(PlanError, match="no limit on spending"):
        talk(KENYA, "resize")
    conversation, done = talk(KENYA, "budget 20,000,000", "resize")
    assert "stay as they are" in said(done) and len(conversation.history) == 1


class _Silent(Asker):
    def ask(self, question, place=""):
        raise AssertionError(question.text)

    def show(self, *blocks):
        pass


class _Present(Conversation):
    somebody_is_there = True


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("cut the budget by 30%", "budget -30% staff shrink"),
        ("we only have 15 million a year", "budget 15,000,000 staff shrink"),
        ("raise the budget to 20 million", "budget 20,000,000"),
        ("budget -30%", "budget -30%"),
    ],
)
def test_a_sentence_that_lowers_the_budget_asks_about_staff(line, command):
    assert answer(replace(_Present.on(Unattended(), KENYA), may_save=False), line).commands == [command]


@pytest.mark.parametrize("name", ["lean", "base"])
def test_cut_finds_a_budget_that_is_kept(name):
    kept, fresh = (said(talk(KENYA, *lines)[1]) for lines in (["budget -20%", f"keep {name}", "cut"], ["cut 20%"]))
    assert kept == fresh


def test_a_change_through_the_last_month_ends_there_in_a_longer_plan():
    assert "Warning" not in said(talk(GRANTEE, "budget -10% through 2029-12")[1])
    assert talk(GRANTEE, "budget -10% through 2029-12", "set months = 48")[0].results.yearly("budget")[3] is None


def test_a_warning_names_the_input_in_words_and_once():
    text = said(talk(GRANTEE, "dropout +100%")[1])
    assert text.count("unusually low") == 1 and "Clinic A, Clinic B and Clinic C: share who return" in text


@pytest.mark.parametrize(
    "lines", [["budget -20% staff shrink"], ["budget -20%", "resize"], ["funding -3,600,000 named USAID"]]
)
def test_cut_ranks_the_ways_from_the_staff_that_she_had(lines):
    hers, fresh = (re.findall(r"[\d.]+%", said(talk(KENYA, *each)[1])) for each in ([*lines, "cut"], ["cut 20%"]))
    assert hers == fresh


COUNTY, USAID = "funding -2,400,000 named county", "funding -6,000,000 named USAID from 2027-07"


def test_two_losses_give_the_same_in_either_order():
    one, two = (talk(KENYA, *lines)[0].results for lines in ([COUNTY, USAID], [USAID, COUNTY]))
    assert two.whole_run("cyp") == approx(one.whole_run("cyp"), rel=0.02)
    assert two.yearly("cost") == approx([12.6e6, 9.6e6, 9.6e6], rel=0.04)


def test_the_cut_is_the_last_of_two_losses():
    assert f"budget -{6 / 15.6:.1%} from 2027-07" in said(
        talk(KENYA, COUNTY, USAID, "how do we lose the fewest women")[1]
    )


@pytest.mark.parametrize("lines", [[USAID, COUNTY], ["budget -20% through 2027-12"]])
def test_a_budget_that_is_no_single_cut_is_not_ranked_as_one(lines):
    with pytest.raises(PlanError, match="Type resize"):
        talk(KENYA, *lines, "cut")


def test_a_change_that_squeezes_a_budget_points_to_it():
    hints = [talk(KENYA, *lines, "pay +10%")[1].report.hint for lines in (["budget 18,000,000"], [])]
    assert ["resize" in hint for hint in hints] == [True, False]


def test_an_earlier_cut_in_hours_leaves_a_later_one_in_place():
    lines = ["hours -10%", "hours -50% from 2028-01"]
    assert cyp(KENYA, *reversed(lines)) == approx(cyp(KENYA, *lines), rel=0.002)


def test_a_cut_that_loses_nothing_says_why():
    assert "spare room is given up" in said(talk(GRANTEE, "funding -200,000 named state")[1])
    assert "spare room" not in said(talk(GRANTEE, "funding -800,000 named state")[1])


def test_a_loss_does_not_bring_back_staff_whom_she_let_go():
    fewer = "hours -40% from 2028-04"
    alone, both = (talk(KENYA, *lines)[0].results.yearly("cost_fixed") for lines in ([fewer], [fewer, COUNTY]))
    assert both[2] <= alone[2]


def test_she_is_told_of_a_scenario_that_took_the_clinics_to_be_full():
    lines = ("radio", "keep radio", "use base", "hours -10%", "keep lean", "use base", "full 70%")
    assert said(talk(KENYA, *lines)[1]).endswith("make them again: lean.")


@pytest.mark.parametrize("line", ["cut", "how can we absorb the USAID loss with the least harm"])
def test_the_cut_is_her_loss_whatever_she_has_tried_since(line):
    lines = ("sources county 12 million; USAID 6 million", "USAID is cut by half from July", "add 20 CHWs from July")
    text = said(talk(KENYA, *lines, line)[1])
    assert "from 2027-07" in text and "How large" not in text
    lost = float(re.search(r"That loses ([\d.]+)%", text)[1]) / 100
    assert lost == approx(1 - cyp(KENYA, *lines, "resize") / cyp(KENYA, lines[2]), abs=0.01)


def test_the_ways_to_take_the_same_share_are_for_that_cut_and_not_a_second():
    assert said(talk(GRANTEE, "budget -25%", "cut 25%")[1]) == said(talk(GRANTEE, "cut 25%")[1])


@pytest.mark.parametrize(
    ("line", "budget"), [("cut the budget 15%", 0.85 * 1.9e6), ("cut the budget by 300,000", 1.6e6)]
)
def test_her_budget_is_not_moved_by_a_closure_that_she_has_tried(line, budget):
    assert talk(GRANTEE, "close Clinic B", line)[0].results.yearly("budget") == approx([budget] * 3, rel=0.001)


def test_a_second_loss_from_one_source_with_no_date_is_asked_about():
    with pytest.raises(PlanError, match="in place of the loss"):
        talk(
            KENYA,
            "sources county 12 million; USAID 6 million",
            "USAID pulls out in April",
            "radio",
            "USAID only cuts half",
        )


def test_changes_that_are_made_again_ask_nothing_again():
    conversation = replace(_Present.on(Unattended(), KENYA), may_save=False)
    for line in ("full 70%", "cut the budget by 30%", "workers 20 each 5"):
        answer(conversation, line)
    conversation.asker = _Silent()
    done = answer(conversation, "make the cut 20%")
    assert done.commands == ["undo", "undo", "budget -20% staff shrink", "workers 20 each 5"]


def test_a_cut_is_written_up_as_a_share_of_the_budget_that_she_had():
    conversation, _ = talk(KENYA, "budget -20%", "workers 20")
    assert share_of_her_budget(conversation, KENYA.start) == approx(0.2, abs=0.001)
    assert "with your other changes" in answer(conversation, "cut").report.hint


def test_a_loss_that_she_has_left_behind_is_no_cut():
    conversation, _ = talk(KENYA, "budget -30%", "keep lean", "use base")
    assert "How large is the cut? 20% (assumed)" in said(
        answer(conversation, "what is the least harmful way to take the cut")
    )


@pytest.mark.parametrize("change", ["funding -4,000,000", "reach 18000 cyp"])
def test_how_full_the_clinics_are_cannot_be_said_after_a_change_that_took_them_to_be_full(cli, change):
    save_session(KENYA, Path("k.toml"))
    text = cli("open", "k.toml", typed=[change, "full 60%"]).text
    assert ("took the clinics to be full" in text, "That is noted" in text) == (True, False)


def test_the_ways_to_cut_say_what_room_to_spare_would_change(cli):
    save_session(KENYA, Path("k.toml"))
    said = re.search(
        r"If yours are 70% full, fewer staff or hours lose (\S+%)", cli("cut", "k.toml", "--by", "30%").text
    )
    known = re.search(r"everywhere\. That loses (\S+%)", cli("open", "k.toml", typed=["full 70%", "cut 30%"]).text)
    assert said[1] == known[1]
