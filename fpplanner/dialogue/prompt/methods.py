"""Decisions about the methods on offer."""

from fpplanner.analysis.budget_split import usual_price
from fpplanner.analysis.changes.methods import SELF_INJECTION, of_family, with_method_offered, with_method_stopped
from fpplanner.analysis.changes.patients import with_new_patients
from fpplanner.analysis.changes.present import Present
from fpplanner.catalog.library import ASSUMED, LIBRARY, library_method, named_outright
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import (
    Form,
    NotAForm,
    read_methods,
)
from fpplanner.dialogue.prompt.registry import command
from fpplanner.report.document import Report
from fpplanner.session.remarks import WITHDRAWING
from fpplanner.session.session import Session

_TAKE_ANOTHER = 0.5  # of the women whose method is not on offer


def _read_new_method(session: Session, text: str) -> str:
    if not (known := named_outright(text)):
        raise ValueError(f'The library has no "{text}". {did_you_mean(text, LIBRARY)}')
    return known.key


@command("offer", "Begin to offer a method", "offer jadelle share 10% from 2027-07", is_form=True)
def offer(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, _read_new_method, "share anyway price at from")
    if form.typed.get("") == SELF_INJECTION and SELF_INJECTION not in text and of_family(form.session, "injectable"):
        raise NotAForm('For women who use the injectable, type "self-injection".')
    have = {known.key for method in form.session.methods if (known := library_method(method))}
    choices = {key: each.label for key, each in LIBRARY.items() if key not in have}
    name = form.typed[""] = form.typed.get("") or conversation.asker.pick("Which method?", choices)
    agency, months = form.typed.get("at"), form.months()
    now = Present(form.session, months["since"])
    is_elsewhere = agency and name in form.session.methods and not now.of("new_patients", agency, name)
    if name in have and not is_elsewhere:
        raise PlanError(f'The plan has {form.named([name])} already. For more of it, try "demand +20% for {name}".')
    family = LIBRARY[name].family
    choosing = 0.01 if family == "sterilization" else 0.1
    share = form.share("share", "What share of new patients will choose the new method?", choosing)
    has_its_like = any(each != name for each in of_family(form.session, family))
    usual = (1.0, f"{ASSUMED}: you offer one like it") if has_its_like else (_TAKE_ANOTHER, ASSUMED)
    anyway = form.share("anyway", "What share of them would have taken another of your methods anyway?", *usual)
    text, source = "What does a unit of the new method cost?", "in the proportion of donors' prices"
    price = 0 if is_elsewhere else form.money("price", text, usual_price(form.session, name), source)
    changed = with_method_offered(form.session, name, share * anyway, price, agency, months)
    women = share * now.of("new_patients", agency)
    if more := women * (1 - anyway) * bool(now.of("new_from_requests", agency)):
        note = "with those who come for a new method"
        changed = with_new_patients(changed, Present(changed, now.since), {name: more}, months, note, agency)
    said = f"About {women:,.0f} women a month start it, of whom {more:,.0f} are new to the program."
    return form.done("offer", f"a new method ({form.named([name])})", changed, said)


@command("stop", "Stop offering a method", "stop condom from 2028-01", is_form=True)
def stop(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_methods, "share at from through")
    changed = form.session
    methods = form.typed[""] = form.typed.get("") or [
        conversation.asker.pick("Which method?", {m: changed.method_label(m) for m in changed.methods})
    ]
    share = form.share(
        "share", "What share of those who want a withdrawn method take another in the end?", _TAKE_ANOTHER
    )
    months = form.months()
    for method in methods:
        changed = with_method_stopped(changed, method, share, form.typed.get("at"), months)
    said = ["Those who take another at their first try are not counted as refused."] * (share > 0)
    return form.done("stop", f"{WITHDRAWING} a method ({form.named(methods)})", changed, *said, is_good=False)
