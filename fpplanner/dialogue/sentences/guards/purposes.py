"""A time, a place or a method that belongs to her reason, and not to the change: "close C for the March meeting"."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.dialogue.sentences.rewording import MONTHS
from fpplanner.dialogue.sentences.sentence import ACTIONS, Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, word_for

_NARROWING = (*TIMES, "agency", "method")


def _in_its_reason(s: Sentence) -> list[Token]:
    """What follows "so" or "because", or an aim, where the change itself is complete before that."""
    for place, token in enumerate(s.tokens):
        is_an_aim = token.kind == "reach" and token.role == "to"
        is_a_mark = token.kind in ("so_then", "because") or is_an_aim or token.says("ready")
        earlier, later = s.tokens[:place], s.tokens[place + 1 :]
        is_complete = any(t.kind in (*ACTIONS, *AMOUNTS) for t in earlier) and not any(t.kind in AMOUNTS for t in later)
        if is_a_mark and is_complete and not any(t.kind in ("start", "stop", "stockout", "move") for t in later):
            return later
    return []


def _of_its_result(s: Sentence) -> Token | None:
    """As in "how many more users would it give us by 2029"."""
    is_asked = phrase_in(s.text, "how_much", at_start=True)
    dates = (two for one, two in pairwise(s.tokens) if two.role == "by" or one.text.endswith(f" {word_for('by')}"))
    return next((token for token in dates if is_asked and token.kind in TIMES), None)


def _is_named_only_there(name: Token, s: Sentence) -> bool:
    if name.kind == "method":
        return sum(token.kind == "method" and token.value.own == name.value.own for token in s.tokens) == 1
    return len(s.session.agencies) > 1 and sum(token.value == name.value for token in s.tokens) == 1


def asks_of_another_date(s: Sentence) -> bool:
    """As in "what would a raise in July cost in 2028"."""
    return bool(re.search("date .*cost in date$", s.shape))


def by_its_purpose(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    meetings = (one for one, two in pairwise(s.tokens) if one.kind in TIMES and two.kind == "reader")
    stray = next((token for token in _in_its_reason(s) if token.kind in _NARROWING), None)
    stray = stray or next((each for each in meetings if each.role in ("for", "at", "to")), None) or _of_its_result(s)
    if asks_of_another_date(s):
        yield f'"{s.tokens[-1].text}" may not be when the change is made. Make it, and then ask about that year.'
    is_the_only_one = stray and sum(token.kind in TIMES for token in s.tokens) == 1
    if stray and stray.kind in TIMES and is_the_only_one and not re.search(r" by \d", commands[0]):
        ways = ["; ".join(MONTHS.sub("", each) for each in commands), "; ".join(commands)]
        raise Unsure(f'"{stray.text}" may not be when the change is made.', ways)
    if stray and stray.kind not in TIMES and _is_named_only_there(stray, s) and " send " not in commands[0]:
        yield f'"{stray.text}" could be a part of the change, or only of the reason for it.'
