import csv
import io
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fpplanner
from tests.plans import CASES, OLD_CLINIC

WALK_IN, COSTS = CASES / "walk-in.toml", CASES / "costs.toml"


def test_json_has_the_fixed_shape_and_matches_python(cli):
    data = cli("run", WALK_IN, "--format", "json").json
    assert data["months"][:2] == ["2027-01", "2027-02"]
    for place in (data, data["agencies"]["clinic"], data["methods"]["pill"]):
        assert place["monthly"]["actives"][3] == pytest.approx(259.2)
        assert place["monthly"]["cost"] == [None] * 36
    assert data["yearly"]["new_patients"] == pytest.approx([864] * 3)
    assert fpplanner.run(fpplanner.load(WALK_IN)).to_dict().items() <= data.items()


def test_csv_is_tidy(cli):
    rows = list(csv.DictReader(io.StringIO(cli("run", WALK_IN, "--format", "csv").out)))
    wanted = {"month": "2027-04", "agency": "", "method": "pill", "measure": "revisits"}
    assert [float(row["value"]) for row in rows if wanted.items() <= row.items()] == pytest.approx([43.2])


@pytest.mark.parametrize("form", ["json", "csv"])
def test_the_same_input_gives_the_same_bytes(form, monkeypatch):
    outputs = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        command = [sys.executable, "-m", "fpplanner", "run", "example:district", "--format", form]
        outputs.add(subprocess.run(command, capture_output=True, check=True).stdout)
    assert len(outputs) == 1


def test_the_screen_names_the_first_full_month_and_counts_defaults(cli):
    assert "Capacity is first reached at clinic in March 2027" in cli("run", CASES / "capacity.toml").text
    # It leaves out the patients at the start and three funders' ratios. Its interval is the library's own.
    assert "5 of 14 inputs are still defaults" in cli("run", WALK_IN).text


def test_scenario_and_set(cli):
    data = cli(
        "run", "example:clinic", "--scenario", "extra-session", "--set", "agencies.clinic.costs.fixed=-20%",
        "--set", "months=13", "--format", "json",
    ).json  # fmt: skip
    assert data["monthly"]["capacity"][-2:] == [290, 350]
    assert data["monthly"]["cost_fixed"] == [17_600] * 13


def test_a_change_that_cannot_matter_gets_a_warning(cli):
    assert 'the option "outreach" is off' in cli("run", WALK_IN, "--set", "agencies.clinic.outreach.calls=5").text


@pytest.mark.parametrize("copies", [2, 9])  # in this process, and in several
def test_a_bad_file_in_a_folder_is_reported_and_the_rest_run(cli, copies):
    Path("plans").mkdir()
    Path("plans/bad.toml").write_text("format = ")
    for number in range(copies):
        Path(f"plans/{number}.toml").write_text(COSTS.read_text().replace("1000\n", f"{number}\n"))
    outcome = cli("run", "plans", "--format", "csv")
    assert outcome.status == 1
    assert "bad.toml" in outcome.err
    rows = csv.DictReader(io.StringIO(outcome.out))
    first = [
        row
        for row in rows
        if (row["month"], row["measure"], row["agency"], row["method"]) == ("2027-01", "cost", "", "")
    ]
    assert [float(row["value"]) for row in first] == [1000 + number for number in range(copies)]
    assert f"{copies} of {copies + 1} plans" in cli("run", "plans").text


def test_compare_gives_differences_and_the_cost_of_each_extra_result(cli):
    plans = cli("compare", COSTS, "--set", "agencies.clinic.general.requests=150", "--format", "json").json["plans"]
    assert plans[1]["difference"]["cost"] == pytest.approx(35_000)
    assert plans[1]["cost_per_extra_cyp"] == pytest.approx(120)
    assert plans[1]["cost_per_extra_birth_prevented"] is None
    assert "not like for like" in cli("compare", WALK_IN, CASES / "reynolds.toml").text
    assert "extra-session" in cli("compare", "example:clinic").text


def test_details_on_request(cli):
    assert "New from outreach, indirectly" in cli("run", "example:atlanta", "--show", "sources").text
    assert "2027-04 43 43" in cli("run", WALK_IN, "--show", "revisits", "--monthly", "--by", "method").text
    assert cli("run", CASES / "steady.toml", "--show", "profile", "--format", "json").json["profile"][
        "6"
    ] == pytest.approx(0.6)
    assert "needs the option costs" in cli("run", WALK_IN, "--show", "cost").text


def test_check_lists_errors_and_warnings(cli):
    Path("odd.toml").write_text(WALK_IN.read_text().replace("0.98", "0.1"))
    Path("bad.toml").write_text(WALK_IN.read_text().replace("0.98", "nan"))
    assert cli("check", WALK_IN, "odd.toml").status == 0
    outcome = cli("check", "odd.toml", "bad.toml")
    assert outcome.status == 1
    assert "odd.toml: 0 errors, 1 warning. bad.toml: 1 error, 0 warnings." in outcome.text


def test_examples_are_listed_and_copied_but_not_over_a_file(cli):
    assert "example:atlanta" in cli("examples").out
    assert cli("examples", "clinic").status == 0
    assert fpplanner.load("clinic.toml").title == "Riverside Clinic"
    shutil.copy(WALK_IN, "clinic.toml")
    assert cli("examples", "clinic").status == 1
    assert fpplanner.load("clinic.toml").title == "Walk-in clinic"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run"], 2, "Missing argument"),
        (["rnu"], 2, 'Did you mean "run"?'),
        (["run", WALK_IN, "--output", "plan.toml"], 2, "must end in one of"),
        (["run", "missing.toml"], 1, "missing.toml: cannot read this file"),
        (["run", "example:atlantis"], 1, 'Did you mean "atlanta"?'),
        (["run", "example:clinic", "--scenario", "extra"], 1, 'no scenario "extra"'),
        (["run", WALK_IN, "--output", "nowhere/report.html"], 1, "cannot write this file"),
    ],
)
def test_exit_statuses(cli, arguments, status, words):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.text


def test_a_comparison_says_when_an_undated_change_has_moved_fertility(cli):
    undated, dated = "methods.pill.proper_use=0.6", 'methods.pill.proper_use={ "2026-12" = 0.96, "2027-01" = 0.6 }'
    assert "held in the past too" in cli("compare", OLD_CLINIC, "--set", undated).text
    changed = cli("compare", OLD_CLINIC, "--set", dated, "--format", "json").json["plans"][1]
    assert changed["cautions"] == []


def test_csv_has_the_supplies_to_buy_on_request(cli):
    rows = csv.DictReader(io.StringIO(cli("run", WALK_IN, "--show", "supplies", "--format", "csv").out))
    handed_out = next(row for row in rows if row["measure"] == "supplies_handed_out")
    assert float(handed_out["value"]) == pytest.approx(72 * 13 / 4)


def test_paths_can_be_listed_and_a_bare_word_leads_to_one(cli):
    assert "agencies.clinic.general.requests 100 a month" in cli("run", WALK_IN, "--show", "paths").text
    assert "such as agencies.clinic.general.requests" in cli("run", WALK_IN, "--set", "requests=5").text
