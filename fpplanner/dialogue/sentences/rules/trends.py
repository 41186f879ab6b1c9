"""Sentences about pay, prices, the population, dropout and demand."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import at
from fpplanner.catalog.library import LIBRARY
from fpplanner.common.numbers import plain_number, signed_percent
from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences.rules.parts import Commands, for_the_next_months
from fpplanner.dialogue.sentences.sentence import LESS, MORE, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, stems
from fpplanner.session.edits import values_at

PAY_STAYS = " pay stays"
_NEAR = 0.15
_SO_MANY_WOMEN = (
    "number (up|down) (new (method )?people|(method )?demand|people filler for method)"
    "|^(filler )*start number demand|(demand (up|down)|(up|down) demand) by number"
)


def _is_for_one_year(s: Sentence) -> bool:
    times = [token for token in s.tokens if token.kind in TIMES]
    return len(times) == 1 and times[0].role in ("", "in", "for") and (times[0].kind != "span" or times[0].value == 12)


def _in_that_month_each_year(s: Sentence) -> None:
    """As in "3% every July"."""
    for one, two in pairwise(s.tokens):
        if one.says("each") and two.kind == "date" and not two.value[1] and sum(t.kind in TIMES for t in s.tokens) == 1:
            yearly, month = Token("yearly", None, ""), replace(two, role="from")
            s.tokens = [yearly if token is one else month if token is two else token for token in s.tokens]


def _as_a_rise(s: Sentence) -> None:
    """ "Salaries 5% a year" rise."""
    if "share yearly" in s.shape and not (s.has("up", "down", "lose", "stop", "to") or any(t.sign for t in s.tokens)):
        s.tokens = [*s.tokens, Token("up", None, "")]


def _as_a_rate(s: Sentence) -> None:
    """Inflation or growth that "slows to 2%" is still a rise."""
    if (s.says("inflation") or s.says("a_rate")) and any(t.kind == "share" and t.role == "to" for t in s.tokens):
        kept = (token for token in s.tokens if token.kind != "down")
        s.tokens = [replace(token, role="") if token.kind == "share" else token for token in kept]


def _trend(s: Sentence, name: str, rest: str) -> Commands:
    if name in ("pay", "costs", "prices"):
        _in_that_month_each_year(s)
        _as_a_rise(s)
    if re.search(
        "(up|down) (filler )*yearly (cost|pay|people|demand|price) by", s.shape
    ):  # cut annual costs by so much
        s.one("yearly")
    # A method that goes to a share may be that share of all. Pay that goes to a share may be a rate.
    size = s.change(
        f"{name} {{}}{rest}",
        of_whole=s.goes_to_a_share and s.has("down") and not (rest and name == "demand") and not s.has("yearly"),
    )
    if name == "demand" and size and (steps := s.by_steps()):
        return [f"{name} {size}{rest}{steps}"]
    said = s.take("yearly")
    if len(said) == 1 and said[0].says("inflation") and _is_for_one_year(s):  # that year's prices stay
        return [f"{name} {size}{rest}{dated(s.period()[0], None)}"] if size else None
    if said:
        for_the_next_months(s)
    first, last = s.period()
    first = first or (s.session.start if said and last else None)  # "for two years" is two steps
    return [f"{name} {size}{rest}{' yearly' if said else ''}{dated(first, last)}"] if size else None


def _is_one_cadre(s: Sentence, token: Token) -> bool:
    is_one_person = not (token.text.endswith("s") or token.says("the_staff") or s.before("pay", "cost")(token))
    return token.kind == "staff" and (is_one_person or not (token.says("the_staff") or token.says("most_staff")))


def _from_that_year(s: Sentence) -> None:
    """A raise "for 2028" is not taken back in 2029."""
    times = [token for token in s.tokens if token.kind in TIMES]
    is_a_year = [(t.kind, t.role) for t in times] == [("date", "for")] and (
        not times[0].value[0] or times[0].months == 12
    )
    if (
        is_a_year
        and (s.says("raising") or s.says("a_lasting_rise"))
        and not (s.says("only") or s.says("just") or s.says("once"))
    ):
        s.tokens = [replace(token, role="from") if token is times[0] else token for token in s.tokens]


def pay(s: Sentence) -> Commands:
    if s.has("supplies", "method") and s.says("paying") and not s.has("staff", "and"):  # we pay more for pills
        return None
    if any(token.kind == "pay" and token.says("wages") for token in s.tokens):  # whose staff they are
        s.one("funder", where=lambda token: token.says("authority"))
    if s.has("funder") and not s.has("staff"):  # "Medicaid pays less" is no cut in pay
        return None
    is_theirs = "share staff up" in s.shape and s.says("raising")  # a 3% staff raise
    if (
        re.search("((start|lose) (article|number|filler) (new |up )?|^share (of |filler )*)staff", s.shape)
        and not is_theirs
    ):
        # A hire is a request of its own, and a share of the staff is not the size of a raise.
        return None
    is_a_raise = any(token.says("raising") and not s.before("staff")(token) for token in s.tokens)
    is_a_noun = any(one.kind == "share" and two.says("raising") for one, two in pairwise(s.tokens))  # 4% raises
    is_a_noun |= (
        bool(re.fullmatch("(filler )*up of share( yearly)?|(article )?share filler up", s.shape)) and is_a_raise
    )
    is_given = s.has("staff", "offer") or (s.has("people") and s.says("getting"))  # give everyone a raise of 4%
    is_a_raise = is_theirs or (is_a_raise and s.has("share") and (is_a_noun or is_given))
    if not (s.take("pay") or is_a_raise or (s.has("staff") and s.has(*AMOUNTS) and s.take("cost"))):
        return None
    if cadre := next((token for token in s.take("staff", "offer") if _is_one_cadre(s, token)), None):
        raise Unsure(f'The plan does not keep the pay of "{cadre.text}" apart. Give the change in all pay.', ["pay"])
    is_to_one = re.search("offer (filler |agency )*reader", s.shape)
    if (
        s.says("an_allowance")
        or is_to_one
        or any(one.kind == "reader" and two.says("receiving") for one, two in pairwise(s.tokens))
    ):
        raise Unsure("The plan does not keep that pay apart. Give the change in all pay.", ["pay"])
    if not s.has(*AMOUNTS) and s.one("stop", where=lambda token: token.says("freezing")):
        raise Unsure("Pay does not rise in a plan unless you raise it. To take a rise back, type undo.", [])
    if s.says("most_staff"):
        s.assumed.append("That is for the pay of all staff.")
    s.one("funding", where=lambda token: is_a_noun and token is s.tokens[0])  # fund a 4% raise
    with_prices = s.has("and") and not s.has("agency") and bool(s.take("price"))
    is_of_supplies = with_prices and bool(s.take("supplies"))
    _from_that_year(s)
    commands = _trend(s, "pay", s.at())
    if not (commands and with_prices):
        return commands
    rest = commands[0].removeprefix("pay")
    return [*commands, f"prices{rest}"] if is_of_supplies else [f"costs{rest}"]


def _as_a_saving(s: Sentence, commands: Commands) -> Commands:
    """Costs do not fall because she must cut them. That takes the ways to take a cut."""
    found = commands and re.fullmatch(r"costs -(\S+%)( from \S+)?", commands[0])
    if not (found and re.search("down (filler )*cost", s.shape)):
        return commands
    if phrase_in(s.text, "having_to"):
        return [f"cut {found[1]}{found[2] or ''}"]
    s.assumed.append(
        f'Everything gets cheaper, and no care is lost. To spend less at today\'s prices, type "cut {found[1]}".'
    )
    return commands


def prices(s: Sentence) -> Commands:
    _as_a_rate(s)
    if not (
        s.has("price", "cost")
        or (s.has("method") and s.has("money"))
        or (s.has("supplies") and (s.says("going") or "share yearly" in s.shape) and s.has("up"))
        or (s.has("supplies", "method") and s.has("share") and s.one("pay", where=lambda token: token.says("paying")))
    ):
        return None
    is_supplies, is_price = bool(s.take("supplies")) or s.has("method", "long_acting"), bool(s.take("price"))
    s.one("quantity", where=lambda token: is_supplies)  # the cost of a pack
    is_cost = bool(s.take("cost"))  # "pills cost 50" is a price, and "pill price 50" may be a change
    if s.says("inflation") and s.has("times"):  # the plan has no rate to double
        return None
    if not (is_supplies or (is_price and not (s.has("yearly") or s.says("everything")))):
        is_but_pay = s.says("but_pay") or (is_price and not (is_cost or s.says("everything")))
        if is_but_pay:
            s.assumed.append('That is every price but pay. For contraceptives alone, say "supply prices".')
        elif phrase_in(s.text, "naming_prices"):
            s.assumed.append('That moves pay too. To leave it out, say "prices rise".')
        return _as_a_saving(s, _trend(s, "costs", PAY_STAYS * is_but_pay + s.at()))
    former = s.former()
    s.one("number", where=lambda token: token.says("a_pronoun") and s.before("method")(token))  # one implant
    if money := s.one(
        "money", "number", where=lambda t: t.kind == "money" or t.role == "to" or (is_cost and not s.has("up", "down"))
    ):
        if s.has("start") and not s.has("up", "down") and not s.says("enlarging"):  # it cost so much at the start
            return None
        sign, methods, when = s.direction(), s.methods(), s.when()
        said = sign or s.says("a_limit") - s.says("down_to")
        if money.role in ("to", "at", "for"):  # the new price
            sign = 0
        s.take("quantity")
        s.one("pay", where=lambda token: token.says("paying"))
        if money.role == "by" and not sign:
            raise Unsure(f'"by {money.text}" could be more or less.', [f"prices {each}10%" for each in "+-"])
        now = {m: values_at(s.session, at("methods.unit_cost", m))[0] for m in methods}
        if former and any(abs(price - former.value) > _NEAR * price for price in now.values()):
            rise = f"prices {signed_percent(money.value / (former.value or 1))} for {quoted(', '.join(methods))}{when}"
            held = [f"set methods.{quoted(m)}.unit_cost = {plain_number(money.value)}{when}" for m in methods]
            raise Unsure(f'The plan\'s price is not "{former.text}".', [rise, "; ".join(held)])
        if not sign and any(price and said * (money.value - price) < 0 for price in now.values()):
            s.assumed.append(f"That goes the other way: the plan has {listing(map(plain_number, now.values()))}.")
        new = {m: max(0, price + sign * money.value) if sign else money.value for m, price in now.items()}
        return [f"set methods.{quoted(m)}.unit_cost = {plain_number(each)}{when}" for m, each in new.items()] or None
    return _trend(s, "prices", s.for_methods())


def population(s: Sentence) -> Commands:
    _as_a_rate(s)
    if not s.take("population"):
        return None
    s.one("funder", where=lambda token: token.says("authority") and s.before("population")(token))
    if s.says("a_rate") and (s.has("times") or re.search("share (up|down)$", s.shape)):
        raise s.in_doubt('Give the growth itself, as in "the population grows 3% a year".', ["growth"])
    _as_a_rise(s)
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
        and (s.has(*AMOUNTS) or not s.says("dropping"))
        and s.has("method", "long_acting")
        and s.one("measure", where=lambda token: token.value == "removals")
    ):
        s.assumed.append("Those are removals before the end of a device's life.")
        return True
    return bool(removal and s.one("unknown", "edge", where=lambda token: token.says("early")))


def staying_longer(s: Sentence) -> Commands:
    """As in "women stay on the pill longer". With a size it could be of the time, or of those who drop out."""
    if not (s.says("staying") and s.has("people", "method") and s.one("up", where=lambda t: t.says("lengthening"))):
        return None
    s.tokens = [Token("filler", None, "") if token.says("staying") else token for token in s.tokens]
    s.take("supplies")
    return [f"dropout {LESS}{s.for_methods()}{s.at()}{s.when()}"]


def dropout(s: Sentence) -> Commands:
    is_quitting = s.has("people") and s.has("share", "times") and s.has("up", "down") and s.has("lose", "stop")
    is_quitting |= s.has("people") and s.has("times") and s.says("quitting")
    if not (s.take("dropout") or _take_early_removal(s) or (is_quitting and s.take("lose", "stop"))):
        return None
    if s.says("staying") and s.has("down") and s.says("lengthening"):  # "women stay longer" says the same again
        s.tokens = [Token("filler", None, "") if t.says("staying") or t.says("lengthening") else t for t in s.tokens]
    if s.one("up", where=lambda token: token.says("improving")):
        s.tokens = [*s.tokens, Token("down", None, "")]
    if s.take("worse"):
        s.tokens = [*s.tokens, Token("up", None, "")]
    s.take("package", "supplies")
    s.one("unknown", where=lambda token: (is_quitting or s.has("method")) and token.says("early"))
    if re.match(
        "(if |filler |up )*input (filler )*(down|times|start) (filler )*(method )?dropout", s.shape
    ):  # what brings it about
        s.one("input", where=lambda token: token.value == "follow_up.calls")
    if s.says("a_no_show") and s.has(*AMOUNTS, "times"):
        size, place = s.change("dropout {}"), f"{s.for_methods()}{s.at()}{s.when()}"
        doubt = "That could be patients who drop out, or new ones who miss their first visit."
        raise Unsure(doubt, [f"dropout {size}{place}", "set attendance"] if size else [])
    rest = f"{s.for_methods()}{s.at()}{s.by_steps()}"
    levels = [token for token in s.tokens if token.kind == "share"]
    if [token.role for token in levels] == ["from", "to"] and levels[0].value and s.take("share"):
        s.take("up" if levels[1].value > levels[0].value else "down")
        s.assumed.append("The plan's own dropout changes in that proportion.")
        return [f"dropout {signed_percent(levels[1].value / levels[0].value)}{rest}{s.when()}"]
    return [f"dropout {size}{rest}{s.when()}"] if (size := s.change(f"dropout {{}}{rest}")) else None


def _counts_devices(s: Sentence) -> bool:
    """Each is a woman, as a pack of pills is not."""
    methods = {own for token in s.tokens if token.kind == "method" for own in token.value.own}
    return bool(methods and re.search("number (up|down) method", s.shape)) and methods <= set(s.session.devices)


def _more_women(s: Sentence) -> Commands:
    """As in "50 more new patients a month"."""
    is_a_count = re.search(_SO_MANY_WOMEN, s.shape) or _counts_devices(s)
    if not (is_a_count and s.has("monthly", "yearly")):
        return None
    women = s.take("number")[0].value * s.direction() / (12 if s.take("yearly") else 1)
    s.take("monthly", "new", "demand")
    size = f"{'+' if women > 0 else '-'}{plain_number(abs(women), 4)}"
    return [f"demand women {size}{s.for_methods()}{s.at()}{s.when()}"] if women else None


def demand(s: Sentence) -> Commands:
    has_direction = (s.has("up", "down", "times") or any(token.sign for token in s.tokens)) and not s.says("not_demand")
    if has_direction and s.has("share", "times") and s.one("measure", where=lambda token: token.value == "visits"):
        if not s.has("cost", "price", "demand", "measure"):
            size, rest = s.change("demand {}"), f"{s.at()}{s.when()}"
            raise Unsure(
                "That could be women who come, or room for them.", [f"{c} {size}{rest}" for c in ("demand", "hours")]
            )
        return None
    if re.search("lose share of (filler )*people", s.shape) and s.take("lose") and (share := s.one("share")):
        rest = f"{signed_percent(1 - min(1, share.value))}{s.for_methods()}{s.at()}{s.when()}"
        raise Unsure("That could be fewer new patients, or more who drop out.", [f"demand {rest}", "dropout"])
    is_implied = has_direction and s.supposes("method", "long_acting", "people") and s.has("share", "times", "up")
    is_implied |= (s.says("wanting") or s.says("asking_for")) and bool(
        re.search("down people (filler |for )+method", s.shape)
    )
    if not has_direction and re.search("share (of |filler |new )*(people|demand) .*method", s.shape):
        raise Unsure("That gives a method's share. Give the change in it.", [f"demand {MORE}{s.for_methods()}"])
    is_for_staff = not s.has("demand", "method") and any(t.kind == "people" and t.says("everyone") for t in s.tokens)
    if s.says("of_length") or is_for_staff:  # an insertion takes longer, or everyone gets a rise
        return None
    if commands := _more_women(s):
        return commands
    if not (s.take("demand") or is_implied) or s.has("lose") or s.says("hiring"):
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
    if commands and s.says("those_on_it") and " for " in commands[0]:
        if " by " in commands[0]:
            raise Unsure(
                "A goal is for all methods together. More new patients bring more users only slowly.", commands
            )
        s.assumed.append("That is the change in its new patients. Its users follow slowly.")
    if commands and _may_be_its_price(s):
        raise Unsure("That could be its demand or its price.", [*commands, commands[0].replace("demand", "prices", 1)])
    return commands


def _may_be_its_price(s: Sentence) -> bool:
    """As in "Jadelle is up 8%" and "implants go up 8%"."""
    if s.says("bargaining"):
        return True
    found = re.search("method (filler )*(up|down|times)", s.shape)
    if not found or any(token.kind in ("demand", "people", "agency") or token.says("using") for token in s.tokens):
        return False
    method, after = s.tokens[s.shape.count(" ", 0, found.start()) :][:2]
    brands = LIBRARY[method.value.kind].brands if method.value.kind else ()
    return after.says("going") or stems(method.text) in map(stems, brands)
