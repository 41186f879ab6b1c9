"""Sentences about staff."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from fpplanner.analysis.changes.present import first_agencies
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rules.facilities import for_every_site, is_for_each_site
from fpplanner.dialogue.sentences.rules.parts import (
    DAYS_A_WEEK,
    HOURS_A_DAY,
    SMALLEST_BUDGET,
    WEEKS_A_MONTH,
    Commands,
    back_by_that_month,
    part,
    take_days,
)
from fpplanner.dialogue.sentences.rules.their_pay import STAFF, cost_of_one
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in


def _further_posts(s: Sentence) -> float:
    """Those after the first, in "a nurse and two midwives"."""
    posts = 0.0
    for found in re.finditer(r"(?<=staff and )(article|number|filler) staff", s.shape):
        place = s.shape.count(" ", 0, found.start())
        s.taken.add(place)
        posts += s.tokens[place].value if found[1] == "number" else 1
    return posts + len(re.findall("(?<=staff and )staff", s.shape)) * bool(
        re.search("(article|filler) staff and", s.shape)
    )


def _may_be_their_pay(s: Sentence) -> bool:
    """As in "nurses get 7% more" and "give staff a 4% increase"."""
    if s.says("its_numbers"):  # staff numbers get cut
        return False
    place = next(place for place, token in enumerate(s.tokens) if token.kind == "staff")
    earlier, later = s.tokens[:place], s.tokens[place + 1 :]
    is_given = any(token.says("giving") for token in earlier) and any(token.kind == "share" for token in later)
    is_given |= bool(re.search("share staff up|share up for (filler )*staff", s.shape))
    is_given |= any(token.says("wanting") or token.says("asking_for") for token in later)
    return (
        is_given
        or s.says("gaining")
        or s.says("bargaining")
        or any(token.says("receiving") or (token.kind, token.value) == ("filler", "part") for token in later)
    )


def _part_of_a_week(s: Sentence) -> float:
    """As in "a nurse for 2 days a week"."""
    if not (found := re.search("number (day|hours) weekly", s.shape)) or s.has("open"):
        return 0
    days = s.take("number", where=s.before(found[1]))[0].value / (HOURS_A_DAY if found[1] == "hours" else 1)
    s.take(found[1], "weekly")
    return float(days / DAYS_A_WEEK)


def _are_got(s: Sentence) -> bool:
    """As in "we get two nurses", and not "two nurses get transferred"."""
    return any(token.says("getting") for token in takewhile(lambda token: token.kind != "staff", s.tokens))


def _away_for_days(s: Sentence, posts: float, days: float, rest: str) -> Commands:
    """A part of a month is as if a part of them were away for all of it."""
    first, last = s.period()
    if last not in (None, first):
        raise Unsure("Give its first month and its weeks, or its first month and its last.", [])
    first, (whole, share) = first or s.session.start, divmod(days / 7 / WEEKS_A_MONTH, 1)
    back = first + int(whole)
    stretches = ((posts, first, back - 1), (round(posts * share, 2), back, back))
    s.assumed.append("A part of a month counts as that part of a post.")
    return [
        f"staff -{plain_number(away)}{rest}{dated(since, min(until, s.session.months[-1]))}"
        for away, since, until in stretches
        if away and until >= since and since in s.session.months
    ]


def staff(s: Sentence) -> Commands:
    if re.match("show staff", s.shape) and s.says("how_many") and s.has("lose", "down") and not s.has(*AMOUNTS, "if"):
        doubt = "The plan holds room and pay, and not posts. After a cut it says by what share staff and hours shrink."
        raise s.in_doubt(doubt, ["resize", "cut"])
    is_implied = s.says("a_staff_event") and not s.has("workers", "method", "funder") and len(s.tokens) > 1
    is_implied |= s.says("a_post") and bool(re.search("(number|article) (up |new )?package", s.shape))
    is_implied |= s.says("laying_off") and bool(re.search("lose (number|article) people", s.shape))
    if not (s.take("staff") or (is_implied and not s.has("radio", "mobile", "workers", "share", "times"))):
        return None
    if re.search("share (of |filler )*staff", s.shape) and s.says("a_strike") and s.has("date", "span"):
        s.tokens = [replace(t, kind="lose") if t.says("a_strike") and t.kind == "not" else t for t in s.tokens]
    if not s.has(*AMOUNTS) and s.one("not", "filler", where=lambda token: token.says("a_strike")):
        agency, when = s.one("agency"), s.when()
        shut = [f"close {quoted(each)}{when}" for each in ([agency.value] if agency else s.session.agencies)]
        raise Unsure("That could stop every visit, or some.", [*["; ".join(shut)] * (" through " in when), "hours"])
    if s.says("training") and not s.has("new", "up") and sum(token.kind == "start" for token in s.tokens) == 1:
        s.take("start", "number")
        raise Unsure("Training staff adds no staff. Say what it would change.", ["dropout -10%", "demand +10%"])
    s.take("new", "package")
    s.take_authority()
    s.tokens = [replace(t, kind="lose") if t.kind == "stop" and t.says("removing") else t for t in s.tokens]
    is_given = s.one(
        "offer",
        where=lambda token: (
            token.says("giving") and s.has("agency", "by_agency") and s.has("up", "start", "number", "article")
        ),
    )
    if s.has("move") and s.has("people"):  # it is the patients who move
        return None
    if s.take("move") and (to := s.one("agency", where=lambda token: token.role == "to")):
        count = s.count("staff") or ("2" if s.has("both") else "" if phrase_in(s.text, "several_staff") else "1")
        count = count or ("1" if "article staff" in s.shape else "")
        source, when = s.at(), s.when()
        if not count:
            raise Unsure("Say how many of them move.", [f"staff +1 at {quoted(to.value)}{when}"])
        closes = [s.session.value("closes", each) for each in s.session.agencies if source == f" at {quoted(each)}"]
        if closes and closes[0] in s.session.months and not when:
            s.assumed.append("They move when their clinic closes, and their pay goes on.")
            s.take("start", "up")
            return [f"staff +{count} at {quoted(to.value)}{dated(closes[0], None)}"]
        arrival = f"staff +{count} at {quoted(to.value)}{when}"
        if not source and not s.has("start", "up"):
            others = (each for each in s.session.agencies if each != to.value)
            ways = [f"staff -{count} at {quoted(each)}{when}; {arrival}" for each in others]
            raise Unsure("Where do they come from?", [arrival, *ways])
        s.take("start", "up")
        return [f"staff -{count}{source}{when}", arrival] if source else [arrival]
    if re.search("article (share|unknown) staff", s.shape) and (
        s.has("start") or not phrase_in(s.text, "several_staff")
    ):  # a third nurse
        s.one("share", "unknown", where=lambda each: each.says("ordinal"))
    is_one = any(t.kind == "staff" and not (t.text.endswith("s") or t.says("the_staff")) for t in s.tokens)
    is_a_post = is_one and s.has("start") and not s.has("number") and not s.has("up", "down", "hours")
    token = s.one("share", where=lambda each: each.says("half_of_one") or (is_a_post and each.value <= 1))
    if is_one and s.goes_to_a_share and s.has("down") and not s.has("hours") and (left := s.one("share")):
        token = replace(left, value=1 - left.value)  # she drops to 80%
    if s.says("the_staff") and s.has("part_time") and not s.has("start", "article", "number"):
        raise Unsure("That could be all of the staff, or one.", [f"hours -50%{s.at()}{s.when()}"])
    if re.search("staff and hours|hours and staff", s.shape) and s.has("share"):  # they move together
        s.take("hours")
    if re.search("(reach|for|filler) share (up |down )?(new )?people", s.shape):  # to serve 10% more clients
        return None
    if s.has("share", "times"):
        rest = f"{s.change('hours {}', of_whole=s.goes_to_a_share)}{s.at()}{s.when()}"
        if _may_be_their_pay(s):
            raise Unsure("That could be their pay, or their number.", [f"pay {rest}", f"hours {rest}"])
        s.assumed.append("A share of all the staff is taken as that share of the hours, with their room and pay.")
        return [f"hours {rest}"]
    if (former := s.former()) and (new := s.one("number")) and new.value != former.value:  # from 4 to 3
        s.take("up", "down", "lose")
        return [f"staff {new.value - former.value:+g} of {plain_number(former.value)}{s.at()}{s.when()}"]
    further = _further_posts(s)
    is_of_all = re.search("number (up |down |lose )?of (filler )?number", s.shape)  # 4 of our 60 nurses
    of = s.one("number", where=lambda each: bool(is_of_all) and each.role == "of")
    is_of_women = s.before(*([] if s.says("laying_off") else ["people"]), "demand", "measure")
    is_of_sites = s.before("agency", "site")
    is_a_time = s.before("day", "hours")
    token = token or s.one(
        "number",
        where=lambda t: (
            t.role != "to"
            and t.value < SMALLEST_BUDGET
            and not (is_of_women(t) or is_a_time(t) or (t.role == "of" and is_of_sites(t)))
        ),
    )
    sign = s.direction() or int(_are_got(s) or s.says("stand_in") or bool(is_given))
    if not sign and s.says("out") and "move" in s.shape:  # transfer two out
        sign = -1
    if not sign and s.says("out") and s.has("span", "date"):  # she is out in July
        is_once = sum(each.kind in TIMES for each in s.tokens) == 1
        s.tokens = [replace(t, role="for") if is_once and (t.kind, t.role) == ("date", "in") else t for t in s.tokens]
        sign = -1
    if sign < 0:
        back_by_that_month(s)
    if s.says("full_time") and s.has("part_time") and s.has("and"):
        raise Unsure("Give the posts in all, as in 1.5.", [f"staff {1.5 * (sign or 1):+g}{s.at()}{s.when()}"])
    if any(token.says("full_time") and token.role == "to" for token in s.tokens):
        raise Unsure("Give the part of a post that this adds.", [f"staff +0.5{s.at()}{s.when()}"])
    is_all = any(one.says("all_of_some") and two.kind == "staff" for one, two in pairwise(s.tokens))
    if not token and is_all and phrase_in(s.text, "several_staff") and not s.has("both"):
        raise Unsure("Say how many of the staff that is.", ["staff"])
    posts = (token.value if token else 2 if re.search("both staff", s.shape) else 1) + further
    post = min(posts, 1) or 1  # that one of them has
    if sign > 0 and not further and (week := _part_of_a_week(s)):
        posts, post = posts * week, week
        s.take("part_time")
    if not further and s.take("part_time"):
        s.assumed.append("Part time is half of a post.")
        posts, post = posts / 2, 0.5
    clinics = first_agencies(s.session)
    count = plain_number(for_every_site(s, posts) if len(clinics) == 1 else posts)
    everywhere = [f" at {quoted(each)}" for each in clinics] if len(clinics) > 1 and is_for_each_site(s) else []
    cost = cost_of_one(s, posts / post, f"staff {'-' if sign < 0 else '+'}{count} cost {{}}", STAFF)
    if cost and post < 1 and not phrase_in(s.text, "for_a_whole_post"):
        s.assumed.append(f"That is {cost} a month for the part of a post.")
        cost = plain_number(parse_amount(cost) / post)
    if cost and not (token or s.says("one_more")):  # "nurses get 50 more a month" is about pay
        return None
    if sign < 0 and not cost and phrase_in(s.text, "paid_leave") and not phrase_in(s.text, "unpaid"):
        s.assumed.append('Pay goes on during the leave. If it does not, say "unpaid leave".')
        cost = "0"
    if sign < 0 and not (everywhere or of or s.has("weekly")) and (days := take_days(s, "for")):
        return _away_for_days(s, float(parse_amount(count)), days, f"{s.at()}{part('cost', cost)}")
    places, rest = everywhere or [s.at()], f"{part('cost', cost)}{s.when()}"
    if not sign:
        raise Unsure("That could be more staff or fewer.", [f"staff {each}{count}{places[0]}{rest}" for each in "+-"])
    if not (token or s.says("one_more") or s.has("both")):
        s.assumed.append("It is one member of staff.")
    count += f" of {plain_number(of.value)}" if of else ""
    return [f"staff {'+' if sign > 0 else '-'}{count}{place}{rest}" for place in places]
