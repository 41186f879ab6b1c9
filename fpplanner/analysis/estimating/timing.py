"""When those who return do so, relative to their appointment.

Time after a visit is cut into bins: twentieths of the booked interval, the day itself, then about a week each.
A bin counts for a visit only if all of it lies within the extract, whether or not she had come back by then.
So the end of the extract favors neither the early nor the late.
"""

import numpy as np

from fpplanner.analysis.estimating.days import DAYS_A_MONTH
from fpplanner.analysis.estimating.histories import SLOTS, Histories
from fpplanner.data.register.scan import Array

ON_THE_DAY = 20
_LATE_BIN = 61 / 8  # days; eight make the two months of Table II
_MOST_BINS = 140
_TWO_MONTHS, _SIX_MONTHS = ON_THE_DAY + 9, ON_THE_DAY + 25
# Table II: each class's words, its first bin, and Atlanta's share.
CLASSES = (
    ("Before 25% of the booked time", 0, 0.131),
    ("At 25% to 75% of it", 5, 0.222),
    ("At 75% to 100% of it", 15, 0.465),
    ("Up to 2 months late", ON_THE_DAY + 1, 0.133),
    ("More than 2 months late", _TWO_MONTHS, 0.049),
)
# How many returns' worth of weight a wider group's timing has in a narrower one's.
_FROM_ATLANTA, _IF_UNLIKE, _IF_ALIKE = 3, 20, 20_000
_SMOOTH = 2000  # the same, for the shape of the thin tail beyond two months
_ROUNDS = 20
_LONGEST = 180  # months, as in the catalog


def bin_of(days: Array, due: Array) -> Array:
    late = days - due
    bins = np.where(late < 0, days * ON_THE_DAY // due, ON_THE_DAY + (late * 8 + 60) // 61)
    return np.minimum(bins, _MOST_BINS)


def add_rows(rows: Array, groups: Array, count: int) -> Array:
    """[cell, bin] to [group, bin]"""
    width = rows.shape[1]
    places = (groups[:, None] * width + np.arange(width)).ravel()
    return np.bincount(places, rows.ravel(), count * width).reshape(count, width)


class Timing:
    """Arrays are [cell] or [cell, bin], over the cells that have visits."""

    def __init__(self, histories: Histories) -> None:
        self.histories = histories
        present = np.bincount(histories.cell, minlength=int(np.prod(histories.shape))) > 0
        self.cells = np.flatnonzero(present)
        self.agency, self.program, self.method, self.slot = np.unravel_index(self.cells, histories.shape)
        self.row = (np.cumsum(present) - 1)[histories.cell]  # for each visit
        self.return_bin = bin_of(histories.gap, histories.due)
        latest = int(self.return_bin[histories.returned].max(initial=0))
        self.allowed = ON_THE_DAY + 1 + int(np.ceil(histories.rules.late_days / _LATE_BIN))
        self.bins = min(_MOST_BINS - 1, max(latest, self.allowed - 1)) + 1
        self.return_bin = np.minimum(self.return_bin, self.bins - 1)
        whole = np.minimum(bin_of(histories.followed + 1, histories.due), self.bins)  # bins that were seen in full
        self.seen_back = histories.counts & histories.returned & (self.return_bin < whole)
        self.returns = self._tally(self.return_bin, self.seen_back)[:, :-1]
        self.waiting = self._tally(whole, histories.counts & ~self.seen_back)  # [cell, bins seen], not back
        by_bins_seen = self._tally(whole, histories.counts)
        self.visits = by_bins_seen.sum(1)
        self.watched = self.visits[:, None] - by_bins_seen.cumsum(1)[:, :-1]
        self.shares = self._fit_all()

    def _tally(self, bins: Array, which: Array) -> Array:
        width = self.bins + 1
        return np.bincount((self.row * width + bins)[which], minlength=len(self.cells) * width).reshape(-1, width)

    def _fit_all(self) -> Array:
        """Everyone's timing informs each method's, that each visit number's, and that each agency's."""
        everyone = np.zeros(len(self.cells), np.intp)
        shares = self._fit(everyone, self._atlanta()[None], _FROM_ATLANTA)
        shares = self._fit(everyone, self._atlanta(shares[0])[None], _FROM_ATLANTA)[everyone]
        known = np.broadcast_to(self.watched.sum(0), self.watched.shape)
        for labels in (self.method, self.method * SLOTS + self.slot, np.arange(len(self.cells))):
            _, member, groups = np.unique(labels, return_index=True, return_inverse=True)
            weight = np.where(self._differs(groups, shares), _IF_UNLIKE, _IF_ALIKE)[:, None]
            shares = self._fit(groups, shares[member], weight)[groups]
            own = add_rows(self.watched, groups, len(member))[groups]
            known = np.minimum(known, own + weight[groups])
        self.borrowed = known - self.watched  # other cells' visits that stand behind a cell's timing
        return shares

    def _differs(self, groups: Array, shares: Array) -> Array:
        """Whether each group's returns fall in other bins than the wider group's, by more than chance."""
        seen, expected = (
            add_rows(each, groups, groups.max() + 1) for each in (self.returns, self._exposure(shares) * shares)
        )
        edges = np.unique(np.minimum([0, 5, 10, 15, 18, 20, 21, 23, 25, 29, 37, 45, 60], self.bins - 1))
        seen, expected = np.add.reduceat(seen, edges, axis=1), np.add.reduceat(expected, edges, axis=1)
        classes = (expected > 1).sum(1)
        return ((seen - expected) ** 2 / (expected + 1)).sum(1) > classes + 3 * np.sqrt(2 * classes + 1)

    def _atlanta(self, fitted: Array | None = None) -> Array:
        """Table II by bin. Its late part is scaled to the lateness seen here, and stands for what is not yet seen."""
        shares = np.zeros(max(self.bins, _SIX_MONTHS))
        for (_, first, share), last in zip(CLASSES, [*(each[1] for each in CLASSES[1:]), _SIX_MONTHS], strict=True):
            shares[first:last] = share / (last - first)
        shares[self.allowed :] = 0
        shares = shares[: self.bins]
        if fitted is not None:
            seen, expected = self.returns.sum(0), self._exposure(fitted[None]).sum(0) * shares
            late, later = slice(ON_THE_DAY + 1, None), slice(_TWO_MONTHS, None)
            scale = seen[late].sum() / (expected[late].sum() + 1)
            shares[ON_THE_DAY + 1 : _TWO_MONTHS] *= scale
            shares[later] *= (seen[later].sum() + scale) / (expected[later].sum() + 1)
            shares[: ON_THE_DAY + 1] *= max(0.05, 1 - shares[late].sum()) / shares[: ON_THE_DAY + 1].sum()
        return shares / shares.sum()

    def _exposure(self, shares: Array) -> Array:
        """[cell, bin]: the women who would return at some time, and whose bin lies within the extract."""
        rate = self.returns.sum(1) / np.maximum((self.watched * shares).sum(1), 1e-9)
        return rate[:, None] * self.watched

    def _fit(self, groups: Array, wider: Array, weight: Array | float) -> Array:
        """[group, bin]: fit each cell's rate and each group's timing in turn."""
        returns, shares = add_rows(self.returns, groups, len(wider)), wider
        booked = np.bincount(groups, ~self.histories.has_appointments[self.method]) == 0
        tail = (np.arange(self.bins) >= _TWO_MONTHS) & booked[:, None]
        for _ in range(_ROUNDS):
            exposure = add_rows(self._exposure(shares[groups]), groups, len(wider))
            # The tail keeps the wider group's shape, at this group's own level.
            lent = 0.5 + weight * (wider * tail).sum(1, keepdims=True)
            seen, expected = ((each * tail).sum(1, keepdims=True) + lent for each in (returns, exposure * wider))
            weights = np.maximum(weight, _SMOOTH * tail)
            shares = (returns + weights * wider * np.where(tail, seen / expected, 1)) / (exposure + weights)
            shares = shares / shares.sum(1, keepdims=True)
        return shares

    def reach(self, bin: int) -> Array:
        """By method: the visits that were followed to the end of a bin."""
        return np.bincount(self.method, self.watched[:, min(bin, self.bins - 1)], self.histories.shape[2])

    def return_weights(self, which: Array) -> Array:
        """For some returns: how many each stands for, as the extract has room for fewer of the late ones."""
        watched = add_rows(self.watched, self.method, self.histories.shape[2])
        weights = np.minimum(watched[:, :1] / np.maximum(watched, 1), 10).clip(1)
        return weights[self.histories.method[which], self.return_bin[which]]

    def months_to_return(self) -> Array:
        """[cell, months]: the share due each number of calendar months after the visit, as the engine books them."""
        due = self.histories.due
        length = (np.log(np.arange(due.max() + 1).clip(1)) * 12).astype(np.intp)[due]  # alike within 9%
        kinds = int(length.max()) + 1
        places = self.row * kinds + length
        visits = np.bincount(places, minlength=len(self.cells) * kinds).reshape(-1, kinds)
        booked = np.bincount(length, due) / np.maximum(visits.sum(0), 1)
        bins = np.arange(self.bins)
        late = np.maximum(0, (bins - ON_THE_DAY - 0.5) * _LATE_BIN + 0.5)
        months = (booked[:, None] * np.minimum(1, (bins + 0.5) / ON_THE_DAY) + late) / DAYS_A_MONTH
        months = np.minimum(months, _LONGEST)
        lags = np.arange(int(months.max()) + 2)
        spread = np.zeros((len(self.cells), len(lags)))
        for kind in np.flatnonzero(visits.any(0)):
            own = np.flatnonzero(visits[:, kind])
            neighbors = np.maximum(0, 1 - np.abs(months[kind, :, None] - lags))
            spread[own] += visits[own, kind, None] * (self.shares[own] @ neighbors)
        return spread / spread.sum(1, keepdims=True)
