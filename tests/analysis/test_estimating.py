import datetime
import itertools
import random
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from fpplanner.analysis.forecast import forecast
from fpplanner.session.edits import find, values_at
from fpplanner.session.reading import load_session
from tests.plans import CASES
from tests.registers import HEADER, TABLE_II, Program, on_the_day, write_rows

NEW_PLAN = ("--into", "p.toml", "--target-group", 2_000_000, "--birth-rate", 80)


def estimate(cli, *arguments):
    return cli("estimate", *arguments, "--format", "json").json


def in_plan(path):
    plan = load_session("p.toml")
    [value] = values_at(plan, find(plan, path))
    return value


def cell(rows, **place):
    [row] = [row for row in rows if place.items() <= row.items()]
    return row


def visit(client, day, kind, agency="A", method="pill", booked=90, *more):
    when = date(2024, 1, 1) + timedelta(day)
    return [client, agency, method, when, when + timedelta(booked), kind, *more]


def register(rows, *more):
    return write_rows(Path("v.csv"), [[*HEADER, *more], *rows])


def test_rates_with_early_returns_and_yearly_appointments(cli):
    """Urban's sixteen months. model.md's own simulation gives 0.82 and 0.63 for eq. 22."""
    found = estimate(cli, Program(a_month=6000).write(Path("v.csv")))
    for method, number, true in (("iud", 1, 0.71), ("pill", 1, 0.59), ("pill", 2, 0.72)):
        assert cell(found["continuation"], method=method, visit=number)["rate"] == pytest.approx(true, abs=0.02)
    for method, biased in (("iud", 0.82), ("pill", 0.63)):
        assert cell(found["continuation"], method=method, visit=1)["equation_22"] == pytest.approx(biased, abs=0.015)
    assert [row["share"] for row in found["timing"] if row["method"] == "pill"] == pytest.approx(TABLE_II, abs=0.012)
    middles = [0.125 * 365, 0.5 * 365, 0.875 * 365, 365 + 31, 365 + 122]
    months = np.dot(TABLE_II, middles) / 30.44
    assert cell(found["intervals"], method="iud", visit=None)["months"] == pytest.approx(months, rel=0.02)


def test_an_agency_with_its_own_timing_keeps_it(cli):
    early = Program(a_month=1500, rates={"iud": [0.71]})
    punctual = Program(a_month=1500, rates={"iud": [0.71]}, timing=on_the_day, agencies={"South": 0})
    found = estimate(cli, register([*early.rows(), *(["S" + row[0], *row[1:]] for row in punctual.rows())]))
    assert [row["rate"] for row in found["continuation"] if row["visit"] == 1] == pytest.approx([0.71] * 2, abs=0.025)


@pytest.mark.parametrize("without", [(), ("visit_type",), ("visit_type", "next_appointment", "agency", "method")])
def test_women_under_way_are_not_taken_for_new(cli, without):
    program = Program({"pill": [0.5, 0.9]}, {"pill": 91}, a_month=500, days=731, before=1000)
    found = estimate(cli, program.write(Path("v.csv"), without=without))
    assert [row["rate"] for row in found["continuation"][:2]] == pytest.approx([0.5, 0.9], abs=0.02)
    assert found["patients"][0]["new_a_month"] == pytest.approx(500, rel=0.02)
    assert any("wash-in" in note for note in found["notes"]) == bool(without)
    assert (found["monthly"][0]["new_patients"] is None) == bool(without)


def test_a_finished_register_gives_the_plain_shares_and_no_rate_for_24(cli):
    rows = [visit(n, 0, "new") for n in range(40)] + [visit(n, 90, "revisit") for n in range(24)]
    found = estimate(cli, register(rows), "--until", "2025-12-31")
    first, second = found["continuation"]
    assert (first["rate"], first["women"], first["equation_22"]) == (0.6, 40, 0.6)
    assert first["standard_error"] == pytest.approx((0.6 * 0.4 / 40) ** 0.5)
    assert (second["rate"], second["women"], second["equation_22"]) == (None, 24, None)
    assert cell(found["dropout"]["cohort"], months=6) == {"cohort": "2024-01", "months": 6, "rate": 0.4, "women": 40}
    assert cell(found["dropout"]["cohort"], months=12)["rate"] == 1


def test_equation_22_by_hand(cli):
    """Of 40 long overdue, 20 came on the day and 5 of the other 20 within the grace period: PD is a quarter."""
    rows = [visit(n, 0, "new") for n in range(40)] + [visit(n, 90 + 30 * (n < 5), "revisit") for n in range(25)]
    rows += [visit(n, 250, "new") for n in range(40, 48)]  # delinquent at the end
    rows += [visit(n, 350, "new") for n in range(48, 60)]  # prospective
    found = estimate(cli, register(rows), "--until", "2024-12-31")
    assert found["continuation"][0]["equation_22"] == pytest.approx((25 + 0.25 * 8) / (60 - 12))
    assert found["patients"][0]["recorded_actives"] == 8 + 12


def test_a_dropout_starts_again_but_a_switch_or_a_move_keeps_the_count(cli):
    rows = [visit(n, 0, "new") for n in range(90)]
    rows += [visit(n, 90, "revisit", "B", "injectable") for n in range(30)]
    rows += [visit(n, 400, "revisit") for n in range(30, 60)]
    found = estimate(cli, register(rows), "--until", "2026-12-31")
    counts = {(row["agency"], row["method"], row["visit"]): row["women"] for row in found["continuation"]}
    assert counts == {("A", "pill", 1): 120, ("B", "injectable", 2): 30}
    assert found["continuation"][0]["rate"] == 0.25
    assert cell(found["switching"], agency="B", from_another_agency=True, to_method="injectable")["rate"] == 1
    assert estimate(cli, "v.csv", "--until", "2026-12-31", "--late-months", 12)["continuation"][0]["women"] == 90


def test_a_thin_cell_is_pooled_and_says_so(cli):
    rows = [visit(n, 0, "new", "AB"[n >= 90]) for n in range(100)] + [visit(n, 90, "revisit") for n in range(60)]
    found = estimate(cli, register(rows), "--until", "2025-12-31", *NEW_PLAN)
    assert cell(found["continuation"], agency="B", visit=1)["rate"] is None
    assert cell(found["pooled"], agency="B", visit=1)["pooled"] == "all agencies"
    assert in_plan("agencies.B.continuation.pill.1") == 0.6
    assert "thin cells pooled" in Path("p.toml").read_text("utf-8")


def test_no_rate_rests_on_early_returns_alone(cli):
    found = estimate(cli, Program(days=300).write(Path("v.csv")))
    assert [row["rate"] for row in found["continuation"] if row["method"] == "iud" and row["rate"]] == []
    assert "no rates for iud" in found["warnings"][0]


def test_an_agency_whose_records_stop_sooner_loses_no_women_by_it(cli):
    program = Program({"pill": [0.7]}, {"pill": 91}, {"North": 0, "South": 0}, a_month=800)
    found = estimate(cli, register(row for row in program.rows() if row[1] == "North" or row[3] < "2023-11"))
    assert cell(found["continuation"], agency="South", visit=1)["rate"] == pytest.approx(0.7, abs=0.02)
    assert "South stop on 31 October 2023" in found["warnings"][0]


def test_first_visits_in_a_file_of_their_own(cli):
    rows = list(Program({"pill": [0.8]}, {"pill": 91}, a_month=60, timing=on_the_day).rows())
    for name, header, kind in (("a.csv", "idate", "new"), ("b.csv", "vdate", "revisit")):
        write_rows(Path(name), [["id", header], *([row[0], row[3]] for row in rows if row[5] == kind)])
    whole = estimate(cli, register(rows))["continuation"][0]
    first = estimate(cli, "a.csv", "b.csv")["continuation"][0]
    assert (first["agency"], first["method"], first["women"]) == (None, None, whole["women"])
    assert first["rate"] == pytest.approx(whole["rate"], abs=0.002)


# These programs' IUD users are patients for as long as they keep their yearly checkups.
BY_CHECKUPS = """format = 1
start = "2025-01"
population = { size = 2_000_000, birth_rate = 80 }
methods.pill = {}
agencies.North.general.requests = 0
"""
PROGRAMS = {
    "long established": Program(a_month=1500, days=1096, before=2500),
    "young": Program(a_month=1500, days=1096),
    "quarterly": Program({"pill": [0.6, 0.75, 0.85]}, {"pill": 91}, a_month=1000, days=1096, before=1500),
    "switching and referral": Program(
        agencies={"North": 0, "South": 0.08}, a_month=3000, days=1096, before=1500, switching=0.1, referral=0.3
    ),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_plan_forecasts_the_register_s_next_year(cli, name):
    rows = list(PROGRAMS[name].rows())
    Path("p.toml").write_text(BY_CHECKUPS)
    estimate(cli, register(row for row in rows if row[3] < "2025"), "--into", "p.toml", "--add-missing")
    plan = load_session("p.toml")
    results = forecast(plan)
    assert results.months[0] == "2025-01"
    later = Counter((row[1], row[2], row[5]) for row in rows if row[3] >= "2025")
    for (agency, method, kind), count in later.items():
        expected = results.yearly("new_patients" if kind == "new" else "revisits", agency=agency, method=method)[0]
        assert expected == pytest.approx(count, rel=0.05), (agency, method, kind)
    appointments = {row[0]: row[4] for row in rows}
    on_the_books = sum(day >= "2025-10-31" for day in appointments.values())
    assert results.monthly("recorded_actives")[11] == pytest.approx(on_the_books, rel=0.05)


def test_a_young_program_starts_with_few_long_standing_patients_and_an_old_one_does_not(cli):
    estimate(cli, Program(a_month=200).write(Path("v.csv")), *NEW_PLAN)
    plan = load_session("p.toml")
    last_visit = f"agencies.{plan.agencies[0]}.initial_spread.pill.9"
    assert in_plan(last_visit) < 0.5
    estimate(cli, Program(a_month=400, days=900, before=2500).write(Path("v.csv")), "--into", "p.toml")
    assert in_plan(last_visit) == 1


def test_referral_is_written_as_the_engine_means_it(cli):
    """She moves first, and then returns at the new agency's rate."""
    program = Program({"pill": [0.5]}, {"pill": 91}, {"North": 0, "South": 0.4}, a_month=2500, referral=0.3)
    found = estimate(cli, program.write(Path("v.csv")), *NEW_PLAN)
    assert cell(found["continuation"], agency="North", visit=1)["rate"] == pytest.approx(
        0.7 * 0.5 + 0.3 * 0.9, abs=0.015
    )
    assert in_plan("agencies.North.referral.first_visit.pill.South") == pytest.approx(0.3, abs=0.015)
    assert in_plan("agencies.North.continuation.pill.1") == pytest.approx(0.5, abs=0.015)


def test_referral_slips_give_the_share_who_move(cli):
    rows = [visit(n, 0, "new", "A", "pill", 90, "B" * (n < 50)) for n in range(200)]
    rows += [visit(n, 90, "revisit", "B" if n < 40 else "A", "pill", 90, "") for n in range(200)]
    found = estimate(cli, register(rows, "referred_to"), "--until", "2025-12-31", *NEW_PLAN)
    assert cell(found["referrals"], agency="A") == {"agency": "A", "referred": 50, "rate": 50 / 360, "moved": 0.8}
    referral = load_session("p.toml").data["agencies"]["A"]["referral"]
    assert (referral["first_visit"], referral["arrival"]) == ({"pill": {"B": 0.25}}, 0.8)


def test_the_postpartum_flow(cli):
    """Each day: 4 accept on the ward and 3 of them return; 1 is sterilized; 2 accept at six weeks; 1 walks in."""
    rows = []
    for day in range(366):
        born, earlier = (date(2024, 1, 1) + timedelta(day - gone) for gone in (1, 42))
        rows += [visit(f"w{day}-{n}", day, "new", "A", "pill", 42, born) for n in range(4)]
        rows += [visit(f"w{day}-{n}", day + 42, "revisit", "A", "pill", 90, born) for n in range(3) if day < 324]
        rows += [visit(f"s{day}", day, "new", "A", "BTL", 0, born), visit(f"g{day}", day, "new", "A", "pill", 90, "")]
        rows += [visit(f"c{day}-{n}", day, "new", "A", "pill", 90, earlier) for n in range(2)]
    found = estimate(cli, register(rows, "delivery_date"), *NEW_PLAN)
    [ward] = found["postpartum"]
    figures = [ward[f"{key}_a_month"] / 30.5 for key in ("on_ward", "sterilized", "at_checkup", "general")]
    assert (figures, ward["checkup_return"]) == ([5, 1, 2, 1], pytest.approx(0.75, abs=1e-3))
    results = forecast(load_session("p.toml"))
    assert results.monthly("new_from_postpartum")[0] == pytest.approx(7 * 30.5, rel=0.02)
    assert results.monthly("new_patients", method="sterilization")[0] == pytest.approx(30.5, rel=0.02)
    assert results.monthly("new_from_requests")[0] == pytest.approx(30.5, rel=0.02)


def test_new_patients_follow_a_recent_change(cli):
    rows = [visit(f"{day}-{n}", day, "new") for day in range(366) for n in range(9 if day >= 274 else 3)]
    [now] = estimate(cli, register(rows))["patients"]
    assert (now["new_a_month"], now["months_averaged"]) == (9 * 92 / 3, 3)


def lengthening(days, gaps, jitter, appointments):
    """A register in which three in four return after every visit, and the gaps grow with the visit number."""
    chance, first = random.Random(1), datetime.date(2024, 1, 1)
    lines = ["client,method,date,visit_type" + ",next_appointment" * appointments]
    for client in range(5000):
        day = chance.randrange(days)
        for visit_number in itertools.count():
            gap, date = gaps[min(visit_number, len(gaps) - 1)], first + datetime.timedelta(day)
            booked = f",{date + datetime.timedelta(gap)}" * appointments
            lines.append(f"{client},pill,{date},{'revisit' if visit_number else 'new'}{booked}")
            day += gap + chance.randint(-jitter, jitter)
            if day >= days or chance.random() > 0.75:
                break
    Path("v.csv").write_text("\n".join(lines))
    return "v.csv"


@pytest.mark.parametrize(
    ("days", "gaps", "jitter", "appointments"),
    [(731, [91, 365], 5, False), (700, [30, 91, 182, 365], 20, False), (300, [30, 365], 5, False), (366, [30, 365], 10, True), (430, [91, 365], 21, True)],
)  # fmt: skip
def test_a_later_visit_with_a_longer_interval_gets_no_rate_until_it_is_due(cli, days, gaps, jitter, appointments):
    found = estimate(cli, lengthening(days, gaps, jitter, appointments), *NEW_PLAN)
    rates = [row["rate"] for row in found["continuation"] if row["rate"] is not None]
    assert rates == pytest.approx([0.75] * max(1, len(rates)), abs=0.03)
    assert found["continuation"][-1]["rate"] is None
    if appointments:
        assert in_plan("methods.pill.scheduled_interval.2") == 12


def test_short_records_with_no_appointments_get_a_warning(cli):
    assert "may be far too low" in " ".join(estimate(cli, lengthening(300, [240], 100, False))["warnings"])


def test_a_capacity_that_the_records_disprove_is_mentioned(cli):
    Path("p.toml").write_text((CASES / "capacity.toml").read_text())
    found = estimate(cli, lengthening(731, [91], 5, True), "--into", "p.toml")
    assert "a capacity of 160" in " ".join(found["plan_notes"])
