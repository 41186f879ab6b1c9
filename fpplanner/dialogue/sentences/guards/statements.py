"""A remark may hold the keyword of a table, a file or a command, as "thanks for the report" does.

A request asks, tells the planner to do something, says what she wants, or only names a thing.
"""

import re

from fpplanner.dialogue.sentences.sentence import ACTIONS, Sentence
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in, word_for

_VOUCHING = (*AMOUNTS, "file", "if", "why")


def _clauses(tokens: list[Token]) -> list[list[Token]]:
    clauses: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind in ("and", "so_then", "but"):
            clauses.append([])
        elif clauses[-1] or not token.says("a_greeting"):
            clauses[-1].append(token)
    return [each for each in clauses if each]


def _states(clause: list[Token]) -> bool:
    """A phrase that is listed for what it means, such as "I am done", has no such words left over."""
    first, words = clause[0], " ".join(token.text for token in clause)
    if phrase_in(words, "a_question_word", at_start=True) or (
        first.says("an_order") and first.kind in ("filler", "unknown")
    ):
        return False
    if first.kind == "filler" and (
        first.says("a_subject") or re.match(rf"(?i){any_of('pointing')} \w+[^\Wai]s\b", words)
    ):
        return True
    is_an_order = first.kind in ACTIONS or first.says("writing")
    return not is_an_order and any(token.kind == "filler" and token.says("a_finite_verb") for token in clause[1:])


def only_remarks(s: Sentence) -> bool:
    """An amount vouches for a fact, as in "we have 22 facilities"."""
    if [token.text.lower() for token in s.tokens if token.kind != "filler"] == [word_for("pausing")]:
        return True
    if re.search(rf"(?i){any_of('thanking_for')} {any_of('the')}", s.text):
        return not phrase_in(s.text, "a_wish")
    if "?" in s.text or phrase_in(s.text, "a_wish") or any(token.kind in _VOUCHING for token in s.tokens):
        return False
    clauses = [each for each in _clauses(s.tokens) if any(token.kind != "filler" for token in each)]
    return bool(clauses) and all(map(_states, clauses))
