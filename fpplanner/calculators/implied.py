"""The steady program that a few reported figures imply. Flows are women a month."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

POWERS = (0.02, 200.0)  # to which return rates may be raised: from nearly all returning to nearly none


def bisect(function: Callable[[float], float], goal: float, low: float, high: float) -> float:
    """Where a falling function meets a goal, or else the nearer end."""
    for _ in range(40):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if function(middle) > goal else (low, middle)
    return math.sqrt(low * high)


def visits_each(rates: Sequence[float], power: float = 1.0) -> float:
    """All the visits of one new patient, with each return rate raised to a power. The last rate repeats."""
    *first, last = (rate**power for rate in rates)
    coming, visits = 1.0, 0.0
    for rate in first:
        coming, visits = coming * rate, visits + coming
    return visits + coming / max(1 - last, 1e-6)


@lru_cache(maxsize=10_000)
def power_for(rates: tuple[float, ...], visits: float) -> float:
    """The power that keeps the shape of the return rates, and gives so many visits for each new patient."""
    return math.inf if visits <= 1 else bisect(lambda power: visits_each(rates, power), visits, *POWERS)


def clients_each(visits: float, interval: float) -> float:
    """A year's clients for one new patient a month: the year's own, and those on the books who come back in it."""
    return 12 + (visits - 1) * min(interval, 12)


@dataclass(frozen=True)
class Device:
    life: float
    discontinuation: float
    replacement: float
    conceiving: float  # the share of users in a year; they leave with no removal
    years_offered: float = math.inf

    @property
    def _kept(self) -> float:
        return math.pow(1 - self.discontinuation, 1 / 12)

    def _surviving(self, first: float, stop: float) -> float:
        """The users left from one insertion a month, between two ages."""
        kept = self._kept
        if stop <= first:
            return 0.0
        return stop - first if kept == 1 else (math.pow(kept, first) - math.pow(kept, stop)) / (1 - kept)

    @property
    def _ages(self) -> float:
        return min(self.life, max(1, 12 * self.years_offered))

    @property
    def users_each(self) -> float:
        """For one insertion a month."""
        return self._surviving(0, self._ages)

    def users(self, insertions: Sequence[float]) -> float:
        """From a history, oldest first. Before it, insertions are taken to have been as in its first year."""
        known = min(len(insertions), self._ages)
        first_year = sorted(insertions[:12])
        own = sum(insertions[-1 - age] * self._surviving(age, min(age + 1, known)) for age in range(math.ceil(known)))
        return own + first_year[len(first_year) // 2] * self._surviving(known, self._ages)

    def next_year(self, users: float, insertions: float) -> tuple[float, float]:
        """The devices that come out in an average month of the coming year, and those among them that expire."""
        past, life = users / self.users_each, self.life
        months_expiring = past * max(0, self._ages - max(0, life - 12)) + insertions * max(0, 12 - life)
        left = past * self._surviving(12, min(self._ages + 12, life)) + insertions * self._surviving(0, min(12, life))
        ended = users + 12 * insertions - left - min(self.conceiving, self.discontinuation) * (users + left) / 2
        expired = months_expiring * math.pow(self._kept, life)
        return max(ended, expired) / 12, expired / 12

    @property
    def removed_same_year(self) -> float:
        """The share of a year's insertions that come out before the year ends."""
        return 1 - self._surviving(0, min(12, self.life)) / 12
