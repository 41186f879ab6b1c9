"""Sentences about her stock, and what to order."""

import re
from dataclasses import replace

from fpplanner.common.numbers import plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rules.figures import as_their_total, places, within_the_plan
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import NOTHING, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in


def stock(s: Sentence) -> Commands:
    """Several counts are easily paired with the wrong method, so those are asked for one by one."""
    if re.fullmatch(
        "(show |filler )*offer filler (for |of )method|(show |filler )*method offer filler", s.shape
    ) and s.says("held"):  # stock on hand for pills
        s.take("offer")
        return [f"supplies{places(s)}"]
    if s.says("held") and s.says("having") and re.match("(filler )+span of method", s.shape):
        raise s.in_doubt("Give your stock as a count, and not in months.", ["stock"])
    if not (s.says("held") and s.has("method") and s.has("number")):
        return None
    order = orders(s) if s.has("order") else []  # "how many do I order, with 200 on hand"
    methods = list(dict.fromkeys(own for token in s.tokens if token.kind == "method" for own in token.value.own))
    counts = s.take("number")
    s.take("method", "quantity")
    s.take("soon", where=lambda token: token.value == 1)
    is_stated = bool(re.search("order .*and (filler |offer )+number", s.shape)) if order else s.says("having")
    is_stated |= bool(order and s.says("having") and re.match("(filler )+number .* and .*order", s.shape))
    s.one("up", where=lambda token: token.says("more_or_less") and bool(order))  # how many more
    is_a_fact = is_stated and not (s.has("if") or s.says("wanting") or counts[0].role)
    if order is None or not is_a_fact or (len(methods), len(counts)) != (1, 1) or s.says("a_bundle"):
        raise Unsure("Your stock is asked for method by method.", ["stock"])
    return [f"stock {methods[0]} {plain_number(counts[0].value, 12)}", *order]


def _buffers(s: Sentence) -> list[str]:
    """Takes "with two months of safety stock"."""
    found = re.search("span (of )?unknown", s.shape)
    span, word = (s.tokens[s.shape.count(" ", 0, each)] for each in found.span()) if found else (NOTHING, NOTHING)
    if not word.says("a_reserve") or span.role:
        return []
    s.take("span", "unknown", where=lambda token: token is span or token is word)
    s.one("start", where=lambda token: token.says("including"))
    methods = replace(s, taken=set()).methods() or s.session.methods
    return [f"set methods.{quoted(each)}.buffer_months = {plain_number(span.value)}" for each in methods]


def _months_ordered_for(s: Sentence) -> str:
    """Nothing for the plan's first quarter, whose orders are always shown, or for months that a table is split by."""
    if s.has("monthly", "quarterly", "yearly"):
        return ""
    own = replace(s, taken=set(s.taken), assumed=[])
    times = [token for token in s.tokens if token.kind in TIMES]
    placed = times[0] if len(times) == 2 and times[0].role == "in" and times[0].kind == "date" else None
    if placed and times[1].kind == "span":  # in March, for three months
        own.tokens = [replace(token, role="from") if token is placed else token for token in s.tokens]
    elif placed and times[1].role == "for":  # that is when she orders, and this what for
        own.tokens = [Token("filler", None, "") if token is placed else token for token in s.tokens]
    own.tokens = [replace(t, role="for") if t.kind in TIMES and t.role in ("", "in", "of") else t for t in own.tokens]
    try:
        first, last = own.period(is_passing=True)
    except Unsure:
        return ""
    first, start = first or s.session.start, s.session.start
    is_soon = s.has("soon") and first == start and (last or start) < start + 3
    if is_soon:
        s.assumed.append("Those are the orders of the plan's first quarter.")
    if last is None or is_soon or own.has(*TIMES):
        return ""
    s.assumed += own.assumed
    return dated(first, last)


def orders(s: Sentence) -> Commands:
    is_stock = bool(re.match("show offer", s.shape)) and s.tokens[1].says("supplying_it")  # how much stock
    needs = s.says("needing") and (is_stock or s.has("method", "supplies", "quantity"))
    needs |= s.has("method", "quantity") and bool(s.one("measure", where=lambda token: token.says("requesting")))
    needs |= bool(re.match("show (method|supplies) quantity (for|in) ", s.shape))  # how many pill cycles for 2028
    is_a_worry = phrase_in(s.text, "worrying", at_start=True) and s.take("stockout")
    if is_a_worry and s.has("unknown") and not s.has("method", "supplies"):  # of something else
        return None
    if not (s.take("order") or is_a_worry or (needs and s.has("show", "supplies", "quantity"))):
        return None
    if phrase_in(s.text, "by_ourselves"):
        raise s.in_doubt(
            "Supplies cost what the plan has as their price. Give the new price, or see the orders.", ["orders"]
        )
    buffers = _buffers(s)
    if not buffers and s.has("span") and (s.has("if") or phrase_in(s.text, "a_buffer")):
        return None  # an input, and no period to show
    if re.search("(order (article |number |filler |new |from )*|^show )unknown|unknown order$", s.shape) and not s.has(
        "method", "supplies"
    ):
        return None  # she buys something else
    is_for_a_year = any(t.kind == "year" or (t.kind == "soon" and t.value == 12) for t in s.tokens)
    months = [token.value[0] for token in s.tokens if token.kind == "date"]
    within_the_plan(s, [token for token in s.tokens if token.kind == "date"])
    s.tokens = [replace(t, kind="span") if t.kind == "filler" and isinstance(t.value, float) else t for t in s.tokens]
    window, spans = _months_ordered_for(s), [token.value for token in s.take("span")]
    is_later = any(token.begins and token.value < 12 for token in s.tokens)
    periods = {
        " by month": s.has("monthly") or any(span % 3 for span in spans),
        " by quarter": is_later or s.has("quarterly") or any(months) or any(span > 3 for span in spans),
        " by year": s.has("yearly") or is_for_a_year or bool(months),
    }
    period = next((words for words, is_said in periods.items() if is_said), "")
    s.take("package", where=lambda token: token.says("to_cover"))
    s.take("quantity", "supplies", "ways", "monthly", "quarterly", "yearly", "offer", "cost", *TIMES)
    if sum(token.kind == "method" for token in s.tokens) > 1:
        s.assumed.append("Every method is listed.")
        s.take("method")
    is_for_one_agency = s.has("agency") and len(s.session.agencies) > 1
    place = places(s)
    s.take_strays()
    if s.has("by_agency"):
        as_their_total(s)
    if len(s.session.agencies) > 1 and not is_for_one_agency and s.take("by_agency"):
        return [*buffers, *(f"supplies {each}{place}{period or ' by quarter'}" for each in s.session.agencies)]
    if (is_for_one_agency or not window) and any(months):
        s.assumed.append("The table covers the whole plan.")
    if is_for_one_agency:
        return [*buffers, f"supplies{place}{period or ' by quarter'}"]
    return [*buffers, f"orders{place}{window or period}"]
