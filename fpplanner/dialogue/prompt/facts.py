"""Facts about her facilities that some decisions need. They go in the plan itself, and not in a what-if."""

from dataclasses import replace

from fpplanner.analysis.changes.present import Present, first_agencies
from fpplanner.analysis.changes.resources import room_of, with_room_known, with_sites, without_a_limit
from fpplanner.catalog.input import SHARE, Unit
from fpplanner.common.errors import PlanError
from fpplanner.common.text import listing
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import Form, read_count, read_share
from fpplanner.dialogue.prompt.registry import command
from fpplanner.report.document import Report, message
from fpplanner.session.remarks import ASSUMPTIONS, HOW_FULL, listed
from fpplanner.session.session import Session, lookup

_HOW_FULL = number_question(
    "How full are your clinics now?",
    "Of the family-planning visits that your staff could give, the share that they do give. If they could see twice "
    "as many women, that is 50%. It decides how much a cut takes from care, and what growth costs.",
    replace(SHARE, low=0.01),
)


@command("sites", "Say how many facilities an agency stands for", "sites 22", is_form=True)
def sites(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_count, "at")
    agencies = [form.typed["at"]] if "at" in form.typed else first_agencies(form.session)
    agency = agencies[0] if len(agencies) == 1 else conversation.asker.pick("Whose?", {a: a for a in agencies})
    question = number_question("How many facilities do you have?", "Count all that report.", Unit("facilities", low=1))
    count = form.get("", question)
    if count < 1 or count % 1:
        raise PlanError("Give a whole number of facilities.")
    conversation.learn(lambda plan: with_sites(plan, agency, count), "sites")
    return message(f"That is noted: {count:,.0f} facilities.")


def _learn_how_full(conversation: Conversation, agencies: list[str], share: float) -> None:
    plan = conversation.now.plan
    now = Present(plan, plan.start)

    def with_limits(session: Session) -> Session:
        return with_room_known(session, now, agencies, share)

    conversation.learn(with_limits, "full")


@command("full", "Say how full your clinics are", "full 70%", is_form=True)
def full(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_share, "at")
    agencies = [each for each in without_a_limit(conversation.now.plan) if form.typed.get("at", each) == each]
    if not agencies:
        raise PlanError('The plan has a limit on those visits already. To change it, type "set capacity".')
    got_a_limit = set(agencies) - set(without_a_limit(form.session))
    was_assumed = any(each.startswith(HOW_FULL) for each in listed(form.session, ASSUMPTIONS))
    if conversation.now.has_changes and (got_a_limit or was_assumed):
        raise PlanError(
            "Your changes in hand took the clinics to be full. Take them back with undo, say how full the clinics "
            "are, and make the changes again."
        )
    if not (share := form.get("", _HOW_FULL)):
        raise PlanError("A clinic with visits cannot be 0% full.")
    kept = conversation.now.plan.data.get("scenarios", {})
    _learn_how_full(conversation, agencies, share)
    room = sum(room_of(conversation.now.plan, each, form.session.start) for each in agencies)
    said = f"That is noted: room for {room:,.0f} visits a month. Beyond that, women are refused."
    if stale := listing(each for each in kept if lookup(kept[each], ("agencies", agencies[0], "capacity"))):
        said += f" These scenarios still take the clinics to have been full, so make them again: {stale}."
    return message(said)


def ask_how_full(form: Form) -> None:
    """Once, before a change that takes room away or needs more. If she does not know, the plan keeps no limit."""
    conversation = form.conversation
    agencies = [each for each in without_a_limit(conversation.now.plan) if each in without_a_limit(form.session)]
    if not (agencies and conversation.somebody_is_there) or conversation.was_asked_how_full:
        return
    question = replace(_HOW_FULL, default=1.0, default_text="100%", tip="assumed: the worst case")
    share, conversation.was_asked_how_full = conversation.asker.ask(question), True
    if share < 1:
        _learn_how_full(conversation, agencies, share)
        form.session = conversation.session
