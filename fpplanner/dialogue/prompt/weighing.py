"""The conversation about changes that she could make in place of one another."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.common.errors import PlanError
from fpplanner.common.text import listing
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import Form, NotAForm, read_count
from fpplanner.dialogue.prompt.joined import split_outside_quotes
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.prompt.missing_parts import is_a_lower_budget
from fpplanner.dialogue.prompt.registry import commands
from fpplanner.dialogue.prompt.resizing import DO_STAFF_SHRINK
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.sentences.command_kinds import OR, PLUS, WITHIN, is_a_what_if, name_of
from fpplanner.dialogue.unattended import Unattended
from fpplanner.report.choices import Choice, choices_report
from fpplanner.report.comparison import effect_blocks
from fpplanner.report.document import Paragraph, Report, message

_MOST_CHOICES = 5  # that fit side by side
_LEAVE = "leave"
_MOST_TIMES = 10  # its usual size. Beyond that, the usual yield is no guide
_TRIED_AT = {"workers": 10, "mobile": 4, "postpartum": 50, "radio": 0}  # radio at its usual cost


def _choices_in(text: str) -> list[list[str]]:
    choices = [split_outside_quotes(each, PLUS) for each in split_outside_quotes(text, OR)]
    lines = [line for each in choices for line in each]
    if len(choices) < 2 or not all(line and name_of(line) in commands() and is_a_what_if(line) for line in lines):
        raise NotAForm('Give two or more changes, as in "weigh radio or mobile 4".')
    if len(choices) > _MOST_CHOICES:
        raise PlanError(f"Give at most {_MOST_CHOICES} choices at a time.")
    return choices


def _with_staff(conversation: Conversation, choices: list[list[str]]) -> list[list[str]]:
    """A lower budget that kept all staff would lose to any other choice."""
    lower = [each for each in choices if len(each) == 1 and is_a_lower_budget(conversation, each[0])]
    if not lower or conversation.asker.ask(DO_STAFF_SHRINK) != "shrink":
        return choices
    return [[f"{each[0]} staff shrink"] if each in lower else each for each in choices]


def _tried(conversation: Conversation, lines: list[str]) -> tuple[Conversation, Choice]:
    """In a conversation of its own, which shares her answers."""
    trial = replace(conversation, history=list(conversation.history), undone=[], findings={}, may_save=False)
    for name, _, text in (each.partition(" ") for each in lines):
        commands()[name].handler(trial, text)
    steps = [*trial.history, trial.now][len(conversation.history) :]
    words = listing(after.in_words(before) for before, after in pairwise(steps)) or listing(lines)
    notes = list(dict.fromkeys(note for each in steps[1:] for note in each.notes))
    return trial, Choice(words, trial.outline, notes, trial.now.is_good)


def _monthly_costs(conversation: Conversation, line: str) -> list[float]:
    """What a change adds on the defaults, in fixed costs and in all."""
    before, after = conversation.outline, _tried(replace(conversation, asker=Unattended()), [line])[0].outline
    more = ((after.whole_run(each) or 0) - (before.whole_run(each) or 0) for each in ("cost_fixed", "cost"))
    return [each / len(before.months) for each in more]


def _to_fit(conversation: Conversation, name: str, money: float) -> str:
    """A service at the size that so much a year pays for. More radio than the usual buys no more."""
    size = _TRIED_AT[name] or _monthly_costs(conversation, name)[0]
    most, unit = {"radio": size, "postpartum": 100}.get(name, _MOST_TIMES * size), "%" * (name == "postpartum")
    for _ in range(2):  # a limit on visits bends its cost
        cost = max(1, *_monthly_costs(conversation, f"{name} {size:.0f}{unit}"))
        size = max(1, math.floor(min(most, size * money / 12 / cost)))
    return f"{name} {size:,.0f}{unit}"


def _within(conversation: Conversation, text: str) -> list[list[str]]:
    """The choices, with a size for each service that has none if she gives her money."""
    text, *amounts = split_outside_quotes(text, WITHIN)
    choices = _choices_in(text)
    if not amounts:
        return choices
    try:
        money = read_count(conversation.session, " ".join(amounts))
    except ValueError as error:
        raise NotAForm(str(error)) from None
    Form(conversation, "", None, "").need_costs()
    return [[_to_fit(conversation, each[0], money)] if " ".join(each) in _TRIED_AT else each for each in choices]


def weigh_choices(conversation: Conversation, text: str) -> Report | None:
    if not text:
        help = 'A change in your own words, such as "add 2 nurses".'
        typed = (conversation.asker.ask(Question(f"What is the {each} choice?", help)) for each in ("first", "second"))
        return answer(conversation, f"weigh {OR.join(typed)}").report
    choices = _with_staff(conversation, _within(conversation, text))
    if any(re.match("(staff|hours|funding) (-|ends)|budget .* shrink", line) for each in choices for line in each):
        ask_how_full(Form(conversation, "", None, ""))  # a fact, which holds for all of them
    before, tried = conversation.outline, [_tried(conversation, each) for each in choices]
    report = conversation.remember("weigh", choices_report(before, [choice for _, choice in tried]))
    if not conversation.asker.interactive:
        return report
    conversation.asker.show(Paragraph(report.title, "heading"), *report.blocks())
    offered = {str(place): choice.words for place, (_, choice) in enumerate(tried)}
    picked = conversation.asker.pick("Go on with one of them?", {_LEAVE: "No, leave the plan as it is"} | offered)
    if picked == _LEAVE:
        return message("The plan is as it was. The table goes in the next report that you export.")
    trial, lines = tried[int(picked)][0], choices[int(picked)]
    conversation.move(replace(trial.now, action="; ".join(lines)))
    conversation.was_asked(trial.now.asked.commands if trial.now.asked and len(lines) == 1 else lines)
    return message(*effect_blocks(before, conversation.outline))
