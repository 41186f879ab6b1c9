"""Files of format 1 open, and give the results that they gave when they were stored, in every later version.

These results guard against change. That they are right is for the worked cases and the rules to show. What has
been corrected in format 1 since is named here, and checked by itself.
"""

import json
import shutil
from pathlib import Path

import pytest

import fpplanner
from fpplanner.session.reading import all_problems

FOLDER = Path(__file__).parent / "format1"
STORED = json.loads((FOLDER / "results.json").read_text())
OVERSPENT = ("defaults.toml", "lean")
FUNDERS = ("unintended_pregnancies_averted", "abortions_averted", "maternal_deaths_averted", "care_costs_saved")


def with_doses_by_time(session):
    """An injection is now one dose. With 4 a year given outright, it is counted as it was."""
    for method in {"injectable", "injection"} & set(session.methods):
        session = session.put(("methods", method, "units_per_year"), 4)
    return session


@pytest.mark.parametrize(
    ("file", "scenario"), [(file, name) for file in STORED for name in STORED[file] if (file, name) != OVERSPENT]
)
def test_a_stored_plan_gives_its_stored_results(file, scenario):
    session = with_doses_by_time(fpplanner.load(FOLDER / file))
    results = fpplanner.run(session, scenario=scenario)
    corrected = (*FUNDERS, "births_protected") if "abortion" in session.options else FUNDERS
    for measure, years in STORED[file][scenario].items():
        expected = [None if year is None else pytest.approx(year, rel=1e-6, abs=1e-5) for year in years]
        assert measure in corrected or results.yearly(measure) == expected, measure


def test_a_stored_plan_that_overspent_is_the_same_until_its_budget_begins():
    stored = STORED["defaults.toml"]["lean"]
    results = fpplanner.run(fpplanner.load(FOLDER / "defaults.toml"), scenario="lean")
    assert results.yearly("visits")[0] == pytest.approx(stored["visits"][0])
    assert stored["cost"][1] > 6000
    assert results.yearly("cost")[1:] == pytest.approx([6000, 6000])  # all of it on advertising


def test_an_injection_is_one_dose_in_format_1_too():
    results = fpplanner.run(fpplanner.load(FOLDER / "atlanta.toml"))  # every 2.8 months
    assert results.monthly("supplies", method="injection") == pytest.approx(
        results.monthly("visits", method="injection")
    )


def test_every_stored_plan_has_results():
    assert sorted(STORED) == sorted(path.name for path in FOLDER.glob("*.toml"))


def test_devices_that_never_expire_get_a_warning():
    assert [problem.key for problem in all_problems(fpplanner.load(FOLDER / "clinic.toml"))] == [("methods", "iud")]


@pytest.mark.parametrize("file", STORED)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_an_upgrade_keeps_every_comment_and_scenario(cli, file, newline):
    old = (FOLDER / file).read_text(encoding="utf-8")
    Path("old.toml").write_text(old, encoding="utf-8", newline=newline)
    assert "Before After" in cli("upgrade", "old.toml", "--output", "new.toml").text
    new, session = Path("new.toml").read_text(encoding="utf-8"), fpplanner.load("new.toml")
    assert [line for line in old.splitlines() if "#" in line and line[line.index("#") :] not in new] == []
    assert (session.format, all_problems(session)) == (2, [])
    assert session.named("scenarios") == fpplanner.load("old.toml").named("scenarios")
    assert Path("old.toml").read_text(encoding="utf-8") == old


def test_an_upgrade_saves_only_when_told_to(cli):
    shutil.copy(FOLDER / "clinic.toml", "plan.toml")
    assert "Nothing is saved" in cli("upgrade", "plan.toml").text
    assert fpplanner.load("plan.toml").format == 1
    cli("upgrade", "plan.toml", "--yes")
    session = fpplanner.load("plan.toml")
    assert (session.devices, session.value("methods.interval", "iud")) == (("iud",), None)
    assert "up to date already" in cli("upgrade", "plan.toml").err


def test_an_upgrade_at_the_prompt_can_be_undone_or_saved(cli):
    shutil.copy(FOLDER / "clinic.toml", "plan.toml")
    cli("open", "plan.toml", typed=["upgrade", "undo", "save"])
    assert fpplanner.load("plan.toml").format == 1
    cli("open", "plan.toml", typed=["upgrade", "save"])
    assert fpplanner.load("plan.toml").devices == ("iud",)
    assert "# interval = 12  # months between checkups [assumed]" in Path("plan.toml").read_text()
