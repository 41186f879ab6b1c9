"""The page to hand in: the request, what it buys, what happens without it, the budget and the assumptions."""

from dataclasses import replace
from typing import Any

import numpy as np

from fpplanner.analysis.changes.cut import FEWER_HOURS
from fpplanner.analysis.request import BOUGHT, Request, bought, request_for, whole
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_name
from fpplanner.common.numbers import about, tidy
from fpplanner.common.text import listing
from fpplanner.engine.arithmetic import share_that_fits
from fpplanner.report.brief_annex import assumptions_table, takes_them_to_be_full, takes_them_to_have_room
from fpplanner.report.brief_budget import asked_for, budget_table, rounded, step_for
from fpplanner.report.brief_checks import to_check
from fpplanner.report.brief_headline import headline, length_of
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.funders import earned_income
from fpplanner.report.headline import left_unspent
from fpplanner.report.tables import spoken_money
from fpplanner.session.describe import has_estimated_prices
from fpplanner.session.remarks import ASSUMPTIONS, HOW_IT_IS_TAKEN, STAFF_AND_HOURS
from fpplanner.session.session import Session

_AVERTED = BOUGHT[-1]
_TITLES = {"plan": "Plan and budget", "more": "Budget request", "costs": "Budget request", "cut": "What is at stake"}
_ROWS = ("Women served a year", "Couple-years of protection (CYP)", "Unintended pregnancies averted")
_LATER_YEARS = 1.1  # if they add less than this, they are not mentioned
_PLAIN_TO_SEE = 0.15  # a smaller difference is lost between two lines, so it is drawn by itself
_LOPSIDED, _FAIRLY_FULL = 2, 0.8
_LETTER_PAPER = ("USA", "CAN", "MEX", "PHL", "COL", "CHL", "GTM", "DOM", "VEN")
_ONLY_WITH_A_VISIT = (
    "Women served are those with a visit in the year. They are fewer where a method needs fewer visits."
)
_TAKEN_TO_BE_FULL = "The clinics are taken to be full now, which is the worst case. With spare room, less is at stake."
_TAKEN_TO_HAVE_ROOM = "The clinics that stay open are taken to have room. The annex gives the loss if they are full."
_BY_THE_CLIENT = "Pregnancies averted are left out, as the US ratio goes by those women, whatever their method."
_FOR_THE_GIFT = (
    "To ask for the new funding instead, keep the loss as a scenario of its own. Then add the funding, and type "
    '"brief against" with the name of that scenario.'
)
_FALLS_ON_PATIENTS = "This assumes that staff and overhead stay, so that the whole shortfall falls on patients."


def _as_said(value: float, digits: int = 3) -> int:
    return round(round(value / step_for(value, digits)) * step_for(value, digits))


def _plan_and_difference(request: Request, measure: int) -> tuple[int, int]:
    """Both are rounded to the finer step, as their sum would otherwise look more exact than it is."""
    plan = float(bought(request.granted if request.kind != "more" else request.refused)[1, measure, 0])
    more = float(request.buys[1, measure])
    step = min(step_for(plan), step_for(more, 2)) if abs(more) >= 0.5 else step_for(plan)
    return round(round(plan / step) * step), round(round(more / step) * step)


def _range(request: Request, period: int, measure: int) -> str:
    if request.ranges is None:
        return "not known"
    ends = request.ranges[:, period, measure]
    for digits in (2, 3, 4):
        low, high = rounded(ends, step_for(float(abs(ends).max()), digits)).tolist()
        if low < high and low <= request.buys[period, measure] <= high:
            break
    return f"{Number(low)} to {Number(high)}" if low < high else "-"


def _nearly_full(request: Request) -> str:
    """Why the estimate stands near the top of its range, where that is for want of room."""
    granted = request.granted
    if not request.is_drawn_apart or request.ranges is None or not granted.has("utilization"):
        return ""
    (low, high), value = request.ranges[:, 1, -1], request.buys[1, -1]
    full = max(filter(None, (granted.yearly("utilization", agency=a)[-1] for a in granted.session.agencies)), default=0)
    if value - low < _LOPSIDED * (high - value) or full < _FAIRLY_FULL:
        return ""
    if value < 1:
        return f"At {min(full, 1):.0%} full, women would be turned away if more of them came."
    return (
        f"The estimate is near the top of its range: at {min(full, 1):.0%} full, there is no room to add as many if "
        "more women come anyway."
    )


def _still_refused(request: Request) -> str:
    if request.kind != "more" or (women := request.gain("refused")) < 1:
        return ""
    return f"That is net of about {about(round(women), 2)} more women who would be turned away."


def _last_year(request: Request) -> str:
    """A gain builds up, so the average falls short of a goal that is met."""
    granted, span = request.granted, request.granted.year_spans[-1]
    if request.kind != "more" or len(granted.years) < 2 or span.stop - span.start < 12:
        return ""
    women, without = (each.yearly("clients")[-1] or 0 for each in (granted, request.refused))
    if women - without < max(1, _LATER_YEARS * request.buys[1, 0]):
        return ""
    served, otherwise = (Number(_as_said(each)) for each in (women, without))
    return f"By {granted.years[-1]} it serves {served} women a year. Without it, that is {otherwise}."


def _buys_table(request: Request) -> Table:
    granted, rows = request.granted, list[list[Cell]]()
    if not request.is_a_change:
        periods = range(2 if len(granted.years) > 1 else 1)
        for measure, name in enumerate(_ROWS):
            values = request.buys[:, measure].tolist()
            cells = ((Number(_as_said(values[p])), _range(request, p, measure)) for p in periods)
            rows.append([name, *(cell for pair in cells for cell in pair)])
        header = ["", "First year", "Likely range", f"Over {length_of(granted)}", "Likely range"]
        return Table("", header[: len(rows[0])], rows)
    for measure, name in enumerate(_ROWS):
        plan, more = _plan_and_difference(request, measure)
        without = max(0, plan - (0 if request.kind == "more" else more))
        figures = [Number(without), Number(without + more), Number(more, signed=request.kind != "cut")]
        is_an_average = measure == 0 and len(granted.years) > 1
        rows.append([f"{name}, on average" if is_an_average else name, *figures, _range(request, 1, measure)])
    last = "At stake" if request.kind == "cut" else "Difference"
    header = [f"Over {length_of(granted)}", "If refused", "If granted", last, "Likely range"]
    has_fewer_visits = request.kind == "more" and request.buys[1, 0] <= -1 < request.buys[1, 1]
    notes = (
        _last_year(request),
        _still_refused(request),
        _nearly_full(request),
        _ONLY_WITH_A_VISIT * bool(has_fewer_visits),
        _BY_THE_CLIENT * (goes_by_visits := bool(has_fewer_visits and request.buys[1, 2] < 0)),
        _TAKEN_TO_BE_FULL * takes_them_to_be_full(request),
        _TAKEN_TO_HAVE_ROOM * takes_them_to_have_room(request),
    )
    return Table("", header, rows[:-1] if goes_by_visits else rows, " ".join(filter(None, notes)))


def _outcomes(request: Request) -> str:
    def averted(name: str) -> float:
        return request.gain(name) if request.is_a_change else whole(request.granted, name)

    outcomes = (
        ("unintended_births_averted", "unintended births"),
        ("unsafe_abortions_averted", "unsafe abortions"),
        ("maternal_deaths_averted", "maternal deaths"),
    )
    parts = [
        f"{about(max(1, round(tidy(averted(name), 2))))} fewer {words}"
        for name, words in outcomes
        if averted(name) >= 1.5
    ]
    text = f"{'Granting it' if request.kind == 'cut' else 'That'} means about {listing(parts)}." if parts else ""
    if averted(_AVERTED) < 1 or request.is_a_mishap or not whole(request.granted, "cost"):
        return text
    asked = asked_for(request)
    money = float((asked.sums.total if asked.at_stake is None else asked.at_stake).sum()) - request.rises
    is_not_its_price = asked.at_stake is None or (asked.at_stake < 0).any() or left_unspent(request.refused)
    if money > 0 and not (request.kind == "cut" and is_not_its_price):
        each, lasting = money / averted(_AVERTED), averted("lifetime_pregnancies_averted")
        text += f" It comes to {spoken_money(request.granted, tidy(each, 2))} for each pregnancy averted"
        if lasting > _LATER_YEARS * averted(_AVERTED):
            text += (
                f", or {spoken_money(request.granted, tidy(money / lasting, 2))} with the later years of implants and "
                "IUDs"
            )
        text += ". That leaves out what meets rising costs." if request.rises >= asked.sums.step else "."
    return text.strip()


def _how_full(results: Results) -> float:
    """In the last year. Nothing, where there is no limit."""
    return (results.yearly("utilization")[-1] or 0) if results.has("utilization") else 0


def _without_it(request: Request) -> str:
    granted, refused = request.granted, request.refused
    last = month_name(granted.session.months[-1])
    opening = {
        "plan": f"If services stopped in {month_name(granted.session.start)}",
        "more": "On the present plan",
        "costs": "If the present budget had to meet these costs",
        "cut": "If it comes to that" if request.is_a_mishap else "If this request is refused",
    }[request.kind]
    turned_away, users, pregnancies = -request.gain("refused"), request.gain("actives"), request.gain(_AVERTED)
    losses = []
    if request.kind == "plan":
        losses.append(f"about {about(float(request.buys[0, 0]))} women a year would lose their care")
    elif turned_away >= 1:
        losses.append(f"about {about(round(turned_away), 2)} more women would be turned away")
    if users >= 1:
        losses.append(f"{about(round(users), 2)} fewer women would be using a method from the program by {last}")
    size = Number(_plan_and_difference(request, -1)[1] if request.is_a_change else _as_said(pregnancies, 2))
    if not losses and pregnancies >= 1:  # a pilot, whose gain is over by the end
        return f"{opening}, there would be about {size} more unintended pregnancies."
    if not losses:
        was, now = _how_full(refused), _how_full(granted)
        room = (
            f" The clinics would be {was:.0%} full, against {now:.0%} with this request." if was > now + 0.005 else ""
        )
        return f"{opening}, as many women would be using a method from the program by {last}.{room * bool(now)}"
    text = f"{opening}, {listing(losses)}."
    if request.is_a_mishap and (later := -request.gain("came_back")) >= 1:
        text += f" Of those turned away, about {about(round(later), 2)} would get a method later."
    if pregnancies >= 1:
        text += f" There would be about {size} more unintended pregnancies over {length_of(granted)}"
        text += (
            ", though devices already in place would go on protecting."
            if request.kind == "plan" and whole(refused, _AVERTED) > 0.1 * pregnancies
            else "."
        )
    return text


def _staff_who_go(request: Request) -> float:
    """In the worst month, where they shrink to fit the budget and nothing else has changed."""
    shrinking = (STAFF_AND_HOURS, f"{HOW_IT_IS_TAKEN} {FEWER_HOURS}")
    if request.beside_the_cut or not any(each.startswith(shrinking) for each in request.new_entries(ASSUMPTIONS)):
        return 0
    was, now = (
        sum(each.rows(name) for name in ("cost_fixed", "cost_capacity") if each.has(name))
        for each in (request.granted, request.refused)
    )
    share = float(1 - share_that_fits(now, was).min()) if np.all(was) else 0
    return share if share >= 0.005 else 0


def _how_it_is_taken(request: Request) -> str:
    if request.staff_left < 1:
        return (
            f"Staff and hours would be cut by up to {1 - request.staff_left:.0%}, which is the share that loses least."
        )
    if way := next((each for each in request.new_entries(ASSUMPTIONS) if each.startswith(HOW_IT_IS_TAKEN)), ""):
        name = way.removeprefix(HOW_IT_IS_TAKEN).partition("[")[0].strip()
        size = f", by up to {share:.0%}" if (share := _staff_who_go(request)) else ""
        return f"The cut would be taken this way: {name[0].lower()}{name[1:]}{size}."
    if request.kind == "cut" and (share := _staff_who_go(request)):
        return f"Staff and hours would be cut by up to {share:.0%}."
    keeps_staff = abs(request.gain("cost_fixed") + request.gain("cost_capacity")) < 1
    return _FALLS_ON_PATIENTS * (
        request.kind in ("cut", "costs") and keeps_staff and bool(whole(request.refused, "budget"))
    )


def _without_its_room(request: Request) -> str:
    was, now = _how_full(request.granted), _how_full(request.refused)
    text = "If this request is refused, no woman is turned away at today's demand"
    if not (was and now and now > was + 0.005):
        return f"{text}, but no money is left for any more."
    fuller = f"the clinics go from {was:.0%} to {now:.0%} full in {request.granted.years[-1]}"
    return f"{text}. But {fuller}, so a busy month or a rise in demand would turn women away."


def _chart(request: Request) -> Chart:
    granted, refused = (each.rows("actives")[:, 0] for each in (request.granted, request.refused))
    months = request.granted.months
    if request.is_a_change and 1 <= (granted - refused).max() < _PLAIN_TO_SEE * granted.max():
        title = "Fewer women using a method" if request.kind == "cut" else "More women using a method"
        return Chart(title, months, [Series(title, (granted - refused).tolist())], is_small=True)
    series = [Series("If granted", granted.tolist()), Series("If refused", refused.tolist())]
    return Chart("Women using a method from the program", months, series, is_small=True)


def _budget(request: Request) -> list[Block]:
    session = request.granted.session
    if not whole(request.granted, "cost"):
        return [
            Paragraph('The plan has no costs, so this has no budget. At the prompt, type "add costs".', "warning", True)
        ]
    note = "Figures are rounded."
    if has_estimated_prices(session):
        note += " Prices are estimated from the year's budget, and are not taken from accounts."
    return [Paragraph("Budget", "heading"), budget_table(request, note)]


def _earned(request: Request) -> str:
    if request.kind == "more":
        return earned_income(request.refused, request.granted, "With this request, it")
    return earned_income(request.granted, request.refused, "Without this request, it")


def _as_a_whole(request: Request) -> Request:
    return replace(request, kind="plan", other=None)


def _page(request: Request, scenario: str) -> list[Block]:
    unspent = left_unspent(request.refused) if request.kind == "cut" else ""
    is_harsh = (how := _how_it_is_taken(request)) == _FALLS_ON_PATIENTS
    earned = [Paragraph(text)] if request.is_a_change and (text := _earned(request)) else []
    opening: list[Block] = [
        Paragraph(headline(request, scenario), "lead"),
        *(
            Paragraph(f"Check before you hand this in. {text}", "warning", advice=True)
            for text in to_check(request, unspent)
        ),
        *[Paragraph(_FOR_THE_GIFT, "note", advice=True)] * (request.kind == "cut" and bool(request.gifts)),
        Paragraph("What it buys", "heading"),
    ]
    if request.takes_only_room:  # the two sides buy the same, so the page gives what the whole budget does
        without = [Paragraph("Without it", "heading"), Paragraph(f"{_without_its_room(request)} {how}".strip())]
        return [*opening, _buys_table(_as_a_whole(request)), *without, *_budget(request)]
    return [
        *opening,
        _buys_table(request),
        *([Paragraph(text)] if (text := _outcomes(request)) else []),
        Paragraph("Without it", "heading"),
        Paragraph(f"{_without_it(request)} {how}".strip()),
        *([Paragraph(unspent)] if unspent else []),
        *(earned if request.kind != "more" else []),
        *([Paragraph("For gentler ways to take it, see the command cut.", "note", advice=True)] if is_harsh else []),
        _chart(request),
        *_budget(request),
        *(earned if request.kind == "more" else []),
    ]


def summary_of(results: Results, plan: Session | None, scenario: str) -> list[Block]:
    """The brief with no annex, to open a longer report. Its headings give way to that report's."""
    return [
        Paragraph(block.text, "subheading") if isinstance(block, Paragraph) and block.tone == "heading" else block
        for block in _page(request_for(results.session, plan), scenario)
    ]


def _data(request: Request) -> dict[str, Any]:
    def of(period: int) -> dict[str, Any]:
        ranges = [[None] * len(BOUGHT)] * 2 if request.ranges is None else request.ranges[:, period].tolist()
        columns = zip(BOUGHT, request.buys[period].tolist(), *ranges, strict=True)
        return {name: {"value": value, "low": low, "high": high} for name, value, low, high in columns}

    asked = asked_for(request).sums.total.tolist() if whole(request.granted, "cost") else None
    return {"kind": request.kind, "years": request.granted.years, "request": asked, "first_year": of(0), "total": of(1)}


def brief_report(changed: Session, plan: Session | None = None, scenario: str = "") -> Report:
    """For a scenario against its plan, or for a plan by itself."""
    request = request_for(changed, plan)
    session = request.granted.session
    months = f"{month_name(session.start)} to {month_name(session.months[-1])}"
    blocks = [Paragraph(f"Family planning, {months}", "note"), *_page(request, scenario)]
    if plan is not None and not request.is_a_change:
        text = "Against the plan itself, this scenario adds neither care nor cost, so it is written up as a whole plan."
        blocks.append(Paragraph(text, "note", advice=True))
    return Report(
        f"{_TITLES[request.kind]}: {session.title}",
        lambda: blocks,
        lambda: _data(request),
        appendix=lambda: [Paragraph("Annex: what the figures rest on", "heading"), assumptions_table(request)],
        paper="letter" if session.country and session.country.code in _LETTER_PAPER else "a4",
    )
