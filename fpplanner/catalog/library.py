"""Today's methods, and their names. docs/reference/inputs.md gives the sources of the figures."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

from fpplanner.common.text import name_words

DHS_FAILURE = "world, median of 43 countries: DHS, 2016"
DHS_DISCONTINUATION = "world, median of countries: DHS, since 2015"
US_TABLE = "US table in Contraceptive Technology, 2018"
TRACK20 = "world: Track20, 2022"
ASSUMED = "assumed"
BY_TIME = ("pill", "condom", "patch", "ring")  # the families of which a visit may hand out few months' worth or many

# The pace of stopping from each month of use on, where the first year averages 1. Women stop most at first.
_PACE_OF_STOPPING = ((0, 1.4), (3, 1.0), (6, 0.8))


@dataclass(frozen=True)
class Method:
    key: str
    label: str
    family: str  # the coarse kind, under which reports often add several methods up
    names: tuple[str, ...]  # other whole names
    brands: tuple[str, ...]  # these tell the method even within a longer name
    values: dict[str, Any]  # defaults, by the key of the input
    sources: dict[str, str]  # of those that have one of their own

    @property
    def is_device(self) -> bool:
        return "methods.life" in self.values

    @property
    def defaults(self) -> dict[str, Any]:
        """Its values as a plan takes them: a visit a week or two early or late often falls in another month."""
        if "methods.interval" not in self.values or "continuation" in self.values:
            return self.values
        months = self.values["methods.interval"]
        return self.values | {"methods.interval": {str(months - 1): 0.15, str(months): 0.7, str(months + 1): 0.15}}


def _method(key: str, label: str, family: str, names: str, brands: str = "", /, **figures: Any) -> Method:
    """A figure with a source of its own is given as (value, source)."""
    keyed = {name if name == "continuation" else f"methods.{name}": each for name, each in figures.items()}
    values = {name: each[0] if isinstance(each, tuple) else each for name, each in keyed.items()}
    sources = {name: each[1] for name, each in keyed.items() if isinstance(each, tuple)}
    return Method(key, label, family, tuple(names.split()), tuple(brands.split()), values, sources)


def _usaid(units_a_cyp: float) -> float:
    return round(1 / units_a_cyp, 6)


_PILL = {
    "interval": 3,
    "failure": (0.055, DHS_FAILURE),
    "discontinuation": (0.48, DHS_DISCONTINUATION),
    "unit": "cycles",
    "units_per_year": 13,
    "usaid_cyp": _usaid(15),
}
_LIKE_THE_PILL = _PILL | {"failure": (0.07, US_TABLE), "discontinuation": (0.33, US_TABLE)}
_INJECTION = {
    "interval": 3,
    "failure": (0.017, DHS_FAILURE),
    "discontinuation": (0.45, DHS_DISCONTINUATION),
    "unit": "doses",
    "units_per_year": 4,
    "units_per_visit": 1,
    "usaid_cyp": 0.25,
}
_SELF_INJECTION = {name: figure for name, figure in _INJECTION.items() if name != "units_per_visit"} | {
    "interval": (9, ASSUMED),  # one dose at the visit and two to take home
    "discontinuation": (0.3, "the injectable's continuation times 1.27, Kennedy 2019"),
}
_CONDOM = {
    "interval": 3,
    "failure": (0.054, DHS_FAILURE),
    "discontinuation": (0.37, DHS_DISCONTINUATION),
    "unit": "condoms",
    "units_per_year": 120,
    "usaid_cyp": _usaid(120),
}
_ONCE = {"units_at_start": 1, "units_per_year": 0}
_DEVICE = _ONCE | {"unit": "devices", "discontinuation": (0.109, TRACK20)}
_IMPLANT = _DEVICE | {"failure": (0.006, DHS_FAILURE)}
_PERMANENT = _ONCE | {"permanent": True, "unit": "procedures", "usaid_cyp": 10}
_TAUGHT = _ONCE | {"continuation": (0, "one visit, which lasts as long as USAID credits")}

_METHODS = (
    _method(
        "pill",
        "Combined pill",
        "pill",
        "pills oral_pill oral_pills oral_contraceptive oral_contraceptives combined_oral_contraceptive coc cocs ocp",
        "microgynon femenal zinnia levora sprintec marvelon yasmin",
        **_PILL,
    ),
    _method(
        "progestin_pill",
        "Progestin-only pill",
        "pill",
        "pop pops progestin_only_pills mini_pill",
        "microlut ovrette cerazette micronor opill",
        **_PILL | {"usaid_cyp": _usaid(12)},
    ),
    _method(
        "injectable",
        "Injectable (DMPA-IM)",
        "injectable",
        "injectables injection injections dmpa dmpa_im depo",
        "depo_provera petogen",
        **_INJECTION,
    ),
    _method(
        "dmpa_sc",
        "Injectable (DMPA-SC), by a provider",
        "injectable",
        "subcutaneous_dmpa depo_subq_provera",
        "sayana sayana_press",
        **_INJECTION,
    ),
    _method("self_injection", "Self-injection (DMPA-SC)", "injectable", "dmpa_sc_si dmpa_sc_self", **_SELF_INJECTION),
    _method(
        "net_en",
        "Injectable (NET-EN)",
        "injectable",
        "norethisterone_enanthate",
        "noristerat nuristerate norigest",
        **_INJECTION | {"interval": 2, "units_per_year": 6, "usaid_cyp": _usaid(6)},
    ),
    _method(
        "implant",
        "Implant (3 years)",
        "implant",
        "implants implant_3 implant_3_year implant_1_rod implant_one_rod",
        "implanon implanon_nxt nexplanon levoplant zarin",
        **_IMPLANT,
        life=36,
        usaid_cyp=2.5,
    ),
    _method(
        "implant_5_year",
        "Implant (5 years)",
        "implant",
        "implant_5 five_year_implant implant_2_rod implant_two_rod",
        "jadelle norplant",
        **_IMPLANT,
        life=60,
        usaid_cyp=3.8,
    ),
    _method(
        "iud",
        "Copper IUD",
        "iud",
        "iuds iucd copper_iucd loop coil copper_t copper_t_380a non_hormonal_iud",
        "paragard tcu_380",
        **_DEVICE | {"discontinuation": (0.16, TRACK20)},
        failure=(0.014, DHS_FAILURE),
        life=120,
        usaid_cyp=4.6,
    ),
    _method(
        "hormonal_iud",
        "Hormonal IUD",
        "iud",
        "lng_ius lng_iud ius hormonal_iucd",
        "mirena liletta kyleena skyla avibela",
        **_DEVICE,
        failure=(0.004, US_TABLE),
        life=(84, "assumed: brands last 3 to 8 years"),
        usaid_cyp=4.8,
    ),
    _method("condom", "Male condom", "condom", "condoms male_condoms", **_CONDOM),
    _method(
        "female_condom",
        "Female condom",
        "condom",
        "female_condoms internal_condom",
        "femidom fc_2",
        **_CONDOM | {"failure": (0.21, US_TABLE), "discontinuation": (0.59, US_TABLE)},
    ),
    _method(
        "sterilization",
        "Female sterilization",
        "sterilization",
        "sterilisation tubal_ligation btl tubectomy",
        **_PERMANENT,
        failure=(0.005, US_TABLE),
    ),
    _method(
        "vasectomy",
        "Vasectomy",
        "sterilization",
        "male_sterilization male_sterilisation nsv",
        **_PERMANENT,
        failure=(0.0015, US_TABLE),
    ),
    _method("patch", "Patch", "patch", "patches contraceptive_patch", "evra xulane twirla", **_LIKE_THE_PILL),
    _method("ring", "Vaginal ring", "ring", "rings contraceptive_ring", "nuvaring eluryng", **_LIKE_THE_PILL),
    _method(
        "lam",
        "Lactational amenorrhea (LAM)",
        "lam",
        "lactational_amenorrhea lactational_amenorrhoea",
        **_TAUGHT,
        interval=3,
        failure=(0.02, ASSUMED),
        unit="women taught",
        usaid_cyp=0.25,
    ),
    _method(
        "standard_days",
        "Standard days",
        "standard_days",
        "sdm standard_days_method",
        "cyclebeads cycle_beads",
        **_TAUGHT,
        interval=18,
        failure=(0.12, ASSUMED),
        unit="sets of beads",
        usaid_cyp=1.5,
    ),
)

_COMMONEST = ("pill", "injectable", "implant", "iud", "hormonal_iud", "condom", "sterilization")
_BY_KEY = {method.key: method for method in _METHODS}
LIBRARY = {key: _BY_KEY[key] for key in (*_COMMONEST, *_BY_KEY)}  # in the order in which the dialogue lists them


_IN_WORDS = {
    "progestin_pill": "progestin-only pill",
    "dmpa_sc": "DMPA-SC",
    "self_injection": "self-injection",
    "net_en": "NET-EN",
    "implant_5_year": "5-year implant",
    "iud": "IUD",
    "hormonal_iud": "hormonal IUD",
    "female_condom": "female condom",
    "lam": "LAM",
    "standard_days": "standard days",
}


def method_words(name: str, among: Iterable[str] = ()) -> str:
    """A method as a sentence names it. A name of the user's own stays as it is."""
    return "copper IUD" if name == "iud" and "hormonal_iud" in among else _IN_WORDS.get(name, name_words(name))


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", unicodedata.normalize("NFKC", name).lower())
    return [re.sub(r"^(years?|yrs?)$", "year", word) for word in re.findall(r"[^\W_]+", spaced)]


@cache
def _by_name() -> dict[str, Method]:
    """Under each name's letters, and under its words in alphabetical order."""
    names = ((_words(name), each) for each in _METHODS for name in (each.key, each.label, *each.names, *each.brands))
    return {spelling: each for words, each in names for spelling in ("".join(words), " ".join(sorted(words)))}


def named_outright(name: str) -> Method | None:
    """By a name or a brand with no other word, whatever its case, spacing and order of words."""
    words = _words(name)
    return _by_name().get("".join(words)) or _by_name().get(" ".join(sorted(words)))


@cache
def library_method(name: str) -> Method | None:
    """The library's entry for a method's name, or for a longer name that holds a brand."""
    if known := named_outright(name):
        return known
    words = _words(name)
    runs = {"_".join(words[first : first + length]) for first in range(len(words)) for length in (1, 2, 3)}
    if "self" in words and runs & {"sayana", "dmpa", "injection", "injected", "injectable", "inject"}:
        return LIBRARY["self_injection"]
    branded = [method for method in _METHODS if runs.intersection(method.brands)]
    return branded[0] if len(branded) == 1 else None


@lru_cache(maxsize=4096)
def same_method(name: str, own: tuple[str, ...]) -> str | None:
    """Which of a plan's methods a name or brand means: the one of that kind.

    A brand, or a family's own name, also finds the only method of its family.
    """
    if not (meant := library_method(name)):
        return None
    known = {each: entry for each in own if (entry := library_method(each))}
    alike = [each for each, entry in known.items() if entry is meant]
    if not alike and (meant.key == meant.family or any(brand in "_".join(_words(name)) for brand in meant.brands)):
        alike = [each for each, entry in known.items() if entry.family == meant.family]
    return alike[0] if len(alike) == 1 else None


def listed_visits(interval: Any) -> Any:
    """The visits until the pace of stopping settles, for an interval or an array of them. Later ones are alike."""
    return 1 - (1e-9 - _PACE_OF_STOPPING[-1][0] / interval) // 1  # rounded up


def return_exponents(interval: Any) -> list[Any]:
    """By visit: the power to which a year's continuation is raised to give the share who make the next visit.

    The interval is a number of months, or an array of them.
    """

    def stopped_by(months: Any) -> Any:
        earlier_paces = [0.0, *(pace for _, pace in _PACE_OF_STOPPING)]
        steps = zip(_PACE_OF_STOPPING, earlier_paces, strict=False)
        return sum((pace - earlier) * (months - first) * (months > first) for (first, pace), earlier in steps) / 12

    shortest = interval if isinstance(interval, int | float) else interval.min()
    stopped = [stopped_by(visit * interval) for visit in range(int(listed_visits(shortest)) + 1)]
    return [later - earlier for earlier, later in pairwise(stopped)]
