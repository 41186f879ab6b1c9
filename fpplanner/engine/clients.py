"""Clients: each woman with a visit counts once in a plan year, as in US reports.

Every new patient is a client. This counts the continuing ones whose last visit was before the year began.
"""

import numpy as np

from fpplanner.engine.appointments import Appointments, refer
from fpplanner.engine.arithmetic import Array, less, share_that_fits, sum_before_batch
from fpplanner.engine.closure import at_open_doors
from fpplanner.engine.devices import DeviceFlows
from fpplanner.engine.ledger import Attendance
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State


class Clients:
    """A woman is "uncounted" until her first visit of the year. Arrays are [U, M, B]."""

    def __init__(self) -> None:
        self._carried: list[Array] = []  # those booked at the year's start, [U, M, D, B] for each month ahead
        self._last_share: Array | None = None  # of last month's appointments, who were uncounted
        self._waiting: Array | None = None  # uncounted women among those who were refused
        self._counted_users: Array | float = 0.0  # of devices

    def begin_year(self, state: State) -> None:
        self._carried = state.patients.booked.ahead(12)
        self._last_share, self._counted_users = np.ones((1, 1, 1, 1)), 0.0
        self._waiting = sum_before_batch(state.waiting.returning) if state.waiting else None

    def count(
        self, rates: Rates, state: State, due: Appointments, devices: DeviceFlows | None, attendance: Attendance
    ) -> Array | float:
        """This month's continuing patients who are seen for the first time in the year."""
        clients: Array | float = 0.0
        if (resuming := attendance.resuming) and self._waiting is not None:
            trying, seen = self._waiting * rates["population.comeback"], sum_before_batch(resuming.seen)
            tried = seen if resuming.unseen is None else seen + sum_before_batch(resuming.unseen)
            clients = trying * share_that_fits(seen, tried)
            self._waiting = less(trying, clients)
        if (came := self._uncounted(rates, due)) is not None:
            if (refused := attendance.continuing.resupply.turned_away) is not None:
                lost = came * share_that_fits(sum_before_batch(refused), sum_before_batch(attendance.continuing.chosen))
                came, self._waiting = came - lost, lost if self._waiting is None else self._waiting + lost
            clients = clients + came
        if devices:
            clients = clients + self._with_devices(rates, state, devices, attendance)
        return clients

    def _uncounted(self, rates: Rates, due: Appointments) -> Array | None:
        """Those of the women who came to an open agency for resupply, or None if there can be none."""
        last, self._last_share = self._last_share, None
        came = None
        if self._carried:
            self._last_share = share_that_fits(refer(rates, self._carried.pop(0)), due.booked)
            came = (due.came if due.recovered is None else due.came - due.recovered) * self._last_share
        if due.recovered is not None and last is not None:
            came = due.recovered * last + (0 if came is None else came)
        if came is None:
            return None
        return sum_before_batch(at_open_doors(rates, came, due.stranded)[0] if rates.any_shut_out else came)

    def _with_devices(self, rates: Rates, state: State, devices: DeviceFlows, attendance: Attendance) -> Array:
        """Those at a removal or a checkup. A device that expires was inserted in an earlier year."""
        continuing, is_device = attendance.continuing, rates.layout.device
        inserted, ended = sum_before_batch(attendance.supplied) * is_device, sum_before_batch(devices.ended)
        counted = share_that_fits(self._counted_users, less(sum_before_batch(state.patients.actives), inserted) + ended)
        stopped_counted = counted * less(ended, sum_before_batch(devices.expired))
        removals = 0 * ended if continuing.removals is None else sum_before_batch(continuing.removals)
        clients = removals * (1 - share_that_fits(stopped_counted, ended))
        self._counted_users = less(self._counted_users + inserted, stopped_counted)
        if continuing.checkups:
            yearly = np.nan_to_num(rates["methods.checkup_interval"]).min(2) >= 12
            checked = sum_before_batch(continuing.checkups.seen) * np.where(yearly, 1, 1 - counted)
            clients, self._counted_users = clients + checked, self._counted_users + checked
        return clients
