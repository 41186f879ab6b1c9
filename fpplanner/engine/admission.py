"""The end of step 4: arrivals become new patients, as far as there is room (eq. 12)."""

from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import Array, less, sum_all_but_batch, sum_before_batch
from fpplanner.engine.arrivals import Arrivals, queue_for
from fpplanner.engine.closure import transferred_arrivals
from fpplanner.engine.postpartum import book_checkups
from fpplanner.engine.rates import Rates
from fpplanner.engine.room import Callers, Room
from fpplanner.engine.state import State


@dataclass
class NewPatients:
    callers: Callers
    by_source: dict[str, Array]  # [A, M, B]
    at_delivery: Array  # [B]
    at_checkup: Array  # [B]


def admit(room: Room, state: State, arrivals: list[Arrivals], mothers: Array, again: Callers | None) -> NewPatients:
    """`again` are those who try again, and get their share of what is left."""
    rates = room.rates
    at_home, shut_out = arrivals, None
    if rates.any_shut_out:
        arrivals, shut_out = _past_closed_doors(rates, arrivals)
    queue, women = queue_for(rates, arrivals), np.array([each.women for each in arrivals])
    asks = queue.by_method(women, queue.offered)
    wanted = queue.placed(asks)
    callers = Callers(wanted, sum_before_batch(wanted), shut_out=shut_out)
    if queue.turned_away is not None:
        callers.no_stock = queue.placed(queue.by_method(women, queue.turned_away))
        others = wanted + callers.no_stock - queue.placed(queue.by_method(women, queue.wanted))
        callers.substituted = sum_before_batch(others)

    admitted = room.see_new(callers, again)
    taken, at_delivery, at_checkup = queue.accepted(women, admitted)
    state.nonactive = less(state.nonactive, state.claimed(taken.sum(0)))
    if rates.layout.has_postpartum:
        book_checkups(rates, state, mothers, _settled_at_delivery(rates, at_home, at_delivery))
    return NewPatients(
        callers, queue.by_source(asks * admitted), sum_all_but_batch(at_delivery), sum_all_but_batch(at_checkup)
    )


def _past_closed_doors(rates: Rates, arrivals: list[Arrivals]) -> tuple[list[Arrivals], Array]:
    """Those who reach an open agency, and the others [U, M, D, B]. A woman who transfers walks in there."""
    closed, near = rates["closed"][:, None], 1 - rates["out_of_reach"][:, None]
    reaching, lost = [], []
    for each in arrivals:
        women = each.women * near
        leaving, arriving = transferred_arrivals(rates, women)
        reaching.append(Arrivals(each.source, each.door, women * (1 - closed)))
        reaching += [Arrivals(each.source, "general", arriving)] if rates.layout.transfers.pairs else []
        lost.append(less(women * closed, leaving) + (each.women - women))
    queue = queue_for(rates, arrivals)
    return reaching, queue.placed(queue.by_method(np.array(lost), queue.wanted))


def _settled_at_delivery(rates: Rates, arrivals: list[Arrivals], accepted: Array) -> Array:
    """[A, S, B]: the new mothers who need no checkup to be offered a method. They have one, or will try again."""
    if not (rates.has_comeback or rates.any_shut_out):
        return accepted
    asked = np.sum([each.women for each in arrivals if each.at_delivery], axis=0)
    trying = np.maximum(rates["closed"], rates["population.comeback"])[:, None]
    too_far = asked * rates["out_of_reach"][:, None]
    return accepted + too_far + less(asked - too_far, accepted) * trying
