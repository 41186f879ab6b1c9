"""The conversation about a stock-out."""

import math
import re
from collections.abc import Sequence
from functools import partial

from fpplanner.analysis.results import Results
from fpplanner.analysis.supplies import with_stock_out
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key, month_name
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.solve import take_month
from fpplanner.dialogue.words import month_question, take_places, words_of
from fpplanner.report.document import Number, Paragraph, Report, message
from fpplanner.report.inputs import value_text
from fpplanner.session.remarks import PURPOSE, with_listed
from fpplanner.session.session import Field

_EVERYWHERE = "all of them"
_LENGTH = re.compile(r"\bfor ([1-9]\d{0,2}) (day|week)s?\b", re.IGNORECASE)
_IN_A_MONTH = {"day": 365 / 12, "week": 52 / 12}


def _extra(before: Results, after: Results, months: slice, measure: str, methods: Sequence[str]) -> float:
    gained = ((after.rows(measure, method=m) - before.rows(measure, method=m))[months].sum() for m in methods)
    return max(0.0, float(sum(gained)))


def try_stock_out(conversation: Conversation, text: str) -> Report:
    """stockout METHOD [at AGENCY] from MONTH through MONTH, or from MONTH for N weeks"""
    session, asker, before = conversation.session, conversation.asker, conversation.results
    first, rest = take_month(session, text, "from")
    last, rest = take_month(session, rest, "through|until|to", end=True)
    if length := _LENGTH.search(rest) if last is None else None:
        rest = rest.replace(length[0], " ")
    within, rest = take_places(session, rest)
    if unknown := words_of(rest):
        raise PlanError(
            f'"{unknown[0]}" is not understood. Try: stockout {session.methods[0]} from MONTH through MONTH'
        )
    method = within.get("method") or asker.pick(
        "Which method runs out?", {each: session.method_label(each) for each in session.methods}
    )
    agency = within.get("agency")
    if not text and len(session.agencies) > 1:
        agency = asker.pick("Where?", {_EVERYWHERE: "Everywhere"} | {each: each for each in session.agencies})
        agency = None if agency == _EVERYWHERE else agency
    if first is None:
        first = asker.ask(month_question(session, "What is the first month with none in stock?", session.start))
    if length:
        count = int(length[1]) / _IN_A_MONTH[length[2].lower()]
        last = min(first + math.ceil(count) - 1, session.months[-1])
    else:
        if last is None:
            last = asker.ask(month_question(session, "And the last?", min(first + 2, session.months[-1])))
        if (count := last - first + 1) < 1:
            raise PlanError("The last month is before the first.")
    when = f"from {month_name(first)} {length[0].lower() if length else f'through {month_name(last)}'}"
    what = f"{session.method_words(method)} {f'at {agency} ' if agency else ''}{when}"
    changed = with_listed(with_stock_out(session, method, first, count, agency), PURPOSE, [f"a stock-out of {what}"])
    effect = conversation.change(changed, f"stockout {text or method}")
    end = length[0].lower() if length else f"through {month_key(last)}"
    conversation.was_asked([f"stockout {method}{f' at {agency}' if agency else ''} from {month_key(first)} {end}"])
    months, substitute = (
        slice(first - session.start, last - session.start + 1),
        Field(BY_KEY["methods.substitute"], method),
    )
    extra = partial(_extra, before, conversation.results, months)
    others = [each for each in session.methods if each != method]
    refused = Number(extra("refused", [method]))
    switched = Number(extra("switched_out", [method]) + extra("new_patients", others))
    told = (
        f"With no {what}, {refused} more women who came for it leave with none. "
        f"{switched} take another method: some at once, who are not among those, and some when they try again."
    )
    note = (
        f"It assumes that {value_text(session, substitute)} take another method if one is in stock. "
        "Type undo to take the stock-out back."
    )
    return message(told, *effect.blocks(), Paragraph(note, "note"))
