"""The conversation about orders: her stock, what to order, and a stock-out that it may not prevent."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fpplanner.analysis.changes.present import at
from fpplanner.analysis.orders import ordered_methods, plan_orders, with_shortages
from fpplanner.analysis.periods import Period
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import NotAForm, read_count, read_methods
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.dialogue.rows import as_counts, read_row
from fpplanner.dialogue.words import month_question
from fpplanner.report.document import Paragraph, Report, message, without_advice
from fpplanner.report.orders import for_months, order_blocks
from fpplanner.session.edits import change, values_at
from fpplanner.session.remarks import PURPOSE, with_listed
from fpplanner.session.session import Session

_RULE = ("supplies.order_months", "supplies.lead_months")
_ROW = {"on hand": "methods.initial_stock", "on order": "methods.on_order", "pack size": "methods.pack_size"}
_NOTE = "from the stock cards"


def _stock_question(session: Session, method: str) -> Question:
    def read(text: str) -> dict[str, float]:
        if re.fullmatch(r"\d{1,3}(,\d{3})+", text):  # stock runs to thousands, and the other two are often left out
            text = text.replace(",", "")
        elif " " not in text and text.count(",") == len(_ROW) - 1:
            text = text.replace(",", ", ")
        counts = as_counts(read_row(text, list(_ROW), least=1))
        if counts.get("pack size", 1) < 1:
            raise ValueError("A pack holds at least one.")
        return counts

    return Question(
        f"{session.method_label(method)}: how many {session.value('methods.unit', method)} are on hand, how many are "
        "on order, and how many are in a pack?",
        "At the plan's start, for all your clinics and the store together. See the stock cards. The last two can be "
        "left out.",
        "such as 2400, 0, 100",
        default={},
        default_text="no change" if session.is_given("methods.initial_stock", method) else "not counted",
        read=read,
        said=lambda counts: ", ".join(f"{name} {plain_number(count)}" for name, count in counts.items()).capitalize(),
    )


def _questions(session: Session, methods: list[str], answers: Mapping[str, Any]) -> dict[str, Question]:
    questions = {}
    for key in _RULE:
        entry = at(key).field.input
        questions[key] = number_question(entry.question, entry.help, entry.unit, session.value(key), entry.plausible)
    entry = at("methods.buffer_months").field.input
    least = values_at(session, at(entry.key, methods[0]))[0]
    text = "How many months of stock do you keep as a minimum?"
    questions[entry.key] = number_question(text, entry.help, entry.unit, least, entry.plausible)
    for method in methods:
        questions[f"stock {method}"] = _stock_question(session, method)
        if answers.get(f"stock {method}", {}).get("on order"):
            questions[f"arrives {method}"] = month_question(session, "In which month will they arrive?", session.start)
    return questions


def _with_on_hand(session: Session, method: str, count: float, use: Mapping[str, float]) -> Session:
    """By agency, so that one that is added later has none of it."""
    own = {agency: use.get(agency, 0) or 1e-12 for agency in session.agencies}
    value = {agency: tidy(round(count * share / sum(own.values()), 3)) for agency, share in own.items()}
    return change(session, at(_ROW["on hand"], method), value, note=_NOTE)


def _with_answers(session: Session, answers: Mapping[str, Any], shares: Mapping[str, Mapping[str, float]]) -> Session:
    """`shares` tell how each method's stock is shared among the agencies, which is as its use is."""
    for key in _RULE:
        session = change(session, at(key), tidy(answers[key]))
    methods = [method for method in shares if method in session.methods]
    if methods and answers["methods.buffer_months"] != values_at(session, at("methods.buffer_months", methods[0]))[0]:
        for method in methods:
            session = change(session, at("methods.buffer_months", method), tidy(answers["methods.buffer_months"]))
    for method in methods:
        for name, count in answers[f"stock {method}"].items():
            if name == "on hand":
                session = _with_on_hand(session, method, count, shares[method])
            else:
                session = change(session, at(_ROW[name], method), tidy(count), note=_NOTE)
        if month := answers.get(f"arrives {method}"):
            session = change(session, at("methods.on_order_arrives", method), month_key(month))
    return session


def _use_by_agency(results: Results, method: str) -> dict[str, float]:
    return {agency: results.whole_run("supplies", agency, method) or 0.0 for agency in results.session.agencies}


def ask_for_stock(conversation: Conversation, action: str = "stock") -> None:
    results, session = conversation.results, conversation.session
    if not (methods := ordered_methods(results)):
        return
    answers = conversation.asker.walk(lambda so_far: _questions(session, methods, so_far))
    shares = {method: _use_by_agency(results, method) for method in methods}
    conversation.learn(lambda plan: _with_answers(plan, answers, shares), action)


def count_stock(conversation: Conversation, text: str) -> str:
    """Of one method, from "injectable 2400". Gives that method."""
    name, _, typed = text.rpartition(" ")
    try:
        (method,), count = read_methods(conversation.session, name), read_count(conversation.session, typed)
    except ValueError:
        raise NotAForm('Type "stock" alone, or with a method and a count, as in "stock pill 2400".') from None
    if method not in ordered_methods(conversation.results) or method not in conversation.now.plan.methods:
        raise PlanError(f"The plan itself keeps no stock of {conversation.session.method_words(method)}.")
    use = _use_by_agency(conversation.results, method)
    conversation.learn(lambda plan: _with_on_hand(plan, method, count, use), "stock")
    return method


def show_orders(
    conversation: Conversation, method: str | None, period: Period | None, months: range | None = None
) -> Report:
    if conversation.somebody_is_there and not conversation.session.is_given("supplies.order_months"):
        ask_for_stock(conversation, action="")  # she asked for orders, so undo passes over it
    plan = plan_orders(conversation.results)
    blocks = [
        *(for_months(plan, method, months) if months else ()),
        *order_blocks(plan, method, period, calendar_first=True),
    ]
    shortages = [each for each in plan.shortages if method in (None, each.item.method)]
    hint = 'Type "orders by quarter" for the later ones, or "stock" to give your stock again.'
    if not conversation.somebody_is_there:
        return message(*blocks)
    blocks = without_advice(blocks)
    if not shortages:
        return replace(message(*blocks), hint=hint)
    conversation.asker.show(*blocks)
    try:
        is_wanted = conversation.asker.confirm("See what that stock-out would do?", default=False)
    except GoBack:
        is_wanted = False
    if not is_wanted:
        return message(Paragraph(hint, "note"))
    effect = conversation.change(
        with_listed(with_shortages(conversation.session, shortages), PURPOSE, ["a stock-out"]), "the stock-out"
    )
    return replace(effect, hint="Type undo to take the stock-out back.")
