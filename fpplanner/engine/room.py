"""Eq. 6, and the budget: how many of the women who come can be seen.

Removals are never refused. Continuing patients come next and new ones last. Within each, those who come for the
first time this month go before those who are trying again, so that "refused" counts the women beyond the limit.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import Array, share_that_fits, sum_all_but_batch, sum_before_batch
from fpplanner.engine.budget import Pacing, Purse
from fpplanner.engine.costs import Prices


@dataclass
class Callers:
    """Women who would leave with a method, in the slot of the visit that they come for."""

    women: Array  # [U, M, D, B]
    starting: Array | float = 0.0  # [U, M, B]: those among them who are new to the method
    no_stock: Array | None = None  # [U, M, D, B]: others, who found neither their method nor a substitute
    shut_out: Array | None = None  # others, whose agency has closed
    substituted: Array | None = None  # [U, M, B]: what each method gained by substitution, or below zero lost
    is_visit: bool = True  # not for those who are here anyway, for a removal
    gets_supplies: bool = True  # not at a checkup
    share: Array | None = None  # [U, M, B]: of `women`, for whom there is room. None where there is for all.

    @property
    def seen(self) -> Array:
        return self.women if self.share is None else self.women * self.share[:, :, None]

    @property
    def started(self) -> Array | float:
        return self.starting if self.share is None else self.starting * self.share

    @property
    def turned_away(self) -> Array | None:
        """Those who may try again."""
        if self.share is None:
            return self.no_stock
        return self.women * (1 - self.share)[:, :, None] + (0 if self.no_stock is None else self.no_stock)

    @property
    def unseen(self) -> Array | None:
        parts = [each for each in (self.turned_away, self.shut_out) if each is not None]
        return sum(parts[1:], parts[0]) if parts else None


class Room:
    """What is left of each agency's capacity [A, B], and of the money, as a month's callers are seen in turn."""

    def __init__(self, prices: Prices, pacing: Pacing | None, unspent: Array | float, removals: Array | None) -> None:
        self.prices, self.rates, self.layout = prices, prices.rates, prices.rates.layout
        rates = self.rates
        self.demand: Array | float = 0.0 if removals is None else self._by_agency(removals)  # each woman once
        self.limited = rates.has("capacity")
        self.visits = rates["capacity.visits"] - self.demand if self.limited else np.inf
        self.sterilizations = rates["capacity.sterilizations"] if self.limited else np.inf
        self.purse = None
        if pacing and rates.has_budget:
            for_removals = 0 if removals is None else sum_all_but_batch(removals * prices.visit)
            unavoidable = prices.standing_total + for_removals
            self.purse = Purse(rates["costs.budget"], pacing, unspent, unavoidable)

    def _by_agency(self, women: Array) -> Array:
        return self.layout.by_agency(sum_before_batch(sum_before_batch(women)))

    def see_continuing(self, due: Sequence[Callers], again: Callers | None) -> None:
        """Give each group its share. Those who switch to a permanent method have been given room for that."""
        visitors = [each for each in due if each.is_visit]
        asked = self._by_agency(sum((each.women for each in visitors[1:]), visitors[0].women))
        self.demand = self.demand + asked
        if self.limited:
            if np.count_nonzero(asked > self.visits):
                for each in visitors:
                    self._limit(each, share_that_fits(self.visits, asked)[:, None])
            self.visits = self.visits - asked
            for each in due if self.layout.permanent_methods else ():
                if not isinstance(each.starting, float):
                    self.sterilizations = self.sterilizations - self._permanent(self.layout.by_agency(each.starting))
            if again:
                self._limit(again, self._capacity_for(self.layout.by_agency(sum_before_batch(again.women)))[0])
        if self.purse:
            groups = [due, [again]] if again else [due]
            costs = [self._cost(group) for group in groups]
            self.purse.keep_for_continuing(sum(costs[1:], costs[0]))
            for group, cost in zip(groups, costs, strict=True):
                self._pay(self.purse, group, cost)
            self.purse.turn_to_new()

    def see_new(self, first: Callers, again: Callers | None) -> Array:
        """Give each its share, and return that of the first [A, M, B]."""
        asked = self.layout.by_agency(np.asarray(first.starting))
        share = np.ones((1, 1, 1))
        if self.limited:
            share, wanted = self._capacity_for(asked, crowding=True)
        self.demand = self.demand + (wanted if self.limited else sum_before_batch(asked))
        self._limit(first, share)
        if self.purse:
            share = share * self._pay(self.purse, [first], self._cost([first]))
        if again and self.limited:
            self._limit(again, self._capacity_for(self.layout.by_agency(sum_before_batch(again.women)))[0])
        if again and self.purse:
            self._pay(self.purse, [again], self._cost([again]))
        return share

    def _permanent(self, women: Array) -> Array:
        return self.layout.permanent[:, 0] @ women

    def _capacity_for(self, asked: Array, crowding: bool = False) -> tuple[Array, Array]:
        """The share [A, M, B] of these women that there is room for, and the visits [A, B] that they ask for."""
        share = np.ones((1, 1, 1))
        if self.layout.permanent_methods:
            operations = self._permanent(asked)
            share = np.where(self.layout.permanent, share_that_fits(self.sterilizations, operations)[:, None], 1)
            self.sterilizations = self.sterilizations - operations
        wanted = sum_before_batch(asked * share)
        staying = share_that_fits(self.visits, wanted)
        self.visits = self.visits - wanted
        for agency, points in self.rates.inputs.responses.items() if crowding else ():
            self._put_off(agency, points, staying, (self.demand + wanted)[agency])
        return share * staying[:, None], wanted

    def _put_off(self, agency: int, points: Array, staying: Array, demand: Array) -> None:
        """A response curve turns new patients away before the clinic is full. Nobody tries again while it does."""
        capacity = self.rates["capacity.visits"][agency]
        use = demand / np.maximum(capacity, 1e-30)
        response = np.where(np.isfinite(capacity), np.interp(use, points[:, 0], points[:, 1]), 1)
        staying[agency] = np.minimum(staying[agency], response)
        calm = points[max(0, int(np.argmax(np.append(points[:, 1], 0) < 1)) - 1), 0]
        visits = np.array(self.visits)
        visits[agency] -= np.where(np.isfinite(capacity), capacity, 0) * max(0, 1 - calm)
        self.visits = visits

    def _limit(self, callers: Callers, share: Array) -> None:
        """`share` is [A, M, B]."""
        if np.count_nonzero(share < 1):
            share = self.rates.by_unit(share)
            callers.share = share if callers.share is None else callers.share * share

    def _cost(self, group: Sequence[Callers]) -> Array:
        costs = [self.prices.of(each.seen, each.started, each.is_visit, each.gets_supplies) for each in group]
        return sum(costs[1:], costs[0])

    def _pay(self, purse: Purse, group: Sequence[Callers], cost: Array) -> Array:
        """An agency with no costs table takes no part."""
        share = np.where(self.rates["has_costs"], purse.pay(cost), 1)[:, None]
        for each in group:
            self._limit(each, share)
        return share
