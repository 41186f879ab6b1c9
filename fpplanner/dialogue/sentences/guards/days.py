"""Days of the month. A plan goes by whole months, so a few days are easily read as far more."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.command_kinds import name_of
from fpplanner.dialogue.sentences.rewording import MONTHS, months_of, without_its_end
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated

_MOST_APART = 1.25  # times, between the days that she gave and the months that are read
_LAST_DAYS = 28
_DAYS_A_MONTH = 30.4


def _days(s: Sentence) -> list[tuple[int, int]]:
    """The month and the day of each date. That of "5th April" is a word of its own."""
    found = []
    for place, token in enumerate(s.tokens):
        if token.kind == "date" and token.value[0] and token.months == 1:
            ordinal = next((t.day_of_month for t in s.tokens[max(0, place - 2) : place] if t.kind == "edge"), 0)
            found.append((token.value[0], token.day_of_month or ordinal))
    return found


def _doubt_a_range(commands: Sequence[str], begins: tuple[int, int], ends: tuple[int, int]) -> None:
    first, last = months_of(commands[0])
    if first is None or last is None or last - first > 6:
        return
    start, end = (date(2000, month, min(day, _LAST_DAYS)) for month, day in (begins, ends))
    days = (end - start).days % 366 + 1 + max(0, ends[1] - _LAST_DAYS)
    if 1 / _MOST_APART < days / (_DAYS_A_MONTH * (last - first + 1)) < _MOST_APART:
        return
    length = {"close": f" weeks {plain_number(days / 7, 2)}", "stockout": f" for {days} days"}.get(name_of(commands[0]))
    exact = [f"{MONTHS.sub('', each)}{dated(first, None)}{length}" for each in commands] if length else []
    ways = [*filter(None, ["; ".join(exact)]), "; ".join(commands)]
    raise Unsure(f"That is {days} days, and a plan goes by whole months.", ways)


def by_its_days(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    days = _days(s)
    if len(days) == 2 and all(day for _, day in days):
        _doubt_a_range(commands, *days)
    if re.search("for filler day", s.shape) and days and not s.has("weekly"):
        yield "A plan goes by whole months, so one day cannot be tried."
    is_dated = len(days) == 1 and 1 < days[0][1] < _LAST_DAYS and not any(t.kind == "span" for t in s.tokens)
    roles = {token.role for token in s.tokens if token.kind == "date"}
    is_for_good = s.says("lasting") or " send " in commands[0] or " weeks " in commands[0]
    if is_dated and roles <= {"", "for"} and name_of(commands[0]) == "close" and not is_for_good:
        lasting = list(map(without_its_end, commands))
        raise Unsure("That could be for one day, or from then on.", ["; ".join(lasting)])
