"""Sentences about staff and opening hours."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import first_agencies
from fpplanner.common.numbers import parse_amount, plain_number, signed_percent
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.facilities import for_every_site
from fpplanner.dialogue.sentences.parts import SMALLEST_BUDGET, WEEKS_A_MONTH, Commands, cost_of_one, part
from fpplanner.dialogue.sentences.sentence import LESS, MORE, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.vocabulary import phrase_in

_DAYS_A_WEEK, _DAYS_IN_ALL, _HOURS_A_DAY = 5, 7, 8
_LEAST_WEEK = 0.5  # of those hours: fewer may well be meant as more
_FEW_HOURS = 4
_OF_OPENING = ("hours", "day", "open", "start", "stop", "up", "down", "lose", "site", "agency", "package", "if")


def _further_posts(s: Sentence) -> float:
    """Those after the first, in "a nurse and two midwives"."""
    posts = 0.0
    for found in re.finditer(r"(?<=staff and )(article|number|filler) staff", s.shape):
        place = s.shape.count(" ", 0, found.start())
        s.taken.add(place)
        posts += s.tokens[place].value if found[1] == "number" else 1
    return posts


def _may_be_their_pay(s: Sentence) -> bool:
    """As in "nurses get 7% more" and "give staff a 4% increase"."""
    place = next(place for place, token in enumerate(s.tokens) if token.kind == "staff")
    earlier, later = s.tokens[:place], s.tokens[place + 1 :]
    is_given = any(token.says("giving") for token in earlier) and any(token.kind == "share" for token in later)
    return is_given or any(
        token.says("receiving") or (token.kind, token.value) == ("filler", "part") for token in later
    )


def staff(s: Sentence) -> Commands:
    is_implied = s.says("a_staff_event") and not s.has("workers", "method", "funder") and len(s.tokens) > 1
    if not (s.take("staff") or is_implied):
        return None
    if not s.has(*AMOUNTS) and s.one("not", "filler", where=lambda token: token.says("a_strike")):
        agency, when = s.one("agency"), s.when()
        shut = [f"close {quoted(each)}{when}" for each in ([agency.value] if agency else s.session.agencies)]
        raise Unsure("That could stop every visit, or some.", [*["; ".join(shut)] * (" through " in when), "hours"])
    if s.says("training") and not s.has("new", "up") and sum(token.kind == "start" for token in s.tokens) == 1:
        s.take("start", "number")
        raise Unsure("Training staff adds no staff. Say what it would change.", ["dropout -10%", "demand +10%"])
    s.take("new", "package")
    s.take_authority()
    s.tokens = [replace(t, kind="lose") if t.kind == "stop" and t.says("removing") else t for t in s.tokens]
    s.one(
        "offer",
        where=lambda token: token.says("giving") and s.has("agency", "by_agency") and s.has("up", "start", "number"),
    )
    if s.has("move") and s.has("people"):  # it is the patients who move
        return None
    if s.take("move") and (to := s.one("agency", where=lambda token: token.role == "to")):
        is_one = s.has("article") or s.says("one_more") or not phrase_in(s.text, "several_staff")
        count, source, when = s.count("staff") or ("1" if is_one else ""), s.at(), s.when()
        if not count:
            raise Unsure("Say how many of them move.", [f"staff +1 at {quoted(to.value)}{when}"])
        closes = [s.session.value("closes", each) for each in s.session.agencies if source == f" at {quoted(each)}"]
        if closes and closes[0] in s.session.months and not when:
            s.assumed.append("They move when their clinic closes, and their pay goes on.")
            s.take("start", "up")
            return [f"staff +{count} at {quoted(to.value)}{dated(closes[0], None)}"]
        arrival = f"staff +{count} at {quoted(to.value)}{when}"
        if not source and not s.has("start", "up"):
            others = (each for each in s.session.agencies if each != to.value)
            ways = [f"staff -{count} at {quoted(each)}{when}; {arrival}" for each in others]
            raise Unsure("Where do they come from?", [arrival, *ways])
        s.take("start", "up")
        return [f"staff -{count}{source}{when}", arrival] if source else [arrival]
    if re.search("article (share|unknown) staff", s.shape) and s.has("start"):  # a third nurse
        s.one("share", "unknown", where=lambda each: each.says("ordinal"))
    token = s.one("share", where=lambda each: each.says("half_of_one"))
    if re.search("(reach|for|filler) share (up |down )?(new )?people", s.shape):  # to serve 10% more clients
        return None
    if s.has("share", "times"):
        rest = f"{s.change('hours {}', of_whole=s.goes_to_a_share)}{s.at()}{s.when()}"
        if _may_be_their_pay(s):
            raise Unsure("That could be their pay, or their number.", [f"pay {rest}", f"hours {rest}"])
        s.assumed.append("A share of the staff gives the same room, and costs the same, as that share of the hours.")
        return [f"hours {rest}"]
    if (former := s.former()) and (new := s.one("number")) and new.value != former.value:  # from 4 to 3
        s.take("up", "down", "lose")
        return [f"staff {new.value - former.value:+g} of {plain_number(former.value)}{s.at()}{s.when()}"]
    further = _further_posts(s)
    is_of_all = re.search("number (up |down |lose )?of (filler )?number", s.shape)  # 4 of our 60 nurses
    of = s.one("number", where=lambda each: bool(is_of_all) and each.role == "of")
    is_of_women = s.before("people", "demand", "measure")
    token = token or s.one(
        "number", where=lambda t: t.role != "to" and t.value < SMALLEST_BUDGET and not is_of_women(t)
    )
    sign = s.direction() or int(s.says("getting") or s.says("stand_in"))
    posts = (token.value if token else 1) + further
    post = min(posts, 1) or 1  # that one of them has
    if not further and s.take("part_time"):
        s.assumed.append("Part time is half of a post.")
        posts, post = posts / 2, 0.5
    if any(one.says("each") and two.kind == "agency" for one, two in pairwise(s.tokens)) and not s.has("by_agency"):
        raise Unsure("Give the number for all of them together.", [])
    clinics = first_agencies(s.session)
    count = plain_number(for_every_site(s, posts) if len(clinics) == 1 else posts)
    everywhere = [f" at {quoted(each)}" for each in clinics] if s.take("by_agency") else []
    cost = cost_of_one(s, posts / post, f"staff {'-' if sign < 0 else '+'}{count} cost {{}}")
    if cost and post < 1:
        s.assumed.append(f"That is {cost} a month for the part of a post.")
        cost = plain_number(parse_amount(cost) / post)
    places, rest = everywhere or [s.at()], f"{part('cost', cost)}{s.when()}"
    if cost and not (token or s.says("one_more")):  # "nurses get 50 more a month" is about pay
        return None
    if not sign:
        raise Unsure("That could be more staff or fewer.", [f"staff {each}{count}{places[0]}{rest}" for each in "+-"])
    if not (token or s.says("one_more")):
        s.assumed.append("It is one member of staff.")
    count += f" of {plain_number(of.value)}" if of else ""
    return [f"staff {'+' if sign > 0 else '-'}{count}{place}{rest}" for place in places]


def _weeks_worth(s: Sentence, token: Token, weekdays: int) -> float:
    """The days of a week that so many days or hours make."""
    if s.has("day"):
        return float(token.value)
    return float(token.value) / _HOURS_A_DAY * (_DAYS_A_WEEK if s.take("daily") else weekdays or 1)


def _as_more_or_fewer(s: Sentence) -> list[Token]:
    """To close earlier, or to open later, is to give fewer hours, on each day unless she names some."""
    is_at_night = s.says("staying_open") or s.has("keep") or any(t.says("at_night") for t in s.tokens)
    is_earlier, is_start = s.says("earlier"), s.has("open", "start") and not is_at_night
    if (
        s.says("late")
        and not is_at_night
        and s.has("weekday", "hours")
        and (s.has("stop") or "number hours part_of_day" in s.shape)
    ):
        s.taken = set(range(len(s.tokens)))
        raise Unsure(
            "That could be more hours or fewer. Say how many more, or fewer.", [f"hours {MORE}", f"hours {LESS}"]
        )
    if not re.search("number hours (past|later)", s.shape) or s.has("stop") == s.has("open", "start"):
        return s.tokens
    rest = [
        t for t in s.tokens if t.kind not in ("stop", "open", "start") and not (t.says("earlier") or t.says("at_night"))
    ]
    each_day = [] if s.has("weekday", "weekly", "daily") else [Token("daily", None, "")]
    return [
        Token("up" if is_earlier == is_start else "down", None, ""),
        *(t for t in rest if t.kind != "later"),
        *each_day,
    ]


def _is_about_opening(s: Sentence) -> bool:
    """One Saturday may as well be the day of her meeting."""
    if any(one.says("first") and two.kind == "weekday" for one, two in pairwise(s.tokens)):
        return False
    is_habitual = any(t.kind in ("weekday", "part_of_day") and t.text.lower().endswith("s") for t in s.tokens)
    is_offered = re.search("offer (article )?(weekday|part_of_day)", s.shape)
    return bool(is_habitual or is_offered or s.has(*_OF_OPENING) or phrase_in(s.text, "proposing"))


def hours_that_draw(s: Sentence) -> Commands:
    """As in "open Saturdays, bringing 10% more clients"."""
    if not (found := re.search(r" (and )?(filler |start |and )+share up (new )?(people|demand)$", s.shape)):
        return None
    place = s.shape.count(" ", 0, found.start()) + 1
    first, more = replace(s, tokens=s.tokens[:place]), s.tokens[place:]
    if not any(token.says("drawing") for token in more) or not (commands := hours(first)):
        return None
    if not commands[0].startswith("hours +"):
        return None
    s.tokens = first.tokens
    share = next(token for token in more if token.kind == "share")
    return [f"{commands[0]} demand {signed_percent(1 + share.value)}"]


def hours(s: Sentence) -> Commands:
    s.tokens = _as_more_or_fewer(s)
    if s.has("agency") and not s.has("staff", "start") and s.one("part_time", where=lambda token: token.says("halved")):
        s.take("down", "open")
        return [f"hours -50%{s.at()}{s.when()}"]
    if not (s.has("hours", "weekday", "day", "part_of_day") or (s.has("open") and s.says("lengthening"))):
        return None
    if (s.has("stop") and s.has("open")) or re.search("weekday (to|until) weekday", s.shape):
        return None
    if s.says("late") and not (s.has("weekday") or s.says("staying_open")):  # a delivery may be late too
        return None
    if not _is_about_opening(s):
        return None
    if phrase_in(s.text, "open_now") and not (s.has("up", "down", *TIMES) or phrase_in(s.text, "a_supposition")):
        s.take("open", "stop", "weekday", "part_of_day", "day", "hours", "weekly", "daily", "number", "agency")
        raise Unsure('That may tell how things stand. To try it, begin with "what if".', [])
    is_closing, is_opening = bool(s.take("stop")), bool(s.take("open", "offer"))
    if (former := s.former()) and s.has("hours", "day") and (new := s.one("number")) and former.value:
        if s.has("day") and (s.has("hours") or max(new.value, former.value) > _DAYS_IN_ALL):
            return None
        s.take("hours", "day", "weekly", "daily", "up", "down", "move")
        return [f"hours {signed_percent(new.value / former.value)}{s.at()}{s.when()}"]
    if former:
        return None
    weekdays, parts = s.take("weekday"), s.take("part_of_day")
    named, is_in_all = weekdays or parts, False
    days = sum(token.value or 1 for token in weekdays) * (0.5 if parts else 1) or float(bool(parts))
    if weekdays and not parts and s.take("monthly"):  # one Saturday a month
        times = s.one("number", where=s.before("weekday"))
        days *= (times.value if times else 1) / WEEKS_A_MONTH
    if "number part_of_day hours" in s.shape:  # five evening hours
        s.tokens = [replace(t, kind="filler") if t.kind == "part_of_day" else t for t in s.tokens]
        parts, named, days = [], weekdays, sum(token.value or 1 for token in weekdays)
    if parts and (token := s.one("number", where=s.before("part_of_day"))):
        days, token = token.value / 2, None
    elif token := s.one("number", where=s.before("day", "hours", "weekly")):
        is_in_all = not (named or is_closing or token.sign) and (
            token.role == "to" or not s.has("up", "down", "lose", "start")
        )
        if (is_in_all and not s.has("weekly", "daily")) or (s.has("day") and token.value > _DAYS_IN_ALL):
            return None
        if s.has("day") and not s.has("weekly") and (token.role == "for" or s.has(*TIMES)):  # only those days
            return None
        if s.has("day") and s.before("hours")(token):  # so many hours, on days that are not named
            return None
        if token.value <= _FEW_HOURS and not (named or s.has("weekly", "daily", "day")) and s.take("hours"):
            more, rest = token.value / _HOURS_A_DAY * (-1 if is_closing else s.direction() or 1), f"{s.at()}{s.when()}"
            s.take("keep")
            ways = [f"hours {signed_percent(1 + each)}{rest}" for each in (more, more / _DAYS_A_WEEK)]
            raise Unsure("That could be hours a day, or a week.", ways)
        days = _weeks_worth(s, token, len(named))
        s.one("move", where=lambda each: is_in_all)  # go to four days
    elif s.has("day"):
        days = days or 1
    s.take("hours", "day", "weekly", "package", "new", "keep", "by_agency", "unit")
    if not days and is_closing:
        return None
    if not days:
        return (
            [f"hours {size}{s.at()}{s.when()}"] if (size := s.change("hours {}", of_whole=s.goes_to_a_share)) else None
        )
    sign = -1 if is_closing else s.direction() or int(is_opening or bool(named))
    week = _DAYS_A_WEEK + (days if sign < 0 and weekdays and not any(t.says("workday") for t in weekdays) else 0)
    s.assumed.append(f"The week is {plain_number(week, 2)} days of {_HOURS_A_DAY} hours now.")
    if parts and not token:
        s.assumed.append(f"That is {plain_number(days * _HOURS_A_DAY)} hours a week.")
    if sign < 0 and parts and not weekdays and not re.search("(number|article) part_of_day", s.shape) and not token:
        raise Unsure("Say how many hours a week that is.", ["hours"])
    if sign > 0 and not (parts or token) and any(each.says("workday") for each in weekdays):
        raise Unsure("That could be more days, or its only days. Give the days or the hours a week.", ["hours"])
    share, rest = days / week, f"{s.at()}{s.when()}"
    if is_in_all and share < _LEAST_WEEK and not (sign < 0 or s.says("only")):
        raise Unsure(
            "That could be in all, or more than now.",
            [f"hours {signed_percent(each)}{rest}" for each in (1 + share, share)],
        )
    if is_in_all or sign:
        return [f"hours {signed_percent(share if is_in_all else max(0, 1 + sign * share))}{rest}"]
    return None
