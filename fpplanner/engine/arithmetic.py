"""Array arithmetic that keeps stocks from going negative and zero from becoming NaN."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_ZERO, _TINY = np.array(0.0), np.array(1e-200)  # numpy converts a plain float anew at every call
_SMALL_MATRIX = 2000  # entries, up to which a matrix product is the fastest way to sum
TRACE = 1e-10  # a weight that counts only when every other is zero, and yet outweighs rounding error


def ratio(top: Array | float, bottom: Array | float) -> Array:
    """top / bottom, for a top that is zero wherever the bottom is."""
    return top / np.maximum(bottom, _TINY)


def share_that_fits(room: Array | float, wanted: Array | float) -> Array:
    """The share of what is wanted that there is room for. The room may be infinite."""
    wanted = np.maximum(wanted, _TINY)
    return np.minimum(np.maximum(room, _ZERO), wanted) / wanted


def sum_all_but_batch(women: Array) -> Array:
    """The sum over every axis but the batch."""
    flat = women if women.ndim == 2 else women.reshape(-1, women.shape[-1])
    return _ones(len(flat)).dot(flat)


def sum_before_batch(women: Array) -> Array:
    """The sum over the axis before the batch, such as the visit slots."""
    ones = _ones(women.shape[-2])
    return ones.dot(women) if women.ndim == 2 else ones @ women


@cache
def _ones(count: int) -> Array:
    """A product with ones is several times faster than sum() when the last axis is short."""
    return np.ones(count)


def within(claim: Array, stock: Array) -> Array:
    """The claim, with whatever one cell cannot give taken from the others in proportion."""
    taken = np.minimum(claim, stock)
    short = claim - taken
    if not np.count_nonzero(short):
        return taken
    left = stock - taken
    return taken + left * share_that_fits(sum_all_but_batch(short), sum_all_but_batch(left))


def draw(number: Array, stock: Array, weights: Array | float) -> Array:
    """Take a number of women from a stock, each cell giving in proportion to its weighted size."""
    weighted = stock * (weights + TRACE)
    return within(ratio(weighted, sum_all_but_batch(weighted)) * number, stock)


def less(stock: Array, taken: Array | float) -> Array:
    """stock - taken, without the rounding error that could leave it just below zero."""
    return np.maximum(stock - taken, _ZERO)


def add_up(matrix: Array, women: Array) -> Array:
    """Sum the first axis into groups, by a 0/1 matrix [group, member]."""
    return matrix.dot(women.reshape(len(women), -1)).reshape(len(matrix), *women.shape[1:])


class Groups:
    """Sums the first axis into groups, in time and memory that grow no faster than the members do."""

    def __init__(self, group_of: Array, count: int) -> None:
        self._count, self._order = count, np.argsort(group_of, kind="stable")
        self._filled, self._firsts = np.unique(group_of[self._order], return_index=True)
        small = count * len(group_of) <= _SMALL_MATRIX
        self._matrix = (np.arange(count)[:, None] == group_of).astype(float) if small else None

    def __call__(self, women: Array) -> Array:
        if self._matrix is not None:
            return add_up(self._matrix, women)
        sums = np.zeros((self._count, *women.shape[1:]))
        sums[self._filled] = np.add.reduceat(women[self._order], self._firsts)
        return sums


def hat_weights(lengths: Array, slots: int) -> Array:
    """[slot, ...]: a length of 2.8 is a fifth in slot 2 and the rest in slot 3."""
    lags = np.arange(slots).reshape(-1, *[1] * lengths.ndim)
    return np.maximum(0, 1 - np.abs(lags - lengths))
