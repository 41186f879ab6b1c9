"""Reading commands and showing what they return."""

import re
from collections.abc import Callable
from functools import partial

from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.text import listing
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.bench import Bench
from fpplanner.dialogue.prompt.registry import GROUPS, commands
from fpplanner.dialogue.prompt.upgrading import offer_upgrade
from fpplanner.dialogue.question import GoBack
from fpplanner.report.document import Paragraph, Report, Table, message
from fpplanner.report.headline import headline
from fpplanner.report.terminal import make_console, show_report
from fpplanner.session.session import Session

_ALIASES = {
    "exit": "quit",
    "q": "quit",
    "?": "help",
    "run": "forecast",
    "chart": "plot",
    "report": "export",
    "print": "export",
    "change": "set",
}
_WELCOME = 'Press Enter for a menu, or type a command such as "set requests +10%". Type help to list them.'


def _help(topic: str) -> Report:
    known = commands()
    if topic in known:
        return message("\n".join([f"{known[topic].summary}.", *(f"  {example}" for example in known[topic].examples)]))
    rows = [[each.name, each.summary, next(iter(each.examples), "")] for each in known.values()]
    note = "A command with nothing after it asks what it needs. Tab completes a word; help set gives more examples."
    return message(Table("", ["Command", "What it does", "Example"], rows, note))


def _menu(bench: Bench) -> str:
    while True:
        group = bench.asker.pick("What would you like to do?", {heading: heading for heading in GROUPS})
        choices = {name: f"{each.summary} ({name})" for name, each in commands().items() if each.group == group}
        try:
            return bench.asker.pick(f"{group}:", choices)
        except GoBack:
            continue


def _suggestion(name: str, rest: str) -> str:
    """An example of a command that the sentence mentions, or else the nearest name."""
    known = commands()
    mentioned = (_ALIASES.get(word, word) for word in re.findall(r"[a-z]+", rest.lower()))
    if command := next((known[word] for word in mentioned if word in known and known[word].examples), None):
        return f"Try: {listing(command.examples, 3, 'or')}"
    hint = did_you_mean(name, [*known, "help"])
    return hint if hint.startswith("Did") else "Press Enter for a menu."


def execute(bench: Bench, line: str) -> Report | None:
    """Run one command line. Raises PlanError for one that cannot be done, and leaves the plan as it was."""
    name, _, text = " ".join((line.strip() or _menu(bench)).split()).partition(" ")
    name = _ALIASES.get(name.lower(), name.lower())
    if name in ("help", "menu"):
        return _help(text) if name == "help" else execute(bench, "")
    if name not in commands():
        raise PlanError(f'There is no command "{name}". {_suggestion(name, text)}')
    try:
        return commands()[name].handler(bench, text)
    except ValueError as error:  # from reading a number, a month or a name
        raise PlanError(str(error)) from None


def _offer_draft(bench: Bench, resume: bool) -> None:
    if not bench.draft.read():
        return
    try:
        if resume or bench.asker.confirm("You have unsaved changes to this plan from last time. Resume them?", True):
            bench.restore_draft()
        else:
            bench.draft.discard()
    except GoBack:
        _offer_draft(bench, resume)


def plan_at_prompt(asker: Asker, session: Session, resume: bool = False, welcome: bool = True) -> bool:
    """Hold the conversation until the user quits. Returns whether every command could be done."""
    bench, console, sound = Bench.on(asker, session), make_console(), True
    _offer_draft(bench, resume)
    offer_upgrade(bench)
    opening = [Paragraph(bench.session.title, "heading"), *headline(bench.results)] if welcome else []
    console.print()
    show_report(console, message(*opening, Paragraph(_WELCOME, "note")))
    read: Callable[[], str] = partial(asker.read_line, "plan> ")
    if asker.interactive:
        from fpplanner.dialogue.prompt.completion import line_reader

        read = line_reader(bench)
    while not bench.finished:
        try:
            console.print()
            if report := execute(bench, _next_line(asker, read)):
                console.print()
                show_report(console, report)
        except PlanError as error:
            asker.complain(error)
            sound = False
        except (GoBack, KeyboardInterrupt) as stop:
            if isinstance(stop, KeyboardInterrupt) and not asker.interactive:
                raise
            asker.say("Stopped. Type quit to leave.", "  ")
        except EOFError:
            break
    if not bench.saved and bench.draft.read():
        asker.say("Your unsaved changes are kept as a draft. Open this plan again to resume.")
    return sound


def _next_line(asker: Asker, read: Callable[[], str]) -> str:
    try:
        return read()
    except EOFError:
        if asker.interactive:
            return "quit"
        raise
