"""Asking until there is a usable answer, and the plain line-by-line way of doing it."""

import re
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from shutil import get_terminal_size
from typing import TYPE_CHECKING, Any

from fpplanner.catalog.library import library_method
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.text import printable, sentence_case
from fpplanner.dialogue.question import Ambiguous, GoBack, Question, means_unknown

if TYPE_CHECKING:
    from fpplanner.report.document import Block

HELP = object()
BACK_WORDS = ("back", "<")
_LEAVING = ("undo", "cancel", "stop", "quit", "exit")
_HOW_TO_LEAVE = "A question is still open. Type back to go back from it, or press Ctrl-C to leave."


def wrapped(text: str, indent: str = "") -> str:
    width = max(20, min(get_terminal_size().columns, 100) - 1)
    lines = printable(text).split("\n")
    return "\n".join(textwrap.fill(line, width, initial_indent=indent, subsequent_indent=indent) for line in lines)


class Asker:
    """Asks on standard error and reads standard input. Ctrl-C and the end of input raise, as in Python."""

    interactive = False

    def say(self, text: str = "", indent: str = "") -> None:
        print(wrapped(text, indent), file=sys.stdout if self.interactive else sys.stderr, flush=True)

    def show(self, *blocks: "Block") -> None:
        from fpplanner.report.terminal import make_console, show_block

        console = make_console(stderr=not self.interactive)
        for block in blocks:
            console.print()
            show_block(console, block)

    def ask(self, question: Question, place: str = "") -> Any:
        """The answer's value. `place` tells how far along the user is. Raises GoBack."""
        while True:
            reply = self._choose(question, place) if question.choices else self._type(question, place)
            try:
                if reply is HELP:
                    self.say(question.help or "There is no more to say about this one.", "  ")
                elif (value := reply if question.choices else self.interpret(question, reply)) is not None:
                    return value
            except ValueError as error:
                is_leaving = str(reply).lower() in _LEAVING
                self.say(_HOW_TO_LEAVE if is_leaving else sentence_case(str(error)), "  ")
            except PlanError as error:
                self.complain(error)

    def complain(self, error: PlanError) -> None:
        for problem in error.problems:
            self.say(sentence_case(problem.message) if not problem.key and not problem.file else str(problem), "  ")

    def interpret(self, question: Question, text: str) -> Any:
        """The value of typed text, asking about it if need be; None if the user takes it back."""
        if not text or means_unknown(text):
            if question.default is None:
                raise ValueError("This one needs an answer, though a rough one will do. Type ? for help, or back.")
            if text:
                said = question.unknown is not None and question.said(question.unknown)
                self.say(said or f"It stays at {question.shown_default}.", "  ")
            return question.unknown if text and question.unknown is not None else question.default
        try:
            try:
                value = question.read(text)
            except Ambiguous as error:
                value = error.readings[
                    self.pick(f"Which do you mean by {text}?", {each: each for each in error.readings})
                ]
            if (reason := question.doubt(value)) and not self.confirm(f"{reason} Keep it?", default=False):
                return None
        except GoBack:
            return None
        if said := question.said(value):
            self.say(said, "  ")
        return value

    def pick(self, text: str, choices: Mapping[str, str], default: str | None = None, help: str = "") -> str:
        return str(self.ask(Question(text, help, choices=choices, default=default or next(iter(choices)))))

    def confirm(self, text: str, default: bool) -> bool:
        return self.pick(text, {"yes": "Yes", "no": "No"}, "yes" if default else "no") == "yes"

    def walk(self, questions: Callable[[dict[str, Any]], Mapping[str, Question]]) -> dict[str, Any]:
        """Ask a short series, with going back. `questions` lists them all by name, given the answers so far."""
        answers: dict[str, Any] = {}
        while pending := [each for each in questions(answers).items() if each[0] not in answers]:
            name, question = pending[0]
            try:
                answers[name] = self.ask(question, f"{len(answers) + 1} of {len(answers) + len(pending)}")
            except GoBack:
                if not answers:
                    raise
                answers.popitem()
        return answers

    def read_line(self, prompt: str) -> str:
        print(printable(prompt), end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline(10_000) if sys.stdin else ""
        if not (line and sys.stdin.isatty()):
            print(printable(line.strip()), file=sys.stderr)
        if not line:
            raise EOFError
        return line.lstrip("\ufeff").strip()

    def _heading(self, question: Question, place: str) -> str:
        return " ".join(filter(None, [f"[{place}]" if place else "", question.text]))

    def _notes(self, question: Question) -> str:
        return " ".join(filter(None, [f"({question.unit})" if question.unit else "", question.tip]))

    def _type(self, question: Question, place: str) -> Any:
        self.say()
        self.say(self._heading(question, place))
        if notes := self._notes(question):
            self.say(notes, "  ")
        first = self.read_line(f"  [{question.shown_default}] > " if question.shown_default else "  > ")
        return self._special(self._with_further_lines(question, first, lambda: self.read_line("  > ")))

    def _with_further_lines(self, question: Question, text: str, read: Callable[[], str]) -> str:
        while text.strip() and question.more(text.strip()) and (line := read()).strip():
            text = f"{text.rstrip()}\n{line}"
        return text

    def _special(self, text: str) -> Any:
        if text.strip().lower() in BACK_WORDS:
            raise GoBack
        return HELP if text.strip() == "?" else text.strip()

    def _choose(self, question: Question, place: str) -> Any:
        self.say()
        self.say(self._heading(question, place))
        for number, words in enumerate(question.choices.values(), 1):
            self.say(f"{number}. {words}", "  ")
        if question.many:
            self.say("Give numbers or names, with commas between them.", "  ")
        while True:
            reply = self._special(self.read_line(f"  [{question.shown_default}] > "))
            if reply is HELP:
                return reply
            if not reply or means_unknown(reply):
                return question.default
            try:
                picked = list(_picked(reply, question))
            except ValueError as error:
                self.say(str(error), "  ")
            else:
                return [each for each in question.choices if each in picked] if question.many else picked[0]


def _picked(reply: str, question: Question) -> Iterator[str]:
    values = list(question.choices)
    if question.many and reply.lower() in ("none", "all"):
        yield from values if reply.lower() == "all" else ()
        return
    words: Sequence[str] = [reply]
    if question.many:
        words = re.split(r"[\s,;]+" if re.fullmatch(r"[\d\s,;]+", reply) else "[,;]", reply)
    for word in filter(None, (word.strip().lower() for word in words)):
        by_number = [value for number, value in enumerate(values, 1) if word == str(number)]
        exact = [value for value in values if word.replace("-", "_") == value.lower().replace("-", "_")]
        if not exact and (known := library_method(word)) and known.key in values:  # a brand
            exact = [known.key]
        begun = [value for value in values if question.choices[value].lower().startswith(word)]
        if not (found := by_number or exact or begun[: len(begun) == 1]):
            raise ValueError(f'"{word}" is not one of the choices. {did_you_mean(word, values)}')
        yield found[0]
