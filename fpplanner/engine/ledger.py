"""What is written down of a month: its stocks, its work and costs, and the flows behind them."""

import numpy as np

from fpplanner.engine.appointments import Appointments
from fpplanner.engine.arithmetic import Array, less, sum_all_but_batch, sum_before_batch
from fpplanner.engine.closure import transferred
from fpplanner.engine.continuing import Continuing
from fpplanner.engine.costs import Prices
from fpplanner.engine.devices import DeviceFlows, years_of_use
from fpplanner.engine.layout import FIRST
from fpplanner.engine.pregnancy import yearly_births
from fpplanner.engine.rates import Rates
from fpplanner.engine.room import Callers, Room
from fpplanner.engine.state import Ledger, State


def _sum(parts: list[Array]) -> Array:
    return sum(parts[1:], parts[0])


class Attendance:
    """Who was seen in a month, once every group has its share. Arrays are [U, M, D, B]."""

    def __init__(self, continuing: Continuing, resuming: Callers | None, new: Callers, new_again: Callers | None):
        self.continuing, self.resuming, self.new, self.new_again = continuing, resuming, new, new_again
        self.continuing_groups = [each for each in (continuing.resupply, continuing.renewals, resuming) if each]
        self.new_groups = [new, new_again] if new_again else [new]
        self.new_patients = _sum([each.seen for each in self.new_groups])
        self.continuing_supplied = self.revisits = _sum([each.seen for each in self.continuing_groups])
        self.supplied = self.visits = self.continuing_supplied + self.new_patients  # those who leave with a method
        if continuing.removals is not None:
            visitors = [each for each in (continuing.resupply, continuing.checkups, resuming) if each]
            self.revisits = _sum([continuing.removals, *(each.seen for each in visitors)])
            self.visits = self.revisits + self.new_patients


def stocks(rates: Rates, state: State) -> Ledger:
    actives = state.patients.actives
    protected = sum_before_batch(actives * rates.protection)
    if rates.has_lapsed:
        protected = protected + state.lapsed * rates.protection[:, :, -1]
    ledger = {
        "actives": sum_before_batch(actives),
        "nonactive": sum_all_but_batch(state.nonactive) + sum_all_but_batch(state.lapsed),
        "pregnant": sum_all_but_batch(state.pregnant),
        "target_group": state.target_group,
        "cyp": protected / 12,  # eq. 20
        "births_protected": protected * (yearly_births(rates, state) / 12),
    }
    if rates.has_lapsed:
        ledger["still_protected"] = state.lapsed.copy()
    if rates.has("private_protection"):
        ledger["privately_protected"] = sum_all_but_batch(state.nonactive * rates.private_share)
        ledger["private_cyp"] = sum_all_but_batch(state.nonactive * rates.private_protection) / 12
    return ledger


def workload(prices: Prices, attendance: Attendance, room: Room) -> Ledger:
    rates, continuing = prices.rates, attendance.continuing
    first_visits = starts = sum_before_batch(attendance.new_patients)
    for each in attendance.continuing_groups:
        starts = starts + each.started
    units = rates.units(attendance.supplied, starts)
    ledger = {
        "new_patients": first_visits,
        "revisits": sum_before_batch(attendance.revisits),
        "demand": np.asarray(room.demand),
        "supplies": units,
        "usaid_cyp": units * rates["methods.usaid_cyp"],
    }
    # Those who try again were counted when they were first refused.
    if refused := [women for each in (*continuing.groups, attendance.new) if (women := each.unseen) is not None]:
        ledger["refused"] = sum_before_batch(_sum(refused))
    if retried := [each.seen for each in (attendance.resuming, attendance.new_again) if each]:
        ledger["came_back"] = sum_before_batch(_sum(retried))
    if continuing.removals is not None:
        ledger["insertions"] = sum_before_batch(attendance.supplied) * rates.layout.device
        ledger["removals"] = sum_before_batch(continuing.removals)
    if rates.has("capacity"):
        ledger["capacity"] = rates.capacity
    if rates.has("costs"):
        ledger |= _costs(prices, attendance.visits, units)
    if room.purse:
        ledger |= {"unavoidable": room.purse.unavoidable, "continuing_need": room.purse.continuing}
    return ledger


def lifetime(rates: Rates, attendance: Attendance, ledger: Ledger) -> Ledger:
    """What a month's work buys: all the years of its insertions and sterilizations, and the month of the rest."""
    if years_of_use not in rates.kept:
        rates.kept[years_of_use] = years_of_use(rates)
    years = rates.kept[years_of_use] * sum_before_batch(attendance.supplied)
    in_the_month = (ledger["actives"] + ledger.get("still_protected", 0)) / 12
    protection = rates.protection[:, :, min(FIRST, rates.protection.shape[2] - 1)]
    return {
        "lifetime_years": np.where(np.isnan(years), in_the_month, years),
        "lifetime_cyp": np.where(np.isnan(years), ledger["cyp"], years * protection),
    }


def _costs(prices: Prices, visits: Array, units: Array) -> Ledger:
    rates = prices.rates
    ledger = prices.standing | {
        "cost_visits": sum_before_batch(visits * rates["costs.visit"]),
        "cost_supplies": units * prices.unit,
        "budget": rates["costs.budget"] / 12,
    }
    if rates.layout.services:
        ledger["cost_services"] = sum_before_batch(visits * prices.services)
    return ledger


def details(
    rates: Rates, state: State, attendance: Attendance, due: Appointments, devices: DeviceFlows | None
) -> Ledger:
    layout, continuing = rates.layout, attendance.continuing
    ledger = {name: sum_before_batch(women) for name, women in _appointment_flows(rates, due, continuing).items()}
    ledger |= _switching_flows(continuing)
    if devices and continuing.renewals:
        ledger |= {
            "devices_ended": sum_before_batch(devices.ended),
            "renewals": sum_before_batch(continuing.renewals.seen),
        }
    if continuing.checkups:
        ledger["checkups"] = sum_before_batch(continuing.checkups.seen)
    if attendance.resuming and attendance.new_again:
        ledger["resumed"] = sum_before_batch(attendance.resuming.seen)
        ledger["new_from_comeback"] = sum_before_batch(attendance.new_again.seen)
    if state.waiting:
        ledger["waiting"] = sum_before_batch(state.waiting.returning + state.waiting.new) * rates["population.comeback"]
    for service, share in zip(layout.services, rates["services.share"] if layout.services else (), strict=True):
        ledger[f"service:{service}"] = sum_before_batch(attendance.visits * share)
    for exposure in layout.exposures[1:]:
        ledger[exposure] = sum_all_but_batch(state.nonactive[layout.exposed(exposure)])
    ledger["former_patients"] = sum_all_but_batch(state.nonactive * layout.former) + sum_all_but_batch(state.lapsed)
    return ledger


def _appointment_flows(rates: Rates, due: Appointments, continuing: Continuing) -> Ledger:
    unseen = continuing.resupply.unseen
    flows = {"due": due.present, "dropouts": due.missed if unseen is None else due.missed + unseen}
    if due.recovered is not None:
        flows["recovered"] = due.recovered
    if rates.layout.referrals.pairs:
        flows["referred_out"] = due.due * (1 - rates.not_referred)
        flows["referred_in"] = less(due.present + flows["referred_out"], due.due)
    if rates.any_closed:
        near = due.came if due.stranded is None else due.came * (1 - due.stranded)
        flows["transferred_out"], flows["transferred_in"] = transferred(rates, near)
    return flows


def _switching_flows(continuing: Continuing) -> Ledger:
    callers = continuing.resupply
    if isinstance(callers.starting, float):
        return {}
    left = callers.women if callers.no_stock is None else callers.women + callers.no_stock
    return {
        "switched_in": callers.starting,
        "switched_out": less(sum_before_batch(continuing.chosen) + callers.starting, sum_before_batch(left)),
    }
