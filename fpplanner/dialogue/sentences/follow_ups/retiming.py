"""The months that a follow-up gives the last change: "start in July", "two months longer", "reopen it in May"."""

from collections.abc import Sequence
from dataclasses import replace

from fpplanner.dialogue.sentences import rewording
from fpplanner.dialogue.sentences.command_kinds import TAKING_AWAY, name_of
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

Months = tuple[int, int | None]


def _by_a_span(s: Sentence, span: Token, began: int, ended: int | None, is_ending: bool) -> Months | None:
    months = int(span.value)
    s.take("span")
    if way := s.one("later", "past", where=lambda token: token.says("later") or token.says("earlier")):
        months *= 1 if way.says("later") else -1
        return began + months, ended and ended + months
    if ended and span.role in ("", "by", "for") and s.one("up", where=lambda token: token.says("lengthening")):
        is_added = span.role == "by" or not s.tokens[0].says("lengthening")  # "extend it for a year" may be in all
        return (began, ended + months) if is_added else None
    is_a_length = span.role in ("", "for", "to") or (span.role == "after" and is_ending)
    if is_a_length and began + months - 1 in s.session.months:  # "make it five years" may be of the plan
        s.one("up", where=lambda token: token.says("lengthening") and span.role == "to")
        return began, began + months - 1
    return None


def _in_its_year(s: Sentence, began: int, is_ending: bool) -> None:
    """A month with no year is in that of the change. An end is the first such month after it began."""
    dates = [token for token in s.tokens if token.kind == "date"]
    if dates and not any(token.value[1] for token in dates) and not s.has("soon", "year"):
        month, is_an_end = dates[0].value[0], is_ending or dates[0].role in ("until", "to", "before")
        year = began // 12 + (is_an_end and month - 1 < began % 12)
        year += 12 * year + month - 1 < s.session.start
        s.tokens = [replace(token, value=(month, year)) if token is dates[0] else token for token in s.tokens]


def new_months(s: Sentence, command: str, said: Sequence[Token], is_ending: bool) -> Months | None:
    """A change that has an end keeps its length when it is moved."""
    since, ended = rewording.months_of(command)
    began, times = since or s.session.start, [token for token in s.tokens if token.kind in TIMES]
    if [token.kind for token in times] == ["span"] and times[0].value % 1 == 0:
        return _by_a_span(s, times[0], began, ended, is_ending)
    if phrase_in(s.text, "at_that_time") or (phrase_in(s.text, "that_one") and s.has("soon", "year")):
        return None  # "that first year" is the change's, and not the plan's
    if s.says("moving") and [(token.kind, token.role) for token in times] == [("date", "to")]:  # a new start
        s.tokens = [replace(token, role="in") if token is times[0] else token for token in s.tokens]
    _in_its_year(s, began, is_ending)
    times = [token for token in s.tokens if token.kind in TIMES]
    try:
        first, last = s.period()
    except ValueError:  # the line may lengthen the plan
        return None
    s.assumed.clear()
    if is_ending:
        return (began, first - 1) if first is not None and last is None else None
    if first is None and ended and last and last > ended:
        s.one("up", where=lambda token: token.says("lengthening"))
    if times[0].role == "before" and name_of(command) not in TAKING_AWAY:
        return None
    if first is not None and last is None and [(t.kind, t.role in ("in", "")) for t in times] == [("date", True)]:
        named = [token.value[0] for token in said if token.kind == "date" and token.value[0]]
        is_its_last = bool(named) and began % 12 == named[-1] % 12  # as in "it ends in March", so it is gone in April
        if not times[0].value[0]:  # the same months of another year
            first += (began - is_its_last) % 12
        first += is_its_last
    if first is not None and last is None and ended:
        last = first + ended - began
    return began if first is None else first, last
