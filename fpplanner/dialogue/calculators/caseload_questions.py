"""The questions of the caseload dialogue. Those that take `answers` depend on the answers so far."""

from dataclasses import replace
from functools import partial
from typing import Any

from fpplanner.calculators.caseload import Program
from fpplanner.calculators.dropout import DROPOUT_BY, Cohort, Dropout, from_cumulative, rescaled
from fpplanner.calculators.periods import Period, read_period
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import SHARE, WOMEN, Unit
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.calculators.caseload_answers import PERIODS, TABLE_PERIODS, TABLE_RATES, read_start
from fpplanner.dialogue.calculators.offers import optional
from fpplanner.dialogue.calculators.typed_lists import read_list, read_one, read_whole, show_list
from fpplanner.dialogue.question import Ambiguous, Question

Answers = dict[str, Any]
Questions = dict[str, Question]

_ACCEPTORS_HELP = (
    "Women who join your program, whether or not they used a method before. Count a woman who leaves and comes back "
    "only once. Average the register over the last few periods."
)
_DROPOUT_HELP = (
    "Pull 50 cards of women who enrolled that long ago, and count those who have stopped coming to you. If you do "
    "not know, guess: afterward you can have it worked out from counts of women."
)
_LIST_TIP = "Put semicolons between them. The last holds from then on."
_COHORTS = Unit("cohorts", low=1, high=50)


def two_numbers() -> Questions:
    return {
        "acceptors": number_question("How many new clients (acceptors) enroll in a year?", _ACCEPTORS_HELP, WOMEN),
        "dropout": number_question("What share of clients drop out in a year?", _DROPOUT_HELP, SHARE),
    }


def _whole(text: str, help: str, unit: Unit, default: int) -> Question:
    return Question(text, help, default=default, read=partial(read_whole, unit=unit))


def _periods(text: str, default: int) -> Question:
    return _whole(text, f"A whole number, up to {plain_number(PERIODS.high)}.", PERIODS, default)


def _numbers(text: str, help: str, unit: Unit, default: tuple[float, ...] | None, tip: str = "") -> Question:
    shown = show_list(default, unit.kind == "share") if default else ""
    return Question(text, help, unit.name, default, shown, partial(read_list, unit=unit, asked=True), tip=tip)


def _length(text: str, help: str, default: Period) -> Question:
    return Question(text, help, "such as month, 6 months or year", default, default.name, read_period)


def target(program: Program) -> Questions:
    help = "Women still coming to you at the end, and not all who ever enrolled."
    return {
        "target": number_question("How many active clients do you want to have?", help, WOMEN, program.target),
        "periods": _periods(f"After how many {program.period.name}s?", program.periods),
    }


def all_numbers(program: Program, answers: Answers) -> Questions:
    """What is on offer is converted to the period chosen."""
    period: Period = answers.get("period", program.period)
    same = period.months == program.period.months
    acceptors = program.acceptors if same else (program.acceptors[-1] * period.months / program.period.months,)
    dropout = Question(f"What share of clients drop out in a {period.name}?", _DROPOUT_HELP, SHARE.name, read=_one_rate)
    if (rate := program.dropout.constant) is not None:
        rate = rescaled(rate, program.period, period)
        dropout = replace(dropout, default=Dropout.of([rate]), default_text=show_list((rate,), share=True))
    elif same:
        dropout = replace(dropout, default=program.dropout, default_text="the varying rates")
    start = optional("When does the first one start?", "It only names the rows.", "a year or a month", read_start)
    if program.start is not None:
        start = replace(start, default=program.start, default_text=month_key(program.start))
    return {
        "period": _length("How long is one period?", "Acceptors and dropout are both counted over it.", program.period),
        "acceptors": _numbers(f"How many new clients enroll in a {period.name}?", _ACCEPTORS_HELP, WOMEN, acceptors),
        "dropout": dropout,
        "periods": _periods(f"How many {period.name}s ahead?", program.periods),
        "start": start,
    }


def _one_rate(text: str) -> Dropout:
    try:
        return Dropout.of([read_one(text, SHARE, asked=True)])
    except Ambiguous as error:
        raise Ambiguous({words: Dropout.of([rate]) for words, rate in error.readings.items()}) from None


def varying(program: Program, answers: Answers) -> Questions:
    name, by = program.period.name, answers.get("by")
    ways = {**DROPOUT_BY, "both": "Both: each cohort has its own rates by time in the program"}
    questions = {
        "acceptors": _numbers(f"How many enroll in each {name}?", _ACCEPTORS_HELP, WOMEN, program.acceptors, _LIST_TIP),
        "by": Question("What does dropout vary by?", choices={"kept": "Leave it as it is", **ways}, default="kept"),
    }
    if by in (None, "kept"):
        return questions
    if by == "both":
        questions["cohorts"] = _whole(
            "How many cohorts have rates of their own?", "Later ones follow the last.", _COHORTS, 2
        )
    if by in ("stay", "both"):
        kinds = {
            "each": f"For each {name}: the share of those still active who leave in it",
            "cumulative": "Running totals: the share of a cohort that has left so far",
        }
        questions["kind"] = Question("How are your rates counted?", choices=kinds, default="each")
    for cohort in range(answers.get("cohorts", 1)):
        whose = f"cohort {cohort + 1}'s" if by == "both" else "the"
        question = _numbers(f"What are {whose} dropout rates, in order?", _DROPOUT_HELP, SHARE, None, _LIST_TIP)
        if answers.get("kind") == "cumulative":
            question = replace(question, read=_cumulative, tip="Put semicolons between them.")
        questions[f"rates {cohort}"] = question
    return questions


def _cumulative(text: str) -> tuple[float, ...]:
    try:
        return from_cumulative(read_list(text, SHARE, asked=True))
    except Ambiguous as error:
        raise ValueError(f"{error} Write it that way.") from None


def varied_dropout(program: Program, answers: Answers) -> Dropout:
    rows = tuple(rates for name, rates in answers.items() if name.startswith("rates"))
    if not rows:
        return program.dropout
    return Dropout(rows) if answers["by"] == "both" else Dropout.of(rows[0], answers["by"])


def cohort_counts(answers: Answers) -> Questions:
    questions = {
        "after": _length(
            "How long after they enrolled did you count?", "Use the same time for every cohort.", Period()
        ),
        "cohorts": _whole(
            "How many cohorts did you count?",
            "A cohort is the women who enrolled together, say in one month.",
            _COHORTS,
            1,
        ),
    }
    for number in range(1, answers.get("cohorts", 1) + 1):
        asked = {
            "enrolled": ("how many women enrolled?", "Count them in the register.", Unit("women", low=1), None),
            "out": (
                "how many transferred to another clinic?",
                "They are not dropouts. For a whole program, 0.",
                WOMEN,
                0,
            ),
            "in": ("how many transferred in?", "They count as new clients. For a whole program, 0.", WOMEN, 0),
            "dropped": ("how many were no longer active?", "Leave out those who transferred.", WOMEN, None),
        }
        for name, (text, help, unit, default) in asked.items():
            questions[f"{name} {number}"] = number_question(f"Cohort {number}: {text}", help, unit, default)
        last = f"dropped {number}"
        questions[last] = replace(questions[last], read=partial(_dropped, answers, number))
    return questions


def _cohort(answers: Answers, number: int, dropped: float) -> Cohort:
    return Cohort(answers[f"enrolled {number}"], dropped, answers[f"out {number}"], answers[f"in {number}"])


def _dropped(answers: Answers, number: int, text: str) -> float:
    return _cohort(answers, number, read_one(text, WOMEN)).dropped


def counted_cohorts(answers: Answers) -> list[Cohort]:
    return [_cohort(answers, number, answers[f"dropped {number}"]) for number in range(1, answers["cohorts"] + 1)]


def factor_tables() -> Questions:
    help = "Each gets a column. Any rate will do."
    return {
        "rates": _numbers("For which dropout rates?", help, SHARE, TABLE_RATES, "Put semicolons between them."),
        "periods": _periods("For how many periods?", TABLE_PERIODS),
    }


def population(usual_size: float) -> Questions:
    """A caseload needs neither; a plan needs both."""
    size, rate = BY_KEY["population.size"], BY_KEY["population.birth_rate"]
    return {
        entry.parts[-1]: optional(
            entry.question,
            entry.help,
            entry.unit.name,
            partial(read_one, unit=entry.unit),
            f"a guess of {plain_number(usual)}",
        )
        for entry, usual in ((size, usual_size), (rate, rate.default))
    }
