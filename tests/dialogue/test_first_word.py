"""A line that begins with a command's name, typed by a person and in a script."""

from pathlib import Path

import pytest

import fpplanner
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.session.saving import save_session
from tests.plans import grantee


@pytest.fixture
def file():
    save_session(grantee(), Path("p.toml"))
    return Path("p.toml")


@pytest.fixture
def talk(file, monkeypatch):
    """With a person there, and one change in hand. A menu raises NotUnderstood, with its choices."""
    monkeypatch.setattr(Conversation, "somebody_is_there", True)
    conversation = Conversation.on(Unattended(), fpplanner.load(file))
    answer(conversation, "stop condom")
    yield conversation
    conversation.draft.release()


@pytest.mark.parametrize(
    ("line", "commands"),
    [
        ("save 10%", ["cut 10%"]),
        ("print cyp", ["show cyp"]),
        ("exit from the Title X program", ['funding ends named "Title X"']),
        ("forecast for clinic A", ["show actives Clinic A", "show cyp Clinic A"]),
    ],
)
def test_it_is_a_sentence_and_writes_no_file(talk, line, commands):
    assert answer(talk, line).commands == commands
    assert ([path.name for path in Path().glob("*.*") if path.is_file()], talk.finished) == (["p.toml"], False)


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("undo the closure", "undo"),
        ("keep offering condoms", 'keep "offering condoms"'),
        ("save 100,000 on supplies", "cut 100,000"),
        ("merge B and C", 'close "Clinic B" send 100% to "Clinic C"'),
    ],
)
def test_it_gets_a_menu_and_changes_nothing(talk, line, offered):
    before = talk.now
    with pytest.raises(NotUnderstood) as menu:
        answer(talk, line)
    assert (offered in str(menu.value), talk.now) == (True, before)


def test_in_a_script_they_are_the_commands(cli, file):
    done = cli("open", file, typed=["stop condom", "undo the closure", "save 10%"])
    assert ("Undid: stop condom" in done.text, Path("10%.toml").exists()) == (True, True)


def test_a_scenario_that_is_still_in_force_is_named(cli, file):
    text = cli("open", file, typed=["staff +1", "keep nurse", "pay +3%", "keep raises"]).text
    assert text.count("This builds on the scenario nurse") == text.count("It includes the scenario nurse") == 1
