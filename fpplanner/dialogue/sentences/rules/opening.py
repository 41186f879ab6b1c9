"""Sentences about clinics that open."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import first_agencies
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rules.facilities import FROM_TO
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent, monthly_money, part
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import Token

_MOST_NEW = 5  # clinics in one sentence
_A_SITE = Token("site", None, "")


def _model(s: Sentence) -> str:
    """As in "like Clinic C"."""
    for place, (one, two) in enumerate(pairwise(s.tokens)):
        if (one.kind == "like" or one.says("alike")) and two.kind == "agency" and len(s.session.agencies) > 1:
            s.taken |= {place, place + 1}
            return quoted(two.value)
    return ""


def _new_name(s: Sentence) -> list[str]:
    """It follows "called", or has capitals and stands beside the clinic or says where that is."""
    is_named = bool(s.take("named"))
    if not (is_named or re.search("unknown site|(site|in|at|for|filler) unknown", s.shape)):
        return []
    if not is_named and "in unknown date" in s.shape:  # a month that is mistyped
        return []
    if not is_named and re.match("(filler )*unknown (?!(unknown )*site)", s.shape):  # who promised it
        return []
    return [token.text for token in s.take("unknown", where=lambda each: is_named or each.text[0].isupper())]


def _women_taken(s: Sentence) -> str:
    """As in "taking a fifth of Clinic A's patients"."""
    if not (found := re.search("share (of |filler )+(agency )?people", s.shape)):
        return ""
    place = s.shape.count(" ", 0, found.start())
    verbs = s.tokens[max(0, place - 2) : place]
    if s.tokens[-1].says("there") and s.has("open") and s.one("move", where=lambda token: token in verbs):
        s.tokens = s.tokens[:-1]
    elif not any(token.says("taking_over") for token in verbs):
        return ""
    own = range(place, place + len(found[0].split()))
    s.taken |= set(own)
    agency = next((s.tokens[each].value for each in own if s.tokens[each].kind == "agency"), "")
    return f" takes {as_percent(s.tokens[place])}{part('at', agency and quoted(agency))}"


def _as_new_ones(s: Sentence) -> str:
    """ "From 22 to 25 facilities" opens three, which are the size of those."""
    counts = [token for token in s.tokens if token.kind == "number"]
    if not (re.search(FROM_TO, s.shape) and len(counts) == 2 and counts[0].value < counts[1].value):
        return ""
    rest = [token for token in s.tokens if token.kind not in ("number", "site", "agency", "from", "to")]
    s.tokens = [*rest, Token("start", None, ""), Token("number", counts[1].value - counts[0].value, ""), _A_SITE]
    return f" of {plain_number(counts[0].value)}"


def open_clinic(s: Sentence) -> Commands:
    like = part("like", _model(s)) + _women_taken(s) + (_as_new_ones(s) if len(first_agencies(s.session)) == 1 else "")
    if len(s.session.agencies) == 1 and re.search("(open|start) (number (up )?|article )agency", s.shape):
        s.tokens = [replace(t, kind="site") if t.kind == "agency" else t for t in s.tokens]  # two more facilities
    if not (s.has("site") and (s.has("start", "open", "new") or "number up site" in s.shape)) or s.has(
        "staff", "weekday", "part_of_day", "hours", "agency"
    ):
        return None
    if (
        s.says("hiring")
        or "site reader" in s.shape
        or s.says("every")
        or not s.has("new", "article", "start", "up", "named", "number", "share", "unknown")
    ):
        return None
    s.take_authority()
    s.take("start", "open", "new", "up", "locality")
    count = s.one("number", where=lambda token: token.value in range(1, _MOST_NEW + 1) and s.before("site")(token))
    s.one("share", "unknown", where=lambda token: token.says("ordinal"))
    name = _new_name(s)
    if len(name) == 1 and len(name[0]) == 1:  # "Clinic D"
        name.insert(0, s.take("site")[-1].text)
    if s.has("monthly") and re.search("number (new people|demand) monthly", s.shape):
        like += f" new {plain_number(s.take('number', where=s.before('people', 'demand'))[0].value)}"
        s.take("demand", *([] if s.has("money") else ["monthly"]))
    like += part("cost", monthly_money(s))
    if count and count.value > 1 and s.says("in_all") and like:
        raise Unsure("Give the figures for one of them.", [])
    rest, marks = f"{like}{s.when(ends=False)}", [f" {n + 1}" for n in range(int(count.value if count else 0))]
    called = " ".join(name) or "new clinic"
    return [f"open named {quoted(called + mark)}{rest}" for mark in (marks if len(marks) > 1 else [""])]
