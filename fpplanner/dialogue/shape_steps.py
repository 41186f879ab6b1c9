"""The opening questions, in the paper's order: agencies, programs, methods, options and states."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.choices import DEFAULT_MONTHS, FORMAT, MOST_MONTHS, MOST_NAMED, OPTIONS, STATE_SETTINGS
from fpplanner.catalog.library import LIBRARY, library_method
from fpplanner.common.months import month_key, month_name, parse_month, this_month
from fpplanner.common.numbers import parse_number
from fpplanner.common.text import name_words
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.figure_steps import with_figures_passed_on
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.route_steps import route_of, with_route
from fpplanner.dialogue.step import Step
from fpplanner.session.reshape import with_names, with_options, with_programs, with_start, with_states
from fpplanner.session.session import Field, Session
from fpplanner.session.structure import choice_problem, name_problem

_OTHER = "(other)"
_PROGRAMS = {
    "general": "General: women walk in or make an appointment",
    "postpartum": "Post-partum: it has a maternity ward and serves new mothers",
    "both": "Both",
}


def blank_plan() -> Session:
    return Session(
        {
            "format": FORMAT,
            "start": month_key(this_month() + 1),
            "months": DEFAULT_MONTHS,
            "states": "simple",
            "options": [],
            "methods": {"pill": {}, "injectable": {}},
            "agencies": {"clinic": {"general": {}}},
        }
    )


def first_plan() -> Session:
    """What the dialogue offers: a costed plan from monthly reports."""
    return with_options(with_route(blank_plan(), "monthly"), ["costs"])


def read_names(table: str, text: str) -> list[str]:
    """Names with commas between them. A name that holds a comma goes in quotes."""
    text = re.sub(r"\s*[\t\r\n]+\s*", ",", text.replace("\0", "?"))  # pasted from a spreadsheet
    if '"' not in text:  # "North, South, and East", or "Clinic B and Clinic C"
        text = re.sub(r"(^|,)\s*(\w+)( [^,]+?) and (?=\2 )", r"\1\2\3,", re.sub(r",\s*and ", ",", text))
    names = [name.strip() for name in next(csv.reader([text], skipinitialspace=True), []) if name.strip()]
    if not names or all(name.isdecimal() for name in names):
        raise ValueError("Give names, with commas between them, such as: North, South.")
    if len(names) > MOST_NAMED[table]:
        raise ValueError(f"The limit is {MOST_NAMED[table]} {table}.")
    if len({name.lower() for name in names}) < len(names):
        raise ValueError("Give each name once.")
    for name in names:
        if message := name_problem(table, name):
            raise ValueError(message)
    return names


def names_question(table: str, text: str, help: str, default: tuple[str, ...] = ()) -> Question:
    shown = ", ".join(f'"{name}"' if "," in name else name for name in default)
    return Question(
        text, help, "names, with commas between them", list(default) or None, shown, partial(read_names, table)
    )


def _own_methods(asker: Asker, picked: list[str]) -> list[str]:
    if not picked:
        raise ValueError("Mark at least one method.")
    if _OTHER in picked:
        question = names_question("methods", "What are they called?", "You will be asked about any that is not known.")
        picked = [name for name in picked if name != _OTHER] + asker.ask(question)
    return list(dict.fromkeys(picked))


def _read_months(text: str) -> int:
    count, _, unit = text.strip().partition(" ")
    months = parse_number(count) * (12 if unit.lower().startswith("y") else 1)
    if choice_problem("months", months) or unit.lower()[:1] not in ("", "m", "y"):
        raise ValueError(f"Give a whole number of months from 1 to {MOST_MONTHS:,}.")
    return int(months)


def shape_steps(session: Session) -> Iterator[Step]:
    question = names_question(
        "agencies",
        "Which clinics or agencies does the plan cover?",
        "An agency is a clinic, a hospital, or a group of clinics that you want to see as one. For many "
        "facilities that report together, give one name. Example: Riverside Clinic, County Hospital",
        session.agencies,
    )
    yield Step("agencies", "agencies", question, _set_agencies)

    for agency in (each for each in session.agencies if each not in session.worked_out):
        programs = session.programs(agency)
        question = Question(
            f"Which kind of program does {name_words(agency)} run?",
            "A general program takes women who come for family planning. A post-partum program offers it to "
            "women who deliver at the hospital, on the ward and at the six-week checkup.",
            choices=_PROGRAMS,
            default="both" if len(programs) > 1 else programs[0],
        )
        yield Step(f"programs:{agency}", f"{agency}: program", question, partial(_set_programs, agency))

    methods = {name: entry.label for name, entry in LIBRARY.items()}
    methods |= {name: name for name in session.methods if name not in methods}
    question = Question(
        "Which methods do you offer?",
        "For the methods listed, failure, discontinuation and the time between visits are filled in from "
        "published figures. You can change them before saving. For a brand, such as Jadelle, pick the last choice.",
        choices={**methods, _OTHER: "Another method or a brand, which you will name"},
        default=list(session.methods),
        many=True,
    )
    yield Step("methods", "methods", question, _set_methods, then=_own_methods)
    for method in session.methods:
        if session.format > 1 and not library_method(method):
            yield _kind_step(session, method)

    question = Question(
        "Do you want any of these in the plan?" + ("" if session.options else " None is a good start."),
        "Each adds a few questions, and can be added later. For a budget request, choose Costs. To see when a "
        "clinic will be full, choose Capacity.",
        choices=OPTIONS,
        default=list(session.options),
        many=True,
    )
    yield Step("options", "options", question, _set_options)

    if session.format == 1:
        yield _states_step(session)

    question = Question(
        "In which month does the forecast start?",
        "Usually the first month of your budget year. Years in the results are counted from it.",
        "year and month, such as 2027-01",
        session.start,
        month_name(session.start),
        parse_month,
    )
    yield Step("start", "first month", question, with_start)

    if session.format == 1 or not session.worked_out:
        yield _months_step(session)

    if "services" in session.options:
        question = names_question(
            "services",
            "Which medical services do you want to count?",
            "Anything given at some visits, such as: Pap test, breast exam, HIV test.",
            session.named("services") or ("Pap test",),
        )
        yield Step("services", "medical services", question, lambda plan, names: with_names(plan, "services", names))


def finer_shape_steps(session: Session) -> Iterator[Step]:
    if session.format > 1:
        yield _states_step(session)
    if session.format > 1 and session.worked_out:
        yield _months_step(session)


def _states_step(session: Session) -> Step:
    question = Question(
        "How should the plan treat women who are not patients now?",
        "Former patients may be more, or less, ready to come than women who never did. If you have no figures "
        "on that, treat them all alike.",
        choices=STATE_SETTINGS,
        default=session.states,
    )
    return Step("states", "women who are not patients", question, with_states)


def _months_step(session: Session) -> Step:
    help = "Three years show what a change does once it has settled."
    question = Question("How many months should it cover?", help, "months", len(session.months), read=_read_months)
    return Step("months", "months", question, lambda plan, months: plan.put(("months",), months))


def _set_agencies(session: Session, names: list[str]) -> Session:
    changed = with_names(session, "agencies", names)
    is_renamed = len(session.agencies) == len(names) == 1
    new = tuple(name for name in names if name not in session.agencies and not is_renamed)
    return with_figures_passed_on(session, with_route(changed, route_of(session), new)) if new else changed


def _kind_step(session: Session, method: str) -> Step:
    item = Field(BY_KEY["methods.kind"], method)
    known = library_method(session.tree(item) or "")
    choices = {_OTHER: "None of these: I will give its figures"} | {key: each.label for key, each in LIBRARY.items()}
    question = Question(
        item.input.question.format(owner=method),
        item.input.help,
        choices=choices,
        default=known.key if known else _OTHER,
    )
    return Step(
        item.path, f"{method}: kind", question, lambda plan, kind: plan.put(item.key, None if kind == _OTHER else kind)
    )


def _set_programs(agency: str, session: Session, choice: str) -> Session:
    return with_programs(session, agency, ("general", "postpartum") if choice == "both" else (choice,))


def _set_methods(session: Session, names: list[str]) -> Session:
    kept = [name for name in session.methods if name in names]
    return with_names(session, "methods", list(dict.fromkeys([*kept, *names])))


def _set_options(session: Session, options: list[str]) -> Session:
    if "referral" in options and "referral" not in session.options and len(session.agencies) < 2:
        raise ValueError("Referral needs two agencies or more. Leave it out, or go back and name another.")
    return session if set(options) == set(session.options) else with_options(session, options)


def title_step(session: Session) -> Step:
    def read(text: str) -> str:
        if choice_problem("title", text):
            raise ValueError("That is too long for a title.")
        return text

    question = Question("What is the plan called?", "The heading of its reports.", default=session.title, read=read)
    return Step("title", "title", question, lambda plan, title: plan.put(("title",), title))
