"""Changes set against one another, and a cut with something spared."""

import pytest
from pytest import approx

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.unattended import NotUnderstood
from fpplanner.report.document import Table
from tests.dialogue import test_missing_parts as in_person
from tests.dialogue.test_decisions_together import GRANTEE, KENYA, said, talk
from tests.dialogue.test_sentences import read

B, C = 'close "Clinic B"', 'close "Clinic C"'


def rows(done):
    table = next(block for block in done.report.blocks() if isinstance(block, Table))
    return {row[0]: [getattr(cell, "value", None) for cell in row[1:]] for row in table.rows}


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("is radio better value than outreach?", "weigh radio or mobile"),
        ("compare a 10% and a 25% cut", "weigh budget -10% or budget -25%"),
        ("30 CHWs vs 60", "weigh workers 30 or workers 60"),
        ("radio, CHWs or mobile days: which is best", "weigh radio or workers or mobile"),
        ("close B vs C in July", f"weigh {B} from 2027-07 or {C} from 2027-07"),
        ("should we close B or C", f"weigh {B} or {C}"),
        ("which clinic would hurt least to close?", f'weigh close "Clinic A" or {B} or {C}'),
        ("compare 2 CHWs and radio with 4 mobile days", "weigh workers 2 plus radio or mobile 4"),
        ("compare losing Title X against the current plan", 'funding ends named "Title X"'),
        ("compare more staff with the baseline", "compare more staff"),
        ("Take a 10% cut by reducing hours", "budget -10% staff shrink"),
        ("take a 10% cut without layoffs", "budget -10% staff stay"),
        ("cut $300,000 but keep all the staff", "budget 1,600,000 staff stay"),
        ("lose Title X without laying anyone off", 'funding ends named "Title X" staff stay'),
        ("can we save 300k without closing a clinic?", "cut 300,000 sites stay"),
        ("the least harmful way to take a 20% cut with no layoffs", "cut 20% staff stay"),
    ],
)
def test_sentences(text, command):
    assert read(text).commands == [command]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("cut the budget by 10% or 20%", "weigh budget -10% or budget -20%"),
        ("cut the budget by a fifth, but protect implants", "cut 20%"),
        ("budget down 15%, take it from commodities", "cut 15%"),
    ],
)
def test_a_bare_or_and_a_way_that_is_not_open_get_a_menu(text, first):
    reading = read(text)
    assert not reading.commands and reading.suggestions[0] == first


def test_each_choice_is_what_its_command_gives_and_the_plan_stays():
    conversation, done = talk(KENYA, "weigh workers 40 plus radio or mobile 4")
    now, *changes = rows(done)["Couple-years of protection (CYP)"]
    alone = [talk(KENYA, *lines)[0].results.whole_run("cyp") for lines in (["workers 40", "radio"], ["mobile 4"])]
    assert [now + each for each in changes] == approx(alone)
    assert conversation.session is KENYA and not conversation.history


def test_the_smallest_clinic_loses_least_and_alike_clinics_are_not_ranked_by_money():
    _, done = talk(GRANTEE, "which clinic would hurt least to close")
    now, *lost = rows(done)["Cost ($)"]
    assert [-each / now for each in lost] == approx([0.5, 0.3, 0.2], abs=0.002)  # their shares of the report
    assert "Choice 3 loses least" in said(done) and "about alike" in said(done)


def test_the_same_service_at_half_the_price_is_the_best_value():
    _, done = talk(KENYA, "weigh mobile 4 cost 30,000 or mobile 4 cost 15,000")
    assert "about the same protection" in said(done) and "Choice 2 is the best value" in said(done)


def test_a_lower_budget_is_weighed_with_its_staff_fitted():
    now, cut, _ = rows(talk(KENYA, "weigh budget -30% or demand -5%")[1])["Couple-years of protection (CYP)"]
    assert now + cut == approx(talk(KENYA, "budget -30% staff shrink")[0].results.whole_run("cyp"))


def test_she_can_go_on_with_one_and_then_revise_it():
    person = in_person.Person({"Go on with": 2})
    conversation, done = in_person.talk(person, "weigh radio or workers 40", "make it 60")
    assert done.commands == ["undo", "workers 60"] and len(conversation.history) == 1


def test_a_choice_that_she_has_just_made_is_not_made_twice():
    with pytest.raises(NotUnderstood) as error:
        talk(KENYA, "radio", "compare radio with outreach")
    assert error.value.suggestions[0] == "undo; weigh radio or mobile"


@pytest.mark.parametrize("line", ["weigh radio", "weigh radio or export x.xlsx", "weigh radio or quit"])
def test_only_changes_are_weighed(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(PlanError):
        talk(KENYA, line)
    assert not list(tmp_path.glob("*.xlsx"))


@pytest.mark.parametrize(("spared", "gone"), [("sites", ("close",)), ("staff", ("close", "hours"))])
def test_a_cut_leaves_what_she_spares(spared, gone):
    free, held = (talk(GRANTEE, f"cut 20% {words}")[0].findings["cut"][1].data() for words in ("", f"{spared} stay"))
    had, now = ({line.split()[0] for way in each["choices"] for line in way["commands"]} for each in (free, held))
    assert now == had - set(gone) != had
