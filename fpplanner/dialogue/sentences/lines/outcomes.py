"""A change inside a question about what it gives, as in "how many pregnancies would a stock-out cause".

Every what-if shows its cost and its gain, so the question is that what-if.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from fpplanner.dialogue.sentences.words.tokens import ROLES, Token
from fpplanner.dialogue.sentences.words.vocabulary import frame_parts, may_be_a_slip, question_frames

_OF_AN_OUTCOME = ("measure", "people", "demand", "cost", "budget", "shortfall", "filler", "article", "up", "averting")
_OF_A_QUESTION = (
    *_OF_AN_OUTCOME,
    *("unknown", "staff", "lose", "price", "down", "show", "command", "switch", "ways", "dropout"),
)


@cache
def _patterns(table: str) -> list[tuple[re.Pattern[str], str]]:
    """Each frame with its first part as short as can be, and again with that as long."""

    parts = frame_parts()

    def part(found: re.Match[str]) -> str:
        return f"(?P<{found[0].lower()}>{parts[found[0]]})"

    frames = ((frame, meaning) for meaning, own in question_frames(table).items() for frame in own)
    short = [(re.sub("|".join(parts), part, frame), meaning) for frame, meaning in frames]
    long = [(frame.replace("<one>.+?", "<one>.+"), meaning) for frame, meaning in short if "<one>" in frame]
    return [(re.compile(frame, re.IGNORECASE), meaning) for frame, meaning in short + long]


def framed(text: str, name: str, table: str = "choices") -> Iterator[dict[str, str]]:
    """The parts of a line, for each frame of that name that it fits."""
    line = " ".join(text.replace("’", "'").split()).rstrip("?.! ")
    for pattern, meaning in _patterns(table):
        if meaning == name and (found := pattern.fullmatch(line)):
            yield {part: words or "" for part, words in found.groupdict().items()}


def changes_asked_about(text: str) -> Iterator[tuple[str, str, str]]:
    """The words for an outcome, those of a freer question, and the change as a sentence."""
    for meaning in question_frames("questions"):
        for parts in framed(text, meaning, "questions"):
            change = meaning.replace("CHANGE", f"{parts['change']} {parts.get('date', '')}".strip())
            yield parts.get("outcome", ""), parts.get("question", ""), change


def in_plainer_words(text: str) -> Iterator[str]:
    for plainer in question_frames("rewordings"):
        for parts in framed(text, plainer, "rewordings"):
            yield re.sub("|".join(frame_parts()), lambda found, own=parts: own[found[0].lower()], plainer)  # type: ignore[misc]


def asks_nothing_else(outcome: Sequence[Token], question: Sequence[Token]) -> bool:
    """Whether they name no amount, time, place or second decision, and do not ask what to cut."""
    kinds = {token.kind for token in question}
    is_a_decision = re.search(
        "(down|lose) (filler |article )*(price|staff|people|cost|budget)", " ".join(t.kind for t in question)
    )
    is_a_name = any(t.kind == "unknown" and (t.text[0].isupper() or may_be_a_slip(t.text)) for t in question)
    is_plain = {token.kind for token in outcome} <= {*_OF_AN_OUTCOME, *ROLES} and kinds <= {*_OF_A_QUESTION, *ROLES}
    is_plain &= not any(token.says("beyond_a_forecast") or token.value == "optimize" for token in question)
    return is_plain and not ({"ways", "down"} <= kinds or is_a_decision or is_a_name)
