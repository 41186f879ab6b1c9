"""Sentences that call the planner's own tools: records, searches, scenarios, settings and files."""

from pathlib import Path

import pytest

import fpplanner
from fpplanner.dialogue.prompt.registry import commands
from fpplanner.dialogue.sentences.reading import read_sentence
from fpplanner.session.saving import save_session
from tests.plans import CASES, grantee

GRANTEE = grantee()
MEANINGS = {
    "make the plan match history.csv": "fit history.csv",
    'calibrate it to "Monthly Visits 2026.xlsx"': 'fit "Monthly Visits 2026.xlsx"',
    "align the model with data/2026/actuals.csv": "fit data/2026/actuals.csv",
    "how are we doing against the actuals": "track",
    "do our real numbers match the forecast": "track",
    "work out continuation from a.csv and b.csv": "estimate a.csv b.csv",
    "what capacity do we need so that nobody is turned away": "solve for capacity target total refused 0",
    "what capacity do we need in 2028 so nobody is refused": "solve for capacity target yearly refused 0 by 2028-12",
    "which clinic spends the most": "show cost by agency",
    "what budget do we need so that nobody is refused": "solve for budget target total refused 0",
    "what pill continuation gives 5,000 CYP in 2028": "solve for pill continuation target yearly cyp 5,000 by 2028-12",
    "what pill continuation gives 15,000 CYP in total": "solve for pill continuation target total cyp 15,000",
    "find the pill price that keeps costs below $5.5M": "solve for pill unit cost target total cost 5,500,000",
    "how many walk-ins do we need for 6,000 clients": "reach 6,000 clients",
    "split the budget so we have as many women on a method as possible": "optimize for actives",
    "what is the best way to spend 600,000": "optimize 600,000",
    "how far could cost vary if wastage is anywhere from 5% to 15%": "uncertainty cost with wastage 5% to 15%",
    "I want a different continuation rate for each method": "split continuation by method",
    "go back to a single cost per visit": "merge cost of each visit",
    "take migration into account": "add migration",
    "leave costs out of the model": "drop costs",
    "treat former patients separately from women who never came": "states never-ever",
    "delete the more staff scenario": "forget more staff",
    'pull up "more staff"': "use more staff",
    "what is the difference between this plan and more staff": "compare more staff",
    "what's pushing our costs up": "why cost",
    "what do we have down for the price of an implant": "inputs implant unit cost",
    "how low would pill dropout have to go to hit 5,600 clients": "solve for pill discontinuation target clients 5,600",
    "we have 4,000 vials of Depo in the store": "stock injectable 4,000",
    "the pharmacy called this morning and says we have no pills in May": "stockout pill from 2027-05 through 2027-05",
    "start 12 CHWs in January 2028": "workers 12 from 2028-01",
    "why is CYP so low in the first year": "why cyp 2027",
    "could we manage on two thirds of the budget": "cut 33.33%",
    "remove the budget cap": "budget none",
    "what if 20% more new clients come from 2028": "demand +20% from 2028-01",
    "we want to grow our client base by 10%": "reach +10% clients",
    "how much does an implant cost": "inputs implant unit cost",
    "Finance wants a tenth off our budget. Which things should I trim so that we lose the fewest clients?": "cut 10%",
    "what does one implant cost": "inputs implant unit cost",
    "no pills until April": "stockout pill from 2027-01 through 2027-03",
    "two CHWs for each of our 3 sites": "workers 6",
    "our implants last 3 years, not 5": "set methods.implant.life = 36",
    "Medicaid pays a quarter of our budget and they leave in 2029": "funding -475,000 named Medicaid from 2029-01",
    "give me a low and a high estimate for users": "uncertainty actives",
    "our Title X award is going down 12%": 'funding -12% named "Title X"',
    "how do we get by on $1.7M and keep as many clients as possible?": "cut 200,000",
    "call this version board draft": "keep board draft",
    "call this version 2": "keep version 2",
    "no pills for two months in 2028, starting in February": "stockout pill from 2028-02 through 2028-03",
    "close B and reopen it in 2029": 'close "Clinic B" through 2028-12',
    "how many clients if we cut 10%": "budget -10%",
    "suppose Title X gives 2 million instead of 1.5": 'funding +500,000 named "Title X"',
    "a quarter fewer women quit the pill": "dropout -25% for pill",
    "we promised 5,800 users by 2029, how do we get there": "reach 5,800 clients by 2029-12",
    "how do we get to 5,800 active users": "reach 5,800 actives",
    "switch referrals off": "drop referral",
    "what is the pill discontinuation rate": "inputs pill discontinuation",
    "our pill discontinuation is really 45%": "set methods.pill.discontinuation = 45%",
    "implants last 5 years instead of 3": "set methods.implant.life = 60",
    "make the plan five years long": "set months = 60",
    "what figures do I report to our funders": "funders",
    "compare cost by clinic": "show cost by agency",
    "when will we run out of room": "show utilization by agency",
    "export CYP by year": "export .xlsx",
    "remember this as Plan B": "keep Plan B",
    "what are we assuming for wastage": "inputs wastage",
    "implants last 5 years": "set methods.implant.life = 60",
    "make it a five year plan": "set months = 60",
    "extend the plan by a year": "set months = 48",
    "start the plan in April 2027": "set start = 2027-04",
    "call the plan North FP": "set title = North FP",
    "the country should be Uganda": "set country = Uganda",
    "put the results in budget.xlsx": "export budget.xlsx",
    "make a memo, board.docx": "brief board.docx",
    "write the plan to next.toml": "save next.toml",
    "let me go over my answers": "review",
    "convert my old plan to the new release": "upgrade",
    "I want to enter our inventory": "stock",
    "let me list where our money comes from": "sources",
    "indicators for the grant report": "funders",
    "anything unsaved?": "changes",
    "put back what I just undid": "redo",
    "how does solve work": "help solve",
    "show the forecast for 2 years": "forecast",
    "save and quit": "save; quit",
}


def read(text):
    return read_sentence(text, GRANTEE, ["base", "more staff"], lambda plan: 1.9e6)


@pytest.mark.parametrize(("text", "meaning"), MEANINGS.items())
def test_what_a_sentence_means(text, meaning):
    assert "; ".join(read(text).commands) == meaning


def test_every_command_has_a_sentence():
    sets = (Path(__file__).parents[1] / "sentences").glob("grantee-2*.tsv")
    lines = (line.split("\t") for path in sorted(sets) for line in path.read_text("utf-8").splitlines())
    texts = [*MEANINGS, "how many pills will Clinic A need", "Clinic A has 4 sites", "Clinic A is 70% full"]
    texts += ["cut staff to fit the budget"]
    texts += [text for text, means in lines if "REFUSE" not in means]
    wanted = set(commands())
    for text in texts:
        wanted -= {command.split()[0] for command in read(text).commands}
        if not wanted:
            break
    assert wanted == set()


@pytest.mark.parametrize(
    "text",
    [
        "fit more IUDs",
        "match last year's budget",
        "we decided against optimizing the budget",
        "load history.csv",
        "here is our data in data.xlsx",
        "convert the budget to euros",
        "which clinic has no refusals",
        "what capacity does Clinic D need so that nobody is refused",
        "prices stay flat",
        "what continuation do we need for 500 more users",
        "what continuation do we need for 10% more users",
        "we are behind plan, add 2 nurses",
        "turn off capacity limits in 2028",
        "implants out, lasts 3 months",
        "implants last 2 years longer",
        "extend it by 6 months",
        "we plan to start in March 2028",
        "we are in Georgia",
        "the title is wrong",
        "save it as titlex2027",
        "the budget meeting is on 15 March",
        "cut the budget in half of the clinics",
        "budget down 10% following June",
        "when do we run out of nurses",
        "how many bed nets should I order",
        "rent goes up 10%",
        "hire 3 nurses instead of 2",
        "30% of new mothers take a method postpartum",
        "spend 500,000 on radio spots",
        "undo everything",
        "what happens in 2029 if we hire 2 nurses",
        "the board meets in March, cut 10%",
        "stop pills and start them in 2029",
        "cut 10% and still reach 6000 clients",
        "cut 10% and store the rest as reserve",
        "hire 2 nurses and pay them 10% more",
        "show implants removed",
        "will prices rise",
        "how many more clients can we take",
        "prices up 10% for patients",
        "find the Clinic A capacity that gets us to 5,500 clients",
        "the state is cutting us by 15%",
        "cut the budget by 10% if the governor loses the election",
        "close B if the board agrees",
        "The MCA has promised a new health centre in July 2029",
        "reach 6000 clients within budget",
        "open on the first Saturday",
        "drop the plan to close B",
        "make the cut 10% smaller",
        "the board meets on Saturday",
        "I'm away on Friday",
        "the board asked about community workers",
        "drop clinic C from the table",
        "I want more figures on pay",
        "Title X is no longer leaving in 2028",
        "cancel the closure of Clinic B",
        "extend the grant by a year",
        "remember we close on Fridays",
        "we need 500 implants on hand",
        "we have 40 packs of pills in stock",
        "the state called this week about the budget",
        "remove the last clinic",
        "what is self-injection",
        "what would make demand go up 10%",
        "by how much do prices rise",
        "put together the full report in Word",
    ],
)
def test_what_could_mean_something_else_is_not_acted_on(text):
    assert read(text).commands == []


@pytest.fixture
def file():
    save_session(GRANTEE, Path("p.toml"))
    return Path("p.toml")


def test_a_goal_in_words_finds_the_capacity_that_refuses_nobody(cli):
    # Demand approaches 100 / (1 - 0.5) visits a month.
    outcome = cli("ask", CASES / "capacity.toml", "how much capacity do we need so that nobody is turned away")
    assert "Needed: 200 a month" in outcome.text


def test_a_sentence_that_begins_with_a_command_reads_the_file_that_it_names(cli):
    Path("seen.csv").write_text("month,new_patients\n2027-01,100\n2027-02,100\n2027-03,100\n", "utf-8")
    found = cli("ask", CASES / "costs.toml", "track our progress against seen.csv", "--format", "json").json
    assert found["commands"] == ["track seen.csv"]


def test_a_workbook_is_saved_under_its_name_and_not_as_a_plan(cli, file):
    assert cli("ask", file, "save the results as county.xlsx").status == 0
    assert cli("ask", file, "export to powerpoint").status == 1
    assert {path.name for path in Path().iterdir()} == {"p.toml", "county.xlsx"}


def test_a_count_of_stock_goes_into_the_plan_itself(cli, file):
    cli("open", file, typed=["we have 2,400 pills on hand", "save"])
    assert sum(fpplanner.load(file).data["methods"]["pill"]["initial_stock"].values()) == pytest.approx(2400)


def test_with_no_outreach_its_calls_are_not_the_cost_of_one(cli, file):
    assert 'Type "add outreach" first' in cli("ask", file, "set outreach calls 300").text


def test_upgrading_a_lab_does_not_upgrade_the_plan(cli):
    assert fpplanner.load(CASES / "costs.toml").format == 1
    assert cli("ask", CASES / "costs.toml", "upgrade the clinic's lab").status == 1


def test_the_share_of_pay_is_not_passed_over(cli, file):
    assert 'only with "pay stays"' in cli("ask", file, "costs +5% share 70%").text
