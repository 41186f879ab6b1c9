"""`new --data`: from an export or a register to a saved plan, and the ranges that its history gives."""

from pathlib import Path

import numpy as np
import pytest

import fpplanner
from fpplanner.common.months import month_key, parse_month
from tests.registers import Program, on_the_day

HEADINGS = "Period,Facility,Injectable new clients,Injectable revisits,Implant insertions"
PLACES = {"North": (100, 300, 40), "South": (200, 900, 120)}


def export(swing=0.0, months=24):
    """Up to December 2026."""
    random, last = np.random.default_rng(3), parse_month("2026-12")
    lines = [
        ",".join([month_key(month), place, *(f"{each * random.lognormal(0, swing):.0f}" for each in counts)])
        for month in range(last - months + 1, last + 1)
        for place, counts in PLACES.items()
    ]
    Path("e.csv").write_text("\n".join([HEADINGS, *lines]), "utf-8")


def new(cli, *flags):
    return cli("new", "p.toml", "--data", "e.csv", "--yes", "--force", *flags)


@pytest.mark.parametrize(
    ("flags", "agencies", "revisits"),
    [([], 1, 1200), (["--each-agency"], 2, 1200), (["--agency", "south"], 1, 900)],
)
def test_the_plan_has_the_files_methods_and_places_and_starts_after_it(cli, flags, agencies, revisits):
    export()
    data = new(cli, *flags, "--format", "json").json
    session = fpplanner.load("p.toml")
    assert (data["months"][0], len(session.agencies)) == ("2027-01", agencies)
    assert set(session.methods) == {"injectable", "implant"}
    assert fpplanner.run(session).rows("revisits", method="injectable").ravel() == pytest.approx(revisits, rel=0.03)


def test_the_last_month_the_country_and_the_target_group_can_be_given(cli):
    export()
    outcome = new(cli, "--to", "2026-06", "--country", "kenya", "--target-group", "61,000")
    session = fpplanner.load("p.toml")
    assert (month_key(session.start), session.country.name) == ("2026-07", "Kenya")
    assert session.value("population.size") == 61_000
    assert "Reality check" in outcome.text and "2025-01" in outcome.text  # the chart begins with the history


@pytest.mark.parametrize(
    ("flags", "words"), [(["--agency", "Nort East"], "North"), (["--country", "Kenia!x"], "Kenya")]
)
def test_an_unknown_name_gets_the_nearest(cli, flags, words):
    export()
    outcome = new(cli, *flags)
    assert (outcome.status > 0, words in outcome.text, Path("p.toml").exists()) == (True, True, False)


def test_a_plan_is_not_replaced_unasked(cli):
    export()
    Path("p.toml").write_text("mine")
    assert cli("new", "p.toml", "--data", "e.csv", "--yes").status == 1
    assert Path("p.toml").read_text() == "mine"


def test_the_dialogue_asks_only_what_the_file_cannot_tell(cli):
    export()
    outcome = cli("new", "p.toml", typed=["file", "e.csv", "", "apart", "Kenya", "", "61000", "Ksh 9m", "", ""])
    results = fpplanner.run(fpplanner.load("p.toml"))
    assert results.session.agencies == ("North", "South")
    assert results.yearly("cost") == pytest.approx([9e6] * 3, rel=0.01)
    assert "how many new clients" not in outcome.text


def test_a_register_gives_a_plan_too(cli):
    Program({"pill": [0.5]}, {"pill": 91}, a_month=200, timing=on_the_day).write(Path("e.csv"))
    assert new(cli, "--format", "json").json["monthly"]["new_patients"][0] == pytest.approx(200, rel=0.01)


def test_a_history_that_swings_more_has_wider_ranges(cli):
    widths = []
    for swing in (0.03, 0.3):
        export(swing)
        new(cli)
        bands = cli("uncertainty", "p.toml", "--format", "json", "--draws", "400").json["monthly"]["visits"]
        assert bands["p5"][5] < fpplanner.run(fpplanner.load("p.toml")).monthly("visits")[5] < bands["p95"][5]
        widths.append((bands["p95"][5] - bands["p5"][5]) / bands["p50"][5])
    assert 0 < 2 * widths[0] < widths[1] < 1.5
