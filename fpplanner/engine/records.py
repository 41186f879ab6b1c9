"""Recorded actives: those whom the program's own books would count."""

import numpy as np

from fpplanner.engine.appointments import Appointments
from fpplanner.engine.arithmetic import Array, hat_weights, sum_before_batch
from fpplanner.engine.diary import Diary, Schedule
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import State


def _overstay(rates: Rates) -> Array:
    """[U, M, D, B]: the months for which a woman who does not return stays on the books."""
    scheduled = rates["methods.scheduled_interval"]
    early = np.where(np.isnan(scheduled), 0, scheduled - rates.interval)
    early[:, :, :1] = 0  # the six-week checkup has a date of its own
    return np.maximum(0, early + rates["population.grace_months"])


class Records:
    """The books do not know who has conceived or moved. They drop a woman only when she is late enough."""

    def __init__(self, rates: Rates, absent: Array) -> None:
        """`absent` [U, M, D, B] are not seen when due in each month before the start."""
        periods = range(len(rates.inputs.periods))
        self.months = int(np.ceil(max(_overstay(Rates(rates.inputs, each)).max() for each in periods))) + 2
        weights = hat_weights(_overstay(rates), self.months)
        pages = np.cumsum(weights[::-1], axis=0)[::-1] * absent
        pages[0] = 0
        self.late = Diary(pages)
        self._schedules: dict[int, tuple[Schedule, Schedule]] = {}
        self._last_period = rates

    def _schedule(self, rates: Rates) -> tuple[Schedule, Schedule]:
        """When this month's no-shows, and last month's, will be dropped."""
        if rates.period not in self._schedules:
            weights = hat_weights(_overstay(rates), self.months)
            now, earlier = (Schedule.from_weights(each, rates.layout.cells) for each in (weights, weights[1:]))
            self._schedules[rates.period] = now, earlier
        return self._schedules[rates.period]

    def count(self, rates: Rates, state: State, due: Appointments, shut_out: Array | None) -> Array:
        """[U, M, B], at the end of the month."""
        self.late.turn()
        self.late.book(due.absent if shut_out is None else due.absent + shut_out, self._schedule(rates)[0])
        if due.recovered is not None:
            self.late.book(-due.recovered, self._schedule(self._last_period)[1])
        self._last_period = rates
        booked = state.patients.booked.total() + np.maximum(self.late.total(), 0)
        return sum_before_batch(booked + state.patients.actives * (1 - rates.resupplied))
