import re
from datetime import date
from pathlib import Path

import pytest

from fpplanner.analysis.forecast import forecast
from fpplanner.data.statistics import read_actuals
from fpplanner.session.edits import find, values_at
from fpplanner.session.reading import examples, load_session
from tests.plans import OLD_CLINIC
from tests.registers import HEADER, Program, on_the_day, write_rows
from tests.terminal import DOWN, Terminal, needs_terminal

PROGRAM = Program({"pill": [0.6, 0.8], "iud": [0.7]}, {"pill": 91, "iud": 182}, a_month=90, days=731, timing=on_the_day)
ROWS = list(PROGRAM.rows())


@pytest.fixture
def plan():
    write_rows(Path("v.csv"), [HEADER, *ROWS])
    Path("p.toml").write_text(OLD_CLINIC.read_text("utf-8"), "utf-8")
    return Path("p.toml")


def value(path, file="p.toml"):
    session = load_session(file)
    [found] = values_at(session, find(session, path))
    return found


def test_into_shows_old_and_new_and_notes_the_source(cli, plan):
    result = cli("estimate", "v.csv", "--into", plan)
    assert re.search(r"first month +January 2027 +January 2025", result.out)
    text, session = plan.read_text("utf-8"), load_session(plan)
    assert re.search(r"requests = .* ask for an appointment \[estimated from v.csv, 2023-01 to 2024-12", text)
    assert "unit_cost = 4  # a cycle [assumed]" in text
    assert value("agencies.clinic.continuation.pill.1") == pytest.approx(0.6, abs=0.04)
    assert value("agencies.clinic.continuation.injectable.1") == 0.72
    assert value("agencies.clinic.general.requests") == pytest.approx(90 / 0.85 / 0.95, rel=0.01)
    errors = session.data["standard_errors"]
    assert errors["agencies.clinic.continuation.pill.1"] == pytest.approx((0.24 / 945) ** 0.5, rel=0.1)
    assert all(len(values_at(session, find(session, path))) == 1 for path in errors)
    assert "has these values already" in cli("estimate", "v.csv", "--into", plan).text
    assert plan.read_text("utf-8") == text


def test_walk_ins_leave_room_for_the_plan_s_other_sources(cli, plan):
    text = plan.read_text("utf-8").replace('["capacity", "costs"]', '["outreach"]')
    plan.write_text(f"{text}\n[agencies.clinic.outreach]\ncalls = 300\n", "utf-8")
    assert cli("estimate", "v.csv", "--into", plan).status == 0
    results = forecast(load_session(plan))
    assert results.monthly("new_from_outreach")[0] > 5
    assert results.monthly("new_patients")[0] == pytest.approx(90, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--into", "p.toml", "--dry-run"], 0, "p.toml is unchanged"),
        (["--into", "new.toml"], 1, "add --target-group and --birth-rate"),
        (["--into", "new.toml", "--target-group", 100, "--birth-rate", 80], 1, "nothing was written"),
        (["--into", "example:clinic"], 1, "cannot be changed"),
        (["--into", "p.toml", "--method-name", "pill=a", "--method-name", "iud=b"], 1, "No method in the records"),
        (["--actuals", "v.csv", "--force"], 1, "one of the input files"),
        (["--output", "v.csv"], 1, "one of the input files"),
        (["--save-mapping", "p.toml"], 1, "is not a mapping"),
        (["--column", "agency=Sight"], 1, 'no column is headed "Sight"'),
        (["--column", "agency"], 2, "ROLE=HEADER"),
        (["--until", "2001-01-01"], 1, "before the first visit"),
        (["--since", "2031-01-01"], 1, "after the last visit"),
        (["--late-months", "nan"], 2, "not a number"),
        (["missing.csv"], 1, "missing.csv: cannot read"),
    ],
)
def test_nothing_is_written_when_something_is_wrong(cli, plan, tmp_path, arguments, status, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = cli("estimate", "v.csv", *arguments)
    assert (result.status, message in result.text) == (status, True), result.text
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("without", [("agency", "method"), ("next_appointment", "visit_type")])
@pytest.mark.parametrize("example", ["clinic", "atlanta", "district"])
def test_sparse_records_go_into_any_plan(cli, example, without):
    Path("p.toml").write_text(examples()[example].read_text("utf-8"), "utf-8")
    before = load_session("p.toml")
    first = f"agencies.{before.agencies[0]}.continuation.general.pill.1"
    PROGRAM.write(Path("v.csv"), without=without)
    result = cli(
        "estimate", "v.csv", "--into", "p.toml", "--keep-start", "--agency-name", f"North={before.agencies[0]}"
    )
    assert result.status == 0, result.err
    assert load_session("p.toml").start == before.start
    assert value(first) == pytest.approx(0.65 if "method" in without else 0.6, abs=0.05)


def test_the_monthly_table_is_read_back_as_it_was_counted(cli, plan):
    assert cli("estimate", "v.csv", "--actuals", "a.csv").status == 0
    series, june = read_actuals(Path("a.csv")).series, 2024 * 12 + 5
    for measure, kind in (("new_patients", "new"), ("revisits", "revisit")):
        count = sum(row[2] == "pill" and row[3][:7] == "2024-06" and row[5] == kind for row in ROWS)
        assert series[measure, "North", "pill"][june] == count
    active = sum(row[2] == "iud" and row[3] <= "2024-06-30" < row[4] for row in ROWS)
    assert series["actives", "North", "iud"][june] == pytest.approx(active, rel=0.02)
    assert "--force" in cli("estimate", "v.csv", "--actuals", "a.csv").err


def unclear_file():
    rows = [[row[0], row[1], f"{date.fromisoformat(row[3]):%d/%m/%Y}"] for row in ROWS if row[3][8:] < "13"]
    return write_rows(Path("u.csv"), [["Folder", "Ward", "Date"], *rows]), len(rows)


def test_without_a_terminal_the_flag_is_named_and_a_mapping_keeps_it(cli):
    path, visits = unclear_file()
    assert '--column client="HEADER"' in cli("estimate", path, typed=["1"]).text
    assert "--date-order dmy" in cli("estimate", path, "--column", "client=folder", typed=["1"]).text
    first = cli("estimate", path, "--column", "client=folder", "--date-order", "dmy", "--save-mapping", "m.toml")
    assert "client's number Folder" in first.text
    assert cli("estimate", path, "--mapping", "m.toml", "--format", "json").json["records"]["visits"] == visits


@needs_terminal
def test_in_a_terminal_it_asks_and_can_be_corrected():
    terminal = Terminal("estimate", str(unclear_file()[0]), "--into", "new.toml")
    terminal.answer("Which column of u.csv has the client's number?")
    terminal.answer("How are dates like")
    terminal.answer("Is that right?", DOWN)
    terminal.answer("What should be changed?", DOWN)
    terminal.answer("Which column has the agency?", DOWN)
    terminal.answer("Is that right?")
    terminal.answer("How many women are in your target group?", "20000")
    terminal.answer("How many births", "80")
    assert terminal.finish() == 0, terminal.text
    assert load_session("new.toml").agencies == ("North",)


def test_a_12_month_figure_is_spread_evenly(cli, plan):
    Path("dhs.csv").write_text(
        "CountryName,SurveyId,CharacteristicLabel,FP_DISR_W_ANY,FP_DISR_W_SWH,FP_DISR_W_NUM\n"
        "Aland,AL2020DHS,Pill,59.04,10,900\nAland,AL2010DHS,Pill,10,1,900\nAland,AL2020DHS,IUD,NA,NA,20\n"
        "Aland,AL2020DHS,Injectables,50,5,24\nBland,BL2020DHS,Pill,20,1,900\n"
    )
    assert "--survey NAME" in cli("estimate", "dhs.csv").text
    found = cli("estimate", "dhs.csv", "--survey", "aland", "--into", plan, "--format", "json").json
    assert [(row["method"], row["rate"]) for row in found["continuation"]] == [("pill", 0.8), ("injectable", None)]
    assert value("agencies.clinic.continuation.pill") == 0.8  # 0.8 ** 4 is 1 - 0.5904
    typed = cli("estimate", "--discontinued", "Depo=36%", "--interval", 6, "--format", "json").json
    assert [(row["method"], row["rate"]) for row in typed["continuation"]] == [("injectable", 0.8)]


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        ("method,months,continuing\npill,3,70%\npill,6,56%\npill,12,45.36%", [0.7, 0.8, 0.9]),
        ("method;months;discontinued\npill;3;30\npill;6;44\npill;12;54,64", [0.7, 0.8, 0.9]),
        ("Method,Yr0,yr1,yr2,yr3\nImplanon,1,0.9,0.72,0", [0.9, 0.8, 0]),
    ],
)
def test_a_curve_becomes_visit_to_visit_rates(cli, text, rates):
    Path("c.csv").write_text(text)
    assert [row["rate"] for row in cli("estimate", "c.csv", "--format", "json").json["continuation"]] == rates


def test_a_curve_that_rises_is_refused(cli):
    Path("c.csv").write_text("method,months,continuing\npill,3,0.5\npill,6,0.6")
    assert "never rise" in cli("estimate", "c.csv").text


@pytest.mark.parametrize(
    "text",
    [
        "year,15-19,20-29,30-39,40-49\n2020,60,200,100,20\n2010,90,250,150,40",
        "Age group,ASFR\n15-19,0.06\n20-29,0.2\n30-39,0.1\n40-49,0.02",
    ],
)
def test_fertility_by_age_feeds_the_demographics_option(cli, plan, text):
    Path("f.csv").write_text(text)
    found = cli("estimate", "f.csv", "--into", plan, "--format", "json").json
    assert found["total_fertility"] == pytest.approx((5 * 60 + 10 * 320) / 1000)
    assert "demographics" in load_session(plan).options
    assert value("demographics.fertility.25-29") == 200


def test_monthly_totals_are_sent_to_fit(cli):
    Path("a.csv").write_text("month,new_patients\n2024-01,5")
    assert "fpplanner fit" in cli("estimate", "a.csv").text


def test_two_figures_in_one_flag_are_not_taken_for_a_methods_name(cli):
    outcome = cli("estimate", "--discontinued", "iud=15%,pill=35%")
    assert (outcome.status, "once for each method" in outcome.text) == (2, True)
