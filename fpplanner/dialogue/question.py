"""One question, whoever asks it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_UNKNOWN = re.compile(
    r"(i )?(do ?n[o'’]?t|dont) ?know|unknown|not (known|sure)|no idea|dk|idk|dunno|n/?a|skip", re.IGNORECASE
)


def means_unknown(text: str) -> bool:
    return _UNKNOWN.fullmatch(text.strip(" .!")) is not None


class GoBack(Exception):
    """The user asked for the question before."""


class Ambiguous(ValueError):
    """An answer that can be read in more than one way. `readings` gives each in words, with its value."""

    def __init__(self, readings: Mapping[str, Any]) -> None:
        super().__init__(f"That could mean {' or '.join(readings)}.")
        self.readings = readings


@dataclass(frozen=True)
class Question:
    """With `choices` (value: words) it is a pick from a list; otherwise `read` makes a value of typed text."""

    text: str
    help: str = ""  # for ?: what it means, and where to find the number
    unit: str = ""
    default: Any = None  # the value that Enter gives; None if an answer is needed
    default_text: str = ""
    read: Callable[[str], Any] = str  # raises ValueError, or Ambiguous
    doubt: Callable[[Any], str] = lambda value: ""  # why an answer is unlikely, or nothing
    choices: Mapping[str, str] = field(default_factory=dict)
    many: bool = False  # several choices may be picked; the value is a list
    tip: str = ""
    unknown: Any = None  # the value of "don't know", where that is not the default's
    said: Callable[[Any], str] = lambda value: ""  # how a typed answer was understood, where she should check it
    more: Callable[[str], bool] = lambda text: False  # whether the answer goes on to another line, as a table does
    completions: Sequence[str] = ()

    @property
    def shown_default(self) -> str:
        if not self.choices:
            return self.default_text or ("" if self.default is None else str(self.default))
        picked = self.default if self.many else [self.default]
        return ", ".join(self.choices[each].split(": ")[0] for each in picked or () if each in self.choices) or (
            "none" if self.many else ""
        )
