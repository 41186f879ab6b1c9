"""From text to tokens: actions, things, amounts, places and times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.common.numbers import parse_amount
from fpplanner.dialogue.sentences.vocabulary import Lexicon, Vocabulary, split_words, stem

ROLES = ("to", "by", "from", "in", "after", "until", "at", "for")
_LONGEST_PHRASE = 12
_MARKS = {"%": "percent", "$": "currency", "€": "currency", "£": "currency", ",": "and", ";": "and", "=": "to"}
_NEAR_YEARS = 10


@dataclass(frozen=True)
class Token:
    """An amount is a `number`, `money`, a `share` or `times`. A `date` is a month and a year, or None for either."""

    kind: str
    value: Any
    text: str
    role: str = ""  # the preposition before it
    sign: int = 0


def _phrases(words: list[str], lexicon: Lexicon) -> Iterator[Token]:
    """The longest phrase at each place."""
    keys, first = [stem(word) for word in words], 0
    while first < len(words):
        lengths = range(min(_LONGEST_PHRASE, len(words) - first), 0, -1)
        length = next((n for n in lengths if tuple(keys[first : first + n]) in lexicon), 0)
        text = " ".join(words[first : first + max(length, 1)])
        if length:
            yield from (Token(kind, value, text) for kind, value in lexicon[tuple(keys[first : first + length])])
        else:
            yield _single(text)
        first += max(length, 1)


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


def _joined(one: Token, two: Token, before: Token | None, first_year: int) -> Token | None:
    """Two tokens as one, where they make an amount or a time together."""
    text, pair = f"{one.text} {two.text}", (one.kind, two.kind)
    is_year = two.kind == "number" and two.text.isdecimal() and abs(two.value - first_year) <= _NEAR_YEARS
    match pair:
        case ("number" | "money", "size"):
            return replace(one, value=one.value * two.value, text=text)
        case ("article", "size"):
            return Token("number", two.value, text)
        case ("part", "article") if one.value == 0.5:
            return replace(one, text=text)
        case ("part", "size"):
            return Token("number", one.value * two.value, text)
        case ("number", "number") if one.text.isalpha() and two.text.isalpha() and one.value >= 20 and two.value < 10:
            return replace(one, value=one.value + two.value, text=text)
        case ("number", "percent"):
            return replace(one, kind="share", value=one.value / 100, text=text)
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


def _settled(tokens: list[Token], first_year: int) -> Iterator[Token]:
    """Each with its role, and those words that can be two things told by their neighbors."""
    role = ""
    for place, token in enumerate(tokens):
        before, after = (tokens[i].kind if 0 <= i < len(tokens) else "" for i in (place - 1, place + 1))
        is_year = token.kind == "number" and token.text.isdecimal() and abs(token.value - first_year) <= _NEAR_YEARS
        is_year |= (
            token.kind == "number"
            and role in ("in", "from", "until")
            and bool(re.fullmatch(r"(19|2[012])\d\d", token.text))
        )
        if token.kind == "month":
            is_verb = token.text.lower() == "may" and before not in (*ROLES, "and", "month", "edge")
            token = replace(token, kind="filler") if is_verb else Token("date", (int(token.value), None), token.text)
        elif is_year and after not in ("people", "measure", "demand", "workers") and role != "at":
            token = Token("date", (None, int(token.value)), token.text)
        elif token.kind == "part":
            token = replace(token, kind="share")
        elif token.kind == "article" and before in ("site", "agency") and (token.text == "A" or after in ("", *ROLES)):
            token = replace(token, kind="unknown")  # a clinic A that the plan does not have
        yield replace(token, role=role)
        role = token.kind if token.kind in ROLES else role * (token.kind in ("filler", "article", "edge"))


def scan(text: str, vocabulary: Vocabulary, asking: bool) -> list[Token]:
    """With `asking`, a word such as "cost" is a measure before it is something to change."""
    words = [vocabulary.respelled(word) for word in split_words(text)]
    year = vocabulary.session.start // 12
    return list(_settled(_composed(list(_phrases(words, vocabulary.lexicon(asking))), year), year))
