"""A change inside a question about what it gives, as in "how many pregnancies would a stock-out cause".

Every what-if shows its cost and its gain, so the question is that what-if.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from fpplanner.dialogue.sentences.tokens import ROLES, Token
from fpplanner.dialogue.sentences.vocabulary import question_frames

_A_FEW_WORDS = r"(\S+ ){0,5}?\S+"
_PARTS = {"CHANGE": ".+?", "DATE": ".+", "OUTCOME": _A_FEW_WORDS, "QUESTION": _A_FEW_WORDS}
_OF_AN_OUTCOME = ("measure", "people", "demand", "cost", "budget", "shortfall", "filler", "article", "up", "averting")
_OF_A_QUESTION = (*_OF_AN_OUTCOME, "unknown", "staff", "lose", "price", "down", "show", "command", "switch", "ways")


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    def part(found: re.Match[str]) -> str:
        return f"(?P<{found[0].lower()}>{_PARTS[found[0]]})"

    frames = ((frame, meaning) for meaning, own in question_frames().items() for frame in own)
    return [(re.compile(re.sub("|".join(_PARTS), part, frame), re.IGNORECASE), meaning) for frame, meaning in frames]


def changes_asked_about(text: str) -> Iterator[tuple[str, str, str]]:
    """The words for an outcome, those of a freer question, and the change as a sentence."""
    for pattern, meaning in _patterns():
        if found := pattern.fullmatch(" ".join(text.replace("’", "'").split()).rstrip("?.! ")):
            parts = {name: words or "" for name, words in found.groupdict().items()}
            change = meaning.replace("CHANGE", f"{parts['change']} {parts.get('date', '')}".strip())
            yield parts.get("outcome", ""), parts.get("question", ""), change


def asks_nothing_else(outcome: Sequence[Token], question: Sequence[Token]) -> bool:
    """Whether they name no amount, time, place or second decision, and do not ask what to cut."""
    kinds = {token.kind for token in question}
    is_a_decision = re.search(
        "(down|lose) (filler |article )*(price|staff|people|cost|budget)", " ".join(t.kind for t in question)
    )
    is_a_name = any(token.kind == "unknown" and token.text[0].isupper() for token in question)
    is_plain = {token.kind for token in outcome} <= {*_OF_AN_OUTCOME, *ROLES} and kinds <= {*_OF_A_QUESTION, *ROLES}
    return is_plain and not ({"ways", "down"} <= kinds or is_a_decision or is_a_name)
