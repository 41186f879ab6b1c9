"""Unsaved work and its file: a plan as a draft holds it, and its changes carried over to a file that has changed."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from fpplanner.common.paths import Key
from fpplanner.session.session import Session
from fpplanner.session.structure import field_at


def pack(session: Session) -> dict[str, Any]:
    path = str(session.path.resolve()) if session.path else None
    notes = [[list(key), note] for key, note in session.notes.items()]
    return {"data": session.data, "name": session.name, "path": path, "text": session.text, "notes": notes}


def unpack(packed: dict[str, Any]) -> Session:
    notes = {tuple(key): note for key, note in packed["notes"]}
    return Session(packed["data"], packed["name"], packed["path"] and Path(packed["path"]), packed["text"], notes)


def _is_one_value(key: Key) -> bool:
    """An input's table, such as a mix, is sound only as a whole."""
    inner = key[2:] if key[:1] == ("scenarios",) else key
    return bool(inner) and field_at(inner) is not None


def _merged(was: Any, mine: Any, theirs: Any, key: Key, clashes: dict[Key, Any]) -> Any:
    if mine in (was, theirs):
        return theirs
    if theirs == was:
        return mine
    if not (isinstance(mine, dict) and isinstance(theirs, dict)) or _is_one_value(key):
        clashes[key] = mine
        return theirs
    was = was if isinstance(was, dict) else {}
    parts = {
        name: _merged(was.get(name), mine.get(name), theirs.get(name), (*key, name), clashes) for name in theirs | mine
    }
    return {name: value for name, value in parts.items() if value is not None}


def carried_over(was: Session, mine: Session, theirs: Session) -> tuple[Session, dict[Key, Any]]:
    """`theirs` with the changes from `was` to `mine`, unchecked. Where both differ it stands, and mine is listed."""
    clashes: dict[Key, Any] = {}
    merged = theirs.with_data(_merged(was.data, mine.data, theirs.data, (), clashes))
    notes = {key: note for key, note in mine.notes.items() if key not in clashes}
    return replace(merged, notes=theirs.notes | notes), clashes
