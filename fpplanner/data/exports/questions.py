"""A doubt about an export, put as a question in a terminal and as flags to choose from anywhere else."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fpplanner.common.errors import Problem
from fpplanner.common.text import listing
from fpplanner.data.reading.options import TableOptions, Unclear


@dataclass(frozen=True)
class Answer:
    words: str
    change: TableOptions  # only what the answer says


def question(file: str, cause: str, asked: str, answers: Sequence[Answer]) -> Unclear:
    """`cause` is a sentence without its full stop."""
    flags = "".join(f"\n  {answer.words}: add {answer.change.as_flags()}" for answer in answers)
    changes = {answer.words: answer.change for answer in answers}
    return Unclear(
        Problem(f"{cause}. {asked}{flags}", file=file),
        f"In {file}, {cause}. {asked}",
        {words: words for words in changes},
        lambda options, words: changes[words].over(options),
    )


def quoted(names: Iterable[str], most: int = 3) -> str:
    return listing((f'"{name}"' for name in dict.fromkeys(names)), most)
