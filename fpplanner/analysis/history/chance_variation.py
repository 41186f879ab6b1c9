"""How far actuals may lie from a true forecast by chance, and where they lie further."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fpplanner.analysis.history.noise import jitter, running_median
from fpplanner.analysis.history.observed import History, Place
from fpplanner.engine.arithmetic import Array

_FALSE_ALARMS = 0.02  # over all the series and months of one run, if the noise were known exactly
_USUAL_SHARE = 0.04  # of a count: the reporting noise assumed until the actuals show their own
_ASSUMED_MONTHS = 4  # the weight of that assumption
_HARMLESS = 0.01  # a lasting gap of this share is not worth a word
_MEMORY = 0.9  # from one month to the next, of a lasting gap
# A chance surplus of patients stays on the books and comes back, so part of the counting noise lasts.
_LASTING = {"actives": 1.0, "recorded_actives": 1.0, "revisits": 0.5, "visits": 0.5}


@dataclass(frozen=True)
class Flag:
    place: Place
    months: range
    forecast: float  # a month, on average over those months
    actual: float
    strength: float  # in standard deviations


def threshold(tests: int) -> float:
    """The standard deviations that the largest of so many chance gaps seldom passes."""
    return NormalDist().inv_cdf(1 - _FALSE_ALARMS / 2 / max(tests, 1))


class ChanceVariation:
    """The noise in each series: new every month for the most part, and partly lasting."""

    def __init__(self, history: History, forecast: Array) -> None:
        self.history, self.forecast = history, forecast
        usual = np.array([running_median(values) for values in history.values])
        self.level = np.fmax(forecast, usual) + 1
        fresh, counting = self._dispersions()
        lasting = np.array([_LASTING.get(place.measure, 0.0) for place in history.places])[:, None] * counting
        slow = np.sqrt(lasting * self.level + (_HARMLESS * self.level) ** 2)
        self.spread = np.sqrt(fresh * self.level + slow**2)  # [place, month]: of a single month

        count = len(history.months)
        memory = _MEMORY ** np.abs(np.arange(count)[:, None] - np.arange(count))
        self._whitening = np.zeros((len(history.places), count, count))
        for row, values in enumerate(history.values):
            known = np.ix_(*[np.flatnonzero(np.isfinite(values))] * 2)
            covariance = np.diag(fresh[row] * self.level[row]) + np.outer(slow[row], slow[row]) * memory
            self._whitening[row][known] = np.linalg.inv(np.linalg.cholesky(covariance[known]))

    def _dispersions(self) -> tuple[Array, float]:
        """Variance over the count, [place, month]; and how much of true counting noise the actuals have.

        One short series can look quiet by luck, so none is taken to be quieter than all of them together.
        """
        gaps = (self.history.values - self.forecast) / np.sqrt(self.level)
        own = np.array([jitter(each) ** 2 for each in gaps])
        months = np.maximum(np.isfinite(gaps).sum(1) - 3, 0)
        assumed = 1 + _USUAL_SHARE**2 * self.level
        typical = assumed.mean(1)

        def pooled(values: Array) -> float:
            return float((months @ values + _ASSUMED_MONTHS) / (months.sum() + _ASSUMED_MONTHS))

        alone = (months * own / typical + _ASSUMED_MONTHS) / (months + _ASSUMED_MONTHS)
        counting = min(1.0, 4 * pooled(own))
        return np.maximum(np.maximum(alone, pooled(own / typical))[:, None] * assumed, counting), counting

    def whitened(self, gaps: Array) -> Array:
        """From [place, month, column] to [actual, column], in which chance is independent and of size 1."""
        return (self._whitening @ np.nan_to_num(gaps)).reshape(-1, gaps.shape[-1])

    def misfit(self, counts: Array) -> float:
        """The sum of the squared gaps. By chance alone it is about the number of actuals."""
        return float((self.whitened((self.history.values - counts)[..., None]) ** 2).sum())

    def flags(self) -> list[Flag]:
        """For each series, the run of months that is furthest outside the noise, if any is."""
        values, found = self.history.values, []
        limit = threshold(2 * int(np.isfinite(values).sum()))
        for row, place in enumerate(self.history.places):
            whitening = self._whitening[row]
            # Each month's column, summed from the start: the difference of two sums is a gap over a run of months.
            sums = np.pad(np.cumsum(whitening * self.level[row], axis=1), ((0, 0), (1, 0)))
            along = (whitening @ np.nan_to_num(values[row] - self.forecast[row])) @ sums
            cross = sums.T @ sums
            sizes = np.diag(cross)[:, None] + np.diag(cross) - 2 * cross
            strength = np.triu(np.abs(along - along[:, None]) / np.sqrt(np.maximum(sizes, 1e-6)))
            if strength.max() > limit:
                first, stop = np.unravel_index(strength.argmax(), strength.shape)
                found.append(self._flag(row, place, int(first), int(stop), float(strength.max())))
        return sorted(found, key=lambda flag: -flag.strength)

    def _flag(self, row: int, place: Place, first: int, stop: int, strength: float) -> Flag:
        actual = self.history.values[row]
        known = np.flatnonzero(np.isfinite(actual))
        gaps = (actual - self.forecast[row]) / self.spread[row]
        inside = known[(known >= first) & (known < stop)]
        side = np.sign(gaps[inside].sum())
        # The clearest run may be only part of the gap: take in the months beside it that are also well off.
        calm = known[side * gaps[known] < 2]
        first, stop = calm[calm < inside[0]].max(initial=-1), calm[calm > inside[-1]].min(initial=len(actual))
        inside = known[(known > first) & (known < stop)]
        months = self.history.months[inside[0] : inside[-1] + 1]
        return Flag(place, months, float(self.forecast[row, inside].mean()), float(actual[inside].mean()), strength)
