"""The questions that turn a caseload into visits, sessions, staff and supplies."""

from dataclasses import replace
from functools import partial
from typing import Any

from fpplanner.calculators.periods import Period
from fpplanner.calculators.staffing import Ratios
from fpplanner.calculators.workload import ALL, SUPPLY, Service
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.calculators.caseload_answers import (
    RATIO_UNITS,
    SESSION_SIZE,
    read_mix,
    read_supplies,
    read_visits,
)
from fpplanner.dialogue.calculators.offers import given, optional
from fpplanner.dialogue.calculators.typed_lists import read_one
from fpplanner.dialogue.question import Question

Answers = dict[str, Any]
Visits = dict[tuple[str, str], float]

_VISITS_HELP = (
    "Draw some cards of women who enrolled that long ago, add up their visits, and divide by the number of cards, "
    "dropouts included. Name the types as you like."
)
_RATIOS = {
    "weeks_open": ("For how many weeks of the year is a center open?", "52, less holidays and other closings."),
    "sessions_per_center": ("How many sessions can a center hold in a week?", "It gives the centers needed."),
    "centers": ("How many centers will you run?", "It gives the sessions that each must hold in a week."),
    "visits_per_physician": ("How many clients can a physician see in a session?", "Or whoever examines clients."),
    "staff_sessions": ("How many sessions does one member of staff work in a week?", "It turns sessions into people."),
    "nurses_per_session": ("How many nurses and aides are on duty in a session?", "See the duty roster."),
}


def ask_service(asker: Asker, period: Period, before: Service) -> Service:
    """The ratios of `before` are on offer."""
    answers = given(asker.walk(lambda answers: _questions(period, before, given(answers))))
    visits = _visits(answers)
    return Service(
        visits,
        answers.get("mix", {}),
        answers.get("supplies", {}),
        {kind: answers[f"session {kind}"] for _, kind in visits},
        tuple(answers["physician"]) if "physician" in answers else None,
        Ratios(**{name: answers[name] for name in _RATIOS if name in answers}),
    )


def _visits(answers: Answers) -> Visits:
    methods = answers.get("mix", [ALL])
    return {place: each for method in methods for place, each in answers.get(f"visits {method}", {}).items()}


def _questions(period: Period, before: Service, answers: Answers) -> dict[str, Question]:
    questions = {
        "mix": optional(
            "To count visits by method, what share of clients use each?",
            "Count the methods on a hundred current cards. The shares add up to 100%.",
            "such as: pill 80%; iud 15%; other 5%",
            lambda text: Service(mix=read_mix(text, asked=True)).mix,
        )
    }
    for method in answers.get("mix", [ALL]):
        questions[f"visits {method}"] = Question(
            f"How many visits does the average {method} client make in a {period.name}?".replace("  ", " "),
            _VISITS_HELP,
            "one number, or by type: medical 2.5; supply 3.5",
            read=partial(_read_visits, method, _visits(answers)),
        )
    types = list(dict.fromkeys(kind for _, kind in _visits(answers))) or [ALL]
    for kind in types:
        questions[f"session {kind}"] = number_question(
            f"How many {kind} visits can one clinic session take?".replace("  ", " "),
            "A session is one opening of a clinic, such as a morning. Suppose that it had only such visits.",
            SESSION_SIZE,
            before.session_size(kind),
        )
    if len(types) > 1:
        questions["physician"] = Question(
            "Which visits need a physician?",
            choices={kind: kind for kind in types},
            many=True,
            default=[kind for kind in types if kind != SUPPLY],
        )
    for name in _RATIOS:
        if name != "nurses_per_session" or "staff_sessions" in answers:
            questions[name] = _ratio(name, getattr(before.ratios, name))
    questions["supplies"] = optional(
        "What supplies does a client need in a year?",
        "With a method mix, name the method: only its clients are counted.",
        "such as: pill 13",
        lambda text: Service(mix=answers.get("mix", {}), supplies=read_supplies(text)).supplies,
    )
    return questions


def _read_visits(method: str, earlier: Visits, text: str) -> Visits:
    visits = {(method, kind): each for (_, kind), each in read_visits(text).items()}
    types = {kind for _, kind in (*earlier, *visits)}
    if ALL in types and len(types) > 1:
        raise ValueError("Give one number for every method, or name the type of every number, as: medical 2.5.")
    return visits


def _ratio(name: str, value: float | None) -> Question:
    unit = RATIO_UNITS[name]
    question = optional(*_RATIOS[name], unit.name, partial(read_one, unit=unit))
    return question if value is None else replace(question, default=value, default_text=plain_number(value))
