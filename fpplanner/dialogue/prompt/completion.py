"""The prompt's line editor: history, completion and the toolbar."""

import contextlib
import re
from collections.abc import Callable, Iterable

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from fpplanner.catalog.choices import OPTIONS
from fpplanner.catalog.countries import names as country_names
from fpplanner.catalog.library import LIBRARY
from fpplanner.common.text import printable
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import Completes, commands
from fpplanner.report.topics import topics
from fpplanner.session.scenarios import BASE
from fpplanner.storage.disk import state_folder

PROMPT = "plan> "


class PlanCompleter(Completer):
    def __init__(self, conversation: Conversation) -> None:
        self.conversation = conversation

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        name, space, rest = document.text_before_cursor.lstrip().partition(" ")
        known = commands()
        if not space or name == "help":
            typed, offers = rest if space else name, {each.name: each.summary for each in known.values()}
        elif name in known and known[name].completes == "files":
            yield from PathCompleter(expanduser=True).get_completions(Document(rest), complete_event)
            return
        elif name == "set" and (asked := re.match(r"country\s*(?:=|to\b)?\s*", rest)):
            typed, offers = rest[asked.end() :], {each: code for each, code in country_names().items() if len(each) > 3}
        else:
            typed = rest if name in known and known[name].completes == "scenarios" else re.split(r"\s", rest)[-1]
            offers = self._offers(known[name].completes if name in known else "", typed)
        for word, meaning in offers.items():
            if word.lower().startswith(typed.lower()):
                yield Completion(word, -len(typed), display=printable(word), display_meta=printable(meaning))

    def _offers(self, kind: Completes, typed: str) -> dict[str, str]:
        session = self.conversation.session
        places = dict.fromkeys(session.agencies, "agency") | dict.fromkeys(session.methods, "method")
        match kind:
            case "measures":
                measures = {name: measure.label for name, measure in self.conversation.results.measures.items()}
                return (
                    dict.fromkeys(topics(self.conversation.results), "a table")
                    | measures
                    | places
                    | dict.fromkeys(("by", "month", "quarter", "year", "agency", "method"), "")
                )
            case "inputs" if "." in typed:
                return {item.path: item.input.label for item in session.fields()}
            case "inputs":
                return (
                    {item.input.parts[-1]: item.input.label for item in session.fields()}
                    | places
                    | dict.fromkeys(("agencies.", "methods.", "population."), "a path")
                )
            case "scenarios":
                return dict.fromkeys([BASE, *self.conversation.now.plan.named("scenarios")], "")
            case "parts":
                return dict.fromkeys(("agency", "method", *LIBRARY), "") | dict.fromkeys(OPTIONS, "option") | places
        return {}


def status(conversation: Conversation) -> str:
    now = conversation.now
    scenario = now.scenario + (" + changes" if now.has_changes else "")
    name = conversation.file.path.name if conversation.file.path else conversation.file.name
    return printable(f" {'saved' if conversation.saved else 'NOT SAVED'} | scenario: {scenario} | Enter: menu | {name}")


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        with contextlib.suppress(OSError):  # a full disk must not end the conversation
            super().store_string(string)


def _history() -> History:
    try:
        state_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        (path := state_folder() / "history").touch()
    except OSError:
        return InMemoryHistory()
    return _History(path)


def line_reader(conversation: Conversation) -> Callable[[], str]:
    editor: PromptSession[str] = PromptSession(
        history=_history(), completer=PlanCompleter(conversation), complete_while_typing=False, reserve_space_for_menu=4
    )
    return lambda: editor.prompt(PROMPT, bottom_toolbar=[("", status(conversation))])
