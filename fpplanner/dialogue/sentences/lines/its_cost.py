"""What it costs to bring a change about, as in "reminders cut dropout by a fifth and cost 1,500 a month"."""

import re
from collections.abc import Callable
from dataclasses import replace

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import BROUGHT_ABOUT
from fpplanner.dialogue.sentences.lines.outcomes import framed
from fpplanner.dialogue.sentences.rules.parts import monthly_money
from fpplanner.dialogue.sentences.sentence import Sentence

_OF_A_MEANS = {"unknown", "filler", "article", "new", "package", "for", "of", "people"}


def with_its_cost(text: str, blank: Callable[[str], Sentence], read: Callable[[str], Reading]) -> Reading | None:
    for parts in framed(text, "its_cost"):
        money, means = blank(parts["one"]), blank(parts.get("other", ""))
        if (cost := monthly_money(money)) and not money.left_over() and {t.kind for t in means.tokens} <= _OF_A_MEANS:
            reading = read(parts["change"])
            if (
                reading.is_a_sized_change
                and len(reading.commands) == 1
                and re.match(BROUGHT_ABOUT, reading.commands[0])
            ):
                return replace(reading, commands=[f"{reading.commands[0]} cost {cost}"])
    return None
