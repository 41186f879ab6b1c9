"""A word that can be two things is told by its neighbors, and each gets the role of the preposition before it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fpplanner.dialogue.sentences.tokens import (
    NEAR_YEARS,
    ROLES,
    TIMES,
    Calendar,
    Token,
    part_of_year,
)
from fpplanner.dialogue.sentences.vocabulary import phrase_in, word_for

_AFTER_A_MONTH = ("", "to", "until", "and", "month", "date", "for", "only", "soon")
_AS_ONE = (
    ("from", "in"),
    ("until", "in"),
    ("before", "in"),
    ("before", "from"),
    ("before", "at"),
)  # starting in, ending in, back in
_NO_VERBS = ("method", "agency", "and", "if", *ROLES)  # to hand pills out is no stock-out
_SUMS = ("number", "money")
_NONE_OF = ("no", "stockout")
_SIZES = ("number", "money", "share")
_DATES = ("date", "month", "month_end", "end_date", "quarter", "half_year")


def _is_before_a_time(tokens: list[Token]) -> bool:
    kinds = (token.kind for token in tokens if token.kind not in ("in", "from", "at", "edge", "filler"))
    return next(kinds, "") in (*_DATES, "soon", "year", "number", "last_part", "span")


def _is_out_of_stock(tokens: list[Token], place: int) -> bool:
    """As in "pills are out in May", and "both out at North for a month"."""
    earlier = [
        each.kind for each in tokens[:place] if not (each.says("being") or each.says("hedge") or each.kind == "span")
    ]
    later = [each for each in tokens[place + 1 :] if each.kind not in ("agency", "by_agency", "for", "until")]
    return earlier[-1:] == ["method"] and _is_before_a_time(later) and set(earlier) <= set(_NO_VERBS)


def _names_a_site(earlier: list[Token]) -> bool:
    """Whether the number after these does, as in "Clinic 7", and not as in "open the clinic 6 days"."""
    is_described = any(each.says("hedge") or each.kind in ("article", "new", "number") for each in earlier[-2:-1])
    return not is_described and not earlier[-1].text.endswith("s")


def _is_after_days(earlier: list[Token]) -> bool:
    """As in "12 days a quarter"."""
    return any(each.kind in ("day", "mobile") for each in earlier[-1:])


def _goes_on(later: list[Token]) -> bool:
    """After the date of "for 2028 on" or "for 2028 and beyond"."""
    return bool(later) and (
        later[0].says("lasting") or (later[0].says("on") and (not later[1:] or later[1].kind == "and"))
    )


def _is_a_lone_date(later: list[Token]) -> bool:
    """As in "over 2028" and "over July", and not "over 2028 to 2029"."""
    is_a_date = later[0].kind == "month" or re.fullmatch(r"20\d\d", later[0].text)
    return bool(is_a_date) and not any(each.kind in ("number", "month") for each in later[1:3])


def _is_a_rate(token: Token) -> bool:
    return token.kind in ("dropout", "continuation") or (token.kind, token.value) == ("input", "continuation")


def _describes_a_thing(tokens: list[Token], place: int) -> bool:
    """As in "twelve-month supplies" and "the three-month injection", and not "a three-month pill stock-out"."""
    after, beyond = [*(token.kind for token in tokens[place + 1 : place + 3]), "", ""][:2]
    is_a_method = after == "method" and place > 0 and tokens[place - 1].says("the")
    return beyond != "stockout" and (is_a_method or after in ("supplies", "offer"))


def _is_before_a_day(later: list[Token]) -> bool:
    date = next((token for token in later if token.text != ","), None)
    return bool(date and date.kind in _DATES and re.search(r"\b\d\d?\b", date.text))


def _has_a_fall(earlier: list[Token]) -> bool:
    return any(token.kind in ("down", "lose") for token in earlier)


def _is_the_plan(token: Token) -> bool:
    return bool(phrase_in(token.text, "the_plan"))


def _may_be_a_date(fraction: Token, role: str, earlier: list[Token]) -> bool:
    is_led_to = role in ("from", "in", "until", "after") or any(each.says("before_a_day") for each in earlier[-1:])
    return is_led_to or not re.fullmatch("1/[2-58]|2/[35]|3/[45]|1/10", fraction.text)


def _month_end(token: Token, role: str) -> Token:
    """What happens at the end of a month holds from the next, so it is "after" that month."""
    value = token.value if token.kind == "end_date" else (int(token.value), None)
    return Token("date", value, token.text, role if role in ("by", "until", "to") else "after")


def settled(tokens: list[Token], calendar: Calendar) -> Iterator[Token]:
    """Each with its role, and those words that can be two things told by their neighbors."""
    role, is_between, has_begun, first_year = "", False, False, calendar.first_year
    for place, token in enumerate(tokens):
        before, after = (tokens[i].kind if 0 <= i < len(tokens) else "" for i in (place - 1, place + 1))
        is_year = token.kind == "number" and token.text.isdecimal() and abs(token.value - first_year) <= NEAR_YEARS
        is_year |= (
            token.kind == "number"
            and role in ("in", "from", "until")
            and bool(re.fullmatch(r"(19|2[012])\d\d", token.text))
        )
        is_a_count = after in ("people", "measure", "demand", "workers") and not (
            (place and tokens[place - 1].says("the")) or tokens[place + 1].value in ("cost", "costs", "budget")
        )
        if token.kind in ("month_end", "end_date"):
            token = _month_end(token, role)
            role = token.role
        elif token.kind == "month" and token.says("mid") and any(map(_is_the_plan, tokens[place + 1 : place + 3])):
            token = calendar.date(calendar.months[len(calendar.months) // 2], token.text)
        elif token.kind in ("quarter", "half_year") and (
            any(map(_is_the_plan, tokens[place + 1 : place + 3])) or after in ("month", "date")
        ):  # the second half of the plan, or of March
            token = replace(token, kind="unknown")
        elif token.kind in ("quarter", "half_year"):
            token, role = part_of_year(token, None), "for" if after == "budget" else role
        elif token.kind == "final":
            step = min(12, int(token.value))
            last = calendar.months[max(0, (len(calendar.months) - 1) // step * step + step - int(token.value)) :]
            token = calendar.date(last[0], token.text, len(last))
        elif token.kind == "back" and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="before")
        elif token.kind == "between":
            is_time = _is_before_a_time(tokens[place + 1 :])
            token, is_between = (
                replace(token, kind="from" if is_time else "bound" if after in _SIZES else "to"),
                is_time,
            )
        elif token.says("over") and after in ("number", "month") and _is_a_lone_date(tokens[place + 1 :]):
            token = replace(token, kind="for")
        elif token.says("over") and after in _SIZES and not re.fullmatch(r"20\d\d", tokens[place + 1].text):
            token = replace(token, kind="bound")
        elif token.kind == "bound" and after not in _SIZES:
            token = replace(token, kind="up" if token.value else "down")
        elif token.says("up_to") and after in _SIZES and (before == "of" or _has_a_fall(tokens[:place])):
            token = replace(token, kind="filler")  # we could lose up to so much
        elif token.kind == "span" and not role and after and _is_a_rate(tokens[place + 1]):
            token = replace(token, kind="filler" if after == "dropout" else "unknown")  # 12-month discontinuation
        elif token.kind == "span" and (not role or after == "method") and _describes_a_thing(tokens, place):
            token = replace(token, kind="filler")
        elif token.says("a_quarter") and before == "article" and place > 1 and tokens[place - 2].kind in _SUMS:
            token = replace(token, kind="quarterly")
        elif token.kind == "to" and role == "by":  # by at least a tenth
            token = replace(token, kind="by" if token.says("a_limit") else "unknown")
        elif token.kind == "and" and is_between:
            token, is_between = replace(token, kind="until"), False
        elif (
            token.says("whole") and after == "number" and re.fullmatch(r"20\d\d", tokens[place + 1].text)
        ) or token.kind == "last":
            token = replace(token, kind="for")
        elif token.kind == "weekday" and not token.text.endswith("s") and _is_before_a_day(tokens[place + 1 :]):
            token = replace(token, kind="edge")  # from Monday, March 1
        elif token.kind == "sign" and token.text == "-" and before == after == "date":
            token = replace(token, kind="until")
        elif token.kind == "sign" and token.text == "+":  # before no number
            token = replace(token, kind="and")
        elif token.kind == "because" and after in _DATES:  # following June, or the following June
            token = replace(token, kind="unknown")
        elif token.kind == "among_whom":  # among pill users, or among teenagers
            token = replace(token, kind="for" if after in ("method", "long_acting") else "among")
        elif token.says("out") and _is_out_of_stock(tokens, place):
            token = replace(token, kind="stockout")
        elif token.kind == "month":
            is_among_times = before in (*ROLES, "and", "between", "month", "edge") or after in _AFTER_A_MONTH
            is_verb = token.says("also_a_verb") and not is_among_times
            token = replace(token, kind="filler") if is_verb else Token("date", (int(token.value), None), token.text)
        elif is_year and not is_a_count and (role != "at" or before == "edge"):
            token = Token("date", (None, int(token.value)), token.text)
            role = "for" if after == "budget" and role in ("", "of", "to", "from", "in") else role  # the 2028 budget
        elif token.kind == "start" and token.says("also_from") and _is_before_a_time(tokens[place + 1 :]):
            is_of_a_count = after == "number" and not re.fullmatch(r"\d{4}", tokens[place + 1].text)
            token = token if is_of_a_count else replace(token, kind="from")
        elif token.kind == "why" and token.says("an_origin") and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="from")  # more come from 2028
        elif token.says("becoming") and after == "share" and "up" in (each.kind for each in tokens[place + 2 :][:1]):
            token = replace(token, kind="filler")  # they become 25% more popular
        elif token.says("arriving") and before in ("people", "demand"):  # fewer clients come in
            token = replace(token, kind="filler")
        elif token.says("finishing") and has_begun and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="until")
        elif token.kind == "edge" and token.text.isalpha() and after not in (*_DATES, "number", "soon", "year", "span"):
            token = replace(token, kind="unknown")  # the next district, or six months early
        elif token.says("go") and after in ("", *ROLES) and any(each.says("let") for each in tokens[: place - 1]):
            token = replace(token, kind="lose")
        elif token.kind == "unit" and token.value >= 1 and (before in ("share", "money", "by") or after == ""):
            token = replace(token, kind="yearly" if token.value == 12 else "monthly")  # 3%/yr
        elif token.kind == "stockout" and after == "agency" and token.says("also_a_place"):
            token = replace(token, kind="at")
        elif token.says("first_year") and role == "in":
            role = "for"
        elif token.kind == "yearly" and after == "of" and before not in _SIZES and token.says("one_year"):
            token = replace(token, kind="span", value=12)  # a year of radio
        elif token.says("toward") and after in _SIZES and before == "method":  # pills go to $12
            token = replace(token, kind="to")
        elif token.kind == "number" and before == "site" and _names_a_site(tokens[:place]):
            token = replace(token, kind="unknown")
        elif token.kind == "span" and after == "soon" and tokens[place + 1].says("from_now") and not role:
            role = "after"
        elif token.says("from_now") and before == "span":
            token = replace(token, kind="filler")
        elif token.says("or") and before == after == "method" and any(each.kind in _NONE_OF for each in tokens[:place]):
            token = replace(token, kind="and")  # no pills or implants
        elif (
            (token.kind, token.value) == ("command", "help")
            and before
            and not after
            and phrase_in(tokens[0].text, "supposing")
        ):
            token = replace(token, kind="filler")  # would radio help?
        elif token.says("calls") and any(each.kind in ("day", "mobile") for each in tokens):
            token = replace(token, kind="mobile")
        elif token.kind == "agency" and before == "new":  # a new health center
            token = replace(token, kind="site")
        elif token.kind == "share" and "/" in token.text and _may_be_a_date(token, role, tokens[:place]):
            token = replace(token, kind="unknown")
        elif token.says("a_quarter") and before == "article" and _is_after_days(tokens[: place - 1]):
            token = replace(token, kind="quarterly")
        elif token.says("one_time") and after in ("", "and", "in", "from") and before not in ("", "and"):
            token = replace(token, kind="filler", text=word_for("once"))  # and not "once the grant ends"
        elif token.says("from_mistyped") and _is_before_a_time(tokens[place + 1 :]):
            token = replace(token, kind="from")
        elif token.kind == "part":
            token = replace(token, kind="share")
        elif token.kind == "article" and before in ("site", "agency") and (token.text == "A" or after in ("", *ROLES)):
            token = replace(token, kind="unknown")  # a clinic A that the plan does not have
        if token.kind == "date" and token.months == 12 and "/" in token.text and not role:
            role = "for"  # the 2028/29 budget
        if token.kind == "date" and place and tokens[place - 1].says("a_start"):
            role = "before" if role in ("until", "to") else role
            token = replace(token, value=(1, token.value[1])) if role == "by" and not token.value[0] else token
        role = "before" if token.kind == "date" and role in ("until", "to") and "1" in token.text.split() else role
        if token.kind in TIMES and token.kind != "span" and role == "for" and _goes_on(tokens[place + 1 :]):
            role = "from"
        yield replace(token, role=role)
        has_begun |= token.kind == "date" and role == "from"
        if token.kind in ROLES:
            role = role if (role, token.kind) in _AS_ONE else token.kind
        elif token.kind not in ("article", "edge") and not (
            token.says("hedge") or (role == "before" and token.says("on"))
        ):
            role = ""
