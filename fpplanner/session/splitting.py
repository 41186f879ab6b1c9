"""The paper's on-line subscripting: splitting an input along an axis, and merging it again."""

from fpplanner.catalog.input import Axis
from fpplanner.common.errors import PlanError, Problem
from fpplanner.session.edits import store
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Split, combine, mean_length, restrict, used_labels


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
