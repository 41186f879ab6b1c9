"""Sentences about stock-outs, new services and the methods on offer."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.common.months import month_name
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.command_kinds import COMMAND_OF_SERVICE
from fpplanner.dialogue.sentences.facilities import for_every_site, share_of_sites
from fpplanner.dialogue.sentences.parts import (
    WEEKS_A_MONTH,
    Commands,
    as_percent,
    back_by_then,
    cost_of_one,
    could_be_money,
    monthly_money,
    part,
    take_money,
    times_a_month,
)
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.vocabulary import phrase_in
from fpplanner.session.defaults import library_entry

_BEGINNING = ("start", "offer", "up", "new", "package", "open", "supplies")
_GOING_OUT = (*_BEGINNING, "locality")
_INJECTED = ("injectable", "dmpa_sc")
_DAYS_A_WEEK = 7


def _days_or_weeks(s: Sentence) -> str:
    if weeks := s.one("span", where=lambda token: token.value % 1 > 0 and token.role not in ("in", "after")):
        return f" for {plain_number(4 * weeks.value)} weeks"
    if not s.has("monthly") and (days := s.one("number", where=s.before("day"))):
        s.take("day")
        return f" for {plain_number(days.value)} days"
    return ""


def _as_a_campaign(s: Sentence) -> None:
    """One that is held in a month or a year ends with it. One that begins then goes on."""
    if (
        not (s.says("beginning") or s.says("lasting") or s.has("up"))
        and sum(token.kind in TIMES for token in s.tokens) == 1
    ):
        s.tokens = [
            replace(t, role="for") if t.kind == "date" and (t.role == "in" or (t.months > 1 and not t.role)) else t
            for t in s.tokens
        ]


def _is_in_a_year(token: Token) -> bool:
    is_a_year = token.kind in ("year", "soon") or (token.kind == "date" and not token.value[0])
    return is_a_year and token.role in ("in", "") and (token.kind != "soon" or token.value > 1)


def _is_a_sum(s: Sentence, token: Token) -> bool:
    return token.kind == "money" or could_be_money(s, token)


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
    if re.search("span not method", s.shape):  # eight weeks without implants
        is_used_up = s.one("not", where=lambda token: token.says("without"))
    is_without = s.has("method", "long_acting") and s.has("span", "date", "soon", "year")
    if not (s.take("stockout") or is_used_up or (is_without and s.take("no"))):
        return None
    is_all = bool(s.take("supplies") and s.says("every")) or bool(s.take("by_method")) or s.says("everything")
    s.take("offer", "start", "quantity")
    if [token.kind for token in s.tokens if token.kind in ("stockout", "no")] == ["stockout", "no"]:
        s.one("no", where=s.before("method"))  # "a shortage, with no implants"
    methods, place = s.methods() or (list(s.session.methods) if is_all else []), s.at()
    back_by_then(s)
    length = _days_or_weeks(s)
    is_of_some = re.search("(share|number) (of |filler )*(site|agency)", s.shape) and methods
    some = share_of_sites(s) if is_of_some and not (place or length) else None
    if methods and s.says("lasting") and not (length or some):
        return [f"stop {quoted(', '.join(methods))}{place}{s.when(ends=False)}"]
    if s.says("none") and sum(token.kind in TIMES for token in s.tokens) == 1:  # no Depo in 2028
        s.tokens = [replace(t, role="for") if _is_in_a_year(t) else t for t in s.tokens]
    first, last = s.period(is_passing=not length)
    if not methods:
        raise Unsure("Which method runs out?", [f"stockout {method}" for method in s.session.methods])
    if first is None and (last is not None or length):
        first = s.session.start
        s.assumed.append(f"It begins in {month_name(first)}.")
    when = f"{dated(first, last)}{length}"
    if some and some <= 1:
        return [f"set methods.{quoted(each)}.in_stock = {plain_number(100 - 100 * some, 3)}%{when}" for each in methods]
    return [f"stockout {method}{place.replace(chr(34), '')}{when}" for method in methods]


def workers(s: Sentence) -> Commands:
    if not s.take("workers"):
        return None
    s.take_authority()
    each = s.one("number", where=s.before("people", "demand")) if s.has("monthly") else None
    count = s.count("workers")
    is_one = any(one.says("one_more") and two.kind == "workers" for one, two in pairwise(s.tokens))
    if not count and is_one and not s.has("package") and not s.says("a_scheme"):
        count = "1"
    if count and s.says("each") and re.search("workers (for|at|in) filler of (filler )?number (agency|site)", s.shape):
        count = plain_number(parse_amount(count) * s.take("number", where=s.before("agency", "site"))[0].value)
    elif count:
        count = plain_number(for_every_site(s, parse_amount(count)))
    cost = cost_of_one(s, parse_amount(count or "1"), f"workers {count} cost {{}}")
    is_new = s.has("start", "up", "new", "if", "date", "soon", "year") or phrase_in(s.text, "supposing")
    if not is_new and (s.says("having") or (not count and (each or cost or s.says("how_many")))):
        raise Unsure("That could be about workers that you have, or new ones.", [f"workers {count}".strip()])
    s.take(*_GOING_OUT, *(["monthly", "demand", "reach"] if each else []))
    if each and not s.says("for_each") and (number := parse_amount(count or "10")) > 1:
        rest = f"{s.for_methods('giving')}{s.at()}{s.when()}"
        ways = [f"workers {count} each {plain_number(women, 3)}{rest}" for women in (each.value / number, each.value)]
        raise Unsure("Those women could be for all of the workers, or for each.", ways)
    parts = [
        part("", count),
        s.for_methods("giving"),
        part("each", (each and plain_number(each.value)) or ""),
        part("cost", cost),
    ]
    return [f"workers{''.join(parts)}{s.at()}{s.when()}"]


def mobile(s: Sentence) -> Commands:
    if not s.take("mobile"):
        return None
    _as_a_campaign(s)
    is_habitual = s.says("each") or any(token.kind == "weekday" and token.text.endswith("s") for token in s.tokens)
    if is_habitual and not s.has("number") and s.shape.count("weekday") == 1:  # every Saturday
        s.tokens = [replace(t, kind="weekly") if t.kind == "weekday" and not t.value else t for t in s.tokens]
    has_period = s.has("weekly", "monthly", "quarterly", "yearly")
    days = s.one("number", where=s.before("day", "mobile", "weekly", "monthly", "quarterly", "yearly")) or (
        s.one("times") if has_period else None
    )
    is_in_all = any(token.kind in TIMES and token.role in ("for", "in", "") for token in s.tokens)
    times = [token for token in s.tokens if token.kind in TIMES]
    is_one_month = [(t.kind, t.role, t.months) for t in times] == [("date", "for", 1)] and times[0].value[0]
    is_in_all = (is_in_all and not is_one_month) or len(times) > 1
    if days and days.value > 1 and not has_period and (is_in_all or (s.says("vehicle") and not s.has("day"))):
        raise Unsure("Say how many days a month they go out in all.", ["mobile"])
    is_daily = s.has("number", "money") and bool(s.take("daily"))
    each = s.one("number", where=s.before("people", "demand")) if is_daily else None
    is_a_rate = s.before("daily")
    if cost := is_daily and s.one("money", "number", where=lambda token: is_a_rate(token) and _is_a_sum(s, token)):
        s.take("cost")
    elif days and s.tokens[-1].says("for_each"):  # at 35,000 each, or with 50 clients each
        each = s.one("number", where=s.before("people", "demand"))
        cost = s.one("money", "number", where=lambda token: token.role == "at" and could_be_money(s, token))
    is_weekly = bool(s.take("weekly"))
    if days and not (is_weekly or s.take("monthly")):
        if period := s.one("yearly", "quarterly"):
            days = Token("number", days.value / (12 if period.kind == "yearly" else 3), days.text)
        else:
            s.assumed.append(f"That is {plain_number(days.value)} days a month.")
    if days and is_weekly and days.value > _DAYS_A_WEEK:
        raise Unsure("That is more days than a week has. Give the days a month, of all teams together.", ["mobile"])
    count = (days.value if days else float(is_weekly or bool(s.take("monthly")))) * (WEEKS_A_MONTH if is_weekly else 1)
    count = count or (1 / 3 if s.take("quarterly") else 0)
    count = count and for_every_site(s, count)
    s.take(*_GOING_OUT, "day", "move")
    parts = [
        part("", plain_number(count, 3) if count else ""),
        s.for_methods("giving"),
        part("each", (each and plain_number(each.value)) or ""),
        part("cost", plain_number(cost.value) if cost else ""),
    ]
    return [f"mobile{''.join(parts)}{s.at()}{s.when()}"]


def _says_all_women(s: Sentence) -> bool:
    words = (token for token in s.tokens if token.kind not in ("method", "new", "of") and not token.says("her_own"))
    return s.says("each_woman") or any(
        one.says("all_or_every") and (two.kind in ("people", "measure") or two.says("mothers"))
        for one, two in pairwise(words)
    )


def self_injection(s: Sentence) -> Commands:
    is_for_home = any(token.kind == "method" and token.value.kind in _INJECTED for token in s.tokens)
    if not (s.take("self_injection") or (is_for_home and phrase_in(s.text, "at_home"))):
        return None
    is_for_all = s.tokens[-1].says("everyone") or (
        _says_all_women(s) and not (s.has("offer", "start") or s.says("let"))
    )
    share = s.one("share") or (Token("share", 1, "") if is_for_all else None)
    while s.one("method", where=lambda token: token.value.kind in _INJECTED):
        pass
    s.take(*_BEGINNING, "move", "switch", "demand", "by_agency")
    return [f"self-injection{part('', as_percent(share) if share else '')}{s.at()}{s.when()}"]


def postpartum(s: Sentence) -> Commands:
    if not s.take("postpartum"):
        return None
    s.take(*_BEGINNING)
    size, births = "", s.one("measure", where=lambda token: token.value == "births")
    if re.search("share (of )?(filler |new )*(measure|people|postpartum)", s.shape) and not phrase_in(
        s.text, "an_effect"
    ):
        size = as_percent(s.take("share")[0]) if s.shape.count("share") == 1 else ""
    elif _says_all_women(s) and not s.has("number", "share"):
        size = "100%"
    elif s.has("weekly", "monthly", "yearly") and (
        mothers := s.one("number", where=s.before("people", "postpartum", "measure"))
    ):
        size = plain_number(count := mothers.value * times_a_month(s), 4)
        if births and not s.has("reach") and mothers.role != "for":
            half = f"postpartum {plain_number(count / 2)}"
            raise Unsure("It may reach all of those mothers, or some.", [half, f"postpartum {size}"])
    elif births:
        return None
    return [f"postpartum{part('', size)}{s.at()}{s.when()}"]


def radio(s: Sentence) -> Commands:
    if not s.take("radio"):
        return None
    _as_a_campaign(s)
    s.one("input", where=lambda token: token.value == "advertising.spending")
    cost, (first, last) = monthly_money(s), s.period()
    if not cost and last is not None and (whole := take_money(s)):
        s.take("cost", "budget")
        cost = plain_number(whole.value / (last - (first or s.session.start) + 1))
    s.take(*_GOING_OUT)
    if cost:
        s.assumed.append(f"That is {cost} a month.")
    elif whole := take_money(s):
        s.take("cost", "budget")
        ways = [f"radio {plain_number(whole.value / months)}{dated(first, last)}" for months in (12, 1)]
        raise Unsure(f'"{whole.text}" could be for a year, or a month. Radio takes the cost of a month.', ways)
    return [f"radio{part('', cost)}{dated(first, last)}"]


def end_of_a_service(s: Sentence) -> Commands:
    """The plan does not hold one that she has not added, nor the size of one that she has."""
    if not (s.has("stop", "lose", "down") and (service := s.one(*COMMAND_OF_SERVICE))):
        return None
    s.take("stop", "lose", "down", "package", "day", "monthly", *AMOUNTS, *TIMES)
    doubt = 'Only a service that you have just added can be changed: say "make it 20", "end it in July" or undo.'
    raise Unsure(doubt, [f"help {COMMAND_OF_SERVICE[service.kind]}"])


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
    if s.has("stop") and s.has("lose"):  # to stop removing implants is not to drop them
        return None
    if not (methods := s.methods()):
        return None
    back_by_then(s)
    s.one("demand", where=lambda token: token.says("giving_devices"))
    s.one("order", where=lambda token: "stop order" in s.shape)
    s.take("stop", "offer", "supplies", *(["down", "lose"] if is_dropped else []))
    return [f"stop {quoted(', '.join(methods))}{s.at()}{s.when()}"]
