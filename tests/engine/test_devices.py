"""Methods that stay in place. The `device` case has 1,000 implants in month 1, for 36 months, 12% stopping a year."""

import numpy as np
import pytest
from pytest import approx

from tests.plans import forecast

KEPT = 0.88 ** (1 / 12)
NEVER_REPLACED = {"methods.implant.replacement": 0}
PILL = {"methods.pill": {"interval": 3}, "agencies.clinic.continuation": {"pill": 1}}


def years_of_use(results):
    return sum(results.monthly("actives")) / 12 / 1000


@pytest.mark.parametrize(
    ("name", "usaid"), [("implant", 2.5), ("Jadelle", 3.8), ("iud", 4.6), ("Mirena", 4.8), ("sterilization", 10)]
)
def test_the_library_gives_back_usaids_years_of_use(name, usaid):
    method = {} if name == "sterilization" else {"replacement": 0}
    changes = {"methods": {name: method}, "agencies.clinic.general.method_mix": {name: 1}}
    results = forecast("device", changes, months=900)
    assert years_of_use(results) == approx(usaid, rel=0.04)
    assert results.whole_run("supplies", method=name) == approx(1000)


def test_a_steady_service_needs_as_many_devices_as_it_inserts_and_stays_flat():
    users = 100 * sum(KEPT**age for age in range(36))
    expiring = 100 * KEPT**36
    changes = {"agencies.clinic.initial_actives": users, "agencies.clinic.general.requests": 100 - expiring / 2}
    results = forecast("device", changes)
    assert results.monthly("actives") == approx([users] * 48)
    assert results.yearly("supplies", method="implant") == approx([1200] * 4)
    assert results.monthly("removals") == approx([100] * 48)


def test_a_young_service_has_no_expiry_until_its_first_devices_are_old():
    changes = {"agencies.clinic": {"initial_actives": 1000, "initial_years": 1, "general": {"requests": 0}}}
    insertions = forecast("device", changes).monthly("insertions")
    assert (sum(insertions[:24]), insertions[24] > 10, sum(insertions[36:])) == (0, True, 0)


def test_checkups_add_visits_and_a_missed_one_ends_nothing():
    plain = forecast("device", NEVER_REPLACED)
    checked = forecast(
        "device", NEVER_REPLACED | {"methods.implant.interval": [1, 12], "agencies.clinic.continuation": 0.5}
    )
    assert checked.monthly("actives") == approx(plain.monthly("actives"))
    extra = np.subtract(checked.monthly("visits"), plain.monthly("visits"))
    assert extra == approx([500 * KEPT**age if age in (1, 13, 25) else 0 for age in range(48)], abs=1e-9)
    assert checked.whole_run("supplies", method="implant") == approx(1000)


def test_those_who_conceive_come_out_of_those_who_would_stop():
    results = forecast("device", {"population.fertility": 0.01, "methods.implant.effectiveness": 0.5})
    assert results.monthly("actives")[12] == approx(880 * 0.995)
    assert results.monthly("removals")[1] == approx(1000 * (0.995 - KEPT))


@pytest.mark.parametrize(
    ("limit", "options"),
    [
        ({"agencies.clinic.capacity.visits": {"2027-01": 1000, "2027-02": 0}}, ["capacity"]),
        ({"costs.budget": {"2027-01": "none", "2027-02": 0}, "agencies.clinic.costs.visit": 3}, ["costs"]),
        ({"methods.implant.in_stock": {"2027-01": 1, "2027-02": 0}}, []),
        ({"methods.implant.closes": "2027-02"}, []),
    ],
)
def test_a_removal_is_never_refused(limit, options):
    removals = forecast("device", limit, options=options).monthly("removals")
    assert (removals[1], removals[36]) == approx((1000 * (1 - KEPT), 1000 * KEPT**35))


def test_a_replacement_waits_for_stock_and_then_takes_a_visit():
    stock = {"methods.implant.in_stock": {"2027-01": 1, "2030-01": 0, "2030-02": 1}, "population.comeback": 0.5}
    results, wanting = forecast("device", stock), 500 * KEPT**36
    assert (results.monthly("refused")[36], results.monthly("insertions")[36]) == approx((wanting, 0))
    assert [results.monthly(name)[37] for name in ("insertions", "revisits", "new_patients")] == approx(
        [wanting / 2] * 2 + [0]
    )


def test_only_some_removals_may_take_place_in_the_program():
    results = forecast("device", {"methods.implant.removed_here": 0.4})
    assert results.monthly("actives")[12] == approx(880)
    assert [results.monthly(name)[36] for name in ("removals", "insertions")] == approx(
        [400 * KEPT**35, 200 * KEPT**36]
    )


def test_visits_and_devices_are_costed():
    prices = {"agencies.clinic.costs.visit": [5, 2], "methods.implant.unit_cost": 10}
    cost = forecast("device", prices, options=["costs"]).monthly("cost")
    assert (cost[0], cost[36]) == approx((15_000, 2 * 1000 * KEPT**35 + 10 * 500 * KEPT**36))


def test_a_woman_may_switch_at_her_removal_and_a_switch_to_a_device_is_an_insertion():
    changes = PILL | {"agencies.clinic.switching": {"implant": {"pill": 0.3}, "pill": {"implant": 1}}}
    results, first_removals = forecast("device", changes, options=["switching"]), 1000 * (1 - KEPT)
    assert results.monthly("actives", method="pill")[1] == approx(0.3 * first_removals)
    assert results.monthly("visits")[1] == approx(first_removals)
    assert results.monthly("insertions")[1:5] == approx([0, 0, 0, 0.3 * first_removals])


def test_a_referred_woman_has_her_removal_and_her_next_device_at_the_other_agency():
    changes = {
        "agencies.town.general.requests": 0,
        "agencies.clinic.referral": {"first_visit": {"town": 0.5}, "arrival": 1},
    }
    results = forecast("device", changes, options=["referral"])
    assert results.monthly("removals", agency="town")[36] == approx(500 * KEPT**35)
    assert results.monthly("actives", agency="town")[36] == approx(250 * KEPT**36)


def test_a_closure_leaves_devices_in_place():
    changes = {
        "agencies.town.general.requests": 0,
        "agencies.clinic.closes": "2027-06",
        "agencies.clinic.transfer.town": 0.6,
    }
    results = forecast("device", changes)
    assert (results.monthly("actives")[12], results.monthly("visits", agency="clinic")[12]) == approx((880, 0))
    assert [results.monthly(name)[36] for name in ("insertions", "refused")] == approx([300 * KEPT**36, 200 * KEPT**36])


def test_women_who_move_away_take_their_devices_with_them():
    results = forecast("device", {"migration.leaving": 0.01}, options=["migration"])
    assert results.monthly("insertions")[36] == approx(500 * (0.99 * KEPT) ** 36)


def test_a_device_taken_on_the_ward_needs_no_checkup():
    ward = {"deliveries": 1, "seen": 1, "immediate_acceptance": 1, "checkup_return": 0}
    changes = {"population.fertility": 0.01, "methods.implant.failure": 0, "agencies.clinic": {"postpartum": ward}}
    results = forecast("device", changes)
    births = 1e6 * 0.01 / 1.08
    assert results.monthly("insertions")[0] == approx(births)
    assert results.monthly("actives")[5] == approx(births * sum(KEPT**age for age in range(6)))


@pytest.mark.parametrize("options", [[], ["migration"]])
def test_sterilized_women_age_out_with_or_without_migration(options):
    changes = {"methods": {"vasectomy": {}}, "agencies.clinic.general.method_mix": None, "migration.aging_out": 0.0024}
    results = forecast("device", changes, months=900, options=options)
    assert years_of_use(results) == approx(10, rel=0.01)
    assert options or results.monthly("target_group") == approx([1e6] * 900)
