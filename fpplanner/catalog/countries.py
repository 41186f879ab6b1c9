"""Figures by country, and the defaults that they give. docs/reference/countries.md has the sources.

The table comes in editions, and none is ever changed once released: a plan that names no edition reads the first.
"""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from fpplanner.catalog.library import US_TABLE, Method
from fpplanner.common.text import listing

EDITIONS = (2025,)
Figure = tuple[Any, str]  # a value as a plan would hold it, and its source

_FOLDER = Path(__file__).parent / "tables"
_BANDS = ("15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49")
_UN = "UN World Population Prospects, 2025"
_GUTTMACHER = "Guttmacher's Adding It Up, 2019"
# Failure and discontinuation in a year.
_US_METHODS = {
    "pill": (0.07, 0.33),
    "progestin_pill": (0.07, 0.33),
    "injectable": (0.04, 0.44),
    "dmpa_sc": (0.04, 0.44),
    "net_en": (0.04, 0.44),
    "condom": (0.13, 0.57),
    "iud": (0.008, 0.22),
    "hormonal_iud": (0.004, 0.2),
    "implant": (0.001, 0.11),
    "implant_5_year": (0.001, 0.11),
}
_SURVEYED_AS = {
    "pill": "pill",
    "progestin_pill": "pill",
    "injectable": "injectable",
    "dmpa_sc": "injectable",
    "net_en": "injectable",
    "condom": "condom",
    "iud": "iud",
    "implant": "implant",
    "implant_5_year": "implant",
}
_UNITED_STATES: dict[str, Figure] = {
    "funders.averted_per_client": (0.216, "national: Guttmacher, Title X clinics, 2016"),
    "funders.abortion_share": (0.35, "national: Guttmacher, 2010"),
    "population.patient_risk": (0.33, "national: assumed, to agree with Guttmacher's ratio per client"),
}


@dataclass(frozen=True)
class Survey:
    """A share of the country's women, from its latest survey."""

    what: str
    women: str
    share: float
    year: int


@dataclass(frozen=True)
class Country:
    code: str
    name: str
    row: dict[str, str]
    region: dict[str, str]  # the medians of its UN subregion

    def figure(self, key: str) -> Figure | None:
        """Its default for an input, if it has one."""
        row = self.row
        if self.code == "USA" and key in _UNITED_STATES:
            return _UNITED_STATES[key]
        match key:
            case "population.birth_rate":
                return float(row["gfr"]), f"national: {_UN}"
            case "population.women_share":
                return float(row["women_share"]), f"national: {_UN}"
            case "demographics.ages" | "demographics.fertility":
                column = "share" if key == "demographics.ages" else "asfr"
                return {band: float(row[f"{column}_{band}"]) for band in _BANDS}, f"national: {_UN}"
            case "costs.currency":
                return "$" if row["currency"] == "USD" else row["currency"], "national: ISO 4217"
            case "funders.maternal_mortality":
                return self._nearest("mmr", "mmr_year", "World Bank", "2023")
            case "population.postpartum_months":
                return self._nearest("postpartum_months", "postpartum_year", "DHS", "latest surveys")
            case "population.postpartum_fertility" if months := self.figure("population.postpartum_months"):
                return 0, f"{months[1]}; those months are of no fertility"
            case "funders.unsafe_share" if self.is_high_income:
                return 0, "assumed for a high-income country"
            case "funders.abortion_share" | "funders.unsafe_share" if not self.is_high_income:
                return self._regional(key.partition(".")[2], _GUTTMACHER)
        return None

    def method_figure(self, method: Method, key: str) -> Figure | None:
        if key not in ("methods.failure", "methods.discontinuation"):
            return None
        if self.is_high_income and method.key in _US_METHODS:
            level = "national" if self.code == "USA" else "high-income countries"
            return _US_METHODS[method.key][key == "methods.discontinuation"], f"{level}: {US_TABLE}"
        if key == "methods.discontinuation" and method.key in _SURVEYED_AS:
            return self._regional(f"stop_{_SURVEYED_AS[method.key]}", "DHS, latest surveys to 2024")
        return None

    @property
    def is_high_income(self) -> bool:
        return self.row["high_income"] == "1"

    @property
    def surveys(self) -> list[Survey]:
        return [
            Survey(what, women, float(self.row[column]), int(float(self.row[f"{column}_year"])))
            for measure, what in (("mcpr", "Modern contraceptive use (mCPR)"), ("unmet", "Unmet need"))
            for group, women in (("all", "all women"), ("married", "married women"))
            if self.row[column := f"{measure}_{group}"]
        ]

    def _nearest(self, column: str, year: str, publisher: str, regional_year: str) -> Figure | None:
        if self.row[column]:
            return float(self.row[column]), f"national: {publisher}, {self.row[year]}"
        return self._regional(column, f"{publisher}, {regional_year}")

    def _regional(self, column: str, source: str) -> Figure | None:
        if not self.region.get(column):
            return None
        return float(self.region[column]), f"regional, median of {self.row['subregion']}: {source}"


@cache
def _lines(edition: int) -> list[str]:
    return (_FOLDER / f"countries-{edition}.tsv").read_text(encoding="utf-8").splitlines()


def _row(edition: int, code: str) -> dict[str, str]:
    """Only this line is parsed, so that a country costs a run next to nothing."""
    header, *lines = _lines(edition)
    line = next((line for line in lines if line.startswith(f"{code}\t")), "")
    return dict(zip(header.split("\t"), line.split("\t"), strict=True)) if line else {}


def _letters(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold().replace("&", "and")).encode("ascii", "ignore").decode()
    return re.sub(r"^(the|la|le|les|el|los) |[^a-z]", "", plain.strip())


@cache
def names(edition: int = EDITIONS[-1]) -> dict[str, str]:
    """The code for every name in English, French and Spanish."""
    rows = (line.split("\t", 2) for line in _lines(edition)[1:])
    return {name: code for code, own, _ in rows for name in own.split("|") if name}


@cache
def find_country(text: str, edition: int = EDITIONS[0]) -> Country | None:
    """By its code or a name, whatever the case and accents."""
    code = text.strip().upper()
    if not (len(code) == 3 and _row(edition, code)):
        code = names(edition).get(text) or next(
            (each for name, each in names(edition).items() if _letters(name) == _letters(text) != ""), ""
        )
    if not (row := code and _row(edition, code)):
        return None
    return Country(code, row["names"].partition("|")[0], row, _row(edition, row["subregion"]))


def unknown_country(text: str) -> str:
    """What to say of a name that is not found: the nearest ones."""
    spellings = {_letters(name): name for name in names() if len(name) > 2}
    typed = _letters(text[:100])
    near = get_close_matches(typed, spellings, n=6, cutoff=0.6)
    near += [each for each in spellings if len(typed) > 3 and typed in each]
    codes = list(dict.fromkeys(names()[spellings[each]] for each in near))[:3]
    in_order = [_row(EDITIONS[-1], code)["names"].partition("|")[0] for code in codes]
    advice = f"Did you mean {listing(in_order, word='or')}?" if in_order else 'Give a name or a code, such as "KEN".'
    return f'"{text[:60]}" is not a country that fpplanner knows. {advice}'
