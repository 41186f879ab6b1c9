"""Step 4: women come from outreach, requests, advertising and follow-up."""

import numpy as np

from fpplanner.engine.arithmetic import TRACE, Array, less, ratio, share_that_fits, sum_all_but_batch, sum_before_batch
from fpplanner.engine.arrivals import Arrivals, Door
from fpplanner.engine.postpartum import postpartum_arrivals, visit_other_wards
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State

_ACCEPTANCE = {
    "general": "general.acceptance",
    "outreach": "outreach.acceptance",
    "late checkup": "postpartum.checkup_acceptance",
}


def gather_arrivals(
    rates: Rates, state: State, mothers: Array, called_back: Array | None, month: int
) -> tuple[list[Arrivals], Array | None]:
    """Everyone who would accept this month, and all the women [A, S, B] whom outreach saw."""
    missed_last_month, state.no_shows = state.no_shows, {}
    expected = _expected(rates, state, mothers, month)
    if called_back is not None:
        for kind, women in missed_last_month.items():
            expected.append(_come(rates, "follow_up", kind, women * called_back[:, None]))
    free = _reserve(rates, state, expected)

    # Each of these is a share [A, S, B] of the women who are free. Together they can pass 1.
    running = (rates["open"] * state.running)[:, None]
    asking = {"requests": _request_rates(rates, free, month) * (rates.sought * state.running)[:, None]}
    if rates.has("advertising"):
        asking["advertising"] = _advertising_rates(rates, state, month) * running
    seeing: Array | float = 0.0
    if rates.has("outreach"):
        asking["indirect"] = _indirect_rates(rates, state) * running
        calls = rates["outreach.calls"] * rates["outreach.found"]
        seeing = _share_of(calls, state.target_group)[:, None] * running  # eq. 1
    coming = asking | {"requests": asking["requests"] * rates.reaching[:, None]} if rates.any_closed else asking
    free = free * share_that_fits(1.0, np.sum(sum(coming.values(), seeing), axis=0))

    arrivals = expected
    for source, share in asking.items():
        arrivals.append(_appointment(rates, state, source, "general", share * free))  # eq. 7, 10, 11
    if not rates.has("outreach"):
        return arrivals, None
    seen = seeing * free
    booked = seen * rates["outreach.appointments"]  # eq. 2
    arrivals.append(_appointment(rates, state, "outreach", "outreach", booked))  # eq. 3, 5
    state.maternity_appointments = visit_other_wards(rates, mothers)
    return arrivals, seen - booked * rates["outreach.attendance"]


def _expected(rates: Rates, state: State, mothers: Array, month: int) -> list[Arrivals]:
    """Women whose coming was settled by a delivery or an abortion."""
    arrivals = postpartum_arrivals(rates, state, mothers) if rates.layout.has_postpartum else []
    running = (rates["open"] * state.running)[:, None]
    if state.maternity_appointments is not None:
        arrivals.append(_appointment(rates, state, "maternity", "outreach", state.maternity_appointments * running))
    if state.after_abortion is not None:
        women = _agency_shares(rates, state, month)[:, None] * state.after_abortion * running
        arrivals.append(Arrivals("abortion", "general", women))
    return arrivals


def _reserve(rates: Rates, state: State, expected: list[Arrivals]) -> Array:
    """Set the expected women aside, scaled down together if too few are left, and return the others."""
    if not expected:
        return state.nonactive
    women = [each.women * rates.reaching[:, None] if rates.any_closed else each.women for each in expected]
    claim = np.concatenate(women).sum(0)
    share = share_that_fits(sum_all_but_batch(state.nonactive), sum_all_but_batch(claim))
    for each in expected if share.min() < 1 else ():
        each.women = each.women * share
    return less(state.nonactive, state.claimed(claim * share))


def _appointment(rates: Rates, state: State, source: str, kind: Door, booked: Array) -> Arrivals:
    came = booked * rates[f"{kind}.attendance"]
    if rates.has("follow_up"):
        state.no_shows[kind] = state.no_shows.get(kind, 0) + booked - came
    return _come(rates, source, kind, came)


def _come(rates: Rates, source: str, kind: Door, came: Array) -> Arrivals:
    return Arrivals(source, kind, came * rates[_ACCEPTANCE[kind]])


def _share_of(count: Array, women: Array) -> Array:
    """A count as a share of a stock. It may pass 1, and stays finite when the stock is empty."""
    return count / np.maximum(women, 1e-30)


def _request_rates(rates: Rates, free: Array, month: int) -> Array:
    """[A, S, B], whether requests were given as a number or as a share."""
    share = rates["general.request_rate"] + _share_of(rates["general.requests"], sum_all_but_batch(free))[:, None]
    return share * rates.seasonal("general.request_index", month)[:, None]


def _agency_shares(rates: Rates, state: State, month: int) -> Array:
    """[A, B]: each open agency's share of ordinary requests, or equal shares where there are none."""
    women = state.nonactive + TRACE * state.target_group
    requests = (_request_rates(rates, women, month) * women).sum(1) * rates["open"]
    weights = requests + rates["open"] * (requests.sum(0) <= 0)
    return ratio(weights, weights.sum(0))


def _only(rates: Rates, exposure: str) -> Array:
    """[S, 1]: 1 for the states with this exposure."""
    mask = np.zeros((len(rates.layout.states), 1))
    mask[rates.layout.exposed(exposure)] = 1
    return mask


def _advertising_rates(rates: Rates, state: State, month: int) -> Array:
    share = _agency_shares(rates, state, month) * rates["advertising.requests"]
    return share[:, None] * _only(rates, "aware")


def _indirect_rates(rates: Rates, state: State) -> Array:
    share = ratio(state.contacts, sum_all_but_batch(state.contacts)) * rates["outreach.later_requests"]
    return share[:, None] * _only(rates, "contacted")


def mark_contacted(rates: Rates, state: State, not_come: Array) -> None:
    """Women whom outreach saw and who did not come pass to the contacted states."""
    unexposed, contacted = rates.layout.exposed("none"), rates.layout.exposed("contacted")
    fresh = not_come[:, unexposed]
    moving = np.minimum(fresh.sum(0), state.nonactive[unexposed])
    state.nonactive[unexposed] -= moving
    state.nonactive[contacted] += moving
    state.contacts = state.contacts + sum_before_batch(fresh)
    if (waiting := state.no_shows.get("outreach")) is not None:  # follow-up must look for them there
        waiting[:, contacted] += waiting[:, unexposed]
        waiting[:, unexposed] = 0
