"""What a budget does to staff and hours, and the command that fits them to it."""

from collections.abc import Sequence

from fpplanner.analysis.changes.present import Months, Present, has_a_budget
from fpplanner.analysis.changes.resizing import (
    Step,
    budget_stretches,
    gentlest_hours,
    regrowth,
    resized,
    restoring,
    with_step,
)
from fpplanner.analysis.changes.resources import with_hours
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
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
from fpplanner.session.remarks import (
    ASSUMPTIONS,
    LESS_MONEY,
    NEW_FUNDING,
    PURPOSE,
    STAFF_AND_HOURS,
    listed,
    with_listed,
)
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session

_WORTH_SAYING = 0.01  # of the CYP
DO_STAFF_SHRINK = Question(
    f"{STAFF_AND_HOURS}?",
    "Pay and overhead are most of a budget. If they stay, all of the cut comes out of visits and supplies. "
    "The command cut has other ways.",
    choices={"shrink": "They shrink, by the share that loses least", "stay": "They stay, and more women are refused"},
    default="shrink",
)
_DO_STAFF_GROW = Question(
    f"{STAFF_AND_HOURS}?",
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


def as_assumptions(session: Session, steps: Sequence[Step], source: str = "") -> list[str]:
    sized = (
        (*_size_and_month(session, step, "in"), "loses least" if step.factor < 1 else "gains most") for step in steps
    )
    return [
        f"{STAFF_AND_HOURS}{when}{source and f', as the money from {source} changes'}? {size} [the change that {why}]"
        for size, when, why in sized
    ]


def have_shrunk(session: Session) -> bool:
    return any(each.startswith(STAFF_AND_HOURS) for each in listed(session, ASSUMPTIONS))


def were_let_go(session: Session) -> bool:
    """Whether a cut has taken staff whom she did not choose to lose."""
    is_cut = any(each.startswith(LESS_MONEY) for each in listed(session, PURPOSE))
    return is_cut or have_shrunk(session)


def with_staff_again(form: Form, changed: Session, months: Months, keyword: str = "") -> tuple[Session, str]:
    """Money that comes or is saved after a cut would otherwise lie unspent, as the staff are gone."""
    is_wanted = were_let_go(form.session) or form.typed.get(keyword) == "grow"
    if not is_wanted:
        return changed, ""
    funded, kept = forecast(checked(changed), detail=False), form.conversation.now
    plan = apply_scenario(kept.plan, kept.scenario)
    is_only_the_money = keyword and all(
        each.startswith((*LESS_MONEY, NEW_FUNDING)) for each in listed(changed, PURPOSE)
    )
    if not (step := (restoring(funded, plan, months) if is_only_the_money else None) or regrowth(funded, months)):
        return changed, ""
    if (form.get(keyword, _DO_STAFF_GROW) if keyword else form.conversation.asker.ask(_DO_STAFF_GROW)) != "grow":
        return changed, ""
    form.assumptions += as_assumptions(changed, [step], form.typed.get("named", ""))
    return with_step(changed, step), in_words(changed, [step])


def with_fewer_staff(form: Form, held: Session, now: Present, months: Months, left: float) -> tuple[Session, str]:
    """After a loss that leaves so much of the cost. Where the budget moves again later, so do they."""
    if form.typed.get("staff") == "stay":
        return held, ""
    results = forecast(checked(held), detail=False)
    if len(budget_stretches(results, months["since"])) > 1:
        results, steps = resized(results, months["since"], may_grow=False)
        fewer = results.session
    else:
        steps = [Step(gentlest_hours(held, now, months, left), months)] if left < 1 else []
        fewer = with_hours(held, now, steps[0].factor, None, months) if steps else held
    if not steps or form.get("staff", DO_STAFF_SHRINK) != "shrink":
        return held, ""
    form.assumptions += as_assumptions(held, steps, form.typed.get("named", ""))
    return fewer, in_words(held, steps)


def fitted(held: Results, since: int, may_grow: bool = True) -> tuple[Session, str]:
    """The plan with its staff fitted to the budget, and what to say of that. Nothing, if no other size gives more."""
    results, steps = resized(held, since, may_grow)
    if not steps:
        return held.session, ""
    session = with_listed(results.session, ASSUMPTIONS, as_assumptions(held.session, steps))
    return session, f"Staff and hours change by {in_words(session, steps)}, which gives most within the budget."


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
        f"{text} With fewer staff or hours, CYP would change by {cyp}, and active patients by {actives}. "
        "Type resize for that, or cut for other ways."
    )


@command("resize", "Fit staff and hours to the budget", "resize", "resize from 2028-01", is_form=True)
def resize(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, None, "from")
    if not has_a_budget(conversation.session):
        raise PlanError('The plan has no limit on spending. Give one first, as in "budget -20%".')
    ask_how_full(form)
    changed, said = fitted(conversation.outline, form.typed.get("from", form.session.start))
    if not said:
        return message("No other number of staff or hours gives more within this budget, so they stay as they are.")
    return conversation.change(changed, f"resize {text}".strip(), said)
