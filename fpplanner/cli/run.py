from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from fpplanner.analysis.orders import plan_orders
from fpplanner.cli.batch import forecast_file, run_many
from fpplanner.cli.shared import Output, expand_folders, output_options, prepare_plan, scenario_option, set_option
from fpplanner.cli.terminal import say, tell
from fpplanner.report.document import Block
from fpplanner.report.forecast import forecast_report
from fpplanner.report.orders import shortage_text
from fpplanner.report.reality import gap_sentence
from fpplanner.report.tables import By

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
    work = partial(forecast_file, scenario, assignments)
    if len(files) > 1 or Path(files[0]).is_dir():
        if show or monthly or quarterly or by:
            raise click.UsageError("--show, --monthly, --quarterly and --by work on one file at a time.")
        return run_many(expand_folders(files), work, scenario, output)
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
