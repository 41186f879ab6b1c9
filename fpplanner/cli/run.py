import os
import signal
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.orders import plan_orders
from fpplanner.analysis.results import Results
from fpplanner.cli.shared import (
    Output,
    expand_folders,
    output_options,
    prepare_plan,
    say,
    scenario_option,
    set_option,
    tell,
)
from fpplanner.common.errors import PlanError, Problem
from fpplanner.report.document import Block
from fpplanner.report.forecast import forecast_report
from fpplanner.report.orders import shortage_text
from fpplanner.report.reality import gap_sentence
from fpplanner.report.tables import By

Outcome = tuple[Results | None, list[Problem]]
_WORTH_PROCESSES = 8  # files; fewer are done before another process has started
_HINT = "Add --show inputs to see the inputs, --show all for every table, or --output report.html."


@click.command()
@click.argument("files", nargs=-1, required=True)
@scenario_option
@set_option
@click.option(
    "--show",
    metavar="WHAT",
    multiple=True,
    help="A measure, a table (such as orders, costs or funders), details, inputs, paths, or all.",
)
@click.option("--monthly", is_flag=True, help="Show a measure by month, not by year.")
@click.option("--quarterly", is_flag=True, help="Show it by quarter.")
@click.option("--by", type=click.Choice(["agency", "method"]), help="Split a measure that is shown.")
@output_options
def command(
    files: Sequence[str],
    scenario: str,
    assignments: Sequence[str],
    show: Sequence[str],
    monthly: bool,
    quarterly: bool,
    by: By | None,
    output: Output,
) -> int:
    """Forecast a plan. Several FILES, or a folder, give one combined table."""
    work = partial(_forecast_file, scenario, assignments)
    if len(files) > 1 or Path(files[0]).is_dir():
        if show or monthly or quarterly or by:
            raise click.UsageError("--show, --monthly, --quarterly and --by work on one file at a time.")
        return _run_many(expand_folders(files), work, scenario, output)
    results, problems = work(files[0])
    tell(problems)
    if results is None:
        return 1
    if (show or output.format != "table") and (gap := gap_sentence(results)):  # the summary says it itself
        say(f"Warning: {gap}")
    if "orders" in show and output.format != "table":
        for shortage in plan_orders(results).shortages:
            say(f"Warning: {shortage_text(results.session, shortage)}")
    show = show or (["actives"] if monthly or by else ["patients"] if quarterly else [])
    plan = prepare_plan(files[0])[0] if output.path else None

    def scenarios() -> list[Block]:
        from fpplanner.report.comparison import scenario_section

        return scenario_section(plan or results.session, results if assignments else None)

    output.emit(
        forecast_report(
            results,
            scenario,
            show=show,
            period="month" if monthly else "quarter" if quarterly else "year",
            by=by or "",
            plan=plan if scenario or assignments else None,
            extra=scenarios,
            hint="" if show else _HINT,
        )
    )
    return 0


def _forecast_file(scenario: str, assignments: Sequence[str], source: str) -> Outcome:
    try:
        session, warnings = prepare_plan(source, scenario, assignments)
        return forecast(session), warnings
    except PlanError as error:
        return None, [each if each.file else Problem(each.message, each.key, source) for each in error.problems]


def _outcomes(files: list[str], work: "partial[Outcome]") -> Iterator[Outcome]:
    cores = min(os.cpu_count() or 1, len(files) // (_WORTH_PROCESSES // 2))
    if cores < 2:
        yield from map(work, files)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(cores, 16), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        yield from pool.map(work, files)
    finally:
        pool.shutdown(cancel_futures=True)


def _run_many(files: list[str], work: "partial[Outcome]", scenario: str, output: Output) -> int:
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
