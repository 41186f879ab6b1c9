"""The parts into which a form splits a count: ages, dose numbers, and the time since a delivery."""

import re
from collections.abc import Collection

from fpplanner.data.vocabulary import Words

Band = tuple[int, int]  # from and to, both included
NO_END = 99

_AGE, _YEARS = r"([1-6]\d)", r"(?: (?:y|yrs?|years?|ans?|anos?)(?: old| of age)?)?"
_OR_MORE = r"(?:plus|(?:and|or|et|ou|y|e) (?:over|above|older|more|later|up|subsequent|plus|mas|mais))"
# Narrower than each may mean, so that bands with numbers come first.
_AGE_GROUPS = {r"adolescen\w*|teen\w*": (15, 18), r"youths?|jeunes|young": (15, 23), r"adult[eo]?s?": (20, 44)}

_ORDINALS = (
    "first|premiere|primera",
    "second|deuxieme|segunda",
    "third|troisieme|tercera",
    "fourth|quatrieme|cuarta",
    "fifth|cinquieme|quinta",
    "sixth",
)
_ORDINAL = rf"(?:{'|'.join(_ORDINALS)}|[1-9] (?:st|nd|rd|th|e|ere|eme|a|ra|da))"
_DOSE = r"(?:doses?|dosis)"

_TIMINGS = {
    "post-partum": r"(immediate(ly)? |extended )?(post ?(partu\w*|natal)|pp|pos ?parto)( immediate?)?",
    "post-abortion": r"(post|pos|apres) ?(abort\w*|avortement)( care)?",
    "interval": r"intervall?[eo]?",
}
_TIME = r"(?:hours?|hrs?|h|heures|days?|jours|weeks?|wks?|semaines|months?|mois)"
_WINDOW = (
    rf"(?:within |under |dans les )?\d+(?: {_TIME})?(?: (?:to |a )?\d+)? {_TIME}(?: (?:of|after) (?:delivery|birth))?"
)


def take_ages(text: Words) -> Band | None:
    groups = [band for pattern, band in _AGE_GROUPS.items() if text.take(pattern)]
    if found := text.take(rf"{_AGE}{_YEARS} (?:to |a |and |et )?{_AGE}{_YEARS}"):
        return min(int(match[1]) for match in found), max(int(match[2]) for match in found)
    if found := text.take(rf"(?:under|below|less than|younger than|lt|moins de|menor(?:es)? de) {_AGE}{_YEARS}"):
        return 0, int(found[0][1]) - 1
    if found := text.take(rf"upto {_AGE}{_YEARS}|{_AGE}{_YEARS} (?:and|or|et) (?:under|below|younger|less|moins)"):
        return 0, int(found[0][1] or found[0][2])
    if found := text.take(rf"(?:over|above|more than|older than|gt|plus de|mayor(?:es)? de) {_AGE}{_YEARS}"):
        return int(found[0][1]) + 1, NO_END
    if found := text.take(rf"from {_AGE}{_YEARS}|{_AGE}{_YEARS} {_OR_MORE}{_YEARS}"):
        return int(found[0][1] or found[0][2]), NO_END
    return groups[0] if groups else None


def take_doses(text: Words) -> Band | None:
    """From "second dose", "dose 3", "4th or later injection" or "2nd visit"."""
    numbered_visit = text.has(rf"(?!first|1){_ORDINAL}( {_OR_MORE})? visits?")
    if not (numbered_visit or text.has(rf"{_DOSE}|in[jy]ec\w+|shots?|dmpa|depo")) or text.has(r"(first|1 st) time"):
        return None
    later = rf"(?P<later> {_OR_MORE}(?: than {_ORDINAL})?)?"
    found = text.take(rf"(?P<dose>{_ORDINAL})(?: {_DOSE})?{later}(?: {_DOSE})?")
    found += text.take(rf"{_DOSE} (?:no |number )?(?P<dose>[1-9]){later}")
    numbers = [_number(match["dose"]) for match in found]
    if text.take(rf"(?:subsequent|repeat|later|follow ?up|other) {_DOSE}"):
        return min(numbers, default=2), NO_END
    if not found:
        return None
    return min(numbers), NO_END if any(match["later"] for match in found) else max(numbers)


def _number(ordinal: str) -> int:
    if ordinal[0].isdecimal():
        return int(ordinal[0])
    return next(number for number, names in enumerate(_ORDINALS, 1) if ordinal in names.split("|"))


def take_timing(text: Words) -> tuple[str, str]:
    """Post-partum, post-abortion or interval; and the time after the event, where the heading gives one."""
    text.left = re.sub(r"\bpp(?=iuc?ds?\b|fp\b|pf\b)", "pp ", text.left)
    text.left = re.sub(r"\bpa(?=iuc?ds?\b|fp\b)", "post abortion ", text.left)
    timing = " and ".join(name for name, pattern in _TIMINGS.items() if text.take(pattern))
    return timing, " ".join(match[0] for match in text.take(_WINDOW)) if timing else ""


def tiling(bands: Collection[Band], shared_ends: bool) -> list[Band]:
    """The finest bands that cover the most without overlapping. With `shared_ends`, 20-25 may follow 15-20."""

    def cover(chain: list[Band]) -> tuple[int, int]:
        return len({each for low, high in chain for each in range(low, high + 1)}), len(chain)

    chains: list[list[Band]] = []
    for band in sorted(bands, key=lambda band: band[::-1]):
        before = [chain for chain in chains if chain[-1][1] < band[0] + shared_ends]
        chains.append([*max(before, key=cover, default=[]), band])
    return max(chains, key=cover)


def covers_all_ages(chain: list[Band]) -> bool:
    """From 15 to 44 at least. A year may be missing, since forms write "over 25" after "20-24"."""
    joined = all(chain[i + 1][0] - chain[i][1] <= 2 for i in range(len(chain) - 1))
    return joined and chain[0][0] <= 15 and chain[-1][1] >= 44


def covers_all_later_doses(chain: list[Band]) -> bool:
    return chain[0][0] == 2 and all(chain[i + 1][0] - chain[i][1] == 1 for i in range(len(chain) - 1))
