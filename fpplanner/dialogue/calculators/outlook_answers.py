"""What the outlook's flags and answers mean. Each reader raises ValueError."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from fpplanner.calculators.outlook import EFFECTIVENESS_TABLE, MOST_YEARS, SHARE_TABLE, Curve
from fpplanner.catalog.input import SHARE, Unit
from fpplanner.common.numbers import plain_number
from fpplanner.data.drivers import MONEY, YEAR, rounded_year
from fpplanner.dialogue.calculators.typed_lists import read_list, read_named, read_one

PEOPLE = Unit("people", low=1, high=1e11)
_DEFLATOR = Unit("of your money to a dollar of 1970", low=1e-6, high=1e9)
_DELAY = Unit("years", high=500)
_ALONG = Unit("place in the table", high=1e6)


def read_year(text: str) -> float:
    return rounded_year(read_one(text, YEAR))


def read_years(text: str) -> tuple[float, float]:
    ends = re.split(r"\s*(?::|-|–|to)\s*", text.strip())
    if len(ends) != 2:
        raise ValueError("give the first year and the last, as 2025:2075.")
    first, last = map(read_year, ends)
    if not 0 < last - first <= MOST_YEARS:
        raise ValueError(f"the last year must come after the first, by {MOST_YEARS:,} years at most.")
    return first, last


def read_by_year(text: str, unit: Unit) -> Curve:
    """One number, or 2025=100; 2075=400."""
    if len(named := read_named(text, partial(read_one, unit=unit))) == 1 and "" in named:
        return Curve.flat(named[""])
    return _points(named, YEAR, "give a year with each value, as 2025=100; 2075=400.")


def _points(named: dict[str, float], along: Unit, advice: str) -> Curve:
    if not all(re.fullmatch(r"[\d.,]+", name) for name in named):
        raise ValueError(advice)
    points = {rounded_year(read_one(name, along)): value for name, value in named.items()}
    if len(points) < len(named):
        raise ValueError("two points are at the same place. Give each once.")
    return Curve.through(points)


def _read_table(usual: Curve, text: str) -> Curve:
    """New values for World3's own points, or points of the user's."""
    places = ", ".join(map(plain_number, usual.xs))
    advice = f"give {len(usual.xs)} values, for {places}, or points, as: {show_curve(usual)}."
    if "=" in text:
        return _points(read_named(text, partial(read_one, unit=SHARE)), _ALONG, advice)
    if len(values := read_list(text.replace("/", ";"), SHARE)) != len(usual.xs):
        raise ValueError(advice)
    return Curve(usual.xs, values)


def show_curve(curve: Curve) -> str:
    """As it is read back."""
    if not curve.xs:
        return plain_number(curve.ys[0])
    return "; ".join(f"{x:g}={plain_number(y)}" for x, y in zip(curve.xs, curve.ys, strict=True))


# By the field of calculators.outlook.Assumptions.
ASSUMPTIONS: dict[str, Callable[[str], Any]] = {
    "deflator": partial(read_by_year, unit=_DEFLATOR),
    "delay": partial(read_one, unit=_DELAY),
    "past_spending": partial(read_one, unit=MONEY),
    "perfect_from": read_year,
    "share_table": partial(_read_table, SHARE_TABLE),
    "effectiveness_table": partial(_read_table, EFFECTIVENESS_TABLE),
}
