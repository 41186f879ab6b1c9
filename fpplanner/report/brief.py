"""The page to hand in: the request, what it buys, what happens without it, the budget and the assumptions."""

from dataclasses import replace
from typing import Any

from fpplanner.analysis.changes.resources import NO_MARGIN
from fpplanner.analysis.request import BOUGHT, Request, bought, request_for
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_name
from fpplanner.common.numbers import about, tidy
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.engine.arithmetic import Array
from fpplanner.report.brief_annex import assumptions_table
from fpplanner.report.brief_budget import asked_for, budget_table, new_funding, rounded, step_for, whole_budget
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.funders import earned_income
from fpplanner.report.headline import left_unspent, unaffordable
from fpplanner.report.reality import cautions
from fpplanner.report.tables import spoken_money
from fpplanner.session.describe import changed_fields, has_estimated_prices
from fpplanner.session.remarks import A_CUT, LOST_FUNDING, NEW_FUNDING, PURPOSE
from fpplanner.session.session import Session

_AVERTED = BOUGHT[-1]
_TITLES = {"plan": "Plan and budget", "more": "Budget request", "costs": "Budget request", "cut": "What is at stake"}
_ROWS = ("Women served a year", "Couple-years of protection (CYP)", "Unintended pregnancies averted")
_LATER_YEARS = 1.1  # if they add less than this, they are not mentioned
_PLAIN_TO_SEE = 0.15  # a smaller difference is lost between two lines, so it is drawn by itself
_LOPSIDED = 2
_LETTER_PAPER = ("USA", "CAN", "MEX", "PHL", "COL", "CHL", "GTM", "DOM", "VEN")
_FALLS_ON_PATIENTS = "This assumes that staff and overhead stay, so that the whole shortfall falls on patients."


def _whole(results: Results, name: str) -> float:
    return (results.whole_run(name) or 0.0) if results.has(name) else 0.0


def _gain(request: Request, name: str) -> float:
    return _whole(request.granted, name) - _whole(request.refused, name)


def _length(results: Results) -> str:
    months = len(results.months)
    return counted(months // 12, "year") if months % 12 == 0 else counted(months, "month")


def _purpose(request: Request, scenario: str) -> str:
    """In the words that its decisions left, or else by what it changes."""
    plan, changed = request.sides
    words, fields = request.new_entries(PURPOSE), changed_fields(plan, changed)
    gifts = [each for each in words if each.startswith(NEW_FUNDING)]
    words = [each for each in words if each not in gifts] or words
    moves_the_budget = any(item.input.key == "costs.budget" for item in fields)
    is_held = request.kind == "cut" and moves_the_budget
    if request.kind == "cut" and gifts and gifts != words:
        return f"{listing(words, 4)}, even with {listing(gifts, 2)},"
    if request.kind == "more" and moves_the_budget and words and _gain(request, "refused") <= -1:
        words = [*words, "the women whom the present budget turns away"]
    if is_held and not any(each.startswith((A_CUT, LOST_FUNDING)) for each in words):  # `budget` leaves no words
        return f"the cut (with {listing(words, 4)})" if words else "the cut"
    if words:
        return listing(words, 4)
    labels = listing(dict.fromkeys(item.input.label for item in fields), 3)
    name = f'the proposal "{scenario}"' if scenario else "the proposal"
    return f"{name} (a change in {labels})" if labels else name


def _asked(request: Request, scenario: str) -> str:
    granted, purpose = request.granted, _purpose(request, scenario) if request.is_a_change else ""
    if request.is_a_mishap or (request.kind == "cut" and not _whole(granted, "cost")):
        return f"We ask that services be kept as planned, and protected from {purpose}."
    if not _whole(granted, "cost"):
        return f"We ask for support for {purpose or 'family-planning services'} over {_length(granted)}."
    asked = asked_for(request)
    total = asked.sums.total

    def said(years: Array) -> str:
        return spoken_money(granted, abs(float(years.sum())))

    when = f"over {_length(granted)}" if len(granted.months) != 12 else "for one year"
    first = f" The first year takes {said(total[:1])}." if len(total) > 1 and total[0] > 0 else ""
    if request.kind == "plan":
        gap = total - (total if asked.funding is None else asked.funding)
        short = f" Expected funding falls {said(gap)} short." if gap.sum() > 0 else ""
        return f"We request {said(total)} {when} to provide family-planning services.{first}{short}"
    if request.kind == "cut":
        kept = f"We request that the budget stay at {said(total)} {when}. {sentence_case(purpose)}"
        harm = "would take away staff or hours" if request.takes_only_room else "would cost women their care"
        if request.keeps_up:
            short = "" if asked.at_stake is None else f"would leave it {said(asked.at_stake)} short, and "
            return (
                f"We request {said(total)} {when}, to keep the present services as costs rise. "
                f"{sentence_case(purpose)} {short}{harm}."
            )
        if asked.at_stake is None:
            return f"{kept} would save nothing, and {harm}."
        return f"{kept} would take {said(asked.at_stake)} out of it, and {harm}."
    if total.sum() <= 0:
        saving = f"It saves {said(total)}" if total.sum() else "It needs no more money"
        return f"We request approval for {purpose}. {saving} {when}."
    beside = f"The present plan costs {said(whole_budget(request.other or granted).total)} in all."
    gifts = [each for each in request.new_entries(PURPOSE) if each.startswith(NEW_FUNDING)]
    if gifts and (given := new_funding(request, asked.sums.step)).sum() > 0:
        left = f"{said(total - given)} is still to find" if (total - given).sum() > 0 else "that covers it"
        beside += f" {sentence_case(listing(gifts))} brings {said(given)}, and {left}."
    return f"We request {said(total)} more {when}, for {purpose}.{first} {beside}"


def _as_said(value: float, digits: int = 3) -> int:
    return round(round(value / step_for(value, digits)) * step_for(value, digits))


def _plan_and_difference(request: Request, measure: int) -> tuple[int, int]:
    """The plan's own figure reads the same in every brief. The difference is no coarser, as it is added to that."""
    plan = float(bought(request.granted if request.kind != "more" else request.refused)[1, measure, 0])
    more = float(request.buys[1, measure])
    return _as_said(plan), _as_said(more, 2 if step_for(more, 2) <= step_for(plan) else 3)


def _range(request: Request, period: int, measure: int) -> str:
    if request.ranges is None:
        return "not known"
    ends = request.ranges[:, period, measure]
    for digits in (2, 3, 4):
        low, high = rounded(ends, step_for(float(abs(ends).max()), digits)).tolist()
        if low < high and low <= request.buys[period, measure] <= high:
            break
    return f"{Number(low)} to {Number(high)}"


def _nearly_full(request: Request) -> str:
    """Why the estimate stands near the top of its range, where that is for want of room."""
    granted = request.granted
    if request.kind != "more" or request.ranges is None or not granted.has("utilization"):
        return ""
    (low, high), value = request.ranges[:, 1, -1], request.buys[1, -1]
    full = max(filter(None, (granted.yearly("utilization", agency=a)[-1] for a in granted.session.agencies)), default=0)
    if value - low < _LOPSIDED * (high - value) or full < NO_MARGIN:
        return ""
    return (
        f"The estimate is near the top of its range: at {min(full, 1):.0%} full, there is no room to add as many if "
        "more women come anyway."
    )


def _last_year(request: Request) -> str:
    """A gain builds up, so the average falls short of a goal that is met."""
    granted, span = request.granted, request.granted.year_spans[-1]
    if request.kind != "more" or len(granted.years) < 2 or span.stop - span.start < 12:
        return ""
    women, without = (each.yearly("clients")[-1] or 0 for each in (granted, request.refused))
    if women - without < max(1, _LATER_YEARS * request.buys[1, 0]):
        return ""
    return f"By {granted.years[-1]} it serves {Number(_as_said(women))} women a year."


def _buys_table(request: Request) -> Table:
    granted, rows = request.granted, list[list[Cell]]()
    if not request.is_a_change:
        periods = range(2 if len(granted.years) > 1 else 1)
        for measure, name in enumerate(_ROWS):
            values = request.buys[:, measure].tolist()
            cells = ((Number(_as_said(values[p])), _range(request, p, measure)) for p in periods)
            rows.append([name, *(cell for pair in cells for cell in pair)])
        header = ["", "First year", "Likely range", f"Over {_length(granted)}", "Likely range"]
        return Table("", header[: len(rows[0])], rows)
    for measure, name in enumerate(_ROWS):
        plan, more = _plan_and_difference(request, measure)
        without = max(0, plan - (0 if request.kind == "more" else more))
        figures = [Number(without), Number(without + more), Number(more, signed=request.kind != "cut")]
        is_an_average = measure == 0 and len(granted.years) > 1
        rows.append([f"{name}, on average" if is_an_average else name, *figures, _range(request, 1, measure)])
    last = "At stake" if request.kind == "cut" else "Difference"
    header = [f"Over {_length(granted)}", "If refused", "If granted", last, "Likely range"]
    return Table("", header, rows, f"{_last_year(request)} {_nearly_full(request)}".strip())


def _outcomes(request: Request) -> str:
    def averted(name: str) -> float:
        return _gain(request, name) if request.is_a_change else _whole(request.granted, name)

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
    text = f"That means about {listing(parts)}." if parts else ""
    if averted(_AVERTED) < 1 or request.is_a_mishap or not _whole(request.granted, "cost"):
        return text
    asked = asked_for(request)
    money = float((asked.sums.total if asked.at_stake is None else asked.at_stake).sum())
    if money > 0 and not (request.kind == "cut" and (asked.at_stake is None or (asked.at_stake < 0).any())):
        each, lasting = money / averted(_AVERTED), averted("lifetime_pregnancies_averted")
        text += f" It comes to {spoken_money(request.granted, tidy(each, 2))} for each pregnancy averted"
        goes_by_clients = request.granted.session.value("funders.averted_per_client") is not None
        if lasting > _LATER_YEARS * averted(_AVERTED) and not goes_by_clients:
            text += (
                f", or {spoken_money(request.granted, tidy(money / lasting, 2))} with the later years of implants and "
                "IUDs"
            )
        text += "."
    return text.strip()


def _without_it(request: Request) -> str:
    granted, refused = request.granted, request.refused
    last = month_name(granted.session.months[-1])
    opening = {
        "plan": f"If services stopped in {month_name(granted.session.start)}",
        "more": "On the present plan",
        "costs": "If the present budget had to meet these costs",
        "cut": "If it comes to that" if request.is_a_mishap else "If this request is refused",
    }[request.kind]
    turned_away, users, pregnancies = -_gain(request, "refused"), _gain(request, "actives"), _gain(request, _AVERTED)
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
        return f"{opening}, as many women would be using a method from the program by {last}."
    text = f"{opening}, {listing(losses)}."
    if pregnancies >= 1:
        text += f" There would be about {size} more unintended pregnancies over {_length(granted)}"
        text += (
            ", though devices already in place would go on protecting."
            if request.kind == "plan" and _whole(refused, _AVERTED) > 0.1 * pregnancies
            else "."
        )
    return text


def _without_its_room(request: Request) -> str:
    was, now = (
        each.yearly("utilization")[-1] if each.has("utilization") else 0 for each in (request.granted, request.refused)
    )
    text = "If this request is refused, no woman is turned away at today's demand"
    if not (was and now and now > was + 0.005):
        return f"{text}, but no money is left for any more."
    fuller = f"the clinics go from {was:.0%} to {now:.0%} full"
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
    if not _whole(request.granted, "cost"):
        return [
            Paragraph('The plan has no costs, so this has no budget. At the prompt, type "add costs".', "warning", True)
        ]
    note = "Figures are rounded."
    if has_estimated_prices(session):
        note += " Prices are estimated from the year's budget, and are not taken from accounts."
    return [Paragraph("Budget", "heading"), budget_table(request, note)]


def _credits_growth(request: Request) -> str:
    """Growth comes whether or not the request is granted."""
    if request.kind != "more" or _gain(request, "target_group") < 0.001 * _whole(request.refused, "target_group"):
        return ""
    return (
        "It counts the growth of the population as something that the money buys. Keep the growth first, as a "
        "scenario of its own or with keep base, and then make the change that you ask for."
    )


def _argues_against_it(request: Request) -> str:
    """She may have meant the scenario as her proposal."""
    plan, changed = request.sides
    if request.kind != "cut" or set(changed.agencies) <= set(plan.agencies):
        return ""
    return "Even with what it adds, this scenario gives less care than the plan. So the page asks to keep the plan."


def _earned(request: Request) -> str:
    if request.kind == "more":
        return earned_income(request.refused, request.granted, "With this request, it")
    return earned_income(request.granted, request.refused, "Without this request, it")


def _as_a_whole(request: Request) -> Request:
    return replace(request, kind="plan", other=None)


def _page(request: Request, scenario: str) -> list[Block]:
    unspent = left_unspent(request.refused) if request.kind == "cut" else ""
    own = (_credits_growth(request), _argues_against_it(request), unspent)
    doubts = filter(None, (unaffordable(request.granted), *own, *cautions(request.granted)))
    keeps_staff = abs(_gain(request, "cost_fixed") + _gain(request, "cost_capacity")) < 1
    is_harsh = request.kind in ("cut", "costs") and keeps_staff and bool(_whole(request.refused, "budget"))
    earned = [Paragraph(text)] if request.is_a_change and (text := _earned(request)) else []
    opening: list[Block] = [
        Paragraph(_asked(request, scenario), "lead"),
        *(Paragraph(f"Check before you hand this in. {text}", "warning", advice=True) for text in doubts),
        Paragraph("What it buys", "heading"),
    ]
    if request.takes_only_room:  # the two sides buy the same, so the page gives what the whole budget does
        without = [Paragraph("Without it", "heading"), Paragraph(_without_its_room(request))]
        return [*opening, _buys_table(_as_a_whole(request)), *without, *_budget(request)]
    return [
        *opening,
        _buys_table(request),
        *([Paragraph(text)] if (text := _outcomes(request)) else []),
        Paragraph("Without it", "heading"),
        Paragraph(" ".join([_without_it(request), _FALLS_ON_PATIENTS]) if is_harsh else _without_it(request)),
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

    asked = asked_for(request).sums.total.tolist() if _whole(request.granted, "cost") else None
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
