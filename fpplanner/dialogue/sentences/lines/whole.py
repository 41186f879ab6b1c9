"""A line by itself: the frames that it may fit, its reading, and the checks on that."""

from collections.abc import Callable, Sequence
from functools import partial

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import (
    only_shows,
)
from fpplanner.dialogue.sentences.lines.alternatives import weighed, with_the_offer_to_weigh
from fpplanner.dialogue.sentences.lines.conditions import framed_first, read_apart, without_its_purpose
from fpplanner.dialogue.sentences.lines.its_cost import with_its_cost
from fpplanner.dialogue.sentences.lines.line import Reader
from fpplanner.dialogue.sentences.lines.near_times import in_that_period
from fpplanner.dialogue.sentences.lines.taking_a_cut import with_its_way
from fpplanner.dialogue.sentences.lines.with_a_reason import with_its_reason
from fpplanner.dialogue.sentences.sentence import LESS, MORE, Unsure
from fpplanner.dialogue.sentences.words.scan import scan
from fpplanner.dialogue.sentences.words.vocabulary import vocabulary_of
from fpplanner.dialogue.words import take_name
from fpplanner.session.scenarios import BASE
from fpplanner.session.session import Session

_MOST_SUGGESTIONS = 5


def offered(commands: Sequence[str]) -> list[str]:
    shown = (each.replace(MORE, "+10%").replace(LESS, "-10%") for each in commands if "INPUT" not in each)
    return list(dict.fromkeys(shown))[:_MOST_SUGGESTIONS]


def names_a_scenario(text: str, scenarios: Sequence[str]) -> bool:
    return bool(take_name(text, [each for each in scenarios if each != BASE])[0])


def by_itself(text: str, session: Session, scenarios: Sequence[str], yearly_budget: Callable[[], float]) -> Reading:
    reader = Reader(vocabulary_of(session, tuple(scenarios)), scenarios, yearly_budget)
    if not names_a_scenario(text, scenarios) and (choices := weighed(text, reader.blank, reader.read)):
        return choices

    def read(words: str) -> Reading:
        framed = (each(words, reader.blank, reader.read) for each in (with_its_way, with_its_cost))
        return next(filter(None, framed), None) or reader.read(words)

    asking = partial(scan, vocabulary=reader.vocabulary, topic="measures")
    reading = without_its_purpose(text, read_apart(text, read(text), asking, read), asking, read)
    reading = framed_first(reading, reader.as_a_what_if(text), text)
    reading = with_its_reason(text, reading, reader.blank, read)
    reading = in_that_period(reading, reader.blank(text), read)
    if reading.commands or reading.needs_sites:
        return reading
    reading = with_the_offer_to_weigh(text, reading, reader.blank, reader.read)
    try:
        guess = Reader(vocabulary_of(session, tuple(scenarios), True), scenarios, yearly_budget).read(text).commands
    except (ValueError, Unsure):
        guess = []
    if guess and all(map(only_shows, guess)):
        return Reading(guess)
    return Reading(doubt=reading.doubt, suggestions=offered([*filter(None, ["; ".join(guess)]), *reading.suggestions]))
