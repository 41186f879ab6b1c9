"""The month loop."""

from dataclasses import dataclass, replace

import numpy as np

from fpplanner.catalog.choices import MOST_RUN_BYTES
from fpplanner.common.errors import PlanError
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.budget import Pacing, spending_pace
from fpplanner.engine.clients import Clients
from fpplanner.engine.costs import Prices
from fpplanner.engine.devices import DeviceRates
from fpplanner.engine.inputs import Inputs
from fpplanner.engine.month import step
from fpplanner.engine.rates import Rates
from fpplanner.engine.records import Records
from fpplanner.engine.start import Start

_NO_PROGRAM = ("births", "pregnancies", "legal_abortions", "illegal_abortions")


@dataclass(frozen=True)
class Run:
    """`series` holds [month, B], [month, A, B] or [month, A, M, B], as far as each can be told apart."""

    series: dict[str, Array]
    fertility: Array  # [B], at the start
    first_actives: Array  # [A, M, B], at the start


def bytes_per_row(inputs: Inputs, detail: bool) -> int:
    """Roughly what one row of a batch needs, its no-program twin included."""
    layout = inputs.layout
    units, methods, slots = layout.cells
    diary = Rates(inputs, 0).diary_months
    switching = 3 * methods if "switching" in layout.options else 0
    working = 2 * units * methods * slots * (6 * diary + 30 + switching)
    working += 2 * 6 * (len(layout.referral_pairs) + len(layout.transfer_pairs)) * methods * slots
    if layout.devices:
        working += (
            2 * units * (4 * len(layout.devices) * DeviceRates(Rates(inputs, 0)).diary_months + 10 * methods * slots)
        )
    kept = len(layout.months) * units * methods * (36 + len(layout.services) if detail else 22)
    return 8 * (working + kept)


def simulate(inputs: Inputs, *, no_program: bool = True, detail: bool = True, enroll_until: Array | None = None) -> Run:
    """Run every row. `no_program` adds a twin of each with no acceptance or continuation.

    Without `detail`, only the main measures are kept. With `enroll_until` [B], each row's actives are only
    those who enrolled by that month; the first row must have them all.
    """
    if inputs.rows == 1 and bytes_per_row(inputs, detail) > MOST_RUN_BYTES:
        raise PlanError(
            f"This plan would need more than the limit of {MOST_RUN_BYTES / 1e6:.0f} MB of memory. "
            "Use fewer months, agencies or methods, or shorter lists by visit number."
        )
    return _run(inputs, _pacing(inputs), no_program, detail, enroll_until)


def _run(inputs: Inputs, pacing: Pacing, no_program: bool, detail: bool, enroll_until: Array | None = None) -> Run:
    layout, rows = inputs.layout, inputs.rows
    start = Start(Rates(inputs, 0))
    state, absent = start.build(), start.absent
    first_actives = layout.by_agency(state.patients.actives.sum(2))
    if no_program:
        twins = np.tile(np.arange(rows), 2)
        inputs, state, absent, pacing = inputs.select(twins), state.select(twins), absent[..., twins], pacing[:, twins]
        state.running[rows:] = 0
    prices = Prices(Rates(inputs, 0))
    records = Records(prices.rates, absent) if detail else None

    clients = Clients()
    series: dict[str, Array] = {}
    for position, month in enumerate(layout.months):
        if (period := inputs.period(month)) != prices.rates.period:
            prices = Prices(Rates(inputs, period))
        state.enrolling = None if enroll_until is None else month <= enroll_until
        ledger = step(prices, state, month, pacing[position] if prices.rates.has_budget else None, clients, records)
        if no_program:
            ledger |= {f"{name}_without": ledger[name][rows:] for name in _NO_PROGRAM if name in ledger}
        for name, values in ledger.items():
            if name not in series:
                places = (len(values), len(layout.methods))[: values.ndim - 1]
                series[name] = np.zeros((len(layout.months), *places, rows))
            series[name][position] = values[..., :rows]
    for name, values in series.items():
        if values.ndim == 4 and values.shape[1] > len(layout.agencies):  # by unit
            series[name] = np.add.reduceat(values, layout.home_unit, axis=1)
    series.setdefault("lifetime_cyp", series["cyp"])
    series.setdefault("continuing_clients", np.zeros_like(series["cyp"]))
    return Run(series, state.fertility[:rows], first_actives)


def _pacing(inputs: Inputs) -> Pacing:
    """A plan with a budget is first run without it, to see when its costs fall. If the budget is too small, it is
    run again with only new patients refused, to see what the continuing ones need."""
    months, budgets = inputs.layout.months, inputs.arrays.get("costs.budget")
    even = Pacing.unlimited(np.ones((len(months), inputs.rows)))
    if budgets is None or np.isinf(budgets).all():
        return even
    budgets = budgets[[inputs.period(month) % len(budgets) for month in months]]
    unlimited = replace(inputs, arrays={**inputs.arrays, "costs.budget": np.full((1, 1), np.inf)})
    costs = (values for name, values in _run(unlimited, even, False, False).series.items() if name.startswith("cost_"))
    needs = np.asarray(sum(values.reshape(len(months), -1, inputs.rows).sum(1) for values in costs))
    paced = Pacing.unlimited(spending_pace(budgets, needs))
    if (needs <= budgets / 12 * paced.part).all():
        return paced
    series = _run(inputs, paced, False, False).series
    return Pacing.within(budgets, paced.part, series["unavoidable"], series["continuing_need"])
