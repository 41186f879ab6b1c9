"""Registers of implants made from known rates. Nothing here comes from the estimator."""

import random
from datetime import date
from pathlib import Path

import pytest

import fpplanner
from tests.registers import write_rows

FIRST, YEARS, A_MONTH, LIFE = date(2019, 1, 1).toordinal(), 5, 60, 1096
DAYS = 1826
STOPPING, REPLACING = 0.2, 0.7
PLAN = """format = {format}
start = "2024-01"
[population]
size = 50000
birth_rate = 100
[methods.implant]
{more}
[agencies.clinic.general]
requests = 10
"""


def spells():
    """Woman, the day of insertion, whether it is her first, and the day of removal."""
    rng = random.Random(4)
    for woman in range(12 * YEARS * A_MONTH):
        day, first = woman * DAYS // (12 * YEARS * A_MONTH), True
        while day < DAYS:
            kept = next((days for days in range(30, LIFE, 30) if rng.random() > (1 - STOPPING) ** (30 / 365.25)), LIFE)
            yield f"ZQ{woman}", day, first, day + kept
            if kept < LIFE or rng.random() > REPLACING:
                break
            day, first = day + LIFE, False


SPELLS = list(spells())
IN_PLACE = sum(out >= DAYS for *_, out in SPELLS)


def on(day):
    return date.fromordinal(FIRST + day).isoformat()


def register(way, until=DAYS):
    own = [each for each in SPELLS if each[1] < until]
    if way == "removal date":
        rows = [[woman, on(day), "Implanon", on(out) if out < until else ""] for woman, day, _, out in own]
        return write_rows(Path("v.csv"), [["client", "insertion date", "method", "date of removal"], *rows])
    events = [(woman, day, "Insertion") for woman, day, *_ in own]
    if way != "no removals":
        events += [(woman, out, "Removal") for woman, _, _, out in own if out < until]
    if way == "service":
        events += [(woman, day + 20, "Check-up") for woman, day, *_ in own[::2] if day + 20 < until]
        rows = [[woman, on(day), "Implant", what] for woman, day, what in events]
        return write_rows(Path("v.csv"), [["client", "date", "method", "procedure"], *rows])
    rows = [[woman, on(day), f"Implant {what.lower()}"] for woman, day, what in events]
    return write_rows(Path("v.csv"), [["client", "date", "method"], *rows])


def into(cli, path, more="", form=2):
    Path("p.toml").write_text(PLAN.format(format=form, more=more))
    found = cli("estimate", path, "--into", "p.toml", "--format", "json").json
    return found, fpplanner.load("p.toml").data


@pytest.mark.parametrize("way", ["in the method", "service", "removal date"])
def test_insertions_and_removals_give_a_device_s_inputs(cli, way):
    found, plan = into(cli, register(way))
    implant, clinic = plan["methods"]["implant"], plan["agencies"]["clinic"]
    assert implant.keys() == {"discontinuation", "replacement"}
    assert implant["discontinuation"] == pytest.approx(STOPPING, abs=0.015)
    assert implant["replacement"] == pytest.approx(REPLACING, abs=0.05)
    assert "continuation" not in clinic
    assert clinic["initial_actives"]["implant"] == pytest.approx(IN_PLACE, rel=0.005)
    assert clinic["general"]["requests"] == pytest.approx(A_MONTH, rel=0.02)
    assert sum(row["new_patients"] for row in found["monthly"]) == 12 * YEARS * A_MONTH
    assert sum(row["insertions"] for row in found["monthly"]) == len(SPELLS)
    assert sum(row["removals"] for row in found["monthly"]) == len(SPELLS) - IN_PLACE
    assert any("other providers" in note for note in found["notes"])
    assert fpplanner.run(fpplanner.load("p.toml")).monthly("actives")[0] == pytest.approx(IN_PLACE, rel=0.03)


def test_with_no_plan_an_insertion_is_a_new_patient_though_there_are_checkups(cli):
    found = cli("estimate", register("service", until=400), "--format", "json").json
    assert found["records"]["under_way"] == 0
    assert found["devices"][0]["insertions"] == found["records"]["women"]


def test_removals_elsewhere_are_allowed_for_if_the_plan_knows_of_them(cli):
    _, plan = into(cli, register("in the method"), "removed_here = 0.5")
    assert plan["methods"]["implant"]["discontinuation"] == pytest.approx(1 - (1 - STOPPING) ** 2, abs=0.025)


def test_with_no_removals_the_defaults_stand_and_are_named(cli):
    found, plan = into(cli, register("no removals", until=731), "discontinuation = 0.1")
    assert plan["methods"]["implant"] == {"discontinuation": 0.1}
    assert "discontinuation (10% a year; no removals)" in " ".join(found["plan_notes"])
    clinic = plan["agencies"]["clinic"]
    assert clinic["initial_actives"]["implant"] == pytest.approx(sum(A_MONTH * 0.9 ** (age / 12) for age in range(24)), rel=0.01)  # fmt: skip
    assert clinic["initial_years"] == 2
    assert found["dropout"]["method"] == []


def test_no_rate_for_fewer_than_25_women(cli):
    rows = [
        [f"ZQ{n}", on(day + n), f"IUD {what}"] for n in range(24) for day, what in ((0, "insertion"), (700, "removal"))
    ]
    (row,) = cli("estimate", write_rows(Path("v.csv"), [["client", "date", "method"], *rows]), "--until", on(800), "--format", "json").json["devices"]  # fmt: skip
    assert (row["women"], row["removals"], row["in_place"], row["discontinuation"]) == (24, 24, 0, None)


def test_a_method_taken_at_a_removal_is_a_switch_and_no_new_patient(cli):
    rows = [[f"ZQ{n}", on(n), "Implant", "Insertion"] for n in range(100)]
    rows += [[f"ZQ{n}", on(500 + n), "Pill" if n < 30 else "None", "Removal"] for n in range(60)]
    path = write_rows(Path("v.csv"), [["client", "date", "method", "service"], *rows])
    found, plan = into(cli, path, "[methods.pill]\n[agencies.clinic.general.method_mix]\npill = 1")
    assert sum(row["new_patients"] or 0 for row in found["monthly"]) == 100
    assert plan["agencies"]["clinic"]["switching"]["implant"] == {"pill": 30 / 60}


def test_a_format_1_plan_keeps_urban_s_way(cli):
    found, plan = into(cli, register("service", until=900), form=1)
    assert found["devices"] == []
    assert "discontinuation" not in plan["methods"]["implant"]
    assert "continuation" in plan["agencies"]["clinic"]


def test_a_survey_s_curve_sets_each_device_s_discontinuation(cli):
    curves = [["Method", "Yr0", "Yr1", "Yr2", "Yr3", "Yr4"], ["Implanon", 1, 0.8, 0.64, 0.512, 0], ["Jadelle", 1, 0.9, 0.81, 0.729, 0.6561]]  # fmt: skip
    _, plan = into(cli, write_rows(Path("c.csv"), curves), "[methods.jadelle]\n[agencies.clinic.general.method_mix]\nimplant = 1")  # fmt: skip
    assert plan["methods"] == {"implant": {"discontinuation": 0.2}, "jadelle": {"discontinuation": 0.1}}
    assert "continuation" not in plan["agencies"]["clinic"]
