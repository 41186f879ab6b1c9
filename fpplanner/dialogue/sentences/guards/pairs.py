"""Two of a kind, which one command would merge: "two nurses at A and a doctor", "evenings and Saturdays"."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from fpplanner.analysis.changes.present import first_agencies, sites_of
from fpplanner.dialogue.sentences.command_kinds import name_of
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import NOTHING, ROLES, TIMES, Token

# The kind of word by which each command's things are counted.
_COUNTED = {"staff": "staff", "workers": "workers", "mobile": "mobile", "close": "site", "open": "site"}
_OF_A_WEEK = ("weekday", "part_of_day")
_TWO = "That names two, which may differ. Give each its own verb, or ask for one at a time."


def _conjuncts(tokens: Sequence[Token]) -> list[list[Token]]:
    runs = groupby(tokens, lambda token: token.kind == "and" and token.text != ",")
    return [list(own) for is_a_joint, own in runs if not is_a_joint]


def _is_another(before: list[Token], words: list[Token], kind: str) -> bool:
    if not any(token.kind in (kind, "agency") for token in before):  # train and deploy them
        return False
    lead, after = [*(token for token in words if token.kind != "filler"), NOTHING, NOTHING][:2]
    is_bare = lead.kind == "start" and lead.says("one_more") and after.kind in ("", *ROLES, *TIMES)
    is_counted = lead.kind in ("article", "number", "start") or words[0].says("one_more")
    return is_bare or (is_counted and any(token.kind == kind and not token.role for token in words))


def _are_added_up(s: Sentence) -> bool:
    """As "a nurse and two midwives" are, by the rule for staff."""
    return "part_time" not in s.shape and bool(re.search("staff and (article|number|filler) staff", s.shape))


def _hours_differ(one: list[Token], two: list[Token]) -> bool:
    """Not "Tuesday and Thursday evenings", which share the evenings."""
    (first, second), days = ({t.kind for t in own} for own in (one, two)), [t for t in one if t.kind == "weekday"]
    if not (first & {*_OF_A_WEEK, "hours"} and second & {*_OF_A_WEEK, "hours"} and (first | second) & {*_OF_A_WEEK}):
        return False
    shares_it = "part_of_day" in second and not any(day.text.lower().endswith("s") for day in days)
    has_another_part = ("part_of_day" in first) != ("part_of_day" in second) and not shares_it
    return ("weekday" in first) != ("weekday" in second) or has_another_part


def _at_all_sites(s: Sentence, command: str) -> Iterator[str]:
    """A nurse "at all 22 facilities" may be one at each."""
    sites = [sites_of(s.session, each) or 0 for each in first_agencies(s.session)]
    pairs = pairwise(s.tokens)
    is_at_all = any(
        one.says("every") and (two.kind == "site" or (two.kind, len(sites)) == ("agency", 1)) for one, two in pairs
    )
    count = float(found[1]) if (found := re.match(r"\w+ [-+]?([\d.]+)( |$)", command)) else 0
    if is_at_all and (name_of(command) == "staff" or (count and (count < sum(sites) or s.says("each")))):
        yield 'That could be for each of them, or for all together. Say "at each", or give the number in all.'


def by_pairs(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    name, conjuncts = name_of(commands[0]), _conjuncts(s.tokens)
    if name == "open" and any(token.kind == "unknown" for own in conjuncts[1:] for token in own[:2]):
        yield _TWO
    if len(commands) > 1:
        return
    if name == "hours" and any(_hours_differ(one, two) for one, two in pairwise(conjuncts)):
        yield _TWO
    if (
        name in _COUNTED
        and not _are_added_up(s)
        and any(_is_another(*two, _COUNTED[name]) for two in pairwise(conjuncts))
    ):
        yield _TWO
    if name in ("staff", "workers", "mobile"):
        yield from _at_all_sites(s, commands[0])
