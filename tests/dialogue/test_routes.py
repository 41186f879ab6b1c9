"""The dialogue from reported figures: the two trial programs, pasted tables and "don't know"."""

import re
from pathlib import Path

import pytest

import fpplanner
from fpplanner.dialogue.rows import as_shares, read_row
from fpplanner.dialogue.shape_steps import read_names

ENTER = [""] * 60
KENYA = [
    "monthly", "Kenya", "facilities", "injectable, pill, implant, iud", "", "2027-01",
    "70, 140", "310, 1050", "260, 75", "35", "61,000", "Ksh 18 million", "", "",
]  # fmt: skip
GRANTEE = [
    "annual", "USA", "Clinic A, Clinic B, Clinic C", "pill, injectable, implant, hormonal_iud, condom",
    "capacity, costs", "2027-01", "5200, 7900", "1820, 780, 624, 676, 1300", "50%, 30%, 20%", "don't know", "82%",
    "$1.9M", "", "",
]  # fmt: skip
TWO_CLINICS = ["monthly", "Kenya", "North, South", "injectable, implant", "none", "2027-01"]


def prompts(outcome):
    return len(re.findall(r"^  (\[.*\] )?> ", outcome.err, re.MULTILINE))


def reported(agency):
    return fpplanner.load("p.toml").data["agencies"][agency]["reported"]


def test_the_sub_county_has_a_costed_forecast_in_fifteen_prompts(cli):
    outcome = cli("new", "p.toml", typed=KENYA)
    assert outcome.status == 0 and prompts(outcome) <= 15
    assert outcome.err.index("Reality check") < outcome.err.index("Is that right?")
    assert reported("facilities")["revisits"] == {"pill": 140, "injectable": 1050}
    results = fpplanner.run(fpplanner.load("p.toml"))
    assert results.yearly("cost") == pytest.approx([18e6] * 3, rel=0.01)
    assert results.yearly("visits") == pytest.approx([12 * (210 + 1360 + 260 + 35 + 75)] * 3, rel=0.03)


def test_the_grantee_has_a_costed_forecast_in_fifteen_prompts(cli):
    outcome = cli("new", "p.toml", typed=GRANTEE)
    assert outcome.status == 0 and prompts(outcome) <= 15
    results = fpplanner.run(fpplanner.load("p.toml"))
    assert results.yearly("cost") == pytest.approx([1.9e6] * 3, rel=0.01)
    assert results.whole_run("visits", "Clinic B") == pytest.approx(3 * 0.3 * 7900, rel=0.03)
    assert results.rows("visits").mean() / results.rows("capacity").mean() == pytest.approx(0.82, abs=0.01)
    assert "not known" in Path("p.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("full", "limited"), [("each about 82% full", "ABC"), ("all at 82%", "ABC"), ("Clinic A 82%", "A"), ("B 82%", "B")]
)
def test_one_figure_for_how_full_they_are_holds_for_all_unless_it_names_one(cli, full, limited):
    cli("new", "p.toml", typed=[full if each == "82%" else each for each in GRANTEE])
    agencies = fpplanner.load("p.toml").data["agencies"]
    assert "".join(name[-1] for name, own in agencies.items() if own.get("capacity", {}).get("visits")) == limited


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("Clinic A, Clinic B and Clinic C", ["Clinic A", "Clinic B", "Clinic C"]),
        ("North, South, and East", ["North", "South", "East"]),
        ("North, Mother and Child", ["North", "Mother and Child"]),
    ],
)
def test_the_last_of_some_names_may_follow_an_and(typed, names):
    assert read_names("agencies", typed) == names


def test_going_back_to_mend_the_clinics_names_keeps_her_totals(cli):
    slip = [*GRANTEE[:2], "Clinic A, B and C", *GRANTEE[3:8], "50%, 50%"]
    mended = [*["back"] * 7, GRANTEE[2], *[""] * 5, *GRANTEE[8:]]
    assert cli("new", "p.toml", typed=[*slip, *mended]).status == 0
    assert [reported(f"Clinic {letter}")["yearly_clients"] for letter in "ABC"] == [2600, 1560, 1040]
    assert reported("Clinic C")["method_mix"] == reported("Clinic A")["method_mix"]


@pytest.mark.parametrize("typed", [KENYA, GRANTEE])
def test_enter_through_a_replay_changes_nothing(cli, typed):
    made = cli("new", "p.toml", "--format", "json", typed=typed).json
    again = cli("replay", "p.toml", "--ask", "--save-as", "q.toml", "--format", "json", typed=ENTER).json
    for measure in ("visits", "actives", "cost"):
        assert again["monthly"][measure] == pytest.approx(made["monthly"][measure])


def test_a_pasted_table_gives_each_clinic_its_row(cli):
    injectable = ["Facility\tRevisits\tNew clients", "South\t1,050\t310", "North\t200\t90"]
    cli("new", "p.toml", typed=[*TWO_CLINICS, *injectable, "North\t20\t5", "South\t260\t75", *ENTER])
    assert reported("South") == {
        "new_patients": {"injectable": 310}, "revisits": {"injectable": 1050},
        "insertions": {"implant": 260}, "removals": {"implant": 75},
    }  # fmt: skip
    assert reported("North")["revisits"] == {"injectable": 200}


def test_one_wide_table_answers_for_every_method(cli):
    table = ["\tInjectable new\tInjectable revisits\tImplant insertions", "North\t90\t200\t20", "South\t310\t1050\t260"]
    outcome = cli("new", "p.toml", typed=[*TWO_CLINICS, *table, *ENTER])
    assert (reported("North")["insertions"], reported("South")["insertions"]) == ({"implant": 20}, {"implant": 260})
    assert "implant: how many" not in outcome.text


def test_a_total_is_shared_out_by_counts(cli):
    cli("new", "p.toml", typed=[*TWO_CLINICS, "310+90, 1200", "3600 a year", "25, 75", *ENTER])
    assert reported("North") == {
        "new_patients": {"injectable": 100}, "revisits": {"injectable": 300}, "insertions": {"implant": 75},
    }  # fmt: skip


def test_one_figure_where_two_are_asked_is_not_guessed_at(cli):
    outcome = cli("new", "p.toml", typed=[*TWO_CLINICS, "1360", "1", *ENTER])
    assert "New clients only" in outcome.text
    assert reported("North") == {"visits": {"injectable": 680}}


def test_outreach_that_she_already_does_is_not_counted_twice(cli):
    opening = ["monthly", "Kenya", "clinic", "injectable", "outreach", "2027-01", "310, 1050", "61000", "400"]
    new = cli("new", "p.toml", "--format", "json", typed=[*opening, *ENTER]).json["monthly"]["new_patients"]
    assert fpplanner.load("p.toml").value("outreach.calls", "clinic") == 400
    assert sum(new[:12]) == pytest.approx(12 * 310, rel=0.03)


def test_a_method_can_be_added_to_a_reported_plan(cli):
    cli("new", "p.toml", typed=KENYA)
    cli("open", "p.toml", typed=["add method condom", "10%", "keep base", "save", "quit"])
    results = fpplanner.run(fpplanner.load("p.toml"))
    assert results.whole_run("new_patients", None, "condom") == pytest.approx(0.1 * results.whole_run("new_patients"))
    assert results.rows("revisits", method="injectable")[0] == pytest.approx(1050, rel=0.01)


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ("70, 30", [0.7, 0.3]),
        ("70% 30%", [0.7, 0.3]),
        ("1,500, 500", [0.75, 0.25]),
        ("iud 1, pill 3", [0.75, 0.25]),
        ("310+70\t120", [0.76, 0.24]),
    ],
)
def test_a_mix_is_read_from_counts_or_percentages(text, shares):
    assert list(as_shares(read_row(text, ["pill", "iud"]), ["pill", "iud"]).values()) == pytest.approx(shares)


@pytest.mark.parametrize(("text", "words"), [("70%, 300", "all as percentages"), ("70", "Give 2 figures")])
def test_a_mix_that_could_be_misread_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        as_shares(read_row(text, ["pill", "iud"]), ["pill", "iud"])


@pytest.mark.parametrize("clinics", ["North", "North, South"])
def test_a_pasted_table_of_methods_answers_for_them_all(cli, clinics):
    table = ["Method\tNew clients\tRevisits\tInsertions", "Implants\t\t\t260", "Injectables\t310\t1,050\t0"]
    cli("new", "p.toml", typed=["monthly", "Kenya", clinics, "injectable, implant", "none", "", *table, *ENTER])
    share = 1 / len(clinics.split(","))
    assert reported("North") == {
        "new_patients": {"injectable": 310 * share}, "revisits": {"injectable": 1050 * share},
        "insertions": {"implant": 260 * share},
    }  # fmt: skip


def test_a_budget_that_she_does_not_know_is_not_a_cost_of_zero(cli):
    outcome = cli("new", "p.toml", typed=[*KENYA[:11], "don't know", ""])
    assert (outcome.status, fpplanner.load("p.toml").options) == (0, ())
    assert "It costs" not in outcome.text
