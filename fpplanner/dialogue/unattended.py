"""Asking with nobody there: defaults are taken and listed, and anything else stops the command."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.question import Question

_MOST_TIMES = 1000
_SAFE_FIRST = ("all of them", "leave", "done", "plan", ".html", ".docx")  # first choices that are no guess


class NotUnderstood(PlanError):
    """`suggestions` are the nearest commands."""

    def __init__(self, message: str, suggestions: Sequence[str] = ()) -> None:
        super().__init__(" ".join([message, *(["Try:", "; or ".join(suggestions)] if suggestions else [])]))
        self.suggestions = list(suggestions)


@dataclass
class Unattended(Asker):
    assumed: list[str] = field(default_factory=list)
    _times_asked: Counter[str] = field(default_factory=Counter)

    def ask(self, question: Question, place: str = "") -> Any:
        if question.default is None:
            raise NotUnderstood(f"That needs an answer to: {question.text}")
        line = " ".join(
            filter(None, [question.text, question.shown_default, f"({question.tip})" if question.tip else ""])
        )
        self._times_asked[line] += 1
        if self._times_asked[line] > _MOST_TIMES:  # the default keeps being refused
            raise NotUnderstood(f"That needs an answer to: {question.text}")
        if line not in self.assumed:
            self.assumed.append(line)
        return question.default

    def pick(self, text: str, choices: Mapping[str, str], default: str | None = None, help: str = "") -> str:
        if default is None and next(iter(choices)) not in _SAFE_FIRST:
            raise NotUnderstood(f"{text} Say which: {', '.join(list(choices.values())[:8])}.")
        return super().pick(text, choices, default, help)

    def show(self, *blocks: Any) -> None:
        """The command's own report says it all."""
