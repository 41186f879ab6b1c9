"""How far a year's budget stretches: running costs and removals first, then continuing patients, then new ones."""

from dataclasses import dataclass, fields

import numpy as np

from fpplanner.engine.arithmetic import TRACE, Array, ratio, share_that_fits

_SMALL_MONTH = 0.05  # of the usual need; a month with less says little about the months after it


@dataclass(frozen=True)
class Pacing:
    """How the budget is shared over the months. Arrays are [month, B], or [B] for one month.

    "Later" is the rest of the plan year, as far as it has the same budget.
    """

    part: Array  # the month's part of the budget, where 1 is a twelfth
    later_money: Array  # what the later months' parts leave once their running costs and removals are paid
    continuing: Array  # what continuing patients are expected to cost in the month
    later_continuing: Array
    small: Array

    @classmethod
    def unlimited(cls, part: Array) -> "Pacing":
        """Continuing patients are seen whatever they cost."""
        return cls(part, np.full(part.shape, np.inf), np.zeros(part.shape), np.zeros(part.shape), np.ones(part.shape))

    @classmethod
    def within(cls, budgets: Array, part: Array, unavoidable: Array, continuing: Array) -> "Pacing":
        """From the costs of a run in which they were all seen. If that run kept to the budget, they still are."""
        free, later_money, later_continuing = budgets / 12 * part - unavoidable, 0 * part, 0 * part
        for month in range(len(part) - 2, -1, -1):
            if (month + 1) % 12:
                same = budgets[month + 1] == budgets[month]
                later_money[month] = np.where(same, later_money[month + 1] + free[month + 1], 0)
                later_continuing[month] = same * (later_continuing[month + 1] + continuing[month + 1])
        small = _SMALL_MONTH * (continuing + later_continuing) / 12 + 1e-100
        return cls(part, later_money, continuing, later_continuing, small)

    def __getitem__(self, where: int | tuple[slice, Array]) -> "Pacing":
        return Pacing(*(getattr(self, each.name)[where] for each in fields(self)))


def spending_pace(budgets: Array, needs: Array) -> Array:
    """[month, B]: each month's part of a budget, where 1 is a twelfth, from what meeting all demand would cost.

    So a budget that covers a year's demand refuses nobody, however unevenly the costs fall.
    """
    pace = np.ones(needs.shape)
    for year in (slice(first, first + 12) for first in range(0, len(needs), 12)):
        alike = budgets[year, None] == budgets[year]  # the months that share a budget
        usual = (alike * needs[year]).sum(1) / alike.sum(1)
        pace[year] = np.where(usual > 0, np.maximum(ratio(needs[year], usual), TRACE), 1)
    return pace


class Purse:
    """One month's money. Arrays are [B]. What is over or under the month's part is carried on within the year."""

    def __init__(self, budget: Array, pacing: Pacing, unspent: Array | float, unavoidable: Array) -> None:
        self.unavoidable, self._pacing, self._limited = unavoidable, pacing, np.isfinite(budget)
        self._month = unspent + budget / 12 * pacing.part - unavoidable
        self._ready = self._month  # for whoever comes next

    def keep_for_continuing(self, need: Array) -> None:
        """They may draw on the later months' money too, but for the continuing patients of those months."""
        pacing = self._pacing
        self.continuing = need
        later = pacing.later_continuing * (need + pacing.small) / (pacing.continuing + pacing.small)
        rest_of_year = self._month + pacing.later_money
        self._ready = need * share_that_fits(rest_of_year, need + later)
        self._for_new = np.minimum(self._month, rest_of_year - later) - need

    def turn_to_new(self) -> None:
        self._ready = self._for_new

    def pay(self, cost: Array) -> Array:
        """The share of some visits that can be paid for."""
        share = np.where(cost > 0, share_that_fits(self._ready, cost), 1)
        self._ready, self._month = self._ready - cost, self._month - share * cost
        return share

    @property
    def unspent(self) -> Array:
        return np.where(self._limited, self._month, 0)
