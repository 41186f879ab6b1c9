"""The lists that a plan keeps as text, with semicolons between their entries."""

from collections.abc import Sequence

from fpplanner.catalog import BY_KEY
from fpplanner.session.session import Session

PURPOSE, ASSUMPTIONS = "funders.purpose", "funders.assumptions"
HOW_FULL = "How full are the clinics now?"
STAFF_AND_HOURS = "What happens to staff and hours"
HOW_IT_IS_TAKEN = "How is the cut taken?"
ROOM_ELSEWHERE = "Do the others have room for the women who move?"
HOW_SURE, UNSURE_BY = (
    "How far could its gain be from that?",
    0.5,
)  # of a new service. The trials' own ranges are as wide
OWN_ESTIMATE = "the program's own estimate"  # the source of an answer that is not the default
A_CUT, LOST_FUNDING = "a cut of", "losing funding from"
LESS_MONEY = (A_CUT, LOST_FUNDING)  # purposes that say why the budget is less
CLOSING, WITHDRAWING = "closing", "withdrawing"  # a clinic, and a method
NEW_FUNDING = "new funding from"  # which pays for the others
MORE_STAFF, LONGER_HOURS = "more staff", "longer hours"  # and those of a cost that need not be met


def listed(session: Session, key: str) -> list[str]:
    return [each.strip() for each in (session.value(key) or "").split(";") if each.strip()]


def with_listed(session: Session, key: str, more: Sequence[str]) -> Session:
    """The oldest entries make way when the list is full."""
    entry = BY_KEY[key]
    entries = list(dict.fromkeys([*listed(session, key), *(each.replace(";", ",") for each in more)]))
    while len("; ".join(entries)) > entry.unit.longest:
        del entries[0]
    return session.put(entry.parts, "; ".join(entries)) if entries else session
