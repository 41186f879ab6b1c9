"""Speed and memory, as ratios measured in one run. docs/reference/performance.md explains each row.

Run it with the project's Python: .venv/bin/python scripts/benchmark.py
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

USERS_ENVIRONMENT = dict(os.environ)  # for the processes that are timed
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command sets it

import numpy as np

import fpplanner
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import Unattended
from fpplanner.session.edits import find, vary
from fpplanner.session.session import Session

DRAWS = 1000
VARIED = (
    "agencies.grady.continuation",
    "agencies.fulton.general.requests",
    "agencies.fulton.outreach.calls",
    "methods.pill.proper_use",
    "population.birth_rate",
)


def fastest(*jobs, repeats=9):
    """The best time of each job. They take turns, so that a busy moment slows them all."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, own in zip(jobs, times, strict=True):
            begun = time.perf_counter()
            own.append((job() or time.perf_counter()) - begun)
    return [min(own) for own in times]


def process(*arguments):
    def job():
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, env=USERS_ENVIRONMENT)

    return job


def first_question():
    """Start the program in a pseudo-terminal, and give the time at which its first menu shows."""
    import pexpect

    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "TERM": "xterm", "FPPLANNER_HOME": home}
        child = pexpect.spawn(sys.executable, ["-m", "fpplanner"], env=environment, encoding="utf-8")
        child.expect("Start a new plan")
        shown = time.perf_counter()
        child.close(force=True)
    return shown


def atlanta(months=60):
    return fpplanner.load("example:atlanta").put(("months",), months)


def with_agencies(count):
    """Atlanta's four agencies over and over, each set of four referring among itself."""
    session, copies = atlanta().put(("scenarios",), None), count // 4
    names = session.agencies

    def renamed(value, copy):
        if not isinstance(value, dict):
            return value
        return {f"{key} {copy}" if key in names else key: renamed(part, copy) for key, part in value.items()}

    session = session.put(("agencies", "grady", "postpartum", "deliveries"), 0.75 / copies)
    agencies = {name: table for i in range(copies) for name, table in renamed(session.data["agencies"], i).items()}
    return session.put(("agencies",), agencies).put(("population", "size"), 55_000 * copies)


def one_method(method):
    clinic = {"general": {"requests": 100}, "initial_actives": 1000}
    return Session(
        {
            "format": 2,
            "start": "2027-01",
            "months": 120,
            "population": {"size": 100_000},
            "methods": {method: {}},
            "agencies": {"clinic": clinic},
        }
    )


def said(line):
    """A line at the prompt of the district example, from the same start each time."""
    conversation = Conversation.on(Unattended(), fpplanner.load("example:district"))
    start, before = conversation.now, conversation.outline

    def job():
        conversation.now, conversation._outline = start, before
        answer(conversation, line)

    return job


def country_load():
    """What a country adds to the whole process: reading the tables, and finding it in them."""
    code = (
        "import time, fpplanner.catalog.countries as c; t = time.perf_counter(); "
        "c.find_country('Kenya', c.EDITIONS[-1]); print(time.perf_counter() - t)"
    )
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(9))


def whole_run(session):
    """From unread values to results."""

    def job():
        forecast(Session(session.data))

    return job


def peak_bytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def drawn(session, factors):
    for path, factor in zip(VARIED, factors, strict=True):
        session = vary(session, find(session, path), lambda old, factor=factor: old * factor)
    return session


def peak_of_draws(draws):
    """The most memory that the whole `uncertainty` process takes, in bytes."""
    arguments = ["uncertainty", "example:atlanta", "--draws", str(draws), "--format", "json"]
    child = subprocess.Popen([sys.executable, "-m", "fpplanner", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("uncertainty failed")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def row(what, value, target, met, detail):
    print(f"{what:<44}{value:>8}  {target:<12}{'met' if met else 'MISSED':<8}{detail}", flush=True)


def at_most(what, top, bottom, limit, unit="s"):
    row(what, f"{top / bottom:.2f}", f"<= {limit}", top / bottom <= limit, f"{top:.3f} / {bottom:.3f} {unit}")


def main():
    compileall.compile_dir(Path(fpplanner.__file__).parent, quiet=1)  # as an installation does
    session = atlanta()
    conversation = Conversation.on(Asker(), session)

    def what_if():
        answer(conversation, "set agencies.fulton.outreach.calls +1%")

    imports = process("-c", "import numpy, rich.console, rich.table")
    command = process("-m", "fpplanner", "run", "example:atlanta", "--format", "json")
    imported, ran, asked = fastest(imports, command, what_if, repeats=15)
    at_most("run example:atlanta / imports", ran, imported, 2.5)
    if os.name != "nt":
        at_most("first question / import questionary", *fastest(first_question, process("-c", "import questionary")), 2)
    at_most("what-if over 60 months / imports", asked, imported, 0.5)
    (district,) = fastest(process("-m", "fpplanner", "run", "example:district", "--format", "json"))
    at_most("loading a country / run example:district", country_load(), district, 0.05)

    short, sentence = fastest(said("dropout -50% from 2027-07"), said("what if dropuot halves starting in July"))
    at_most("a sentence / its short command", sentence, short, 1.2)
    cut = process("-m", "fpplanner", "cut", "example:district", "--by", "20%")
    split = process("-m", "fpplanner", "optimize", "example:district", "--budget", "220000", "--quick")
    at_most("cut / optimize --quick", *fastest(cut, split, repeats=3), 1)

    with tempfile.TemporaryDirectory() as folder:
        district = ("example:district", "--scenario", next(iter(fpplanner.load("example:district").named("scenarios"))))
        brief, ranges, report = fastest(
            process("-m", "fpplanner", "brief", *district, "--output", f"{folder}/brief.docx"),
            process("-m", "fpplanner", "uncertainty", *district),
            process("-m", "fpplanner", "run", *district, "--output", f"{folder}/report.html"),
            repeats=3,
        )
    at_most("brief / uncertainty and the HTML report", brief, ranges + report, 1)
    at_most("why / its forecast", *fastest(said("why actives"), whole_run(fpplanner.load("example:district"))), 30)

    factors = np.random.default_rng(1).uniform(0.9, 1, (len(VARIED), DRAWS))

    def runs(columns):
        def job():
            for column in columns:
                forecast_batch(drawn(session, column), lambda results: results.rows("births_prevented"))

        return job

    (together,), (apart,) = fastest(runs([factors]), repeats=3), fastest(runs(factors.T.tolist()), repeats=1)
    gain = apart / together
    row("1,000 single runs / one batch", f"{gain:.1f}", ">= 25", gain >= 25, f"{apart:.1f} / {together:.2f} s")
    for draws in (1000, 50_000) if os.name != "nt" else ():
        peak = peak_of_draws(draws)
        row(f"memory for {draws:,} draws (MB)", f"{peak / 1e6:.0f}", "< 1,000", peak < 1e9, "")

    for what, large, small, limit in (
        ("200 / 20 agencies", with_agencies(200), with_agencies(20), 10),
        ("600 / 60 months", atlanta(600), atlanta(60), 10),
        ("ten-year IUD / pill", one_method("iud"), one_method("pill"), 2),
    ):
        jobs = whole_run(large), whole_run(small)
        at_most(f"{what}, time", *fastest(*jobs, repeats=5), limit)
        at_most(f"{what}, memory", *(peak_bytes(job) / 1e6 for job in jobs), limit, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as drafts:
        os.environ["FPPLANNER_HOME"] = drafts
        main()
