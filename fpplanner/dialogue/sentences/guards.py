"""Reasons not to change the plan, though a rule has accounted for every word.

A small word that does no harm in a question can turn a change around, as in "the cut is off the table".
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from fpplanner.analysis.funding import ALL_SOURCES
from fpplanner.dialogue.sentences.frames import misfit
from fpplanner.dialogue.sentences.sentence import Sentence, lacks_a_size
from fpplanner.dialogue.sentences.tokens import Token
from fpplanner.dialogue.sentences.vocabulary import phrase_in

_SHOWING = ("show", "plot", "why", "compare", "orders", "supplies", "forecast", "uncertainty", "changes", "funders")
_LOOKING = (*_SHOWING, "inputs", "help", "review", "track", "export", "brief", "quit")
_SEARCHING = ("reach", "cut")
_HOUSEKEEPING = ("keep", "use", "save", "undo", "redo", "sources")
_SERVICES = ("workers", "mobile", "radio", "postpartum", "self-injection")
_OF_MONEY = ("budget", "costs", "pay", "prices")
_AMOUNTS = ("number", "money", "share", "times", "span")
_EACH_YEAR_OR_ALL = 'That could be for each year, or for all of them. Give the amount "a year".'
_BY_SHADE = {
    "negated": 'A sentence with "{}" is easily misread, so nothing was done.',
    "as_things_are": '"{}" tells how things stand, and asks for no change. Nothing was done.',
    "ending": '"{}" undoes something. Give the months for which it holds, or type undo.',
    "repeated": '"{}" could mean several dates. Ask for one at a time.',
    "compared": '"{}" measures one thing by another. Give the amount itself.',
    "some": 'It is not clear which or how many are meant by "{}".',
}


def _name(command: str) -> str:
    return command.split()[0]


def is_a_what_if(command: str) -> bool:
    return _name(command) not in (*_LOOKING, *_SEARCHING, *_HOUSEKEEPING)


def only_shows(command: str) -> bool:
    return _name(command) in _SHOWING


def _is_over_a_span(s: Sentence) -> bool:
    tokens = (token for token in s.tokens if not (token.says("hedge") or token.kind == "edge"))
    return any(one.says("over") and two.kind == "span" for one, two in pairwise(tokens))


def _as_a_question(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    if phrase_in(s.text, "supposing"):
        return
    is_unsized = lacks_a_size(commands)
    if phrase_in(s.text, "yes_or_no", at_start=True):
        yield 'That asks for a yes or a no. To try it, begin with "what if".'
    if is_unsized and phrase_in(s.text, "asking_if_so", at_start=True):
        yield "That could be a question or a change."
    if phrase_in(s.text, "asking_a_fact", at_start=True) or (is_unsized and s.tokens[0].kind in ("show", "plot")):
        yield "That could be a question or a change."


def _by_wording(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    for shade, doubt in _BY_SHADE.items():
        if words := phrase_in(s.text, shade):
            yield doubt.format(words)
    if loose := next((token for token in s.tokens if (token.kind, token.value) == ("filler", "loose")), None):
        yield f'It is not clear what "{loose.text}" changes here.'
    if token := misfit(s.tokens, list(map(_name, commands))):
        yield f'It is not clear what part "{token.text}" plays here.'
    if re.match(r"if (filler )*reader (filler )*and ", s.shape):  # if the board agrees, ...
        yield "A forecast has no conditions. Try the change by itself."
    other = next((token for token in s.tokens if token.says("others")), None)
    if other and not any(" send " in each for each in commands):
        yield _BY_SHADE["some"].format(other.text)
    last = s.tokens[-1]
    if last.says("left") and any(token.says("only") or token.says("having") for token in s.tokens):
        yield "That could be what is lost, or what is left."
    has_a_verb = any(token.kind in ("up", "down", "lose", "start", "stop", "if") for token in s.tokens)
    if last.says("now") and not has_a_verb and _name(commands[0]) in _SERVICES:
        yield _BY_SHADE["as_things_are"].format(last.text)
    is_unsized = lacks_a_size(commands)
    if s.says("leaving") and (is_unsized or s.says("alone")) and _name(commands[0]) != "dropout":
        yield "That may mean to leave it as it is. Nothing was done."
    if s.says("only") and commands[0].startswith("funding +") and " through " not in commands[0]:
        yield "That could be the whole budget, or more money."
    for one, two in pairwise(s.tokens):
        if one.says("nearly") and two.kind not in (*_AMOUNTS, "article"):
            yield f'"{one.text}" could mean that it does not happen. Nothing was done.'
        if is_unsized and one.says("whole") and two.kind in ("funding", "budget", "staff"):
            yield "Give the size of that change, as a percentage or an amount."


def _of_a_part(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "the office budget" and "pay for managers". A plan's money is not split so."""
    if not any(_name(each) in _OF_MONEY or ALL_SOURCES in each for each in commands):
        return
    for place, (one, two) in enumerate(pairwise([*s.tokens, Token("", None, "")])):
        may_narrow = one.kind in ("reader", "people") or (one.kind, one.value) == ("filler", "cause")
        is_before = two.kind in ("budget", "cost", "pay", "price") and one.text != two.text
        is_after = one.kind == "reader" and (
            one.role in ("for", "of") or (place > 0 and s.tokens[place - 1].kind == "down")
        )
        if (one.kind, one.value) == ("filler", "part") or (may_narrow and (is_before or is_after)):
            yield f'The plan does not keep "{one.text}" apart from the rest.'


def _by_time(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    has_end = all(" through " in each or _name(each) == "stockout" for each in commands)
    is_a_step = set(map(_name, commands)) <= {"pay", "prices", "costs"} and s.says("once")  # and not yearly
    if not (has_end or is_a_step) and (words := phrase_in(s.text, "passing")):
        yield f'"{words}" needs its months, as in "for 2028" or "for three months from July".'
    kinds, names = {token.kind for token in s.tokens}, set(map(_name, commands))
    for one, two in pairwise(s.tokens):
        if one.says("each") and two.kind in ("date", "span"):
            yield _BY_SHADE["repeated"].format(f"{one.text} {two.text}")
        if one.says("the") and two.says("last"):
            yield '"The last" needs its months, as in "through May 2028".'
    if kinds & {"span", "date"} and s.says("lengthening") and names & {"funding", "radio", "postpartum", "stockout"}:
        yield "To make something last longer, give the first and the last of the added months."
    is_by_a_sum = any(token.kind in ("money", "number") and token.role == "by" for token in s.tokens)
    if (
        is_by_a_sum
        and names & {"budget", "funding"}
        and (s.says("again_each_year") or (s.says("growing") and "yearly" in kinds))
    ):
        yield "That could be once, or again each year. Give each year's amount, and its month."
    if kinds & {"yearly", "monthly", "weekly"}:
        return
    if (kinds & {"share", "times"} or names & {"stop", "close"}) and (
        _is_over_a_span(s) or phrase_in(s.text, "gradual")
    ):
        yield 'That may be meant to come by steps. Give the change "a year", or the month of each step.'
    if _is_over_a_span(s) and "mobile" in names and "number" in kinds:
        yield 'That could be for each month, or for all of them. Give the days "a month".'
    is_for_years = any(token.kind == "span" and token.value > 12 for token in s.tokens)
    if is_for_years and any(re.match(r"(budget|funding) \S*\d( |$)", each) for each in commands):
        yield _EACH_YEAR_OR_ALL


def _of_a_search(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    if words := phrase_in(s.text, "negated"):
        yield _BY_SHADE["negated"].format(words)
    is_summed = s.says("in_all") and bool(re.match(r"reach \S+ (?!clients|actives)", commands[0]))
    if (_is_over_a_span(s) or is_summed) and "%" not in commands[0]:
        yield _EACH_YEAR_OR_ALL
    if phrase_in(s.text, "passing"):
        yield "A goal or a cut holds to the end of the plan."


def doubt_about(s: Sentence, commands: Sequence[str]) -> str:
    """Empty where there is none."""
    names = set(map(_name, commands))
    if changes := list(filter(is_a_what_if, commands)):
        return next(chain(*(each(s, changes) for each in (_as_a_question, _by_wording, _of_a_part, _by_time))), "")
    if names & set(_SEARCHING):
        return next(_of_a_search(s, commands), "")
    if "undo" in names and phrase_in(s.text, "not_the_last"):
        return "Only the last change can be undone, and then the one before it."
    return next(_as_a_question(s, commands), "") if names & set(_HOUSEKEEPING) else ""


def doubt_about_both(one: Sequence[str], two: Sequence[str], whole: Sentence, second: Sentence) -> str:
    """Of two requests in one sentence. The second may be a condition of the first, or a remark on it."""
    is_asked = second.has("show", "plot", "why", "if")
    if _name(one[-1]) == "cut" and is_a_what_if(two[0]):
        return "The ways to take a cut cannot be given a condition."
    if _name(two[0]) in _SEARCHING and not (
        is_asked or second.has("reach", "ways", "command") or second.says("wanting")
    ):
        return "The second half of that is not understood."
    if _name(two[0]) == "show" and is_a_what_if(one[-1]) and not is_asked:
        return "The second half of that is not understood."
    is_joined = any(token.kind == "and" and token.text != "," and not token.says("then") for token in whole.tokens)
    if only_shows(one[-1]) and is_a_what_if(two[0]) and not (is_joined or whole.says("then")):  # worst case, we lose it
        return "The first half of that is not understood."
    if whole.tokens[0].kind == "if" and not is_joined and all(map(is_a_what_if, (*one, *two))):
        return "A forecast has no conditions, but you can try both changes together."
    if whole.says("then") and " through " in one[-1] and is_a_what_if(two[0]) and " from " not in two[0]:
        return 'Give the month in which the second begins, after "then".'
    budgets = [each.split()[2:] for each in (*one, *two) if re.match(r"budget \d", each)]
    return "That gives two budgets for the same months." if budgets and budgets.count(budgets[0]) > 1 else ""
