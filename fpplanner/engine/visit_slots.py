"""How many visit slots a plan needs, and how many of them each row of a batch would have if it ran alone.

Return rates that follow from a method's discontinuation are listed by visit, and a shorter interval makes a longer
list. A batch has the slots of its longest, so each row is told where its own end.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

import numpy as np

from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.input import Axis
from fpplanner.catalog.library import listed_visits
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Label, Node, Split, leaves, mean_length, restrict, used_labels

_FEWEST_VISITS = 2
_ROUNDING = 1e-12


def last_visit(session: Session, visits_named: list[int]) -> int:
    """Of the whole batch. Varying the return rates takes none of the plan's own slots away."""
    own = (session.read(item)[0] for item in session.varied if item.input.key == "continuation")
    return int(max([_FEWEST_VISITS, *visits_named, *used_labels(*own).get("visit", [])]))


def last_visit_by_row(session: Session, trees: dict[Field, Node]) -> Array | None:
    """[B], or None where no interval differs between the rows."""
    if not any(item.input.key == "methods.interval" and _differs_by_row(tree) for item, tree in session.varied.items()):
        return None
    others = used_labels(*(tree for item, tree in trees.items() if item.input.key != "continuation"))
    ends = [end for item in trees if item.input.key == "continuation" for end in _list_ends(session, item)]
    return reduce(np.maximum, ends, np.array([max([_FEWEST_VISITS, *others.get("visit", [])])], float))


def _list_ends(session: Session, item: Field) -> Iterator[Array | int]:
    """Visits [B] that an agency's return rates reach in each row."""
    for method, rates in _lists_by_visit(session.read(item)[0]):
        if _differs_by_row(rates):
            where: dict[Axis, Label] = {"agency": item.owner, "visit": MOST_VISITS}
            intervals = leaves(restrict(session.value("methods.interval", method), where))
            yield from (listed_visits(mean_length(interval)) for interval in intervals)
        else:
            yield max(rates.children)
    for _, rates in _lists_by_visit(session.varied.get(item)):
        if _differs_by_row(rates):  # as when it is saved, a list ends with its last change
            for (_, earlier), (visit, rate) in pairwise(rates.children.items()):
                yield visit * (np.abs(rate - earlier) > _ROUNDING)
        else:
            yield max(rates.children)


def _differs_by_row(tree: Node) -> bool:
    return any(isinstance(mean_length(leaf), np.ndarray) for leaf in leaves(tree))


def _lists_by_visit(node: Node, method: str = "") -> Iterator[tuple[str, Split]]:
    """Each with its method, if it is for one only."""
    if not isinstance(node, Split):
        return
    if node.axis == "visit":
        yield method, node
    for label, child in (*node.children.items(), (method, node.rest)):
        yield from _lists_by_visit(child, label if node.axis == "method" else method)
