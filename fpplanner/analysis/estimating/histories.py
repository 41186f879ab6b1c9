"""Each visit's place in a woman's history: its number, when she is due, and whether she came back."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.estimating.days import DAYS_A_MONTH, months_of
from fpplanner.analysis.estimating.devices import Device, DeviceUse
from fpplanner.catalog.library import library_method
from fpplanner.common.text import counted, listing
from fpplanner.data.register.columns import FIRST_VISIT, INSERTED, REVISIT, UNSTATED
from fpplanner.data.register.extent import last_days_by_agency
from fpplanner.data.register.reader import Register
from fpplanner.data.register.rows import following, latest, preceding
from fpplanner.data.register.scan import Array

# Slots, as in the engine: a first visit on the maternity ward, then visits 1 to LAST, which stands for all later
# ones too. A woman whose first visit was before the extract is UNDER_WAY, and then FURTHER_ON once she is known
# to have made three visits or more.
WARD, LAST, UNDER_WAY, FURTHER_ON, SLOTS = 0, 6, 7, 8, 9
_WARD_DAYS, _CHECKUP_DAYS = 7, 90  # after a delivery
_WELL_BEYOND = 1.2


@dataclass(frozen=True)
class Rules:
    grace_months: float = 2  # for which a late patient stays on the books
    late_months: float = 6  # after which she has dropped out, and starts again if she comes: Table II's last class
    wash_in_months: float | None = None  # by default, until nearly all who were under way have been seen
    since: int | None = None  # the first day whose visits count toward the rates
    permanent: Collection[str] = ("sterilization", "vasectomy")
    devices: Mapping[str, Device] | None = None  # a plan's; with no plan, the library and the records decide
    maternity: Collection[str] | None = None  # the agencies that may have a post-partum program; by default all

    @property
    def grace_days(self) -> int:
        return round(self.grace_months * DAYS_A_MONTH)

    @property
    def late_days(self) -> int:
        return round(self.late_months * DAYS_A_MONTH)


def library_device(name: str) -> Device | None:
    known = library_method(name)
    if not (known and known.is_device):
        return None
    return Device(known.values["methods.life"], known.values["methods.discontinuation"])


def quantiles(values: Array, groups: Array, count: int, share: float) -> Array:
    """A quantile of small whole numbers in each group; 0 where the group is empty."""
    width = int(values.max(initial=0)) + 1
    tally = np.bincount(groups.astype(np.int64) * width + values, minlength=count * width).reshape(count, width)
    running = tally.cumsum(1)
    return (running < share * running[:, -1:]).sum(1).astype(np.int32)


class Histories:
    """Arrays with one entry for each of the register's visits, unless they say otherwise."""

    def __init__(self, register: Register, rules: Rules) -> None:
        self.register, self.rules, self.visits = register, rules, register.visits
        visits, count = self.visits, len(register.agencies)
        self.notes: list[str] = []
        self.shape = (count, 2, len(register.methods), SLOTS)  # agency, post-partum or not, method, slot
        self.agency, self.method = visits.agency.astype(np.intp), visits.method.astype(np.intp)
        self.starts = -last_days_by_agency(-visits.day, self.agency, count, -register.start)  # by agency
        self.ends = last_days_by_agency(visits.day, self.agency, count, register.end)
        if register.end_given:
            self.ends[:] = register.end
        self.permanent = np.array([name in rules.permanent for name in register.methods])  # by method
        self.has_next = visits.has_next()
        self._find_devices()
        self.resupplied = ~(self.permanent | self.device)[self.method]
        self.gap = (following(visits.day) - visits.day) * self.has_next
        self.followed = self.ends[self.agency] - visits.day  # days from the visit to the end of the extract
        self.month = months_of(visits.day)
        self._find_returns()
        self._number_visits()
        self._find_due_dates()
        self.cell = ((self.agency * 2 + self.postpartum) * self.shape[2] + self.method) * SLOTS + self.slot
        self.counts = self.resupplied & (visits.day >= (rules.since or 0))  # toward the rates

    def _find_devices(self) -> None:
        """With no plan, an implant or IUD that has regular checkups is followed by its visits too, as Urban did."""
        names, given = self.register.methods, self.rules.devices
        found = {m: library_device(name) if given is None else given.get(name) for m, name in enumerate(names)}
        devices = {m: device for m, device in found.items() if device}
        self.device = np.isin(np.arange(len(names)), list(devices))  # by method: it is followed by the device alone
        if given is None and devices:
            checked = (self.visits.booked > 0) | (self.has_next & (following(self.visits.event) != INSERTED))
            visits, checkups = (np.bincount(self.method, each, len(names)) for each in (None, checked))
            self.device &= checkups <= 0.2 * visits
            devices = {m: device for m, device in devices.items() if self.device[m] or len(self.register.removals)}
        self.device_use: DeviceUse | None = None
        if devices:
            self.device_use = DeviceUse(self.register, devices, self.starts, self.ends, self.rules.wash_in_months)

    def _by_method(self, values: Array, which: Array, share: float) -> Array:
        return quantiles(values[which], self.method[which], self.shape[2], share)

    def _find_returns(self) -> None:
        visits, given = self.visits, self.visits.booked > 0
        tally = np.bincount(self.method * 2 + given, minlength=self.shape[2] * 2).reshape(-1, 2)
        self.has_appointments = tally[:, 1] > 0.2 * tally.sum(1)  # by method
        usual_gap = self._by_method(self.gap, self.has_next, 0.9)
        self.usual = np.where(self.has_appointments, self._by_method(visits.booked, given, 0.5), usual_gap)
        self.booked = np.where(given, visits.booked, self.usual[self.method])
        self.dated = given | self.has_appointments[self.method]
        next_kind = following(visits.kind)
        # With no appointment to be late for, the register's word is the better guide.
        in_time = (self.gap <= self.booked + self.rules.late_days) | (~self.dated & (next_kind == REVISIT))
        still_active = self.dated & (self.gap <= self.booked)
        going_on = self.has_next & self.resupplied
        self.returned = going_on & in_time & ((next_kind != FIRST_VISIT) | still_active)
        if early := int((self.returned & (next_kind == FIRST_VISIT)).sum()):
            self.notes.append(f"Counted as revisits: {counted(early, 'visit')} marked new, by women not yet overdue.")
        if self.device_use:
            self.returned |= self.device_use.goes_on & self.device[self.method]
        if late := int((going_on & ~in_time & (next_kind != FIRST_VISIT)).sum()):
            limit = f"{self.rules.late_months:g} months"
            self.notes.append(f"Counted as starting again: {counted(late, 'visit')} more than {limit} overdue.")

    def _wash_in(self) -> Array:
        """By method: the days after which a woman seen for the first time is taken to be new."""
        if self.rules.wash_in_months is not None:
            return np.full(self.shape[2], round(self.rules.wash_in_months * DAYS_A_MONTH))
        days = np.maximum(self._by_method(self.gap, self.returned, 0.98), self.usual) * ~self.permanent
        return np.where(self.device, self.device_use.wash_in, days) if self.device_use else days

    def _number_visits(self) -> None:
        visits = self.visits
        opens, first_row = ~preceding(self.returned), ~preceding(self.has_next)
        kind = np.where(visits.number > 0, np.where(visits.number == 1, FIRST_VISIT, REVISIT), visits.kind)
        elapsed, wash_in = visits.day - self.starts[self.agency], self._wash_in()
        new_at_first_row = (kind == FIRST_VISIT) | ((kind == UNSTATED) & (elapsed >= wash_in[self.method]))
        longest = np.maximum(self.usual, wash_in)[~self.device].max(initial=0)
        new_at_first_row |= elapsed > longest + self.rules.late_days
        if use := self.device_use:
            inserted = np.zeros(len(visits), bool)
            inserted[use.rows[use.inserted]] = True
            new_at_first_row |= inserted & (visits.event == INSERTED)
            new_at_first_row = np.where(self.device[self.method], inserted, new_at_first_row)
            # A checkup starts nothing, whatever came in between.
            opens &= first_row | inserted | ~self.device[self.method]
        self.is_new = opens & (~first_row | (new_at_first_row & (visits.number < 2)))
        unstated = (first_row & (kind == UNSTATED)).sum() > 0.05 * first_row.sum()
        self.wash_in = wash_in * unstated
        if self.wash_in.any():
            pairs = zip(self.register.methods, self.wash_in / DAYS_A_MONTH, strict=True)
            spans = listing(f"{months:.1f} months for {name}" for name, months in pairs if months)
            self.notes.append(
                f"The records do not say who is new. A woman counts as new only if first seen after a wash-in: {spans}."
                " If they go back to the program's first day, add --wash-in 0."
            )
        opening = latest(opens)
        self.opening, self.women = opening, int(first_row.sum())
        at_least = np.where(self.is_new, 1, np.maximum(visits.number, 1 + (kind == REVISIT)))
        number = np.arange(len(visits), dtype=np.int32) - opening + at_least[opening]
        known = self.is_new | (visits.number > 0)
        self.under_way = int((opens & ~self.is_new).sum())
        self.slot = np.where(number >= LAST, LAST, np.where(known[opening], number, UNDER_WAY + (number > 2))).astype(
            np.int8
        )
        self.moves = self.returned & (following(visits.agency) != visits.agency)
        self._find_postpartum(opens)

    def _find_postpartum(self, opens: Array) -> None:
        """A woman is in the post-partum program from a first visit soon after delivery, until she moves."""
        visits, maternity = self.visits, self.rules.maternity
        after_delivery = (visits.delivered >= 0) & (visits.delivered <= _CHECKUP_DAYS)
        self.postpartum = (self.is_new & after_delivery) | visits.postpartum
        if not self.postpartum.any():
            return
        self.postpartum &= np.array([maternity is None or name in maternity for name in self.register.agencies])[
            self.agency
        ]
        self.postpartum = self.postpartum[latest(opens | preceding(self.moves))]
        self.slot[self.is_new & self.postpartum & after_delivery & (visits.delivered <= _WARD_DAYS)] = WARD

    def _usual_gap(self, share: float) -> Array:
        """For each visit, a quantile of the gaps after such visits: those of its method and number."""
        group, count = self.method * SLOTS + self.slot, self.shape[2] * SLOTS
        whole = self.returned & (self.followed >= self.booked)  # later visits show only their short gaps
        own = quantiles(self.gap[whole], group[whole], count, share)
        enough = np.bincount(group[whole], minlength=count) >= 25
        gaps = np.where(enough, own, np.repeat(self._by_method(self.gap, whole, share), SLOTS))
        by_slot, known = gaps.reshape(-1, SLOTS), enough.reshape(-1, SLOTS)
        for slot in range(2, LAST + 1):  # gaps tend to lengthen, so a thin visit's is no less than the one before
            by_slot[:, slot] = np.where(known[:, slot], by_slot[:, slot], by_slot[:, slot - 1 : slot + 1].max(1))
        return np.where(gaps > 0, gaps, 365).astype(np.int32)[group]

    def _find_due_dates(self) -> None:
        """With no appointment, a woman is due after the median gap, and late when nine in ten would be back."""
        self.due = late_after = self.booked.astype(np.int32)
        if not self.dated.all():
            self.due, late_after = (np.where(self.dated, self.due, self._usual_gap(share)) for share in (0.5, 0.9))
        # The end of the records cuts long gaps off, so gaps say when women are due only if some were followed longer.
        self.outlasts = self.dated | (self.followed >= _WELL_BEYOND * late_after)
        # She is on the books from the visit until this many days after it.
        for_good = self.register.end - self.visits.day + 62
        on_books = np.where(self.resupplied, late_after + self.rules.grace_days + 1, for_good)
        if use := self.device_use:
            own = self.device[self.method]
            in_place = np.minimum(use.stopped, use.expires)[use.of_visit[own]] - self.visits.day[own]
            on_books[own] = in_place.clip(0, for_good[own])
        self.on_books = np.where(self.has_next, np.minimum(on_books, self.gap), on_books)
