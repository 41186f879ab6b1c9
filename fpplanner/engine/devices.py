"""Methods that stay in place: implants and IUDs protect until they are removed or expire, and sterilization for good.

Their users stand in the first visit slot of the actives, and are never due. K is the axis of the devices among M.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpplanner.engine.arithmetic import Array, hat_weights, ratio, sum_before_batch
from fpplanner.engine.closure import stranded
from fpplanner.engine.diary import Diary, Schedule
from fpplanner.engine.layout import FIRST
from fpplanner.engine.rates import Rates


@dataclass
class DeviceFlows:
    """A month's women [U, M, D, B], in the first visit slot."""

    ended: Array  # their device is removed, here or elsewhere
    expired: Array  # among those
    checkups: Array | None
    stranded: Array | None = None  # the share of all users whose own facility has closed
    stranded_at_expiry: Array | None = None


class DeviceRates:
    """What follows for the devices from the rates of one period."""

    def __init__(self, rates: Rates) -> None:
        self.rates, self.columns = rates, rates.layout.device_columns
        self.cells = (len(rates.layout.units), len(self.columns), 1)
        self.diary_months = int(np.ceil(rates.inputs.arrays["methods.life"][:, self.columns].max())) + 1
        self.has_checkups = not np.isnan(rates.inputs.arrays["methods.checkup_interval"]).all()

    @classmethod
    def of(cls, rates: Rates) -> "DeviceRates":
        if cls not in rates.kept:
            rates.kept[cls] = cls(rates)
        return rates.kept[cls]

    @cached_property
    def kept(self) -> Array:
        """[U, K, 1, B]: the share who have not stopped a month on."""
        return self.rates.by_unit(1 - self.rates["methods.discontinuation"][:, self.columns, None]) ** (1 / 12)

    @cached_property
    def expiry_weights(self) -> Array:
        """[lag, 1, K, 1, B]: the share that expires after each number of months."""
        return hat_weights(self.rates["methods.life"][None, self.columns, None], self.diary_months)

    @cached_property
    def in_place(self) -> Array:
        """[lag, U, K, 1, B]: the share that is still in use after each number of months."""
        ages = np.arange(self.diary_months).reshape(-1, 1, 1, 1, 1)
        return (self.kept * self.rates.staying) ** ages * (1 - self.expiry_weights.cumsum(0))

    @cached_property
    def checkup_weights(self) -> Array:
        """[lag, U, K, 1, B]: the checkups that a woman who keeps her device makes after each number of months."""
        slots = np.ones((*self.rates.layout.cells, 1))
        gaps = np.nan_to_num((self.rates["methods.checkup_interval"] * slots)[:, self.columns], nan=self.diary_months)
        attending = (self.rates["continuation"] * slots)[:, self.columns]
        weights, month = np.zeros((1, 1, 1, 1, 1)), np.zeros(1)
        for visit in range(FIRST, self.diary_months):
            slot = [min(visit, self.rates.layout.last_visit)]
            month = month + gaps[:, :, slot]
            if month.min() > self.diary_months:
                break
            weights = weights + hat_weights(month, self.diary_months) * attending[:, :, slot]
        return weights * (1 - self.expiry_weights.cumsum(0))

    @cached_property
    def expiry(self) -> Schedule:
        return Schedule.from_weights(self.expiry_weights, self.cells)

    @cached_property
    def checkups(self) -> Schedule:
        return Schedule.from_weights(self.checkup_weights, self.cells)

    def in_use(self, actives: Array) -> Array:
        """[U, K, 1, B] from [U, M, D, B]."""
        return actives[:, self.columns, FIRST : FIRST + 1]

    def in_cells(self, women: Array) -> Array:
        """The reverse."""
        cells = np.zeros((*self.rates.layout.cells, women.shape[-1]))
        cells[:, self.columns, FIRST] = women[:, :, 0]
        return cells

    def going_on(self, spared: Array) -> Array:
        """The share who keep it for another month. Those who conceived come out of the women who would stop."""
        return np.minimum(1, self.kept / np.maximum(spared, 1e-30))

    def flows(self, stopped: Array, expired: Array, checkups: Array | None) -> DeviceFlows:
        due = None if checkups is None else self.in_cells(checkups)
        return DeviceFlows(self.in_cells(stopped + expired), self.in_cells(expired), due)


class Devices:
    """When the devices in use expire, and when their checkups fall. Arrays are [U, K, 1, B].

    The diaries hold women divided by `_survival`, so that a month's losses touch one array and not every page.
    """

    def __init__(self, in_use: Array, spared: Array, expiring: Array, checkups: Array | None) -> None:
        self._expiring, self._checkups = Diary(expiring), None if checkups is None else Diary(checkups)
        self._counted = in_use / spared  # before the month's conceptions
        self._survival = np.ones_like(in_use)
        for diary in self._diaries():
            diary.pages /= spared

    def _diaries(self) -> list[Diary]:
        return [diary for diary in (self._expiring, self._checkups) if diary]

    def take_out(self, rates: Rates, actives: Array, month: int) -> DeviceFlows:
        """Take this month's removals out of the actives."""
        own = DeviceRates.of(rates)
        in_use = own.in_use(actives)
        present = np.where(self._counted > 0, ratio(in_use, self._counted), 1)
        going_on = own.going_on(ratio(present, rates.staying))
        self._survival *= present * going_on
        if self._survival.min() < 1e-100:
            for diary in self._diaries():
                diary.pages *= self._survival
            self._survival[:] = 1
        keeping = in_use * going_on
        expired = np.minimum(self._expiring.turn() * self._survival, keeping)
        actives[:, own.columns, FIRST] = (keeping - expired)[:, :, 0]
        self._counted = keeping - expired
        checkups = self._checkups.turn() * self._survival if self._checkups else None
        flows = own.flows(in_use - keeping, expired, checkups)
        if rates.any_out_of_reach:
            flows.stranded = own.in_cells(stranded(rates, month, own.in_place))
            flows.stranded_at_expiry = own.in_cells(stranded(rates, month, own.expiry_weights))
        return flows

    def insert(self, rates: Rates, women: Array) -> Array:
        """Book those of the women [U, M, D, B] who take a device, and return them all as they stand in the actives."""
        own = DeviceRates.of(rates)
        inserted = sum_before_batch(women[:, own.columns])[:, :, None]
        self._counted = self._counted + inserted
        self._expiring.book(inserted / self._survival, own.expiry)
        if self._checkups:
            self._checkups.book(inserted / self._survival, own.checkups)
        return women * (1 - rates.layout.device[:, None]) + own.in_cells(inserted)


class SteadyDevices:
    """The devices of a service that has inserted at an even pace, spread over their ages."""

    def __init__(self, rates: Rates, actives: Array, spared: Array) -> None:
        """From the actives, and the share of them who do not conceive in a month, both [U, M, D, B]."""
        own = self.rates = DeviceRates.of(rates)
        self.in_use, self.spared = own.in_use(actives), own.in_use(spared)
        self.going_on = own.going_on(self.spared) * rates.staying
        ages = np.arange(own.diary_months).reshape(-1, 1, 1, 1, 1)
        years = rates.by_unit(rates["initial_years"] * np.ones((len(rates.layout.methods), 1)))[:, own.columns, None]
        self._by_age = (self.going_on * self.spared) ** ages * np.clip(np.maximum(12 * years, 1) - ages, 0, 1)
        pages = self._pages(own.expiry_weights)
        scale = self.in_use / pages.sum(0)
        self.expiring = pages * scale
        self.checkups = self._pages(own.checkup_weights) * scale if own.has_checkups else None

    def _pages(self, weights: Array) -> Array:
        """[lag, U, K, 1, B]: the women due after each lag, for one insertion a month."""
        pages = np.zeros(self._by_age.shape)
        for lag in np.flatnonzero(weights.reshape(len(weights), -1).any(1)):
            pages[1 : lag + 1] += weights[lag] * self._by_age[:lag][::-1]
        return pages

    def flows(self) -> DeviceFlows:
        stopped = self.in_use * (self.rates.rates.staying - self.going_on)
        checkups = None if self.checkups is None else self.checkups[1] * self.going_on
        return self.rates.flows(stopped, self.expiring[1] * self.going_on, checkups)

    def diaries(self) -> Devices:
        return Devices(self.in_use, self.spared, self.expiring, self.checkups)


def years_of_use(rates: Rates) -> Array:
    """[U, M, B]: all the years that one insertion or sterilization will give, or NaN for a method with no known end."""
    layout = rates.layout
    rows = rates.inputs.rows
    years = np.full((len(layout.units), len(layout.methods), rows), np.nan)
    if layout.devices:
        own = DeviceRates.of(rates)
        years[:, own.columns] = own.in_place.sum(0)[:, :, 0] / 12
    if (aging := rates.aging_out) is not None:
        lasting = layout.permanent * np.isfinite(rates["methods.years_of_use"])
        years = np.where(lasting, ratio(1 / 12, 1 - (1 - aging) * rates.staying), years)
    return years
