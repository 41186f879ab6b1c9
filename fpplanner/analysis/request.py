"""What a brief asks for, what that buys, and how sure that is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fpplanner.analysis.budget_lines import GROUPS
from fpplanner.analysis.changes.present import at, has_a_budget, is_cut, is_outgrown, without_budget, year_from
from fpplanner.analysis.changes.resizing import resized
from fpplanner.analysis.changes.resources import with_same_rises
from fpplanner.analysis.deciding.spreads import Spread, plan_spreads, prepared
from fpplanner.analysis.deciding.uncertainty import Batches, even_ranks
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.periods import clients_a_year
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key
from fpplanner.common.numbers import parse_amount, tidy
from fpplanner.engine.arithmetic import Array, ratio
from fpplanner.session.edits import change, values_at
from fpplanner.session.remarks import (
    ASSUMPTIONS,
    HOW_SURE,
    LESS_MONEY,
    LONGER_HOURS,
    MORE_STAFF,
    NEW_FUNDING,
    PURPOSE,
    UNSURE_BY,
    listed,
)
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session, lookup

# plan: the plan's own budget. more: a change that adds care. costs: one that adds cost alone. cut: one that takes care.
Kind = Literal["plan", "more", "costs", "cut"]
BOUGHT = ("clients", "cyp", "unintended_pregnancies_averted")
_MOST_MONTHS = 60
_BY_THE_VISIT = ("cost_visits", "cost_supplies", "cost_services")
_NOTICED = 0.001
_NEARLY = 1.2  # times
_MATTERS = 0.05  # of the largest effect
_DRAWS, _LEAST_DRAWS, _AGENCY_DRAWS = 400, 60, 4000  # a plan of many agencies gets fewer
_MOST_TRIED = 60  # inputs, for their effect


def bought(results: Results) -> Array:
    """[2, measure, batch row]: in the first year, and over the whole run. Clients are then those of an average year."""
    yearly = [results.over(name, results.year_spans) for name in BOUGHT]
    return np.array([[each[0] for each in yearly], [clients_a_year(results), *(each.sum(0) for each in yearly[1:])]])


def whole(results: Results, name: str) -> float:
    return (results.whole_run(name) or 0.0) if results.has(name) else 0.0


def _is_a_price(spread: Spread) -> bool:
    return spread.target.field.input.unit.is_money


@dataclass(frozen=True)
class Request:
    kind: Kind
    granted: Results
    refused: Results  # what happens without it
    other: Results | None = None  # the plan or the cut whose budget stands beside that of `granted`
    keeps_up: bool = False  # a cut comes with rising prices, which the plan would have to meet too
    plan: Results | None = None  # as it stands, where it is granted with those prices
    staff_left: float = 1  # of staff and hours, at their fewest, where the present budget has to meet rising costs

    @property
    def is_a_change(self) -> bool:
        return self.kind != "plan"

    def gain(self, name: str) -> float:
        return whole(self.granted, name) - whole(self.refused, name)

    @property
    def only_buys_for_less(self) -> bool:
        """Lower prices need nobody's approval."""
        return not any(_moved(self.refused, self.granted, name) for name in ("cyp", *GROUPS) if name != "cost_supplies")

    @cached_property
    def rises(self) -> float:
        """Of a request for more care, what the present services take as pay and prices rise. That buys nothing."""
        plan, changed = self.sides
        if self.kind != "more" or (dearer := with_same_rises(plan, changed)) is plan:
            return 0.0
        return max(0.0, whole(forecast(without_budget(dearer), detail=False), "cost") - whole(self.refused, "cost"))

    @cached_property
    def takes_only_room(self) -> bool:
        """A cut, or a rise in costs, that the clinics' spare room absorbs."""
        is_short = self.kind == "cut" or self.staff_left < 1
        return is_short and not any(_moved(self.granted, self.refused, name) for name in ("cyp", "refused"))

    @cached_property
    def is_a_mishap(self) -> bool:
        """A loss of care that takes nothing from the budget, as a stock-out does. Money is only left unspent."""
        if self.kind != "cut" or self.keeps_up or is_cut(self.granted, self.refused):
            return False
        return not any(_moved(self.granted, self.refused, name) < 0 for name in GROUPS if name not in _BY_THE_VISIT)

    @property
    def sides(self) -> tuple[Session, Session]:
        """The plan, and the scenario."""
        one, other = self.granted.session, (self.other or self.granted).session
        return (one, other) if self.kind == "cut" else (other, one)

    def new_entries(self, key: str) -> list[str]:
        """What the scenario has added to one of the plan's lists."""
        plan, changed = self.sides
        return [each for each in listed(changed, key) if each not in listed(plan, key)]

    @cached_property
    def gifts(self) -> list[str]:
        """The new funding that comes with the change, in its own words."""
        return [each for each in self.new_entries(PURPOSE) if each.startswith(NEW_FUNDING)]

    @property
    def beside_the_cut(self) -> list[str]:
        """Its changes, but for those in money."""
        return [each for each in self.new_entries(PURPOSE) if not each.startswith((*LESS_MONEY, NEW_FUNDING))]

    @cached_property
    def lost_by_the_cut_alone(self) -> float | None:
        """Pregnancies averted, where only staff and hours shrink. None unless she has made other changes with it."""
        if self.kind != "cut" or not self.beside_the_cut or not is_cut(self.granted, self.refused):
            return None
        held = self.granted.session.put(key := at("costs.budget").field.key, lookup(self.refused.session.data, key))
        gentler = resized(forecast(held, detail=False), held.start, may_grow=False)[0]
        return whole(self.granted, BOUGHT[-1]) - whole(gentler, BOUGHT[-1])

    @property
    def is_for_the_gifts(self) -> bool:
        """New funding that comes by itself is what she asks for."""
        return self.kind == "more" and bool(self.gifts) and self.gifts == self.new_entries(PURPOSE)

    @property
    def hires_in_vain(self) -> bool:
        """Whether it adds staff or hours, and by another change women for whom the clinics have room as they are."""
        adds_room = [MORE_STAFF in each or LONGER_HOURS in each for each in self.new_entries(PURPOSE)]
        if self.kind != "more" or set(adds_room) != {True, False}:
            return False
        agencies = [each for each in self.refused.session.agencies if self.refused.has("capacity", each)]
        fits = (self.granted.rows("visits", a) - 0.5 <= self.refused.rows("capacity", a) for a in agencies)
        return bool(agencies) and self.gain("cyp") >= 1 and all(each.all() for each in fits)

    @cached_property
    def buys(self) -> Array:
        """[2, measure]: all that a plan gives, or what a change adds."""
        return (bought(self.granted) - (bought(self.refused) if self.is_a_change else 0))[..., 0]

    @cached_property
    def is_drawn_apart(self) -> bool:
        """Whether both sides are drawn, for their difference. Not if only one has a limit, as after some close."""
        return self.kind == "more" and (self.refused.has("capacity") or self.gain("refused") < 1)

    @cached_property
    def _unsure_cyp(self) -> float:
        """How far the gain of its new services may be from their estimate."""
        sizes = (
            re.search(r"([\d,]+) CYP", each) for each in self.new_entries(ASSUMPTIONS) if each.startswith(HOW_SURE)
        )
        return sum(parse_amount(each[1]) for each in sizes if each) if self.is_a_change else 0

    def _with_untried(self, drawn: Array, ranks: Array) -> Array:
        """Where a loss takes up much of their gain, that gain is as unsure as it would be by itself."""
        if self.kind == "more" and self._unsure_cyp < _NEARLY * UNSURE_BY * self.buys[1, 1]:
            return drawn * (1 + UNSURE_BY * (2 * ranks - 1))
        plan = bought(self.granted)
        return drawn + self._unsure_cyp * (2 * ranks - 1) * ratio(plan, plan[1, 1])

    @cached_property
    def _varied(self) -> list[tuple[Session, list[Spread]]]:
        """Prices are not varied, since the budget is stated at those prices."""
        sessions = [self.granted.session, self.refused.session] if self.is_drawn_apart else [self.granted.session]
        if self.is_drawn_apart and not has_a_budget(self.refused.session) and self.gain("refused") < 1:
            sessions[0] = without_budget(sessions[0])  # or more demand would be refused on that side alone
        sides = [[each for each in plan_spreads(session) if not _is_a_price(each)] for session in sessions]
        shared = set.intersection(*({each.path for each in spreads} for spreads in sides))
        # An input that both sides use is varied on both or on neither.
        both = set.intersection(*(set(session.fields()) for session in sessions))
        return [
            (session, [each for each in spreads if each.path in shared or each.target.field not in both])
            for session, spreads in zip(sessions, sides, strict=True)
        ]

    @cached_property
    def _spreads(self) -> dict[str, Spread]:
        return {spread.path: spread for _, spreads in reversed(self._varied) for spread in spreads}

    def _buys_at(self, ranks: Array, scatter: bool) -> Array:
        """An input has the same rank with the request and without, so that only the request differs.

        What a cut or a rise in costs takes away is a share of the program, and as unsure as the program is. Drawn
        against a fixed budget, it would also hold the women whom more demand alone would leave unserved.
        """
        rows, found = {path: row for row, path in enumerate(self._spreads)}, []
        for session, spreads in self._varied:
            batches = Batches(prepared(session, spreads), spreads, lambda count: None)
            own = ranks[[rows[spread.path] for spread in spreads]]
            found.append(
                batches.run(own, lambda results: bought(results).reshape(2 * len(BOUGHT), -1), BOUGHT, scatter)
            )
        drawn = (found[0] - sum(found[1:])).reshape(2, len(BOUGHT), -1)
        return (
            drawn * ratio(self.buys[..., None], bought(self.granted))
            if self.is_a_change and not self.is_drawn_apart
            else drawn
        )

    @cached_property
    def ranges(self) -> Array | None:
        """[low and high, 2, measure]: nine draws in ten. None if the plan's own ranges cannot be drawn."""
        draws = max(_LEAST_DRAWS, min(_DRAWS, _AGENCY_DRAWS // len(self.granted.session.agencies)))
        ranks = even_ranks(np.random.default_rng(0), len(self._spreads) + bool(self._unsure_cyp), draws)
        try:
            drawn = self._buys_at(ranks, self.kind != "more")
        except PlanError:
            return None
        drawn = self._with_untried(drawn, ranks[-1]) if self._unsure_cyp else drawn
        low, high = np.percentile(drawn, [5, 95], axis=-1, method="hazen")
        return np.array([np.minimum(low, self.buys), np.maximum(high, self.buys)])

    def weightiest(self) -> list[Spread]:
        """The inputs that move the pregnancies averted, most first."""
        spreads = list(self._spreads.values())
        visits = {each: self.granted.whole_run("visits", each) or 0 for each in self.granted.session.agencies}
        tried = sorted(range(len(spreads)), key=lambda i: -visits.get(spreads[i].target.field.owner, np.inf))[
            :_MOST_TRIED
        ]
        if self.ranges is None or not tried:
            return []
        ranks = np.full((len(spreads), 2 * len(tried)), 0.5)
        for number, row in enumerate(tried):
            ranks[row, 2 * number : 2 * number + 2] = spreads[row].extremes
        swings = np.abs(np.diff(self._buys_at(ranks, False)[1, -1].reshape(-1, 2))[:, 0])
        return [spreads[tried[i]] for i in np.argsort(-swings, kind="stable") if swings[i] > _MATTERS * swings.max()]


def _with_no_services(session: Session) -> Session:
    for agency in session.agencies:
        session = session.put(("agencies", agency, "closes"), month_key(session.start))
        session = session.put(("agencies", agency, "transfer"), None)
    return session


def _held_to(session: Session, costs: Sequence[float | None], spans: Sequence[slice]) -> Session:
    for cost, span in zip(costs, spans, strict=True):
        yearly = tidy((cost or 0) * 12 / (span.stop - span.start), 9)
        session = change(session, at("costs.budget"), yearly, **year_from(session, session.start + span.start))
    return session


def _moved(before: Results, after: Results, name: str) -> int:
    """1, 0 or -1."""
    one, other = whole(before, name), whole(after, name)
    return int(np.sign(other - one)) if abs(other - one) > max(0.5, _NOTICED * max(one, other)) else 0


def _is_a_choice(plan: Session, changed: Session) -> bool:
    """A rise in prices must be met whatever is granted. Staff who are refused are not hired, and cost no care."""
    new = set(listed(changed, PURPOSE)) - set(listed(plan, PURPOSE))
    return any(MORE_STAFF in each or LONGER_HOURS in each for each in new)


def by_itself(plan: Session) -> Session:
    """A plan that she has named is the one to set a request against, whatever growth its scenarios hold."""
    return plan.put(("scenarios",), None)


def _budgets(session: Session) -> dict[int, float]:
    """Of the months that have one."""
    given = ((month, values_at(session, at("costs.budget"), month)) for month in session.months)
    return {month: own[0] for month, own in given if own and own[0] < np.inf}


def _with_its_growth(changed: Session, plan: Session) -> Session:
    """Growth and inflation come whatever is granted. So a change that builds on such a scenario is set against it."""
    own, found = set(listed(changed, PURPOSE)), []
    for name, overlay in plan.data.get("scenarios", {}).items():
        comes_anyway = "migration" in overlay or "price_level" in overlay.get("costs", {})
        if comes_anyway and (grown := apply_scenario(plan, name)).agencies == plan.agencies:
            purposes, has_its_own_budget = set(listed(grown, PURPOSE)), _budgets(grown) != _budgets(changed)
            if set(listed(plan, PURPOSE)) < purposes < own:
                found.append((len(purposes), has_its_own_budget, bool(_budgets(grown)), name, grown))
    return min(found, key=lambda each: each[:-1])[-1] if found else plan


def request_for(changed: Session, plan: Session | None = None) -> Request:
    """For a change to a plan, or for a plan by itself. It covers five years at most."""
    months = min(len(changed.months), _MOST_MONTHS)

    def run(session: Session) -> Results:
        return forecast(session if len(session.months) == months else session.put(("months",), months), detail=False)

    after, flat, plan = run(changed), plan, plan and _with_its_growth(changed, plan)
    is_comparable = plan is not None and plan.start == changed.start and len(plan.months) >= months
    if plan is not None and is_comparable and plan.value("costs.currency") == changed.value("costs.currency"):
        before = run(plan)
        # Protection decides, as pregnancies averted may go by clients, who are fewer where it needs fewer visits.
        care = _moved(before, after, "cyp") or _moved(before, after, BOUGHT[-1])
        if not (_moved(before, after, "cyp") or _moved(before, after, "visits") or _moved(before, after, "refused")):
            care = 0  # women who move between clinics can shift the count of clients, and lose nothing
        if care < 0 and is_outgrown(before, after):
            funded = run(without_budget(changed))
            if _moved(before, funded, "cyp") >= 0 and _moved(before, funded, "cost") > 0:
                return Request("costs", funded, after, before)
        if care < 0 or (care == 0 and (_moved(before, after, "refused") > 0 or is_cut(before, after))):
            dearer = with_same_rises(plan, changed)
            if dearer is not plan and _moved(before, kept_up := run(without_budget(dearer)), "cost") > 0:
                return Request("cut", kept_up, after, after, keeps_up=True, plan=before)
            return Request("cut", before, after, after, keeps_up=plan is not flat)
        if care > 0 or _is_a_choice(plan, changed) or (before.has("cost") and _moved(before, after, "cost") < 0):
            return Request("more", after, before, before)
        if before.has("cost") and _moved(before, after, "cost") > 0:
            held = run(_held_to(after.session, before.yearly("cost"), before.year_spans))
            fitted, steps = resized(held, changed.start, may_grow=False)  # as she would take any other cut
            return Request("costs", after, fitted, before, staff_left=min((each.factor for each in steps), default=1))
    return Request("plan", after, run(_with_no_services(after.session)))
