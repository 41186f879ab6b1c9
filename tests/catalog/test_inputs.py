import math
from functools import cache

import pytest

import fpplanner
from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.format1 import method_defaults
from fpplanner.common.paths import split_path
from fpplanner.report.topics import topic_data
from fpplanner.session.checks import checked
from fpplanner.session.edits import change, find, values_at
from fpplanner.session.session import Field
from tests.plans import plan

# What the example needs before these inputs can matter.
SETTING = {
    "opens": {},
    "population.people": {"population.size": None, "population.people": 250_000},
    "population.women_share": {"population.size": None, "population.people": 250_000},
    "population.fertility": {"population.fertility": 0.015},
    "population.fertility_ratio": {"options": ["capacity"]},
    "population.comeback": {"methods.pill.in_stock": 0.5},
    "general.request_rate": {"agencies.hospital.general.request_rate": 0.002},
    "methods.substitute": {"methods.pill.in_stock": 0.5},
    "methods.protected_months": {"methods.pill.still_protected": 0.5},
    "initial_years": {"agencies.hospital.initial_actives": {"iud": 500}},
    "supplies.lead_months": {"supplies.lead_months": 4},
    "methods.on_order": {"methods.pill.on_order": 50_000},
    "methods.on_order_arrives": {"methods.pill.on_order": 5000},
    "transfer": {"agencies.hospital.closes": "2027-06"},
}
WORDS = ("funders.purpose", "funders.assumptions")  # the brief quotes them, and its tests cover that
LEVELS = ("costs.pay_level", "costs.price_level")  # they price what is added later, as test_decisions.py checks
OWNERS = {
    "methods.discontinuation": "implant", "methods.replacement": "implant", "methods.removed_here": "implant",
    "methods.consumables": "implant", "methods.years_of_use": "sterilization",
}  # fmt: skip
NEW_VALUE = {
    "flag": True, "text": "other", "month": "2027-04", "points": [[0.1, 1], [1, 0]],
}  # fmt: skip


DISTRICT = fpplanner.load("example:district")


@cache
def base(key):
    """The example as this input needs it, and its results."""
    session = DISTRICT.put(("months",), 14).put(("scenarios",), None)
    session = session.put(("agencies", "hospital", "initial_actives"), 0 if key == "opens" else {"pill": 500})
    outreach = {"calls": 500, "later_requests": 0.05, "maternity_calls": 20}
    session = session.put(("agencies", "hospital", "outreach"), outreach)
    for path, value in SETTING.get(key, {}).items():
        is_raw = path == "options" or value is None
        session = session.put(split_path(path), value) if is_raw else change(session, find(session, path), value)
    return session, outcome(session)


def outcome(session):
    results = fpplanner.run(checked(session))
    return leaves([results.to_dict(), topic_data(results, ["supplies", "orders", "staffing", "funders"])])


def leaves(value):
    """Rounded, so that rounding error is not taken for a change."""
    if isinstance(value, dict | list):
        return [leaf for part in (value.values() if isinstance(value, dict) else value) for leaf in leaves(part)]
    return [round(value, 4) if isinstance(value, float) else value]


REPORTS = {
    "new_patients": {"pill": 70}, "revisits": {"pill": 140}, "visits": {"injectable": 900},
    "insertions": {"implant": 260, "iud": 35}, "removals": {"implant": 75}, "began": {"iud": 2026},
}  # fmt: skip
YEARLY = {"yearly_clients": 5200, "yearly_visits": 9000, "method_mix": {"pill": 0.5, "injectable": 0.2, "implant": 0.3}}
OTHER_REPORTS = {
    "new_patients": {"pill": 90}, "revisits": {"pill": 160}, "visits": {"injectable": 800},
    "insertions": {"implant": 200}, "removals": {"implant": 50}, "began": {"iud": 2025},
    "yearly_clients": 5000, "yearly_visits": 9500, "method_mix": {"pill": 0.4, "injectable": 0.2, "implant": 0.4},
}  # fmt: skip


@pytest.mark.parametrize("name", [entry.parts[-1] for entry in INPUTS if "reported" in entry.parts])
def test_each_reported_figure_changes_some_result(name):
    key = ("agencies", "facilities", "reported")
    session = plan("reported", {".".join(key): REPORTS if name in REPORTS else YEARLY}, months=12)
    assert outcome(session.put((*key, name), OTHER_REPORTS[name])) != outcome(session)


@pytest.mark.parametrize(
    "entry",
    [each for each in INPUTS if "reported" not in each.parts and each.key not in (*WORDS, *LEVELS)],
    ids=lambda each: each.key,
)
def test_each_input_changes_some_result(entry):
    session, before = base(entry.key if entry.key in SETTING else "")
    usual = {"agencies": "hospital", "methods": "pill", "services": "HIV test", "": ""}[entry.owner]
    item = Field(entry, OWNERS.get(entry.key, usual))
    target = find(session, item.path)
    if entry.key == "methods.kind":
        changed = change(session, target, "ring")
    elif not entry.is_numeric:
        changed = change(session, target, NEW_VALUE[entry.unit.kind])
    elif entry.adds_to_one:
        changed = change(session, find(session, (*item.key, session.labels(item)[entry.adds_over][0])), 0.9)
    elif entry.key == "initial_spread":  # only the pattern over visits counts
        changed = change(session, target, [1, 0.5])
    elif "age" in entry.axes:  # only the pattern over the cohorts counts
        changed = change(session, find(session, (*item.key, "20-24")), lambda old: old / 2)
    elif not (values := [value for value in values_at(session, target) if 0 < value < math.inf]):
        changed = change(session, target, 0.1 if entry.unit.high <= 1 else 5)
    else:
        factor = 0.5 if min(values) / 2 >= entry.unit.low else 2
        changed = change(session, target, lambda old: old * factor)
    differs = outcome(changed) != before
    assert differs


def test_keys_are_unique_and_every_input_is_explained():
    assert len(BY_KEY) == len(INPUTS)
    for entry in INPUTS:
        assert entry.question.endswith("?") and len(entry.help) > 15, entry.key


def test_the_format_1_library_gives_the_pills_published_failure_rates():
    # 85% a year is 0.146 a month; 0.3% with perfect use is 0.00025, and 7% with typical use is 0.00603.
    values = method_defaults("pill")
    effectiveness, proper_use = values["methods.effectiveness"], values["methods.proper_use"]
    assert 0.146 * (1 - effectiveness) == pytest.approx(0.00025, abs=1e-5)
    assert 0.146 * (1 - effectiveness * proper_use) == pytest.approx(0.00603, abs=1e-4)
