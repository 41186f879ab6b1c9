"""Taking up the unsaved changes of an earlier conversation, on the file as it now stands."""

from dataclasses import replace
from typing import Any

from fpplanner.common.errors import PlanError, raise_errors
from fpplanner.common.paths import Key, join_path
from fpplanner.common.text import listing
from fpplanner.dialogue.prompt.conversation import Conversation, Position
from fpplanner.dialogue.question import GoBack
from fpplanner.session.checks import checked
from fpplanner.session.merging import carried_over, unpack
from fpplanner.session.reading import all_problems
from fpplanner.session.scenarios import apply_scenario
from fpplanner.session.session import Session
from fpplanner.session.toml_text import spell
from fpplanner.storage.drafts import Draft, left_drafts

_AS_IT_WAS = (
    "Warning: the file has been edited since, and your changes do not fit it. This is the plan as you left it, without "
    "those edits. Save it under another name, or quit and throw the changes away."
)


def on_top_of(file: Session, old_file: Session, position: Position) -> tuple[Position, dict[Key, Any]]:
    """The position with the file's edits in it, and her values that gave way. Raises PlanError if they do not fit."""
    plan, clashes = carried_over(old_file, position.plan, file)
    raise_errors(all_problems(replace(plan, name="", text="")))
    kept = (apply_scenario(each, position.scenario) for each in (position.plan, plan))
    working, more = carried_over(next(kept), position.working, next(kept))
    gone = {*old_file.agencies, *old_file.methods} - {*file.agencies, *file.methods}
    if back := gone & {*working.agencies, *working.methods}:
        raise PlanError(f"The file no longer has {listing(sorted(back))}, which your changes are about.")
    return replace(position, plan=plan, working=checked(working)), clashes | more


def edits_sentence(clashes: dict[Key, Any]) -> str:
    text = "The file has been edited since. Your changes now stand on top of those edits."
    yours = [f"{join_path(key)} = {'none' if value is None else spell(value)}" for key, value in clashes.items()]
    return f"{text} Where both changed a value, the file's is used, and not your: {'; '.join(yours)}" if yours else text


def _resume(conversation: Conversation, draft: Draft) -> None:
    if not (draft.claim() and (content := draft.read())):
        return
    old_file = replace(unpack(content["file"]), name=conversation.file.name)
    plan, working = (replace(unpack(content[name]), source=old_file) for name in ("plan", "working"))
    position = Position(plan, content["scenario"], working, "resuming")
    if old_file.text != conversation.file.text:
        try:
            position, clashes = on_top_of(conversation.file, old_file, position)
            conversation.asker.say(edits_sentence(clashes))
        except PlanError:
            conversation.file = old_file
            conversation.asker.say(_AS_IT_WAS)
    conversation.draft = draft
    conversation.move(position)


def offer_drafts(conversation: Conversation, chosen: Draft | None) -> None:
    """`chosen` is one that she has asked for already. One that she declines is thrown away."""
    drafts = left_drafts("changes", conversation.draft.subject)
    while drafts and not chosen:
        try:
            if conversation.asker.confirm("You have unsaved changes to this plan from last time. Resume them?", True):
                chosen = drafts[0]
            else:
                drafts.pop(0).discard()
        except GoBack:
            continue
    if chosen:
        _resume(conversation, chosen)
