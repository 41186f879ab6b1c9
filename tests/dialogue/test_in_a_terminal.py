"""The real program, driven by keys."""

import signal
from pathlib import Path

import pytest

import fpplanner
from tests.terminal import CTRL_C, CTRL_D, DOWN, ENTER, SHIFT_TAB, TAB, UP, Terminal, needs_terminal

pytestmark = needs_terminal


def test_a_plan_made_with_going_back_and_three_interruptions():
    terminal = Terminal()
    terminal.answer("What would you like to do?")
    terminal.answer("What figures do you have?", DOWN * 3)
    terminal.answer("Which country")
    terminal.answer("Which clinics", "St. Mary's [north]")
    terminal.expect("Which kind of program")
    terminal.send("?")
    terminal.expect("A general program takes women")
    terminal.send(SHIFT_TAB)
    terminal.answer("Enter for St. Mary's [north]", "Riverside")
    terminal.answer("Which kind of program does Riverside run?")
    terminal.answer("Which methods", DOWN + " ")  # leaves the pill alone
    terminal.expect("any of these in the plan")
    terminal.send(CTRL_C)
    assert terminal.finish() == 130

    terminal = Terminal()
    terminal.answer("Resume the unfinished plan for Riverside")
    terminal.answer("any of these in the plan", DOWN * 8 + " " + DOWN + " ")
    terminal.answer("In which month", "Jan 2027")
    terminal.answer("How many months", "12")  # replaces the 36 on offer
    terminal.expect("in your target group")
    terminal.send(CTRL_D)
    assert terminal.finish() == 130

    terminal = Terminal("new")
    terminal.answer("Resume the unfinished plan")
    terminal.answer("in your target group", "9,000")
    terminal.answer("How many births", "back")
    terminal.answer("Enter for 9,000", "8,000")
    terminal.answer("How many births", "90")
    terminal.expect("on the books now")
    terminal.child.kill(signal.SIGHUP)
    terminal.finish()

    terminal = Terminal()
    terminal.answer("Resume the unfinished plan")
    terminal.answer("on the books now", "300")
    terminal.answer("come back", "70%")
    terminal.answer("walk in", "40")
    terminal.answer("How many visits", "100")
    terminal.answer("Yes, save it as riverside.toml")
    terminal.expect("Capacity is first reached at Riverside in January 2027")
    terminal.answer("saved | scenario: base", "quit")
    assert terminal.finish() == 0

    data = fpplanner.load("riverside.toml").data
    assert (data["start"], data["months"], data["options"]) == ("2027-01", 12, ["capacity"])
    assert (list(data["methods"]), data["population"]) == (["pill"], {"size": 8000, "birth_rate": 90})
    agency = data["agencies"]["Riverside"]
    assert (agency["initial_actives"], agency["continuation"]) == ({"pill": 300}, 0.7)
    assert (agency["general"]["requests"], agency["capacity"]["visits"]) == (40, 100)


def test_the_papers_budget_story():
    cost_1971 = round(fpplanner.run(fpplanner.load("example:atlanta")).yearly("cost")[1])
    terminal = Terminal("open", "example:atlanta")
    terminal.expect("plan>")
    terminal.send("foreca" + TAB)
    terminal.answer("plan> forecast")
    terminal.expect("inputs are still defaults")
    terminal.send(f"budget {cost_1971:,} from 1972{ENTER}")
    terminal.answer("NOT SAVED | scenario: base + changes", "keep held")
    terminal.answer("scenario: held", "compare base held")
    terminal.answer("Cost of each extra CYP", "use base")
    terminal.answer("Now on the plan itself", "set dekalb maternity calls 100 from 1970-01")
    terminal.answer("Unintended pregnancies averted", "keep wards")
    terminal.answer("Kept as the scenario wards", "save atlanta-1972.toml")
    terminal.answer("Saved as", "quit")
    assert terminal.finish() == 0

    terminal = Terminal("open", "atlanta-1972.toml")
    terminal.expect("saved | scenario: base")
    terminal.send(UP * 2)
    terminal.expect("plan> save atlanta-1972.toml")  # the history of last time
    terminal.send("\x15" + ENTER)
    terminal.answer("What would you like to do?", UP)
    terminal.answer("Write the full report", DOWN * 2)
    terminal.answer("What kind of report?")
    terminal.answer("What should the file be called?", "request")
    terminal.expect("Wrote request.html")
    terminal.send(CTRL_D)
    assert terminal.finish() == 0

    saved = fpplanner.load("atlanta-1972.toml")
    base, held, wards = (fpplanner.run(saved, scenario=name) for name in (None, "held", "wards"))
    assert held.yearly("cost")[2] == pytest.approx(cost_1971, rel=1e-3)
    assert held.whole_run("actives") < base.whole_run("actives") < wards.whole_run("actives")
    assert f"{held.whole_run('actives'):,.0f}" in Path("request.html").read_text(encoding="utf-8")


def test_changes_at_the_prompt_outlive_a_crash():
    terminal = Terminal("open", "example:clinic")
    terminal.answer("plan>", "set requests 123")
    terminal.expect("NOT SAVED")
    terminal.child.kill(signal.SIGKILL)
    terminal.finish()

    terminal = Terminal()
    terminal.answer("Resume your unsaved changes")
    terminal.answer("NOT SAVED", "changes")
    terminal.expect("95 a month 123 a month")
    terminal.child.close(force=True)


def test_words_after_save_and_export_are_no_part_of_a_files_name(cli):
    cli("examples", "clinic")
    terminal = Terminal("open", "clinic.toml")
    terminal.answer("plan>", "save my work")
    terminal.answer("Saved as clinic.toml", "export to numbers.csv")
    terminal.answer("Wrote numbers.csv", "quit")
    assert terminal.finish() == 0
    assert {path.name for path in Path().iterdir()} == {"clinic.toml", "numbers.csv"}


def test_every_answer_to_a_sentence_is_shown():
    terminal = Terminal("open", "example:clinic")
    terminal.answer("plan>", "demand up 10% and show visits by method")
    terminal.answer("New patients plus revisits", "make it 20%")
    terminal.expect("This is in place of: demand +10%")
    assert terminal.text.count("Over the whole run") == 2
    terminal.child.close(force=True)
