"""TOML as text: parsing it, finding the line of a key, keeping comments with their tables, and spelling a value."""

import contextlib
import json
import re
import tomllib
from collections.abc import Callable
from itertools import dropwhile, takewhile
from typing import Any

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.paths import Key, quote_key, split_path

Lifted = dict[Key | None, list[str]]  # lines of comments, by the table below them; None is the end of the file

_KEY = r"""(?:[\w\s.+-]|"(?:[^"\\]|\\.)*"|'[^']*')+"""
_HEADER = re.compile(rf"\s*\[({_KEY})\]\s*(?:#.*)?$")
_ASSIGNMENT = re.compile(rf"({_KEY})=")
_STATEMENT = re.compile(r"^[ \t]*(\[|[\w.-]+ *=)", re.MULTILINE)
SOURCE_NOTE = re.compile(r"\s*\[([^\[\]]*)\]\s*$")  # where a value came from, at the end of its comment
_STRINGS = (r'"""(?:[^\\]|\\[\s\S])*?"{3,5}', r"'''[\s\S]*?'{3,5}", r'"(?:[^"\\]|\\.)*"', r"'[^']*'")
_TOKEN = re.compile("|".join([*_STRINGS, "#.*", r"[][{}\n]"]))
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


def _statements(text: str) -> list[str]:
    """The lines of valid TOML, with those of one value joined."""
    found, first, depth = [], 0, 0
    for token in _TOKEN.finditer(text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
        if token[0] == "\n" and not depth:
            found.append(text[first : token.start()])
            first = token.end()
    return [*found, text[first:]] if text[first:] else found


def _sections(text: str) -> list[tuple[Key | None, list[str], list[str]]]:
    """For each [header]: its key, the comments and blank lines above it, and its own lines.

    The first section holds the keys above every header. The last, whose key is None, holds the closing comments.
    """
    sections: list[tuple[Key | None, list[str], list[str]]] = [((), [], [])]
    gap: list[str] = []
    for line in _statements(text):
        if not line.strip() or line.lstrip().startswith("#"):
            gap.append(line)
        elif header := _HEADER.match(line):
            sections.append((split_path(header[1].strip()), gap, [line]))
            gap = []
        else:
            sections[-1][2].extend([*gap, line])
            gap = []
    return [*sections, (None, gap, [])]


def lift_comments(text: str, stays: Callable[[Key], bool]) -> tuple[str, Lifted]:
    """The text without the comments that stand between its tables, and those, by the table below them.

    tomlkit counts them as part of the table above, and would delete them with it or put new tables beneath them.
    """
    lines: list[str] = []
    lifted: Lifted = {}
    previous: Key = ()
    for key, above, own in _sections(text):
        # A comment that touches the table above, and not the one below, is that table's footnote.
        touching = list(takewhile(str.strip, above))
        is_footnote = stays(previous) and (key is None or len(touching) < len(above))
        footnote = touching if is_footnote else []
        rest = above[len(footnote) :]
        lifted[key] = rest if any(map(str.strip, rest)) else []
        lines += [*footnote, *([""] if lifted[key] else rest), *own]
        previous = key or ()
    return "\n".join(lines) + "\n", lifted


def restore_comments(text: str, lifted: Lifted) -> str:
    """Put each back above its table. Where that is gone they stand apart, as they may speak of more than it."""
    sections = _sections(text)
    present = {key for key, _, _ in sections}
    comments: Lifted = {}
    waiting: list[str] = []
    for key, own in lifted.items():
        if key in present:
            comments[key], waiting = _apart(waiting, own), []
        elif own:
            waiting = _apart(waiting or [""], own)
    lines: list[str] = []
    for key, above, own in sections:
        if comments.get(key):
            above = [*filter(str.strip, above), *comments[key]]
        lines += [*above, *own]
    return "\n".join(lines) + "\n"


def _apart(upper: list[str], lower: list[str]) -> list[str]:
    """With one blank line between them."""
    if not upper:
        return lower
    upper = list(dropwhile(_is_blank, reversed(upper)))[::-1]
    return [*upper, "", *dropwhile(_is_blank, lower)]


def _is_blank(line: str) -> bool:
    return not line.strip()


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
