"""What always holds, over seeded random plans with random combinations of options."""

import copy

import numpy as np
import pytest

import fpplanner
from fpplanner.analysis.forecast import forecast_batch
from fpplanner.catalog.choices import OPTIONS
from fpplanner.session.edits import find, vary
from tests.plans import plan
from tests.random_plans import as_session, random_data

SEEDS = range(40)
COUNTS = (
    "actives", "recorded_actives", "nonactive", "pregnant", "target_group", "new_patients", "revisits",
    "insertions", "removals", "refused", "came_back", "births", "births_prevented", "cyp",
)  # fmt: skip


def run(data):
    return fpplanner.run(as_session(data))


def assert_same(one, other, times=1, agencies=()):
    for name in COUNTS:
        np.testing.assert_allclose(other.rows(name), times * one.rows(name), rtol=1e-7, atol=1e-6, err_msg=name)
    for agency in agencies:
        np.testing.assert_allclose(other.rows("actives", agency), times * one.rows("actives", agency), atol=1e-6)


@pytest.mark.parametrize("seed", range(120))
def test_nobody_is_lost_or_invented(seed):
    results = run(random_data(seed))
    stocks = sum(results.rows(name) for name in ("actives", "nonactive", "pregnant"))
    np.testing.assert_allclose(stocks, results.rows("target_group"), rtol=1e-9)
    for name, values in results.run.series.items():
        assert values.min() >= -1e-9, name


@pytest.mark.parametrize("seed", SEEDS)
def test_the_flows_in_the_ledger_explain_each_change_in_actives(seed):
    run_ = run(random_data(seed)).run
    gains = ("new_patients", "recovered", "resumed", "renewals", "referred_in", "transferred_in", "switched_in")
    losses = (
        "dropouts", "devices_ended", "method_failures", "patients_left", "referred_out", "transferred_out", "switched_out",
    )  # fmt: skip
    net = sum(run_.series.get(name, 0) for name in gains) - sum(run_.series.get(name, 0) for name in losses)
    np.testing.assert_allclose(run_.first_actives + net.cumsum(0), run_.series["actives"], atol=1e-6)


def neutral(data, option):
    for agency in data["agencies"].values():
        agency |= {
            "outreach": {"outreach": {"calls": 0, "later_requests": 0.3}},
            "follow_up": {"follow_up": {"calls": 0}},
            "referral": {"referral": {"first_visit": 0}},
            "switching": {"switching": 0},
            "capacity": {"capacity": {"visits": 1e9, "sterilizations": 1e9}},
        }.get(option, {})
    if option == "demographics":
        data["population"].pop("fertility_ratio", None)
    return data | {
        "migration": {"migration": {"entering": 0, "leaving": 0}},
        "private_protection": {"private_protection": {"never": 0, "dropouts": 0}},
        "advertising": {"advertising": {"spending": 0, "requests": 0.5}},
        "abortion": {"abortion": {"sought": 0, "legal_contraception": 1}},
        "costs": {"costs": {"budget": 1e14}},
        "services": {"services": {"pap": {"share": 1, "cost": 0}}},
        "demographics": {"demographics": {"fertility": 70}},
    }.get(option, {})


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("option", OPTIONS)
def test_an_option_at_its_neutral_setting_changes_nothing(option, seed):
    data = neutral(random_data(f"{option}{seed}"), option)
    others = [each for each in data["options"] if each != option]
    assert_same(run(data | {"options": others}), run(data | {"options": [*others, option]}))


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_the_nonactive_states_changes_nothing(seed):
    data = next(d for d in (random_data(f"{seed}-{i}") for i in range(99)) if d["states"] == "simple")
    for states in ("never-ever", "full"):
        assert_same(run(data), run(data | {"states": states}))


@pytest.mark.parametrize("seed", range(60))
def test_a_useless_program_prevents_nothing(seed):
    data = random_data(seed)
    for method in data["methods"].values():
        method["effectiveness"] = 0
    np.testing.assert_allclose(run(data).rows("births_prevented"), 0, atol=1e-7)


def settled(data):
    """The plan, started with the patients that it tends to."""
    for method in data["methods"].values():
        method |= {"effectiveness": 0.5} if method.get("permanent") else {}
    long_run = run(data | {"months": 700})
    for name, agency in data["agencies"].items():
        agency["initial_actives"] = {m: long_run.monthly("actives", agency=name, method=m)[-1] for m in data["methods"]}
    return data, long_run


def without_slow_stocks(data):
    """Sterilized women take centuries to settle, and nobody states how many women are former patients."""
    data["population"]["fertility"] = max(data["population"]["fertility"], 0.01)
    data["private_protection"]["dropouts"] = data["private_protection"]["never"]
    data["migration"] = {"entering": data["population"]["size"] * 0.02, "leaving": 0.02}
    data["abortion"] |= {"illegal_deaths": 0, "legal_deaths": 0}
    data["costs"] = {}
    for agency in data["agencies"].values():
        agency["outreach"]["later_requests"] = 0
    return data


@pytest.mark.parametrize("seed", [*range(14), 24, 25, 31, 33, 38, 43])  # the later ones add devices and full clinics
def test_a_program_in_steady_state_stays_flat_from_month_one(seed):
    options = [option for option in OPTIONS if option not in ("demographics", "advertising")]
    data = without_slow_stocks(random_data(seed, steady=True, options=options))
    if "cut" in data["methods"]:
        data["options"] = list({*data["options"], "migration"})
    data, long_run = settled(data)
    results = run(data)
    for name in ("actives", "recorded_actives", "visits", "new_patients", "insertions", "births", "pregnant", "cyp"):
        np.testing.assert_allclose(results.rows(name), long_run.rows(name)[-1, 0], rtol=2e-3, atol=0.02, err_msg=name)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_run_starts_at_the_birth_rate_given(seed):
    data = random_data(seed)
    data["population"].pop("fertility", None)
    data["population"]["birth_rate"] = 90
    births = run(data | {"options": [each for each in data["options"] if each != "migration"]}).monthly("births")
    assert births[:9] == pytest.approx([90 / 12_000 * data["population"]["size"]] * 9)


def doubled(value):
    return {key: doubled(part) for key, part in value.items()} if isinstance(value, dict) else value * 2


@pytest.mark.parametrize("seed", SEEDS)
def test_doubling_every_head_count_doubles_every_count(seed):
    data = random_data(seed)
    data["advertising"]["half_spending"] = 2000
    twice = copy.deepcopy(data)
    tables = [twice[name] for name in ("population", "migration", "abortion", "costs", "advertising")]
    for agency in twice["agencies"].values():
        tables += [
            agency,
            *(agency.get(name, {}) for name in ("general", "outreach", "follow_up", "capacity", "costs")),
        ]
    counts = {
        "size", "entering", "legal_capacity", "budget", "spending", "half_spending", "initial_actives", "calls",
        "maternity_calls", "visits", "sterilizations", "fixed",
    }  # fmt: skip
    for table in tables:
        for key in table.keys() & (counts if table is twice["advertising"] else counts | {"requests"}):
            table[key] = table[key] if table[key] == "none" else doubled(table[key])
    assert_same(run(data), run(twice), times=2, agencies=data["agencies"])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_agencies_and_methods_does_not_matter(seed):
    data = random_data(seed)
    turned = data | {name: dict(reversed(data[name].items())) for name in ("agencies", "methods")}
    assert_same(run(data), run(turned), agencies=data["agencies"])


@pytest.mark.parametrize("seed", range(25))
def test_each_row_of_a_batch_equals_its_own_run(seed):
    session = as_session(random_data(seed))
    paths = ["agencies.north.continuation", "agencies.north.switching", "population.size", "population.comeback"]
    paths += ["methods.m1.life", "methods.m1.discontinuation"] if "m1" in session.devices else ["methods.m1.interval"]
    factors = np.array([1.0, 0.9, 0.8])

    def scaled(factor):
        changed = session
        for path in paths:
            grows = path.endswith(("interval", "size", "life"))
            changed = vary(
                changed, find(session, path), lambda old, grows=grows: old / factor if grows else old * factor
            )
        return changed

    def keep(results):
        return np.stack([results.rows(name) for name in COUNTS])

    together = forecast_batch(scaled(factors), keep, detail=True)
    for row, factor in enumerate(factors.tolist()):
        np.testing.assert_allclose(
            together[..., row], keep(fpplanner.run(scaled(factor)))[..., 0], rtol=1e-8, atol=1e-7
        )


@pytest.mark.parametrize("seed", range(60))
def test_a_limit_is_a_limit(seed):
    data = random_data(seed)
    results = run(data | {"options": list({*data["options"], "capacity", "costs"})})
    for agency in data["agencies"]:
        visits, capacity, removals = (results.rows(name, agency) for name in ("visits", "capacity", "removals"))
        assert (visits <= np.maximum(capacity, removals) * (1 + 1e-9) + 1e-9).all(), agency
    series, years = results.run.series, results.year_spans
    if "unavoidable" in series:  # fixed costs and removals
        for cost, budget, span in zip(results.yearly("cost"), results.yearly("budget"), years, strict=True):
            over = np.maximum(series["unavoidable"][span] - results.rows("budget")[span], 0).sum()
            assert cost <= (budget + over) * (1 + 1e-3)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("taken", ["capacity", "supplies", "an agency"])
def test_taking_something_away_never_shows_fewer_women_without_care(taken, seed):
    data = random_data(seed, steady=True, options=["referral", "switching", "migration", "follow_up"])
    data |= {"options": [*data["options"], "capacity"], "months": 14}
    less = copy.deepcopy(data)
    north = less["agencies"]["north"]
    if taken == "capacity":
        north["capacity"]["visits"] = {
            "2026-12": north["capacity"]["visits"],
            "2027-01": north["capacity"]["visits"] / 2,
        }
    elif taken == "supplies":
        less["methods"]["m1"] |= {"in_stock": {"2027-01": 1, "2027-03": 0}, "substitute": 0}
    else:
        north["closes"] = "2027-03"
    before, after = run(data), run(less)
    if after.whole_run("refused") < before.whole_run("refused") - 1e-6:
        # Only where more women do get care: those once referred to a clinic with no room now stay where there is some.
        assert taken == "an agency" and after.whole_run("visits") > before.whole_run("visits")
        assert before.whole_run("refused", "north") > before.whole_run("visits", "north")


def test_many_agencies_are_summed_like_a_few():
    """Sixty pairs of a hospital and the county that it refers to, each as in the worked case."""
    pair = plan("referral").data["agencies"]
    agencies = {}
    for number in range(60):
        hospital = pair["hospital"] | {"postpartum": {"deliveries": 0}}
        agencies[f"county {number}"] = pair["county"]
        agencies[f"hospital {number}"] = hospital | {
            "referral": {"first_visit": {f"county {number}": 0.25}, "arrival": 0.8}
        }
    results = fpplanner.run(plan("referral", agencies=agencies, months=4))
    assert [results.monthly("revisits", agency=name)[3] for name in agencies] == pytest.approx([18, 48] * 60)
