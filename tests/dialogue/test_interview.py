"""The dialogue, line by line."""

import re
from pathlib import Path

import pytest

import fpplanner
from fpplanner.catalog.choices import OPTIONS
from fpplanner.dialogue.interview import finer_steps, main_steps
from fpplanner.dialogue.shape_steps import blank_plan
from fpplanner.session.reading import examples
from fpplanner.session.reshape import with_names, with_options, with_programs
from tests.plans import CASES

ENTER = [""] * 400
EXPRESS = ["express", "none"]  # Urban's questions, with no country
# One general clinic with the pill, up to its first figure: no options, 2027.
OPENING = [*EXPRESS, "clinic", "1", "pill", "none", "2027-01", "36"]
WALK_IN = [*OPENING, "1,000,000", "90", "0", "60 80", "72"]


def asked(outcome):
    return re.findall(r"\[(\d+) of \d+\] (.*?\?)", " ".join(outcome.err.split()))


def test_the_dialogue_replay_and_batch_give_the_same_numbers(cli):
    new = cli("new", "plan.toml", "--format", "json", typed=[*WALK_IN, ""]).json
    assert new["monthly"]["new_patients"][0] == pytest.approx(72)
    assert new["monthly"]["revisits"][3] == pytest.approx(72 * 0.6 * (0.15 + 0.7))  # due after two months, or three
    assert new["monthly"]["births"][0] == pytest.approx(1e6 * 90 / 12_000)
    assert (
        new == cli("run", "plan.toml", "--format", "json").json == cli("replay", "plan.toml", "--format", "json").json
    )


@pytest.mark.parametrize("programs", ["general", "postpartum", "both"])
def test_two_agencies_and_two_methods_take_at_most_thirty_questions(cli, programs):
    outcome = cli("new", "plan.toml", typed=[*EXPRESS, "North, South", programs, programs, "", "none", *ENTER])
    assert outcome.status == 0
    assert 20 <= len(re.findall(r"^  (\[.*\] )?> ", outcome.err, re.MULTILINE)) <= 30
    assert len(fpplanner.load("plan.toml").methods) == 2


def test_help_impossible_implausible_and_ambiguous_answers(cli):
    figures = ["?", "-5", "20000", "12", "no", "120", "0", "1", "100%", "lots", "50", ""]
    outcome = cli("new", "plan.toml", typed=[*OPENING, *figures])
    for words in (
        "Look in the census",
        "is impossible",
        "12 is unusually low",
        "Which do you mean by 1?",
        "not a number",
    ):
        assert words in outcome.text
    data = fpplanner.load("plan.toml").data
    assert (data["population"], data["agencies"]["clinic"]["continuation"]) == ({"size": 20000, "birth_rate": 120}, 1)


def test_going_back_offers_the_earlier_answer_and_keeps_later_ones(cli):
    typed = ["back", *OPENING, "5000", "70", "back", "back", "6000", *ENTER]
    assert "This is the first question" in cli("new", "plan.toml", typed=typed).text
    assert fpplanner.load("plan.toml").data["population"] == {"size": 6000, "birth_rate": 70}


def test_the_same_for_all(cli):
    opening = [*EXPRESS, "North, South", "1", "1", "pill, injectable", "none", "", "", "", ""]
    cli("new", "plan.toml", typed=[*opening, "10 all", "75% all", "40 same for all", "30, 70", "30, 70", ""])
    for agency in fpplanner.load("plan.toml").data["agencies"].values():
        assert agency["initial_actives"] == {"pill": 10, "injectable": 10}
        assert agency["continuation"] == 0.75
        assert (agency["general"]["requests"], agency["general"]["method_mix"]) == (
            40,
            {"pill": 0.3, "injectable": 0.7},
        )


def test_a_mix_cannot_pass_its_whole(cli):
    opening = [*EXPRESS, "clinic", "1", "pill, implant, iud", "none", "", "", "", "", "all", "all", ""]
    outcome = cli("new", "plan.toml", typed=[*opening, "70%, 40%, 10%", "140, 20, 40", ""])
    assert "add up to 120%, not 100%" in outcome.text
    mix = fpplanner.load("plan.toml").data["agencies"]["clinic"]["general"]["method_mix"]
    assert mix == {"pill": 0.7, "implant": 0.1, "iud": 0.2}


def test_a_method_of_her_own_is_asked_what_kind_it_is(cli):
    cli("new", "plan.toml", typed=[*EXPRESS, "clinic", "1", "another", "Jadelle, Newplant", "implant", "none", *ENTER])
    session = fpplanner.load("plan.toml")
    assert session.data["methods"] == {"Jadelle": {}, "Newplant": {"kind": "implant"}}
    assert [session.value("methods.life", method) for method in session.methods] == [60, 36]


def test_a_method_of_no_known_kind_is_asked_for_its_figures(cli):
    opening = [*EXPRESS, "clinic", "1", "another", "Sponge", "", "none", "", "", "", ""]
    cli("new", "plan.toml", typed=[*opening, "no", "", "2", "14%", *ENTER])
    assert fpplanner.load("plan.toml").data["methods"] == {
        "Sponge": {"permanent": False, "interval": 2, "failure": 0.14}
    }


def test_the_review_corrects_an_answer_and_a_finer_setting(cli):
    cli("new", "first.toml", typed=[*WALK_IN, ""])
    finer = [step.id for step in finer_steps(fpplanner.load("first.toml"))]
    interval = finer.index("methods.pill.interval") + 1
    cli("new", "plan.toml", typed=[*WALK_IN, "change", "9", "5000", "", "finer", interval, "6", "", "save"])
    session = fpplanner.load("plan.toml")
    assert (session.value("population.size"), session.value("methods.interval", "pill")) == (5000, 6)


def test_when_the_input_ends_no_answer_is_lost(cli):
    stopped = cli("new", "plan.toml", typed=WALK_IN[:-2])
    assert (stopped.status, Path("plan.toml").exists()) == (1, False)
    resumed = cli(typed=["", *WALK_IN[-2:], ""])
    assert "Resume the unfinished plan for clinic" in resumed.text
    assert fpplanner.load("plan.toml").value("population.size") == 1e6
    assert "Resume" not in cli(typed=["quit"]).text


def test_another_file_is_not_overwritten_unasked(cli):
    Path("plan.toml").write_text("mine")
    cli("new", "plan.toml", typed=[*WALK_IN, "", "", "other"])
    assert Path("plan.toml").read_text() == "mine"
    assert fpplanner.load("other.toml").agencies == ("clinic",)


@pytest.mark.parametrize("option", OPTIONS)
def test_an_option_asks_nothing_unless_chosen(option):
    plain = with_programs(with_names(blank_plan(), "agencies", ["a", "b"]), "a", ("general", "postpartum"))
    chosen = with_names(with_options(plain, [option]), "services", ["Pap test"])

    def options_asked(session):
        steps = [*main_steps(session), *finer_steps(session)]
        return {step.target.field.input.option for step in steps if step.target} - {""}

    assert (options_asked(plain), options_asked(chosen)) == (set(), {option})


@pytest.mark.parametrize(
    "opening", [[*EXPRESS, "a, b", "both", "1"], ["monthly", "Kenya", "a, b"], ["annual", "", "a, b"]]
)
def test_enter_all_the_way_through_every_option_gives_a_plan(cli, opening):
    outcome = cli("new", "plan.toml", typed=[*opening, "pill, iud, sterilization", "all", *ENTER])
    assert outcome.status == 0, outcome.err[-800:]
    assert set(fpplanner.load("plan.toml").options) == set(OPTIONS)
    assert "{" not in " ".join(text for _, text in asked(outcome))


def test_replay_shows_the_questions_with_the_saved_answers(cli):
    text = cli("replay", CASES / "walk-in.toml").text
    assert "come back for their next visit? > 60%, 80%" in text
    assert "what share come? > 80%" in text
    assert "Active patients rise from 0 to 808" in text


@pytest.mark.parametrize("name", examples())
def test_enter_through_a_replay_keeps_every_result(cli, name):
    again = cli("replay", f"example:{name}", "--ask", "--save-as", "again.toml", "--format", "json", typed=ENTER).json
    before = cli("run", f"example:{name}", "--format", "json").json
    assert again["monthly"]["cyp"] == pytest.approx(before["monthly"]["cyp"])
    assert again["monthly"]["births"] == pytest.approx(before["monthly"]["births"])


def test_last_years_plan_becomes_this_years(cli):
    cli(
        "replay",
        "example:clinic",
        "--ask",
        "--save-as",
        "next.toml",
        typed=[*ENTER[:6], "2028-01", "", "", "13000", *ENTER],
    )
    assert 'start = "2028-01"' in (text := Path("next.toml").read_text())
    assert "size = 13000  # low-income women" in text


def test_a_replay_offers_the_defaults_in_force_and_not_the_suggestions(cli):
    again = cli("replay", CASES / "outreach.toml", "--ask", "--save-as", "again.toml", "--format", "json", typed=ENTER)
    assert again.json["monthly"]["new_patients"][11] == pytest.approx(27, rel=1e-4)
