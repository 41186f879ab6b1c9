"""Step 3: appointments fall due. Referral, continuation, follow-up and dropping out."""

from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import Array, draw, less, share_that_fits, sum_all_but_batch, sum_before_batch
from fpplanner.engine.closure import stranded
from fpplanner.engine.layout import EVER, FIRST, NEGATIVE, WARD
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State

EVERY_VISIT = slice(None)


@dataclass
class Appointments:
    """A month's return appointments. Arrays are [U, M, D, B], in the slot of the last visit."""

    booked: Array  # whether or not still present
    due: Array  # those who are, before any referral
    present: Array  # the same women after it
    came: Array  # those of them who keep their appointment, and those recovered
    missed: Array
    absent: Array  # booked and not seen, whether or not still present
    recovered: Array | None  # last month's no-shows who came after a call
    dropouts: Array  # [B]
    missed_checkup: Array  # [B]: the ward acceptors among them
    stranded: Array | None  # the share of `came` whose own facility has closed


def at_visits(rate: Array, visits: slice) -> Array:
    """Some visit slots of a rate, which may have one for all."""
    return rate if rate.shape[-2] == 1 else rate[..., visits, :]


def refer(rates: Rates, women: Array, visits: slice = EVERY_VISIT) -> Array:
    """Eq. 13."""
    routes = rates.layout.referrals
    if not routes.pairs:
        return women
    moving = women.take(routes.start, 0) * rates.referred[..., visits, :]
    return women * rates.not_referred[..., visits, :] + routes.by_end(moving)


def switch(women: Array, shares: Array) -> tuple[Array, Array]:
    """Those who leave and those who take up each method, from shares [U, M, new M, D, B]."""
    if shares.shape[-1] == 1:  # the same in every row: a small matrix product for each unit and visit
        taken_up = (shares[..., 0].transpose(0, 3, 2, 1) @ women.transpose(0, 2, 1, 3)).transpose(0, 2, 1, 3)
    else:
        taken_up = np.einsum("umdb,umndb->undb", women, shares)
    return women * shares.sum(2), taken_up


def next_visit(rates: Rates, women: Array) -> Array:
    """Move everyone on by a visit. Ward acceptors and other first visits both come to their second."""
    moved = np.zeros(women.shape)
    moved[:, :, FIRST + 1 :] = women[:, :, FIRST:-1]
    moved[:, :, FIRST + 1] += women[:, :, 0]
    moved[:, :, -1] += women[:, :, -1]
    if rates.own_slots is None:
        return moved
    earlier, last = rates.own_slots
    return moved * earlier + sum_before_batch(moved * (1 - earlier))[:, :, None] * last


def follow_up_yield(rates: Rates, state: State) -> Array:
    """[A, B]: the share of last month's no-shows who come after a call (eq. 4)."""
    no_shows = rates.layout.by_agency(state.missed.sum((1, 2)))
    no_shows = no_shows + sum(women.sum(1) for women in state.no_shows.values())
    called = share_that_fits(rates["follow_up.calls"] * rates["open"], no_shows)
    return called * rates["follow_up.found"] * rates["follow_up.attendance"] * state.running


def keep_appointments(rates: Rates, state: State, called_back: Array | None, month: int) -> Appointments:
    booked, due = state.patients.fall_due()
    booked, present = refer(rates, booked), refer(rates, due)
    # Eq. 14. Those who conceived or left come out of the women who would not have returned.
    returned = np.minimum(booked * rates.continuation * state.running, present)
    recovered = None if called_back is None else _recover(rates, state, called_back)
    missed = present - returned
    state.missed = missed
    if rates.has_lapsed:
        ending = state.lapsed / rates["methods.protected_months"]
        state.lapsed = state.lapsed - ending
        state.nonactive[EVER] += sum_all_but_batch(ending)
    drop_out(rates, state, missed)
    came = returned if recovered is None else returned + recovered
    return Appointments(
        booked,
        due,
        present,
        came,
        missed,
        booked - returned,
        recovered,
        sum_all_but_batch(missed),
        sum_all_but_batch(missed[:, :, WARD]),
        stranded(rates, month, rates.due_weights) if rates.any_out_of_reach else None,
    )


def _recover(rates: Rates, state: State, called_back: Array) -> Array:
    """Take the no-shows whom follow-up wins back out of the nonactive stocks."""
    wanted = state.missed * rates.by_unit(called_back)[:, None, None]
    protected = wanted * rates["methods.still_protected"][:, None]
    others = wanted - protected
    protected = protected * share_that_fits(state.lapsed, sum_before_batch(protected))[:, :, None]
    others = others * share_that_fits(sum_all_but_batch(state.nonactive), sum_all_but_batch(others))
    state.lapsed = less(state.lapsed, sum_before_batch(protected))
    state.nonactive = less(state.nonactive, draw(sum_all_but_batch(others), state.nonactive, rates.layout.former))
    return protected + others


def drop_out(rates: Rates, state: State, missed: Array) -> None:
    """Eq. 15 and 16. Those who keep a method in place become former patients only when it ends."""
    still, women = rates["methods.still_protected"], sum_before_batch(missed)
    if rates.has_lapsed:
        state.lapsed = state.lapsed + women * still
        women = women * (1 - still)
    if len(rates.layout.histories) > NEGATIVE:
        put_off = sum_before_batch(missed * rates["methods.negative_experience"]) * (1 - still)
        state.nonactive[NEGATIVE : len(rates.layout.histories)] += put_off.sum(0)
        women = less(women, put_off)
    state.nonactive[EVER] += sum_all_but_batch(women)


def stop_devices(rates: Rates, state: State, ended: Array, renewed: Array) -> Array:
    """Women whose device is out become former patients, unless they took a method at the removal. Return them [B]."""
    stopping = less(sum_all_but_batch(ended), sum_all_but_batch(renewed))
    put_off: Array | float = 0.0
    if len(rates.layout.histories) > NEGATIVE:
        if_all_stopped = sum_before_batch(ended * rates["methods.negative_experience"]).sum(0)
        by_method = if_all_stopped * share_that_fits(stopping, sum_all_but_batch(ended))
        state.nonactive[NEGATIVE : len(rates.layout.histories)] += by_method
        put_off = by_method.sum(0)
    state.nonactive[EVER] += less(stopping, put_off)
    return stopping
