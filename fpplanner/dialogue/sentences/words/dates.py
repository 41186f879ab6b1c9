"""Words that are times, or that belong to one, where their neighbors say so."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fpplanner.dialogue.sentences.words.spot import DATES, Spot
from fpplanner.dialogue.sentences.words.tokens import (
    NEAR_YEARS,
    NOTHING,
    ROLES,
    TIMES,
    UP_TO,
    Calendar,
    Token,
    part_of_year,
)
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, word_for

_AFTER_A_MONTH = ("", "to", "until", "and", "month", "date", "for", "only", "soon")
_A_QUARTER, _SHORTEST_LIFE = 3, 36  # months


def _counts_quarters(spot: Spot) -> bool:
    """As in "for three quarters" and "the last two quarters of 2028", and not "for three quarters of them"."""
    is_led_to = spot.before.kind in ("for", "last", "after", "edge") or spot.before.says("first")
    rest = Spot(spot.tokens, spot.place + 2, "") if spot.later[1:] else None
    is_a_share = rest and rest.token.kind == "of" and not rest.is_before_a_year
    return spot.token.kind == "number" and spot.after.says("a_quarter") and is_led_to and not is_a_share


def _is_the_end_of(spot: Spot) -> bool:
    """As in "by end June", "at end 2028" and "close it end 2028", where it is no verb."""
    is_ended = any(token.kind in ("stop", "lose") for token in spot.earlier) and spot.before.kind != "and"
    is_to_end = spot.before.kind == "to" and any(each.says("being") for each in spot.earlier[-2:])
    is_a_noun = spot.before.kind in (*UP_TO, "at", "from", "after", "in") and not is_to_end
    return spot.token.text.lower() == word_for("an_end") and (is_ended or is_a_noun)


def with_time_words(tokens: list[Token]) -> Iterator[Token]:
    """Before amounts and dates are put together: a word in a date has no other sense."""
    spots = (Spot(tokens, place, "") for place in range(len(tokens)))
    for spot in spots:
        token, is_before_a_date = spot.token, spot.after.kind == "month" or spot.is_before_a_year
        if _counts_quarters(spot):
            yield replace(token, value=_A_QUARTER * token.value)
            yield replace(next(spots).token, kind="unit", value=1)
        elif token.says("an_end") and token.kind == "stop" and is_before_a_date and _is_the_end_of(spot):
            yield replace(token, kind="last_part")
        elif token.says("late") and is_before_a_date:
            is_an_end = spot.before.kind == "until" and spot.after.kind == "month"
            yield replace(token, kind="last_part" if is_an_end else "unknown")
        elif token.says("one_year") and (spot.after.says("from_now") or spot.after.kind == "later"):
            yield replace(token, kind="span", value=12)
        else:
            yield token


def _leads(spot: Spot) -> bool:
    """As the year does in "in 2028 new clients fall"."""
    is_first = all(each.kind in ("filler", "if", "start") for each in spot.earlier[:-1])
    return is_first and spot.before.kind in ("in", "from")


def _is_a_year(spot: Spot, calendar: Calendar) -> bool:
    token, after = spot.token, spot.after
    if token.kind != "number" or (spot.role == "at" and spot.before.kind != "edge"):
        return False
    is_a_count = after.kind in ("people", "measure", "demand", "workers") and not (
        spot.before.says("the") or after.value in ("cost", "costs", "budget")
    )
    is_a_count &= not (after.kind == "demand" and spot.before.kind == "in" and not after.text.endswith("s"))
    is_near = token.text.isdecimal() and abs(token.value - calendar.first_year) <= NEAR_YEARS
    is_led_to = spot.role in ("in", "from", "until") and bool(re.fullmatch(r"(19|2[012])\d\d", token.text))
    return (is_near or is_led_to) and (_leads(spot) or not is_a_count)


def _is_of_the_plan(spot: Spot) -> bool:
    return any(phrase_in(token.text, "the_plan") for token in spot.later[:2])


def as_a_date(spot: Spot, calendar: Calendar) -> Token | None:
    token, role, after = spot.token, spot.role, spot.after.kind
    match token.kind:
        case "month_end" | "end_date":  # what happens at the end of a month holds from the next
            value = token.value if token.kind == "end_date" else (int(token.value), None)
            return Token("date", value, token.text, role if role in UP_TO else "after", is_an_end=True)
        case "month" if token.says("mid") and _is_of_the_plan(spot):
            return replace(calendar.date(calendar.months[len(calendar.months) // 2], token.text), role=role)
        case "month":
            is_among_times = spot.before.kind in (*ROLES, "and", "between", "month", "edge") or after in _AFTER_A_MONTH
            is_among_times |= spot.before.says("also_from") or spot.before.says("before_a_start")
            is_among_times |= after in ("number", "span", "at", "agency") or spot.after.says("never_after_may")
            is_a_verb = token.says("also_a_verb") and not is_among_times
            return spot.taken_as("filler") if is_a_verb else Token("date", (int(token.value), None), token.text, role)
        case "quarter" | "half_year" if _is_of_the_plan(spot) or after in ("month", "date"):
            return spot.taken_as("unknown")  # the second half of the plan, or of March
        case "quarter" | "half_year":
            return replace(part_of_year(token, None), role="for" if after == "budget" else role)
        case "final":
            step = min(12, int(token.value))
            last = calendar.months[max(0, (len(calendar.months) - 1) // step * step + step - int(token.value)) :]
            return replace(calendar.date(last[0], token.text, len(last)), role=role)
    if _is_a_year(spot, calendar):
        is_its_own = after == "budget" and role in ("", "of", "to", "from", "in")  # the 2028 budget
        is_its_own &= spot.before.kind != "from" and not _leads(spot)  # from 2028 budget is lower
        return Token("date", (None, int(token.value)), token.text, "for" if is_its_own else role)
    return None


def _is_a_rate(token: Token) -> bool:
    return token.kind in ("dropout", "continuation") or (token.kind, token.value) == ("input", "continuation")


def _describes_a_thing(spot: Spot) -> bool:
    """As in "twelve-month supplies" and "the three-month injection", and not "a three-month pill stock-out"."""
    is_an_adjective, then = not spot.token.text.endswith("s"), (*spot.later, NOTHING, NOTHING)[1]
    if spot.after.kind == "method" and is_an_adjective and spot.token.value >= _SHORTEST_LIFE:
        return True
    runs_out = is_an_adjective and any(token.kind == "stockout" for token in spot.later[1:3])
    is_a_method = spot.after.kind == "method" and (spot.before.says("the") or runs_out)
    is_of_a_stock_out = then.kind == "stockout" and (
        then.says("a_shortage") or spot.after.kind != "method" or not is_an_adjective
    )
    return not is_of_a_stock_out and (is_a_method or spot.after.kind in ("supplies", "offer"))


def as_a_length(spot: Spot) -> Token | None:
    token, role, before, after = spot.token, spot.role, spot.before.kind, spot.after
    if token.kind == "span" and not role and _is_a_rate(after):  # 12-month discontinuation
        return spot.taken_as("filler" if after.kind == "dropout" else "unknown")
    if token.kind == "span" and (not role or after.kind == "method") and _describes_a_thing(spot):
        return spot.taken_as("filler")
    if token.kind == "span" and not role and after.kind == "soon" and after.says("from_now"):
        return spot.taken_as("span", role="after")
    if token.says("one_year") and role in ("in", "after"):  # within a year
        return spot.taken_as("span", value=12)
    if token.says("the_year") and after.kind in ("", "and"):
        return Token("span", 12, token.text, "for")
    if token.says("from_now") and before == "span":
        return spot.taken_as("filler")
    if (
        token.kind == "unit"
        and token.value >= 1
        and (before in ("share", "money", "by") or not (after.kind or spot.before.says("the")))
    ):
        return spot.taken_as("yearly" if token.value == 12 else "monthly")  # 3%/yr
    if token.kind == "yearly" and after.kind == "of" and before not in ("number", "money", "share"):
        return spot.taken_as("span", value=12) if token.says("one_year") else None  # a year of radio
    if token.says("a_quarter") and before == "article":  # so much, or so many days, a quarter
        counted = [each.kind for each in spot.earlier[-3:-1] if not each.says("more_or_less")]
        is_a_rate = any(kind in ("number", "money", "day", "mobile") for kind in counted[-1:])
        return spot.taken_as("quarterly") if is_a_rate else None
    if token.says("one_time") and after.kind in ("", "and", "in", "from") and before not in ("", "and"):
        return spot.taken_as("filler", text=word_for("once"))  # and not "once the grant ends"
    return None


def _is_a_lone_date(spot: Spot) -> bool:
    """As in "over 2028" and "over July", and not "over 2028 to 2029"."""
    is_a_date = spot.after.kind == "month" or spot.is_before_a_year
    return is_a_date and not any(each.kind in ("number", "month") for each in spot.later[1:3])


def _is_before_a_day(later: list[Token]) -> bool:
    date = next((token for token in later if token.text != ","), None)
    return bool(date and date.kind in DATES and re.search(r"\b\d\d?\b", date.text))


def as_a_link(spot: Spot, has_begun: bool) -> Token | None:
    """A word that gives a time its part, as "starting" does."""
    token, after = spot.token, spot.after
    is_of_all = token.says("whole") and (spot.is_before_a_year or after.kind in ("month", "soon"))
    if token.kind == "last" or is_of_all or (token.says("over") and _is_a_lone_date(spot)):
        return spot.taken_as("for")
    if token.kind == "weekday" and not token.text.endswith("s") and _is_before_a_day(spot.later):
        return spot.taken_as("edge")  # from Monday, March 1
    if token.kind == "sign" and token.text == "-" and spot.before.kind == after.kind == "date":
        return spot.taken_as("until")
    if token.kind == "because" and after.kind in DATES:  # following June, or the following June
        return spot.taken_as("unknown")
    if token.kind == "edge" and token.text.isalpha() and after.kind not in (*DATES, "number", "soon", "year", "span"):
        return spot.taken_as("unknown")  # the next district, or six months early
    if token.kind == "filler" and token.says("a_fiscal_year") and not spot.is_before_a_time:
        return spot.taken_as("filler" if spot.before.kind in (*DATES, "number") else "unknown")
    if not spot.is_before_a_time:
        return None
    is_of_a_count = after.kind == "number" and not re.fullmatch(r"\d{4}", after.text)
    if (token.kind == "start" and token.says("also_from")) or token.says("before_a_start"):
        return None if is_of_a_count else spot.taken_as("from")
    if token.kind == "why" and token.says("an_origin"):  # more come from 2028
        return spot.taken_as("from")
    is_after_a_length = any(each.kind == "span" and spot.role != "from" for each in spot.earlier[-2:])
    if (token.says("finishing") and has_begun) or (token.says("ending_then") and is_after_a_length):
        return spot.taken_as("until")
    return spot.taken_as("before") if token.kind == "back" else None


def _goes_on(later: list[Token]) -> bool:
    """After the date of "for 2028 on" or "for 2028 and beyond"."""
    return bool(later) and (
        later[0].says("lasting") or (later[0].says("on") and (not later[1:] or later[1].kind == "and"))
    )


def with_its_role(token: Token, spot: Spot) -> Token:
    """Of a time, where the words around it change what its preposition says."""
    role, is_a_date = token.role, token.kind == "date"
    if token.says("first_year") and role == "in":
        role = "for"
    if is_a_date and token.months == 12 and "/" in token.text and not role:  # the 2028/29 budget
        role = "for"
    if is_a_date and role in ("until", "to") and (spot.before.says("a_start") or token.is_a_first):
        role = "before"
    if token.says("the_next_one") and spot.before.says("until"):
        role = "before"
    if is_a_date and role == "by" and spot.before.says("a_start") and not token.value[0]:
        token = replace(token, value=(1, token.value[1]))
    if token.kind in TIMES and token.kind != "span" and role == "for" and _goes_on(spot.later):
        role = "from"
    return replace(token, role=role, is_an_end=token.is_an_end or (is_a_date and spot.after.says("inclusive")))
