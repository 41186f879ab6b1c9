"""Sentences about new services."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.common.months import month_name
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.dialogue.sentences.command_kinds import COMMAND_OF_SERVICE
from fpplanner.dialogue.sentences.rules.facilities import for_every_site
from fpplanner.dialogue.sentences.rules.parts import (
    WEEKS_A_MONTH,
    Commands,
    as_percent,
    could_be_money,
    monthly_money,
    part,
    take_money,
    times_a_month,
)
from fpplanner.dialogue.sentences.rules.their_pay import WORKERS, cost_of_one
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, word_for

_BEGINNING = ("start", "offer", "up", "new", "package", "open", "supplies")
_GOING_OUT = (*_BEGINNING, "locality")
_INJECTED = ("injectable", "dmpa_sc")
_DAYS_A_WEEK = 7


def _is_held_in(time: Token) -> bool:
    if time.kind == "soon":
        return time.value > 1 and time.role in ("", "in")
    return time.kind == "date" and (time.role == "in" or (not time.role and (time.months > 1 or not time.value[0])))


def _as_a_campaign(s: Sentence) -> None:
    """One that is held in a month or a year ends with it. One that begins then goes on."""
    if (
        not (s.says("beginning") or s.says("lasting") or s.has("up"))
        and sum(token.kind in TIMES for token in s.tokens) == 1
    ):
        s.tokens = [replace(token, role="for") if _is_held_in(token) else token for token in s.tokens]


def _is_a_sum(s: Sentence, token: Token) -> bool:
    return token.kind == "money" or could_be_money(s, token)


def _as_so_many_more(s: Sentence) -> None:
    """The plan has the first of "from 20 to 60" already."""
    counts = [token for token in s.tokens if token.kind == "number"]
    if [token.role for token in counts] == ["from", "to"] and (more := counts[1].value - counts[0].value) > 0:
        added = replace(counts[1], value=more, role="")
        s.tokens = [added if t is counts[1] else Token("up", None, "") if t is counts[0] else t for t in s.tokens]
        s.assumed.append(f"That is {plain_number(more)} more. What you have now is in your figures already.")


def _take_the_method_asked_about(s: Sentence) -> None:
    """That of "how many implants would it add" is not the only one that it gives."""
    if re.match("show (up )?method", s.shape):
        s.one("method")
        s.one("up", where=lambda token: token is s.tokens[1])


def workers(s: Sentence) -> Commands:
    if not s.take("workers"):
        return None
    _take_the_method_asked_about(s)
    _as_so_many_more(s)
    s.take_authority()
    each = s.one("number", where=s.before("people", "demand")) if s.has("monthly") else None
    count = s.count("workers")
    if not count and re.search("up (filler )*workers by number", s.shape):
        count = plain_number(s.take("number", where=lambda token: token.role == "by")[0].value)
    is_one = any(one.says("one_more") and two.kind == "workers" for one, two in pairwise(s.tokens))
    if not count and is_one and not s.has("package") and not s.says("a_scheme"):
        count = "1"
    if count:
        count = plain_number(for_every_site(s, parse_amount(count)))
    cost = cost_of_one(s, parse_amount(count or "1"), f"workers {count} cost {{}}", WORKERS)
    if cost and not (count or s.says("for_each")):
        raise Unsure("That cost could be for each worker, or for all. Give their number.", [f"workers cost {cost}"])
    is_new = s.has("start", "up", "new", "if", "date", "soon", "year") or phrase_in(s.text, "supposing")
    is_told_to = "workers offer" in s.shape and s.tokens[0].says("having")  # have them give pills
    is_told_to |= s.tokens[0].says("let_us")
    if not (is_new or is_told_to) and (s.says("having") or (not count and (each or cost or s.says("how_many")))):
        raise Unsure("That could be about workers that you have, or new ones.", [f"workers {count}".strip()])
    s.take(*_GOING_OUT, *(["monthly", "demand", "reach"] if each else []))
    is_starting = any(token.kind in ("new", "demand") or token.says("beginning") for token in s.tokens[1:])
    if each and s.says("for_each") and phrase_in(s.text, "attending_to") and not is_starting:
        doubt = "Those could be visits, or new clients. Give the new clients that each starts in a month."
        raise Unsure(doubt, [f"workers {count}".strip() + f"{s.for_methods('giving')}{s.at()}{s.when()}"])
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


def _is_one_day(s: Sentence) -> bool:
    """As in "an extra outreach day in March"."""
    is_a_day = any(token.kind == "mobile" and token.text.lower().endswith(word_for("day")) for token in s.tokens)
    is_in_a_month = any((t.kind, t.months) == ("date", 1) and t.role in ("in", "for") and t.value[0] for t in s.tokens)
    return is_a_day and is_in_a_month and s.says("one_more")


def mobile(s: Sentence) -> Commands:
    if not s.take("mobile"):
        return None
    _take_the_method_asked_about(s)
    _as_so_many_more(s)
    _as_a_campaign(s)
    is_habitual = s.says("each") or any(token.kind == "weekday" and token.text.endswith("s") for token in s.tokens)
    if is_habitual and not s.has("number") and s.shape.count("weekday") == 1:  # every Saturday
        s.tokens = [replace(t, kind="weekly") if t.kind == "weekday" and not t.value else t for t in s.tokens]
    has_period = s.has("weekly", "monthly", "quarterly", "yearly")
    if s.says("vehicle") and not (has_period or s.has("day")):  # one team goes out on days that are still to be asked
        s.one("number", where=lambda token: token.value == 1 and s.before("mobile")(token))
    is_counted = s.before("day", "mobile", "weekly", "monthly", "quarterly", "yearly")
    days = s.one("number", where=lambda token: is_counted(token) and not could_be_money(s, token))
    days = days or (s.one("times") if has_period else None)
    if not (days or has_period) and _is_one_day(s):
        days = Token("number", 1, "")
        s.tokens = [replace(t, role="for") if (t.kind, t.role) == ("date", "in") else t for t in s.tokens]
    is_in_all = any(token.kind in TIMES and token.role in ("for", "in", "", "by") for token in s.tokens)
    times = [token for token in s.tokens if token.kind in TIMES]
    is_one_month = [(t.kind, t.role, t.months) for t in times] == [("date", "for", 1)] and times[0].value[0]
    is_in_all = ((is_in_all or s.says("in_all")) and not is_one_month) or len(times) > 1
    if days and not has_period and [(t.kind, t.role) for t in times] == [("date", "for")] and not times[0].value[0]:
        s.tokens, has_period = [*s.tokens, Token("yearly", None, "")], not s.says("vehicle")  # 24 days in 2028
        s.assumed.append("Those days are spread over the year.")
    is_a_length = days and days.role == "for" and not is_one_month
    if (
        days
        and days.value > 1
        and not has_period
        and (is_in_all or is_a_length or (s.says("vehicle") and not s.has("day")))
    ):
        raise Unsure("Say how many days a month they go out in all.", ["mobile"])
    if not days and phrase_in(s.text, "so_many_days"):
        raise Unsure("Say how many days that is.", ["mobile"])
    is_daily = s.has("number", "money") and bool(s.take("daily"))
    each = s.one("number", where=s.before("people", "demand")) if is_daily else None
    is_a_rate = s.before("daily")
    if cost := is_daily and s.one("money", "number", where=lambda token: is_a_rate(token) and _is_a_sum(s, token)):
        s.take("cost")
    elif (
        days
        and days.value > 1
        and re.search("article number day mobile", s.shape)
        and s.says("for_each")
        and s.has("number", "money")
    ):
        raise s.in_doubt("Give that for one day.", ["mobile"])
    elif (days and s.tokens[-1].says("for_each")) or re.search(
        "at (money|number) filler mobile$", s.shape
    ):  # at 35,000 each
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
    if days and days.role == "to" and s.has("up"):
        s.assumed.append('They come on top of any days in your figures. To count those, say "from 2 to 8".')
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


def _begun_halfway(s: Sentence, has_a_share: bool) -> None:
    """A share that is reached "by" a date. With no share, that is when it begins."""
    times = [token for token in s.tokens if token.kind in TIMES]
    if [(token.kind, token.role) for token in times] != [("date", "by")]:
        return
    begun = replace(times[0], role="from")
    if has_a_share and (last := replace(s, taken=set()).deadline()) in s.session.months:
        month = (s.session.start + (last or 0) + 1) // 2
        begun = Token("date", (month % 12 + 1, month // 12), begun.text, "from")
        s.assumed.append(f"A steady rise to that share gives about as much as a start halfway, in {month_name(month)}.")
    s.tokens = [begun if token is times[0] else token for token in s.tokens]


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
    _begun_halfway(s, share is not None)
    return [f"self-injection{part('', as_percent(share) if share else '')}{s.at()}{s.when()}"]


def postpartum(s: Sentence) -> Commands:
    if not s.take("postpartum"):
        return None
    s.take(*_BEGINNING)
    if phrase_in(s.text, "long_acting"):
        s.assumed.append("The mothers choose among all of your methods, as other new patients do.")
    size, births = "", s.one("measure", where=lambda token: token.value == "births")
    if re.search("share (of )?(filler |new )*(measure|people|postpartum)", s.shape) and not phrase_in(
        s.text, "an_effect"
    ):
        size = as_percent(s.take("share")[0]) if s.shape.count("share") == 1 else ""
    elif _says_all_women(s) and not s.has("number", "share"):
        size = "100%"
    elif s.has("weekly", "monthly", "quarterly", "yearly") and (
        mothers := s.one("number", where=s.before("people", "postpartum", "measure"))
    ):
        size = plain_number(count := mothers.value * times_a_month(s), 4)
        if phrase_in(s.text, "taking_it_up"):
            raise Unsure("Give the mothers whom the package reaches, and not those who take a method.", ["postpartum"])
        if births and not s.has("reach") and mothers.role != "for":
            half = f"postpartum {plain_number(count / 2)}"
            raise Unsure("It may reach all of those mothers, or some.", [half, f"postpartum {size}"])
    elif births:
        return None
    is_priced = re.search("at (money|number) filler( people)?$", s.shape) and s.says("for_each")
    cost = s.one("money", "number", where=lambda token: bool(is_priced) and token.role == "at")
    return [f"postpartum{part('', size)}{part('cost', plain_number(cost.value) if cost else '')}{s.at()}{s.when()}"]


def radio(s: Sentence) -> Commands:
    if not s.take("radio"):
        return None
    _as_a_campaign(s)
    s.one("input", where=lambda token: token.value == "advertising.spending")
    s.one("order", where=s.before("radio"))  # buy radio spots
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
    doubt = 'Only a service that you have added and not yet kept can be changed: say "make it 20" or "end it in July".'
    raise Unsure(doubt, [f"help {COMMAND_OF_SERVICE[service.kind]}"])
