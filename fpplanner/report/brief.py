"""The page to hand in: the request, what it buys, what happens without it, the budget and the assumptions."""

import re
from collections.abc import Sequence
from typing import Any

from fpplanner.analysis.deciding.spreads import Spread
from fpplanner.analysis.request import BOUGHT, Request, bought, request_for
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.months import month_name
from fpplanner.common.numbers import about, tidy
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.report.brief_budget import budget_rows, budget_table, rounded, step_for, whole_budget
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.headline import unaffordable
from fpplanner.report.inputs import value_text
from fpplanner.report.reality import cautions
from fpplanner.report.tables import spoken_money
from fpplanner.session.describe import SPLIT_NOTE, changed_fields, show_field, source_of
from fpplanner.session.edits import values_at
from fpplanner.session.remarks import ASSUMPTIONS, PURPOSE, listed
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Field, Session

_AVERTED = BOUGHT[-1]
_TITLES = {"plan": "Plan and budget", "more": "Budget request", "costs": "Budget request", "cut": "What is at stake"}
_ROWS = ("Women served a year", "Couple-years of protection (CYP)", "Unintended pregnancies averted")
_MOST_ASSUMPTIONS, _MOST_OF_A_DECISION, _LONGEST_VALUE = 6, 4, 40
_PLAIN_TO_SEE = 0.15  # a smaller difference is lost between two lines, so it is drawn by itself
_LETTER_PAPER = ("USA", "CAN", "MEX", "PHL", "COL", "CHL", "GTM", "DOM", "VEN")
_FALLS_ON_PATIENTS = "This assumes that staff and overhead stay, so that the whole cut falls on patients."
_UNTRIED = "A new service can miss its assumed figures by more than that."
_TERMS = (
    "These are planning figures, from Urban's patient-flow model. A CYP is one woman protected for a year. Ranges hold "
    "nine in ten of the forecasts made with the uncertain inputs varied, at these prices."
)


def _whole(results: Results, name: str) -> float:
    return (results.whole_run(name) or 0.0) if results.has(name) else 0.0


def _gain(request: Request, name: str) -> float:
    return _whole(request.granted, name) - _whole(request.refused, name)


def _length(results: Results) -> str:
    months = len(results.months)
    return counted(months // 12, "year") if months % 12 == 0 else counted(months, "month")


def _change_sides(request: Request) -> tuple[Session, Session]:
    """The plan, and the scenario."""
    one, other = request.granted.session, (request.other or request.granted).session
    return (one, other) if request.kind == "cut" else (other, one)


def _new_entries(request: Request, key: str) -> list[str]:
    plan, changed = _change_sides(request)
    return [each for each in listed(changed, key) if each not in listed(plan, key)]


def _purpose(request: Request, scenario: str) -> str:
    """In the words that its decisions left, or else by what it changes."""
    plan, changed = _change_sides(request)
    words, fields = _new_entries(request, PURPOSE), changed_fields(plan, changed)
    if not words and request.kind == "cut" and any(item.input.key == "costs.budget" for item in fields):
        return "the cut"
    if words:
        return listing(words, 4)
    labels = listing(dict.fromkeys(item.input.label for item in fields), 3)
    name = f'the proposal "{scenario}"' if scenario else "the proposal"
    return f"{name} (a change in {labels})" if labels else name


def _asked(request: Request, scenario: str) -> str:
    granted, purpose = request.granted, _purpose(request, scenario) if request.is_a_change else ""
    if not _whole(granted, "cost"):
        if request.kind == "cut":
            return f"We ask that services be kept as planned, and protected from {purpose}."
        return f"We ask for support for {purpose or 'family-planning services'} over {_length(granted)}."
    sums, totals = budget_rows(request)
    money = spoken_money(granted, abs(float(sums.total.sum())))
    when = f"over {_length(granted)}" if len(granted.months) != 12 else "for one year"
    first = ""
    if len(granted.years) > 1 and sums.total[0] > 0:
        first = f" The first year takes {spoken_money(granted, float(sums.total[0]))}."
    if request.kind == "plan":
        gap = float(totals["Still to find"].sum()) if "Still to find" in totals else 0
        short = f" Expected funding falls {spoken_money(granted, gap)} short." if gap > 0 else ""
        return f"We request {money} {when} to provide family-planning services.{first}{short}"
    if request.kind == "cut":
        saved = (
            f"would take {spoken_money(granted, float(totals['At stake'].sum()))} out of it"
            if "At stake" in totals
            else "would save nothing"
        )
        return (
            f"We request that the budget stay at {money} {when}. {sentence_case(purpose)} {saved}, and would cost "
            "women their care."
        )
    if sums.total.sum() <= 0:
        saving = f"It saves {money}" if sums.total.sum() else "It needs no more money"
        return f"We request approval for {purpose}. {saving} {when}."
    present = spoken_money(granted, float(whole_budget(request.other or granted).total.sum()))
    return f"We request {money} more {when}, for {purpose}.{first} The present plan costs {present} in all."


def _as_said(value: float) -> Number:
    return Number(round(value / step_for(value)) * step_for(value))


def _range(request: Request, period: int, measure: int) -> str:
    if request.ranges is None:
        return "not known"
    ends = request.ranges[:, period, measure]
    for digits in (2, 3, 4):
        low, high = rounded(ends, step_for(float(abs(ends).max()), digits)).tolist()
        if low < high and low <= request.buys[period, measure] <= high:
            break
    return f"{Number(low)} to {Number(high)}"


def _buys_table(request: Request) -> Table:
    granted, rows = request.granted, list[list[Cell]]()
    if not request.is_a_change:
        periods = range(2 if len(granted.years) > 1 else 1)
        for measure, name in enumerate(_ROWS):
            values = request.buys[:, measure].tolist()
            cells = ((_as_said(values[p]), _range(request, p, measure)) for p in periods)
            rows.append([name, *(cell for pair in cells for cell in pair)])
        header = ["", "First year", "Likely range", f"Over {_length(granted)}", "Likely range"]
        return Table("", header[: len(rows[0])], rows)
    for measure, (name, without) in enumerate(zip(_ROWS, bought(request.refused)[1, :, 0].tolist(), strict=True)):
        gain = float(request.buys[1, measure])
        step = min(step_for(without + gain), step_for(gain, 2))
        base, more = (round(each / step) * step for each in (without, gain))
        rows.append([name, Number(base), Number(base + more), Number(more, signed=True), _range(request, 1, measure)])
    return Table("", [f"Over {_length(granted)}", "If refused", "If granted", "Difference", "Likely range"], rows)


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
    cost, lasting = averted("cost"), averted("lifetime_pregnancies_averted")
    if cost > 0 and lasting >= 1:
        text += f" Each pregnancy averted costs about {spoken_money(request.granted, tidy(cost / lasting, 2))}"
        differs = abs(lasting / (averted(_AVERTED) or lasting) - 1) > 0.02
        text += ", counting the later years of implants and IUDs." if differs else "."
    return text.strip()


def _without_it(request: Request) -> str:
    granted, refused = request.granted, request.refused
    last = month_name(granted.session.months[-1])
    opening = {
        "plan": f"If services stopped in {month_name(granted.session.start)}",
        "more": "On the present plan",
        "costs": "If the present budget had to meet these costs",
        "cut": "If this request is refused",
    }[request.kind]
    turned_away, users, pregnancies = -_gain(request, "refused"), _gain(request, "actives"), _gain(request, _AVERTED)
    losses = []
    if request.kind == "plan":
        losses.append(f"about {about(float(request.buys[0, 0]))} women a year would lose their care")
    elif turned_away >= 1:
        losses.append(f"about {about(round(turned_away), 2)} more women would be turned away")
    if users >= 1:
        losses.append(f"{about(round(users), 2)} fewer women would be using a method from the program by {last}")
    if not losses:
        return f"{opening}, no fewer women would be served by {last}."
    text = f"{opening}, {listing(losses)}."
    if pregnancies >= 1:
        size = about(round(pregnancies), 2)
        text += f" There would be about {size} more unintended pregnancies over {_length(granted)}"
        text += (
            ", though devices already in place would go on protecting."
            if request.kind == "plan" and _whole(refused, _AVERTED) > 0.1 * pregnancies
            else "."
        )
    return text


def _chart(request: Request) -> Chart:
    granted, refused = (each.rows("actives")[:, 0] for each in (request.granted, request.refused))
    months = request.granted.months
    if request.is_a_change and (granted - refused).max() < _PLAIN_TO_SEE * granted.max():
        title = "Women who would lose their method" if request.kind == "cut" else "More women using a method"
        return Chart(title, months, [Series(title, (granted - refused).tolist())], is_small=True)
    series = [Series("If granted", granted.tolist()), Series("If refused", refused.tolist())]
    return Chart("Women using a method from the program", months, series, is_small=True)


def _source(session: Session, item: Field) -> str:
    source = source_of(session, item)
    return {"default": ASSUMED, "given": "the program's own figure"}.get(source, source.removeprefix("default: "))


def _input_row(request: Request, spread: Spread, changed: Sequence[Field]) -> list[str]:
    session, item = request.granted.session, spread.target.field
    if spread.swings:
        visits = (request.other if request.kind in ("more", "costs") and request.other else request.granted).yearly(
            "visits"
        )[0]
        return ["Demand stays as reported", f"{about(visits or 0)} visits a year", "the program's own reports"]
    if item not in set(session.fields()):
        session = request.refused.session
    value = value_text(session, item)
    if len(value) > _LONGEST_VALUE and (values := values_at(session, spread.target, session.months[-1])):
        value = " to ".join(
            dict.fromkeys(show_scalar(tidy(each, 2), item.input) for each in (min(values), max(values)))
        )
    return [
        sentence_case(show_field(item)),
        value,
        "assumed in this proposal" if item in changed else _source(session, item),
    ]


def _assumptions(request: Request) -> Table:
    """The answers behind its decisions, and then the inputs that move the pregnancies averted most."""
    parsed = (re.fullmatch(r"(.*?\?) (.*) \[(.*)\]", each) or each for each in _new_entries(request, ASSUMPTIONS))
    rows = [[each, "", ""] if isinstance(each, str) else list(each.groups()) for each in parsed][:_MOST_OF_A_DECISION]
    changed = changed_fields(*_change_sides(request))
    spreads = [each for each in request.weightiest() if not (rows and each.target.field in changed and not each.swings)]
    rows += [_input_row(request, each, changed) for each in spreads[: min(4, _MOST_ASSUMPTIONS - len(rows))]]
    return Table(
        "", ["Assumption", "Value", "Source"], rows, f"{_TERMS} {_UNTRIED}" if request.kind == "more" else _TERMS
    )


def _budget(request: Request) -> list[Block]:
    session = request.granted.session
    if not _whole(request.granted, "cost"):
        return [
            Paragraph('The plan has no costs, so this has no budget. At the prompt, type "add costs".', "warning", True)
        ]
    source = session.note_on(Field(BY_KEY["costs.fixed"], session.agencies[0]))
    note = "Figures are rounded."
    if source == SPLIT_NOTE:
        note += " The lines are estimated shares of the year's budget, and are not taken from accounts."
    return [Paragraph("Budget", "heading"), budget_table(request, note)]


def _page(request: Request, scenario: str) -> list[Block]:
    doubts = [each for each in (unaffordable(request.granted), *cautions(request.granted)) if each]
    keeps_staff = abs(_gain(request, "cost_fixed") + _gain(request, "cost_capacity")) < 1
    is_harsh = request.kind == "cut" and keeps_staff and bool(_whole(request.refused, "budget"))
    return [
        Paragraph(_asked(request, scenario), "lead"),
        *(Paragraph(f"Check before you hand this in. {text}", "warning", advice=True) for text in doubts),
        Paragraph("What it buys", "heading"),
        _buys_table(request),
        *([Paragraph(text)] if (text := _outcomes(request)) else []),
        Paragraph("Without it", "heading"),
        Paragraph(" ".join([_without_it(request), _FALLS_ON_PATIENTS]) if is_harsh else _without_it(request)),
        *([Paragraph("For gentler ways to take it, see the command cut.", "note", advice=True)] if is_harsh else []),
        _chart(request),
        *_budget(request),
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

    asked = budget_rows(request)[0].total.tolist() if _whole(request.granted, "cost") else None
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
        appendix=lambda: [Paragraph("Annex: what the figures rest on", "heading"), _assumptions(request)],
        paper="letter" if session.country and session.country.code in _LETTER_PAPER else "a4",
    )
