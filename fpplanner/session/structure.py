"""The keys that a session file may hold, and the checks on everything but its inputs' values."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from fpplanner.catalog import INPUTS
from fpplanner.catalog.choices import (
    FORMAT,
    MOST_MONTHS,
    MOST_NAME_LENGTH,
    MOST_NAMED,
    OPTIONS,
    PROGRAMS,
    STATE_SETTINGS,
    STATE_WORDS,
)
from fpplanner.catalog.countries import EDITIONS, find_country, unknown_country
from fpplanner.catalog.input import Input
from fpplanner.common.errors import Problem, did_you_mean, nearest
from fpplanner.common.months import looks_like_month
from fpplanner.common.paths import Key, join_path
from fpplanner.common.text import listing
from fpplanner.session.scalars import read_month
from fpplanner.session.session import Data, Field

CHOICES = ("format", "title", "country", "country_tables", "start", "months", "states", "options")
# Tables whose contents have checks of their own.
OPEN_TABLES = ("scenarios", "ranges", "standard_errors")
SINGULAR = {"agencies": "agency", "methods": "method", "services": "service", "scenarios": "scenario"}
_MOST_TITLE = 200


@cache
def schema() -> dict[str, Any]:
    """Nested tables of allowed keys. A leaf is an Input, or None for a choice."""
    root: dict[str, Any] = dict.fromkeys((*CHOICES, *OPEN_TABLES))
    for entry in INPUTS:
        table = root
        for part in entry.parts[:-1]:
            table = table.setdefault(part, {})
        table[entry.parts[-1]] = entry
    return root


def schema_at(key: Key) -> tuple[Any, int]:
    """Follow a key as far as the schema goes: what stands there, and how many parts that took."""
    node: Any = schema()
    for depth, part in enumerate(key):
        if not isinstance(node, dict) or not ("*" in node or part in node):
            return node, depth
        node = node["*"] if "*" in node else node[part]
    return node, len(key)


def field_at(key: Key) -> Field | None:
    """The input that a key names or reaches into."""
    node, _ = schema_at(key)
    return Field(node, key[1] if node.owner else "") if isinstance(node, Input) else None


def entries(data: Data, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Every input, choice, unknown key and empty table, with its raw value."""
    for name, value in data.items():
        here = (*key, name)
        node, depth = schema_at(here)
        if depth == len(here) and isinstance(node, dict) and isinstance(value, dict) and value:
            yield from entries(value, here)
        else:
            yield here, value


def unknown_key(key: Key) -> str:
    """What to say of a key that leaves the schema."""
    node, depth = schema_at(key)
    name = key[depth]
    if name in CHOICES:
        return "this key belongs at the top of the file, above the first [table]."
    homes = [each for each in INPUTS if each.parts[-1] == name and each.parts[:1] in (key[:1], ("",))]
    if homes and key[:depth] and nearest(name, node) is None:
        home = Field(homes[0], key[1] if homes[0].owner else "")
        return f"this key belongs under [{join_path(home.key[:-1])}]."
    return f"unknown key. {did_you_mean(name, node)}"


def name_problem(table: str, name: str) -> str:
    """Why this cannot be the name of an agency, method, service or scenario, or nothing."""
    if not name.strip() or name != name.strip() or not name.replace("\u200c", "").isprintable():
        return "a name must be printable text with no space at either end."
    if len(name) > MOST_NAME_LENGTH:
        return f"a name has {MOST_NAME_LENGTH} characters at most."
    reserved = name in PROGRAMS or (table == "methods" and name in STATE_WORDS)
    if table in ("agencies", "methods") and (reserved or looks_like_month(name)):
        return f'"{name}" has a meaning of its own in a plan. Choose another name, such as "{name} 1".'
    return ""


def choice_problem(name: str, value: Any) -> str:
    """What is wrong with one of the values at the top of the file, or nothing."""
    if name == "months" and isinstance(value, str) and value.isdecimal() and len(value) < 9:
        value = int(value)
    whole = isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0
    match name:
        case "format" if whole and value > FORMAT:
            return f"this file is of format {value}, and this fpplanner reads {FORMAT}. Upgrade fpplanner."
        case "format" if not whole or value < 1:
            return f"write format = {FORMAT}."
        case "title" if not isinstance(value, str) or len(value) > _MOST_TITLE:
            return f"give text in quotes, of {_MOST_TITLE} characters at most."
        case "country" if not isinstance(value, str):
            return 'give a name or a code in quotes, such as "Kenya" or "KEN".'
        case "country" if not any(find_country(value, edition) for edition in EDITIONS):
            return unknown_country(value)
        case "country_tables" if not whole:
            return f"give a year with no quotes, such as {EDITIONS[-1]}."
        case "country_tables" if value not in EDITIONS:
            return f"this fpplanner has the country tables of {listing(map(str, EDITIONS))}. Upgrade it for later ones."
        case "months" if not whole or not 1 <= value <= MOST_MONTHS:
            return f"give a whole number of months from 1 to the limit of {MOST_MONTHS:,}."
        case "states" if not isinstance(value, str) or value not in STATE_SETTINGS:
            return f'"{value}" is not a setting. {did_you_mean(str(value), STATE_SETTINGS)}'
        case "options" if not isinstance(value, list):
            return 'give a list, such as ["capacity", "costs"].'
        case "options":
            unknown = [str(each) for each in value if str(each) not in OPTIONS]
            return " ".join(f'"{each}" is not an option. {did_you_mean(each, OPTIONS)}' for each in unknown)
        case "start":
            try:
                read_month(value)
            except ValueError as error:
                return str(error)
    return ""


def limit_problems(data: Data) -> list[Problem]:
    """Reasons to read no further: a newer format, or a plan past a limit."""
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        return [Problem(choice_problem("format", version), ("format",))]
    return [
        Problem(f"there are {len(data[table]):,} {table}; the limit is {most}.", (table,))
        for table, most in MOST_NAMED.items()
        if isinstance(data.get(table), dict) and len(data[table]) > most
    ]


def structure_problems(data: Data) -> Iterator[Problem]:
    for name, example in (("format", str(FORMAT)), ("start", '"2027-01"')):
        if name not in data:
            yield Problem(f"this is missing. Put {name} = {example} at the top of the file.", (name,))
    for key, value in entries(data):
        node, depth = schema_at(key)
        if depth < len(key):
            yield Problem(unknown_key(key), key)
        elif key[0] in CHOICES and (message := choice_problem(key[0], value)):
            yield Problem(message, key)
        elif (isinstance(node, dict) or key[0] in OPEN_TABLES) and not isinstance(value, dict):
            yield Problem(f"this should be a table that starts with [{join_path(key)}].", key)
    for table, one in SINGULAR.items():
        named = data[table] if isinstance(data.get(table), dict) else {}
        if not named and table in ("agencies", "methods"):
            example = "clinic.general" if table == "agencies" else "pill"
            yield Problem(f"a plan needs at least one {one}. Add [{table}.{example}].", (table,))
        for name, inner in named.items():
            if message := name_problem(table, name):
                yield Problem(message, (table, name))
            if table == "agencies" and isinstance(inner, dict) and not {*PROGRAMS, "reported"} & inner.keys():
                home = join_path((table, name))
                yield Problem(
                    f"it has no program. Add [{home}.general] or [{home}.postpartum], or its [{home}.reported].",
                    (table, name),
                )
