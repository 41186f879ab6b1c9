from pathlib import Path

import pytest

import fpplanner
from fpplanner.catalog.choices import OPTIONS
from fpplanner.session.reading import all_problems, examples, read_session


@pytest.mark.parametrize("name", examples())
def test_each_example_is_free_of_warnings_and_runs(cli, name):
    assert all_problems(read_session(f"example:{name}")) == []
    assert cli("run", f"example:{name}", "--format", "json").json["monthly"]["actives"][-1] > 0


def test_atlanta_meets_the_two_figures_that_it_was_calibrated_to():
    results = fpplanner.run(fpplanner.load("example:atlanta"))
    assert results.months[-1] == "1972-12"
    assert results.whole_run("actives") == pytest.approx(24_600, abs=5)
    assert results.whole_run("cost_per_cyp") == pytest.approx(69.91, abs=0.005)


def test_atlanta_meets_the_papers_findings_on_acceptance_and_outreach():
    results = fpplanner.run(fpplanner.load("example:atlanta"))
    assert results.whole_run("new_from_postpartum") / (0.75 * results.whole_run("births")) == pytest.approx(
        0.7, abs=0.01
    )
    assert results.whole_run("new_from_indirect") / results.whole_run("new_from_outreach") == pytest.approx(4, abs=0.5)


@pytest.mark.parametrize("name", ["atlanta", "atlanta-mod1"])
def test_every_atlanta_figure_says_where_it_is_from(name):
    body = read_session(f"example:{name}").text.partition("[population]")[2].partition("[scenarios.")[0]
    figures = [line for line in body.splitlines() if " = " in line and any(map(str.isdigit, line))]
    assert len(figures) > 20
    assert [line for line in figures if not any(f"[{word}" in line for word in ("published", "assumed", "calib"))] == []


def test_the_district_has_every_option_on():
    assert set(fpplanner.load("example:district").options) == set(OPTIONS)


def test_the_validation_page_gives_the_experiments_as_they_run():
    page = (Path(__file__).parent.parent / "docs" / "reference" / "validation.md").read_text(encoding="utf-8")
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in page.partition("## Fitting")[0].splitlines()]
    session = fpplanner.load("example:atlanta")
    base, checked = fpplanner.run(session), 0
    for _, _, scenario, measure, _, shown, _ in [row for row in rows if len(row) == 7][2:]:
        if scenario:
            results = fpplanner.run(session, scenario=scenario)
        name = {"Actives": "actives", "More": "refused", "Cost": "cost_per_cyp", "Birth": "birth_rate"}[
            measure.split()[0]
        ]
        old, new = (
            each.whole_run(name) if name == "cost_per_cyp" else each.yearly(name)[-1] for each in (base, results)
        )
        assert shown == (f"{(new - old) / 12:.0f}" if name == "refused" else f"{new / old - 1:+.1%}")
        checked += 1
    assert checked == 11
