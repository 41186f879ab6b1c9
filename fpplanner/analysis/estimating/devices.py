"""Each implant or IUD in a register, from its insertion until it is removed, expires or the records end."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.estimating.days import DAYS_A_MONTH, months_of
from fpplanner.data.names import known_method
from fpplanner.data.register.columns import CHECKED, FIRST_VISIT, INSERTED, UNSTATED
from fpplanner.data.register.reader import Register
from fpplanner.data.register.rows import MISSING, following, latest, preceding
from fpplanner.data.register.scan import Array

_NEVER = np.iinfo(np.int32).max
_SAME_VISIT = 31  # days from a removal within which another method is taken in its place
_NEARLY_EXPIRED = 92  # days before its end from which a removal is no discontinuation
_YEAR = 365.25


@dataclass(frozen=True)
class Device:
    """What the plan, or else the library, says of one."""

    life: float  # months
    discontinuation: float  # a year
    removed_here: float = 1


def hazard(yearly: float) -> float:
    return -math.log(1 - yearly)


class DeviceUse:
    """Arrays have one entry for each device, unless they say otherwise."""

    def __init__(
        self, register: Register, devices: Mapping[int, Device], starts: Array, ends: Array, wash_in: float | None
    ) -> None:
        """`devices` are by the method's number; `starts` and `ends` are the days of each agency's records."""
        self.register, self.devices = register, devices
        methods = range(len(register.methods))
        lives = np.array([round(devices[m].life * DAYS_A_MONTH) if m in devices else 0 for m in methods])
        # Condoms go beside a device, and do not end it.
        beside = np.array([known_method(name) in ("condom", "female_condom") for name in register.methods])
        rows = np.flatnonzero(~beside[register.visits.method])
        visits = register.visits.take(rows)
        has_next, life = visits.has_next(), lives[visits.method]
        next_day = np.where(has_next, following(visits.day), _NEVER)
        removal = self._next_removal(visits.client, visits.day)
        same = has_next & (following(visits.method) == visits.method)
        anew = (visits.event == INSERTED) | ((visits.kind == FIRST_VISIT) & (visits.event != CHECKED))
        opens = (life > 0) & (anew | ~preceding(same & (removal > next_day)))
        # With no word of what was done, a visit when the device has run out is for a new one.
        while (
            due := ~opens
            & (life > 0)
            & (visits.event != CHECKED)
            & (visits.day - visits.day[latest(opens)] >= life - _NEARLY_EXPIRED)
        ).any():
            opens |= due & (np.cumsum(due) - np.cumsum(due)[latest(opens)] == 1)
        first = np.flatnonzero(opens)
        checkup = (life > 0) & ~opens
        last = np.flatnonzero((life > 0) & ~following(checkup))
        self.rows, self.agency, self.method = rows[first], visits.agency[first], visits.method[first]
        self.began, self.end = visits.day[first], ends[self.agency]
        self.checkups = np.bincount(visits.method[checkup], minlength=len(methods))  # by method
        gaps = (visits.day - preceding(visits.day))[checkup]
        many_checkups = len(gaps) > 0.2 * len(first)
        # Where checkups are common and unmarked, a woman first seen early on may have come for one.
        self.wash_in = int(np.quantile(gaps, 0.98)) if many_checkups and not anew.any() else 0
        if wash_in is not None:
            self.wash_in = round(wash_in * DAYS_A_MONTH)
        unmarked = (visits.kind[first] == UNSTATED) & (visits.event[first] != CHECKED) & (visits.number[first] < 2)
        seen_before = preceding(has_next)[first]
        self.inserted = anew[first] | seen_before | (unmarked & (self.began - starts[self.agency] >= self.wash_in))
        self.expires = self.began + np.where(self.inserted, life[first], life[first] // 2)
        self.stopped = np.minimum(removal[last], next_day[last])  # _NEVER if she is not known to have
        at_once = has_next[last] & (next_day[last] - self.stopped <= _SAME_VISIT)
        self.next_method = np.where(at_once, following(visits.method)[last], MISSING)
        # By visit: the device that she has after it, or MISSING; and whether her next visit follows on from it.
        self.of_visit = np.full(len(register.visits), MISSING)
        self.of_visit[rows[life > 0]] = (np.cumsum(opens) - 1)[life > 0]
        self.goes_on = np.zeros(len(register.visits), bool)
        self.goes_on[rows[following(checkup)]] = self.goes_on[rows[last[at_once]]] = True
        self.has_removals = {m: self._shows_removals(m, removal[last] == self.stopped) for m in devices}

    def _next_removal(self, client: Array, day: Array) -> Array:
        """The first one after each of these visits. One on the same day was of the device before."""
        removals, start = self.register.removals, self.register.start
        if not len(removals):
            return np.full(len(day), _NEVER)
        keys = removals.client | (removals.day - start).astype(np.uint64)
        at = np.searchsorted(keys, client | (day - start).astype(np.uint64), side="right")
        within = np.minimum(at, len(keys) - 1)
        return np.where((at < len(keys)) & (removals.client[within] == client), removals.day[within], _NEVER)

    def _shows_removals(self, method: int, removed: Array) -> bool:
        own = (self.method == method) & removed & (self.stopped < _NEVER)
        return bool(own.any() or (self.register.removals.method == method).any())

    def early_stops(self, method: int, agency: int | None, since: int | None) -> tuple[int, int, float]:
        """The women whose insertion was seen, those who stopped before it was due out, and their years of use."""
        own = self.inserted & (self.method == method) & (self.began >= (since or 0))
        if agency is not None:
            own &= self.agency == agency
        watched_to = np.minimum(self.expires - _NEARLY_EXPIRED, self.end)
        stopped = (self.stopped <= watched_to) & (self.next_method != method)
        days = np.maximum(np.minimum(self.stopped, watched_to) - self.began, 0)
        return int(own.sum()), int((own & stopped).sum()), float(days[own].sum() / _YEAR)

    def taken_out(self, method: int, expired: bool = False) -> Array:
        """The method that each woman who had it out took in its place, or MISSING."""
        own = (self.method == method) & (self.stopped < _NEVER)
        if expired:
            own &= self.inserted & (self.stopped > self.expires - _NEARLY_EXPIRED)
        return self.next_method[own]

    def unseen_hazard(self, method: int) -> float:
        """A year: of the removals that the records do not show."""
        device = self.devices[method]
        if not self.has_removals[method]:
            return hazard(device.discontinuation)
        _, stops, years = self.early_stops(method, None, None)
        return stops / max(years, 1) * (1 / max(device.removed_here, 0.05) - 1)

    def _month(self, day: Array, months: range) -> Array:
        """Counted from the first; one past the last for any later day."""
        if not len(day):
            return day
        return (months_of(np.minimum(day, self.register.end + 62)) - months.start).clip(0, len(months))

    def _tally(self, months: range, agency: Array, method: Array, day: Array, weights: Array | None = None) -> Array:
        shape = (len(self.register.agencies), len(self.register.methods), len(months) + 1)
        cells = np.ravel_multi_index((agency, method, self._month(day, months)), shape)
        return np.bincount(cells, weights, math.prod(shape)).reshape(shape)[:, :, :-1].astype(float)

    def exchanges(self, months: range) -> Array:
        """[agency, method, month]: the removals at which she took a new device or another method."""
        return self._tally(months, self.agency, self.method, self.stopped, self.next_method != MISSING)

    def by_month(self, months: range) -> tuple[Array, Array, Array]:
        """[agency, method, month]: insertions, removals, and devices in place at the month's end."""
        register, own = self.register, (months, self.agency, self.method)
        out = self.stopped < _NEVER
        # Devices that went in before the records begin, or elsewhere, come out here too.
        others = register.removals.take(~np.isin(register.removals.client, register.visits.client[self.rows[out]]))
        others = others.take((others.agency != MISSING) & (others.method != MISSING))
        removals = self._tally(*own, self.stopped) + self._tally(months, others.agency, others.method, others.day)
        methods = range(len(register.methods))
        kept = np.exp([-self.unseen_hazard(m) / 12 if m in self.devices else 0 for m in methods])  # a month
        ended = np.minimum(self.stopped, self.expires)
        age = self._month(ended, months) - self._month(self.began, months)
        in_place = self._tally(*own, self.began) - self._tally(*own, ended, kept[self.method] ** age)
        for month in range(1, len(months)):
            in_place[:, :, month] += in_place[:, :, month - 1] * kept
        return self._tally(*own, self.began, self.inserted), removals, in_place.clip(0)
