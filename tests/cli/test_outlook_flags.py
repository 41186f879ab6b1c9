import shlex
from pathlib import Path

import pytest
from pytest import approx

from tests.plans import CASES

HEADER = "year,services_per_capita,max_fertility,desired_fertility\n"
TYPED = "--max-fertility 12 --desired-fertility 3"


@pytest.fixture
def outlook(cli):
    def call(flags, table=None):
        if table is not None:
            Path("d.csv").write_text(table, encoding="utf-8")
        return cli("outlook", *shlex.split(flags))

    return call


def test_the_fixed_json_shape_has_every_year(outlook):
    result = outlook("d.csv --format json", f"{HEADER}1980,100,12,3\n1970,100,12,3\n").json
    assert result["year"] == list(range(1970, 1981))
    assert result["effectiveness"] == approx([0.9] * 11)
    assert result["total_fertility"] == approx([3.9] * 11)


def test_a_blank_is_interpolated_and_reported(outlook):
    outcome = outlook("d.csv --format json", f"{HEADER}2000,100,12,4\n2005,100,12,\n2010,100,12,2\n")
    assert outcome.json["desired_fertility"][5] == 3
    assert "1 blank under desired_fertility" in outcome.err


def test_world3_names_and_a_european_file(outlook):
    result = outlook("d.csv --format json", "Year;FCAPC;MTF;DTF\n2000;0,5;12;2,5\n2001;0,5;12;2,5\n").json
    assert result["total_fertility"] == approx([12 * 0.15 + 2.5 * 0.85] * 2)


@pytest.mark.parametrize(
    ("flags", "effectiveness"),
    [
        ("--spending 0.5", 0.85),
        ("--spending 1.250", 0.925),
        ("--services 50", 0.85),
        ("--deflator 2", 0.85),
        ("--delay 0 --spending 2000=0,2010=2", 0.98),
        ("--perfect-from 2010", 1),
        ("--share-table 0/0.02/0.02/0.02/0.02/0.02", 0.98),
        ("--effectiveness-table '0=50%; 2=70%'", 0.6),
        ("--past-spending 0.5", 0.85 + 0.05 * 0.1912),
    ],
)
def test_each_flag_changes_the_path(outlook, flags, effectiveness):
    result = outlook(f"d.csv {flags} --format json", f"{HEADER}2000,100,12,3\n2010,100,12,3\n").json
    assert result["effectiveness"][-1] == approx(effectiveness, abs=1e-5)


def test_spending_from_a_plan(cli, outlook):
    """18 months, so the second year's six months count double."""
    Path("p.toml").write_text(
        (CASES / "reynolds.toml").read_text().replace("options = []", 'options = ["costs"]').replace("= 12", "= 18")
        + "[agencies.clinic.costs]\nfixed = 1_000_000\n[scenarios.more]\nagencies.clinic.costs.fixed = 2_000_000\n"
    )
    flags = f"--plan p.toml --population 3,000,000 --deflator 8 {TYPED} --compare-scenario more --format json"
    result = outlook(flags).json
    assert (result["year"][0], result["year"][-1]) == (2027, 2077)
    assert result["spending"] == approx([4] * 51)
    assert result["effectiveness"] == approx([0.85] * 51)
    assert result["compared"]["facilities"][20] == approx(0.5 + 0.5 * 0.5768, abs=1e-4)


def test_a_second_table_needs_only_what_differs(outlook):
    table = "year,spending_per_capita\n2000,2\n2020,2\n"
    result = outlook(f"--spending 1 {TYPED} --compare-drivers d.csv --format json", table).json
    assert result["compared"]["facilities"][-1] == approx(1.5768, abs=1e-4)


def test_the_screen(outlook):
    outcome = outlook(f"--spending 0.2 {TYPED} --compare-spending 40 --years 2025:2075")
    for words in (
        "stylized world model of the 1970s, not a forecast for a clinic",
        "If yours is today's money, give a deflator",
        "top of the effectiveness table",
        "Fiji, 1970 0.230 - > Path 1, 2025 0.200 - South Korea, 1971 0.180",
        "── Path 1 ══ Path 2 ┄┄ Desired",
    ):
        assert words in outcome.text
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_the_drivers_are_never_written_over(outlook):
    table = f"{HEADER}2000,100,12,3\n"
    assert outlook("d.csv -o d.csv", table).status == 1
    assert Path("d.csv").read_text() == table


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{HEADER}2000,100,12,0\n", 'line 2: the cell under "desired_fertility" is impossible'),
        (f"{HEADER}2000,-1,12,3\n", 'line 2: the cell under "services_per_capita"'),
        (f"{HEADER}2000,lots,12,3\n", 'under "services_per_capita" is not a number'),
        (f"{HEADER}2000,100,12,3\n2000,90,12,3\n", "line 3: the year 2000 is also on line 2"),
        (f"{HEADER}2000,100,12,3\n,90,12,3\n", "line 3: this row has no year"),
        (f"{HEADER}200,100,12,3\n2010,90,12,3\n", "from 200 to 2010"),
        ("year,services_per_capita,max_fertility\n2000,100,12\n", "no values for desired_fertility"),
        (HEADER, "no rows"),
    ],
)
def test_a_bad_table_is_named(outlook, table, words):
    outcome = outlook("d.csv", table)
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.text


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--spending 1 --deflator 0", 1, "--deflator:"),
        ("--spending 1 --delay -1", 1, "--delay:"),
        ("--spending 'soon=1'", 1, "--spending: give a year with each value"),
        ("--spending 1 --years 2050:2020", 1, "--years:"),
        ("--spending 1 --effectiveness-table '0.5; 0.6'", 1, "give 7 values"),
        ("--plan example:clinic --population 100 --deflator 8", 1, "smaller than the plan's target group"),
        (f"--plan '{CASES / 'reynolds.toml'}' --population 1e7 --deflator 8", 1, "has no costs"),
        ("--plan example:clinic --population 60000", 2, "--plan needs --deflator"),
        ("--spending 1 --services 1", 2, "not both"),
        ("", 2, "--services, --spending or --plan"),
    ],
)
def test_a_bad_flag_is_named(outlook, flags, status, words):
    outcome = outlook(f"{TYPED} {flags}")
    assert outcome.status == status
    assert words in outcome.text
