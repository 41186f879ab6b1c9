"""A second request that borrows words from the first, as in "add 2 nurses at A and 3 at B"."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import word_for

_SIZES = ("number", "share", "span", "article")
_VERBS = ("up", "down", "lose", "start", "stockout")
_COUNTED = ("staff", "workers")
_SUBJECTS = (*_COUNTED, "demand", "dropout", "price", "cost", "pay", "hours", "population")
_IN_A_SHORT_HALF = (
    *_SIZES,
    *_VERBS,
    *_SUBJECTS,
    *ROLES,
    "agency",
    "method",
    "funder",
    "supplies",
    "filler",
    "yearly",
    "date",
    "soon",
)
_TWO_CLOSURES = "(filler |if )*stop agency (in|from) date, agency (in|from) date"
_SLOTS = {"funder": "name", "agency": "name", "span": "length", "weekday": "day"} | dict.fromkeys(AMOUNTS, "size")
_SLOTS = dict.fromkeys(TIMES, "date") | _SLOTS


def _slots(s: Sentence) -> dict[str, Token]:
    """Nothing, if one is given twice."""
    own = [token for token in s.tokens if token.kind in _SLOTS]
    slots = {_SLOTS[token.kind]: token for token in own}
    return slots if len(slots) == len(own) else {}


def _with_other_values(first: Sentence, second: Sentence) -> str:
    """The first half again, where the second gives only a new name and each of its values.

    So "Title X drops to 600k and Medicaid 850k" keeps its "to".
    """
    old, new = _slots(first), _slots(second)
    is_bare = all(
        token.kind in (*_SLOTS, *ROLES, "article") or token.says("the") or token.says("on") for token in second.tokens
    )
    if not (is_bare and old.keys() == new.keys() > {"name"} and old["name"].kind == new["name"].kind):
        return ""
    if any(token.role not in ("", old[slot].role) for slot, token in new.items()) or first.has("and", "move"):
        return ""
    if "date" in old and new["date"].kind == "date" and not new["date"].value[1] and old["date"].kind != "date":
        return ""
    is_its_article = first.before("share")
    rest = (token for token in first.tokens if not (token.kind == "article" and is_its_article(token)))
    words = (_as_said(new[_SLOTS[token.kind]], second) if token.kind in _SLOTS else token.text for token in rest)
    return " ".join(word for word, _ in groupby(words))  # a phrase with two senses has two tokens


def _as_said(token: Token, s: Sentence) -> str:
    """With the article of "a third"."""
    before = (NOTHING, *s.tokens)[s.tokens.index(token)]
    return f"{before.text} {token.text}" if before.kind == "article" else token.text


def _first(s: Sentence, kinds: Sequence[str]) -> Token | None:
    return next((token for token in s.tokens if token.kind in kinds), None)


def _sizes(s: Sentence) -> list[Token]:
    is_a_fraction = s.before("share")  # "a quarter" is one size
    return [t for t in s.tokens if t.kind in _SIZES and not (t.kind == "article" and is_a_fraction(t))]


def completed(first: Sentence, second: Sentence) -> str:
    """The second half with the words that it borrows, as in "add 2 nurses at A and 3 at B", or else nothing."""
    if repeated := _with_other_values(first, second):
        return repeated
    if first.tokens[0].says("again_each_year") and second.has("share") and not second.has("yearly", *TIMES):
        return f"{first.tokens[0].text} {second.text}"
    places = [token.value for token in first.tokens if token.kind == "agency"]
    there = next((token for token in second.tokens[1:] if token.says("there")), None)
    if there and len(places) == 1 and not second.has("agency") and not first.has("stop"):
        return " ".join(f"at {places[0]}" if token is there else token.text for token in second.tokens)
    if (
        first.has("staff")
        and re.match("start (at|for|in|from) (agency|date)", second.shape)
        and second.tokens[0].says("one_more")
    ):
        post = next(token.text for token in first.tokens if token.kind == "staff")
        another, *rest = (token.text for token in second.tokens)
        return " ".join([another, post, *rest]) if first.has("start") else ""
    if first.has("stockout") and re.fullmatch("method (in|from|for) (date|span)( (to|until|from) date)?", second.shape):
        return f"{word_for('stockout')} {second.text}"
    if re.fullmatch(_TWO_CLOSURES, f"{first.shape}, {second.shape}"):
        return f"{next(token.text for token in first.tokens if token.kind == 'stop')} {second.text}"
    if (
        first.has("down")
        and first.has("budget")
        and re.match("start share ((in|from) date|(from )?soon)$", second.shape)
    ):
        words = [word_for("down"), word_for("budget"), *(token.text for token in second.tokens[1:])]
        return " ".join(words) if second.says("further") else ""
    amounts = [_sizes(half) for half in (first, second)]
    if [len(each) for each in amounts] != [1, 1] or any(token.kind not in _IN_A_SHORT_HALF for token in second.tokens):
        return ""
    (one,), (two,) = amounts
    is_a_length = one.kind == "span" and two.kind == "number" and two.role == one.role
    is_a_length &= not second.has(*_COUNTED)  # "and hire two nurses" is no length
    is_one_post = first.has("staff") and {one.kind, two.kind} <= {"article", "number"}
    if not (one.kind == two.kind or is_a_length or is_one_post):
        return ""
    # With no verb, "and salaries 3%" is by the year if the first half is.
    yearly = (
        [] if second.has("yearly", "date", "soon", *_VERBS) else [t.text for t in first.tokens if t.kind == "yearly"]
    )
    if not yearly and any(first.has(period) != second.has(period) for period in ("yearly", "monthly", "weekly")):
        return ""
    is_a_step = second.says("further") or first.has("pay", "price", "cost")
    is_a_step |= first.has(*_COUNTED) and second.says("more_or_less")
    again = ["date", "soon"] if is_a_step and (one.kind == "share" or first.has(*_COUNTED)) else []
    if not any(
        first.has(*kinds) and second.has(*kinds) for kinds in (["agency"], ["method"], ["funder"], _SUBJECTS, again)
    ):
        return ""
    verb, subject = (None if _first(second, kinds) else _first(first, kinds) for kinds in (_VERBS, _SUBJECTS))
    if verb and sum(token.text == verb.text for token in first.tokens) > 1:  # "pay rises" holds its subject too
        verb = replace(verb, text=word_for(verb.kind))
    if verb and second.tokens[0].kind == "filler" and second.tokens[0].says("its_own_way"):  # and take one from B
        return ""
    if subject and not verb and second.has("method"):  # "implants up 20%" is about demand
        return ""
    after = one.text.split()[-1] if is_a_length else subject.text if subject and subject.kind in _COUNTED else ""
    if one.role == "to" != two.role:  # "to 80%" is not "by 80%"
        return ""
    place = second.tokens.index(two) - bool(two.role)
    words = [token.text + f" {after}" * (token is two) for token in second.tokens]
    words[place:place] = [token.text for token in (None if after else subject, verb) if token]
    return " ".join(words + yearly) if verb or subject or after else ""
