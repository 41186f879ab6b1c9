"""The first questions: what figures and records she has, and her country."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from fpplanner.catalog.countries import EDITIONS, find_country, names, unknown_country
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.files import ask_file_to_read
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.step import Step
from fpplanner.session.session import Data, Session

ROUTES = {
    "monthly": "My monthly reports: new clients, revisits and insertions",
    "annual": "An annual report: clients, visits and method mix",
    "file": "A file: a monthly export (such as DHIS2's) or a visit register",
    "express": "Active patients and return rates: Urban's own questions",
}
# What marks an agency's route before it has any figures.
_BLANK: dict[str, Data] = {
    "monthly": {"reported": {}},
    "annual": {"reported": {"yearly_clients": 0}},
    "express": {"general": {}},
}
_NO_COUNTRY = "none"


@dataclass(frozen=True)
class FromFile:
    plan: Session
    settled: list[str]  # the steps that the file has answered


def route_of(session: Session) -> str:
    reports = [each.report for each in session.worked_out.values()]
    return "express" if not reports else "annual" if all(each.is_yearly for each in reports) else "monthly"


def with_route(session: Session, route: str, agencies: tuple[str, ...] | None = None) -> Session:
    """These agencies, or all, emptied of figures and ready for that route's. Their options' tables stay."""
    for agency in session.agencies if agencies is None else agencies:
        table = session.data["agencies"][agency]
        kept = {name: inner for name, inner in table.items() if name in session.options}
        session = session.put(("agencies", agency), _BLANK[route] | kept)
    return session


def route_steps(session: Session, answered: Callable[[Session], list[str]]) -> Iterator[Step]:
    """`answered` gives the steps that a plan made from a file needs no more."""
    question = Question(
        "What figures do you have?",
        "Start from whatever you report already. The number of active users and the return rates are worked out from "
        "it. The last choice is for a new program, or for those who know these.",
        choices=ROUTES,
        default=route_of(session),
    )
    yield Step(
        "route", "your figures", question, _apply_route, then=partial(_from_file, session, answered), settles=_settled
    )

    question = Question(
        "Which country is the program in?",
        "It gives defaults for the birth rate, maternal deaths, discontinuation and the currency. Any figure of your "
        "own wins over them. With none, the world's figures are used.",
        "its name in English, French or Spanish",
        session.data.get("country", _NO_COUNTRY),
        session.country.name if session.country else _NO_COUNTRY,
        read_country,
        completions=[name for name in names() if len(name) > 3],
    )
    yield Step("country", "country", question, with_country)


def read_country(text: str) -> str:
    if text.lower() == _NO_COUNTRY:
        return _NO_COUNTRY
    if not (country := find_country(text, EDITIONS[-1])):
        raise ValueError(unknown_country(text))
    return country.name


def with_country(session: Session, name: str) -> Session:
    if name == session.data.get("country", _NO_COUNTRY):
        return session
    known = name != _NO_COUNTRY
    return session.put(("country",), name if known else None).put(("country_tables",), EDITIONS[-1] if known else None)


def _from_file(session: Session, answered: Callable[[Session], list[str]], asker: Asker, route: str) -> str | FromFile:
    if route != "file":
        return route
    from fpplanner.analysis.from_export import ExportChoices
    from fpplanner.dialogue.from_file import plan_from_file
    from fpplanner.dialogue.table_questions import read_asking

    help = "An Excel or CSV file, as it came. It is read on this computer, and no client's number is kept."
    path = ask_file_to_read(asker, "Which file?", help)
    plan, notes = plan_from_file(session, path, ExportChoices(), lambda read: read_asking(asker, read).result, asker)
    for note in notes:
        asker.say(note)
    return FromFile(plan, answered(plan))


def _apply_route(session: Session, route: str | FromFile) -> Session:
    if isinstance(route, FromFile):
        return route.plan
    return session if route == route_of(session) else with_route(session, route)


def _settled(route: str | FromFile) -> list[str]:
    return route.settled if isinstance(route, FromFile) else []


def records_steps(session: Session) -> Iterator[Step]:
    question = Question(
        "Do you have visit records in an Excel or CSV file?",
        "A register with a row for each visit shows how many women come back, how many are new and how many are "
        "active. Those answers are then filled in for you to check. You can also bring it in later, with estimate.",
        choices={"no": "No", "yes": "Yes: work out my figures from them"},
        default="no",
    )
    then = partial(_estimated, session)
    yield Step("records", "visit records", question, lambda plan, new: new or plan, then=then, reviewed=False)


def _estimated(session: Session, asker: Asker, answer: str) -> Session | None:
    if answer == "no":
        return None
    from fpplanner.analysis.estimating.into_plan import Wishes
    from fpplanner.dialogue.estimate_questions import ask_estimates, ask_files

    # She has just chosen the start and the options.
    outcome = ask_estimates(asker, ask_files(asker), session, Wishes(keep_start=True, keep_options=True))
    if outcome is None or outcome.written is None:
        return None
    asker.say("\nThese figures are on offer in the questions that follow. Press Enter to keep each.")
    return outcome.written.plan
