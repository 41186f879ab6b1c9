"""Sentences about opening hours."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.common.numbers import plain_number, signed_percent
from fpplanner.dialogue.sentences.rules.parts import (
    DAYS_A_WEEK,
    HOURS_A_DAY,
    WEEKS_A_MONTH,
    Commands,
    back_by_that_month,
    monthly_money,
)
from fpplanner.dialogue.sentences.sentence import LESS, MORE, Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, word_for

_DAYS_IN_ALL, _HOURS_IN_A_DAY = 7, 24
_LEAST_WEEK = 0.5  # of those hours: fewer may well be meant as more
_FEW_HOURS, _CLOSING_TIME = 4, 5
_A_RATE = "(money|number) (monthly|yearly)"
_OF_OPENING = ("hours", "day", "open", "start", "stop", "up", "down", "lose", "site", "agency", "package", "if")


def _weeks_worth(s: Sentence, token: Token, weekdays: int) -> float:
    """The days of a week that so many days or hours make."""
    if s.has("day"):
        return float(token.value)
    is_daily = s.take("daily")
    return float(token.value) / HOURS_A_DAY * (weekdays or (DAYS_A_WEEK if is_daily else 1))


def _as_more_or_fewer(s: Sentence) -> list[Token]:
    """To close earlier, or to open later, is to give fewer hours, on each day unless she names some."""
    is_at_night = s.says("staying_open") or s.has("keep") or any(t.says("at_night") for t in s.tokens)
    if re.search("stop .*number hours unknown", s.shape):  # an hour early
        s.tokens = [replace(t, kind="past", text=word_for("earlier")) if t.says("early") else t for t in s.tokens]
    is_earlier, is_start = s.says("earlier"), s.has("open", "start") and not is_at_night
    if (
        s.says("late")
        and not is_at_night
        and s.has("weekday", "hours")
        and (s.has("stop") or "number hours part_of_day" in s.shape)
    ):
        raise s.in_doubt(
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


def _by_the_clock(s: Sentence) -> None:
    """As in "stay open until 7 pm" and "close at 3 pm"."""
    is_told = re.match("(filler )*(open|stop|keep) ", s.shape) and not s.says("we")
    if not (is_told or phrase_in(s.text, "a_supposition") or s.has(*TIMES)):  # she may tell how things stand
        return
    for joint, hour, mark in zip(s.tokens, s.tokens[1:], s.tokens[2:], strict=False):
        is_a_close = s.has("open") != s.has("stop") and joint.kind == ("until" if s.has("open") else "at")
        if is_a_close and hour.kind == "number" and mark.says("after_noon") and hour.value in range(1, 11):
            if not (more := hour.value - _CLOSING_TIME) or any(
                t.kind == "weekday" and not t.says("workday") for t in s.tokens
            ):
                return
            rest = [t for t in s.tokens if t.kind not in ("open", "stop", "keep") and t not in (joint, hour, mark)]
            way, each_day = "up" if more > 0 else "down", [] if s.has("weekday") else [Token("daily", None, "")]
            s.tokens = [
                *rest,
                Token(way, None, ""),
                Token("number", abs(more), ""),
                Token("hours", None, ""),
                *each_day,
            ]
            s.assumed.append(f"You close at {_CLOSING_TIME} pm now.")
            return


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


def hours_at_a_cost(s: Sentence) -> Commands:
    """As in "open Saturdays for $3,000 a month"."""
    is_a_cost = s.has("cost") or any(token.kind == "money" and token.role in ("for", "at") for token in s.tokens)
    is_by_the_month = re.search(_A_RATE, s.shape) and len(re.findall("monthly|yearly", s.shape)) == 1
    is_asked = s.has("open", "start", "up", "offer", "if")
    if not (is_a_cost and is_by_the_month and is_asked and (cost := monthly_money(s)) and (commands := hours(s))):
        return None
    return [f"{commands[0]} cost {cost}"] if re.match(r"hours \+\d", commands[0]) else None


def hours(s: Sentence) -> Commands:
    _by_the_clock(s)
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
    is_halved = s.says("half_day") and not s.has("weekday", "number", "article", "start", "up", "down", "stop")
    if is_halved and s.take("part_of_day"):
        s.take("open", "move")
        return [f"hours -50%{s.at()}{s.when()}"]
    if not _is_about_opening(s):
        return None
    if phrase_in(s.text, "open_now") and not (s.has("up", "down", *TIMES) or phrase_in(s.text, "a_supposition")):
        s.take("open", "stop", "weekday", "part_of_day", "day", "hours", "weekly", "daily", "number", "agency")
        raise Unsure('That may tell how things stand. To try it, begin with "what if".', [])
    if s.has("down", "stop") and not s.has("start"):
        back_by_that_month(s)
    is_added = s.has("up", "start") or any(token.sign for token in s.tokens)
    is_closing, is_opening = bool(s.take("stop")), bool(s.take("open", "offer"))
    if (former := s.former()) and s.has("hours", "day") and (new := s.one("number")) and former.value:
        if s.has("day") and (s.has("hours") or max(new.value, former.value) > _DAYS_IN_ALL):
            return None
        s.take("hours", "day", "weekly", "daily", "up", "down", "move")
        return [f"hours {signed_percent(new.value / former.value)}{s.at()}{s.when()}"]
    if former:
        return None
    weekdays, parts = s.take("weekday"), s.take("part_of_day")
    if len({each.text.split()[-1].lower().rstrip("s") for each in parts}) > 1 and "part_of_day and" in s.shape:
        raise Unsure("Say how many hours a week that is in all.", ["hours"])
    named, is_in_all = weekdays or parts, False
    days_named = sum(token.value or 1 for token in weekdays)
    days = days_named * (0.5 if parts else 1) or float(bool(parts))
    if (
        parts
        and not weekdays
        and (re.search("article (up |new |start )?part_of_day", s.shape) or s.says("one_half_day"))
    ):
        days /= 2
    often = 1.0
    if weekdays and not parts and not re.search(_A_RATE, s.shape) and s.take("monthly"):  # one Saturday a month
        times = s.one("number", where=s.before("weekday", "monthly")) or s.one("times")
        days *= (often := (times.value if times else 1) / WEEKS_A_MONTH)
    if "number part_of_day hours" in s.shape:  # five evening hours
        s.tokens = [replace(t, kind="filler") if t.kind == "part_of_day" else t for t in s.tokens]
        parts, named, days = [], weekdays, days_named
    if parts and (token := s.one("number", where=s.before("part_of_day")) or s.one("times", where=s.before("weekly"))):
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
            more, rest = token.value / HOURS_A_DAY * (-1 if is_closing else s.direction() or 1), f"{s.at()}{s.when()}"
            s.take("keep")
            ways = [f"hours {signed_percent(1 + each)}{rest}" for each in (more, more / DAYS_A_WEEK)]
            raise Unsure("That could be hours a day, or a week.", ways)
        days = often * _weeks_worth(s, token, round(days_named) or len(parts) * (not s.has("daily")))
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
    if any(each.says("half_day") for each in parts) and any(each.says("workday") for each in weekdays):
        s.take("move")
        sign = -1
    is_trimmed = s.says("of_length") or s.says("making_shorter") or any(each.kind == "hours" for each in s.tokens)
    if weekdays and is_trimmed and sign < 0 and not (is_closing or parts or token or s.says("dropping")):
        raise Unsure("Say how many hours fewer that is.", ["hours"])
    weekend = sum(each.value or 1 for each in weekdays if not each.says("workday"))
    week = DAYS_A_WEEK + (days * weekend / days_named if sign < 0 and weekend else 0)
    s.assumed.append(f"The week is {plain_number(week, 2)} days of {HOURS_A_DAY} hours now.")
    if parts and not token:
        s.assumed.append(f"That is {plain_number(days * HOURS_A_DAY)} hours a week.")
    if sign < 0 and parts and not weekdays and not re.search("(number|article) part_of_day", s.shape) and not token:
        raise Unsure("Say how many hours a week that is.", ["hours"])
    is_in_a_day = bool(token) and not (parts or is_added) and "number hours" in s.shape
    if sign > 0 and re.search("up weekday hours", s.shape) and s.says("lengthening") and not token:
        raise Unsure("Say how many hours more that is.", ["hours"])
    if sign > 0 and (is_in_a_day or not (parts or token)) and any(each.says("workday") for each in weekdays):
        raise Unsure("That could be more days, or its only days. Give the days or the hours a week.", ["hours"])
    if token and token.value > _HOURS_IN_A_DAY * (1 if "daily" in s.shape else _DAYS_IN_ALL):
        raise Unsure("That is more hours than there are. Give the hours a week.", ["hours"])
    share, rest = days / week, f"{s.at()}{s.when()}"
    said = s.way_to_a_level or sum({"up": 1, "down": -1}.get(token.kind, 0) for token in s.tokens)
    if is_in_all and said * (share - 1) < 0:
        now = f"{DAYS_A_WEEK} days of {HOURS_A_DAY} hours"
        raise Unsure(
            f'From a week of {now}, that goes the other way. Give both, as in "from 20 to 30 hours".', ["hours"]
        )
    if is_in_all and share < _LEAST_WEEK and not (sign < 0 or s.says("only")):
        raise Unsure(
            "That could be in all, or more than now.",
            [f"hours {signed_percent(each)}{rest}" for each in (1 + share, share)],
        )
    if is_in_all or sign:
        return [f"hours {signed_percent(share if is_in_all else max(0, 1 + sign * share))}{rest}"]
    return None
