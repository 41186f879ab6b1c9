"""One line at the prompt: a command, or else a sentence that stands for some."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise, takewhile
from typing import TYPE_CHECKING

from fpplanner.analysis.changes.present import yearly_budget
from fpplanner.analysis.forecast import forecast
from fpplanner.catalog.library import named_outright
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.numbers import tidy
from fpplanner.dialogue.prompt import first_word
from fpplanner.dialogue.prompt.conversation import Conversation, Position
from fpplanner.dialogue.prompt.forms import KEYWORDS, NotAForm
from fpplanner.dialogue.prompt.joined import as_one_line, in_a_row, taken_apart
from fpplanner.dialogue.prompt.missing_parts import in_full
from fpplanner.dialogue.prompt.registry import GROUPS, commands
from fpplanner.dialogue.question import GoBack
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.report.document import Block, Paragraph, Report, Table, message
from fpplanner.session.scenarios import BASE
from fpplanner.session.session import Session

if TYPE_CHECKING:
    from fpplanner.dialogue.sentences.clause import Reading
    from fpplanner.dialogue.sentences.follow_ups.last_change import Earlier

_NONE = "(none)"
_SEARCHES = r"reach |cut \d"  # they can be revised, and then ask again
_STEPPING = {"undo", "redo"}
_ASKS_NO_MORE = r"budget .|set .* = .|stockout .* (through|for) "


@dataclass(frozen=True)
class Answer:
    report: Report | None
    commands: list[str]
    assumed: list[str] = field(default_factory=list)


def _help(topic: str) -> Report:
    known = commands()
    if topic in known:
        return message("\n".join([f"{known[topic].summary}.", *(f"  {example}" for example in known[topic].examples)]))
    rows = [[each.name, each.summary, next(iter(each.examples), "")] for each in known.values()]
    note = (
        "Or say it in your own words. A command with nothing after it asks what it needs. Tab completes a word; "
        "help set gives more examples."
    )
    return message(Table("", ["Command", "What it does", "Example"], rows, note))


def _menu(conversation: Conversation) -> str:
    while True:
        group = conversation.asker.pick("What would you like to do?", {heading: heading for heading in GROUPS})
        choices = {name: f"{each.summary} ({name})" for name, each in commands().items() if each.group == group}
        try:
            return conversation.asker.pick(f"{group}:", choices)
        except GoBack:
            continue


def _run(conversation: Conversation, line: str) -> Report | None:
    name, text = first_word.parts(line)
    try:
        return _help(text) if name == "help" else commands()[name].handler(conversation, text)
    except ValueError as error:  # from reading a number, a month or a name
        raise PlanError(str(error)) from None


@contextmanager
def _with_defaults(conversation: Conversation, wanted: bool) -> Iterator[list[str]]:
    """Nothing is asked, if that is wanted or there is nobody to ask. The list gets the defaults that were taken."""
    asker = conversation.asker
    alone = Unattended() if wanted or isinstance(asker, Unattended) else None
    conversation.asker = alone or asker
    try:
        yield alone.assumed if alone else []
    finally:
        conversation.asker = asker


def _with_notes(reports: list[Report | None], said: list[str], assumed: list[str]) -> Report | None:
    done = [each for each in reports if each]
    if not (said or assumed) and len(done) < 2:
        return done[0] if done else None
    blocks: list[Block] = [Paragraph(f"Understood as: {as_one_line(said)}", "note")] if said else []
    for each in done:
        blocks += [*([Paragraph(each.title, "heading")] if each.title else []), *each.blocks()]
    if assumed:
        blocks.append(Paragraph("\n".join(["Taken for granted:", *(f"- {line}" for line in assumed)]), "note"))
    return replace(message(*blocks), hint=done[-1].hint if done else "")


def _is_a_form(line: str) -> bool:
    return (name := first_word.parts(line)[0]) != "help" and commands()[name].is_form


def _as_command(conversation: Conversation, line: str) -> Answer:
    name, text = first_word.parts(line)
    steps, lines = len(conversation.history), [f"{name} {text}".strip()]
    is_a_form = _is_a_form(line) and bool(text)
    with _with_defaults(conversation, is_a_form and not conversation.somebody_is_there) as assumed:
        report = _run(conversation, line)
    if len(conversation.history) == steps + 1 and name not in _STEPPING:
        conversation.was_asked(lines)
    return Answer(_with_notes([report], [], assumed), lines, assumed)


def _earlier(conversation: Conversation) -> "Earlier | None":
    """The changes that a line can revise: those since she last kept or did anything else."""
    from fpplanner.dialogue.sentences.command_kinds import is_a_what_if
    from fpplanner.dialogue.sentences.follow_ups.last_change import Earlier

    earlier = None
    for before, after in pairwise([*conversation.history, conversation.now]):
        asked = after.asked
        if asked and asked.commands and all(is_a_what_if(each) or re.match(_SEARCHES, each) for each in asked.commands):
            earlier = Earlier(asked.commands, asked.words, before.working, earlier)
        else:
            earlier = None
    return earlier


def _read(conversation: Conversation, line: str) -> "Reading":
    from fpplanner.dialogue.sentences.reading import read_sentence

    @cache
    def budget_of(plan: Session) -> float:
        plan = conversation.as_budgeted(plan)
        results = conversation.outline if plan is session else forecast(plan, detail=False)
        if not results.has("cost"):
            raise PlanError('A budget needs costs. Type "add costs" first.')
        return float(tidy(yearly_budget(results), 4))

    session = conversation.session
    scenarios = [BASE, *conversation.now.plan.named("scenarios")]
    try:
        reading = read_sentence(line, session, scenarios, budget_of, _earlier(conversation))
    except ValueError as error:
        raise PlanError(str(error)) from None
    if reading.needs_sites and conversation.somebody_is_there:
        _run(conversation, "sites")
        return _read(conversation, line)
    return reading


def _with_her_answers(conversation: Conversation, line: str) -> str:
    """Of a line that has just been run."""
    noted = conversation.now.asked.commands if conversation.now.asked and _is_a_form(line) else []
    return noted[0] if len(noted) == 1 and noted[0].split()[0] == line.split()[0] else line


def _take_away(conversation: Conversation, count: int) -> list[Position]:
    """The last changes. Unlike undo, this brings back no earlier form of them."""
    taken: list[Position] = []
    for _ in range(count):
        taken.insert(0, conversation.now)
        conversation.now = replace(conversation.now, replaced=())
        _run(conversation, "undo")
    return taken


def _run_as_one(conversation: Conversation, lines: list[str], words: str, drops: bool) -> list[Report | None]:
    """They are one step to undo. Where they replace the last change, they take its step."""
    from fpplanner.dialogue.sentences.command_kinds import only_shows

    said: list[Report | None] = []
    undone: list[Position] = []
    if drops and lines == ["undo"]:
        conversation.now = replace(conversation.now, replaced=())
    elif lines[0] == "undo" and set(lines) != {"undo"}:
        undone = _take_away(conversation, len(list(takewhile("undo".__eq__, lines))))
        words = ", ".join([*(each.asked.words if each.asked else "" for each in undone), words])
        said = [message(f"This is in place of: {'; '.join(each.action for each in undone)}")]
        lines = lines[len(undone) :]
    before, steps = conversation.outline, len(conversation.history)
    reports, answered = [], []
    for line in lines:
        reports.append(_run(conversation, line))
        answered += [] if only_shows(line) else [_with_her_answers(conversation, line)]
    if [first_word.parts(line)[0] for line in lines] == ["stock", "orders"]:  # each shows the next orders
        reports[0] = None
    if len(lines) > 1 and len(conversation.history) > steps + 1:
        shown = [report for line, report in zip(lines, reports, strict=True) if only_shows(line)]
        reports = [conversation.as_one_step(steps, before, "; ".join(lines)), *shown]
    if len(conversation.history) == steps + 1 and not _STEPPING & set(lines):
        conversation.was_asked(answered, words)
        conversation.now = replace(conversation.now, replaced=tuple(undone))
    return said + reports


def _only_revises(conversation: Conversation, lines: list[str]) -> bool:
    """She has had its questions once, and her own answers are in the commands."""
    asked = conversation.now.asked.commands if conversation.now.asked else []
    again = [line for line in lines if line != "undo"]
    if lines[0] == "undo" and (lines[1:2] == ["undo"] or (len(asked) > 1 and set(asked) & set(again))):
        return all(
            re.match(_ASKS_NO_MORE, line) or (_is_a_form(line) and not re.match(_SEARCHES, line)) for line in again
        )
    if len(asked) != 1 or [line.split()[0] for line in lines] != ["undo", asked[0].split()[0]]:
        return False
    if asked[0].startswith("cut "):  # another size may be best taken in another way
        return False
    before, after = (set(each.split()) & KEYWORDS for each in (asked[0], lines[1]))
    return before - {"through"} <= after


def _as_sentence(conversation: Conversation, reading: "Reading", words: str) -> Answer:
    """None of its commands stands if one fails."""
    start, history, undone = conversation.now, list(conversation.history), list(conversation.undone)
    with _with_defaults(conversation, not conversation.somebody_is_there) as left_out:
        lines, is_said = in_full(conversation, reading), conversation.somebody_is_there
    if is_said:
        conversation.asker.say(f"Understood as: {as_one_line(lines)}")
    with _with_defaults(conversation, not is_said or _only_revises(conversation, lines)) as assumed:
        try:
            reports = _run_as_one(conversation, lines, words, reading.drops_a_change)
        except (PlanError, GoBack, KeyboardInterrupt):
            conversation.history, conversation.undone = history, undone
            conversation.go(start)
            raise
    assumed = [*reading.assumed, *left_out, *assumed]
    return Answer(_with_notes(reports, [] if is_said else lines, assumed), lines, assumed)


def _nearest(conversation: Conversation, line: str, reading: "Reading") -> Answer:
    if reading.suggestions and conversation.somebody_is_there:
        choices = {_NONE: "None of these"} | {each: each for each in reading.suggestions}
        choice = conversation.asker.pick(f"{reading.doubt} Did you mean:", choices)
        if choice == _NONE:
            return Answer(None, [])
        return _as_sentence(conversation, replace(reading, commands=taken_apart(choice)), "")
    names = [*commands(), "help"] if len(line.split()) <= 3 and first_word.is_unknown(line) else []
    hint = (
        ""
        if reading.suggestions
        else did_you_mean(first_word.parts(line)[0], names, "Press Enter for a menu, or type help.")
    )
    raise NotUnderstood(f"{reading.doubt} {hint}".strip(), reading.suggestions)


def _as_several(conversation: Conversation, line: str, lines: list[str]) -> Answer:
    """Where one of them turns out to be no command, the line may still be a sentence."""
    from fpplanner.dialogue.sentences.clause import Reading

    try:
        return _as_sentence(conversation, Reading(lines), line)
    except PlanError as error:
        reading = _read(conversation, line)
        if reading.commands and reading.commands != lines:
            return _as_sentence(conversation, reading, line)
        if isinstance(error, NotAForm) or any(map(first_word.is_wordy, lines)):
            return _nearest(conversation, line, reading)
        raise


def answer(conversation: Conversation, line: str) -> Answer:
    """Raises PlanError for a line that cannot be done, and leaves the plan as it was."""
    conversation.answers.clear()
    if first_word.parts(line)[0] in ("", "menu"):
        line = _menu(conversation)
    if lines := in_a_row(conversation, line):
        return _as_several(conversation, line, lines)
    name, text = first_word.parts(line)
    is_command = name in (*commands(), "help")
    if is_command and not first_word.may_be_a_sentence(conversation, line):
        position = conversation.now
        try:
            return _as_command(conversation, line)
        except PlanError as error:
            if (
                not text
                or conversation.now is not position
                or (commands()[name].is_form and not isinstance(error, NotAForm))
            ):
                raise
            if first_word.writes_a_named_file(line):
                raise
            reading = _read(conversation, line)
            is_wordy = isinstance(error, NotAForm) or first_word.is_wordy(line)
            is_wordy |= named_outright(text) is not None
            if not reading.commands and first_word.names_nothing(conversation, line, error):
                return _nearest(conversation, line, reading)
            if reading.commands in ([], [f"{name} {text}"]) and not (
                is_wordy and (reading.suggestions or first_word.is_prose(text))
            ):
                raise
    else:
        reading = _read(conversation, line)
        is_in_doubt = not reading.commands or (conversation.now.has_changes and reading.commands[0] != "undo")
        if is_in_doubt and first_word.is_hardly_a_name(conversation, line):
            ways = [f'keep "{text}"', *filter(None, ["; ".join(reading.commands)]), *reading.suggestions]
            doubt = "That could be a scenario's name, or a change."
            return _nearest(conversation, line, replace(reading, doubt=doubt, suggestions=ways))
        if not reading.commands and (plain := first_word.to_confirm(conversation, line)):
            ways = list(dict.fromkeys([*reading.suggestions, plain]))
            return _nearest(conversation, line, replace(reading, suggestions=ways))
        is_the_nearest = name == "keep" or not reading.suggestions or name in reading.suggestions
        if is_command and not reading.commands and is_the_nearest:
            return _as_command(conversation, line)
    return _as_sentence(conversation, reading, line) if reading.commands else _nearest(conversation, line, reading)
