"""One way to say a thing, with the older ways still working; limits on counts; and a batch that is stopped."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import fpplanner
from fpplanner.cli.main import COMMANDS
from tests.plans import CASES

VISITS = Path(__file__).parents[2] / "docs" / "samples" / "visits.csv"


def flags(cli, command):
    return set(re.findall(r"--[a-z-]+", cli(command, "--help").out))


def test_help_leads_with_the_everyday_commands_and_shows_one_way(cli):
    assert re.findall(r"^  (\w+)  ", cli("--help").out, re.MULTILINE)[:4] == ["new", "open", "brief", "run"]
    assert not {"--into", "--save-as", "--save", "--since", "--until"} & set().union(
        *(flags(cli, each) for each in COMMANDS)
    )
    assert "--series" in flags(cli, "fit") - flags(cli, "estimate") and "--method-name" not in flags(cli, "outlook")
    assert "for this command only" not in cli("fit", "--help").text


@pytest.mark.parametrize(
    ("command", "old"),
    [
        (["estimate", VISITS, "--target-group", 9000, "--birth-rate", 90], ["--into"]),
        (["caseload", "--acceptors", 200, "--dropout", "20%"], ["--save-as"]),
        (["optimize", "example:clinic", "--budget", 400_000, "--quick"], ["--save", "best split", "--into"]),
    ],
    ids=lambda each: each[0],
)
def test_output_writes_the_plan_that_the_older_flag_does(cli, command, old):
    assert (cli(*command, *old, "old.toml").status, cli(*command, "-o", "new.toml", "-o", "r.json").status) == (0, 0)
    assert fpplanner.load("new.toml").data == fpplanner.load("old.toml").data and Path("r.json").exists()


def test_from_and_to_take_months_where_since_and_until_took_days(cli):
    old = cli("estimate", VISITS, "--since", "2025-03-01", "--until", "2026-02-28", "--format", "json").json
    assert cli("estimate", VISITS, "--from", "2025-03", "--to", "Feb 2026", "--format", "json").json == old
    assert cli("estimate", VISITS, "--format", "json").json != old


def test_for_names_the_input_at_the_prompt_too(cli):
    new, old = (
        cli("ask", CASES / "walk-in.toml", line).out
        for line in ("solve for requests target actives 2000", "solve requests for actives 2000")
    )
    assert new == old and "2,000" in new


@pytest.mark.parametrize(
    "line",
    [
        "uncertainty example:clinic --draws 1000000000000",
        "run example:clinic --set months=1000000000000",
        "caseload --acceptors 5 --dropout 20% --periods 1000000000000",
        "outlook --max-fertility 9 --desired-fertility 3 --services 90 --years 2000:1000000000000",
        "fit example:clinic history.csv --holdout 1000000000000",
    ],
)
def test_a_count_has_a_stated_limit(cli, line):
    outcome = cli(*line.split())
    assert outcome.status and re.search(r"1000000\b|1,?200|1,?000\b|\b[235]00\b|3,?000|9,?999", outcome.err), (
        outcome.err
    )


def alive(process):
    stat = Path(f"/proc/{process}/stat")
    return stat.exists() and stat.read_text().rpartition(")")[2].split()[0] != "Z"


@pytest.fixture
def batch():
    """A long batch, and its workers once they have started."""
    if not (Path("/proc/self/task").exists() and os.cpu_count() > 1):
        pytest.skip("needs Linux and two cores")
    Path("plans").mkdir()
    for number in range(400):
        shutil.copy(CASES / "costs.toml", f"plans/{number}.toml")
    main = subprocess.Popen(
        [sys.executable, "-m", "fpplanner", "run", "plans"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    while len(workers := Path(f"/proc/{main.pid}/task/{main.pid}/children").read_text().split()) < 2:
        assert main.poll() is None
        time.sleep(0.01)
    yield main, workers
    main.kill()


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_workers_end_with_the_batch(batch, how):
    main, workers = batch
    getattr(main, how)()
    main.communicate(timeout=90)  # the workers hold its pipe open for as long as they live
    while any(map(alive, workers)):
        time.sleep(0.01)
    assert main.returncode < 0


def test_a_killed_worker_is_an_error_and_no_traceback(batch):
    main, workers = batch
    os.kill(int(workers[0]), signal.SIGKILL)
    error = main.communicate(timeout=90)[1].decode()
    assert (main.returncode, "process was stopped" in error, "Traceback" in error) == (1, True, False)
