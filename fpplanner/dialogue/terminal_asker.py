"""Questions in a terminal, with menus, ? for help and Shift-Tab to go back."""

from typing import Any

import questionary
from prompt_toolkit import print_formatted_text
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.formatted_text import FormattedText
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent, merge_key_bindings

from fpplanner.common.text import printable
from fpplanner.dialogue.asker import HELP, Asker, wrapped
from fpplanner.dialogue.question import GoBack, Question

_BACK = object()
_STYLE = questionary.Style([("qmark", "fg:ansicyan"), ("answer", "fg:ansicyan bold"), ("selected", "noreverse")])


def _keys(for_list: bool) -> KeyBindings:
    keys = KeyBindings()

    def leave_with(key: str, **outcome: Any) -> None:
        @keys.add(key, eager=True)
        def _(event: KeyPressEvent) -> None:
            event.app.exit(**outcome)

    leave_with("s-tab", result=_BACK)
    if for_list:
        leave_with("?", result=HELP)
        leave_with("<", result=_BACK)
        leave_with("escape", result=_BACK)
        for letter in "ai":  # questionary marks or inverts every choice on these, which a stray word would trigger
            keys.add(letter, eager=True)(lambda event: None)
        leave_with("c-d", exception=EOFError)
    return keys


class TerminalAsker(Asker):
    interactive = True

    def _head(self, question: Question, place: str) -> None:
        print_formatted_text(FormattedText([("bold", "\n" + wrapped(self._heading(question, place)))]))
        if notes := self._notes(question):
            self.say(notes, "  ")

    def _run(self, prompt: questionary.Question, for_list: bool) -> Any:
        application = prompt.application
        application.key_bindings = merge_key_bindings([application.key_bindings or KeyBindings(), _keys(for_list)])
        application.erase_when_done = True
        if (reply := prompt.unsafe_ask()) is _BACK:
            raise GoBack
        return reply

    def _echo(self, text: str) -> None:
        print_formatted_text(FormattedText([("fg:ansicyan", wrapped(f"> {text}", "  "))]))

    def _type(self, question: Question, place: str) -> Any:
        self._head(question, place)
        # A placeholder, not a default: typing must replace it and not add to it.
        hint = printable(f"Enter for {question.shown_default}") if question.shown_default else ""
        completer = WordCompleter(list(question.completions), ignore_case=True, sentence=True)

        def read(hint: str, empty: str) -> str:
            placeholder = [("fg:ansibrightblack", hint)]
            offers: dict[str, Any] = {"completer": completer} if question.completions else {}
            text = str(
                self._run(questionary.text("", qmark="  >", placeholder=placeholder, style=_STYLE, **offers), False)
            )
            self._echo(text.strip().replace("\t", "  ") or empty)
            return text

        first = read(hint, question.shown_default)
        return self._special(self._with_further_lines(question, first, lambda: read("The next row, or Enter", "")))

    def _choose(self, question: Question, place: str) -> Any:
        self._head(question, place)
        picked = (question.default or ()) if question.many else ()
        choices = [
            questionary.Choice(printable(words), value, checked=value in picked)
            for value, words in question.choices.items()
        ]
        shared: dict[str, Any] = {"qmark": "", "pointer": ">", "style": _STYLE}
        if question.many:
            prompt = questionary.checkbox(
                "", choices, instruction="Arrows move, Space marks, Enter goes on, Esc goes back", **shared
            )
        else:
            prompt = questionary.select(
                "", choices, question.default, instruction="Arrows move, Enter chooses, Esc goes back", **shared
            )
        reply = self._run(prompt, for_list=True)
        if reply is not HELP:
            words = (question.choices[each].split(": ")[0] for each in (reply if question.many else [reply]))
            self._echo(", ".join(words) or "none")
        return reply
