"""The input that a sentence names, in the words that the short commands take."""

from dataclasses import replace

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import Input
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.words import USUALLY, match_inputs

_SHORT = 4  # words of a label
_OF_OPTION = {"outreach": "outreach.calls", "follow_up": "follow_up.calls", "advertising": "advertising.spending"}


def entry_of(token: Token) -> Input | None:
    key = token.value if token.kind == "input" else _OF_OPTION.get(token.value) if token.kind == "option" else None
    return BY_KEY.get(key or "")


def with_yearly_rates(s: Sentence) -> None:
    """A method's dropout rate is the input that is the share who stop it within a year."""
    s.tokens = [
        replace(t, kind="input", value="methods.discontinuation") if t.says("a_dropout_rate") else t for t in s.tokens
    ]


def take_input(s: Sentence) -> Input | None:
    """The first, however often it is named."""
    if not (first := s.one("input", "option", where=lambda token: entry_of(token) is not None)):
        return None
    s.take("input", "option", where=lambda token: entry_of(token) is entry_of(first))
    return entry_of(first)


def words_for(s: Sentence, entry: Input) -> str:
    """With the agency and the method that she names, where the input has such."""
    agency = s.one("agency") if entry.owner == "agencies" or "agency" in entry.axes else None
    has_methods = entry.owner == "methods" or "method" in entry.axes
    method = s.one("method", where=lambda token: len(token.value.own) == 1) if has_methods else None
    is_short = len(entry.label.split()) <= _SHORT and " and " not in entry.label and entry.owner != "methods"
    ways = [entry.label] if is_short else []
    usual = [words for words, key in USUALLY.items() if key == entry.key]
    ways += [entry.key] if "." not in entry.key else [*usual, entry.parts[-1]]
    own = (each for each in ways if {found.field.input.key for found in match_inputs(s.session, each)} == {entry.key})
    name = next(own, ways[0] if entry.option not in ("", *s.session.options) else entry.key.replace(".", " "))
    places = [agency.value] if agency and len(s.session.agencies) > 1 else []
    return " ".join([*places, *(method.value.own if method else ()), name.replace("_", " ")])
