"""TOML as text: parsing it, finding the line of a key, and spelling a value."""

import contextlib
import json
import re
import tomllib
from typing import Any

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.paths import Key, quote_key, split_path

_KEY = r"""(?:[\w\s.+-]|"(?:[^"\\]|\\.)*"|'[^']*')+"""
_HEADER = re.compile(rf"\s*\[({_KEY})\]\s*(?:#.*)?$")
_ASSIGNMENT = re.compile(rf"({_KEY})=")
_STATEMENT = re.compile(r"^[ \t]*(\[|[\w.-]+ *=)", re.MULTILINE)
SOURCE_NOTE = re.compile(r"\s*\[([^\[\]]*)\]\s*$")  # where a value came from, at the end of its comment
_MOST_DOTS = 500  # on a line: tomllib needs memory in the square of a dotted key's length
_HINTS = (
    ("\xa0", "It has a no-break space, as text copied from a web page does. Type the spaces again."),
    (r"[“”‘’]", 'Use straight quotes ("), not curly ones.'),
    (r"\d\s*%(?!\")", 'Put a percentage in quotes, as "80%", or write 0.8.'),
    (r"=\s*\d{1,3}(,\d{3})+", "Write a number without commas, as 1200."),
    (r"=\s*\d+,\d", "Use a decimal point, as 0.8."),
    (r"=\s*\d{4}-\d{2}\s*(#|$)", 'Put a month in quotes, as "2027-01".'),
    (r"=\s*[^\W\d]", 'Put text in quotes, as "text".'),
)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """tomlkit, which also saves, decides what is valid. Python's own parser is a fast way to the same data."""
    if max(line.count(".") for line in text.split("\n")) < _MOST_DOTS:
        with contextlib.suppress(ValueError, RecursionError):
            return tomllib.loads(text)
    import tomlkit
    from tomlkit.exceptions import ParseError, TOMLKitError

    try:
        return tomlkit.parse(text).unwrap()
    except (TOMLKitError, ValueError, RecursionError) as error:
        if not _STATEMENT.search(text):  # perhaps a visit register, whose cells the parser's message would quote
            cause = "this is not valid TOML: no line has the form name = value. Is it a table, and not a .toml file?"
            raise PlanError(Problem(cause, file=name, line=1)) from None
        reason = re.sub(r" at line \d+ col \d+", "", str(error))[:200].rstrip(".")
        line = error.line if isinstance(error, ParseError) else None
        if "already exists" in reason:
            line = next((number for number, _, repeat in _keys(text) if repeat), line)
        elif isinstance(error, RecursionError):
            reason = "Tables or lists are nested too deeply"
        source = "".join(text.split("\n")[line - 1 : line]) if line else ""
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, source)), "")
        key = next((key for number, key, _ in _keys(text) if number == line), ())
        message = f"this is not valid TOML. {reason}. {hint}".strip()
        raise PlanError(Problem(message, key, name, line if "\n" in text else None)) from None


def _keys(text: str) -> list[tuple[int, Key, bool]]:
    """The line and full key of each table and assignment, and whether that key came before."""
    found, seen = [], set()
    table: Key = ()
    for number, line in enumerate(text.split("\n"), 1):
        header = _HEADER.match(line[:1000])
        if match := header or _ASSIGNMENT.match(line[:1000]):
            try:
                key = split_path(match[1].strip())
            except ValueError:
                continue
            table, key = (key, key) if header else (table, (*table, *key))
            found.append((number, key, key in seen))
            seen.add(key)
    return found


def key_lines(text: str) -> dict[Key, int]:
    """The first line of every key and of every table above it."""
    lines: dict[Key, int] = {}
    for number, key, _ in _keys(text):
        for depth in range(1, len(key) + 1):
            lines.setdefault(key[:depth], number)
    return lines


def source_notes(text: str) -> dict[Key, str]:
    """By key: the words in square brackets that end its line's comment."""
    lines = text.split("\n")
    found = ((key, SOURCE_NOTE.search(lines[number - 1][-300:].partition(" # ")[2])) for number, key, _ in _keys(text))
    return {key: match[1].strip() for key, match in found if match}


def spell(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, dict):
        inner = ", ".join(
            f"{spell(name) if name[:1].isdigit() else quote_key(name)} = {spell(part)}" for name, part in value.items()
        )
        return f"{{ {inner} }}" if inner else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return str(value)
