"""One value of an input: reading it, judging it and showing it. Typed and saved answers both pass here."""

import datetime
import math
from itertools import pairwise
from typing import Any

from fpplanner.catalog.input import NO_LIMIT, Input, Unit
from fpplanner.common.months import month_key, month_name, parse_month
from fpplanner.common.numbers import parse_amount, plain_number, tidy
from fpplanner.common.text import printable

FLAGS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
UNLIMITED = (NO_LIMIT, "no limit", "unlimited", "no")


def _quoted(raw: Any) -> str:
    return f'"{raw[:60]}"' if isinstance(raw, str) else str(raw).lower()[:60]


def read_number(raw: Any, unit: Unit) -> float:
    """Raises ValueError for anything but a possible number."""
    if isinstance(raw, bool) or not isinstance(raw, int | float | str):
        raise ValueError(f"{_quoted(raw)} is not a number. Give {_possible(unit)}.")
    if isinstance(raw, str) and raw.strip().endswith("%") and unit.kind != "share" and unit.high > 100:
        raise ValueError(f"{_quoted(raw)} is a percentage, but this is in {unit.name}.")
    value = parse_amount(raw) if isinstance(raw, str) else raw
    if not unit.low <= value <= unit.high:  # nan fails this too
        percent = unit.kind == "share" and 1 < value <= 100 and "%" not in str(raw)
        hint = f' Did you mean "{value:g}%"?' if percent else ""
        raise ValueError(f"{_quoted(raw)} is impossible. Give {_possible(unit)}.{hint}")
    return float(value)


def _possible(unit: Unit) -> str:
    if unit.kind == "share":
        return f"a share from {unit.low:.0%} to {unit.high:.0%}"
    return f"a number from {plain_number(unit.low)} to {plain_number(unit.high)} ({unit.name})"


def read_month(raw: Any) -> int:
    if isinstance(raw, datetime.date):
        raw = raw.isoformat()[:7]
    return parse_month(str(raw)[:60])


def _read_points(raw: Any) -> tuple[tuple[float, float], ...]:
    if not (isinstance(raw, list) and len(raw) > 1 and all(isinstance(p, list) and len(p) == 2 for p in raw)):
        raise ValueError("give two or more points, such as [[0.8, 1], [1.3, 0]].")
    use, share = Unit("demand over capacity", high=100), Unit("percent", "share", high=1)
    points = tuple((read_number(x, use), read_number(y, share)) for x, y in raw)
    if any(left[0] >= right[0] for left, right in pairwise(points)):
        raise ValueError("the first number of each point must be larger than the one before.")
    return points


def read_scalar(raw: Any, entry: Input) -> Any:
    """A leaf from what a file or an answer holds. Raises ValueError."""
    word = raw.strip().lower() if isinstance(raw, str) else None
    match entry.unit.kind:
        case "flag":
            if isinstance(raw, bool) or word in FLAGS:
                return FLAGS.get(word or "", raw)
            raise ValueError(f"{_quoted(raw)} is neither yes nor no. In a file, write true or false.")
        case "text":
            if isinstance(raw, str) and len(raw) <= entry.unit.longest and raw.isprintable():
                return raw
            raise ValueError(f"give {entry.unit.name} in quotes, of {entry.unit.longest} characters at most.")
        case "month":
            return read_month(raw)
        case "points":
            return _read_points(raw)
    if entry.is_limit and (word in UNLIMITED or raw == math.inf):
        return math.inf
    return read_number(raw, entry.unit)


def write_scalar(leaf: Any, entry: Input) -> Any:
    """The reverse of read_scalar."""
    if entry.unit.kind == "month":
        return month_key(leaf)
    if entry.unit.kind == "points":
        return [[tidy(x), tidy(y)] for x, y in leaf]
    if entry.is_numeric:
        return NO_LIMIT if leaf == math.inf else tidy(leaf)
    return leaf


def show_scalar(leaf: Any, entry: Input) -> str:
    """A leaf as the dialogue shows it; the dialogue reads it back the same."""
    if leaf is None:
        return "not set"
    match entry.unit.kind:
        case "flag":
            return "yes" if leaf else "no"
        case "text":
            return printable(leaf)
        case "month":
            return month_name(leaf)
        case "points":
            return str(write_scalar(leaf, entry))
        case "share":
            return f"{plain_number(leaf * 100, 4)}%"
    if entry.key == "reported.began":
        return str(tidy(leaf))
    return "no limit" if leaf == math.inf else plain_number(leaf)


def doubt(leaf: Any, entry: Input) -> str:
    """Why a possible value is unlikely, or nothing."""
    low, high = entry.plausible
    if not isinstance(leaf, float) or leaf == math.inf or low <= leaf <= high:
        return ""
    usual = f"{show_scalar(low, entry)} to {show_scalar(high, entry)}"
    return f"{show_scalar(leaf, entry)} is unusually {'low' if leaf < low else 'high'}; {usual} is usual."
