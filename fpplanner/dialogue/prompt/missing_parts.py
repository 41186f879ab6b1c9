"""What a sentence leaves out, and its commands cannot ask for: a size, an end, or what becomes of the staff."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from fpplanner.analysis.changes.present import has_a_budget, yearly_budget
from fpplanner.analysis.forecast import forecast
from fpplanner.catalog.input import Unit
from fpplanner.common.months import month_name
from fpplanner.common.numbers import parse_amount, plain_number, signed_percent, tidy
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.resizing import DO_STAFF_SHRINK
from fpplanner.dialogue.question import Question

if TYPE_CHECKING:
    from fpplanner.dialogue.sentences.clause import Reading

_ONCE, _A_YEAR = 0.1, 0.03
_LOWER = 0.99  # of the budget, as one that is flat is rounded


def _with_sizes(conversation: Conversation, lines: list[str]) -> list[str]:
    from fpplanner.dialogue.sentences.sentence import LESS, MORE

    for mark, sign, word in ((MORE, 1, "more"), (LESS, -1, "less")):
        if any(mark in line for line in lines):
            unit = Unit("percent", "share", high=1 if sign < 0 else 100)
            is_yearly = any(mark in line and re.search("^growth | yearly", line) for line in lines)
            text, usual = (f"How much {word} each year?", _A_YEAR) if is_yearly else (f"How much {word}?", _ONCE)
            question = replace(number_question(text, "As a percentage.", unit, usual), tip="assumed")
            size = signed_percent(1 + sign * conversation.asker.ask(question))
            lines = [line.replace(mark, size) for line in lines]
    return lines


def _with_ends(conversation: Conversation, lines: list[str], may_end: dict[str, str]) -> list[str]:
    from fpplanner.dialogue.sentences.command_kinds import MAY_PASS, name_of
    from fpplanner.dialogue.sentences.rewording import months_of

    for likely, other in may_end.items():
        own = [line for line in lines if name_of(line) in MAY_PASS and months_of(line) == months_of(likely)]
        lasting, passing = sorted((likely, other), key=len)
        first, last = (month_name(month or 0) for month in months_of(passing))
        choices = {lasting: f"From {first} on", passing: f"Only {first}" if first == last else f"{first} to {last}"}
        tip = f'or say "through {last}"' if likely == lasting else f'or say "from {first}"'
        tip = "" if conversation.somebody_is_there else tip
        question = Question("How long does it hold?", choices=choices, default=likely, tip=tip)
        if own and conversation.asker.ask(question) == other:
            lines = [line.replace(likely, other) if line in own else line for line in lines]
    return lines


def is_a_lower_budget(conversation: Conversation, line: str) -> bool:
    if not (found := re.match(r"budget (-\S+%|\d\S*)(?!.* staff )", line)) or not conversation.outline.has("cost"):
        return False
    return found[1].startswith("-") or parse_amount(found[1]) < _LOWER * yearly_budget(conversation.outline)


def _with_staff(conversation: Conversation, lines: list[str]) -> list[str]:
    """The staff and the clinics that she names go first. With nobody to ask, a lower budget is the plain command."""
    from fpplanner.dialogue.sentences.command_kinds import is_a_what_if

    if lines[0] == "undo":  # these were settled when they were first made
        return lines
    kept = [f"{line} staff stay" if re.match("funding (-|ends)(?!.* staff )", line) else line for line in lines]
    if any(re.match("hours -(?!.* at )|resize|cut", line) for line in lines):
        return kept
    lower = [line for line in lines if is_a_lower_budget(conversation, line)]
    names_some = any(line.startswith(("staff -", "hours -", "close ")) for line in lines)
    is_asked = bool(lower) and conversation.somebody_is_there
    if names_some and (is_asked or kept != lines):
        question = replace(DO_STAFF_SHRINK, text="If that saves too little, what happens to the other staff?")
        end = 1 + max(place for place, line in enumerate(kept) if is_a_what_if(line))
        return [*kept[:end], "resize", *kept[end:]] if conversation.asker.ask(question) == "shrink" else kept
    if is_asked and conversation.asker.ask(DO_STAFF_SHRINK) == "shrink":
        return [f"{line} staff shrink" if line == lower[-1] else line for line in lines]
    if lower and not (is_asked or names_some) and kept == lines:  # so that it is listed among the defaults
        conversation.asker.ask(replace(DO_STAFF_SHRINK, default="stay", tip='or add "and staff shrink"'))
    return lines


def _with_whole(conversation: Conversation, lines: list[str]) -> list[str]:
    """By itself a percentage is of what the plan would cost, which her other changes have moved."""
    shares = [place for place, line in enumerate(lines) if re.match(r"budget [-+]\S+%(?! of )", line)]
    if len(shares) != 1 or lines[0] == "undo" or not conversation.outline.has("cost"):
        return lines
    place, plan = shares[0], conversation.as_budgeted(conversation.session)
    has_a_limit = any(re.match("budget|funding", line) for line in lines[:place])
    if has_a_limit or has_a_budget(plan) or (plan is conversation.session and not place):
        return lines
    whole = plain_number(tidy(yearly_budget(forecast(plan, detail=False)), 4), 12)
    return [re.sub("%", f"% of {whole}", line, count=1) if line == lines[place] else line for line in lines]


def in_full(conversation: Conversation, reading: "Reading") -> list[str]:
    lines = _with_ends(conversation, _with_sizes(conversation, reading.commands), reading.may_end)
    if lines[0] != "undo":  # a change is sized by how full the clinics are
        lines = sorted(lines, key=lambda line: not line.startswith("full "))
    return _with_staff(conversation, _with_whole(conversation, lines))
