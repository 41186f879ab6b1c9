"""Working out an agency's patients and rates from what it reports.

Everything is taken as it stood in the month before the start, so that a what-if changes only the future.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Protocol

from fpplanner.calculators.implied import POWERS, Device, bisect, clients_each, power_for, visits_each
from fpplanner.calculators.swings import recent_level
from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.input import Axis, Lasting
from fpplanner.catalog.library import return_exponents
from fpplanner.catalog.reported import MONTHLY, YEARLY
from fpplanner.session.subscripts import Label, Node, Split, mean_length, pick, restrict

_BIRTHS_A_FAILURE = 0.45  # the engine follows only the pregnancies that end in a birth
_STERILIZED_YEARS = 10  # where the plan gives no end
SOME_RETURN = 0.5  # the shape for a method that the library gives a single visit
_LONGEST_SUPPLY = 12.0  # months of pills or condoms at one visit


class Figures(Protocol):
    """A plan's values, as they would be with no reports."""

    @property
    def start(self) -> int: ...
    @property
    def methods(self) -> tuple[str, ...]: ...
    def given_for(self, method: str) -> dict[str, Any]: ...
    def lasting(self, method: str) -> Lasting: ...
    def value(self, key: str, owner: str = "") -> Node: ...
    def usual_return_rates(self, agency: str, method: str) -> Node: ...
    def is_handed_out_by_time(self, method: str) -> bool: ...


@dataclass(frozen=True)
class Report:
    """One agency's reported figures."""

    histories: dict[tuple[str, str], dict[int, float]]  # by measure and method; an average month has one entry
    clients: float | None
    visits: float | None
    mix: dict[str, float]
    began: dict[str, float]

    @classmethod
    def of(cls, trees: dict[str, Node], methods: Sequence[str], start: int) -> "Report":
        """From the trees of the `reported` inputs, by their last names."""
        histories = {}
        for measure in MONTHLY:
            named = trees[measure].children if getattr(trees[measure], "axis", "") == "method" else None
            for method in methods:
                counts = _history(restrict(trees[measure], {"method": method}), start)
                if counts and (any(counts.values()) or method in (named or ())):
                    histories[measure, method] = counts
        mix, began = (
            {method: leaf for method in methods if (leaf := pick(trees[name], {"method": method}))}
            for name in ("method_mix", "began")
        )
        clients, visits = (trees[name] for name in YEARLY)
        return cls(histories, clients, visits, mix or ({methods[0]: 1.0} if len(methods) == 1 else {}), began)

    @property
    def is_yearly(self) -> bool:
        return not self.histories and (self.clients is not None or self.visits is not None)

    def counts(self, method: str, *measures: str) -> list[float]:
        """The sum of some measures in each month that has them all, oldest first."""
        own = [self.histories[measure, method] for measure in measures if (measure, method) in self.histories]
        months = sorted(set.intersection(*map(set, own))) if own else []
        if own and not months:  # a history beside an average month
            return [sum(self.level(measure, method) or 0 for measure in measures)]
        return [sum(each[month] for each in own) for month in months]

    def level(self, measure: str, method: str) -> float | None:
        counts = self.counts(method, measure)
        return recent_level(counts) if counts else None

    def history(self, measure: str, method: str, lasting: Lasting) -> dict[int, float]:
        """By month, with a device's insertions under whatever name they have."""
        if measure != "insertions" or lasting != "device":
            return self.histories[measure, method]
        parts = [self.histories[each, method] for each in self._insertion_measures(method)]
        return {month: sum(part.get(month, 0) for part in parts) for month in parts[0]}

    def _insertion_measures(self, method: str) -> list[str]:
        """Many reports list a device's first insertions as new clients, and its re-insertions as revisits."""
        kinds = (("insertions",), ("new_patients", "revisits"), ("visits",))
        return next(filter(None, ([each for each in kind if (each, method) in self.histories] for kind in kinds)), [])

    def insertions(self, method: str) -> list[float]:
        return self.counts(method, *self._insertion_measures(method))


def _history(tree: Node, start: int) -> dict[int, float]:
    """The months before the start; or, if there are none, the first."""
    if not isinstance(tree, Split):
        return {} if tree is None else {start - 1: tree}
    counts = {month: leaf for month, leaf in tree.children.items() if leaf is not None}
    return {month: leaf for month, leaf in counts.items() if month < start} or dict(list(counts.items())[:1])


@dataclass(frozen=True)
class Service:
    """One method at one agency."""

    new: float = 0.0  # patients a month
    users: float = 0.0
    starts: float = 0.0  # a month: the new patients, and for a device its replacements too
    power: float | None = None  # to which the library's return rates are raised
    interval: float | None = None
    removed_here: float | None = None
    years_offered: float = math.inf

    def times(self, factor: float) -> "Service":
        return replace(self, new=self.new * factor, users=self.users * factor, starts=self.starts * factor)


@dataclass(frozen=True)
class WorkedOut:
    report: Report
    services: dict[str, Service]
    accepting: float  # the share of requests that end in a method
    visits_per_client: tuple[float, float] = field(default=(1.0, math.inf))  # that a yearly report could have

    @property
    def new(self) -> float:
        return sum(each.new for each in self.services.values())

    @property
    def users(self) -> float:
        return sum(each.users for each in self.services.values())


def work_out(plan: Figures, agency: str, report: Report) -> WorkedOut:
    basis = _Basis(plan, agency, report)
    accepting = basis.number("general.attendance", agency, 1.0) * basis.number("general.acceptance", agency, 1.0)
    if report.is_yearly:
        services, possible = _from_a_year(basis, report)
        return WorkedOut(report, services, accepting, possible)
    return WorkedOut(report, {method: _from_months(basis, report, method) for method in plan.methods}, accepting)


class _Basis:
    """The plan's figures for one agency, in the month before the start."""

    def __init__(self, plan: Figures, agency: str, report: Report) -> None:
        self.plan, self.agency, self.report = plan, agency, report
        self._where: dict[Axis, Label] = {
            "month": plan.start - 1,
            "agency": agency,
            "program": "general",
            "visit": MOST_VISITS,
            "state": "never",
        }

    def number(self, key: str, owner: str, otherwise: float, method: str = "") -> float:
        leaf = pick(self.plan.value(key, owner), {**self._where, "method": method})
        return otherwise if leaf is None else float(mean_length(leaf))

    def interval(self, method: str) -> float:
        return self.number("methods.interval", method, 1.0)

    def return_rates(self, method: str) -> tuple[float, ...]:
        where = dict(self._where)
        del where["visit"]
        tree = restrict(self.plan.usual_return_rates(self.agency, method), where)
        return tuple(rate or SOME_RETURN for rate in (tree.children.values() if isinstance(tree, Split) else [tree]))

    def years_offered(self, method: str) -> float:
        given = self.number("initial_years", self.agency, math.inf, method)
        if math.isinf(given) and method in self.report.began:
            return max(0.0, self.plan.start / 12 - self.report.began[method])
        return given

    def device(self, method: str) -> Device:
        life, stopping, replacing, failure = (
            self.number(f"methods.{name}", method, otherwise)
            for name, otherwise in (("life", 1.0), ("discontinuation", 0.0), ("replacement", 0.0), ("failure", 0.0))
        )
        life = life if math.isfinite(life) else 1.0
        return Device(life, stopping, replacing, failure * _BIRTHS_A_FAILURE, self.years_offered(method))

    def sterilized(self, method: str, new: float) -> Service:
        years = self.number("methods.years_of_use", method, math.inf)
        years = years if math.isfinite(years) else _STERILIZED_YEARS
        return Service(new, new * 12 * years * -math.expm1(-self.years_offered(method) / years), new)

    def inserted(self, method: str, history: Sequence[float], removals: float | None) -> tuple[Service, float]:
        """The service, and its removals a month."""
        device, insertions = self.device(method), recent_level(history)
        users = device.users(history)
        ended, expired = device.next_year(users, insertions)
        share = None if removals is None or not ended else min(1.0, removals / ended)
        here = self.number("methods.removed_here", method, 1.0)
        if share is not None and "removed_here" not in self.plan.given_for(method):
            here = share
        new = max(0.0, insertions - expired * here * device.replacement)
        return Service(new, users, insertions, removed_here=share, years_offered=device.years_offered), ended * here


def _from_months(basis: _Basis, report: Report, method: str) -> Service:
    new, revisits, visits = (report.level(measure, method) for measure in ("new_patients", "revisits", "visits"))
    match basis.plan.lasting(method):
        case "permanent":
            return basis.sterilized(method, (visits if new is None else new) or 0.0)
        case "device":
            history = report.insertions(method)
            return basis.inserted(method, history, report.level("removals", method))[0] if history else Service()
    if visits is not None and (new is None) != (revisits is None):
        new, revisits = (max(0.0, visits - (revisits or 0)), revisits) if new is None else (new, max(0.0, visits - new))
    rates, interval = basis.return_rates(method), basis.interval(method)
    if new is not None and revisits is not None and new + revisits > 0:
        power = power_for(rates, (new + revisits) / new if new else math.inf)
        return Service(new, (new + revisits) * interval, new, power)
    # With one of the counts alone, the library's return rates give the other.
    each = 1.0 if basis.plan.usual_return_rates(basis.agency, method) == 0 else visits_each(rates)
    if new is None:
        new = (visits or 0.0) / each if revisits is None else revisits / max(each - 1, 1e-9) * (each > 1)
    return Service(new, new * each * interval, new)


def _from_a_year(basis: _Basis, report: Report) -> tuple[dict[str, Service], tuple[float, float]]:
    """The services, and the fewest and the most visits per client that these methods allow.

    What is free to move is how many months of pills or condoms are handed out at a visit. Where that is not enough,
    the return rates move too.
    """
    clients_of = {method: _one_client(basis, method) for method in report.mix}
    mix = tuple((clients_of[method], share) for method, share in report.mix.items())
    supply, power, possible = None, 1.0, (1.0, math.inf)
    if report.clients and report.visits and report.mix:
        supply, power = _supply_and_power(mix, report.visits / report.clients)
        possible = _visits_per_client(mix, _LONGEST_SUPPLY, POWERS[1]), _visits_per_client(mix, 1, POWERS[0])
    services = {method: clients_of[method].service(supply, power).times(share) for method, share in report.mix.items()}
    visits = _visits_per_client(mix, supply, power)
    clients = report.clients if report.clients is not None else (report.visits or 0) / (visits or 1)
    return {method: services.get(method, Service()).times(clients) for method in basis.plan.methods}, possible


@dataclass(frozen=True)
class _FixedClient:
    """One client in a year, of a method that neither the months handed out nor the return rates can move."""

    own_service: Service
    own_visits: float
    is_flexible: bool = False

    def service(self, supply: float | None, power: float) -> Service:
        return self.own_service

    def visits(self, supply: float | None, power: float) -> float:
        return self.own_visits


@dataclass(frozen=True)
class _ResuppliedClient:
    """One client in a year, of a method that she must come back for."""

    interval: float
    return_rates: tuple[float, ...] | None  # None where nobody returns
    discontinuation: float | None
    is_flexible: bool  # whether `supply` months of it are handed out, in place of the interval

    def service(self, supply: float | None, power: float) -> Service:
        supply = supply if self.is_flexible else None
        interval = supply or self.interval
        if self.return_rates is None:
            return Service(1 / 12, interval / 12, 1 / 12)
        new, visits = self._new_and_their_visits(self.return_rates, supply, power)
        return Service(new, new * visits * interval, new, power, supply)

    def visits(self, supply: float | None, power: float) -> float:
        if self.return_rates is None:
            return 1.0
        new, visits = self._new_and_their_visits(self.return_rates, supply if self.is_flexible else None, power)
        return 12 * new * visits

    def _new_and_their_visits(
        self, rates: tuple[float, ...], supply: float | None, power: float
    ) -> tuple[float, float]:
        if supply is not None and self.discontinuation is not None:
            rates = _return_rates_at(self.discontinuation, supply)
        visits = visits_each(rates, power)
        return 1 / clients_each(visits, supply or self.interval), visits


_Mix = tuple[tuple[_FixedClient | _ResuppliedClient, float], ...]  # each method's client, and its share of them all


@lru_cache(maxsize=1000)
def _return_rates_at(discontinuation: float, interval: float) -> tuple[float, ...]:
    return tuple(math.pow(1 - discontinuation, power) for power in return_exponents(interval))


def _visits_per_client(mix: _Mix, supply: float | None, power: float) -> float:
    return sum(client.visits(supply, power) * share for client, share in mix)


@lru_cache(maxsize=10_000)  # most changes to a plan leave most agencies' figures as they were
def _supply_and_power(mix: _Mix, goal: float) -> tuple[float | None, float]:
    """The months handed out, and the power of the return rates, that give so many visits per client."""
    supply = None
    if any(client.is_flexible for client, _ in mix):
        supply = bisect(lambda months: _visits_per_client(mix, months, 1), goal, 1, _LONGEST_SUPPLY)
    if math.isclose(_visits_per_client(mix, supply, 1), goal, rel_tol=1e-6):
        return supply, 1.0
    return supply, bisect(lambda power: _visits_per_client(mix, supply, power), goal, *POWERS)


def _one_client(basis: _Basis, method: str) -> _FixedClient | _ResuppliedClient:
    """All that the search needs of a method, read from the plan once."""
    match basis.plan.lasting(method):
        case "permanent":
            return _FixedClient(basis.sterilized(method, 1 / 12), 1.0)
        case "device":
            service, removals = basis.inserted(method, [1.0], None)
            gap = basis.number("methods.interval", method, math.inf)
            checkups = service.users * basis.number("continuation", basis.agency, 1.0, method) / gap
            same_year = basis.device(method).removed_same_year * basis.number("methods.removed_here", method, 1.0)
            clients = 12 * (service.new + removals - same_year + checkups * min(gap / 12, 1))
            return _FixedClient(service.times(1 / clients), 12 * (service.new + removals + checkups) / clients)
    stopping = basis.number("methods.discontinuation", method, math.nan)
    return _ResuppliedClient(
        basis.interval(method),
        None if basis.plan.usual_return_rates(basis.agency, method) == 0 else basis.return_rates(method),
        None if math.isnan(stopping) else stopping,
        basis.plan.is_handed_out_by_time(method),
    )
