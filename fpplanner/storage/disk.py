"""Writing a file so that a crash cannot damage it. The other modules here decide whether it may be written."""

import contextlib
import hashlib
import os
import re
import shutil
import sys
import time
from pathlib import Path

from fpplanner.common.files import file_error

_PART = re.compile(r"\.(?:.*\.(?:toml|html|xlsx|docx|csv|json)|.{40})\.(\d{1,9})\.part", re.IGNORECASE)
_LONGEST_WRITE = 600  # seconds


def state_folder() -> Path:
    """Where drafts and the prompt's history are kept. It may not exist yet."""
    if chosen := os.environ.get("FPPLANNER_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        base = Path(os.environ.get("LOCALAPPDATA") or Path.home())
    elif sys.platform == "darwin":
        base = Path.home() / "Library" / "Application Support"
    else:
        base = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    return base / "fpplanner"


def make_private_folder(folder: Path) -> None:
    """If it cannot be made, writing in it says why."""
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]


def as_bytes(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def _is_running(process: int) -> bool:
    if sys.platform == "win32":  # asking would end it, so a part's age alone decides
        return True
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def clear_leftovers(folder: Path) -> None:
    """Remove the half-written files that a killed program left there."""
    with contextlib.suppress(OSError):
        for part in folder.glob(".*.part"):
            match = _PART.fullmatch(part.name)
            if match and (not _is_running(int(match[1])) or time.time() - part.stat().st_mtime > _LONGEST_WRITE):
                part.unlink()


def write_atomic(path: Path, content: str | bytes, keep_as: Path | None = None) -> None:
    """Replace the file whole, or leave it as it was. With `keep_as`, the old file stays under that name."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    partial = target.with_name(f".{target.name[:40]}.{os.getpid()}.part")
    clear_leftovers(target.parent)
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(13, "It is read-only or not an ordinary file")
        try:
            with partial.open("wb") as file:
                file.write(as_bytes(content))
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, partial)
            if keep_as:
                shutil.copy2(target, keep_as)
            partial.replace(target)
        finally:
            if partial.exists():
                partial.unlink()
    except OSError as error:
        raise file_error(path, "write this file", error) from None
