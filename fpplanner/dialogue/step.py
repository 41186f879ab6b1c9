"""A question of the interview, with what its answer does to the plan."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.question import Question
from fpplanner.session.edits import Target
from fpplanner.session.session import Session


@dataclass(frozen=True)
class Step:
    id: str  # the same whenever the same thing is asked
    label: str  # in the review
    question: Question  # its default is the plan's present value
    apply: Callable[[Session, Any], Session]  # raises PlanError or ValueError for an answer that cannot stand
    target: Target | None = None  # for an input
    then: Callable[[Asker, Any], Any] | None = None  # further questions that an answer calls for
    settles: Callable[[Any], Iterable[str]] = lambda value: ()  # other steps that an answer makes needless
    reviewed: bool = True  # whether the review and replay show it
