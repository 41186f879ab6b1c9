"""Running totals: telling them from monthly counts, and turning them into monthly counts."""

from collections.abc import Sequence

import numpy as np

from fpplanner.data.exports.numbers import Array, known
from fpplanner.data.exports.periods import Period


class Steps:
    """The change from each of a place's figures to its next."""

    def __init__(self, values: Array, periods: Sequence[Period]) -> None:
        self.values = values
        self.place, self.period = np.nonzero(known(values))
        self.numbers = values[self.place, self.period]
        self.month = np.array([period.first for period in periods])[self.period]
        self.length = np.array([period.months for period in periods])[self.period]
        self.follows = np.append(False, np.diff(self.place) == 0)  # it is not the place's first
        self.step = np.append(0, np.diff(self.numbers))
        falls = self.follows & (self.step < 0) & (-self.step > 0.3 * self.numbers)  # not a small correction
        # A running total starts again once a year.
        self.new_year = int(np.bincount(self.month[falls] % 12).argmax()) if falls.any() else None
        self.restarts = np.zeros_like(falls)
        if self.new_year is not None:
            year = (self.month - self.new_year) // 12
            self.restarts = self.follows & (np.append(0, np.diff(year)) > 0)
        self.within = self.follows & ~self.restarts

    def never_fall(self) -> bool:
        steps = self.step[self.within]
        return bool(len(steps) >= 2 and (steps < 0).mean() <= 0.08 and (steps > 0).mean() >= 0.7)

    def look_running(self, others: Sequence[Array]) -> bool:
        """A growing program never falls either, but it does not add a month's worth each month."""
        if not self.never_fall():
            return False
        steps = self.step[self.within]
        if any((other[self.place, self.period][self.within] == steps).mean() > 0.8 for other in others):
            return len(set(steps)) > 1 or len(steps) > 4
        least = np.full(len(self.values), np.inf)
        np.minimum.at(least, self.place, self.numbers)
        enough = 3 if self.length.min() > 1 else 5
        if self.restarts.any():
            enough += 2
        if len(steps) >= enough and (steps / np.maximum(least[self.place][self.within], 1)).mean() >= 0.25:
            return True
        # Counted since long ago: it rises every month for a year, by as uneven amounts as monthly counts are.
        jagged = np.abs(np.diff(steps)).mean() > 0.5 * np.sqrt(steps.mean())
        return bool(len(steps) >= 11 and (steps > 0).all() and steps.mean() >= 10 and jagged)

    def differences(self) -> Array:
        """Each period's own count. It is unknown after a gap, and at the start unless the total starts there too."""
        adjacent = np.append(False, np.diff(self.month) == self.length[:-1])
        own = np.where(self.within & adjacent & (self.step >= 0), self.step, np.nan)
        for i in np.flatnonzero(~self.within):
            steps = self.step[self.within & (self.place == self.place[i])]
            if self.new_year is not None:
                opens = self.month[i] % 12 == self.new_year
            else:
                opens = len(steps) > 0 and self.numbers[i] < 1.6 * np.median(steps)
            own[i] = self.numbers[i] if opens else np.nan
        figures = np.full(self.values.shape, np.nan)
        figures[self.place, self.period] = own
        return figures
