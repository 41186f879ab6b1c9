"""The part that a preposition gives a word must be one that the change has.

"Cut pills to implants" and "close B after A" hold only known words, and mean neither "stop" nor "close".
"""

from collections.abc import Sequence

from fpplanner.dialogue.sentences.command_kinds import SERVICES
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token

_GRADUAL = ("demand", "dropout", "prices", "costs", "pay", "budget", "hours", "growth", "self-injection", "set")
_ANY = ("",)
# For each kind of word, the prepositions that it may follow, and the commands in which it may.
_FRAMES: dict[str, dict[str, Sequence[str]]] = {
    "amount": {
        "by": _ANY,
        "to": _ANY,
        "of": _ANY,
        "at": _ANY,
        "for": (*SERVICES, "hours", "set", "staff", "funding", "stockout", "open", "close"),
        "from": ("budget", "funding", "set", "hours", "staff", "close", "dropout"),
        "in": ("self-injection", "set"),
    },
    "agency": {
        "at": _ANY,
        "in": _ANY,
        "of": _ANY,
        "for": _ANY,
        "to": (
            "close",
            "staff",
            "workers",
            "hours",
            "offer",
            "postpartum",
            "self-injection",
            "mobile",
            "stockout",
            "demand",
        ),
        "from": ("close", "staff", "stop", "hours", "mobile"),
    },
    "method": {"of": _ANY, "for": _ANY, "in": _ANY, "to": ("self-injection",), "from": ("self-injection", "dropout")},
}


def _fits(token: Token, name: str, is_dated: bool) -> bool:
    if token.kind in TIMES:
        return not (token.role == "by" and (name in _GRADUAL or (token.kind == "span" and name != "stockout")))
    if (token.kind, token.value) == ("filler", "cause"):  # "during the strike" is a time that is not known
        return token.role in ("of", "by", "to") or (is_dated and token.role != "until")
    frame = _FRAMES.get("amount" if token.kind in AMOUNTS else token.kind)
    if frame is None:
        return token.role not in ("after", "until") or token.kind in ("filler", "article", "edge", "plan", "in")
    allowed = frame.get(token.role, ())
    return allowed is _ANY or name in allowed


def misfit(tokens: Sequence[Token], names: Sequence[str], is_an_event: bool) -> Token | None:
    """The first word whose part none of these commands has."""
    is_dated = sum(token.kind in TIMES for token in tokens) > (0 if is_an_event else 1)
    return next((t for t in tokens if t.role and not any(_fits(t, name, is_dated) for name in names)), None)
