"""A line that speaks of the change just made: "make it 60", "start them in July", "try radio instead".

It becomes `undo`, and that change in its new form.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fpplanner.common.months import parse_month
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.command_kinds import AT_ONE_AGENCY, SERVICES, is_a_what_if, name_of
from fpplanner.dialogue.sentences.joining import MONTHS
from fpplanner.dialogue.sentences.parts import Commands, as_percent
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.tokens import ROLES, TIMES, Token
from fpplanner.dialogue.sentences.vocabulary import any_of, phrase_in
from fpplanner.session.session import Session

_SIZE = re.compile(r"^(?:set .*? =|\S+) ([-+]?)(\d[\d.,]*)(%?)(?= |$)")
_METHODS = re.compile(r'(^stockout|^stop| for| giving) ("[^"]*"|[^\W\d]\w*)')
_SMALL = ("filler", "article", "edge", "and", *ROLES)
_SIZES = ("number", "money", "share")
# The words by which she may name each change again.
_SUBJECTS = {
    "workers": ("workers",),
    "mobile": ("mobile", "day", "monthly"),
    "staff": ("staff",),
    "radio": ("radio", "package"),
    "postpartum": ("postpartum", "package"),
    "self-injection": ("self_injection",),
    "stockout": ("stockout",),
}
_WITH_NO_END = ("open", "offer", "growth")


@dataclass(frozen=True)
class Earlier:
    """The last change."""

    commands: list[str]
    said: str  # her own words for it, if she used a sentence
    plan: Session  # as it stood before


def without_the_marks(text: str) -> str:
    """What is left of "no, make it 60 instead"."""
    lead = rf"^(?:(?:{any_of('revising')}|{any_of('a_correction')}\s*[,.:!]|{any_of('replacing')})[\s,]*)+"
    return re.sub(rf"{lead}|[\s,]*{any_of('replacing')}\W*$", "", text.strip(), flags=re.IGNORECASE)


def replaces(text: str) -> bool:
    """Whether she says outright that it is in place of the last change."""
    return bool(re.search(rf"^{any_of('replacing')},|{any_of('replacing')}\W*$", text.strip(), re.IGNORECASE))


def _resized(s: Sentence, size: Token, command: str, said: Sequence[Token]) -> str | None:
    if not (old := _SIZE.match(command)):
        is_counted = name_of(command) in ("workers", "mobile") and size.kind == "number"
        is_shared = name_of(command) in ("self-injection", "postpartum") and size.kind == "share"
        text = as_percent(size) if is_shared else plain_number(size.value)
        return re.sub(r"^\S+", rf"\g<0> {text}", command) if is_counted or is_shared else None
    if (size.kind == "share") != bool(old[3]) or size.role not in ("", "by", "to" * (not old[1])):
        return None
    sign = {1: "+", -1: "-", 0: old[1]}[size.sign] if old[1] else ""
    text = as_percent(size) if old[3] else plain_number(size.value, 12)
    new = f"{command[: old.start(1)]}{sign}{text}{command[old.end() :]}"
    # After "cut it by 400,000" or "to 70%" the command holds another amount than the one that she gave.
    had, sizes = parse_amount(old[2] + old[3]), [token for token in said if token.kind in _SIZES]
    is_as_said = not sizes or any(abs(token.value - had) <= 1e-3 * had for token in sizes)
    is_in_scale = bool(old[3]) or 0.05 < size.value / (had or 1) < 20
    if not (is_as_said and is_in_scale) or (size.sign and not old[1]):
        raise Unsure(f'"{size.text}" can be read in two ways here. Give the whole change, and "instead".', [])
    return new


def _redated(s: Sentence, command: str, is_ending: bool) -> str | None:
    """A change that has an end keeps its length when it is moved."""
    had = {word: parse_month(month) for word, month in re.findall(r" (from|through) (\d{4}-\d\d)", command)}
    began, times = had.get("from", s.session.start), [token for token in s.tokens if token.kind in TIMES]
    if re.search(r" for \d+ (day|week)s", command):
        return None
    first: int | None
    if len(times) == 1 and times[0].kind == "span" and times[0].role in ("", "for", "to", "after" * is_ending):
        length = s.take("span", where=lambda token: token.value % 1 == 0)
        first, last = began, began + int(length[0].value) - 1 if length else None
        if last not in s.session.months:  # "make it five years" may be of the plan
            return None
    else:
        first, last = s.period(is_passing=name_of(command) == "stockout" and "through" not in had)
        if is_ending and (first is None or last is not None):
            return None
        if is_ending and first is not None:
            first, last = began, first - 1
        elif first is not None and last is None and "through" in had:
            last = first + had["through"] - began
        s.assumed.clear()
    first = began if first is None else first
    if last is not None and (last < first or name_of(command) in _WITH_NO_END):
        return None
    return MONTHS.sub("", command) + dated(first, last and min(last, s.session.months[-1]))


def _moved(command: str, agency: str) -> str | None:
    name = name_of(command)
    if name == "close" and " send " not in command:
        return re.sub(r'^close ("[^"]*"|\S+)', lambda _: f"close {quoted(agency)}", command)
    if name == "stockout":
        return re.sub(r"^(stockout \S+).*?(?= from )", lambda found: f"{found[1]} at {agency}", command)
    elsewhere = re.sub(r' at ("[^"]*"|\S+)| of [\d.]+', "", command)  # its staff were counted there
    return f"{elsewhere} at {quoted(agency)}" if name in AT_ONE_AGENCY else None


def _for_methods(command: str, methods: Sequence[str]) -> str | None:
    if name_of(command) == "stockout" and len(methods) > 1:
        return None
    new, count = _METHODS.subn(lambda found: f"{found[1]} {quoted(', '.join(methods))}", command)
    return new if count == 1 else None


def _is_a_follow_up(s: Sentence, name: str, is_marked: bool, is_named: bool) -> bool:
    if any(phrase_in(s.text, shade) for shade in ("as_well", "negated", "as_things_are", "asking_a_fact")):
        return False
    if is_marked:  # "what about 2 nurses at B" may be as well
        return not is_named or _is_outright(s.text)
    is_led_to = any(token.kind in TIMES and token.role in ("for", "from", "until") for token in s.tokens)
    is_told = s.says("that_change") and s.has(*TIMES) and s.has("start", "move", "from")
    return not (is_named or s.has(*_SIZES, "agency", "method")) and (is_told or (is_led_to and "?" not in s.text))


def _is_outright(text: str) -> bool:
    return replaces(text) or bool(phrase_in(text, "correcting_it"))


def revised(s: Sentence, earlier: Earlier, said: Sequence[Token], is_marked: bool) -> Commands:
    """For a line that gives only a new amount, time, place or method. `said` is the earlier sentence."""
    command, name = earlier.commands[0], name_of(earlier.commands[0])
    is_named = bool(s.take(*_SUBJECTS.get(name, ())))
    is_ending = name in SERVICES and (is_named or s.says("that_change")) and s.has(*TIMES) and bool(s.one("stop"))
    if len(earlier.commands) > 1 or not (is_ending or _is_a_follow_up(s, name, is_marked, is_named)):
        return None
    is_bare = not s.has(*_SIZES, *ROLES, "span", "start")
    s.one("start", "move", where=lambda token: s.has(*TIMES) and (token.says("also_from") or token.says("moving")))
    new: str | None = command
    if size := s.one(*_SIZES):
        new = _resized(s, size, command, said)
    if new and s.has(*TIMES):
        new = _redated(s, new, is_ending)
    if new and len(s.session.agencies) > 1 and (place := s.one("agency", where=lambda t: t.role in ("", "at", "for"))):
        new = _moved(new, place.value)
    if new and (methods := s.methods()):
        new = _for_methods(new, methods)
    rest = (token for place, token in enumerate(s.tokens) if place not in s.taken)
    if (
        not new
        or new == command
        or any(token.kind not in _SMALL or token.value in ("loose", "part", "cause") for token in rest)
    ):
        return None
    if is_bare and not (is_ending or _is_outright(s.text)):  # what about 2029?
        raise Unsure("That could be a question, or a change to your last one.", [f"undo; {new}"])
    return ["undo", new]


def _of_the_same(one: str, two: str) -> bool:
    """Whether two commands differ in nothing but their amounts and months."""
    first, second = (MONTHS.sub("", _SIZE.sub(name_of(each), each)) for each in (one, two))
    is_a_service = name_of(one) == name_of(two) and name_of(one) in SERVICES and " at " not in two
    return (
        is_a_what_if(one)
        and name_of(one) not in ("set", "close", "open", "stockout")
        and (first == second or is_a_service)
    )


def on_top(s: Sentence, commands: list[str], earlier: Earlier, is_marked: bool) -> list[str]:
    """What to say where a change repeats the last one. Raises Unsure where it may be meant in its place."""
    if len(commands) != 1 or not any(_of_the_same(each, commands[0]) for each in earlier.commands):
        return []
    if re.match(r"budget (\d|none)", commands[0]):  # it is the whole budget, whatever that was
        return []
    if is_marked and not phrase_in(s.text, "as_well"):
        raise Unsure(
            "That could be in place of your last change, or on top of it.", [f"undo; {commands[0]}", *commands]
        )
    return ['It comes on top of your last change. To replace a change, end the sentence with "instead".']
