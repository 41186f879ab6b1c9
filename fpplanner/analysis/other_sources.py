"""Reported new patients include those whom outreach, advertising or a ward brings. They must not count twice."""

from fpplanner.analysis.budget_split import first_year
from fpplanner.analysis.changes.present import without_limits
from fpplanner.catalog import BY_KEY
from fpplanner.common.numbers import tidy
from fpplanner.session.edits import put_raw
from fpplanner.session.session import Field, Session

_NOTE = "the reported new patients, less those from other sources"
_SOURCES = {"outreach", "follow_up", "advertising", "abortion"}
_ROUNDS = 2  # follow-up and advertising grow with the walk-ins themselves


def net_of_other_sources(session: Session) -> Session:
    """The plan, with walk-ins that leave each agency's new patients as reported."""
    items = [Field(BY_KEY["general.requests"], agency) for agency in session.worked_out]
    items = [item for item in items if session.raw(item) is None or session.notes.get(item.key) == _NOTE]
    for _ in range(_ROUNDS if items and _SOURCES & set(session.options) else 0):
        results = first_year(without_limits(session))
        for item in items:
            worked = session.worked_out[item.owner]
            extra = (results.whole_run("new_patients", item.owner) or 0) / 12 - worked.new
            if abs(extra) > 1e-3 * worked.new and worked.accepting:
                session = put_raw(session, item, tidy(max(0, session.tree(item) - extra / worked.accepting), 4), _NOTE)
    return session
