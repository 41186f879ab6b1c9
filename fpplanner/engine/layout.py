"""The axes of a plan's arrays.

    A agency          U unit: one program of one agency     M method
    D visit slot      S nonactive state                     E route between agencies
    B batch row, always last

Slot 0 of D holds women whose first visit was on the maternity ward, and slot d those who have made d
visits; the last slot holds all later visits too. S runs over exposure (none, contacted, aware) and,
within that, history (never, ever, put off by each method).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpplanner.engine.arithmetic import Array, Groups

WARD, FIRST = 0, 1  # visit slots
NEVER, EVER, NEGATIVE = 0, 1, 2  # histories; NEGATIVE + m for method m
TERM = 9  # months from conception to delivery
SIX_WEEKS = 1.5
TO_CHECKUP = 3  # months since delivery, counting that month, within which the checkup falls


Pairs = tuple[tuple[int, str], ...]  # (sending unit, receiving agency)


@dataclass(frozen=True)
class Routes:
    """The ways by which women pass from a unit to another agency."""

    pairs: Pairs
    start: Array  # [E]: the sending unit
    end: Array  # [E]: the receiving agency
    by_start: Groups  # [E, ...] to [U, ...]
    by_end: Groups


@dataclass(frozen=True)
class Layout:
    months: range
    options: frozenset[str]
    agencies: tuple[str, ...]
    units: tuple[tuple[str, str], ...]  # (agency, program), an agency's general program first
    methods: tuple[str, ...]
    permanent_methods: tuple[str, ...]
    devices: tuple[str, ...]
    own_risk: bool  # whether patients have a risk of pregnancy of their own
    services: tuple[str, ...]
    last_visit: int
    histories: tuple[str, ...]
    exposures: tuple[str, ...]
    age_bands: tuple[str, ...]
    referral_pairs: Pairs
    transfer_pairs: Pairs  # from the agencies that close

    @cached_property
    def cells(self) -> tuple[int, int, int]:
        """U, M, D"""
        return len(self.units), len(self.methods), self.last_visit + 1

    @cached_property
    def states(self) -> tuple[tuple[str, str], ...]:
        return tuple((exposure, history) for exposure in self.exposures for history in self.histories)

    def exposed(self, exposure: str) -> slice:
        """The states with one exposure."""
        first = self.exposures.index(exposure) * len(self.histories)
        return slice(first, first + len(self.histories))

    @cached_property
    def former(self) -> Array:
        """[S, 1]: 1 for the states of former patients."""
        return np.array([[float(history != "never")] for _, history in self.states])

    @cached_property
    def permanent(self) -> Array:
        """[M, 1]: 1 for a permanent method."""
        return np.array([[float(method in self.permanent_methods)] for method in self.methods])

    @cached_property
    def device(self) -> Array:
        """[M, 1]: 1 for a method that stays in place for a life."""
        return np.array([[float(method in self.devices)] for method in self.methods])

    @cached_property
    def device_columns(self) -> Array:
        """[K]: where the devices stand among the methods."""
        return np.flatnonzero(self.device)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {agency: position for position, agency in enumerate(self.agencies)}

    @cached_property
    def agency_of(self) -> Array:
        """[U]"""
        return np.array([self._positions[agency] for agency, _ in self.units])

    @cached_property
    def home_unit(self) -> Array:
        """[A]: the unit that walk-ins, outreach and referrals join."""
        return np.searchsorted(self.agency_of, range(len(self.agencies)))

    @cached_property
    def ward_unit(self) -> Array:
        """[A]: the unit that new mothers join."""
        return np.searchsorted(self.agency_of, range(len(self.agencies)), side="right") - 1

    @cached_property
    def has_postpartum(self) -> bool:
        return any(program == "postpartum" for _, program in self.units)

    def by_agency(self, women: Array) -> Array:
        """[U, ...] to [A, ...]"""
        return women if len(self.units) == len(self.agencies) else self._into_agencies(women)

    @cached_property
    def _into_agencies(self) -> Groups:
        return Groups(self.agency_of, len(self.agencies))

    @cached_property
    def referrals(self) -> Routes:
        return self._routes(self.referral_pairs)

    @cached_property
    def transfers(self) -> Routes:
        return self._routes(self.transfer_pairs)

    def _routes(self, pairs: Pairs) -> Routes:
        start = np.array([unit for unit, _ in pairs], int)
        end = np.array([self._positions[agency] for _, agency in pairs], int)
        return Routes(pairs, start, end, Groups(start, len(self.units)), Groups(self.home_unit[end], len(self.units)))
