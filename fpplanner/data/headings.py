"""What a heading in monthly statistics counts: "MOH 711 FP Injections DMPA-IM Re-visits" is injectable revisits."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.data.names import known_method, method_name, renamed
from fpplanner.data.reading.options import NONE, TableOptions
from fpplanner.data.reading.words import is_total, squeezed, words

NEW = (
    r"new|nouveaux?|nouvel(le)?s?|nuev[oa]s?|nov[oa]s?|[i1] ?st( time)?|first( time| visits?)?|acceptors?|acceptantes?"
    r"|initial|primera( vez)?|premiere|wapya|mpya|admissions?"
)
RETURNING = (
    r"re ?visit\w*|re ?insert\w*|re ?attend\w*|old|ancien(ne)?s?|return\w*|repeat\w*|continu(ing|ers?|ador\w*)"
    r"|subsequent|subsecuentes?|follow ?up|resupply|refill|renouvellements?|seguimiento|control|suivi|marudio"
)
# Measures that a table may have under their own names. Those of the first row are also found by other words.
MEASURES = (
    "new_patients", "revisits", "visits", "actives", "insertions", "removals",
    "recorded_actives", "refused", "dropouts", "births", "cyp", "cost", "pregnant", "nonactive", "target_group",
)  # fmt: skip
COUNTED_ELSEWHERE = "women who are also counted under another heading"
_COUNTS = {
    "revisits": RETURNING,
    "new_patients": NEW,
    "actives": r"actives?|actifs|activ[oa]s|current (users|clients|patients)|caseload",
    "visits": r"visits?|visites|visitas|attendances?|consultations?|consultas",
}
_NO_PATIENTS = (
    r"remov\w*|retraits?|retir\w*|stocks?|dispens\w*|received|issued|distribu\w*|consum\w*|units|quantit\w*|expired"
    r"|losses|balance|reporting|rate|ratio|percent\w*|taux|population|estimated|target|cyp|referr\w*|discontinu\w*"
    r"|counsel\w*"
)
_DEVICES = ("implant", "iud", "hormonal_iud")
_SUBGROUP = r"post ?(partu\w*|natal|abort\w*)|ppfp|hiv|disab\w*"
_BAND = r"\d\d \d\d|\d\d (yrs|years|ans|anos|plus)|(under|over) \d\d|adolescent\w*|adults?|youths?|jeunes"


@dataclass(frozen=True)
class Meaning:
    measure: str = ""  # nothing if the heading is not used
    method: str | None = None
    level: int = 1  # of several headings for one thing, only the lowest level counts: 0 a total, 2 an age band
    why: str = ""  # it is not used

    def __str__(self) -> str:
        return " ".join(filter(None, [self.measure, self.method])) or f"{NONE}: {self.why}"


def _has(pattern: str, spelled: str) -> bool:
    return re.search(rf"\b({pattern})\b", spelled) is not None


def stated_meaning(text: str) -> Meaning:
    """From "new_patients pill", "revisits" or "none"."""
    measure, _, method = re.sub(r"[\s,]+", " ", text.strip()).partition(" ")
    if measure.lower().startswith(NONE):
        return Meaning(why="as you asked")
    if measure not in MEASURES:
        raise PlanError(f'"{measure}" is not a measure that statistics can give. {did_you_mean(measure, MEASURES)}')
    return Meaning(measure, method or None)


def meaning(heading: str, options: TableOptions, own_methods: Sequence[str] = ()) -> Meaning:
    if stated := renamed(heading, options.series):
        return stated_meaning(stated)
    if exact := next((name for name in MEASURES if squeezed(name) == squeezed(heading)), None):
        return Meaning(exact)
    spelled = re.sub(r"(years?|yrs) old", "years", words(heading))
    method = _method_in(spelled, options.method_names, own_methods) or known_method(heading)
    if _has(r"women of (childbearing|reproductive) age|wra|women (aged )?15 49", spelled) and not method:
        return Meaning("target_group")
    if method in _DEVICES and _has(r"remov\w*|retraits?", spelled):
        return Meaning("removals", method)
    if _has(_NO_PATIENTS, spelled) or "%" in heading:
        return Meaning(why="not a count of patients")
    if _has(_SUBGROUP, spelled):
        return Meaning(why=COUNTED_ELSEWHERE)
    measure = next((name for name, pattern in _COUNTS.items() if _has(pattern, spelled)), "")
    if _has(NEW, spelled) and _has(RETURNING, spelled) and _has(r"and|et|y", spelled):
        measure = "visits"
    if _has(r"(re ?)?insert\w*", spelled) and known_method(heading) in _DEVICES:
        measure = "insertions"
    if not (measure or method):
        return Meaning(why="not recognized")
    banded = _has(_BAND, spelled) or re.search(r"\d\d ?\+|[<>] ?\d\d", heading)
    return Meaning(measure or "visits", method, 2 if banded else 0 if is_total(heading) else 1)


def _method_in(spelled: str, given: Mapping[str, str], own: Sequence[str]) -> str | None:
    """A method of the user's or the plan's that the library does not know, named within a heading."""
    names = [*given, *(name for name in own if known_method(name) is None)]
    found = [name for name in names if words(name) and _has(re.escape(words(name)), spelled)]
    # "Pill" is in "emergency pill", and "IUCD" in "hormonal IUCD", but those are other methods.
    found = [name for name in found if known_method(name) in (None, known_method(spelled))]
    return method_name(max(found, key=len), given, own) if found else None
