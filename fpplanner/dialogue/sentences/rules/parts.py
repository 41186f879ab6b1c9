"""What the rules share. A rule gives commands, or None if the sentence is not of its kind."""

import re
from dataclasses import replace

from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token

_LATE = 20  # the day after which most of a month has gone
Commands = list[str] | None
DAYS_A_WEEK, HOURS_A_DAY = 5, 8  # that a clinic is taken to be open
SMALLEST_BUDGET, WEEKS_A_MONTH = 1000, 52 / 12
A_MONTH = {"monthly": 1, "yearly": 1 / 12, "weekly": WEEKS_A_MONTH, "quarterly": 1 / 3}


def as_percent(token: Token) -> str:
    return f"{plain_number(100 * token.value, 4)}%"


def part(keyword: str, value: str) -> str:
    return f" {keyword} {value}".replace("  ", " ") if value else ""


def could_be_money(s: Sentence, token: Token) -> bool:
    is_a_year = token.text in {str(month // 12) for month in (s.session.start - 12, *s.session.months)}
    return bool(token.value >= SMALLEST_BUDGET) and not is_a_year and not s.before("people", "demand", "measure")(token)


def take_money(s: Sentence) -> Token | None:
    return s.one("money") or s.one("number", where=lambda token: could_be_money(s, token))


def times_a_month(s: Sentence) -> float:
    """Takes "a month", or else another period."""
    return next((times for period, times in A_MONTH.items() if s.take(period)), 1)


def monthly_money(s: Sentence) -> str:
    """Only where she says what time it is for. A stipend is a month's."""
    has_a_period = re.search("(money|number) (weekly|quarterly)", s.shape)
    if not (s.has("monthly", "yearly") or has_a_period or s.says("stipend")) or not (token := take_money(s)):
        return ""
    s.take("cost", "pay", "budget")
    return plain_number(token.value * (times_a_month(s) if s.has("monthly", "yearly") or has_a_period else 1))


def as_a_loss(s: Sentence) -> None:
    """A part that "goes away" is lost, and the whole does not stop."""
    s.tokens = [replace(t, kind="lose") if t.kind == "stop" and t.says("vanishing") else t for t in s.tokens]


def for_its_year(s: Sentence) -> None:
    """A sum that she gets "in 2028" is that year's. A budget that rises to it then stays there."""
    kinds = [token.kind for token in s.tokens]
    is_a_step = any(t.kind in ("up", "down", "lose") and not t.says("more_or_less") for t in s.tokens)
    is_a_step |= any(t.kind in AMOUNTS and t.role == "to" for t in s.tokens) or s.says("lasting")
    is_a_step |= s.says("beginning") and not s.says("the_present_one")
    if not (is_a_step or {"yearly", "monthly", "new"} & set(kinds)) and sum(kind in TIMES for kind in kinds) == 1:
        time = next(token for token in s.tokens if token.kind in TIMES)
        is_a_year = (time.kind, time.value, time.role) == ("soon", 12, "")
        is_a_whole_year = time.kind == "date" and (not time.value[0] or time.months == 12)
        is_a_year &= s.says("giving") or time.says("the_present_one")
        if is_a_year or (time.role == "in" and (time.kind == "year" or is_a_whole_year)):
            s.tokens = [replace(time, role="for") if token is time else token for token in s.tokens]


def _is_in_a_year(token: Token) -> bool:
    is_a_year = token.kind in ("year", "soon") or (token.kind == "date" and not token.value[0])
    return is_a_year and token.role in ("in", "") and (token.kind != "soon" or token.value > 1)


def for_that_year(s: Sentence) -> None:
    """What there is none of "in 2028" is back in 2029."""
    if sum(token.kind in TIMES for token in s.tokens) == 1 and not s.says("lasting"):
        s.tokens = [replace(t, role="for") if _is_in_a_year(t) else t for t in s.tokens]


def for_the_next_months(s: Sentence) -> bool:
    """Whether it is "in the next four months", which is then how long it lasts, and no wait."""
    if is_so := bool(re.search("in (filler )?edge span", s.shape)):
        s.tokens = [replace(token, role="for") if token.kind == "span" else token for token in s.tokens]
    return is_so


def back_by_then(s: Sentence) -> None:
    """What is gone "until April" is back in April."""
    dates = [token for token in s.tokens if token.kind in TIMES and token.kind != "span"]
    if s.says("until") and len(dates) == 1 and not (dates[0].is_an_end or dates[0].day_of_month > _LATE):
        s.tokens = [replace(t, role="before") if t.kind == "date" and t.role == "until" else t for t in s.tokens]
        back = (token for token in s.tokens if (token.kind, token.role) == ("date", "before"))
        s.assumed += [f'It is back by then. To include {t.text}, say "through".' for t in back]


def back_by_that_month(s: Sentence) -> None:
    """Of fewer staff or hours. A year by itself is still asked about."""
    if any(token.kind == "date" and token.value[0] for token in s.tokens):
        back_by_then(s)


def take_days(s: Sentence, role: str) -> float:
    """Of a length in weeks or days, such as "for six weeks"."""
    if weeks := s.one("span", where=lambda token: token.value % 1 > 0 and token.role == role):
        return float(28 * weeks.value)
    if not s.has("monthly") and (days := s.one("number", where=lambda t: s.before("day")(t) and t.role == role)):
        s.take("day")
        return float(days.value)
    return 0
