from functools import partial
from pathlib import Path
from typing import Any

import click

from fpplanner.calculators.outlook import Assumptions, Curve, Study
from fpplanner.cli.calculator_flags import Flags, run_guided
from fpplanner.cli.shared import Output, open_plan, output_options
from fpplanner.cli.table_options import ANY_TABLE, TableCommand, TableFlags, table_options
from fpplanner.cli.terminal import say
from fpplanner.common.errors import PlanError, Problem
from fpplanner.data import drivers
from fpplanner.data.drivers import DESIRED, MAXIMUM, SERVICES, SPENDING, Curves
from fpplanner.dialogue.calculators.outlook import guide_outlook
from fpplanner.dialogue.calculators.outlook_answers import ASSUMPTIONS, PEOPLE, read_by_year, read_years
from fpplanner.dialogue.calculators.typed_lists import read_one
from fpplanner.report.outlook import outlook_report

_TYPED = {MAXIMUM: "max_fertility", DESIRED: "desired_fertility", SERVICES: "services", SPENDING: "spending"}
_ADVICE = {MAXIMUM: "--max-fertility", DESIRED: "--desired-fertility", SERVICES: "--services, --spending or --plan"}
_FILE = click.Path(path_type=Path)


@click.command(cls=TableCommand)
@click.argument("table", metavar="[DRIVERS]", required=False, type=_FILE)
@click.option("--max-fertility", metavar="VALUES", help="Children a woman, with no fertility control.")
@click.option("--desired-fertility", metavar="VALUES", help="Children that a woman wants.")
@click.option("--services", metavar="VALUES", help="All services a head a year, of which the model allocates a share.")
@click.option("--spending", metavar="VALUES", help="Family-planning spending a head a year, in place of --services.")
@click.option("--plan", metavar="FILE", help="Take spending from this plan's costs. Needs --population and --deflator.")
@click.option("--scenario", metavar="NAME", help="Use this scenario of the plan.")
@click.option("--population", metavar="N", help="All the people in the plan's area.")
@click.option("--deflator", metavar="VALUES", help="Your money to one US dollar of 1970: about 8 for dollars of 2024.")
@click.option("--years", metavar="FIRST:LAST", help="By default those of the drivers, or else 50.")
@click.option("--delay", metavar="YEARS", help="Over which spending takes effect. By default 20.")
@click.option("--past-spending", metavar="N", help="A head a year, before the first year. By default that year's.")
@click.option("--perfect-from", metavar="YEAR", help="The year from which control is perfect.")
@click.option("--share-table", metavar="POINTS", help='Share of services by need: 6 values, or "0=0; 10=0.035".')
@click.option("--effectiveness-table", metavar="POINTS", help='By 1970 dollars a head: 7 values, or "0=0.75; 3=1".')
@click.option("--compare-spending", metavar="VALUES", help="A second path of spending a head.")
@click.option("--compare-drivers", metavar="FILE", type=_FILE, help="A second path, from another table.")
@click.option("--compare-scenario", metavar="NAME", help="A second path, from a scenario of the plan.")
@table_options(ANY_TABLE)
@output_options
def command(output: Output, tables: TableFlags, **options: Any) -> None:
    """See the decades beyond a plan, with World3's fertility control. With no DRIVERS and no flags, it asks.

    DRIVERS is a table with the columns year, services_per_capita (or spending_per_capita), max_fertility and
    desired_fertility. VALUES is one number, or numbers by year: "2025=4; 2075=2.5". A flag replaces a column.

    This is a stylized world model of the 1970s, not a forecast for a clinic.
    """
    flags = Flags(options)
    if not flags.given:
        run_guided(guide_outlook, output)
        return
    flags.one_of("services", "spending", "plan")
    flags.one_of("compare_spending", "compare_drivers", "compare_scenario")
    flags.needs("scenario population compare_scenario", "plan")
    flags.needs("plan", "population")
    if "plan" in flags and "deflator" not in flags:
        raise click.UsageError(
            "--plan needs --deflator: how much of the plan's money buys what one US dollar bought in 1970. "
            "It is about 8 for US dollars of 2024."
        )
    output.protect(*(flags.given[name] for name in ("table", "compare_drivers", "plan") if name in flags))
    output.emit(outlook_report(_study(flags, tables)))


def _study(flags: Flags, tables: TableFlags) -> Study:
    assumptions: dict[str, Any] = {name: flags.read(name, read) for name, read in ASSUMPTIONS.items() if name in flags}
    typed = {
        name: curve
        for name, option in _TYPED.items()
        if (curve := flags.read(option, partial(read_by_year, unit=drivers.UNITS[name])))
    }
    files = _read_tables(flags, tables)
    curves = drivers.overlaid(files.get("table", {}), typed)
    first, last = drivers.span_of(curves)
    if "plan" in flags:
        spending = _plan_spending(flags, flags.given.get("scenario", ""))
        first, last = drivers.span_of(curves, spending.xs[0])
        curves = drivers.overlaid(curves, {SPENDING: spending})
    _check_complete(curves, flags.given.get("table"))
    second = _second_path(flags, files)
    if second and not any(curve.xs for curve in curves.values()):
        first, last = drivers.span_of(second)
    first, last = flags.read("years", read_years) or (first, last)
    other = drivers.as_drivers(drivers.overlaid(curves, second)) if second else None
    return Study(drivers.as_drivers(curves), first, last, Assumptions(**assumptions), other)


def _read_tables(flags: Flags, tables: TableFlags) -> dict[str, Curves]:
    paths = {name: flags.given[name] for name in ("table", "compare_drivers") if name in flags}
    if not paths:
        return {}
    read = tables.read(lambda options: {name: drivers.read_drivers(path, options) for name, path in paths.items()})
    for name, table in read.items():
        for note in table.notes:
            say(f"{paths[name]}: {note}")
    return {name: table.curves for name, table in read.items()}


def _check_complete(curves: Curves, path: Path | None) -> None:
    missing = drivers.missing_drivers(curves)
    if missing and path is None:
        raise click.UsageError(f"Give a table of DRIVERS, or {'; and '.join(_ADVICE[name] for name in missing)}.")
    if missing:
        advice = 'there are no values for {0}. Add that column, name it with --column {0}="HEADER", or give {1}.'
        raise PlanError(*(Problem(advice.format(name, _ADVICE[name]), file=str(path)) for name in missing))


def _plan_spending(flags: Flags, scenario: str) -> Curve:
    from fpplanner.analysis.starter import spending_per_head

    population = flags.read("population", partial(read_one, unit=PEOPLE))
    assert population is not None
    return spending_per_head(open_plan(flags.given["plan"], scenario), population)


def _second_path(flags: Flags, files: dict[str, Curves]) -> Curves:
    """What differs from the first."""
    if "compare_scenario" in flags:
        return {SPENDING: _plan_spending(flags, flags.given["compare_scenario"])}
    if spending := flags.read("compare_spending", partial(read_by_year, unit=drivers.MONEY)):
        return {SPENDING: spending}
    return files.get("compare_drivers", {})
