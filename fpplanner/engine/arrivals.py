"""Women who come for a first visit and would accept a method, before capacity has its say."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fpplanner.engine.arithmetic import Array, add_up, sum_before_batch
from fpplanner.engine.layout import FIRST, WARD
from fpplanner.engine.rates import Rates

SOURCES = (
    "requests",
    "postpartum",
    "outreach",
    "indirect",
    "maternity",
    "follow_up",
    "advertising",
    "abortion",
    "comeback",
)


# The ways in. Each has a method mix, and leads to a program and a visit slot.
Door = Literal["general", "outreach", "ward", "sterilization", "checkup", "late checkup"]
_AT_DELIVERY, _AT_CHECKUP = ("ward", "sterilization"), ("checkup",)
_PLACES = (("general", "outreach"), ("sterilization", "checkup", "late checkup"), ("ward",))


@dataclass
class Arrivals:
    source: str  # one of SOURCES
    door: Door
    women: Array  # [A, S, B]

    @property
    def at_delivery(self) -> bool:
        return self.door in _AT_DELIVERY


class Queue:
    """A month's kinds of arrivals, stacked on a first axis Z so that they are admitted together."""

    def __init__(self, rates: Rates, kinds: tuple[tuple[str, Door], ...]) -> None:
        self.layout = rates.layout
        doors = [door for _, door in kinds]
        mixes = [
            rates.sterilization[1]
            if door == "sterilization"
            else rates.mix(door if door in _PLACES[0] else "postpartum")
            for door in doors
        ]
        self.offered = np.array(np.broadcast_arrays(*(mix.offered for mix in mixes)))  # [Z, A, M, S, B]
        self.wanted = np.array(np.broadcast_arrays(*(mix.wanted for mix in mixes)))
        self.turned_away = None
        if not rates.all_available:
            self.turned_away = np.array(np.broadcast_arrays(*(np.asarray(mix.turned_away) for mix in mixes)))
        self.sources = list(dict.fromkeys(source for source, _ in kinds))
        self._by_source = np.array([[source == each for each, _ in kinds] for source in self.sources], float)
        self._by_place = np.array([[door in place for door in doors] for place in _PLACES], float)
        self._by_time = np.array(
            [[door in when for door in doors] for when in (doors, _AT_DELIVERY, _AT_CHECKUP)], float
        )

    @staticmethod
    def by_method(women: Array, shares: Array) -> Array:
        """[Z, A, M, B], from women [Z, A, S, B] and the shares of their mixes."""
        if shares.shape[3] == 1:
            return sum_before_batch(women)[:, :, None] * shares[:, :, :, 0]
        return sum_before_batch(women[:, :, None] * shares)

    def placed(self, women: Array) -> Array:
        """[U, M, D, B], from [Z, A, M, B]."""
        walk_ins, mothers, on_ward = add_up(self._by_place, women)
        cells = np.zeros((*self.layout.cells, women.shape[-1]))
        cells[self.layout.home_unit, :, FIRST] = walk_ins
        if self.layout.has_postpartum:
            cells[self.layout.ward_unit, :, FIRST] += mothers
            cells[self.layout.ward_unit, :, WARD] = on_ward
        return cells

    def accepted(self, women: Array, admitted: Array) -> Array:
        """[3, A, S, B] from the share [A, M, B] admitted: all who accept, those at delivery, and at the checkup."""
        shares = sum_before_batch(self.offered.swapaxes(2, 3) * admitted[:, None])
        return add_up(self._by_time, women * shares)

    def by_source(self, women: Array) -> dict[str, Array]:
        return dict(zip(self.sources, add_up(self._by_source, women), strict=True))


def queue_for(rates: Rates, arrivals: list[Arrivals]) -> Queue:
    kinds = tuple((each.source, each.door) for each in arrivals)
    if kinds not in rates.kept:
        rates.kept[kinds] = Queue(rates, kinds)
    return rates.kept[kinds]
