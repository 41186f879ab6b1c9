"""Times that are not how long a change lasts.

So many months are that only in a few places of a sentence. Elsewhere they may describe something, as in "a nurse with
two years' experience" and "dropout at six months".
"""

import re
from collections.abc import Iterator, Sequence

from fpplanner.dialogue.sentences.command_kinds import CAMPAIGNS, name_of
from fpplanner.dialogue.sentences.rewording import MONTHS, months_of, without_its_end
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_ENDS_ITS_PHRASE = ("", "and", "from", "in", "at", "after", "not", "of")
_EVENTS = ("stop", "lose", "down", "up", "stockout", "package")


def _is_its_length(span: Token, earlier: Sequence[Token], later: Sequence[Token], command: str) -> bool:
    before, after = (NOTHING, *earlier)[-1], (*later, NOTHING)[0]
    if span.role in ("for", "in", "after", "by") or name_of(command) in ("stockout", *CAMPAIGNS):
        return True
    if span.role == "of":  # a closure of two months
        return earlier[-2].kind in _EVENTS or earlier[-2].says("a_length")
    if span.role or any(token.says("having_it") for token in earlier[-2:]):
        return any(token.says("a_length") for token in later[:2]) and not span.role
    is_an_event = before.kind in ("", "article") and any(token.kind in _EVENTS for token in later[:4])
    is_new_money = command.startswith(("funding +", "funding begins"))
    is_for_so_long = any(token.says("a_length") for token in later[:3]) or before.says("over")
    is_alone = after.kind in _ENDS_ITS_PHRASE or after.says("only") or after.says("without")
    return is_alone or is_an_event or is_new_money or (is_for_so_long and not before.says("her_own"))


def _doubt_an_end(s: Sentence, commands: Sequence[str]) -> None:
    """As in "a nurse retires during the summer" and "phase in workers from January to June"."""
    first, last = months_of(commands[0])
    has_a_length = any(token.kind == "span" and token.role in ("for", "") for token in s.tokens)
    if not last or has_a_length or any(token.kind == "before" for token in s.tokens) or " yearly" in commands[0]:
        return
    is_within = any(token.says("at_some_time") for token in s.tokens)
    words = phrase_in(s.text, "once_and_for_all") or phrase_in(s.text, "by_degrees")
    if is_within and name_of(commands[0]) not in CAMPAIGNS:
        words = words or phrase_in(s.text, "at_a_stroke")
    if words:
        undated = [MONTHS.sub("", each) for each in commands]
        starts = [first, *([last + 1] if last + 1 in s.session.months else [])]
        ways = ["; ".join(f"{each}{dated(start, None)}" for each in undated) for start in starts]
        raise Unsure(f'With "{words}", the change may last. Give its first month.', [*ways, "; ".join(commands)])


def by_its_length(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    _doubt_an_end(s, commands)
    first, last = months_of(commands[0])
    for place, span in enumerate(s.tokens):
        if span.kind != "span":
            continue
        earlier, later = s.tokens[:place], s.tokens[place + 1 :]
        if last and not _is_its_length(span, earlier, later, commands[0]):
            lasting = list(map(without_its_end, commands))
            raise Unsure(
                f'"{span.text}" may not be how long the change lasts.', ["; ".join(lasting), "; ".join(commands)]
            )
        is_within = span.role == "in" and (
            earlier[-1].kind == "edge" or (earlier[-1].says("within") and any(t.kind in AMOUNTS for t in s.tokens))
        )
        if is_within and first and first > s.session.start and not last:
            undated = [MONTHS.sub("", each) for each in commands]
            ways = [f"{each}{dated(None, first - 1)}" for each in undated], undated, commands
            raise Unsure("That could be during those months, or only after them.", ["; ".join(each) for each in ways])
        if name_of(commands[0]) == "stockout" and re.search(r" through \S+ for \d", commands[0]):
            yield "Give its length in months or in weeks, and not in both."
