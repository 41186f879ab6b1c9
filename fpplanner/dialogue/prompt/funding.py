"""The sources of funding, and one that begins or ends."""

import re

from fpplanner.analysis.changes.present import Months, Present
from fpplanner.analysis.changes.resources import (
    with_funding,
    with_sources,
    yearly_funding,
)
from fpplanner.analysis.funding import entries_of, given_by
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_name
from fpplanner.common.numbers import parse_amount
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import Form, NotAForm, read_change, read_signed, refuse_a_trifle
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resizing import with_fewer_staff, with_staff_again
from fpplanner.dialogue.question import Question
from fpplanner.report.document import Paragraph, Report, message
from fpplanner.report.funders import source_table
from fpplanner.session.remarks import A_CUT, LOST_FUNDING, NEW_FUNDING
from fpplanner.session.session import Session

_SOURCE = re.compile(r"(?P<name>.+?)[\s:=]+(?:(?i:ksh|kes|usd|ugx|tzs|ngn)\s*)?(?P<amount>[$€£]?\d[\d.,]*\s*[^\W\d]*)")
_ROUNDING = 0.99


def _read_source(session: Session, text: str) -> float | str:
    """An amount, or a word or a percentage, which needs to know what the source gives."""
    if text.endswith("%"):
        read_change(session, text)
    return text.lower() if text.lower() in ("begins", "ends") or text.endswith("%") else read_signed(session, text)


def _while_it_gives(form: Form, name: str, is_less: bool) -> None:
    """With no month, a change in a source has the months of that source. Nothing is taken from it after its last."""
    if not (form.text and (months := [each for each, money in given_by(form.session, name).items() if money > 0])):
        return
    if months[0] > form.session.start:
        form.typed.setdefault("from", months[0])
    if is_less and form.typed.get("from", months[0]) <= months[-1] < form.session.months[-1]:
        form.typed["through"] = min(months[-1], form.typed.get("through", months[-1]))


def _known(session: Session, name: str, month: int) -> float:
    """What a source gives in a year at that month, or 0 where the plan does not say."""
    if (given := given_by(session, name)) and given[month] <= 0:
        raise PlanError(f"{name} gives nothing in {month_name(month)}. To give it another last month, type undo first.")
    return given.get(month, 0)


def _later_steps(session: Session, name: str, part: float, months: Months) -> list[tuple[float, Months]]:
    """A part of a source moves with it, where what it gives changes within these months."""
    given = given_by(session, name)
    later = range(months["since"] + 1, months["until"] or session.months.stop)
    return [
        (part * (given[month] - given[month - 1]), Months(since=month, until=months["until"]))
        for month in later
        if given[month] != given[month - 1]
    ]


@command(
    "funding",
    "A source of funding begins or ends",
    'funding -400,000 named "Title X" from 2028-01',
    "funding +50,000 named UNFPA through 2028-12",
    is_form=True,
)
def funding(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, _read_source, "named staff from through")
    form.need_costs()
    if form.typed.get("staff") == "move":
        raise NotAForm('Write "staff shrink", "staff grow" or "staff stay".')
    money = form.typed[""] = form.typed.get("") or conversation.asker.pick(
        "Does it begin or end?", {"ends": "It ends", "begins": "It begins"}
    )
    if not isinstance(money, str) and abs(money) <= 100:
        refuse_a_trifle(conversation, money)
    name = form.get("named", Question("What is the source called?", default="a funder"))
    if (is_less := str(money).startswith(("-", "ends"))) and form.typed.get("staff") != "stay":
        ask_how_full(form)
    _while_it_gives(form, name, is_less)
    now, months = form.present()
    later: list[tuple[float, Months]] = []
    if isinstance(money, str):
        text, source = f"How much does {name} give in a year?", "assumed: a fifth of all funding"
        known = 0 if money == "begins" else _known(form.session, name, now.since)
        size = known or form.money("size", text, 0.2 * yearly_funding(now), source)
        part = {"begins": 1, "ends": -1}.get(money) or read_change(form.session, money) - 1
        money, later = size * part, _later_steps(form.session, name, part, months) if known else []
    elif 0 < (gives := given_by(form.session, name).get(now.since, 0)) < -money * _ROUNDING:
        raise PlanError(f'{name} gives {form.shown(gives)} a year. For all of that, type: funding ends named "{name}"')
    said = "Spending is held to the funding that is left." if money < 0 else "The budget rises with it."
    if money > 0 and not (
        conversation.outline.has("budget") and (conversation.outline.whole_run("refused") or 0) >= 0.5
    ):
        said = "Money alone brings no patients. Add what it would pay for, and see the gap with: show funding gap."
    said = f"Funding is then {form.shown(max(0, yearly_funding(now) + money))} a year. {said}"
    changed, left = with_funding(now, money, name, months), (yearly_funding(now) + money) / (12 * now.of("cost") or 1)
    for more, step in later:
        changed = with_funding(Present(changed, step["since"]), more, name, step)
    if money > 0:
        changed, staff = with_staff_again(form, changed, months, "staff")
    else:
        changed, staff = with_fewer_staff(form, changed, now, months, left)
    said += f" Staff and hours change by {staff}." if staff else ""
    purpose = f"{LOST_FUNDING if money < 0 else NEW_FUNDING} {name}"
    if money < 0 and -money < _ROUNDING * given_by(form.session, name).get(now.since, 0):
        purpose = f"{A_CUT} {form.shown(-money)} a year from {name}"
    return form.done("funding", purpose, changed, said, is_good=False)


def _read_sources(text: str) -> dict[str, float | None]:
    """None for the one that gives the rest."""
    found: dict[str, float | None] = {}
    for part in re.split(r";|,\s+(?!\d)", text):
        if (rest := re.fullmatch(r"(.+?)[\s:]+(?:the )?rest", part.strip())) and None not in found.values():
            found[rest[1].strip('"')] = None
            continue
        if not (match := _SOURCE.fullmatch(part.strip())):
            raise ValueError(f'"{part.strip()}" should be a name and an amount, as in: County 900,000; UNFPA 300,000.')
        found[match["name"].strip('"')] = parse_amount(match["amount"])
    return found


@command("sources", "Say where the funding comes from", "sources County 12 million; UNFPA 6 million")
def sources(conversation: Conversation, text: str) -> Report:
    Form(conversation, "", None, "").need_costs()
    question = Question(
        "Where does the funding come from, and how much from each in a year?",
        "See your award letters. The budget sheet lists them, and a source's name is then enough to end it.",
        "such as County 900,000; UNFPA 300,000",
        read=_read_sources,
    )
    if not text and any(each.first is None for each in entries_of(conversation.now.plan)):
        how = 'To correct them, give them all again, as in "sources County 900,000; UNFPA 300,000".'
        return message(*source_table(conversation.results), Paragraph(how, "note"))
    try:
        given = _read_sources(text) if text else conversation.asker.ask(question)
    except ValueError as error:
        raise NotAForm(str(error)) from None
    named = sum(filter(None, given.values()))
    rest = max(0.0, round(yearly_funding(Present(conversation.now.plan, conversation.session.start)) - named))
    amounts = {name: rest if amount is None else amount for name, amount in given.items()}
    conversation.learn(lambda plan: with_sources(plan, amounts), "sources")
    note = "Funding does not move with visits. If some is earned by fees, change it along with them."
    return message(*source_table(conversation.results), Paragraph(note, "note"))
