"""Sentences that ask for the ways to take a cut."""

import re
from itertools import groupby

from fpplanner.analysis.funding import entries_of, source_called, still_given
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.funding import after_its_last_month
from fpplanner.dialogue.sentences.rules.listed_sources import a_part_of_the_funding, by_their_kind
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_OF_A_CUT = ("down", "lose", "shortfall", "budget", "funding")


def _is_lost_already(s: Sentence, name: str) -> bool:
    """As in "the Medicaid loss", after she has tried one. Raises Unsure if another has come since."""
    losses = [each for each in entries_of(s.session) if each.money < 0]
    own = [each for each in losses if each in source_called(s.session, name)]
    if own and not s.has(*AMOUNTS) and own[-1] != losses[-1]:
        raise Unsure(f"The ways are given for your last loss, which is from {losses[-1].name}.", ["cut", "resize"])
    return bool(own) and not s.has(*AMOUNTS) and not s.says("vanishing") and s.has("lose", "down") and not s.has("if")


def _without_a_source(s: Sentence) -> Commands:
    """As in "the best way to cope with losing Title X", whose amount the plan has."""
    by_their_kind(s, lambda each: None)
    source = a_part_of_the_funding(s)
    if source and _is_lost_already(s, source.text):
        s.take("funder", "ways", *_OF_A_CUT)
        return ["cut"]
    is_a_part = re.search(
        "lose (article )?share of (filler )?funder|if .*funder (funding |filler )*down (by )?share", s.shape
    )
    is_halved = re.search("funder (funding |filler )*times", s.shape) and s.one("times", where=lambda t: t.value == 0.5)
    if not (source and (s.has("lose", "stop") or is_halved or is_a_part)) or (s.has(*AMOUNTS) and not is_a_part):
        return None
    is_a_list = re.search("funder and (filler )?funder", s.shape)
    sources = s.take("funder", where=lambda t: t is source or bool(is_a_list and still_given(s.session, t.text)))
    part = 0.5 if is_halved else share.value if (share := s.one("share")) else 1
    s.one("stop", "lose")
    s.one("stop", where=lambda token: token.says("giving_up"))
    s.take("ways", *_OF_A_CUT)
    after_its_last_month(s)
    lost = part * sum(still_given(s.session, each.text) for each in sources)
    return [f"cut {plain_number(round(lost), 12)}{s.when(ends=False)}"]


def ways_to_cut(s: Sentence) -> Commands:
    is_a_list = s.has("and") and s.has("down") and not s.has("ways")  # save, and then cut the budget
    is_saving = s.one("command", where=lambda token: token.value == "save" and not is_a_list)
    is_left = bool(phrase_in(s.text, "living_on"))
    is_given_up = (
        s.has("ways") and s.has("share", "money", "number") and s.one("stop", where=lambda t: t.says("giving_up"))
    )
    is_a_cut = s.has("ways") and bool(s.has(*_OF_A_CUT) or is_left or is_given_up or s.says("down_to"))
    is_a_cut |= s.has("shortfall") and s.has("share", "money", "number") and not s.has("show", "why", "up", "down")
    is_a_cut |= s.has("ways") and s.has("funder") and (s.says("vanishing") or (s.has("if") and s.has("times")))
    is_a_cut |= s.says("what_to_cut")
    is_of_a_known_cut = s.shape.count("ways") > 1 or s.says("that_change")  # the least harmful way to absorb this
    is_a_cut |= is_of_a_known_cut and s.says("least_harm")
    if not (is_a_cut or (is_saving and s.has("share", "money", "number"))):
        return None
    is_a_grant = re.search("(money|number) funding", s.shape) and not s.has("lose", "stop")
    is_a_count = any(t.kind == "number" and s.before("people", "demand", "measure")(t) for t in s.tokens)
    if (is_a_grant and (s.says("getting") or s.says("gaining"))) or is_a_count:
        return None
    if (
        is_saving
        and s.has("money", "number")
        and (s.says("now") or any(t.role == "by" for t in s.tokens if t.kind in TIMES))
    ):
        raise s.in_doubt("A cut is so much a year, from its first month. Give both.", ["cut"])
    if commands := _without_a_source(s):
        return commands
    s.take("ways", *_OF_A_CUT, "yearly", "cost")
    s.take_authority()
    s.one("funder", where=lambda token: s.has("money", "number") and s.before("money", "number", "lose")(token))
    s.one("stop", where=lambda token: token.says("giving_up"))  # what do we give up
    s.take_command("compare")
    size = s.one("share", "times", where=lambda token: token.role != "to" and token.value < 1)
    size = size or s.one("money", "number", where=lambda token: token.role != "to" and token.value > 100)
    s.one("measure", where=lambda token: token.value == "cyp")  # by which the ways are ranked
    if s.says("fewest_women"):
        s.assumed.append("The ways are ranked by protection lost. The women who lose care are beside each.")
    when = s.when(ends=False)
    if not size and (left := s.one("money", "number", where=lambda token: 0.4 < token.value / s.yearly_budget() < 1)):
        return [f"cut {plain_number(s.yearly_budget() - left.value, 12)}{when}"]  # it falls to this
    if not size:
        return [f"cut{when}"]
    is_share = size.kind in ("share", "times")
    whole = 1.0 if is_share else s.yearly_budget()
    amount, rest = (
        f"{plain_number(100 * each, 4)}%" if is_share else plain_number(each, 12)
        for each in (size.value, whole - size.value)
    )
    clauses = (list(own) for _, own in groupby(s.tokens, lambda token: token.text == ","))
    beside = {token.kind for own in clauses if any(each is size for each in own) for token in own}
    is_less = bool(is_saving or is_given_up or size.role == "by" or beside & {"down", "lose", "shortfall"})
    is_less &= is_share or size.role == "by" or size.value <= whole / 2
    if not is_less and (not is_share or size.value > 0.5) and size.value < whole and is_left:
        if not (
            (phrase_in(s.text, "asking") and not s.has("if"))
            or sum(token.kind == "ways" for token in s.tokens) > 1
            or phrase_in(s.text, "a_way")
        ):
            return [f"budget -{rest}{when}" if is_share else f"budget {amount}{when}"]  # she tells, and does not ask
        return [f"cut {rest}{when}"]
    if not is_less and size.value < whole and (size.value > whole / 2 or "budget" in beside):
        raise Unsure(f'"{size.text}" could be the cut, or what is left.', [f"cut {rest}{when}", f"cut {amount}{when}"])
    return [f"cut {amount}{when}"]
