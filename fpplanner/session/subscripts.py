"""A value as a tree: a leaf holds everywhere, and a Split divides it along one axis."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from fpplanner.catalog.input import Axis

Label = Any  # a name; or a whole number on the month and visit axes
Node = Any  # a Split or a leaf. A leaf is a float, a Spread, text, or an array with one value a batch row.
Labels = Mapping[Axis, Sequence[Label]]

ORDERED: tuple[Axis, ...] = ("month", "visit")  # a label holds until the next one
# Method comes before program, so that a change never copies a method's head count to each program.
_NESTING: tuple[Axis, ...] = (
    "agency",
    "method",
    "program",
    "target",
    "to_method",
    "state",
    "age",
    "parity",
    "season",
    "month",
    "visit",
)


@dataclass(frozen=True)
class Spread:
    """A distribution of visit intervals."""

    lengths: tuple[Any, ...]
    shares: tuple[float, ...]


def mean_length(leaf: Any) -> Any:
    if isinstance(leaf, Spread):
        return sum(length * share for length, share in zip(leaf.lengths, leaf.shares, strict=True))
    return leaf


@dataclass(frozen=True)
class Split:
    axis: Axis
    children: dict[Label, Node]  # ascending on an ordered axis
    rest: Node = None  # for labels that are not named

    @cached_property
    def _labels(self) -> list[Label]:
        return list(self.children)

    def child(self, label: Label) -> Node:
        if label in self.children:
            return self.children[label]
        if self.axis in ORDERED:
            return self.children[self._labels[max(0, bisect_right(self._labels, label) - 1)]]
        if self.axis != "state":
            return self.rest
        return next((self.children[name] for name in _wider_states(label) if name in self.children), self.rest)


def _wider_states(state: str | tuple[str, str]) -> tuple[str, ...]:
    """A state, then those that include it. The engine's states are (exposure, history) pairs."""
    exposure, history = state if isinstance(state, tuple) else (state, state)
    if history.startswith("negative"):
        return (exposure, history, "negative", "ever", "nonactive")
    if history in ("contacted", "aware"):
        return (history, "nonactive", "never")
    return (exposure, history, "nonactive")


def pick(node: Node, where: Mapping[Axis, Label]) -> Node:
    """The leaf at a place that names every axis the tree uses."""
    while isinstance(node, Split):
        node = node.child(where[node.axis])
    return node


def restrict(node: Node, where: Mapping[Axis, Label]) -> Node:
    """The tree that is left once some axes are settled."""
    if not isinstance(node, Split):
        return node
    if node.axis in where:
        return restrict(node.child(where[node.axis]), where)
    children = {label: restrict(child, where) for label, child in node.children.items()}
    return Split(node.axis, children, restrict(node.rest, where))


def from_month(node: Node, first: int) -> Node:
    """The same tree, with its dated values beginning in this month."""
    if not isinstance(node, Split):
        return node
    children = {label: from_month(child, first) for label, child in node.children.items()}
    if node.axis == "month":
        later = {month: child for month, child in children.items() if month > first}
        children = {first: Split("month", children).child(first), **later}
    return Split(node.axis, children, node.rest)


def splits(node: Node) -> list[Split]:
    found = [node] if isinstance(node, Split) else []
    for split in found:  # grows as it goes
        found += [child for child in (*split.children.values(), split.rest) if isinstance(child, Split)]
    return found


def leaves(node: Node) -> list[Node]:
    children = [child for split in splits(node) for child in split.children.values()]
    return [each for each in children or [node] if not isinstance(each, Split)]


def used_labels(*nodes: Node) -> dict[Axis, list[Label]]:
    """The axes along which the trees are split, and the labels named on each."""
    used: dict[Axis, dict[Label, None]] = {}
    for node in nodes:
        for split in splits(node):
            used.setdefault(split.axis, {}).update(dict.fromkeys(split.children))
    return {axis: sorted(names) if axis in ORDERED else list(names) for axis, names in used.items()}


def _all_labels(axis: Axis, named: Sequence[Label], labels: Labels) -> list[Label]:
    return list(named) if axis in ORDERED else list(dict.fromkeys([*labels[axis], *named]))


def places(labels: Labels, *nodes: Node, without: Axis | None = None) -> Iterator[dict[Axis, Label]]:
    """Every place at which the trees could hold a different value."""
    used = {a: _all_labels(a, named, labels) for a, named in used_labels(*nodes).items() if a != without}
    for combination in product(*used.values()):
        yield dict(zip(used, combination, strict=True))


def combine(function: Callable[..., Node], labels: Labels, *nodes: Node, inner: Axis | None = None) -> Node:
    """Apply a function to the leaves of several trees, place by place. `inner` nests last but for visits."""
    used = used_labels(*nodes)
    if not used:
        return function(*nodes)
    axis = min(used, key=lambda each: (each == "visit", each == inner, _NESTING.index(each)))
    children = {
        label: combine(function, labels, *(restrict(node, {axis: label}) for node in nodes), inner=inner)
        for label in _all_labels(axis, used[axis], labels)
    }
    return Split(axis, children)


def simplify(node: Node, keep_names: bool) -> Node:
    """Drop repeats. With `keep_names`, a table of names stays one even when its values are alike."""
    if not isinstance(node, Split):
        return node
    pairs = [(label, simplify(child, keep_names)) for label, child in node.children.items()]
    if node.axis == "month":
        pairs = [pair for i, pair in enumerate(pairs) if i == 0 or pair[1] != pairs[i - 1][1]]
    while node.axis == "visit" and len(pairs) > 1 and pairs[-1][1] == pairs[-2][1]:
        pairs.pop()
    alike = all(child == pairs[0][1] for _, child in pairs)
    if pairs and alike and (node.axis in ORDERED or (not keep_names and node.rest is None)):
        return pairs[0][1]
    return Split(node.axis, dict(pairs), node.rest)
