"""The interview: asking the steps in turn, going back, and the review."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.errors import PlanError
from fpplanner.common.text import counted
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.figure_steps import figure_steps
from fpplanner.dialogue.input_steps import Answer, input_steps, is_price
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.dialogue.resource_steps import BUDGET, budget_steps, capacity_steps
from fpplanner.dialogue.route_steps import records_steps, route_steps
from fpplanner.dialogue.shape_steps import finer_shape_steps, shape_steps, title_step
from fpplanner.dialogue.step import Step
from fpplanner.session.checks import plan_problems
from fpplanner.session.describe import is_default
from fpplanner.session.session import Field, Session, lookup

Steps = Callable[[Session], Iterable[Step]]
_ALL_TIP = 'Add "all" to give the same answer for the others.'


def main_steps(session: Session) -> list[Step]:
    """A plan of format 1 is asked as it was when it was made."""
    inputs = list(input_steps(session))
    if session.format == 1:
        return [*shape_steps(session), *records_steps(session), *inputs]
    # A new plan was asked for its records in the first question.
    figures = figure_steps(session) if session.worked_out else records_steps(session) if session.text else ()
    return [
        *route_steps(session, answered_by_a_file),
        *shape_steps(session),
        *figures,
        *(step for step in inputs if not is_price(step)),
        *capacity_steps(session),
        *budget_steps(session),
        *filter(is_price, inputs),
    ]


def finer_steps(session: Session) -> list[Step]:
    return [title_step(session), *finer_shape_steps(session), *input_steps(session, finer=True)]


def answered_by_a_file(session: Session) -> list[str]:
    """The steps that need no asking in a plan made from an export or a register."""
    size = Field(BY_KEY["population.size"])
    assumed = session.raw(size) is None or session.note_on(size) == ASSUMED
    still_open = {"country", "options", *([size.path] if assumed else [])}
    asks_more = [*capacity_steps(session), *budget_steps(session), *filter(is_price, input_steps(session))]
    return [step.id for step in main_steps(session) if step.id not in still_open | {each.id for each in asks_more}]


@dataclass
class Interview:
    """The answers live in the session. `asked` holds the steps done, in groups that one answer settled."""

    asker: Asker
    session: Session
    asked: list[list[str]] = field(default_factory=list)
    settled: frozenset[str] = frozenset()  # steps that need no asking, and that going back does not reach
    on_answer: Callable[["Interview"], object] = lambda interview: None

    def pending(self, steps: Steps) -> list[Step]:
        done = self.settled.union(*self.asked)
        return [step for step in steps(self.session) if step.id not in done]

    def walk(self, steps: Steps = main_steps) -> None:
        """Ask every step not yet asked. Going back from the first raises GoBack."""
        while pending := self.pending(steps):
            # One budget usually takes the place of all the prices, with one more question for its split.
            by_budget = any(step.id == BUDGET for step in pending)
            left = 1 + sum(not is_price(step) for step in pending) if by_budget else len(pending)
            place = f"{len(self.asked) + 1} of {len(self.asked) + left}"
            try:
                self.asked.append(self.ask(pending[0], pending[1:], place))
            except GoBack:
                if not self.asked:
                    raise
                self.asked.pop()
            self.on_answer(self)

    def ask(self, step: Step, later: Iterable[Step] = (), place: str = "") -> list[str]:
        """Ask until the answer can stand, and return the steps that it settled."""
        alike = [other for other in later if _same_input(step, other)]
        question = replace(step.question, tip=f"{step.question.tip} {_ALL_TIP}".strip()) if alike else step.question
        while True:
            value = self.asker.ask(question, place)
            try:
                if step.then:
                    value = step.then(self.asker, value)
                done = [step, *alike] if isinstance(value, Answer) and value.for_all else [step]
                self.session = self._applied(done, value)
            except GoBack:
                continue
            except ValueError as error:
                self.asker.say(str(error), "  ")
            except PlanError as error:
                self.asker.complain(error)
            else:
                return [*(each.id for each in done), *step.settles(value)]

    def _applied(self, steps: list[Step], value: Any) -> Session:
        changed = self.session
        for step in steps:
            changed = step.apply(changed, value)
        known = plan_problems(self.session)
        fresh = [p for p in plan_problems(changed) if not p.warning and p not in known]
        # What is merely missing will be asked next.
        if errors := [problem.message for problem in fresh if lookup(changed.data, problem.key) is not None]:
            raise PlanError(*errors)
        return changed

    def show_answers(self, steps: list[Step], title: str) -> None:
        from fpplanner.report.document import Table

        rows = [
            [str(number), step.label, step.question.shown_default + (" *" if self._at_default(step) else "")]
            for number, step in enumerate(steps, 1)
        ]
        self.asker.show(Table(title, ["", "Question", "Answer"], rows, "* a default, and not your own figure"))

    def _at_default(self, step: Step) -> bool:
        return step.target is not None and is_default(self.session, step.target.field, step.target.where)

    def correct(self, steps: Steps, title: str) -> None:
        """Let the user pick answers by number and give them again."""
        show = True
        while listed := [step for step in steps(self.session) if step.reviewed]:
            if show:
                self.show_answers(listed, title)

            def read(text: str, count: int = len(listed)) -> int:
                if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= count):
                    raise ValueError(f"Give a number from 1 to {count}, or press Enter.")
                return int(text)

            question = Question(
                "Which one do you want to change?",
                "Type the number at the left of the list.",
                "its number",
                0,
                "none",
                read,
            )
            try:
                if not (number := self.asker.ask(question)):
                    return
            except GoBack:
                return
            try:
                self.ask(listed[number - 1])
                self.on_answer(self)
                self.walk()  # a new choice may call for new inputs
            except GoBack:
                pass
            show = [step.id for step in steps(self.session) if step.reviewed] != [step.id for step in listed]

    def review(self, finish: dict[str, str], check: Callable[[], object] = lambda: None) -> str:
        """Show every answer until the user picks one of the ways to `finish`, and return that. `check` follows them."""
        while True:
            self.walk()
            self.show_answers([step for step in main_steps(self.session) if step.reviewed], "Your answers")
            check()
            finer = counted(len(finer_steps(self.session)), "finer setting")
            first, *others = finish.items()
            choices = dict(
                [first, ("change", "Change an answer"), ("finer", f"See the {finer}, such as failure rates"), *others]
            )
            try:
                choice = self.asker.pick("Is that right?", choices, help="You can also change anything later.")
            except GoBack:
                del self.asked[-1:]
                continue
            if choice in finish:
                return choice
            if choice == "change":
                self.correct(main_steps, "Your answers")
            else:
                self.correct(finer_steps, "Finer settings")


def _same_input(step: Step, other: Step) -> bool:
    """Whether "all" carries an answer over. One share of a mix carries only to the same share elsewhere."""
    if not (step.target and other.target) or step.target.field.input is not other.target.field.input:
        return False
    entry = step.target.field.input
    return entry.is_numeric and (not entry.adds_to_one or step.target.where == other.target.where)
