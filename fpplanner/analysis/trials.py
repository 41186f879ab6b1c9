"""The changes that `why` tries on each input of a plan, to see what it does."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fpplanner.catalog.input import Axis, Input
from fpplanner.catalog.reported import REPORTED
from fpplanner.session.checks import sum_problems
from fpplanner.session.edits import Target, vary
from fpplanner.session.future import first_month_of_change
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Label, Node, Spread, leaves, pick, places, restrict, used_labels

# A tenth more or less; as before its dated changes; raised from zero; left out; a year earlier.
Kind = Literal["more", "less", "unchanged", "raised", "removed", "earlier"]
_FACTORS: dict[Kind, float] = {"more": 1.1, "less": 0.9}
# What is worked out from reports rests on these, and a batch does not work it out again.
_UNDER_REPORTS = ("initial_years", "population.size", "population.people", "population.women_share")


@dataclass(frozen=True)
class Subject:
    """One input, at one or more agencies that change together."""

    targets: tuple[Target, ...]

    @property
    def input(self) -> Input:
        return self.targets[0].field.input

    @property
    def where(self) -> dict[Axis, Label]:
        return self.targets[0].where


@dataclass(frozen=True)
class Trial:
    subject: Subject
    kind: Kind
    trees: dict[Field, Node]  # the whole new value of each input that it changes
    alone: bool  # it changes the plan's shape or its past, so it cannot be a row of a batch
    level: float = 0.0  # to which a zero is raised


def trials_of(session: Session, within: Mapping[str, str]) -> list[list[Trial]]:
    """For each input in force, the changes that are possible.

    An input of the agencies is changed at all of them together, and apart at the one that is asked about. So a plan
    of many agencies has no more trials than a plan of two.
    """
    groups: dict[Any, list[Target]] = {}
    for item in session.fields():
        for target in _targets(session, item, within) if _is_in_force(session, item) else ():
            apart = item.input.owner != "agencies" or item.owner == within.get("agency")
            key = (item.input, item.owner if apart else None, *target.where.items(), _is_zero(session, target))
            groups.setdefault(key, []).append(target)
    found = (list(_trials(session, Subject(tuple(targets)))) for targets in groups.values())
    return [trials for trials in found if trials]


def is_switched_off(session: Session, trial: Trial) -> bool:
    """Whether an input stands where it does nothing: at zero, or at a default of 100% or an index of 1."""
    entry, targets = trial.subject.input, trial.subject.targets
    if trial.kind == "raised":
        return trial.level != entry.default  # a zero in place of a default is the plan's own doing
    if entry.default != 1 or any(session.raw(target.field) is not None for target in targets):
        return False
    return all(each == 1 for target in targets for each in numbers_in(value_of(session, target)))


def value_of(session: Session, target: Target) -> Node:
    return restrict(session.tree(target.field), target.where)


def numbers_in(tree: Node) -> list[float]:
    """Those that are set, and are not "no limit"."""
    found = (each for leaf in leaves(tree) for each in (leaf.lengths if isinstance(leaf, Spread) else [leaf]))
    return [each for each in found if each is not None and math.isfinite(each)]


def _is_in_force(session: Session, item: Field) -> bool:
    """Whether it has a value, and that value is not merely another input's, restated."""
    entry = item.input
    if session.tree(item) is None or entry.unit.kind in ("flag", "text"):
        return False
    if session.raw(item) is not None or session.is_worked_out(item):
        return True
    if entry.key == "methods.effectiveness":
        return session.value("methods.failure", item.owner) is None
    if entry.key == "population.fertility_ratio":  # to give it would set the patients' own risk aside
        return not session.patients_have_own_risk
    stand_ins = map(item.sibling, entry.fallback)
    return not any(session.raw(other) is not None or session.is_worked_out(other) for other in stand_ins)


def _targets(session: Session, item: Field, within: Mapping[str, str]) -> list[Target]:
    """The parts of an input that are tried one by one."""
    entry, labels = item.input, session.labels(item)
    if not entry.is_numeric:
        return [Target(item)]
    split = used_labels(session.tree(item))
    if entry.adds_to_one and entry.adds_over:
        shares = labels[entry.adds_over]
        return [Target(item, {entry.adds_over: label}) for label in shares] if len(shares) > 1 else []
    if "age" in entry.axes:  # only the pattern over the ages counts
        return [Target(item, {"age": band}) for band in labels["age"]]
    if entry.key == "initial_spread":  # and only the pattern over the visits
        return [Target(item, {"visit": 1})]
    if entry.adds_over == "target" and _is_zero(session, Target(item)):  # one route, as each takes memory
        others = sorted(labels["target"], key=lambda agency: agency != within.get("agency"))
        return [Target(item, {"target": agency}) for agency in others[:1]]
    if ("method" in split or entry.adds_over == "method") and len(session.methods) > 1:
        return [Target(item, {"method": method}) for method in session.methods]
    if "agency" in split and "agency" in within:
        return [Target(item, {"agency": within["agency"]})]
    return [Target(item)]


def _is_zero(session: Session, target: Target) -> bool:
    return target.field.input.is_numeric and not any(numbers_in(value_of(session, target)))


def _trials(session: Session, subject: Subject) -> Iterator[Trial]:
    entry = subject.input
    if not entry.is_numeric:
        yield Trial(subject, "removed", {target.field: None for target in subject.targets}, alone=True)
        return
    numbers = [each for target in subject.targets for each in numbers_in(value_of(session, target))]
    if entry.key == "reported.began":
        if any(numbers):
            yield _trial(session, subject, "earlier", lambda old: old - 1)
        return
    if any(numbers):
        for kind, factor in _FACTORS.items():
            if entry.unit.low <= min(numbers) * factor and max(numbers) * factor <= entry.unit.high:
                trial = _trial(session, subject, kind, lambda old, factor=factor: old * factor)
                if _shares_fit(session, trial):
                    yield trial
    elif numbers and _can_be_raised(session, subject):
        level = _level_above_zero(entry)
        trial = _trial(session, subject, "raised", lambda old: old or level, level)
        if _shares_fit(session, trial):
            yield trial
    if entry not in REPORTED and (dated := [each for each in subject.targets if _changes_in_time(session, each)]):
        before: dict[Axis, Label] = {"month": session.start - 1}
        trees = {each.field: _changed(session, each, restrict(value_of(session, each), before)) for each in dated}
        # The intervals of two dates may be distributions of different shapes.
        yield Trial(Subject(tuple(dated)), "unchanged", trees, alone=entry.key == "methods.interval")


def _trial(session: Session, subject: Subject, kind: Kind, change: Any, level: float = 0.0) -> Trial:
    """It is dated as `set` would date it, so that `set` gives the same result."""
    trees = {
        target.field: _changed(session, target, change, first_month_of_change(session, target, None))
        for target in subject.targets
    }
    return Trial(subject, kind, trees, _needs_own_run(session, subject.input), level)


def _needs_own_run(session: Session, entry: Input) -> bool:
    return entry in REPORTED or (bool(session.worked_out) and entry.key in _UNDER_REPORTS)


def _changed(session: Session, target: Target, change: Any, since: int | None = None) -> Node:
    return vary(session, target, change, since=since).varied[target.field]


def _changes_in_time(session: Session, target: Target) -> bool:
    tree = value_of(session, target)
    months = used_labels(tree).get("month", [])
    first = restrict(tree, {"month": session.start - 1})
    return any(restrict(tree, {"month": month}) != first for month in months if month in session.months)


def _level_above_zero(entry: Input) -> float:
    """A tenth more than nothing is nothing, so it is tried at its default, or else at 1% or 1."""
    if isinstance(entry.default, int | float) and entry.default > 0:
        return float(entry.default)
    return 0.01 if entry.unit.kind == "share" else 1.0


def _can_be_raised(session: Session, subject: Subject) -> bool:
    if subject.input.key == "postpartum.sterilization":
        return subject.where.get("method", session.methods[0]) in session.permanent_methods
    return subject.input not in REPORTED


def _shares_fit(session: Session, trial: Trial) -> bool:
    """Whether shares of one whole still add up to 100% at most."""
    entry = trial.subject.input
    if entry.key == "postpartum.deliveries":
        items = [item for item in session.all_fields(entry) if session.uses(item)]
        return _largest_sum([trial.trees.get(item, session.tree(item)) for item in items]) <= 1
    return not any(any(sum_problems(session, item, tree)) for item, tree in trial.trees.items())


def _largest_sum(trees: Sequence[Node]) -> float:
    return float(max(sum(pick(tree, where) for tree in trees) for where in places({}, *trees)))
