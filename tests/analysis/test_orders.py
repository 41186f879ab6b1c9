"""Orders, against arithmetic. The steady clinic gives 1,000 injections a month, at $2 each."""

from pathlib import Path

import pytest
from pytest import approx

import fpplanner
from fpplanner.analysis.orders import plan_orders, with_shortages
from fpplanner.session.saving import save_session
from tests.plans import forecast, plan

DOSE = "methods.injectable"
STEADY = {f"{DOSE}.in_stock": None, f"{DOSE}.unit_cost": 2, "supplies.order_months": 3, "supplies.lead_months": 2}


def orders(**inputs):
    changes = STEADY | {f"{DOSE}.{name}": value for name, value in inputs.items()}
    return plan_orders(forecast("stock-out", changes))


def calendar(found, kit=""):
    start = found.results.session.start
    return [(each.ordered - start, each.arrives - start, each.units) for each in found.orders if each.item.kit == kit]


def test_a_full_store_is_topped_up_when_it_falls_to_its_minimum():
    # Six months on hand are down to three after month 3, and each delivery adds three more.
    assert calendar(orders(initial_stock=6000)) == [(month - 2, month, 3000) for month in range(3, 24, 3)]


def test_a_large_stock_puts_the_first_order_off():
    assert calendar(orders(initial_stock=15_000))[0] == (10, 12, 3000)


def test_wastage_and_whole_packs():
    # 1,250 are used a month. The first delivery brings 7,500 less the 2,500 left, which is 12.5 packs of 400.
    found = orders(initial_stock=5000, wastage=0.2, pack_size=400)
    assert (calendar(found)[0], found.orders[0].cost) == ((0, 2, 5200), 10_400)


def test_what_is_on_order_is_not_ordered_again():
    assert calendar(orders(initial_stock=3000, on_order=3000))[0] == (1, 3, 3000)
    assert calendar(orders(initial_stock=3000, on_order=2000, on_order_arrives="2027-04"))[0] == (0, 2, 3000)


@pytest.mark.parametrize(("least", "between", "lead"), [(0, 1, 0), (2, 6, 3), (1.5, 2, 1)])
def test_stock_never_ends_a_month_under_the_minimum_while_demand_grows(least, between, lead):
    changes = {
        "supplies.order_months": between, "supplies.lead_months": lead, f"{DOSE}.buffer_months": least,
        f"{DOSE}.initial_stock": 5000, "agencies.clinic.general.requests": {"2027-01": 100, "2027-07": 400},
    }  # fmt: skip
    results = forecast("stock-out", STEADY | changes)
    arrivals, stock = {month: units for _, month, units in calendar(plan_orders(results))}, 5000
    for month, use in enumerate(results.monthly("supplies", method="injectable")):
        stock += arrivals.get(month, 0) - use
        assert stock >= 0.95 * least * use - 1e-6


def test_a_stock_out_before_the_first_delivery_is_found_and_can_be_tried():
    found = orders(initial_stock=1400)
    (shortage,) = found.shortages
    assert (list(shortage.in_stock.values()), shortage.units) == ([approx(0.4)], approx(600))
    assert calendar(found)[0] == (0, 2, 6000)  # what could not be given is not owed
    tried = fpplanner.run(with_shortages(found.results.session, [shortage]))
    assert tried.monthly("supplies", method="injectable")[:2] == approx([1000, 400], rel=1e-3)


def test_stock_that_was_not_counted_raises_no_false_alarm():
    found = orders()
    assert (found.shortages, calendar(found)[0]) == ([], (0, 2, 6000))


def test_kits_are_ordered_for_removals_long_after_the_last_insertion():
    changes = {"methods.implant.replacement": 0, "methods.implant.consumables": 3, "supplies.lead_months": 0}
    found = plan_orders(forecast("device", changes))
    assert calendar(found) == calendar(found, "insertion") == [(0, 0, 1000)]
    removal_kits = [each for each in found.orders if each.item.kit == "removal"]
    assert (sum(each.units for each in removal_kits), sum(each.cost for each in removal_kits)) == (1000, 3000)


@pytest.fixture
def file():
    save_session(
        plan("stock-out", STEADY | {"supplies.order_months": None, "supplies.lead_months": None}), Path("p.toml")
    )
    return Path("p.toml")


def test_run_gives_the_orders_and_warns(cli, file):
    outcome = cli("run", file, "--show", "orders", "--set", f"{DOSE}.initial_stock=100", "--format", "json")
    first = {"method": "injectable", "ordered": "2027-01", "arrives": "2027-02", "units": 6000, "cost": 12_000}
    assert first.items() <= outcome.json["orders"][0].items()
    assert "runs out in January 2027" in outcome.err
    tried = cli("ask", file, outcome.json["stock_outs"][0]["command"], "--format", "json").json
    assert tried["after"]["monthly"]["refused"][0] == approx(1000)


def test_the_prompt_asks_for_stock_keeps_it_in_the_plan_and_offers_the_stock_out(cli, file, monkeypatch):
    monkeypatch.setattr("fpplanner.dialogue.prompt.conversation.Conversation.somebody_is_there", True)
    typed = ["order quantities for next quarter", "3", "2", "", "1,400, 0, 25", "yes", "undo", "save", "quit"]
    text = cli("open", file, typed=typed).text
    assert "Injectable (doses) Jan 2027 Mar 2027 6,000 240 $12,000" in text and "Fewer women get care" in text
    saved = cli("run", file, "--show", "orders", "--format", "json").json
    assert saved["stock_outs"][0]["units"] == approx(600)


def test_a_script_is_asked_nothing(cli, file):
    assert "fills an empty store" in cli("open", file, typed=["orders", "quit"]).text


@pytest.mark.parametrize(
    "first", [["stock", "quarterly", "two months", "", "1,400"], ["set injectable initial stock 1400"]]
)
def test_a_new_service_does_not_double_her_stock(cli, file, first):
    cli("open", file, typed=[*first, "keep base", "workers 10", "keep more", "save"])
    found = cli("run", file, "--scenario", "more", "--show", "supplies", "--format", "json")
    supplies = found.json["supplies"]["injectable"]["monthly"]
    assert (supplies["on_hand"][0] - supplies["to_buy"][0] + supplies["handed_out"][0], found.err) == (approx(1400), "")


@pytest.mark.parametrize(
    ("line", "is_warned"),
    [("stockout injectable from 2027-05 through 2027-06", True), ("stop injectable from 2027-05", False)],
)
def test_an_order_that_a_stock_out_has_lowered_is_given_as_it_would_be_without_it(cli, line, is_warned):
    # The first delivery fills an empty store with six months' use.
    save_session(plan("stock-out", STEADY), Path("p.toml"))
    text = cli("open", "p.toml", typed=[line, "orders"]).text
    assert ("With none, the order of January 2027 would be 6,000 doses, and not" in text) == is_warned
