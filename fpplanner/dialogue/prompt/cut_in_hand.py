"""Which cut she means by "the cut": the last fall in the budget of the plan in hand."""

import math
import re
from itertools import pairwise

import numpy as np

from fpplanner.analysis.changes.present import at, yearly_budget
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import signed_percent
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import commands
from fpplanner.dialogue.prompt.resizing import were_let_go
from fpplanner.dialogue.sentences.command_kinds import is_a_what_if
from fpplanner.dialogue.unattended import Unattended
from fpplanner.engine.arithmetic import Array
from fpplanner.session.edits import values_at
from fpplanner.session.remarks import PURPOSE
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session, lookup

_BUDGET = at("costs.budget")
_SAME, _DRIFT = 0.01, 0.05  # of a budget. One that is a share of each year's cost drifts with that


def _budgets(session: Session) -> Array:
    """[month], and infinite where there is no limit."""
    return np.array([next(iter(values_at(session, _BUDGET, month)), math.inf) for month in session.months])


def _is_a_loss(command: str) -> bool:
    return bool(re.match(r"funding (-|ends)|budget (-|\d)", command))


def _can_be_made_again(command: str) -> bool:
    """A form keeps her answers. Another command that she typed alone does not."""
    return is_a_what_if(command) and (" " in command or commands()[command].is_form)


def _without_her_last_loss(conversation: Conversation) -> Session | None:
    """Her changes that are not yet kept, made again without that one. The funding is still what is left."""
    later: list[str] = []
    for before, after in reversed(list(pairwise([*conversation.history, conversation.now]))):
        asked = after.asked.commands if after.asked and before.plan is after.plan else []
        if not (asked and all(map(_can_be_made_again, asked))):
            break
        later = [each for each in asked if each != "resize"] + later
        if not (losses := list(filter(_is_a_loss, later))):
            continue
        later.remove(losses[-1])
        again = Conversation(Unattended(), conversation.file, before, conversation.draft, may_save=False)
        for name, _, text in (each.partition(" ") for each in later):
            commands()[name].handler(again, text)
        session = again.session
        for key in ("funders.funding", "funders.sources", PURPOSE):
            session = session.put(BY_KEY[key].parts, lookup(conversation.session.data, BY_KEY[key].parts))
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


def _is_one_step(had: Array, given: Array, first: int) -> bool:
    """Whether the budget is as it was until then, and then stays at one level, or at one share of what it was."""
    level = given[first:] / (had[first:] if np.isfinite(had[first:]).all() else 1)
    is_steady = np.isfinite(level).all() and np.allclose(level, level[0], rtol=_DRIFT)
    return bool(is_steady and np.allclose(had[:first], given[:first], rtol=_SAME))


def _was_typed(conversation: Conversation, words: str) -> bool:
    steps = (each.asked for each in (*conversation.history, conversation.now) if each.asked)
    return any(command.startswith(words) for asked in steps for command in asked.commands)


def cut_in_hand(conversation: Conversation, size: float | None = None) -> tuple[Results, float, int] | None:
    """The forecast before the cut, its share, and its first month. With a `size`, only if it is that of her last loss.

    Raises PlanError where she has a cut, and one share does not give it.
    """
    if not (session := _without_her_last_loss(conversation) or (None if size else _before_it_was_kept(conversation))):
        return None
    free, given = forecast(session, detail=False), _budgets(conversation.session)
    share, since = _first_fall(free, given) or (0, 0)
    is_all_of_it = share and _is_one_step(_budgets(session), given, since - session.start)
    if size:
        is_hers = abs(size - share) < _SAME / 2 or _was_typed(conversation, f"budget {signed_percent(1 - size)}")
        return (free, share, since) if is_all_of_it and is_hers else None
    if share and not is_all_of_it:
        raise PlanError(
            "This budget does not fall by one share to the end of the plan. Type resize to fit the staff to it. "
            'For the ways to take one step, go back to before it, and give it as in "cut 20% from 2028-01".'
        )
    if not share and were_let_go(conversation.session):
        raise PlanError("Your other changes save enough by themselves. Type resize to fit the staff to what is left.")
    return (free, share, since) if share else None


def share_of_her_budget(conversation: Conversation, since: int) -> float | None:
    """What is gone by that month, of the budget of the plan itself. The brief sets the two side by side."""
    plan = forecast(conversation.now.plan, detail=False)
    left = _budgets(conversation.session)[since - conversation.session.start]
    return 1 - left / whole if plan.has("cost") and (whole := yearly_budget(plan)) > left else None
