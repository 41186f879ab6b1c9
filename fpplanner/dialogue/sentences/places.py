"""One change at several agencies: "at A and B", or "at every clinic except C"."""

import re
from collections.abc import Sequence

from fpplanner.dialogue.sentences.tokens import Token

_LIST = re.compile(r"agency(?: and(?: and)?(?: at| in)? agency)+")
_ALL_BUT = re.compile(r"(?:by_agency|all site|all) except(?: at| in| for)? agency(?: and agency)*")


def _mark(token: Token) -> str:
    return "except" if token.says("except") else "all" if token.says("every") else token.kind


def one_by_one(tokens: list[Token], agencies: Sequence[str]) -> list[list[Token]]:
    """The sentence once for each agency. A count or a sum could be for each or for all, so there must be none."""
    shape = " ".join(map(_mark, tokens))
    found = _ALL_BUT.search(shape) or _LIST.search(shape)
    if not found or any(token.kind in ("money", "workers", "mobile", "staff") for token in tokens):
        return []
    first = shape.count(" ", 0, found.start())
    last = first + len(found[0].split())
    named = [token.value for token in tokens[first:last] if token.kind == "agency"]
    meant = [each for each in agencies if (each in named) == (found.re is _LIST)]
    return [[*tokens[:first], Token("agency", each, each, tokens[first].role), *tokens[last:]] for each in meant]
