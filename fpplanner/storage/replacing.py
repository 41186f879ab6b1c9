"""What may be replaced.

A plan, or any other file that a command makes, replaces only the text that was read from that same file, unless the
user says otherwise. A report replaces an earlier report that nobody has edited; any other file is kept.
"""

import contextlib
import hashlib
import json
import time
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.files import read_text
from fpplanner.storage.disk import as_bytes, make_private_folder, short_hash, state_folder, write_atomic

# Signs of a report of which this computer has no record. Word and Excel change the date when they save.
UNEDITED_YEAR = 2000
_PAGE_MARK = b"<footer>Made with fpplanner."
_FORECAST_HEADER = b"plan,scenario,month,agency,method,measure,value"
_RECORDS_LAST = 365 * 24 * 3600  # seconds
_MOST_READ = 200_000_000  # bytes


def _refusal(path: Path, why: str) -> PlanError:
    return PlanError(Problem(why, file=str(path)))


def is_same_file(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()


def refuse_inputs(path: Path | None, sources: Iterable[str | Path]) -> None:
    """A command never writes over a file that it reads."""
    if path and path.exists() and any(is_same_file(path, Path(source)) for source in sources):
        raise _refusal(path, "this is one of the input files. Choose another name.")


def refuse_overwrite(path: Path, force: bool) -> None:
    """Commands call this before their work too, so that its time is not lost."""
    if path.exists() and not force:
        raise _refusal(path, "this file exists. Choose another name, or add --force.")


def has_changed(path: Path, text: str) -> bool:
    """Whether a file holds anything but the text that was read from it."""
    try:
        return path.exists() and read_text(path, _MOST_READ) != text
    except PlanError:
        return True


def write_file(path: Path, content: str, *, was: str | None = None, force: bool = False) -> None:
    """`was` is the text that was read from this file. Without it or `force`, the file must be new."""
    if was is None:
        refuse_overwrite(path, force)
    elif not force and has_changed(path, was):
        raise _refusal(path, "this file has changed since it was read, so nothing was written. Try again.")
    write_atomic(path, content)


def _record_of(path: Path) -> Path:
    return state_folder() / "reports" / short_hash(str(path.resolve()))


def _record(path: Path, content: bytes) -> None:
    record = _record_of(path)
    make_private_folder(record.parent)
    with contextlib.suppress(OSError):
        record.write_text(hashlib.sha256(content).hexdigest())
        for each in record.parent.iterdir():
            if time.time() - each.stat().st_mtime > _RECORDS_LAST:
                each.unlink()


def _looks_like_a_report(path: Path, old: bytes, new: bytes) -> bool:
    import zipfile

    try:
        match path.suffix.lower():
            case ".html":
                return _PAGE_MARK in old
            case ".csv":
                old_header, new_header = (each.removeprefix(b"\xef\xbb\xbf").partition(b"\n")[0] for each in (old, new))
                return old_header in (new_header, _FORECAST_HEADER)
            case ".json":
                found = json.loads(old)
                return bool(new) and bool(found) and isinstance(found, dict) and found.keys() <= json.loads(new).keys()
        with zipfile.ZipFile(path) as parts:
            return f"{UNEDITED_YEAR}-01-01T00:00:00Z</dcterms:modified>".encode() in parts.read("docProps/core.xml")
    except (ValueError, KeyError, RecursionError, zipfile.BadZipFile):
        return False


def is_own_report(path: Path, new: bytes = b"") -> bool:
    """Whether fpplanner wrote this file, and it has not been edited since. `new` is the report to replace it."""
    try:
        if path.stat().st_size > _MOST_READ or not path.is_file():
            return False
        old, record = path.read_bytes(), _record_of(path)
        if record.exists():
            return old == new or record.read_text() == hashlib.sha256(old).hexdigest()
        return _looks_like_a_report(path, old, new)
    except OSError:
        return False


def write_report_file(path: Path, content: str | bytes, may_replace: Callable[[], bool] | None) -> Path | None:
    """`may_replace` asks about any other file of that name. With nobody to ask, it is kept, under the name returned."""
    new, keep_as = as_bytes(content), None
    if path.is_file() and path.stat().st_size and not is_own_report(path, new):
        if may_replace is None:
            names = (path.with_stem(f"{path.stem}-old{number if number > 1 else ''}") for number in count(1))
            keep_as = next(name for name in names if not name.exists())
        elif not may_replace():
            raise _refusal(path, "this file is left as it is. Choose another name.")
    write_atomic(path, new, keep_as)
    _record(path, new)
    return keep_as
