"""The guided dialogues of `caseload` and `outlook`."""

import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import fpplanner
from tests.terminal import DOWN, Terminal, needs_terminal


@pytest.fixture
def caseload(cli):
    """After 1,000 acceptors and 20% dropout."""
    return lambda *typed: cli("caseload", "--format", "json", typed=["1,000", "20", *typed]).json


@pytest.fixture
def outlook(cli):
    """After spending of 8, fertility of 12 and 3, a deflator of 8, and 2030 to 2050."""
    return lambda *typed: cli("outlook", "--format", "json", typed=["", "8", "", "3", "8", "2030 to 2050", *typed]).json


def test_two_answers_are_enough(cli):
    outcome = cli("caseload", typed=["20000", "20%"])
    assert outcome.status == 0
    assert "Expect 71,410 active clients at the end of year 10" in outcome.out


def test_help_bad_answers_and_going_back(cli):
    outcome = cli("caseload", "--format", "json", typed=["?", "many", "5", "back", "100", "120%", "1", "1%"])
    assert "Average the register" in outcome.text
    assert '"many" is not a number' in outcome.text
    assert (outcome.json["acceptors"], outcome.json["dropout"]) == (100, 0.01)


def test_existing_clients_and_a_target(caseload):
    assert caseload("existing", "500", "target", "2000", "1")["acceptors"] == approx(2000)


def test_another_period_converts_what_is_on_offer(caseload):
    result = caseload("numbers", "quarter", "", "", "4", "2027")
    assert (result["acceptors"], (1 - result["dropout"]) ** 4) == approx((250, 0.8))
    assert result["periods"][0] == "2027-01 to 2027-03"


def test_everything_varies(caseload):
    result = caseload("vary", "200; 150; 230", "both", "3", "cumulative", "20; 25; 28", "35; 42", "15")
    assert result["active"][2] == approx(200 * 0.72 + 150 * 0.58 + 230 * 0.85)


def test_resources_follow_a_later_change(caseload):
    by_method = ["pill 80; iud 30", "pill 80; iud 20", "medical 2, supply 3", "1", "medical 1"]
    result = caseload("resources", *by_method, "10", "60", "", "", "", "2", "", "", "pill 13", "existing", "1000")
    assert result["sessions"][0] == approx(2000 * (1.8 / 10 + 2.4 / 60))
    assert result["sessions_per_center"][0] == approx(440 / 50 / 2)
    assert result["supplies"]["pill"][0] == approx(2000 * 0.8 * 13)


def test_dropout_from_counts(caseload):
    result = caseload("cohorts", "6 months", "2", "550", "6", "2", "600", "45", "400", "", "", "38", "yes")
    assert result["dropout"] == approx(1 - (1 - 83 / 946) ** 2)


def test_leaving_a_step_changes_nothing(caseload):
    assert caseload("target", "5000", "back", "back", "chart", "done") == caseload()


def test_tables_a_starter_plan_and_saving(caseload):
    result = caseload("tables", "50", "2", "plan", "9000", "", "", "save", "", "done")
    assert result["tables"]["a"] == [[0.5, 0.75]]
    assert fpplanner.load("starter-plan.toml").value("population.size") == 9000
    assert Path("caseload.xlsx").exists()


def test_outlook_from_typed_values(outlook):
    result = outlook("chart", "nations", "done")
    assert (result["year"], result["total_fertility"]) == (list(range(2030, 2051)), approx([3.9] * 21))


def test_outlook_changes(outlook):
    result = outlook("compare", "16", "delay", "10", "", "2050", "drivers", "", "", "2", "")
    assert result["compared"]["facilities"][10] == approx(1.5768, abs=1e-4)
    assert result["compared"]["total_fertility"][-1] == 2
    assert outlook("delay", "", "", "2040", "delay", "", "", "never")["perfect_from"] is None
    assert outlook("tables", "", "0=0.5; 4=0.9", "deflator", "4")["effectiveness"][0] == approx(0.7)


def test_outlook_asks_for_what_a_table_lacks(cli):
    Path("d.csv").write_text("year,services_per_capita,max_fertility\n2000,100,12\n2002,100,12\n")
    result = cli("outlook", "--format", "json", typed=["table", "d.csv", "3", "1", ""]).json
    assert result["total_fertility"] == approx([3.9] * 3)


def test_outlook_from_a_plan(cli):
    typed = ["plan", "nothing.toml", "example:clinic", "60000", "", "2", "8", ""]
    result = cli("outlook", "--format", "json", typed=typed).json
    assert result["spending"][0] == approx(fpplanner.run(fpplanner.load("example:clinic")).yearly("cost")[0] / 60000)


def test_both_are_in_the_start_menu(cli):
    assert "Expect 3,571 active clients" in cli(typed=["caseload", "1000", "20%"]).out
    assert "from 3.90 children" in cli(typed=["outlook", "", "1", "", "3", "1", ""]).out


def test_the_menu_and_the_caseload_need_no_numpy():
    code = "import sys, fpplanner.dialogue.menu, fpplanner.cli.caseload; print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "False"


@needs_terminal
def test_caseload_in_a_terminal():
    terminal = Terminal("caseload")
    terminal.answer("enroll in a year", "1000")
    terminal.answer("drop out in a year", "20")
    terminal.answer("Nothing, I am done", DOWN)
    terminal.answer("do you have now", "4000")
    terminal.answer("Expect 4,000 active clients")
    assert terminal.finish() == 0
