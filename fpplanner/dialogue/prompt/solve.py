"""The conversation about a goal."""

import re
from dataclasses import replace

from fpplanner.analysis.deciding.goal import Outcome, read_goal
from fpplanner.analysis.deciding.solve import ROUNDS, solve
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.offering import offer
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import (
    ask_since,
    find_inputs,
    find_measure,
    match_inputs,
    month_question,
    read_last_month,
    read_month,
    take_places,
)
from fpplanner.report.comparison import effect_blocks
from fpplanner.report.document import Cell, Report, Table
from fpplanner.report.inputs import value_text
from fpplanner.report.solution import failure, solution_report
from fpplanner.report.tables import number
from fpplanner.report.terminal import progress
from fpplanner.session.describe import show_field
from fpplanner.session.edits import Target
from fpplanner.session.session import Session

_USUAL = ("actives", "refused", "new_patients", "cyp", "births_prevented", "share_protected", "cost", "funding_gap")
_OTHER = "other"
_DATE = r"(\d{4}(?:-\d{1,2})?|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?: \d{4})?)"
_NUMBER = r"(?<![\w.,])[-$]?\d[\d.,]*%?(?!\w)"


def take_month(session: Session, text: str, words: str, end: bool = False) -> tuple[int | None, str]:
    """The month after one of some words, and the text without them. With `end`, a year means its last month."""
    match = re.search(rf"\b(?:{words})\s+{_DATE}(?![\w-])", text, re.IGNORECASE)
    if not match:
        return None, text
    month = min(read_last_month(session, match[1]), session.months[-1]) if end else read_month(session, match[1])
    return month, text.replace(match[0], " ")


def choose_measure(conversation: Conversation, question: str, usual: tuple[str, ...] = _USUAL) -> str:
    results = conversation.results
    choices = {name: results.measure(name).label for name in usual if results.has(name)}
    name = conversation.asker.pick(question, choices | {_OTHER: "Another measure"})
    return find_measure(conversation.asker, results, "") if name == _OTHER else name


def _goal_question(results: Results, outcome: Outcome) -> Question:
    now = number(results, outcome.measure, float(outcome.of(results)[0]))
    return Question(
        f"{outcome.words(results)}: the plan now gives {now}. What is your goal?",
        "The number that you want to reach. It is a planning figure, not a quota.",
        read=lambda text: read_goal(results, outcome.measure, text),
    )


def _read_goal(conversation: Conversation, text: str) -> tuple[Outcome, float]:
    session, results, asker = conversation.session, conversation.results, conversation.asker
    month, text = take_month(session, text, "by|in", end=True)
    within, text = take_places(session, text)
    text, total = re.subn(r"\b(?:in )?total\b", " ", text)
    text, yearly = re.subn(r"\byearly\b|\ba year\b", " ", text)
    typed = (re.findall(_NUMBER, re.sub(r"per 1,?000", "", text)) or [""])[-1]
    words = " ".join(text.rsplit(typed, 1) if typed else [text]).replace("=", " ").strip()
    name = find_measure(asker, results, words) if words else choose_measure(conversation, "What is your goal about?")
    is_stock = results.measure(name).kind == "stock"
    if not typed and month is None:
        month = asker.ask(month_question(session, "By which month?", session.months[-1]))
    if not (typed or total or yearly or is_stock):
        spans = {"total": "All the months up to then, together", "month": "That month alone"}
        total = asker.pick("Which months does the goal cover?", spans) == "total"
    elif name == "refused" and month is None and not yearly:
        total = True  # "nobody is refused" means in any month
    places = within.get("agency"), within.get("method")
    outcome = Outcome(name, month or session.months[-1], bool(total), *places, yearly=bool(yearly))
    return outcome, read_goal(results, name, typed) if typed else asker.ask(_goal_question(results, outcome))


def reach_goal(conversation: Conversation, text: str) -> Report:
    """solve for INPUT [from MONTH] target [total|yearly] MEASURE VALUE [by MONTH], or solve INPUT for MEASURE VALUE"""
    session, asker = conversation.session, conversation.asker
    since, text = take_month(session, text, "from")
    words, divided, about = f" {text} ".rpartition(" for ")
    if as_flags := re.fullmatch(r"\s*(for .+?) (?:target(?! group)|to reach) (.+)", text):
        words, about = as_flags.groups()
    if not divided:  # a goal holds a number, and an input does not
        words, about = ("", text) if re.search(_NUMBER, text) else (text, "")
    words = words.strip().removeprefix("for ")
    if words and not match_inputs(session, words):
        find_inputs(asker, session, words)  # raises, before any question about the goal
    outcome, goal = _read_goal(conversation, about)
    if not words:
        asker.say("Now choose the input to change, such as requests, outreach calls or capacity.")
    nobody_refused = outcome.measure == "refused" and goal == 0
    targets = find_inputs(asker, session, words, nobody_refused, outcome.agency)
    if len(targets) > 1:
        return _at_each_agency(conversation, targets, outcome, since)
    target = targets[0]
    if (
        not text.strip()
        and since is None
        and "month" in target.field.input.axes
        and session.tree(target.field) is not None
    ):
        since = ask_since(asker, session, "From which month can it change?")
    with progress("Solving", ROUNDS) as advance:
        solution = solve(session, target, outcome, goal, since=since, advance=advance)
    if not solution.reached:
        raise PlanError(failure(solution))
    report = solution_report(solution)
    if not solution.has_effect:
        return report
    return offer(conversation, report, solution.after.session, f"solve {text}".strip(), "goal")


def _at_each_agency(conversation: Conversation, targets: list[Target], outcome: Outcome, since: int | None) -> Report:
    """What each agency needs so as to refuse nobody."""
    session, rows = conversation.session, list[list[Cell]]()
    with progress("Solving", ROUNDS * len(targets)) as advance:
        for target in targets:
            item = target.field
            own = replace(outcome, agency=item.owner) if item.input.owner == "agencies" else outcome
            if own.of(forecast(session))[0] >= 0.5:
                solution = solve(session, target, own, 0, since=since, advance=advance)
                if not solution.reached:
                    raise PlanError(failure(solution))
                session = solution.after.session
            rows.append([show_field(item), value_text(conversation.session, item), value_text(session, item)])
    blocks = [Table("", ["Input", "Now", "Needed"], rows), *effect_blocks(conversation.results, forecast(session))]
    return offer(
        conversation, Report("So that nobody is refused", lambda: blocks), session, "solve for nobody refused", "goal"
    )
