"""Changing a plan's shape: its agencies, programs, methods, options, states and start, and an input's subscripts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.input import Axis
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import month_key
from fpplanner.session.edits import find, store
from fpplanner.session.session import Field, Session, lookup
from fpplanner.session.subscripts import (
    Label,
    Node,
    Split,
    combine,
    from_month,
    mean_length,
    restrict,
    simplify,
    used_labels,
)


def with_names(session: Session, table: str, names: Sequence[str]) -> Session:
    """These agencies, methods or services and no others. Those that stay keep their values."""
    old = session.data.get(table, {})
    gone = [name for name in old if name not in names]
    if table == "agencies" and len(old) == len(gone) == len(names) == 1:  # the only agency, renamed
        return _pruned(session, session.put((table,), {names[0]: old[gone[0]]}))
    fresh: dict[str, object] = {"general": {}} if table == "agencies" else {}
    changed = session.put((table,), {name: old.get(name, dict(fresh)) for name in names} or None)
    if table == "agencies":
        changed = _with_option_tables(changed, session.options, [name for name in names if name not in old])
    if table == "methods":  # a head count that holds for every method is not for the new ones
        for item in session.all_fields(BY_KEY["initial_actives"]):
            if session.raw(item) and "method" not in used_labels(tree := session.tree(item)):
                changed = store(changed, item, Split("method", dict.fromkeys(session.methods, tree)))
    return _pruned(session, changed)


def with_programs(session: Session, agency: str, programs: Sequence[str]) -> Session:
    changed = session
    mix = session.raw(Field(BY_KEY["general.method_mix"], agency)) or session.raw(
        Field(BY_KEY["postpartum.method_mix"], agency)
    )
    for program in ("general", "postpartum"):
        key = ("agencies", agency, program)
        changed = changed.put(key, (lookup(session.data, key) or {}) if program in programs else None)
    first = Field(BY_KEY[f"{programs[0]}.method_mix"], agency)
    if mix and not any(changed.raw(each) for each in (first, first.sibling(first.input.fallback[0]))):
        changed = changed.put(first.key, mix)
    return _pruned(session, changed)


def with_options(session: Session, options: Sequence[str]) -> Session:
    """An option that is switched off keeps its values."""
    for option, agency in product(set(session.options) - set(options), session.agencies):
        if lookup(session.data, ("agencies", agency, option)) == {}:
            session = session.put(("agencies", agency, option), None)
    added = [option for option in options if option not in session.options]
    added = [option for option in added if not any(option in table for table in session.data["agencies"].values())]
    return _with_option_tables(session.put(("options",), list(options)), added, session.agencies)


def _with_option_tables(session: Session, options: Sequence[str], agencies: Sequence[str]) -> Session:
    """Let these agencies take part in these options."""
    tables = {entry.option for entry in INPUTS if entry.owner == "agencies" and len(entry.parts) > 3}
    for agency in agencies:
        for option in options:
            if option in tables and lookup(session.data, ("agencies", agency, option)) is None:
                session = session.put(("agencies", agency, option), {})
    return session


def with_states(session: Session, states: str) -> Session:
    return _pruned(session, session.put(("states",), states))


def with_start(session: Session, start: int) -> Session:
    """Dated values keep their dates. Those that are over by the new start are dropped."""
    if start == session.start:
        return session

    def moved(item: Field, node: Node) -> Node:
        return node if "reported" in item.input.parts else from_month(node, start)

    return _rewritten(session, session.put(("start",), month_key(start)), moved)


def _pruned(before: Session, after: Session) -> Session:
    """Take names that are gone out of every value."""

    def known(item: Field, axis: Axis, label: Label) -> bool:
        if axis == "program" and item.input.owner == "agencies":
            return label in after.programs(item.owner)
        return axis in ("month", "visit") or label in after.reader(item).labels[axis]

    def prune(item: Field, node: Node) -> Node:
        if not isinstance(node, Split):
            return node
        kept = {label: prune(item, child) for label, child in node.children.items() if known(item, node.axis, label)}
        if node.axis == "state" and "never" in node.children and "never" not in kept:
            kept = {"nonactive": prune(item, node.children["never"]), **kept}
            return kept["nonactive"] if len(kept) == 1 else replace(node, children=kept)
        return replace(node, children=kept)

    def tidy_up(item: Field, node: Node) -> Node:
        node = prune(item, node)
        if item.input.adds_to_one and item.input.adds_over == "method" and before.methods != after.methods:
            return _refilled(after, item, node)
        return node

    after = _rewritten(before, after, tidy_up)
    for table in ("ranges", "standard_errors"):
        for path in after.data.get(table, {}):
            try:
                find(after, path)
            except PlanError:
                after = after.put((table, path), None)
    return after


def _refilled(session: Session, item: Field, mix: Node) -> Node:
    """A mix over the plan's methods that adds up to 1 again."""
    labels, count = session.labels(item), len(session.methods)
    parts = {name: restrict(mix, {"method": name}) for name in session.methods}
    if "method" not in used_labels(mix):
        return Split("method", dict.fromkeys(session.methods, 1 / count), 0.0)

    def share(own: float, *all_shares: float) -> float:
        return own / sum(all_shares) if sum(all_shares) else 1 / count

    return combine(share, labels, Split("method", parts), *parts.values(), inner="method")


def _rewritten(before: Session, after: Session, rewrite: Callable[[Field, Node], Node]) -> Session:
    """Rewrite every value that is a table and still has its place in the plan."""
    for entry in INPUTS:
        for item in after.all_fields(entry):
            if isinstance(after.raw(item), dict | list) and entry.is_numeric:
                old = before.reader(item, 0.0 if entry.zero_fill else before.default(item)).read(
                    after.raw(item), item.key
                )
                if (new := rewrite(item, old)) != old:
                    after = store(after, item, simplify(new, keep_names=True))
                    if after.raw(item) == {}:
                        after = after.put(item.key, None)
    return after


def split_along(session: Session, item: Field, axis: Axis) -> Session:
    """The same plan, with a value written out for each name along the axis."""
    labels, tree = session.labels(item), session.tree(item)
    if tree is None:
        raise PlanError(Problem("this has no value yet. Set one first.", item.key))
    # Patients are a head count, so the programs share them.
    parts = len(labels[axis]) if item.input.key == "initial_actives" and axis not in used_labels(tree) else 1
    every = Split(axis, dict.fromkeys(labels[axis], True))
    written = combine(
        lambda leaf, _: leaf / parts if parts > 1 else leaf, labels, tree, every, inner=item.input.adds_over
    )
    return store(session, item, written)


def merged(session: Session, item: Field, axis: Axis) -> tuple[Session, str]:
    """The plan with one value along the axis, and how that value was chosen."""
    labels, tree = session.labels(item), session.tree(item)
    if axis == "month":
        return store(session, item, restrict(tree, {axis: session.start})), "its value in the first month"
    names = used_labels(tree)[axis] if axis == "visit" else labels[axis]
    if axis == "method":
        names = [name for name in names if session.applies(item.input, name)] or names
    count = 1 if item.input.key == "initial_actives" else len(names)

    def together(*leaves: float | None) -> float | None:
        return None if None in leaves else round(sum(map(mean_length, leaves)) / count, 6)

    parts = (restrict(tree, {axis: name}) for name in names)
    return store(session, item, combine(together, labels, *parts)), "the sum" if count == 1 else "the plain average"
