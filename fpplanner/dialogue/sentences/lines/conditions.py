"""A change with a question about it, or a purpose: "will we lose clients if we open Saturdays".

Read as one, a word of the question can turn the change around. So the change is read by itself too, and that stands.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import is_a_what_if, name_of, only_shows
from fpplanner.dialogue.sentences.lines.asides import Split
from fpplanner.dialogue.sentences.lines.outcomes import asks_nothing_else
from fpplanner.dialogue.sentences.sentence import Unsure
from fpplanner.dialogue.sentences.words.tokens import NOTHING, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in

_NARROWING = ("agency", "method", "long_acting", *TIMES)
_OUTCOMES = ("measure", "people", "demand", "cost", "budget", "shortfall")
_IN_A_PURPOSE = (*_OUTCOMES, *ROLES, "filler", "article", "up", "down", "lose", "reach", "funding", "reader", "because")
_DOING = ("up", "down", "lose", "switch")
Read = Callable[[str], Reading]


def _question_first(text: str) -> Iterator[Split]:
    """The question, and the change."""
    joints = any_of("if", "when") if phrase_in(text, "a_question_word", at_start=True) else any_of("if")
    for found in re.finditer(rf"(?i)(?<=\S) {joints} ", text):
        if " " in (question := text[: found.start()]):
            yield question, text[found.end() :]


def _question_last(text: str) -> Iterator[Split]:
    asking = rf"{any_of('a_question_word', 'what_it_does_to')} |{any_of('to_find_out')} {any_of('what_or_how', 'if')} "
    joint = rf"(?:[,;:.]| [-–—]|,? {any_of('so_then', 'and')}| to) (?={asking})"
    joint += rf"| (?={any_of('what_or_how')} )" if phrase_in(text, "if", at_start=True) else ""
    if joints := list(re.finditer(joint, text, re.IGNORECASE)):
        yield text[joints[-1].end() :], text[: joints[-1].start()]


def _purposes(text: str) -> Iterator[Split]:
    """As in "... to reach more women", "with costs rising, ..." and "we need more clients. ...". Then the change."""
    for found in re.finditer(rf"(?i),? (?={any_of('opens_a_purpose', 'because')} )", text):
        yield text[found.end() :], text[: found.start()]
    if lead := re.match(rf"(?i)({any_of('opens_a_purpose')} [^,]+),(.+)", text) or re.match(r"(.+?)\. (.+)", text):
        yield lead[1], lead[2].strip()


def _is_an_order(words: str, tokens: list[Token]) -> bool:
    """As in "cut the budget if Title X ends", and not "the drop in users if" or "fewer visits if"."""
    verb, after = [*(token for token in tokens if token.kind != "filler"), NOTHING, NOTHING][:2]
    is_asked = phrase_in(words, "a_question_word", at_start=True) and not phrase_in(words, "ought", at_start=True)
    is_a_verb = verb.kind in _DOING or verb.value == "orders"
    return is_a_verb and not (is_asked or verb.says("more_or_less") or after.kind in ("in", "of"))


def alone(words: str, read: Read) -> Reading:
    try:
        return read(words)
    except (Unsure, ValueError):
        return Reading()


def _table_for(question: str, tokens: list[Token], read: Read) -> list[str] | None:
    """What to show after the change. None if the question may be a part of the request."""
    rest = [t for t in tokens if t.kind not in (*_NARROWING, *ROLES, "reader", "if") and not t.says("or")]
    if not asks_nothing_else([], rest):
        return None
    if not any(token.kind in _NARROWING for token in tokens):
        return []
    places = [token.value for token in tokens if token.kind in _NARROWING]
    is_of_a_clinic = [t.kind for t in tokens if t.kind in (*_NARROWING, "measure")] == ["agency"]
    if is_of_a_clinic and phrase_in(question, "what_it_does_to"):
        return [f"show clients {places[0]}"]
    return _shown_by(question, read)


def _shown_by(question: str, read: Read) -> list[str] | None:
    shown = alone(question, read).commands
    return shown if shown and all(map(only_shows, shown)) else None


def _made(reading: Reading) -> list[str]:
    return [each for each in reading.commands if not only_shows(each)]


def _is_vague(question: str, tokens: list[Token], is_supposed: bool) -> bool:
    """Where she only supposes a change, a word that is not known does no harm beside an outcome."""
    is_pointed = any(token.kind in _OUTCOMES for token in tokens) or phrase_in(question, "what_it_does_to")
    is_unknown = any(token.kind == "unknown" and not token.says("affording") for token in tokens)
    is_asked = is_supposed and phrase_in(question, "a_question_word", at_start=True)
    return not is_pointed or (is_unknown and not is_asked)


def read_apart(text: str, whole: Reading, tokens_of: Callable[[str], list[Token]], read: Read) -> Reading:
    """`whole` is the line read as one. It stands where it makes the same changes, or asks how to take a cut."""
    made, leading = _made(whole), list(_question_first(text))
    calls_a_tool = not all(is_a_what_if(each) or name_of(each) == "reach" for each in made)
    for question, words in [*leading, *_question_last(text)]:
        tokens, may_be_misread = tokens_of(question), (question, words) in leading and not calls_a_tool
        if may_be_misread and _is_an_order(question, tokens):
            if made:
                raise Unsure("A forecast has no conditions. Try each change by itself.", ["; ".join(made)])
            continue
        is_supposed = (question, words) in leading or bool(phrase_in(words, "supposing_it", at_start=True))
        is_of_a_cut = "cut" in map(name_of, made) and any(token.kind == "ways" for token in tokens)
        if is_of_a_cut or (not whole.commands and _is_vague(question, tokens, is_supposed)):
            continue
        changes = (change := alone(words, read)).commands
        asks_what_to_order = is_supposed and any(token.value == "orders" for token in tokens)
        if (changes == made and not (asks_what_to_order and whole.commands == made)) or not change.is_a_sized_change:
            continue
        shown = _shown_by(question, read) if asks_what_to_order else _table_for(question, tokens, read)
        if shown is not None:
            return replace(change, commands=[*changes, *shown])
        if may_be_misread and whole.commands and not set(changes) <= set(made):
            ways = ["; ".join(changes), "; ".join(whole.commands)]
            raise Unsure('The words before "if" could be a part of the change.', ways)
    return whole


def framed_first(whole: Reading, framed: Iterator[Reading], text: str) -> Reading:
    """So too for a question around the change, as in "what would 15% fewer staff cost"."""
    names = set(map(name_of, whole.commands))
    if not names or "cut" in names or ("reach" in names and phrase_in(text, "needing")):
        return whole
    change = next(framed, whole)
    return whole if change.commands == _made(whole) else change


def without_its_purpose(text: str, whole: Reading, tokens_of: Callable[[str], list[Token]], read: Read) -> Reading:
    """A purpose has no size, time or name. Where the line is not understood, it must plainly be one."""
    made = _made(whole)
    for purpose, words in _purposes(text) if "cut" not in map(name_of, made) else ():
        tokens = tokens_of(purpose)
        kinds, is_an_aim = {token.kind for token in tokens}, phrase_in(purpose, "an_aim", at_start=True)
        is_plain = kinds <= set(_IN_A_PURPOSE) and kinds & {*_OUTCOMES, "funding"}
        if not is_plain or not (is_an_aim or (made and tokens[0].kind != "to")):  # closed "to new patients" is no aim
            continue
        change = alone(words, read)
        if change.is_a_sized_change and change.commands != made:
            return replace(change, assumed=[f'"{purpose}" is a remark, and is left aside.', *change.assumed])
    return whole
