"""The manual is run. In a console block, "$ " starts a command, "plan> " and "> " are typed into it, and
any other line but "..." must be in what it prints."""

import importlib.util
import re
import shlex
import shutil
from pathlib import Path

import pytest

import fpplanner
from fpplanner.cli.main import COMMANDS
from fpplanner.dialogue.prompt.registry import commands

ROOT = Path(__file__).parent.parent
PATHS = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}
PAGES = {name: page.read_text(encoding="utf-8") for name, page in PATHS.items()}


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_the_commands_on_a_page_run_and_print_what_it_shows(cli, page):
    shutil.copytree(ROOT / "docs" / "samples", ".", dirs_exist_ok=True)
    for run in re.split(r"^\$ ", "".join(blocks(page, "console")).replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *lines = run.splitlines()
        typed = [match[1] for line in lines if (match := re.match(r"\s*(?:plan)?> ?(.*)", line))]
        program, *arguments = shlex.split(command, comments=True)
        outcome = cli(*arguments, typed=typed)
        assert (program, outcome.status) == ("fpplanner", 0), (command, outcome.err)
        for line in lines:
            if not re.match(r"\s*(plan)?>|\.\.\.$", line):
                assert " ".join(line.split()) in outcome.text, command


def test_the_python_and_the_plan_in_the_manual_work(capsys):
    exec(blocks("commands.md", "python")[0])
    assert len(capsys.readouterr().out.split(",")) == 3
    Path("plan.toml").write_text(blocks("session-file.md", "toml")[0])
    assert fpplanner.run(fpplanner.load("plan.toml"), scenario="more-outreach").whole_run("new_from_outreach") > 0


def test_the_input_reference_is_current():
    spec = importlib.util.spec_from_file_location("input_reference", ROOT / "scripts" / "input_reference.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    current = script.page() == PAGES["inputs.md"]
    assert current, "run scripts/input_reference.py"


@pytest.mark.parametrize(("heading", "names"), [("# Commands", COMMANDS), ("## The planning prompt", commands())])
def test_every_command_is_in_its_table(heading, names):
    section = PAGES["commands.md"].partition(f"{heading}\n")[2].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", section, re.MULTILINE))
    assert set(re.findall(r"`([a-z-]+)", first_cells)) - {"fpplanner"} == set(names)


def test_the_equations_point_to_code_that_exists():
    rows = re.findall(r"^\| (\d+) \|[^|]*\|([^|]*)\|", PAGES["model.md"], re.MULTILINE)
    assert [int(number) for number, _ in rows] == list(range(1, 21))
    for module, name in re.findall(r"`(\w+)\.(\w+)`", " ".join(where for _, where in rows)):
        assert hasattr(importlib.import_module(f"fpplanner.engine.{module}"), name)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = PATHS[page].parent
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", PAGES[page]):
        headings = re.findall(r"^#+ (.*)", (folder / (file or page)).read_text("utf-8", "replace"), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
