"""A short command with one of its parts changed. Each gives None where the command has no such part."""

import re
from collections.abc import Sequence

from fpplanner.common.months import parse_month
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.command_kinds import AT_ONE_AGENCY, SERVICES, is_a_what_if, name_of
from fpplanner.dialogue.sentences.sentence import dated

MONTHS = re.compile(r"(?: (?:from|through) \d{4}-\d\d)+")
AGENCY = re.compile(r' at (?:"[^"]*"|.+?(?= (?:from|through|by|for|cost|yearly)\b|$))')
_SIZE = re.compile(r"^(?:set .*? =|\S+) ([-+]?)(\d[\d.,]*)(%?)(?= |$)")
_METHODS = re.compile(r'(^stockout|^stop| for| giving) ("[^"]*"|[^\W\d]\w*)')
_FOR_ONE_METHOD = ("demand", "dropout", "prices")
_WITH_NO_END = ("open", "offer", "growth")
_COUNTED, _SHARED = ("workers", "mobile"), ("self-injection", "postpartum")  # where no size is given


def size_of(command: str) -> tuple[str, float | None, bool] | None:
    """Its sign, its amount, and whether that is a share. The amount is None where it is still to be asked."""
    if ".in_stock" in command:  # she gave the share that is out
        return None
    if found := _SIZE.match(command):
        return found[1], parse_amount(found[2] + found[3]), bool(found[3])
    return ("", None, name_of(command) in _SHARED) if name_of(command) in (*_COUNTED, *_SHARED) else None


def with_size(command: str, sign: str, amount: float, is_a_share: bool) -> str:
    text = f"{sign}{plain_number(100 * amount, 4)}%" if is_a_share else f"{sign}{plain_number(amount, 12)}"
    if found := _SIZE.match(command):
        return f"{command[: found.start(1)]}{text}{command[found.end() :]}"
    return re.sub(r"^\S+", rf"\g<0> {text}", command)


def with_sign(command: str, sign: int) -> str | None:
    """Only for a share. A sum in a command may be one that she did not give."""
    size = size_of(command)
    if not (size and size[0] and size[1] and size[2] and sign) or (sign < 0 and size[1] > 1):
        return None
    return with_size(command, "+" if sign > 0 else "-", size[1], True)


def months_of(command: str) -> tuple[int | None, int | None]:
    found = {word: parse_month(month) for word, month in re.findall(r" (from|through) (\d{4}-\d\d)", command)}
    return found.get("from"), found.get("through")


def with_months(command: str, first: int, last: int | None) -> str | None:
    if re.search(r"^reach | by \d{4}| for \d+ (day|week)s", command) or (
        last and (last < first or name_of(command) in _WITH_NO_END)
    ):
        return None
    return MONTHS.sub("", without_its_end(command) if last else command) + dated(first, last)


def without_its_end(command: str) -> str:
    return re.sub(r" through \d{4}-\d\d| weeks [\d.]+", "", command)


def with_agency(command: str, agency: str) -> str | None:
    name = name_of(command)
    if name == "close" and f" to {quoted(agency)}" not in command:
        return re.sub(r'^close ("[^"]*"|\S+)', lambda _: f"close {quoted(agency)}", command)
    if name == "stockout":
        return re.sub(r"^(stockout \S+).*?(?= from )", lambda found: f"{found[1]} at {agency}", command)
    elsewhere = re.sub(r' at ("[^"]*"|\S+)| of [\d.]+', "", command)  # its staff were counted there
    return f"{elsewhere} at {quoted(agency)}" if name in AT_ONE_AGENCY else None


def with_its_women_at(closure: str, agency: str) -> str | None:
    if closure.startswith(f"close {quoted(agency)} "):
        return None
    return re.sub(r' to ("[^"]*"|\S+)', "", closure) + f" to {quoted(agency)}"


def methods_of(command: str) -> list[str]:
    return found[2].strip('"').split(", ") if (found := _METHODS.search(command)) else []


def agency_of(command: str, agencies: Sequence[str]) -> str:
    named = (each for each in agencies if re.search(rf'(?:^close| at) "?{re.escape(each)}("| |$)', command))
    return max(named, key=len, default="")


def with_methods(command: str, methods: Sequence[str]) -> str | None:
    names = quoted(", ".join(methods))
    if name_of(command) == "stockout" and len(methods) > 1:
        return None
    new, count = _METHODS.subn(lambda found: f"{found[1]} {names}", command)
    return new if count == 1 else f"{command} for {names}" if name_of(command) in _FOR_ONE_METHOD else None


def start_up_of_workers(command: str) -> float:
    return parse_amount(found[1]) if (found := re.match(r"workers .* setup ([\d.,]+)", command)) else 0


def with_keyword(command: str, keyword: str, value: str) -> str:
    return re.sub(rf" {keyword} [\d.,]+%?", "", command) + f" {keyword} {value}"


def are_alike(one: str, two: str) -> bool:
    """Whether two changes add up, and differ in nothing but their amounts and months."""
    name = name_of(one)
    if not is_a_what_if(one) or name in ("set", "close", "open", "stockout") or re.match(r"budget (\d|none)", two):
        return False
    first, second = (MONTHS.sub("", _SIZE.sub(name_of(each), each)) for each in (one, two))
    return first == second or (name == name_of(two) and name in SERVICES and " at " not in two)
