import shutil
from pathlib import Path

import pytest

import fpplanner
from fpplanner.session.saving import save_session
from tests.histories import actuals_of, from_month, write_actuals
from tests.plans import CASES, plan

REQUESTS = "agencies.clinic.general.requests"


@pytest.fixture(autouse=True)
def files(own_folders):
    """A plan with 100 requests a month, and a year in which they rose to 250 from July."""
    shutil.copy(CASES / "walk-in.toml", "plan.toml")
    write_actuals(Path("rose.csv"), actuals_of(from_month(plan("walk-in"), REQUESTS, 250, 6), 12, noise="rounded"))
    write_actuals(Path("same.csv"), actuals_of(plan("walk-in"), 12, noise="counting"))


def last_new_patients(path):
    return fpplanner.run(fpplanner.load(path)).monthly("new_patients")[-1]


def test_fit_writes_a_new_plan_and_a_report_and_leaves_the_original(cli):
    done = cli("fit", "plan.toml", "rose.csv", "--output", "fitted.toml", "--output", "fit.html")
    assert done.status == 0
    assert "Requests (clinic) 100 100 250" in done.text
    assert "Error in forecasting the last 3 months" in done.text
    assert last_new_patients("fitted.toml") == pytest.approx(180, rel=0.01)
    assert "# 100 x 0.8 x 0.9" in Path("fitted.toml").read_text()
    assert "Error over the history" in Path("fit.html").read_text(encoding="utf-8")
    assert Path("plan.toml").read_bytes() == (CASES / "walk-in.toml").read_bytes()


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--output", "plan.toml", "--force"], 1, "one of the input files"),
        (["--output", "rose.csv"], 1, "one of the input files"),
        (["--output", "taken.toml"], 1, "add --force"),
        (["--output", "no/such.toml"], 1, "no such folder"),
        (["--output", "fitted.doc"], 2, "must end in .toml"),
        (["--from", "soon"], 2, "is not a month"),
        (["--holdout", "11"], 1, "at most 9 can be held out"),
    ],
)
def test_fit_refuses(cli, flags, status, words):
    Path("taken.toml").write_text("mine")
    done = cli("fit", "plan.toml", "rose.csv", *flags)
    assert (done.status, words in done.text, Path("taken.toml").read_text()) == (status, True, "mine")


def test_fit_as_json_and_csv(cli):
    data = cli("fit", "plan.toml", "rose.csv", "--format", "json", "--holdout", "0").json
    assert data["errors"]["new_patients"]["before"] == pytest.approx(6 * 108 / (6 * 72 + 6 * 180))
    assert data["backtest"] is None
    lines = cli("fit", "plan.toml", "rose.csv", "--format", "csv", "--holdout", "0").out.splitlines()
    assert (lines[0], len(lines)) == ("month,measure,agency,method,actual,before,fitted", 25)


@pytest.mark.parametrize(
    ("flags", "agencies", "new"),
    [([], ("clinic",), 700), (["--agency", "Lake"], ("clinic",), 500), (["--each-agency"], ("Hill", "Lake"), 700)],
)
def test_a_wide_export_with_other_names_needs_no_editing(cli, flags, agencies, new):
    header = "periodid,organisationunitname,Pills New clients,Pills Re-visits,Male condoms New clients"
    places = {"Hill": "200,600,9", "Lake": "500,900,"}
    rows = [f"2026{month:02},{name},{counts}" for month in range(1, 13) for name, counts in places.items()]
    Path("export.csv").write_text("\n".join([header, *rows]))
    done = cli("fit", "plan.toml", "export.csv", "--output", "fitted.toml", "--holdout", "0", *flags)
    assert "start is moved back" in done.text
    assert fpplanner.load("fitted.toml").agencies == agencies
    assert last_new_patients("fitted.toml") == pytest.approx(new, rel=0.01)


def test_track_gives_the_cause_in_words_and_as_json(cli):
    said = cli("track", "plan.toml", "rose.csv").text
    assert "Requests at clinic rose from 100 to about 250 a month from July 2027" in said
    first = cli("track", "plan.toml", "rose.csv", "--format", "json").json["causes"][0]
    assert (first["input"], first["from"]) == (REQUESTS, "2027-07")


def test_track_when_all_is_well(cli):
    assert cli("track", "plan.toml", "same.csv", "--format", "json").json["causes"] == []
    done = cli("track", "plan.toml", "same.csv", "--accept", "1", "--output", "new.toml")
    assert ("On track." in done.text, Path("new.toml").exists()) == (True, False)


def test_an_accepted_cause_is_saved(cli):
    assert cli("track", "plan.toml", "rose.csv", "--output", "new.toml").status == 2
    assert "no cause 7" in cli("track", "plan.toml", "rose.csv", "--accept", "7").text
    assert cli("track", "plan.toml", "rose.csv", "--accept", "1", "--output", "new.toml").status == 0
    assert last_new_patients("new.toml") == pytest.approx(180, rel=0.01)


@pytest.mark.parametrize(
    ("typed", "new"),
    [
        (["fit rose.csv", "", "yes"], 180),
        (["fit", "rose.csv", "requests", "yes"], 180),
        (["fit rose.csv", "", "no"], 72),
        (["track rose.csv", "1"], 180),
        (["track rose.csv", "1", "undo"], 72),
    ],
)
def test_at_the_planning_prompt(cli, typed, new):
    done = cli("open", "plan.toml", typed=[*typed, "keep base", "save after.toml", "quit"])
    assert done.status == 0, done.text
    assert last_new_patients("after.toml") == pytest.approx(new, rel=0.01)


def test_the_prompt_can_keep_the_plans_own_start(cli):
    # 36 new patients a month, 36 x 0.6 / (1 - 0.8) = 108 revisits, and 3 x (36 + 108) actives.
    steady = plan("walk-in", {REQUESTS: 50, "agencies.clinic.initial_actives": 432}, start="2026-01")
    write_actuals(Path("past.csv"), actuals_of(steady, 12))
    cli("open", "plan.toml", typed=["fit past.csv", "", "1", "keep base", "save after.toml", "quit"])
    results = fpplanner.run(fpplanner.load("after.toml"))
    assert (results.months[0], len(results.months)) == ("2027-01", 36)
    assert results.monthly("revisits")[0] == pytest.approx(108, rel=0.01)


def counts_from(hidden, measures, **split):
    """Rounded counts from a hidden plan, by agency or by method."""
    results = fpplanner.run(hidden)
    ((column, names),) = split.items()
    lines = [f"month,{column},{','.join(measures)}"]
    for name in names:
        series = [results.monthly(measure, **{column: name}) for measure in measures]
        lines += [
            ",".join([month, name, *(str(round(s[i])) for s in series)]) for i, month in enumerate(results.months[:24])
        ]
    Path("a.csv").write_text("\n".join(lines))
    return results


def test_fit_finds_a_changed_referral(cli):
    hidden = plan("referral", {"agencies.hospital.referral.first_visit.county": 0.6})
    truth = counts_from(hidden, ["new_patients", "revisits"], agency=["hospital", "county"])
    assert cli("fit", CASES / "referral.toml", "a.csv", "--output", "f.toml").status == 0
    fitted = fpplanner.run(fpplanner.load("f.toml"))
    assert fitted.monthly("actives", agency="county")[23] == pytest.approx(
        truth.monthly("actives", agency="county")[23], rel=0.02
    )


@pytest.mark.parametrize(
    ("case", "path", "before", "after", "measures", "split"),
    [
        ("referral", "agencies.hospital.referral.first_visit", {"county": 0}, {"county": 0.4}, ["new_patients", "revisits"], {"agency": ["hospital", "county"]}),
        ("switching", "agencies.clinic.general.method_mix", {"iud": 1}, {"iud": 0.6, "pill": 0.4}, ["new_patients", "revisits"], {"method": ["pill", "iud"]}),
        ("walk-in", "agencies.clinic.general.requests", 100, 300, ["visits", "revisits"], {"agency": ["clinic"]}),
    ],
)  # fmt: skip
def test_track_finds_a_rise_from_zero_and_one_that_only_visits_show(cli, case, path, before, after, measures, split):
    steady = {"agencies.clinic.general.requests": 100} if case == "switching" else {}
    save_session(plan(case, steady | {path: before}), Path("p.toml"))
    month = "2028-11" if "visits" in measures else "2027-09"
    counts_from(plan(case, steady | {path: {"2027-01": before, month: after}}), measures, **split)
    cause = cli("track", "p.toml", "a.csv", "--format", "json").json["causes"][0]
    assert (cause["input"], cause["from"]) == (path, month)


def test_fitted_values_are_not_called_given(cli):
    cli("fit", "plan.toml", "rose.csv", "--output", "fitted.toml")
    line = next(line for line in cli("run", "fitted.toml", "--show", "inputs").out.splitlines() if "walk-ins" in line)
    assert "fitted" in line and "given" not in line


def test_an_absurd_fit_is_written_only_when_accepted(cli):
    hardly_any_return = plan("walk-in", {"agencies.clinic.continuation": 0.016, REQUESTS: 1000})
    write_actuals(Path("odd.csv"), actuals_of(hardly_any_return, 12, noise="rounded"))
    refused = cli("fit", "plan.toml", "odd.csv", "--output", "fitted.toml")
    assert (refused.status, "no program has" in refused.text, Path("fitted.toml").exists()) == (1, True, False)
    assert cli("fit", "plan.toml", "odd.csv", "--output", "fitted.toml", "--accept").status == 0
    assert Path("fitted.toml").exists()
