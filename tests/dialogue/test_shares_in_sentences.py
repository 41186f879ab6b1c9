"""Shares in sentences: of a service's clients, of the facilities, and of what there is now."""

import pytest

from fpplanner.dialogue.sentences.reading import read_sentence
from tests.plans import grantee, sub_county

KENYA, GRANTEE = sub_county(), grantee()


def commands(text, plan=KENYA):
    return "; ".join(read_sentence(text, plan, ["base"], lambda plan: 18e6).commands)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("add 50 CHWs, a third of their clients would have come anyway", "workers 50 anyway 33.3%"),
        ("add 50 CHWs, a third of their clients are new users", "workers 50 anyway 66.7%"),
        ("add 10 CHWs (60% of clients would not have come otherwise) in July", "workers 10 from 2027-07 anyway 40%"),
        ("add 10 CHWs, half of whose clients would have come anyway, from July", "workers 10 from 2027-07 anyway 50%"),
        ("add 100 CHWs if 3 in 10 of their clients are ours already", "workers 100 anyway 30%"),
        ("6 CHWs, pills only, 40% substitution", "workers 6 giving pill anyway 40%"),
        ("4 mobile days a month but two in five would have come to a clinic anyway", "mobile 4 anyway 40%"),
        ("open a new clinic. None of its patients would have come anyway", 'open named "new clinic" anyway 0%'),
        ("add 20 CHWs, all of their clients would have come anyway", "workers 20 anyway 100%"),
        ("add 20 CHWs and cut the budget 30% anyway", "workers 20; budget -30%"),
        ("add 20 CHWs, most of their clients would have come anyway", ""),
        ("add 20 CHWs whose clients would have come anyway", ""),
        ("add 20 CHWs, half of them are new", ""),
        ("add 20 CHWs and 4 mobile days a month, half would have come anyway", ""),
        ("radio, half would have come anyway", ""),
    ],
)
def test_the_share_who_would_have_come_anyway(text, meant):
    assert commands(text) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("close 3 of our 22 facilities in July", "close facilities share 13.6% from 2027-07"),
        ("close 2 of the 20 facilities, their clients move to the others", "close facilities share 10% send 100%"),
        ("cut from 20 to 15 facilities", "close facilities share 25%"),
        ("shut a quarter of the facilities", "close facilities share 25%"),
        ("cut 10% of facilities", "close facilities share 10%"),
        ("half the facilities lack pills in May", "set methods.pill.in_stock = 50% from 2027-05 through 2027-05"),
        ("close 3 facilities", ""),
        ("half of the facilities lose a nurse", ""),
        ("half of the facilities stop offering implants", ""),
        ("stop 2 of 22 facilities from closing", ""),
    ],
)
def test_some_of_the_facilities(text, meant):
    assert commands(text) == meant


def test_an_agency_may_be_named_by_its_count():
    plan = KENYA.put(("agencies",), {"20 facilities": KENYA.data["agencies"]["facilities"]})
    assert commands("close 3 of our 20 facilities", plan) == 'close "20 facilities" share 15%'


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("shorten opening hours to a quarter", "hours -75%"),
        ("reduce staff to 70%", "hours -30%"),
        ("demand falls to a tenth", "demand -90%"),
        ("dropout is a quarter of what it was", "dropout -75%"),
        ("we get a quarter of the money", "budget -75%"),
        ("three quarters of the budget is all that's left", "budget -25%"),
        ("what if we only receive half the budget", "budget -50%"),
        ("we only receive half the budget in 2028", "budget -50% from 2028-01 through 2028-12"),
        ("use half the staff", "hours -50%"),
        ("we keep 85% of our budget", "budget -15%"),
        ("we operate on three quarters of the budget", "budget -25%"),
        ("four in five injectable users self-inject", "self-injection 80%"),
        ("they take a third of our money", ""),
        ("implants fall to 20%", ""),
        ("raise hours to 20%", ""),
    ],
)
def test_a_share_of_what_there_is_now(text, meant):
    assert commands(text) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Clinic A absorbs Clinic C", 'close "Clinic C" send 100% to "Clinic A"'),
        ("C takes Clinic B's patients when B closes in July", 'close "Clinic B" from 2027-07 send 100% to "Clinic C"'),
        ("Clinic A gets 20% more patients than Clinic B", ""),
        ("Clinic A gets Clinic B's nurse", ""),
    ],
)
def test_one_clinic_takes_anothers_patients(text, meant):
    assert commands(text, GRANTEE) == meant
