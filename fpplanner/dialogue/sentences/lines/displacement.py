"""The clause that says how many of a new service's clients would have come to a clinic anyway."""

import re
from collections.abc import Iterator, Sequence

from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.command_kinds import OUTLETS, name_of
from fpplanner.dialogue.sentences.sentence import Unsure
from fpplanner.dialogue.sentences.words.scan import scan
from fpplanner.dialogue.sentences.words.tokens import ROLES
from fpplanner.dialogue.sentences.words.vocabulary import Vocabulary, any_of, phrase_in

_BESIDE_THE_SHARE = ("filler", "article", "people", "site", "if", "and", "but", "only", "show", "because", *ROLES)


def _clauses(text: str) -> Iterator[tuple[int, int]]:
    """Where it may begin and end: those that begin at a mark come first, and then the longest."""
    marks = [found.start() for found in re.finditer(r"[,;.?!:](?=\s|$)|[()]|\s[-–—]\s", text)]
    joints = [found.start() for found in re.finditer(rf"\s{any_of('and', 'but', 'if', 'a_joint')}", text, re.I)]
    ends = [found.start() for found in re.finditer(rf"\s{any_of('and', 'from', 'also_from', 'in', 'for')}", text, re.I)]
    for start in (0, *marks, *joints):
        stop = min((each for each in marks if each > start), default=len(text))
        yield from ((start, end) for end in (stop, *reversed(ends)) if start < end <= stop)


def _share_in(clause: str, vocabulary: Vocabulary, *also: str) -> float | None:
    """None unless that is all that the clause says."""
    if len(kinds := [shade for shade in ("anyway", "new_to_us") if phrase_in(clause, shade)]) != 1:
        return None
    rest = re.sub(any_of(*kinds, "would_not", "of_those_clients"), " ", clause, flags=re.IGNORECASE)
    tokens = scan(rest, vocabulary)
    if not (any(token.kind == "people" for token in tokens) or phrase_in(clause, "only_of_clients")):
        return None  # half of the workers may be new
    is_of_all = bool(re.match(rf"\W*(?:{any_of('and', 'but')} )?{any_of('everyone')}", clause, re.IGNORECASE))
    beside = (*_BESIDE_THE_SHARE, *also, "reach", *(["agency"] if len(vocabulary.session.agencies) == 1 else []))
    match [token for token in tokens if token.kind not in beside]:
        case [token] if token.kind == "share" and not token.sign and token.value <= 1:
            share = float(token.value)
        case [token] if token.says("none"):
            share = 0
        case [] if is_of_all:
            share = 1
        case _:
            return None
    return 1 - share if bool(phrase_in(clause, "would_not")) != (kinds == ["new_to_us"]) else share


def without_the_clause(text: str, vocabulary: Vocabulary) -> tuple[str, float] | None:
    """The rest of the sentence, and the share who would have come anyway."""
    if not (phrase_in(text, "anyway") or phrase_in(text, "new_to_us")):
        return None
    for start, end in _clauses(text):
        if (share := _share_in(text[start:end], vocabulary)) is not None:
            return f"{text[:start]} {text[end:].lstrip(')')}".strip(" ,;.:"), share
    return None


def share_alone(text: str, vocabulary: Vocabulary) -> float | None:
    """Where the line is nothing but that clause, though it may name the service."""
    return _share_in(text, vocabulary, "workers", "mobile")


def with_the_share(commands: Sequence[str], share: float) -> list[str]:
    """Raises Unsure if several kinds of service could take it."""
    given = [
        f"{each} anyway {plain_number(100 * share, 3)}%" if name_of(each) in OUTLETS else each for each in commands
    ]
    if len(set(map(name_of, commands)) & set(OUTLETS)) > 1:
        raise Unsure("That share could be of both services' clients, or of one's.", ["; ".join(given)])
    return given
