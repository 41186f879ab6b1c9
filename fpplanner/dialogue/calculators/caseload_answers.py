"""What the caseload method's flags and answers mean. Each reader raises ValueError."""

import re
from collections.abc import Sequence

from fpplanner.calculators.caseload import MOST_PERIODS
from fpplanner.calculators.dropout import Cohort, Dropout
from fpplanner.calculators.workload import ALL
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import SHARE, WOMEN, Unit
from fpplanner.common.months import parse_month
from fpplanner.dialogue.calculators.typed_lists import read_named, read_one

PERIODS = Unit("periods", low=1, high=MOST_PERIODS)
USUAL_PERIODS, TABLE_PERIODS = 10, 25
TABLE_RATES = tuple(percent / 100 for percent in range(5, 55, 5))
SESSION_SIZE = BY_KEY["staffing.visits_per_session"].unit
# The fields of calculators.staffing.Ratios, each with the range of a plan's input.
RATIO_UNITS = {
    "weeks_open": BY_KEY["staffing.weeks_open"].unit,
    "sessions_per_center": BY_KEY["staffing.sessions_per_site"].unit,
    "visits_per_physician": BY_KEY["staffing.visits_per_clinician"].unit,
    "centers": Unit("centers", low=1, high=1e6),
    "nurses_per_session": BY_KEY["staffing.nurses_per_session"].unit,
    "staff_sessions": BY_KEY["staffing.staff_sessions"].unit,
}
_VISITS = Unit("visits a client", high=1000)
_SUPPLIES = Unit("units a client a year", high=1000)


def read_start(text: str) -> int:
    """A year, or a month."""
    return parse_month(f"{text.strip()}-01" if re.fullmatch(r"\s*\d{4}\s*", text) else text)


def read_cohort(text: str) -> Cohort:
    """ENROLLED:DROPPED, and perhaps :OUT:IN."""
    parts = text.split(":")
    if len(parts) not in (2, 4):
        raise ValueError(
            f'"{text[:60]}" is not a cohort. Give enrolled:dropped, as 40:12, or with transfers out and in, 550:45:6:2.'
        )
    return Cohort(*(read_one(part, WOMEN) for part in parts))


def read_visits(text: str) -> dict[tuple[str, str], float]:
    """3.4, or TYPE=N, or METHOD.TYPE=N."""
    named = read_named(text, lambda value: read_one(value, _VISITS))
    return {(name.rpartition(".")[0].strip(), name.rpartition(".")[2].strip()): each for name, each in named.items()}


def by_method(visits: dict[tuple[str, str], float], methods: Sequence[str]) -> dict[tuple[str, str], float]:
    """A lone name that is a method's means all of that method's visits, and not a type of visit."""
    return {
        (kind, ALL) if method == ALL and kind in methods else (method, kind): each
        for (method, kind), each in visits.items()
    }


def read_mix(text: str, asked: bool = False) -> dict[str, float]:
    mix = read_named(text, lambda value: read_one(value, SHARE, asked))
    if ALL in mix or any("." in name for name in mix):
        raise ValueError("give each method a name with no dot in it, and a share, as: pill=80%; iud=20%.")
    return mix


def read_supplies(text: str) -> dict[str, float]:
    return read_named(text, lambda value: read_one(value, _SUPPLIES))


def read_session_sizes(text: str) -> dict[str, float]:
    return read_named(text, lambda value: read_one(value, SESSION_SIZE))


def dropout_from(rows: Sequence[tuple[float, ...]], by: str | None) -> Dropout:
    """Several rows are one for each cohort, each by time in the program."""
    if len(rows) > 1:
        if by == "calendar" or (by == "stay" and all(len(row) == 1 for row in rows)):
            raise ValueError(f"given several times, it is one for each cohort. For {by}, give one list: 20%,25%,30%.")
        return Dropout(tuple(rows))
    if by is None and len(rows[0]) > 1:
        raise ValueError(
            "say what this list goes by. Add --dropout-by stay (a client's first period, her second, ...), "
            "cohort (those who enroll in each period) or calendar (everyone in each period)."
        )
    return Dropout.of(rows[0], by or "stay")
