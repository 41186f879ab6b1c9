"""Forecasting many files, on all the cores."""

import os
import signal
import threading
from collections.abc import Iterator, Sequence
from functools import partial

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.cli.shared import Output, prepare_plan
from fpplanner.cli.terminal import tell
from fpplanner.common.errors import PlanError, Problem

Outcome = tuple[Results | None, list[Problem]]
_FILES_A_PROCESS, _MOST_PROCESSES = 4, 16  # fewer files are done before another process has started
_KILLED = "this was not run, as a working process was stopped, perhaps for want of memory. Run it again."


def forecast_file(scenario: str, assignments: Sequence[str], source: str) -> Outcome:
    try:
        session, warnings = prepare_plan(source, scenario, assignments)
        return forecast(session), warnings
    except PlanError as error:
        return None, [each if each.file else Problem(each.message, each.key, source) for each in error.problems]


def _start_worker() -> None:
    """Ctrl-C is for the main process to handle, and a worker ends with that process, however it ends."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _outcomes(files: list[str], work: "partial[Outcome]") -> Iterator[Outcome]:
    cores = min(os.cpu_count() or 1, len(files) // _FILES_A_PROCESS, _MOST_PROCESSES)
    if cores < 2:
        yield from map(work, files)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool, done = ProcessPoolExecutor(cores, initializer=_start_worker), 0
    try:
        for outcome in pool.map(work, files):
            done += 1
            yield outcome
    except BrokenProcessPool:
        yield from ((None, [Problem(_KILLED, file=source)]) for source in files[done:])
    finally:
        pool.shutdown(cancel_futures=True)


def run_many(files: list[str], work: "partial[Outcome]", scenario: str, output: Output) -> int:
    from fpplanner.report.comparison import batch_report
    from fpplanner.report.terminal import progress

    done, failed, problems = [], [], []
    with progress("Forecasting", len(files)) as advance:
        for source, (results, found) in zip(files, _outcomes(files, work), strict=True):
            problems += found
            if results is None:
                failed.append(source)
            else:
                done.append((source, results))
            advance(1)
    tell(problems)
    output.emit(batch_report(done, failed, scenario))
    return int(bool(failed))
