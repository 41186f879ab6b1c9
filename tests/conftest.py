import io
import json
import pickle
import sys
from dataclasses import dataclass
from functools import lru_cache

import pytest

from fpplanner.analysis import forecast
from fpplanner.cli.main import run
from fpplanner.common.months import parse_month
from fpplanner.dialogue import words
from fpplanner.dialogue.sentences.words import scan
from fpplanner.engine.run import simulate


@pytest.fixture(autouse=True)
def own_folders(tmp_path, tmp_path_factory, monkeypatch):
    """Each test works in an empty folder, with drafts of its own, at 80 columns."""
    monkeypatch.setenv("FPPLANNER_HOME", str(tmp_path_factory.mktemp("state")))
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """Sentences are read in December 2026, the month before most plans here begin. Call this for another."""

    def read_in(month):
        for module in (scan, words):
            monkeypatch.setattr(module, "this_month", lambda: parse_month(month))

    read_in("2026-12")
    return read_in


@lru_cache(maxsize=256)
def _pickled_run(call):
    inputs, options = pickle.loads(call)
    return pickle.dumps(simulate(inputs, **options))


def _simulate_once(inputs, **options):
    if inputs.rows > 200 or len(inputs.layout.months) * len(inputs.layout.agencies) > 300:
        return simulate(inputs, **options)
    return pickle.loads(_pickled_run(pickle.dumps((inputs, options))))


@pytest.fixture(autouse=True)
def shared_runs(monkeypatch):
    """Many tests begin with the same forecast. The engine runs once on equal arrays, and each gets its own copy."""
    monkeypatch.setattr(forecast, "simulate", _simulate_once)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def text(self):
        """Both streams, with line breaks and padding folded to single spaces."""
        return " ".join(f"{self.out} {self.err}".split())


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run a command line in this process. `typed` holds the lines of standard input."""

    def call(*arguments, typed=()):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        status = run([str(each) for each in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
