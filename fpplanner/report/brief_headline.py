"""The brief's first paragraph: what is asked for, and why."""

import re

from fpplanner.analysis.changes.present import is_cut
from fpplanner.analysis.funding import new_money
from fpplanner.analysis.request import Request, whole
from fpplanner.analysis.results import Results
from fpplanner.common.numbers import about, tidy
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.engine.arithmetic import Array
from fpplanner.report.brief_budget import Asked, asked_for, whole_budget
from fpplanner.report.tables import spoken_money
from fpplanner.session.describe import changed_fields
from fpplanner.session.remarks import CLOSING, LESS_MONEY, NEW_FUNDING, PURPOSE, WITHDRAWING, listed

_TURNED_AWAY = "the women whom the present budget turns away"
_TAKING_AWAY, _ADDED = (CLOSING, WITHDRAWING), r"[\d,.]+ (community|mobile|more)|a new "
_MOSTLY = 0.95


def length_of(results: Results) -> str:
    months = len(results.months)
    return counted(months // 12, "year") if months % 12 == 0 else counted(months, "month")


def _when(results: Results) -> str:
    return f"over {length_of(results)}" if len(results.months) != 12 else "for one year"


def _said(request: Request, years: Array) -> str:
    return spoken_money(request.granted, abs(float(years.sum())))


def _first_year(request: Request, total: Array) -> str:
    return f" The first year takes {_said(request, total[:1])}." if len(total) > 1 and total[0] > 0 else ""


def _moves_the_budget(request: Request) -> bool:
    return any(item.input.key == "costs.budget" for item in changed_fields(*request.sides))


def _purpose(request: Request, scenario: str) -> str:
    """In the words that its decisions left, or else by what it changes."""
    words = request.new_entries(PURPOSE)
    words = [each for each in words if each not in request.gifts] or words
    if request.kind == "more" and _moves_the_budget(request) and words and request.gain("refused") <= -1:
        words = [*words, _TURNED_AWAY]
    if any(each.startswith(_TAKING_AWAY) for each in words):  # or it would close the workers too
        words = [f"adding {each}" if re.match(_ADDED, each) else each for each in words]
    if words:
        return listing(words, 4)
    labels = listing(dict.fromkeys(item.input.label for item in changed_fields(*request.sides)), 3)
    name = f'the proposal "{scenario}"' if scenario else "the proposal"
    return f"{name} (a change in {labels})" if labels else name


def _loss_and_the_rest(request: Request, scenario: str) -> tuple[str, str]:
    """What she does about a loss of money is no part of the loss."""
    words, gifts = request.new_entries(PURPOSE), request.gifts
    losses = [each for each in words if each.startswith(LESS_MONEY)]
    if not (losses or _moves_the_budget(request)):
        return _purpose(request, scenario), ""
    plan = request.plan or request.granted
    loss = listing(losses, 4) or ("the cut" if is_cut(plan, request.refused) else "a flat budget")  # it leaves no words
    rest = request.beside_the_cut
    even = f", even with {listing(gifts, 2)}," if gifts else ""
    return loss + even, f" That allows for {listing(rest, 4)}." if rest else ""


def _against_a_cut(request: Request, asked: Asked, scenario: str) -> str:
    total, when = _said(request, asked.sums.total), _when(request.granted)
    loss, rest = _loss_and_the_rest(request, scenario)
    harm = "would take away staff or hours" if request.takes_only_room else "would cost women their care"
    if request.keeps_up:
        opening = f"We request {total} {when}, to keep the present services as costs rise."
        money = "" if asked.at_stake is None else f"would leave it {_said(request, asked.at_stake)} short, and "
    else:
        opening = f"We request that the budget stay at {total} {when}."
        taken = "save nothing" if asked.at_stake is None else f"take {_said(request, asked.at_stake)} out of it"
        money = f"would {taken}, and "
    return f"{opening} {sentence_case(loss)} {money}{harm}.{rest}"


def _for_the_plan(request: Request, asked: Asked) -> str:
    total = asked.sums.total
    gap = total - (total if asked.funding is None else asked.funding)
    short = f" Expected funding falls {_said(request, gap)} short." if gap.sum() > 0 else ""
    when, first = _when(request.granted), _first_year(request, total)
    gifts = listing(each for each in listed(request.granted.session, PURPOSE) if each.startswith(NEW_FUNDING))
    new = f" The plan counts on {gifts}." if gifts else ""
    if gifts and (given := new_money(request.granted.session)):
        new += f" That brings {spoken_money(request.granted, given)}."
    if losses := listing(each for each in listed(request.granted.session, PURPOSE) if each.startswith(LESS_MONEY)):
        new += f" It allows for {losses}."
    return f"We request {_said(request, total)} {when} to provide family-planning services.{first}{new}{short}"


def _for_more(request: Request, asked: Asked, purpose: str) -> str:
    total, when = asked.sums.total, _when(request.granted)
    if total.sum() <= 0:
        saving = f"It saves {_said(request, total)}" if total.sum() else "It needs no more money"
        if request.only_buys_for_less:
            return f"We expect {purpose}. {saving} {when}."
        return f"We request approval for {purpose}. {saving} {when}."
    beside = f"The present plan costs {_said(request, whole_budget(request.other or request.granted).total)} in all."
    if request.rises >= asked.sums.step:
        beside = (
            f"About {spoken_money(request.granted, tidy(request.rises, 2))} of the whole meets rising costs. {beside}"
        )
    if asked.given is None:
        return f"We request {_said(request, total)} more {when}, for {purpose}.{_first_year(request, total)} {beside}"
    gifts, given = listing(request.gifts), _said(request, asked.given)
    if request.is_for_the_gifts:
        use = (
            f" Only {_said(request, total)} of it would be spent." if total.sum() < _MOSTLY * asked.given.sum() else ""
        )
        return f"We request {given} {when}, as {gifts}. It is for {_TURNED_AWAY}.{use} {beside}"
    if (left := total - asked.given).sum() <= 0:
        spent = f"We request approval to spend {_said(request, total)} {when} on {purpose}."
        return f"{spent} {sentence_case(gifts)} brings {given}, and that covers it. {beside}"
    return (
        f"We request {_said(request, left)} {when}, for {purpose}. That costs {_said(request, total)}, of which "
        f"{gifts} brings {given}. {beside}"
    )


def _supplies_lacking(request: Request) -> str:
    """What a stock-out leaves unfilled, in the months in which it refuses women."""
    granted, refused, parts = request.granted, request.refused, []
    out = {item.owner for item in changed_fields(*request.sides) if item.input.key == "methods.in_stock"}
    for method in (each for each in granted.session.methods if each in out):
        is_out = refused.rows("refused", method=method)[:, 0] > granted.rows("refused", method=method)[:, 0] + 0.5
        units = (granted.rows("supplies", method=method) - refused.rows("supplies", method=method))[:, 0][is_out].sum()
        if units >= 1 and not is_out[-1]:
            unit = granted.session.value("methods.unit", method)
            parts.append(f"{about(round(units), 2)} {unit} ({granted.session.method_words(method)})")
    return f" The supplies that would be lacking are about {listing(parts)}." if parts else ""


def headline(request: Request, scenario: str) -> str:
    granted, purpose = request.granted, _purpose(request, scenario) if request.is_a_change else ""
    if request.is_a_mishap or (request.kind == "cut" and not whole(granted, "cost")):
        lost = f"This is what would be lost with {purpose}.{_supplies_lacking(request)}"
        return f"We ask that services be kept as planned. {lost}"
    if not whole(granted, "cost"):
        return f"We ask for support for {purpose or 'family-planning services'} over {length_of(granted)}."
    asked = asked_for(request)
    if request.kind == "plan":
        return _for_the_plan(request, asked)
    return _against_a_cut(request, asked, scenario) if request.kind == "cut" else _for_more(request, asked, purpose)
