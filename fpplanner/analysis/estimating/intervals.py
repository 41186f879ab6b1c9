"""The time between visits, and Table II."""

from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.estimating.days import DAYS_A_MONTH
from fpplanner.analysis.estimating.histories import WARD
from fpplanner.analysis.estimating.timing import CLASSES, Timing
from fpplanner.common.numbers import tidy
from fpplanner.data.register.scan import Array

_PARTS = 5  # in a distribution written to a plan
_TIGHT = 0.4  # the variance, in months squared, below which one number says it all


@dataclass(frozen=True)
class Interval:
    visits: int
    returns: int
    shares: Array  # due after 0, 1, 2, ... calendar months
    booked: float | None  # months

    @property
    def mean(self) -> float:
        return float(self.shares @ np.arange(len(self.shares)))

    def for_plan(self) -> float | dict[str, float]:
        """One number, or the mean of each fifth. The engine's least interval is a month; the mean is kept."""
        lags = np.arange(len(self.shares))
        if self.shares @ (lags - self.mean) ** 2 < _TIGHT or self.mean <= 1:
            return tidy(max(1, round(self.mean, 2)))
        edges = np.linspace(0, 1, _PARTS + 1)
        running = np.interp(edges, np.append(0, self.shares.cumsum()), np.append(0, (self.shares * lags).cumsum()))
        beyond = np.maximum(np.diff(running) * _PARTS - 1, 0)
        table: dict[str, float] = {}
        for length in 1 + beyond * (self.mean - 1) / beyond.mean():
            name = str(tidy(round(float(length), 2)))
            table[name] = tidy(table.get(name, 0) + 1 / _PARTS)
        return table


class Intervals:
    def __init__(self, timing: Timing) -> None:
        self.timing, histories = timing, timing.histories
        self.lags = timing.months_to_return()  # [cell, months]
        self._returns = timing.returns.sum(1)
        self._booked = np.bincount(timing.row, histories.due) / np.bincount(timing.row) / DAYS_A_MONTH

    def of(self, method: int, agency: int | None = None, slot: int | None = None) -> Interval | None:
        """Leaving out the ward's six weeks, which the engine fixes."""
        timing = self.timing
        which = (timing.method == method) & (timing.visits > 0) & (timing.slot != WARD)
        which &= (agency is None or timing.agency == agency) & (slot is None or timing.slot == slot)
        if not which.any():
            return None
        weights = timing.visits[which] / timing.visits[which].sum()
        booked = float(weights @ self._booked[which]) if timing.histories.has_appointments[method] else None
        return Interval(
            int(timing.visits[which].sum()), int(self._returns[which].sum()), weights @ self.lags[which], booked
        )

    def classes(self, method: int | None = None) -> list[float] | None:
        """Table II: the share of returns in each class. None where there are no appointments to go by."""
        timing = self.timing
        which = timing.histories.has_appointments[timing.method] & (method is None or timing.method == method)
        if not (returns := self._returns * which).any():
            return None
        # Each cell counts for all who will return, not only those seen so far.
        weights = returns * timing.visits / np.maximum((timing.watched * timing.shares).sum(1), 1)
        shares = np.pad(weights @ timing.shares / weights.sum(), (0, CLASSES[-1][1]))
        return [float(share) for share in np.add.reduceat(shares, [first for _, first, _ in CLASSES])]
