"""Sentences about the budget as a whole."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import at
from fpplanner.analysis.funding import ALL_SOURCES, still_given
from fpplanner.analysis.whatif import relative_factor
from fpplanner.common.numbers import plain_number, signed_percent, tidy
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rewording import MONTHS
from fpplanner.dialogue.sentences.rules.listed_sources import funding_command, one_of_her_funders
from fpplanner.dialogue.sentences.rules.parts import Commands, as_a_loss, could_be_money, for_its_year, take_money
from fpplanner.dialogue.sentences.rules.steps import (
    doubt_a_sum_each_year,
    is_again_each_year,
    months_of_steps,
)
from fpplanner.dialogue.sentences.sentence import ONCE_OR_AGAIN, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, split_words
from fpplanner.session.edits import values_at

_FAR, _FAR_UNNAMED, _NEAR = 2.5, 1.6, 0.05  # times the present budget
_MAY_BE_A_COUNT = 0.02  # of the budget: a smaller bare number may be of women


def _all_sources(s: Sentence, more: float) -> list[str]:
    s.assumed += [f'"{each.text}" is taken for all of your funding.' for each in s.tokens if each.says("a_grant")]
    return [f'funding {"+" if more >= 0 else "-"}{plain_number(abs(more), 9)} named "{ALL_SOURCES}"{s.when()}']


def _budget_in_money(s: Sentence, money: Token, former: Token | None, funding: float | None) -> Commands:
    """`funding` is the plan's, where she speaks of that and not of what is spent."""
    times, now = 12 if s.take("monthly") else 4 if s.take("quarterly") else 1, funding or s.yearly_budget()
    amount, sign = money.value * times, s.direction()
    s.take("keep", "offer", "new")
    money, sign = (replace(money, role="to"), 0) if money.role == "at" and s.says("leaving") else (money, sign)
    readings = [f"budget {plain_number(round(each), 15)}" for each in (amount, now - amount, now + amount) if each > 0]
    if former and abs(former.value * times - now) > _NEAR * now:
        raise Unsure(f'The plan spends about {plain_number(now, 15)} a year, and not "{former.text}".', readings[:1])
    if money.role == "to" and (sign or s.way_to_a_level) * (amount - now) < 0 and not (former or s.says("beginning")):
        raise Unsure(f"The plan spends about {plain_number(now, 15)} a year, so that goes the other way.", readings[:1])
    is_signed = money.sign and " - " not in s.text  # a dash may be no minus
    far = _FAR if s.says("only") or any(token.kind in ("budget", "funding") for token in s.tokens) else _FAR_UNNAMED
    if sign and money.role != "to":
        if amount > now / 2 and money.role != "by" and not is_signed and amount != now:
            raise Unsure(f'"{money.text}" could be the whole budget, or a change in it.', readings)
        amount = now + sign * amount
    elif money.role != "to" and not 1 / far < amount / (now or amount) < far:
        raise Unsure(f'"{money.text}" could be the whole budget, or a change in it.', readings)
    if amount < 0:
        raise Unsure("That is more than the whole budget.", [])
    for_its_year(s)
    if funding and round(amount - funding):
        once = _all_sources(s, amount - funding)
        doubt_a_sum_each_year(s, once[0], lambda _: MONTHS.sub("", once[0]))
        return once
    once = [f"budget {plain_number(round(amount), 15)}{s.when()}"]
    doubt_a_sum_each_year(
        s, once[0], lambda steps: f"budget {plain_number(max(0, round(now + steps * (amount - now))), 15)}"
    )
    return once


def _doubt_whose_it_is(s: Sentence, money: Token) -> None:
    """Of "USAID cuts our budget to 2 million", where that is nearer to what it gives than to the whole."""
    source, whole = one_of_her_funders(s), s.yearly_budget()
    gives = still_given(s.session, source.text) if source else 0
    if source and money.role == "to" and not s.has("monthly", "quarterly") and money.value < (gives + whole) / 2:
        s.direction()
        when = s.when()
        own = [funding_command(money.value - gives, source.text, when)] if gives and money.value != gives else []
        doubt = f"That could be what {source.text} gives, or all your money."
        raise Unsure(doubt, [*own, f"budget {plain_number(money.value, 12)}{when}"])


def _budget_each_year(s: Sentence, size: str) -> Commands:
    first, last = s.period()
    steps = [f"budget {size}{dated(month, None)}" for month in months_of_steps(s, first, last)]
    if steps and (is_again_each_year(s) or (size.startswith("+") and last is None)):
        return steps
    raise Unsure(ONCE_OR_AGAIN, [f"budget {size}{dated(first, last)}", *filter(None, ["; ".join(steps)])])


def no_budget(s: Sentence) -> Commands:
    """To lift a cap is to have none."""
    is_lifted = s.says("a_cap") and s.one("lose", "up", "down", "stop", "no", "not", where=lambda t: t.says("lifting"))
    return [f"budget none{s.when()}"] if is_lifted and s.take("budget") else None


def budget_by_year(s: Sentence) -> Commands:
    """As in "10% less in 2028 and 20% in 2029". Each is against the budget as it is now."""
    sizes, years = ([token for token in s.tokens if token.kind == kind] for kind in ("share", "date"))
    if len(sizes) != 2 or [year.value[0] for year in years] != [None, None] or s.says("further") or s.has("yearly"):
        return None
    first, second = (12 * year.value[1] for year in years)
    is_in_steps = second == first + 12 and 0 < sizes[0].value < sizes[1].value <= 1
    if not is_in_steps or any(t.role not in ("in", "for") for t in years) or any(t.role == "to" for t in sizes):
        return None
    if not (
        s.take("budget", "funding", where=lambda t: t.kind == "budget" or t.says("all_money"))
        and (sign := s.direction())
    ) or {first, second} - set(s.session.months):
        return None
    s.take("share", "date")
    s.assumed.append("Each is against the budget as it is now.")
    last = second + 11 if years[1].role == "for" and second + 12 in s.session.months else None
    one, two = (signed_percent(1 + sign * each.value) for each in sizes)
    return [f"budget {one}{dated(first, second - 1)}", f"budget {two}{dated(second, last)}"]


def flat_budget(s: Sentence) -> Commands:
    """It is then held to what the first year costs, while prices or demand rise."""
    if not (words := phrase_in(s.text, "flat")) or s.has("funder"):
        return None
    money = s.one("money", "number", where=lambda token: token.role == "at" and could_be_money(s, token))
    if s.has(*AMOUNTS) or not s.take("budget", "funding"):
        return None
    own = split_words(words)
    s.tokens = [Token("filler", None, "") if set(t.text.split()) <= set(own) else t for t in s.tokens]
    s.text = s.text.replace(words, "")
    s.take("keep", "start", *(["yearly"] if money else []))
    return [f"budget {plain_number(money.value if money else math.ceil(s.yearly_budget()), 12)}{s.when()}"]


def no_money(s: Sentence) -> Commands:
    """For some months, as in "no funds are released in July and August"."""
    if not (s.has("funding", "budget") and s.has("span", "date")) or s.has(
        *AMOUNTS, "up", "down", "lose", "new", "funder"
    ):
        return None
    if not s.one("no", "stop", where=lambda token: token.kind == "no" or token.says("freezing")):
        return None
    s.take("budget", "funding", where=lambda token: token.kind == "budget" or token.says("all_money"))
    first, last = s.period()
    command = f"budget -100%{dated(first, last)}"
    if last is not None and not s.left_over():
        raise Unsure("That could mean that all care stops, or only that the money is late or does not grow.", [command])
    return None


def budget(s: Sentence) -> Commands:
    if re.search("share (of |filler )+(budget|funding) (filler )*(stop|lose)", s.shape) and s.says("left"):
        s.tokens = [replace(t, role="to") if t.kind == "share" else t for t in s.tokens if not t.says("left")]
    if s.tokens and re.match("(filler |if )*keep (filler )*share of", s.shape):  # we keep 85% of it
        s.tokens = [replace(t, role="to") if t.kind == "share" else t for t in s.tokens if t.kind != "keep"]
    if s.has("share", "money") and not s.has("up", "down"):  # a fifth of it goes away
        as_a_loss(s)
    is_bare_cut = s.has("share") and s.says("cutting") and not s.has("site")
    is_bare_money = any(t.kind == "money" or (t.kind == "number" and not t.text[-1].isdigit()) for t in s.tokens)
    is_bare_money |= bool(re.search("number (up|down) yearly|up number yearly", s.shape)) and any(
        t.kind == "number" and t.value > _MAY_BE_A_COUNT * s.yearly_budget() for t in s.tokens
    )
    is_whole = s.has("share", "times") or any(t.kind in ("money", "number") and t.role == "to" for t in s.tokens)
    if s.has("budget") and is_whole and not s.has("funding"):  # who cuts it, but "Title X money" is only a part
        is_a_part = s.before("budget")
        while s.one(
            "funder", where=lambda token: token.says("authority") or token.role != "of" or not is_a_part(token)
        ):
            pass
    given = values_at(s.session, at("funders.funding")) if s.has("funding") and not s.has("budget") else []
    is_named = bool(s.take("budget", "funding"))
    if re.match("(filler |if )*funder (filler )*(down|up) filler to (money|number)", s.shape):  # it trims us to this
        s.take_authority()
    if s.says("only") and re.match("(filler |if )*funder (filler )*offer (filler )*(money|number)", s.shape):
        s.one("funder", where=lambda token: token.says("authority"))
    if not is_named and (s.has("unknown") or s.supposes("people") or not (is_bare_cut or is_bare_money)):
        return None
    if re.search("share (up |down )(new )?(people|demand)", s.shape):  # the money for a tenth more users
        return None
    share = next((token for token in s.tokens if token.kind == "share"), None)
    later = pairwise([*s.tokens[s.tokens.index(share) :], share]) if share else ()
    is_repeated = any(one.kind == "yearly" and two.kind not in ("budget", "funding") for one, two in later)
    is_repeated |= share is not None and s.says("again_each_year")
    if len(s.session.agencies) > 1 and s.has("agency") and s.has("share") and is_named:
        rest = f"{s.change('hours {}')}{s.at()}{s.when()}"
        raise Unsure(
            "The budget is one for all clinics. A clinic can take its part in staff and hours.", [f"hours {rest}"]
        )
    s.take("yearly")
    if not phrase_in(s.text, "asking", at_start=True) or s.has("if"):
        s.one("ways", where=lambda token: token.says("living_on"))
    is_less = s.has("down") or (s.says("only") and s.has("money") and not s.has("up"))
    s.one("start", where=lambda token: token.says("receiving") and is_less)  # we receive a quarter less
    former = s.former()
    if money := take_money(s):
        is_for_what = is_named or former or s.has("monthly") or any(token.kind == "yearly" for token in s.tokens)
        _doubt_whose_it_is(s, money)
        commands = _budget_in_money(s, money, former, given[0] if given else None)
        if not is_for_what and s.tokens[0].kind in ("start", "up"):
            raise Unsure(f'It is not clear what "{money.text}" is for.', commands or [])
        return commands
    if not is_named and s.has("number") and not s.has("share"):  # "two more facilities" is no sum
        return None
    if bare := s.one("number", where=lambda token: token.value <= 100):
        size = f"{'+' if s.direction() > 0 else '-'}{plain_number(bare.value * (100 if bare.value < 1 else 1))}%"
        raise Unsure(f'"{bare.text}" could be a percentage or an amount.', [f"budget {size}{s.when()}"])
    if bare := s.one("number"):
        raise Unsure(f'"{bare.text}" is very little for a budget. Give the amount in full.', [])
    if phrase_in(s.text, "we_get"):
        for_its_year(s)
    size = s.change("budget {}", of_whole=True)
    if is_repeated and size:
        return _budget_each_year(s, size)
    if given and (factor := relative_factor(size)) is not None:  # of the funding, and not of what is spent
        return _all_sources(s, tidy((factor - 1) * given[0], 5))
    when = s.when()
    if size and any(one.says("a_funder") and two.kind == "budget" for one, two in pairwise(s.tokens)):
        ways = [f"funding {size}{when}", f"budget {size}{when}"]
        raise Unsure("That could be of what one source gives, or of all your money.", ways)
    if size and (source := one_of_her_funders(s)):
        ways = [f"budget {size}{when}", f"funding {size} named {quoted(source.text)}{when}"]
        raise Unsure(f"That could be of all your money, or of what {source.text} gives.", ways)
    is_even = s.says("evenly") or s.says("all_alike")
    if size.startswith("-") and is_even:  # by itself a lower budget leaves every fixed cost as it is
        return [f"budget {size}{when}", f"hours {size}{when}"]
    return [f"budget {size}{when}"] if size else None
