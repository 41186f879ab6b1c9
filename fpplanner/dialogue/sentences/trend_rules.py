"""Sentences about money, the population, dropout and demand."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from fpplanner.analysis.changes.present import at
from fpplanner.analysis.funding import ALL_SOURCES, still_given
from fpplanner.analysis.whatif import relative_factor
from fpplanner.catalog.library import LIBRARY
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.parts import Commands, could_be_money, part, take_money
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.tokens import Token
from fpplanner.dialogue.sentences.vocabulary import stems
from fpplanner.session.edits import values_at

_FAR, _NEAR = 2.5, 0.05  # times the present budget


def _is_a_name(s: Sentence, token: Token) -> bool:
    is_before_its_kind = any(one is token and two.says("after_a_name") for one, two in pairwise(s.tokens))
    return is_before_its_kind or (token.text[0].isupper() and token is not s.tokens[0])


def _is_in_a_name(s: Sentence, token: Token) -> bool:
    return token.kind == "funder" or (token.kind == "unknown" and _is_a_name(s, token))


def _names_of_sources(s: Sentence) -> list[str]:
    runs = groupby(s.tokens, lambda token: _is_in_a_name(s, token))
    return [" ".join(token.text for token in run) for is_a_name, run in runs if is_a_name]


def sources(s: Sentence) -> Commands:
    """Several sources with no change and no date are those that she has now."""
    names = _names_of_sources(s)
    amounts = [plain_number(each.value, 12) for each in s.tokens if each.kind in ("money", "number")]
    amounts += ["the rest"] if s.says("rest") else []
    is_a_change = s.has("up", "down", "lose", "stop", "start", "new", "if", "date", "soon", "year")
    if len(names) < 2 or len(names) != len(amounts) or is_a_change:
        return None
    while s.one("funder", "unknown", where=lambda token: _is_in_a_name(s, token)):
        pass
    s.take("money", "number", "funding", "budget", "yearly", "offer")
    return [f"sources {'; '.join(f'{name} {amount}' for name, amount in zip(names, amounts, strict=True))}"]


def _part_of_a_source(s: Sentence, name: str) -> Commands:
    s.take("funding", "pay", "price")
    if not (factor := relative_factor(s.change("funding {}"))) or factor == 1:
        return None
    when = s.when()
    if not (known := still_given(s.session, name)):
        raise Unsure(f"It is not known how much {name} gives.", ["sources"])
    money = plain_number(tidy(abs(factor - 1) * known, 5), 9)
    return [f"funding {'+' if factor > 1 else '-'}{money} named {quoted(name)}{when}"]


def _is_a_first(date: Token) -> bool:
    """Of its month. One in figures with a later day is known as the month's end already."""
    return "1" in date.text.split() or date.text.count("/") == 2


def funding(s: Sentence) -> Commands:
    if not s.has("funding", "funder") or (s.has("share", "times") and (s.has("budget") or not s.has("funder"))):
        return None
    if len(_names_of_sources(s)) > 1:
        return None
    words = []
    while token := s.one("funder", "unknown", where=lambda each: _is_in_a_name(s, each)):
        words.append(token.text.removesuffix("'s"))
    if s.has("share", "times"):
        return _part_of_a_source(s, " ".join(words))
    if not (words or any(not token.says("all_money") for token in s.tokens if token.kind == "funding")):
        return None
    is_budget = s.has("budget")
    s.take("funding", "budget", "yearly", *(["named"] if words else []))
    is_over, is_more = bool(s.take("stop", "stockout", "no")), s.has("new", "up", "start") or s.says("also_from")
    s.one("pay", where=lambda token: token.says("paying"))
    is_new = bool(s.take("new", "offer")) or s.says("getting") or s.says("also_from")
    is_new |= s.has("money", "number") and s.has("date", "soon", "year", "if", "article")
    if not (sign := -1 if is_over else s.direction() or int(is_new)):
        if words and not is_budget and (money := take_money(s)):
            size, name = plain_number(money.value, 12), " ".join(words)
            readings = [f"funding +{size} named {quoted(name)}", f"sources {name} {size}; others the rest"]
            raise Unsure("That could be new money, or a source that you have.", readings)
        return None
    s.take("lose", "down")
    if s.says("last_month"):
        s.tokens = [
            replace(t, role="after")
            if t.kind == "date" and t.role in ("in", "") and t.value[0] and not _is_a_first(t)
            else t
            for t in s.tokens
        ]
    money = s.one("money", "number", where=lambda token: token.role != "to" and could_be_money(s, token))
    amount = money.value * (12 if s.take("monthly") else 1) if money else 0
    size = f"{'+' if sign > 0 else '-'}{plain_number(amount, 12)}" if money else "begins" if sign > 0 else "ends"
    if money and not any(token.kind in ("yearly", "monthly") for token in s.tokens):
        s.assumed.append(f"That is {plain_number(amount, 12)} a year.")
    when = s.when()
    command = f"funding {size}{part('named', quoted(' '.join(words)) if words else '')}{when}"
    if sign > 0 and not is_more and amount > 0.7 * s.yearly_budget():
        raise Unsure("That could be the whole budget, or more money.", [f"budget {size[1:]}{when}", command])
    return [command]


def _budget_in_money(s: Sentence, money: Token, former: Token | None) -> Commands:
    times, now = 12 if s.take("monthly") else 1, s.yearly_budget()
    amount, sign = money.value * times, s.direction()
    s.take("keep", "offer", "new")
    readings = [f"budget {plain_number(round(each), 15)}" for each in (amount, now - amount, now + amount) if each > 0]
    if former and abs(former.value * times - now) > _NEAR * now:
        raise Unsure(f'The plan spends about {plain_number(now, 15)} a year, and not "{former.text}".', readings[:1])
    if sign and money.role != "to":
        if amount > now / 2 and money.role != "by" and not money.sign and amount != now:
            raise Unsure(f'"{money.text}" could be the whole budget, or a change in it.', readings)
        amount = now + sign * amount
    elif money.role != "to" and not 1 / _FAR < amount / (now or amount) < _FAR:
        raise Unsure(f'"{money.text}" could be the whole budget, or a change in it.', readings)
    if amount < 0:
        raise Unsure("That is more than the whole budget.", [])
    return [f"budget {plain_number(round(amount), 15)}{s.when()}"]


def _budget_each_year(s: Sentence, size: str) -> Commands:
    """As with pay, the first step comes in the second year, unless she names a month."""
    months, (first, last) = s.session.months, s.period()
    steps = [f"budget {size} from {month_key(month)}" for month in range(first or months[0] + 12, months[-1] + 1, 12)]
    if steps and last is None and (s.says("again_each_year") or s.says("growing")):
        return steps
    once = f"budget {size}{dated(first, last)}"
    raise Unsure("That could be once, or again each year.", [once, *filter(None, ["; ".join(steps)])])


def budget(s: Sentence) -> Commands:
    if s.has("share", "money") and not s.has("up", "down"):  # a fifth of it goes away
        s.tokens = [replace(t, kind="lose") if t.kind == "stop" and t.says("vanishing") else t for t in s.tokens]
    is_bare_cut = s.has("share") and s.says("cutting") and not s.has("site")
    is_bare_money = any(t.kind == "money" or (t.kind == "number" and not t.text[-1].isdigit()) for t in s.tokens)
    is_whole = s.has("share", "times") or any(t.kind in ("money", "number") and t.role == "to" for t in s.tokens)
    if s.has("budget") and is_whole and not s.has("funding"):  # who cuts it, but "Title X money" is only a part
        is_a_part = s.before("budget")
        while s.one(
            "funder", where=lambda token: token.says("authority") or token.role != "of" or not is_a_part(token)
        ):
            pass
    given = values_at(s.session, at("funders.funding")) if s.has("funding") and not s.has("budget") else []
    is_named = bool(s.take("budget", "funding"))
    if not is_named and (s.has("unknown", "people") or not (is_bare_cut or is_bare_money)):
        return None
    share = next((token for token in s.tokens if token.kind == "share"), None)
    later = pairwise([*s.tokens[s.tokens.index(share) :], share]) if share else ()
    is_repeated = any(one.kind == "yearly" and two.kind not in ("budget", "funding") for one, two in later)
    is_repeated |= share is not None and s.says("again_each_year")
    s.take("yearly")
    former = s.former()
    if money := take_money(s):
        is_for_what = is_named or s.has("monthly") or any(token.kind == "yearly" for token in s.tokens)
        commands = _budget_in_money(s, money, former)
        if not is_for_what and s.tokens[0].kind in ("start", "up"):
            raise Unsure(f'It is not clear what "{money.text}" is for.', commands or [])
        return commands
    if bare := s.one("number", where=lambda token: token.value <= 100):
        size = f"{'+' if s.direction() > 0 else '-'}{plain_number(bare.value)}%"
        raise Unsure(f'"{bare.text}" could be a percentage or an amount.', [f"budget {size}{s.when()}"])
    if bare := s.one("number"):
        raise Unsure(f'"{bare.text}" is very little for a budget. Give the amount in full.', [])
    size = s.change("budget {}", of_whole=True)
    if is_repeated and size:
        return _budget_each_year(s, size)
    if given and (factor := relative_factor(size)) is not None:  # of the funding, and not of what is spent
        return [
            f'funding {size[0]}{plain_number(tidy(abs(factor - 1) * given[0], 5), 9)} named "{ALL_SOURCES}"{s.when()}'
        ]
    return [f"budget {size}{s.when()}"] if size else None


def _trend(s: Sentence, name: str, rest: str) -> Commands:
    size = s.change(f"{name} {{}}{rest}")
    yearly = " yearly" if s.take("yearly") else ""
    return [f"{name} {size}{rest}{yearly}{s.when()}"] if size else None


def pay(s: Sentence) -> Commands:
    if s.has("funder") and not s.has("staff"):  # "Medicaid pays less" is no cut in pay
        return None
    is_a_raise = any(token.says("raising") and not s.before("staff")(token) for token in s.tokens)
    is_a_noun = any(one.kind == "share" and two.says("raising") for one, two in pairwise(s.tokens))  # 4% raises
    is_given = s.has("staff", "offer") or (s.has("people") and s.says("getting"))  # give everyone a raise of 4%
    is_a_raise = is_a_raise and s.has("share") and (is_a_noun or is_given)
    if not (s.take("pay") or is_a_raise or (s.has("staff") and s.take("cost"))):
        return None
    s.take("staff", "offer")
    s.one("funding", where=lambda token: is_a_noun and token is s.tokens[0])  # fund a 4% raise
    with_prices = s.has("and") and not s.has("agency") and bool(s.take("price"))
    commands = _trend(s, "pay", s.at())
    return commands and commands + ([commands[0].replace("pay", "prices", 1)] if with_prices else [])


def prices(s: Sentence) -> Commands:
    if not (
        s.has("price", "cost")
        or (s.has("method") and s.has("money"))
        or (s.has("supplies") and s.says("going") and s.has("up"))
    ):
        return None
    is_supplies, is_price = bool(s.take("supplies")) or s.has("method", "long_acting"), bool(s.take("price"))
    is_cost = bool(s.take("cost"))  # "pills cost 50" is a price, and "pill price 50" may be a change
    if s.says("inflation") and s.has("times"):  # the plan has no rate to double
        return None
    if not (is_supplies or (is_price and not (s.has("yearly") or s.says("everything")))):
        if is_price and not (is_cost or s.says("everything")):
            s.assumed.append('All costs move, pay included. For contraceptives alone, say "supply prices".')
        return _trend(s, "costs", s.at())
    s.former()
    if money := s.one(
        "money", "number", where=lambda t: t.kind == "money" or t.role == "to" or (is_cost and not s.has("up", "down"))
    ):
        sign, methods, when = s.direction(), s.methods(), s.when()
        if money.role in ("to", "at", "for"):  # the new price, whichever way it moves
            sign = 0
        s.take("quantity")
        s.one("pay", where=lambda token: token.says("paying"))
        if money.role == "by" and not sign:
            raise Unsure(f'"by {money.text}" could be more or less.', [f"prices {each}10%" for each in "+-"])
        now = {m: values_at(s.session, at("methods.unit_cost", m))[0] for m in methods}
        new = {m: max(0, price + sign * money.value) if sign else money.value for m, price in now.items()}
        return [f"set methods.{quoted(m)}.unit_cost = {plain_number(each)}{when}" for m, each in new.items()] or None
    return _trend(s, "prices", s.for_methods())


def population(s: Sentence) -> Commands:
    if not s.take("population"):
        return None
    s.one("funder", where=lambda token: token.says("authority") and s.before("population")(token))
    size, when = s.change("growth {}", past_to=s.says("a_rate")), s.when(ends=False)
    if size and not s.take("yearly") and not s.says("a_rate"):
        raise Unsure("That could be each year, or once.", [f"growth {size}{when}", f"demand {size}{when}"])
    return [f"growth {size}{when}"] if size else None


def _take_early_removal(s: Sentence) -> bool:
    """Its words may stand apart, as in "have their implants taken out early"."""
    removal = (
        s.says("early")
        and s.has("method", "long_acting")
        and s.one("lose", "down", "measure", where=lambda t: t.says("taking_out"))
    )
    if (
        not removal
        and s.has("method", "long_acting")
        and s.one("measure", where=lambda token: token.value == "removals")
    ):
        s.assumed.append("Those are removals before the end of a device's life.")
        return True
    return bool(removal and s.one("unknown", "edge", where=lambda token: token.says("early")))


def dropout(s: Sentence) -> Commands:
    is_quitting = s.has("people") and s.has("share", "times") and s.has("up", "down") and s.has("lose", "stop")
    is_quitting |= s.has("people") and s.has("times") and s.says("quitting")
    if not (s.take("dropout") or _take_early_removal(s) or (is_quitting and s.take("lose", "stop"))):
        return None
    if s.one("up", where=lambda token: token.says("improving")):
        s.tokens = [*s.tokens, Token("down", None, "")]
    if s.take("worse"):
        s.tokens = [*s.tokens, Token("up", None, "")]
    s.take("package", "supplies")
    rest = f"{s.for_methods()}{s.at()}"
    return [f"dropout {size}{rest}{s.when()}"] if (size := s.change(f"dropout {{}}{rest}")) else None


def demand(s: Sentence) -> Commands:
    has_direction = (s.has("up", "down", "times") or any(token.sign for token in s.tokens)) and not s.says("not_demand")
    if has_direction and s.has("share", "times") and s.one("measure", where=lambda token: token.value == "visits"):
        if not s.has("cost", "price", "demand", "measure"):
            size, rest = s.change("demand {}"), f"{s.at()}{s.when()}"
            raise Unsure(
                "That could be women who come, or room for them.", [f"{c} {size}{rest}" for c in ("demand", "hours")]
            )
        return None
    is_implied = has_direction and s.has("method", "long_acting", "people") and s.has("share", "times", "up")
    if not (s.take("demand") or is_implied) or s.has("lose"):
        return None
    if re.search("people down (filler )?method", s.shape):  # they drop the pill
        return None
    if s.has("start") and not s.has("share", "times", "up", "down"):  # "add implants" is about offering them
        return None
    s.take("new", "supplies")
    s.one("start", where=lambda token: token.says("using"))
    commands = _trend(s, "demand", f"{s.for_methods()}{s.at()}")
    if (
        commands
        and " yearly" in commands[0]
        and s.says("women")
        and not any(t.kind in ("demand", "method", "agency") for t in s.tokens)
    ):
        growth = commands[0].replace("demand", "growth", 1).replace(" yearly", "")
        raise Unsure("That could be the population, or the women who come.", [growth, *commands])
    if commands and _may_be_its_price(s):
        raise Unsure("That could be its demand or its price.", [*commands, commands[0].replace("demand", "prices", 1)])
    return commands


def _may_be_its_price(s: Sentence) -> bool:
    """As in "Jadelle is up 8%" and "implants go up 8%"."""
    found = re.search("method (filler )*(up|down|times)", s.shape)
    if not found or any(token.kind in ("demand", "people", "agency") or token.says("using") for token in s.tokens):
        return False
    method, after = s.tokens[s.shape.count(" ", 0, found.start()) :][:2]
    brands = LIBRARY[method.value.kind].brands if method.value.kind else ()
    return after.says("going") or stems(method.text) in map(stems, brands)
