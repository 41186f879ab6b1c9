"""Decisions about staff and opening hours."""

import math

from fpplanner.analysis.changes.patients import with_demand
from fpplanner.analysis.changes.present import Present
from fpplanner.analysis.changes.resources import (
    room_of,
    with_hours,
    with_staff,
)
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import (
    Form,
    more_or_less,
    read_change,
    read_signed,
)
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resizing import have_shrunk
from fpplanner.dialogue.question import Question
from fpplanner.report.document import Block, Paragraph, Report
from fpplanner.session.remarks import LONGER_HOURS, MORE_STAFF

_VISITS_A_NURSE = 150
_PAY = 0.5  # of the fixed costs behind those visits
_ONLY_ROOM = (
    'Nobody is refused for want of room now, so more room brings no patients. If more would come, add "demand +10%".'
)


def _room_is_idle(conversation: Conversation) -> list[Block | str]:
    return [Paragraph(_ONLY_ROOM, advice=True)] if (conversation.outline.whole_run("refused") or 0) < 0.5 else []


def _visits_of_one(form: Form, now: Present, agency: str | None, usual: float) -> float:
    """She knows her staff, and not their visits. Many give family planning for only part of the day."""
    rooms = (room_of(form.session, each, now.since) for each in now.shares(agency))
    room = room if (room := sum(rooms)) < math.inf else now.of("visits", agency)
    text = f"How many staff give family planning now{f' at {agency}' if agency else ''}?"
    offered = tidy(room / (usual or 1), 2) or 1
    posts = form.count("of", text, offered, f"assumed: full-time posts, at about {usual:,.0f} visits a month each")
    if posts <= 0:
        raise PlanError("Give a number above zero.")
    return usual if form.took_the_default("of") and posts % 1 else room / posts


@command("staff", "Add or lose staff", "staff +2", "staff -1 of 6 at clinic from 2028-01", is_form=True)
def staff(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_signed, "of at each cost from through")
    question = Question(
        "How many more nurses, or fewer?", "", "such as +2 or -1", read=lambda t: read_signed(form.session, t)
    )
    count, agency = form.get("", question), form.agency()
    if count < 0:
        ask_how_full(form)
    now, months = form.present()
    same = form.as_planned(now)
    usual = min(_VISITS_A_NURSE, same.of("visits") / 2 / len(same.shares()))  # no clinic has one alone
    if not (visits := form.typed.get("each")):
        visits = usual = _visits_of_one(form, now, agency, usual)
    usual = usual * (_PAY * same.per_visit("cost_fixed") + same.per_visit("cost_capacity"))
    usual *= form.pay_since(same)
    pay = form.money("cost", "What does one of the staff cost in a month?", usual, by_month=True)
    changed = with_staff(now, count * visits, count * pay, agency, months)
    is_unknown = any(room_of(form.session, each, now.since) == math.inf for each in now.shares(agency))
    said = _room_is_idle(conversation) if count > 0 else []
    if count < 0 and is_unknown:
        said.append('A clinic with no limit is taken to be full. If it is not, say so, as in "full 70%".')
    elif count < 0 and agency:
        was, left = (room_of(each, agency, now.since) for each in (form.session, changed))
        said.append(f"{agency} is left with room for {left:,.0f} visits a month, of {was:,.0f}.")
    if count < 0 and have_shrunk(form.session):
        said.append("These go on top of the staff that the cut took. To count them among those, type resize.")
    elif count < 0 and form.took_the_default("cost"):
        said.append("Only their own pay is saved. Overhead and other staff stay, and shrink only with the hours.")
    purpose = f"{abs(count):g} {MORE_STAFF if count > 0 else 'fewer staff'}"
    return form.done("staff", purpose, changed, *said, is_good=count > 0)


@command("hours", "Open for more hours, or fewer", "hours +20%", "hours -10% at clinic", is_form=True)
def hours(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "at demand from through")
    factor, agency = (
        form.change("", "By how much do the hours change? One more day a week is about +20%."),
        form.agency(),
    )
    if factor < 1:
        ask_how_full(form)
    now, months = form.present()
    more = form.change("demand", "How many more new patients will longer hours draw?", "+0%") if factor > 1 else 1
    changed = with_demand(now, more, form.session.methods, agency, months) if more != 1 else form.session
    said: list[Block | str] = ["Room, and the staff and overhead that pay for it, change alike."]
    if more != 1:
        said.append(
            f"New patients are {more_or_less(more, less='fewer')}. Return visits follow, and so move more slowly."
        )
    if factor > 1 and more == 1:
        said += _room_is_idle(conversation)
    return form.done(
        "hours",
        more_or_less(factor, LONGER_HOURS, "shorter hours"),
        with_hours(changed, now, factor, agency, months),
        *said,
        is_good=factor > 1,
    )
