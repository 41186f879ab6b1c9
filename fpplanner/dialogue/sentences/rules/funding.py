"""Sentences about the sources of funding."""

import re
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise, takewhile

from fpplanner.analysis.funding import entries_of, still_given
from fpplanner.analysis.whatif import relative_factor
from fpplanner.common.numbers import parse_amount, plain_number, tidy
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.guards.times import is_over_a_span
from fpplanner.dialogue.sentences.rewording import months_of
from fpplanner.dialogue.sentences.rules.listed_sources import (
    all_that_it_gives,
    as_its_funding,
    by_their_kind,
    doubt_an_unlisted_source,
    each_year,
    funding_command,
    to_a_sum,
)
from fpplanner.dialogue.sentences.rules.parts import (
    Commands,
    as_a_loss,
    back_by_then,
    could_be_money,
    for_its_year,
    for_that_year,
    for_the_next_months,
    part,
    take_money,
)
from fpplanner.dialogue.sentences.rules.steps import doubt_a_sum_each_year, is_again_each_year
from fpplanner.dialogue.sentences.sentence import LESS, MORE, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_NEAR, _DAYS_A_MONTH, _A_QUARTER = 0.05, 30, 3
_WITHOUT_IT = "(show |filler |plan |if )*(to filler )?not (filler )*funder( funding| budget)?( (from|in|after) date)?"
_WHOLE = 0.7  # of the budget: more may be all of it, and not new money


def _is_a_name(s: Sentence, token: Token) -> bool:
    if token.says("in_a_name"):  # the Miller family
        return any(two is token and one.kind == "unknown" and _is_a_name(s, one) for one, two in pairwise(s.tokens))
    is_before_its_kind = any(one is token and two.says("a_foundation") for one, two in pairwise(s.tokens))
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
    is_a_change = s.has("up", "down", "lose", "stop", "start", "new", "if", "date", "soon", "year") or s.says(
        "still_to_come"
    )
    if len(names) < 2 or len(names) != len(amounts) or is_a_change:
        return None
    while s.one("funder", "unknown", where=lambda token: _is_in_a_name(s, token)):
        pass
    s.take("money", "number", "funding", "budget", "yearly", "offer")
    given = dict(zip(names, amounts, strict=True))
    command = f"sources {'; '.join(f'{name} {amount}' for name, amount in given.items())}"
    known = {name: still_given(s.session, name) for name in names}
    if all(known.values()) and not s.says("rest"):
        more = {name: parse_amount(given[name]) - known[name] for name in names}
        if changes := "; ".join(funding_command(each, name, "") for name, each in more.items() if each):
            raise Unsure("That could be a change in what they give, or a correction of the plan.", [changes, command])
    return [command]


def _part_of_a_source(s: Sentence, name: str) -> Commands:
    if "share of" in s.shape and not s.has("up", "down", "lose"):  # half of it goes away
        as_a_loss(s)
    s.take("funding")
    if re.search("(funder|unknown|funding) .*(pay|price)", s.shape):  # what it pays us, and not its salaries
        s.take("pay", "price", where=lambda token: token.says("paying_us") and token.role not in ("to", "for"))
    stated = s.one("money", "number", where=lambda token: could_be_money(s, token) and token.role in ("", "of"))
    if stated and s.says("getting") and not s.has("up", "down", "lose"):
        return None
    is_unsigned = not (s.has("up", "down", "lose", "times") or s.says("only") or any(t.sign for t in s.tokens))
    if (
        not (factor := relative_factor(size := s.change(f"funding {{}}{part('named', name and quoted(name))}")))
        or factor == 1
    ):
        return None
    if is_unsigned and not any(t.kind == "share" and t.role == "to" for t in s.tokens) and s.says("toward"):
        return None  # half of it goes to something
    if is_unsigned and factor < 1 and s.says("that_change") and not still_given(s.session, name):  # half of it
        raise Unsure(f"Say how much {name or 'it'} gives in a year.", [])
    if commands := each_year(s, name, factor):
        return commands
    is_this_year = any((t.kind, t.value) == ("soon", 12) and t.says("the_present_one") for t in s.tokens)
    when = s.when()
    if is_this_year and " through " not in when:
        s.assumed.append('It holds in later years too. For one year, say "for this year only".')
    if not (stated or name):
        return None
    if not (known := stated.value if stated else still_given(s.session, name)):
        command = f"funding {size} named {quoted(name)}{when}"  # it asks what the source gives
        doubt_an_unlisted_source(s, name, when)
        if s.says("authority") and "funder funding" not in s.shape:
            raise Unsure(
                f"That could be of all your money, or of what {name} gives.", [f"budget {size}{when}", command]
            )
        return [command]
    return [funding_command(tidy((factor - 1) * known, 5), name, when)]


def _from_one_sum_to_another(s: Sentence, name: str, former: Token) -> Commands:
    new = s.one("money", "number", where=lambda token: token.role in ("to", "by"))
    if not (new and could_be_money(s, new) and could_be_money(s, former)):
        return None
    more = new.value - former.value if new.role == "to" else new.value * s.direction()
    if not (more := more * (12 if s.take("monthly") else 1)):
        return None
    s.take("funding", "yearly", "offer", *(["up"] if more > 0 else ["down"]))
    return [funding_command(more, name, s.when())]


def share_that_leaves(s: Sentence) -> Commands:
    """As in "DANIDA pays a quarter of our budget, and leaves in 2029"."""
    names = _names_of_sources(s)
    gives = re.search(
        r"(funder|unknown) (and |filler )*(pay|offer) (article )?share of (filler )*(budget|funding)", s.shape
    )
    gives = gives or re.search("funder (funding )?(and |filler |article )*share of filler (funding|filler$)", s.shape)
    if not (gives and len(names) == 1 and s.one("stop", "lose") and (share := s.one("share"))):
        return None
    s.take("funder", "unknown", where=lambda token: _is_in_a_name(s, token))
    s.take("pay", "offer", "budget", "funding")
    after_its_last_month(s)
    return [f"funding -{plain_number(tidy(share.value * s.yearly_budget(), 5), 12)} named {quoted(names[0])}{s.when()}"]


def after_its_last_month(s: Sentence) -> None:
    """A grant that ends in March pays for March."""
    for place, token in enumerate(s.tokens if s.says("last_month") else ()):
        if token.kind == "date" and token.role in ("in", "") and token.value[0] and not (token.is_a_first or token.day):
            s.tokens = [*s.tokens[:place], replace(token, role="after"), *s.tokens[place + 1 :]]
            s.assumed.append(f"It still pays for {token.text}.")


def _in_or_out(s: Sentence, name: str) -> int:
    """1 for money that comes, -1 for money that goes, and 0 where the sentence does not say."""
    is_of_the_budget = s.has("budget")
    s.take("funding", "budget", "yearly", *(["named"] if name else []))
    is_over = bool(s.take("stop", "stockout", "no"))
    s.one("pay", where=lambda token: token.says("paying"))
    is_new = bool(s.take("new", "offer")) or s.says("getting") or s.says("also_from") or s.says("once")
    is_new |= s.has("money", "number") and s.has("date", "soon", "year", "if", "article")
    before_its_sum = takewhile(lambda token: token.kind not in ("money", "number"), s.tokens)
    if is_over and s.has("money", "number") and any(t.kind == "new" or t.says("getting") for t in before_its_sum):
        raise Unsure('That could be money that you get until then, or lose. Say "through" its last month.', [])
    sign = -1 if is_over else s.direction() or int(is_new)
    if not sign and name and not is_of_the_budget and (money := take_money(s)):
        size = plain_number(money.value, 12)
        readings = [f"funding +{size} named {quoted(name)}", f"sources {name} {size}; others the rest"]
        raise Unsure("That could be new money, or a source that you have.", readings)
    return sign


def _ends_later(s: Sentence, token: Token, since: int) -> bool:
    """Than the plan does."""
    month, year = token.value if token.kind == "date" else (None, None)
    last = since + token.value - 1 if token.kind == "span" else 12 * (year or 0) + (month or 12) - 1
    return bool(last > s.session.months[-1])


def _a_year(s: Sentence, money: Token, sign: int) -> tuple[float, str]:
    """The amount for a year, and its months. A sum for several years together, or one that comes once, is spread."""
    is_a_rate = any(token.kind in ("yearly", "monthly", "quarterly") for token in s.tokens)
    amount = money.value * (12 if s.take("monthly") else 4 if s.take("quarterly") else 1)
    is_over_them = sign > 0 and (for_the_next_months(s) or is_over_a_span(s))
    if sign > 0:
        for_its_year(s)
    elif s.says("taken_back"):
        for_that_year(s)
    first, last = s.period()
    if is_a_rate:
        return amount, dated(first, last)
    since = first or s.session.start
    if last is None and phrase_in(s.text, "the_whole_plan"):
        s.assumed.append(f"The sum is spread over {s.session.months.stop - since} months.")
        s.tokens = [*s.tokens, Token("yearly", None, "")]
        s.take("yearly", "plan")
        return tidy(amount * 12 / (s.session.months.stop - since), 7), dated(first, None)
    if last is None and s.says("in_all") and not s.says("once"):
        raise Unsure('Give the months that the total is for, as in "over three years".', [])
    if sign > 0 and last is None and s.says("once"):
        last, s.runs_on = min(since + 11, s.session.months[-1]), ""
    elif last is None or not (s.says("in_all") or s.says("spread") or s.says("once") or is_over_them):
        s.assumed.append(f"That is {plain_number(amount, 12)} a year.")
        return amount, dated(first, last)
    elif any(_ends_later(s, token, since) for token in s.tokens):
        raise Unsure('That runs past the end of the plan. Give the amount "a year".', [])
    s.take("move", where=lambda token: token.says("spread"))
    s.tokens = [*s.tokens, Token("yearly", None, "")]
    s.take("yearly")
    s.assumed.append(f"The sum is spread over {last - since + 1} months.")
    return tidy(amount * 12 / (last - since + 1), 7), dated(since, last)


def _doubt_new_money(s: Sentence, money: Token, amount: float, command: str, when: str) -> None:
    """Where no word says that it is more than she has."""
    is_a_gift = s.says("giving") and not (s.says("lasting") or {"yearly", "monthly"} & {t.kind for t in s.tokens})
    if is_a_gift and any(t.kind == "date" and t.role == "in" and t.value[0] for t in s.tokens):
        raise Unsure('That could come once, or each year. Say "once", or "a year".', [command])
    said = (token for token in s.tokens if not token.says("hedge"))
    if any(one.says("to_be") and two is money for one, two in pairwise(said)):
        raise Unsure('That could be new money, or all that it gives. For a change, say "from ... to ...".', [command])
    is_given = s.says("getting") or s.says("gaining") or any(token.kind == "offer" for token in s.tokens)
    if " through " in when and " from " not in when and not is_given:
        raise Unsure("That could be new money until then, or a source that ends then.", [command])
    is_a_what_if = when or phrase_in(s.text, "a_supposition") or s.says("gaining")
    if not is_a_what_if and (s.says("having") or s.says("a_usual_source")):
        raise Unsure("That could be new money, or a source that you have.", [command, "sources"])
    if amount > _WHOLE * s.yearly_budget():
        whole = f"budget {plain_number(amount, 12)}{when}"
        raise Unsure("That could be the whole budget, or more money.", [whole, command])


def _is_of_a_source(s: Sentence) -> bool:
    """Not if another clinic closes, or Medicaid patients come."""
    is_one = s.has("funder") or s.says("a_source") or bool(re.search("(money|number) funding", s.shape))
    if not (is_one or s.has("funding")) or (s.has("share", "times") and (s.has("budget") or not is_one)):
        return False
    if re.search("no (filler )*budget", s.shape):  # no money at all
        return False
    is_a_provider = s.says("a_provider") and s.says("shutting") and not s.has("funding", "budget", "money")
    return not (is_a_provider or re.search("funder (people|demand)", s.shape))


def _without_the_whole(s: Sentence) -> None:
    """As in "6 million of our 18 million is from USAID"."""
    sums = [token for token in s.tokens if token.kind in ("money", "number") and could_be_money(s, token)]
    whole = next((token for token in sums if token.role == "of"), None)
    if len(sums) == 2 and whole and s.has("stop", "lose") and abs(whole.value / s.yearly_budget() - 1) < _NEAR:
        s.take("money", "number", where=lambda token: token is whole)
        s.one("why", "offer", "pay", where=lambda token: token.kind != "why" or token.says("an_origin"))


def _several_end(s: Sentence, names: list[str]) -> Commands:
    """As in "we lose Title X and Medicaid"."""
    listed = "funder (and (filler )*funder ?)+"
    if not re.search(f"(stop|lose|no) (filler |of )*{listed}|{listed}(funding |filler )*(stop|lose)", s.shape):
        return None
    if s.has(*AMOUNTS):
        return None
    s.one("stop", "lose", "no")
    s.take("funder", "funding")
    after_its_last_month(s)
    when = s.when()
    return [f"funding ends named {quoted(name)}{when}" for name in names]


def _several_change(s: Sentence, names: list[str]) -> Commands:
    """As in "the county and USAID both cut their funding by 10%"."""
    given = [still_given(s.session, name) for name in names]
    if not (all(given) and re.search("funder and (filler )*funder", s.shape) and s.has("up", "down", "lose", "times")):
        return None
    s.take("funder", "funding")
    if not (factor := relative_factor(s.change("budget {}"))) or factor == 1:
        return None
    if s.has("yearly") and (factor > 1 or is_again_each_year(s)):
        each = [each_year(replace(s, taken=set(s.taken), assumed=[]), name, factor) for name in names[1:]]
        return [command for own in (each_year(s, names[0], factor), *each) for command in own or ()] or None
    when = s.when()
    return [funding_command(tidy((factor - 1) * own, 5), name, when) for name, own in zip(names, given, strict=True)]


def _what_it_gives(s: Sentence) -> Token | None:
    """The first sum of "our 300k grant falls to 200k", or "by 100k"."""
    sums = [token for token in s.tokens if token.kind in ("money", "number")]
    is_its_size = len(sums) == 2 and s.before("funding", "funder")(sums[0]) and sums[1].role in ("to", "by")
    is_its_own = len(sums) == 2 and re.search("funder (money|number) to (money|number)", s.shape)  # the county's 12m
    return s.one(sums[0].kind) if is_its_own or (is_its_size and s.has("up", "down")) else None


def _is_hers_already(s: Sentence, money: Token) -> bool:
    """As "our $200,000 grant" is, unless a verb says that it comes."""
    is_known = any(one.says("her_own") and two is money for one, two in pairwise(s.tokens))
    comes = s.says("getting") or s.says("gaining") or s.says("beginning") or s.says("also_from") or s.says("enlarging")
    return is_known and (s.says("lengthening") or not comes)


def _is_new_money(token: Token) -> bool:
    return token.kind == "start" and not token.says("receiving")


def _is_all_she_gets(s: Sentence) -> bool:
    """As in "the county gives us only 14 million", of a budget of 18 whose sources are not named."""
    sums = [token.value / s.yearly_budget() for token in s.tokens if token.kind in AMOUNTS and could_be_money(s, token)]
    is_less = len(sums) == 1 and _WHOLE < sums[0] < 1 and s.says("only") and s.says("giving")
    return is_less and s.says("authority") and not entries_of(s.session)


def _days_as_months(s: Sentence) -> None:
    """As in "frozen for 90 days"."""
    for count, days in pairwise(s.tokens):
        if (count.kind, count.role, days.kind) == ("number", "for", "day") and not count.value % _DAYS_A_MONTH:
            months = replace(count, kind="span", value=count.value / _DAYS_A_MONTH)
            s.tokens = [months if token is count else token for token in s.tokens if token is not days]


def _as_a_gift_until_then(s: Sentence, name: str) -> None:
    """As in "Gates gives 2 million a year, ending in June", where the plan lists its sources and that is none."""
    is_new = entries_of(s.session) and not still_given(s.session, name)
    if is_new and s.says("giving") and re.search("stop (in )?date$", s.shape) and phrase_in(s.text, "ending_then"):
        s.tokens = [*(token for token in s.tokens[:-1] if token.kind != "stop"), replace(s.tokens[-1], role="until")]


def _without_who_decides(s: Sentence) -> None:
    """As in "Congress cuts Title X"."""
    if re.match("(filler |if )*funder (filler )*(down|up|stop|times) (filler )*funder", s.shape):
        first = next(token for token in s.tokens if token.kind == "funder")
        s.tokens = [token for token in s.tokens if token is not first or not first.says("authority")]


def funding(s: Sentence) -> Commands:
    by_their_kind(s, funding)
    _without_who_decides(s)
    as_its_funding(s)
    _days_as_months(s)
    if re.search("(money|number) (yearly |monthly )?why (filler )?funder", s.shape):  # it comes from them
        s.tokens = [Token("from", None, t.text) if t.says("an_origin") else t for t in s.tokens]
    if re.fullmatch(_WITHOUT_IT, s.shape):
        s.tokens = [Token("lose", None, "") if token.says("without") else token for token in s.tokens]
    if not _is_of_a_source(s):
        return None
    if len(names := _names_of_sources(s)) > 1:
        return _several_change(s, names) if s.has("share", "times") else _several_end(s, names)
    name = " ".join(t.text.removesuffix("'s") for t in s.take("funder", "unknown", where=partial(_is_in_a_name, s)))
    if s.has("share", "times"):
        return _part_of_a_source(s, name or next((t.text for t in s.tokens if t.says("a_source")), ""))
    if not (name or any(not token.says("all_money") for token in s.tokens if token.kind == "funding")):
        return None
    if former := (s.former() if name or not s.has("budget") else None) or _what_it_gives(s):
        return _from_one_sum_to_another(s, name, former)
    if commands := to_a_sum(s, name):
        return commands
    _without_the_whole(s)
    _as_a_gift_until_then(s, name)
    if s.has("no"):
        for_that_year(s)
    is_dropped = (s.says("dropping") and not re.search("(funder|funding) (filler )*down", s.shape)) or bool(
        phrase_in(s.text, "drops_us")
    )
    is_reduced = s.has("down") and not s.has("stop", "lose", "stockout", "no") and not is_dropped
    is_reduced |= bool(phrase_in(s.text, "by_some_degree")) or s.says("some_of_them")
    is_more = s.has("new", "up") or s.says("also_from") or any(_is_new_money(token) for token in s.tokens)
    is_on_top = s.has("up") or s.says("on_top")
    if _is_all_she_gets(s):
        return None
    if not (sign := _in_or_out(s, name)):
        return None
    s.take("lose", "down", *(["cost"] if re.match("lose funder (funding )?cost", s.shape) else []))
    if sign < 0 and s.says("last_month") and any(t.kind == "date" and t.months > _A_QUARTER for t in s.tokens):
        s.take("date")
        raise Unsure("Give the last month that it pays for.", [])
    after_its_last_month(s)
    if sign < 0 and not s.says("last_month") and not s.has(*AMOUNTS):
        months = (t.text for t in s.tokens if (t.kind, t.role, t.months) == ("date", "in", 1) and t.value[0])
        s.assumed += [f'It pays nothing for {each}. If it does, say "after {each}".' for each in months]
    if sign < 0:
        back_by_then(s)
    if sign < 0 and s.says("last_month") and s.one("soon", where=lambda token: token.value > 1):
        raise Unsure("Give the last month that it pays for.", [])
    named, given = part("named", name and quoted(name)), still_given(s.session, name) if name else 0
    if not (money := s.one("money", "number", where=lambda token: token.role != "to" and could_be_money(s, token))):
        command = f"funding {'begins' if sign > 0 else 'ends'}{named}{(when := s.when())}"
        if sign > 0 and given and not any(token.kind in ("up", "new") for token in s.tokens):
            first = months_of(command)[0] or 0
            late = [f"funding ends{named}{dated(None, first - 1)}"] if first > s.session.start else []
            raise Unsure(f"The plan has {plain_number(given, 12)} a year from {name} already.", [*late, command])
        if sign > 0 and phrase_in(s.text, "due_or_higher"):
            ways = [command.replace("begins", each, 1) for each in ("ends", MORE)]
            raise Unsure("That could be the end of it, or a rise.", ways)
        if sign > 0 and given and not any(token.kind == "new" for token in s.tokens):
            return [command.replace("begins", MORE, 1)]
        if sign < 0 and (words := phrase_in(s.text, "fading")):
            if any(token.kind in TIMES and token.role in ("from", "by", "for") for token in s.tokens):
                raise Unsure(f'"{words}" could be all at once, or by steps. Give each step its month.', [command])
            s.assumed.append("It ends all at once.")
        if sign < 0:
            doubt_an_unlisted_source(s, name, when)
        if is_reduced:
            raise Unsure("That could be a part of it, or all.", [command.replace("ends", LESS, 1), command])
        return [command]
    amount, when = _a_year(s, money, sign)
    command = funding_command(sign * amount, name, when)
    doubt_a_sum_each_year(s, command, lambda _: funding_command(sign * amount, name, ""))
    if sign > 0 and (_is_hers_already(s, money) or phrase_in(s.text, "we_give")):
        raise Unsure("That could be money that comes, stays or goes.", [command, command.replace("+", "-", 1)])
    may_be_all = not is_more or (amount > given / 2 and not is_on_top)  # its new award
    if sign > 0 and given and may_be_all and not s.says("once"):
        return all_that_it_gives(s, name, money, amount, when)
    if sign > 0 and not is_more:
        _doubt_new_money(s, money, amount, command, when)
    return [command]
