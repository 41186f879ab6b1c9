"""Step 2: deliveries, and the post-partum flow."""

import numpy as np

from fpplanner.engine.arithmetic import Array, less, ratio, share_that_fits, sum_all_but_batch
from fpplanner.engine.arrivals import Arrivals
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State


def deliver(state: State) -> Array:
    """Return this month's new mothers [S, B] to the nonactive states."""
    mothers = np.zeros(state.nonactive.shape)
    mothers[: state.pregnant.shape[1]] = state.pregnant[-1]
    state.pregnant[1:] = state.pregnant[:-1]
    state.pregnant[0] = 0
    state.nonactive += mothers
    return mothers


def postpartum_arrivals(rates: Rates, state: State, mothers: Array) -> list[Arrivals]:
    """Sterilization and acceptance on the ward, and acceptance at the six-week checkup."""
    delivered = rates.deliveries[:, None] * mothers * state.running
    sterilized = rates.sterilization[0]
    on_ward = delivered * (1 - sterilized) * rates["postpartum.seen"] * rates["postpartum.immediate_acceptance"]
    due = state.checkups[0] * rates.sought[:, None] * state.running
    came = due * rates["postpartum.checkup_attendance"]
    state.no_shows["late checkup"] = due - came
    arrivals = [
        Arrivals("postpartum", "ward", on_ward),
        Arrivals("postpartum", "checkup", came * rates["postpartum.checkup_acceptance"]),
    ]
    if rates.layout.permanent_methods:
        arrivals.append(Arrivals("postpartum", "sterilization", delivered * sterilized))
    return arrivals


def book_checkups(rates: Rates, state: State, mothers: Array, accepted: Array) -> None:
    """All who went home with no method are due in six weeks: half next month, half the month after."""
    half = less(rates.deliveries[:, None] * mothers, accepted) / 2
    state.checkups = np.array([state.checkups[1] + half, half])


def visit_other_wards(rates: Rates, mothers: Array) -> Array | None:
    """Outreach to women who delivered at hospitals with no program: next month's appointments [A, S, B]."""
    if not np.count_nonzero(rates["outreach.maternity_calls"]):
        return None
    elsewhere = mothers * np.maximum(0, 1 - (rates.deliveries * rates["open"]).sum(0))
    calls = rates["outreach.maternity_calls"] * rates["open"]
    seen = calls * share_that_fits(sum_all_but_batch(elsewhere), calls.sum(0))
    booked = seen * rates["outreach.maternity_appointments"]
    return booked[:, None] * ratio(elsewhere, sum_all_but_batch(elsewhere))
