"""Words that narrow a change to something that the plan does not hold, as in "the phone budget"."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.analysis.funding import ALL_SOURCES, entries_of
from fpplanner.common.text import listing
from fpplanner.dialogue.sentences.command_kinds import OF_MONEY, SERVICES, name_of
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import NOTHING, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, phrases_of

_OF_A_SUM = ("budget", "cost", "pay", "price")


def _of_a_part(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "the office budget" and "pay for managers". A plan's money is not split so."""
    for one, two in pairwise(s.tokens):
        if (one.kind, one.value, two.kind) == ("filler", "cause", "funder"):  # vendor fees
            yield f'The plan holds no "{one.text} {two.text}".'
    if not any(name_of(each) in OF_MONEY or ALL_SOURCES in each or ".unit_cost" in each for each in commands):
        return
    for place, (one, two) in enumerate(pairwise([*s.tokens, NOTHING])):
        may_narrow = one.kind in ("reader", "people") or (one.kind, one.value) == ("filler", "cause")
        is_before = two.kind in _OF_A_SUM and one.text != two.text
        is_after = one.kind == "reader" and (
            one.role in ("for", "of") or (place > 0 and s.tokens[place - 1].kind == "down")
        )
        is_after |= one.kind == "people" and one.role == "for" and name_of(commands[0]) in ("prices", "costs", "set")
        is_after |= (
            one.kind == "reader"
            and name_of(commands[0]) == "pay"
            and place > 0
            and s.tokens[place - 1].says("hedge")
            and any(t.kind in ("offer", "pay", "up") for t in s.tokens[:place])
        )
        if (one.kind, one.value) == ("filler", "part") or (may_narrow and (is_before or is_after)):
            yield f'The plan does not keep "{one.text}" apart from the rest.'


def _for_a_purpose(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "spend 50,000 on training", which is no change in the budget."""
    tokens = [token for token in s.tokens if not token.says("hedge")]
    for one, two, three in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_for = one.kind in ("money", "number") and (two.says("on") or two.kind in ("to", "for"))
        if name_of(commands[0]) == "budget" and is_for and three.kind in ("start", "because", "up", "offer", "reader"):
            yield f'The plan does not keep "{three.text}" apart from the rest.'


def _of_some_sites(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """One agency may stand for many facilities, and a change to it is a change to them all."""
    name = name_of(commands[0])
    for one, two in pairwise(s.tokens):
        is_of_many = two.kind == "agency" and two.value.endswith("s") and len(s.session.agencies) > 1
        if is_of_many and (one.kind == "article" or one.says("some_of_them")) and name != "open":
            yield f'The plan holds "{two.value}" as one. Give the share of them that is meant.'
        if (
            name in ("staff", "workers", "mobile")
            and one.says("for_one")
            and two.kind in ("locality", "site", "agency")
        ):
            yield f'Give the number in all, as it is not known how many "{one.text} {two.text}" makes.'
    room = next((t for t in s.tokens if t.says("part_of_a_clinic") and t.kind != "agency"), None)
    if name == "close" and room:
        yield f'The plan does not keep "{room.text}" apart from the rest.'
    if name in ("stockout", "stop", "hours", "close") and (where := phrase_in(s.text, "out_of_town")):
        yield f'The plan does not keep what is "{where}" apart from the rest.'
    if name in ("open", "close"):
        return
    words = [token for token in s.tokens if token.kind not in ("at", "in")]
    for one, two in pairwise(words):
        if two.kind == "agency" and one.text.lower() in phrases_of("likening"):
            yield f'"{one.text} {two.text}" could be where the change is made, or only an example.'
        if (one.kind, two.kind) == ("new", "site"):
            yield f'It is not clear which is meant by "{one.text} {two.text}". Give its name.'
    for one, two in pairwise([NOTHING, *s.tokens]):
        is_a_site = two.kind == "site" or (two.kind == "agency" and len(s.session.agencies) == 1)
        is_a_few = one.kind == "article" or one.says("a_few")
        if is_a_site and name not in SERVICES and (is_a_few or (two.kind == "site" and two.says("a_tier"))):
            yield f'It is not clear which are meant by "{two.text}".'
    some = re.search(r"(share|number of) (of |filler |number )*(site|agency)", s.shape)
    whose = s.tokens[s.shape.count(" ", 0, some.end())] if some else None
    is_of_many = whose and (whose.kind == "site" or len(s.session.agencies) == 1) and not whose.text.endswith("'s")
    is_a_subject = some and not re.match(" (staff|hours|budget|cost|demand|people|pay|price)", s.shape[some.end() :])
    if is_of_many and is_a_subject and not (s.says("each") or s.says("every")) and ".in_stock" not in commands[0]:
        yield "That is a change at some of your facilities. Give what it comes to for all of them together."
    if s.tokens[-1].says("there") and not any(token.kind == "agency" for token in s.tokens):
        yield 'It is not clear where "there" is.'
    if name in ("mobile", "workers") and s.has("by_agency"):
        yield "Give the number for all of your facilities together."


def _is_a_modifier(one: Token, two: Token, s: Sentence) -> bool:
    """Only the words that are listed for it may stand before a sum's name, and leave it whole."""
    if two.kind not in _OF_A_SUM or one.text in (two.text, "") or one.says("of_the_whole"):
        return False
    if one.kind == "filler":
        is_initials = one.text.isupper() and len(one.text) > 1 and not s.text.isupper()
        return is_initials or not (
            one.says("hedge") or one.says("in_a_request") or one.says("a_mild_verb") or " " in one.text
        )
    has_another_verb = any(token.kind in ("up", "down", "times") for token in s.tokens)
    return one.kind in ("start", "open", "move") and has_another_verb and not one.says("applying")


def of_a_group(s: Sentence) -> Iterator[str]:
    """Of women, as in "Medicaid clients"."""
    for one, two in pairwise(s.tokens):
        is_of_women = two.kind == "people" or (two.kind == "measure" and two.value in ("clients", "actives"))
        if is_of_women and one.kind == "funder":
            yield f'The plan does not keep "{one.text} {two.text}" apart from the rest.'


def _by_a_modifier(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    name = name_of(commands[0])
    for one, two in pairwise([NOTHING, *s.tokens]):
        is_a_part = name in OF_MONEY and _is_a_modifier(one, two, s)
        is_a_part |= name == "pay" and two.kind == "staff" and one.says("a_few")
        is_a_part |= name == "demand" and two.kind == "people" and one.says("not_new")
        is_a_part |= name == "dropout" and two.says("only_mothers")
        if is_a_part:
            words = two.text if two.says("only_mothers") else f"{one.text} {two.text}"
            yield f'The plan does not keep "{words}" apart from the rest.'
        is_of_several = one.kind == "agency" and one.value.endswith("s") and len(s.session.agencies) > 1
        if is_of_several and name in ("staff", "workers", "mobile") and s.says("each"):
            yield f'The plan holds "{one.value}" as one. Give the number for all of them together.'
        if name == "close" and two.says("a_tier") and two.kind == "site" and "share" in s.shape.partition(" and ")[0]:
            yield f'It is not known how many are meant by "{two.text}". Give their number.'
        is_its_object = one.kind == "down" or one.says("on")
        if name == "budget" and is_its_object and two.says("an_activity"):
            yield f'The plan does not keep "{two.text}" apart from the rest.'


def _of_something_about_it(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """A method that rises is its demand, and "implant training" or "Depo revenue" is not."""
    is_implied = name_of(commands[0]) == "demand" and not any(token.kind in ("demand", "people") for token in s.tokens)
    for one, two, three in zip(s.tokens, s.tokens[1:], s.tokens[2:], strict=False) if is_implied else ():
        is_a_noun = one.kind == "method" and two.kind in ("filler", "start") and three.kind in ("up", "down", "times")
        if is_a_noun and not (two.says("of_its_use") or two.text.endswith("ly")):
            yield f'The plan holds no "{one.text} {two.text}".'


def of_the_donors(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """Where the plan lists its sources, what "the donors" do is no change in all of her money."""
    listed = list(dict.fromkeys(each.name for each in entries_of(s.session) if each.first is None))
    is_unnamed = all(name_of(each) in ("budget", "cut", "funding") and " named " not in each for each in commands)
    is_unnamed |= len(commands) == 1 and ALL_SOURCES in commands[0]
    word = next((token for token in s.tokens if token.says("a_donor") and token.role not in ("for", "to")), None)
    is_one = word and any(one.kind in ("article", "new") and two is word for one, two in pairwise(s.tokens))
    if (
        word
        and is_unnamed
        and len(listed) > 1
        and not (is_one or s.says("wanting") or commands[0].startswith("funding +"))
    ):
        yield f'Your sources are {listing(listed)}. Say which are meant by "{word.text}".'


def by_narrowing(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    for guard in (_of_a_part, _for_a_purpose, _by_a_modifier, _of_something_about_it, _of_some_sites, of_the_donors):
        yield from guard(s, commands)
