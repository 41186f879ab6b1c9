"""Small helpers for sentences, and for keeping users' text harmless."""

import re
from collections.abc import Iterable

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Text with no control character that a terminal would obey."""
    return _CONTROL.sub("?", text)


def listing(items: Iterable[str], most: int = 6, word: str = "and") -> str:
    """a, b and c"""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if len(names) > 1 else "".join(names)


def counted(count: int, noun: str, plural: str = "") -> str:
    """1 input, 2 inputs"""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def quoted(name: str) -> str:
    """A name as a command holds it: in quotes, unless it is one word."""
    return name if name.replace("_", "").isalnum() else f'"{name}"'


def name_words(name: str) -> str:
    """health centers, for a name that was written as a key. Any other name stays as it is."""
    return name.replace("_", " ") if re.fullmatch(r"[a-z]+(_[a-z]+)+", name) else name
