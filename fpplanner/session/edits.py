"""Changing one input by its path, wholly or at some of its subscripts."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.input import Axis
from fpplanner.common.errors import PlanError, Problem, did_you_mean, raise_errors
from fpplanner.common.months import parse_month
from fpplanner.common.numbers import parse_number, tidy
from fpplanner.common.paths import Key, join_path, split_path
from fpplanner.common.text import listing
from fpplanner.session.describe import show_field, show_place
from fpplanner.session.head_counts import counted_once
from fpplanner.session.session import Field, Session
from fpplanner.session.structure import field_at, schema_at, unknown_key
from fpplanner.session.subscripts import (
    ORDERED,
    Label,
    Node,
    Split,
    Spread,
    combine,
    mean_length,
    pick,
    places,
    restrict,
    simplify,
    used_labels,
)
from fpplanner.session.toml_text import parse_toml
from fpplanner.session.values import label_key, write_value

Change = Callable[[Any], Any]  # from an old number to a new one, or to an array with one value a batch row


@dataclass(frozen=True)
class Target:
    """What a path names: an input, and perhaps some of its subscripts."""

    field: Field
    where: dict[Axis, Label] = dataclasses.field(default_factory=dict)

    @property
    def path(self) -> str:
        return join_path((*self.field.key, *(label_key(axis, label) for axis, label in self.where.items())))


def show_target(target: Target) -> str:
    return ", ".join(filter(None, [show_field(target.field), show_place(target.where)]))


def find(session: Session, path: str | Key) -> Target:
    """Resolve a path, or say what is wrong with it."""
    try:
        key = split_path(path) if isinstance(path, str) else path
    except ValueError as error:
        raise PlanError(str(error)) from None
    if len(key) > 1 and key[0] == "methods":
        key = (key[0], session.method_named(key[1]) or key[1], *key[2:])
    item, (node, depth) = field_at(key), schema_at(key)
    if len(key) > 1 and key[0] in ("agencies", "methods", "services") and key[1] not in session.named(key[0]):
        hint = did_you_mean(key[1], session.named(key[0]))
        raise PlanError(Problem(f'the plan has no "{key[1]}" among its {key[0]}. {hint}', key))
    if item is None and len(key) == 1 and (near := [each.path for each in session.fields() if key[0] in each.key[1:]]):
        raise PlanError(Problem(f"give the input's whole path, such as {listing(near, 3, 'or')}.", key))
    if item is None:
        if not isinstance(node, dict):
            raise PlanError(Problem("this is not a number that the model uses.", key))
        inside = session.named(key[0]) if "*" in node else node
        whole = f"this is a table, not one input. It holds: {', '.join(inside)}."
        raise PlanError(Problem(unknown_key(key) if depth < len(key) else whole, key))
    where: dict[Axis, Label] = {}
    for part in key[depth:]:
        try:
            where.update([_subscript(session, item, part, where)])
        except ValueError as error:
            raise PlanError(Problem(str(error), key)) from None
    return Target(item, where)


def _subscript(session: Session, item: Field, part: str, taken: Iterable[Axis]) -> tuple[Axis, Label]:
    free = [axis for axis in item.input.axes if axis not in (*taken, "length")]
    reader = session.reader(item)
    if not reader.axis_of([part], free):
        part = session.method_named(part) or part
    if axis := reader.axis_of([part], free):
        return axis, parse_month(part) if axis == "month" else part
    if "visit" in free and part.isdecimal() and len(part) < 4 and 0 < int(part) < MOST_VISITS:
        return "visit", int(part)
    raise ValueError(reader.unknown(part, free))


def values_at(session: Session, target: Target, month: int | None = None) -> list[Any]:
    """The numbers that a path covers in a month, by default the first. A distribution gives its mean."""
    where: dict[Axis, Label] = {"month": session.start if month is None else month, **target.where}
    tree = restrict(session.tree(target.field), where)
    leaves = [pick(tree, place) for place in places(session.labels(target.field), tree)]
    return [mean_length(leaf) for leaf in leaves if leaf is not None]


def _mask(session: Session, tree: Node, where: dict[Axis, Label], months: tuple[int | None, int | None]) -> Node:
    """A tree that is True where a change applies."""
    used = used_labels(restrict(tree, {axis: where[axis] for axis in where if axis not in ("month", "visit")}))
    mask: Node = True
    used["state"] = used_labels(tree).get("state", [])  # a state that is named keeps its own value
    for axis, label in where.items():
        named = used.get(axis, [])
        if axis == "month":  # holds until the next month that the value names
            steps = {label: mask} | dict.fromkeys([m for m in named if m > label][:1], False)
            first = named[0] if named else session.start
            mask = Split(axis, ({first: False} if label > first else {}) | steps)
        elif axis == "visit":  # a list's last entry also stands for later visits
            last = label if label == len(named) > 1 else label + 1
            mask = Split(axis, {visit: visit == label and mask for visit in range(1, last + 1)})
        else:
            mask = Split(axis, {**dict.fromkeys(named if axis == "state" else (), False), label: mask}, False)
    since, until = months
    if since is not None or until is not None:
        steps = {session.start - 1: mask} if since is None else {min(session.start, since - 1): False, since: mask}
        mask = Split("month", steps | ({} if until is None else {until: False}))
    return mask


def _changed_tree(
    session: Session, target: Target, new: Change | Node, months: tuple[int | None, int | None], balance: bool
) -> Node:
    item, entry = target.field, target.field.input
    if months != (None, None) and ("month" not in entry.axes or "month" in target.where):
        why = "the path names a month already" if "month" in target.where else "this holds for the whole run"
        raise PlanError(Problem(f"{why}, so it cannot change from a month on.", item.key))
    tree, labels, given = session.tree(item), session.labels(item), None if callable(new) else new

    def apply(old: Any, value: Any) -> Any:
        if not callable(new):
            return value
        if isinstance(old, Spread):  # stretch it to the new mean
            stretch = new(mean_length(old)) / mean_length(old)
            return Spread(tuple(_at_least_one(length * stretch) for length in old.lengths), old.shares)
        return None if old is None else new(old)

    axis = entry.adds_over
    if not (balance and entry.adds_to_one and axis in target.where and len(labels[axis]) > 1):
        mask = _mask(session, tree, target.where, months)
        return combine(lambda old, on, value: apply(old, value) if on else old, labels, tree, mask, given, inner=axis)

    def balanced(old: Any, own: Any, on: bool, is_own: bool, value: Any) -> Any:
        """The other shares keep their proportions and fill what is left."""
        if not on:
            return old
        share = apply(own, value)
        alone = own >= 1  # then there are no proportions to keep
        return share if is_own else (1 - share) * (old + alone / (len(labels[axis]) - 1)) / (1 - own + alone)

    elsewhere = {each: label for each, label in target.where.items() if each != axis}
    own_place = {axis: target.where[axis]}
    masks = _mask(session, tree, elsewhere, months), _mask(session, tree, own_place, (None, None))
    return combine(balanced, labels, tree, restrict(tree, own_place), *masks, given, inner=axis)


def _at_least_one(months: Any) -> Any:
    return months + (1 - months) * (months < 1)  # for a number or an array alike


def store(session: Session, item: Field, tree: Node, note: str = "") -> Session:
    """Put a whole tree in the plan's data, unchecked. The note is written beside it on saving."""
    return put_raw(session, item, write_value(tree, item.input), note)


def put_raw(session: Session, item: Field, raw: Any, note: str = "") -> Session:
    if item.alternative:
        session = session.put(item.alternative.key, None)
    notes = {key: text for key, text in session.notes.items() if key != item.key}
    return replace(session.put(item.key, raw), notes=notes | ({item.key: note} if note else {}))


def change(
    session: Session,
    target: Target,
    new: Any,
    *,
    since: int | None = None,
    until: int | None = None,
    note: str = "",
    balance: bool = True,
) -> Session:
    """A plan with one input changed, unchecked: pass it to `checked` when all changes are made.

    `new` is a value as a file would hold it, or a function of the old number. The change holds from
    month `since` until the month before `until`. With `balance`, changing one share of a mix
    rescales the others.
    """
    item = target.field
    if item.input.key == "demographics.ages" and not target.where and not callable(new):
        return put_raw(session, item, new, note)  # it names its own bands
    if not callable(new):
        reader = session.reader(item, 0.0 if item.input.zero_fill else session.default(item))
        raw, new = new, reader.read(new, split_path(target.path), tuple(target.where))
        raise_errors(reader.problems)
        if not target.where and since is None and until is None:
            return put_raw(session, item, raw, note)
    if session.tree(item) is None and (callable(new) or since is not None or target.where.keys() & ORDERED):
        raise PlanError(Problem("this has no value yet. Give it one for the whole run first.", item.key))
    tree = counted_once(session, item, session.tree(item), _changed_tree(session, target, new, (since, until), balance))
    return store(session, item, simplify(tree, item.input.zero_fill), note)


def vary(
    session: Session, target: Target, new: Change, *, since: int | None = None, until: int | None = None
) -> Session:
    """Like `change`, but for forecasting only: `new` may return an array, one value for each batch row.

    Nothing is checked, so keep the values within the input's unit.
    """
    tree = _changed_tree(session, target, new, (since, until), balance=True)
    return replace(session, varied={**session.varied, target.field: tree})


def typed_value(text: str) -> Any:
    """What follows = in PATH=VALUE: TOML if it is a list, table or quoted, else a number or plain text."""
    if text[:1] in ("[", "{", '"'):
        return parse_toml(f"value = {text}", f"the value {text[:60]}")["value"]
    try:
        return text if text.endswith("%") else tidy(parse_number(text), 17)
    except ValueError:
        return text
