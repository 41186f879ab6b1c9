"""Step 1: women enter and leave the target group, and awareness is gained and forgotten."""

import numpy as np

from fpplanner.engine.arithmetic import Array, ratio, sum_all_but_batch, sum_before_batch
from fpplanner.engine.layout import NEVER
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import Ledger, State


def migrate(rates: Rates, state: State, ledger: Ledger) -> None:
    staying = rates.staying
    entering = rates["migration.entering"] + rates["migration.aging_in"]
    ledger["entered"] = entering
    ledger["left"] = state.target_group * (1 - staying)
    ledger["patients_left"] = sum_before_batch(state.patients.actives) * (1 - staying)
    state.target_group = state.target_group * staying + entering
    state.patients.keep(staying)
    state.nonactive *= staying
    state.nonactive[NEVER] += entering
    state.lapsed *= staying
    state.pregnant *= staying
    state.thin_lists(staying, staying)
    if state.cohorts:
        state.cohorts.migrate(staying, entering)


def age_out_sterilized(rates: Rates, state: State, ledger: Ledger) -> Array | float:
    """Sterilized women are among the oldest, and pass the target group's age sooner than others. Return them [B].

    Younger women take their place, so that the size of the target group is the migration option's alone.
    """
    if (share := rates.aging_out) is None:
        return 0.0
    leaving = sum_before_batch(state.patients.actives) * share
    ledger["patients_left"] = ledger.get("patients_left", 0) + leaving
    state.patients.keep(1 - share[:, None])
    state.nonactive[NEVER] += sum_all_but_batch(leaving)
    return sum_all_but_batch(leaving)


def advertise(rates: Rates, state: State) -> None:
    """Eq. 9, then eq. 8. Those who become aware are taken from the states they were in."""
    unexposed, aware = rates.layout.exposed("none"), rates.layout.exposed("aware")
    forgot = state.nonactive[aware] * rates["advertising.forgetting"]
    state.nonactive[aware] -= forgot
    state.nonactive[unexposed] += forgot
    spending = rates["advertising.spending"]
    response = rates["advertising.reach"][unexposed] * ratio(spending, spending + rates["advertising.half_spending"])
    noticed = state.nonactive[unexposed] * response
    state.nonactive[unexposed] -= noticed
    state.nonactive[aware] += noticed


def fade_contacts(rates: Rates, state: State) -> None:
    """The effect of an outreach visit wears off."""
    contacted = state.nonactive[rates.layout.exposed("contacted")]
    state.contacts = ratio(state.contacts, sum_all_but_batch(state.contacts)) * sum_all_but_batch(contacted)
    fading = state.contacts * rates["outreach.fading"]
    faded = contacted * np.minimum(1, ratio(sum_all_but_batch(fading), sum_all_but_batch(state.contacts)))
    state.contacts = state.contacts - fading
    contacted -= faded
    state.nonactive[rates.layout.exposed("none")] += faded
