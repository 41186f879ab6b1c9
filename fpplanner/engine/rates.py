"""The inputs in force in one period, and the arrays that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fpplanner.engine.arithmetic import TRACE, Array, hat_weights, ratio, share_that_fits, sum_before_batch
from fpplanner.engine.diary import Schedule
from fpplanner.engine.inputs import Inputs
from fpplanner.engine.layout import FIRST, SIX_WEEKS, TO_CHECKUP, WARD


@dataclass(frozen=True)
class Mix:
    """Of the women who would accept, the shares [A, M, S, B] who want each method, get it, or find none."""

    wanted: Array
    offered: Array
    turned_away: Array | None


class Rates:
    def __init__(self, inputs: Inputs, period: int) -> None:
        self.inputs, self.layout, self.period = inputs, inputs.layout, period
        self._now = {key: array[period if len(array) > 1 else 0] for key, array in inputs.arrays.items()}
        self.kept: dict[object, Any] = {}  # what others have worked out from these rates

    def __getitem__(self, key: str) -> Array:
        return self._now[key]

    def has(self, option: str) -> bool:
        return option in self.layout.options

    def seasonal(self, key: str, month: int) -> Array:
        """An input whose last subscript is the month of the year."""
        index = self[key]
        return index[..., month % index.shape[-2], :]

    def by_unit(self, by_agency: Array) -> Array:
        return by_agency if len(by_agency) == 1 else by_agency.take(self.layout.agency_of, 0)

    def _with_ward(self, array: Array, ward: Array | float) -> Array:
        """A copy of [..., U, M, D, B] with another value in the ward slot."""
        slots = np.arange(self.layout.last_visit + 1)[:, None]
        return np.where(slots == WARD, ward, array)

    # The target group

    @cached_property
    def staying(self) -> Array:
        """[B]: the share still in the target group a month on."""
        if not self.has("migration"):
            return np.ones(1)
        return np.maximum(0, 1 - self["migration.leaving"] - self["migration.aging_out"])

    @cached_property
    def new_mother(self) -> Array:
        """[L - 1, B]: 1 for the months since delivery in which a row tells mothers from other women."""
        followed = np.maximum(TO_CHECKUP, np.ceil(self["population.postpartum_months"]))
        return 1.0 * (np.arange(followed.max())[:, None] < followed)

    @cached_property
    def recovery(self) -> Array:
        """[L, B]: fertility as a share of the usual, by months since delivery. The last is for everyone else."""
        months = np.arange(len(self.new_mother) + 1)[:, None]
        recovering = np.clip(self["population.postpartum_months"] - months, 0, 1)
        return 1 - recovering * (1 - self["population.postpartum_fertility"])

    @cached_property
    def patient_births(self) -> Array:
        """[B]: the births a year of a patient with no method, where patients have a risk of their own."""
        born = np.maximum(0, 1 - self["funders.abortion_share"] - self["funders.miscarriage_share"])
        return self["population.patient_risk"] * born

    @cached_property
    def has_lapsed(self) -> bool:
        """Whether any no-show, in any month, keeps a method in place."""
        return bool(self.inputs.arrays["methods.still_protected"].any())

    @cached_property
    def aging_out(self) -> Array | None:
        """[M, B]: the share of sterilized women who pass the target group's age in a month, beyond other women's."""
        if (
            not self.layout.permanent_methods
            or np.isinf(self["methods.years_of_use"][self.layout.permanent[:, 0] > 0]).all()
        ):
            return None
        usual = self["migration.aging_out"] if self.has("migration") else 0
        return np.maximum(0, 1 / (12 * self["methods.years_of_use"]) - usual) * self.layout.permanent

    @cached_property
    def has_comeback(self) -> bool:
        """Whether a woman who is turned away ever tries again."""
        return bool(self.inputs.arrays["population.comeback"].any())

    # Agencies

    @cached_property
    def any_closed(self) -> bool:
        return bool(self["closed"].any())

    @cached_property
    def any_out_of_reach(self) -> bool:
        return bool(self["out_of_reach"].any())

    @property
    def any_shut_out(self) -> bool:
        return self.any_closed or self.any_out_of_reach

    @cached_property
    def sought(self) -> Array:
        """[A, B]: 1 for an agency that women come to, or would if it had not closed."""
        return self["open"] + self["closed"]

    @cached_property
    def transfer(self) -> Array:
        """[E, B]: the share of a closed unit's women who go along each route."""
        routes, shares = self.layout.transfers, self["transfer"]
        shares = shares * share_that_fits(1.0, routes.by_start(shares))[routes.start]
        return shares * self["closed"][self.layout.agency_of[routes.start]] * self["open"][routes.end]

    @cached_property
    def reaching(self) -> Array:
        """[A, B]: the share of the women who seek each agency who reach an open one."""
        if not (self.any_closed and self.layout.transfers.pairs):
            return self["open"]
        return self["open"] + self.layout.transfers.by_start(self.transfer)[self.layout.home_unit]

    @cached_property
    def capacity(self) -> Array:
        return np.where(self["open"], self["capacity.visits"], 0)

    @cached_property
    def has_budget(self) -> bool:
        return self.has("costs") and bool(np.isfinite(self["costs.budget"]).any())

    @cached_property
    def deliveries(self) -> Array:
        """[A, B]"""
        shares = self["postpartum.deliveries"] * self.sought
        return shares * share_that_fits(1.0, shares.sum(0))

    # Visits

    @cached_property
    def own_slots(self) -> tuple[Array, Array] | None:
        """[D, B]: 1 for the slots before each row's last, and 1 for its last. None where every row uses them all."""
        if "last_visit" not in self._now:
            return None
        slots = np.arange(self.layout.last_visit + 1)[:, None]
        return 1.0 * (slots < self["last_visit"]), 1.0 * (slots == self["last_visit"])

    @cached_property
    def _lengths(self) -> Array:
        return self._with_ward(self["methods.interval"], SIX_WEEKS)

    @cached_property
    def interval(self) -> Array:
        """[U, M, D, B]: the mean months to the next visit."""
        return (self._lengths * self["methods.interval_shares"]).sum(0)

    @cached_property
    def diary_months(self) -> int:
        return int(np.ceil(max(self.inputs.arrays["methods.interval"].max(), SIX_WEEKS))) + 1

    @cached_property
    def due_weights(self) -> Array:
        """[lag, U, M, D, B]: the share due after each number of months. Only those who need resupply are."""
        weights = hat_weights(self._lengths, self.diary_months) * self["methods.interval_shares"]
        return weights.sum(1) * self.resupplied

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule.from_weights(self.due_weights, self.layout.cells)

    @cached_property
    def resupplied(self) -> Array:
        """[M, 1, 1]: 1 for a method that protects a woman only until her next visit."""
        return 1 - (self.layout.permanent + self.layout.device)[:, None]

    @cached_property
    def continuation(self) -> Array:
        """[U, M, D, B]"""
        on_ward = np.array([program == "postpartum" for _, program in self.layout.units])[:, None, None, None]
        checkup = self.by_unit(self["postpartum.checkup_return"])[:, :, None]
        return self._with_ward(self["continuation"], np.where(on_ward, checkup, self["continuation"]))

    @cached_property
    def referred(self) -> Array:
        """[E, M, D, B]: the share who move along each route when their visit is due (eq. 13)."""
        routes = self.layout.referrals
        slots = np.arange(self.layout.last_visit + 1)[:, None]
        shares = np.where(slots <= FIRST, self["referral.first_visit"][:, :, None], self["referral.later_visits"])
        shares = shares * share_that_fits(1.0, routes.by_start(shares))[routes.start]
        return shares * self["referral.arrival"] * self["open"][routes.end, None, None]

    @cached_property
    def not_referred(self) -> Array:
        """[U, M, D, B]"""
        return np.maximum(0, 1 - self.layout.referrals.by_start(self.referred))

    @cached_property
    def switching(self) -> Array:
        """[U, M, new M, D, B]: the share of returning patients who ask for another method on offer."""
        others = 1 - np.eye(len(self.layout.methods))[:, :, None, None]
        shares = self["switching"] * others * np.ones((self.layout.last_visit + 1, 1))
        shares = shares * share_that_fits(1.0, shares.sum(2, keepdims=True))
        return shares * self.by_unit(self.available)[:, None, :, None]

    @cached_property
    def switching_to_permanent(self) -> Array | None:
        """[U, M, D, B], or None if nobody does."""
        shares = (self.switching * self.layout.permanent[:, None]).sum(2)
        return shares if shares.any() else None

    # Methods

    @cached_property
    def protection(self) -> Array:
        """[U, M, D, B]: the share of conceptions prevented (eq. 17, 20)."""
        return self["methods.effectiveness"][:, None] * self["methods.proper_use"]

    @cached_property
    def failure(self) -> Array:
        return 1 - self.protection

    @cached_property
    def private_share(self) -> Array:
        """[S, B]: the share of each state who use a private method."""
        if not self.has("private_protection"):
            return np.zeros((1, 1))
        return np.where(self.layout.former, self["private_protection.dropouts"], self["private_protection.never"])

    @cached_property
    def private_protection(self) -> Array:
        """[S, B]: the share of each state's conceptions that private methods prevent."""
        if not self.has("private_protection"):
            return np.zeros((1, 1))
        given, evenly = self["private_protection.method_mix"], 1 - self.layout.permanent + TRACE
        mix = np.where(np.isnan(given), evenly, given) * np.ones_like(evenly)
        protection = self["methods.effectiveness"] * self["private_protection.proper_use"]
        return self.private_share * ratio((mix * protection).sum(0), mix.sum(0))

    @cached_property
    def _found_in_stock(self) -> Array:
        """[A, M, B]"""
        return found_in_stock(self["methods.in_stock"], self["population.comeback"])

    @cached_property
    def available(self) -> Array:
        """[A, M, B]: the share of the women who come for each method who can have it."""
        return self._found_in_stock * self["methods.open"]

    @cached_property
    def needs_supplies(self) -> Array:
        """[M, B]: whether a continuing patient is stopped by a stock-out."""
        each_visit = np.where(
            np.isnan(self["methods.units_per_visit"]), self["methods.units_per_year"], self["methods.units_per_visit"]
        )
        return (each_visit > 0) | (self.resupplied[:, 0] == 0)

    @cached_property
    def _stands_in(self) -> Array:
        """[wanted M, taken M]: a substitute is never permanent, and is a device only in place of another."""
        layout = self.layout
        allowed = (1 - layout.permanent.T) * (1 - self.resupplied[:, 0] * layout.device.T)
        return allowed * (1 - np.eye(len(layout.methods)))

    @cached_property
    def all_available(self) -> bool:
        return bool((self.available == 1).all())

    def substitute(self, missing: Array, mix: Array, available: Array) -> tuple[Array, Array]:
        """Of the women [A or U, M, any, B] who find their method missing: who takes each other method, in the
        proportions of the mix, and who goes without."""
        weights = mix * available[:, :, None]
        others = np.einsum("mn,anxb->amxb", self._stands_in, weights)
        swapped = missing * self["methods.substitute"][:, None] * (others > 0)
        taken = np.einsum("mn,amxb->anxb", self._stands_in, ratio(swapped, others)) * weights
        return taken, np.maximum(0, missing - swapped)

    def mix(self, table: str) -> Mix:
        """The method mix of the general program, the post-partum program or outreach."""
        if table not in self.kept:
            given = self[f"{table}.method_mix"]
            wanted = given * self["methods.open"][:, None]
            wanted = wanted + given * (wanted.sum(1, keepdims=True) == 0)  # with none on offer, they are turned away
            self.kept[table] = self._stocked(ratio(wanted, wanted.sum(1, keepdims=True)))
        return self.kept[table]

    def _stocked(self, wanted: Array) -> Mix:
        if self.all_available:
            return Mix(wanted, wanted, None)
        missing = wanted * (1 - self.available[:, :, None])
        taken, turned_away = self.substitute(missing, wanted, self.available)
        return Mix(wanted, wanted - missing + taken, turned_away)

    @cached_property
    def sterilization(self) -> tuple[Array, Mix]:
        """The share [A, S, B] of new mothers who ask for a permanent method on offer, and their mix."""
        shares = self["postpartum.sterilization"] * (self.layout.permanent * self["methods.open"])[:, None]
        together, in_stock = shares.sum(1), self._found_in_stock[:, :, None]
        mix = ratio(shares, together[:, None])
        return np.minimum(together, 1), Mix(mix, mix * in_stock, None if self.all_available else mix * (1 - in_stock))

    @cached_property
    def resupply(self) -> Array:
        """[U, M, D, B]: the units handed out at a visit, to last until the next."""
        each_visit = self["methods.units_per_visit"][:, None]
        by_time = self.interval * self["methods.units_per_year"][:, None] / 12
        return np.where(np.isnan(each_visit), by_time, each_visit) * self.resupplied

    def units(self, women: Array, starting: Array | float) -> Array:
        """[U, M, B]: the supplies of the women [U, M, D, B] who leave with a method, of whom some are new to it."""
        if self.layout.devices or self.has_comeback:  # a replacement is a start, and so is a sterilization put off
            starting = np.where(self.resupplied[:, 0], starting, sum_before_batch(women))
        return sum_before_batch(women * self.resupply) + starting * self["methods.units_at_start"]


def found_in_stock(in_stock: Array, comeback: Array) -> Array:
    """The share of a month's women who get a method within the month.

    Of those who come during a gap, the share in stock could still get it by the month's end, if they
    wait the length of the gap. So a gap of a few days costs days, and a whole month's costs the month.
    """
    gap = 1 - in_stock
    return in_stock + gap * in_stock * comeback**gap
