"""Nothing of hers is written over unasked, and no conversation loses another's work."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import pytest

import fpplanner
from fpplanner.dialogue.files import typed_path
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import Unattended
from fpplanner.session.merging import pack
from fpplanner.storage.disk import short_hash, state_folder
from fpplanner.storage.drafts import left_drafts
from tests.plans import CASES
from tests.terminal import UP, Terminal, needs_terminal

REGISTER = "client,date\nMary Wanjiru,2026-01-05\n"
PACKAGE = Path(fpplanner.__file__).parent


@pytest.fixture
def file():
    return Path(shutil.copy(CASES / "costs.toml", "p.toml"))


def names():
    return sorted(path.name for path in Path().iterdir() if path.name != "p.toml")


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


@pytest.mark.parametrize("ending", [".csv", ".html", ".xlsx", ".json", ".docx"])
def test_another_file_is_kept_beside_the_report_and_a_report_is_replaced(cli, file, ending):
    command, path = "brief" if ending == ".docx" else "run", Path(f"visits{ending}")
    path.write_text(REGISTER)
    assert f"kept as visits-old{ending}" in cli(command, file, "-o", path).err
    assert "kept" not in cli(command, file, "-o", path, "--set", "months=24").err
    shutil.rmtree(state_folder())  # as on another computer
    assert "kept" not in cli(command, file, "-o", path).err
    assert (names(), Path(f"visits-old{ending}").read_text()) == ([f"visits-old{ending}", path.name], REGISTER)


def test_a_report_that_she_has_edited_is_hers(cli, file):
    for command, name in (("brief", "a.docx"), ("run", "a.xlsx"), ("run", "a.csv")):
        cli(command, file, "-o", name)
    document, book = docx.Document("a.docx"), openpyxl.load_workbook("a.xlsx")
    document.add_paragraph("Dear board")
    document.save("a.docx")
    book.save("a.xlsx")
    edit(Path("a.csv"), "actives", "users")
    Path("a-old.csv").write_text(REGISTER)
    for command, name in (("brief", "a.docx"), ("run", "a.xlsx"), ("run", "a.csv")):
        cli(command, file, "-o", name)
    assert docx.Document("a-old.docx").paragraphs[-1].text == "Dear board" and Path("a-old.xlsx").exists()
    assert ("users" in Path("a-old2.csv").read_text(), Path("a-old.csv").read_text()) == (True, REGISTER)


@needs_terminal
@pytest.mark.parametrize(("keys", "status"), [("", 1), (UP, 0)])
def test_at_a_terminal_she_is_asked(file, keys, status):
    Path("visits.csv").write_text(REGISTER)
    terminal = Terminal("run", "p.toml", "-o", "visits.csv")
    terminal.answer("Replace it?", keys)
    assert (terminal.finish(), Path("visits.csv").read_text() == REGISTER, names()) == (
        status,
        bool(status),
        ["visits.csv"],
    )


def test_only_the_storage_layer_writes_files():
    writers = ("write_atomic", ".write_text(", ".write_bytes(", '.open("w', ".unlink(")
    sources = (path for path in PACKAGE.rglob("*.py") if path.parent.name != "storage")
    assert [path.name for path in sources if any(each in path.read_text("utf-8") for each in writers)] == []


def test_two_prompts_on_one_plan_keep_a_draft_each(cli, file):
    other = Conversation.on(Unattended(), fpplanner.load(file))
    answer(other, "set requests 7")
    assert "Resume" not in cli("open", file, typed=["set fixed costs 5000", "keep base", "save", "quit"]).text
    assert left_drafts() == [] and other.draft.read()
    other.draft.release()
    text = cli("open", file, typed=["yes", "keep base", "save", "quit"]).text
    saved = fpplanner.load(file).data["agencies"]["clinic"]
    assert (saved["general"]["requests"], saved["costs"]["fixed"], "on top of those edits" in text) == (7, 5000, True)
    assert list((state_folder() / "drafts").iterdir()) == []


def test_a_resumed_draft_has_the_edits_made_since_and_so_has_its_export(cli, file):
    cli("open", file, typed=["set requests 7", "keep few", "set visit cost 1", "set fixed costs 3"])
    edit(file, "fixed = 1000", "fixed = 2000  # from the accounts")
    edit(file, "months = 36", "months = 12")
    text = cli("open", file, typed=["yes", "export r.json", "keep few", "save"]).text
    assert json.loads(Path("r.json").read_text())["monthly"]["cost"][:1] == [2000 + 7 * 1]
    assert "not your: agencies.clinic.costs.fixed = 3" in text and "# from the accounts" in file.read_text()
    assert len(fpplanner.run(fpplanner.load(file), scenario="few").months) == 12


def test_a_draft_that_no_longer_fits_its_file_is_resumed_with_a_warning(cli, file):
    cli("open", file, typed=["set requests 7", "keep few"])
    edit(file, "agencies.clinic", "agencies.north")
    text = cli("open", file, typed=["yes", "export r.json"]).text
    assert "do not fit it" in text and "lacks those edits" in text


def test_saving_can_add_her_changes_to_a_file_that_has_changed(cli, file, monkeypatch):
    conversation = Conversation.on(Unattended(), fpplanner.load(file))
    for line in ("set requests 7", "keep base"):
        answer(conversation, line)
    edit(file, "fixed = 1000", "fixed = 2000")
    monkeypatch.setattr(Unattended, "pick", lambda *_: "merge")
    answer(conversation, "save")
    assert (
        conversation.results.monthly("cost")[0] == fpplanner.run(fpplanner.load(file)).monthly("cost")[0] == 2000 + 70
    )


def test_a_draft_of_the_first_release_is_resumed(cli, file):
    plan, subject = fpplanner.load(file), str(file.resolve())
    working = plan.put(("agencies", "clinic", "general", "requests"), 7)
    content = {
        "format": 1,
        "kind": "changes",
        "subject": subject,
        "file": pack(plan),
        "plan": pack(plan),
        "scenario": "base",
        "working": pack(working),
    }
    (state_folder() / "drafts").mkdir()
    (state_folder() / "drafts" / f"changes-{short_hash(subject)}.json").write_text(json.dumps(content))
    assert "100 a month 7 a month" in cli("open", file, typed=["yes", "changes"]).text


@pytest.mark.parametrize("command", [("open", "p.toml"), ("run", "p.toml", "-o", "r.json")])
def test_what_a_killed_save_left_is_cleared_and_nothing_else(cli, file, command):
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    left, others = Path(f".p.toml.{ended.pid}.part"), [f".p.toml.{os.getppid()}.part", f".film.mp4.{ended.pid}.part"]
    for path in (left, *map(Path, others)):
        path.write_text("half")
    if os.name == "nt":
        os.utime(left, (0, 0))
    cli(*command)
    assert [name for name in names() if name.endswith(".part")] == sorted(others)


@pytest.mark.skipif(os.name == "nt", reason="a backslash divides folders there")
@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (r"/Users/ann/My\ Clinic.toml ", "/Users/ann/My Clinic.toml"),
        (r"St.\ Mary\'s\ \(2026\)\ \&\ more.toml", "St. Mary's (2026) & more.toml"),
        (r"'/home/ann/St. Mary'\''s.toml'", "/home/ann/St. Mary's.toml"),
        ("St. Mary's  clinic.toml", "St. Mary's  clinic.toml"),
        ("& 'C:/My Clinic.toml'", "C:/My Clinic.toml"),
    ],
)
def test_a_dragged_path(typed, name):
    assert typed_path(typed) == Path(name)
