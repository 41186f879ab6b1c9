"""Lines whose meaning turns on a small word. The grantee has $1.9M, from three sources."""

from pathlib import Path

import pytest

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.sentences.reading import read_sentence
from fpplanner.dialogue.unattended import NotUnderstood
from fpplanner.session.saving import save_session
from tests.dialogue.test_decisions_together import GRANTEE, talk

PLAN = talk(GRANTEE, "sources Title X 800,000; Medicaid 900,000; fees 200,000")[0].session


def read(text):
    return read_sentence(text, PLAN, ["base"], lambda plan: 1.9e6)


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("what if we only receive $1.5 million per year", "budget 1,500,000"),
        ("Saturday hours at clinic A, 9 to 1", 'hours +10% at "Clinic A"'),
        ("open Saturdays 8am-noon", "hours +10%"),
        ("evening hours twice a week", "hours +20%"),
        ("target 250 new clients per month", "reach 3,000 new_patients"),
        ("raise capacity at clinic B to 290 visits a month", 'set agencies."Clinic B".capacity.visits = 290'),
        ("suppose we get an extra 85,000 a year", "budget 1,985,000"),
        ("what does year two cost", "show cost in 2028"),
        ("what will it cost in 2028?", "show cost in 2028"),
        ("Title X exits in April", 'funding ends named "Title X" from 2027-04'),
        ("shorten the clinic day by two hours", "hours -25%"),
        ("halve dropout starting in three months' time", "dropout -50% from 2027-04"),
        ("how many users by December 2029", "show actives in 2029-12"),
        ("how many visits by December 2029", "show visits by month"),
        ("leave the budget at $1.9M", "budget 1,900,000"),
        ("add $2,000 to each month of 2028", "budget 1,924,000 from 2028-01 through 2028-12"),
        ("add radio now and four CHWs in 2029", "radio; workers 4 from 2029-01"),
        ("wages grow 5% and prices 3% per year", "pay +5% yearly; costs +3% pay stays yearly"),
        ("inflation 6% per year and salaries up 4% per year", "costs +6% yearly pay stays; pay +4% yearly"),
        ("cut Title X by 20% and Medicaid by 10%", 'funding -160,000 named "Title X"; funding -90,000 named Medicaid'),
        (
            "replace Title X with a state grant of $500k a year from 2029",
            'funding ends named "Title X" from 2029-01; funding +500,000 named state from 2029-01',
        ),
        ("Title X is only paid through March 2028", 'funding ends named "Title X" from 2028-04'),
        ("can we serve 5,500 people in 2028?", "reach 5,500 clients by 2028-12"),
        ("what is the cheapest way to get 2,000 more clients?", "reach +2,000 clients"),
        ("we won't offer IUDs any more after June 2028", "stop hormonal_iud from 2028-07"),
        ("what share of clients use implants?", "show actives by method"),
        ("why is 2027 cheaper than 2028?", "why cost 2028"),
        ("what happens when Title X ends", 'funding ends named "Title X"'),
        ("A open 50 hours a week", 'hours +25% at "Clinic A"'),
        ("A absorbs clinic B", 'close "Clinic B" send 100% to "Clinic A"'),
        ("1 outreach team in 2029", "mobile from 2029-01 through 2029-12"),
        ("no pills at C from 2029 on", 'stop pill at "Clinic C" from 2029-01'),
        ("no Title X in 2028", 'funding ends named "Title X" from 2028-01 through 2028-12'),
        ("90 days without implants", "stockout implant from 2027-01 for 90 days"),
        ("a year without implants starting July 2027", "stockout implant from 2027-07 through 2028-06"),
        ("take 250k out of the 2029 budget", "budget 1,650,000 from 2029-01 through 2029-12"),
        ("take a 15% cut out of staff", "budget -15% staff shrink"),
        ("Clinic A's last month open is April 2028", 'close "Clinic A" from 2028-05'),
        ("the last month of Title X is September 2028", 'funding ends named "Title X" from 2028-10'),
        ("injectables through 8 community health workers", "workers 8 giving injectable"),
        ("what if twice as many pill users stop", "dropout +100% for pill"),
        ("a one-time $75k donation", "funding +75,000 from 2027-01 through 2027-12"),
        ("what if pill prices went up 15% in July", "prices +15% for pill from 2027-07"),
        ("what would it cost to grow clients by 20%", "reach +20% clients"),
        ("pill cycles needed for the next two months", "orders pill from 2027-01 through 2027-02"),
        ("prepare a 12 month commodity order", "orders from 2027-01 through 2027-12"),
        (
            "both Title X and Medicaid end in June 2028",
            'funding ends named "Title X" from 2028-07; funding ends named Medicaid from 2028-07',
        ),
        ("pills become 10% less popular", "demand -10% for pill"),
        ("cut 25% across the board", "budget -25%; hours -25%"),
        ("explain the change in CYP between 2027 and 2029", "why cyp"),
        ("make Paragard available at Clinic B", 'offer iud at "Clinic B"'),
        ("Nexplanon supplies dry up for the whole of 2028", "stockout implant from 2028-01 through 2028-12"),
        ("Nexplanen stockout in May", "stockout implant from 2027-05 through 2027-05"),
        ("forecast our contraceptive supply needs", "orders"),
        ("15% more people come in wanting birth control", "demand +15%"),
        ("how many pill packs do we need for the year", "orders pill from 2027-01 through 2027-12"),
        ("bring the annual budget down to 1,650,000", "budget 1,650,000"),
        ("I want 500 more clients a year", "reach +500 clients"),
        ("what difference would losing Title X make", 'funding ends named "Title X"'),
        ("list the things you can do", "help"),
    ],
)
def test_it_is_read(text, commands):
    assert "; ".join(read(text).commands) == commands


@pytest.mark.parametrize(
    "text",
    [
        "start radio when the governor approves it",
        "the $100k state grant begins when 2027 ends",
        "recruit 5 CHWs in 2027 to start work in 2028",
        "cut hours 25% until 2028",
        "reach 18,000 clients in total over the plan",
        "take 1 million from commodities and give it to CHWs",
        "add 5,000 to each CHV's stipend",
        "donor money is halved after the first year",
        "Title X 600k, Medicaid 1m",
        "Title X stops in Dec 2027 and implants are out of stock for the next 4 months",
        "salaries up 5% and supply prices up 3% a year",
        "rank my scenarios by cost per client",
        "the plan to drop condoms was canceled",
        "remind me to hire two nurses in May",
        "ask Medicaid for $100k more",
        "my salary goes up 10% in July",
        "thirty CHWs attend a meeting in April 2028",
        "what does the post-partum package mean?",
        "cut the budget from",
        "we had a stock-out of pills from March to May",
        "we hired two nurses from March",
        "what difference would Title X make",
        "how many clinics for 2028",
        "Femiplex stockout for 3 months",
        "IUD insertions plus a half",
        "staff strike for two weeks",
        "open clinics 26 hours a day",
        "the new nurse got lost",
        "drop in on the new nurses",
        "we were going to close Clinic B in July",
        "she wants implants stopped",
        "pill prices went up 15% in July",
        "implants have been out of stock for 6 weeks now",
        "post-partum counseling reaches 15% of mothers today",
        "when did we hire the 3 new nurses?",
        "can I see self-injection numbers for 2028?",
        "ward 4 has the new facility",
        "raise the printing budget by 10%",
        "a woman wants her implant removed on 5 January",
        "CHW forms are due 20 December",
        "remove the what-if with 25% lower dropout",
        "well done on 5% lower dropout",
        "Medicaid carries on as usual in 2027",
    ],
)
def test_it_is_not_acted_on(text):
    assert not read(text).commands


def test_a_source_cannot_take_more_than_it_gives():
    with pytest.raises(PlanError, match=r"Title X gives \$800,000 a year"):
        talk(PLAN, "cut Title X by $900k a year")


@pytest.mark.parametrize("line", ["brief please", "brief now"])
def test_a_polite_word_is_no_name_for_a_file(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    talk(PLAN, line)
    assert [path.name for path in tmp_path.glob("*.docx")] == ["brief.docx"]


def test_the_last_clinic_of_a_list_begins_no_second_request():
    commands = read("community workers at clinics A and B giving Depo").commands
    assert commands in ([], [f'workers giving injectable at "Clinic {each}"' for each in "AB"])


@pytest.mark.parametrize(
    ("start", "month", "text", "command"),
    [
        ("2027-01", "2026-11", "add a nurse next year", "staff +1 from 2027-01"),
        ("2027-01", "2027-01", "add a nurse next year", "staff +1 from 2028-01"),
        ("2027-01", "2028-05", "add a nurse next year", "staff +1 from 2029-01"),
        ("2027-01", "2031-05", "add a nurse next year", "staff +1 from 2027-01"),
        ("2027-02", "2027-01", "add a nurse next year", "staff +1 from 2028-01"),
        ("2027-07", "2027-03", "add a nurse next year", "staff +1 from 2027-07"),
        ("2027-07", "2028-03", "add a nurse next year", "staff +1 from 2028-07"),
        ("2027-01", "2027-05", "add a nurse in July next year", "staff +1 from 2028-07"),
        ("2027-01", "2026-12", "add a nurse from next January", "staff +1 from 2027-01"),
        ("2027-01", "2027-01", "add a nurse from next January", "staff +1 from 2028-01"),
        ("2027-01", "2027-05", "add a nurse next July", "staff +1 from 2027-07"),
        ("2027-01", "2027-01", "put adverts on the radio next year", "radio from 2028-01 through 2028-12"),
        ("2027-01", "2027-05", "add a nurse next quarter", "staff +1 from 2027-07"),
        ("2027-01", "2027-05", "add a nurse next month", "staff +1 from 2027-06"),
        ("2027-01", "2028-05", "add a nurse this year", "staff +1 from 2028-01"),
        ("2027-01", "2027-05", "no pills next quarter", "stockout pill from 2027-07 through 2027-09"),
        ("2027-01", "2027-05", "radio for next year", "radio from 2028-01 through 2028-12"),
        ("2027-01", "2027-05", "reach 6000 clients by next year", "reach 6,000 clients by 2028-12"),
        ("2027-01", "2027-05", "why do costs rise next year", "why cost 2028"),
        ("2027-01", "2027-05", "order quantities for next quarter", "orders from 2027-07 through 2027-09"),
    ],
)
def test_next_year_goes_by_todays_date(today, start, month, text, command):
    today(month)
    assert read_sentence(text, PLAN.put(("start",), start), ["base"], lambda plan: 1.9e6).commands == [command]


@pytest.mark.parametrize("line", ["budget 0.3", "budget 1.6 from 2028-01", "funding -30", "postpartum 0.4"])
def test_a_small_number_that_may_be_a_share_or_millions_changes_nothing(line):
    with pytest.raises(PlanError, match=r"percentage|30%|40%"):
        talk(PLAN, line)


@pytest.mark.parametrize("line", ["forecast the rainfall", "changes to the roster", "funders like hats"])
def test_words_after_a_command_that_takes_none_are_not_passed_over(line):
    with pytest.raises(NotUnderstood) as raised:
        talk(PLAN, line)
    assert line.split()[0] in raised.value.suggestions


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("how much will we spend in 2028", "Cost in 2028: $1,89"),  # her budget is $1.9M
        ("how many visits will Clinic B have in March 2028", "Visits, Clinic B in March 2028: 19"),  # 2,370 a year
        ("how many clients in 2027", "Clients in 2027: 5,2"),
    ],
)
def test_a_question_about_one_date_gets_its_figure(cli, text, said):
    save_session(PLAN, Path("p.toml"))
    assert said in cli("ask", "p.toml", text).text


def test_a_years_clients_are_not_given_for_a_month(cli):
    save_session(PLAN, Path("p.toml"))
    assert "in March 2028:" not in cli("ask", "p.toml", "show clients in 2028-03").text


def test_the_figure_for_a_date_is_set_against_the_plan_without_her_changes(cli):
    save_session(PLAN, Path("p.toml"))
    lines = ["open Saturdays", "make it 9,000 a month", "how much extra will that cost in 2028"]
    assert "a difference of +$108,000" in cli("open", "p.toml", typed=lines).text
