"""What a sentence leaves out, and its commands cannot ask for: a size, or whether a change ends."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from fpplanner.catalog.input import Unit
from fpplanner.common.months import month_name
from fpplanner.common.numbers import signed_percent
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.question import Question

if TYPE_CHECKING:
    from fpplanner.dialogue.sentences.clause import Reading

_ONCE, _A_YEAR = 0.1, 0.03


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


def in_full(conversation: Conversation, reading: "Reading") -> list[str]:
    return _with_ends(conversation, _with_sizes(conversation, reading.commands), reading.may_end)
