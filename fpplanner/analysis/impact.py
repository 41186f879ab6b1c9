"""What funders count: the pregnancies that years of use avert, and what would have come of them.

Unlike Urban's births prevented, these need no second run. They are dated by conception, and flat for a flat program.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from fpplanner.analysis.measures import AVERTED
from fpplanner.engine.arithmetic import Array, ratio

Given = Callable[[str, str], Array]  # from an input's key and owner to its values [month, B]; NaN where not set


class Impact:
    """Each of `NAMES` is an attribute, [month, A, M, B] but for the funding, which is [month, B]."""

    NAMES = (*AVERTED, "lifetime_pregnancies_averted", "lifetime_births_averted", "funding")

    def __init__(
        self, series: Mapping[str, Array], given: Given, methods: Sequence[str], years: Sequence[slice]
    ) -> None:
        self._series, self._given, self._methods, self._years = series, given, methods, years

    def _input(self, key: str) -> Array:
        return self._given(key, "")[:, None, None]

    def _averted(self, cyp: Array, years_of_use: Array) -> Array:
        """Years of use times the risk less the method's failure. A CYP has the failures taken off already.

        A ratio per client is for a year of any method, so a device's later years add nothing to it.
        """
        risk, per_client = self._input("population.patient_risk"), self._input("funders.averted_per_client")
        failure = np.stack([self._given("methods.failure", method) for method in self._methods], axis=1)[:, None]
        averted = np.where(np.isnan(failure), cyp * risk, years_of_use * np.maximum(0, risk - failure))
        if not np.isnan(per_client).all():
            by_client = self._series["cyp"] * self._clients_a_cyp * per_client
            averted = np.where(np.isnan(per_client), averted, by_client)
        return averted * self._input("funders.unintended")

    @cached_property
    def _clients_a_cyp(self) -> Array:
        """[month, A, 1, B]: a ratio per client is shared over the year's months and methods as protection is.

        Most of a year's clients come early in it, so a short last year goes by the year before.
        """
        series = self._series
        clients = (series["new_patients"] + series["continuing_clients"]).sum(2, keepdims=True)
        cyp, result = series["cyp"].sum(2, keepdims=True), np.zeros(clients.shape)
        for year in self._years:
            whole = year if year.stop - year.start == 12 or not year.start else slice(year.start - 12, year.start)
            protected = cyp[whole].sum(0)
            result[year] = ratio(clients[whole].sum(0) * (protected > 0), protected)
        return result

    @cached_property
    def _birth_share(self) -> Array:
        return np.maximum(0, 1 - self._input("funders.abortion_share") - self._input("funders.miscarriage_share"))

    @cached_property
    def _years_of_use(self) -> Array:
        return (self._series["actives"] + self._series.get("still_protected", 0)) / 12

    @cached_property
    def unintended_pregnancies_averted(self) -> Array:
        return self._averted(self._series["cyp"], self._years_of_use)

    @cached_property
    def lifetime_pregnancies_averted(self) -> Array:
        return self._averted(self._series["lifetime_cyp"], self._series.get("lifetime_years", self._years_of_use))

    @property
    def lifetime_births_averted(self) -> Array:
        return self.lifetime_pregnancies_averted * self._birth_share

    @cached_property
    def unintended_births_averted(self) -> Array:
        return self.unintended_pregnancies_averted * self._birth_share

    @cached_property
    def abortions_averted(self) -> Array:
        return self.unintended_pregnancies_averted * self._input("funders.abortion_share")

    @property
    def unsafe_abortions_averted(self) -> Array:
        return self.abortions_averted * self._input("funders.unsafe_share")

    @property
    def miscarriages_averted(self) -> Array:
        return np.maximum(
            0, self.unintended_pregnancies_averted - self.unintended_births_averted - self.abortions_averted
        )

    @property
    def maternal_deaths_averted(self) -> Array:
        return self.unintended_births_averted * self._input("funders.maternal_mortality") / 100_000

    @property
    def care_costs_saved(self) -> Array:
        births, others = (
            self.unintended_births_averted,
            self.unintended_pregnancies_averted - self.unintended_births_averted,
        )
        return births * self._input("funders.birth_care") + others * self._input("funders.abortion_care")

    @property
    def funding(self) -> Array:
        given = self._given("funders.funding", "")
        return np.where(np.isnan(given), self._series["budget"], given / 12)
