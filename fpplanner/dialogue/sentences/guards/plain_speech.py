"""Lines that have the keywords of a change, and do not ask for one.

"Drop in on the new nurses" and "the new nurse got lost" have those of "drop a nurse". So with no size and no date to
vouch for it, the other words must be ones with which a change is asked for. Elsewhere any word that means nothing to a
plan is passed over, unless it marks the line as news.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from fpplanner.dialogue.sentences.command_kinds import SERVICES, name_of
from fpplanner.dialogue.sentences.sentence import ACTIONS, Sentence
from fpplanner.dialogue.sentences.words.tokens import TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_VOUCHING = ("number", "money", "share", "date", "span", "year")
_PASSED_OVER = ("filler", "reader", "plan")


def _is_supposed(s: Sentence) -> bool:
    """Not "drop pills if it comes to that"."""
    before = list(takewhile(lambda token: token.kind != "if", s.tokens))
    return len(before) < len(s.tokens) and not any(t.kind in ACTIONS and t.kind != "show" for t in before)


def _belongs(token: Token, s: Sentence, name: str) -> bool:
    if token.text.count(" ") > 1 or token.value == "cause":  # those were listed for what they mean
        return True
    if token.says("we") and phrase_in(s.text, "she_asks"):
        return True
    if token.says("make") and s.says("goes_with_make"):
        return True
    return token.says("in_a_request") or (token.says("putting") and name in (*SERVICES, "offer"))


def _as_news(s: Sentence) -> Iterator[str]:
    """As in "it reaches a tenth today" and "prices went up in July". With "what if", each is a change."""
    if phrase_in(s.text, "a_supposition"):
        return
    is_yearless = any(token.kind == "date" and not token.value[1] for token in s.tokens)
    is_ahead = any(token.role in ("from", "after", "until") for token in s.tokens if token.kind in TIMES)
    since = next((one.text for one, two in pairwise(s.tokens) if one.says("since") and two.kind == "date"), "")
    if is_yearless and (words := since or phrase_in(s.text, "happened", at_start=is_ahead)):
        yield f'"{words}" speaks of the past, and a what-if changes the months ahead. Nothing was done.'
    has_a_verb = any(token.kind in ("start", "stop", "up", "down", "times") for token in s.tokens)
    if not (has_a_verb or is_ahead) and (words := phrase_in(s.text, "at_present")):
        yield f'"{words}" tells how things stand. To try it, begin with "what if".'


def by_its_other_words(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    yield from _as_news(s)
    if words := phrase_in(s.text, "as_ever"):
        yield f'"{words}" tells how things stand, and asks for no change. Nothing was done.'
    if words := phrase_in(s.text, "unreal"):
        yield f'"{words}" tells of something that did not happen. To try it, begin with "what if".'
    is_named = any(token.kind in ("staff", "reader") for token in s.tokens)
    if not is_named and (person := next((token for token in s.tokens if token.says("a_person")), None)):
        yield f'It is not clear who "{person.text}" is.'
    if any(token.kind in _VOUCHING for token in s.tokens) or _is_supposed(s):
        return
    for place, token in enumerate(s.tokens):
        is_passed_over = token.kind in _PASSED_OVER and token.text and place not in s.taken
        if is_passed_over and not _belongs(token, s, name_of(commands[0])):
            yield f'With "{token.text}", that may not ask for a change.'
