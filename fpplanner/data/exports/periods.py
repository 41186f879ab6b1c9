"""The periods of a report: months, quarters, half years and years, calendar or financial."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from fpplanner.common.months import FIRST_YEAR, LAST_YEAR, MONTH_NAMES, month_name
from fpplanner.data.reading.calendars import CALENDARS, NEPALI_YEARS, named_calendar
from fpplanner.data.reading.dates import day_readings, month_of_day, month_of_word, spelled_month
from fpplanner.data.reading.options import PERIODS, Answer, TableOptions, question
from fpplanner.data.tables import read_months
from fpplanner.data.vocabulary import spelled

_TWO_YEARS = r"(?<![\d/-])(?:(\d{4})|(?<=fy)(\d\d)|(?<=fy )(\d\d)) ?[-/–] ?(\d{4}|\d\d)(?![\d/-])"
_FISCAL = r"e?fy|f y|fiscal|financial|exercice"
_COUNTED = r"(?:(?P<a>[1-4])(?: (?:st|nd|rd|th|er|e|eme|o|do|ro|to))?|(?P<w>first|second|third|fourth))"
_PARTS = {3: r"q|qtr|quarter|t|trim|trimestre", 6: r"s|h|half|semester|semestre"}
_THROUGH = r"\s+(?:to|through|à|a|au|al|[-–])\s+|(?<=[^\W\d])[-–](?=[^\W\d])|(?<=\d\d)[-–](?=[^\W\d])"


@dataclass(frozen=True, order=True)
class Period:
    first: int  # a month, as in common.months
    months: int = 1
    dated: int | None = None  # the month that the file gives, where that stands for a longer period

    @property
    def span(self) -> range:
        return range(self.first, self.first + self.months)

    def __str__(self) -> str:
        return " to ".join(dict.fromkeys([month_name(self.first), month_name(self.span[-1])]))


@dataclass(frozen=True)
class _InYear:
    """A period whose months depend on when the year starts."""

    year: int  # as written; the first of two
    two_years: bool = False  # 2023-24
    fiscal: bool = False
    month: int | None = None  # of the calendar, from 0
    offset: int = 0  # months from the year's start, where no month is named
    months: int = 1

    def period(self, starts: int) -> Period:
        # FY2024 is named for the year in which it ends.
        opening = (self.year - (starts > 0 and not self.two_years)) * 12 + starts
        return Period(opening + (self.offset if self.month is None else (self.month - starts) % 12), self.months)


def _in_year(text: str) -> _InYear | None:
    text = re.sub(r"(?<=\d)\.0\b|(?<=\b\d)[,.](?=\d{3}\b)", "", text.lower())
    two = re.search(_TWO_YEARS, text)
    if two and (int(two[4]) - int(two[1] or two[2] or two[3])) % 100 == 1:
        digits, rest = two[1] or two[2] or two[3], spelled(text.replace(two[0], " "))
    elif one := re.search(r"\b\d{4}\b", spelled(text)) or re.search(r"(?<=fy )\d\d\b|(?<=. )\d\d$", spelled(text)):
        two, digits, rest = None, one[0], f"{one.string[: one.start()]} {one.string[one.end() :]}"
    else:
        return None
    rest, fiscal = re.subn(rf"\b({_FISCAL})\b", "", rest)
    rest = " ".join(re.sub(r"\b(year|cy|of|de|du|del|to|through|a|au|al)\b", "", rest).split())
    found = _InYear(2000 + int(digits) if len(digits) == 2 else int(digits), bool(two), bool(two or fiscal))
    if not FIRST_YEAR <= found.year <= LAST_YEAR:
        return None
    if not rest:
        return replace(found, months=12)
    for months, name in _PARTS.items():
        part = re.fullmatch(rf"(?:{name}) {_COUNTED}", rest) or re.fullmatch(rf"{_COUNTED} (?:{name})", rest)
        if (
            part
            and (number := int(part["a"] or ("first", "second", "third", "fourth").index(part["w"]) + 1)) <= 12 / months
        ):
            return replace(found, offset=(number - 1) * months, months=months)
    named = [int(word) if word.isdecimal() and rest == word else month_of_word(word) for word in rest.split()]
    if len(named) > 2 or not all(named) or (first := named[0] or 0) > 12:
        return None
    last = named[-1] or 0
    # In "Nov to Jan 2023" the year is the last month's.
    year = found.year - (last < first and not found.fiscal)
    return replace(found, year=year, month=first - 1, months=(last - first) % 12 + 1)


def _between(text: str) -> Period | None:
    """From "Oct 2022 - Mar 2023", or from the first day of one month to the last of another."""
    ends = re.split(_THROUGH, text, flags=re.IGNORECASE)
    if len(ends) != 2:
        return None
    first, last = map(spelled_month, ends)
    for order, day in day_readings(ends[0]).items():
        end = day_readings(ends[1]).get(order)
        if end and date.fromordinal(day).day == 1 == date.fromordinal(end + 1).day:
            first, last = month_of_day(day), month_of_day(end)
    return Period(first, last - first + 1) if first and last and 0 <= last - first < 12 else None


def is_period(text: str) -> bool:
    """Whether a cell or a header could be one, in any calendar."""
    text = CALENDARS[named_calendar([text]) or "gregorian"].in_english(text)
    return bool(spelled_month(text) or day_readings(text) or _in_year(text) or _between(text))


def read_periods(
    cells: Sequence[tuple[str, str]], beside: Iterable[str], file: str, options: TableOptions, notes: list[str]
) -> list[Period | None]:
    """The period of each pair of a month's cell and a year's, in the file's order. Either may be empty.

    `beside` are the cells of other columns about the period, which may show the calendar. Raises Unclear.
    """
    calendar = CALENDARS[options.calendar or _calendar(cells, beside, file)]
    texts = [(calendar.in_english(cell), calendar.in_english(year)) for cell, year in cells]
    found = _read(texts, file, options)
    pending = [each for each in found if isinstance(each, _InYear)]
    if options.year_starts:
        starts = ((month_of_word(options.year_starts) or 1) - 1 - calendar.shift) % 12
    else:
        starts = _start_of_year(pending, calendar.shift, file)
    periods: list[Period | None] = []
    for each in found:
        if isinstance(each, _InYear):
            each = each.period(starts)
        periods.append(replace(each, first=each.first + calendar.shift) if each else None)
    if (calendar.shift or (starts and pending)) and any(periods):
        cell, period = next((cell, period) for cell, period in zip(cells, periods, strict=True) if period)
        written = " ".join(filter(None, cell))
        if calendar.shift:
            notes.append(f"The months are {calendar.name}: {written} is taken as {period}.")
        else:
            notes.append(f"The year starts in {MONTH_NAMES[starts]}: {written} is taken as {period}.")
    return _widened(periods, [cell for cell, _ in texts], file, options, notes)


def _calendar(cells: Sequence[tuple[str, str]], beside: Iterable[str], file: str) -> str:
    texts = [" ".join(filter(None, pair)) for pair in cells]
    if named := named_calendar([*texts, *beside]):
        return named
    years = [int(year[0]) for text in texts if (year := re.search(r"(?<!\d)20\d\d(?=\d\d(\d\d)?\b|\D|$)", text))]
    if years and all(year in NEPALI_YEARS for year in years):
        likely, cause = "nepali", f"the year {years[0]} looks Nepali (Bikram Sambat)"
    elif thirteenth := next((text for text in texts if re.fullmatch(r"(?!2012-)20[0-2]\d-?13|13 20[0-2]\d", text)), ""):
        likely, cause = "ethiopian", f"{thirteenth} looks like the 13th month of an Ethiopian year"
    else:
        return "gregorian"
    answers = [Answer(CALENDARS[key].name, TableOptions(calendar=key)) for key in (likely, "gregorian")]
    raise question(file, cause, "Which calendar is it?", answers)


def _read(texts: Sequence[tuple[str, str]], file: str, options: TableOptions) -> list[Period | _InYear | None]:
    # 2011-12 is December, unless every period is such a pair of years.
    pairs = [(found := _in_year(cell)) and found.two_years for cell, _ in texts if cell]
    all_pairs = len(pairs) > 1 and all(pairs)
    months = read_months([cell for cell, _ in texts], file, options)
    found_all: list[Period | _InYear | None] = []
    for (cell, year), month in zip(texts, months, strict=True):
        if month and not all_pairs:
            found_all.append(Period(month))
            continue
        own = _between(cell) or _in_year(cell)
        if isinstance(own, _InYear) and own.month is not None and not own.fiscal:
            own = own.period(0)
        found_all.append(own or (_in_year(f"{year} {cell}") if year else None))
    return found_all


def _start_of_year(found: Sequence[_InYear], shift: int, file: str) -> int:
    """From the order of the rows, which run from April to March in a year that starts in April. Raises Unclear."""
    years: dict[int, list[int]] = {}
    for each in found:
        if each.month is not None and each.month not in years.setdefault(each.year, []):
            years[each.year].append(each.month)
    fullest = max(years.values(), key=len, default=[])
    in_order = all((b - a) % 12 in (1, 3) for months in years.values() for a, b in pairwise(months))
    turns = in_order and any(b < a for a, b in pairwise(fullest))
    fiscal = next((each for each in found if each.fiscal), None)
    if fiscal and fiscal.two_years and turns and (len(fullest) == 12 or len(years) == 1):
        return fullest[0]
    if not fiscal and not (turns and len(fullest) > 3):
        return 0
    example = fiscal or found[0]
    label = f"{example.year}-{(example.year + 1) % 100:02}" if example.two_years else f"the year {example.year}"
    likely = [(fullest[0] + shift) % 12] if turns else []
    answers = []
    for month in dict.fromkeys([*likely, 6, 3, 9, *([] if example.two_years else [0])]):
        year = replace(example, month=None, offset=0, months=12).period((month - shift) % 12)
        words = str(replace(year, first=year.first + shift))
        answers.append(Answer(words, TableOptions(year_starts=MONTH_NAMES[month].lower())))
    raise question(file, f"{label} looks like a financial year", "Which months does it cover?", answers)


def _widened(
    periods: list[Period | None], cells: Sequence[str], file: str, options: TableOptions, notes: list[str]
) -> list[Period | None]:
    """Figures dated January, April, July and October are for quarters."""
    months = sorted({each.first for each in periods if each and each.months == 1})
    gaps = [b - a for a, b in pairwise(months)]
    step = min(gaps, default=1)
    if options.period:
        step = PERIODS[options.period]
    elif step not in PERIODS.values() or any(gap % step for gap in gaps):
        step = 1
    elif step > 1 and len(months) < 3:
        if not any(map(day_readings, cells)):  # two months by name are no pattern
            return periods
        name = next(name for name, length in PERIODS.items() if length == step)
        answers = [Answer(f"One {each}", TableOptions(period=each)) for each in (name, "month")]
        raise question(file, f"the figures are {step} months apart", "How long is each one for?", answers)
    if step == 1 or not months:
        return periods
    days = [day for cell in cells for day in day_readings(cell).values()]
    at_end = months[0] % 3 == 2 or (days and all(date.fromordinal(day).day > 27 for day in days))
    back = step - 1 if at_end else 0
    wide = [Period(each.first - back, step, each.first) if each and each.months == 1 else each for each in periods]
    if not options.period:
        notes.append(
            f"The figures are {step} months apart, so those of {month_name(months[0])} are taken to cover "
            f"{Period(months[0] - back, step)}. If each is for one month, add --period month."
        )
    return wide
