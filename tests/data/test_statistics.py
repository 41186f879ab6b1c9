from pathlib import Path

import pytest

from fpplanner.common.errors import PlanError
from fpplanner.data.statistics import read_actuals
from fpplanner.data.tables import TableOptions

JAN, FEB = 2024 * 12, 2024 * 12 + 1
PILL = {("new_patients", None, "pill"): {JAN: 10, FEB: 11}, ("revisits", None, "pill"): {JAN: 20, FEB: 21}}


def read(text, own=(), **options):
    Path("s.csv").write_text(text, encoding="utf-8")
    return read_actuals(Path("s.csv"), TableOptions(**options), own)


@pytest.mark.parametrize(
    "text",
    [
        "month,method,new_patients,revisits\n2024-01,pill,10,20\n2024-02,pill,11,21",
        "Mois;Méthode;Nouvelles acceptantes;Anciennes\nfévrier 2024;Pilule;11;21\njanvier 2024;Pilule;10;20",
        "year,month,pill_women_new,pill_women_old,pill_stock_end\n2024,1,10,20,99\n2024,2,11,21,low",
        "period,COC New clients,POP New clients,COC Re-visits\n202401,4,6,20\n202402,11,,21\n2024,15,6,41",
        "data,period,value\nPills New,Jan-24,10\nPills Re-visits,Jan-24,20\nPills New,Feb-24,11\n"
        "Pills Re-visits,Feb-24,21\nPills dispensed,Feb-24,400",
        "Data,January 2024,February 2024\nPills New clients,10,11\nPills Re-visits,20,21",
        "Month,Pills,\n,New,Revisit\n2024-01,10,20\n2024-02,11,21",
        "month,method,visit type,count\n2024-01,pill,new,10\n2024-01,pill,revisit,20\n2024-02,pill,new,11\n"
        "2024-02,pill,revisit,21",
    ],
)
def test_every_shape_gives_the_same_series(text):
    assert read(text).series == PILL


def test_totals_age_bands_and_postpartum_counts_are_not_added_again():
    seen = []
    found = read(
        "period,FP Attendance New clients,Adolescent 15-19 yrs New clients,Post parturm FP New clients,"
        "Pills New clients,Pills 15-19 New clients,DMPA-IM New clients,DMPA-SC New clients,Implant removals\n"
        "202401,60,15,5,10,3,20,30,8\n202402,70,15,5,,,,,",
        on_read=seen.append,
    )
    assert found.series == {
        ("new_patients", None, "pill"): {JAN: 10},
        ("new_patients", None, "injectable"): {JAN: 50},
        ("new_patients", None, None): {FEB: 70},
        ("removals", None, "implant"): {JAN: 8, FEB: 0},
    }
    assert {each.heading for each in seen[0].left_out} == {
        "Adolescent 15-19 yrs New clients",
        "Post parturm FP New clients",
        "Pills 15-19 New clients",
    }


def test_insertions_removals_and_the_target_group():
    found = read(
        "period,county,Implants Ist Time Insertion,Implants Re-insertion,IUCD removals,BTL Ist Time Insertion,"
        "Women of childbearing age (15-49yrs)\n202401,A,30,7,4,2,900\n202402,A,31,8,5,3,950\n202402,B,1,1,1,1,50"
    )
    assert found.series["insertions", "A", "implant"] == {JAN: 37, FEB: 39}
    assert found.series["removals", "A", "iud"] == {JAN: 4, FEB: 5}
    assert found.series["new_patients", "A", "sterilization"] == {JAN: 2, FEB: 3}
    assert found.target_group == {"A": 950, "B": 50, None: 1000}


def test_total_rows_and_repeated_rows_are_not_added_again():
    found = read("month,agency,actives\n2024-01,A,5\n2024-01,B,6\n2024-01,B,6\n2024-01,Total,11\nTotal,,11")
    assert found.series == {("actives", "A", None): {JAN: 5}, ("actives", "B", None): {JAN: 6}}
    assert "Left out 1 row repeating an earlier row (line 4)." in found.notes


def test_a_country_among_its_districts_is_left_out():
    places = {"A": 1, "B": 2, "Kenya": 3}
    rows = [f"2024-0{month},{name},{month * size}" for month in range(1, 6) for name, size in places.items()]
    assert {key[1] for key in read("\n".join(["month,agency,revisits", *rows])).series} == {"A", "B"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("month,actives\n2024-01,5\n2024-01,6", "line 3: line 2 has another figure"),
        ("month,actives\n2024-01,-5", "line 2: the cell under .actives. cannot be a count"),
        ("month,actives\nsoon,5", "is not a month"),
        ("month,rainfall\n2024-01,5", "no monthly counts of patients"),
    ],
)
def test_what_cannot_be_right_is_refused(text, message):
    with pytest.raises(PlanError, match=message):
        read(text)


def test_a_heading_can_be_explained():
    found = read("month,X1,Pills new\n2024-01,5,6", series={"x1": "revisits implant", "Pills new": "none"})
    assert found.series == {("revisits", None, "implant"): {JAN: 5}}


@pytest.mark.parametrize("how", [{"own": ["pill", "condom"]}, {"method_names": {"pill": "pill", "condom": "condom"}}])
def test_a_method_is_not_taken_for_another_whose_name_it_holds(how):
    headings = "Pill new,Emergency contraceptive pill new,Female condom new,Male condom new,Counselled on the pill new"
    found = read(f"month,{headings}\n2024-01,1,2,4,8,16", **how)
    by_method = {method: values[JAN] for (_, _, method), values in found.series.items()}
    assert by_method == {"pill": 1, "emergency_pill": 2, "female_condom": 4, "condom": 8}
