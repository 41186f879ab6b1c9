"""Telling contraceptives from other medicines, and a register's clients from its row numbers."""

from pathlib import Path

import pytest

from fpplanner.catalog.library import LIBRARY
from fpplanner.data.contraceptives import contraceptive, is_other_medicine
from tests.registers import write_rows


@pytest.mark.parametrize(
    ("key", "cells"),
    [
        ("pill", "Oral|Pills (Femiplan)|Pill + condom|Zorvella 28 Day Pack|Levonorgestrel/ethinylestradiol 0.15mg/0.03mg tablet"),
        ("progestin_pill", "Norethindrone 0.35 MG Oral Tablet|Progestin only contraceptive pills"),
        ("emergency_pill", "Levonorgestrel 1.5 MG Oral Tablet|Ulipristal 30 mg"),
        ("injectable", "Injection|Depo 150mg|1 ML medroxyPROGESTERone acetate 150 MG/ML Injection"),
        ("dmpa_sc", "DMPA- SC|Sayana Press"),
        ("net_en", "Norethisterone enantate 200mg/ml"),
        ("implant", "Implantable rod|Etonogestrel 68 MG Drug Implant|Implant (2-Rod) - LNG 75mg (3 years)"),
        ("implant_5_year", "2 Rod|Jadelle"),
        ("hormonal_iud", "IUD with Progestin|Levonorgestrel 0.0008 MG/HR Intrauterine System"),
        ("ring", "Ethinyl estradiol / etonogestrel 21 Day Vaginal System"),
        ("patch", "Ethinyl estradiol / norelgestromin Transdermal System|Contraceptive patch"),
        ("standard_days", "Cycle beads"),
    ],
)  # fmt: skip
def test_a_contraceptive_is_known_by_its_ingredient_or_brand(key, cells):
    assert {cell: contraceptive(cell).key for cell in cells.split("|")} == dict.fromkeys(cells.split("|"), key)


@pytest.mark.parametrize(
    "cell",
    [
        "Iron pills", "Oral rehydration salts", "Injection - Ceftriaxone", "Vitamin B12 injection", "Nicotine patch",
        "Cochlear implant", "Depo-Medrol 40 MG/ML", "Medroxyprogesterone 10 MG Oral Tablet", "Estradiol vaginal ring",
        "Norethindrone acetate 5 MG Oral Tablet", "Loop diuretic",
    ],
)  # fmt: skip
def test_a_form_alone_makes_no_contraceptive(cell):
    assert (contraceptive(cell), is_other_medicine(cell)) == (None, True)


@pytest.mark.parametrize("method", LIBRARY.values(), ids=LIBRARY)
def test_the_library_s_names_mean_the_same_in_a_table(method):
    names = [method.key, *method.names, *method.brands]
    assert {name: (found := contraceptive(name)) and found.key for name in names} == dict.fromkeys(names, method.key)


def register(header, cells):
    """Ten women with four visits each, three months apart."""
    visits = [(woman, f"2023-{1 + 3 * visit:02}-{woman + 13}") for woman in range(10) for visit in range(4)]
    return write_rows(Path("v.csv"), [header, *(cells(row, *visit) for row, visit in enumerate(visits))])


def test_a_number_that_never_repeats_gives_way_to_one_that_does(cli):
    path = register(["id", "date", "reg/patient_no"], lambda row, woman, day: [row + 1, day, f"ZQ{woman}"])
    assert cli("estimate", path, "--format", "json").json["records"]["women"] == 10


def test_or_else_it_is_asked_about(cli):
    path = register(["id", "date", "card"], lambda row, woman, day: [row + 1, day, f"ZQ{woman}"])
    done = cli("estimate", path)
    assert (done.status, '--column client="HEADER" with card' in done.text, "ZQ" in done.text) == (1, True, False)
    assert "cannot show anyone coming back" in cli("estimate", path, "--column", "client=id").text


def test_two_columns_of_methods_are_asked_about(cli):
    path = register(["client", "date", "had", "got"], lambda row, woman, day: [woman + 1, day, "Pill", "Depo"])
    assert "had and got all name methods" in cli("estimate", path).text


def test_a_man_is_not_counted_for_his_partner_s_method(cli):
    path = register(
        ["client", "date", "method", "sex"], lambda row, woman, day: [woman + 1, day, "pill", "FM"[woman < 3]]
    )
    assert cli("estimate", path, "--format", "json").json["records"]["women"] == 7
