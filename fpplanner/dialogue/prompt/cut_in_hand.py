"""Which cut she means by "the cut": the last fall in the budget of the plan in hand."""

import math
from itertools import pairwise

import numpy as np

from fpplanner.analysis.changes.present import at
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.analysis.whatif import scale
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.resizing import were_let_go
from fpplanner.engine.arithmetic import Array
from fpplanner.session.edits import values_at
from fpplanner.session.remarks import ASSUMPTIONS
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session, lookup

_BUDGET = at("costs.budget")
_SAME = 0.01  # of a budget


def _budgets(session: Session) -> Array:
    """[month], and infinite where there is no limit."""
    return np.array([next(iter(values_at(session, _BUDGET, month)), math.inf) for month in session.months])


def _before_her_last_change(conversation: Conversation) -> Session | None:
    """The plan in hand, with the staff and the budget that it had before her last change, if that was of money."""
    for before, after in reversed(list(pairwise([*conversation.history, conversation.now]))):
        names = {each.split()[0] for each in after.asked.commands} if after.asked else {""}
        if not names <= {"budget", "funding", "resize"} or before.plan is not after.plan:
            break
        if names != {"resize"}:
            session = conversation.session
            for key in (("agencies",), ("options",), ("costs", "budget"), BY_KEY[ASSUMPTIONS].parts):
                session = session.put(key, lookup(before.working.data, key))
            return session
    return None


def _before_it_was_kept(conversation: Conversation) -> Session | None:
    """Or before her later changes. Not if staff have gone since, as the ways are then no longer open."""
    session, plan = conversation.session, conversation.now.plan
    olds = [apply_scenario(plan, conversation.now.scenario).raw(_BUDGET.field)]
    olds += [plan.raw(_BUDGET.field), None] if (conversation.outline.whole_run("refused") or 0) >= 0.5 else []
    others = (session.put(_BUDGET.field.key, old) for old in olds if session.raw(_BUDGET.field) not in (None, old))
    return None if were_let_go(session) else next(others, None)


def _first_fall(free: Results, given: Array) -> tuple[float, int] | None:
    """Its share and its month. Where there was no limit, it is of the year's cost, as a percentage is."""
    limits = _budgets(free.session)
    for span in free.year_spans:
        cost, is_free = 12 * free.rows("cost")[span, 0], np.isinf(limits[span])
        had = np.where(is_free, cost[is_free].mean() if is_free.any() else 0, limits[span])
        if (short := given[span] < 0.999 * had).any():
            first = int(short.argmax())
            return round(1 - given[span][first] / had[first], 3), free.session.start + span.start + first
    return None


def cut_in_hand(conversation: Conversation) -> tuple[Results, float, int] | None:
    """The forecast before the cut, its share, and its first month. Raises PlanError if one share does not give it."""
    if not (session := _before_her_last_change(conversation) or _before_it_was_kept(conversation)):
        return None
    free, given = forecast(session, detail=False), _budgets(conversation.session)
    if not (fall := _first_fall(free, given)):
        return None
    share, since = fall
    if not np.allclose(_budgets(scale(session, _BUDGET, 1 - share, since)), given, rtol=_SAME):
        raise PlanError(
            "This budget does not fall by one share to the end of the plan. Type resize to fit the staff to it. "
            'For the ways to take one step, go back to before it, and give it as in "cut 20% from 2028-01".'
        )
    return free, share, since
