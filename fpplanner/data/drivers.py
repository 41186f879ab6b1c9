"""The outlook's drivers by year, from a user's table or from typed values."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fpplanner.calculators.outlook import Curve, Drivers
from fpplanner.catalog.input import Unit
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import counted, listing
from fpplanner.data.tables import Role, TableOptions, UserTable, read_table

Curves = Mapping[str, Curve]  # by the name of the column

MAXIMUM, DESIRED, SERVICES, SPENDING = (
    "max_fertility",
    "desired_fertility",
    "services_per_capita",
    "spending_per_capita",
)
YEAR = Unit("year", high=9999)
_FERTILITY = Unit("children a woman", low=0.1, high=30)
MONEY = Unit("money a head a year", high=1e12)
UNITS = {MAXIMUM: _FERTILITY, DESIRED: _FERTILITY, SERVICES: MONEY, SPENDING: MONEY}
USUAL_YEARS = 50

_ROLES = (
    Role("year", "year", ("years", "time", "annee", "ano"), required=True),
    Role(SERVICES, "services a head", ("sopc", "service output per capita", "services per head", "services")),
    Role(SPENDING, "family-planning spending a head", ("fcapc", "spending per head", "spending")),
    Role(MAXIMUM, "maximum fertility", ("mtf", "maximum fertility", "maximum total fertility", "max total fertility")),
    Role(DESIRED, "desired fertility", ("dtf", "desired total fertility", "wanted fertility")),
)


@dataclass(frozen=True)
class DriverTable:
    curves: Curves
    notes: list[str]  # what was left out or filled in


def read_drivers(path: Path, options: TableOptions | None = None) -> DriverTable:
    """Rows may come in any order. A blank is filled in from the years around it."""
    table = read_table(path, _ROLES, options)
    years, notes, curves = _years(table), list(table.notes), {}
    for name in filter(table.has, UNITS):
        points = {
            years[row]: _checked(table, row, name, value, UNITS[name])
            for row, value in enumerate(table.numbers(name))
            if value is not None
        }
        if points:
            curves[name] = Curve.through(points)
            if blanks := len(years) - len(points):
                notes.append(f"Filled in {counted(blanks, 'blank')} under {name} from the other years.")
    if not curves:
        raise PlanError(Problem(f"there are no values under {listing(UNITS, word='or')}.", file=table.file))
    if SERVICES in curves and SPENDING in curves:
        notes.append(f"The table gives {SPENDING}, so {SERVICES} is not used.")
    return DriverTable(curves, notes)


def _checked(table: UserTable, row: int, name: str, value: float, unit: Unit) -> float:
    if "%" in table.rows[row][table.position(name)]:
        raise table.cell_error(row, name, f'the cell under "{{header}}" is a percentage, but this is in {unit.name}.')
    if not unit.low <= value <= unit.high:
        span = f"from {plain_number(unit.low)} to {plain_number(unit.high)} ({unit.name})"
        raise table.cell_error(row, name, f'the cell under "{{header}}" is impossible. Give a number {span}.')
    return value


def _years(table: UserTable) -> list[float]:
    lines: dict[float, int] = {}
    for row, value in enumerate(table.numbers("year")):
        if value is None:
            raise table.error(row, "this row has no year.")
        if (year := rounded_year(_checked(table, row, "year", value, YEAR))) in lines:
            raise table.error(row, f"the year {year:g} is also on line {lines[year]}. Give each year once.")
        lines[year] = table.lines[row]
    return list(lines)


def rounded_year(year: float) -> float:
    """Closer years than this would lose the delay's arithmetic in rounding error."""
    return round(year, 6)


def overlaid(curves: Curves, changes: Curves) -> dict[str, Curve]:
    """New money of either kind replaces the old of both."""
    replaced = (SERVICES, SPENDING) if SERVICES in changes or SPENDING in changes else ()
    return {name: curve for name, curve in curves.items() if name not in replaced} | dict(changes)


def missing_drivers(curves: Curves) -> list[str]:
    return [
        name
        for name in (MAXIMUM, DESIRED, SERVICES)
        if name not in curves and (name != SERVICES or SPENDING not in curves)
    ]


def as_drivers(curves: Curves) -> Drivers:
    direct = SPENDING in curves
    return Drivers(curves[MAXIMUM], curves[DESIRED], curves[SPENDING if direct else SERVICES], direct)


def span_of(curves: Curves, first: float | None = None) -> tuple[float, float]:
    """The years that the curves cover; if they name no more than one, some decades from it, `first` or today."""
    years = sorted({year for curve in curves.values() for year in curve.xs})
    if len(years) > 1:
        return years[0], years[-1]
    begin = years[0] if years else first or datetime.date.today().year
    return begin, begin + USUAL_YEARS
