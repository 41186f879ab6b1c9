"""Sentences about the budget and its sources."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from fpplanner.analysis.changes.present import at
from fpplanner.analysis.funding import ALL_SOURCES, still_given
from fpplanner.analysis.whatif import relative_factor
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.parts import Commands, could_be_money, part, take_money
from fpplanner.dialogue.sentences.sentence import LESS, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.vocabulary import phrase_in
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
    if not (factor := relative_factor(size := s.change("funding {}"))) or factor == 1:
        return None
    when = s.when()
    if not (known := still_given(s.session, name)):
        command = f"funding {size} named {quoted(name)}{when}"  # it asks what the source gives
        if s.says("authority"):
            raise Unsure(
                f"That could be of all your money, or of what {name} gives.", [f"budget {size}{when}", command]
            )
        return [command]
    money = plain_number(tidy(abs(factor - 1) * known, 5), 9)
    return [f"funding {'+' if factor > 1 else '-'}{money} named {quoted(name)}{when}"]


def _from_one_sum_to_another(s: Sentence, name: str, former: Token) -> Commands:
    new = s.one("money", "number", where=lambda token: token.role == "to")
    if not (new and could_be_money(s, new) and could_be_money(s, former)) or new.value == former.value:
        return None
    more = (new.value - former.value) * (12 if s.take("monthly") else 1)
    s.take("funding", "yearly", "offer", *(["up"] if more > 0 else ["down"]))
    return [f"funding {'+' if more > 0 else '-'}{plain_number(abs(more), 12)} named {quoted(name)}{s.when()}"]


def share_that_leaves(s: Sentence) -> Commands:
    """As in "DANIDA pays a quarter of our budget, and leaves in 2029"."""
    names = _names_of_sources(s)
    gives = re.search(
        r"(funder|unknown) (and |filler )*(pay|offer) (article )?share of (filler )*(budget|funding)", s.shape
    )
    if not (gives and len(names) == 1 and s.one("stop", "lose") and (share := s.one("share"))):
        return None
    s.take("funder", "unknown", where=lambda token: _is_in_a_name(s, token))
    s.take("pay", "offer", "budget", "funding")
    _after_its_last_month(s)
    return [f"funding -{plain_number(tidy(share.value * s.yearly_budget(), 5), 12)} named {quoted(names[0])}{s.when()}"]


def _after_its_last_month(s: Sentence) -> None:
    """A grant that ends in March pays for March."""
    if s.says("last_month"):
        s.tokens = [
            replace(t, role="after")
            if t.kind == "date" and t.role in ("in", "") and t.value[0] and not t.is_a_first
            else t
            for t in s.tokens
        ]


def _for_its_year(s: Sentence) -> None:
    """A sum that she gets "in 2028" is that year's. A budget that rises to it then stays there."""
    kinds = [token.kind for token in s.tokens]
    is_a_step = any(t.kind in ("up", "down", "lose") and not t.says("more_or_less") for t in s.tokens)
    is_a_step |= any(t.kind in AMOUNTS and t.role == "to" for t in s.tokens) or s.says("beginning") or s.says("lasting")
    if not (is_a_step or {"yearly", "monthly", "new"} & set(kinds)) and sum(kind in TIMES for kind in kinds) == 1:
        time = next(token for token in s.tokens if token.kind in TIMES)
        is_a_year = (time.kind, time.value, time.role) == ("soon", 12, "") and s.says("giving")
        if is_a_year or (time.kind == "date" and time.role == "in" and not time.value[0]):
            s.tokens = [replace(time, role="for") if token is time else token for token in s.tokens]


def funding(s: Sentence) -> Commands:
    if not s.has("funding", "funder") or (s.has("share", "times") and (s.has("budget") or not s.has("funder"))):
        return None
    if len(_names_of_sources(s)) > 1:
        return None
    is_a_provider = s.says("a_provider") and s.says("shutting") and not s.has("funding", "budget", "money")
    if is_a_provider or re.search(
        "funder (people|demand)", s.shape
    ):  # another clinic closes, or Medicaid patients come
        return None
    words = []
    while token := s.one("funder", "unknown", where=lambda each: _is_in_a_name(s, each)):
        words.append(token.text.removesuffix("'s"))
    if s.has("share", "times"):
        return _part_of_a_source(s, " ".join(words))
    if not (words or any(not token.says("all_money") for token in s.tokens if token.kind == "funding")):
        return None
    if words and (former := s.former()):
        return _from_one_sum_to_another(s, " ".join(words), former)
    is_budget, is_reduced = s.has("budget"), s.has("down") and not s.has("stop", "lose", "stockout", "no")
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
    _after_its_last_month(s)
    money = s.one("money", "number", where=lambda token: token.role != "to" and could_be_money(s, token))
    amount = money.value * (12 if s.take("monthly") else 1) if money else 0
    size = f"{'+' if sign > 0 else '-'}{plain_number(amount, 12)}" if money else "begins" if sign > 0 else "ends"
    if money and not any(token.kind in ("yearly", "monthly") for token in s.tokens):
        s.assumed.append(f"That is {plain_number(amount, 12)} a year.")
    if money and sign > 0:
        _for_its_year(s)
    when = s.when()
    command = f"funding {size}{part('named', quoted(' '.join(words)) if words else '')}{when}"
    if is_reduced and not money and not s.says("dropping"):
        raise Unsure("That could be a part of it, or all.", [command.replace("ends", LESS, 1), command])
    is_a_gift = s.says("giving") and not (
        is_more or s.says("lasting") or {"yearly", "monthly"} & {t.kind for t in s.tokens}
    )
    if money and sign > 0 and is_a_gift and any(t.kind == "date" and t.role == "in" and t.value[0] for t in s.tokens):
        raise Unsure('That could come once, or each year. Say "for 2028", or "a year".', [command])
    said = (token for token in s.tokens if not token.says("hedge"))
    if sign > 0 and not is_more and any(one.says("to_be") and two is money for one, two in pairwise(said)):
        raise Unsure('That could be new money, or all that it gives. For a change, say "from ... to ...".', [command])
    if sign > 0 and not is_more and amount > 0.7 * s.yearly_budget():
        raise Unsure("That could be the whole budget, or more money.", [f"budget {size[1:]}{when}", command])
    return [command]


def _all_sources(s: Sentence, more: float) -> Commands:
    return [f'funding {"+" if more >= 0 else "-"}{plain_number(abs(more), 9)} named "{ALL_SOURCES}"{s.when()}']


def _budget_in_money(s: Sentence, money: Token, former: Token | None, funding: float | None) -> Commands:
    """`funding` is the plan's, where she speaks of that and not of what is spent."""
    times, now = 12 if s.take("monthly") else 1, funding or s.yearly_budget()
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
    _for_its_year(s)
    if funding and round(amount - funding):
        return _all_sources(s, amount - funding)
    return [f"budget {plain_number(round(amount), 15)}{s.when()}"]


def _budget_each_year(s: Sentence, size: str) -> Commands:
    """As with pay, the first step comes in the second year, unless she names a month."""
    months, (first, last) = s.session.months, s.period()
    steps = [f"budget {size} from {month_key(month)}" for month in range(first or months[0] + 12, months[-1] + 1, 12)]
    if steps and last is None and (s.says("again_each_year") or s.says("growing")):
        return steps
    once = f"budget {size}{dated(first, last)}"
    raise Unsure("That could be once, or again each year.", [once, *filter(None, ["; ".join(steps)])])


def no_budget(s: Sentence) -> Commands:
    """To lift a cap is to have none."""
    is_lifted = s.says("a_cap") and s.one("lose", "up", "down", "stop", "no", "not", where=lambda t: t.says("lifting"))
    return [f"budget none{s.when()}"] if is_lifted and s.take("budget") else None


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
        s.tokens = [replace(t, kind="lose") if t.kind == "stop" and t.says("vanishing") else t for t in s.tokens]
    is_bare_cut = s.has("share") and s.says("cutting") and not s.has("site")
    is_bare_money = any(t.kind == "money" or (t.kind == "number" and not t.text[-1].isdigit()) for t in s.tokens)
    is_bare_money |= bool(re.search("number (up|down) yearly", s.shape)) and any(
        t.kind == "number" and t.value > _NEAR * s.yearly_budget() for t in s.tokens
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
    if not is_named and (s.has("unknown") or s.supposes("people") or not (is_bare_cut or is_bare_money)):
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
    s.one("start", where=lambda token: token.says("receiving") and s.has("down"))  # we receive a quarter less
    former = s.former()
    if money := take_money(s):
        is_for_what = is_named or s.has("monthly") or any(token.kind == "yearly" for token in s.tokens)
        commands = _budget_in_money(s, money, former, given[0] if given else None)
        if not is_for_what and s.tokens[0].kind in ("start", "up"):
            raise Unsure(f'It is not clear what "{money.text}" is for.', commands or [])
        return commands
    if not is_named and s.has("number") and not s.has("share"):  # "two more facilities" is no sum
        return None
    if bare := s.one("number", where=lambda token: token.value <= 100):
        size = f"{'+' if s.direction() > 0 else '-'}{plain_number(bare.value)}%"
        raise Unsure(f'"{bare.text}" could be a percentage or an amount.', [f"budget {size}{s.when()}"])
    if bare := s.one("number"):
        raise Unsure(f'"{bare.text}" is very little for a budget. Give the amount in full.', [])
    if phrase_in(s.text, "we_get"):
        _for_its_year(s)
    size = s.change("budget {}", of_whole=True)
    if is_repeated and size:
        return _budget_each_year(s, size)
    if given and (factor := relative_factor(size)) is not None:  # of the funding, and not of what is spent
        return _all_sources(s, tidy((factor - 1) * given[0], 5))
    return [f"budget {size}{s.when()}"] if size else None
