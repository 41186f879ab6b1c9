"""A token with its neighbors, while its sense is being settled."""

import re
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.dialogue.sentences.words.tokens import NOTHING, Token

SIZES = ("number", "money", "share")
DATES = ("date", "month", "month_end", "end_date", "quarter", "half_year")


@dataclass(frozen=True)
class Spot:
    tokens: list[Token]
    place: int
    role: str  # the preposition in force

    @property
    def token(self) -> Token:
        return self.tokens[self.place]

    @property
    def earlier(self) -> list[Token]:
        return self.tokens[: self.place]

    @property
    def later(self) -> list[Token]:
        return self.tokens[self.place + 1 :]

    @property
    def before(self) -> Token:
        return self.tokens[self.place - 1] if self.place else NOTHING

    @property
    def after(self) -> Token:
        return self.tokens[self.place + 1] if self.place + 1 < len(self.tokens) else NOTHING

    @property
    def is_before_a_year(self) -> bool:
        return bool(re.fullmatch(r"20\d\d", self.after.text))

    @property
    def is_before_a_time(self) -> bool:
        return begins_with_a_time(self.later)

    def taken_as(self, kind: str, **others: Any) -> Token:
        return replace(self.token, **{"kind": kind, "role": self.role, **others})


def begins_with_a_time(tokens: list[Token]) -> bool:
    kinds = (token.kind for token in tokens if token.kind not in ("in", "from", "at", "edge", "filler"))
    return next(kinds, "") in (*DATES, "soon", "year", "number", "last_part", "span")
