"""A register's continuation, intervals, switching and referral, as a plan's inputs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fpplanner.analysis.estimating.continuation import FEWEST, Rate
from fpplanner.analysis.estimating.histories import FURTHER_ON, LAST, WARD
from fpplanner.analysis.estimating.initial_spread import mean_rate_now, spread_for
from fpplanner.analysis.estimating.intervals import Interval
from fpplanner.analysis.estimating.matching import places_in
from fpplanner.analysis.estimating.moves import LAST_SWITCH, Shares
from fpplanner.analysis.estimating.records import PROGRAMS, Estimates
from fpplanner.analysis.estimating.writer import Writer, rounded
from fpplanner.catalog.input import Axis
from fpplanner.common.text import listing

Unit = tuple[str, str, str]  # agency, program and method, as the plan names them
_UNLIKE = 0.08  # intervals that differ by more than this share are kept apart
_FEWEST_RETURNS = 100  # behind an interval of its own


def _at(rates: list[Rate], visit: int) -> float:
    return rates[min(visit, len(rates)) - 1].value or 0.0


def _booked_apart(one: Interval, other: Interval) -> bool:
    return bool(one.booked and other.booked and abs(one.booked / other.booked - 1) > _UNLIKE)


class RateWriter:
    def __init__(self, writer: Writer, estimates: Estimates) -> None:
        self.writer, self.estimates, plan = writer, estimates, writer.plan
        self.agencies = places_in(plan.agencies, estimates.agencies)
        self.methods = places_in(plan.methods, estimates.methods)
        self.resupplied = {name: m for name, m in self.methods.items() if plan.lasting(name) == "resupplied"}
        self.rates: dict[Unit, list[Rate]] = {}
        for agency, a in self.agencies.items():
            for program in plan.programs(agency) if a in estimates.with_postpartum else PROGRAMS[:1]:
                for method, m in self.resupplied.items():
                    if rates := estimates.continuation.for_plan(a, PROGRAMS.index(program), m):
                        self.rates[agency, program, method] = rates

    def _where(self, unit: Unit) -> dict[Axis, str]:
        agency, program, method = unit
        split = self.agencies[agency] in self.estimates.with_postpartum and len(self.writer.plan.programs(agency)) > 1
        return {"program": program, "method": method} if split else {"method": method}

    def continuation(self) -> None:
        pooled = {unit[0] for unit, rates in self.rates.items() if any(rate.pooled for rate in rates)}
        for unit, rates in self.rates.items():
            values, where = [rounded(rate.value or 0) for rate in rates], self._where(unit)
            self.writer.put("continuation", unit[0], values, where, "thin cells pooled" if unit[0] in pooled else "")
            for visit, rate in enumerate(rates, 1):
                self.writer.put_error("continuation", unit[0], rate.error or 0, {**where, "visit": visit})
        if lacking := [name for name in self.resupplied if not any(unit[2] == name for unit in self.rates)]:
            self.writer.notes.append(f"Continuation is unchanged for {listing(lacking)}: too few visits have come due.")

    def starting_spread(self) -> None:
        for unit, rates in self.rates.items():
            (agency, program, method), where = unit, self._where(unit)
            values = [rate.value or 0 for rate in rates]
            mean = mean_rate_now(
                self.estimates, (self.agencies[agency], PROGRAMS.index(program), self.methods[method]), values
            )
            weights = [1.0] if mean is None else spread_for(values, mean)
            if min(weights) < 1 or self.writer.value("initial_spread", agency, where) != 1:
                self.writer.put("initial_spread", agency, [rounded(weight) for weight in weights], where)

    def checkup_return(self) -> None:
        for agency, a in self.agencies.items():
            has_ward = a in self.estimates.with_postpartum and "postpartum" in self.writer.plan.programs(agency)
            for method, m in self.resupplied.items() if has_ward else ():
                if (rate := self.estimates.continuation.with_others(a, 1, m, WARD)) and rate.value is not None:
                    self.writer.put("postpartum.checkup_return", agency, rounded(rate.value), {"method": method})
                    self.writer.put_error("postpartum.checkup_return", agency, rate.error or 0, {"method": method})

    def intervals(self) -> None:
        for method, m in self.resupplied.items():
            overall = self.estimates.intervals.of(m)
            if overall is None or method != self.estimates.methods[m]:
                continue
            if overall.returns >= FEWEST and self.estimates.continuation.ripe[m]:
                self.writer.put("methods.interval", method, self._interval(m, overall))
            elif overall.booked:
                self.writer.put("methods.interval", method, rounded(max(1, overall.booked), 1), remark="as booked")
            if overall.booked:
                self.writer.put("methods.scheduled_interval", method, self._booked(m, overall.booked))

    def _parts(self, m: int, agency: int | None) -> list[Interval]:
        """By visit number, for as long as there are enough returns."""
        parts = []
        for slot in (*range(1, LAST + 1), FURTHER_ON):
            part = self.estimates.intervals.of(m, agency, slot)
            if part and part.returns >= _FEWEST_RETURNS:
                parts.append(part)
            elif part and parts and part.visits >= _FEWEST_RETURNS and _booked_apart(part, parts[-1]):
                parts.append(part)  # few are due yet, but their appointments show another schedule
            elif slot == 1:
                return []
        return parts[:LAST]

    def _interval(self, m: int, overall: Interval) -> Any:
        """Split by agency or by visit number only where that makes a difference."""

        def by_visit(agency: int | None, whole: Interval) -> Any:
            parts = self._parts(m, agency)
            unlike = any(abs(part.mean / whole.mean - 1) > _UNLIKE for part in parts)
            return [part.for_plan() for part in parts] if unlike and len(parts) > 1 else whole.for_plan()

        own = {name: self.estimates.intervals.of(m, a) for name, a in self.agencies.items()}
        unlike = {
            name: by_visit(self.agencies[name], each)
            for name, each in own.items()
            if each and each.returns >= _FEWEST_RETURNS and abs(each.mean / overall.mean - 1) > _UNLIKE / 2
        }
        shared = by_visit(None, overall)
        return dict.fromkeys(self.writer.plan.agencies, shared) | unlike if unlike else shared

    def _booked(self, m: int, overall: float) -> Any:
        parts = [part.booked or overall for part in self._parts(m, None)]
        unlike = any(abs(part / overall - 1) > _UNLIKE for part in parts)
        return [rounded(max(1, part), 1) for part in parts] if unlike else rounded(max(1, overall), 1)

    def switching(self) -> None:
        """At the agency where she is seen, as in the engine. Thin cells take all visits, then all agencies."""
        moves = self.estimates.moves
        by_visit = moves.by_new_method(lambda each: (each.to_agency, each.method, each.visit))
        by_agency = moves.by_new_method(lambda each: (each.to_agency, each.method))
        by_method = moves.by_new_method(lambda each: each.method)
        for agency, a in self.agencies.items():
            for method, m in self.resupplied.items():
                wider = next((each for each in (by_agency[a, m], by_method[m]) if each.enough), None)
                if wider is None:
                    continue
                own = [by_visit[a, m, visit] for visit in range(1, LAST_SWITCH + 1)]
                shares = [each if each.women >= _FEWEST_RETURNS else wider for each in own]
                table = {name: [_down(each.of(to)) for each in shares] for name, to in self.methods.items() if to != m}
                self.writer.put("switching", agency, table, {"method": method})

    def referral(self) -> None:
        """The records show who came back, and where. The engine moves a woman first, and then applies the new
        agency's continuation. So solve for the shares that give the same returns at each agency."""
        moves = self.estimates.moves
        by_method = moves.by_new_agency(lambda each: (each.agency, each.method, each.visit > 1))
        by_agency = moves.by_new_agency(lambda each: (each.agency, each.visit > 1))
        seen: dict[tuple[Unit, bool], dict[str, float]] = {}
        for unit in self.rates:
            a, m = self.agencies[unit[0]], self.methods[unit[2]]
            for later in (False, True):
                shares = next((each for each in (by_method[a, m, later], by_agency[a, later]) if each.enough), Shares())
                seen[unit, later] = {name: shares.of(b) for name, b in self.agencies.items() if b != a and shares.of(b)}
        observed = dict(self.rates)
        for _ in range(8):
            moving = {key: self._moving(observed[key[0]], *key, shares) for key, shares in seen.items()}
            for unit, rates in observed.items():
                stay = [(1 - sum(seen[unit, x].values())) / (1 - sum(moving[unit, x].values())) for x in (False, True)]
                self.rates[unit] = [
                    replace(rate, value=min(1, (rate.value or 0) * stay[visit > 0]))
                    for visit, rate in enumerate([rates[0], rates[0]] if len(rates) == 1 else rates)
                ]
        self._write_referral(moving)

    def _moving(self, rates: list[Rate], unit: Unit, later: bool, seen: Mapping[str, float]) -> dict[str, float]:
        visits = range(2, max(2, len(rates)) + 1) if later else [1]
        moving = {}
        for name, share in seen.items():
            theirs = self.rates.get((name, PROGRAMS[0], unit[2])) or rates
            moving[name] = share * sum(_at(rates, d) for d in visits) / max(0.05, sum(_at(theirs, d) for d in visits))
        scale = min(1, 0.99 / max(sum(moving.values()), 1e-9))
        return {name: share * scale for name, share in moving.items()}

    def _write_referral(self, moving: Mapping[tuple[Unit, bool], Mapping[str, float]]) -> None:
        arrived = {a: 1 - shares.of(a) for a, shares in self.estimates.moves.arrivals()}
        for agency, a in self.agencies.items():
            own = {key: shares for key, shares in moving.items() if key[0][0] == agency}
            # Only the product of the share referred and the share who arrive is known for sure.
            arrival = rounded(
                max([arrived.get(a, 1), 0.01, *(sum(shares.values()) + 0.001 for shares in own.values())])
            )
            self.writer.put(
                "referral.arrival", agency, min(1, arrival), remark="" if a in arrived else "only moves are seen"
            )
            for key, later in (("referral.first_visit", False), ("referral.later_visits", True)):
                table = {
                    unit[2]: {name: _down(share / arrival) for name, share in shares.items()}
                    for (unit, when), shares in own.items()
                    if when == later and shares
                }
                self.writer.put(key, agency, table or 0)


def _down(share: float) -> float:
    """Rounded so that shares cannot come to more than the whole."""
    return rounded(int(share * 10_000 + 1e-6) / 10_000, 4)
