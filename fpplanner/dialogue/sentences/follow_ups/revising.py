"""A line that gives an earlier change again, or takes it back: "the county cut is 10% instead", "forget the raise"."""

import re
from collections.abc import Callable, Sequence

from fpplanner.common.months import within_run
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences import rewording
from fpplanner.dialogue.sentences.command_kinds import COMMAND_OF_SERVICE, is_a_what_if, name_of
from fpplanner.dialogue.sentences.follow_ups.last_change import Earlier, all_changes
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in, stems, word_for

_SOURCE = re.compile(r' named ("[^"]*"|\S+)')
_NOUNS = ("up", "down", "lose", "stop", "stockout")  # of the raise, the cut, the loss, the closure
_BESIDE_THE_POINT = ("filler", "package", "article", "share", "yearly", "of", "in", "at", "funding", "plan")
# The senses by which she names a change that is no service.
_NAMED_BY = {
    "pay": ("pay",),
    "prices": ("price",),
    "costs": ("cost",),
    "demand": ("demand",),
    "dropout": ("dropout",),
    "growth": ("population",),
    "hours": ("hours",),
    "budget": ("budget",),
    "staff": ("staff",),
    "stockout": ("stockout",),
    "close": ("agency", "site"),
}
Read = Callable[[str, Earlier], list[str]]  # a sentence's commands, on the plan as it stood before that change


def _subject(command: str, agencies: Sequence[str]) -> tuple[object, ...]:
    source = found[1].strip('"').casefold() if (found := _SOURCE.search(command)) else ""
    methods = () if name_of(command) in COMMAND_OF_SERVICE.values() else tuple(rewording.methods_of(command))
    return name_of(command), source, rewording.agency_of(command, agencies), methods


def _with_it_as(changes: Sequence[Earlier], place: int, old: Sequence[str], new: Sequence[str]) -> list[str]:
    """The changes since then are made again as they were."""
    again = [command for each in changes[place:] for command in each.commands]
    first = again.index(old[0])
    return [*["undo"] * (len(changes) - place), *again[:first], *new, *(c for c in again[first:] if c not in old)]


def _is_named(s: Sentence, command: str) -> bool:
    """By all of these words."""
    words = [t for t in s.tokens if t.kind not in _BESIDE_THE_POINT and not t.says("she_added")]
    name, rest = name_of(command), [token for token in words if token.kind not in _NOUNS]
    if name in COMMAND_OF_SERVICE.values():
        return {COMMAND_OF_SERVICE.get(token.kind) for token in words if token.kind != "day"} == {name}
    is_less = bool(re.match(r"\S+ (-|ends)", command)) or name in ("close", "stockout")
    nouns = {token.kind for token in words} & set(_NOUNS)
    if command.startswith("staff +") and [token.kind for token in words] == ["staff"]:
        return True
    if not nouns or ("up" in nouns) == is_less:
        return False
    if name == "funding":
        source = _subject(command, ())[1]
        return [(token.kind, stems(token.text)) for token in rest] == [("funder", stems(source))]
    places = [token for token in rest if token.kind == "agency" and len(s.session.agencies) > 1]
    methods = [each for token in rest if token.kind == "method" for each in token.value.own]
    is_there = all(quoted(token.value) in command or token.value in command for token in places)
    if not (is_there and set(methods) <= set(rewording.methods_of(command))):
        return False
    kinds = {token.kind for token in rest} - {"method", *(() if name == "close" else ("agency",))}
    by_its_noun = {"close": "stop" in nouns, "stockout": "stockout" in nouns, "pay": s.says("raising")}
    return kinds <= set(_NAMED_BY.get(name, ())) and bool(
        (kinds and (name != "close" or "stop" in nouns))
        or by_its_noun.get(name, name == "budget" and s.says("cutting"))
    )


def _the_one(words: str, last: Earlier, blank: Callable[[str], Sentence]) -> tuple[int, list[str]] | None:
    """The place and the commands of the change that these words name. None if several fit."""
    s, changes = blank(words), enumerate(all_changes(last))
    found = [(place, own) for place, each in changes if (own := [c for c in each.commands if _is_named(s, c)])]
    is_one = len(found) == 1 and len({_subject(each, s.session.agencies) for each in found[0][1]}) == 1
    return found[0] if is_one else None


def taken_back(text: str, last: Earlier, blank: Callable[[str], Sentence]) -> list[str]:
    """For "forget the county cut", "don't close B after all" and "keep B open"."""
    ways = {
        rf"{any_of('doing_without')} {any_of('the')} (.+?)(?: {any_of('after_all')})?": "",
        rf"{any_of('do_not')} (.+?) {any_of('after_all')}": "",
        rf"{any_of('keep')} (.+?) {any_of('open')}(?: {any_of('after_all')})?": word_for("stop"),
        rf"(?:\S+ ){{0,3}}{any_of('keep')} (.+?) {any_of('after_all')}": word_for("lose"),
        rf"{any_of('reopening')} (.+?)": word_for("stop"),
    }
    for pattern, verb in ways.items():
        if (named := re.fullmatch(rf"(?i){pattern}\W*", text)) and (one := _the_one(f"{verb} {named[1]}", last, blank)):
            return _with_it_as(all_changes(last), *one, [])
    return []


def moved(text: str, last: Earlier, blank: Callable[[str], Sentence]) -> list[str]:
    """For "move the Title X loss to October", of a change with no end, and "close B instead of C"."""
    if found := re.fullmatch(rf"(?i){any_of('moving')} {any_of('the')} (.+) {any_of('to')} (.+?)\W*", text):
        date, one = blank(found[2]), _the_one(found[1], last, blank)
        if one and date.shape == "date" and not any(rewording.months_of(each)[1] for each in one[1]):
            old, (month, year) = rewording.months_of(one[1][0])[0] or date.session.start, date.tokens[0].value
            first = within_run(date.session.months, 12 * (year or old // 12) + (month or 1) - 1)
            new = [rewording.with_months(each, first, None) for each in one[1]]
            return _with_it_as(all_changes(last), *one, list(filter(None, new))) if all(new) else []
    if found := re.fullmatch(rf"(?i)(.+) {any_of('replacing')} of (.+?)\W*", text):
        other, one = blank(found[1]), _the_one(f"{word_for('stop')} {found[2]}", last, blank)
        if one and other.shape == "stop agency" and one[1][0].startswith("close "):
            new = [rewording.with_agency(each, other.tokens[1].value) for each in one[1]]
            return _with_it_as(all_changes(last), *one, list(filter(None, new))) if all(new) else []
    return []


def given_again(text: str, last: Earlier, read: Read) -> list[str]:
    """For a correction that is a whole change, where she has made one of the same thing. It keeps those months."""
    lead = rf"(?:{any_of('on_reflection')}[\s,]*)+"
    tail = rf",? (?:{any_of('replacing')}(?: of .+)?|{any_of('denying')} \S+)\W*"
    rest = re.sub(f"(?i)^{lead}|{tail}$", "", text)
    if phrase_in(rest, "as_well"):
        return []
    is_marked = rest != text or bool(phrase_in(text, "should_be"))
    changes = all_changes(last)
    if not is_marked and not any(name_of(command) == "funding" for each in changes for command in each.commands):
        return []
    found = []
    for place, each in enumerate(changes):
        new, agencies = read(rest, each), each.plan.agencies
        if len(new) == 1 and is_a_what_if(new[0]) and name_of(new[0]) != "set":
            old = [command for command in each.commands if _subject(command, agencies) == _subject(new[0], agencies)]
            found += [(place, old, new[0])] if old else []
    if len(found) != 1 or len(found[0][1]) > 1:
        return []
    place, old, command = found[0]
    is_undated = not any(rewording.months_of(command)) and name_of(command) != "stockout"
    again = _with_it_as(changes, place, old, [command + dated(*rewording.months_of(old[0])) * is_undated])
    are_losses = all(re.match("funding (-|ends)", each) for each in (command, *old))
    if not is_marked and is_undated and are_losses:
        raise Unsure("That could be in place of the loss that you gave, or on top of it.", ["; ".join(again), command])
    return again if is_marked else []
