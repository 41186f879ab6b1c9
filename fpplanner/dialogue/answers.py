"""What a typed answer means."""

import re
from typing import Any

from fpplanner.catalog.input import Input, Unit
from fpplanner.common.months import month_key, parse_month
from fpplanner.common.numbers import parse_amount, parse_number, plain_number, tidy, without_hedges
from fpplanner.dialogue.question import Ambiguous, Question
from fpplanner.session.edits import typed_value
from fpplanner.session.scalars import UNLIMITED, doubt, read_number, read_scalar, show_scalar, write_scalar

_WORDS = {
    word: str(number)
    for number, word in enumerate(
        ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
    )
}
_MONTHS_BETWEEN = {"monthly": "1", "quarterly": "3", "twice a year": "6", "yearly": "12"}
_PARTS = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "sixth": 6, "eighth": 8, "tenth": 10}
_ALL_OR_NONE = {"all": "100%", "all of them": "100%", "none": "0%", "none of them": "0%", "nobody": "0%"}
_FRACTION = re.compile(r"/| out of ")


def _share_in_words(text: str) -> str:
    """1/3, for "a third" or "one in three"."""
    counts = _WORDS | {"a": "1", "an": "1"}
    some, _, part = text.replace("-", " ").rpartition(" ")
    if (count := counts.get(some or "a", some)).isdecimal() and part.removesuffix("s") in _PARTS:
        return f"{count} out of {_PARTS[part.removesuffix('s')]}"
    odds = [_WORDS.get(each, each) for each in re.split(r" in | out of ", text)]
    return " out of ".join(odds) if len(odds) == 2 and all(map(str.isdecimal, odds)) else _ALL_OR_NONE.get(text, "")


def _in_digits(text: str, unit: Unit) -> str:
    """2, for "about two months" where the unit is months."""
    text = without_hedges(text)
    text = re.sub(rf"(?i)\s+{re.escape(unit.name.split()[0].removesuffix('s'))}s?(?: aged .*)?$", "", text)
    words = _WORDS | (_MONTHS_BETWEEN if unit.name == "months" else {})
    if unit.kind == "share" and (share := _share_in_words(text.lower())):
        return share
    return words.get(text.lower(), text)


def read_typed_number(text: str, entry: Input) -> float:
    """A bare 80 for a share is 80%. Raises Ambiguous where both readings are likely."""
    unit, text = entry.unit, _in_digits(text, entry.unit)
    if unit.kind == "share" and "%" not in text:
        value = parse_amount(text)
        if _FRACTION.search(text):
            return read_number(text, unit)
        if value > 1:
            return read_number(f"{text}%", unit)
        if value == 1 or value > entry.plausible[1]:
            readings = [each for each in (value, value / 100) if each <= unit.high]
            raise Ambiguous({show_scalar(each, entry): each for each in readings})
    elif unit.high > 1000 and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        readings = [float(text.replace(".", "")), float(text)]
        raise Ambiguous({plain_number(each): each for each in readings if unit.low <= each <= unit.high})
    return read_number(text, unit)


def read_answer(text: str, entry: Input, start: int) -> Any:
    """A value as a file would hold it. Raises ValueError, Ambiguous or PlanError."""
    text = without_hedges(text).strip() if entry.is_numeric else text.strip()
    if text[:1] in ("[", "{"):
        return typed_value(text)
    if not entry.is_numeric or (entry.is_limit and text.lower() in UNLIMITED):
        return write_scalar(read_scalar(text, entry), entry)
    if "month" in entry.axes and re.search(r"\sfrom\s", text):
        return _dated(text, entry, start)
    parts = _by_visit(text, entry) if "visit" in entry.axes else [text]
    if len(parts) == 1:
        return read_typed_number(text, entry)
    bare = entry.unit.kind == "share" and any("%" in part or parse_number(part) > 1 for part in parts)
    return [
        tidy(read_number(f"{part}%" if bare and parse_number(part) >= 1 and "%" not in part else part, entry.unit))
        for part in parts
    ]


def _by_visit(text: str, entry: Input) -> list[str]:
    """The entries of a list by visit number. A comma may also mark thousands or decimals."""
    text = re.sub(r"\s+%", "%", text)
    if (
        (pair := re.fullmatch(r"(\d+) ?/ ?(\d+)", text))
        and entry.unit.kind == "share"
        and max(map(int, pair.groups())) <= 100
    ):
        first, later = (int(each) / 100 for each in pair.groups())
        if not 0 < first <= later:
            return list(pair.groups())
        raise Ambiguous(
            {f"{pair[1]} out of {pair[2]}": first / later, f"{first:.0%}, then {later:.0%}": [first, later]}
        )
    if re.search(r"[^\W\d]|\d ?\+|^[\d,]+ ?/ ?[\d,]+$", text) and (entry.unit.kind == "share" or "/" not in text):
        return [text]  # one amount, such as Ksh 2,000 or 70/825
    if entry.unit.kind == "share":
        if match := re.fullmatch(r"([1-9]\d),([1-9]\d)", text):
            first, later = int(match[1]) / 100, int(match[2]) / 100
            together = parse_number(f"{text}%")
            raise Ambiguous({f"{first:.0%}, then {later:.0%}": [first, later], show_scalar(together, entry): together})
        if re.search(r"[.%].*,|,.*\.|^\d+(,\d+){2,}$", text) and not re.search(r"\d,\d+%", text):
            text = text.replace(",", " ")
    elif re.fullmatch(r"\d{1,3}( \d{3})+(\.\d+)?", text):  # a space may mark thousands too
        if re.search(" 0", text):
            return [text]
        parts = [read_number(part, entry.unit) for part in text.split()]
        readings: dict[str, Any] = {", then ".join(map(plain_number, parts)): [tidy(part) for part in parts]}
        if parse_number(text) <= entry.unit.high:
            raise Ambiguous(readings | {plain_number(parse_number(text)): parse_number(text)})
    return [part for part in re.split(r",\s+|[;/\s]+", text) if part] or [text]


def _dated(text: str, entry: Input, start: int) -> dict[str, Any]:
    """100; 250 from July 2027"""
    table = {}
    for part in text.split(";"):
        value, *month = re.split(r"\sfrom\s", part, maxsplit=1)
        try:
            table[month_key(parse_month(month[0]) if month else start)] = read_answer(value.strip(" ()"), entry, start)
        except Ambiguous as error:
            raise ValueError(f"{error} Write it that way.") from None
    return table


def answer_doubt(value: Any, entry: Input) -> str:
    parts = value if isinstance(value, list) else [value]
    numbers = [float(part) for part in parts if isinstance(part, int | float) and entry.is_numeric]
    return next(filter(None, (doubt(number, entry) for number in numbers)), "")


def number_question(
    text: str, help: str, unit: Unit, default: float | None = None, plausible: tuple[float, float] | None = None
) -> Question:
    """A question for one number that is not in the catalog, read as the plan's numbers are."""
    entry = Input("", "", text, help, unit, plausible=plausible or (unit.low, unit.high))
    return Question(
        text,
        help,
        unit.name,
        default,
        "" if default is None else show_scalar(default, entry),
        lambda answer: read_typed_number(answer, entry),
        lambda value: doubt(value, entry),
    )
