"""In a plan made from reports, the past is known: a what-if changes only the future."""

from typing import Any

from fpplanner.catalog.input import MONTH
from fpplanner.common.months import looks_like_month, month_key
from fpplanner.session.edits import Target, store
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import restrict, used_labels

_NO_PAST = ("funders", "staffing", "reported", "costs")  # tables whose values do not shape the start


def _shapes_the_past(session: Session, item: Field) -> bool:
    entry = item.input
    if not (session.worked_out and entry.is_numeric and "month" in entry.axes) or session.tree(item) is None:
        return False
    return entry.key == "costs.budget" or (entry.parts[-2] not in _NO_PAST and entry.key != "methods.unit_cost")


def first_month_of_change(session: Session, target: Target, since: int | None) -> int | None:
    """The month from which a change holds, where the user has named none."""
    if since is None and "month" not in target.where and _shapes_the_past(session, target.field):
        return session.start
    return since


def dated_from_start(session: Session, item: Field, raw: Any) -> Any:
    """The same for a scenario's value."""

    def has_dates(value: Any) -> bool:
        return isinstance(value, dict) and any(
            looks_like_month(name) or has_dates(part) for name, part in value.items()
        )

    return {month_key(session.start): raw} if _shapes_the_past(session, item) and not has_dates(raw) else raw


def with_nothing_changed(session: Session) -> Session:
    """The plan as it stood in the month before the start. It is the same object if nothing changes in it."""
    before = session
    for item in session.fields():
        if session.raw(item) is None or "reported" in item.input.parts:
            continue
        tree = session.tree(item)
        if item.input.unit == MONTH and item.input.parts[-1] == "closes" and tree >= session.start:
            before = before.put(item.key, None)
        elif any(month >= session.start for month in used_labels(tree).get("month", [])[1:]):
            before = store(before, item, restrict(tree, {"month": session.start - 1}))
    return before
