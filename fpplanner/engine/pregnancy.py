"""Step 5: conceptions (eq. 17) and abortion."""

from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import TRACE, Array, less, ratio, share_that_fits, sum_all_but_batch, sum_before_batch
from fpplanner.engine.layout import EVER
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import Ledger, State

_PER_100_000 = 1e-5


@dataclass
class Abortions:
    """Shares [B] of a month's conceptions."""

    legal: Array
    illegal: Array

    @classmethod
    def among(cls, rates: Rates, conceptions: Array) -> "Abortions":
        """Legal abortion, up to its acceptance rate and capacity, displaces illegal abortion."""
        if not rates.has("abortion"):
            return cls(np.zeros(1), np.zeros(1))
        accepted = rates["abortion.sought"] * rates["abortion.legal_acceptance"]
        legal = accepted * share_that_fits(rates["abortion.legal_capacity"], accepted * conceptions)
        return cls(legal, (rates["abortion.sought"] - legal) * rates["abortion.illegal"])

    @property
    def carried(self) -> Array:
        return less(1 - self.legal, self.illegal)

    def deaths(self, rates: Rates) -> tuple[Array, Array]:
        legal, illegal = rates["abortion.legal_deaths"], rates["abortion.illegal_deaths"]
        return self.legal * legal * _PER_100_000, self.illegal * illegal * _PER_100_000

    def accepting(self, rates: Rates) -> Array:
        """The share of conceptions that end in an abortion and then a method."""
        legal_deaths, illegal_deaths = self.deaths(rates)
        after_legal = less(self.legal, legal_deaths) * rates["abortion.legal_contraception"]
        return after_legal + less(self.illegal, illegal_deaths) * rates["abortion.illegal_contraception"]


def base_fertility(rates: Rates, state: State) -> Array:
    """[B]: as given, or as worked out from the birth rate."""
    given = rates["population.fertility"]
    return np.where(np.isnan(given), state.fertility, given)


def yearly_births(rates: Rates, state: State) -> Array:
    """[B]: the births a year of a patient with no method, who cannot conceive while she is pregnant.

    A fertility that was worked out from the birth rate takes in the conceptions that end in abortion.
    """
    if rates.layout.own_risk:
        return rates.patient_births
    chance = base_fertility(rates, state) * state.births_share
    return 12 * chance / (1 + 8 * chance)


def conceive(rates: Rates, state: State, month: int, ledger: Ledger) -> None:
    layout, patients = rates.layout, state.patients
    fertility = base_fertility(rates, state) * rates.seasonal("population.seasonality", month)
    if state.cohorts:
        active_chance, nonactive_chance = state.cohorts.chances(rates, fertility, state.patient_ratio)
    else:
        active_chance = nonactive_chance = np.minimum(fertility, 1)

    chance = active_chance * rates.failure
    failures = sum_before_batch(patients.actives * chance)
    patients.keep(1 - chance)
    nonactive = state.nonactive * (nonactive_chance * (1 - rates.private_protection))
    among_actives, among_others = sum_all_but_batch(failures), sum_all_but_batch(nonactive)
    spared = 1 - ratio(among_others, sum_all_but_batch(state.nonactive) + TRACE * state.target_group)
    state.thin_lists(spared, np.maximum(0, 1 - fertility * rates["population.postpartum_fertility"]))
    state.nonactive = state.nonactive - nonactive
    nonactive[EVER] += among_actives
    if rates.has_lapsed:
        lapsed = state.lapsed * nonactive_chance * rates.failure[:, :, -1]
        state.lapsed = state.lapsed - lapsed
        nonactive[EVER] += sum_all_but_batch(lapsed)
        among_others = among_others + sum_all_but_batch(lapsed)
    conceptions = among_actives + among_others
    ledger |= {"pregnancies": conceptions, "method_failures": failures}
    abortions = Abortions.among(rates, conceptions)
    by_history = nonactive.reshape(len(layout.exposures), -1, len(conceptions)).sum(0)
    carried = abortions.carried
    state.pregnant[0] = by_history * carried
    surviving: Array | float = 0.0
    if rates.has("abortion"):
        surviving = _abort(rates, state, abortions, nonactive, ledger)
    if state.cohorts:
        state.cohorts.conceive(among_others, among_actives, carried, surviving)


def _abort(rates: Rates, state: State, abortions: Abortions, conceived: Array, ledger: Ledger) -> Array:
    """Return the women to the nonactive states, and give the share of conceptions that this is."""
    conceptions = sum_all_but_batch(conceived)
    legal_deaths, illegal_deaths = abortions.deaths(rates)
    surviving = less(abortions.legal + abortions.illegal, legal_deaths + illegal_deaths)
    state.nonactive += conceived * surviving
    state.target_group = less(state.target_group, conceptions * (legal_deaths + illegal_deaths))
    state.after_abortion = conceived * abortions.accepting(rates)
    for kind, share, deaths in (
        ("legal", abortions.legal, legal_deaths),
        ("illegal", abortions.illegal, illegal_deaths),
    ):
        ledger[f"{kind}_abortions"] = conceptions * share
        ledger[f"{kind}_abortion_deaths"] = conceptions * deaths
        ledger[f"{kind}_abortion_complications"] = conceptions * share * rates[f"abortion.{kind}_complications"]
    return surviving
