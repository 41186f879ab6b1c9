"""The words that say how a cut is to be taken, as in "absorb 15% without closing a clinic"."""

import re
from collections.abc import Callable
from dataclasses import replace

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import name_of
from fpplanner.dialogue.sentences.lines.outcomes import framed
from fpplanner.dialogue.sentences.sentence import LESS, Sentence, Unsure
from fpplanner.dialogue.sentences.words.vocabulary import question_frames

_NO_LEVER = {
    "a_method": "Which method a woman gets is never a lever, so no method is cut first or spared.",
    "one_cost": "That cost cannot be cut alone, or spared. The ways to take a cut trim outreach, staff and hours.",
}


def _size_of(commands: list[str], s: Sentence) -> str | None:
    """As `cut` takes it, with its first month. None, unless the one command lowers the budget to the plan's end."""
    if len(commands) != 1 or not (found := re.fullmatch(r"(budget|cut)(?: (\S+))??( from \S+)?", commands[0])):
        return None
    name, size, when = found[1], found[2] or "", found[3] or ""
    if name == "cut" or size.startswith("-"):
        return f"{size.removeprefix(LESS).lstrip('-')}{when}".strip()
    lost = s.yearly_budget() - float(size.replace(",", "")) if size[:1].isdigit() else 0
    return f"{lost:,.0f}{when}" if lost > 0 else None


def _taken_so(way: str, commands: list[str], s: Sentence) -> list[str]:
    is_a_loss = len(commands) == 1 and re.match("funding (-|ends)", commands[0])
    if is_a_loss and way.startswith("staff"):
        return [f"{commands[0]} {way}"]
    if (size := _size_of(commands, s)) is None:
        return []
    ways = f"cut {size}".strip()
    if way in _NO_LEVER:
        raise Unsure(_NO_LEVER[way], [ways])
    if way == "sites stay" or not re.search(r"^\d", size) or (way, name_of(commands[0])) == ("staff stay", "cut"):
        return [ways if way == "staff shrink" else f"{ways} {way}"]
    if name_of(commands[0]) == "budget":
        return [f"{commands[0]} {way}"]
    amount, _, when = size.partition(" ")
    left = f"-{amount}" if "%" in amount else f"{s.yearly_budget() - float(amount.replace(',', '')):,.0f}"
    return [" ".join(filter(None, ["budget", left, when, way]))]


def with_its_way(text: str, blank: Callable[[str], Sentence], read: Callable[[str], Reading]) -> Reading | None:
    """Raises Unsure for a way that is not open to her."""
    for way in question_frames("ways"):
        for parts in framed(text, way, "ways"):
            named = {token.kind for token in blank(parts.get("other", "")).tokens} - {"filler", "and", "supplies"}
            if way == "a_method" and not (named and named <= {"method", "long_acting"}):
                continue
            reading = read(parts["change"])
            if commands := _taken_so(way, reading.commands, blank(text)):
                return replace(reading, commands=commands)
    return None
