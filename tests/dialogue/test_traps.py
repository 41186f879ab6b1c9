"""Lines that are easily misread. Each must give exactly its commands, or a menu."""

from pathlib import Path

import pytest

import fpplanner
from fpplanner.analysis.changes.resources import with_sites, with_sources
from fpplanner.dialogue.sentences.reading import read_sentence
from tests.plans import grantee, sub_county

PLANS = {
    "district": (fpplanner.load("example:district"), 273_247),
    "grantee": (with_sources(grantee(), {"Title X": 800_000, "Medicaid": 900_000, "fees": 200_000}), 1.9e6),
    "sub-county": (
        with_sites(with_sources(sub_county(), {"county": 12e6, "USAID": 4e6, "UNFPA": 2e6}), "facilities", 22),
        18e6,
    ),
}


@pytest.mark.parametrize("name", PLANS)
def test_each_line_gives_its_commands_or_a_menu(name, today):
    today("2027-01")
    session, budget = PLANS[name]
    text = (Path(__file__).parents[1] / "sentences" / "traps" / f"{name}.tsv").read_text("utf-8")
    meant = dict(line.split("\t") for line in text.splitlines())
    read = {line: read_sentence(line, session, ["base"], lambda plan: budget).commands for line in meant}
    assert {line: "; ".join(commands) or "MENU" for line, commands in read.items()} == meant
