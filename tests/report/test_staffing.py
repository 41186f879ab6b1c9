import pytest
from pytest import approx

from fpplanner.catalog.staffing import STAFFING
from fpplanner.dialogue.input_steps import is_short_question
from fpplanner.report import staffing
from fpplanner.session.describe import main_fields
from fpplanner.session.session import Field
from tests.plans import forecast, plan

# 500 first visits a month, and from the second month 250 revisits: 6,000 and 2,750 in the year.
SIMPLE = {"agencies.clinic.continuation": [0.5, 0]}


def figures(changes=(), agency="clinic"):
    yearly = staffing.data(forecast("reynolds", SIMPLE | dict(changes)))["agencies"][agency]
    return {name: values[0] for name, values in yearly.items()}


def test_reynolds_ratios_by_hand():
    assert figures({"staffing.sites": 2}) == approx({
        "visits": 8750, "sessions": 350, "weekly_sessions": 7, "sites": 1.4, "peak_sites": 750 * 12 / 25 / 50 / 5,
        "sessions_per_site": 3.5, "clinician_sessions": 8750 / 12 / 50, "clinicians": 8750 / 12 / 50 / 8,
        "nurses": 7 / 8,
    })  # fmt: skip


def test_long_first_visits_and_supply_calls():
    result = figures({"staffing.first_visit_length": 2, "staffing.supply_only": {"pill": 0.8}})
    assert result["sessions"] == approx((12_000 + 2750) / 25)
    assert result["clinician_sessions"] == approx((12_000 + 550) / 12 / 50)


def test_a_ratio_may_change_in_the_year():
    result = figures({"staffing.visits_per_session": {"2027-01": 25, "2027-07": 50}})
    assert result["sessions"] == approx(4250 / 25 + 4500 / 50)


def test_an_agency_that_opens_late_is_staffed_for_the_months_it_is_open():
    north = {"opens": "2027-07", "continuation": 0, "general": {"requests": 250}}
    changes = SIMPLE | {"agencies.north": north, "staffing.visits_per_session": {"north": 10}}
    data = staffing.data(forecast("reynolds", changes))
    assert data["agencies"]["north"]["sessions"] == approx([150])
    assert data["agencies"]["north"]["weekly_sessions"] == approx([6])
    assert data["total"]["sessions"] == approx([350 + 150])


@pytest.mark.parametrize("entry", STAFFING, ids=lambda entry: entry.path)
def test_each_input_matters_and_none_lengthens_the_dialogue(entry):
    assert figures({entry.path: 0.5 if entry.unit.kind == "share" else 3}) != figures()
    session = plan("reynolds")
    assert not is_short_question(session, Field(entry))
    assert Field(entry) not in main_fields(session)


def test_the_table_names_its_ratios_and_the_women_left_out(cli):
    text = cli("run", "example:clinic", "--show", "staffing", "--set", "staffing.weeks_open=48").text
    assert "Weeks in a year that a site is open 48 this plan" in text
    assert "Visits that one clinic session can take 25 default: Reynolds' example" in text
    assert "women who are refused" in text
