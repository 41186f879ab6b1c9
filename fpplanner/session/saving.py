"""Writing a session: a comment with each new value, and the user's comments and order kept."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Item

from fpplanner.catalog import INPUTS
from fpplanner.catalog.choices import MOST_FILE_BYTES
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.paths import Key, join_path
from fpplanner.common.text import printable
from fpplanner.session.session import Data, Session, lookup
from fpplanner.session.structure import CHOICES, OPEN_TABLES, entries, field_at, schema, schema_at
from fpplanner.session.toml_text import SOURCE_NOTE, key_lines, lift_comments, parse_toml, restore_comments, spell
from fpplanner.storage.replacing import has_changed, is_same_file, write_file

_HEADING = "# A plan for fpplanner. You can edit it in any text editor, then run 'fpplanner check' on it.\n"
_CHOICE_COMMENTS = {
    "format": "version of this file's layout",
    "country": "gives defaults for the figures that the plan leaves out",
    "country_tables": "the edition of those defaults, so that an update never moves this plan",
    "start": "first month of the forecast",
    "months": "length of the forecast",
    "states": "how finely non-patients are told apart: simple, never-ever or full",
    "options": "parts of the model that are switched on",
}


def save_session(session: Session, path: Path, force: bool = False) -> Session:
    """Write a new file, or the session's own if that is as it was read. Returns the session as it now stands there."""
    text = session_text(session)
    if len(text.encode("utf-8", "replace")) > MOST_FILE_BYTES:
        raise PlanError(Problem("the plan would be over the limit on a file's size.", file=str(path)))
    is_own = session.path is not None and is_same_file(session.path, path)
    write_file(path, text, was=session.text if is_own else None, force=force)
    return replace(session, name=str(path), path=path, text=text, notes={}, source=None)


def changed_on_disk(session: Session) -> bool:
    return session.path is not None and has_changed(session.path, session.text)


def session_text(session: Session) -> str:
    if not session.text:
        return _HEADING + _table_text(session, (), session.data)
    try:
        text, lifted = lift_comments(
            _with_retired_lines(session), lambda key: isinstance(lookup(session.data, key), dict)
        )
        document = tomlkit.parse(text)
        if _remove(document, document.unwrap(), session.data):
            document = tomlkit.parse(document.as_string())  # after a removal, tomlkit misplaces dotted keys
        _update(session, document, (), document.unwrap(), session.data)
        text = re.sub(r"\n{3,}(?=\[)", "\n\n", restore_comments(document.as_string(), lifted)).rstrip("\n") + "\n"
        if parse_toml(text, session.name) == session.data:
            return text
    except (TOMLKitError, PlanError, ValueError, LookupError, TypeError, AttributeError):
        pass
    # A layout that cannot be edited in place is written afresh, with its comments gathered below.
    comments = [line for line in session.text.split("\n") if "#" in line]
    kept = "".join(f"# {printable(line)}\n" for line in comments)
    return f"{_table_text(session, (), session.data)}\n# Lines with comments, from before this file was saved:\n{kept}"


def _with_retired_lines(session: Session) -> str:
    """The file's text. A value that is gone but has a note stays as a comment, and so does the comment beside it."""
    gone = [key for key in session.notes if lookup(session.data, key) is None]
    lines, numbers = session.text.split("\n"), key_lines(session.text) if gone else {}
    for key in filter(numbers.__contains__, gone):
        line = lines[numbers[key] - 1]
        lines[numbers[key] - 1] = f"# {line.rstrip()} [{session.notes[key]}]{line[len(line.rstrip()) :]}"
    return "\n".join(lines)


def _comment(session: Session, key: Key, old: str = "") -> str:
    """The old comment, or the input's label, and then where the value came from."""
    item = field_at(key)
    text = SOURCE_NOTE.sub("", old)
    if not old and item:
        unit = item.input.unit
        plain = unit.kind != "number" or (unit.name.split()[0] in item.input.label and "a month" not in unit.name)
        text = item.input.label + ("" if plain else f" ({unit.name})")
    elif not old and len(key) == 1:
        text = _CHOICE_COMMENTS.get(key[0], "")
    note = re.sub(r"[\[\]\s]+", " ", printable(session.notes.get(item.key if item else key, ""))).strip()
    return f"{text} [{note}]".strip() if note else text


def _is_table(key: Key, value: Any) -> bool:
    """Whether a value gets a [header] of its own."""
    if key[0] in OPEN_TABLES:
        return len(key) == 1 or (key[0] == "scenarios" and len(key) == 2)
    return isinstance(value, dict) and isinstance(schema_at(key)[0], dict)


def _in_order(key: Key, table: Data) -> list[str]:
    node = schema_at(key)[0]
    if not isinstance(node, dict) or "*" in node:
        return list(table)
    order = list(node) if key else [*CHOICES, *dict.fromkeys(entry.parts[0] for entry in INPUTS), *schema()]
    return sorted(table, key=order.index)


def _table_text(session: Session, key: Key, table: Data) -> str:
    lines, inner = [], []
    if key[:1] == ("scenarios",) and len(key) == 2:
        lines = [f"{join_path(path)} = {spell(value)}" for path, value in entries(table)]
    else:
        for name in _in_order(key, table):
            here, value = (*key, name), table[name]
            if _is_table(here, value):
                inner.append(_table_text(session, here, value))
            else:
                comment = _comment(session, here)
                lines.append(f"{join_path((name,))} = {spell(value)}{'  # ' if comment else ''}{comment}")
    left_out = [each for each in session.notes if each[:-1] == key and each[-1] not in table]
    lines += [f"# {each[-1]} is left to its default [{printable(session.notes[each])}]" for each in left_out]
    if key and (lines or not inner):
        lines.insert(0, f"\n[{join_path(key)}]")
    return "".join(f"{line}\n" for line in lines) + "".join(inner)


def _remove(table: Any, old: Data, new: Data) -> bool:
    """Take out the keys that are gone, and tell whether there were any."""
    if new and not old.keys() & new.keys():  # emptied now, the table would lose its place in the file
        return False
    removed = False
    for name in reversed(old):  # last first, or tomlkit loses its place
        if name not in new:
            del table[name]
            removed = True
        elif isinstance(old[name], dict) and isinstance(new[name], dict) and old[name] != new[name]:
            removed |= not isinstance(table[name], InlineTable) and _remove(table[name], old[name], new[name])
    return removed


def _update(session: Session, table: Any, key: Key, old: Data, new: Data) -> None:
    for name in [name for name in reversed(old) if name not in new]:
        del table[name]
    for name, value in new.items():
        here = (*key, name)
        if name in old and old[name] == value and not any(each[: len(here)] == here for each in session.notes):
            continue
        inner = here[2:] if here[0] == "scenarios" else here
        is_table = _is_table(here, value) or (bool(inner) and _is_table(inner, value))
        was = table.item(name) if name in old and hasattr(table, "item") else table.get(name)
        if (
            isinstance(old.get(name), dict)
            and isinstance(value, dict)
            and (is_table or not isinstance(was, InlineTable))
        ):
            _update(session, table[name], here, old[name], value)
        elif here[0] == "scenarios" and len(here) > 2 and is_table and value and not isinstance(table, InlineTable):
            for leaf, raw in entries(value, inner):
                table[tomlkit.key(list(leaf[len(inner) - 1 :]))] = tomlkit.value(spell(raw))
        elif _is_table(here, value) and not isinstance(table, InlineTable):
            table[name] = lookup(tomlkit.parse(_table_text(session, here, value).lstrip("\n") + "\n"), here)
        else:
            comment = "; ".join(_comments_of(was))
            item = tomlkit.value(spell(value))
            table[name] = item
            if not isinstance(table, InlineTable):
                text = _comment(session, here, comment)
                item.trivia.comment = f"# {text}" if text else ""
                item.trivia.comment_ws = (item.trivia.comment_ws or "  ") if text else ""


def _comments_of(item: Any) -> list[str]:
    """The comments inside a value that is about to be replaced, and the one after it."""
    if not isinstance(item, Item):
        return [text for part in item.values() for text in _comments_of(part)] if isinstance(item, dict) else []
    inside = [match[1] for match in re.finditer(r""""(?:[^"\\]|\\.)*"|'[^'\n]*'|#(.*)""", item.as_string()) if match[1]]
    return [text for each in (*inside, item.trivia.comment) if (text := each.strip("# "))]
