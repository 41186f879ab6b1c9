"""Writes one edition of the country table from the source tables that docs/reference/countries.md lists.

    python scripts/build_countries.py FOLDER EDITION        (needs Babel and pycountry, for the names)

An edition that has been released is never written again: saved plans depend on it.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

import pycountry
from babel import Locale
from babel.numbers import get_territory_currencies

TABLES = Path(__file__).resolve().parent.parent / "fpplanner" / "catalog" / "tables"
METHODS = ("pill", "injectable", "condom", "implant", "iud")
NATIONAL = (
    "women_share",
    "gfr",
    "mmr",
    "mmr_year",
    "postpartum_months",
    "postpartum_year",
    "mcpr_all",
    "mcpr_all_year",
    "mcpr_married",
    "mcpr_married_year",
    "unmet_all",
    "unmet_all_year",
    "unmet_married",
    "unmet_married_year",
)
OTHER_NAMES = {
    "USA": ["US", "America", "United States of America", "EEUU"],
    "GBR": ["UK", "Britain", "Great Britain"],
    "COD": ["DRC", "DR Congo", "RDC", "Democratic Republic of Congo", "République démocratique du Congo", "RD Congo"],
    "CIV": ["Ivory Coast"],
    "SWZ": ["Swaziland"],
    "TUR": ["Turkey"],
    "MMR": ["Myanmar", "Burma"],
}
LEAST_COUNTRIES = 3  # behind a regional median; with fewer it would be one country's own figure
LOW_MORTALITY = 30


def read(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def names(row, two_letters):
    """The English name to show comes first."""
    known = pycountry.countries.get(alpha_3=row["iso3"])
    found = [Locale(language).territories.get(two_letters) for language in ("en", "fr", "es")]
    found += [row["name"], *(getattr(known, each, None) for each in ("name", "common_name", "official_name"))]
    return dict.fromkeys(filter(None, [*found, two_letters, *OTHER_NAMES.get(row["iso3"], ())]))


def currency(row, two_letters):
    """Of two codes, the country's own."""
    codes = row["currency"].replace(",", " ").split()
    in_use = [code for code in codes if code in get_territory_currencies(two_letters)] or codes
    return next((code for code in in_use if code.startswith(two_letters)), in_use[0])


def medians(folder, countries):
    """By subregion: figures that only some countries have, or that may ship only as medians."""
    region, values = {row["iso3"]: row["subregion"] for row in countries}, defaultdict(lambda: defaultdict(list))

    def add(code, column, text):
        if text and code in region:
            values[region[code]][column].append(float(text))

    for row in countries:
        for column in ("mmr", "postpartum_months"):
            add(row["iso3"], column, row[column])
    for row in read(folder, "outcomes"):
        for column in ("abortion_share", "unsafe_share"):
            add(row["iso3"], column, row[column])
    for row in read(folder, "discontinuation"):
        if row["method"] in METHODS:
            add(row["iso3"], f"stop_{row['method']}", row["discontinued"])
    return [
        {"code": place} | {name: round(median(each), 3) for name, each in own.items() if len(each) >= LEAST_COUNTRIES}
        for place, own in sorted(values.items())
    ]


def main(folder, edition):
    countries, ages = read(folder, "countries"), {row["iso3"]: row for row in read(folder, "ages")}
    poorer = {row["iso3"] for row in read(folder, "outcomes")}
    regions, rows = medians(folder, countries), []
    for row in countries:
        two_letters = getattr(pycountry.countries.get(alpha_3=row["iso3"]), "alpha_2", "XK")
        mortality = row["mmr"] or next(each.get("mmr", 0) for each in regions if each["code"] == row["subregion"])
        rows.append(
            {"code": row["iso3"], "names": "|".join(names(row, two_letters)), "subregion": row["subregion"]}
            | {"currency": currency(row, two_letters)}
            | {"high_income": int(row["iso3"] not in poorer and float(mortality) < LOW_MORTALITY)}
            | {name: row[name] for name in NATIONAL}
            | {name: text for name, text in ages[row["iso3"]].items() if name.startswith(("share_", "asfr_"))}
        )
    with (TABLES / f"countries-{edition}.tsv").open("x", encoding="utf-8", newline="") as file:
        columns = dict.fromkeys(name for row in (*rows, *regions) for name in row)
        writer = csv.DictWriter(file, columns, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows([*rows, *regions])


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
