"""A monthly count's recent level, and how far the next year's months may lie from it.

The constants were chosen on Kenyan counties; docs/reference/validation.md has the results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

HISTORY_MONTHS = 24  # older ones say little about next year
USUAL_SWING = 0.2  # of a county's monthly count, as a standard deviation of its logarithm

_RECENT = 3
_WILD = 2.0  # times the middle one of the recent months
_LEAST_MONTHS = 8
_WIDEST = 0.4
_ALLOWANCE = 1.15  # a history shows only some of what can happen


def recent_level(counts: Sequence[float]) -> float:
    """The mean of the last three months, less one that is far from the others, such as an unfinished report."""
    recent = counts[-_RECENT:]
    middle = median(recent)
    chance = 3 * math.sqrt(middle + 1)
    usual = [each for each in recent if abs(each - middle) <= chance or middle / _WILD <= each <= middle * _WILD]
    return fmean(usual or recent)


@dataclass(frozen=True)
class Swing:
    """Next year's months lie around the recent level times `center`, with this deviation of their logarithms."""

    size: float
    center: float = 1.0
    from_history: bool = False


def swing_of(counts: Sequence[float]) -> Swing:
    """From how far the recent level has missed the following twelve months, wherever the history shows that.

    A short history is a poor witness, so its own swing is averaged with the usual one.
    """
    counts = counts[-HISTORY_MONTHS:]
    level = recent_level(counts)
    if len(counts) < _LEAST_MONTHS:
        return Swing(_ALLOWANCE * USUAL_SWING)
    levels = {month: recent_level(counts[:month]) for month in range(_RECENT, len(counts))}
    misses = sorted(
        abs(count - then) / ((count + then) / 2 + 1)
        for month, then in levels.items()
        for count in counts[month : month + 12]
    )
    own = min(misses[int(0.68 * (len(misses) - 1))], _WIDEST)
    # Three months' level has chance in it, so about half of its gap from the year's level closes again.
    center = math.sqrt(min(max((median(counts[-12:]) + 1) / (level + 1), 1 / _WILD), _WILD))
    return Swing(_ALLOWANCE * math.sqrt(own * USUAL_SWING), center, True)
