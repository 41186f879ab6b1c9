"""The conversation about a stock-out."""

from fpplanner.analysis.results import Results
from fpplanner.analysis.supplies import with_stock_out
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_name
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.solve import take_month
from fpplanner.dialogue.words import month_question, take_places, words_of
from fpplanner.report.document import Number, Paragraph, Report, message
from fpplanner.report.inputs import value_text
from fpplanner.session.session import Field

_EVERYWHERE = "all of them"


def _extra(before: Results, after: Results, measure: str, method: str, months: slice) -> Number:
    gained = (after.rows(measure, method=method) - before.rows(measure, method=method))[months].sum()
    return Number(max(0.0, float(gained)))


def try_stock_out(conversation: Conversation, text: str) -> Report:
    """stockout METHOD [at AGENCY] from MONTH through MONTH"""
    session, asker, before = conversation.session, conversation.asker, conversation.results
    first, rest = take_month(session, text, "from")
    last, rest = take_month(session, rest, "through|until|to", end=True)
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
    if last is None:
        last = asker.ask(month_question(session, "And the last?", min(first + 2, session.months[-1])))
    if last < first:
        raise PlanError("The last month is before the first.")
    effect = conversation.change(with_stock_out(session, method, first, last, agency), f"stockout {text or method}")
    months, substitute = (
        slice(first - session.start, last - session.start + 1),
        Field(BY_KEY["methods.substitute"], method),
    )
    refused, switched = (
        _extra(before, conversation.results, name, method, months) for name in ("refused", "switched_out")
    )
    told = (
        f"With no {session.method_words(method)} {f'at {agency} ' if agency else ''}from {month_name(first)} through "
        f"{month_name(last)}, "
        f"{switched} of its patients switch method, and {refused} more women who came for it leave with none."
    )
    note = (
        f"It assumes that {value_text(session, substitute)} take another method if one is in stock. "
        "Type undo to take the stock-out back."
    )
    return message(told, *effect.blocks(), Paragraph(note, "note"))
