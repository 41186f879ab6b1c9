"""The brief's budget, rounded so that its lines, its totals and the sum asked for all agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.budget_lines import APART, GROUPS, costs_apart
from fpplanner.analysis.request import Request
from fpplanner.analysis.results import Results
from fpplanner.common.text import name_words, sentence_case
from fpplanner.engine.arithmetic import Array
from fpplanner.report.document import Cell, Number, Table

_STAFF, _ROOM = GROUPS["cost_fixed"], GROUPS["cost_capacity"]
_SAVINGS = "Expected savings on clinic visits"
_MANY_STEPS = 10  # of rounding. A smaller cut would be distorted by the rounding of the total
_MOST_NEW = 3  # agencies with a line of their own


def step_for(value: float, digits: int = 3) -> float:
    """The step in which a person would round a number of this size."""
    return max(1.0, 10.0 ** (math.floor(math.log10(max(abs(value), 1))) - digits + 1))


def rounded(values: Array, step: float) -> Array:
    return np.round(values / step) * step + 0.0  # adding zero takes the sign off -0


def _keeping_totals(lines: Array, step: float) -> Array:
    """[line, year]. The lines with the largest remainders are rounded up, so that each year's total is right."""
    floors = np.floor(lines / step + 1e-9)
    missing = np.round(lines.sum(0) / step) - floors.sum(0)
    remainders = lines / step - floors
    is_steady = np.isclose(lines[:, -1], lines[:, -2:][:, 0], rtol=1e-9)  # it should look the same in each year
    remainders[is_steady] += np.where(remainders[is_steady] < 0.5, -1, 1)
    places = np.argsort(np.argsort(-remainders, axis=0, kind="stable"), axis=0)
    return np.asarray((floors + (places < missing)) * step + 0.0)


def _yearly(results: Results, name: str, agency: str | None = None) -> Array:
    if not results.has(name, agency):
        return np.zeros(len(results.years))
    return results.over(name, results.year_spans, agency)[:, 0]


@dataclass(frozen=True)
class Sums:
    """Rounded, and each [year]."""

    lines: dict[str, Array]
    step: float

    @property
    def total(self) -> Array:
        return np.asarray(sum(self.lines.values()))


def _sums(lines: dict[str, Array], size: float) -> Sums:
    values, step = np.array(list(lines.values())), step_for(size)
    return Sums(dict(zip(lines, _keeping_totals(values, step), strict=True)), step)


def _apart(results: Results, agencies: Sequence[str]) -> dict[str, Array]:
    def yearly(key: str) -> Array:
        monthly = sum((costs_apart(results, agency, key) for agency in agencies), np.zeros(len(results.months)))
        return np.array([monthly[span].sum() for span in results.year_spans])

    return {name: yearly(key) for key, name in APART.items()}


def _lines(results: Results) -> dict[str, Array]:
    lines = {group: _yearly(results, name) for name, group in GROUPS.items()}
    apart = _apart(results, results.session.agencies if results.has("cost") else ())
    return lines | {_STAFF: lines[_STAFF] - sum(apart.values())} | apart


def whole_budget(results: Results) -> Sums:
    return _sums(_lines(results), _yearly(results, "cost").max())


def extra_budget(before: Results, after: Results) -> Sums:
    """The running costs of a new service stand on a line of their own."""
    present = _lines(before)
    lines = {name: cost - present[name] for name, cost in _lines(after).items()}
    new = [agency for agency in after.session.agencies if agency not in before.session.agencies]
    own = {
        f"{sentence_case(name_words(each))}: running costs": _yearly(after, "cost_fixed", each)
        - sum(_apart(after, [each]).values())
        for each in new[:_MOST_NEW]
    }
    lines[_STAFF] = lines[_STAFF] - sum(own.values())
    if lines[_STAFF].sum() < 0 < lines[_ROOM].sum():  # the price of room pays for the new staff, and more
        lines[_STAFF] = lines[_STAFF] + lines.pop(_ROOM)
    return _sums(own | lines, np.abs(_yearly(after, "cost") - _yearly(before, "cost")).max())


def _allowed(results: Results, plan: Results) -> Array:
    """[year]: the budget in the months that have one, and in others what the plan costs."""
    cost = plan.rows("cost")[:, 0]
    budget = results.rows("budget")[:, 0] if results.has("budget") else cost
    return np.array([np.where(np.isnan(budget), cost, budget)[span].sum() for span in results.year_spans])


@dataclass(frozen=True)
class Asked:
    """The lines of what is asked for, and what stands beside their total. Each is [year], or None."""

    sums: Sums
    saved: Array | None = None  # on visits elsewhere, which may never be seen as cash, and so is not taken off
    at_stake: Array | None = None
    funding: Array | None = None  # where it falls short
    given: Array | None = None  # by new funding that comes with the change
    is_for_the_gift: bool = False  # the present funding meets any rest, as spending is held to both

    def closing_rows(self) -> dict[str, Array]:
        total = self.sums.total
        if self.given is not None:
            left = total - self.given
            rest = "From present funding" if self.is_for_the_gift else "Still to find"
            rows = {"Total": total, "New funding": self.given} | ({rest: left} if left.sum() > 0 else {})
            return rows | ({} if self.saved is None else {_SAVINGS: -self.saved})
        if self.saved is not None:
            return {
                "Total requested": total,
                _SAVINGS: -self.saved,
                "Net cost": total - self.saved,
            }
        if self.at_stake is not None and (self.at_stake < 0).any():  # in some year it costs more
            return {"Total": total, "With the change": total - self.at_stake, "Saved by it": self.at_stake}
        if self.at_stake is not None:
            return {"Total": total, "After the cut": total - self.at_stake, "At stake": self.at_stake}
        if self.funding is not None:
            return {"Total": total, "Funding expected": self.funding, "Still to find": total - self.funding}
        return {"Total": total}


def asked_for(request: Request) -> Asked:
    granted, other = request.granted, request.other
    if other and request.kind != "cut":
        extra = extra_budget(other, granted)
        rest = {name: own for name, own in extra.lines.items() if name != GROUPS["cost_visits"]}
        saved = -extra.lines[GROUPS["cost_visits"]]
        given = _new_funding(request, extra.step)
        if request.is_for_the_gifts:
            return Asked(extra, given=given, is_for_the_gift=True)
        if saved.sum() > 0 and (extra.total + saved * (request.gain("cyp") > 0)).sum() > 0:
            return Asked(Sums(rest, extra.step), saved=saved, given=given)
        return Asked(extra, given=given if extra.total.sum() > 0 else None)
    whole = whole_budget(granted)
    if other and not request.is_a_mishap:
        is_cut = (
            np.nan_to_num(other.rows("budget"), nan=np.inf) < np.nan_to_num(granted.rows("budget"), nan=np.inf)
        ).any()
        left = np.minimum(_allowed(other, granted), _yearly(granted, "cost")) if is_cut else _yearly(other, "cost")
        lost = _yearly(granted, "cost") - left
        taken = _yearly(granted, "funding") - _yearly(other, "funding")
        lost = taken if is_cut and np.allclose(taken, lost, rtol=0, atol=whole.step / 2) else lost  # as she knows it
        step = min(whole.step, step_for(lost.max()))
        at_stake = rounded(lost, step)
        is_round = np.isclose(left, rounded(left, whole.step), rtol=1e-9).any()  # a sum that she has given
        if is_cut and (is_round or request.keeps_up) and lost.max() > _MANY_STEPS * whole.step:
            at_stake = np.where(at_stake > 0, np.maximum(0, whole.total - rounded(left, step)), at_stake)
        return Asked(whole, at_stake=at_stake if at_stake.sum() > 0 else None)
    funding = rounded(_yearly(granted, "funding"), whole.step)
    return Asked(whole, funding=None if np.isnan(funding).any() or (funding >= whole.total).all() else funding)


def _new_funding(request: Request, step: float) -> Array | None:
    """[year]: what the scenario expects beyond the plan's own funding, or where it gives none, its cost."""
    if not request.gifts:
        return None
    plan = request.other or request.granted
    had = _yearly(plan, "funding") if plan.has("funding") else np.full(len(plan.years), np.nan)
    more = _yearly(request.granted, "funding") - np.where(np.isnan(had), _allowed(plan, plan), had)
    return given if (given := rounded(np.nan_to_num(more), step)).sum() > 0 else None


def budget_table(request: Request, note: str) -> Table:
    asked = asked_for(request)
    sums, totals = asked.sums, asked.closing_rows()
    years = request.granted.years
    rows: list[list[Cell]] = [
        [
            name,
            *(Number(each, "money") for each in (*values.tolist(), *([float(values.sum())] if len(years) > 1 else []))),
        ]
        for name, values in ({name: own for name, own in sums.lines.items() if own.any()} | totals).items()
    ]
    header = [f"In {request.granted.session.value('costs.currency')}", *years, *(["Total"] if len(years) > 1 else [])]
    return Table("", header, rows, note, totals=len(totals))
