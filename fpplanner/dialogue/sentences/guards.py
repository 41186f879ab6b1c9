"""Reasons not to change the plan, though a rule has accounted for every word.

A small word that does no harm in a question can turn a change around, as in "the cut is off the table".
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.dialogue.sentences.sentence import LESS, MORE, Sentence
from fpplanner.dialogue.sentences.vocabulary import phrase_in

_SHOWING = ("show", "plot", "why", "compare", "orders", "supplies", "forecast", "uncertainty", "changes", "funders")
_LOOKING = (*_SHOWING, "inputs", "help", "review", "track", "export", "brief", "reach", "cut", "quit")
_HOUSEKEEPING = ("keep", "use", "save", "undo", "redo", "sources")
_AMOUNTS = ("number", "money", "share", "times", "span")
_WHATEVER_ELSE = {
    "negated": 'A sentence with "{}" is easily misread, so nothing was done.',
    "as_things_are": '"{}" tells how things stand, and asks for no change. Nothing was done.',
    "ending": '"{}" undoes something. Give the months for which it holds, or type undo.',
    "repeated": '"{}" could mean several dates. Ask for one at a time.',
    "compared": '"{}" measures one thing by another. Give the amount itself.',
    "some": 'It is not clear which or how many are meant by "{}".',
}


def only_looks(command: str) -> bool:
    return command.split()[0] in _LOOKING


def is_a_what_if(command: str) -> bool:
    return not only_looks(command) and command.split()[0] not in _HOUSEKEEPING


def _of_wording(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    is_transfer = any(" send " in each for each in commands)
    for name, doubt in _WHATEVER_ELSE.items():
        if words := phrase_in(s.text, name):
            yield doubt.format(words)
    if not is_transfer and (words := phrase_in(s.text, "others")):
        yield _WHATEVER_ELSE["some"].format(words)
    if s.tokens[-1].says("left") and any(token.says("only") or token.says("having") for token in s.tokens):
        yield "That could be what is lost, or what is left."
    for one, two in pairwise(s.tokens):
        if one.says("nearly") and two.kind not in (*_AMOUNTS, "article"):
            yield f'"{one.text}" could mean that it does not happen. Nothing was done.'
        if one.says("each") and two.kind == "date":
            yield _WHATEVER_ELSE["repeated"].format(f"{one.text} {two.text}")


def _of_time(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    kinds = {token.kind for token in s.tokens}
    has_end = all(" through " in each or each.startswith("stockout") for each in commands)
    if not has_end and (words := phrase_in(s.text, "passing")):
        yield f'"{words}" needs its months, as in "for 2028" or "for three months from July".'
    if kinds & {"yearly", "monthly", "weekly"}:
        return
    is_over_a_span = any(one.says("over") and two.kind == "span" for one, two in pairwise(s.tokens))
    if kinds & {"share", "times"} and (is_over_a_span or phrase_in(s.text, "gradual")):
        yield 'That may be meant to come by steps. Give the change "a year", or the month of each step.'
    is_for_years = any(token.kind == "span" and token.value > 12 for token in s.tokens)
    if is_for_years and any(re.match(r"(budget|funding) \S*\d( |$)", each) for each in commands):
        yield 'That could be for each year, or for all of them. Give the amount "a year".'


def doubt_about(s: Sentence, commands: Sequence[str]) -> str:
    """Empty where there is none."""
    if all(map(only_looks, commands)):
        return ""
    opening = phrase_in(s.text, "yes_or_no", at_start=True)
    if opening and not phrase_in(s.text, "supposing"):
        return 'That asks for a yes or a no. To try it, begin with "what if".'
    if not (changes := list(filter(is_a_what_if, commands))):
        return ""
    is_unsized = any(MORE in each or LESS in each for each in changes)
    if is_unsized and s.tokens[0].kind in ("show", "plot") and not phrase_in(s.text, "supposing"):
        return "That could be a question or a change."
    if is_unsized and any(
        one.says("whole") and two.kind in ("funding", "budget", "staff") for one, two in pairwise(s.tokens)
    ):
        return "Give the size of that change, as a percentage or an amount."
    return next(_of_wording(s, changes), "") or next(_of_time(s, changes), "")
