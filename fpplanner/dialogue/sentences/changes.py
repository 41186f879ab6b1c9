"""The rules for sentences that change the plan. Each gives commands, or nothing if the sentence is not its kind."""

from dataclasses import replace

from fpplanner.common.months import month_key, month_name
from fpplanner.common.numbers import plain_number, signed_percent
from fpplanner.common.text import quoted
from fpplanner.dialogue.prompt.words import inputs_called, match_inputs
from fpplanner.dialogue.sentences.scan import ROLES, Token
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure

Commands = list[str] | None
_BEGINNING = ("start", "offer", "up", "new", "package", "open", "supplies")
_A_DAY = 0.2  # of a five-day week
_HOURS_A_DAY, _WEEKS_A_MONTH = 8, 52 / 12
_SMALLEST_BUDGET = 1000


def _share(token: Token) -> str:
    return f"{plain_number(100 * token.value, 4)}%"


def _part(keyword: str, value: str) -> str:
    return f" {keyword} {value}".replace("  ", " ") if value else ""


def _money(s: Sentence) -> Token | None:
    return s.one("money") or s.one("number", where=lambda token: token.value >= _SMALLEST_BUDGET)


def _monthly_money(s: Sentence) -> str:
    """Only where she says that it is for a month or a year."""
    if not s.has("monthly", "yearly") or not (token := _money(s)):
        return ""
    s.take("cost", "pay", "budget")
    return plain_number(token.value if s.take("monthly") else token.value / 12 * bool(s.take("yearly")))


def stock_out(s: Sentence) -> Commands:
    if not (s.take("stockout") or (s.has("no") and s.has("method") and s.has("span", "date") and s.take("no"))):
        return None
    s.take("supplies", "offer", "start", "quantity")
    methods, place, in_one_month = (
        s.methods(),
        s.at(),
        any(t.kind == "date" and t.role == "in" and t.value[0] for t in s.tokens),
    )
    first, last = s.period()
    if not methods:
        raise Unsure("Which method runs out?", [f"stockout {method}" for method in s.session.methods])
    if first is None and last is not None:
        first = s.session.start
        s.assumed.append(f"It begins in {month_name(first)}.")
    last = first if last is None and in_one_month else last
    when = "".join(f" {word} {month_key(month)}" for word, month in (("from", first), ("through", last)) if month)
    return [f"stockout {method}{place.replace(chr(34), '')}{when}" for method in methods]


def workers(s: Sentence) -> Commands:
    if not s.take("workers"):
        return None
    each = s.one("number", where=s.before("people", "demand")) if s.has("monthly") else None
    count, cost = s.count("workers"), _monthly_money(s)
    s.take(*_BEGINNING, *["monthly", "demand", "reach"] * bool(each))
    parts = [
        _part("", count),
        s.for_methods("giving"),
        _part("each", (each and plain_number(each.value)) or ""),
        _part("cost", cost),
    ]
    return [f"workers{''.join(parts)}{s.at()}{s.when()}"]


def mobile(s: Sentence) -> Commands:
    if not s.take("mobile"):
        return None
    days = s.one("number", where=s.before("day", "mobile")) or s.one("times")
    each = s.one("number", where=s.before("people", "demand")) if s.take("daily") else None
    is_weekly = bool(s.take("weekly"))
    if days and not (is_weekly or s.take("monthly")):
        if s.take("yearly"):
            days = Token("number", days.value / 12, days.text)
        else:
            s.assumed.append(f"That is {plain_number(days.value)} days a month.")
    count = (days.value if days else float(is_weekly or bool(s.take("monthly")))) * (_WEEKS_A_MONTH if is_weekly else 1)
    s.take(*_BEGINNING, "day", "move")
    parts = [
        _part("", plain_number(count, 3) * bool(count)),
        s.for_methods("giving"),
        _part("each", (each and plain_number(each.value)) or ""),
    ]
    return [f"mobile{''.join(parts)}{s.at()}{s.when()}"]


def self_injection(s: Sentence) -> Commands:
    if not s.take("self_injection"):
        return None
    share = s.one("share")
    while s.one("method", where=lambda token: token.value.kind in ("injectable", "dmpa_sc")):
        pass
    s.take(*_BEGINNING, "move", "switch", "demand")
    return [f"self-injection{_part('', _share(share) if share else '')}{s.when(ends=False)}"]


def postpartum(s: Sentence) -> Commands:
    if not s.take("postpartum"):
        return None
    s.take(*_BEGINNING)
    return [f"postpartum{s.at()}{s.when()}"]


def radio(s: Sentence) -> Commands:
    if not s.take("radio"):
        return None
    cost = _monthly_money(s)
    s.take(*_BEGINNING)
    return [f"radio{_part('', cost)}{s.when()}"]


def close(s: Sentence) -> Commands:
    session = s.session
    is_moving = s.has("move") or (s.has("share") and any(t.kind == "agency" and t.role == "to" for t in s.tokens))
    is_closing = s.has("stop", "lose") or (s.has("down") and not s.has("share", "number", "money", "times"))
    if not (is_closing or is_moving) or not (s.has("agency") or (s.has("site") and is_closing)):
        return None
    if s.has("down") and not s.says("dropping"):
        return None
    s.take("stop", "lose", "down", "move")
    if not s.has("agency"):
        if len(session.agencies) > 1:
            raise Unsure("Which one closes?", [f"close {quoted(each)}" for each in session.agencies])
        return [f"close {quoted(session.agencies[0])}{s.when(ends=False)}"]
    if not is_moving:
        when = s.when()
        return [f"close {quoted(token.value)}{when}" for token in s.take("agency")]
    moved_to = [later for earlier, later in zip(s.tokens, s.tokens[1:], strict=False) if earlier.says("toward")]
    to, share = s.one("agency", where=lambda token: token.role == "to" or token in moved_to), s.one("share")
    closed = [each for each in session.agencies if session.value("closes", each) is not None]
    names = {token.value for token in s.take("agency")} or set(closed)
    if len(names) != 1 or not (to or share):
        return None
    agency = names.pop()
    if not is_closing and agency not in closed:
        s.assumed.append(f"{agency} closes, as women transfer only from a clinic that does.")
    sent = f" send {_share(share) if share else '100%'}{f' to {quoted(to.value)}' if to else ''}"
    return [f"close {quoted(agency)}{s.when(ends=False)}{sent}"]


def open_clinic(s: Sentence) -> Commands:
    if not (s.has("site") and s.has("start", "open", "new")) or s.has("staff", "weekday", "hours", "agency"):
        return None
    if not (s.has("new", "article", "start", "up", "named") or s.has("number", "share")):
        return None
    s.take("start", "open", "new", "up")
    s.one("number", where=lambda token: token.value == 1)
    s.one("share", "unknown", where=lambda token: token.says("ordinal"))
    name = []
    is_named = bool(s.take("named"))
    while token := s.one("unknown", where=lambda each: is_named or each.text[0].isupper()):
        name.append(token.text)
    return [f"open named {quoted(' '.join(name) or 'new clinic')}{s.when(ends=False)}"]


def offer_method(s: Sentence) -> Commands:
    if not s.has("start", "offer") or not (token := s.one("method", where=lambda each: bool(each.value.kind))):
        return None
    s.take("start", "offer", "new", "supplies", "package")
    share = s.one("share") if not token.value.own else None
    if s.has("share", "times"):
        return None
    return [f"offer {token.value.kind}{_part('share', _share(share) if share else '')}{s.when(ends=False)}"]


def stop_method(s: Sentence) -> Commands:
    is_dropped = s.says("dropping")
    if not (s.has("stop") or is_dropped) or s.has("share", "times", "number") or not (methods := s.methods()):
        return None
    s.take("stop", "offer", "supplies", *["down", "lose"] * is_dropped)
    return [f"stop {quoted(', '.join(methods))}{s.at()}{s.when()}"]


def staff(s: Sentence) -> Commands:
    if not s.take("staff"):
        return None
    s.take("new", "package")
    if s.has("share", "times"):
        return [f"hours {s.change('hours {}')}{s.at()}{s.when()}"]
    sign, token = s.direction(), s.one("number", where=lambda each: each.role != "to" and each.value < _SMALLEST_BUDGET)
    count = plain_number(token.value) if token else "1"
    rest = f"{s.at()}{_part('cost', _monthly_money(s))}{s.when()}"
    if not sign:
        raise Unsure("That could be more staff or fewer.", [f"staff {each}{count}{rest}" for each in "+-"])
    if not (token or s.says("one_more")):
        s.assumed.append("It is one member of staff.")
    return [f"staff {'+' if sign > 0 else '-'}{count}{rest}"]


def hours(s: Sentence) -> Commands:
    if not s.has("hours", "weekday", "day"):
        return None
    is_closing, is_opening = bool(s.take("stop")), bool(s.take("open", "offer"))
    named = s.take("weekday")
    days = sum(token.value or 1 for token in named)
    if token := s.one("number", where=lambda each: each.role != "to" and s.before("day", "hours")(each)):
        if s.has("day") and not (s.has("up", "down", "start") or is_closing):  # the days in all, or more of them?
            return None
        per_day = 1 if s.has("day") else 1 / _HOURS_A_DAY * (5 if s.take("daily") else 1)
        days = token.value * per_day * (1 if not named or s.has("day") else len(named))
    elif s.has("day"):
        days = days or 1
    s.take("hours", "day", "weekly", "package", "new", "keep")
    if not days:
        return [f"hours {size}{s.at()}{s.when()}"] if (size := s.change("hours {}")) else None
    sign = -1 if is_closing else s.direction() or int(is_opening or bool(named))
    s.assumed.append(f"The week is five days of {_HOURS_A_DAY} hours now, and an evening counts as a day.")
    return [f"hours {signed_percent(max(0, 1 + sign * days * _A_DAY))}{s.at()}{s.when()}"] if sign else None


def funding(s: Sentence) -> Commands:
    if not s.has("funding", "funder") or s.has("share", "times"):
        return None
    words = [token.text for token in s.take("funder")]
    while token := s.one("unknown", where=lambda each: each.text[0].isupper() and each is not s.tokens[0]):
        words.append(token.text)
    if not (words or any(not token.says("all_money") for token in s.tokens if token.kind == "funding")):
        return None
    s.take("funding", "budget", "yearly")
    is_over = bool(s.take("stop", "stockout", "no"))
    is_new = bool(s.take("new", "offer")) or s.says("getting") or s.says("also_from") or s.has("money")
    if not (sign := -1 if is_over else s.direction() or int(is_new)):
        return None
    s.take("lose", "down")
    if s.says("last_month"):
        s.tokens = [
            replace(t, role="after") if t.kind == "date" and t.role == "in" and t.value[0] else t for t in s.tokens
        ]
    money = s.one("money", "number", where=lambda token: token.role != "to" and token.value >= _SMALLEST_BUDGET)
    size = f"{'+' if sign > 0 else '-'}{plain_number(money.value, 12)}" if money else "begins" if sign > 0 else "ends"
    return [f"funding {size}{_part('named', quoted(' '.join(words)) * bool(words))}{s.when()}"]


def budget(s: Sentence) -> Commands:
    is_bare_cut = s.has("share") and s.says("cutting")
    is_bare_money = any(t.kind == "money" or (t.kind == "number" and not t.text[-1].isdigit()) for t in s.tokens)
    is_named = bool(s.take("budget", "funding"))
    if not is_named and (s.has("unknown", "people") or not (is_bare_cut or is_bare_money)):
        return None
    s.take("yearly", *["funder"] * s.has("share", "times") * (not s.says("all_money")))
    if money := _money(s):
        amount, sign = money.value * (12 if s.take("monthly") else 1), s.direction()
        s.take("keep", "offer")
        if sign and money.role != "to":
            amount = s.yearly_budget() + sign * amount
        if amount < 0:
            raise Unsure("That is more than the whole budget.", [])
        return [f"budget {plain_number(round(amount), 15)}{s.when()}"]
    if bare := s.one("number", where=lambda token: token.value <= 100):
        size = f"{'+' if s.direction() > 0 else '-'}{plain_number(bare.value)}%"
        raise Unsure(f'"{bare.text}" could be a percentage or an amount.', [f"budget {size}{s.when()}"])
    return [f"budget {size}{s.when()}"] if (size := s.change("budget {}", of_whole=True)) else None


def _trend(s: Sentence, name: str, rest: str) -> Commands:
    size = s.change(f"{name} {{}}{rest}")
    yearly = " yearly" * bool(s.take("yearly"))
    return [f"{name} {size}{rest}{yearly}{s.when()}"] if size else None


def pay(s: Sentence) -> Commands:
    is_a_raise = any(token.says("raising") and not s.before("staff")(token) for token in s.tokens)
    if not (s.take("pay") or (s.has("staff") and (s.take("cost") or (is_a_raise and s.has("share"))))):
        return None
    s.take("staff", "offer")
    return _trend(s, "pay", s.at())


def prices(s: Sentence) -> Commands:
    if not (s.has("price", "cost") or (s.has("method") and s.has("money"))):
        return None
    is_supplies, is_price = bool(s.take("supplies")) or s.has("method", "long_acting"), bool(s.take("price"))
    s.take("cost")
    if not (is_supplies or (is_price and not s.has("yearly"))):
        return _trend(s, "costs", "")
    if money := s.one("money", "number", where=lambda token: token.role == "to" or not s.has("up", "down")):
        s.take("up", "down", "quantity")
        methods, when = s.methods(), s.when()
        return [f"set methods.{quoted(m)}.unit_cost = {plain_number(money.value)}{when}" for m in methods] or None
    return _trend(s, "prices", s.for_methods())


def population(s: Sentence) -> Commands:
    if not s.take("population"):
        return None
    size, when = s.change("growth {}"), s.when(ends=False)
    if size and not s.take("yearly") and not s.says("a_rate"):
        raise Unsure("That could be each year, or once.", [f"growth {size}{when}", f"demand {size}{when}"])
    return [f"growth {size}{when}"] if size else None


def dropout(s: Sentence) -> Commands:
    if not s.take("dropout"):
        return None
    if s.one("up", where=lambda token: token.says("improving")):
        s.tokens = [*s.tokens, Token("down", None, "")]
    s.take("package")
    rest = f"{s.for_methods()}{s.at()}"
    return [f"dropout {size}{rest}{s.when()}"] if (size := s.change(f"dropout {{}}{rest}")) else None


def demand(s: Sentence) -> Commands:
    if not (s.take("demand") or s.has("method", "long_acting", "people")) or s.has("lose"):
        return None
    s.take("new", "supplies")
    s.one("start", where=lambda token: token.says("using"))
    return _trend(s, "demand", f"{s.for_methods()}{s.at()}")


def any_input(s: Sentence) -> Commands:
    """Whatever the catalog has a name for."""
    agency, methods, when = s.one("agency"), s.methods(), s.when()
    value = s.one(
        "share",
        "number",
        "money",
        where=lambda token: token.role == "to" or not (token.sign or s.has("up", "down", "lose", "start")),
    )
    size = _share(value) if value and value.kind == "share" else plain_number(value.value, 12) if value else ""
    s.take(*["up", "down"] * bool(value))
    size = size or ("-100%" if s.take("stop") else s.change("set INPUT {}"))
    words = [token for token in s.left_over() if token.kind not in ("not", "no", "monthly", *ROLES)]
    text = " ".join(dict.fromkeys(token.text for token in words))
    if not (size and text) or any(token.kind in ("number", "money", "share", "date", "span") for token in words):
        return None
    found = [
        each
        for method in methods or [""]
        for each in match_inputs(s.session, f"{agency.value if agency else ''} {method} {text}")
    ]
    entries = {target.field.input.key: target.field.input for target in found}
    named = inputs_called(text)
    if named and all(entry.option not in ("", *s.session.options) for entry in named):
        s.take(*{token.kind for token in words})
        raise Unsure(f"This plan has no {named[0].option.replace('_', ' ')} yet.", [f"add {named[0].option}"])
    if not found or not all(entry in named and entry.is_numeric for entry in entries.values()):
        return None
    commands = [f"set {target.path} = {size}{when}" for target in found]
    entry = found[0].field.input
    if len(entries) > 1 or (value and (value.kind == "share") != (entry.unit.kind == "share")):
        raise Unsure(
            f'"{text}" could be several inputs.' if len(entries) > 1 else f'"{size}" could be read in two ways.',
            commands[:6] if len(entries) > 1 else [],
        )
    if entry.key == "continuation" and set(methods) & set(s.session.devices):
        raise Unsure("A device has no return rate.", [f"dropout -10% for {methods[0]}"])
    s.take(*{token.kind for token in words}, *["monthly"] * ("a month" in entry.unit.name))
    return commands


RULES = (
    stock_out, workers, mobile, self_injection, postpartum, radio, hours, close, open_clinic, stop_method, pay, staff,
    funding, budget, prices, population, dropout, offer_method, demand, any_input,
)  # fmt: skip
