"""Pregnancies and fertility in a target group that has long run at the same rates. Arrays are [B]."""

import numpy as np

from fpplanner.common.errors import PlanError, Problem
from fpplanner.engine import cohorts
from fpplanner.engine.arithmetic import TRACE, Array, less, ratio, sum_all_but_batch
from fpplanner.engine.cohorts import Cohorts, Moves
from fpplanner.engine.layout import TERM
from fpplanner.engine.pregnancy import Abortions
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State


class SteadyBirths:
    """Starts from a guess with nobody protected, and improves it each time `settle` is called."""

    def __init__(self, rates: Rates, size: Array, actives: Array) -> None:
        self.rates, self.size = rates, size
        self._term = rates.staying ** np.arange(TERM + 1)[:, None]  # the share left at each month of term
        self._season = rates["population.seasonality"].mean(0)
        self._by_rate = np.isnan(rates["population.fertility"] * np.ones_like(size))
        self._shortfall = np.ones_like(size)  # of conceptions, against those that the birth rate needs
        self._mothers: tuple[Array, Array] | None = None  # active and not, by months since delivery

        needed = rates["population.birth_rate"] / 12_000 * size / np.maximum(self._term[TERM], 1e-9)
        guess = np.minimum(ratio(needed, less(size, 8 * needed)), 1)
        self.fertility = np.where(self._by_rate, guess, rates["population.fertility"])
        if rates.layout.own_risk:  # the average takes in the conceptions that patients would have with no method
            self.fertility = np.minimum(guess + rates.patient_births / 12 * ratio(actives, size), 1)
        self._unprotected = np.ones_like(size)  # the share of the other women's conceptions that no method prevents
        self.carried = np.where(self._by_rate, needed, size * self.fertility / (1 + 8 * self.fertility))  # to term
        self.conceptions = self.carried
        self.active_chance = self.nonactive_chance = self.fertility

    @property
    def usual_chance(self) -> Array:
        return self.fertility * self._season

    @property
    def deliveries(self) -> Array:
        return self.carried * self._term[TERM]

    @property
    def patient_ratio(self) -> Array | float:
        """A patient's monthly chance of conceiving with no method, over the average woman's.

        A birth that is prevented leaves a woman at risk for the months that she would have been pregnant or
        recovering. The chance allows for those, so that a year with no method gives the births of her yearly risk.
        """
        rates = self.rates
        if not rates.layout.own_risk:
            return 1.0
        born = np.maximum(self.births_share, 1e-9)
        regained = np.minimum(self._safe_months * born * self.usual_chance * self._unprotected, 1)
        return rates.patient_births / 12 * (1 + regained) / born / np.maximum(self.usual_chance, 1e-12)

    @property
    def _safe_months(self) -> Array:
        """After a conception that goes to term."""
        rates = self.rates
        infertile = rates["population.postpartum_months"] * (1 - rates["population.postpartum_fertility"])
        return self._term[1:TERM].sum(0) + infertile

    @property
    def births_share(self) -> Array:
        """Of the conceptions behind a fertility that was worked out from the birth rate; 1 where it was given."""
        return np.where(self._by_rate, Abortions.among(self.rates, self.conceptions).carried, 1)

    def pregnant(self) -> Array:
        """[month of term, B]"""
        return self.carried * self._term[:TERM]

    def pregnant_by_season(self) -> Array:
        last = self.rates.layout.months.start - 1
        seasons = np.array([self.rates.seasonal("population.seasonality", last - month) for month in range(TERM)])
        return self.pregnant() * np.where(self._season > 0, ratio(seasons, self._season), 1)

    def cohorts(self, actives: Array, others: Array, pregnant: Array) -> Cohorts | None:
        """As they stand at the end of a month."""
        return self._mothers and Cohorts.at_start(self.rates, actives, others, pregnant, *self._mothers)

    def settle(self, state: State, actives: Array, moves: Moves, joining: Array) -> None:
        """Bring conceptions into line with fertility, or fertility into line with the birth rate.

        `state` and `actives` [U, M, D, B] stand as before a month's conceptions. `joining` became active in it.
        """
        rates, others = self.rates, sum_all_but_batch(state.nonactive) + sum_all_but_batch(state.lapsed)
        at_risk = sum_all_but_batch(state.nonactive * (1 - rates.private_protection))
        at_risk = at_risk + sum_all_but_batch(state.lapsed * rates.failure[:, :, -1])
        failing = sum_all_but_batch(actives * rates.failure)
        trace = TRACE * self.size
        unprotected = ratio(failing, sum_all_but_batch(actives) + trace), ratio(at_risk, others + trace)
        chance = np.maximum(self.usual_chance, 1e-12)
        self.active_chance = self.nonactive_chance = np.minimum(chance, 1)
        if cohorts.needed(rates.inputs):
            mothers = self._follow_mothers(sum_all_but_batch(actives), others, moves, joining, unprotected)
            before = Cohorts.at_start(rates, sum_all_but_batch(actives), others, self.pregnant(), *mothers)
            self.active_chance, self.nonactive_chance = before.chances(rates, chance, self.patient_ratio)
        self._unprotected = unprotected[1]
        conceptions = self.active_chance * failing + self.nonactive_chance * at_risk
        # With a risk of their own, what patients are spared does not grow with the average woman's fertility.
        spared = (
            self.active_chance * (sum_all_but_batch(actives) * unprotected[1] - failing)
            if rates.layout.own_risk
            else 0.0
        )
        self._adjust(conceptions, spared, chance, unprotected[1])

    def _adjust(self, conceptions: Array, spared: Array | float, chance: Array, unprotected: Array) -> None:
        rates, by_rate = self.rates, self._by_rate
        share = Abortions.among(rates, np.where(by_rate, self.conceptions, conceptions)).carried
        needed = ratio(self.carried, np.maximum(share, 1e-9))
        self._shortfall = np.minimum(
            ratio(np.maximum(needed + spared, 0), np.maximum(conceptions + spared, 1e-30)), 1e30
        )
        solved = np.minimum(chance * self._shortfall / np.maximum(self._season, 1e-9), 1)
        self.fertility = np.where(by_rate, solved, self.fertility)

        # Newton's step: each further conception takes a woman out of risk until she is fertile again.
        conceptions = conceptions * (self.usual_chance > 0)
        slope = share * self._safe_months * self.nonactive_chance * unprotected
        stepped = np.maximum(0, self.carried + (conceptions * share - self.carried) / (1 + slope))
        self.carried = np.where(by_rate, self.carried, stepped)
        self.conceptions = np.where(by_rate, needed, conceptions)

    def _follow_mothers(
        self, actives: Array, others: Array, moves: Moves, joining: Array, unprotected: tuple[Array, Array]
    ) -> tuple[Array, Array]:
        """Take one month's new mothers through the months after delivery, as `Cohorts.follow` would.

        Returns the active and the nonactive [month, B] before each month's conceptions, and keeps them as after.
        """
        rates, trace = self.rates, TRACE * self.size
        dropping = less(moves.dropouts, moves.missed_checkup)
        walking_in = less(joining, moves.at_delivery + moves.at_checkup)
        drop = ratio(dropping, less(actives, joining) + dropping + trace)
        join = ratio(walking_in, others + walking_in + trace)
        carried = Abortions.among(rates, self.conceptions).carried
        active, waiting = 0 * self.size, self.deliveries
        before, after = [], []
        for month, chance in enumerate(np.minimum(self.usual_chance * rates.recovery[:-1], 1)):
            at_checkup = 0.5 if month in (1, 2) else 0.0
            at_delivery = 1.0 if month == 0 else 0.0
            leaving = active - less(active, moves.missed_checkup * at_checkup) * (1 - drop)
            active, waiting = active - leaving, waiting + leaving
            accepting = moves.at_delivery * at_delivery + moves.at_checkup * at_checkup
            coming = waiting - less(waiting, accepting) * (1 - join)
            active, waiting = active + coming, waiting - coming
            active, waiting = active * rates.new_mother[month], waiting * rates.new_mother[month]
            before.append((active, waiting))
            failures = active * chance * unprotected[0]
            active, waiting = (
                active - failures,
                waiting * (1 - chance * unprotected[1] * carried) + failures * (1 - carried),
            )
            after.append((active, waiting))
            active, waiting = active * rates.staying, waiting * rates.staying
        self._mothers = np.array(after)[:, 0], np.array(after)[:, 1]
        return np.array(before)[:, 0], np.array(before)[:, 1]

    def check(self) -> None:
        if (self._by_rate & (self.fertility >= 1) & (self._shortfall > 1.001)).any():
            message = (
                "too few women are unprotected to give this many births. Check it against the size of the "
                "target group, the patients at the start, and any private protection or abortion."
            )
            raise PlanError(Problem(message, ("population", "birth_rate")))
