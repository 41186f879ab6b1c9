import glob
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

import click

from fpplanner.analysis.estimating.histories import Rules
from fpplanner.analysis.estimating.into_plan import Wishes
from fpplanner.analysis.estimating.matching import empty_plan
from fpplanner.analysis.estimating.writer import Writer
from fpplanner.analysis.forecast import forecast
from fpplanner.catalog import BY_KEY
from fpplanner.cli.shared import Output, open_plan, output_or_plan_options
from fpplanner.cli.table_options import REGISTERS, TableCommand, TableFlags, table_options
from fpplanner.cli.terminal import make_asker, say
from fpplanner.common.errors import PlanError, Problem, raise_errors
from fpplanner.common.months import looks_like_month, parse_month
from fpplanner.common.numbers import parse_number, tidy
from fpplanner.data.names import known_method
from fpplanner.data.register.reader import Register, Scope
from fpplanner.data.surveys import Curve, Survey
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.estimate_questions import ask_to_add
from fpplanner.dialogue.estimate_tables import Brought, Request, estimate, read_brought
from fpplanner.report.estimate_changes import with_changes
from fpplanner.report.estimate_records import actuals_text
from fpplanner.session.reading import EXAMPLE, all_problems
from fpplanner.session.session import Session
from fpplanner.storage.replacing import refuse_inputs, refuse_overwrite, write_file

_FILE = click.Path(path_type=Path)
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xlsm", ".ods")


def _between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= (value := parse_number(str(text))) <= high:
            raise ValueError(f"give a number from {low:,g} to {high:,g}.")
        return tidy(value)

    return number


def _curve(text: str) -> Curve:
    name, _, share = text.rpartition("=")
    if "=" in name:
        raise ValueError("give the flag once for each method, as in --discontinued pill=35% --discontinued iud=15%.")
    if not name.strip() or not 0 <= (stopped := parse_number(share)) <= 1:
        raise ValueError("write it like pill=35%.")
    return Curve(known_method(name) or name.strip(), name.strip(), {12: 1 - stopped})


def _day(text: str, is_last: bool) -> int:
    """A day, or the first or last day of a month."""
    try:
        return datetime.strptime(text, "%Y-%m-%d").toordinal()
    except ValueError:
        if looks_like_month(text) and text.count("-") > 1:
            raise ValueError("there is no such day.") from None
        year, month = divmod(parse_month(text) + is_last, 12)
        return date(year, month + 1, 1).toordinal() - is_last


def _first_day(text: str) -> int:
    return _day(text, is_last=False)


def _last_day(text: str) -> int:
    return _day(text, is_last=True)


@click.command(cls=TableCommand)
@click.argument("records", nargs=-1, type=_FILE)
@click.option("--into", type=_FILE, hidden=True)
@click.option("--dry-run", is_flag=True, help="Show what would change in the plan, and change nothing.")
@click.option("--keep-start", is_flag=True, help="Do not move the plan's start to the month after the records.")
@click.option("--add-missing", is_flag=True, help="Add the agencies and methods that only the records have.")
@click.option(
    "--target-group",
    "population",
    type=_between(1, 1e10),
    metavar="N",
    help="For a new plan: women in the target group.",
)
@click.option(
    "--birth-rate", type=_between(0, 1000), metavar="N", help="For a new plan: births per 1,000 women a year."
)
@click.option("--actuals", type=_FILE, metavar="FILE", help="Write the monthly table for fit and track, as CSV.")
@click.option("--all", "in_full", is_flag=True, help="Show every agency and every month.")
@click.option("--from", "first", type=_first_day, metavar="MONTH", help="Take the rates from this month, or day, on.")
@click.option("--to", "last", type=_last_day, metavar="MONTH", help="The last month, or day, that the records cover.")
@click.option("--since", type=_first_day, hidden=True)
@click.option("--until", type=_last_day, hidden=True)
@click.option("--late-months", type=_between(0, 24), default="6", help="How late a woman can be and still count. [6]")
@click.option("--wash-in", type=_between(0, 180), metavar="MONTHS", help="Women first seen sooner may not be new.")
@click.option("--ids", type=click.Choice(["shared", "per-agency"]), help="Whether a number is one woman everywhere.")
@click.option("--survey", metavar="NAME", default="", help="The country or survey, in a table of several.")
@click.option(
    "--year",
    type=click.IntRange(1, 9999),
    metavar="YEAR",
    help="The year of a fertility table. By default, the latest.",
)
@click.option("--discontinued", type=_curve, multiple=True, metavar="METHOD=SHARE", help="A survey's 12-month figure.")
@click.option("--interval", type=_between(1, 180), metavar="MONTHS", help="Time between visits, for survey figures.")
@table_options(REGISTERS)
@click.option("--force", is_flag=True, help="Write over the file of --actuals if it exists.")
@output_or_plan_options("Write the estimates to this plan, or make it")
def command(
    records: Sequence[Path], into: Path | None, actuals: Path | None, tables: TableFlags, output: Output, **flags: Any
) -> None:
    """Work out continuation, intervals, switching and more from visit RECORDS, or from a survey's table.

    RECORDS are CSV or Excel files, or a folder of them, with a row for each visit: client, agency, method, date,
    next_appointment, visit_type. Only the client and the date are needed. They are read on this computer, and no
    client's number is shown or kept.
    """
    paths, into = _expand(records), output.plan or into
    if bool(paths) == bool(flags["discontinued"]):
        raise click.UsageError("Name the files of records, or else give a survey's figure, as --discontinued pill=35%.")
    _protect(paths, into, actuals, tables, output, flags["force"])
    plan = open_plan(str(into)) if into and into.exists() else None
    if into and not plan and not tables.may_ask and None in (flags["population"], flags["birth_rate"]):
        raise PlanError(
            Problem("there is no such plan. To make it, add --target-group and --birth-rate.", file=str(into))
        )
    request = _request(flags, in_full=flags["in_full"] or output.path is not None)
    tables = replace(tables, options=replace(tables.options, survey=flags["survey"]))
    brought: Brought = Survey("the figures given", list(flags["discontinued"]))
    if paths:
        brought = tables.read(lambda options: read_brought(paths, options, request, plan))
    if not isinstance(brought, Register) and (actuals or (into and not plan)):
        raise PlanError("A survey cannot give monthly actuals or a whole plan. Make a plan first, with: fpplanner new")
    if into and isinstance(brought, Register):
        add = not plan or flags["add_missing"] or (tables.may_ask and ask_to_add(make_asker(), brought, plan))
        request = replace(request, wishes=Wishes(add, flags["keep_start"] and plan is not None))
        plan = plan or empty_plan(_given(flags["population"], "size"), _given(flags["birth_rate"], "birth_rate"))
    outcome = estimate(brought, request, plan)
    report = outcome.report
    if plan and outcome.written:
        _check(outcome.written, into)
        report = with_changes(report, plan, outcome.written)
    output.emit(replace(report, hint=_hint(into, outcome.estimates is not None and not request.in_full)))
    for caution in outcome.cautions:
        say(caution)
    if actuals and outcome.estimates:
        write_file(actuals, actuals_text(outcome.estimates), force=flags["force"])
        say(f"Wrote {actuals}.")
    if into and outcome.written:
        _save(outcome.written.plan, into, flags["dry_run"], tables.may_ask)


def _expand(records: Sequence[Path]) -> list[Path]:
    """A folder stands for its tables, and visits*.csv works where the shell leaves it alone."""
    paths: list[Path] = []
    for path in records:
        if path.is_dir():
            found = [each for each in path.iterdir() if each.suffix.lower() in _TABLES and each.name[0] not in ".~"]
            if not found:
                raise PlanError(Problem("this folder has no CSV or Excel files.", file=str(path)))
        else:
            found = [path] if path.exists() else [Path(each) for each in glob.glob(str(path))] or [path]  # noqa: PTH207
        paths += sorted(found)
    return list(dict.fromkeys(paths))


def _protect(
    paths: Sequence[Path], into: Path | None, actuals: Path | None, tables: TableFlags, output: Output, force: bool
) -> None:
    if into and str(into).startswith(EXAMPLE):
        raise PlanError("An example cannot be changed. Copy it out first, with: fpplanner examples")
    if into and not into.exists() and into.suffix.lower() != ".toml":
        raise PlanError(Problem("a plan's name ends in .toml.", file=str(into)))
    if actuals and actuals.suffix.lower() != ".csv":
        raise click.BadParameter("the name must end in .csv.", param_hint="--actuals")
    written = [path.resolve() for path in (into, actuals, output.path, tables.save_to) if path]
    if len(set(written)) < len(written):
        raise click.UsageError("Give --actuals, --output and --save-mapping a different file each.")
    for target in (output.path, actuals):
        refuse_inputs(target, paths)
    if actuals:
        refuse_overwrite(actuals, force)


def _request(flags: dict[str, Any], in_full: bool) -> Request:
    first, last = flags["first"] or flags["since"], flags["last"] or flags["until"]
    rules = Rules(late_months=flags["late_months"], wash_in_months=flags["wash_in"], since=first)
    return Request(Scope(last, flags["ids"] or ""), rules, Wishes(), flags["year"], flags["interval"], in_full)


def _given(value: float | None, name: str) -> float:
    """What records cannot tell."""
    entry = BY_KEY[f"population.{name}"]
    question = number_question(entry.question, entry.help, entry.unit, plausible=entry.plausible)
    return tidy(make_asker().ask(question)) if value is None else value


def _check(written: Writer, into: Path | None) -> None:
    plan = replace(written.plan, name="", text="")
    try:
        raise_errors(all_problems(plan))
        forecast(plan)
    except PlanError as error:
        raise PlanError(
            Problem("nothing was written, as the plan could not be run.", file=str(into)), *error.problems
        ) from None


def _hint(into: Path | None, has_more: bool) -> str:
    more = "Add --all for every agency and month. " if has_more else ""
    return more.strip() if into else f"{more}Add --output PLAN.toml to put these in a plan."


def _save(plan: Session, into: Path, dry_run: bool, may_ask: bool) -> None:
    from fpplanner.session.saving import save_session

    if dry_run or (may_ask and into.exists() and not make_asker().confirm(f"Write these to {into}?", default=True)):
        say(f"{into} is unchanged." if into.exists() else f"{into} was not made.")
        return
    save_session(plan, into)
    say(f"Wrote {into}. To see its forecast: fpplanner open {into}")
