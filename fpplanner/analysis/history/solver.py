"""Bounded, robust least squares over the parameters. Each step's derivatives come from one batched engine call."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.history.observed import History, modeled
from fpplanner.analysis.history.parameters import Parameter, shifts_of
from fpplanner.analysis.history.shifts import varied
from fpplanner.common.errors import PlanError
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session

_NUDGE = -1e-4  # downward, because a share of 100% or a full clinic cannot go up
_BEND = 1.5  # standard deviations; beyond it a miss counts by its size and not its square
_ROWS_WORTH_SHARING = 120


@dataclass(frozen=True)
class Solution:
    amounts: Array  # [parameter]
    counts: Array  # [place, month]: the model's
    covariance: Array  # [parameter, parameter]


def solve(
    session: Session,
    history: History,
    parameters: Sequence[Parameter],
    start: Array,
    noise: Array,
    most_steps: int,
    advance: Callable[[int], None],
) -> Solution:
    """`noise` is [place, month]: how far each actual may be from the model by chance."""
    from scipy.optimize import least_squares

    problem = _Problem(session, history, parameters, noise, advance)
    low, high = np.array([parameter.bounds for parameter in parameters]).T
    start = np.clip(start, low + 1e-9, high - 1e-9)
    problem.evaluate(start)
    # scipy sizes its first step by the starting point, so the unknown is 1 plus the move from there.
    found = least_squares(
        lambda x: problem.misses(start + x - 1),
        np.ones(len(parameters)),
        lambda x: problem.slopes(start + x - 1),
        bounds=(low - start + 1, high - start + 1),
        ftol=5e-4,
        xtol=1e-4,
        max_nfev=most_steps,
    )
    amounts = start + found.x - 1
    counts, slopes = problem.evaluate(amounts)
    weighed = slopes / noise[problem.known][:, None]
    information = weighed.T @ weighed + np.diag(problem.doubts**-2.0)
    return Solution(amounts, counts, np.linalg.pinv(information, hermitian=True, rcond=1e-14))


class _Problem:
    def __init__(
        self,
        session: Session,
        history: History,
        parameters: Sequence[Parameter],
        noise: Array,
        advance: Callable[[int], None],
    ) -> None:
        self.session, self.history, self.parameters, self.advance = session, history, parameters, advance
        self.known = np.isfinite(history.values)
        self.actual, self.noise = history.values[self.known], noise[self.known]
        self.doubts = np.array([parameter.doubt for parameter in parameters])
        # The manager may be far off, and a break may be any size; a drift or a detail is always small.
        self.lenient = np.array([not parameter.detail for parameter in parameters])
        self.row_of, reach = _batch_rows(session, history, parameters)
        self.reach = reach[np.nonzero(self.known)[0]]
        self._tried: dict[bytes, tuple[Array, Array]] = {}

    def evaluate(self, amounts: Array) -> tuple[Array, Array]:
        """The model's counts [place, month], and the derivatives [actual, parameter] of those that were reported."""
        key = np.round(amounts, 10).tobytes()
        if key not in self._tried:
            batch = np.repeat(amounts[:, None], self.row_of.max() + 1, axis=1)
            batch[np.arange(len(amounts)), self.row_of] += _NUDGE
            plan = varied(self.session, shifts_of(self.parameters, batch))
            counts = modeled(plan, self.history.places, self.history.months)
            counts = np.broadcast_to(counts, (*counts.shape[:2], batch.shape[1]))
            moved = (counts - counts[..., :1])[self.known] / _NUDGE
            self._tried = dict(list(self._tried.items())[-2:])
            self._tried[key] = counts[..., 0], moved[:, self.row_of] * self.reach
            self.advance(1)
        return self._tried[key]

    def _softened(self, amounts: Array) -> tuple[Array, Array]:
        """The misses and the departures from the prior, bent so that large ones count less; and each one's slope."""
        miss = (self.evaluate(amounts)[0][self.known] - self.actual) / self.noise
        root = np.sqrt(1 + (miss / _BEND) ** 2)
        shrink = np.sqrt(2 / (1 + root))  # the square of miss x shrink is the pseudo-Huber loss
        away = amounts / self.doubts
        squared = np.maximum(away**2 / 4, 1e-12)
        give = np.where(self.lenient, np.sqrt(np.log1p(squared) / squared), 1)  # likewise, Cauchy's
        prior_slope = np.where(self.lenient, 1 / (give * (1 + squared)), 1) / self.doubts
        return np.concatenate([miss * shrink, away * give]), np.concatenate([1 / (root * shrink), prior_slope])

    def misses(self, amounts: Array) -> Array:
        try:
            return self._softened(amounts)[0]
        except PlanError:  # a step too far, such as more births than the women could have: scipy shortens it
            return np.full(len(self.actual) + len(amounts), np.inf)

    def slopes(self, amounts: Array) -> Array:
        plain = np.vstack([self.evaluate(amounts)[1] / self.noise[:, None], np.eye(len(amounts))])
        return plain * self._softened(amounts)[1][:, None]


def _batch_rows(session: Session, history: History, parameters: Sequence[Parameter]) -> tuple[Array, Array]:
    """The batch row in which each parameter is nudged, and whether it reaches each place [place, parameter].

    In a large plan whose agencies exchange no patients, one row nudges a parameter of every agency.
    """
    apart = "referral" not in session.options and all(p.agency or p.measure == "births" for p in history.places)
    if not apart or len(parameters) <= _ROWS_WORTH_SHARING:
        return np.arange(1, len(parameters) + 1), np.ones((len(history.places), len(parameters)), bool)
    agencies = [parameter.agency for parameter in parameters]
    shared = agencies.count(None)
    rows = [1 + agencies[:i].count(agency) + (shared if agency else 0) for i, agency in enumerate(agencies)]
    return np.array(rows), np.array([[each in (None, place.agency) for each in agencies] for place in history.places])
