"""A word that can be two things is told by its neighbors, and each gets the role of the preposition before it."""

import re
from collections.abc import Iterator

from fpplanner.dialogue.sentences.words import dates
from fpplanner.dialogue.sentences.words.spot import SIZES, Spot, begins_with_a_time
from fpplanner.dialogue.sentences.words.tokens import ROLES, Calendar, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

# Starting in, ending in, back in
_AS_ONE = (("from", "in"), ("until", "in"), ("before", "in"), ("before", "from"), ("before", "at"))
_NO_VERBS = ("method", "agency", "and", "if", *ROLES)  # to hand pills out is no stock-out
_SO_MUCH_MORE = (["share", "up"], ["share", "down"], ["share", "price"])
_NONE_OF = ("no", "stockout")


def _may_be_a_date(spot: Spot) -> bool:
    is_led_to = spot.role in ("from", "in", "until", "after") or spot.before.says("before_a_day")
    return is_led_to or not re.fullmatch("1/[2-58]|2/[35]|3/[45]|1/10", spot.token.text)


def _of_an_amount(spot: Spot) -> str:
    token, is_before_one = spot.token, spot.after.kind in SIZES
    has_a_fall = any(each.kind in ("down", "lose") for each in spot.earlier)
    if token.kind == "between":
        return "from" if spot.is_before_a_time else "bound" if is_before_one else "to"
    if token.says("over") and is_before_one and not spot.is_before_a_year:
        return "bound"
    if token.kind == "bound" and not (is_before_one or spot.after.kind == "times"):
        return "up" if token.value else "down"
    if token.says("up_to") and is_before_one and (spot.before.kind == "of" or has_a_fall):
        return "filler"  # we could lose up to so much
    if token.kind == "to" and spot.role == "by":  # by at least a tenth
        return "by" if token.says("a_limit") else "unknown"
    later = ["share" if each.kind == "part" else each.kind for each in spot.later if each.kind != "article"]
    is_less = any(each.says("more_or_less") for each in spot.later[:3]) and later[1:2] == ["down"]
    if (token.says("becoming") or (token.kind == "to" and is_less)) and later[:2] in _SO_MUCH_MORE:
        return "filler"  # they become 25% more popular
    if token.says("toward") and is_before_one and spot.before.kind == "method":  # pills go to $12
        return "to"
    if token.kind == "sign" and token.text == "+":  # before no number
        return "and"
    if token.kind == "share" and "/" in token.text and _may_be_a_date(spot):
        return "unknown"
    return "share" if token.kind == "part" else ""


def _names_a_site(earlier: list[Token]) -> bool:
    """Whether the number after these does, as in "Clinic 7", and not as in "open the clinic 6 days"."""
    is_described = any(each.says("hedge") or each.kind in ("article", "new", "number") for each in earlier[-2:-1])
    return not is_described and not earlier[-1].text.endswith("s")


def _of_a_place(spot: Spot) -> str:
    token, before, after = spot.token, spot.before.kind, spot.after.kind
    if token.kind == "stockout" and after == "agency" and token.says("also_a_place"):
        return "at"
    if token.kind == "number" and before in ("site", "locality") and _names_a_site(spot.earlier):
        return "unknown"
    if token.kind == "agency" and before == "new":  # a new health center
        return "site"
    if token.kind == "article" and before in ("site", "agency") and (token.text == "A" or after in ("", *ROLES)):
        return "unknown"  # a clinic A that the plan does not have
    return ""


def _is_out_of_stock(spot: Spot) -> bool:
    """As in "pills are out in May", and "both out at North for a month"."""
    earlier = [t.kind for t in spot.earlier if not (t.says("being") or t.says("hedge") or t.kind == "span")]
    later = [t for t in spot.later if t.kind not in ("agency", "by_agency", "for", "until")]
    return earlier[-1:] == ["method"] and begins_with_a_time(later) and set(earlier) <= set(_NO_VERBS)


def _of_an_action(spot: Spot) -> str:
    token, before, after = spot.token, spot.before.kind, spot.after.kind
    if token.kind == "among_whom":  # among pill users, or among teenagers
        return "for" if after in ("method", "long_acting") else "among"
    if token.kind == "demand" and phrase_in(token.text, "insisting") and after in ("article", "share", "number"):
        return "unknown"  # the union demands a raise
    if token.says("out") and _is_out_of_stock(spot):
        return "stockout"
    is_asked_for = spot.before.says("how_much") and spot.before.kind == "show" and token.kind in ("up", "down")
    if is_asked_for and any(each.kind in ("number", "money") for each in spot.earlier):  # how much more will we need
        return "filler"
    if token.says("arriving") and before in ("people", "demand"):  # fewer clients come in
        return "filler"
    if token.says("go") and after in ("", *ROLES) and any(each.says("let") for each in spot.earlier[:-1]):
        return "lose"
    if token.says("or") and before == after == "method" and any(each.kind in _NONE_OF for each in spot.earlier):
        return "and"  # no pills or implants
    is_last_word = bool(before) and not after
    if (token.kind, token.value) == ("command", "help") and is_last_word:  # would radio help?
        return "filler" if phrase_in(spot.tokens[0].text, "supposing") else ""
    if token.says("calls") and any(each.kind in ("day", "mobile") for each in spot.tokens):
        return "mobile"
    return ""


def settled(tokens: list[Token], calendar: Calendar) -> Iterator[Token]:
    """Each with its role, and those words that can be two things told by their neighbors."""
    role, is_between, has_begun = "", False, False
    for place, said in enumerate(tokens):
        spot = Spot(tokens, place, role)
        if said.kind == "and" and is_between:
            token, is_between = spot.taken_as("until"), False
        elif time := dates.as_a_date(spot, calendar) or dates.as_a_length(spot) or dates.as_a_link(spot, has_begun):
            token = time
        else:
            token = spot.taken_as(_of_an_amount(spot) or _of_a_place(spot) or _of_an_action(spot) or said.kind)
        is_between = token.kind == "from" if said.kind == "between" else is_between
        yield (token := dates.with_its_role(token, spot))
        role = token.role
        has_begun |= token.kind == "date" and role == "from"
        if token.kind in ROLES:
            role = role if (role, token.kind) in _AS_ONE else token.kind
        elif token.kind not in ("article", "edge") and not (
            token.says("hedge") or (role == "before" and token.says("on"))
        ):
            role = ""
