"""The stocks that carry over from one month to the next."""

from copy import copy
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from fpplanner.engine.arithmetic import Array, less, share_that_fits, within
from fpplanner.engine.arrivals import Door
from fpplanner.engine.cohorts import Cohorts
from fpplanner.engine.devices import Devices
from fpplanner.engine.diary import Diary, Patients
from fpplanner.engine.layout import EVER, NEGATIVE
from fpplanner.engine.waiting import Stopgaps, Waiting

Ledger = dict[str, Array]  # one month's flows and stocks, by name


@dataclass
class State:
    """Every woman is in `patients`, `nonactive`, `lapsed` or `pregnant`.

    The lists of women who may come are claims on `nonactive`, and not stocks of their own.
    """

    running: Array  # [B]: 1 with the program, 0 in the no-program run
    fertility: Array  # [B]: worked out from the birth rate, for rows that give no fertility
    target_group: Array  # [B]
    patients: Patients
    nonactive: Array  # [S, B]
    lapsed: Array  # [U, M, B]: nonactive, with a method still in place
    pregnant: Array  # [month of term, history, B], the newest first
    cohorts: Cohorts | None  # None when every woman is equally fertile

    contacts: Array  # [A, B]: whose outreach saw the contacted women
    checkups: Array  # [2, A, S, B]: new mothers due for a checkup in the next two months
    missed: Array  # [U, M, D, B]: last month's continuing no-shows
    no_shows: dict[Door, Array] = field(default_factory=dict)  # [A, S, B] by kind of first appointment
    maternity_appointments: Array | None = None  # [A, S, B]
    after_abortion: Array | None = None  # [S, B]
    unspent: Array | float = 0.0  # [B]: of this year's budget so far
    devices: Devices | None = None
    waiting: Waiting | None = None  # None when nobody was turned away
    stopgaps: Stopgaps | None = None
    patient_ratio: Array | float = 1.0  # [B]: a patient's own risk over `fertility`, where she has one
    births_share: Array | float = 1.0  # [B]: of the conceptions that `fertility` stands for
    # Only to tell how long patients have been in: 1 in the rows that still keep their new patients.
    enrolling: Array | None = None

    def select(self, rows: Array) -> "State":
        """A copy with these rows of the batch."""
        return cast(State, _select(self, rows))

    def claimed(self, claim: Array) -> Array:
        """The nonactive women [S, B] who meet a claim, as near to the states that it names as can be."""
        if self.pregnant.shape[1] > NEGATIVE:  # former patients stand in for each other first
            claim = claim.reshape(-1, *self.pregnant.shape[1:]).copy()
            former, stock = claim[:, EVER:], self.nonactive.reshape(claim.shape)[:, EVER:]
            short = less(former, stock).sum(1, keepdims=True)
            left = less(stock, former)
            moved = share_that_fits(short, left.sum(1, keepdims=True))
            former += left * moved - less(former, stock) * share_that_fits(left.sum(1, keepdims=True), short)
        return within(claim.reshape(self.nonactive.shape), self.nonactive)

    def thin_lists(self, share: Array, new_mothers: Array) -> None:
        """Women on the lists conceive and move away like the others."""
        self.checkups *= new_mothers
        self.missed = self.missed * share
        self.waiting = self.waiting and self.waiting.thinned(share)
        self.no_shows = {kind: women * share for kind, women in self.no_shows.items()}
        if self.maternity_appointments is not None:
            self.maternity_appointments = self.maternity_appointments * new_mothers
        if self.after_abortion is not None:
            self.after_abortion = self.after_abortion * share


def _select(value: Any, rows: Array) -> Any:
    """Every array in the state, however deep, has the batch as its last axis."""
    if isinstance(value, np.ndarray):
        return value.copy() if value.shape[-1] == 1 and rows.max() > 0 else np.ascontiguousarray(value[..., rows])
    if isinstance(value, dict):
        return {name: _select(part, rows) for name, part in value.items()}
    if isinstance(value, State | Patients | Diary | Cohorts | Devices | Waiting | Stopgaps):
        value = copy(value)
        vars(value).update(_select(vars(value), rows))
    return value
