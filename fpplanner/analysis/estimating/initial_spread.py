"""Starting a plan with the patients that a young program really has.

The engine spreads the first month's patients over visit numbers as a long-running program would. A young program
has fewer long-standing patients than that, so its revisits would be overstated without `initial_spread`.
"""

from collections.abc import Sequence

import numpy as np

from fpplanner.analysis.estimating.histories import LAST, UNDER_WAY
from fpplanner.analysis.estimating.records import Estimates

_CLOSE = 0.015  # a share of the revisits that is not worth correcting
_FEWEST = 100  # active patients


def mean_rate_now(estimates: Estimates, unit: tuple[int, int, int], rates: Sequence[float]) -> float | None:
    """The mean return rate of the patients who are active at the end of the records."""
    timing, (agency, program, method) = estimates.timing, unit
    own = (timing.agency == agency) & (timing.program == program) & (timing.method == method)
    women = estimates.caseload.by_cell[:, estimates.caseload.now[agency]]
    total = returning = 0.0
    for slot, active in zip(timing.slot[own].tolist(), women[own].tolist(), strict=True):
        rate = rates[min(max(slot, 1), LAST, len(rates)) - 1]
        if slot >= UNDER_WAY and (seen := estimates.continuation.of_cell(*unit, slot)) and seen.women >= _FEWEST:
            rate = seen.value or 0
        total, returning = total + active, returning + active * rate
    return returning / total if total >= _FEWEST else None


def spread_for(rates: Sequence[float], mean: float) -> list[float]:
    """Weights by visit number that thin out the latest visits until the patients' mean return rate is this."""
    women = np.cumprod([1, *rates[:-1]])
    women[-1] /= max(1 - rates[-1], 1e-6)
    excess = women * (np.array(rates) - mean)  # what each visit number adds above the mean
    weights = np.ones(len(rates))
    if excess.sum() > _CLOSE * mean * women.sum():
        for visit in range(len(rates) - 1, 0, -1):
            if excess[visit] <= 0 or (left := excess @ weights) <= 1e-9:
                break
            weights[visit] = max(0, 1 - left / excess[visit])
    return weights.tolist()
