"""What a budget does to staff and hours, and the command that fits them to it."""

from collections.abc import Sequence
from itertools import pairwise

from fpplanner.analysis.changes.present import Months, at
from fpplanner.analysis.changes.resizing import Step, regrowth, resized, with_step
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_name
from fpplanner.common.numbers import signed_percent
from fpplanner.common.text import listing
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.facts import ask_how_full
from fpplanner.dialogue.prompt.forms import Form
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.question import Question
from fpplanner.report.document import Number, Report, message
from fpplanner.session.checks import checked
from fpplanner.session.remarks import A_CUT, ASSUMPTIONS, LOST_FUNDING, PURPOSE, listed, with_listed
from fpplanner.session.session import Session, lookup

_STAFF = "What happens to staff and hours"
_WORTH_SAYING = 0.01  # of the CYP
DO_STAFF_SHRINK = Question(
    f"{_STAFF}?",
    "Pay and overhead are most of a budget. If they stay, all of the cut comes out of visits and supplies. "
    "The command cut has other ways.",
    choices={"shrink": "They shrink, by the share that loses least", "stay": "They stay, and more women are refused"},
    default="shrink",
)
_DO_STAFF_GROW = Question(
    f"{_STAFF}?",
    choices={"grow": "They grow back, as far as the money goes", "stay": "They stay as the cut left them"},
    default="grow",
)


def _size_and_month(session: Session, step: Step, word: str) -> tuple[str, str]:
    since = step.months["since"]
    return signed_percent(round(step.factor, 2)), f" {word} {month_name(since)}" if since > session.start else ""


def in_words(session: Session, steps: Sequence[Step]) -> str:
    """-20%, and -30% from January 2029"""
    parts = ["".join(_size_and_month(session, step, "from")) for step in steps]
    last = steps[-1].months["until"]
    return listing(parts) + (f" through {month_name(last - 1)}" if last else "")


def as_assumptions(session: Session, steps: Sequence[Step]) -> list[str]:
    sized = (
        (*_size_and_month(session, step, "in"), "loses least" if step.factor < 1 else "gains most") for step in steps
    )
    return [f"{_STAFF}{when}? {size} [the change that {why}]" for size, when, why in sized]


def were_let_go(session: Session) -> bool:
    """Whether a cut has taken staff whom she did not choose to lose."""
    is_cut = any(each.startswith((A_CUT, LOST_FUNDING)) for each in listed(session, PURPOSE))
    return is_cut or any(each.startswith(_STAFF) for each in listed(session, ASSUMPTIONS))


def with_staff_again(form: Form, changed: Session, months: Months, keyword: str = "") -> tuple[Session, str]:
    """Money that comes or is saved after a cut would otherwise lie unspent, as the staff are gone."""
    is_wanted = were_let_go(form.session) or form.typed.get(keyword) == "grow"
    if not (step := regrowth(forecast(checked(changed), detail=False), months) if is_wanted else None):
        return changed, ""
    if (form.get(keyword, _DO_STAFF_GROW) if keyword else form.conversation.asker.ask(_DO_STAFF_GROW)) != "grow":
        return changed, ""
    form.assumptions += as_assumptions(changed, [step])
    return with_step(changed, step), in_words(changed, [step])


def fitted(held: Results, since: int) -> tuple[Session, str]:
    """The plan with its staff fitted to the budget, and what to say of that. Nothing, if no other size gives more."""
    results, steps = resized(held, since)
    if not steps:
        return held.session, ""
    session = with_listed(results.session, ASSUMPTIONS, as_assumptions(held.session, steps))
    return session, f"Staff and hours change by {in_words(session, steps)}, which gives most within the budget."


def with_staff_as_before(conversation: Conversation) -> Session:
    """The plan in hand, with the staff that it had before its last changes, where those were only of money."""
    session = conversation.session
    for before, after in reversed(list(pairwise([*conversation.history, conversation.now]))):
        names = {each.split()[0] for each in after.asked.commands} if after.asked else {""}
        if not names <= {"budget", "funding", "resize"} or before.plan is not after.plan:
            break
        for key in (("agencies",), ("options",), BY_KEY[ASSUMPTIONS].parts):
            session = session.put(key, lookup(before.working.data, key))
    return session


def if_staff_shrank(before: Results, after: Results) -> str:
    """A lower budget by itself is the harshest way to take a cut, and few would take it so."""
    text = "This keeps all staff and fixed costs, so the whole cut falls on patients."
    gentler = resized(after, after.session.start)[0]
    had, harsh, kept = (each.whole_run("cyp") or 0 for each in (before, after, gentler))
    if kept <= harsh + _WORTH_SAYING * had:
        return f"{text} Type cut for gentler ways."
    patients = (gentler.whole_run("actives") or 0) / (before.whole_run("actives") or 1)
    cyp, actives = (Number(each - 1, "percent", signed=True) for each in (kept / had, patients))
    return (
        f"{text} With fewer staff or hours, CYP would be {cyp}, and active patients {actives}. "
        "Type resize for that, or cut for other ways."
    )


@command("resize", "Fit staff and hours to the budget", "resize", "resize from 2028-01", is_form=True)
def resize(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, None, "from")
    if conversation.session.raw(at("costs.budget").field) is None:
        raise PlanError('The plan has no limit on spending. Give one first, as in "budget -20%".')
    ask_how_full(form)
    changed, said = fitted(conversation.outline, form.typed.get("from", form.session.start))
    if not said:
        return message("No other number of staff or hours gives more within this budget, so they stay as they are.")
    return conversation.change(changed, f"resize {text}".strip(), said)
