"""Visits as arrays, and the account of every row that is left out or doubted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self

import numpy as np

from fpplanner.data.register.scan import Array, Scan
from fpplanner.data.tables import left_out

MISSING = -1


@dataclass(frozen=True)
class Visits:
    """One entry a visit in each array. A day is an ordinal, as in `datetime.date`."""

    row: Array  # counting on through all the files
    client: Array  # a hash
    day: Array
    agency: Array  # its place among the register's agencies
    method: Array
    booked: Array  # days to the next appointment; 0 if none is given
    kind: Array  # UNSTATED, FIRST_VISIT or REVISIT
    number: Array  # the visit number as the register has it, or 0
    delivered: Array  # days since her delivery, or MISSING
    postpartum: Array  # whether the register names the post-partum program
    referred: Array  # the agency to which she is referred, or MISSING
    event: Array  # INSERTED, REMOVED, CHECKED or UNSTATED

    def __len__(self) -> int:
        return len(self.day)

    def take(self, which: Array) -> Self:
        if which.dtype == bool and which.all():
            return self
        return replace(self, **{each.name: getattr(self, each.name)[which] for each in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def has_next(self) -> Array:
        """In visits sorted by client: whether the next entry is the same woman's."""
        return np.append(self.client[1:] == self.client[:-1], False)


def following(values: Array) -> Array:
    """The next entry's value, for each entry."""
    return np.roll(values, -1)


def preceding(values: Array) -> Array:
    return np.roll(values, 1)


def latest(marked: Array) -> Array:
    """For each entry, the place of the last marked one up to it."""
    return np.maximum.accumulate(np.arange(len(marked), dtype=np.int32) * marked)


@dataclass(frozen=True)
class Remark:
    file: str
    reason: str
    count: int
    lines: list[int]  # the first few
    left_out: bool

    def __str__(self) -> str:
        return f"{self.file}: {left_out(self.lines, self.reason, self.count, 'left out' if self.left_out else 'kept')}"


@dataclass
class Account:
    scans: Sequence[Scan]
    remarks: list[Remark] = field(default_factory=list)
    unreadable_dates: int = 0  # rows left out for that

    def __post_init__(self) -> None:
        self.first_rows = np.cumsum([0, *(len(scan.clients) for scan in self.scans)])

    def name(self, scan: Scan) -> str:
        shared = sum(each.layout.file == scan.layout.file for each in self.scans) > 1
        return f"{scan.layout.file}, sheet {scan.layout.source.sheet}" if shared else scan.layout.file

    def note(self, rows: Array, reason: str, left_out: bool = False) -> None:
        rows = np.sort(rows)
        bounds = np.searchsorted(rows, self.first_rows)
        for number, scan in enumerate(self.scans):
            if len(own := rows[bounds[number] : bounds[number + 1]] - self.first_rows[number]):
                self.remarks.append(Remark(self.name(scan), reason, len(own), scan.lines(own[:5].tolist()), left_out))

    def drop(self, visits: Visits, which: Array, reason: str) -> Visits:
        self.note(visits.row[which], reason, left_out=True)
        return visits.take(~which)
