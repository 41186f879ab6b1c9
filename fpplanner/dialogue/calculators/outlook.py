"""The outlook dialogue: where the spending comes from, a few drivers, and then the rest on offer."""

from dataclasses import replace
from functools import partial
from typing import Any

from fpplanner.calculators.outlook import Assumptions, Curve, Study
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import plain_number
from fpplanner.data import drivers
from fpplanner.data.drivers import DESIRED, MAXIMUM, SERVICES, SPENDING, Curves
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.calculators.offers import KEYS, Offers, Show, given, offer_more, optional, show_on_screen
from fpplanner.dialogue.calculators.outlook_answers import ASSUMPTIONS, PEOPLE, read_by_year, read_years, show_curve
from fpplanner.dialogue.files import ask_file_to_read, typed_path
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.dialogue.table_questions import read_asking
from fpplanner.report.document import Report, message
from fpplanner.report.outlook import (
    TITLE,
    Paths,
    effectiveness_chart,
    fertility_chart,
    nations_table,
    outlook_report,
    summary_blocks,
)
from fpplanner.session.reading import EXAMPLE, load_session
from fpplanner.session.session import Session

_SOURCES = {
    SPENDING: "I will type family-planning spending per head",
    "plan": "Take it from a plan's costs",
    SERVICES: "Let the model allocate it from all services per head",
    "table": "I have a table of drivers by year",
}
_DRIVERS = {
    SPENDING: (
        "How much is spent on family planning in a year, per head?",
        "Divide spending from all sources by the whole population, men and children included.",
    ),
    SERVICES: (
        "What are all services worth in a year, per head?",
        "Health, education and every other service: value added in services, from the national accounts, divided by "
        "the whole population. (In World3: SOPC.)",
    ),
    MAXIMUM: (
        "How many children would a woman have with no fertility control at all?",
        "The biological maximum, not today's fertility. The figure on offer is an assumption. (In World3: MTF.)",
    ),
    DESIRED: (
        "How many children does a woman want?",
        "The wanted fertility rate or ideal family size in a DHS report. (In World3: DTF.)",
    ),
}
_USUAL = {MAXIMUM: Curve.flat(12)}
_ASSUMED = {
    "deflator": (
        "How much of your money buys what one US dollar bought in 1970?",
        "The model's tables are in dollars of about 1970. Divide today's US consumer price index by 1970's, and "
        "multiply by your exchange rate. Without this, today's budgets are off the top of the table.",
        "about 8 for US dollars of 2024; 1 for dollars of 1970",
    ),
    "delay": ("Over how many years does spending take effect?", "World3 has 20 (HSID).", "years"),
    "past_spending": (
        "What was spent per head in the decades before the first year?",
        "It sets how effective control is at the start.",
        "money a head a year",
    ),
    "perfect_from": ("From which year is control perfect?", "World3's test of a perfect method (FCEST).", "a year"),
    "share_table": (
        "What share of services goes to fertility control, at each level of need?",
        "Need is maximum over desired fertility, less 1. Points are joined by straight lines.",
        "need=share; ...",
    ),
    "effectiveness_table": (
        "How effective is control, at each level of spending?",
        "Spending is in dollars of 1970 a head, after the delay. Points are joined by straight lines.",
        "dollars=share; ...",
    ),
}
_UNSET = {"past_spending": "the same as the first year", "perfect_from": "never"}


def guide_outlook(asker: Asker, show: Show = show_on_screen) -> Report:
    """Returns the outlook as it stands at the end."""
    asker.say(f"The long view of World3, a stylized world model of the 1970s. {KEYS}")
    guide = _Guide(asker, show, *_first_study(asker))
    guide.change()
    offer_more(asker, guide.offers(), lambda: outlook_report(guide.study))
    return outlook_report(guide.study)


def _first_study(asker: Asker) -> tuple[Curves, Study]:
    while True:
        source = asker.pick("Where does the spending come from?", _SOURCES)
        try:
            return _from_source(asker, source)
        except GoBack:
            continue
        except PlanError as error:
            asker.complain(error)


def _from_source(asker: Asker, source: str) -> tuple[Curves, Study]:
    known = _table(asker) if source == "table" else {SPENDING: _plan_spending(asker)} if source == "plan" else {}
    wanted = [source] if source in (SPENDING, SERVICES) else []
    wanted += drivers.missing_drivers({**known, **dict.fromkeys(wanted, Curve.flat(0))})

    def questions(answers: dict[str, Any]) -> dict[str, Question]:
        dated = {name: answers[name] for name in wanted if name in answers}
        span = (
            drivers.span_of(dated, known[SPENDING].xs[0]) if source == "plan" else drivers.span_of({**known, **dated})
        )
        asked = {name: _driver(name, _USUAL.get(name)) for name in wanted}
        return asked | {"deflator": _assumption("deflator", None), "years": _years(span)}

    answers = asker.walk(questions)
    curves = {**known, **{name: answers[name] for name in wanted}}
    first, last = answers["years"]
    return curves, Study(drivers.as_drivers(curves), first, last, Assumptions(deflator=answers["deflator"]))


def _table(asker: Asker) -> Curves:
    help = f"CSV or Excel, with the columns year, {SERVICES} (or {SPENDING}), {MAXIMUM} and {DESIRED}."
    path = ask_file_to_read(asker, "Which file has the table?", help)
    table = read_asking(asker, partial(drivers.read_drivers, path)).result
    for note in table.notes:
        asker.say(note, "  ")
    return table.curves


def _plan_spending(asker: Asker) -> Curve:
    from fpplanner.analysis.starter import spending_per_head

    def load(text: str) -> Session:
        return load_session(text if text.startswith(EXAMPLE) else typed_path(text))

    questions = {
        "plan": Question("Which plan?", "It needs the costs option.", "a file's name, or example:clinic", read=load),
        "people": number_question("How many people live in its area?", "Everyone, men and children too.", PEOPLE),
    }
    answers = asker.walk(lambda _: questions)
    return spending_per_head(answers["plan"], answers["people"])


def _driver(name: str, now: Curve | None) -> Question:
    unit = drivers.UNITS[name]
    return Question(
        *_DRIVERS[name],
        unit.name,
        now,
        show_curve(now) if now else "",
        partial(read_by_year, unit=unit),
        tip="One number, or by year, as: 2030=4; 2060=3",
    )


def _years(span: tuple[float, float]) -> Question:
    help = "Before the first value given and after the last, each driver holds."
    return Question("For which years?", help, default=span, default_text=f"{span[0]:g} to {span[1]:g}", read=read_years)


def _assumption(name: str, now: Curve | float | None) -> Question:
    text, help, unit = _ASSUMED[name]
    question = Question(text, help, unit, read=ASSUMPTIONS[name])
    if name in _UNSET:
        question = optional(text, help, unit, ASSUMPTIONS[name], _UNSET[name])
    if now is None:
        return question
    shown = show_curve(now) if isinstance(now, Curve) else f"{now:g}" if name == "perfect_from" else plain_number(now)
    return replace(question, default=now, default_text=shown, tip=f"Or type: {_UNSET[name]}" if name in _UNSET else "")


class _Guide:
    def __init__(self, asker: Asker, show: Show, curves: Curves, study: Study) -> None:
        self.asker, self.show, self.curves, self.study = asker, show, curves, study
        self.paths: Paths = []

    def offers(self) -> Offers:
        return {
            "chart": ("Chart the path", self.chart),
            "nations": (
                "Set the spending beside that of nations",
                lambda: self.show(message(nations_table(self.paths))),
            ),
            "compare": ("Compare with another path of spending", self.compare),
            "drivers": ("Change spending, fertility or the years", self.drivers),
            "delay": (
                "Change the delay, past spending or the year of perfect control",
                partial(self.assume, "delay", "past_spending", "perfect_from"),
            ),
            "tables": ("Change the model's two tables", partial(self.assume, "share_table", "effectiveness_table")),
            "deflator": ("Change the deflator", partial(self.assume, "deflator")),
        }

    def change(self, **changes: Any) -> None:
        study = replace(self.study, **changes)
        self.paths, self.study = study.paths(), study
        self.show(Report(TITLE, partial(summary_blocks, study, self.paths)))

    def chart(self) -> None:
        self.show(message(effectiveness_chart(self.paths), fertility_chart(self.paths)))

    def compare(self) -> None:
        question = replace(_driver(SPENDING, None), text="On the second path, how much is spent in a year, per head?")
        self.change(other=replace(self.study.drivers, money=self.asker.ask(question), direct=True))

    def drivers(self) -> None:
        study = self.study
        used = [SPENDING if study.drivers.direct else SERVICES, MAXIMUM, DESIRED]
        questions = {name: _driver(name, self.curves[name]) for name in used}
        answers = self.asker.walk(lambda _: questions | {"years": _years((study.first, study.last))})
        first, last = answers.pop("years")
        changed = drivers.as_drivers(answers)
        other = study.other and replace(changed, money=study.other.money, direct=True)
        self.change(drivers=changed, other=other, first=first, last=last)
        self.curves = answers

    def assume(self, *names: str) -> None:
        now = self.study.assumptions
        answers = given(self.asker.walk(lambda _: {name: _assumption(name, getattr(now, name)) for name in names}))
        changes: dict[str, Any] = {name: answers.get(name) for name in names}
        self.change(assumptions=replace(now, **changes))
