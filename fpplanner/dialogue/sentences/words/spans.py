"""So many months may be how long a change lasts, or how long it waits: "for six months", or "six months in"."""

from dataclasses import replace
from itertools import pairwise

from fpplanner.dialogue.sentences.words.tokens import NOTHING, UP_TO, Calendar, Token


def _told_apart(span: Token, before: Token, later: list[Token]) -> Token:
    after, beyond = [*later, NOTHING, NOTHING][:2]
    ends_the_clause = beyond.kind in ("", "and")
    if span.role == "in" and before.says("first"):
        return replace(span, role="for")
    if span.role == "from" and (before.kind == "in" or after.kind in ("", "filler", "and", "for", "to", "in")):
        return replace(span, role="after")
    if span.role not in ("", "from"):
        return span
    if (after.says("into") and any(each.kind == "plan" for each in later[1:3])) or (
        after.says("waiting") and ends_the_clause
    ):
        return replace(span, role="after")
    if after.kind == "after" or (after.says("out") and after.kind == "filler" and ends_the_clause):
        return replace(span, kind="unknown")
    return span


def with_its_year(tokens: list[Token]) -> list[Token]:
    """As in "in 2028, close it in July" and "for two months in 2028, starting in February"."""
    dates = [token for token in tokens if token.kind == "date"]
    if len(dates) < 2 or any(token.value[1] for token in dates[1:]):
        return tokens
    year, month = dates[:2]
    between = tokens[tokens.index(year) : tokens.index(month)]
    is_one_request = not any(token.kind == "and" and token.text != "," for token in between)
    if (year.role, year.value[0]) != ("in", None) or month.role not in ("from", "in", "for", "") or not is_one_request:
        return tokens
    dated = replace(month, value=(month.value[0], year.value[1]))
    return [dated if token is month else token for token in tokens if token is not year]


def _first_month_of(year: Token, calendar: Calendar) -> int | None:
    """Of "year 2" or "the final year"."""
    if year.kind == "year":
        return int(calendar.months[0] + 12 * year.value)
    return 12 * year.value[1] + year.value[0] - 1 if year.kind == "date" and year.months == 12 else None


def in_a_plan_year(tokens: list[Token], calendar: Calendar) -> list[Token]:
    """As in "July of the second year"."""
    words = [token for token in tokens if token.kind not in ("of", "in") and not token.says("the")]
    for month, year in pairwise(words):
        is_a_month = month.kind == "date" and not month.value[1] and year.role in ("", "of", "in")
        if is_a_month and (first := _first_month_of(year, calendar)) is not None:
            dated = replace(month, value=(month.value[0], (first + (month.value[0] - 1 - first) % 12) // 12))
            return [dated if token is month else token for token in tokens if token is not year]
    return tokens


def in_a_fiscal_year(tokens: list[Token], calendar: Calendar) -> list[Token]:
    """As in "Q2 of FY 2028/29", where quarters are counted from that year's first month."""
    words = [token for token in tokens if token.kind not in ("of", "in") and not token.says("hedge")]
    words = [token for token in words if not token.says("a_fiscal_year")]
    for part, year in pairwise(words):
        if part.kind == year.kind == "date" and not part.value[1] and year.value[1]:
            is_a_part = part.months > 1 and year.months == 12
            if is_a_part or (not year.value[0] and year.role != "for"):
                first = 12 * year.value[1] + (year.value[0] or 1) + part.value[0] - 2
                is_known = is_a_part or not calendar.months[0] % 12 or not any(t.says("fiscal") for t in tokens)
                own = replace(part, value=(first % 12 + 1, first // 12), kind="date" if is_known else "unknown")
                return [own if token is part else token for token in tokens if token is not year]
    return tokens


def _begins(token: Token, months: range, today: int) -> int | None:
    """A plan that begins with a quarter is taken to begin with her year."""
    if token.kind != "soon" or today > months[-1]:
        return None
    if not ((is_next := token.says("the_next_one")) or token.says("the_present_one")):
        return None
    new_year = 0 if months[0] % 3 else months[0]
    first = int(today - (today - new_year) % token.value + token.value * is_next)
    return first if first > months[0] else None


def _from_today(token: Token, before: Token, months: range, today: int) -> Token:
    if token.kind == "date" and not token.value[1] and before.says("next") and today in months:  # next January
        month = token.value[0]
        return replace(token, value=(month, (today + 1 + (month - 2 - today) % 12) // 12))
    return replace(token, begins=first) if (first := _begins(token, months, today)) else token


def _last_month_of(period: Token, months: range) -> int | None:
    if period.kind == "soon" and (period.value > 1 or period.begins):
        return int((period.begins or months[0]) + period.value - 1)
    is_of_months = period.kind == "date" and period.months > 1 and period.value[1]
    return 12 * period.value[1] + period.value[0] + period.months - 2 if is_of_months else None


def counted_from_today(tokens: list[Token], months: range, today: int) -> list[Token]:
    """ "Next year" is the plan's first, until that has begun."""
    counted = [_from_today(token, before, months, today) for before, token in pairwise([NOTHING, *tokens])]
    for place, (end, period) in enumerate(pairwise(counted)):
        if end.kind == "last_part" and (last := _last_month_of(period, months)):
            role = end.role if end.role in UP_TO else "after"
            date = Token("date", (last % 12 + 1, last // 12), f"{end.text} {period.text}", role, is_an_end=True)
            return [*counted[:place], date, *counted[place + 2 :]]
    return counted


def as_one_range(tokens: list[Token]) -> list[Token]:
    """ "June, July and August" is June to August."""
    words = [token for token in tokens if token.kind != "and"]
    inner = [
        two
        for one, two, three in zip(words, words[1:], words[2:], strict=False)
        if all(each.kind == "date" and each.value[0] and each.months == 1 for each in (one, two, three))
        if not two.value[1] and (two.value[0] - one.value[0]) % 12 == (three.value[0] - two.value[0]) % 12 == 1
    ]
    if not inner:
        return tokens
    first, last = (tokens.index(each) for each in (inner[0], inner[-1]))
    first -= 1 + (tokens[first - 1].kind == "and")
    last = next(place for place in range(last + 1, len(tokens)) if tokens[place].kind == "date")
    return [*tokens[: first + 1], replace(tokens[last], role="until"), *tokens[last + 1 :]]


def with_waits(tokens: list[Token]) -> list[Token]:
    """A wait gets the role "after", and one that could be either is not known."""
    return [
        _told_apart(token, tokens[place - 1] if place else NOTHING, tokens[place + 1 :])
        if token.kind == "span"
        else token
        for place, token in enumerate(tokens)
    ]
