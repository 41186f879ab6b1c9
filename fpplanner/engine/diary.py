"""Women booked into future months."""

import math
from dataclasses import dataclass

import numpy as np

from fpplanner.engine.arithmetic import Array


@dataclass(frozen=True)
class Schedule:
    """How each cell's women are spread over the months ahead. Only the shares above zero are kept."""

    line: Array  # [P], counting lag, U, M and D together
    cell: Array  # [P], counting U, M and D together
    share: Array  # [P, B]

    @classmethod
    def from_weights(cls, weights: Array, cells: tuple[int, int, int]) -> "Schedule":
        """From [lag, U, M, D, B]. Lag 0 is left out: those women are gone by the end of this month."""
        lag, *place = np.nonzero(np.broadcast_to(weights[1:].any(-1), (len(weights) - 1, *cells)))
        full = np.broadcast_to(weights, (len(weights), *cells, weights.shape[-1]))
        cell = np.ravel_multi_index(place, cells)
        return cls((lag + 1) * math.prod(cells) + cell, cell, full[(lag + 1, *place)])


class Diary:
    """A ring of months. Booking and turning the page cost the same however long the intervals are."""

    def __init__(self, pages: Array) -> None:
        # [month, U, M, D, B]; page k is due k months from the start. `book` writes through a flat view.
        self.pages = np.ascontiguousarray(pages)
        self.today = 0

    def book(self, women: Array, schedule: Schedule) -> None:
        rows = women.shape[-1]
        flat = women.reshape(-1, rows)
        pages = self.pages.reshape(-1, rows)
        lines = (schedule.line + self.today * len(flat)) % len(pages)
        pages[lines] = pages.take(lines, 0) + schedule.share * flat.take(schedule.cell, 0)

    def turn(self) -> Array:
        """Go on to the next month, and take out the women who are due in it."""
        self.today = (self.today + 1) % len(self.pages)
        due = self.pages[self.today].copy()
        self.pages[self.today] = 0
        return due

    def ahead(self, months: int) -> list[Array]:
        """Copies of the next pages, as far as anyone is booked."""
        lags = range(1, min(months + 1, len(self.pages)))
        pages = [self.pages[(self.today + lag) % len(self.pages)].copy() for lag in lags]
        while pages and not pages[-1].any():
            pages.pop()
        return pages

    def total(self) -> Array:
        return self.pages.sum(0)


class Patients:
    """The actives (eq. 19), and when each is due.

    `booked` keeps everyone who accepted. `present` keeps those of them who have not since conceived
    or left, divided by `survival`, so that a month's losses touch one array and not every page.
    """

    def __init__(self, actives: Array, booked: Array, present: Array) -> None:
        self.actives = actives  # [U, M, D, B]
        self.booked, self._present = Diary(booked), Diary(present)
        self._survival = np.ones_like(actives)

    def accept(self, women: Array, schedule: Schedule) -> None:
        self.actives += women
        self.booked.book(women, schedule)
        self._present.book(women / self._survival, schedule)

    def keep(self, share: Array) -> None:
        self.actives *= share
        self._survival *= share
        if self._survival.min() < 1e-100:
            self._present.pages *= self._survival
            self._survival[:] = 1

    def fall_due(self) -> tuple[Array, Array]:
        """Those booked for the new month, and those of them still present, who stop being active."""
        present = np.minimum(self._present.turn() * self._survival, self.actives)
        self.actives -= present
        return self.booked.turn(), present
