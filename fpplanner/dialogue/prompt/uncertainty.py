"""The conversation about ranges."""

import re
from dataclasses import replace

from fpplanner.analysis.deciding.spreads import Spread, plan_spreads
from fpplanner.analysis.deciding.uncertainty import DEFAULT_DRAWS, steps, uncertainty
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.answers import read_typed_number
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.solve import choose_measure
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import find_inputs, find_measure
from fpplanner.report.document import Report, message
from fpplanner.report.inputs import value_text
from fpplanner.report.terminal import progress
from fpplanner.report.uncertainty import uncertainty_report
from fpplanner.session.edits import Target, show_target

_USUAL = ("actives", "visits", "refused", "cyp", "births_prevented", "cost")
_RANGE = r"(\$?[\d.,]+%?)\s*(?:\bto\b|:|-)\s*(\$?[\d.,]+%?)"
_WAYS = {
    "plan": "Vary every estimate: by the plan's own ranges, or else by 20%",
    "own": "Vary only inputs that I give a range for",
}


def _range_question(conversation: Conversation, target: Target) -> Question:
    entry = target.field.input

    def read(text: str) -> tuple[float, float]:
        if not (ends := re.fullmatch(_RANGE, text)):
            raise ValueError('Give the lowest and the highest, as in "80 to 120".')
        percent = "%" if entry.unit.kind == "share" and "%" in text else ""
        try:
            low, high = (read_typed_number(each.removesuffix(percent) + percent, entry) for each in ends.groups())
        except ValueError as error:  # a choice between readings would give one end only
            raise ValueError(str(error)) from None
        if low > high:
            raise ValueError("Give the lower value first.")
        return low, high

    return Question(
        f"{show_target(target)} is now {value_text(conversation.session, target.field)}. What range could it be in?",
        "The lowest and the highest that you would believe. Every value between them is taken to be as likely.",
        "lowest to highest",
        read=read,
    )


def _own_range(conversation: Conversation, text: str) -> Spread:
    typed = re.search(rf"(?:\s+from\s+|\s*=\s*|\s+)({_RANGE})\s*$", text)
    target = find_inputs(
        conversation.asker, conversation.session, text[: typed.start()] if typed else text, several=False
    )[0]
    if not target.field.input.is_numeric:
        raise PlanError("Only a number can have a range.")
    question = _range_question(conversation, target)
    return Spread(target, "given", ends=question.read(typed[1]) if typed else conversation.asker.ask(question))


def see_ranges(conversation: Conversation, text: str) -> Report:
    """uncertainty [MEASURE] [by month] [with INPUT LOW to HIGH [and ...]]"""
    asker = conversation.asker
    text, monthly = re.subn(r"\bby month\b|\bmonthly\b", " ", text)
    words, _, ranges = f" {text} ".partition(" with ")
    if not ranges and re.search(_RANGE, words):
        words, ranges = "", words
    spreads = [
        _own_range(conversation, each.strip()) for each in re.split(r"(?<=[\d%])\s+and\s+|;", ranges) if each.strip()
    ]
    measure = find_measure(asker, conversation.results, words) if words.strip() else "actives"
    if not text:
        measure = choose_measure(conversation, "A range for what?", _USUAL)
        more = asker.pick("Which inputs are you unsure of?", _WAYS) == "own"
        while more:
            spreads.append(_own_range(conversation, ""))
            more = asker.confirm("Give another input a range?", default=False)
    spreads = spreads or plan_spreads(conversation.session)
    with progress("Drawing", steps(spreads, DEFAULT_DRAWS)) as advance:
        found = uncertainty(conversation.session, spreads, measure=measure, advance=advance)
    report = conversation.remember(f"uncertainty {measure}", uncertainty_report(found, bool(monthly)))
    return replace(message(*report.blocks()), hint="This goes in the next report that you export.")
