"""The conversations about a cut, and about a goal for the whole program."""

import math
import re
from dataclasses import astuple

from fpplanner.analysis.changes.cut import TRANSFER, read_cut, ways_to_cut
from fpplanner.analysis.changes.present import Months, Present, at, reports_clients
from fpplanner.analysis.changes.reach import GOALS, Reached, reach, with_budget_to_match
from fpplanner.analysis.changes.resources import NO_MARGIN, room_of, with_fixed_costs, without_a_limit
from fpplanner.analysis.deciding.goal import read_goal
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.measures import measure_called
from fpplanner.analysis.whatif import relative_factor
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.numbers import plain_number, signed_percent, tidy
from fpplanner.common.text import name_words
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.cut_in_hand import cut_in_hand, share_of_her_budget
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import Form, NotAForm, read_name
from fpplanner.dialogue.prompt.solve import choose_measure
from fpplanner.dialogue.question import Question
from fpplanner.report.cut import cut_report
from fpplanner.report.document import Cell, Number, Paragraph, Report, Table, message
from fpplanner.report.tables import label, number
from fpplanner.report.terminal import progress
from fpplanner.session.remarks import A_CUT, HOW_FULL, HOW_IT_IS_TAKEN
from fpplanner.session.session import Session

_USUAL_CUT = 0.2
_SAME_SHARE = 0.005
_LEAVE = "leave"


def take_cut(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, lambda _, size: read_cut(conversation.outline, size), "from staff sites")
    if form.typed.get("staff", "stay") != "stay":
        raise NotAForm('Only "staff stay" and "sites stay" can be added.')
    form.need_costs()
    ask_how_full(form)
    session, before, held = conversation.session, conversation.outline, None
    if not {"", "from"} <= form.typed.keys() and (in_hand := cut_in_hand(conversation, form.typed.get(""))):
        before, form.typed[""], form.typed["from"] = in_hand
        held = before.session.put(at("costs.budget").field.key, session.raw(at("costs.budget").field))
    question = Question(
        "How large is the cut?",
        "",
        "a percentage, or an amount a year",
        _USUAL_CUT,
        f"{_USUAL_CUT:.0%}",
        lambda size: read_cut(before, size),
        tip="assumed",
    )
    share, since = form.get("", question), form.typed.get("from", session.start)
    with progress("Trying the ways", 3) as advance:
        ways = ways_to_cut(before, share, since, advance, held, form.typed.keys() & {"staff", "sites"})
    own = share_of_her_budget(conversation, since) if held else None
    is_other = own is not None and abs(own - share) > _SAME_SHARE
    hint = "That share is of what the plan would cost with your other changes." if is_other else ""
    if "staff" in form.typed:
        hint = f'All staff stay, so the cut falls on patients. "cut {share:.0%}" has gentler ways. {hint}'.strip()
    report = conversation.remember("cut", cut_report(before, ways, share, since, hint))
    if not conversation.asker.interactive:
        return report
    conversation.asker.show(
        Paragraph(report.title, "heading"), *report.blocks(), *([Paragraph(hint, "note")] if hint else [])
    )
    by_name = {way.name: way for way in ways if way.fits}
    choice = conversation.asker.pick(
        "Try one of them?", {_LEAVE: "No, leave the plan as it is"} | {n: n for n in by_name}
    )
    if choice == _LEAVE:
        return message("The plan is as it was. The table goes in the next report that you export.")
    form.typed[""] = False if held else f"{plain_number(100 * share, 6)}%"  # a follow-up cannot resize an earlier loss
    form.assumptions.append(f"{HOW_IT_IS_TAKEN} {choice} [the program's choice]")
    if by_name[choice].closes_a_site:
        form.assume("What share of the women of a closed site would go to another?", f"{TRANSFER:.0%}", ASSUMED)
    return form.done("cut", f"{A_CUT} {own or share:.0%}", by_name[choice].results.session, is_good=False)


def _with_recruiting(form: Form, changed: Session, agency: str | None) -> tuple[Session, float]:
    """More women do not come by themselves. Also gives what bringing them in costs in a year."""
    before, after = (Present(each, each.start) for each in (form.session, changed))
    women = max(0.0, after.of("new_patients") - before.of("new_patients"))
    text = f"What is spent a month on outreach or advertising, to bring in {women:,.0f} more new patients a month?"
    each = tidy(before.visit_cost / 2, 2)
    source = f"assumed: {form.shown(each)} for each, which is half of a visit's cost with its overhead"
    cost = form.money("cost", text, women * each, source, by_month=True)
    months = Months(since=changed.start, until=None)
    changed = with_fixed_costs(changed, before, cost, agency, months, "costs.promotion")
    return with_budget_to_match(changed), 12 * cost


def _room_table(plan: Session, found: Reached) -> Table:
    room = {each: own for each, own in found.room.items() if plan.value("closes", each) is None}
    rows: list[list[Cell]] = [[name_words(each), *map(Number, astuple(own))] for each, own in room.items()]
    unknown = [each for each in room if room_of(plan, each, plan.start) == math.inf]
    note = "A clinic that needs more room gets it, for as much more pay."
    if len(unknown) < len(room):
        note += f" It is kept to {NO_MARGIN:.0%} full, or as full as it is now, so that a busy month fits."
    if unknown:
        note += ' One with no limit is taken to be full. If it is not, undo this and type "full 70%".'
    return Table("", ["Visits a month", "Room now", "Busiest month", "Room needed"], rows, note)


def reach_for(conversation: Conversation, text: str) -> Report:
    form, results = Form(conversation, text, read_name, "by at cost"), conversation.outline
    size, _, rest = form.typed.get("", "").partition(" ")
    typed, words = (size, rest) if any(map(str.isdigit, size)) else ("", form.typed.get("", ""))
    measure = (
        (measure_called(words) or words.replace(" ", "_"))
        if text
        else choose_measure(conversation, "A goal for what?", GOALS)
    )
    if words.lower() in ("users", "patients") and reports_clients(conversation.session):
        measure = "clients"
    if measure not in GOALS:
        raise NotAForm(f'A goal for the program is like "reach 6000 clients". It can be for: {", ".join(GOALS)}.')
    factor = relative_factor(typed)
    goal = factor or (read_goal(results, measure, typed) if typed else None)
    goal = goal or conversation.asker.ask(
        Question("How many, in a year?", read=lambda each: read_goal(results, measure, each))
    )
    years = {name: name for name in results.years}
    if "by" in form.typed:
        year = min((form.typed["by"] - conversation.session.start) // 12, len(years) - 1)
    else:
        year = results.years.index(conversation.asker.pick("By which year?", years, results.years[-1]))
    agency, what = form.typed.get("at"), label(results, measure)
    goal *= (results.yearly(measure, agency=agency)[0] or 0) if factor else 1
    had = results.yearly(measure, agency=agency)[year] or 0
    goal += had if typed.startswith("+") and not factor else 0
    if had >= goal:
        return message(f"{what} in {results.years[year]}: the plan gives {number(results, measure, had)} already.")
    ask_how_full(form)
    results = conversation.outline
    found = reach(results, measure, goal, year, agency)
    changed, recruiting = _with_recruiting(form, found.session, agency)
    after = forecast(changed, detail=False)
    reached = after.yearly(measure, agency=agency)[year]
    said = (
        f"{what} in {results.years[year]}: {number(results, measure, reached)} against "
        f"{number(results, measure, had)}, if walk-ins change by {signed_percent(round(found.factor, 3))} from "
        "the first month."
    )
    if results.has("cost"):
        more = (after.yearly("cost")[year] or 0) - (results.yearly("cost")[year] or 0)
        said += f" That year costs {number(results, 'cost', more)} more"
        said += f", of which {form.shown(recruiting)} is to bring the women in." if recruiting else "."
    if measure == "share_protected":
        said += " That share counts only your own patients, so it is below the area's mCPR."
    table = _room_table(form.session, found)
    named = re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), results.measure(measure).label)
    each_year = " a year" * (results.measure(measure).kind == "flow")
    purpose = f"reaching {number(results, measure, goal)} {named}{each_year} by {results.years[year]}"
    form.assumptions.append(
        f"How many more women walk in? {signed_percent(round(found.factor, 2))} [what the goal takes]"
    )
    if without_a_limit(form.session):
        form.assumptions.append(f"{HOW_FULL} 100% [assumed: more visits take more staff]")
    return form.done("reach", purpose, changed, said, table, is_good=False)
