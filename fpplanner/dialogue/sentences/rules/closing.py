"""Sentences about clinics that close."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import at, first_agencies
from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences.rules.facilities import FROM_TO, share_of_sites
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent, back_by_then, part, take_days
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, stems

_OF_A_CLOSURE = ("agency", "number", "share", *TIMES)


def _listed(s: Sentence, is_first: Callable[[int], bool]) -> list[str]:
    """Take the first agency that fits, and those joined to it by "and"."""
    names: list[str] = []
    for place, token in enumerate(s.tokens):
        if token.kind == "agency" and place not in s.taken and (names or is_first(place)):
            names.append(token.value)
            s.taken.add(place)
        elif names and token.kind not in ("and", "article", "site") and not token.says("hedge"):
            break
    return names


def _loses_a_site(s: Sentence) -> bool:
    """As in "we lose Clinic B", and not "Clinic B loses someone" or "a vacancy at Clinic B"."""
    found = re.search("lose (of |filler |article |number |share )*(agency|site)|(agency|site) filler lose", s.shape)
    return bool(found) and all(token.says("losing") for token in s.tokens if token.kind == "lose")


def close_some(s: Sentence) -> Commands:
    """One agency may stand for many facilities, of which she means a few."""
    if not s.has("site", "agency") or re.search("share (of |filler )+(site|agency) people", s.shape):
        return None
    named = {token.value for token in s.tokens if token.kind == "agency"} or set(first_agencies(s.session))
    clause = next((place for place, token in enumerate(s.tokens) if token.kind == "and"), len(s.tokens))
    s.take_authority()
    first = replace(s, tokens=s.tokens[:clause])
    verbs = ("stop", "down", "lose") if _loses_a_site(first) else ("stop", "down")
    if len(named) > 1 or not (first.one(*verbs) or re.search(FROM_TO, first.shape)):
        return None
    if any(token.kind not in _OF_A_CLOSURE for token in first.left_over()):  # they stop or lose something else
        return None
    if not (share := share_of_sites(first)):
        return None
    s.take("agency")
    back_by_then(s)
    s.one("start", where=lambda token: token.says("one_more"))  # they go to another
    s.one("number", where=lambda token: token.says("a_pronoun"))
    is_moving, sent = bool(s.take("move")) or (s.has("people") and s.has("reach")), s.one("share")
    if sent and not is_moving:
        raise Unsure(f'"{sent.text}" could be those who transfer, or those who do not.', [])
    send = f" send {as_percent(sent) if sent else '100%'}" if is_moving and (sent or not s.says("some_of_them")) else ""
    return [f"close {quoted(named.pop())} share {plain_number(100 * share, 3)}%{_from_the_start(s)}{send}"]


def _close_the_only_one(s: Sentence) -> Commands:
    name, words = s.session.agencies[0], [token.text for token in s.take("site", "agency")]
    is_a_part = bool(s.take("number", "share") or s.says("a_few") or re.search("article (site|agency)", s.shape))
    whole = f"close {quoted(name)}{s.when()}"
    is_its_name = any(set(stems(word)) <= set(stems(name)) for word in words)
    if not is_a_part and (is_its_name or s.says("every")):
        return [whole]
    raise Unsure(
        'The plan holds your facilities as one. Say how many close, as in "close 3 of our 22 facilities".',
        ["close", *([] if is_a_part else [whole])],
    )


def _is_receiving(s: Sentence, place: int) -> bool:
    is_arriving = s.tokens[place].role == "at" and place > 1 and s.tokens[place - 2].says("arriving")
    return s.tokens[place].role == "to" or s.tokens[place - 1].says("toward") or is_arriving


def _as_a_transfer(s: Sentence) -> None:
    """ "A takes over C's patients" sends them to A."""
    words = [token for token in s.tokens if not (token.kind == "filler" and token.says("being"))]
    for one, verb in pairwise(words):
        later = s.tokens[s.tokens.index(verb) + 1 :]
        other = next((token for token in later if token.kind == "agency"), None)
        is_of_women = any(token.kind == "people" for token in later) or verb.says("absorbing")
        if one.kind == "agency" and verb.says("taking_over") and s.has("stop") and [t.kind for t in later] == ["share"]:
            s.tokens = [replace(t, role="to") if t is one else t for t in s.tokens if t is not verb]  # and A takes half
            return
        if one.kind == "agency" and verb.says("taking_over") and is_of_women and other and other.role in ("", "of"):
            moving, receiving = replace(verb, kind="move"), replace(one, role="to")
            again = [token for token in later if (token.kind, token.value) == ("agency", other.value)][1:]
            s.tokens = [
                receiving if token is one else moving if token is verb else token
                for token in s.tokens
                if not any(token is each for each in again)
            ]
            return


def _routes(s: Sentence) -> dict[str, float]:
    """As in "half to A and the rest to C". Empty unless each of several has a share of its own."""
    routes: dict[str, float] = {}
    used, share = set(), None
    for place, token in enumerate(s.tokens):
        if token.kind == "share" or (token.says("others") and routes):
            share = token.value if token.kind == "share" else 1 - sum(routes.values())
            used.add(place)
        elif token.kind == "agency" and _is_receiving(s, place) and share is not None:
            routes[token.value], share = share, None
            used.add(place)
    if len(routes) < 2 or share is not None or sum(routes.values()) > 1.001:
        return {}
    s.taken |= used
    return routes


def _shared_alike(s: Sentence, receiving: list[str]) -> dict[str, float]:
    """The name is empty where they go to all the others."""
    share = s.one("share")
    if share and (re.search("lose (filler )*share", s.shape) or (receiving and s.says("rest"))):
        raise Unsure(f'"{share.text}" could be those who transfer, or those who do not.', [])
    if share and share.value > 1:
        raise Unsure("No more than all of its women can transfer.", [])
    among = 1 if share and s.says("each") else len(receiving) or 1
    return dict.fromkeys(receiving or [""], (share.value if share else 1) / among)


def _the_rest(s: Sentence, names: list[str], receiving: list[str]) -> dict[str, float]:
    """Those whom the plan sends nowhere yet."""
    sent = s.session.raw(at("transfer", names[0]).field)
    if s.has("share") or not (s.says("rest") and len(names) == len(receiving) == 1 and isinstance(sent, dict)):
        return {}
    return {receiving[0]: 1 - sum(share for to, share in sent.items() if to != receiving[0])}


def _staff_go_too(s: Sentence) -> bool:
    """As in "move its staff and patients"."""
    is_listed = re.search("move (filler |agency )*(staff and (filler )?people|people and (filler )?staff)", s.shape)
    is_added = re.search("people .*and (filler )*move (filler )*staff( filler)*$", s.shape)  # and move its staff there
    is_alone = re.search("stop .*and move (filler )*staff to agency", s.shape) and not s.has("people")
    return bool((is_listed or is_added or is_alone) and s.one("staff"))


def _from_the_start(s: Sentence) -> str:
    """A closure "for three months" has its last month only once it has a first."""
    weeks = 0 if s.has("weekly") else take_days(s, role="for") / 7
    is_a_length, (first, last) = s.has("span"), s.period()
    if weeks and (is_a_length or (last is not None and last != first)):
        raise Unsure("Give its first month and its weeks, or its first month and its last.", [])
    if first is None and (weeks or (is_a_length and last is not None)):
        s.assumed.append(f"It begins in {month_name(first := s.session.start)}.")
    return f"{dated(first, None)} weeks {plain_number(weeks, 3)}" if weeks else dated(first, last)


def all_but_one(s: Sentence) -> Commands:
    """As in "merge all the clinics into A" and "keep only A open"."""
    named = [token for token in s.tokens if token.kind == "agency"]
    if len(named) != 1 or len(first_agencies(s.session)) < 2:
        return None
    is_of_all = s.says("every") or s.says("everything") or s.says("others")
    is_merged = s.says("merging") and is_of_all and named[0].role in ("at", "to", "in")
    if not (is_merged or (s.says("only") and re.match("(filler |if )*keep filler agency open", s.shape))):
        return None
    s.take("agency", *(("stop", "move") if is_merged else ("keep", "open")))
    when, send = s.when(ends=False), f" send 100% to {quoted(named[0].value)}" if is_merged else ""
    return [f"close {quoted(each)}{when}{send}" for each in first_agencies(s.session) if each != named[0].value]


def close(s: Sentence) -> Commands:
    _as_a_transfer(s)
    if re.search("stop .*agency .*and lose filler staff$", s.shape) and phrase_in(s.text, "several_staff"):
        s.take("lose", "staff")  # they go with it in any case
    with_staff = " staff move" if _staff_go_too(s) else ""
    session, routes = s.session, _routes(s)
    is_closing = s.has("stop") or _loses_a_site(s) or (s.has("down") and s.says("dropping"))
    receiving = list(routes) or _listed(s, lambda place: _is_receiving(s, place))
    is_shared = bool(routes or (receiving and s.has("share")))
    if not (is_closing or s.has("move") or is_shared) or s.has("staff"):
        return None
    if not (is_moving := bool(s.take("move") or is_shared or (receiving and s.has("people")))) and receiving:
        return None
    s.take("stop", *(["lose"] if is_closing else []), *(["down"] if s.says("dropping") else []))
    s.one("down", where=lambda token: token.says("down") and "stop agency down" in s.shape)  # shut it down
    closed = [each for each in session.agencies if session.value("closes", each) is not None]
    if len(session.agencies) == 1:
        return _close_the_only_one(s) if is_closing and s.has("site", "agency") else None
    names = _listed(s, lambda place: not _is_receiving(s, place))
    if not (names := names or (closed if is_moving and len(closed) == 1 else [])):
        if not (is_closing and s.has("site")) or not all(t.value == 1 for t in s.take("number")):
            return None
        raise Unsure("Which one closes?", [f"close {quoted(each)}" for each in session.agencies])
    if both := set(names) & set(receiving):
        raise Unsure(f"Women cannot transfer to {listing(sorted(both))}, which closes.", [])
    back_by_then(s)
    when = _from_the_start(s)
    if not when and len(names) == 1 and session.value("closes", names[0]) in session.months[1:]:
        when = dated(session.value("closes", names[0]), None)
    if not is_moving:
        return None if with_staff else [f"close {quoted(name)}{when}" for name in names]
    if not (receiving or s.has("share", "both") or is_closing):
        return None
    if len(names) == 2 and not receiving and s.says("merging"):
        ways = (names, names[::-1])
        raise Unsure("Which one closes?", [f"close {quoted(a)}{when} send 100% to {quoted(b)}" for a, b in ways])
    is_unsized = not (routes or s.has("share")) and (s.says("some_of_them") or (with_staff and not s.has("people")))
    if is_unsized and (len(names) > 1 or len(receiving) > 1 or not (is_closing or set(names) <= set(closed))):
        raise Unsure("Say which clinic closes, and what share of its women go where.", [])
    if is_unsized:  # it asks how many follow
        return [f"close {quoted(names[0])}{when}{''.join(f' to {quoted(each)}' for each in receiving)}{with_staff}"]
    routes = routes or _the_rest(s, names, receiving)
    if not (routes or s.has("share")):
        s.assumed.append('All of its women go. Few clinics keep them all, so try "half of its patients" too.')
    routes = routes or _shared_alike(s, receiving)
    if re.search(" (through|weeks) ", when) and len(routes) > 1:  # for a time, they go wherever there is room
        routes = {"": sum(routes.values())}
    commands = [
        f"close {quoted(name)}{when} send {plain_number(100 * share, 3)}%{part('to', to and quoted(to))}{with_staff}"
        for name in names
        for to, share in routes.items()
    ]
    if not is_closing and not set(names) <= set(closed):
        may_stay_open = s.says("referring") or (s.says("taking_over") and not s.says("absorbing"))
        is_their_own_move = re.search("people (filler )*move", s.shape) and sum(routes.values()) < 1
        if sum(routes.values()) < 0.5 or is_their_own_move or may_stay_open:
            raise Unsure("Women transfer only from a clinic that closes.", ["; ".join(commands)])
        s.assumed.append(f"{listing(names)} closes, as women transfer only from a clinic that does.")
    return commands
