"""A sentence means what its parts mean: a change with any time, and any two changes together. Or it gets a menu."""

import re
from pathlib import Path

import pytest

from fpplanner.dialogue.sentences.reading import read_sentence
from tests.plans import grantee

GRANTEE = grantee()
CHANGES, TIMES = (
    [line.split("\t") for line in (Path(__file__).parents[1] / "sentences" / "grid" / name).read_text("utf-8").splitlines()]
    for name in ("changes.tsv", "times.tsv")
)  # fmt: skip
MONTH = re.compile(r" (from|through) (\d{4}-\d\d)")


def read(text):
    return read_sentence(text, GRANTEE, ["base"], lambda plan: 1.9e6).commands


def meaning(command):
    """The change, and its months as the table of times has them. A stock-out for good is `stop`."""
    months = dict(MONTH.findall(command))
    last = months.get("through", "2029-12").replace("2029-12", "on")
    return MONTH.sub("", command).replace("stop ", "stockout "), f"{months.get('from', '2027-01')} {last}"


@pytest.mark.parametrize("place", range(len(CHANGES)), ids=[text for text, _ in CHANGES])
def test_a_change_with_a_time(place):
    # Each time meets a sixth of the changes, and so a stock-out or a closure among them.
    (change, command), understood = CHANGES[place], 0
    for number, (time, months) in enumerate(TIMES[place % 6 :: 6]):
        text = f"{time}, {change}" if number % 2 else f"{change} {time}"
        rightly = [[(meaning(command)[0], each)] for each in months.split(" or ")]
        found = list(map(meaning, read(text)))
        assert found in ([], *rightly), text
        understood += bool(found)
    assert understood


@pytest.mark.parametrize("joint", [" and ", ", ", "; ", ". "])
def test_no_change_of_two_is_lost_or_takes_the_others_months_across_a_stop(joint):
    understood = 0
    for place, (one, first) in enumerate(CHANGES):
        two, second = CHANGES[(place + 7 + len(joint) + ord(joint[0])) % len(CHANGES)]
        if first.split()[0] != second.split()[0] and (found := read(text := f"{one}{joint}{two} from July 2028")):
            assert [meaning(each.replace(" demand +0%", ""))[0] for each in found] == [meaning(c)[0] for c in (first, second)], text  # fmt: skip
            assert "2028-07" in found[1] and (joint in (" and ", ", ") or "2028-07" not in found[0]), text
            understood += 1
    assert understood


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("no implants until end of March 2028", ["stockout implant from 2027-01 through 2028-03"]),
        ("close Clinic B until 30th June", ['close "Clinic B" through 2027-06']),
        ("Depo is out of stock until June inclusive", ["stockout injectable from 2027-01 through 2027-06"]),
        ("offer self-injection for three quarters", ["self-injection through 2027-09"]),
        ("offer self-injection for three quarters of Depo users", ["self-injection 75%"]),
        ("close B for two months ending in July", ['close "Clinic B" from 2027-06 through 2027-07']),
        ("a year from now, cut the budget by 20%", ["budget -20% from 2028-01"]),
        ("hire 2 nurses from July of the final year", ["staff +2 from 2029-07"]),
        ("radio all July", ["radio from 2027-07 through 2027-07"]),
        ("4 outreach days a month, from 2028, plot cost", ["mobile 4 from 2028-01", "plot cost"]),
        ("implants run out from March 2029 to the end of the plan", ["stop implant from 2029-03"]),
        (
            "add a nurse from 2028, and run radio in March 2028",
            ["staff +1 from 2028-01", "radio from 2028-03 through 2028-03"],
        ),
        ("keep this as Plan B for me, thanks", ["keep Plan B"]),
        ("GIVE EVRYONE A 4% RAISE", ["pay +4%"]),
        ("40 CHWs, giving injectables", ["workers 40 giving injectable"]),
        ("demand for pills and implants is up 10%", ['demand +10% for "pill, implant"']),
        ("what would 4 CHWs do to CYP", ["workers 4"]),
        ("name this scenario 'Draft 2'", ['keep "Draft 2"']),
        ("10% more clients by the end of 2029", ["reach +10% clients by 2029-12"]),
        ("close C, half its patients end up at A", ['close "Clinic C" send 50% to "Clinic A"']),
        ("dropout for pills and implants is down 10%", ['dropout -10% for "pill, implant"']),
        ("how much Depo to order, we have 200 doses on hand", ["stock injectable 200", "orders injectable"]),
        ("in 2029 demand for the shot is down 12 percent", ["demand -12% for injectable from 2029-01"]),
        ("half as many again ask for implants", ["demand +50% for implant"]),
        ("pill order for the next six months", ["orders pill from 2027-01 through 2027-06"]),
        ("implants become 25% cheaper from 2028", ["prices -25% for implant from 2028-01"]),
        ("show clients by year if the budget is cut 20%", ["budget -20%", "show clients by year"]),
        ("is the budget enough", ["show funding_gap"]),
        ("how full are the clinics", ["show utilization by agency"]),
        ("add the ring and 15 CHWs to distribute them", ["offer ring", "workers 15 giving ring"]),
        ("keep this one", ["keep"]),
        ("halve dropout by 2029", ["dropout -50% by 2029-12"]),
        ("implant demand at B is up 30% by the end of 2028", ['demand +30% for implant at "Clinic B" by 2028-12']),
        ("implants are donated", ["prices -100% for implant"]),
        ("our clinics are about 70% full", ["full 70%"]),
    ],
)
def test_what_it_means(text, commands):
    assert read(text) == commands


@pytest.mark.parametrize(
    "text",
    [
        "open Saturdays from late 2028",
        "Nov 2028 - Feb 2029, offer the patch",
        "on Saturdays, stop offering condoms",
        "hire 2 nurses at the new clinic",
        "cut hours by 10% like at Clinic A",
        "demand up 10% including Clinic A",
        "the budget more than doubles",
        "Depo is out twice a year",
        "outreach for 4 days",
        "we negotiate pills down by half",
        "implants out of stock for 2 months then injectables for 3",
        "patient fees go up to 260,000",
        "give a 12 month supply of pills",
        "reduce no-shows by 30%",
        "order enough Depo to have 500 on hand",
        "how many pills to order so we have 500 in stock",
        "add radio, raising demand 10%",
        "cut hours 10%, saving 100,000 a year",
        "increase the nurses to by 6",
        "plls out jan 2028; depo out feb 2028",
        "Clinic A hours up 15% but Clinic C hours don 15%",
        "thee CHWs for one year",
        "open a new clinic in Marc 2028",
        "Clinic B closed Aug 2027",
        "hire 2 nurses, hire another nurse practitioner at Clinic A",
        "run radio ads; drop IUDs at Clinic C from 2028",
        "add 75k to the annual budget, radio ads all of 2028",
        "Clinic C loses a nurse in August; start offering vasectomies in 2029",
        "postpartum plus radio, both starting Jan 2028; start offering vasectomies in 2029",
        "cut the budget 10% in 2027 and add 250k a year from 2028",
        "halve dropout and raise demand 10% by 2029",
        "what if our clinics are 70% full",
    ],
)
def test_a_part_that_could_be_lost_or_misplaced_gets_a_menu(text):
    assert read(text) == []


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("we're done dispensing pills as of 1/2029", ["stop pill from 2029-01"]),
        ("a part-time NP, 20 hours weekly, joins Clinic C", ['staff +0.5 at "Clinic C"']),
        ("what would it take to deliver 30,000 CYP a year", ["reach 30,000 cyp"]),
        ("get me to 8k CYP in 2029 and tell me the price tag", ["reach 8,000 cyp by 2029-12", "show cost"]),
        ("what's driving the cost per user", ["why cost_per_client"]),
        ("CHWs give pills and depo; how much stock will I need for 2028?", ['workers giving "pill, injectable"', "orders from 2028-01 through 2028-12"]),
        ("a new college campus brings Clinic A a quarter more clients", ['demand +25% at "Clinic A"']),
        ("add a nurse in 2027 and another in 2028", ["staff +1 from 2027-01", "staff +1 from 2028-01"]),
        ("lay off two people at Clinic B", ['staff -2 at "Clinic B"']),
        ("try radio and CHWs together during 2028", ["radio from 2028-01 through 2028-12", "workers from 2028-01 through 2028-12"]),
        ("implants run out in February 2028 and pills in March 2028", ["stockout implant from 2028-02 through 2028-02", "stockout pill from 2028-03 through 2028-03"]),
        ("condom pirce doubles", ["prices +100% for condom"]),
        ("medicade revenue up 100k", ["funding +100,000 named medicaid"]),
        ("radio next spring", ["radio from 2027-03 through 2027-05"]),
        ("40% of Depo users self-inject by Dec 2028", ["self-injection 40% from 2028-01"]),
        ("recommend cuts worth 150k", ["cut 150,000"]),
        ("dollars per pregnancy averted", ["show cost_per_pregnancy_averted"]),
        ("door to door pill distribution", ["workers giving pill"]),
        ("drop implant removals", []),
        ("Mirenas needed with two months safety stock", []),
        ("how many pregnancies would a six month injectable stockout cause", ["stockout injectable from 2027-01 through 2027-06"]),
        ("what would two CHWs cost starting 2028?", ["workers 2 from 2028-01"]),
        ("can we cope if Nexplanon demand doubles?", ["demand +100% for implant"]),
        ("how much would we save without Mirena", ["stop hormonal_iud"]),
        ("how many implants would weekly outreach add", ["mobile 4.33"]),
        ("how much money to get 10% more clients", ["reach +10% clients"]),
        ("save the tables as a workbook", ["export .xlsx"]),
        ("Depo doses to order with two months safety stock", ["set methods.injectable.buffer_months = 2", "orders injectable"]),
        ("should we close Clinic B if demand falls 20%", []),
        ("can we lower prices if demand doubles", []),
        ("can we hire a nurse if demand doubles", []),
        ("how many CHWs would an extra 100k buy", []),
        ("nurses want 15% more, can you believe it", []),
        ("our previous director cut the budget 15%", []),
        ("confidence intervals if demand falls 10%", ["demand -10%", "uncertainty actives"]),
        ("Title X is frozen for 90 days from February", ['funding ends named "Title X" from 2027-02 through 2027-04']),
        ("how many women are on LARCs", ["show actives by method"]),
        ("one pager for the governor on losing Title X", []),
        ("** makes pills wobble", []),
        ("it's a myth that demand is going down 20%", []),
        ("Nexplanon cost $399 when I started here", []),
        ("give the Clinic A manager a 10% raise", []),
        ("the nurses' union won 8% from Jan 2028", []),
        ("3-month jab demand down by a tenth", []),
        ("add two chairs for the nurses at Clinic B", []),
        ("cut the budget presentation by half", []),
        ("implant insertion takes 25% longer", []),
        ("private pharmacies raise their pill prices by 20%", []),
        ("pills are out in March 2028, just as their price rises 10%", []),
        ("close the books for Clinic C in December 2027", []),
        ("we already reached 6,000 clients", []),
    ],
)  # fmt: skip
def test_the_words_around_a_change_count(text, commands):
    assert read(text) == commands
