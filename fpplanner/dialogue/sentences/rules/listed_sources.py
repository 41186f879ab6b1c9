"""Sentences about a source of funding whose amount the plan has."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.funding import Entry, entries_of, is_earned, source_called, still_given
from fpplanner.common.numbers import parse_amount, plain_number, tidy
from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences.rewording import months_of
from fpplanner.dialogue.sentences.rules.parts import Commands, could_be_money, part
from fpplanner.dialogue.sentences.rules.steps import is_again_each_year, months_of_steps
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, Token
from fpplanner.dialogue.sentences.words.vocabulary import has_shade, phrase_in

_ALL = 0.95  # of the budget
_A_LOSS = re.compile(r'funding (?:ends|-([\d,.]+)) named ("[^"]*"|\S+)(?: from \S+)?')


def funding_command(more: float, name: str, when: str) -> str:
    size = f"{'+' if more > 0 else '-'}{plain_number(abs(more), 12)}"
    return f"funding {size}{part('named', name and quoted(name))}{when}"


def a_part_of_the_funding(s: Sentence) -> Token | None:
    """A funder that the plan lists as one source among several."""
    several = len({each.name for each in entries_of(s.session) if each.first is None}) > 1
    return next((t for t in s.tokens if several and t.kind == "funder" and still_given(s.session, t.text)), None)


def one_of_her_funders(s: Sentence) -> Token | None:
    """The county may give all that she has, unless the plan lists others. A donor seldom does."""
    donors = (token for token in s.tokens if token.kind == "funder" and not token.says("authority"))
    return a_part_of_the_funding(s) or next(donors, None)


def as_its_funding(s: Sentence) -> None:
    """The "county allocation" and "Global Fund money" are what these give, and not all that she has."""
    if source := one_of_her_funders(s):
        own = (two for one, two in pairwise(s.tokens) if one is source or one.says("its"))
        if word := next((each for each in own if each.kind == "budget" or each.says("a_portion")), None):
            s.tokens = [Token("funding", None, "") if token is word else token for token in s.tokens]
        elif re.match("(filler |if )*budget (filler )*from funder", s.shape):  # the money that we get from it
            s.tokens = [Token("funding", None, "") if token.kind == "budget" else token for token in s.tokens]


def _as_funders(names: list[str]) -> list[Token]:
    return [token for name in names for token in (Token("and", None, ""), Token("funder", None, name))][1:]


def _is_public(name: str) -> bool:
    return has_shade(name, "authority") or has_shade(name, "a_usual_source")


def by_their_kind(s: Sentence, read: Callable[[Sentence], Commands]) -> None:
    """ "The grant" and "the donors" are among the sources that the plan lists, and are not all that she has."""
    word = next((token for token in s.tokens if token.says("a_grant") or token.says("a_donor")), None)
    listed = list(dict.fromkeys(each.name for each in entries_of(s.session) if each.first is None))
    has_its_size = any(token.kind in ("money", "number") and token.role != "to" for token in s.tokens)
    is_named = s.has("funder") or any(token.kind == "unknown" and token.text[0].isupper() for token in s.tokens)
    if (
        not word
        or len(listed) < 2
        or has_its_size
        or is_named
        or not s.has("stop", "lose", "no", "not", "up", "down", "times")
    ):
        return
    place = s.tokens.index(word)
    before, after = (NOTHING, *s.tokens)[place], (*s.tokens, NOTHING)[place + 1]
    if before.kind == "new" or (word.kind == "reader" and word.role in ("for", "to")):
        return
    own = [each for each in listed if not (is_earned(each) or (word.says("a_donor") and _is_public(each)))]
    is_of_all = word.text.lower().endswith("s") or (after.kind in ("funding", "budget") and before.kind != "article")
    is_of_all &= not any(has_shade(each, "authority") for each in own)

    def naming(names: list[str]) -> list[Token]:
        rest = s.tokens[place + 1 + (after.kind in ("funding", "budget")) :]
        return [*s.tokens[:place], *_as_funders(names), Token("funding", None, ""), *rest]

    if len(own) == 1 or (own and is_of_all):
        s.tokens = naming(own)
        s.assumed.append(f'"{word.text}" is taken for {listing(own)}.')
        return
    each = [replace(s, tokens=naming([name]), taken=set(), assumed=[]) for name in own or listed]
    ways = ["; ".join(commands) for one in each if (commands := read(one)) and not one.left_over()]
    if ways:
        raise s.in_doubt(f"Your sources are {listing(listed)}. Say which is meant.", ways)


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
    if money.sign > 0:
        return [on_top]
    doubt = f"That could be all that {name} gives, or come on top of its {plain_number(given, 12)} a year."
    raise Unsure(doubt, [in_all, on_top] if amount != given else [on_top])


def doubt_an_unlisted_source(s: Sentence, name: str, when: str) -> None:
    listed = {each.name: each.money for each in entries_of(s.session) if each.first is None}
    if name and sum(listed.values()) > _ALL * s.yearly_budget() and not source_called(s.session, name):
        ways = [f"funding ends named {quoted(each)}{when}" for each in listed]
        raise Unsure(f"Your sources are {listing(listed)}. If {name} is a part of one, say what it gives.", ways)


def _losses_of(s: Sentence) -> list[Entry]:
    """Those with no end: the plan's, and any in the first half of the sentence."""
    losses = [each for each in entries_of(s.session) if each.money < 0 and each.last is None]
    for command in s.earlier:
        if (found := _A_LOSS.fullmatch(command)) and (name := found[2].strip('"')):
            lost = parse_amount(found[1]) if found[1] else still_given(s.session, name)
            losses += [Entry(name, -lost, months_of(command)[0] or s.session.start)] if lost else []
    return losses


def made_up(s: Sentence) -> Commands:
    """As in "Gates makes up half of the loss" and "USAID comes back in 2028", after a loss."""
    losses = _losses_of(s)
    givers = [token for token in s.tokens if token.kind == "funder"]
    verb = phrase_in(s.text, "making_up") or (phrase_in(s.text, "making_up_a_loss") if s.says("a_loss") else "")
    if not (losses and givers and (verb or phrase_in(s.text, "back"))) or s.has("money", "number"):
        return None
    own = {givers[-1].text, *(each.name for each in source_called(s.session, givers[-1].text))}
    named = [each for each in losses if each.name in own]
    if not named and (not verb or len(givers) > 1):
        return None
    words = verb or phrase_in(s.text, "back")  # by themselves they would put a change in doubt
    s.text, rest = s.text.replace(words, ""), (token for token in s.tokens if not token.text.startswith(words))
    s.tokens = [replace(token, role="from") if token.role == "before" else token for token in rest]
    s.take("funder", "funding")
    s.one("lose", where=lambda token: token.says("a_loss"))
    share, (first, last) = s.one("share"), s.period()
    if not verb and first is None:
        raise Unsure("Give the month in which it is back, or type undo.", [])
    lost = Counter[int]()
    for loss in named or losses:
        lost[max(first or 0, loss.first or 0)] -= round(loss.money * (share.value if share else 1))
    is_undated = s.earlier and not first  # as the first half is
    months = {month: None if is_undated and month == s.session.start else month for month in sorted(lost)}
    return [funding_command(lost[month], givers[0].text, dated(since, last)) for month, since in months.items()]


def each_year(s: Sentence, name: str, factor: float) -> Commands:
    """As in "Medicaid grows 2% a year"."""
    given = still_given(s.session, name) if name else 0
    if not (given and s.has("yearly") and (factor > 1 or is_again_each_year(s))):
        return None
    s.take("yearly")
    steps = enumerate(months_of_steps(s, *s.period()))
    more = ((tidy(given * factor**done * (factor - 1), 5), month) for done, month in steps)
    return [funding_command(money, name, dated(month, None)) for money, month in more] or None


def late_money(s: Sentence) -> Commands:
    """As in "the county pays three months late". The plan holds no reserves and no arrears."""
    if not (s.says("delayed") and s.has("span") and (source := a_part_of_the_funding(s))) or s.has("method", *AMOUNTS):
        return None
    s.tokens = [replace(token, role="for") if token.kind == "span" else token for token in s.tokens]
    doubt = "Money that is only late costs no care while you can pay your bills. If you must do without it, say so."
    raise s.in_doubt(doubt, [f"funding ends named {quoted(source.text)}{s.when()}"])
