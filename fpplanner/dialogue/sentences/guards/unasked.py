"""A change that is only mentioned, or is called off."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from fpplanner.dialogue.sentences.command_kinds import SERVICES, is_of_money, name_of
from fpplanner.dialogue.sentences.guards.wording import BY_SHADE
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, split_words


def _are_hers(s: Sentence) -> bool:
    return any(one.says("her_own") and two.kind in ("number", "workers") for one, two in pairwise(s.tokens))


def _only_mentioned(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "the board asked about radio" and "drop Clinic C from the table"."""
    kinds = {token.kind for token in s.tokens}
    if words := phrase_in(s.text, "doubting"):
        yield f'"{words}" could mean that it does not happen. Nothing was done.'
    if words := phrase_in(s.text, "of_herself"):
        yield f'"{words}" is about you, and not the program. Nothing was done.'
    if (words := phrase_in(s.text, "an_errand", at_start=True)) and s.tokens[1:2] and s.tokens[1].kind != "for":
        yield f'"{words}" is not something that a plan can do. To try the change, begin with "what if".'
    if phrase_in(s.text, "defining_it") and s.tokens[-1].says("meaning") and name_of(commands[0]) in SERVICES:
        raise Unsure("That could be a question or a change.", [f"help {name_of(commands[0])}", *commands])
    is_of_people = name_of(commands[0]) in (*SERVICES, "staff")
    if is_of_people and (event := next((t for t in s.tokens if t.says("a_meeting") and t.role != "for"), None)):
        yield f'The plan holds no "{event.text}".'
    if s.tokens[0].kind in ("show", "plot") and name_of(commands[0]) in SERVICES and s.says("its_numbers"):
        yield "That could be a question or a change."
    if words := phrase_in(s.text, "a_what_if"):
        yield f'To take back "{words}", type undo, or name the change.'
    if table := next((token for token in s.tokens if token.says("a_table") and token is not s.tokens[0]), None):
        yield f'That could be about the "{table.text}", or a change to the plan.'
    if (words := phrase_in(s.text, "an_idiom")) and " ".join(split_words(s.text)).endswith(words):
        is_meant = name_of(commands[0]) in ("staff", "stockout") and s.says("out")
        yield from [] if is_meant else [f'It is not clear what "{words}" asks for. Nothing was done.']
    if any(one.kind in ("method", "agency") and two.says("taking_off") for one, two in pairwise(s.tokens)):
        yield "That could be a rise, or an end. Give the change itself."
    if name_of(commands[0]) == "workers" and s.says("training") and "method" not in kinds and _are_hers(s):
        yield "Say which methods they would begin to give."
    if kinds & {*AMOUNTS, "if", "start", "stop", "open", "stockout", "span"} or phrase_in(s.text, "proposing"):
        return
    if phrase_in(s.text, "talking") or (
        "reader" in kinds and not (kinds & {"up", "down", "lose"} or s.says("wanting"))
    ):
        yield "That mentions a change, and may not ask for it."


def _called_off(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "it is no longer leaving", "cancel the closure" and "a smaller cut"."""
    first = next(token for token in s.tokens if token.kind not in ("filler", "if"))
    if (
        first.says("deleting")
        and first is not s.tokens[-1]
        and (s.tokens[-1].says("cutting") or s.tokens[-1].says("a_loss"))
    ):
        yield f'"{first.text}" could undo "{s.tokens[-1].text}". Give the change itself, or type undo.'
    for one, two in pairwise([*s.tokens, NOTHING]):
        if one.says("over") and two.kind in ("", "by", "in") and name_of(commands[0]) != "funding":
            yield BY_SHADE["ending"].format(one.text)
    *before, last = s.tokens
    if last.kind == "no":
        yield BY_SHADE["negated"].format(last.text)
    is_of_a_deed = any(token.kind in ("stop", "down", "lose", "start", "open") for token in before)
    if is_of_a_deed and last.kind == "stop" and last.says("cancelling") and before[-1].says("a_passive"):
        yield f'"{last.text}" could mean that it does not happen. Nothing was done.'
    words = (token for token in s.tokens if token.kind not in ("filler", "article", "plan", "share", "to", "of"))
    for one, two in pairwise(words):
        if (
            {one.kind, two.kind} <= {"stop", "lose", "down"}
            and one.text != two.text
            and not (one.says("away") or two.says("away"))
            and not (two.says("a_particle") or name_of(commands[0]) == "dropout")
        ):
            yield f'"{one.text}" could undo "{two.text}". Give the change itself, or type undo.'


def _denied(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """Two words that each take away may undo one another, as in "no Title X cuts" and "stop B from closing"."""
    clauses = (list(own) for _, own in groupby(s.tokens, lambda token: token.kind in ("and", "so_then", "because")))
    for clause in clauses if name_of(commands[0]) != "dropout" else ():
        first = next((place for place, token in enumerate(clause) if token.kind in ("no", "stop")), len(clause))
        for token in clause[first + 1 :]:
            is_a_loss = token.kind in ("stop", "lose", "down") and not (token.says("a_particle") or token.says("out"))
            if (is_a_loss and token.text != clause[first].text) or (token.kind == "new" and is_of_money(commands[0])):
                yield BY_SHADE["negated"].format(clause[first].text)


def _only_shown(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "show outreach clients". A size, a date or "if" makes it a change."""
    is_asked = s.tokens[0].says("showing") or (
        phrase_in(s.text, "how_much", at_start=True) and phrase_in(s.text, "as_a_habit")
    )
    is_a_change = any(t.kind in (*AMOUNTS, *TIMES, "if", "start", "stop", "open") for t in s.tokens)
    if is_asked and not (is_a_change or phrase_in(s.text, "a_supposition") or phrase_in(s.text, "proposing")):
        yield 'That could be a question or a change. To try it, begin with "what if".'


def unasked(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    for guard in (_only_mentioned, _called_off, _denied, _only_shown):
        yield from guard(s, commands)
