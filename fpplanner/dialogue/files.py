"""Asking for a file's name, and never writing over another file unasked."""

import contextlib
import os
import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.question import Question
from fpplanner.storage.replacing import is_own_report


def typed_path(text: str) -> Path:
    """A path as typed, or as a terminal writes a file that is dragged into it: in quotes, or with backslashes."""
    text = text.strip().removeprefix("& ")  # as PowerShell writes it
    if not text or not text.isprintable() or len(text) > 1000 or len(Path(text).name.encode()) > 200:
        raise ValueError("That cannot be the name of a file.")
    if os.name != "nt" and "\\" in text and not os.path.exists(text):  # noqa: PTH110 (Path.exists raises on a long name)
        with contextlib.suppress(ValueError):
            text = " ".join(shlex.split(text))
    if not (text := text.strip("\"'")):
        raise ValueError("That cannot be the name of a file.")
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser raises on an unknown user)


def with_ending(path: Path, endings: Sequence[str]) -> Path:
    if path.suffix.lower() == ".pdf" and ".html" in endings:  # a browser makes the one from the other
        return path.with_suffix(".html")
    return path if path.suffix.lower() in endings else Path(f"{path}{endings[0]}")


def free_name(title: str, ending: str) -> Path:
    """A file name made from a title, that no file in this folder has."""
    stem = re.sub(r"\W+", "-", title.lower())[:40].strip("-") or "plan"
    names = (Path(f"{stem}-{number}{ending}" if number > 1 else f"{stem}{ending}") for number in count(1))
    return next(name for name in names if not name.exists())


def ask_file_to_write(asker: Asker, title: str, endings: Sequence[str], path: Path | None = None) -> Path:
    """`path` if it is free or the user agrees to replace it; otherwise a name that she gives.

    At a terminal, an earlier report needs no question. A script is still asked, as its next line may be the answer.
    """
    while True:
        if path is None:
            question = Question(
                "What should the file be called?",
                f"A name with no folder is saved in {Path.cwd()}.",
                default=free_name(title, endings[0]),
                read=typed_path,
            )
            path = asker.ask(question)
        path = with_ending(path, endings)
        is_free = not path.exists() or (asker.interactive and is_own_report(path))
        if is_free or asker.confirm(f"{path} exists already. Replace it?", default=False):
            return path
        path = None


def agreed() -> bool:
    """For a file that `ask_file_to_write` has asked about."""
    return True


def ask_file_to_read(asker: Asker, text: str, help: str) -> Path:
    def read(answer: str) -> Path:
        if not (path := typed_path(answer)).is_file():
            raise ValueError(f"There is no file {path}. Give its whole path, or drag it into this window.")
        return path

    return Path(asker.ask(Question(text, help, "a file's name", read=read)))
