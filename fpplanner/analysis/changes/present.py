"""The program as it stands, which sizes a change and the figures offered for it."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.session.edits import Target, values_at
from fpplanner.session.session import Field, Session

_NO_CUT = 0.995  # of a year's cost, as a budget is often rounded


class Months(TypedDict):
    """When a change holds, as `edits.change` takes it."""

    since: int
    until: int | None  # the month after the last


def months_between(session: Session, since: int, until: int) -> Months:
    """With no end, where the plan ends first."""
    return Months(since=since, until=until if until in session.months else None)


def year_from(session: Session, month: int) -> Months:
    return months_between(session, month, month + 12)


def at(key: str, owner: str = "", method: str | None = None) -> Target:
    return Target(Field(BY_KEY[key], owner), {"method": method} if method else {})


def reports_clients(session: Session) -> bool:
    """Whether her report counts each woman once in a year, as US reports do. They call her a user."""
    return any(session.raw(at("reported.yearly_clients", each).field) for each in session.agencies)


def first_agencies(session: Session) -> list[str]:
    """Without the workers, teams and clinics that open later."""
    return [each for each in session.agencies if session.value("opens", each) is None] or list(session.agencies)


def sites_of(session: Session, agency: str) -> float | None:
    """The facilities that it stands for, if the plan says. Its name may, as "22 facilities" does."""
    given = values_at(session, Target(at("staffing.sites").field, {"agency": agency}))
    named = re.match(r"(\d+) (\w+ )?\w+s\b", agency)
    return float(given[0]) if given else float(named[1]) if named else None


def yearly_budget(results: Results) -> float:
    """The first year's limit, or else its cost, as for a whole year."""
    given = (results.yearly(name)[0] for name in ("budget", "cost") if results.has(name))
    return next(filter(None, given), 0.0) * 12 / results.year_spans[0].stop


def is_cut(before: Results, after: Results) -> bool:
    """Whether a change lowers the budget, or sets one that would not pay for the plan as it was."""
    has_costs = before.has("cost") and after.has("cost")
    return has_costs and not is_outgrown(before, after) and before.yearly("budget") != after.yearly("budget")


def is_outgrown(before: Results, after: Results) -> bool:
    """Whether a change is held to a budget that is no cut: it would pay for each year of the plan as it was."""
    if not (after.has("budget") and before.has("cost")):
        return False
    years = zip(after.yearly("budget"), before.yearly("cost"), strict=False)
    return all(budget is None or budget >= _NO_CUT * (cost or 0) for budget, cost in years)


def has_a_budget(session: Session) -> bool:
    return session.raw(at("costs.budget").field) is not None


def is_squeezed(before: Results, after: Results) -> bool:
    """Whether a change has more women refused in a plan that is held to a budget."""
    was, now = (each.whole_run("refused") or 0 for each in (before, after))
    return now > was + 0.5 and has_a_budget(after.session)


def without_budget(session: Session) -> Session:
    return session.put(("costs", "budget"), None) if has_a_budget(session) else session


def without_limits(session: Session) -> Session:
    """Nobody is refused for want of room or money."""
    return without_budget(session).put(("options",), [each for each in session.options if each != "capacity"])


@dataclass(frozen=True)
class Present:
    """Monthly averages over the twelve months from `since`, if nobody were refused."""

    session: Session
    since: int

    @cached_property
    def results(self) -> Results:
        months = min(len(self.session.months), self.since - self.session.start + 12)
        return forecast(without_limits(self.session).put(("months",), months))

    def of(self, measure: str, agency: str | None = None, method: str | None = None) -> float:
        if not self.results.has(measure, agency, method):
            return 0.0
        return float(self.results.rows(measure, agency, method)[self.since - self.session.start :].mean())

    def shares(self, agency: str | None = None) -> dict[str, float]:
        """The agency named, or each that gives visits, by its part of them."""
        visits = {agency: 1.0} if agency else {each: self.of("visits", each) for each in self.session.agencies}
        if not (total := sum(visits.values())):
            return dict.fromkeys(visits, 1 / len(visits))
        return {each: own / total for each, own in visits.items() if own}

    @property
    def busiest(self) -> str:
        shares = self.shares()
        return max(shares, key=shares.__getitem__)

    def per_visit(self, measure: str, agency: str | None = None) -> float:
        return self.of(measure, agency) / (self.of("visits", agency) or 1)

    @property
    def visit_cost(self) -> float:
        """With its share of staff and overhead, and without contraceptives."""
        return self.per_visit("cost") - self.per_visit("cost_supplies")

    def new_by_method(self, women: float, methods: tuple[str, ...]) -> dict[str, float]:
        """These women, choosing among these methods as new patients do now."""
        weights = {method: self.of("new_patients", method=method) for method in methods}
        total = sum(weights.values())
        return {method: women * (own / total if total else 1 / len(methods)) for method, own in weights.items()}
