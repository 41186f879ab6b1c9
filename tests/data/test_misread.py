"""Tables that were once read wrongly. The right figures are those that came with the files."""

from collections import Counter
from pathlib import Path

import pytest

from fpplanner.common.months import parse_month
from fpplanner.data.statistics import read_actuals
from fpplanner.data.tables import TableOptions

FOLDER = Path(__file__).parent / "misread"
CODES = {"aBcDeFgH123 cOcNew00001": "new_patients", "aBcDeFgH123 cOcRev00001": "revisits"}


def series(name, **options):
    return read_actuals(FOLDER / f"{name}-a.csv", TableOptions(**options)).series


def sums(name, **options):
    found = Counter()
    for (measure, _, method), months in series(name, **options).items():
        found[f"{measure} {method}" if method else measure] += sum(months.values())
    return dict(found)


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("subset-wins", {}, {"new_patients": 1443}),
        ("age-bands", {}, {"new_patients": 1309}),
        ("proportion", {}, {"new_patients": 872}),
        ("other-services", {}, {"new_patients": 1283, "revisits": 4185}),
        ("not-visits", {}, {"insertions implant": 544}),
        ("cumulative", {}, {"new_patients": 1292, "revisits": 12 * 340}),
        ("dose-numbers", {}, {"new_patients injectable": 12 * 48, "revisits injectable": 12 * 110, "insertions iud": 12 * 42, "removals iud": 12 * 5}),
        ("parent-unit", {"parents": "use"}, {"new_patients": 1133, "revisits": 3 * 1133}),
        ("parent-unit", {"parents": "skip"}, {"new_patients": 2080 - 1133, "revisits": 3 * (2080 - 1133)}),
        ("datavalueset", {"series": CODES}, {"new_patients": 600, "revisits": 2400}),
        (
            "datavalueset",
            {"series": {"cOcNew00001": "new_patients", "cOcRev00001": "revisits"}, "method_names": {"aBcDeFgH123": "pill"}},
            {"new_patients pill": 600, "revisits pill": 2400},
        ),
    ],
)  # fmt: skip
def test_the_counts_are_right(name, options, right):
    assert sums(name, **options) == right


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("units-as-visits", ["--counts units"]),
        ("parent-unit", ["--parents use"]),
        ("datavalueset", ["--series", *CODES]),
    ],
)
def test_with_no_one_to_ask_it_stops_and_names_the_flag(cli, name, named):
    done = cli("fit", FOLDER / "plan.toml", FOLDER / f"{name}-a.csv")
    assert done.status == 1
    assert [words for words in named if words not in done.text] == []


def test_units_become_users_when_she_says_so():
    users = series("units-as-visits", counts="units")["actives", None, "pill"]
    assert users[parse_month("2023-01")] == pytest.approx(538 * 12 / 13)  # a woman takes 13 cycles a year


@pytest.mark.parametrize(
    ("name", "first", "months", "opening"),
    [
        ("quarter-dates", "2023-01", 36, [367 / 3] * 3 + [368 / 3]),
        ("quarters", "2022-01", 36, [349 / 3] * 3 + [378 / 3]),
        ("fiscal-year", "2023-04", 24, list(range(100, 148, 2))),
        ("calendar", "2023-09", 12, [110, 105]),
    ],
)
def test_the_months_are_right(name, first, months, opening):
    (new,) = (values for key, values in series(name).items() if key[0] == "new_patients")
    assert list(new) == list(range(parse_month(first), parse_month(first) + months))
    assert list(new.values())[: len(opening)] == pytest.approx(opening)


def test_french_places_are_agencies():
    assert {key[1] for key in series("french-orgunit")} == {"CS Bamoro", "CS Tiéla"}


@pytest.mark.parametrize(("flags", "new"), [([], 192), (["--blanks", "missing"], 236)])
def test_a_blank_in_a_report_that_was_sent_is_zero(cli, flags, new):
    Path("p.toml").write_text((FOLDER / "plan.toml").read_text("utf-8"))
    done = cli(
        "fit", "p.toml", FOLDER / "blank-zero-a.csv", "--method", "iud", "--holdout", 0, "--format", "json", *flags
    )
    assert sum(sum(filter(None, each["actual"])) for each in done.json["series"]) == new
    assert "60 of 60" in done.text


@pytest.mark.parametrize(
    ("name", "flags", "visits", "women", "methods"),
    [
        ("other-drugs", ["--column", "date=START", "--column", "method=DESCRIPTION"], 16, 4, ["pill", "injectable"]),
        ("other-drugs", ["--column", "date=START"], 16, 4, ["pill", "injectable"]),
        ("pill-brands", [], 40, 10, ["pill"]),
        ("row-id", [], 60, 10, ["injectable"]),
        ("fpar-columns", [], 60, 15, ["injectable"]),
    ],
)
def test_registers(cli, name, flags, visits, women, methods):
    found = cli("estimate", FOLDER / f"{name}-a.csv", *flags, "--format", "json").json
    assert (found["records"]["visits"], found["records"]["women"]) == (visits, women)
    assert [each["method"] for each in found["patients"]] == methods
    assert sum(row["count"] for row in found["rows"]) == (30 if name == "other-drugs" else 0)
