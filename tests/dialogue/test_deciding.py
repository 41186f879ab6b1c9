"""Goals, budgets, ranges and supplies at the planning prompt."""

import shutil
from pathlib import Path

import pytest

import fpplanner
from fpplanner.session.saving import save_session
from tests.plans import CASES, plan


@pytest.fixture
def at_prompt(cli):
    def call(case, *lines):
        if case:
            shutil.copy(CASES / f"{case}.toml", "plan.toml")
        outcome = cli("open", "plan.toml", typed=lines)
        outcome.out = " ".join(outcome.out.split())
        return outcome

    return call


def test_a_goal_is_kept_as_a_scenario(at_prompt):
    outcome = at_prompt("capacity", "solve capacity visits for refused 0", "keep", "room for all", "save", "quit")
    assert outcome.status == 0
    assert "Needed: 200 a month" in outcome.out
    session = fpplanner.load("plan.toml")
    assert fpplanner.run(session, scenario="room for all").whole_run("refused") == pytest.approx(0, abs=1e-6)
    assert session.value("capacity.visits", "clinic") == 160


def test_a_goal_by_questions_goes_in_the_report(at_prompt):
    answers = ["solve", "actives", "2027-02", "450", "requests", "", "leave"]
    outcome = at_prompt("costs", *answers, "export request.html", "quit")
    assert outcome.status == 0
    assert "Needed: 300 a month" in Path("request.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve requests for total cost 11,500 by March 2027", "Needed: 200 a month"),
        ("solve requests from 2027-02 for visits=350 in 2027-02", "Needed: 300 a month from February 2027"),
        ("solve continuation for actives 9000", "100% is the highest"),
    ],
)
def test_goals_on_one_line(at_prompt, line, words):
    assert words in at_prompt("costs", line).text


def test_a_budget_by_questions(at_prompt):
    changes = {"agencies.clinic.costs": {"outreach_call": 2}}
    save_session(plan("outreach", changes, options=["outreach", "costs"], months=12), Path("plan.toml"))
    answers = ["optimize", "24,000", "actives", "2", "nine", "at most 700", "", "keep", ""]
    outcome = at_prompt("", *answers, "save", "quit")
    assert outcome.status == 0
    assert "outreach calls at clinic (ceiling) 400 700" in outcome.out
    assert fpplanner.run(fpplanner.load("plan.toml"), scenario="best split").yearly("cost") == [700 * 2 * 12]
    assert "outreach calls at clinic 400 500" in at_prompt("", "optimize 12,000 for actives", "leave").out


def test_ranges(at_prompt):
    typed = at_prompt("costs", "uncertainty actives with requests 50 to 150")
    asked = at_prompt("costs", "uncertainty", "actives", "own", "requests", "50 to 150", "no")
    for outcome in (typed, asked):
        assert "about 200. Nine draws in ten fall between 110 and 290." in outcome.out
    assert "by the default of 20% either way" in at_prompt("costs", "uncertainty cost").out
    shares = at_prompt("costs", "uncertainty with continuation 40 to 60%").out
    assert "between 169 and 244" in shares  # 100 / (1 - 0.41) and 100 / (1 - 0.59)


def test_a_stock_out(at_prompt):
    typed = at_prompt("costs", "stockout pill from 2027-02 through 2027-02", "undo")
    asked = at_prompt("costs", "stockout", "", "2027-02", "2027-02", "undo")
    for outcome in (typed, asked):
        assert "150 more women who came for it leave with none. 0 take another method" in outcome.text
    assert "before the first" in at_prompt("costs", "stockout pill from 2027-05 to 2027-02").text


def test_supplies_and_funders(at_prompt):
    outcome = at_prompt("costs", "supplies pill by month", "funders")
    assert "Supplies of pill (cycles) by month" in outcome.out
    assert "2027-01 108 0" in outcome.out  # 100 women with a month of 13 cycles a year
    assert "What funders ask for" in outcome.out
    assert at_prompt("costs", "supplies condoms").status == 1
