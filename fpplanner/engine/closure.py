"""The women of an agency or a facility that has closed: some transfer, and the rest lose their care."""

import numpy as np

from fpplanner.engine.arithmetic import Array, less, share_that_fits
from fpplanner.engine.rates import Rates


def transferred(rates: Rates, women: Array) -> tuple[Array, Array]:
    """Of some women [U, ..., B]: those who leave each closed unit for another agency, and those who reach each unit."""
    routes = rates.layout.transfers
    if not routes.pairs:
        return np.zeros(women.shape), np.zeros(women.shape)
    shares = rates.transfer.reshape(len(routes.pairs), *[1] * (women.ndim - 2), -1)
    moving = women.take(routes.start, 0) * shares
    return routes.by_start(moving), routes.by_end(moving)


def stranded(rates: Rates, month: int, weights: Array) -> Array:
    """[U, M, D, B]: the share of those due whose facility has closed since their last visit, and who reach no other.

    `weights` [lag, U, M, D, B] say how many of a month's patients come after each number of months.
    """
    inputs = rates.inputs
    by_period, now = inputs.arrays["out_of_reach"], rates["out_of_reach"]
    then = by_period[[min(inputs.period(month - lag), len(by_period) - 1) for lag in range(len(weights))]]
    near, near_now = ((1 - each).take(rates.layout.agency_of, 1)[:, :, None, None] for each in (then, now[None]))
    return share_that_fits((weights * less(near, near_now)).sum(0), (weights * near).sum(0))


def at_open_doors(rates: Rates, women: Array, stranded: Array | None = None) -> tuple[Array, Array]:
    """From women [U, M, D, B] by where they would have come: where they do come, and who finds the door closed."""
    if stranded is not None:
        came, shut_out = at_open_doors(rates, women * (1 - stranded))
        return came, shut_out + women * stranded
    if not rates.any_closed:
        return women, np.zeros(women.shape)
    shut_out = women * rates.by_unit(rates["closed"])[:, None, None]
    leaving, arriving = transferred(rates, women)
    return women - shut_out + arriving, less(shut_out, leaving)


def transferred_arrivals(rates: Rates, women: Array) -> tuple[Array, Array]:
    """The same as `transferred`, for would-be new patients [A, S, B]."""
    home = rates.layout.home_unit
    by_unit = np.zeros((len(rates.layout.units), *women.shape[1:]))
    by_unit[home] = women
    leaving, arriving = transferred(rates, by_unit)
    return leaving[home], arriving[home]
