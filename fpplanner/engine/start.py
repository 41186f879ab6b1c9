"""The state at the start: as if the inputs of the month before had held for a long time.

Pregnancies, new patients, the spread of patients and fertility each depend on the others, so they are
worked out in turn a few times. A fixed number of passes keeps each row independent of its batch.
"""

import numpy as np

from fpplanner.engine.admission import NewPatients, admit
from fpplanner.engine.appointments import follow_up_yield
from fpplanner.engine.arithmetic import Array, less, share_that_fits, sum_all_but_batch
from fpplanner.engine.budget import Pacing
from fpplanner.engine.cohorts import Moves
from fpplanner.engine.continuing import Continuing, steady_continuing
from fpplanner.engine.costs import Prices
from fpplanner.engine.devices import DeviceFlows, SteadyDevices
from fpplanner.engine.diary import Patients
from fpplanner.engine.layout import EVER, NEVER, TERM, WARD
from fpplanner.engine.pregnancy import Abortions
from fpplanner.engine.rates import Rates
from fpplanner.engine.recruitment import gather_arrivals
from fpplanner.engine.room import Callers, Room
from fpplanner.engine.state import State
from fpplanner.engine.steady import SteadyPatients
from fpplanner.engine.steady_births import SteadyBirths
from fpplanner.engine.waiting import Retrying, Waiting

_PASSES = 6


class Start:
    def __init__(self, rates: Rates) -> None:
        self.rates, self.layout, self.prices = rates, rates.layout, Prices(rates)
        layout, rows = self.layout, rates.inputs.rows
        self.one = np.ones(rows)
        self.size = rates["population.size"] * self.one
        self.initial = self._initial_actives()
        # Lists of no-shows exist only at an agency that already has patients.
        self.under_way = layout.by_agency(self.initial.sum(1)) > 0
        self.steady = SteadyPatients(rates, rows)
        self.births = SteadyBirths(rates, self.size, self.actives_total)
        self.absent = cells = np.zeros(self.steady.shape)
        states = (len(layout.agencies), len(layout.states), rows)
        self.state = State(
            self.one,
            self.one,
            self.size,
            Patients(cells, cells[None], cells[None]),
            np.zeros(states[1:]),
            cells[:, :, 0],
            np.zeros((TERM, len(layout.histories), rows)),
            None,
            np.zeros((states[0], rows)),
            np.zeros((2, *states)),
            cells,
        )

    def _initial_actives(self) -> Array:
        """[U, M, B]. Each of an agency's programs holds its whole count, unless it was given by program."""
        rates, layout = self.rates, self.layout
        given = rates["initial_actives"] * np.ones((len(layout.methods), 1)) * self.one
        programs = rates.by_unit(layout.by_agency(np.ones((len(layout.units), 1, 1))))
        counted = given / np.where(rates.by_unit(rates["actives_by_program"]), 1, programs)
        fit = share_that_fits(self.size, sum_all_but_batch(counted))
        self.actives_total = sum_all_but_batch(counted) * fit
        return given * fit

    def build(self) -> State:
        state, births = self.state, self.births
        continuing = steady_continuing(self.rates, np.zeros(self.steady.shape), None)
        devices, stopped = None, 0 * self.one
        for _ in range(_PASSES):
            new, won_back = self._recruit(continuing, stopped)
            renewed = continuing.renewals.seen if continuing.renewals else 0.0
            room_for = continuing.resupply.share
            self.steady.seen = np.ones((1, 1, 1, 1)) if room_for is None else room_for[:, :, None]
            actives = self.steady.solve(new.callers.seen + renewed, births.active_chance, won_back, self.initial)
            came, missed, self.absent = self.steady.flows()
            state.missed = missed * (1 - births.nonactive_chance)
            refused = came * (1 - self.steady.seen)
            self._fill_lapsed(missed * (1 - won_back[:, None, None]) + refused)
            devices = SteadyDevices(self.rates, actives, self.steady.spared) if self.layout.devices else None
            flows = devices.flows() if devices else None
            continuing = steady_continuing(self.rates, came, flows)
            stopped = self._stopped(actives, flows, continuing) + sum_all_but_batch(refused)

            exposed = actives / self.steady.spared  # as they stand before the month's conceptions
            exposed = exposed * share_that_fits(self.size, sum_all_but_batch(exposed))
            self._fill_nonactive(less(self.size - births.pregnant()[1:].sum(0), sum_all_but_batch(exposed)))
            moves = Moves(
                sum_all_but_batch(missed) + stopped, missed[:, :, WARD].sum((0, 1)), new.at_delivery, new.at_checkup
            )
            joining = sum_all_but_batch(new.callers.seen) + sum_all_but_batch(missed * won_back[:, None, None])
            births.settle(state, exposed, moves, joining)
        births.check()

        pregnant = births.pregnant_by_season()
        pregnant = pregnant * share_that_fits(self.size - self.actives_total, pregnant.sum(0))
        state.pregnant = pregnant[:, None] * self._histories()
        self._fill_nonactive(self.size - self.actives_total - pregnant.sum(0))
        state.patients = Patients(actives, *self.steady.diaries())
        state.devices = devices.diaries() if devices else None
        state.fertility, state.births_share = births.fertility, births.births_share
        state.patient_ratio = births.patient_ratio
        state.cohorts = births.cohorts(
            self.actives_total, sum_all_but_batch(state.nonactive) + sum_all_but_batch(state.lapsed), pregnant
        )
        return state

    def _stopped(self, actives: Array, flows: DeviceFlows | None, continuing: Continuing) -> Array:
        """[B]: the women who stop being patients in a month without missing a visit."""
        stopped = 0 * self.one
        if flows and continuing.renewals:
            stopped = less(sum_all_but_batch(flows.ended), sum_all_but_batch(continuing.renewals.women))
        if (aging := self.rates.aging_out) is not None:
            stopped = stopped + sum_all_but_batch(actives * aging[:, None]) * self.rates.staying
        return stopped

    def _histories(self) -> Array:
        """[history, B]: the shares of the women who are not patients."""
        shares = np.zeros((len(self.layout.histories), len(self.one)))
        shares[EVER] = self.rates["population.former_patients"]
        shares[NEVER] = 1 - shares[EVER]
        return shares

    def _unexposed(self, women: Array) -> Array:
        """[S, B] from [B]: women whom neither outreach nor advertising has reached."""
        states = np.zeros_like(self.state.nonactive)
        states[self.layout.exposed("none")] = self._histories() * women
        return states

    def _fill_nonactive(self, women: Array) -> None:
        rates, layout, state = self.rates, self.layout, self.state
        state.lapsed = state.lapsed * share_that_fits(women, sum_all_but_batch(state.lapsed))
        left = less(women, sum_all_but_batch(state.lapsed))
        exposed = {}
        if rates.has("advertising"):
            exposed["aware"] = left * rates["advertising.initial_aware"]
            left = left - exposed["aware"]
        if rates.has("outreach"):
            state.contacts = rates["outreach.initial_contacted"] * self.one
            exposed["contacted"] = np.minimum(state.contacts.sum(0), left)
            left = left - exposed["contacted"]
        state.nonactive = np.concatenate([self._histories() * exposed.get(each, left) for each in layout.exposures])

    def _recruit(self, continuing: Continuing, stopped: Array) -> tuple[NewPatients, Array]:
        """A month's new patients, by the flows of the run itself; and the share [U, B] of no-shows won back."""
        rates, layout, state = self.rates, self.layout, self.state
        mothers = self._unexposed(self.births.deliveries)
        stayed_away = sum_all_but_batch(state.missed) + stopped
        state.thin_lists(rates.staying, rates.staying)
        self._fill_nonactive(self.size - self.actives_total - self.births.pregnant()[1:].sum(0) + stayed_away)
        if state.waiting:
            state.nonactive = Retrying.among(rates, state.waiting, state.nonactive, self.one)[1]
        called_back = follow_up_yield(rates, state) if rates.has("follow_up") else None
        arrivals, _ = gather_arrivals(rates, state, mothers, called_back, layout.months.start - 1)
        room = Room(self.prices, Pacing.unlimited(self.one), 0.0, continuing.removals)
        room.see_continuing(continuing.groups, None)
        new = admit(room, state, arrivals, mothers, None)

        spared = 1 - self.births.nonactive_chance
        state.waiting = self._waiting(continuing, new.callers, spared)
        new_mothers = less(self.one, self.births.usual_chance * rates["population.postpartum_fertility"])
        state.thin_lists(spared, new_mothers)
        state.no_shows = {kind: women * self.under_way[:, None] for kind, women in state.no_shows.items()}
        if state.maternity_appointments is not None:
            state.maternity_appointments = state.maternity_appointments * self.under_way[:, None]
        if rates.has("abortion"):
            accepting = Abortions.among(rates, self.births.conceptions).accepting(rates) * self.births.conceptions
            state.after_abortion = self._unexposed(accepting)
        return new, np.zeros((1, 1)) if called_back is None else rates.by_unit(called_back * spared * rates.staying)

    def _waiting(self, continuing: Continuing, new: Callers, spared: Array) -> Waiting | None:
        """Where there is no room for all who come, those who try again never find any. Supplies they do find."""
        rates = self.rates
        if not rates.has_comeback or all(each.turned_away is None for each in (continuing.resupply, new)):
            return None

        def queue(callers: Callers) -> Array:
            no_room = callers.women - callers.seen
            women = no_room / (1 - rates["population.comeback"] * spared * rates.staying)
            women = women if callers.no_stock is None else women + callers.no_stock
            return women * rates.by_unit(self.under_way)[:, None, None]

        return Waiting.of(queue(continuing.resupply), queue(new))

    def _fill_lapsed(self, missed: Array) -> None:
        rates = self.rates
        spared = 1 - self.births.nonactive_chance * rates.failure[:, :, -1]
        lasting = spared * rates.staying * (1 - 1 / rates["methods.protected_months"])
        self.state.lapsed = missed.sum(2) * rates["methods.still_protected"] * spared / (1 - lasting)
