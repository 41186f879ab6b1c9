"""Sums and comparisons of figures. Each is an array [place, period], with NaN where nothing was reported."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def known(figures: Array) -> Array:
    found: Array = ~np.isnan(figures)
    return found


def added(parts: Iterable[Array]) -> Array:
    """A blank part counts as zero, if any other part is reported."""
    total, *others = parts
    for part in others:
        total = np.where(known(total), total + np.nan_to_num(part), part)
    return total


def only(figures: Array, where: Array) -> Array:
    return np.where(where, figures, np.nan)


def both(one: Array, other: Array) -> tuple[Array, Array]:
    """The two figures of each report that has both."""
    shared = known(one) & known(other)
    return one[shared], other[shared]


def is_above(parts: Array, whole: Array) -> bool:
    """Whether the parts pass the whole too often, and by too much, for slips in copying."""
    parts, whole = both(parts, whole)
    excess = np.maximum(parts - whole, 0)
    return bool(len(excess) and (excess > 0).mean() > 0.2 and excess.sum() > 0.05 * whole.sum())


def is_same(one: Array, other: Array) -> bool:
    """Whether they are equal, apart from some slips."""
    one, other = both(one, other)
    counted = (one > 0) | (other > 0)
    equal = np.abs(one - other)[counted] < 0.5
    return bool(len(equal) and equal.mean() >= 0.6 and np.abs(one - other).sum() <= 0.1 * one.sum())


def has_fractions(figures: Array) -> bool:
    """More of them than a few slips in typing would leave."""
    numbers = figures[known(figures)]
    broken = np.abs(numbers - np.round(numbers)) > 1e-6
    return bool(broken.sum() > 1 and broken.mean() > 0.15)
