"""The conversation about splitting a budget."""

import math
import re
from dataclasses import replace

from fpplanner.analysis.deciding.levers import Lever, all_levers, check_movable, why_held
from fpplanner.analysis.deciding.optimize import ROUNDS, dearest_year, optimize
from fpplanner.catalog.input import money
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.answers import number_question, read_typed_number
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.offering import offer
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import words_of
from fpplanner.report.document import Report
from fpplanner.report.split import split_report
from fpplanner.report.terminal import progress

_AIMS = {
    "cyp": "Couple-years of protection (CYP)",
    "births_prevented": "Births prevented",
    "actives": "Active patients at the end",
    "pregnancies_prevented": "Pregnancies prevented",
}
_DONE = "done"
_HOLD = "hold"

Limit = tuple[float, float] | str  # a floor and a ceiling, or _HOLD


def _budget_question(conversation: Conversation) -> Question:
    question = number_question(
        "What is the most that the whole plan may cost in a year?",
        "All of it: fixed costs, visits and supplies, as well as outreach, follow-up, advertising and capacity. "
        "The figure on offer is what the plan's dearest year costs now.",
        money("a year"),
        math.ceil(dearest_year(conversation.results)) or None,
    )
    return replace(question, unit=f"{conversation.session.value('costs.currency')} a year")


def _limit_question(lever: Lever) -> Question:
    def read(text: str) -> Limit:
        if text.lower() == _HOLD:
            return _HOLD
        ends = re.fullmatch(r"(?:at least (.+)|at most (.+)|(.+?)\s*(?:\bto\b|:|-)\s*(.+))", text.lower())
        if not ends:
            raise ValueError('Write it like "100 to 500", "at least 100", "at most 500" or "hold".')
        floor = read_typed_number(ends[1] or ends[3] or "0", lever.field.input)
        ceiling = read_typed_number(top, lever.field.input) if (top := ends[2] or ends[4]) else math.inf
        if floor > ceiling:
            raise ValueError("Give the lower number first.")
        return floor, ceiling

    return Question(
        f"What are the limits for {lever.name}, in a month?",
        "A floor keeps a service going, and a ceiling is the most that you could staff. Hold leaves it as it is.",
        '"100 to 500", "at least 100", "at most 500" or "hold"',
        (0.0, math.inf),
        "no limits",
        read,
    )


def _limit_words(limit: Limit | None) -> str:
    if limit is None or isinstance(limit, str):
        return " (held)" if limit else ""
    return f" ({plain_number(limit[0])} {'or more' if limit[1] == math.inf else f'to {plain_number(limit[1])}'})"


def _ask_limits(conversation: Conversation, levers: list[Lever]) -> dict[str, Limit]:
    limits: dict[str, Limit] = {}
    by_path = {lever.field.path: lever for lever in levers}
    while True:
        choices = {path: lever.name + _limit_words(limits.get(path)) for path, lever in by_path.items()}
        path = conversation.asker.pick(
            "The budget is split over these. Does any need a limit?", {_DONE: "No, go on"} | choices
        )
        if path == _DONE:
            return limits
        limits[path] = conversation.asker.ask(_limit_question(by_path[path]))


def _read_aim(text: str) -> str:
    typed = set(words_of(text)) - {"most"}
    for aim, words in _AIMS.items():
        if typed <= {*words_of(words), aim}:
            return aim
    raise PlanError(f'It cannot get the most "{text.strip()}". Choose from: cyp, births prevented, actives.')


def split_budget(conversation: Conversation, text: str) -> Report:
    """optimize BUDGET [for AIM]"""
    asker = conversation.asker
    if "costs" not in conversation.session.options:
        raise PlanError('Splitting a budget needs costs. Type "add costs" first.')
    levers = all_levers(conversation.results, {}, {})
    check_movable([each for each in levers if not why_held(each)], [(e, why_held(e)) for e in levers if why_held(e)])
    amount, _, about = f" {text} ".partition(" for ")
    if not re.search(r"\d", amount):
        amount, about = "", about or amount
    aim = _read_aim(about)
    question = _budget_question(conversation)
    budget = asker.interpret(question, amount.strip()) if amount else None
    limits: dict[str, Limit] = {}
    if budget is None:
        budget = asker.ask(question)
        aim = aim if about.strip() else asker.pick("What should it give the most of?", _AIMS)
        limits = _ask_limits(conversation, levers)
    ranges = {path: limit for path, limit in limits.items() if not isinstance(limit, str)}
    with progress("Splitting the budget", ROUNDS) as advance:
        split = optimize(
            conversation.session,
            budget,
            aim,
            floors={path: ends[0] for path, ends in ranges.items()},
            ceilings={path: ends[1] for path, ends in ranges.items()},
            hold=limits.keys() - ranges.keys(),
            advance=advance,
        )
    report = split_report(split)
    if split.levels is None:
        return conversation.remember("best split", report)
    return offer(conversation, report, split.after.session, f"optimize {text}".strip(), "best split")
