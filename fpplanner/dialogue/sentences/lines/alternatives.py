"""Changes that she sets against one another, as in "is radio better value than 4 mobile days"."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import OR, PLUS, is_a_what_if, name_of
from fpplanner.dialogue.sentences.lines.outcomes import framed
from fpplanner.dialogue.sentences.rewording import MONTHS
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in

Blank = Callable[[str], Sentence]
Read = Callable[[str], Reading]
_SMALL = ("filler", "article", *ROLES)
_MAY_DIFFER = (*AMOUNTS, "agency", "method", "funder", "span", "date", "weekday")
_SUMS = {"money", "number"}


def _differing(s: Sentence) -> Token | None:
    """Of a choice that gives nothing but what differs, as "20%" does after "cut the budget by 10% or"."""
    own = [token for token in s.tokens if token.kind not in _SMALL]
    is_bare = own and own[0].kind in _MAY_DIFFER and all(token.kind in TIMES for token in own[1:])
    return own[0] if is_bare else None


def _spelled_out(short: Sentence, full: Sentence) -> str:
    """In the words of the full one. Nothing, unless just one of those is of its kind."""
    if not (new := _differing(short)):
        return ""
    old = [token for token in full.tokens if token.kind == new.kind or {token.kind, new.kind} <= _SUMS]
    if len(old) != 1 or (new.kind in _SUMS and not 0.01 < new.value / (old[0].value or 1) < 100):
        return ""
    if new.kind == "date" and bool(new.value[1]) != bool(old[0].value[1]):  # the year may be for both
        return ""
    sign = {1: "+", -1: "-"}.get(new.sign or old[0].sign, "")
    later = short.tokens[short.tokens.index(new) + 1 :]
    return " ".join(sign + new.text.lstrip("+- ") if each is old[0] else each.text for each in (*full.tokens, *later))


def _each_read(parts: Sequence[str], blank: Blank, read: Read) -> list[Reading]:
    """Nothing, unless every one is a change. The plan as it stands is no choice, as each is set against that."""
    parts = [each for each in parts if not re.fullmatch(rf"(?i){any_of('as_it_stands')}", each)]
    sentences = [blank(each) for each in parts]
    full = next((each for each in sentences if not _differing(each)), None)
    words = [(_spelled_out(each, full) if full else "") if _differing(each) else each.text for each in sentences]
    try:
        readings = [read(each) if each else Reading() for each in words]
    except Unsure:
        return []
    are_changes = all(each.commands and all(map(is_a_what_if, each.commands)) for each in readings)
    sizes = {(name_of(command), lacks_a_size([command])) for each in readings for command in each.commands}
    are_changes &= len(sizes) == len({name for name, _ in sizes})  # "per extra user" is no third change in demand
    is_dated = [any(" from " in command for command in each.commands) for each in readings]
    are_changes &= len(set(is_dated)) == 1 or not any(each.has("span") or each.has("both") for each in sentences)
    return readings if are_changes and len({tuple(each.commands) for each in readings}) == len(readings) else []


def _ways_to_divide(text: str) -> Iterator[list[str]]:
    for parts in framed(text, "alternatives"):
        one, other = parts["one"].rstrip(","), parts["other"]
        if re.search(rf"(?i)[,:?] {any_of('which')}", other):  # a question after it, with more than an outcome
            continue
        yield re.split(rf"(?i),? {any_of('between_choices')}\.? |, ", f"{one}, {other}")
        yield [one, other]


def _as_one(readings: Sequence[Reading]) -> Reading:
    """A date that ends the line is for all, so that like is set against like."""
    if len(readings) == 1:
        return readings[0]
    choices = [each.commands for each in readings]
    if (months := MONTHS.search(choices[-1][-1])) and not any(MONTHS.search(c) for own in choices[:-1] for c in own):
        choices[:-1] = [[command + months[0] for command in own] for own in choices[:-1]]
    shared = set.intersection(*(set(each.assumed) for each in readings))
    notes = ((each.commands[0], line) for each in readings for line in each.assumed)
    told = dict.fromkeys(line if line in shared else f"{command}: {line}" for command, line in notes)
    return Reading([f"weigh {OR.join(PLUS.join(own) for own in choices)}"], list(told))


def _each_closure(s: Sentence) -> Reading | None:
    """As in "which clinic would hurt least to close"."""
    agencies = [each for each in s.session.agencies if s.session.value("closes", each) is None]
    parts = next(framed(s.text, "closures"), None)
    return None if parts is None or len(agencies) < 2 else _as_one([Reading([f"close {quoted(a)}"]) for a in agencies])


def weighed(text: str, blank: Blank, read: Read) -> Reading | None:
    if closures := _each_closure(blank(text)):
        return closures
    found = next(filter(None, (_each_read(parts, blank, read) for parts in _ways_to_divide(text))), None)
    return _as_one(found) if found else None


def with_the_offer_to_weigh(text: str, doubt: Reading, blank: Blank, read: Read) -> Reading:
    """A bare "or" may be a choice, or may mean that she does not know."""
    parts = re.split(rf"(?i),? {any_of('or')} ", text.rstrip("?.! "))
    if not phrase_in(text, "or") or len(found := _each_read(parts, blank, read)) < 2:
        return doubt
    ways = [*_as_one(found).commands, *("; ".join(each.commands) for each in found)]
    return replace(doubt, doubt='With "or", that could be either change, or the two side by side.', suggestions=ways)


def doubt_one_that_is_made(commands: Sequence[str], last: Sequence[str]) -> None:
    """As in "compare radio with outreach", when she has just added radio."""
    lines = [each.removeprefix("weigh ") for each in commands if name_of(each) == "weigh"]
    names = {name_of(each) for line in lines for each in re.split(f"{OR}|{PLUS}", line)}
    if names & set(map(name_of, last)):
        ways = [f"undo; {commands[0]}", commands[0]]
        raise Unsure("They could come in place of your last change, or on top of it.", ways)
