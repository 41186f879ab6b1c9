"""A scenario is a short overlay on the plan: the values that differ, and what is dropped."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fpplanner.catalog.input import Axis
from fpplanner.common.errors import PlanError, Problem, did_you_mean, raise_errors
from fpplanner.common.paths import Key, join_path, split_path
from fpplanner.session.checks import checked, idle_changes, plan_problems
from fpplanner.session.describe import same_everywhere
from fpplanner.session.edits import store
from fpplanner.session.future import dated_from_start
from fpplanner.session.head_counts import counted_once
from fpplanner.session.session import Data, Field, Session, lookup, with_value
from fpplanner.session.structure import (
    OPEN_TABLES,
    entries,
    field_at,
    limit_problems,
    name_problem,
    schema_at,
    structure_problems,
)
from fpplanner.session.subscripts import Node, Split, combine, simplify, used_labels
from fpplanner.session.values import KEEP, SUM_TOLERANCE

BASE = "base"  # what the plan itself is called beside its scenarios


def apply_scenario(session: Session, name: str) -> Session:
    """The plan as a named scenario changes it."""
    if name not in session.named("scenarios"):
        if name == BASE:
            return session
        hint = did_you_mean(name, session.named("scenarios"))
        raise PlanError(Problem(f'there is no scenario "{name}". {hint}', file=session.name))
    return checked(_overlaid(session, session.data["scenarios"][name]))


def _overlaid(session: Session, overlay: Any) -> Session:
    if not isinstance(overlay, dict):
        raise PlanError("this should be a table of changes, such as costs.budget = 50000.")
    data = _dropped(session.data, overlay.get("drop", []))
    afresh = {*map(split_path, overlay.get("drop", [])), ("demographics", "ages")}  # given whole, not merged
    tables: list[tuple[Field, Any]] = []
    for key, raw in entries({name: value for name, value in overlay.items() if name != "drop"}):
        item = field_at(key)
        if key[0] in ("scenarios", "format"):
            raise PlanError(Problem("a scenario cannot change this.", key))
        if item and item.alternative and lookup(overlay, item.alternative.key) is None:
            data = with_value(data, item.alternative.key, None)
        if item and key not in afresh and _is_in(session, item):
            raw = dated_from_start(session, item, raw)
        if item and isinstance(raw, dict) and key not in afresh:
            tables.append((item, raw))
            key, raw = key[:-1], {}  # its value waits until every agency and method is known
        if raw != {} or lookup(data, key) is None:
            data = with_value(data, key, raw)
    if problems := limit_problems(data) or list(structure_problems(data)):
        raise PlanError(*problems)
    changed = session.with_data(data)
    for item, raw in tables:
        changed = _merged(changed, item, raw)
    return changed


def _is_in(session: Session, item: Field) -> bool:
    return not item.input.owner or item.owner in session.named(item.input.owner)


def _dropped(data: Data, paths: Any) -> Data:
    if not isinstance(paths, list) or not all(isinstance(path, str) for path in paths):
        raise PlanError(Problem('give a list of paths, such as ["agencies.county"].', ("drop",)))
    for path in paths:
        try:
            data = with_value(data, split_path(path), None)
        except ValueError as error:
            raise PlanError(Problem(str(error), ("drop",))) from None
    return data


def _merged(session: Session, item: Field, raw: Any) -> Session:
    """A table changes only the names and months that it lists, but a whole mix replaces the old mix."""
    reader, entry = session.reader(item, KEEP), item.input
    new = reader.read(raw, item.key)
    raise_errors(reader.problems)
    if entry.adds_to_one:
        new = _closed_mixes(new, entry.adds_over)
    labels, old = session.labels(item), session.tree(item)
    if not all(problem.warning for problem in session.read(item)[1]):  # it names something that was dropped
        old = 0.0 if entry.zero_fill else session.default(item)
    new = _keeping_states(new, used_labels(old).get("state", []))
    tree = combine(lambda was, now: was if now is KEEP else now, labels, old, new, inner=entry.adds_over)
    return store(session, item, simplify(counted_once(session, item, old, tree), entry.zero_fill))


def _keeping_states(node: Node, named: list[str]) -> Node:
    """A state that the plan names keeps its value, though the scenario changes a wider one."""
    if not isinstance(node, Split):
        return node
    children = {label: _keeping_states(part, named) for label, part in node.children.items()}
    return replace(node, children=dict.fromkeys(named if node.axis == "state" else (), KEEP) | children)


def _closed_mixes(node: Node, axis: Axis | None) -> Node:
    """Where the shares named add up to 1, the names left out get none."""
    if not isinstance(node, Split):
        return node
    shares = node.children.values()
    if node.axis == axis and all(isinstance(share, float) for share in shares):
        return replace(node, rest=0.0) if abs(sum(shares) - 1) <= SUM_TOLERANCE else node
    return replace(node, children={label: _closed_mixes(part, axis) for label, part in node.children.items()})


def scenario_problems(session: Session, known: list[Problem]) -> Iterator[Problem]:
    """What is wrong in the scenarios, beyond what is `known` of the plan."""
    for name, overlay in session.data.get("scenarios", {}).items():
        try:
            changed = _overlaid(session, overlay)
            problems = [*plan_problems(changed), *idle_changes(session, changed), *_idle_drops(session, overlay)]
        except PlanError as error:
            problems = error.problems
        for problem in problems:
            if problem not in known:
                yield replace(problem, key=("scenarios", name, *problem.key))


def _idle_drops(session: Session, overlay: Data) -> Iterator[Problem]:
    for path in overlay.get("drop", []):
        if all(lookup(data, split_path(path)) is None for data in (session.data, overlay)):
            yield Problem(f"the plan has no {path} to drop.", ("drop",), warning=True)


def with_scenario(base: Session, name: str, changed: Session) -> Session:
    """The plan, holding the difference between itself and `changed` as a named scenario."""
    if message := name_problem("scenarios", name):
        raise PlanError(message)
    if name == BASE:
        raise PlanError(f'"{BASE}" is what the plan itself is called. Choose another name.')
    overlay: Data = {}
    for key, raw in entries(changed.data):
        was = lookup(base.data, key)
        emptied = raw == {} and was is not None and not field_at(key)  # what it held is dropped, below
        if key[0] not in OPEN_TABLES and was != raw and not emptied:
            overlay = with_value(overlay, key, raw)
    drop = list(_missing(base.data, changed.data))
    trial = _overlaid(base, {**overlay, "drop": [join_path(key) for key in drop]})
    for key, _ in entries(overlay):
        item = field_at(key)
        if item and (
            trial.read(item)[1] != changed.read(item)[1]
            or not same_everywhere(changed, item, trial.tree(item), changed.tree(item))
        ):
            drop.append(key)  # merging with the old value would not give the new one
    if drop:
        overlay = {"drop": [join_path(key) for key in drop], **overlay}
    return checked(base.put(("scenarios", name), overlay))


def _missing(base: Data, changed: Data, key: Key = ()) -> Iterator[Key]:
    """The outermost tables and inputs that are in the plan and not in its changed copy."""
    for name, value in base.items():
        here = (*key, name)
        if name not in changed:
            if here[0] not in OPEN_TABLES:
                yield here
        elif isinstance(schema_at(here)[0], dict):
            yield from _missing(value, changed[name], here)
