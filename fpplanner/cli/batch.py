"""Forecasting many files, on all the cores."""

import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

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


def _work_through(files: list[str], work: "partial[Outcome]", pipe: Any) -> None:
    _start_worker()
    try:
        for source in files:
            pipe.send(work(source))
    except Exception as error:  # for the main process to raise
        pipe.send(error)


def _outcomes(files: list[str], work: "partial[Outcome]") -> Iterator[Outcome]:
    """Each worker has a pipe of its own, which ends with it. A ProcessPoolExecutor can hang when one is killed."""
    cores = min(os.cpu_count() or 1, len(files) // _FILES_A_PROCESS, _MOST_PROCESSES)
    if cores < 2:
        yield from map(work, files)
        return
    from multiprocessing import Pipe, Process
    from multiprocessing.connection import wait

    workers, owed, ready = [], dict[Any, deque[int]](), dict[int, Outcome]()
    try:
        for first in range(cores):
            receiving, sending = Pipe(duplex=False)
            worker = Process(target=_work_through, args=(files[first::cores], work, sending), daemon=True)
            worker.start()
            sending.close()
            workers.append(worker)
            owed[receiving] = deque(range(first, len(files), cores))
        for number in range(len(files)):
            while number not in ready:
                for pipe in wait([pipe for pipe, own in owed.items() if own]):
                    place = owed[pipe].popleft()
                    ready[place] = _received(pipe, files[place])
            yield ready.pop(number)
    finally:
        for worker in workers:
            worker.terminate()
            worker.join()


def _received(pipe: Any, source: str) -> Outcome:
    try:
        outcome: Outcome | Exception = pipe.recv()
    except (EOFError, OSError):
        return None, [Problem(_KILLED, file=source)]
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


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
