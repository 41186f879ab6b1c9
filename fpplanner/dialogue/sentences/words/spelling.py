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


def near(word: str, known: Sequence[str]) -> dict[str, int]:
    """The known words, with or without an ending, that a slip or two would make it, and how many."""
    from rapidfuzz import process
    from rapidfuzz.distance import DamerauLevenshtein

    forms = [each + end for each in known for end in ("", "s", "ing")]
    forms += [f"{each[:-1]}ies" for each in forms if each.endswith("y")]
    most = 2 if len(word) >= _TWO_SLIPS else 1
    found = process.extract(word.casefold(), forms, scorer=DamerauLevenshtein.distance, score_cutoff=most, limit=None)
    return {form: int(slips) for form, slips, _ in found}


def nearest(word: str, known: Sequence[str]) -> list[str]:
    """Those of them that take the fewest slips, and the likeliest."""
    typed = word.casefold()
    ranks = {
        form: (slips, *_letters_apart(typed, form))
        for form, slips in near(word, known).items()
        if len(typed) >= _ANY_SLIP or not Counter(typed) - Counter(form)
    }
    return [each for each, rank in ranks.items() if rank == min(ranks.values())]


def with_another_first_letter(word: str, known: Sequence[str]) -> list[str]:
    """That more often makes a name, so it must be a long word with no capital, or have its first two swapped."""
    found = [form for form, slips in near(word, known).items() if slips == 1]
    swapped = [form for form in found if form == (word[1::-1] + word[2:]).casefold()]
    return swapped or (found if word.islower() and len(word) > _ANY_SLIP else [])
