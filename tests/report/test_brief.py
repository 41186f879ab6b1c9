"""The page to hand in. The steady clinic has 3,000 users and 1,000 visits a month, and costs $240,000 a year."""

import re
from pathlib import Path

import docx
import pytest
from pytest import approx

import fpplanner
from fpplanner.analysis.budget_lines import budget_of
from fpplanner.session.remarks import OWN_ESTIMATE
from fpplanner.session.saving import save_session
from tests.plans import grantee, plan, sub_county
from tests.report.test_files import NAMES, Page

COSTED = {
    "methods.injectable.in_stock": None, "methods.injectable.unit_cost": 2, "methods.injectable.failure": 0,
    "agencies.clinic.costs": {"fixed": 10_000, "visit": 8},
    "scenarios.dearer.agencies.clinic.costs.fixed": 11_000,
    "scenarios.cut.costs.budget": 180_000,
    "scenarios.double.agencies.clinic": {"initial_actives": 6000, "general": {"requests": 200}},
}  # fmt: skip


@pytest.fixture
def file():
    save_session(plan("stock-out", COSTED, options=["costs"]), Path("p.toml"))
    return Path("p.toml")


def word_text(path):
    document = docx.Document(path)
    rows = [" | ".join(cell.text for cell in row.cells) for table in document.tables for row in table.rows]
    return "\n".join([*(each.text for each in document.paragraphs), *rows])


def test_a_plain_plan(cli, file):
    found = cli("brief", file, "--output", "b.docx", "--format", "json").json
    text, averted = word_text("b.docx"), found["first_year"]["unintended_pregnancies_averted"]
    assert "We request $480,000 over 2 years" in text and "The first year takes $240,000." in text
    for row in ("Staff and overhead | 120,000 | 120,000 | 240,000", "Visits | 96,000", "Contraceptives | 24,000"):
        assert row in text
    assert (averted["value"], averted["low"] < 1200 < averted["high"]) == (approx(3000 * 0.4), True)
    assert "3,000 fewer women would be using a method" in text
    assert re.search(r"chance of pregnancy.* \| 40% \| .*Adding It Up", text)
    assert len(docx.Document("b.docx").inline_shapes) == 1 and len(text.split()) < 700


def test_a_request_for_more_buys_the_difference_and_its_range_is_of_that(cli, file):
    found = cli("brief", file, "--scenario", "double", "--format", "json").json
    cyp = found["total"]["cyp"]
    assert (found["kind"], found["request"], cyp["value"]) == ("more", [120_000, 120_000], approx(6000))
    assert 0.6 * 6000 < cyp["low"] < 6000 < cyp["high"] < 1.5 * 6000


def test_a_rise_in_costs_is_set_against_the_present_budget(cli, file):
    text = cli("brief", file, "--scenario", "dearer").text
    assert "We request $24,000 more over 2 years" in text and "If the present budget had to meet these costs" in text


def test_a_defense_against_a_cut(cli, file):
    text = cli("brief", file, "--scenario", "cut").text
    assert "stay at $480,000" in text and "At stake 60,000 60,000 120,000" in text and "turned away" in text
    assert "the whole shortfall falls on patients" in text


def test_a_decision_is_named_with_its_assumptions_after_it_is_saved(cli):
    save_session(grantee(), Path("p.toml"))
    cli("open", "p.toml", typed=["radio 2,000 gain 1% from 2027-07", "self-injection from 2027-01", "keep two", "save"])
    assert cli("brief", "p.toml", "--scenario", "two", "-o", "b.html").status == 0
    text = " ".join(Page("b.html").text.split())
    assert "for a radio campaign from July 2027 and self-injection" in text
    assert "1% the program's own estimate" in text and "+27% Kennedy 2019" in text
    assert "_" not in text.partition("Budget request")[2].partition("Budget request")[2]


@pytest.mark.parametrize("example", ["clinic", "district", "atlanta"])
def test_rounded_lines_add_up_to_the_sum_asked_for(cli, example):
    cli("brief", f"example:{example}", "-o", "b.docx")
    rows = [[cell.text for cell in row.cells] for row in docx.Document("b.docx").tables[1].rows][1:]
    numbers = {row[0]: [int(cell.replace(",", "")) for cell in row[1:]] for row in rows}
    lines = list(numbers.values())[: list(numbers).index("Total")]
    assert [sum(column) for column in zip(*lines, strict=True)] == numbers["Total"]
    assert all(sum(row[:-1]) == row[-1] for row in numbers.values())
    exact = cli("run", f"example:{example}", "--format", "json").json["yearly"]["cost"]
    assert numbers["Total"][:-1] == approx(exact[:5], rel=0.005)


def test_a_plan_with_no_costs_still_has_a_brief_and_she_is_told(cli):
    save_session(plan("reported"), Path("p.toml"))
    assert "add costs" in cli("brief", "p.toml", "-o", "b.docx").text
    assert "add costs" not in word_text("b.docx") and "We ask for support" in word_text("b.docx")


def test_a_pdf_says_how_to_get_one(cli, file):
    for outcome in (cli("brief", file, "-o", "b.pdf"), cli("open", file, typed=["brief b.pdf"])):
        assert outcome.status and "Save as PDF" in outcome.text
    assert not Path("b.pdf").exists()


def test_names_stay_text(cli):
    title = f"{NAMES[1]} & {NAMES[2]}\x0b\ufffe"
    save_session(plan("costs", {"title": title, "costs.currency": "<b>"}), Path("p.toml"))
    assert [cli("brief", "p.toml", "-o", name).status for name in ("b.docx", "b.html")] == [0, 0]
    assert title[:-2] in word_text("b.docx") and title[:-2] in Page("b.html").text
    assert not Page("b.html").tags & {"script", "b"}


def test_the_prompt_writes_up_the_changes_in_hand(cli, file):
    cli("open", file, typed=["pay +10% share 100%", "make a one page summary for my board"])
    assert "We request $24,000 more over 2 years, for 10% higher pay." in word_text("brief.docx")


def test_rounding_each_year_does_not_move_the_sum_at_stake_or_the_women_served(cli):
    save_session(grantee(), Path("g.toml"))
    cut = cli(
        "open", "g.toml", typed=["budget -15%", "brief c.docx", "undo", "reach 6000 clients by 2027", "brief g.docx"]
    )
    assert "$855,000" in word_text("c.docx")  # 15% of three years at $1.9 million
    on_screen = float(re.findall(r"Clients a year [\d,]+ ([\d,]+)", cut.text)[-1].replace(",", ""))
    granted = re.search(r"Women served a year, on average \| [\d,]+ \| ([\d,]+)", word_text("g.docx"))[1]
    assert float(granted.replace(",", "")) == approx(on_screen, abs=10)


def test_what_a_budget_takes_away_is_not_put_down_to_the_hours(cli, file):
    cli("open", file, typed=["budget -25%", "hours -10%", "brief c.docx"])
    assert re.search(r"The cut would take \$120,000.* That allows for 10% shorter hours\.", word_text("c.docx"))


def test_the_full_report_opens_with_the_same_summary(cli, file):
    cli("run", file, "--scenario", "cut", "-o", "r.html")
    text = " ".join(Page("r.html").text.split())
    order = [
        "stay at $480,000",
        "What it buys",
        "Without it",
        "The forecast",
        "Scenarios compared",
        "Details",
        "Inputs:",
    ]
    assert sorted(order, key=text.index) == order


def test_a_request_pays_for_its_workers_in_full_and_a_cut_is_of_the_budget(cli):
    save_session(sub_county(), Path("p.toml"))
    typed = ["workers 40 cost 5000 setup 600,000", "brief w.docx", "undo", "budget -30%", "brief c.docx"]
    cli("open", "p.toml", typed=typed)
    text = word_text("w.docx")
    assert "running costs | 2,400,000 | 2,400,000 | 2,400,000 | 7,200,000" in text
    assert "Start-up: training and equipment | 600,000 | 0 | 0 | 600,000" in text
    assert int(re.search(r"Total requested .* ([\d,]+)\n", text)[1].replace(",", "")) > 7_800_000
    assert "After the cut | 12,600,000 | 12,600,000 | 12,600,000" in word_text("c.docx")


def test_her_own_answer_to_a_second_decision_is_in_the_annex_and_the_budget(cli):
    save_session(sub_county(), Path("p.toml"))
    cli("open", "p.toml", typed=["workers 40 cost 5000 setup 0", "self-injection 10% setup 600,000", "brief w.docx"])
    text = word_text("w.docx")
    assert "start self-injection, for training and equipment? | KES 600,000 | the program's own estimate" in text
    assert "running costs | 2,400,000 | 2,400,000" in text and "equipment | 600,000 | 0 | 0" in text


def test_what_is_left_after_a_lost_grant_is_the_sum_that_she_knows(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["we lose our $600,000 Title X grant in April 2027", "brief b.docx"])
    # A quarter of a year at 1,900,000, and then 1,300,000 a year.
    assert "After the cut | 1,450,000 | 1,300,000 | 1,300,000" in word_text("b.docx")


def test_a_request_is_set_against_the_growth_that_comes_anyway(cli):
    save_session(sub_county(), Path("k.toml"))
    workers = "workers 40 cost 5000 setup 0"
    cli(
        "open",
        "k.toml",
        typed=[workers, "keep alone", "use base", "growth +3%", "keep growth", workers, "keep both", "save"],
    )
    alone, both = (
        cli("brief", "k.toml", "--scenario", *names, "--format", "json").json["total"]["cyp"]["value"]
        for names in (["alone"], ["both", "--against", "growth"])
    )
    assert both == approx(alone, rel=0.05)
    warning = "counts the growth of the population"
    assert cli("brief", "k.toml", "--scenario", "both", "--format", "json").json["total"]["cyp"]["value"] == both
    text = cli("open", "k.toml", typed=["brief both against growth", "1", "b"]).text
    assert warning not in text and "for 40 community workers." in word_text("b.docx")
    assert warning in cli("open", "k.toml", typed=["growth +2%", workers, "brief w.docx"]).text
    assert warning in cli("brief", "k.toml", "--scenario", "both", "--against", "base").text


def test_radio_has_a_line_of_its_own(cli):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=["radio 100,000", "brief b.docx"])
    text = word_text("b.docx")
    assert "Publicity and promotion | 1,200,000 | 1,200,000 | 1,200,000" in text and "Staff and overhead" not in text
    assert f"KES 100,000 | {OWN_ESTIMATE}" in text
    after_radio = fpplanner.run(sub_county().put(("agencies", "facilities", "costs", "promotion"), 9))
    budget = budget_of(after_radio)
    assert [line.cost.sum() for line in budget.lines if line.group == "Publicity and promotion"] == [36 * 9]
    assert sum(line.cost.sum() for line in budget.lines) == approx(after_radio.whole_run("cost"))


def test_a_range_that_full_clinics_make_lopsided_is_explained(cli):
    save_session(grantee(), Path("g.toml"))
    assert "top of its range" in cli("open", "g.toml", typed=["demand +22%", "brief b.docx"]).text
    assert "top of its range" not in cli("open", "g.toml", typed=["hours +50% demand +5%", "brief c.docx"]).text


def test_a_goal_has_a_margin_of_room_and_so_a_range_that_she_can_hand_in(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["reach 6000 clients", "keep goal", "save"])
    cyp = cli("brief", "g.toml", "--scenario", "goal", "--output", "b.docx", "--format", "json").json["total"]["cyp"]
    assert cyp["low"] > 2 / 3 * cyp["value"]


def test_a_closure_that_loses_no_care_is_not_argued_against(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["close B in July and move its patients and staff to A", "brief b.docx"])
    # 6,176 of overhead a month, for 30 months.
    assert "We request approval for closing Clinic B from July 2027. It saves $18" in word_text("b.docx")


def test_staff_who_bring_nobody_are_credited_with_nobody(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["pay +3% yearly", "staff +2 cost 7000", "keep nurses", "save"])
    asked = cli("brief", "g.toml", "--scenario", "nurses", "--format", "json").json
    assert asked["total"]["clients"]["value"] == approx(0, abs=0.5) and sum(asked["request"]) > 2 * 7000 * 36


def test_a_cut_with_inflation_is_set_against_the_plan_at_those_prices(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["budget -15%", "costs +4% yearly", "brief b.docx"])
    # 1,898,700 a year, times 1, 1.04 and 1.0816: 1.90, 1.97 and 2.05 million. 85% of three years is 4.84.
    text = word_text("b.docx")
    assert "We request $5.92 million over 3 years, to keep the present services as costs rise" in text
    assert re.search(r"After the cut( \| 1,61[3-5],000){3}", text) and "would leave it $1.078 million short" in text


def test_a_flat_budget_with_inflation_asks_for_what_keeps_up(cli):
    save_session(grantee(), Path("g.toml"))
    text = cli("open", "g.toml", typed=["flat funding and 4% inflation", "brief b.docx"]).text
    # 1,898,700 a year, times 4% and then 8.16%.
    assert "it would cost $76,9" in text and "We request $231,000 more over 3 years" in word_text("b.docx")


@pytest.mark.parametrize(
    ("grant", "asked"),
    [
        ("20,000", "We request approval to spend $24,000 over 2 years on 1 more staff. New funding from Gates brings"),
        ("5,000", "We request $14,000 over 2 years, for 1 more staff. That costs $24,000, of which new funding"),
    ],
)
def test_a_new_grant_is_taken_off_the_request_that_it_is_for(cli, file, grant, asked):
    # A nurse at 1,000 a month for two years.
    cli("open", file, typed=[f"funding +{grant} named Gates", "staff +1 cost 1,000", "brief b.docx"])
    text = word_text("b.docx")
    assert asked in text
    assert f"New funding | {grant} | {grant} | {2 * int(grant[:-4])},000" in text


def test_the_brief_for_a_goal_shows_that_it_is_met(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["reach 6000 clients", "brief b.docx"])
    assert "By 2029 it serves 6,000 women a year." in word_text("b.docx")


@pytest.mark.parametrize(
    ("lines", "row"),
    [
        (["full 75%", "funding -4,000,000"], f"75% | {OWN_ESTIMATE}"),
        (["funding -4,000,000"], "100% | assumed"),
        (["reach 18000 cyp"], "100% | assumed"),
    ],
)
def test_the_annex_says_how_full_the_clinics_are_taken_to_be(cli, lines, row):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=[*lines, "brief b.docx"])
    assert f"How full are the clinics now? | {row}" in word_text("b.docx")


def test_a_goal_is_asked_for_as_a_years(cli):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=["reach 18000 cyp", "brief b.docx"])
    assert "for reaching 18,000 couple-years of protection (CYP) a year by 2029" in word_text("b.docx")


@pytest.mark.parametrize("line", ["funding -160,000 named USAID", "budget 1,740,000 staff shrink"])
def test_a_cut_that_spare_room_absorbs_is_argued_against_and_not_asked_for(cli, line):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=[line, "brief b.docx"])
    text = word_text("b.docx")
    assert "We request that the budget stay at $5.7 million" in text
    assert "would take $480,000 out of it, and would take away staff or hours" in text
    assert re.search(r"no woman is turned away at today's demand\. But the clinics go from 8[23]% to 9\d% full", text)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("no Depo from March to May", "a stock-out of injectable from March 2027 through May 2027"),
        ("close B for 6 weeks in June", "closing Clinic B for 6 weeks from June 2027"),
    ],
)
def test_a_loss_of_care_that_takes_no_money_is_not_written_up_as_a_cut(cli, line, words):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=[line, "brief b.docx"])
    text = word_text("b.docx")
    assert f"We ask that services be kept as planned. This is what would be lost with {words}." in text
    assert [each for each in ("After the cut", "out of it", "for each pregnancy") if each in text] == []


def brief_after(cli, session, *lines):
    name = str(len(list(Path().iterdir())))  # a test may write several
    save_session(session, Path(f"{name}.toml"))
    cli("open", f"{name}.toml", typed=[*lines, f"brief {name}.docx"])
    return word_text(f"{name}.docx")


def test_a_grant_that_another_replaces_brings_the_staff_back_and_is_no_saving(cli):
    lines = 'funding -800,000 named "Title X" from 2027-07', "funding +800,000 named state from 2027-07"
    text = brief_after(cli, grantee(), *lines)
    assert "We request $5.7 million over 3 years to provide" in text
    assert "The plan counts on new funding from state from July 2027." in text


def test_a_larger_budget_adds_no_risk_of_a_loss_to_a_request(cli):
    plain, funded = (brief_after(cli, sub_county(), *more, "mobile 4") for more in ([], ["budget +10%"]))
    assert re.findall(r"Couple-years.*", plain) == re.findall(r"Couple-years.*", funded)


def test_what_she_does_about_a_loss_is_no_part_of_it(cli):
    lines = "sources county 12,000,000; USAID 6,000,000", "funding -50% named USAID", "self-injection 30%"
    text = brief_after(cli, sub_county(), *lines)
    assert "A cut of KES 3,000,000 a year from USAID would take KES 9 million out of it" in text
    assert "That allows for self-injection." in text


def test_inflation_is_not_charged_to_the_pregnancies_that_workers_avert(cli):
    # 18 million a year, with 7% and then 14.49% on top, is 3.87 million more.
    text = brief_after(cli, sub_county(), "costs +7% yearly", "workers 30")
    assert "About KES 3.9 million of the whole meets rising costs." in text
    assert 8_000 < int(re.search(r"KES ([\d,]+) for each pregnancy", text)[1].replace(",", "")) < 11_000


def test_a_hire_is_asked_for_as_pay_and_says_what_room_it_gives(cli):
    text = brief_after(cli, fpplanner.load("example:district"), "staff +2 cost 150")
    assert "Staff and overhead | 3,600 | 3,600 | 3,600 | 10,800" in text
    assert re.search(r"The clinics would be 9\d% full, against 8\d% with this request", text)


def test_new_funding_by_itself_is_what_is_asked_for(cli):
    # 2 million a year for eighteen months.
    save_session(sub_county(), Path("k.toml"))
    lines = ["funding -4,000,000 named USAID", "keep loss", "funding +2,000,000 named county from 2028-07"]
    shown = cli("open", "k.toml", typed=[*lines, "brief b.docx against loss", "brief c.docx"]).text
    assert "We request KES 3 million over 3 years, as new funding from county" in word_text("b.docx")
    assert "Still to find" not in word_text("b.docx") and "To ask for the new funding instead" in shown


def test_a_plan_says_what_the_new_funding_that_it_counts_on_brings(cli):
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["funding +250,000 named Gates from 2027-07 through 2029-06", "brief b.docx"])
    assert "That brings $500,000." in word_text("b.docx")


def test_a_rise_in_costs_is_taken_as_gently_as_any_other_cut(cli):
    # Clinics that are 82% full can give up the hours that a 3% raise costs.
    save_session(grantee(), Path("g.toml"))
    cli("open", "g.toml", typed=["pay +3% yearly", "brief b.docx"])
    text = word_text("b.docx")
    assert "no woman is turned away at today's demand" in text and "Staff and hours would be cut by up to" in text
    assert "What change is expected? | 3% higher pay each year" in text


def test_a_loss_of_funding_is_the_sum_that_she_knows(cli):
    # 90,000 a year for thirty months.
    save_session(grantee(), Path("g.toml"))
    cli(
        "open",
        "g.toml",
        typed=["sources Medicaid 900,000; others the rest", "funding -10% named Medicaid from 2027-07", "brief b.docx"],
    )
    assert "At stake | 45,000 | 90,000 | 90,000 | 225,000" in word_text("b.docx")


@pytest.mark.parametrize(("more", "is_told"), [("+10%", True), ("+60%", False)])
def test_staff_are_not_credited_with_women_for_whom_there_is_room(cli, more, is_told):
    save_session(grantee(), Path("g.toml"))
    shown = cli("open", "g.toml", typed=["staff +3", f"demand {more}", "brief b.docx"]).text
    assert ("room for these women without the added staff" in shown) == is_told


def test_the_annex_says_that_the_facilities_that_stay_open_are_taken_to_have_room(cli):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=["close facilities share 20%", "brief b.docx"])
    assert "room for the women who move? | Yes" in word_text("b.docx") and "worst case" not in word_text("b.docx")


def test_self_injection_asks_for_its_costs_and_a_small_difference_has_exact_sides(cli):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=["self-injection 25% from 2027-07", "keep si", "save", "brief b.docx"])
    text = word_text("b.docx")
    assert "more over 3 years, for self-injection" in text and "Expected savings on clinic visits" in text
    women = [
        sum(cli("run", "k.toml", *own, "--format", "json").json["yearly"]["clients"]) / 3
        for own in ([], ["--scenario", "si"])
    ]
    shown = re.search(r"on average \| ([\d,]+) \| ([\d,]+)", text).groups()
    assert [int(each.replace(",", "")) for each in shown] == approx(women, abs=1)


@pytest.mark.parametrize(
    ("line", "row"),
    [("dropout -20% cost 1,500", "Staff and overhead"), ("demand +5% cost 1,500", "Publicity and promotion")],
)
def test_what_brings_a_change_about_is_in_its_budget(cli, file, line, row):
    cli("open", file, typed=[line, "brief b.docx"])
    assert f"{row} | 18,000 | 18,000 | 36,000" in word_text("b.docx")


def brief_of(cli, program, *lines):
    save_session(program(), Path("p.toml"))
    return cli("open", "p.toml", typed=[*lines, "brief b.docx"]).text


def test_a_closures_harm_is_not_blamed_on_a_cut_that_spare_room_would_absorb(cli):
    shown = brief_of(cli, grantee, "funding -160,000 named USAID", 'close "Clinic C"')
    assert "Taken by fewer staff or hours alone, the cut would mean no loss of care." in shown


def test_a_rise_in_the_price_of_supplies_is_not_charged_to_what_the_request_buys(cli):
    # 260 implants a month at KES 564.60 more, for two years, and some wasted.
    shown = brief_of(cli, sub_county, "dropout -20% cost 50,000", "prices +100% for implant from 2028-01")
    rises = float(re.search(r"About KES ([\d.]+) million of the whole meets rising costs", shown)[1])
    assert rises == approx(260 * 24 * 564.6 / 1e6, rel=0.06)


def test_what_is_spent_before_a_loss_does_not_make_it_look_smaller(cli):
    # 4 million a year for thirty months.
    shown = brief_of(cli, sub_county, "funding -4,000,000 named USAID from 2027-07", "workers 20")
    assert "would take KES 10 million out of it" in shown and "taken to be full now, which is the worst case" in shown


def test_a_request_says_how_many_more_women_it_would_turn_away(cli):
    assert "more women who would be turned away" in brief_of(cli, grantee, "dropout -50%")


def test_the_range_of_a_new_service_allows_for_an_effect_that_is_half_as_large_or_half_larger(cli):
    save_session(sub_county(), Path("p.toml"))
    cli("open", "p.toml", typed=["postpartum 100", "keep new", "save"])
    cyp = cli("brief", "p.toml", "--scenario", "new", "--format", "json").json["total"]["cyp"]
    assert cyp["low"] < 0.6 * cyp["value"] and cyp["high"] > 1.4 * cyp["value"]


def test_a_limit_that_only_the_change_has_does_not_skew_its_range(cli):
    save_session(sub_county(), Path("p.toml"))
    cli(
        "open",
        "p.toml",
        typed=["close facilities share 13.6% from 2028-01 full", "workers 90 from 2028-01", "keep new", "save"],
    )
    cyp = cli("brief", "p.toml", "--scenario", "new", "--format", "json").json["total"]["cyp"]
    assert cyp["low"] < cyp["value"] < cyp["high"]
    assert cyp["value"] - cyp["low"] == approx(cyp["high"] - cyp["value"], rel=0.1)


def test_a_method_that_adds_protection_and_needs_fewer_visits_is_asked_for_by_its_cyp(cli):
    save_session(grantee(), Path("p.toml"))
    cli("open", "p.toml", typed=["offer iud", "keep copper", "save"])
    found = cli("brief", "p.toml", "--scenario", "copper", "--format", "json").json
    cyp = [
        sum(cli("run", "p.toml", *own, "--format", "json").json["yearly"]["cyp"])
        for own in ([], ["--scenario", "copper"])
    ]
    assert (found["kind"], found["total"]["cyp"]["value"]) == ("more", approx(cyp[1] - cyp[0]))


def test_a_service_that_a_cut_cannot_pay_for_is_not_blamed_on_the_cut(cli):
    shown = brief_of(cli, sub_county, "funding -4,000,000 named USAID from 2028-01", "workers 40")
    assert "Much of this loss comes from 40 community workers." in shown


def test_the_annex_has_only_the_last_word_on_who_transfers(cli):
    brief_of(cli, grantee, 'close "Clinic B" from 2027-07', 'close "Clinic B" send 50% to "Clinic A"')
    assert "would go to Clinic A?" in word_text("b.docx") and "your other clinics" not in word_text("b.docx")


def test_income_that_comes_back_with_the_visits_is_no_more_than_was_lost(cli):
    sources = "sources Title X 800,000; Medicaid 1,100,000"
    lines = [sources, 'funding ends named "Title X" from 2028-01', "funding +800,000 named state from 2028-01"]
    lost, back = re.findall(r"could be about \$([\d,]+) (?:lower|higher) over", brief_of(cli, grantee, *lines))[:2]
    assert int(back.replace(",", "")) == approx(int(lost.replace(",", "")), rel=0.05)


def test_a_freeze_is_no_saving(cli):
    lines = ["sources Title X 800,000; Medicaid 1,100,000", 'funding ends named "Title X" from 2027-04 through 2027-09']
    shown = brief_of(cli, grantee, *lines)
    assert "would deepen the cut" in shown and "the saving" not in shown


def test_a_stock_out_names_the_doses_that_are_lacking_and_who_comes_back(cli):
    """310 new patients and 1,050 revisits a month each need a dose."""
    shown = brief_of(cli, sub_county, "stockout injectable from 2027-04 through 2027-06")
    assert "lacking are about 4,100 doses" in shown and "would get a method later" in shown


def test_a_loss_says_on_the_page_how_many_of_the_staff_go(cli):
    shown = brief_of(cli, grantee, 'funding -800,000 named "Title X" staff shrink')
    assert re.search(r"Staff and hours would be cut by up to 4\d%", shown)  # the money falls by 42%


def test_a_ratio_per_client_does_not_count_against_a_method_that_needs_fewer_visits(cli):
    brief_of(cli, grantee, "offer iud")
    shown = word_text("b.docx")
    assert "Pregnancies averted are left out" in shown and "Unintended pregnancies averted" not in shown


def test_workers_who_replace_facilities_are_as_unsure_as_they_are_alone(cli):
    """Half of their gain either way, which is more than the net loss."""
    save_session(sub_county(), Path("p.toml"))
    swap = ["close facilities share 13.6%", "workers 30", "keep swap", "use base", "workers 30", "keep alone", "save"]
    cli("open", "p.toml", typed=swap)
    both, alone = (
        cli("brief", "p.toml", "--scenario", name, "--output", f"{name}.docx", "--format", "json").json["total"]["cyp"]
        for name in ("swap", "alone")
    )
    assert both["high"] - both["low"] == approx(0.9 * alone["value"], rel=0.15)
    assert "and adding 30 community workers" in word_text("swap.docx")


def test_a_post_partum_package_has_its_own_line_and_says_that_it_counts_on_room(cli):
    save_session(sub_county(), Path("k.toml"))
    cli("open", "k.toml", typed=["postpartum 200 cost 500", "brief b.docx"])
    text = word_text("b.docx")
    assert "Post-partum package | 1,200,000 | 1,200,000 | 1,200,000" in text and "Staff and overhead" not in text
    assert "How full are the clinics now? | not known | assumed: the present staff can give the added visits" in text
