"""What the rules for questions, orders and goals share: the figure that she means, and its place."""

from itertools import pairwise

from fpplanner.analysis.changes.present import reports_clients
from fpplanner.analysis.measures import MEASURES
from fpplanner.common.months import within_run
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import Token

WOMEN = ("clients", "actives")  # beside another measure these are only its subject: "women are refused"
AVERTED = {
    "pregnancies": "unintended_pregnancies_averted",
    "births": "unintended_births_averted",
    "abortions": "abortions_averted",
    **{name: name for name in MEASURES if name.endswith("_averted")},
}


def places(s: Sentence) -> str:
    """As `show`, `why` and `supplies` take them."""
    agency, method = s.one("agency"), s.one("method", where=lambda token: len(token.value.own) == 1)
    names = [agency.value] if agency and len(s.session.agencies) > 1 else []
    return "".join(f" {name}" for name in (*names, *(method.value.own if method else ())))


def within_the_plan(s: Sentence, dates: list[Token]) -> None:
    """Raises ValueError for a year that is not."""
    for year in (token.value[1] for token in dates if token.kind == "date" and token.text[-4:] == str(token.value[1])):
        within_run(s.session.months, max(12 * year, min(s.session.start, 12 * year + 11)))


def as_she_counts(s: Sentence, measure: Token, is_a_goal: bool = False) -> str:
    """Women on a method are its users. Where her report counts a year's clients, those are her "patients"."""
    is_on_a_method = any(
        one.says("on_a_method") and two.kind in ("method", "filler") for one, two in pairwise(s.tokens)
    )
    if measure.says("women") and is_on_a_method and any(token.kind == "method" for token in s.tokens):
        return "actives"
    is_hers = measure.says("patients") or (is_a_goal and measure.says("her_users"))
    return "clients" if is_hers and reports_clients(s.session) else str(measure.value)


def as_their_total(s: Sentence) -> None:
    """Where she asks for each facility's."""
    if len(s.session.agencies) == 1:
        s.assumed.append("The plan holds your facilities as one, so this is their total.")


def for_unmet_need(s: Sentence) -> None:
    if s.says("unmet"):
        s.assumed.append("Unmet need is not forecast. This is the share of women whom you protect.")
