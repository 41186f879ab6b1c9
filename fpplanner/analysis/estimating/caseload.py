"""The register month by month: new patients, revisits and actives; and Reynolds' cohort dropout rates."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from fpplanner.analysis.estimating.days import DAYS_A_MONTH, months_of
from fpplanner.analysis.estimating.devices import DeviceUse
from fpplanner.analysis.estimating.histories import WARD, Histories
from fpplanner.analysis.estimating.intervals import Intervals
from fpplanner.analysis.estimating.timing import add_rows
from fpplanner.data.register.scan import Array

GENERAL, AT_CHECKUP, ON_WARD = 0, 1, 2  # ways in
HORIZONS = (6, 12, 24, 36)  # months after enrolling
_SPARE_DAYS = 3  # a month is whole even if a weekend and a holiday at its edge have no visits
_RECENT = (12, 6, 3)  # months over which new patients are averaged: the longest in which they hold steady


def _day(month: int, day: int = 1) -> int:
    return date(month // 12, month % 12 + 1, day).toordinal()


@dataclass(frozen=True)
class Intake:
    """An agency's new patients in a recent month."""

    women: Array  # [way in, method]
    error: float  # of the general program's total
    months: int
    counted: int


class Caseload:
    """Arrays are [agency, method, month], from the month of the first visit."""

    def __init__(self, intervals: Intervals) -> None:
        timing = intervals.timing
        self.histories = histories = timing.histories
        self.first = int(histories.month.min())
        end = months_of(np.array([histories.register.end]))[0]
        self.months = range(self.first, int(end) + 1)
        agencies, _, methods, _ = histories.shape
        self.shape = (agencies, methods, len(self.months))
        month = histories.month - self.first
        self._series = (histories.agency * methods + histories.method) * (len(self.months) + 1)
        way = np.where(histories.slot == WARD, ON_WARD, histories.postpartum)
        self.new_by_way = np.stack([self._tally(month, histories.is_new & (way == each)) for each in range(3)])
        self.new = self.new_by_way.sum(0)
        visits = self._tally(month)
        self.revisits = visits - self.new
        leaves = np.minimum(months_of(histories.visits.day + histories.on_books) - self.first, len(self.months))
        self.recorded = (visits - self._tally(leaves)).cumsum(2)
        self.actives, unseen = self._actives(intervals, month)
        self._find_known_months(visits, unseen)
        self.insertions = self.removals = self.in_place = np.zeros(self.shape)
        if histories.device_use:
            self._count_devices(histories.device_use)

    def _count_devices(self, use: DeviceUse) -> None:
        """All those in place are known only once the records are as long as a device's life."""
        self.insertions, self.removals, self.in_place = use.by_month(self.months)
        opens = np.array([_day(month + 1) for month in self.months])
        from_first_day = self.histories.rules.wash_in_months == 0
        for m in np.flatnonzero(self.histories.device).tolist():
            long_enough = opens - self.histories.starts[:, None] >= use.devices[m].life * DAYS_A_MONTH
            self.actives[:, m], self.recorded[:, m] = self.in_place[:, m], self.in_place[:, m].round()
            self.actives_known[:, m] = self.recorded_known[:, m] = self.whole[:, m] & (long_enough | from_first_day)
            # A removal is a revisit. One that goes with a replacement or another method is counted already.
            self.revisits[:, m] += (self.removals - use.exchanges(self.months))[:, m].astype(int)

    def _tally(self, month: Array, which: Array | slice = slice(None)) -> Array:
        agencies, methods, months = self.shape
        counts = np.bincount(self._series[which] + month[which], minlength=agencies * methods * (months + 1))
        return counts.reshape(agencies, methods, -1)[:, :, :-1]

    def _actives(self, intervals: Intervals, month: Array) -> tuple[Array, Array]:
        """Eq. 19: each visit keeps a woman active until she is due, by the intervals that women really keep.

        Also, by method, the months that pass before nearly all who were active at the start have been seen.
        """
        timing, (agencies, methods, months) = intervals.timing, self.shape
        visits = np.bincount(timing.row * months + month, minlength=len(timing.cells) * months).reshape(-1, months)
        not_due = np.pad((1 - intervals.lags.cumsum(1)).clip(0), ((0, 0), (0, months)))
        not_due[self.histories.permanent[timing.method]] = 1
        actives = np.zeros(visits.shape)
        for lag in np.flatnonzero(not_due[:, :months].max(0) > 1e-9):
            actives[:, lag:] += visits[:, : months - lag] * not_due[:, lag, None]
        self.by_cell = actives  # [cell, month]
        stays = add_rows(not_due * visits.sum(1, keepdims=True), timing.method, methods).cumsum(1)
        unseen = (stays < 0.98 * stays[:, -1:]).sum(1)
        return add_rows(actives, timing.agency * methods + timing.method, agencies * methods).reshape(
            self.shape
        ), unseen

    def _find_known_months(self, visits: Array, unseen: Array) -> None:
        histories = self.histories
        opens = np.array([_day(month) for month in range(self.first, self.months.stop + 1)])
        spare = np.maximum(_SPARE_DAYS, 3 * DAYS_A_MONTH / np.maximum(visits.sum((0, 1)).mean(), 3))
        begun = opens[:-1] - histories.starts[:, None, None] + spare
        self.whole = np.broadcast_to(
            (begun >= 0) & (opens[1:] - 1 - spare <= histories.ends[:, None, None]), self.shape
        )
        self.new_known = self.whole & (begun - spare * (histories.wash_in[:, None] > 0) >= histories.wash_in[:, None])
        unseen = unseen * (histories.under_way > 0)
        self.actives_known = self.whole & (begun >= unseen[:, None] * DAYS_A_MONTH)
        self.recorded_known = self.whole & (
            begun >= (unseen * DAYS_A_MONTH + (unseen > 0) * histories.rules.grace_days)[:, None]
        )
        by_agency = self.whole[:, 0]
        # By agency: its last whole month, or with none the last month.
        self.now = len(self.months) - 1 - by_agency[:, ::-1].argmax(1)
        self.next_month = self.first + int(self.now.max()) + 1

    def at_end(self, series: Array) -> Array:
        """[agency, method], at the end of each agency's last whole month."""
        return series[np.arange(self.shape[0]), :, self.now]

    def intake(self, agency: int) -> Intake | None:
        """None if there is no month in which new patients can be told from the others."""
        new, known = self.new_by_way[:, agency], self.new_known[agency]
        seen = (self.new + self.revisits)[agency].any(1)
        if not known[seen].any(1).all():
            return None

        def over(months: int) -> Intake:
            recent = known & (known[:, ::-1].cumsum(1)[:, ::-1] <= months)
            counts, spans = (new * recent).sum(2), np.maximum(recent.sum(1), 1)
            totals = new[GENERAL].sum(0)[recent[seen].all(0)]
            variance = max(
                (counts[GENERAL] / spans**2).sum(), totals.var(ddof=1) / len(totals) if len(totals) > 2 else 0
            )
            return Intake(counts / spans, float(np.sqrt(variance)), int(spans.max()), int(counts.sum()))

        intakes = [over(months) for months in _RECENT]
        latest = intakes[-1].women.sum()
        chance = np.sqrt(max(latest, 1) / intakes[-1].months)
        return next(each for each in intakes if abs(each.women.sum() - latest) <= 3 * chance)


@dataclass(frozen=True)
class Cohorts:
    """[horizon, agency, method, month of enrolling]: those followed that long, and those of them no longer active."""

    acceptors: Array
    dropouts: Array


def cohort_dropouts(histories: Histories, caseload: Caseload) -> Cohorts:
    """As Reynolds counts them: off the books in the middle of the month, so many months after enrolling."""
    agencies, methods, months = caseload.shape
    own = (histories.agency * methods + histories.method) * months + histories.month - caseload.first
    rows = np.flatnonzero(histories.is_new[histories.opening])
    cohort, day = own[histories.opening[rows]], histories.visits.day[rows]
    until = day + histories.on_books[rows]
    seen = np.ones(methods, bool)  # nobody can be seen to give up a device whose removals are not recorded
    if use := histories.device_use:
        seen[[m for m in use.devices if histories.device[m] and not use.has_removals[m]]] = False
    acceptors, dropouts = [], []
    for horizon in HORIZONS:
        middles = np.array([_day(month + horizon, 15) for month in caseload.months], np.int32)
        enrolled = caseload.new * seen[:, None] * (middles <= histories.ends[:, None, None])
        when = np.tile(middles, agencies * methods)[cohort]
        active = np.bincount(cohort[(day <= when) & (when < until)], minlength=enrolled.size).reshape(enrolled.shape)
        acceptors.append(enrolled)
        dropouts.append((enrolled - active) * (enrolled > 0))
    return Cohorts(np.stack(acceptors), np.stack(dropouts))
