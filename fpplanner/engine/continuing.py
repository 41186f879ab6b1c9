"""The end of step 3: continuing patients reach a clinic, and choose and look for their methods."""

from dataclasses import dataclass

import numpy as np

from fpplanner.engine.appointments import Appointments, next_visit, refer, switch
from fpplanner.engine.arithmetic import Array, less, share_that_fits, sum_before_batch
from fpplanner.engine.closure import at_open_doors
from fpplanner.engine.devices import DeviceFlows
from fpplanner.engine.rates import Rates
from fpplanner.engine.room import Callers
from fpplanner.engine.state import State


@dataclass
class Continuing:
    """Arrays are [U, M, D, B]."""

    resupply: Callers
    chosen: Array  # the same women, once at an open door, by the method that they came for
    removals: Array | None = None
    renewals: Callers | None = None  # those who take a method at their removal
    checkups: Callers | None = None

    @property
    def groups(self) -> list[Callers]:
        return [each for each in (self.resupply, self.renewals, self.checkups) if each]


def gather_continuing(rates: Rates, state: State, due: Appointments, devices: DeviceFlows | None) -> Continuing:
    came, shut_out = at_open_doors(rates, due.came, due.stranded) if rates.any_shut_out else (due.came, None)
    removed = None if devices is None else _Removed(rates, devices, state.running)
    switching = None
    if rates.has("switching"):
        switching = _switching_within_capacity(rates, came if removed is None else came + removed.women)

    women, switched_in = came, None
    if state.stopgaps:
        leaving, switched_in = state.stopgaps.go_back(
            rates, came, sum_before_batch(due.due), sum_before_batch(state.patients.actives + due.due)
        )
        women = less(women, leaving)
    if switching is not None:
        leaving, taking_up = switch(women, switching)
        women, switched_in = less(women, leaving), taking_up if switched_in is None else switched_in + taking_up
    continuing = Continuing(_next_visit(rates, look_for_supplies(rates, women, switched_in, shut_out)), came)
    if removed:
        removed.add_to(continuing, switching)
    return continuing


def steady_continuing(rates: Rates, came: Array, devices: DeviceFlows | None) -> Continuing:
    """For the start, where those who came have chosen their methods already."""
    continuing = Continuing(Callers(next_visit(rates, came)), came)
    if devices:
        _Removed(rates, devices, np.ones(1)).add_to(continuing, rates.switching if rates.has("switching") else None)
    return continuing


class _Removed:
    """The women who come to the program to have a device out. With its agency closed, the others go elsewhere."""

    def __init__(self, rates: Rates, devices: DeviceFlows, running: Array) -> None:
        self.rates = rates
        here = rates.by_unit(rates["methods.removed_here"])[:, :, None] * running
        ended, self.stranded = devices.ended, devices.stranded
        if devices.stranded is not None and devices.stranded_at_expiry is not None:
            early = less(ended, devices.expired)
            ended = early * (1 - devices.stranded) + devices.expired * (1 - devices.stranded_at_expiry)
        self.women = at_open_doors(rates, refer(rates, ended * here))[0]
        expired = refer(rates, devices.expired * here)
        self.expired, self.shut_out = at_open_doors(rates, expired, devices.stranded_at_expiry)
        self.checkups = None if devices.checkups is None else refer(rates, devices.checkups * running)

    def add_to(self, continuing: Continuing, switching: Array | None) -> None:
        rates, expired, switched_in = self.rates, self.expired, None
        if switching is not None:
            switched_in = switch(self.women, switching)[1]
            expired = expired * np.maximum(0, 1 - switching.sum(2))
        replacing = rates.by_unit(rates["methods.replacement"])[:, :, None]
        shut_out = self.shut_out * replacing if rates.any_shut_out else None
        continuing.removals = next_visit(rates, self.women)
        continuing.renewals = _next_visit(rates, look_for_supplies(rates, expired * replacing, switched_in, shut_out))
        continuing.renewals.is_visit = False
        if self.checkups is not None:
            came, shut_out = at_open_doors(rates, self.checkups, self.stranded)
            came, shut_out = next_visit(rates, came), next_visit(rates, shut_out)
            continuing.checkups = Callers(came, shut_out=shut_out, gets_supplies=False)


def trying_again(rates: Rates, women: Array, is_new: bool) -> Callers:
    """Those whose agency has closed meanwhile transfer or give up."""
    came, shut_out = at_open_doors(rates, women) if rates.any_closed else (women, None)
    callers = look_for_supplies(rates, came, None, shut_out, is_new)
    if is_new:
        callers.starting = sum_before_batch(callers.women)
    return callers


def look_for_supplies(
    rates: Rates, women: Array, switched_in: Array | None, shut_out: Array | None, is_new: bool = False
) -> Callers:
    """`women` came for the method that they stand under. Those who switch have found theirs already."""
    callers = Callers(women, shut_out=shut_out)
    if not rates.all_available:
        missing = women * (rates.by_unit(1 - rates.available) * (is_new | rates.needs_supplies))[:, :, None]
        mix = rates.by_unit(rates["general.method_mix"][:, :, :1])
        taken, callers.no_stock = rates.substitute(missing, mix, rates.by_unit(rates.available))
        callers.women, callers.substituted = women - missing, sum_before_batch(taken - missing + callers.no_stock)
        switched_in = taken if switched_in is None else switched_in + taken
    if switched_in is not None:
        callers.women, callers.starting = callers.women + switched_in, sum_before_batch(switched_in)
    return callers


def _next_visit(rates: Rates, callers: Callers) -> Callers:
    callers.women = next_visit(rates, callers.women)
    if callers.no_stock is not None:
        callers.no_stock = next_visit(rates, callers.no_stock)
    return callers


def _switching_within_capacity(rates: Rates, women: Array) -> Array:
    """Patients who find no room for a sterilization keep their method."""
    layout, shares = rates.layout, rates.switching
    if not rates.has("capacity") or (to_permanent := rates.switching_to_permanent) is None:
        return shares
    wanted = layout.by_agency((women * to_permanent).sum((1, 2)))
    room = rates.by_unit(share_that_fits(rates["capacity.sterilizations"], wanted))[:, None, None, None]
    return shares * np.where(layout.permanent[:, None], room, 1)
