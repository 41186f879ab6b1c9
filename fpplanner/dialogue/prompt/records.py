"""Commands that bring in her records: estimate, fit and track."""

import re

from fpplanner.analysis.history.backtest import backtest
from fpplanner.analysis.history.fit import Fit, FitChoices, fit_plan
from fpplanner.analysis.history.matching import Selection, read_for, unmatched_agencies
from fpplanner.analysis.history.preparing import restarted
from fpplanner.analysis.history.track import track_plan
from fpplanner.common.months import month_name
from fpplanner.data.actuals import Actuals
from fpplanner.dialogue.files import ask_file_to_read, typed_path
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.table_questions import read_asking
from fpplanner.dialogue.words import find_inputs
from fpplanner.report.document import Paragraph, Report, message
from fpplanner.report.fit import fit_report
from fpplanner.report.terminal import progress
from fpplanner.report.track import cause_sentence, track_report
from fpplanner.session.session import Session

_TOGETHER, _APART = "(together)", "(apart)"
_KEEP = 'Type "keep base" to make this the plan itself, or "undo" to take it back.'


def _read(conversation: Conversation, text: str) -> Actuals:
    help = (
        "A CSV or Excel file with a row for each month, and columns such as month, agency, method, new_patients, "
        "revisits and actives. A DHIS2 export works as it is."
    )
    path = (
        typed_path(text) if text else ask_file_to_read(conversation.asker, "Which file has your monthly figures?", help)
    )
    actuals = read_asking(conversation.asker, lambda options: read_for(conversation.session, path, options)).result
    for note in actuals.notes:
        conversation.asker.say(note)
    return actuals


def _ask_places(conversation: Conversation, actuals: Actuals, may_add: bool) -> str:
    """One of the file's places, _TOGETHER or _APART."""
    if not (names := unmatched_agencies(conversation.session, actuals)):
        return _TOGETHER
    choices = {_TOGETHER: "All of them, added up"} | ({_APART: "All of them, each as an agency"} if may_add else {})
    text = f"None of the file's {len(names)} places is in your plan. Which is the plan about?"
    return conversation.asker.pick(text, choices | {name: name for name in sorted(names)})


def _ask_inputs(conversation: Conversation) -> list[str]:
    question = Question(
        "Which inputs may the fit change?",
        "Enter lets it choose: requests, method mix, continuation and actives at the start, as far as your figures "
        "show them. Or name your own, such as: requests, pill continuation.",
        "names, with commas between them",
        default="*",
        default_text="let it choose",
    )
    typed = conversation.asker.ask(question)
    names = [] if typed == "*" else filter(str.strip, typed.split(","))
    return [target.path for name in names for target in find_inputs(conversation.asker, conversation.session, name)]


def _show(conversation: Conversation, report: Report) -> None:
    conversation.asker.show(Paragraph(report.title, "heading"), *report.blocks())


def _ask_to_use(conversation: Conversation, fitted: Fit) -> Session | None:
    start, plan = conversation.session.start, fitted.after
    if plan.start >= start:
        return plan if conversation.asker.confirm("Use the fitted inputs?", default=not fitted.absurd) else None
    choices = {
        "start": f"Yes, and still start the plan in {month_name(start)}",
        "history": f"Yes, and start it in {month_name(plan.start)}, so that it holds the history",
        "no": "No",
    }
    choice = conversation.asker.pick("Use the fitted inputs?", choices, "no" if fitted.absurd else None)
    return None if choice == "no" else restarted(plan, start) if choice == "start" else plan


@command("estimate", "Work out rates from visit records or a survey", "estimate visits.xlsx", completes="files")
def estimate(conversation: Conversation, text: str) -> Report:
    from fpplanner.analysis.estimating.into_plan import Wishes
    from fpplanner.dialogue.estimate_questions import ask_estimates, ask_files

    names = [text] if text and typed_path(text).is_file() else re.findall(r""""[^"]+"|'[^']+'|\S+""", text)
    paths = [typed_path(name) for name in names] or ask_files(conversation.asker)
    outcome = ask_estimates(conversation.asker, paths, conversation.session, Wishes(keep_start=True))
    if outcome is None or outcome.written is None:
        return message("The plan is unchanged.")
    effect = conversation.change(outcome.written.plan, "estimate")
    conversation.remember("estimate", outcome.report)
    return effect


@command("fit", "Fit the plan to its monthly history", "fit history.csv", completes="files")
def fit(conversation: Conversation, text: str) -> Report:
    actuals = _read(conversation, text)
    place = _ask_places(conversation, actuals, may_add=True)
    selection = Selection([] if place in (_TOGETHER, _APART) else [place])
    choices = FitChoices(selection, _ask_inputs(conversation), each_agency=place == _APART)
    with progress("Fitting", None) as advance:
        fitted = fit_plan(conversation.session, actuals, choices, advance)
        report = fit_report(fitted, backtest(fitted, choices, None, advance))
    _show(conversation, report)
    if (plan := _ask_to_use(conversation, fitted)) is None:
        return message("The plan is as it was.")
    effect = conversation.change(plan, "fit", "The plan now has the fitted inputs.")
    conversation.remember("fit", report)
    return message(*effect.blocks(), Paragraph(_KEEP, "note"))


@command("track", "Set the forecast against new figures, and find causes", "track this-year.csv", completes="files")
def track(conversation: Conversation, text: str) -> Report:
    conversation.asker.show(*conversation.which_scenario())
    actuals = _read(conversation, text)
    place = _ask_places(conversation, actuals, may_add=False)
    with progress("Looking for causes", None) as advance:
        tracking = track_plan(
            conversation.session, actuals, Selection([] if place == _TOGETHER else [place]), advance=advance
        )
    report = conversation.remember("track", track_report(tracking))
    if not tracking.causes:
        return report
    _show(conversation, report)
    options = {f"Cause {number}": [cause] for number, cause in enumerate(tracking.causes, 1)}
    if len(main := [cause for cause in tracking.causes if not cause.rival]) > 1:
        options[f"Causes 1 to {len(main)} together"] = main
    choice = conversation.asker.pick("Put a cause into the plan?", {name: name for name in (*options, "None")}, "None")
    if choice not in options:
        return message("The plan is as it was.")
    said = [f"Accepted: {cause_sentence(tracking, cause)}" for cause in options[choice]]
    effect = conversation.change(tracking.accepting(options[choice]), "track", *said)
    conversation.remember("track", report)
    return message(*effect.blocks(), Paragraph(_KEEP, "note"))
