import shlex
from itertools import accumulate
from pathlib import Path

import pytest
from pytest import approx

import fpplanner


@pytest.fixture
def starter(cli):
    """The caseload's JSON, and the forecast of the file that it wrote."""

    def call(flags):
        result = cli("caseload", *shlex.split(flags), "--save-as", "s.toml", "--format", "json").json
        return result, fpplanner.run(fpplanner.load("s.toml"))

    return call


def test_with_one_visit_a_period_actives_are_the_clients_served(starter):
    result, forecast = starter("--acceptors 500 --dropout 15% --periods 12 --period month --birth-rate 0")
    assert forecast.monthly("actives") == approx(result["served"])
    assert forecast.monthly("actives")[-1] == approx(500 * 5.7184, abs=0.1)


@pytest.mark.parametrize(
    "flags",
    [
        "--acceptors 20000 --dropout 20% --periods 5",
        "--target 4000 --existing 2500 --dropout 30% --periods 4 --start 2027-07",
        "--acceptors 1600,1700,1800 --dropout 40%,20%,10% --dropout-by stay --periods 5",
        "--acceptors 1600 --dropout 20%,25%,30% --dropout-by cohort",
        "--acceptors 1600 --dropout 40%,25%,30% --dropout-by calendar",
        "--acceptors 900 --dropout 50% --periods 2 --period '2 years' --mix pill=50%,ring=30%,iud=20%",
        "--acceptors 1200 --dropout 100% --periods 2",
    ],
)
def test_the_plan_is_valid_and_lies_between_active_and_served(cli, starter, flags):
    result, forecast = starter(flags)
    assert cli("check", "s.toml").status == 0
    length = int(result["period_months"])
    actives = forecast.monthly("actives")[length - 1 :: length]
    assert actives == approx(result["plan"]["actives"])
    assert result["plan"]["new_patients"] == approx(result["acceptors_by_period"])
    for low, middle, high in zip(result["active"], actives, result["served"], strict=True):
        assert low < middle < high


def test_with_no_dropout_only_conceptions_are_lost(starter):
    result, forecast = starter("--acceptors 1200 --dropout 0 --periods 2")
    conceived = accumulate(forecast.yearly("method_failures"))
    assert [sum(each) for each in zip(forecast.yearly("actives"), conceived, strict=True)] == approx(result["active"])


def test_a_cohort_shrinks_by_the_dropout_rate_and_makes_the_caseloads_visits(starter):
    result, forecast = starter("--acceptors '1200; 0' --dropout 50% --periods 16 --visits 4 --birth-rate 0")
    actives = forecast.yearly("actives")
    assert actives[3] / actives[2] == approx(0.5, abs=0.002)
    assert forecast.whole_run("visits") == approx(sum(result["visits"]), rel=0.001)


def test_the_ratios_carry_over(cli, starter):
    starter("--acceptors 1200 --dropout 20% --periods 1 --visits 4 --visits-per-session 10 --centers 2")
    total = cli("run", "s.toml", "--show", "staffing", "--format", "json").json["staffing"]["agencies"]["clinic"]
    assert total["sessions_per_site"] == approx([total["visits"][0] / 10 / 50 / 2])


def test_it_says_what_it_assumed_and_where_it_differs(cli):
    text = cli("caseload", "--acceptors", 1000, "--dropout", "20%", "--periods", 1, "--save-as", "s").text
    assert "assumes a target group of 5,000 women" in text
    assert "counts actives differently" in text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--save-as mine.toml", "this file exists"),
        ("--save-as s.toml --period week", "month by month"),
        ("--save-as s.toml --target-group 50", "smaller than"),
    ],
)
def test_nothing_is_written_when_it_cannot_be_right(cli, flags, words):
    Path("mine.toml").write_text("mine")
    outcome = cli("caseload", "--acceptors", 100, "--dropout", "20%", *flags.split())
    assert outcome.status == 1
    assert words in outcome.text
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"mine.toml": "mine"}
