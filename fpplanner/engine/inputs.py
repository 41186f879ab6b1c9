"""From a session to the engine's arrays.

Each input becomes [period, ..., B]. A period is a stretch of months in which no input changes. The
middle axes are the input's owner and allowed subscripts in a fixed order: service; agency, unit or
route; method; new method; visit slot; state; season; age; parity. An axis that no value is split
along has length 1.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.choices import PARITIES
from fpplanner.catalog.funders import FUNDERS
from fpplanner.catalog.input import DEVICES, Axis, Input
from fpplanner.catalog.reported import REPORTED
from fpplanner.catalog.staffing import STAFFING
from fpplanner.common.months import SEASONS
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.layout import Layout, Pairs
from fpplanner.engine.visit_slots import last_visit, last_visit_by_row
from fpplanner.session.head_counts import is_by_program
from fpplanner.session.session import Field, Session, lookup
from fpplanner.session.subscripts import Label, Node, Split, Spread, leaves, mean_length, pick, used_labels

Where = dict[Axis, Label]
_INNER: tuple[Axis, ...] = ("method", "to_method", "visit", "state", "season", "age", "parity")
_FOR_REPORTS = frozenset((*STAFFING, *FUNDERS, *REPORTED, BY_KEY["methods.failure"]))
_OUTCOMES = ("funders.abortion_share", "funders.miscarriage_share")


@dataclass(frozen=True)
class Inputs:
    layout: Layout
    arrays: dict[str, Array]  # by the catalog's short key; NaN where nothing is set
    periods: list[int]  # the first month of each
    rows: int
    responses: dict[int, Array]  # by agency: the points of its capacity response curve

    def period(self, month: int) -> int:
        return max(0, bisect_right(self.periods, month) - 1)

    def select(self, rows: slice | Array) -> "Inputs":
        """Some of the batch's rows, in any order and as often as wanted."""
        arrays = {key: a if a.shape[-1] == 1 else np.ascontiguousarray(a[..., rows]) for key, a in self.arrays.items()}
        return replace(self, arrays=arrays, rows=len(np.arange(self.rows)[rows]))


def build_inputs(session: Session) -> Inputs:
    trees = {
        item: _tree(session, item)
        for entry in INPUTS
        if _is_needed(session, entry)
        for item in session.all_fields(entry)
    }
    opening = {name: _opening_trees(session, name) for name in ("open", "methods.open", "closed")}
    used = used_labels(*trees.values(), *(tree for each in opening.values() for tree in each.values()))
    before = session.start - 1  # the start is built from the inputs of this month
    periods = [before, *(month for month in used.get("month", []) if before < month < session.months.stop)]
    layout = _layout(session, trees, last_visit(session, used.get("visit", [])))
    builder = _Builder(layout, periods)
    arrays = _intervals(builder, trees)
    for entry in dict.fromkeys(item.input for item in trees):
        if entry.key not in arrays:
            arrays[entry.key] = builder.array(entry, trees, _plain)
    for name, own in opening.items():
        entry = next(iter(own)).input
        arrays[name] = builder.array(replace(entry, axes=("month",)), own, _plain, entry)
    arrays |= _agency_flags(session)
    if (own_last := last_visit_by_row(session, trees)) is not None and own_last.min() < layout.last_visit:
        arrays["last_visit"] = own_last[None]
    responses = {
        position: np.array(points)
        for position, agency in enumerate(session.agencies)
        if "capacity" in session.options and (points := session.value("capacity.response", agency))
    }
    rows = max([array.shape[-1] for array in arrays.values()] + list(map(_rows, session.varied.values())))
    return Inputs(layout, arrays, periods, rows, responses)


def _is_needed(session: Session, entry: Input) -> bool:
    """Whether the engine reads an input. Those of the reports alone take no time or memory here."""
    if entry.key in _OUTCOMES:
        return session.patients_have_own_risk
    if entry.key == "methods.discontinuation":  # for other methods it reaches the engine as return rates
        return bool(session.devices)
    if not entry.is_numeric or entry.option not in ("", *session.options) or entry in _FOR_REPORTS:
        return False
    return bool(session.devices) or entry.methods != DEVICES


def _rows(tree: Node) -> int:
    lengths = (length for leaf in leaves(tree) for length in (leaf.lengths if isinstance(leaf, Spread) else [leaf]))
    return max(len(each) if isinstance(each, np.ndarray) else 1 for each in lengths)


def _tree(session: Session, item: Field) -> Node:
    """The input's value, or what stands for taking no part."""
    tree = session.tree(item)
    if tree is None and item.input.required and item.input.parts[0] not in ("population", "methods"):
        return 0.0
    return tree


def _opening_trees(session: Session, name: str) -> dict[Field, Node]:
    """1 in the months in which an agency or method is open, or in which an agency has closed, and 0 in the others."""
    prefix, trees = "methods." if name == "methods.open" else "", {}
    for item in session.all_fields(BY_KEY[f"{prefix}opens"]):
        opens, closes = session.tree(item), session.value(f"{prefix}closes", item.owner)
        if name == "closed":
            steps = {0: 0.0} | ({} if closes is None else {closes: 1.0})
        else:
            steps = {0: 1.0} if opens is None or opens < session.start else {0: 0.0, opens: 1.0}
            steps |= {} if closes is None else {closes: 0.0}
        trees[item] = Split("month", steps) if len(steps) > 1 else steps[0]
    return trees


def _layout(session: Session, trees: dict[Field, Node], visits: int) -> Layout:
    on = frozenset(session.options)
    units = tuple((agency, program) for agency in session.agencies for program in session.programs(agency))
    negative = [f"negative_{method}" for method in session.methods] if session.states == "full" else []
    exposures = [state for state, option in (("contacted", "outreach"), ("aware", "advertising")) if option in on]

    def pairs(*keys: str) -> Pairs:
        return tuple(
            (position, target)
            for position, (agency, _) in enumerate(units)
            for target in _receivers(session, agency, [trees.get(Field(BY_KEY[key], agency)) for key in keys])
        )

    return Layout(
        months=session.months,
        options=on,
        agencies=session.agencies,
        units=units,
        methods=session.methods,
        permanent_methods=session.permanent_methods,
        devices=session.devices,
        own_risk=session.patients_have_own_risk,
        services=session.named("services") if "services" in on else (),
        last_visit=visits,
        histories=("never", "ever", *negative),
        exposures=("none", *exposures),
        age_bands=session.age_bands,
        referral_pairs=pairs("referral.first_visit", "referral.later_visits"),
        transfer_pairs=pairs("transfer"),
    )


def _receivers(session: Session, agency: str, shares: list[Node]) -> list[str]:
    """The agencies to which these shares may send women. Only such routes take memory."""

    def reached(node: Node) -> set[str]:
        if not isinstance(node, Split):
            return set(session.agencies) if node is not None and np.any(node) else set()
        if node.axis == "target":
            return {name for name, child in node.children.items() if reached(child)}
        return set().union(*map(reached, node.children.values()))

    names = set().union(*map(reached, shares))
    return [name for name in session.agencies if name in names and name != agency] if names else []


def _plain(leaf: Any) -> Any:
    return math.nan if leaf is None or isinstance(leaf, Spread) else leaf


def _intervals(builder: "_Builder", trees: dict[Field, Node]) -> dict[str, Array]:
    """Intervals as [period, part, U, M, D, B] lengths and shares; a plain interval has one part.

    Those of devices are for checkups, and are kept apart as their means.
    """
    entry, devices = BY_KEY["methods.interval"], builder.layout.devices
    given = {item: tree for item, tree in trees.items() if item.input is entry}
    trees = {item: None if item.owner in devices else tree for item, tree in given.items()}
    spreads = [leaf for tree in trees.values() for leaf in leaves(tree) if isinstance(leaf, Spread)]
    parts = max((len(spread.shares) for spread in spreads), default=1)

    def part(number: int, of_shares: bool) -> Array:
        def read(leaf: Any) -> Any:
            spread = leaf if isinstance(leaf, Spread) else Spread((1.0 if leaf is None else leaf,), (1.0,))
            if number >= len(spread.shares):
                return 0.0 if of_shares else 1.0
            return spread.shares[number] / sum(spread.shares) if of_shares else spread.lengths[number]

        return builder.array(entry, trees, read)

    arrays = {
        name: np.stack(np.broadcast_arrays(*(part(number, of_shares) for number in range(parts))), axis=1)
        for name, of_shares in (("methods.interval", False), ("methods.interval_shares", True))
    }
    if devices:
        checkups = {item: tree if item.owner in devices else None for item, tree in given.items()}
        arrays["methods.checkup_interval"] = builder.array(entry, checkups, lambda leaf: _plain(mean_length(leaf)))
    return arrays


def _agency_flags(session: Session) -> dict[str, Array]:
    has_costs = [lookup(session.data, ("agencies", a, "costs")) is not None for a in session.agencies]
    actives = (session.value("initial_actives", agency) for agency in session.agencies)
    by_program = [[is_by_program(tree, method) for method in session.methods] for tree in actives]
    return {
        "has_costs": np.array(has_costs, float)[None, :, None],
        "actives_by_program": np.array(by_program, float)[None, :, :, None],
    }


class _Builder:
    def __init__(self, layout: Layout, periods: list[int]) -> None:
        self.layout = layout
        self._known_axes: dict[tuple[str, tuple[Axis, ...]], list[list[dict[Any, Label]]]] = {}
        self.periods: list[Where] = [{"month": month} for month in periods]
        self.labels: dict[Axis, Sequence[Label]] = {
            "method": layout.methods,
            "to_method": layout.methods,
            "state": layout.states,
            "visit": [1, *range(1, layout.last_visit + 1)],
            "season": SEASONS,
            "age": layout.age_bands,
            "parity": PARITIES,
        }

    def _axes(self, entry: Input) -> list[list[dict[Any, Label]]]:
        """For each axis of the array, what each position stands for. "owner" picks the tree."""
        layout, by_agency = self.layout, entry.owner == "agencies"
        agency = "owner" if by_agency else "agency"
        axes: list[list[dict[Any, Label]]] = [list(self.periods)]
        if entry.owner == "services":
            axes.append([{"owner": name} for name in layout.services])
        if "target" in entry.axes:
            pairs = layout.transfer_pairs if entry.key == "transfer" else layout.referral_pairs
            routes = [(layout.units[unit], target) for unit, target in pairs]
            axes.append([{agency: a, "program": p, "target": target} for (a, p), target in routes])
        elif "program" in entry.axes:
            axes.append([{agency: a, "program": p} for a, p in layout.units])
        elif by_agency or "agency" in entry.axes:
            axes.append([{agency: a} for a in layout.agencies])
        if entry.owner == "methods":
            axes.append([{"owner": name} for name in layout.methods])
        return axes + [[{axis: label} for label in self.labels[axis]] for axis in _INNER if axis in entry.axes]

    def array(
        self, entry: Input, trees: dict[Field, Node], read: Callable[[Any], Any], of: Input | None = None
    ) -> Array:
        if (entry.owner, entry.axes) not in self._known_axes:
            self._known_axes[entry.owner, entry.axes] = self._axes(entry)
        axes = self._known_axes[entry.owner, entry.axes]
        names = getattr(self.layout, entry.owner) if entry.owner else [""]
        owned = {name: trees[Field(of or entry, name)] for name in names}
        used = {"owner", *used_labels(*owned.values())}
        # An axis of owners or routes is always whole; the others only where some value is split.
        axes = [axis if axis and used & axis[0].keys() else axis[:1] for axis in axes]
        places: list[dict[Any, Label]] = [{}]
        for axis in axes:
            places = [where | place for where in places for place in axis]
        values = [read(pick(owned[where.get("owner", "")], where)) for where in places]
        rows = max([len(leaf) for leaf in values if isinstance(leaf, np.ndarray)], default=0)
        array = np.empty((len(values), rows)) if rows else np.array(values, float)
        for position, leaf in enumerate(values if rows else ()):
            array[position] = leaf
        return array.reshape(*map(len, axes), rows or 1)
