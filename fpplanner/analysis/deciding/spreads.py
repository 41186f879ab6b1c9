"""How unsure each input is: a range given, a standard error, or the default."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Literal

import numpy as np

from fpplanner.analysis.deciding.levers import LEVER_KEYS
from fpplanner.analysis.deciding.solve import check_usable
from fpplanner.analysis.deciding.swings import Swings
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.staffing import STAFFING
from fpplanner.catalog.stock import STOCK
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.paths import split_assignment
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.defaults import default_of
from fpplanner.session.describe import main_fields
from fpplanner.session.edits import Target, change, find, show_target, values_at, vary
from fpplanner.session.ranges import read_range, read_standard_error
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Field, Session

DEFAULT_SPREAD = 0.2
_PUBLISHED_RISKS = (0.31, 0.44)
# What the manager decides or counts, as against what she estimates.
_KNOWN = (
    *LEVER_KEYS,
    "initial_actives",
    "funders.funding",
    "methods.in_stock",
    "methods.usaid_cyp",
    "methods.interval",
    "methods.scheduled_interval",
)
_normal = np.vectorize(NormalDist().inv_cdf, otypes=[float])


@dataclass(frozen=True)
class Spread:
    """One uncertain input. Every value under its path moves together."""

    target: Target
    source: Literal["given", "ranges", "standard_errors", "published", "default", "reports"]
    size: float = 0.0  # the standard error, or the default's share
    ends: tuple[float, float] | None = None  # of a range, all of which is equally likely
    swings: Swings | None = None  # for "reports", which stands for all that is worked out from them

    @property
    def name(self) -> str:
        return "how the reported figures swing" if self.swings else show_target(self.target)

    @property
    def path(self) -> str:
        return "reported" if self.swings else self.target.path

    @property
    def extremes(self) -> tuple[float, float]:
        """The ranks at which the tornado tries it: a range's ends, or a 95% interval."""
        return (0.025, 0.975) if self.source in ("standard_errors", "reports") else (0.0, 1.0)

    @property
    def words(self) -> str:
        entry = self.target.field.input
        if self.swings:
            return "as in their history" if self.swings.from_history else "as is usual"
        if self.ends:
            return " to ".join(show_scalar(end, entry) for end in self.ends)
        if self.source == "default":
            return f"default, {plain_number(self.size * 100)}% either way"
        return f"standard error {show_scalar(self.size, entry)}"

    def at(self, ranks: Array) -> Callable[[Any], Any]:
        """From the input's own value to its values at these ranks, each from 0 to 1."""
        unit = self.target.field.input.unit
        if self.ends:
            values = self.ends[0] + ranks * (self.ends[1] - self.ends[0])
            return lambda _: values
        if self.source == "standard_errors":
            errors = self.size * _normal(np.clip(ranks, 1e-12, 1 - 1e-12))
            return lambda old: np.clip(old + errors, unit.low, unit.high)

        def by_default(old: Any) -> Any:
            if isinstance(old, np.ndarray) or not math.isfinite(old):  # it has a spread of its own, or no limit
                return old
            room = min(old, 1 - old) if unit.kind == "share" else old
            return np.clip(old + (2 * ranks - 1) * self.size * room, unit.low, unit.high)

        return by_default


def read_vary(session: Session, assignment: str) -> Spread:
    """PATH=LOW:HIGH"""
    try:
        path, text = split_assignment(assignment)
        if text.count(":") != 1:
            raise ValueError("write it as PATH=LOW:HIGH, such as population.size=18000:22000.")
        target = find(session, path)
        return Spread(target, "given", ends=read_range(target, [each.strip() for each in text.split(":")]))
    except ValueError as error:
        raise PlanError(f"{assignment}: {error}") from None


def plan_spreads(session: Session, default: float = DEFAULT_SPREAD) -> list[Spread]:
    """The plan's standard errors and ranges, and the default for its other estimates."""
    spreads: dict[str, Spread] = {}
    for table in ("standard_errors", "ranges"):
        for path, raw in session.data.get(table, {}).items():
            target = find(session, path)
            if session.uses(target.field) and values_at(session, target):
                spreads[target.path] = (
                    Spread(target, "ranges", ends=read_range(target, raw))
                    if table == "ranges"
                    else Spread(target, "standard_errors", read_standard_error(target, raw))
                )
    given = sorted(spreads.values(), key=lambda each: (each.source == "ranges", len(each.target.where)))
    covered = with_ranks(session, given, np.full((len(given), 1), 0.5))
    estimates = [item for item in main_fields(session) if default and _is_estimate(covered, item)]
    usual = [_usual_spread(session, item, default) for item in estimates]
    if session.worked_out:
        requests = Field(BY_KEY["general.requests"], next(iter(session.worked_out)))
        usual.append(Spread(Target(requests), "reports", swings=Swings(session)))
    return [*given, *usual]


def _usual_spread(session: Session, item: Field, default: float) -> Spread:
    if item.input.key != "population.patient_risk":
        return Spread(Target(item), "default", default)
    scale, unit = session.tree(item) / item.input.default, item.input.unit  # a risk of her own is as unsure
    low, high = (min(max(tidy(end * scale, 4), unit.low), unit.high) for end in _PUBLISHED_RISKS)
    return Spread(Target(item), "published", ends=(low, high))


def _is_estimate(session: Session, item: Field) -> bool:
    entry = item.input
    if (
        not entry.is_numeric
        or entry.is_limit
        or entry.adds_to_one
        or entry.key in _KNOWN
        or entry in (*STAFFING, *STOCK)
        or "reported" in entry.parts
        or (session.worked_out and _follows_the_reports(session, item))
    ):
        return False
    values = [each for month in (None, session.months[-1]) for each in values_at(session, Target(item), month)]
    certain = (0, 1) if entry.unit.kind == "share" else (0,)
    return any(not isinstance(each, np.ndarray) and each not in certain for each in values)


def _follows_the_reports(session: Session, item: Field) -> bool:
    """Whether the reports' swings cover an input already. A what-if on it leaves that so."""
    if item.input.key in ("methods.discontinuation", "methods.replacement"):
        return len(session.worked_out) == len(session.agencies)
    return default_of(session, item.input, item.owner).worked_out


def prepared(session: Session, spreads: Sequence[Spread]) -> Session:
    """The plan with a value for every input that has a range, once both ends are seen to be possible."""
    paths = [each.target.path for each in spreads if each.ends]
    for target, ends in ((each.target, each.ends) for each in spreads if each.ends):
        if paths.count(target.path) > 1:
            raise PlanError(Problem("this is given two ranges. Keep one.", target.field.key))
        check_usable(session, target)
        for end in ends:
            try:
                at_end = checked(change(session, target, end))
            except PlanError as error:
                shown = show_scalar(end, target.field.input)
                raise PlanError(f"The range of {target.path} cannot go to {shown}.", *error.problems) from None
        if not (session.uses(target.field) and values_at(session, target)):
            session = at_end
    return session


def with_ranks(session: Session, spreads: Sequence[Spread], ranks: Array, scatter: bool = True) -> Session:
    """A batch, from ranks [spread, batch row]. Without `scatter`, the ranks alone decide it."""
    for spread, own in zip(spreads, ranks, strict=True):
        if spread.swings:
            session = spread.swings.batch(session, own, scatter)
        else:
            session = vary(session, spread.target, spread.at(own))
    return session
