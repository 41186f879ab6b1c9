"""From text to tokens: actions, things, amounts, places and times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.common.numbers import parse_amount
from fpplanner.dialogue.sentences.vocabulary import Vocabulary, has_shade, split_words

ROLES = ("to", "by", "from", "in", "after", "until", "at", "for", "of")
_LONGEST_PHRASE = 8
_MARKS = {"%": "percent", ",": "and", ";": "and", "=": "to"}
_NEAR_YEARS = 10
_DATES = ("date", "month", "month_end", "end_date", "quarter", "half_year")


@dataclass(frozen=True)
class Token:
    """An amount is a `number`, `money`, a `share` or `times`. A `date` is a month and a year, or None for either."""

    kind: str
    value: Any
    text: str
    role: str = ""  # the preposition before it
    sign: int = 0
    months: int = 1  # of a date that is a quarter or half a year

    def says(self, shade: str) -> bool:
        return has_shade(self.text, shade)


def _phrases(words: list[str], vocabulary: Vocabulary, asking: bool) -> Iterator[Token]:
    """The longest phrase at each place."""
    first = 0
    while first < len(words):
        phrases = (words[first : first + length] for length in range(min(_LONGEST_PHRASE, len(words) - first), 0, -1))
        phrase = next((each for each in phrases if vocabulary.senses(each, asking)), [words[first]])
        text = " ".join(phrase)
        is_shouted = all(word == word.upper() for word in words)
        senses = (vocabulary.lettered(text) if first and not is_shouted else ()) or vocabulary.senses(phrase, asking)
        first += len(phrase)
        for kind, value in senses:
            yield Token("foreign" if kind == "currency" and vocabulary.is_foreign(value) else kind, value, text)
        if not senses:
            yield _single(text)


def _single(word: str) -> Token:
    if word in _MARKS or word in "+-":
        return Token(_MARKS.get(word, "sign"), word, word)
    if date := re.fullmatch(r"(\d{4})-(\d\d?)", word):
        return (
            Token("date", (int(date[2]), int(date[1])), word)
            if 0 < int(date[2]) <= 12
            else Token("unknown", None, word)
        )
    try:
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", word):  # a thousand, or a little over one
            return Token("unknown", None, word)
        return Token("share" if "/" in word else "number", parse_amount(word), word)
    except ValueError:
        return Token("unknown", None, word)


def _part_of_year(token: Token, year: int | None) -> Token:
    months = 3 if token.kind == "quarter" else 6
    return Token("date", (int(token.value - 1) * months + 1, year), token.text, months=months)


def _joined(one: Token, two: Token, before: Token | None, first_year: int) -> Token | None:
    """Two tokens as one, where they make an amount or a time together."""
    text, pair = f"{one.text} {two.text}", (one.kind, two.kind)
    is_year = two.kind == "number" and two.text.isdecimal() and abs(two.value - first_year) <= _NEAR_YEARS
    match pair:
        case ("number" | "money", "size"):
            return replace(one, value=one.value * two.value, text=text)
        case ("article", "size"):
            return Token("number", two.value, text)
        case ("part", "article" | "filler") if one.value == 0.5 and two.says("one_more"):
            return replace(one, text=text)
        case ("part", "size"):
            return Token("number", one.value * two.value, text)
        case ("number", "number") if one.text.isalpha() and two.text.isalpha() and one.value >= 20 and two.value < 10:
            return replace(one, value=one.value + two.value, text=text)
        case ("number", "percent"):
            return replace(one, kind="share", value=one.value / 100, text=text)
        case ("number", "and_a_half"):
            return replace(one, value=one.value + 0.5, text=text)
        case ("number", "part"):
            return Token("share", one.value * two.value, text)
        case ("number", "multiple"):
            return Token("times", one.value, text)
        case ("number", "unit"):
            return Token("span", one.value * two.value, text)
        case ("number" | "money", "currency"):
            return replace(one, kind="money", text=text)
        case ("currency", "number"):
            return Token("money", two.value, text)
        case ("sign", "currency"):
            return replace(two, sign=1 if one.value == "+" else -1)
        case ("sign", "number"):
            return replace(two, text=text, sign=1 if one.value == "+" else -1)
        case ("number", "day_of_month"):
            return Token("edge", None, text)
        case ("number", "month") if one.text.isdecimal() and one.value == 1:
            return two
        case ("month", "number") if two.text.isdecimal() and two.value == 1:
            return replace(one, text=text)
        case ("month", "number") if two.text.isdecimal() and 28 <= two.value <= 31:
            return replace(one, kind="month_end", text=text)
        case ("last_part", "month") | ("number", "month") if one.kind == "last_part" or 28 <= one.value <= 31:
            return replace(two, kind="month_end", text=text)
        case ("month" | "month_end" | "quarter" | "half_year", "of"):
            return one
        case ("last", "month"):
            return Token("past", None, text)
        case ("month_end", "number") if is_year:
            return Token("end_date", (int(one.value), int(two.value)), text)
        case ("quarter" | "half_year", "number") if is_year:
            return replace(_part_of_year(one, int(two.value)), text=text)
        case ("month" | "month_end", "and") if two.text == "," and one.text[-1].isdecimal():
            return one
        case ("month" | "month_end", "day_of_month"):
            return one
        case ("month", "number") if is_year:
            return Token("date", (int(one.value), int(two.value)), text)
        case ("last_part", "number") if is_year:
            # What happens at the end of a year holds from the next.
            is_deadline = before is not None and before.kind in ("by", "until", "to")
            return Token("date", (None, int(two.value) + (not is_deadline)), text)
    return None


def _composed(tokens: list[Token], first_year: int) -> list[Token]:
    done: list[Token] = []
    for token in tokens:
        if done and (one := _joined(done[-1], token, done[-2] if len(done) > 1 else None, first_year)):
            done[-1] = replace(one, sign=one.sign or done[-1].sign)
        else:
            done.append(token)
    return done


def _is_before_a_time(tokens: list[Token]) -> bool:
    kinds = (token.kind for token in tokens if token.kind not in ("in", "from", "at", "edge", "filler"))
    return next(kinds, "") in (*_DATES, "soon", "year", "number", "last_part")


def _month_end(token: Token, role: str) -> Token:
    """What happens at the end of a month holds from the next, so it is "after" that month."""
    value = token.value if token.kind == "end_date" else (int(token.value), None)
    return Token("date", value, token.text, role if role in ("by", "until", "to") else "after")


def _settled(tokens: list[Token], first_year: int) -> Iterator[Token]:
    """Each with its role, and those words that can be two things told by their neighbors."""
    role, is_between = "", False
    for place, token in enumerate(tokens):
        before, after = (tokens[i].kind if 0 <= i < len(tokens) else "" for i in (place - 1, place + 1))
        is_year = token.kind == "number" and token.text.isdecimal() and abs(token.value - first_year) <= _NEAR_YEARS
        is_year |= (
            token.kind == "number"
            and role in ("in", "from", "until")
            and bool(re.fullmatch(r"(19|2[012])\d\d", token.text))
        )
        if token.kind in ("month_end", "end_date"):
            token = _month_end(token, role)
            role = token.role
        elif token.kind in ("quarter", "half_year"):
            token = _part_of_year(token, None)
        elif token.kind == "between":
            is_time = _is_before_a_time(tokens[place + 1 :])
            token, is_between = replace(token, kind="from" if is_time else "to"), is_time
        elif token.kind == "and" and is_between:
            token, is_between = replace(token, kind="until"), False
        elif token.kind == "last":
            token = replace(token, kind="for")
        elif token.kind == "among_whom":  # among pill users, or among teenagers
            token = replace(token, kind="for" if after in ("method", "long_acting") else "among")
        elif token.says("out") and before == "method" and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="stockout")
        elif token.kind == "month":
            is_verb = token.says("also_a_verb") and before not in (*ROLES, "and", "between", "month", "edge")
            token = replace(token, kind="filler") if is_verb else Token("date", (int(token.value), None), token.text)
        elif is_year and after not in ("people", "measure", "demand", "workers") and role != "at":
            token = Token("date", (None, int(token.value)), token.text)
        elif token.kind == "start" and token.says("also_from") and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="from")
        elif token.kind == "unit" and token.value >= 1 and (before in ("share", "money", "by") or after == ""):
            token = replace(token, kind="yearly" if token.value == 12 else "monthly")  # 3%/yr
        elif token.kind == "stockout" and after == "agency" and token.says("also_a_place"):
            token = replace(token, kind="at")
        elif token.kind == "part":
            token = replace(token, kind="share")
        elif token.kind == "article" and before in ("site", "agency") and (token.text == "A" or after in ("", *ROLES)):
            token = replace(token, kind="unknown")  # a clinic A that the plan does not have
        yield replace(token, role=role)
        if token.kind in ROLES:
            role = role if (role, token.kind) == ("from", "in") else token.kind  # "starting in"
        elif token.kind not in ("article", "edge") and not token.says("hedge"):
            role = ""


def _without_reason(tokens: list[Token]) -> list[Token]:
    """Why she asks does not change what she asks, so long as the reason holds no amount, place or time."""
    first = next((place for place, token in enumerate(tokens) if token.kind == "because"), None)
    if first is None:
        return tokens
    last = next((place for place in range(first, len(tokens)) if tokens[place].text == ","), len(tokens))
    matters = any(token.value is not None and token.kind != "measure" for token in tokens[first:last])
    if matters:  # it ran on into the request, as in "due to floods Clinic B closes"
        last = next((i for i in range(first + 1, last) if tokens[i].kind not in ("unknown", "filler", "article")), last)
    return tokens[:first] + [replace(token, role="") for token in tokens[last : last + 1]] + tokens[last + 1 :]


def scan(text: str, vocabulary: Vocabulary, asking: bool) -> list[Token]:
    """With `asking`, a word such as "cost" is a measure before it is something to change."""
    words = [vocabulary.respelled(word) for word in split_words(text)]
    year = vocabulary.session.start // 12
    tokens = list(_settled(_composed(list(_phrases(words, vocabulary, asking)), year), year))
    return _without_reason(tokens)
