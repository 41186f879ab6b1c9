"""Commands that change inputs, and take changes back."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import Any

import numpy as np

from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.whatif import relative_factor, scale, set_choice
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import parse_amount, plain_number, tidy
from fpplanner.dialogue.answers import answer_doubt, read_answer
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import Form, refuse_a_trifle
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resizing import fitted, if_staff_shrank
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import ask_since, find_inputs, take_months
from fpplanner.report.comparison import effect_blocks, effect_table
from fpplanner.report.document import Cell, Report, Table, message
from fpplanner.report.inputs import value_text
from fpplanner.report.tables import spoken_money
from fpplanner.session.describe import changed_fields, show_field
from fpplanner.session.edits import Target, change, show_target
from fpplanner.session.future import first_month_of_change
from fpplanner.session.remarks import PURPOSE, listed
from fpplanner.session.reshape import with_start
from fpplanner.session.scalars import read_month as read_any_month
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session

_VALUE = re.compile(
    r"""^((?:"[^"]*"|[^="])*)=(.*)$|^(.*?)\s+(?:(?:to|by)\s+)?([-+−$.]?\s?\d[\d.,%\s-]*|none|[\[{].*)$"""
)

_FEW_INPUTS = 6
_IDLE = "The plan fits in that budget. Money alone brings no patients, so add what it would pay for."
_STAFF = re.compile(r"\s+staff (shrink|stay)\b")


def _value_question(session: Session, target: Target) -> Question:
    entry = target.field.input

    def read(text: str) -> Any:
        factor = relative_factor(text) if entry.is_numeric else None
        return (factor,) if factor is not None else read_answer(text, entry, session.start)

    return Question(
        f"{show_target(target)} is now {value_text(session, target.field)}. What should it be?",
        entry.help,
        entry.unit.name.replace("money", session.value("costs.currency"))
        + ("; or a change, such as +10% or -20%" if entry.is_numeric else ""),
        read=read,
        doubt=lambda value: answer_doubt(value, entry),
    )


@command(
    "set",
    "Change an input",
    "set requests 150",
    "set pill continuation +10% from 2028-01",
    "set PCOMC = 70%, 80%",
    completes="inputs",
)
def set_input(conversation: Conversation, text: str) -> Report:
    session, asker = conversation.session, conversation.asker
    if choice := re.fullmatch(r"(title|months|start|country)\s*(?:=|\bto\b)?\s*(.+)", text):
        changed = set_choice(session, choice[1], choice[2])
        changed = with_start(session, read_any_month(choice[2])) if choice[1] == "start" else changed
        return conversation.change(changed, f"set {text}")
    words, since, until = (text, None, None) if ";" in text else take_months(session, text)
    match = None if re.search(r"\bvisit \d+$", words) else _VALUE.match(words)
    words, typed = ((match[1] or match[3] or ""), (match[2] or match[4] or "").strip()) if match else (words, "")
    if re.match(r"[$.\d]", typed) and re.search(rf"\sby\s+{re.escape(typed)}", text):
        raise PlanError(f'"by {typed}" could be more or less. Write +10% or -10%, or the new value.')
    targets = find_inputs(asker, session, words)
    question = _value_question(session, targets[0])
    value = asker.interpret(question, typed) if typed else None
    if value is None:
        value = asker.ask(question)
        if since is None and "month" in targets[0].field.input.axes and "month" not in targets[0].where:
            since = ask_since(asker, session, "From which month?")
    if targets[0].field.input.key == "transfer" and not targets[0].where and isinstance(value, float):
        value /= max(1, len(session.agencies) - 1)  # in all, and not to each
    changed = session
    for target in targets:
        first = first_month_of_change(session, target, since)
        if isinstance(value, tuple):
            changed = scale(changed, target, value[0], first, until)
        else:
            changed = change(
                changed, target, tidy(value) if isinstance(value, float) else value, since=first, until=until
            )
    return conversation.change(changed, f"set {text or show_target(targets[0])}", _differences(session, changed))


def _differences(before: Session, after: Session) -> Table | str:
    known = set(before.fields())
    rows = [
        [show_field(item), value_text(before, item) if item in known else "not used", value_text(after, item)]
        for item in changed_fields(before, after)
    ]
    return Table("", ["Input", "Was", "Now"], rows) if rows else "No input has a new value."


@command(
    "budget",
    "Hold spending to a budget",
    "budget -20%",
    "budget -20% staff shrink",
    "budget 500,000 from 2028",
    "budget none",
)
def budget(conversation: Conversation, text: str) -> Report | None:
    if "costs" not in conversation.session.options:
        raise PlanError('A budget needs costs. Type "add costs" first.')
    if bare := re.match(r"(\d{0,4}(?:\.\d+)?)[.,]?(?: (from|through|staff) .*)?$", text):
        refuse_a_trifle(conversation, float(bare[1] or 0))
    do_staff_shrink = _STAFF.findall(text) == ["shrink"]
    if do_staff_shrink:
        ask_how_full(Form(conversation, "", None, ""))
    before, steps, amount = conversation.outline, len(conversation.history), _STAFF.sub("", text)
    if (part := re.match(r"(\S+%) of (\S+)", amount)) and (factor := relative_factor(part[1])) is not None:
        amount = plain_number(factor * parse_amount(part[2]), 12) + amount[part.end() :]
    effect = set_input(conversation, f"costs.budget {'= ' if text else ''}{amount}".strip()) or message()
    after = conversation.outline
    conversation.now = replace(conversation.now, action=f"budget {text}" if text else conversation.now.action)
    changed, staff = fitted(after, after.session.start, may_grow=False) if do_staff_shrink else (after.session, "")
    if staff:
        limit = spoken_money(after, tidy(float(np.nanmin(after.rows("budget"))) * 12, 3))
        conversation.change(changed, "resize", f"Spending is held to about {limit} a year. {staff}")
        effect = conversation.as_one_step(steps, before, f"budget {text}")
        conversation.was_asked([f"budget {text}"])
        return effect
    is_harsh = (after.whole_run("refused") or 0) > (before.whole_run("refused") or 0) + 0.5
    is_idle = after.has("budget") and not after.whole_run("refused") and not before.whole_run("refused")
    said = [if_staff_shrank(before, after)] if is_harsh else [_IDLE] if is_idle else []
    return message(*said, *effect.blocks())


@command("changes", "List the changes not yet kept", "changes", "changes all")
def changes(conversation: Conversation, text: str) -> Report:
    if not conversation.now.has_changes:
        return message("There are none.")
    kept = apply_scenario(conversation.now.plan, conversation.now.scenario)
    positions = [*conversation.history, conversation.now]
    steps = list(takewhile(lambda each: each.has_changes, reversed(positions)))
    inputs, is_whole = _differences(kept, conversation.session), len(steps) <= len(conversation.history)
    are_decisions = listed(conversation.session, PURPOSE) != listed(kept, PURPOSE)
    most = 1 if are_decisions else _FEW_INPUTS
    if is_whole and text != "all" and isinstance(inputs, Table) and len(inputs.rows) > most:
        rows: list[list[Cell]] = [[two.in_words(one)] for one, two in pairwise(positions[-len(steps) - 1 :])]
        inputs = Table("", ["Not yet kept"], rows, f'They move {len(inputs.rows)} inputs. "changes all" lists them.')
    return message(inputs, *effect_blocks(forecast(kept, detail=False), conversation.outline))


@command("undo", "Undo the last change")
def undo(conversation: Conversation, text: str) -> Report:
    if not conversation.history:
        raise PlanError("There is nothing to undo.")
    before, last = conversation.outline, conversation.now
    conversation.step_back()
    again = [f"Back to: {'; '.join(each.action for each in last.replaced)}"] if last.replaced else []
    return message(f"Undid: {last.action}", *again, replace(effect_table(before, conversation.outline), note=""))


@command("redo", "Redo what was undone")
def redo(conversation: Conversation, text: str) -> Report:
    if not conversation.undone:
        raise PlanError("There is nothing to redo.")
    before = conversation.outline
    conversation.step_forward()
    return message(f"Redid: {conversation.now.action}", *effect_blocks(before, conversation.outline))
