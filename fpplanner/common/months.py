"""A month is a whole number: year x 12 + (month - 1)."""

import datetime
import re

MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
SEASONS = tuple(name[:3].lower() for name in MONTH_NAMES)
FIRST_YEAR, LAST_YEAR = 1900, 2300


def this_month() -> int:
    today = datetime.date.today()
    return today.year * 12 + today.month - 1


def looks_like_month(text: str) -> bool:
    return re.fullmatch(r"\d{4}-\d{1,2}(-\d{1,2})?", text, re.ASCII) is not None


def parse_month(text: str) -> int:
    """Read 2027-01, 01/2027 or January 2027. Raises ValueError."""
    text = text.strip()
    year = month = 0
    if match := re.fullmatch(r"(\d{4})[-/.](\d{1,2})(?:-\d{1,2})?", text):
        year, month = int(match[1]), int(match[2])
    elif match := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        year, month = int(match[2]), int(match[1])
    elif match := re.fullmatch(r"([A-Za-z]{3,9})[-.,\s]*(\d{4})", text):
        year = int(match[2])
        month = next((i for i, name in enumerate(MONTH_NAMES, 1) if name.startswith(match[1].title())), 0)
    if not (1 <= month <= 12 and FIRST_YEAR <= year <= LAST_YEAR):
        raise ValueError(f'"{text}" is not a month between {FIRST_YEAR} and {LAST_YEAR}. Write it like "2027-01".')
    return year * 12 + month - 1


def month_key(month: int) -> str:
    """2027-01"""
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


def month_name(month: int) -> str:
    """January 2027"""
    return f"{MONTH_NAMES[month % 12]} {month // 12}"


def span_name(first: int, last: int) -> str:
    """Jan 2027, Jan-Mar 2027 or Nov 2027-Jan 2028"""
    one, other = (f"{MONTH_NAMES[month % 12][:3]} {month // 12}" for month in (first, last))
    if first == last:
        return one
    return f"{one[:3]}-{other}" if first // 12 == last // 12 else f"{one}-{other}"


def within_run(months: range, month: int) -> int:
    """The month, if it is one of a forecast's. Raises ValueError."""
    if month not in months:
        span = f"{month_name(months[0])} to {month_name(months[-1])}"
        raise ValueError(f"{month_name(month)} is outside the forecast, which runs from {span}.")
    return month
