"""Lists and named numbers, as a flag or an answer of the two calculators holds them."""

import re
from collections.abc import Callable
from typing import TypeVar

from fpplanner.catalog.input import Input, Unit
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.answers import read_typed_number
from fpplanner.dialogue.question import Ambiguous
from fpplanner.session.scalars import read_number

Value = TypeVar("Value")
_MOST_NAME = 40
_HEAD_COUNTS = ("women", "people")
# A bare comma or space parts two pairs only if a name follows; otherwise it is within a number.
_BETWEEN_PAIRS = re.compile(r";|,\s|,(?=[^\W\d]|[\d.]+=)|(?<=[\d%])\s+(?=[\w.]+=)")


def read_one(text: str, unit: Unit, asked: bool = False) -> float:
    """In an answer, a bare 20 for a share is 20%; in a flag it is an error, as in a plan. Raises ValueError."""
    if "%" in text and unit.kind != "share":
        raise ValueError(f'"{text.strip()[:60]}" is a percentage, but this is in {unit.name}.')
    if asked or unit.name in _HEAD_COUNTS:  # 20.000 women may be thousands; 8.085 for a deflator is not
        return read_typed_number(text.strip(), Input("", "", "", "", unit))
    return read_number(text, unit)


def read_whole(text: str, unit: Unit) -> int:
    if not (value := read_one(text, unit)).is_integer():
        raise ValueError(f'"{text.strip()[:60]}" is not a whole number of {unit.name}.')
    return int(value)


def read_list(text: str, unit: Unit, asked: bool = False) -> tuple[float, ...]:
    """One number, or several. Raises ValueError, or Ambiguous where a comma could mean two things."""
    text = re.sub(r"\s+%", "%", text.strip())
    parts = [part for part in re.split(r";|,\s", text) if part.strip()]
    if len(parts) < 2:
        parts = _run_together(parts[0].strip() if parts else text, unit, asked)
    try:
        return tuple(read_one(part, unit, asked) for part in parts)
    except Ambiguous as error:
        if len(parts) > 1:
            raise ValueError(f"{error} Write it that way.") from None
        raise Ambiguous({words: (value,) for words, value in error.readings.items()}) from None


def _run_together(text: str, unit: Unit, asked: bool) -> list[str]:
    """Bare commas and spaces also mark thousands and decimals."""
    if unit.kind == "share":
        if asked and re.fullmatch(r"[1-9]\d,[1-9]\d", text):
            first, second = text.split(",")
            together = f"{first}.{second}%"
            raise _either(together, [f"{first}%", f"{second}%"], unit)
        words = text.split() or [text]
        return [part for word in words for part in ([word] if re.fullmatch(r"\d*,\d+%?", word) else word.split(","))]
    if re.fullmatch(r"[1-9]\d{0,2}([, ][1-9]\d\d){2,}|[1-9]\d\d [1-9]\d\d", text) and not re.search(",.* | .*,", text):
        raise _either(re.sub("[, ]", "", text), re.split("[, ]", text), unit)
    if re.fullmatch(r"\d+,\d\d?", text):
        raise _either(text.replace(",", "."), text.split(","), unit)
    if re.fullmatch(r"\d{1,3}( \d{3})+([.,]\d+)?", text):
        return [text]
    grouped = r"[^,]*|\d{1,3}(,\d{3})+(\.\d*)?|\d{1,2}(,\d\d)+,\d{3}|[\d.]*\.\d{3},\d+"
    return [
        part for word in text.split() or [text] for part in ([word] if re.fullmatch(grouped, word) else word.split(","))
    ]


def _either(one: str, several: list[str], unit: Unit) -> Ambiguous:
    readings = {f'a list, "{"; ".join(several)}"': tuple(read_number(part, unit) for part in several)}
    if float(one.rstrip("%")) <= unit.high * (100 if "%" in one else 1):
        readings[f"one number, {one}"] = (read_number(one, unit),)
    return Ambiguous(readings)


def read_named(text: str, read: Callable[[str], Value]) -> dict[str, Value]:
    """medical=2.5; supply=3.5. A number with no name is filed under "". Raises ValueError."""
    named: dict[str, Value] = {}
    for part in _BETWEEN_PAIRS.split(text):
        if not part.strip():
            continue
        name, value = _name_and_value(part.strip())
        if name in named:
            raise ValueError(f"{name} is given twice." if name else "give one number, or a name with each, as pill=3.")
        try:
            named[name] = read(value)
        except Ambiguous as error:
            raise ValueError(f"{error} Write it that way.") from None
    if not named:
        raise ValueError("give a number here.")
    return named


def _name_and_value(part: str) -> tuple[str, str]:
    name, value = "", part
    if match := re.fullmatch(r"(.*?)\s*[=:]\s*(.*)", part) or re.fullmatch(r"([^\W\d].*?)\s+([-\d.]\S*)", part):
        name, value = match[1].lower(), match[2]
    if len(name) > _MOST_NAME or not name.isprintable():
        raise ValueError(f"a name can have {_MOST_NAME} ordinary characters at most.")
    return name, value


def show_list(values: tuple[float, ...], share: bool = False) -> str:
    """As read_list reads it back."""
    return "; ".join(f"{plain_number(each * 100, 4)}%" if share else plain_number(each) for each in values)
