"""Each kind of trap in an export, in files made here from known counts."""

import csv
from collections import Counter
from pathlib import Path

import pytest

from fpplanner.common.errors import PlanError
from fpplanner.common.months import MONTH_NAMES, month_key
from fpplanner.data.reading.options import load_mapping
from fpplanner.data.statistics import read_actuals
from fpplanner.data.tables import TableOptions, Unclear
from tests.terminal import DOWN, Terminal, needs_terminal

A = [31, 24, 40, 27, 35, 22, 38, 29, 33, 26, 37, 30]
B = [12, 19, 11, 16, 10, 18, 14, 20, 13, 17, 15, 9]
C = [5, 3, 8, 2, 6, 9, 4, 7, 1, 8, 3, 6]
AB = [a + b for a, b in zip(A, B, strict=True)]
ABC = [ab + c for ab, c in zip(AB, C, strict=True)]
RUNNING = [sum(A[: month + 1]) for month in range(12)]
MONTHS = [f"2023{month:02}" for month in range(1, 13)]


def write(rows):
    with Path("e.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return Path("e.csv")


def wide(columns, periods=MONTHS):
    return write([["period", *columns], *zip(periods, *columns.values(), strict=True)])


def by_place(places, heading="New clients"):
    rows = [[month, name, counts[i]] for i, month in enumerate(MONTHS) for name, counts in places.items()]
    return write([["period", "org unit", heading], *rows])


def read(path, own=(), **options):
    return read_actuals(path, TableOptions(**options), own)


def sums(path, own=(), **options):
    found = Counter()
    for (measure, _, method), months in read(path, own, **options).series.items():
        found[f"{measure} {method}" if method else measure] += sum(months.values())
    return dict(found)


@pytest.mark.parametrize(
    ("columns", "right"),
    [
        ({"FP new clients": A, "FP new clients reached by boat": C, "Eye clinic new clients": AB}, {"new_patients": A}),
        ({"New clients": ABC, "FP new clients": A}, {"new_patients": A}),
        ({"FP new clients": A, "Total FP new clients": RUNNING}, {"new_patients": A}),
        ({"FP new under 20": C, "FP new 20-29": B, "FP new 30 or older": A, "FP new, youth": C}, {"new_patients": ABC}),
        ({"Pills new, male": C, "Pills new, female": A}, {"new_patients pill": [a + c for a, c in zip(A, C, strict=True)]}),
        ({"Injectables new": AB, "DMPA-IM new": A, "DMPA-SC new": B}, {"new_patients injectable": AB}),
        ({"Total injectables new": ABC, "DMPA-SC new": B}, {"new_patients injectable": ABC}),
        ({"Pills new": B, "POP new": A}, {"new_patients pill": AB}),
        ({"COC new": AB, "Microgynon new": A, "Lo-Femenal new": B, "POP new": C}, {"new_patients pill": ABC}),
        ({"IUCD insertions": AB, "Hormonal IUCD insertions": B, "Copper IUCD insertions": A}, {"insertions iud": A, "insertions hormonal_iud": B}),
        ({"IUD insertions": A, "PPIUD insertions": C}, {"insertions iud": A}),
        ({"8.3 Interval IUCD insertions (excluding PPIUCD)": A, "8.4 Postpartum (within 48 hours of delivery) IUCD insertions": B}, {"insertions iud": AB}),
        ({"Interval minilap": B, "Postpartum sterilizations": C, "Vasectomy": A}, {"new_patients sterilization": ABC}),
        ({"Depo dose 1": A, "Depo dose 2": B, "Depo dose 3+": C, "Depo 4th dose": C}, {"new_patients injectable": A, "revisits injectable": [b + c for b, c in zip(B, C, strict=True)]}),
        ({"105-FP01. Oral: Microgynon, New Users": A, "105-FP02. Oral: Ovrette, New Users": B}, {"new_patients pill": AB}),
        ({"Nombre d'implants posés": A, "Retraits de Jadelle": C}, {"insertions implant": A, "removals implant": C}),
        ({"Pill clients": A, "Injections given": B, "Condoms given": ABC}, {"visits pill": A, "visits injectable": B}),
        ({"New acceptors": A, "Total acceptors": AB}, {"new_patients": A, "visits": AB}),
        ({"FP new": A, "FP revisits": B, "Total attendance": ABC}, {"new_patients": A, "revisits": B}),
        ({"Pills new (old form)": A[:6] + [""] * 6, "Pills new": [""] * 6 + A[6:]}, "is not all understood|is not understood"),
        ({"Oral contraceptives new": A[:6] + [""] * 6, "Pills new": [""] * 6 + A[6:]}, {"new_patients pill": A}),
        ({"Kangaroo new clients": A}, '"kangaroo" is not understood.*--ignore-word'),
        ({"FP new 15-19": A, "FP new 20-24": B}, "only some of the women"),
        ({"FP new": C, "FP new <20": A, "FP new 20+": B}, "should hold .* but is smaller"),
        ({"FP new": [3 * n for n in AB], "FP new <20": A, "FP new 20+": B}, "cover all ages, but come to much less"),
        ({"FP new clients": B, "FP new clients by boat": A}, "too large to be a part"),
        ({"Injectables new": A, "DMPA-SC new": B}, "may or may not include"),
        ({"FP new clients": ABC, "Implant new clients": C}, "come to 1[0-9]% of"),
        ({"FP new clients": A, "New FP acceptors": B}, "seem to count the same"),
        ({"New clients": RUNNING}, "never fall.*--running-totals yes"),
        ({"New clients": [5000 + n for n in RUNNING]}, "never fall"),
        ({"New clients": [n / 7 for n in A]}, "not whole numbers.*--fractions keep"),
        ({"Pills": A, "Condoms": ABC}, "--counts visits"),
        ({"Pill users": A}, "--counts actives"),
        ({"Pill cycles dispensed": A}, "--counts units"),
    ],
)  # fmt: skip
def test_a_heading_is_counted_or_asked_about(columns, right):
    if isinstance(right, dict):
        assert sums(wide(columns)) == {name: sum(counts) for name, counts in right.items()}
        return
    with pytest.raises(Unclear, match=f"(?s){right}") as asked:
        read(wide(columns))
    results = []
    for answer in asked.value.choices:  # each settles it, and they do not all come to the same
        try:
            results.append(read_actuals(Path("e.csv"), asked.value.settle(TableOptions(), answer)).series)
        except PlanError as error:
            assert "no monthly counts" in str(error)
            results.append({})
    assert any(each != results[0] for each in results)


@pytest.mark.parametrize(
    ("columns", "options", "right"),
    [
        ({"Static new clients": A, "Boat new clients": B}, {"ignore_words": ("static", "boat")}, {"new_patients": sum(AB)}),
        ({"Pills new": A, "Condoms new": B}, {"leave_out": ("condoms",)}, {"new_patients pill": sum(A)}),
        ({"New clients YTD": RUNNING}, {"running_totals": "yes"}, {"new_patients": sum(A)}),
        ({"New clients": RUNNING[6:] + RUNNING[:6]}, {"running_totals": "yes"}, {"new_patients": sum(A) - A[6]}),
        ({"Implants": A, "Depo": B}, {"counts": "units"}, {"insertions implant": sum(A), "actives injectable": 3 * sum(B)}),
        ({"Pills new": A, "Net-En vials": B}, {"series": {"Net-En vials": "units injectable"}}, {"new_patients pill": sum(A), "actives injectable": 2 * sum(B)}),
    ],
)  # fmt: skip
def test_what_she_says_settles_it(columns, options, right):
    assert sums(wide(columns), **options) == pytest.approx(right)


def test_a_growing_program_is_no_running_total():
    assert sums(wide({"New clients": [100 + 6 * month for month in range(12)]})) == {"new_patients": 1200 + 6 * 66}


@pytest.mark.parametrize(
    ("own", "right"),
    [
        ((), {"implant": AB, "injectable": AB, "sterilization": AB}),
        (("implant", "jadelle", "Depo", "dmpa_sc", "sterilization", "vasectomy"), {"implant": A, "jadelle": B, "Depo": A, "dmpa_sc": B, "sterilization": A, "vasectomy": B}),
    ],
)  # fmt: skip
def test_kinds_stay_apart_only_if_the_plan_keeps_them_apart(own, right):
    columns = {"1 Rod insertions": A, "2 Rod insertions": B, "DMPA- IM new": A, "DMPA- SC new": B, "BTL": A, "NSV": B}
    found = {name.split()[1]: count for name, count in sums(wide(columns), own).items()}
    assert found == {name: sum(counts) for name, counts in right.items()}


def test_other_columns_may_say_what_a_row_counts():
    kinds = [("FP", "<20", B), ("FP", "20+", A), ("FP", "Total", AB), ("Dental", "Total", C), ("ANC", "Total", ABC)]
    rows = [[month, service, age, counts[i]] for i, month in enumerate(MONTHS) for service, age, counts in kinds]
    assert sums(write([["Period", "Department", "Age", "New clients"], *rows])) == {"new_patients": sum(AB)}


@pytest.mark.parametrize(
    ("periods", "options", "first", "last"),
    [
        ("2022Q1|2022Q2", {}, "2022-01", "2022-06"),
        ("T3 2022|4e trimestre 2022", {}, "2022-07", "2022-12"),
        ("Oct-Dec 22|Janvier à Mars 2023", {}, "2022-10", "2023-03"),
        ("Nov 2022 - Jan 2023|01/02/2023 to 30/04/2023", {}, "2022-11", "2023-04"),
        ("2022S2|H1 2023", {}, "2022-07", "2023-06"),
        ("2021|2022", {}, "2021-01", "2022-12"),
        ("31/03/2023|30/06/2023|30/09/2023", {}, "2023-01", "2023-09"),
        ("2021July|2022July|2023July", {}, "2021-07", "2024-06"),
        ("2011-12|2012-13", {"year_starts": "july"}, "2011-07", "2013-06"),
        ("FY23 Q4|FY24 Q1", {"year_starts": "october"}, "2023-07", "2023-12"),
        ("Nehase 2015|Meskerem 2016", {}, "2023-08", "2023-09"),
        ("201604|201605", {"calendar": "ethiopian"}, "2023-12", "2024-01"),
        ("Chaitra 2079|बैशाख २०८०", {}, "2023-03", "2023-04"),
        ("208004|208005", {"calendar": "nepali"}, "2023-07", "2023-08"),
    ],
)
def test_periods(periods, options, first, last):
    cells = periods.split("|")
    (months,) = read(wide({"New clients": A[: len(cells)]}, cells), **options).series.values()
    assert (month_key(min(months)), month_key(max(months))) == (first, last)
    assert len(months) == max(months) - min(months) + 1
    assert sum(months.values()) == pytest.approx(sum(A[: len(cells)]))


@pytest.mark.parametrize(
    ("periods", "flag"),
    [("FY2023|FY2024", "--year-starts"), ("208001|208002", "--calendar nepali"), ("201612|201613", "--calendar ethiopian"), ("2023-01-01|2023-04-01", "--period quarter")],
)  # fmt: skip
def test_an_unclear_period_names_the_flag(periods, flag):
    with pytest.raises(Unclear, match=flag):
        read(wide({"New clients": A[:2]}, periods.split("|")))


def test_a_financial_year_sorted_by_name_is_asked_about():
    path = write([["Year", "Month", "New clients"], *(["2023/24", name, 5] for name in sorted(MONTH_NAMES))])
    with pytest.raises(Unclear, match="July 2023 to June 2024: add --year-starts july"):
        read(path)
    assert month_key(max(read(path, year_starts="july").series["new_patients", None, None])) == "2024-06"


def test_months_across_under_a_year_column_and_quarters_in_a_column_of_their_own():
    across = write([["Year", "Indicator", "Jan", "Feb", "Total"], [2023, "FP new clients", 4, 5, 9]])
    assert read(across).series == {("new_patients", None, None): {2023 * 12: 4, 2023 * 12 + 1: 5}}
    quarters = write([["Year", "Quarter", "New clients", "Current users"], [2023, 2, 30, 700]])
    assert read(quarters).series == {
        ("new_patients", None, None): dict.fromkeys(range(2023 * 12 + 3, 2023 * 12 + 6), 10),
        ("actives", None, None): {2023 * 12 + 5: 700},
    }


def test_weeks_are_not_taken_for_their_month():
    with pytest.raises(PlanError, match="add them up by month"):
        read(wide({"New clients": [7, 7]}, ["2023-01-16", "2023-01-23"]))


@pytest.mark.parametrize(
    ("places", "kept"),
    [
        ({"Asa": A, "Bole": B, "Cheha": C, "Mid": AB, "Top": ABC}, {"Asa", "Bole", "Cheha"}),
        ({"Asa Hospital": ABC, "Bole Post": B, "Cheha Post": C}, {"Asa Hospital", "Bole Post", "Cheha Post"}),
        ({"Asa County": ABC, "Bole County": B, "Cheha County": C}, {"Asa County", "Bole County", "Cheha County"}),
        ({"Asa": ABC, "Bole": B, "Cheha": C}, None),
        ({"Asa District": A, "Bole District": AB, "Cheha Clinic": C}, None),
    ],
)
def test_a_parent_is_not_added_to_its_places(places, kept):
    if kept is None:
        with pytest.raises(Unclear, match="--parents"):
            read(by_place(places))
    else:
        assert {key[1] for key in read(by_place(places)).series} == kept


def test_the_place_s_column_is_found_under_any_name():
    rows = [
        [month, name, counts[i]] for i, month in enumerate(MONTHS) for name, counts in {"X": A, "Y": B, "Z": AB}.items()
    ]
    assert {key[1] for key in read(write([["Period", "Kebele", "New clients"], *rows])).series} == {"X", "Y"}


@pytest.mark.parametrize(("blanks", "months"), [("", [0, 2, 3]), ("missing", [0, 3]), ("zero", [0, 1, 2, 3])])
def test_blanks(blanks, months):
    rows = [["202301", "X", 4, 9], ["202302", "X", "", ""], ["202303", "X", "", 8], ["202304", "X", 3, 7]]
    rows += [[month, "Y", 5, 6] for month in MONTHS[:4]]
    found = read(write([["period", "facility", "IUD new", "Pills new"], *rows]), blanks=blanks)
    assert [month % 12 for month in found.series["new_patients", "X", "iud"]] == months
    assert "7 of 8" in " ".join(found.notes)


def test_the_months_before_a_heading_was_on_the_form_are_not_zeros():
    found = read(wide({"Pills new": A, "Injectables new": [""] * 7 + B[7:]})).series
    assert list(found["new_patients", None, "injectable"].values()) == B[7:]


def test_a_mapping_of_the_first_release_still_works():
    Path("m.toml").write_text(
        '[columns]\nmonth = "period"\n\n[series]\nX1 = "revisits implant"\n"Pills new" = "none"\n'
    )
    found = read_actuals(wide({"X1": A, "Pills new": B, "Implant new": C}), load_mapping(Path("m.toml"))).series
    assert {key: sum(months.values()) for key, months in found.items()} == {
        ("revisits", None, "implant"): sum(A),
        ("new_patients", None, "implant"): sum(C),
    }


def test_the_screen_has_the_latest_figures_and_the_largest_left_out(cli):
    path = wide({"COC new": A, "POP new": B, "Pills new by boat": C, "ANC new": ABC})
    done = cli("fit", Path(__file__).parent / "misread" / "plan.toml", path, "--holdout", 0, "--blanks", "zero", "--save-mapping", "m.toml")  # fmt: skip
    assert "Dec 2023" in done.text
    assert f"pill: new {A[-1] + B[-1]} [COC + POP] new" in done.text
    assert (
        f'Pills new by boat {round(sum(C) / 12)} "boat" is not understood ANC new {round(sum(ABC) / 12)} another'
        in done.text
    )
    assert load_mapping(Path("m.toml")).blanks == "zero"


@needs_terminal
def test_she_answers_corrects_a_line_and_keeps_the_mapping():
    path = wide({"Pills": A, "Depo": B})
    terminal = Terminal("fit", str(Path(__file__).parent / "misread" / "plan.toml"), str(path), "--holdout", "0")
    terminal.answer("What do they count?", DOWN)
    terminal.answer("Is that right?", DOWN)
    terminal.answer("What should be changed?")
    terminal.answer("Which line?", DOWN)
    terminal.answer("What does it count?", DOWN)
    terminal.answer("For which method?")
    terminal.answer("Is that right?", DOWN + DOWN)
    assert terminal.finish() == 0, terminal.text
    found = read_actuals(path, load_mapping(Path("e-reading.toml"))).series
    assert set(found) == {("new_patients", None, "pill"), ("revisits", None, "injectable")}


def test_insertions_are_not_added_to_the_new_patients_of_a_method_with_no_life(cli):
    path = wide({"IUD new clients": A, "IUD insertions": AB})
    done = cli("fit", Path(__file__).parent / "misread" / "plan.toml", path, "--holdout", 0, "--format", "json")
    assert [each["actual"] for each in done.json["series"]] == [A]
