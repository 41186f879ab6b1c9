"""World3's fertility control: from need and spending, through a long delay, to total fertility."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from fpplanner.common.errors import PlanError

MOST_YEARS = 1000
_LONGEST_STEP = 0.05  # years. Spending bends between the drivers' years, so the delay takes it in short pieces.


@dataclass(frozen=True)
class Curve:
    """Points joined by straight lines. The end values hold beyond them."""

    xs: tuple[float, ...]  # ascending
    ys: tuple[float, ...]

    @classmethod
    def through(cls, points: Mapping[float, float]) -> "Curve":
        xs = tuple(sorted(points))
        return cls(xs, tuple(points[x] for x in xs))

    @classmethod
    def flat(cls, value: float) -> "Curve":
        return cls((), (value,))

    def __call__(self, x: float) -> float:
        right = bisect_right(self.xs, x)
        if right in (0, len(self.xs)):
            return self.ys[-1 if right else 0]
        part = (x - self.xs[right - 1]) / (self.xs[right] - self.xs[right - 1])
        return self.ys[right - 1] + part * (self.ys[right] - self.ys[right - 1])


SHARE_TABLE = Curve((0, 2, 4, 6, 8, 10), (0, 0.005, 0.015, 0.025, 0.03, 0.035))  # FSAFC by NFC
EFFECTIVENESS_TABLE = Curve((0, 0.5, 1, 1.5, 2, 2.5, 3), (0.75, 0.85, 0.9, 0.95, 0.98, 0.99, 1))  # FCE by FCFPC
DELAY = 20  # HSID, in years


@dataclass(frozen=True)
class Assumptions:
    share_table: Curve = SHARE_TABLE
    effectiveness_table: Curve = EFFECTIVENESS_TABLE
    delay: float = DELAY
    perfect_from: float | None = None  # FCEST
    deflator: Curve | None = None  # the user's money to one dollar of 1970, by year; None if she gave none
    past_spending: float | None = None  # a head, before the first year; by default that year's

    def in_1970_dollars(self, money: float, year: float) -> float:
        return money / self.deflator(year) if self.deflator else money


@dataclass(frozen=True)
class Drivers:
    """Each goes by year. Money is a head of the whole population, a year."""

    max_fertility: Curve  # MTF
    desired_fertility: Curve  # DTF
    money: Curve  # all services (SOPC), or with `direct` the spending on fertility control itself (FCAPC)
    direct: bool = False

    @property
    def years(self) -> list[float]:
        return sorted({*self.max_fertility.xs, *self.desired_fertility.xs, *self.money.xs})


@dataclass(frozen=True)
class Year:
    year: float
    max_fertility: float
    desired_fertility: float
    need: float  # NFC
    share_allocated: float | None  # FSAFC; None where spending is given
    spending: float  # in the user's money
    spending_1970: float  # FCAPC
    facilities: float  # FCFPC, in dollars of 1970
    effectiveness: float  # FCE
    total_fertility: float  # TF


@dataclass
class Delay:
    """Three smoothings in a row (DLINF3), each a third of the whole length."""

    length: float
    stages: list[float]

    def advance(self, before: float, after: float, years: float) -> None:
        """Exact for an input that moves in a straight line, so no step is too long to be stable."""
        lag = self.length / 3
        if lag < years / 1000:  # too short to leave a trace
            self.stages = [after] * 3
            return
        trail = (after - before) / years * lag  # how far each stage settles behind the one before
        first, second, third = (stage - before + place * trail for place, stage in enumerate(self.stages, 1))
        lags = years / lag
        gaps = (first, second + first * lags, third + second * lags + first * lags**2 / 2)
        self.stages = [after - place * trail + gap * math.exp(-lags) for place, gap in enumerate(gaps, 1)]


def years_between(first: float, last: float, *drivers: Drivers) -> list[float]:
    """Every whole year, the two ends, and any other time at which a driver is given."""
    if last < first:
        raise PlanError(f"the last year, {last:g}, is before the first, {first:g}.")
    if last - first > MOST_YEARS:
        raise PlanError(f"the years run from {first:g} to {last:g}. The limit is {MOST_YEARS:,} years.")
    given = (year for each in drivers for year in each.years if first < year < last)
    years = {first, last, *range(math.ceil(first), math.floor(last) + 1), *given}
    return sorted(int(year) if year == int(year) else year for year in years)


def _allocation(drivers: Drivers, assumptions: Assumptions, year: float) -> tuple[float, float | None, float]:
    """Need, the share of services that it draws, and spending a head in the user's money."""
    need = drivers.max_fertility(year) / drivers.desired_fertility(year) - 1
    if drivers.direct:
        return need, None, drivers.money(year)
    share = assumptions.share_table(need)
    return need, share, share * drivers.money(year)


def look_ahead(drivers: Drivers, assumptions: Assumptions, years: list[float]) -> list[Year]:
    def dollars(year: float) -> float:
        return assumptions.in_1970_dollars(_allocation(drivers, assumptions, year)[2], year)

    past = assumptions.past_spending
    settled = (
        dollars(years[0]) if past is None or not assumptions.delay else assumptions.in_1970_dollars(past, years[0])
    )
    delay = Delay(assumptions.delay, [settled] * 3)
    path = [_year(drivers, assumptions, years[0], settled)]
    for first, last in pairwise(years):
        steps = math.ceil((last - first) / _LONGEST_STEP)
        step = (last - first) / steps
        for before, after in pairwise(dollars(first + number * step) for number in range(steps + 1)):
            delay.advance(before, after, step)
        path.append(_year(drivers, assumptions, last, max(0.0, delay.stages[-1])))
    return path


def _year(drivers: Drivers, assumptions: Assumptions, year: float, facilities: float) -> Year:
    need, share, spending = _allocation(drivers, assumptions, year)
    perfect = assumptions.perfect_from is not None and year >= assumptions.perfect_from
    effectiveness = 1.0 if perfect else assumptions.effectiveness_table(facilities)
    most, desired = drivers.max_fertility(year), drivers.desired_fertility(year)
    fertility = min(most, most * (1 - effectiveness) + desired * effectiveness)
    dollars = assumptions.in_1970_dollars(spending, year)
    return Year(year, most, desired, need, share, spending, dollars, facilities, effectiveness, fertility)


@dataclass(frozen=True)
class Study:
    """One path, or two that are set side by side."""

    drivers: Drivers
    first: float
    last: float
    assumptions: Assumptions = Assumptions()
    other: Drivers | None = None

    def paths(self) -> list[list[Year]]:
        years = years_between(self.first, self.last, *filter(None, [self.drivers, self.other]))
        path = look_ahead(self.drivers, self.assumptions, years)
        if self.other is None:
            return [path]
        # The two share a past. Otherwise higher spending would seem to work at once, with no delay.
        past = self.assumptions.past_spending
        shared = replace(self.assumptions, past_spending=path[0].spending if past is None else past)
        return [path, look_ahead(self.other, shared, years)]


@dataclass(frozen=True)
class Nation:
    """National spending on family planning around 1970: World3's Figure 2-76, after Taylor and Berelson (1971)."""

    name: str
    years: str
    percent_of_budget: float | None  # of the government's
    spending: float | None = None  # dollars of the time, a head a year, from all sources
    proposed: tuple[float, ...] = ()  # the same for a fuller program: one figure, or a range


NATIONS = (
    Nation("Fiji", "1970", 0.29, 0.23),
    Nation("Ghana", "1971", None, 0.11, (0.93,)),
    Nation("Guatemala", "1971", 0.07),
    Nation("Honduras", "1972", 0.06),
    Nation("Hong Kong", "1970", None, 0.079),
    Nation("India", "1966-1971", 2.0, 0.146, (0.32, 0.36)),
    Nation("Indonesia", "1971", None, 0.064, (0.41,)),
    Nation("Iran", "1971", 0.07, 0.24, (0.92,)),
    Nation("Kenya", "1970", 0.01, 0.085, (1.65,)),
    Nation("Mauritius", "1971", 0.12, 0.25),
    Nation("Morocco", "1972", 0.04, 0.026),
    Nation("Nepal", "1970", 0.14, 0.035),
    Nation("Pakistan", "1965-1970", 0.5, 0.118),
    Nation("Philippines", "1971", 0.43, 0.073, (0.60,)),
    Nation("Singapore", "1971", 0.02),
    Nation("South Korea", "1971", 0.12, 0.18),
    Nation("Taiwan", "1972", 0.20, 0.068),
    Nation("Thailand", "1971", 0.13, 0.14, (0.38,)),
    Nation("Turkey", "1969", 0.05, 0.046, (0.55,)),
    Nation("West Malaysia", "1970", 0.10, 0.086),
)
