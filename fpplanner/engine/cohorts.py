"""Eq. 18: who the actives and nonactives are, and so how fertile.

This submodel follows the main flows and changes none of their counts. It tells women apart by age,
parity and months since delivery, and gives back the two average chances of conceiving.
"""

from dataclasses import dataclass

import numpy as np

from fpplanner.catalog.choices import PARITIES
from fpplanner.engine.arithmetic import (
    TRACE,
    Array,
    draw,
    less,
    ratio,
    share_that_fits,
    sum_all_but_batch,
    sum_before_batch,
    within,
)
from fpplanner.engine.inputs import Inputs
from fpplanner.engine.layout import TO_CHECKUP
from fpplanner.engine.rates import Rates

NONACTIVE, ACTIVE = 0, 1


@dataclass(frozen=True)
class Moves:
    """A month's counts [B] from the main flows."""

    dropouts: Array
    missed_checkup: Array  # the ward acceptors among them
    at_delivery: Array  # acceptors
    at_checkup: Array


def needed(inputs: Inputs) -> bool:
    """Whether women differ in fertility at all."""
    keys = ("population.postpartum_fertility", "population.fertility_ratio")
    layout = inputs.layout
    return layout.own_risk or "demographics" in layout.options or any((inputs.arrays[key] != 1).any() for key in keys)


class Cohorts:
    """`women` is [nonactive or active, L, age, parity, B]. L counts months since delivery, and its
    last slot holds everyone else. `pregnant` is [month of term, age, parity, B]."""

    def __init__(self, women: Array, pregnant: Array, entrants: Array, scale: Array, patient_scale: Array) -> None:
        self.women, self.pregnant = women, pregnant
        self.entrants = entrants  # [age, parity, B]: the shares in which women join the target group
        self.scale = scale  # [B]: turns the fertility pattern into an index that averages 1 at the start
        self.patient_scale = patient_scale  # [B]: the same, for one that averages 1 among the patients
        self._fertile = women  # those who would conceive this month with no method
        self._could_conceive = np.zeros((2, 1))  # their totals

    @classmethod
    def at_start(
        cls, rates: Rates, actives: Array, others: Array, pregnant: Array, accepted: Array, waiting: Array
    ) -> "Cohorts":
        """From totals [B]; `pregnant` is [TERM, B]. New mothers [L - 1, B] have `accepted` or are `waiting`."""
        shares, pattern, entry_odds = np.ones((1, 1, 1)), np.ones((1, 1, 1)), np.ones((1, 1, 1))
        if rates.has("demographics"):
            shares = rates["demographics.ages"][:, None] * rates["demographics.children"]
            shares = shares * np.ones((len(rates.layout.age_bands), len(PARITIES), 1))
            shares, pattern = ratio(shares, sum_all_but_batch(shares)), rates["demographics.fertility"]
            entry_odds = rates["demographics.acceptance"] / np.maximum(rates["demographics.dropout"], 0.01)
        bearing = draw(np.full(len(actives), 1e-9), shares * np.ones_like(actives), pattern) * 1e9

        room = share_that_fits(actives, accepted.sum(0))
        accepted, waiting = accepted * room, waiting + accepted * (1 - room)
        waiting = waiting * share_that_fits(others, waiting.sum(0))
        settled = shares * less(actives + others, accepted.sum(0) + waiting.sum(0))
        settled_actives = draw(less(actives, accepted.sum(0)), settled, entry_odds)
        women = np.array(
            [
                np.concatenate([waiting[:, None, None] * bearing, [less(settled, settled_actives)]]),
                np.concatenate([accepted[:, None, None] * bearing, [settled_actives]]),
            ]
        )
        everyone = women + 1e-30 * shares  # so that an empty target group has a pattern too
        mean = sum_all_but_batch(everyone * pattern) / sum_all_but_batch(everyone)
        patients = women[ACTIVE].sum(0) + (TRACE * sum_all_but_batch(women) + 1e-30) * shares * (entry_odds + TRACE)
        patient_mean = sum_all_but_batch(patients * pattern) / sum_all_but_batch(patients)
        scales = (ratio(1.0 * (each > 0), each) for each in (mean, patient_mean))
        return cls(women, pregnant[:, None, None] * bearing, shares, *scales)

    def migrate(self, staying: Array, entering: Array) -> None:
        self.women *= staying
        self.pregnant *= staying
        self.women[NONACTIVE, -1] += self.entrants * entering

    def follow(self, rates: Rates, moves: Moves, actives: Array) -> None:
        """Match a month's deliveries, dropouts and acceptances, to end with this many actives [B]."""
        on = rates.has("demographics")
        leaving, joining = (rates["demographics.dropout"], rates["demographics.acceptance"]) if on else (1.0, 1.0)
        self._deliver(rates)
        if on:
            self._age(rates, joining)
        if rates.layout.has_postpartum:
            self._move_mothers(ACTIVE, 0 * actives, moves.missed_checkup, leaving)
        self._move(ACTIVE, draw(less(moves.dropouts, moves.missed_checkup), self.women[ACTIVE], leaving))
        if rates.layout.has_postpartum:
            self._move_mothers(NONACTIVE, moves.at_delivery, moves.at_checkup, joining)
        self._move(
            NONACTIVE, draw(less(actives, sum_all_but_batch(self.women[ACTIVE])), self.women[NONACTIVE], joining)
        )

    def _move_mothers(self, origin: int, at_delivery: Array, at_checkup: Array, weights: Array | float) -> None:
        """Checkups fall evenly on the mothers of one and of two months ago."""
        stock = self.women[origin]
        others = self.women[NONACTIVE, -1] + self.women[ACTIVE, -1] + self.pregnant[-1]
        mothers = stock[:TO_CHECKUP] * (weights + TRACE) + (TRACE * others + 1e-100)
        numbers = np.array([at_delivery, at_checkup / 2, at_checkup / 2])[:, None, None]
        claim = np.zeros(stock.shape)
        claim[:TO_CHECKUP] = numbers * (mothers / mothers.sum((1, 2), keepdims=True))
        self._move(origin, within(claim, stock))

    def _move(self, origin: int, women: Array) -> None:
        self.women[origin] = less(self.women[origin], women)
        self.women[1 - origin] += women

    def _deliver(self, rates: Rates) -> None:
        mothers = self.pregnant[-1].copy()
        self.pregnant[1:] = self.pregnant[:-1]
        self.pregnant[0] = 0
        self.women[:, -1] += self.women[:, -2]
        self.women[:, 1:-1] = self.women[:, :-2]
        self.women[:, 0] = 0
        if not rates.new_mother.all():  # some rows follow their mothers for fewer months than there are slots
            followed = rates.new_mother[:, None, None]
            self.women[:, -1] += (self.women[:, :-1] * (1 - followed)).sum(1)
            self.women[:, :-1] *= followed
        self.women[NONACTIVE, 0, :, 1:] = mothers[:, :-1]
        self.women[NONACTIVE, 0, :, -1] += mothers[:, -1]

    def _age(self, rates: Rates, joining: Array | float) -> None:
        """Women pass to the next band. Childless young women take the place of those who pass the last."""
        years = [int(high) - int(low) + 1 for low, high in (band.split("-") for band in rates.layout.age_bands)]
        passing = 1 / (12 * np.array(years))[:, None, None]
        for stock in (self.women, self.pregnant):
            older = stock[..., :-1, :, :] * passing[:-1]
            stock[..., :-1, :, :] -= older
            stock[..., 1:, :, :] += older
        settled = self.women[:, -1]
        out = settled[:, -1] * passing[-1]
        settled[:, -1] -= out
        settled[NONACTIVE, 0, 0] += sum_all_but_batch(out)
        refill = draw(sum_all_but_batch(out[ACTIVE]), settled[NONACTIVE], joining)  # the count of actives stands
        settled[NONACTIVE] = less(settled[NONACTIVE], refill)
        settled[ACTIVE] += refill

    def chances(self, rates: Rates, fertility: Array, patient_ratio: Array | float) -> tuple[Array, Array]:
        """The chance [B] that an active, and a nonactive, woman conceives this month with no method.

        Patients' own risk, or a ratio, shifts conceptions between the two groups and keeps their sum. So the same
        women are as fertile with no program as with it.
        """
        chance, (others, actives) = (fertility * rates.recovery)[:, None, None], self.women
        pattern = rates["demographics.fertility"] if rates.has("demographics") else None
        usual = np.minimum(chance if pattern is None else chance * pattern * self.scale, 1)
        if pattern is not None and not rates.layout.own_risk:
            self._fertile = self.women * usual
        else:
            together = (others + actives) * usual
            if rates.layout.own_risk:
                own = actives * patient_ratio * (chance if pattern is None else chance * pattern * self.patient_scale)
            else:
                weighted = actives * rates["population.fertility_ratio"]
                own = together * ratio(weighted, weighted + others)
            own = _between(own, less(together, others), np.minimum(together, actives))
            self._fertile = np.array([less(together, own), own])
        sizes, self._could_conceive = (
            sum_before_batch(each.reshape(2, -1, each.shape[-1])) for each in (self.women, self._fertile)
        )
        chances = ratio(self._could_conceive, sizes)
        # An empty group gets the average.
        nonactive, active = np.minimum(np.where(sizes > TRACE * sum_all_but_batch(sizes), chances, fertility), 1)
        return active, nonactive

    def conceive(self, nonactives: Array, actives: Array, carried: Array, aborted: Array | float) -> None:
        """Take the month's conceptions [B] from the cohorts. `aborted` is the share who stay nonactive."""
        conceived = (
            self._fertile * share_that_fits(np.array([nonactives, actives]), self._could_conceive)[:, None, None, None]
        )
        self.women = less(self.women, conceived)
        conceived = conceived[NONACTIVE] + conceived[ACTIVE]
        self.women[NONACTIVE] += conceived * aborted
        self.pregnant[0] = conceived.sum(0) * carried


def _between(women: Array, least: Array, most: Array) -> Array:
    """[L, age, parity, B], brought within bounds. Cohorts with room make up for the others, as one cohort would."""
    bounded = np.minimum(np.maximum(women, least), most)
    if women.shape[1:3] == (1, 1):
        return bounded

    def over_cohorts(each: Array) -> Array:
        return each.sum((1, 2), keepdims=True)

    lost, above, below = over_cohorts(women - bounded), most - bounded, less(bounded, least)
    return (
        bounded
        + above * share_that_fits(lost, over_cohorts(above))
        - below * share_that_fits(-lost, over_cohorts(below))
    )
