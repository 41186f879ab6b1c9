"""From the first question to a saved file, with a draft kept all the way."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem, raise_errors
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.files import ask_file_to_write, free_name, with_ending
from fpplanner.dialogue.input_steps import as_it_stands
from fpplanner.dialogue.interview import Interview
from fpplanner.dialogue.question import GoBack
from fpplanner.dialogue.shape_steps import first_plan
from fpplanner.session.checks import checked, plan_problems
from fpplanner.session.describe import NOT_KNOWN, is_default, main_fields
from fpplanner.session.merging import pack, unpack
from fpplanner.session.session import Session
from fpplanner.storage.drafts import Draft, left_drafts
from fpplanner.storage.replacing import refuse_inputs

_WELCOME = (
    "Press Enter to take the answer on offer, or type don't know. Type ? for help with a question, and back (or "
    "Shift-Tab) for the one before. You can stop at any time with Ctrl-C; your answers are kept."
)


def draft_title(draft: Draft) -> str:
    content = draft.read() or {}
    agencies = listing(unpack(content["session"]).agencies, 3)
    return f"{agencies} ({counted(len(content['asked']), 'answer')})"


def new_plan(
    asker: Asker,
    path: Path | None,
    begin: Session | None = None,
    resume: Draft | None = None,
    offer_draft: bool = True,
    settled: Sequence[str] = (),
) -> Session:
    """Interview and save. `begin` gives the answers on offer, `settled` steps to pass over, and `resume` a draft."""
    draft = Draft.new("answers", str((path or Path()).resolve()))
    if offer_draft:
        resume = _offer_draft(asker, draft, anywhere=path is None and not (begin and begin.text))
    if resume is None or not resume.claim():
        begin = begin or first_plan()
        interview = Interview(asker, as_it_stands(begin) if begin.text else begin, settled=frozenset(settled))
    else:
        draft, content = resume, resume.read() or {}
        path = path or (content["file"] and Path(content["file"]))
        interview = Interview(
            asker, unpack(content["session"]), content["asked"], frozenset(content.get("settled", ()))
        )
    file = str(path.resolve()) if path else None
    interview.on_answer = lambda state: draft.write(
        session=pack(state.session), asked=state.asked, settled=sorted(state.settled), file=file
    )
    asker.say(_WELCOME)
    try:
        session = _until_saved(interview, path)
    except (KeyboardInterrupt, EOFError):
        if draft.read():
            asker.say("\nYour answers are kept. Start fpplanner again to resume.")
        raise
    else:
        for each in (draft, *(left_drafts("answers", draft.subject) if path else ())):  # she declined to resume those
            each.discard()
    finally:
        draft.release()
    return session


def _offer_draft(asker: Asker, own: Draft, anywhere: bool) -> Draft | None:
    drafts = [*left_drafts("answers", own.subject), *(left_drafts("answers") if anywhere else ())]
    draft = next(iter(drafts), None)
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
            ways = {"save": f"Yes, save it as {name}", "rename": "Save it under another name"}
            choice = interview.review(ways, partial(_reality_check, interview))
            session = _runnable(interview.session)
            chosen = ask_file_to_write(asker, title, [".toml", name.suffix.lower()], name if choice == "save" else None)
            from fpplanner.session.saving import save_session

            saved = save_session(session, chosen, force=True)
        except GoBack:
            if not interview.asked:
                asker.say("This is the first question.", "  ")
        except PlanError as error:
            asker.say("\nThe plan is not saved yet:")
            asker.complain(error)
        else:
            asker.say(f"\nSaved as {chosen}, in {chosen.resolve().parent}.\n")
            return saved


def _reality_check(interview: Interview) -> None:
    """Before the first forecast: her own figures beside it, and anything about it that should give her pause."""
    from fpplanner.analysis.forecast import forecast
    from fpplanner.analysis.reality import less_other_sources
    from fpplanner.report.document import Paragraph
    from fpplanner.report.reality import cautions, reality_table

    if not all(problem.warning for problem in plan_problems(interview.session)):
        return
    try:
        interview.session = less_other_sources(interview.session)
        results = forecast(interview.session, detail=False)
    except PlanError:  # saving says why
        return
    doubts = [each.message for each in plan_problems(interview.session) if "reported" in each.key]
    interview.asker.show(
        *reality_table(results), *(Paragraph(sentence_case(text), "warning") for text in (*doubts, *cautions(results)))
    )


def save_unasked(session: Session, path: Path | None, source: Path, force: bool) -> tuple[Session, list[Problem]]:
    """Save a plan that was made from a file, and return it with its warnings."""
    from fpplanner.session.saving import save_session

    title = listing(session.agencies, 3)[:200]
    path = with_ending(path, [".toml"]) if path else free_name(title, ".toml")
    refuse_inputs(path, [source])
    session = session.put(("title",), title)
    return save_session(_runnable(session), path, force), plan_problems(session)


def _settle_walk_ins(interview: Interview) -> None:
    if interview.session.notes:  # some answers came from records
        from fpplanner.analysis.estimating.walk_ins import net_of_other_sources

        interview.session, said = net_of_other_sources(interview.session)
        for sentence in said:
            interview.asker.say(f"\nPlease note: {sentence}")


def _runnable(session: Session) -> Session:
    """The plan, checked and tried, with each default that it holds marked as one.

    Those that it leaves out stay out, so that they go on following its country, its reports and each other.
    """
    from fpplanner.analysis.forecast import forecast
    from fpplanner.session.reading import all_problems

    forecast(checked(session), detail=False)
    raise_errors(all_problems(session))
    if session.text:
        return session
    notes = dict(session.notes)
    for item in main_fields(session):
        unknown = notes.get(item.key, "").startswith(NOT_KNOWN)
        if session.raw(item) is not None and (unknown or item.key not in notes) and is_default(session, item):
            notes[item.key] = f"{NOT_KNOWN + '; ' if unknown else ''}default: {session.default_source(item)}"
    return replace(session, notes=notes)
