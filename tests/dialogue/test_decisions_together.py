"""One decision on top of another. The grantee's clinics are 82% full, and 65% of its $1.9M is fixed."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.report.brief import brief_report
from fpplanner.report.document import Paragraph, Table
from fpplanner.report.orders import data
from tests.plans import grantee, sub_county

KENYA, GRANTEE = sub_county(), grantee()
SOURCES = "sources county 12 million; USAID 6 million"


def talk(plan, *lines):
    conversation = replace(Conversation.on(Unattended(), plan), may_save=False)
    return conversation, [answer(conversation, line) for line in lines][-1]


def said(done):
    return " ".join(block.text for block in done.report.blocks() if isinstance(block, Paragraph))


def test_a_small_loss_takes_no_more_staff_than_it_must():
    conversation, done = talk(GRANTEE, "funding -130,000 named state")
    assert f"change by -{math.ceil(100 * 130_000 / (0.65 * 1.9e6))}%" in said(done)
    assert conversation.results.whole_run("refused") == approx(0, abs=0.5)


def test_a_grant_that_replaces_another_brings_the_staff_back():
    lost, replaced = "funding -6,000,000 named USAID from 2027-07", "funding +3,000,000 named county from 2027-07"
    both, net, idle = (
        talk(KENYA, *lines)[0].results
        for lines in (
            [lost, replaced],
            ["funding -3,000,000 named USAID from 2027-07"],
            [lost, f"{replaced} staff stay"],
        )
    )
    assert both.whole_run("cyp") == approx(net.whole_run("cyp"), rel=0.01)
    assert both.yearly("cost")[1] == approx(15e6, rel=0.02)
    assert idle.yearly("cost")[1] < 12.3e6


def test_new_money_hires_nobody_where_nobody_was_let_go():
    conversation, _ = talk(KENYA, "full 100%", "demand +20%", "budget 20,000,000", "funding +3,000,000 named UNFPA")
    assert conversation.results.yearly("cost_fixed") == talk(KENYA, "help")[0].results.yearly("cost_fixed")


def test_a_service_beside_a_loss_is_held_back_by_the_budget_and_costs_more():
    text = said(talk(KENYA, SOURCES, "lose USAID, add 45 CHWs")[1])
    assert "held back by the budget" in text and "more a year" in text and "for -" not in text


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("county allocation goes up by 15%", "funding +1,800,000 named county"),
        ("county raises its share to 16M from July 2028", "funding +4,000,000 named county from 2028-07"),
        ("USAID goes down to 2 million", "funding -4,000,000 named USAID"),
        ("USAID only gives 2 million from 2028", "funding -4,000,000 named USAID from 2028-01"),
        ("what happens without USAID", "funding ends named USAID"),
        ("if USAID leaves what should we cut first", "cut 6,000,000"),
    ],
)
def test_a_listed_source_is_not_the_whole_budget(line, command):
    assert talk(KENYA, SOURCES, line)[1].commands == [command]


@pytest.mark.parametrize(
    "line",
    [
        "Global Fund ends in 2028",
        "Global Fund money is cut by half",
        "county reduces our allocation by 25%",
        "USAID goes up to 2 million",
        "USAID will give 8 million from 2028",
    ],
)
def test_what_the_listed_sources_put_in_doubt_gets_a_menu(line):
    with pytest.raises(NotUnderstood):
        talk(KENYA, SOURCES, line)


@pytest.mark.parametrize("line", ["drop the mobile clinics", "forget the mobile clinics"])
def test_a_service_that_was_just_added_can_be_dropped(line):
    conversation, _ = talk(KENYA, "add 2 mobile clinics a week", line)
    assert not conversation.now.has_changes


def test_one_that_is_kept_can_no_longer_be_dropped():
    with pytest.raises(PlanError, match='type undo, or "use base"'):
        talk(KENYA, "mobile 4", "keep outreach", "drop the mobile clinics")


def test_days_by_the_week_are_written_up_as_such():
    conversation, _ = talk(KENYA, "add 2 mobile clinics a week")
    assert conversation.session.value("funders.purpose") == "2 mobile outreach days a week"


def test_a_worker_costs_the_same_whatever_she_gives_and_whatever_came_before():
    talks = (["workers 10 giving pill"], ["workers 10 giving condom"], ["hours -30%", "workers 10"])
    costs = {talk(GRANTEE, *lines)[0].results.monthly("cost_fixed", agency="community workers")[5] for lines in talks}
    assert len(costs) == 1


def test_closing_some_facilities_also_gives_the_loss_if_the_others_are_full():
    close = "close facilities share 30% send 50%"
    lost = talk(KENYA, f"{close} full")[0].results.whole_run("cyp") / talk(KENYA, "help")[0].results.whole_run("cyp")
    assert f"If they are full, CYP would change by {lost - 1:.1%}" in said(talk(KENYA, close)[1])


@pytest.mark.parametrize("line", ["workers 40", "demand +20%"])
def test_the_facilities_that_stay_open_have_room_for_what_is_added_later(line):
    """Workers add as much as they would have. More demand adds 15% less, as those women are out of reach."""
    close = "close facilities share 30% send 50%"
    plan, closed, added, both = (
        talk(KENYA, *lines)[0].results.whole_run("new_patients") for lines in (["help"], [close], [line], [close, line])
    )
    assert both - closed == pytest.approx((added - plan) * (1 if line == "workers 40" else 0.85), rel=0.01)


def test_changes_lists_decisions_and_their_inputs_on_request():
    conversation, done = talk(KENYA, "workers 40", "budget +5%", "changes")
    assert next(iter(done.report.blocks())).rows == [["40 community workers"], ["budget +5%"]]
    assert next(iter(answer(conversation, "changes all").report.blocks())).header == ["Input", "Was", "Now"]


def test_an_order_with_the_stock_on_hand_is_shown_once():
    done = talk(KENYA, "how much Depo to order, we have 200 doses on hand")[1]
    assert sum(isinstance(block, Table) for block in done.report.blocks()) == 1


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("Gates gives back half of it from January 2028", "funding +3,000,000 named Gates from 2028-01"),
        ("the county makes up a third of the loss", "funding +2,000,000 named county from 2027-07"),
        ("Gates makes up for the loss", "funding +6,000,000 named Gates from 2027-07"),
        ("USAID comes back in January 2029", "funding +6,000,000 named USAID from 2029-01"),
    ],
)
def test_a_loss_is_made_up(line, command):
    assert talk(KENYA, SOURCES, "funding ends named USAID from 2027-07", line)[1].commands == [command]


def test_a_change_in_a_source_begins_when_that_does():
    conversation, _ = talk(KENYA, "funding +3,000,000 named Gates from 2028-01", "pay +1%", "Gates ends")
    assert conversation.results.yearly("funding") == approx([18e6] * 3, rel=0.001)


def test_a_correction_of_a_kept_service_adds_none():
    with pytest.raises(NotUnderstood, match="no change that can still be revised"):
        talk(KENYA, "workers 40", "keep more", "make it 20 CHWs")


@pytest.mark.parametrize("line", ["close Clinic C instead of Clinic B", "at Clinic C instead"])
def test_another_clinic_closes_in_its_place(line):
    session = talk(GRANTEE, "close B in July and send half to A", line)[0].session
    assert [session.value("closes", f"Clinic {each}") is not None for each in "BC"] == [False, True]


def test_the_rest_of_a_clinics_women_are_those_not_yet_sent():
    done = talk(GRANTEE, "close C and send 30% to A", "send the rest of Clinic C's patients to B")[1]
    assert done.commands == ['close "Clinic C" send 70% to "Clinic B"']


def test_money_that_is_left_while_women_are_refused_is_pointed_out():
    assert "of the budget is left" in said(talk(KENYA, "budget -30%", "hours -50%")[1])
    assert "of the budget is left" not in said(talk(KENYA, "budget -30%", "hours -30%")[1])


def written_up(plan, *lines):
    conversation, _ = talk(plan, *lines, "keep request")
    blocks = brief_report(conversation.session, conversation.now.plan, "request").blocks()
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


def test_a_request_is_not_credited_with_a_cap_that_was_tried_and_lifted():
    growth = ["costs +6% yearly", "keep real"]
    detour = ["budget 18,000,000", "keep capped", "workers 40", "budget none"]
    assert written_up(KENYA, *growth, *detour) == written_up(KENYA, *growth, "workers 40")


def test_a_request_that_lifts_the_plans_own_cap_says_so():
    text = written_up(KENYA, "budget -10%", "keep base", "workers 40", "budget none")
    assert "for 40 community workers and the women whom the present budget turns away" in text


def test_a_loss_is_written_up_with_the_money_that_makes_up_for_part_of_it():
    text = written_up(KENYA, "funding -6,000,000 named USAID", "funding +2,000,000 named Gates")
    assert "from USAID, even with new funding from Gates, would take KES 12 million" in text


def test_a_source_does_not_end_twice():
    with pytest.raises(PlanError, match="USAID gives nothing in January 2029"):
        talk(KENYA, SOURCES, "funding ends named USAID from 2027-07", "funding ends named USAID from 2029-01")


@pytest.mark.parametrize(
    ("earlier", "funding"),
    [
        ("funding ends named USAID from 2029-01", [18e6, 12e6, 12e6]),
        ("funding +1,000,000 named USAID through 2028-12", [19e6, 12e6, 12e6]),
    ],
)
def test_a_source_that_ends_takes_no_more_than_it_gives(earlier, funding):
    conversation, _ = talk(KENYA, SOURCES, earlier, "funding ends named USAID from 2028-01")
    assert conversation.results.yearly("funding") == approx(funding, rel=0.001)


def test_a_source_grows_year_on_year():
    assert talk(KENYA, SOURCES, "county funding up 10% every year")[0].results.yearly("funding") == approx(
        [18e6, 6e6 + 12e6 * 1.1, 6e6 + 12e6 * 1.1**2], rel=0.001
    )


def test_no_more_can_have_come_anyway_than_walk_in():
    # The sub-county starts 70 women a month on the pill, and the workers 300.
    conversation, done = talk(KENYA, "workers 100 giving pill")
    assert "of whom 230 are new" in said(done)
    assert conversation.results.monthly("new_patients", method="pill")[0] == approx(300, rel=0.01)


def test_a_budget_for_some_months_says_what_it_cannot_save():
    # Fixed costs are 65% of Ksh 1.5 million a month.
    assert "take spending over the budget" in said(talk(KENYA, "budget -50% from 2028-01 through 2028-06")[1])


def test_a_donors_money_is_not_the_whole_budget():
    assert talk(KENYA, "Global Fund money is cut by half")[1].commands == ['funding -50% named "Global Fund"']


def test_a_figure_for_one_step_is_left_out_beside_the_table_of_two():
    assert "CYP would change" not in said(talk(KENYA, "sites 22", "cut the budget 20% and close 3 facilities")[1])


def test_why_says_so_where_nothing_moves():
    assert "hardly moves" in said(talk(KENYA, "why are costs going up")[1])
    assert "hardly moves" not in said(talk(KENYA, "pay +5% yearly", "why are costs going up")[1])


def test_a_nurse_for_each_facility_is_one_for_each():
    assert talk(KENYA, "an extra nurse for each of the 22 facilities")[1].commands == ["staff +22"]


@pytest.mark.parametrize(
    "line", ["half the county money goes to salaries", "the county brings in 14 million from 2028"]
)
def test_what_a_source_gives_or_pays_for_is_no_change_in_it(line):
    with pytest.raises(NotUnderstood):
        talk(KENYA, SOURCES, line)


@pytest.mark.parametrize(
    ("line", "word"),
    [("add 2 receptionists", '"receptionists"'), ("show users by ward", '"ward"'), ("double it", "menu")],
)
def test_what_the_plan_lacks_is_named_in_her_words(line, word):
    with pytest.raises(NotUnderstood, match=word) as raised:
        talk(KENYA, line)
    assert "_" not in str(raised.value) and "mobile" not in str(raised.value)


def test_spending_beyond_the_funding_is_told_where_a_limit_begins_later():
    conversation, done = talk(GRANTEE, "staff +2 cost 5,000", "budget -20% from 2029-01")
    over = sum(conversation.results.yearly("cost")[:2]) - 2 * 1.9e6
    assert over == approx(2 * 5000 * 24, rel=0.03) and f"passes your funding by ${over:,.0f}" in said(done)
    assert "passes your funding" not in said(talk(GRANTEE, "budget -20% from 2029-01")[1])


@pytest.mark.parametrize(("demand", "is_full"), [("+40%", True), ("+1%", False)])
def test_a_stock_out_that_raises_the_patients_of_full_clinics_says_why(demand, is_full):
    _, done = talk(GRANTEE, f"demand {demand}", "stockout injectable from 2028-01 through 2028-06")
    table = next(block for block in done.report.blocks() if isinstance(block, Table))
    assert (table.rows[0][3].value > 0) == ("only because the clinics are full" in table.note) == is_full


US_SOURCES = "sources Title X 800,000; Medicaid 900,000; fees 200,000"


def test_lost_income_is_not_spread_over_the_years_before_the_loss():
    # C gives a fifth of the visits, and so earns a fifth of 1,100,000.
    text = said(talk(GRANTEE, US_SOURCES, 'close "Clinic C" from 2029-01')[1])
    assert "could be about $220,000 lower over the whole run. " in text


def test_sources_alone_shows_those_that_the_plan_has():
    for line in ("sources", "where does our money come from?"):
        tables = [each for each in talk(GRANTEE, US_SOURCES, line)[1].report.blocks() if isinstance(each, Table)]
        assert any([str(row[0]) for row in each.rows[:3]] == ["Title X", "Medicaid", "fees"] for each in tables)


def test_layoffs_say_what_they_save_and_whether_a_cut_took_staff_already():
    assert "Only their own pay is saved" in said(talk(GRANTEE, "staff -1")[1])
    assert "on top of the staff that the cut took" in said(talk(GRANTEE, US_SOURCES, "lose Title X", "staff -1")[1])


def test_an_undated_change_that_follows_a_dated_one_with_and_is_asked_about():
    with pytest.raises(NotUnderstood) as raised:
        talk(GRANTEE, US_SOURCES, "we lose Title X from January 2028", "and we lay off 2 nurses")
    assert raised.value.suggestions == ["staff -2 from 2028-01", "staff -2"]


@pytest.mark.parametrize(
    ("line", "sent"),
    [
        ("send them to Clinic A instead", 'send 100% to "Clinic A"'),
        ("half of its patients", 'to "Clinic B" send 50%'),
        ("what if only half of them go", 'to "Clinic B" send 50%'),
    ],
)
def test_the_transfer_of_a_closure_is_revised(line, sent):
    done = talk(GRANTEE, "close Clinic C in July and send its patients to Clinic B", line)[1]
    assert done.commands == ["undo", f'close "Clinic C" from 2027-07 {sent}']


def test_fewer_clients_with_more_users_are_explained():
    table = next(each for each in talk(KENYA, "self-injection 30%")[1].report.blocks() if isinstance(each, Table))
    assert table.rows[1][3].value < 0 < table.rows[0][3].value and "only the women with a visit" in table.note


def test_with_no_budget_at_all_no_months_are_said_to_be_outside_it():
    assert "passes your funding" not in said(talk(GRANTEE, "staff +2 cost 5,000")[1])


def test_supplies_for_some_months_are_added_up():
    conversation, done = talk(KENYA, "how many implants should I order for the next six months")
    table = next(each for each in done.report.blocks() if isinstance(each, Table))
    listed = conversation.results.to_dict()["methods"]["implant"]["monthly"]["insertions"]
    orders = [
        each for each in data(conversation.results) if each["method"] == "implant" and each["ordered"] <= "2027-06"
    ]
    assert (table.title, len(orders)) == ("Supplies for Jan-Jun 2027", 2)
    assert [cell.value for cell in table.rows[0][1:3]] == approx([sum(listed[:6]), sum(o["units"] for o in orders)])


def test_a_funding_gap_that_a_budget_hides_says_so():
    assert "a shortfall is no gap here" in said(talk(GRANTEE, "budget -10%", "show funding gap")[1])
    assert "no gap here" not in said(talk(GRANTEE, "pay +10%", "show funding gap")[1])


def test_a_brand_of_copper_iud_is_not_the_plans_hormonal_one():
    with pytest.raises(PlanError, match="Paragard"):
        talk(GRANTEE, "stop Paragard")
    assert talk(GRANTEE, "stop Mirena")[0].results.whole_run("refused", method="hormonal_iud") > 100
