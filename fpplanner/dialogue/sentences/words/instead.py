"""An amount in place of another: "4 days instead of 5" goes from 5 to 4."""

from dataclasses import replace
from itertools import dropwhile

from fpplanner.dialogue.sentences.words.tokens import Token

_SIZES = ("number", "money", "share", "span")
_UNITS = ("day", "hours", "daily", "weekly", "monthly", "yearly")
# To add 3 instead of 2 may correct an earlier request.
_COUNTED_ON = ("start", "up", "down", "lose", "stockout", "staff", "workers", "mobile", "radio", "postpartum")


def in_place_of(tokens: list[Token]) -> list[Token]:
    place = next((place for place, token in enumerate(tokens) if token.says("instead")), 0)
    earlier, later = tokens[:place], list(dropwhile(lambda token: token.kind in ("of", "filler"), tokens[place + 1 :]))
    amounts = [token for token in earlier if token.kind in _SIZES]
    if len(amounts) != 1 or not later or later[0].kind not in _SIZES or any(t.kind in _COUNTED_ON for t in tokens):
        return tokens
    new, old, units = amounts[0], later[0], {token.kind for token in earlier} & set(_UNITS)
    if new.role == "for":
        return tokens
    return [
        *(replace(token, role="to") if token is new else token for token in earlier),
        replace(old, role="from"),
        *dropwhile(lambda token: token.kind in units, later[1:]),
    ]
