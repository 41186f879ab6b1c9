"""A year such as 2028/29."""

import re

from fpplanner.dialogue.sentences.words.tokens import Token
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
