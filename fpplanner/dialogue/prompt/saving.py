"""Commands that write files, and leave."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fpplanner.common.errors import PlanError
from fpplanner.common.text import listing, sentence_case
from fpplanner.dialogue.files import agreed, ask_file_to_write, typed_path, with_ending
from fpplanner.dialogue.prompt.conversation import Conversation, draft_for
from fpplanner.dialogue.prompt.forms import NotAForm
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resuming import edits_sentence, on_top_of
from fpplanner.dialogue.prompt.scenarios import keep
from fpplanner.dialogue.shape_steps import title_step
from fpplanner.report.comparison import scenario_section
from fpplanner.report.document import Block, Paragraph, Report, message
from fpplanner.report.files import BRIEF_ENDINGS, ENDINGS, check_ending, write_report
from fpplanner.report.forecast import forecast_report
from fpplanner.session.reading import load_session
from fpplanner.session.saving import changed_on_disk, save_session
from fpplanner.session.scenarios import BASE, apply_scenario
from fpplanner.session.session import Session
from fpplanner.storage.replacing import is_same_file

_ON_A_CLASH = {
    "rename": "Save mine under another name",
    "replace": "Replace it with mine",
    "merge": "Add my changes to it",
}
_BRIEF_KINDS = {".docx": "Word, to edit (.docx)", ".html": "A page to print, or to save as a PDF (.html)"}
_KINDS = {
    ".html": "The full report, to read or print (.html)",
    ".xlsx": "An Excel workbook, with the budget and the orders (.xlsx)",
    ".csv": "A plain table of every number (.csv)",
}


@command("save", "Save the plan and its scenarios", "save", "save next-year.toml", completes="files")
def save(conversation: Conversation, text: str) -> Report:
    asker, file = conversation.asker, conversation.file
    if not conversation.may_save:
        raise PlanError("Nothing is saved from here. Open the plan to change it.")
    if conversation.now.has_changes:
        keep(conversation, "")
    path = with_ending(typed_path(text), [".toml"]) if text else file.path
    plan, is_agreed = conversation.now.plan, True
    if path is None or file.path is None or not is_same_file(path, file.path):
        path = ask_file_to_write(asker, plan.title, [".toml"], path)
    elif changed_on_disk(file):
        choice = asker.pick(f"{path} has changed on disk since you opened it. What now?", _ON_A_CLASH)
        if choice == "rename":
            path = ask_file_to_write(asker, path.stem, [".toml"])
        elif choice == "merge":
            old_file, file, is_agreed = file, load_session(path), False
            position, clashes = on_top_of(file, old_file, conversation.now)
            asker.say(edits_sentence(clashes))
            plan = position.plan
    else:
        is_agreed = False
    saved = save_session(replace(plan, text=file.text, path=file.path), path, force=is_agreed)
    conversation.draft.discard()
    conversation.file, conversation.draft = saved, draft_for(saved)
    working = (
        conversation.session if plan is conversation.now.plan else apply_scenario(saved, conversation.now.scenario)
    )
    conversation.go(replace(conversation.now, plan=saved, working=working))
    return message(f"Saved as {path}, in {path.resolve().parent}.")


def _written(conversation: Conversation, report: Report, path: Path) -> str:
    write_report(report, path, agreed)
    text = f"Wrote {path}, in {path.resolve().parent}."
    if changed_on_disk(conversation.file):
        return (
            f"{text} Warning: {conversation.file.path} has been edited since you opened it, and this lacks those edits."
        )
    return text


def _changed_from(conversation: Conversation) -> tuple[Session | None, str]:
    """The plan itself, if what is in hand differs from it, and the scenario's name."""
    now = conversation.now
    scenario = "" if now.scenario == BASE else now.scenario
    return now.plan if scenario or now.has_changes else None, scenario


def _report_file(
    conversation: Conversation, text: str, kinds: Mapping[str, str], endings: Sequence[str], title: str
) -> Path:
    """`text` is a name, an ending such as .xlsx, or nothing."""
    kind = text.lower() if text.lower() in endings else ""
    path = typed_path(f"{title}{text}" if text.lower() == ".pdf" else text) if text and not kind else None
    if path and path.suffix:
        check_ending(path, endings)
    kind = kind or (endings[0] if path else conversation.asker.pick("What kind of report?", kinds))
    return ask_file_to_write(conversation.asker, title, [kind, *endings], path)


def _ask_for_a_heading(conversation: Conversation) -> None:
    """Where the title is only a list of her clinics."""
    plan = conversation.now.plan
    if conversation.somebody_is_there and plan.title == listing(plan.agencies, 3):
        question = replace(title_step(plan).question, text="What is your program called?")
        if (title := conversation.asker.ask(question)) != plan.title:
            conversation.learn(lambda plan: plan.put(("title",), title))


@command("brief", "Write the page to hand in", "brief", "brief request.docx", "brief against growth", completes="files")
def brief(conversation: Conversation, text: str) -> Report:
    from fpplanner.analysis.request import by_itself
    from fpplanner.report.brief import brief_report

    scenarios, (first, word, against) = conversation.now.plan.named("scenarios"), f" {text}".rpartition(" against ")
    is_against = word and against in (BASE, *scenarios) and text not in scenarios
    text, against = (first.strip(), against) if is_against else (text, "")
    is_a_scenario = text in scenarios
    if not is_a_scenario and " " in text and not typed_path(text).suffix:
        raise NotAForm('Give a scenario, or a file\'s name, as in "brief request.docx".')
    if is_a_scenario or text.lower() in ("", *BRIEF_ENDINGS):  # she is asked for the file's name too
        _ask_for_a_heading(conversation)
    (plan, scenario), changed = _changed_from(conversation), conversation.session
    if is_a_scenario:
        plan, scenario, changed, text = conversation.now.plan, text, apply_scenario(conversation.now.plan, text), ""
    plan = by_itself(apply_scenario(conversation.now.plan, against)) if against else plan
    path = _report_file(conversation, text, _BRIEF_KINDS, BRIEF_ENDINGS, f"brief {scenario}")
    report = brief_report(changed, plan, scenario)
    return replace(report, hint=_written(conversation, report, path))


@command(
    "export", "Write the full report, the workbook or CSV", "export report.html", "export plan.xlsx", completes="files"
)
def export(conversation: Conversation, text: str) -> Report | None:
    if text.lower().endswith(".docx"):
        return brief(conversation, text)
    now, (plan, scenario) = conversation.now, _changed_from(conversation)
    # A script may take the name on offer after "export" alone, so only an ending adds the scenario to it.
    title = f"{conversation.session.title} {scenario}" if text.lower() in ENDINGS else conversation.session.title
    path = _report_file(conversation, "" if text == "report" else text, _KINDS, ENDINGS, title)

    def extra() -> list[Block]:
        blocks = scenario_section(now.plan, conversation.results if now.has_changes else None)
        for finding in conversation.current_findings():
            blocks += [Paragraph(sentence_case(finding.title.rpartition(": ")[2]), "heading"), *finding.blocks()]
        return blocks

    return message(
        _written(conversation, forecast_report(conversation.results, scenario, plan=plan, extra=extra), path)
    )


@command("quit", "Quit")
def leave(conversation: Conversation, text: str) -> Report | None:
    report = None
    if not conversation.saved:
        choices = {"save": "Save them", "later": "Keep them as a draft for next time", "discard": "Throw them away"}
        choice = conversation.asker.pick("You have unsaved changes.", choices)
        if choice == "save":
            report = save(conversation, "")
        elif choice == "later":
            conversation.keep_draft()
        else:
            conversation.draft.discard()
            conversation.now = Conversation.on(conversation.asker, conversation.file).now
    conversation.finished = True
    return report
