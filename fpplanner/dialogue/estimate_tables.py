"""From whatever tables a user brings to a report and a changed plan. The command and the dialogue share it."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fpplanner.analysis.estimating.from_surveys import fertility_into_plan, rates_into_plan, survey_rates
from fpplanner.analysis.estimating.histories import Rules
from fpplanner.analysis.estimating.into_plan import Wishes, into_plan
from fpplanner.analysis.estimating.matching import rules_of_plan, under_plans_names
from fpplanner.analysis.estimating.records import Estimates
from fpplanner.analysis.estimating.writer import Writer
from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.register.reader import FAST_FROM_BYTES, Register, Scope, read_register
from fpplanner.data.surveys import Fertility, Survey, kind_of, read_curves, read_discontinuation, read_fertility
from fpplanner.data.tables import TableOptions
from fpplanner.report.document import Report
from fpplanner.report.estimate_records import cautions, records_report
from fpplanner.report.estimate_surveys import fertility_report, survey_report
from fpplanner.session.session import Session

Brought = Register | Survey | Fertility


@dataclass(frozen=True)
class Request:
    scope: Scope = field(default_factory=Scope)
    rules: Rules = field(default_factory=Rules)
    wishes: Wishes = field(default_factory=Wishes)
    year: int | None = None  # of a fertility table
    interval: float | None = None  # months between visits, for a survey's curves
    in_full: bool = False


@dataclass(frozen=True)
class Outcome:
    report: Report
    cautions: list[str]  # rows left out, and warnings
    written: Writer | None = None
    estimates: Estimates | None = None


def read_brought(paths: Sequence[Path], options: TableOptions, request: Request, plan: Session | None) -> Brought:
    for path in paths:
        kind = kind_of(path, options)
        if kind == "statistics":
            cause = "this looks like monthly totals, not visits. Use it with: fpplanner fit PLAN FILE, or track."
            raise PlanError(Problem(f"{cause} If it does list visits, add --column client=HEADER.", file=str(path)))
        if kind != "records" and len(paths) > 1:
            raise PlanError(Problem("this is a survey's table. Give it by itself.", file=str(path)))
    if kind == "fertility":
        return read_fertility(paths[0], options, request.year)
    if kind != "records":
        return (read_curves if kind == "curves" else read_discontinuation)(paths[0], options)
    methods = plan.methods if plan else ()
    if not sys.stderr.isatty() or sum(path.stat().st_size for path in paths) < FAST_FROM_BYTES / 10:
        return read_register(paths, options, request.scope, methods)
    from fpplanner.report.terminal import progress

    with progress("Reading the records", 100) as advance:
        shown = 0

        def report(share: float) -> None:
            nonlocal shown
            step = max(0, int(share * 100) - shown)
            shown += step
            advance(step)

        return read_register(paths, options, request.scope, methods, report)


def estimate(brought: Brought, request: Request, plan: Session | None) -> Outcome:
    """With a plan, the outcome holds it as changed and not yet checked."""
    if isinstance(brought, Fertility):
        return Outcome(fertility_report(brought), brought.notes, fertility_into_plan(plan, brought) if plan else None)
    if isinstance(brought, Survey):
        found = survey_rates(brought, plan, request.interval)
        written = rates_into_plan(plan, brought, found, request.interval is not None) if plan else None
        return Outcome(survey_report(brought, found), brought.notes, written)
    rules, add_missing = request.rules, request.wishes.add_missing
    if plan:
        brought = under_plans_names(brought, plan, add_missing)
        rules = rules_of_plan(rules, plan, brought.methods, add_missing)
    estimates = Estimates(brought, rules)
    written = into_plan(plan, estimates, request.wishes) if plan else None
    return Outcome(records_report(estimates, request.in_full), cautions(estimates), written, estimates)
