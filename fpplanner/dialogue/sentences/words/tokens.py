"""A word or phrase with its sense, and the amounts and dates that several make together."""

import re
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.dialogue.sentences.words.vocabulary import has_shade

ROLES = ("to", "by", "from", "in", "after", "until", "before", "at", "for", "of")
AMOUNTS, TIMES = ("number", "money", "share", "times"), ("date", "soon", "year", "span")
UP_TO = ("by", "until", "to")
_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_MID_MONTH = range(10, 21)
_AFTER_A_DAY = ("", "and", "filler", *ROLES)
NEAR_YEARS, _LONGEST_SPAN, _MOST_PARTS = 10, 120, 20


@dataclass(frozen=True)
class Token:
    """An amount is a `number`, `money`, a `share` or `times`. A `date` is a month and a year, or None for either."""

    kind: str
    value: Any
    text: str
    role: str = ""  # the preposition before it
    sign: int = 0
    months: int = 1  # of a date that is a quarter or half a year
    day: int = 0  # of a date in figures
    is_an_end: bool = False  # of a date that is included outright, as "the end of March" is
    begins: int | None = None  # of "next year" and the like, where today's date puts that after the plan's first month

    @property
    def is_a_first(self) -> bool:
        """Of its month."""
        return self.day == 1 or (self.months == 1 and "1" in self.text.split())

    @property
    def day_of_month(self) -> int:
        """Zero where none is given. The 28 of "Jan 28" may be its year."""
        figures = (int(each) for each in self.text.split() if each.isdecimal() and len(each) < 3)
        is_its_year = self.kind == "date" and self.value[1] and not re.search(r"\d{4}", self.text)
        return self.day or (0 if is_its_year else next(figures, 0))

    @property
    def is_mid(self) -> bool:
        """Of its month, as "March 15" and "mid March" are."""
        words, day = self.text.split(), self.day_of_month
        return (
            self.kind == "date"
            and self.months == 1
            and (day in _MID_MONTH or (len(words) > 1 and has_shade(words[0], "mid")))
        )

    def says(self, shade: str) -> bool:
        return has_shade(self.text, shade)


NOTHING = Token("", None, "")


def part_of_year(token: Token, year: int | None) -> Token:
    months = 3 if token.kind == "quarter" else 6
    return Token("date", (round((token.value - 1) * months) + 1, year), token.text, months=months)


def written_date(word: str, country: str) -> Token:
    """2028-03, 3/2028 or 15/3/28. 4/1/2028 is April in the US, and 1/4/2028 elsewhere. 2028/29 is a fiscal year."""
    parts = [int(each) for each in re.split("[-/]", word) if each.isdecimal()]
    if len(parts) == 2:
        year, ways = max(parts), [(min(parts), 1)]
    elif len(parts) == 3 and parts[0] > 31:
        year, ways = parts[0], [(parts[1], parts[2])]
    elif len(parts) == 3:
        year, ways = parts[2] + 2000 * (parts[2] < 100), [(parts[0], parts[1]), (parts[1], parts[0])]
    else:
        year, ways = 0, []
    possible = {(month, day) for month, day in ways if 0 < month <= 12 and 0 < day <= _DAYS[month - 1]}
    if len(possible) > 1 and country and (usual := ways[country != "USA"])[1] == 1:
        possible = {usual}
    if len(possible) != 1 or not 1900 < year < 2200:
        return Token("unknown", None, word)
    month, day = possible.pop()
    return Token("end_date" if day >= 28 else "date", (month, year), word, day=day if len(parts) == 3 else 0)


@dataclass(frozen=True)
class Calendar:
    """What a date is read against."""

    months: range
    guesses: bool = False  # that "Jan 28" is in 2028
    has_days: bool = False  # as "on February 28" and "from Feb 1 to Feb 28" have

    @property
    def first_year(self) -> int:
        return self.months[0] // 12

    def date(self, month: int, text: str, length: int = 1) -> Token:
        return Token("date", (month % 12 + 1, month // 12), text, months=length)


def _leaves_room(first: float, second: float) -> bool:
    """As "two hundred" does for "fifty"."""
    return (100 <= first < 1000 and first % 100 == 0 and 0 < second < 100) or (
        100 < first < 1000 and first % 100 >= 20 and first % 10 == 0 and 0 < second < 10
    )


def _is_a_short_year(number: float, calendar: Calendar) -> bool:
    """Where the plan begins in 2027, "Oct 27" is the same month as a day or as a year."""
    year = 2000 + number
    return year == calendar.first_year or (calendar.guesses and calendar.first_year < year <= calendar.months[-1] // 12)


def _as_amount(one: Token, two: Token, after: Token) -> Token | None:
    text = f"{one.text} {two.text}"
    is_in_words = not any(map(str.isdigit, text))
    match one.kind, two.kind:
        case ("number" | "money", "size"):
            return replace(one, value=one.value * two.value, text=text)
        case ("article", "size"):
            return Token("number", two.value, text)
        case ("part", "article" | "filler") if one.value == 0.5 and two.says("one_more"):
            return replace(one, text=text)
        case ("part", "size"):
            return Token("number", one.value * two.value, text)
        case ("number", "number") if is_in_words and _leaves_room(one.value, two.value) and after.kind != "unit":
            return replace(one, value=one.value + two.value, text=text)
        case ("number", "number") if is_in_words and one.value in range(20, 100, 10) and two.value < 10:
            return replace(one, value=one.value + two.value, text=text)
        case ("number", "and") if is_in_words and after.kind == "number" and _leaves_room(one.value, after.value):
            return one if one.value >= 100 and after.text.isalpha() and two.text != "," else None
        case ("multiple", "number") if one.says("before_a_factor"):
            return Token("times", two.value, text)
        case ("number" | "part", "percent"):
            return replace(one, kind="share", value=one.value / 100, text=text)
        case ("one_in", "number") if two.value in range(2, 21) and after.kind != "unit":
            return Token("share", 1 / two.value, text)
        case ("number" | "money", "and_a_half"):  # a million and a half
            size = max(each for each in (1, 1e3, 1e6, 1e9) if each == 1 or one.value % each == 0)
            return replace(one, value=one.value + size / 2, text=text)
        case ("span", "and_a_half") if one.value == 12:
            return replace(one, value=18, text=text)
        case ("number", "part") if one.value < _MOST_PARTS:
            return Token("share", one.value * two.value, text)
        case ("number", "multiple"):
            return Token("times", one.value, text)
        case ("number", "unit") if one.value <= _LONGEST_SPAN:
            return Token("span", one.value * two.value, text)
        case ("number" | "money", "currency") if two.text.isalpha() or after.kind != "number":
            return replace(one, kind="money", text=text)
        case ("currency", "number"):
            return Token("money", two.value, text)
        case ("sign", "currency"):
            return replace(two, sign=1 if one.value == "+" else -1)
        case ("sign", "number"):
            return replace(two, text=text, sign=1 if one.value == "+" else -1)
    return None


def _as_time(one: Token, two: Token, before: Token | None, after: Token, calendar: Calendar) -> Token | None:
    text, months = f"{one.text} {two.text}", calendar.months
    is_whole = two.kind == "number" and two.text.isdecimal()
    is_year = is_whole and abs(two.value - calendar.first_year) <= NEAR_YEARS
    match one.kind, two.kind:
        case ("unit", "number") if (
            one.value == 1
            and is_whole
            and 0 < two.value <= len(months)
            and (after.kind in ("of", "", "filler", "and") or (before and before.kind in ("from", "after", "until")))
        ):
            return calendar.date(months[int(two.value) - 1], text)
        case ("month", "number") if is_whole and after.kind != "number" and _is_a_short_year(two.value, calendar):
            return Token("date", (int(one.value), 2000 + int(two.value)), text)
        case ("number", "day_of_month") if one.value == 1 and after.kind == "month":
            return one
        case ("number", "day_of_month"):
            is_last = one.value >= 28 and after.kind in ("month", "of")
            return Token("last_part" if is_last else "edge", None, text)
        case ("number", "month") if one.text.isdecimal() and one.value == 1:
            return replace(two, text=text)
        case ("month", "number") if two.text.isdecimal() and two.value == 1:
            return replace(one, text=text)
        case ("month", "number") if two.text.isdecimal() and 1 < two.value <= _DAYS[int(one.value) - 1]:
            # Before a year it is a day. By itself, "Jan 28" may as well be a month and a year.
            kind = "month_end" if two.value >= 28 else "month"
            if re.fullmatch(r"\d{4}", after.text) or two.value >= 30 or (calendar.has_days and two.value >= 28):
                return replace(one, kind=kind, text=text)
            if after.kind in _AFTER_A_DAY:
                return Token("unknown", None, two.text) if two.value >= 28 else replace(one, text=text)
        case ("month", "month") if one.says("mid"):
            return replace(two, text=text)
        case ("number", "month") if (
            one.text.isdecimal() and one.value < 28 and before and (before.kind in ROLES or before.says("before_a_day"))
        ):
            return replace(two, text=text)
        case ("last", "number") if (
            before is not None
            and (before.says("the") or before.kind in ("for", "in"))
            and two.value < 12
            and after.kind == "unit"
        ):
            return Token("last_few", two.value, text)
        case ("last_few", "unit") if two.value == 12:
            return Token("final", 12 * one.value, text) if after.says("of_the_plan") else Token("past", None, text)
        case ("last_few", "unit" | "of") if two.kind == "of" or two.value == 1:
            return one
        case ("last_few", "number") if is_year:
            return Token("date", (13 - int(one.value), int(two.value)), text, months=int(one.value))
        case ("last_part", "month") | ("number", "month") if (
            one.kind == "last_part" or 28 <= one.value <= _DAYS[int(two.value) - 1]
        ):
            return replace(two, kind="month_end", text=text)
        case ("month" | "month_end" | "quarter" | "half_year" | "last_part", "of"):
            return one
        case ("last", "month"):
            return Token("past", None, text)
        case ("month_end", "number") if is_year:
            return Token("end_date", (int(one.value), int(two.value)), text)
        case ("quarter" | "half_year", "number") if is_year:
            return replace(part_of_year(one, int(two.value)), text=text)
        case ("month" | "month_end", "and") if two.text == "," and (
            one.text[-1].isdecimal() or re.fullmatch(r"20\d\d", after.text)
        ):
            return one
        case ("month" | "month_end", "day_of_month"):
            return one
        case ("month", "number") if is_year:
            return Token("date", (int(one.value), int(two.value)), text)
        case ("last_part", "number") if is_year:
            # What happens at the end of a year holds from the next.
            is_deadline = before is not None and before.kind in UP_TO
            return Token("date", (None, int(two.value) + (not is_deadline)), text, is_an_end=is_deadline)
    return None


def composed(tokens: list[Token], calendar: Calendar) -> list[Token]:
    done: list[Token] = []
    for place, token in enumerate(tokens):
        later = (each for each in tokens[place + 1 :] if each.text != "," and each.kind != "day_of_month")
        before, after = done[-2] if len(done) > 1 else None, next(later, NOTHING)
        if done and (one := _as_amount(done[-1], token, after) or _as_time(done[-1], token, before, after, calendar)):
            done[-1] = replace(one, sign=one.sign or done[-1].sign)
        else:
            done.append(token)
    return done
