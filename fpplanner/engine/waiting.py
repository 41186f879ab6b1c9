"""Women who were turned away and still want their method: those who try again, and those who took a stopgap."""

from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import Array, draw, less, ratio, share_that_fits, sum_all_but_batch, sum_before_batch
from fpplanner.engine.layout import FIRST, WARD
from fpplanner.engine.rates import Rates


@dataclass
class Waiting:
    """The women [U, M, D, B] turned away last month, in the slot of the visit that they came for."""

    returning: Array
    new: Array

    @classmethod
    def of(cls, returning: Array, new: Array) -> "Waiting":
        """A mother who was turned away on the ward comes back to the clinic."""
        new = new.copy()
        new[:, :, FIRST] += new[:, :, WARD]
        new[:, :, WARD] = 0
        return cls(returning, new)

    def thinned(self, share: Array) -> "Waiting":
        return Waiting(self.returning * share, self.new * share)


@dataclass
class Retrying:
    """Those of them who try again. They are out of the nonactive states until it is known who is seen."""

    returning: Array
    new: Array
    states_of_new: Array  # [S, B]

    @classmethod
    def among(cls, rates: Rates, waiting: Waiting, nonactive: Array, running: Array) -> tuple["Retrying", Array]:
        """They, and the other nonactive women [S, B]."""
        trying = waiting.thinned(rates["population.comeback"] * running)
        trying = trying.thinned(
            share_that_fits(
                sum_all_but_batch(nonactive), sum_all_but_batch(trying.returning) + sum_all_but_batch(trying.new)
            )
        )
        others = less(nonactive, draw(sum_all_but_batch(trying.returning), nonactive, rates.layout.former))
        states = others * share_that_fits(sum_all_but_batch(trying.new), sum_all_but_batch(others))
        return cls(trying.returning, trying.new, states), less(others, states)

    def not_seen(self, seen: Array) -> Array:
        """[S, B]: the would-be new patients who go back to their states, when so many [U, M, D, B] are seen."""
        return self.states_of_new * (1 - share_that_fits(sum_all_but_batch(seen), sum_all_but_batch(self.new)))


@dataclass
class Stopgaps:
    """Patients on a substitute, counted [U, M, B] once by the method that they took and once by their own."""

    taken: Array
    own: Array

    def add(self, rates: Rates, gained: Array) -> None:
        """From the women [U, M, B] whom each method gains by substitution, or below zero loses."""
        taken, own = np.maximum(gained, 0) * rates.resupplied[:, 0], np.maximum(-gained, 0)  # a device is kept
        self.taken = self.taken + taken
        self.own = self.own + own * share_that_fits(sum_before_batch(taken), sum_before_batch(own))[:, None]

    def go_back(self, rates: Rates, came: Array, due: Array, actives: Array) -> tuple[Array, Array]:
        """Of the patients who came [U, M, D, B]: those who leave a substitute, and those who take up their own.

        `due` and `actives` [U, M, B] tell how many of them have their next visit this month.
        """
        on_a_stopgap = share_that_fits(self.taken, actives)
        in_stock = ratio(self.own, sum_before_batch(self.own)[:, None]) * rates.by_unit(rates.available)
        can_go = sum_before_batch(in_stock)[:, None]
        leaving = came * (on_a_stopgap * can_go * rates["population.comeback"])[:, :, None]
        taking_up = leaving.sum(1, keepdims=True) * ratio(in_stock, can_go)[:, :, None]
        settled = due * on_a_stopgap * can_go
        self.taken = less(self.taken, settled)
        self.own = less(self.own, sum_before_batch(settled)[:, None] * ratio(in_stock, can_go))
        return leaving, taking_up
