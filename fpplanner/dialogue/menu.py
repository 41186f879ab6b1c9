"""What `fpplanner` offers when it is started with no command."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.files import ask_file_to_read
from fpplanner.dialogue.new_plan import draft_title, new_plan
from fpplanner.dialogue.question import GoBack
from fpplanner.session.reading import EXAMPLE, examples, load_with_warnings, read_session
from fpplanner.session.session import Session
from fpplanner.storage.drafts import Draft, left_drafts

_MOST_DRAFTS, _MOST_FILES = 3, 15
_ELSEWHERE = "(elsewhere)"


def start_menu(asker: Asker) -> None:
    asker.say("fpplanner forecasts a family-planning program's patients, protection, capacity and cost.")
    while True:
        actions = _actions()
        try:
            choice = asker.pick("What would you like to do?", {name: words for name, (words, _) in actions.items()})
            actions[choice][1](asker)
        except GoBack:
            continue
        except PlanError as error:
            if not asker.interactive:
                raise
            asker.complain(error)
        else:
            return


def _actions() -> dict[str, tuple[str, Callable[[Asker], object]]]:
    actions: dict[str, tuple[str, Callable[[Asker], object]]] = {}
    for number, draft in enumerate(left_drafts()[:_MOST_DRAFTS], 1):
        if draft.kind == "answers":
            actions[f"resume {number}"] = (f"Resume the unfinished plan for {draft_title(draft)}", partial(_new, draft))
        elif draft.subject.startswith(EXAMPLE) or Path(draft.subject).exists():
            words = f"Resume your unsaved changes to {Path(draft.subject).name}"
            actions[f"resume {number}"] = words, partial(_open, draft.subject, resume=draft)
    return actions | {
        "new": ("Start a new plan (about five minutes)", partial(_new, None)),
        "open": ("Open a saved plan", _open_saved),
        "example": ("Try an example", _open_example),
        "caseload": ("Estimate a caseload from two numbers (two minutes)", _caseload),
        "outlook": ("See the decades beyond a plan", _outlook),
        "quit": ("Quit", lambda asker: None),
    }


def _new(draft: Draft | None, asker: Asker) -> None:
    go_on_with(asker, new_plan(asker, None, resume=draft, offer_draft=False))


def go_on_with(asker: Asker, session: Session) -> None:
    """Show a new plan's forecast, and in a terminal go on to the planning prompt."""
    from fpplanner.analysis.forecast import forecast
    from fpplanner.dialogue.prompt.loop import plan_at_prompt
    from fpplanner.report.forecast import forecast_report
    from fpplanner.report.terminal import make_console, show_report

    if asker.interactive:
        plan_at_prompt(asker, session)
    else:
        show_report(make_console(), forecast_report(forecast(session)))


def _open(source: str, asker: Asker, resume: Draft | None = None) -> None:
    from fpplanner.dialogue.prompt.loop import plan_at_prompt

    session, warnings = load_with_warnings(source)
    for warning in warnings:
        asker.say(f"Warning: {warning}")
    plan_at_prompt(asker, session, resume=resume)


def _open_saved(asker: Asker) -> None:
    files = sorted(Path().glob("*.toml"), key=lambda path: -path.lstat().st_mtime)
    choices = {path.name: path.name for path in files[:_MOST_FILES] if path.name != "pyproject.toml"}
    source = asker.pick("Which plan?", {**choices, _ELSEWHERE: "Another file"}) if choices else _ELSEWHERE
    if source == _ELSEWHERE:
        source = str(ask_file_to_read(asker, "Which file?", "A plan's file name ends in .toml."))
    _open(source, asker)


def _open_example(asker: Asker) -> None:
    titles = {name: read_session(EXAMPLE + name).title for name in examples()}
    _open(EXAMPLE + asker.pick("Which example?", titles, "clinic"), asker)


def _caseload(asker: Asker) -> None:
    from fpplanner.dialogue.calculators.caseload import guide_caseload

    guide_caseload(asker)


def _outlook(asker: Asker) -> None:
    from fpplanner.dialogue.calculators.outlook import guide_outlook

    guide_outlook(asker)
