"""Sentences about stock-outs and the methods on offer."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rules.facilities import share_of_sites
from fpplanner.dialogue.sentences.rules.parts import (
    Commands,
    as_percent,
    back_by_then,
    for_that_year,
    for_the_next_months,
    part,
)
from fpplanner.dialogue.sentences.sentence import LESS, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in
from fpplanner.session.defaults import library_entry


def _days_or_weeks(s: Sentence) -> str:
    if weeks := s.one("span", where=lambda token: token.value % 1 > 0 and token.role not in ("in", "after")):
        return f" for {plain_number(4 * weeks.value)} weeks"
    if not s.has("monthly") and (days := s.one("number", where=s.before("day"))):
        s.take("day")
        return f" for {plain_number(days.value)} days"
    return ""


def short_supply(s: Sentence) -> Commands:
    """As in "we get only 60% of the implants that we need"."""
    is_a_part = re.search("share of (filler )*method", s.shape) and s.says("as_needed")
    if not is_a_part or len(methods := s.methods()) != 1:
        return None
    if s.has("up", "down", "lose", "stop", "stockout") or (share := s.take("share")[0]).value > 1:
        return None
    s.take("order", where=lambda token: token.says("as_needed"))
    s.one("offer", "supplies", "start", where=lambda token: token.says("supplying"))
    return [f"set methods.{quoted(methods[0])}.in_stock = {as_percent(share)}{dated(*s.period(is_passing=True))}"]


def stock_out(s: Sentence) -> Commands:
    is_used_up = s.has("method") and not s.has("funder") and s.one("stop", where=lambda token: token.says("used_up"))
    if re.search("(span|number day) not method", s.shape):  # eight weeks without implants
        is_used_up = s.one("not", where=lambda token: token.says("without"))
    is_without = s.has("method", "long_acting") and s.has("span", "date", "soon", "year")
    if not (s.take("stockout") or is_used_up or (is_without and s.take("no"))):
        return None
    is_all = bool(s.take("supplies") and s.says("every")) or bool(s.take("by_method")) or s.says("everything")
    s.take("offer", "start", "quantity")
    if [token.kind for token in s.tokens if token.kind in ("stockout", "no")] == ["stockout", "no"]:
        s.one("no", where=s.before("method"))  # "a shortage, with no implants"
    is_all_but = is_all and s.one("not", "but", where=lambda t: t.says("except") and s.before("method")(t))
    methods, place = s.methods() or (list(s.session.methods) if is_all else []), s.at()
    methods = [each for each in s.session.methods if each not in methods] if is_all_but else methods
    back_by_then(s)
    for_the_next_months(s)
    length = _days_or_weeks(s)
    is_of_some = re.search("(share|number) (of |filler )*(site|agency)", s.shape) and methods
    some = share_of_sites(s) if is_of_some and not (place or length) else None
    is_for_good = s.says("lasting") or (s.tokens[-1].says("on") and s.shape.endswith("from date filler"))
    if methods and is_for_good and not (length or some):
        return [f"stop {quoted(', '.join(methods))}{place}{s.when(ends=False)}"]
    if s.says("none"):
        for_that_year(s)
    first, last = s.period(is_passing=not length)
    if not methods:
        raise Unsure("Which method runs out?", [f"stockout {method}" for method in s.session.methods])
    if first is None and (last is not None or length):
        first = s.session.start
        s.assumed.append(f"It begins in {month_name(first)}.")
    if first and first == last and [token.role for token in s.tokens if token.kind in TIMES] == ["in"]:
        s.assumed.append(f'It is for {month_name(first)} alone. For longer, say "for three months".')
    when = f"{dated(first, last)}{length}"
    if some and not last:
        raise Unsure("Give the months of that stock-out.", [])
    if some and some <= 1:
        s.assumed.append(f"That is taken as {some:.0%} of the women finding none at each try. Many get it at the next.")
        return [f"set methods.{quoted(each)}.in_stock = {plain_number(100 - 100 * some, 3)}%{when}" for each in methods]
    return [f"stockout {method}{place.replace(chr(34), '')}{when}" for method in methods]


def offer_method(s: Sentence) -> Commands:
    is_new = (s.says("also_from") or s.says("putting")) and any(
        token.kind == "method" and not token.value.own for token in s.tokens
    )
    if not (s.has("start", "offer") or s.says("available") or is_new) or not (
        token := s.one("method", where=lambda each: bool(each.value.kind))
    ):
        return None
    if s.says("held") or (s.has("stop") and not token.value.own):
        return None
    s.take("start", "offer", "new", "supplies", "package")
    if token.value.own and any(each.kind == "filler" and isinstance(each.value, float) for each in s.tokens):
        doubt = "The months' supply that is handed out is no what-if. If women stay on longer with it, give that."
        raise Unsure(doubt, [f"dropout {LESS} for {quoted(token.value.own[0])}"])
    share = s.one("share") if not token.value.own else None
    if s.has("share", "times") or (token.value.own and s.says("available")):
        return None
    price = s.one("money", "number", where=lambda each: each.role == "at" and not token.value.own)
    s.take(*(["price", "cost", "quantity"] if price else []))
    rest = f"{part('price', plain_number(price.value) if price else '')}{s.at()}{s.when(ends=False)}"
    if token.value.kind == "self_injection":
        return [f"self-injection{part('', as_percent(share) if share else '')}{rest}"]
    own = token.value.own
    entry = library_entry(s.session, own[0]) if own and token.says("any_iud") else None
    command = (
        f"offer {entry.key if entry else token.value.kind}{part('share', as_percent(share) if share else '')}{rest}"
    )
    is_a_list = re.search("method (and (filler |article )*method ?)+", s.shape) and not (share or price or own)
    others = s.take("method", where=lambda t: not t.value.own and t.value.kind != "dmpa_sc") if is_a_list else []
    if token.value.kind == "dmpa_sc" and not s.says("a_method"):
        raise Unsure(
            f"{token.text} can be given by a nurse, or by the woman herself.", [f"self-injection{rest}", command]
        )
    return list(dict.fromkeys([command, *(f"offer {each.value.kind}{rest}" for each in others)]))


def stop_method(s: Sentence) -> Commands:
    is_a_fall = any(one.says("the") and two.says("dropping") for one, two in pairwise(s.tokens))
    is_a_fall |= any(
        one.kind == "method" and phrase_in(two.text, "falling") for one, two in pairwise(s.tokens)
    )  # implants drop
    if s.says("out") and s.says("phasing"):  # phase the pill out
        s.tokens = [replace(t, kind="stop") if t.says("phasing") or t.says("out") else t for t in s.tokens]
    is_dropped = s.says("dropping") and not is_a_fall
    if not (s.has("stop") or is_dropped) or s.has("share", "times", "number") or s.says("expiring"):
        return None
    if re.match("(show|plot) (filler )*method", s.shape):  # show implants removed
        return None
    if re.search("people .*method (filler )*lose", s.shape):  # a woman wants hers removed
        return None
    if s.has("stop") and s.has("lose"):  # to stop removing implants is not to drop them
        return None
    if not (methods := s.methods()):
        return None
    back_by_then(s)
    if phrase_in(s.text, "phasing"):
        s.assumed.append("It stops at once, and not by steps.")
    s.one("demand", where=lambda token: token.says("giving_devices"))
    s.one("order", where=lambda token: "stop order" in s.shape)
    s.take("stop", "offer", "supplies", *(["down", "lose"] if is_dropped else []))
    return [f"stop {quoted(', '.join(methods))}{s.at()}{s.when()}"]
