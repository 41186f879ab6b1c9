"""Sentences that set a goal for the whole program."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from fpplanner.analysis.changes.reach import GOALS
from fpplanner.common.months import month_key, within_run
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.figures import AVERTED, WOMEN, as_she_counts
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import MORE, Sentence
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_ALSO_DEMAND = (*WOMEN, "new_patients", "visits", "insertions")  # "10% more" of these is a what-if, and no goal
_ADDING_UP = ("new_patients", "visits", "insertions", "cyp")  # a year is twelve months of these


def _has_a_deadline(s: Sentence) -> bool:
    return s.says("by_the_end") or any(token.kind in TIMES and token.role == "by" for token in s.tokens)


def reach(s: Sentence) -> Commands:
    if not (s.has("reach", "up", "to", "ways", "times", "averting") or s.says("wanting")):
        return None
    is_theirs = not any(token.says("wanting") for token in takewhile(lambda t: t.kind != "measure", s.tokens))
    if (
        is_theirs
        and re.match("(show |filler |if )*(share|number) up measure", s.shape)
        and not s.has("reach", "ways", *TIMES)
    ):
        return None  # more women come, and it is they who want something
    if re.search("measure (funder|funding)", s.shape):  # patient fees
        return None
    if not s.has("reach", "ways") and any(t.kind == "measure" and t.value == "capacity" for t in s.tokens[:3]):
        return None  # room is no goal
    if is_averting := bool(s.take("averting")):
        s.tokens = [replace(t, value=AVERTED.get(t.value, t.value)) if t.kind == "measure" else t for t in s.tokens]
    measure = s.one("measure", where=lambda token: token.value in GOALS)
    is_aimed_at = (s.has("reach", "share", "number") or s.says("wanting")) and not s.has("if")
    if measure and measure.says("unmet") and is_aimed_at:
        raise s.in_doubt(
            "Unmet need is not forecast. Give a goal for the share of women protected.", ["show unmet need"]
        )
    if measure and s.says("a_goal") and not s.has(*AMOUNTS, "show", "plot", "method", "up"):
        s.take("reach", "start")
        last = s.deadline()
        return [f"reach {as_she_counts(s, measure, is_a_goal=True)}{f' by {month_key(last)}' if last else ''}"]
    is_share = measure is not None and measure.value == "share_protected"
    is_goal = (
        s.has("reach")
        or (is_averting and (s.has("ways") or s.tokens[0].kind == "averting"))
        or (s.says("wanting") and (not s.has("up") or "number up" in s.shape))
    )
    s.former()
    is_goal |= bool(re.search("up (filler )*measure by number by (edge )?date", s.shape))
    goal = s.one("share" if is_share else "number", where=lambda token: is_goal or token.role == "to")
    earlier = s.tokens[: s.tokens.index(goal)] if goal else []
    if any(token.says("by_means_of") for token in earlier[-2:]) and not s.before("measure", "new")(goal or NOTHING):
        return None  # it is the money that she has for it
    is_in_all = (
        s.has("times")
        or _has_a_deadline(s)
        or (measure is not None and measure.value in WOMEN and not s.has("new", *TIMES))
    )
    is_wanted = s.has("reach") or (s.says("wanting") and is_in_all and not (is_theirs or s.has("method")))
    is_wanted |= s.has("ways") and s.has("times")
    is_wanted |= s.has("up") and (s.has("ways") or (measure is not None and measure.value not in _ALSO_DEMAND))
    is_of_women = measure is not None and measure.value in WOMEN and not s.has("new", "method", "long_acting")
    is_priced = bool(phrase_in(s.text, "what_it_costs"))
    is_wanted |= is_of_women and s.has("up") and (_has_a_deadline(s) or is_priced) and not s.has("yearly")
    is_wanted |= bool(
        re.match("(filler )*times (filler )*measure (in span|by (edge )?date)", s.shape)
    )  # double it in three years
    is_relative = measure and not (goal or is_share) and is_wanted and s.has("share", "times")
    growth = s.change("reach {} clients", past_to=True) if is_relative else ""
    if not (measure and (goal or growth)) or growth.startswith("-"):
        return None
    size = goal or next(token for token in s.tokens if token.kind in ("share", "times"))
    between = s.tokens[s.tokens.index(measure) : s.tokens.index(size)]
    if any(token.kind == "if" for token in between) or s.before("site", "agency", "staff")(size):
        return None  # she asks what another change does to it
    is_more = bool(goal and goal.role == "by") or any(
        (one is goal and two.kind == "up") or (two is goal and one.says("one_more") and one.kind == "start")
        for one, two in pairwise(s.tokens)
    )
    s.one("start", where=lambda token: is_more and token.says("one_more"))
    if phrase_in(s.text, "budget"):
        s.assumed.append("Money alone brings no patients, so this finds the patients, and then what they cost.")
    if s.says("best_of_all"):
        s.assumed.append(
            'This finds the room and money that it takes. To compare ways to bring women in, type "weigh".'
        )
    s.take("reach", "up", "yearly", "ways", "budget", "funder", "offer", *([] if s.says("hiring") else ["staff"]))
    s.one("bound", where=lambda token: token.value)  # more than
    s.one("funding", "measure", where=lambda token: token.says("a_funder"))
    while s.one("measure", where=lambda token: token.value in ("cost", "capacity", "costs", "budget")):
        pass
    if goal and measure.value in _ADDING_UP and is_goal and s.take("monthly"):
        goal = replace(goal, value=12 * goal.value)
        s.assumed.append(f"That is {plain_number(goal.value, 12)} a year.")
    amount = growth if not goal else f"{plain_number(100 * goal.value)}%" if is_share else plain_number(goal.value, 12)
    if is_goal and s.has("method", "long_acting") and not s.has("unknown"):
        ways = [f"demand {MORE}{methods}"] if (methods := replace(s, taken=set()).for_methods()) else []
        raise s.in_doubt(
            "A goal is for all methods together, as each woman chooses her own. Try more demand for it.", ways
        )
    name, place, last = as_she_counts(s, measure, is_a_goal=True), s.at(), s.deadline()
    if is_share:
        s.assumed.append(f'"{measure.text}" is taken for the share of women whom this program protects.')
    if last and last < s.session.start:
        within_run(s.session.months, last)
    return [f"reach {'+' * is_more}{amount} {name}{place}{f' by {month_key(last)}' if last else ''}"]
