"""Dates and months, however they are spelled. A day is an ordinal, as in `datetime.date`."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache

from fpplanner.common.errors import Problem
from fpplanner.common.months import FIRST_YEAR, LAST_YEAR, month_name
from fpplanner.data.reading.options import DATE_ORDERS, unclear_setting
from fpplanner.data.reading.words import words

_MONTH_WORDS = (
    "january janvier enero janeiro januar",
    "february fevrier febrero fevereiro februar",
    "march mars marzo marco marz",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho juni",
    "july juillet julio julho juli",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro oktober",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember",
)
_WEEKDAY = re.compile(
    r"^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|miercoles|jueves|viernes|sabado|domingo) "
)
TIME_OF_DAY = r"[T ,]+\d\d?:\d\d.*$"
_EXCEL_ZERO = date(1899, 12, 30).toordinal()
_EXCEL_ZERO_1904 = date(1904, 1, 1).toordinal()
_SERIAL = re.compile(r"([0-9]{2}),?([0-9]{3})([.,][0-9]+)?")
_SERIALS = range(10_000, 80_000)  # 1927 to 2119; a smaller number is more likely a year or a count


@lru_cache(maxsize=1000)
def month_of_word(word: str) -> int | None:
    """1 to 12, from a month's name or its first three letters or more."""
    found = {i for i, names in enumerate(_MONTH_WORDS, 1) for name in names.split() if name.startswith(word)}
    return found.pop() if len(found) == 1 and len(word) > 2 else None


def _year(digits: str) -> int:
    if len(digits) != 2:
        return int(digits)
    century = 1900 if int(digits) > (date.today().year + 20) % 100 else 2000
    return century + int(digits)


def _day(year: str, month: str | int, day: str) -> int | None:
    try:
        return date(_year(year), int(month), int(day)).toordinal() if FIRST_YEAR <= _year(year) <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _parts(text: str) -> list[str]:
    spelled = _WEEKDAY.sub("", words(re.sub(TIME_OF_DAY, "", text)))
    found = re.findall(r"[0-9]+|[^\W0-9]+", spelled)
    return [part for part in found if part not in ("st", "nd", "rd", "th", "er", "de", "del", "of", "m")]


@lru_cache(maxsize=20_000)
def day_readings(text: str) -> Mapping[str, int]:
    """The day that the text means under each order that can read it."""
    if match := re.fullmatch(r"([0-9]{4})([-/.]?)([0-9]{2})\2([0-9]{2})(?:\.0|T[0-9]{4,6}Z?)?", text):
        day = _day(match[1], match[3], match[4])
        if day or match[2]:
            return dict.fromkeys(DATE_ORDERS, day) if day else {}
        text = f"{text[:2]}/{text[2:4]}/{text[4:8]}"
    if match := _SERIAL.fullmatch(text):
        serial = int(match[1] + match[2])
        return dict.fromkeys(DATE_ORDERS, _EXCEL_ZERO + serial) if serial in _SERIALS else {}
    parts = _parts(text) if len(text) < 60 else []
    names = [part for part in parts if not part.isascii() or not part.isdecimal()]
    if len(parts) != 3 or len(names) > 1:
        return {}
    first, second, third = parts
    if names:
        one, other = (part for part in parts if part not in names)
        year, number = (one, other) if len(one) == 4 else (other, one)
        day = _day(year, month_of_word(names[0]) or 0, number)
    elif len(first) == 4:
        day = _day(first, second, third)
    else:
        days = {"dmy": _day(third, second, first), "mdy": _day(third, first, second), "ymd": _day(*parts)}
        return {order: day for order, day in days.items() if day}
    return dict.fromkeys(DATE_ORDERS, day) if day else {}


def dated_from_1904(text: str) -> str:
    """A day's number in a workbook that counts from 1904, as a date. Any other text is as it was."""
    match = _SERIAL.fullmatch(text)
    if match and (serial := int(match[1] + match[2])) in _SERIALS:
        return date.fromordinal(_EXCEL_ZERO_1904 + serial).isoformat()
    return text


def month_of_day(day: int) -> int:
    when = date.fromordinal(day)
    return when.year * 12 + when.month - 1


def last_day(month: int) -> int:
    return date((month + 1) // 12, (month + 1) % 12 + 1, 1).toordinal() - 1


def day_name(day: int) -> str:
    """5 January 2027"""
    return f"{date.fromordinal(day).day} {month_name(month_of_day(day))}"


def spelled_month(text: str) -> int | None:
    """From 201404, 2014-04, 04/2014, 2014M04, April 2014 or Jan-21; not from a whole date."""
    match = re.fullmatch(r"([0-9]{4})([0-9]{2})(\.0)?", re.sub(r"^([0-9]{3})[,. ]([0-9]{3})$", r"\1\2", text))
    parts = [match[1], match[2]] if match else _parts(text)
    if len(parts) != 2 or re.fullmatch(r"[0-9]{5}[.,][0-9]+", text):
        return None
    year, month = parts if parts[0].isdecimal() and (len(parts[0]) == 4 or not parts[1].isdecimal()) else parts[::-1]
    if not year.isdecimal() or len(year) not in ((4,) if month.isdecimal() else (2, 4)):
        return None
    day = _day(year, month if month.isdecimal() else month_of_word(month) or 0, "1")
    return month_of_day(day) if day else None


def decide_order(counts: Mapping[str, int], file: str, monthly: bool = False) -> str:
    """The order that reads a whole column, given each spelling's number of rows. Raises Unclear."""
    readings = {text: days for text in counts if (days := day_readings(text))}
    disputed = {text: days for text, days in readings.items() if len(days) < 3 or len(set(days.values())) > 1}
    if not disputed:
        return ""
    rows = sum(counts[text] for text in disputed)
    read = {order: sum(counts[text] for text, days in disputed.items() if order in days) for order in DATE_ORDERS}
    best = [order for order in DATE_ORDERS if read[order] == max(read.values())]
    if monthly:  # the rows of a monthly table all fall on the first, or all on the last, of their months
        best = [order for order in best if on_month_edges(days.get(order) for days in disputed.values())] or best
    if "ymd" in best and len(best) > 1:  # 21/03/05: year first only if that makes the dates much closer together
        spans = {order: _span(days.get(order) for days in disputed.values()) for order in best}
        if spans.pop("ymd") * 3 >= min(spans.values()):
            best.remove("ymd")
    clashes = [text for text, days in disputed.items() if len({days.get(order) for order in best}) > 1]
    strays = [text for text, days in disputed.items() if best[0] not in days]
    against = sum(counts[text] for text in strays)
    if not clashes and against <= max(1, rows // 50):
        return best[0]
    if against:
        cause = "some dates have the day first and others the month first, so the rest cannot be trusted"
        orders, example = ["dmy", "mdy"], next((text for text, days in disputed.items() if len(days) > 1), strays[0])
    else:
        orders, example = best, clashes[0]
        cause = f"{example} could be {' or '.join(day_name(readings[example][order]) for order in orders)}"
    meanings = {order: day_name(day) for order, day in readings[example].items()}
    choices = {order: ": ".join(filter(None, [DATE_ORDERS[order], meanings.get(order)])) for order in orders}
    flags = " or ".join(f"--date-order {order} ({DATE_ORDERS[order].lower()})" for order in orders)
    question = f"In {file}, {cause}. How are dates like {example} written?"
    raise unclear_setting(Problem(f"{cause}. Add {flags}.", file=file), question, choices, "date_order")


def _span(days: Iterable[int | None]) -> int:
    known = [day for day in days if day]
    return max(known) - min(known)


def on_month_edges(days: Iterable[int | None]) -> bool:
    known = [day for day in days if day]
    return any(all(date.fromordinal(day + step).day == 1 for day in known) for step in (0, 1))


def read_day(text: str, order: str) -> int | None:
    return day_readings(text).get(order or "dmy")
