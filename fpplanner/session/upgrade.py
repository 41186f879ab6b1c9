"""Bringing a plan of format 1 up to date: its own figures stay, and today's defaults fill in the rest."""

from dataclasses import replace

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.choices import FORMAT
from fpplanner.catalog.format1 import CHECKUP_MONTHS
from fpplanner.common.errors import PlanError, Problem, raise_errors
from fpplanner.session.checks import never_expiring
from fpplanner.session.reading import all_problems
from fpplanner.session.session import Field, Session


def upgraded(session: Session) -> Session:
    if session.format == FORMAT:
        raise PlanError(Problem("this plan is up to date already.", file=session.name))
    changed = session.put(("format",), FORMAT)
    for method in never_expiring(session):
        item = Field(BY_KEY["methods.interval"], method)
        if session.raw(item) == CHECKUP_MONTHS:  # format 1 offered these checkups, and wrote them in every plan
            changed = replace(changed.put(item.key, None), notes={**changed.notes, item.key: "no checkups are booked"})
    raise_errors(all_problems(changed), "This plan cannot be brought up to date as it is.")
    return changed
