"""The part of the funding that visits earn, as Medicaid and fees are. The plan holds each at a fixed amount."""

import numpy as np

from fpplanner.analysis.changes.present import has_a_budget, without_limits
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.funding import by_source, is_earned
from fpplanner.analysis.periods import spans_of
from fpplanner.analysis.results import Results
from fpplanner.engine.arithmetic import Array, ratio


def earned_change(before: Results, after: Results) -> dict[str, Array]:
    """What each source that is paid by the visit would gain or lose in each year, if it moved as the visits do."""
    if not (after.has("funding") and before.months == after.months):
        return {}
    was, now = (each.rows("visits")[:, 0] for each in (before, after))
    earned = {name: own for name, own in by_source(after).items() if is_earned(name) and own.any()}
    # The plan's amounts are those of the visits before any cut.
    uncut = (
        forecast(without_limits(before.session), detail=False) if earned and has_a_budget(before.session) else before
    )
    moved = ratio(now - was, uncut.rows("visits")[:, 0])
    years = spans_of(after, "year")
    return {name: np.array([(own * moved)[year].sum() for year in years]) for name, own in earned.items()}
