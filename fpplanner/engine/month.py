"""One month, in order."""

import numpy as np

from fpplanner.engine.admission import admit
from fpplanner.engine.appointments import drop_out, follow_up_yield, keep_appointments, stop_devices
from fpplanner.engine.arithmetic import Array, less, sum_all_but_batch
from fpplanner.engine.budget import Pacing
from fpplanner.engine.clients import Clients
from fpplanner.engine.cohorts import Moves
from fpplanner.engine.continuing import gather_continuing, trying_again
from fpplanner.engine.costs import Prices
from fpplanner.engine.layout import EVER
from fpplanner.engine.ledger import Attendance, details, lifetime, stocks, workload
from fpplanner.engine.migration import advertise, age_out_sterilized, fade_contacts, migrate
from fpplanner.engine.postpartum import deliver
from fpplanner.engine.pregnancy import conceive
from fpplanner.engine.rates import Rates
from fpplanner.engine.records import Records
from fpplanner.engine.recruitment import gather_arrivals, mark_contacted
from fpplanner.engine.room import Callers, Room
from fpplanner.engine.state import Ledger, State
from fpplanner.engine.waiting import Retrying, Stopgaps, Waiting


def step(
    prices: Prices, state: State, month: int, pacing: Pacing | None, clients: Clients, records: Records | None
) -> Ledger:
    """Move the state on by a month. With `records`, the ledger also gets the flows behind the numbers."""
    rates = prices.rates
    ledger: Ledger = {}
    if (month - rates.layout.months.start) % 12 == 0:
        state.unspent = 0.0
        clients.begin_year(state)

    if rates.has("migration"):
        migrate(rates, state, ledger)
    aged_out = age_out_sterilized(rates, state, ledger)
    if rates.has("advertising"):
        advertise(rates, state)
    if rates.has("outreach"):
        fade_contacts(rates, state)

    mothers = deliver(state)

    retrying = None
    if state.waiting:
        retrying, state.nonactive = Retrying.among(rates, state.waiting, state.nonactive, state.running)
    called_back = follow_up_yield(rates, state) if rates.has("follow_up") else None
    if called_back is not None and state.enrolling is not None:
        called_back = called_back[:, :1]  # the calls are spread over all the no-shows, as in the first row
    due = keep_appointments(rates, state, called_back, month)
    devices = state.devices.take_out(rates, state.patients.actives, month) if state.devices else None
    continuing = gather_continuing(rates, state, due, devices)
    resuming = trying_again(rates, retrying.returning, is_new=False) if retrying else None
    room = Room(prices, pacing, state.unspent, continuing.removals)
    room.see_continuing(continuing.groups, resuming)
    lost = _send_home(rates, state, continuing.resupply, resuming)
    if devices and continuing.renewals:
        lost = lost + stop_devices(rates, state, devices.ended, continuing.renewals.seen)

    arrivals, not_come = gather_arrivals(rates, state, mothers, called_back, month)
    new_again = trying_again(rates, retrying.new, is_new=True) if retrying else None
    new = admit(room, state, arrivals, mothers, new_again)
    if retrying and new_again:
        state.nonactive += retrying.not_seen(new_again.seen)
    if not_come is not None:
        mark_contacted(rates, state, not_come)
    attendance = Attendance(continuing, resuming, new.callers, new_again)
    _enroll(rates, state, attendance)
    if not isinstance(counted := clients.count(rates, state, due, devices, attendance), float):
        ledger["continuing_clients"] = counted
    _remember_the_refused(rates, state, attendance)
    state.unspent = room.purse.unspent if room.purse else 0.0

    if state.cohorts:
        moves = Moves(due.dropouts + lost + aged_out, due.missed_checkup, new.at_delivery, new.at_checkup)
        state.cohorts.follow(rates, moves, sum_all_but_batch(state.patients.actives))
    conceive(rates, state, month, ledger)

    ledger["births"] = sum_all_but_batch(mothers)
    ledger |= stocks(rates, state)
    ledger |= workload(prices, attendance, room)
    if state.devices or rates.aging_out is not None:
        ledger |= lifetime(rates, attendance, ledger)
    if records:
        ledger["recorded_actives"] = records.count(rates, state, due, continuing.resupply.shut_out)
        ledger |= details(rates, state, attendance, due, devices)
        ledger |= {f"new_from_{source}": women for source, women in new.by_source.items()}
    return ledger


def _send_home(rates: Rates, state: State, resupply: Callers, resuming: Callers | None) -> Array | float:
    """Continuing patients who are not seen become nonactive. Return those [B] who were active until now."""
    if state.enrolling is not None and resupply.share is not None:
        resupply.share = resupply.share[..., :1]  # they compete with all the patients, as in the first row
    if resuming and (unseen := resuming.unseen) is not None:
        state.nonactive[EVER] += sum_all_but_batch(unseen)
    if (unseen := resupply.unseen) is None:
        return 0.0
    if resupply.no_stock is None:
        drop_out(rates, state, unseen)
    else:  # with no supplies, nothing goes on protecting them
        state.nonactive[EVER] += sum_all_but_batch(resupply.no_stock)
        drop_out(rates, state, less(unseen, resupply.no_stock))
    return sum_all_but_batch(unseen)


def _enroll(rates: Rates, state: State, attendance: Attendance) -> None:
    women = attendance.supplied
    if state.enrolling is not None:
        women = attendance.continuing_supplied + attendance.new_patients * state.enrolling
    if state.devices:
        women = state.devices.insert(rates, women)
    state.patients.accept(women, rates.schedule)


def _remember_the_refused(rates: Rates, state: State, attendance: Attendance) -> None:
    """Those turned away may try again next month, and those who took a substitute may go back later."""
    state.waiting = None
    if not rates.has_comeback:
        return
    returning, new = (
        [women for each in groups if (women := each.turned_away) is not None]
        for groups in (attendance.continuing_groups, attendance.new_groups)
    )
    if returning or new:
        nobody = np.zeros(state.patients.actives.shape)
        state.waiting = Waiting.of(sum(returning, nobody), sum(new, nobody))
    for each in (*attendance.continuing_groups, *attendance.new_groups):
        if each.substituted is not None:
            state.stopgaps = state.stopgaps or Stopgaps(0 * each.substituted, 0 * each.substituted)
            state.stopgaps.add(rates, each.substituted if each.share is None else each.substituted * each.share)
