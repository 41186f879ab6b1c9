"""Unsaved work, written after every answer or command so that nothing can lose it.

Each conversation has a draft of its own, and holds a lock on it while it runs. No other offers or removes it meanwhile.
"""

import contextlib
import json
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fpplanner.common.errors import PlanError
from fpplanner.common.text import printable
from fpplanner.storage.disk import make_private_folder, short_hash, state_folder, write_atomic

if TYPE_CHECKING:
    from filelock import BaseFileLock

DRAFT_FORMAT = 1


@dataclass
class Draft:
    """`kind` is "answers" or "changes". `subject` is the plan's file, or the folder of one with no name yet."""

    kind: str
    subject: str
    path: Path
    _lock: "BaseFileLock | None" = field(default=None, compare=False)
    _warned: bool = False

    @classmethod
    def new(cls, kind: str, subject: str) -> "Draft":
        return cls(
            kind, subject, state_folder() / "drafts" / f"{kind}-{short_hash(subject)}-{os.urandom(4).hex()}.json"
        )

    def claim(self) -> bool:
        """False if another conversation holds it."""
        from filelock import FileLock, Timeout

        if self._lock is None:
            make_private_folder(self.path.parent)
            self._lock = FileLock(self.path.with_suffix(".lock"), blocking=False)
            try:
                self._lock.acquire()
            except Timeout:
                self._lock = None
            except (OSError, NotImplementedError):  # a folder with no locks must not cost the draft
                pass
        return self._lock is not None

    def release(self) -> None:
        """Leave it for a later conversation."""
        if self._lock is not None:
            self._lock.release()
            self._lock = None
            if not self.path.exists():
                with contextlib.suppress(OSError):
                    self.path.with_suffix(".lock").unlink()

    def read(self) -> dict[str, Any] | None:
        return _read(self.path)

    def write(self, **content: Any) -> bool:
        text = json.dumps({"format": DRAFT_FORMAT, "kind": self.kind, "subject": self.subject, **content}, default=str)
        self.claim()
        try:
            write_atomic(self.path, text)
        except PlanError as error:
            if not self._warned:
                print(printable(f"Warning: unsaved work cannot be kept if you stop. {error}"), file=sys.stderr)
            self._warned = True
            return False
        return True

    def discard(self) -> None:
        if self.path.exists() and self.claim():
            with contextlib.suppress(OSError):
                self.path.unlink()
        self.release()


def _read(path: Path) -> dict[str, Any] | None:
    try:
        content = json.loads(path.read_text("utf-8"))
    except (OSError, ValueError):
        return None
    return content if isinstance(content, dict) and content.get("format") == DRAFT_FORMAT else None


def _written_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:  # another conversation has just removed it
        return 0


def left_drafts(kind: str = "*", subject: str | None = None) -> list[Draft]:
    """Those that no running conversation holds, the newest first."""
    paths = sorted((state_folder() / "drafts").glob(f"{kind}-*.json"), key=_written_at, reverse=True)
    found = (Draft(content["kind"], content["subject"], path) for path in paths if (content := _read(path)))
    free = [draft for draft in found if subject in (None, draft.subject) and draft.claim()]
    for draft in free:
        draft.release()
    return free
