"""Where a change is made: at several agencies, as in "at A and B", or at one that is named for its service."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import general_sense
from fpplanner.session.session import Session

_LIST = re.compile(r"agency(?: and(?: and)?(?: at| in)? agency)+")
_ALL_BUT = re.compile(r"(?:by_agency|all site|all) except(?: at| in| for)? agency(?: and agency)*")


def _mark(token: Token) -> str:
    return "except" if token.says("except") else "all" if token.says("every") else token.kind


def one_by_one(tokens: list[Token], agencies: Sequence[str]) -> list[list[Token]]:
    """The sentence once for each agency. A count or a sum could be for each or for all, so there must be none."""
    shape = " ".join(map(_mark, tokens))
    found = _ALL_BUT.search(shape) or _LIST.search(shape)
    counted = ("workers", "mobile") if "share" in shape else ("workers", "mobile", "staff")
    if not found or any(token.kind in ("money", *counted) for token in tokens):
        return []
    is_shared = any(token.says("in_all") or token.says("among_them") for token in tokens)
    if is_shared and "number" in shape:
        return []
    first = shape.count(" ", 0, found.start())
    last = first + len(found[0].split())
    named = [token.value for token in tokens[first:last] if token.kind == "agency"]
    meant = [each for each in agencies if (each in named) == (found.re is _LIST)]
    return [[*tokens[:first], Token("agency", each, each, tokens[first].role), *tokens[last:]] for each in meant]


def _outlets(session: Session) -> dict[str, str]:
    """The service that each such agency is named for. A second of a kind has a number."""
    senses = {agency: general_sense(agency.rstrip("0123456789 ")) for agency in session.agencies}
    return {agency: kind for agency, kind in senses.items() if kind in ("workers", "mobile")}


def as_agencies(tokens: list[Token], session: Session) -> list[Token]:
    """ "The CHWs" as the agency of community workers, where there is just one."""
    outlets = _outlets(session)
    only = {kind: agency for agency, kind in outlets.items() if list(outlets.values()).count(kind) == 1}
    return [replace(token, kind="agency", value=only[token.kind]) if token.kind in only else token for token in tokens]


def as_services(tokens: list[Token], session: Session) -> list[Token]:
    outlets = _outlets(session)
    return [
        replace(token, kind=outlets[token.value], value=None)
        if token.kind == "agency" and token.value in outlets
        else token
        for token in tokens
    ]
