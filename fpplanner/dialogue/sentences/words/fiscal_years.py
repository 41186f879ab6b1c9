"""A year such as 2028/29, or "next financial year"."""

import re

from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in
from fpplanner.session.session import Session

_JULY = 7
# The month in which the government's year begins. A US program may follow its state's or the federal one.
_FIRST_MONTHS = dict.fromkeys(("BGD", "EGY", "ETH", "KEN", "PAK", "RWA", "TZA", "UGA"), _JULY) | dict.fromkeys(
    ("GBR", "IND", "ZAF"), 4
)


def fiscal_year(word: str, session: Session, guesses: bool) -> Token | None:
    """It begins as the plan's years do, or if those are the calendar's, as the country's."""
    found = re.fullmatch(r"(20\d\d)[/-](?:20)?([1-9]\d)", word)
    if not found or int(found[2]) != (int(found[1]) + 1) % 100:
        return None
    own = session.start % 12 + 1 if session.start % 12 else None
    month = own or _FIRST_MONTHS.get(session.country.code if session.country else "", _JULY if guesses else None)
    return Token("date", (month, int(found[1])), word, months=12) if month else None


def by_the_governments_year(tokens: list[Token], session: Session, today: int) -> list[Token]:
    """Where the plan's years are the calendar's, and the country's are not. Only its months in the plan are kept."""
    month = _FIRST_MONTHS.get(session.country.code if session.country else "")
    if not month or session.start % 12:
        return tokens

    def dated(token: Token) -> Token:
        now = today if today in session.months else session.start
        begins = now - (now - month + 1) % 12 + 12 * token.says("the_next_one")
        first = max(begins, session.start)
        value = (first % 12 + 1, first // 12)
        return Token("date", value, token.text, token.role or "in", months=begins + 12 - first)

    return [dated(each) if each.kind == "soon" and phrase_in(each.text, "fiscal") else each for each in tokens]
