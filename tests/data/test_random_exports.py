"""Exports built from known counts, with decoys, age bands and parent places: the true counts, or a question."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path

import pytest

from fpplanner.common.months import MONTH_NAMES
from fpplanner.data.statistics import read_actuals
from fpplanner.data.tables import TableOptions, Unclear

METHODS = {
    None: [["FP"], ["Family planning"], ["Contraceptive"], ["PF"]],
    "pill": [["Pills"], ["Oral contraceptives"], ["COC", "POP"], ["Pilule"]],
    "injectable": [["Injectables"], ["DMPA-IM", "DMPA-SC"], ["Depo", "Noristerat", "Sayana Press"]],
    "condom": [["Male condoms"], ["Condom"]],
}
MEASURES = {
    "new_patients": ["new clients", "new acceptors", "first time users", "nouvelles acceptantes"],
    "revisits": ["revisits", "returning clients", "repeat acceptors", "anciennes utilisatrices"],
}
BANDS = [
    ["<15y", "15-19y", "20-24y", "25+y"],
    ["under 20", "20 to 29", "30 and over"],
    ["10-14 yrs", "15-19 yrs", "20-49 yrs"],
    ["moins de 20 ans", "20-24 ans", "25 ans et plus"],
]
PLACES = ["Amaru", "Bekoji", "Chitanda", "Dabou", "Enkare"]


def invented(rng):
    """A word that no list can hold."""
    return "".join(rng.choice("bdgkmrstz") + rng.choice("aeiou") for _ in range(4))


def split(rng, total, parts):
    cuts = sorted(rng.randint(0, total) for _ in range(parts - 1))
    return [high - low for low, high in zip([0, *cuts], [*cuts, total], strict=True)]


@dataclass
class Export:
    rng: random.Random
    reports: list  # (place, month)
    truth: dict  # (measure, method): {report: count}
    columns: dict  # heading: {report: figure}

    def add_parts(self, headings, counts):
        parts = {report: split(self.rng, count, len(headings)) for report, count in counts.items()}
        for i, heading in enumerate(headings):
            self.columns[heading] = {report: each[i] for report, each in parts.items()}

    def add_decoy(self, heading, measure, counts):
        rng = self.rng
        some = {report: rng.randint(0, count // 2) for report, count in counts.items()}
        running = {(place, month): sum(counts[place, m] for m in range(month + 1)) for place, month in counts}
        other = {report: rng.randint(5, 900) for report in counts}
        share = {report: round(rng.uniform(1, 99), 1) for report in counts}
        self.columns.update([
            rng.choice([
                (f"{heading} {rng.choice(['by', 'with', 'at'])} {invented(rng)}", some),
                (f"{invented(rng).upper()}_{heading}", some),
                (f"{heading} with side effects", some),
                (f"Post-partum {heading}", some),
                (f"{heading}, adolescents", some),
                (f"{rng.choice(['Proportion of', '%', invented(rng)])} {heading}", share),
                (f"{rng.choice(['Cumulative', 'YTD', 'Total', invented(rng)])} {heading}", running),
                (f"{rng.choice(['ANC', 'OPD', invented(rng)])} {rng.choice(MEASURES[measure])}", other),
                (f"{rng.choice(['Pill cycles', 'Condoms'])} dispensed", other),
            ])
        ])  # fmt: skip


def build(seed):
    rng = random.Random(seed)
    reports = [(place, month) for place in PLACES[: rng.randint(1, 5)] for month in range(rng.randint(8, 12))]
    methods = [None] if rng.random() < 0.4 else rng.sample(list(METHODS)[1:], rng.randint(1, 3))
    export, bands = Export(rng, reports, {}, {}), rng.choice(BANDS)
    for measure, spellings in MEASURES.items():
        words = rng.choice(spellings)
        for method in methods:
            counts = export.truth[measure, method] = {report: rng.randint(20, 200) for report in reports}
            brands = rng.choice(METHODS[method])
            banded = [f"{brand} {words}, {band}" for brand in brands for band in bands]
            export.add_parts(banded if rng.random() < 0.5 else [f"{brand} {words}" for brand in brands], counts)
            whole = f"{METHODS[method][0][0]} {words}"
            for _ in range(rng.randint(0, 3)):
                export.add_decoy(whole, measure, counts)
            if rng.random() < 0.3:
                export.columns[f"Total {whole}"] = counts
        if methods != [None] and rng.random() < 0.5:
            totals = {report: sum(export.truth[measure, method][report] for method in methods) for report in reports}
            export.add_parts(
                [f"FP {words} {band}" for band in bands] if rng.random() < 0.5 else [f"FP {words}"], totals
            )
    return export


def write(export):
    rng, headings = export.rng, list(export.columns)
    rng.shuffle(headings)
    figures = {report: [export.columns[heading][report] for heading in headings] for report in export.reports}
    places = list(dict.fromkeys(place for place, _ in export.reports))
    if len(places) > 1 and rng.random() < 0.6:
        # Either the sum of some of the places, or all of them and others that are not in the file.
        exact = rng.random() < 0.6
        children = rng.sample(places, rng.randint(2, len(places))) if exact else places
        parent = rng.choice(["Zomba District", "Zomba"])
        for month in {month for place, month in export.reports if place in children}:
            rows = [figures[place, month] for place in children if (place, month) in figures]
            figures[parent, month] = [sum(cells) * (1 if exact else 2) for cells in zip(*rows, strict=True)]
    spell = rng.choice(
        [lambda m: f"2023{m + 1:02}", lambda m: f"{MONTH_NAMES[m]} 2023", lambda m: f"2023-{m + 1:02}-01"]
    )
    if rng.random() < 0.5:
        header = ["periodname", "organisationunitname", *headings]
        rows = [[spell(month), place, *(cell or "" for cell in cells)] for (place, month), cells in figures.items()]
    else:
        header = ["Data", "Period", "Organisation unit", "Value"]
        rows = [
            [heading, spell(month), place, cell]
            for (place, month), cells in figures.items()
            for heading, cell in zip(headings, cells, strict=True)
            if cell
        ]
    rng.shuffle(rows)
    with Path("export.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return Path("export.csv")


def true_series(export):
    series = {}
    for (measure, method), counts in export.truth.items():
        for (place, month), count in counts.items():
            series.setdefault((measure, place, method), {})[2023 * 12 + month] = count
    return series


def read_answering(path, rng):
    """The number of questions asked, when each gets any of its answers."""
    options = TableOptions()
    for asked in range(12):
        try:
            read_actuals(path, options)
            return asked
        except Unclear as unclear:
            assert " --" in str(unclear)
            options = unclear.settle(options, rng.choice(list(unclear.choices)))
    raise AssertionError("The questions do not end.")


@pytest.mark.parametrize("first", [0, 60])
def test_the_true_counts_or_a_question(first):
    questioned = 0
    for seed in range(first, first + 60):
        export = build(seed)
        path = write(export)
        try:
            assert read_actuals(path).series == true_series(export), f"seed {seed}"
        except Unclear:
            questioned += 1
            assert read_answering(path, export.rng) > 0
    assert questioned < 25  # a reader that always asked would pass otherwise
