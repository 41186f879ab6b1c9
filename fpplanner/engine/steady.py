"""How a program that has long run at the same rates has its patients spread."""

import numpy as np

from fpplanner.engine.appointments import at_visits, refer, switch
from fpplanner.engine.arithmetic import TRACE, Array, less, ratio
from fpplanner.engine.devices import DeviceRates
from fpplanner.engine.layout import FIRST, WARD
from fpplanner.engine.rates import Rates

_SWEEPS = 7  # in each pass, over the last visit slot, when patients pass between agencies or methods
_LEAST_LOSS = 1e-6  # keeps the spread finite when nobody ever leaves


class SteadyPatients:
    """Holds the visits [U, M, D, B] made each month, and improves them each time `solve` is called."""

    def __init__(self, rates: Rates, rows: int) -> None:
        self.rates = rates
        self.shape = (*rates.layout.cells, rows)
        self.visits = np.zeros(self.shape)
        self._last = np.zeros(self.shape)[:, :, -1:]
        self.spared = np.ones(self.shape)  # the share who do not conceive in a month
        self._arriving = self.spared  # the share still present when due
        self._won_back = np.zeros((1, 1, 1, 1))
        self.seen = np.ones((1, 1, 1, 1))  # the share of those who come back for whom there is room

    def _pages(self, spared: Array, staying: Array | float) -> Array:
        """[lag, U, M, D, B]: the women due after each lag, for one visit a month since long ago."""
        weights = self.rates.due_weights
        pages = np.zeros((len(weights), *np.broadcast_shapes(weights.shape[1:], spared.shape)))
        later: Array | float = 0.0
        for lag in range(len(weights) - 1, 0, -1):
            later = pages[lag] = spared * (weights[lag] + staying * later)
        return pages

    def _outcome(self, visits: Array, slots: slice) -> tuple[Array, Array, Array]:
        """From the visits in some slots: the next visits, the no-shows, and all who are not seen when due."""
        rates = self.rates
        booked = refer(rates, visits * rates.resupplied, slots)
        present = refer(rates, visits * self._arriving[:, :, slots], slots)
        returned = np.minimum(booked * rates.continuation[:, :, slots], present)
        came = returned + (present - returned) * self._won_back
        if rates.has("switching"):
            left, taken_up = switch(came, at_visits(rates.switching, slots))
            came = less(came, left) + taken_up
        return came, present - returned, booked - returned

    def solve(self, new: Array, chance: Array, won_back: Array, initial: Array) -> Array:
        """Return the actives [U, M, D, B]: `initial` [U, M, B] of them, spread as `new` patients would be."""
        rates = self.rates
        self.spared = np.maximum(1 - chance * rates.failure, _LEAST_LOSS) * np.ones(self.shape)
        pages = self._pages(self.spared, rates.staying)
        self._arriving, self._won_back = pages[1] * rates.staying, won_back[:, None, None]

        visits = new.copy()
        visits[:, :, FIRST] += TRACE * initial.sum((0, 1))  # so that a cell with no inflow has a spread
        last = rates.layout.last_visit
        for slot in range(WARD, last):
            came = self._outcome(visits[:, :, slot : slot + 1], slice(slot, slot + 1))[0] * self.seen
            visits[:, :, max(slot, FIRST) + 1] += came[:, :, 0]
        if rates.own_slots is None:
            visits[:, :, last:] = self._last_slot(visits[:, :, last:])
        else:
            earlier, own_last = rates.own_slots
            visits = visits * earlier + self._last_slot((visits * own_last).sum(2, keepdims=True)) * own_last
        visits *= np.where(rates.layout.device[:, None], 1, rates["initial_spread"]) + TRACE

        actives = visits * (pages.sum(0) + 1 - rates.resupplied)
        scale = self._scale(actives.sum(2), initial)[:, :, None]
        self.visits = visits * scale * rates.resupplied
        actives = actives * scale
        if rates.layout.devices:  # their users all stand in the first slot
            own = DeviceRates.of(rates)
            return actives * (1 - rates.layout.device[:, None]) + own.in_cells(
                actives[:, own.columns].sum(2)[:, :, None]
            )
        return actives

    def _last_slot(self, inflow: Array) -> Array:
        """Patients stay in the last slot visit after visit. Staying put is summed exactly; moves are iterated."""
        rates, slots = self.rates, slice(-1, None)
        arriving = self._arriving[:, :, slots]
        stay = np.minimum(rates.continuation[:, :, slots], arriving)
        stay = (stay + (arriving - stay) * self._won_back) * self.seen
        if rates.layout.referrals.pairs:
            stay = stay * rates.not_referred[:, :, slots]
        if rates.has("switching"):
            stay = stay * (1 - rates.switching[..., slots, :].sum(2))
        loss = np.maximum(1 - stay, _LEAST_LOSS)
        if not (rates.layout.referrals.pairs or rates.has("switching")):
            return inflow / loss
        for _ in range(_SWEEPS):
            self._last = (inflow + less(self._outcome(self._last, slots)[0] * self.seen, stay * self._last)) / loss
        return self._last

    def _scale(self, actives: Array, initial: Array) -> Array:
        """An agency's patients are shared between its programs, unless they were given by program."""
        rates = self.rates
        together = rates.by_unit(rates.layout.by_agency(actives))
        by_program = rates.by_unit(rates["actives_by_program"])
        return ratio(initial, np.where(by_program, actives, together))

    def flows(self) -> tuple[Array, Array, Array]:
        """A month's return visits, its no-shows, and all who are not seen when due."""
        return self._outcome(self.visits, slice(None))

    def diaries(self) -> tuple[Array, Array]:
        """The pages of those booked, and of those still present."""
        booked = self._pages(np.ones((1, 1, 1, 1)), 1.0) * self.visits
        return booked, self._pages(self.spared, self.rates.staying) * self.visits
