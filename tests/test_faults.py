"""What a real computer does to a program."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fpplanner
from tests.plans import CASES

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")
WALK_IN = (CASES / "walk-in.toml").read_text()
CHANGE_AND_SAVE = ("set requests 7", "keep base", "save")


def start(*arguments, environment=None, **options):
    command = [sys.executable, "-m", "fpplanner", *arguments]
    return subprocess.run(command, env={**os.environ, **(environment or {})}, **{"capture_output": True, **options})


# Saves again and again, each time in a child that is killed one line later than the last.
KILLED_AT_EVERY_LINE = """
import os, signal, sys
from itertools import count
from pathlib import Path
import fpplanner
from fpplanner.session.saving import save_session

path = Path("plan.toml")
original, changed = path.read_text(), fpplanner.load(path).put(("months",), 12)
for last in count():
    path.write_text(original)
    if not os.fork():
        lines = count()
        def trace(frame, event, argument):
            if not frame.f_code.co_filename.endswith("files.py"):
                return None
            if next(lines) == last:
                os.kill(os.getpid(), signal.SIGKILL)
            return trace
        sys.settrace(trace)
        save_session(changed, path)
        os._exit(0)
    killed = os.wait()[1]
    print(len(fpplanner.load(path).months))
    if not killed:
        break
"""


@posix
def test_a_kill_at_any_line_of_a_save_leaves_the_old_file_or_the_new():
    Path("plan.toml").write_text(WALK_IN)
    months = subprocess.run(
        [sys.executable, "-c", KILLED_AT_EVERY_LINE], capture_output=True, check=True
    ).stdout.split()
    assert len(months) > 12
    assert months == sorted(months, reverse=True)
    assert set(months) == {b"36", b"12"}


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_full_disk_or_a_read_only_folder_loses_nothing(cli, monkeypatch, tmp_path, code):
    Path("plan.toml").write_text(WALK_IN)
    opener = Path.open

    def failing(path, mode="r", *arguments, **options):
        if "w" in mode and path.parent == tmp_path.resolve():
            if code == errno.ENOSPC:
                opener(path, mode).close()
            raise OSError(code, os.strerror(code))
        return opener(path, mode, *arguments, **options)

    with monkeypatch.context() as broken:
        broken.setattr(Path, "open", failing)
        outcome = cli("open", "plan.toml", typed=CHANGE_AND_SAVE)
    assert f"cannot write this file: {os.strerror(code).lower()}" in outcome.text
    assert [path.name for path in tmp_path.iterdir()] == ["plan.toml"]
    assert Path("plan.toml").read_text() == WALK_IN
    cli("open", "plan.toml", typed=["yes", "save"])
    assert "requests = 7" in Path("plan.toml").read_text()


@posix
def test_a_write_that_the_system_cuts_short_leaves_the_old_report():
    import resource

    Path("report.html").write_text("last week's")
    done = start(
        "run",
        "example:clinic",
        "-o",
        "report.html",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)),
    )
    assert (done.returncode, b"cannot write this file" in done.stderr) == (1, True)
    assert [path.read_text() for path in Path().iterdir()] == ["last week's"]


def test_the_dialogue_works_with_nowhere_to_keep_a_draft(cli, monkeypatch):
    Path("file").write_text("")
    monkeypatch.setenv("FPPLANNER_HOME", "file/folder")
    outcome = cli("new", "plan.toml", typed=[""] * 40)
    assert outcome.text.count("cannot be kept") == 1
    assert fpplanner.load("plan.toml").agencies == ("clinic",)


@posix
@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_closed_pipe_ends_quietly(form):
    reader, writer = os.pipe()
    os.close(reader)
    done = start("run", "example:clinic", "--format", form, capture_output=False, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_is_an_error_and_not_a_traceback():
    with Path("/dev/full").open("w") as full:
        done = start("run", "example:clinic", capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"Error: No space left on device.\n")


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.parametrize("command", [["run"], ["run", "--show", "all"], ["compare"], ["replay"]])
def test_a_narrow_terminal_cuts_no_number(cli, monkeypatch, columns, command):
    monkeypatch.setenv("COLUMNS", str(columns))
    screen = cli(*command, "example:atlanta").out
    assert max(map(len, screen.splitlines())) <= columns
    assert "…" not in screen
    assert f"${fpplanner.run(fpplanner.load('example:atlanta')).whole_run('cost'):,.0f}" in screen


def test_no_color():
    colored, plain = (
        start(
            "run",
            "example:clinic",
            "--show",
            "details",
            environment={"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": off},
        ).stdout
        for off in ("", "1")
    )
    assert b"\x1b[36m" in colored
    assert b"\x1b[3" not in plain


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "ascii"])
def test_old_code_pages(encoding):
    Path("plan.toml").write_text(WALK_IN.replace("agencies.clinic", 'agencies."北区 €"'), encoding="utf-8")
    done = start("replay", "plan.toml", environment={"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Active patients rise from 0 to 808" in b" ".join(done.stdout.split())


def many(table, count, body=""):
    return "".join(f"[{table.format(number)}]\n{body}\n" for number in range(count))


PAST_A_LIMIT = {
    "months": (WALK_IN.replace("months = 36", "months = 1_000_000_000"), "limit of 1,200"),
    "agencies": (WALK_IN + many("agencies.a{}.general", 500, "requests = 1"), "the limit is 500"),
    "methods": (WALK_IN + many("methods.m{}", 30), "the limit is 30"),
    "scenarios": (WALK_IN + many("scenarios.s{}", 101), "the limit is 100"),
    "scenario months": (WALK_IN + "[scenarios.x]\nmonths = 99999999", "limit of 1,200"),
    "interval": (WALK_IN.replace("interval = 3", "interval = 1e9"), "1 to 180"),
    "file": (WALK_IN + "#" * 1_000_000, "limit of 1 MB"),
    "dotted key": (WALK_IN + "x." * 300_000 + "x = 1", "not valid TOML"),
    "nesting": (WALK_IN + "x = " + "[" * 50_000, "not valid TOML"),
    "all together": (
        WALK_IN.replace("months = 36", "months = 1200")
        + many("agencies.a{}.general", 400, "requests = 1\nmethod_mix.pill = 1")
        + many("methods.m{}", 25, "interval = 170\neffectiveness = 1"),
        "MB of memory",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_under_a_memory_cap(case):
    import resource

    text, words = PAST_A_LIMIT[case]
    Path("plan.toml").write_text(text)
    done = start("run", "plan.toml", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (700_000_000,) * 2))
    assert done.returncode == 1
    assert words in done.stderr.decode()
    assert b"Traceback" not in done.stderr
