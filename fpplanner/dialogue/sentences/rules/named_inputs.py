"""Sentences about the inputs that managers name most: calls, advertising, referrals, room, overhead and services."""

import math
import re

from fpplanner.analysis.changes.present import at
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.parts import A_MONTH, Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in
from fpplanner.session.edits import Target, values_at

_PRICE_OF = {
    "outreach.calls": "costs.outreach_call",
    "follow_up.calls": "costs.follow_up_call",
    "services.share": "services.cost",
}
_IN_MONEY = ("advertising.spending", "costs.fixed", *_PRICE_OF.values())
_ITS_BUDGET = "input budget|budget (filler |for |of )*input|budget (share|times) (up |down )?filler input"
_FAR = 3  # times the present amount


def _targets(s: Sentence, token: Token, agency: Token | None, month: int) -> list[Target]:
    """With no agency named, those of each that has any."""
    key, _, service = token.value.partition(" ")
    entry = at(key := _PRICE_OF.get(key, key) if s.has("cost", "price") else key).field.input
    if entry.option not in s.session.options:
        raise s.in_doubt(f"This plan has no {entry.option.replace('_', ' ')} yet.", [f"add {entry.option}"])
    if entry.owner != "agencies":
        return [] if agency else [at(key, service)]
    targets = [at(key, each) for each in ([agency.value] if agency else s.session.agencies)]
    used = [each for each in targets if s.session.uses(each.field)]
    return [each for each in used if agency or any(0 < value < math.inf for value in values_at(s.session, each, month))]


def _new_amount(s: Sentence, amount: Token, target: Target, month: int) -> float | None:
    """None where it is not of the input's kind, or is for a period that she does not name."""
    entry, now = target.field.input, values_at(s.session, target, month)[0]
    is_money = any(entry is at(key).field.input for key in _IN_MONEY)
    period = s.one("monthly", "yearly", "weekly") if entry.unit.period else None
    size = amount.value * (A_MONTH[period.kind] if period else 1)
    if entry.unit.kind == "share" or (amount.kind == "money" and not is_money):
        return None
    sign = s.direction() if s.has("up", "down", "lose") or amount.sign or s.says("adding") else 0
    new = float(now + sign * size if sign and amount.role != "to" else size)
    if entry.unit.period and not period:
        if is_money and new != size:
            raise Unsure(f'"{amount.text}" could be for a month, or a year. Say which.', [])
        if not 1 / _FAR <= new / (now or new or 1) <= _FAR:
            return None
        s.assumed.append(f"That is {plain_number(size)} a month.")
    return new if 0 <= new < math.inf else None


def _is_dropped(s: Sentence) -> bool:
    """As in "drop outreach" and "cut all follow-up calls", and not "outreach drops"."""
    if s.has("share", "times", "cost", "price") or not re.search("(down|lose) (filler |agency )*input", s.shape):
        return False
    is_whole = s.says("wholly") or s.says("whole")
    return bool(
        s.one("down", "lose", where=lambda token: token.says("dropping") or (token.says("cutting") and is_whole))
    )


def named_input(s: Sentence) -> Commands:
    is_of_visits = any(token.kind == "measure" and token.value == "visits" for token in s.tokens)
    if is_of_visits and s.has("number") and phrase_in(s.text, "able_to_give") and not s.has("input"):
        s.take("ways", "offer")
        s.tokens = [*s.tokens, Token("input", "capacity.visits", "")]
    if s.says("a_part_of_overhead") and not (s.has("up", "down") and s.has("money", "number") and not s.has("to")):
        return None  # the plan does not know what it is now
    if s.has("dropout", "radio") or not (named := s.take("input")) or (s.has("show", "plot") and not s.has("if")):
        return None
    agency, (first, last) = s.one("agency"), s.period()
    month, when = first or s.session.start, dated(first, last)
    each = [_targets(s, token, agency, month) for token in named]
    if not all(each) and len({token.text for token in named}) > 1:
        return None
    targets = list({target.path: target for own in each for target in own}.values())  # rent and overhead are one
    s.former()
    if amount := s.one("number", "money"):
        s.one("measure", where=lambda token: token.value == "visits" and named[0].value == "capacity.visits")
        if not targets or (new := _new_amount(s, amount, targets[0], month)) is None:
            return None
        s.take("cost", "price", "start", "offer", *(["budget"] if named[0].says("spent") else []))
        if len(targets) > 1 and (targets[0].field.input.unit.period or new != amount.value):  # but a price is for all
            raise Unsure("Say at which agency.", [])
        return [f"set {target.path} = {plain_number(new)}{when}" for target in targets]
    size = "-100%" if s.one("stop", "no") or _is_dropped(s) else s.change("set INPUT {}")
    is_its_own = all(token.says("spent") for token in named) and re.search(_ITS_BUDGET, s.shape)
    s.take("cost", "price", *(["budget"] if is_its_own else []))
    return [f"set {target.path} = {size}{when}" for target in targets] if size and targets else None
