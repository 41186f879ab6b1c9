"""A request with its reason, as in "USAID is leaving, so we must cut 20%".

Read as one, the two can mix, and set aside, the reason can take a part of the request with it. So each is also read
by itself, and the whole stands only if it agrees with them.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import is_a_what_if, is_of_money, name_of, only_shows
from fpplanner.dialogue.sentences.lines.asides import Split, reasons
from fpplanner.dialogue.sentences.lines.conditions import Read, alone
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in

_A_LOSS = r"funding (ends|-\S+) named "
_ASKING = ("orders", "cut")


def _since(text: str) -> Iterator[Split]:
    """That word may as well give a month, so no reason is set aside by it alone."""
    if lead := re.fullmatch(rf"(?i)({any_of('since')} [^,]+), (.+)", text):
        yield lead[1], lead[2]
    elif tail := re.fullmatch(rf"(?i)(.+?),? ({any_of('since')} {any_of('they')} .+)", text):
        yield tail[2], tail[1]


def _doubt(reason: Sentence, *ways: list[str]) -> Unsure:
    words = reason.text.strip(" .?")
    return Unsure(
        f'"{words}" could be a part of the request, or only the reason.', ["; ".join(each) for each in ways if each]
    )


def _for_its_funder(whole: Reading, reason: Sentence, request: Sentence, read: Read) -> Reading | None:
    """Of "USAID is cutting back, so reduce their funding by 30%"."""
    funders = [token.text for token in reason.tokens if token.kind == "funder"]
    words, count = re.subn(rf"(?i){any_of('of_a_funder')}", lambda _: funders[0], request.text) if funders else ("", 0)
    is_unnamed = all(map(is_of_money, whole.commands)) and not any(
        each in c for each in funders for c in whole.commands
    )
    if not (count and is_unnamed) or request.has("funder"):
        return None
    if len(funders) > 1 or not (named := alone(words, read)).commands:
        raise _doubt(reason, whole.commands)
    return named


def _with_what_it_spares(whole: Reading, reason: Sentence) -> Reading:
    """Of "we cannot close a clinic, so how do we cut 15%"."""
    if (
        [name_of(each) for each in whole.commands] != ["cut"]
        or " stay" in whole.commands[0]
        or not reason.has("not", "no")
    ):
        return whole
    keeps_sites = reason.has("stop") and reason.has("site", "agency")
    keeps_staff = reason.says("laying_off") or (reason.has("staff") and reason.has("lose", "down"))
    return (
        Reading([whole.commands[0] + " sites stay" * keeps_sites + " staff stay" * keeps_staff])
        if keeps_sites or keeps_staff
        else whole
    )


def _is_definite(reason: Sentence) -> bool:
    """Not "nurses are quitting" or "a new clinic is opening", which may be only the background."""
    is_one_of_the_staff = any(token.kind == "staff" and not token.text.endswith("s") for token in reason.tokens)
    is_named = reason.has("funder") or (reason.has("agency") and len(reason.session.agencies) > 1)
    return is_named or is_one_of_the_staff or reason.has(*AMOUNTS, *TIMES)


def _doubt_a_mix(made: list[str], own: list[str], asked: list[str], reason: Sentence, request: Sentence) -> None:
    """`own` is the reason by itself, and `asked` the request."""
    names, changes = list(map(name_of, made)), list(filter(is_a_what_if, made))
    is_whole = bool(asked) and not any(token.says("pointing_back") for token in request.tokens)
    if is_whole and name_of(asked[0]) in _ASKING and name_of(asked[0]) not in names and changes:
        raise _doubt(reason, [*made, *asked], asked)
    if is_whole and name_of(asked[0]) == "budget" and request.has(*AMOUNTS) and not {"budget", "cut"} & set(names):
        raise _doubt(reason, asked, made)
    if names == ["stockout", "orders"] and not reason.has(*TIMES):  # she has none on hand
        raise _doubt(reason, [f"stock {made[0].split()[1]} 0"], made)
    if names == ["orders"] and reason.has("span") and not request.has(*TIMES):
        raise _doubt(reason, asked, ["set lead time"])
    if names == ["close"] and reason.has("share") and not reason.has("move") and " send " in made[0]:
        raise _doubt(reason, asked, made)
    is_both = own and asked and len(changes) == len(own) + len(asked)
    is_again = is_both and name_of(own[0]) == name_of(asked[0]) and not request.has("agency", "funder", "method")
    if is_both and (is_again or not _is_definite(reason)):
        raise _doubt(reason, asked, made)


def with_its_reason(text: str, whole: Reading, blank: Callable[[str], Sentence], read: Read) -> Reading:
    if not whole.commands or not (split := next(chain(reasons(text), _since(text)), None)):
        return whole
    reason, request = blank(re.sub(rf"(?i)^({any_of('because', 'a_reason')}) ", "", split[0])), blank(split[1])
    if phrase_in(split[0], "a_purpose", at_start=True) or phrase_in(split[0], "in_order_to", at_start=True):
        return whole
    if named := _for_its_funder(whole, reason, request, read):
        return named
    own, asked = (alone(each.text, read).commands for each in (reason, request))
    own = list(filter(is_a_what_if, own))
    is_left_out = own and whole.commands == asked and all(re.match(_A_LOSS, each) for each in own)
    if is_left_out and all(each == "cut" or only_shows(each) for each in asked):
        return replace(whole, commands=[*own, *asked], assumed=[])
    if is_left_out and asked[0].startswith("funding +"):
        raise _doubt(reason, [*own, *asked], asked)
    _doubt_a_mix(whole.commands, own, asked, reason, request)
    return _with_what_it_spares(whole, reason)
