"""Typos. A slip is mended only where one known word is nearest, and a real word is never taken for a slip."""

import gzip
import pkgutil
from collections import Counter
from collections.abc import Sequence
from functools import cache

SHORTEST_TYPO = 4
_ANY_SLIP, _TWO_SLIPS = 5, 8  # letters. A shorter word may only lack one, or have two the wrong way round


@cache
def _dictionary(language: str) -> bytes:
    """pyspellchecker's words, as unparsed JSON: its own loader takes twenty times as long."""
    return gzip.decompress(pkgutil.get_data("spellchecker", f"resources/{language}.json.gz") or b"")


@cache
def is_a_word(word: str, language: str) -> bool:
    return f'"{word.casefold()}"'.encode() in _dictionary(language)


def _letters_apart(typed: str, meant: str) -> tuple[int, int]:
    """Those too many, and those too few. Two the wrong way round are the likeliest slip, and then one left out."""
    return (Counter(typed) - Counter(meant)).total(), (Counter(meant) - Counter(typed)).total()


def slips_between(typed: str, meant: str) -> int:
    from rapidfuzz.distance import DamerauLevenshtein

    return DamerauLevenshtein.distance(typed.casefold(), meant.casefold())


def nearest(word: str, known: Sequence[str]) -> list[str]:
    """Those of the known words, with or without an ending, that the fewest slips would make it."""
    from rapidfuzz import process
    from rapidfuzz.distance import DamerauLevenshtein

    typed = word.casefold()
    near = [each + end for each in known for end in ("", "s", "ing")]
    near += [f"{each[:-1]}ies" for each in near if each.endswith("y")]
    slips = 2 if len(typed) >= _TWO_SLIPS else 1
    found = process.extract(typed, near, scorer=DamerauLevenshtein.distance, score_cutoff=slips, limit=None)
    found = [each for each in found if len(typed) >= _ANY_SLIP or not Counter(typed) - Counter(each[0])]
    ranks = {each[0]: (each[1], *_letters_apart(typed, each[0])) for each in found}
    return [each for each, rank in ranks.items() if rank == min(ranks.values())]
