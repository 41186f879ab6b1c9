"""From the first question to a saved file, with a draft kept all the way."""

import time
from dataclasses import replace
from pathlib import Path

from fpplanner.common.errors import PlanError, raise_errors
from fpplanner.common.text import counted, listing
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.drafts import Draft, all_drafts, pack, unpack
from fpplanner.dialogue.files import ask_file_to_write, free_name
from fpplanner.dialogue.input_steps import as_it_stands
from fpplanner.dialogue.interview import Interview
from fpplanner.dialogue.question import GoBack
from fpplanner.dialogue.shape_steps import blank_plan
from fpplanner.session.defaults import FOLLOWERS
from fpplanner.session.describe import is_default, main_fields
from fpplanner.session.edits import store
from fpplanner.session.session import Session

_WELCOME = (
    "Press Enter to take the answer on offer. Type ? for help with a question, and back (or Shift-Tab) for "
    "the one before. You can stop at any time with Ctrl-C; your answers are kept."
)


def draft_title(draft: Draft) -> str:
    content = draft.read() or {}
    agencies = listing(unpack(content["session"]).agencies, 3)
    return f"{agencies} ({counted(len(content['asked']), 'answer')})"


def new_plan(
    asker: Asker, path: Path | None, begin: Session | None = None, resume: Draft | None = None, offer_draft: bool = True
) -> Session:
    """Interview and save. `begin` gives the answers on offer, and `resume` a draft to go on with."""
    draft = Draft("answers", str((path or Path()).resolve()))
    if offer_draft:
        resume = _offer_draft(asker, draft, anywhere=path is None and begin is None)
    if resume is None and path is None and draft.read():  # a second unnamed plan in this folder
        draft = Draft("answers", f"{draft.subject} {time.time()}")
    if resume is None:
        interview = Interview(asker, blank_plan() if begin is None else as_it_stands(begin))
    else:
        draft, content = resume, resume.read() or {}
        path = path or (content["file"] and Path(content["file"]))
        interview = Interview(asker, unpack(content["session"]), content["asked"])
    file = str(path.resolve()) if path else None
    interview.on_answer = lambda state: draft.write(session=pack(state.session), asked=state.asked, file=file)
    asker.say(_WELCOME)
    try:
        session = _until_saved(interview, path)
    except (KeyboardInterrupt, EOFError):
        if draft.read():
            asker.say("\nYour answers are kept. Start fpplanner again to resume.")
        raise
    draft.discard()
    return session


def _offer_draft(asker: Asker, own: Draft, anywhere: bool) -> Draft | None:
    others = [draft for draft in all_drafts() if draft.kind == "answers"] if anywhere else []
    draft = own if own.read() else next(iter(others), None)
    while draft:
        try:
            return draft if asker.confirm(f"Resume the unfinished plan for {draft_title(draft)}?", True) else None
        except GoBack:
            continue
    return None


def _until_saved(interview: Interview, path: Path | None) -> Session:
    asker = interview.asker
    while True:
        try:
            interview.walk()
            _settle_walk_ins(interview)
            if "title" not in interview.session.data:
                interview.session = interview.session.put(("title",), listing(interview.session.agencies, 3)[:200])
            title = interview.session.title
            name = path or free_name(title, ".toml")
            choice = interview.review({"save": f"Yes, save it as {name}", "rename": "Save it under another name"})
            session = _runnable(interview.session)
            chosen = ask_file_to_write(asker, title, [".toml", name.suffix.lower()], name if choice == "save" else None)
            from fpplanner.session.saving import save_session

            saved = save_session(session, chosen)
        except GoBack:
            if not interview.asked:
                asker.say("This is the first question.", "  ")
        except PlanError as error:
            asker.say("\nThe plan is not saved yet:")
            asker.complain(error)
        else:
            asker.say(f"\nSaved as {chosen}, in {chosen.resolve().parent}.\n")
            return saved


def _settle_walk_ins(interview: Interview) -> None:
    if interview.session.notes:  # some answers came from records
        from fpplanner.analysis.estimating.walk_ins import net_of_other_sources

        interview.session, said = net_of_other_sources(interview.session)
        for sentence in said:
            interview.asker.say(f"\nPlease note: {sentence}")


def _runnable(session: Session) -> Session:
    """The plan, checked and tried, with its main defaults written out and marked."""
    from fpplanner.analysis.forecast import forecast
    from fpplanner.session.checks import checked
    from fpplanner.session.reading import all_problems

    forecast(checked(session))
    raise_errors(all_problems(session))
    if session.text:
        return session
    for item in main_fields(session):
        if is_default(session, item) and (item.input.key not in FOLLOWERS or session.raw(item) is not None):
            written = session if session.raw(item) is not None else store(session, item, session.tree(item))
            session = replace(written, notes={**written.notes, item.key: f"default: {session.default_source(item)}"})
    return session
