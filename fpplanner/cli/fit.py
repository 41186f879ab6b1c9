from collections.abc import Sequence

import click

from fpplanner.analysis.history.backtest import backtest
from fpplanner.analysis.history.drift import Drift
from fpplanner.analysis.history.fit import FitChoices, fit_plan
from fpplanner.analysis.history.preparing import restarted
from fpplanner.catalog.choices import MOST_MONTHS
from fpplanner.cli.history_options import HistoryFlags, history_options
from fpplanner.cli.shared import kept_set_option, open_plan
from fpplanner.cli.table_options import TableCommand
from fpplanner.common.errors import PlanError
from fpplanner.report.fit import absurd_values, fit_report
from fpplanner.report.terminal import progress


@click.command(cls=TableCommand)
@history_options("Write the fitted plan")
@click.option("--free", metavar="PATH", multiple=True, help="Fit only this input. May be repeated.")
@click.option("--each-agency", is_flag=True, help="Give the plan an agency for each place in ACTUALS.")
@click.option("--no-drift", is_flag=True, help="Do not let inputs change in the course of the history.")
@click.option(
    "--holdout", type=click.IntRange(0, MOST_MONTHS), metavar="MONTHS", help="Months for the backtest; 0 skips it."
)
@click.option("--restart", is_flag=True, help="Start the fitted plan in the month after the history.")
@click.option("--accept", is_flag=True, help="Write the fitted plan even if its values are absurd.")
@kept_set_option
def command(
    file: str,
    flags: HistoryFlags,
    free: Sequence[str],
    each_agency: bool,
    no_drift: bool,
    holdout: int | None,
    restart: bool,
    accept: bool,
    assignments: Sequence[str],
) -> None:
    """Adjust the plan in FILE until it follows the monthly history in ACTUALS.

    ACTUALS holds new patients, revisits, insertions, removals, actives or births by month. FILE is never changed.
    """
    session = open_plan(file, assignments=assignments)
    actuals = flags.read(session)
    choices = FitChoices(flags.selection, free, flags.first, flags.last, each_agency, None if no_drift else Drift())
    with progress("Fitting", None) as advance:
        fit = fit_plan(session, actuals, choices, advance)
        test = backtest(fit, choices, holdout, advance)
    hint = "" if each_agency else flags.naming_hint(session, actuals, "; to keep them apart, --each-agency")
    hint += "" if flags.plan_path else "To keep the fitted plan, add --output fitted.toml."
    if fit.after.start < session.start and not restart:
        hint += " To have it start after the history, add --restart."
    plan = restarted(fit.after, fit.history.months.stop) if restart else fit.after
    refused = bool(flags.plan_path and fit.absurd and not accept)
    flags.finish(fit_report(fit, test, " ".join(hint.split())), [*fit.notes, *fit.warnings], None if refused else plan)
    if refused:
        raise PlanError(
            f"{absurd_values(fit)} {flags.plan_path} is not written. To write it all the same, add --accept."
        )
