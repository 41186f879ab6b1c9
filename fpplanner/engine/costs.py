"""What a month costs."""

from functools import cached_property

import numpy as np

from fpplanner.engine.arithmetic import Array, sum_all_but_batch
from fpplanner.engine.rates import Rates
from fpplanner.engine.state import Ledger


class Prices:
    """The costs in force in one period."""

    def __init__(self, rates: Rates) -> None:
        self.rates = rates

    @cached_property
    def standing(self) -> Ledger:
        """Costs that do not depend on visits: [A, B], and [B] for advertising."""
        rates = self.rates
        apart = rates["costs.start_up"] + rates["costs.promotion"] + rates["costs.package"]
        costs = {"cost_fixed": rates["costs.fixed"] + apart}
        if rates.has("outreach"):
            calls = rates["outreach.calls"] + rates["outreach.maternity_calls"]
            costs["cost_outreach"] = calls * rates["costs.outreach_call"]
        if rates.has("follow_up"):
            costs["cost_follow_up"] = rates["follow_up.calls"] * rates["costs.follow_up_call"]
        if rates.has("capacity"):
            costs["cost_capacity"] = np.nan_to_num(rates["capacity.visits"], posinf=0) * rates["costs.capacity"]
        costs = {name: cost * rates["open"] for name, cost in costs.items()}
        if rates.has("advertising"):
            costs["cost_advertising"] = rates["advertising.spending"]
        return costs

    @cached_property
    def _counted(self) -> Array:
        """[U, 1, 1]: an agency with no costs table takes no part."""
        return self.rates.by_unit(self.rates["has_costs"])[:, None]

    @cached_property
    def unit(self) -> Array:
        """[U, M, B]: for each unit handed out, with its share of what is wasted."""
        return self.rates["methods.unit_cost"] / (1 - self.rates["methods.wastage"]) * self._counted

    @cached_property
    def services(self) -> Array:
        """[U, M, D, B]: for each visit."""
        if not self.rates.layout.services:
            return np.zeros((1, 1, 1, 1))
        each = self.rates["services.share"] * self.rates["services.cost"][:, None, None, None]
        return each.sum(0) * self._counted[:, None]

    @cached_property
    def standing_total(self) -> Array:
        """[B]"""
        return np.asarray(sum(cost if cost.ndim == 1 else cost.sum(0) for cost in self.standing.values()))

    @cached_property
    def visit(self) -> Array:
        """[U, M, D, B]: all that a visit costs, but for its supplies."""
        return self.rates["costs.visit"] + self.services

    def of(self, women: Array, starting: Array | float, is_visit: bool, gets_supplies: bool) -> Array:
        """[B]: what it costs to see some women [U, M, D, B], of whom some [U, M, B] are new to their method."""
        visits = sum_all_but_batch(women * self.visit) if is_visit else 0.0
        return np.asarray(
            visits + (sum_all_but_batch(self.rates.units(women, starting) * self.unit) if gets_supplies else 0.0)
        )
