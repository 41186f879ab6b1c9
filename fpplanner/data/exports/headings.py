"""What a heading in monthly statistics counts: "MOH 711 FP Injections DMPA-IM Re-visits" is injectable revisits.

Every word must be accounted for. The lists of what is surely something else only spare the user a question: a
word that is in no list keeps its heading out just the same.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.data import vocabulary as v
from fpplanner.data.contraceptives import DEVICE_FAMILIES, is_other_medicine, named_contraceptive, take_contraceptive
from fpplanner.data.exports.subgroups import Band, take_ages, take_doses, take_timing
from fpplanner.data.names import known_method, method_name, name_in_plan, renamed
from fpplanner.data.reading.options import NONE, TableOptions
from fpplanner.data.reading.words import is_total, squeezed
from fpplanner.data.vocabulary import Words, spelled

UNITS, TARGET_GROUP = "units", "target_group"
SERVICES = ("new_patients", "revisits", "visits", "insertions", "removals")  # counted as they happen
# What a table may have under its own name, besides.
MEASURES = (
    *SERVICES,
    "actives",
    "recorded_actives",
    "refused",
    "dropouts",
    "births",
    "cyp",
    "cost",
    "pregnant",
    "nonactive",
    TARGET_GROUP,
)
LEVELS = ("actives", "recorded_actives", "pregnant", "nonactive", TARGET_GROUP)  # these do not add up over months
MEASURE_WORDS = {
    "new_patients": "New patients",
    "revisits": "Revisits",
    "visits": "Visits, new and returning together",
    "insertions": "Insertions",
    "removals": "Removals",
    "actives": "Women who are using it now",
    UNITS: "Units handed out, such as pill cycles, vials or condoms",
    NONE: "Something else: leave it out",
}

ANOTHER_SERVICE, NOT_A_VISIT, AS_ASKED = "another service", "not a visit for a method", "as you asked"
A_RATE, A_CODE = "a rate or an average", "a code"
_SOMETHING_ELSE = {
    A_RATE: r"rates?|ratios?|percent\w*|pct|proportions?|share|taux|tasa|taxa|po[u]?rcent\w+|coverage|couverture"
    r"|cobertura|average|mean|moyenne|per (\d+|cent)|m?cpr|prevalence|reporting|completeness|cyps?|couple years?",
    "a target or an estimate": r"targets?|cibles?|metas?|expected|planned|projected|forecast\w*|estimated|population"
    r"|total pop",
    "stock": r"stocks?|stockouts?|balance|expired|losses|adjust\w+|ordered|on hand",
    NOT_A_VISIT: r"side effects?|effets? secondaires?|complications?|adverse|failures?|deaths?|counsel\w*|conseil\w*"
    r"|referr\w*|discontinu\w*|abandons?|drop ?outs?|defaulters?|lost|switch\w*|expulsions?|trained|screen\w*|test\w*",
    ANOTHER_SERVICE: r"anc|ante ?natal|pre ?natal\w*|cpn|pnc|cpon|opd|ipd|(out|in) ?patients?|curati\w+|hiv|vih|art"
    r"|pmtct|stis?|tb|malaria|immuni[sz]\w+|vaccin\w+|deliveries|dental|nutrition|child(?! spacing)|children",
}
_RUNNING = r"cumul\w*|acumul\w*|cum|running( total)?|(year )?to date|ytd|so far|progressive|since \w+( \d+)?"
_TARGET = (
    r"(women|females?) (of |in )?(the )?(child ?bearing|reproductive) age|wra|wcba|far|fap|mef"
    r"|femmes en age de (procreer|reproduction)|mujeres en edad (fertil|reproductiva)"
)
# The form's name and the line's number: "MOH 711 Rev 2020_", "105-FP01.", "8.12.a", "b)". Not "15-19:".
_LINE_NUMBER = re.compile(
    r"^(?:(?:(?i:moh|n?hmis|dhis2?|khis|snis|rma|form|rev|section)(?![A-Za-z])[ _-]*(?:\d+[A-Za-z]?(?![^\W_]))?"
    r"|\d+(?:\.\w{1,2}\b)+|(?:\d+[A-Z]?-)?[A-Z]{1,2}-?\d+[a-z]?(?![^\W_])"
    r"|(?!\d\d[-_]\d\d)(?:\d+|[a-z])(?=[.):]))[ _.:)-]*)+"
)
_QUALIFIER = r"by|at|with|who|among|from|via|in|due|after|following|through|par|avec|chez|por|con"
_BRACKETS = r"\((?:{})\b[^()]*\)"


@dataclass(frozen=True)
class Meaning:
    measure: str = ""  # nothing if the heading does not say
    method: str | None = None  # the name under which it is reported
    key: str = ""  # the library's, for the exact kind of method
    family: str | None = None
    kinds: frozenset[str] = frozenset()
    ages: Band | None = None
    doses: Band | None = None
    timing: str = ""
    window: str = ""  # how long after the delivery
    stage: str = ""  # of an insertion: "first" or "again"
    sex: str = ""
    label: str = ""  # its words that the user said to ignore
    total: bool = False
    about_fp: bool = False  # it names a method, or family planning
    loose: bool = False  # the measure rests on "clients" or "acceptors" alone
    running: bool = False  # it says that it is a running total
    listed: bool = False  # the method has a column of its own
    exact: bool = False  # it is the measure's own name
    stated: bool = False  # the user gave the meaning
    other: str = ""  # why it is surely not to be counted
    unknown: str = ""  # the words that are not understood
    twofold: bool = False  # it names two measures, such as insertions and removals
    qualified: bool = False  # those follow "by", "with" or the like, and so pick out some of the women

    @property
    def bare(self) -> bool:
        """It is all understood, but does not say what is counted: "Pills", or "Value"."""
        return not (self.measure or self.other or self.unknown)

    @property
    def subgroup(self) -> bool:
        return bool(self.ages or self.doses or self.timing or self.stage or self.sex)

    def statement(self) -> str:
        """As --series takes it."""
        return " ".join(filter(None, [self.measure, self.method]))

    def with_method(self, name: str) -> "Meaning":
        found = named_contraceptive(name)
        key, family, kinds = (found.key, found.family, found.kinds) if found else (name, name, frozenset([name]))
        return replace(self, method=name, key=key, family=family, kinds=self.kinds or kinds, about_fp=True)


def stated_meaning(text: str) -> Meaning:
    """From "new_patients pill", "revisits" or "none"."""
    measure, _, method = re.sub(r"[\s,]+", " ", text.strip()).partition(" ")
    if measure.lower().startswith(NONE):
        return Meaning(other=AS_ASKED, stated=True)
    if measure not in (known := (*MEASURES, UNITS)):
        raise PlanError(f'"{measure}" is not a measure that statistics can give. {did_you_mean(measure, known)}')
    said = Meaning(measure, stated=True)
    return said.with_method(method) if method else said


@dataclass(frozen=True)
class Heading:
    """All that a table says about a run of figures: the column's header, and the cells that describe its rows."""

    parts: tuple[str, ...]
    method: str = ""  # the cell in the method column
    coded: bool = False  # the parts are DHIS2's identifiers, which may spell anything by chance

    @property
    def name(self) -> str:
        return " ".join(filter(None, [self.method, *self.parts]))


def meaning(heading: Heading, options: TableOptions, own: Sequence[str] = ()) -> Meaning:
    text = " ".join(heading.parts)
    method = _listed_method(heading, options, own)
    if any(Words(heading.name).has(re.escape(spelled(word))) for word in options.leave_out) or method == NONE:
        read = Meaning(other=AS_ASKED)
    elif heading.coded:
        read = Meaning(other=A_CODE)
    elif exact := next((name for name in MEASURES if squeezed(name) == squeezed(text)), None):
        read = _read(heading.method, options, own) if heading.method and not method else Meaning()
        read = replace(read, measure=exact, exact=True) if read.bare else _read(heading.name, options, own)
    else:
        read = _read(text if method else heading.name, options, own)
    if method and method != NONE and not read.method:
        read = _for_method(read.with_method(method))
    read = replace(read, listed=bool(heading.method))
    # "visits" is what earlier versions called the figures of a table with only a method and a value.
    spellings = (heading.name, text, *heading.parts, *([] if read.measure or not heading.method else ["visits"]))
    if method != NONE and (stated := next(filter(None, (renamed(each, options.series) for each in spellings)), None)):
        return _as_stated(stated_meaning(stated), read, bool(method or heading.method))
    return read


def _as_stated(said: Meaning, read: Meaning, keep_method: bool) -> Meaning:
    if keep_method and read.method and not said.method:
        said = replace(said.with_method(read.method), key=read.key)
    elif said.family == read.family:
        said = replace(said, key=read.key)
    return replace(said, ages=read.ages, doses=read.doses, timing=read.timing, stage=read.stage, sex=read.sex)


def _listed_method(heading: Heading, options: TableOptions, own: Sequence[str]) -> str | None:
    """The method that a cell stands for as a whole. None if the cell is to be read word by word, like a heading."""
    for part in heading.parts if heading.coded else ():
        if given := renamed(part, options.method_names):
            return given
    cell = heading.method
    if not cell or is_total(cell) or (Words(cell).take(v.TOTAL) and not named_contraceptive(cell)):
        return None
    if name := renamed(cell, options.method_names) or renamed(cell, {name: name for name in own}):
        return name
    if not named_contraceptive(cell):
        return NONE if is_other_medicine(cell) else cell
    read = _read(cell, options, own)
    return method_name(cell, {}, own) if read.unknown and not read.qualified and not read.other else None


def _read(heading: str, options: TableOptions, own: Sequence[str]) -> Meaning:
    heading = _LINE_NUMBER.sub(lambda code: "FP " if "FP" in code[0] else "", heading)
    # "Excluding post-partum" makes it the interval count, and "within 7 days of ..." only says what post-partum is.
    heading = re.sub(
        _BRACKETS.format(r"(?:excl\w*|other than|except) (?:post|pp|pa)\w*"), " interval ", heading, flags=re.IGNORECASE
    )
    heading = re.sub(_BRACKETS.format(r"within \d+ \w+ of"), " ", heading, flags=re.IGNORECASE)
    text = Words(heading)
    label = " ".join(word for word in options.ignore_words if text.take(re.escape(spelled(word))))
    if _is_target_group(Words(text.rest)):
        return Meaning(TARGET_GROUP)
    other = [*(why for why, pattern in _SOMETHING_ELSE.items() if text.take(pattern)), ""][0]
    running = bool(text.take(_RUNNING))
    timing, window = take_timing(text)
    doses, ages = take_doses(text), take_ages(text)
    read = _take_method(text, options, own)
    about_fp = bool(text.take(v.FAMILY_PLANNING) or read.method)
    if "post-partum" in timing and not about_fp:
        other = other or ANOTHER_SERVICE
    sex = " and ".join(name for name, signs in (("female", "females?"), ("male", "males?|men")) if text.take(signs))
    read = replace(
        read,
        ages=ages,
        doses=doses,
        timing=timing,
        window=window,
        sex="" if "and" in sex else sex,
        label=label,
        total=bool(text.take(v.TOTAL)),
        about_fp=about_fp,
        running=running,
        other=other,
    )
    read = _take_measure(text, read)
    qualified = re.search(rf"\b({_QUALIFIER}) (?!({v.FILLER})\b)[^\W\d]|\b({_QUALIFIER}) (the|an?) \w", text.left)
    text.take(f"{v.NUMBER}|{v.FILLER}")
    unknown = " ".join(filter(None, [text.rest, read.unknown]))
    if read.other == AS_ASKED or read.method == NONE:
        return Meaning(other=AS_ASKED)
    return _for_method(replace(read, unknown=unknown, qualified=bool(qualified and unknown)))


def _is_target_group(text: Words) -> bool:
    ages, named = take_ages(text), text.take(_TARGET)
    women = text.take(r"wom[ae]n|females?|femmes|mujeres")
    text.take(rf"{v.NUMBER}|{v.TOTAL}|estimated|projected|population|pop|of|the|de|aged?")
    return not text.rest and ages in (None, (15, 49), (15, 44)) and bool(named or (women and ages))


def _take_method(text: Words, options: TableOptions, own: Sequence[str]) -> Meaning:
    """A name of the user's or the plan's comes before the library's, unless it is part of another method's name."""
    whole = named_contraceptive(text.left)
    usual = whole.usual_name if whole else None
    names = [name for name in options.method_names if known_method(name) in (None, usual)]
    names += [name for name in own if known_method(name) is None]
    names = [name for name in names if spelled(name) and text.has(re.escape(spelled(name)))]
    found = take_contraceptive(text)
    read = (
        Meaning(method=name_in_plan(found, own), key=found.key, family=found.family, kinds=found.kinds)
        if found
        else Meaning()
    )
    if names:
        name = max(names, key=len)
        text.take("|".join(map(re.escape, spelled(name).split())))
        return read.with_method(renamed(name, options.method_names) or name)
    if not found and text.take(r"others?(?= methods?| modern| fp|$)|autres?(?= methodes?|$)|otros(?= metodos|$)"):
        return read.with_method("other")
    return read


def _take_measure(text: Words, read: Meaning) -> Meaning:
    received, given = text.has("received"), text.has("given|provided|administered")
    again, removal = bool(text.take(v.REINSERTION)), bool(text.take(v.REMOVAL))
    returning, new, active = bool(text.take(v.RETURNING)), bool(text.take(v.NEW)), bool(text.take(v.ACTIVE))
    insertion, units = bool(text.take(v.INSERTION)) or again, bool(text.take(v.UNITS))
    visits, acceptors = bool(text.take(v.VISITS)), bool(text.take(v.ACCEPTORS))
    people, users = bool(text.take(v.PEOPLE)), bool(text.take(v.USERS))
    if read.doses:
        new, returning = read.doses[0] == 1, read.doses[1] > 1
        read = replace(read, doses=None if new else read.doses)
    returning |= again
    if received and not (people or users or new or returning):
        return replace(read, other=read.other or "stock")
    if (removal and insertion) or (active and (new or insertion or removal)):
        return replace(read, unknown="two things at once", twofold=True)
    if units:
        return replace(
            read, measure=UNITS, label=f"{read.label}{new:d}{returning:d}" if new or returning else read.label
        )
    if removal or insertion:
        stage = "" if new == returning else "first" if new else "again"
        return replace(read, measure="removals" if removal else "insertions", stage=stage)
    if active:
        return replace(read, measure="actives")
    if new or returning:
        return replace(read, measure="visits" if new and returning else "new_patients" if new else "revisits")
    if given and not (people or users or visits or acceptors) and read.family not in (None, "sterilization"):
        return replace(read, measure="visits" if read.family == "injectable" else UNITS)  # a dose is a visit
    if acceptors:
        return replace(read, measure="new_patients", loose=True)
    return replace(read, measure="visits" if visits or people else "", loose=people and not visits)


def _for_method(read: Meaning) -> Meaning:
    """Forms put "insertion" over every long-acting method, but only a device is inserted or removed."""
    if read.family is None or read.family in DEVICE_FAMILIES or read.exact or named_contraceptive(read.family) is None:
        return read
    if read.measure == "insertions":
        return replace(read, measure="revisits" if read.stage == "again" else "new_patients", stage="")
    if read.measure == "removals":
        return replace(read, other=read.other or NOT_A_VISIT)
    if read.family == "sterilization" and (read.bare or (read.measure == "visits" and read.loose)):
        return replace(read, measure="new_patients", loose=False)
    return read
