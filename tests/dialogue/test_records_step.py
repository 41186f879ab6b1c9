import io
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.interview import Interview, main_steps
from fpplanner.dialogue.route_steps import records_steps
from fpplanner.dialogue.shape_steps import blank_plan
from fpplanner.session.reading import examples, load_session
from tests.registers import Program, on_the_day

PROGRAM = Program({"pill": [0.5], "injectable": [0.9]}, {"pill": 91, "injectable": 91}, a_month=200, timing=on_the_day)


def walked(monkeypatch, *lines):
    PROGRAM.write(Path("v.csv"))
    monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
    interview = Interview(Asker(), blank_plan())
    interview.walk(records_steps)
    return interview.session


@pytest.mark.parametrize("lines", [[""], ["yes", "back", ""], ["yes", "v.csv", "", "no"]])
def test_no_changes_nothing(monkeypatch, lines):
    assert walked(monkeypatch, *lines).data == blank_plan().data


def test_the_records_answers_are_on_offer_in_the_later_questions(monkeypatch):
    session = walked(monkeypatch, "yes", "nowhere.csv", "v.csv", "", "")
    offers = {step.id: step.question.shown_default for step in main_steps(session)}
    assert float(offers["agencies.clinic.general.requests"]) == pytest.approx(200, rel=0.01)
    assert float(offers["agencies.clinic.continuation.pill"].split("%")[0]) == pytest.approx(50, abs=4)
    assert session.start == blank_plan().start


@pytest.mark.parametrize(("answer", "agencies"), [("", ("clinic",)), ("add", ("clinic", "North", "South"))])
def test_several_clinics_are_counted_as_one_or_added(monkeypatch, answer, agencies):
    replace(PROGRAM, agencies={"North": 0, "South": 0}).write(Path("two.csv"))
    session = walked(monkeypatch, "yes", "two.csv", "", answer, "")
    assert session.agencies == agencies
    assert sum(session.value("general.requests", name) or 0 for name in agencies) == pytest.approx(200, rel=0.01)


def test_a_new_plan_from_records_is_saved_with_its_sources(cli):
    PROGRAM.write(Path("v.csv"))
    result = cli("new", "p.toml", "--format", "json", typed=["file", "v.csv", *[""] * 20])
    assert result.json["monthly"]["new_patients"][0] == pytest.approx(200, rel=0.01)
    assert "[estimated from v.csv" in Path("p.toml").read_text("utf-8")


def test_the_prompt_estimates_and_can_undo(cli):
    PROGRAM.write(Path("my visits.csv"))
    Path("p.toml").write_text(examples()["clinic"].read_text("utf-8"), "utf-8")
    assert cli("open", "p.toml", typed=["estimate my visits.csv", "", "undo", "quit"]).status == 0
    assert load_session("p.toml").value("general.requests", "clinic") == 95
    assert cli("open", "p.toml", typed=["estimate", "my visits.csv", "", "", "keep base", "save", "quit"]).status == 0
    assert load_session("p.toml").value("general.requests", "clinic") == pytest.approx(200 / 0.85 / 0.95, rel=0.01)


def test_a_wards_new_patients_are_not_counted_again_as_walk_ins(cli):
    PROGRAM.write(Path("v.csv"))
    cli("new", "old.toml", typed=["express", "", "clinic", "both", "", "none", "", "", "60000", "100", *[""] * 20])
    typed = [*[""] * 8, "yes", "v.csv", *[""] * 30]
    outcome = cli("replay", "old.toml", "--ask", "--save-as", "p.toml", "--format", "json", typed=typed)
    assert outcome.json["monthly"]["new_patients"][0] == pytest.approx(200, rel=0.01)
    assert load_session("p.toml").value("general.requests", "clinic") < 100


@pytest.mark.parametrize(("calls", "words"), [("400", "lowered by that many"), ("9000", "still too high")])
def test_nor_are_those_of_outreach_that_is_described_after_the_register(cli, calls, words):
    PROGRAM.write(Path("v.csv"))
    outcome = cli(
        "new", "p.toml", "--format", "json", typed=["file", "v.csv", "", "outreach", "60000", calls, *[""] * 9]
    )
    assert words in outcome.text
    if calls == "400":
        assert outcome.json["monthly"]["new_patients"][0] == pytest.approx(200, rel=0.01)
