"""Which contraceptive a text names.

An ingredient or a brand settles it. A form, such as "oral", "injection" or "patch", is shared with other medicines,
and names a contraceptive only if the text says nothing else.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from fpplanner.data import vocabulary as v
from fpplanner.data.vocabulary import Words

_NEVER = "(?!)"
_STRENGTH = r"\d+( \d+)? (mg|mcg|micrograms?|ug|ml|g|iu|unt|meq|hr|actuat)( (ml|hr|day))?"
_PROGESTINS = (
    r"levonorgestrel|lng|etonogestrel|eng|norethi(ndrone|sterone)|desogestrel|drospirenone|norgestrel|lynestrenol"
    r"|norgestimate|gestodene|dienogest|segesterone"
)
_ESTROGENS = r"eth?[iy]n[iy]l ?o?estradiol|mestranol|estetrol"
_ANY_DETAIL = (
    rf"{_STRENGTH}|(\d+|five) (years?|yrs?|ans|months?|mois)|(bi|tri)?(mensual|mestral)|{_PROGESTINS}|{_ESTROGENS}"
)
_NOT_HORMONAL = r"(non?|not) ?hormona\w*"


@dataclass(frozen=True)
class Family:
    """Methods that a report may add up. Every field but the key is a pattern for lowercase words."""

    key: str
    names: str = _NEVER  # for the whole family, and for nothing else
    forms: str = _NEVER  # for the whole family, and for other things too
    brands: str = _NEVER  # and ingredients: one kind within the family
    details: str = _NEVER  # tell kinds apart, but name nothing by themselves
    padding: str = _NEVER
    unless: str = _NEVER
    finer: tuple[tuple[str, str], ...] = ()  # the library's key for a kind, and its sign; the first that fits


# The first that fits wins: an emergency pill is not the pill, and a ring has the implant's ingredient.
_FAMILIES = (
    Family(
        "emergency_pill",
        names=r"(emergency|urgence|emergencia)(?= (oral |hormonal )?(contracep|pill))|morning after|lendemain|ecps?"
        r"|(pilules?|contracep\w+|anticoncep\w+|pildoras?) (d|de) (urgence|emergencia)",
        forms=r"emergency|urgence|emergencia|ec",
        brands=r"postinor( 2)?|plan b( one step)?|norlevo|ulipristal|ella ?one|levonorgestrel (1 5|0 75|1500|750) mc?g",
        padding=r"pills?|pilules?|oral|hormonal|tablets?|acetate",
    ),
    Family(
        "iud",
        names=r"iuds?|iucds?|dius?|sterilets?|kitanzi|intra ?uterine? (contraceptive )?(devices?|systems?)"
        r"|dispositi\w+ intra ?uterin\w*",
        forms=r"loop|coil|intra ?uterin\w*|copper",
        brands=r"ius|siu|mirena|liletta|kyleena|skyla|jaydess|avibela|paragard|multiload|copper ?t|t ?cu|cu ?t(?= 3)"
        r"|t de cobre|t 380",
        details=rf"{_NOT_HORMONAL}|hormona\w*|copper|cuivre|cobre|progest\w+|3(80|75)( a)?",
        padding=r"devices?|systems?|unspecified|t|au|releasing|bearing",
        finer=(
            ("iud", rf"{_NOT_HORMONAL}|copper"),
            (
                "hormonal_iud",
                r"hormona\w*|lng|levonorgestrel|progest\w+|ius|siu|systems?|mirena|liletta|kyleena|skyla"
                r"|jaydess|avibela",
            ),
        ),
    ),
    Family(
        "ring",
        forms=r"rings?|anneaux?|anillos?",
        brands=r"nuva ?ring|eluryng|annovera|(etonogestrel|segesterone)(?=.* vaginal)",
        padding=r"vaginal\w*|system|hormonal|\d+ day",
    ),
    Family(
        "patch",
        forms=r"patch(es)?|parches?",
        brands=r"(ortho )?evra|xulane|twirla|zafemy|norelgestromin|levonorgestrel(?=.* transdermal)",
        padding=r"transdermal|system|hormonal|weekly",
    ),
    Family(
        "implant",
        names=r"[kv]ipandikizi",
        forms=r"implant(e?s|e|able)?",
        brands=r"jadelle|implanon( nxt| classic)?|nexplanon|norplant|levoplant|zarin|sino ?implant( ii)?|etonogestrel"
        r"|([12]|one|two|single|double) ?rods?",
        padding=r"rods?|drug|sub ?derm\w+|hormonal",
        finer=(
            ("implant", r"[34] (years?|yrs?|ans)|implanon|nexplanon|levoplant|zarin|sino ?implant"),
            (
                "implant_5_year",
                r"jadelle|norplant|(5|five) (years?|yrs?|ans)|(2|two|double) ?rods?|levonorgestrel"
                r"|lng|implant 5$",
            ),
        ),
    ),
    Family(
        "injectable",
        names=r"sindano|depot contracep\w+",
        forms=r"in[jy]e[ct]\w*|shots?|piqures?|depo",
        brands=r"d?mpa|depo ?(sub ?q )?provera|medrox[iy]progesteron[ea]|sayana( press)?|n[ou]risterate?|net ?en"
        r"|cyclofem|mesigyna|antara|petogen|triclofem|norigynon|norigest|(norethisterone|norethindrone) o?enant\w+",
        details=r"depo|im|sc|sub ?q|intra ?muscul\w+|sub ?cutane\w+|sous cutanee?|self|auto|si|provider|pa|104",
        padding=r"acetate|depot|prefilled|syringe|suspension|hormonal",
        unless=r"oral|tablets?",
        finer=(
            ("self_injection", r"self|auto|si"),
            ("dmpa_sc", r"sc|sub ?q|sub ?cutane\w+|sous cutanee?|sayana|104"),
            ("net_en", r"net ?en|n[ou]risterate?|norigest|o?enant\w+|2 (months?|mois)|injection 2"),
        ),
    ),
    Family(
        "pill",
        names=r"ocps?|oral contracep\w+|(contracep|anticoncep)\w+ ora(l|ux|les|is)|vidonge",
        forms=r"pills?|pil+ul[ea]s?|pildoras?|pastillas?|oral(es|s)?|oraux|ocs?|pops?|cop",
        brands=r"cocs?|mini ?pills?|microgynon|microlut|(lo ?)?fem[ei]nal|ovrette|zinnia|levora|(tri )?sprintec"
        r"|marvelon|yasmin|yaz|cerazette|micronor|opill|mala [nd]|nordette|loestrin|junel|aviane|portia|camila|errin"
        r"|jolivette|seasonique|trinessa|natazia"
        rf"|(21|28|84|91) day pack|{_ESTROGENS}|norethindrone 0 35 mg"
        r"|levonorgestrel (0 03 mg|30 m\w+)"
        r"|desogestrel|drospirenone|norgestrel|norgestimate",
        details=r"pops?|cop|combin\w+|progest\w+( only| seuls?)?",
        padding=r"tablets?|hormonal|acetate",
        # Hormones for the menopause and for bleeding come in the same packs.
        unless=r"prem(pro|phase)|prefest|activella|mimvey|fem ?hrt|conjugated|starter|(?<!\d )5 mg",
        finer=(
            ("pill", rf"combin\w+|cocs?|{_ESTROGENS}"),
            (
                "progestin_pill",
                r"pops?|cop|progest\w+|mini ?pills?|microlut|ovrette|cerazette|micronor|opill"
                r"|camila|errin|heather|jolivette|0 35 mg|0 03 mg|30 (mcg|micrograms?)",
            ),
        ),
    ),
    Family(
        "condom",
        names=r"condoms?|preservati(fs?|vos?)|condon(es)?|kondomu",
        brands=r"femidom|fc 2",
        details=r"(fe)?males?|fem[ei]nin\w*|masculin\w*|internal|external",
        padding="latex",
        unless="catheters?",
        finer=(("female_condom", r"females?|fem[ei]nin\w*|internal|femidom|fc 2"),),
    ),
    Family(
        "sterilization",
        names=r"e?sterili[sz]a\w*|aqv|vsc|ccv|(voluntary )?surgical contracep\w+",
        forms=r"tubal|ligat(ures?|ions?)|ligaduras?",
        brands=r"btl|(bilateral )?tubal ligations?|tubectom\w+|otb|vasectom\w*|nsv|mini ?lap(arotomy)?"
        r"|lig\w+ (des |de )?(tromp|tuba)\w+",
        details=r"(fe)?males?|fem[ei]nin\w*|masculin\w*|laparoscop\w+|non? scalpel|conventional|tubal",
        padding=r"voluntary|permanent|surgical|surgery",
        unless=r"instruments?|equipment",
        finer=(("vasectomy", r"vasectom\w*|nsv|males?|masculin\w*"),),
    ),
    Family("lam", names=r"lactational( amenorrh\w+)?", forms=r"lam|mama|mela"),
    Family(
        "standard_days", names=r"cycle ?beads?|standard days?|collier du cycle|jours fixes", forms=r"colliers?|sdm|mjf"
    ),
    Family(
        "natural", names=r"periodic abstinence|fertility awareness( based)?|nfp", forms=r"natural|naturelles?|rhythm"
    ),
    Family("withdrawal", names=r"retrait du penis|coit\w+( interr\w+)?", forms="withdrawal"),
    Family("diaphragm", names=r"cervical cap", forms=r"diaphragme?s?|diafragmas?"),
    Family("spermicide", names=r"e?spermicid\w+"),
)
FAMILY_OF = {key: each.key for each in _FAMILIES for key in (each.key, *dict(each.finer))}
DEVICE_FAMILIES = ("implant", "iud")
_KEPT_APART = ("hormonal_iud", "female_condom")  # even where the plan does not say so

# What else a register's cell may say about a method that it gives.
_HARMLESS = "|".join(
    (
        v.NEW,
        v.RETURNING,
        v.REINSERTION,
        v.INSERTION,
        v.REMOVAL,
        v.FAMILY_PLANNING,
        v.PEOPLE,
        v.USERS,
        v.UNITS,
        v.FILLER,
        v.ACCEPTORS,
        v.VISITS,
        r"\d+|st|nd|rd|th|x|only|other|days?|weeks?",
    )
)
_DOSE_FORMS = (
    r"tablets?|tabs?|capsules?|caps|syrup|inhaler|cream|ointment|solution|suspension|drops|vaccines?|comprimes?"
)


@dataclass(frozen=True)
class Contraceptive:
    key: str  # the library's, where it has the method
    kinds: frozenset[str]  # the words that set it apart within its family; none for the whole family
    certain: bool  # known by more than its form

    @property
    def family(self) -> str:
        return FAMILY_OF[self.key]

    @property
    def usual_name(self) -> str:
        """Brands of one family go under one name, unless a plan keeps them apart."""
        return self.key if self.key in _KEPT_APART else self.family


def take_contraceptive(text: Words) -> Contraceptive | None:
    """The first contraceptive that the text may name. Its words are taken out of the text."""
    for family in _FAMILIES:
        certain = text.has(family.names) or text.has(family.brands)
        if not (certain or text.has(family.forms)) or text.has(family.unless):
            continue
        key = next((key for key, sign in family.finer if text.has(sign)), family.key)
        certain |= text.has(f"{v.FAMILY_PLANNING}|{_PROGESTINS}")
        text.take(family.names)
        kinds = [match[0] for part in (family.brands, family.details, _ANY_DETAIL) for match in text.take(part)]
        if numbered := re.search(
            rf"\b(?:{family.forms}) (?P<number>\d)\b(?! (st|nd|rd|th)\b)", text.left
        ):  # injection3
            kinds.append(numbered["number"])
            text.left = text.left.replace(numbered[0], "|", 1)
        text.take(family.forms)
        text.take(family.padding)
        return Contraceptive(key, frozenset(kind.replace(" ", "") for kind in kinds), certain)
    return None


@lru_cache(maxsize=20_000)
def contraceptive(cell: str) -> Contraceptive | None:
    """The contraceptive in a cell that might name any medicine."""
    text = Words(cell)
    strength = text.has(_STRENGTH)
    found = take_contraceptive(text)
    if found is None or found.certain:
        return found
    second = take_contraceptive(text)  # "pills and condoms"
    text.take(_HARMLESS)
    if not text.rest:
        return None if strength and not found.kinds - _strengths(cell) else found
    if second and second.certain:
        return second
    # In "Pills (Femiplan)" the brackets hold a brand. Any medicine may follow "oral" or "injection" in that way.
    opening = re.match(r"\s*(pills?|pilules?|injectables?|implants?)\s*[-(:–]", cell, re.IGNORECASE)
    return found if opening and not strength else None


def _strengths(cell: str) -> set[str]:
    return {match[0].replace(" ", "") for match in Words(cell).take(_STRENGTH)}


@lru_cache(maxsize=20_000)
def named_contraceptive(name: str) -> Contraceptive | None:
    """For a name that is known to be a method's, as in a plan or a survey: its form is then enough."""
    return take_contraceptive(Words(name))


def is_other_medicine(cell: str) -> bool:
    """Whether a cell has the strength or the form of a medicine, and is no contraceptive."""
    looks_like_one = Words(cell).has(f"{_STRENGTH}|{_DOSE_FORMS}|oral") or named_contraceptive(cell) is not None
    return looks_like_one and contraceptive(cell) is None
