"""Closing a clinic, and opening one."""

import math
import re
from functools import partial

from fpplanner.analysis.changes.cut import TRANSFER
from fpplanner.analysis.changes.patients import Outlet, still_open, with_closure, with_outlet
from fpplanner.analysis.changes.present import Months, Present, at, months_between, sites_of
from fpplanner.analysis.changes.price_levels import PAY_SHARE
from fpplanner.analysis.changes.resources import (
    busiest_month,
    room_of,
    with_pause,
    with_room_known,
    with_some_closed,
    with_some_paused,
    with_staff_moved,
)
from fpplanner.analysis.forecast import forecast
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key, month_name
from fpplanner.common.text import listing, name_words, sentence_case
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import (
    Form,
    NotAForm,
    read_agency,
)
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resizing import with_staff_again
from fpplanner.dialogue.question import Question
from fpplanner.report.document import Block, Number, Paragraph, Report
from fpplanner.session.checks import checked
from fpplanner.session.edits import change
from fpplanner.session.remarks import ASSUMPTIONS, CLOSING, ROOM_ELSEWHERE, listed
from fpplanner.session.scenarios import BASE
from fpplanner.session.session import Session
from fpplanner.session.structure import name_problem

_SENT = re.compile(r"(?i)(?:send |move )?(?P<share>.+?)(?: of .+?)?(?: go| move)? to (?:the )?(?P<to>[^\W\d].*?)\.?")
_ROUNDED = 0.1  # of a facility, in a share that stands for a count


def _change_in_cyp(form: Form, changed: Session) -> Number:
    had = form.conversation.outline.whole_run("cyp") or 1
    return Number((forecast(checked(changed), detail=False).whole_run("cyp") or 0) / had - 1, "percent", signed=True)


def _if_full(form: Form, changed: Session) -> list[Block | str]:
    """`cut` takes a clinic with no limit to be full. So she is given both."""
    figure = f"If they are full, CYP would change by {_change_in_cyp(form, changed)}."  # of this step alone
    form.assume(ROOM_ELSEWHERE, f"Yes. {figure}", ASSUMED)
    return ["The others are taken to have room for the women who move.", Paragraph(figure)]


def _closed(form: Form, purpose: str, changed: Session, months: Months, told: list[Block | str]) -> Report:
    """After a cut, a closure takes a part of it, and so the other clinics lose less."""
    changed, staff = with_staff_again(form, changed, months)
    if staff:  # what it tells of room and other cases was worked out without them
        told = [f"With the money that the closure saves, staff and hours elsewhere change by {staff}."]
    return form.done("close", purpose, changed, *told, is_good=False)


def _weeks_closed(form: Form, since: int) -> tuple[int, float]:
    """The month in which it reopens, and the part of that month that is lost."""
    if "through" in form.typed or not form.typed["weeks"]:
        raise PlanError('Give its weeks or its last month, as in "weeks 6" or "through 2027-08".')
    whole, part = divmod(form.typed["weeks"] * 12 / 52, 1)
    return since + int(whole), part if since + int(whole) in form.session.months else 0


def _with_some_closed(form: Form, now: Present, agency: str, transfer: float, months: Months) -> Session:
    """A part of a month is as if fewer of them were closed for all of it."""
    share, session = form.typed["share"], now.session
    if "weeks" not in form.typed:
        return with_some_closed(now, agency, share, transfer, months)
    reopens, part = _weeks_closed(form, now.since)
    for first, until, closed in ((now.since, reopens, share), (reopens, reopens + 1, share * part)):
        if closed and until > first:
            stretch = months_between(session, first, until)
            session = with_some_paused(Present(session, first), agency, closed, transfer, stretch)
    return session


def _close_some(form: Form, agency: str) -> Report:
    """One agency may stand for many facilities."""
    if form.typed.get("to", agency) != agency:
        raise PlanError(f'Where only some close, their women can go only to the rest of {agency}. Leave out "to".')
    share, (now, months) = form.typed["share"], form.present()
    transfer = form.share("send", "What share of the women of a closed facility would go to another?", TRANSFER)
    is_a_pause = "weeks" in form.typed or months["until"] is not None
    lost = f", so {share * (1 - transfer):.1%} of your women have nowhere to go"
    said = [
        f"Those that close are taken to be of average size{lost if transfer < 1 else ''}.",
        "Their staff are still paid." if is_a_pause else "Their staff and overhead are saved.",
    ]
    told: list[Block | str] = [" ".join(said)]
    if transfer and room_of(form.session, agency, now.since) == math.inf:
        full = Present(with_room_known(form.session, now, [agency]), now.since)
        told += _if_full(form, _with_some_closed(form, full, agency, transfer, months))
    count = share * (sites := sites_of(form.session, agency) or 0)
    is_counted = round(count) and abs(count - round(count)) < _ROUNDED
    purpose = (
        f"{CLOSING} {round(count)} of the {sites:.0f} facilities"
        if is_counted
        else f"{CLOSING} {share:.0%} of {name_words(agency)}"
    )
    purpose += f" for {form.typed['weeks']:g} weeks" if "weeks" in form.typed else ""
    changed = _with_some_closed(form, now, agency, transfer, months)
    if is_a_pause:
        return form.done("close", purpose, changed, *told, is_good=False)
    return _closed(form, purpose, changed, months, told)


def _without_its_clinic(form: Form, closing: str, answer: str) -> str:
    """Of "send half of its patients to Clinic A". That is then where they go."""
    if not (found := _SENT.fullmatch(answer.strip())):
        return answer
    others = still_open(form.session, closing)
    named = [
        each for each in others if found["to"].casefold() in (name_words(each).casefold(), each.split()[-1].casefold())
    ]
    if len(named) != 1:
        raise ValueError(f"They can go to {listing(others)}.")
    form.typed["to"] = named[0]
    return found["share"]


def _where_they_go(agency: str, to: str | None) -> str:
    return f"What share of the women of {agency} would go to {to or 'your other clinics'}?"


def _share_sent(form: Form, agency: str) -> float:
    if not ((to := form.typed.get("to")) or still_open(form.session, agency)):
        return 0.0
    default, source = (TRANSFER, ASSUMED) if to or "staff" in form.typed else (0, "assumed: the worst case")
    return form.share("send", _where_they_go(agency, to), default, source, partial(_without_its_clinic, form, agency))


def _receiving(form: Form, closing: str) -> list[str]:
    return [form.typed["to"]] if "to" in form.typed else still_open(form.session, closing)


def _spare_room(now: Present, form: Form, closing: str, months: Months) -> float:
    others = _receiving(form, closing)
    return sum(max(0, room_of(now.session, each, now.since) - busiest_month(now, each, months)) for each in others)


def _seen_elsewhere(form: Form, agency: str, months: Months) -> tuple[float, str]:
    """The visits a month of those who go. They get the room that is spare there, unless their staff go with them."""
    session, now = form.session, Present(form.session, months["since"])
    if not (wanted := _share_sent(form, agency) * busiest_month(now, agency, months)):
        return 0, "Its staff are still paid, and its women try again when it reopens."
    others, spare = _receiving(form, agency), _spare_room(now, form, agency, months)
    visits = min(wanted, room_of(session, agency, now.since), math.inf if "staff" in form.typed else spare)
    said = (
        f"Its staff are still paid. {visits:,.0f} visits a month are given at {listing(others)}, and still count as "
        "its own, as the women go back when it reopens."
    )
    if visits == spare < wanted:
        said += f' That is all the room there, and {wanted:,.0f} would come. For more, say "move its staff too".'
    return visits, said


def _paused(form: Form, agency: str, months: Months) -> Report:
    visits, said = _seen_elsewhere(form, agency, months)
    changed = with_pause(form.session, agency, months, visits)
    return form.done("close", f"{CLOSING} {name_words(agency)}", changed, said, is_good=False)


def _paused_for_weeks(form: Form, agency: str, since: int) -> Report:
    """In the month in which it reopens, it has the room of the days that are left."""
    weeks, session = form.typed["weeks"], form.session
    reopens, part = _weeks_closed(form, since)
    visits, said = _seen_elsewhere(form, agency, months_between(session, since, reopens + 1))
    if reopens > since:
        session = with_pause(session, agency, months_between(session, since, reopens), visits)
    if part:
        month = months_between(session, reopens, reopens + 1)
        room = room_of(form.session, agency, reopens)
        room = room if room < math.inf else busiest_month(Present(form.session, reopens), agency, month)
        session = with_pause(session, agency, month, part * visits + (1 - part) * room)
        said += f" In {month_name(reopens)} it has {1 - part:.0%} of its usual room."
    return form.done("close", f"{CLOSING} {name_words(agency)} for {weeks:g} weeks", session, said, is_good=False)


def _if_some_transfer(form: Form, agency: str, since: int) -> Block:
    """The default is the worst case, and `cut` assumes a transfer. So she is given both."""
    session = form.session
    change = _change_in_cyp(form, with_closure(session, Present(session, session.start), agency, since, TRANSFER))
    text = f"If {TRANSFER:.0%} of its women went to your other clinics, CYP would change by {change}."
    return Paragraph(f"This is the worst case. {text}", advice=True)


@command("close", "Close a clinic", "close north from 2027-07 send 50% to south", "close north share 10%", is_form=True)
def close(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_agency, "share from through weeks send to staff full")
    if "full" in form.typed:
        now = Present(form.session, form.typed.get("from", form.session.start))
        form.session = with_room_known(form.session, now, now.shares())
    session = form.session
    agency = form.typed[""] = form.typed.get("") or conversation.asker.pick(
        "Which one closes?", {each: each for each in session.agencies}
    )
    if "staff" in form.typed and (form.typed["staff"] != "move" or "share" in form.typed):
        raise NotAForm('Only "staff move" can be added, and only where a whole clinic closes.')
    if not text and len(session.agencies) == 1:
        form.share("share", "What share of its facilities close?", 1)
    if form.typed.get("share", 1) < 1:
        return _close_some(form, agency)
    if form.typed.get("to") == agency:
        raise PlanError(f"{agency} cannot take its own patients.")
    closes = session.value("closes", agency)
    if closes in session.months and form.text and "through" not in form.typed:
        form.typed.setdefault("from", closes)
    months = form.months(text=f"From which month is {agency} closed?", always=True)
    if (opens := session.value("opens", agency)) is not None and months["since"] <= opens:
        raise PlanError(
            f"{sentence_case(name_words(agency))} begins only in {month_name(opens)}. Give a later month. "
            f'To go without it altogether, type undo, or "use {BASE}".'
        )
    purpose = f"{CLOSING} {name_words(agency)}"
    if "weeks" in form.typed:
        return _paused_for_weeks(form, agency, months["since"])
    if months["until"] is not None:
        return _paused(form, agency, months)
    if closes is not None and form.text and not form.typed.keys() & {"send", "to", "staff"}:  # its transfers stand
        return form.done(
            "close", purpose, change(session, at("closes", agency), month_key(months["since"])), is_good=False
        )
    others, share, to = still_open(session, agency), _share_sent(form, agency), form.typed.get("to")
    changed = with_closure(session, Present(session, session.start), agency, months["since"], share, to)
    if to:  # it takes the place of any share for all of them
        kept = (each for each in listed(changed, ASSUMPTIONS) if not each.startswith(_where_they_go(agency, None)))
        changed = changed.put(at(ASSUMPTIONS).field.key, "; ".join(kept) or None)
    told: list[Block | str] = []
    if "staff" in form.typed:
        changed = with_staff_moved(changed, agency, _receiving(form, agency), PAY_SHARE, months["since"])
        told.append(
            f"Its staff follow its women in the same shares, with their room and their pay, which is taken to be "
            f"{PAY_SHARE:.0%} of its fixed costs."
        )
    elif share and any(room_of(session, each, months["since"]) < math.inf for each in others):
        now = Present(session, months["since"])
        if (coming := share * busiest_month(now, agency, months)) > (spare := _spare_room(now, form, agency, months)):
            told.append(
                f"{coming:,.0f} visits a month would come, and there is room for {spare:,.0f}. So sending more women "
                "gains nothing, and can lose protection: they are seen first, and take the room of new patients."
            )
        told.append(
            Paragraph('Its staff and room are not moved. To move them too, say "move its staff too".', advice=True)
        )
    elif share:
        now = Present(session, months["since"])
        told += _if_full(form, with_room_known(changed, now, others))
    elif others and not share and form.took_the_default("send"):
        told.append(_if_some_transfer(form, agency, months["since"]))
    return _closed(form, purpose, changed, months, told)


@command("open", "Open a clinic", "open named Eastside new 40 from 2027-07", is_form=True)
def open_clinic(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, None, "named like of takes at new anyway cost setup from")
    name = form.get("named", Question("What is it called?", default="new clinic"))
    if problem := name_problem("agencies", name):
        raise PlanError(problem)
    now, months = form.present()
    shares = now.shares()
    # An outreach team or a clinic that has only just opened is no model for another.
    shares = {each: own for each, own in shares.items() if form.session.value("opens", each) is None} or shares
    like = form.typed.get("like") or min(shares, key=shares.__getitem__)
    known = form.typed.get("of") or sites_of(form.session, like)  # one agency may stand for a whole district
    part = 1 / known if known else 1 if len(shares) > 1 or "like" in form.typed else 0.1
    source = f"assumed: as at {like}" if part == 1 else "assumed: a tenth of the program's"
    source = f"assumed: the average of your {known:,.0f} facilities" if known and known > 1 else source
    it = "the new clinic" if name == "new clinic" else name
    near = form.typed.get("at")
    taken = form.typed.get("takes", 0) * now.of("new_patients", near)
    usual = part * now.of("new_patients", like)
    usual, source = (taken, "those that it takes, and no others") if taken > usual else (usual, source)
    women = form.count("new", f"How many new patients will {it} see in a month?", usual, source)
    if women <= 0:
        raise PlanError("Give a number of new patients above zero.")
    said = []
    if "takes" in form.typed:
        women = max(women, taken) if form.took_the_default("new") else women
        if "anyway" in form.typed or women < taken:
            raise PlanError(f'It takes {taken:,.0f} new patients a month. Give no fewer for "new", and no "anyway".')
        anyway, whose = taken / women, near or "your other clinics"
        said.append(f"It takes {taken:,.0f} new patients a month from {whose}. Those who are patients now stay there.")
    else:
        anyway = form.share("anyway", "What share of a new clinic's patients would have come to your others?", 0.3)
    standing = (
        (now.of("cost_fixed", like) + now.of("cost_capacity", like)) * women / (now.of("new_patients", like) or women)
    )
    fixed = form.money("cost", "What do the new clinic's staff and overhead cost in a month?", standing, by_month=True)
    outlet = Outlet(
        name, now.new_by_method(women, form.session.methods), anyway, fixed, now.per_visit("cost_visits"), near
    )
    changed = with_outlet(now, outlet, months, "a new clinic")
    changed = form.with_set_up(changed, now, changed.agencies[-1], it, 2 * fixed, "two months' cost, and no building")
    return form.done("open", "a new clinic" if name == "new clinic" else f"opening {name}", changed, *said)
