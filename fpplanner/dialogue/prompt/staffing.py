"""Decisions about staff and opening hours."""

import math

from fpplanner.analysis.changes.patients import with_demand
from fpplanner.analysis.changes.present import Months, Present
from fpplanner.analysis.changes.resources import (
    pay_for_room,
    pay_of_a_post,
    room_of,
    visits_of_a_post,
    with_hours,
    with_longer_hours,
    with_staff,
)
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.common.text import name_words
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
from fpplanner.session.session import Session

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
    usual = visits_of_a_post(same)
    if not (visits := form.typed.get("each")):
        visits = usual = _visits_of_one(form, now, agency, usual)
    usual = pay_of_a_post(same, usual) * form.pay_since(same)
    pay = form.money("cost", "What does one of the staff cost in a month?", usual, by_month=True)
    changed = with_staff(now, count * visits, count * pay, agency, months)
    is_unknown = any(room_of(form.session, each, now.since) == math.inf for each in now.shares(agency))
    said = _room_is_idle(conversation) if count > 0 else []
    if count < 0 and is_unknown:
        said.append('A clinic with no limit is taken to be full. If it is not, undo this and type "full 70%".')
    elif count < 0 and agency:
        was, left = (room_of(each, agency, now.since) for each in (form.session, changed))
        said.append(f"{agency} is left with room for {left:,.0f} visits a month, of {was:,.0f}.")
    if count < 0 and have_shrunk(form.session):
        said.append("These go on top of the staff that the cut took. To count them among those, type resize.")
    elif count < 0 and form.took_the_default("cost"):
        said.append("Only their own pay is saved. Overhead and other staff stay, and shrink only with the hours.")
    purpose = f"{abs(count):g} {MORE_STAFF if count > 0 else 'fewer staff'}"
    return form.done("staff", purpose, changed, *said, is_good=count > 0)


def _with_longer_hours(form: Form, changed: Session, now: Present, factor: float, months: Months) -> Session:
    """Their cost is shared among the clinics as their pay is."""
    shares = now.shares(form.typed.get("at"))
    pay = {each: pay_for_room(form.session, each, now.since) for each in shares}
    whole, place = sum(pay.values()), f" at {name_words(agency)}" if (agency := form.typed.get("at")) else ""
    text = f"What do the longer hours cost in a month{place}?"
    cost = form.money("cost", text, (factor - 1) * whole, "assumed: as much more pay, and no more rent", by_month=True)
    for each, share in shares.items():
        changed = with_longer_hours(changed, now, factor, cost * (pay[each] / whole if whole else share), each, months)
    return changed


@command("hours", "Open for more hours, or fewer", "hours +20%", "hours -10% at clinic", is_form=True)
def hours(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "at demand cost from through")
    factor, agency = (
        form.change("", "By how much do the hours change? One more day a week is about +20%."),
        form.agency(),
    )
    if factor <= 1 and "cost" in form.typed:
        raise PlanError('Only longer hours have a cost. To say what fewer staff save, type "staff -1 cost 5,000".')
    if factor < 1:
        ask_how_full(form)
    now, months = form.present()
    purpose = more_or_less(factor, LONGER_HOURS, "shorter hours")
    if factor <= 1:
        changed = with_hours(form.session, now, factor, agency, months)
        alike = "Room, and the staff and overhead that pay for it, change alike."
        return form.done("hours", purpose, changed, alike, is_good=False)
    more = form.change("demand", "How many more new patients will longer hours draw?", "+0%")
    changed = with_demand(now, more, form.session.methods, agency, months) if more != 1 else form.session
    drawn = f"New patients are {more_or_less(more, less='fewer')}. Return visits follow, and so move more slowly."
    said = _room_is_idle(conversation) if more == 1 else [drawn]
    return form.done("hours", purpose, _with_longer_hours(form, changed, now, factor, months), *said)
