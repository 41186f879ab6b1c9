"""The planning prompt, line by line."""

import shutil
from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

import fpplanner
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.completion import PlanCompleter
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.words import match_inputs
from tests.plans import CASES

KEEP = ("keep base", "save")


@pytest.fixture
def talk(cli):
    def converse(case, *lines, status=0):
        if case:
            shutil.copy(CASES / f"{case}.toml", "plan.toml")
        outcome = cli("open", "plan.toml", typed=lines)
        assert outcome.status == status, outcome.err
        return outcome.text

    return converse


def saved(*key):
    value = fpplanner.load("plan.toml").data
    for part in key:
        value = value[part]
    return value


def test_through_a_year_ends_in_december_when_the_plan_starts_mid_year(talk):
    talk("costs", "set start 2027-07", "set continuation 60% from 2027-09 through 2027", *KEEP)
    assert saved("agencies", "clinic", "continuation") == {"2027-07": 0.5, "2027-09": 0.6, "2028-01": 0.5}


def test_a_change_shows_its_effect_at_once(talk):
    text = talk("costs", "set requests +50%")
    assert "100 a month 150 a month" in text
    assert "Active patients, at the end 200 300 +100 +50.0%" in text
    for measure in ("(CYP)", "Unintended pregnancies averted", "Women refused", "Cost ($) 106,000 141,000 +35,000"):
        assert measure in text


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("set agencies.clinic.continuation = 70%", 0.7),
        ("set PCOMC 70", 0.7),
        ("set share who return to 0.7", 0.7),
        ("set continuation 60 80", [0.6, 0.8]),
        ("set continuation visit 1 = 40%", [0.4, 0.5]),
        ("set continuation by -20% from July", {"2027-01": 0.5, "2027-07": 0.4}),
        ("set clinic pill continuation 60% from 2028 through March 2028", {"2027-01": 0.5, "2028-01": 0.6, "2028-04": 0.5}),
    ],
)  # fmt: skip
def test_an_input_by_path_symbol_or_words(talk, line, expected):
    talk("costs", line, *KEEP)
    assert saved("agencies", "clinic", "continuation") == expected


@pytest.mark.parametrize(
    ("words", "path"),
    [
        ("fulton calls", "agencies.fulton.outreach.calls"),
        ("grady capacity", "agencies.grady.capacity.visits"),
        ("grady postpartum iud continuation", "agencies.grady.continuation.postpartum.iud"),
        ("planned parenthood walk-ins", "agencies.planned_parenthood.general.requests"),
        ("pill interval", "methods.pill.interval"),
        ("target group size", "population.size"),
        ("dekalb NRCALL", "agencies.dekalb.outreach.calls"),
    ],
)
def test_a_few_words_find_an_input(words, path):
    assert [target.path for target in match_inputs(fpplanner.load("example:atlanta"), words)] == [path]


def test_undo_and_redo(talk):
    talk("costs", "set requests 1", "set requests 2", "set requests 3", "undo", "undo", "redo", *KEEP)
    assert saved("agencies", "clinic", "general", "requests") == 2


def test_mistakes_get_suggestions_and_change_nothing(talk):
    text = talk(
        "walk-in",
        "shwo",
        "show actvies of the moon",
        "set reqests 5 or 6",
        "set calls 5",
        "set attendance 300",
        "changes",
        status=1,
    )
    for words in (
        'mean "show"?',
        "There is no measure",
        'mean "requests"?',
        '"add outreach" first',
        "impossible",
        "There are none",
    ):
        assert words in text


def test_everything_can_be_done_from_the_menu(talk):
    text = talk(
        "costs", "", "Change any input", "set", "requests", "200", "2027-02", "", "Look at", "plot", "visits", "", ""
    )
    assert "100; 200 from February 2027" in text
    assert "Visits a month" in text


def test_show_by_month_or_year_agency_or_method(talk):
    text = talk(
        "switching", "show actives by month by method", "show new patients by agency", "show pill revisits monthly"
    )
    assert "2027-06 20 60 80" in text
    assert "clinic 100 0 0 Total 100 0 0" in text
    assert "2027-09 14" in text


def test_why_gives_the_flows_and_the_inputs(talk):
    text = talk("walk-in", "why actives 2027-04")
    assert "at the start 216 New patients +72 Dropouts -29 Active patients, at the end 259" in text
    assert "share who return for the next visit a tenth more +4.3 +1.7% = 60%, 80% (given)" in text  # 72 x 6%
    assert "Appointments due +72 Dropouts -29 Revisits 43" in talk("walk-in", "why revisits April 2027")


def test_why_adds_up_for_one_method(talk):
    text = talk("switching", "why iud revisits 2027-06")
    assert "Appointments due +100 Dropouts -20 Switched from a method -20 Revisits 60" in text


def test_adding_an_option_asks_only_its_questions_and_dropping_it_keeps_them(talk):
    text = talk("walk-in", "add capacity", "90", "drop capacity", *KEEP)
    assert "[1 of 1] How many visits can clinic handle" in text
    assert (saved("options"), saved("agencies", "clinic", "capacity")) == ([], {"visits": 90})


def test_adding_and_dropping_agencies_and_methods(talk):
    talk("walk-in", "add method iud", "50", "", "70%", "add agency Hill Top", "1", "all", "all", "20", "", *KEEP)
    assert saved("agencies", "clinic", "general", "method_mix") == {"pill": 0.7, "iud": 0.3}
    assert saved("agencies", "Hill Top", "general", "requests") == 20
    talk(None, "drop pill", "drop agency clinic", "keep smaller", "save")
    smaller = fpplanner.run(fpplanner.load("plan.toml"), scenario="smaller")
    assert (smaller.session.agencies, smaller.monthly("actives", method="iud")[0]) == (("Hill Top",), 20)


def test_refining_the_states(talk):
    talk("walk-in", "states never-ever", "30%", "", "50%", *KEEP)
    assert saved("agencies", "clinic", "general", "acceptance") == {"never": 0.9, "ever": 0.5}
    assert fpplanner.run(fpplanner.load("plan.toml")).monthly("new_patients")[0] == pytest.approx(80 * (0.63 + 0.15))


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["split acceptance by state", "", "50%"], {"never": 1, "ever": 0.5}),
        (["split acceptance by month", "2027-06", "50%"], {"2027-01": 1, "2027-06": 0.5}),
        (["split acceptance by state", "", "50%", "merge acceptance"], 0.75),
    ],
)
def test_splitting_and_merging(talk, lines, expected):
    talk("costs", *lines, *KEEP)
    assert saved("agencies", "clinic", "general", "acceptance") == expected


def test_scenarios_side_by_side_with_the_cost_of_each_extra_cyp(talk):
    # With monthly visits, each active-month is one visit at $10, so an extra CYP costs $120.
    text = talk("costs", "set requests 200", "keep more", "use base", "compare", "save")
    assert "Cost of each extra CYP $120.00" in text
    assert saved("scenarios") == {"more": {"agencies": {"clinic": {"general": {"requests": 200}}}}}
    assert saved("agencies", "clinic", "general", "requests") == 100


def test_losing_a_fifth_of_the_budget(talk):
    talk("costs", "set initial actives 200", "budget -20%", *KEEP)
    assert fpplanner.run(fpplanner.load("plan.toml")).yearly("cost") == pytest.approx([0.8 * 36_000] * 3)


def test_unsaved_changes_are_offered_next_time(talk):
    assert "kept as a draft" in talk("costs", "set requests 7")
    assert saved("agencies", "clinic", "general", "requests") == 100
    talk(None, "yes", "quit", "save", "base")
    assert saved("agencies", "clinic", "general", "requests") == 7


def test_saving_notices_that_the_file_changed_on_disk(talk, monkeypatch):
    talk("costs", "quit")
    theirs = Path("plan.toml").read_text() + "# a colleague's note\n"
    monkeypatch.setattr("fpplanner.dialogue.prompt.loop.offer_upgrade", lambda _: Path("plan.toml").write_text(theirs))
    assert "has changed on disk" in talk(None, "set requests 7", *KEEP, "", "mine")
    assert Path("plan.toml").read_text() == theirs
    assert "requests = 7" in Path("mine.toml").read_text()


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("comp", "compare"), ("set contin", "continuation"), ("show births_pre", "births_prevented"),
        ("plot actives gr", "grady"), ("why visits inj", "injection"), ("use held-b", "held-budget"),
        ("set agencies.fulton.outreach.ca", "agencies.fulton.outreach.calls"), ("add adv", "advertising"),
    ],
)  # fmt: skip
def test_completion(typed, offered):
    completer = PlanCompleter(Conversation.on(Asker(), fpplanner.load("example:atlanta")))
    assert [each.text for each in completer.get_completions(Document(typed), CompleteEvent())] == [offered]


def test_a_change_says_when_the_budget_is_the_limit_or_is_passed(talk):
    text = talk("costs", "budget 6000")
    assert "No new patient is taken in 2027, 2028 and 2029" in text
    assert "over the budget, by $6,000 in 2027" in text


def test_a_plain_sentence_gets_an_answer_or_what_it_needs(talk):
    text = talk("capacity", "what if we lose 20% of the budget?", "why are so many women refused?", status=1)
    assert "A budget needs costs" in text
    assert "Women refused 675" in text


def test_the_capacity_that_each_agency_needs(talk):
    # At 50% continuation and monthly visits, demand tends to twice the new patients.
    second = "add agency second", "1", "", "50%", "30", "40"
    talk("capacity", *second, "solve capacity for refused 0", "all", "try", *KEEP)
    needed = [saved("agencies", name, "capacity", "visits") for name in ("clinic", "second")]
    assert needed == pytest.approx([200, 60], rel=1e-3)


def test_a_typo_in_a_command_is_mended_and_said_back(talk):
    assert talk("walk-in", "shwo actives", "show actvies").count("Understood as: show actives") == 2
