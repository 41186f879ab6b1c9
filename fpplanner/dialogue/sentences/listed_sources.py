"""Sentences about a source of funding whose amount the plan has."""

from itertools import pairwise

from fpplanner.analysis.funding import entries_of, source_called, still_given
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences.parts import Commands, could_be_money, part
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.tokens import Token

_ALL = 0.95  # of the budget


def funding_command(more: float, name: str, when: str) -> str:
    size = f"{'+' if more > 0 else '-'}{plain_number(abs(more), 12)}"
    return f"funding {size}{part('named', name and quoted(name))}{when}"


def a_part_of_the_funding(s: Sentence) -> Token | None:
    """A funder that the plan lists as one source among several."""
    several = len({each.name for each in entries_of(s.session) if each.first is None}) > 1
    return next((t for t in s.tokens if several and t.kind == "funder" and still_given(s.session, t.text)), None)


def as_its_funding(s: Sentence) -> None:
    """The "county allocation" is what the county gives, where that is not all that she has."""
    if source := a_part_of_the_funding(s):
        own = (two for one, two in pairwise(s.tokens) if one is source or one.says("its"))
        if word := next((each for each in own if each.kind == "budget" or each.says("a_portion")), None):
            s.tokens = [Token("funding", None, "") if token is word else token for token in s.tokens]


def to_a_sum(s: Sentence, name: str) -> Commands:
    """As in "Title X goes down to 600,000", of a source whose amount the plan has."""
    given = still_given(s.session, name) if name else 0
    if not (given and (new := s.one("money", "number", where=lambda t: t.role == "to" and could_be_money(s, t)))):
        return None
    amount = new.value * (12 if s.take("monthly") else 1)
    more, said = amount - given, s.direction() or s.says("a_limit") - s.says("down_to")
    if not more or said * more < 0:
        whole = f"budget {plain_number(amount, 12)}{s.when()}"
        raise Unsure(f"The plan has {plain_number(given, 12)} a year from {name}.", [whole, "sources"])
    s.take("funding", "yearly", "offer")
    return [funding_command(more, name, s.when())]


def all_that_it_gives(s: Sentence, name: str, money: Token, amount: float, when: str) -> Commands:
    """A sum from a source that she has already. With "only" before it, it is no gift on top."""
    given = still_given(s.session, name)
    in_all, on_top = (funding_command(more, name, when) for more in (amount - given, amount))
    if amount < given and any(token.says("only") for token in s.tokens[: s.tokens.index(money)]):
        return [in_all]
    doubt = f"That could be all that {name} gives, or come on top of its {plain_number(given, 12)} a year."
    raise Unsure(doubt, [in_all, on_top] if amount != given else [on_top])


def doubt_an_unlisted_source(s: Sentence, name: str, when: str) -> None:
    listed = {each.name: each.money for each in entries_of(s.session) if each.first is None}
    if name and sum(listed.values()) > _ALL * s.yearly_budget() and not source_called(s.session, name):
        ways = [f"funding ends named {quoted(each)}{when}" for each in listed]
        raise Unsure(f"Your sources are {listing(listed)}. If {name} is a part of one, say what it gives.", ways)
