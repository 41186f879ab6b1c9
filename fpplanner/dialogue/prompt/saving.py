"""Commands that write files, and leave."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fpplanner.common.errors import PlanError
from fpplanner.common.text import sentence_case
from fpplanner.dialogue.files import agreed, ask_file_to_write, typed_path, with_ending
from fpplanner.dialogue.prompt.bench import Bench, draft_for
from fpplanner.dialogue.prompt.forms import NotAForm
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.resuming import edits_sentence, on_top_of
from fpplanner.dialogue.prompt.scenarios import keep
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
def save(bench: Bench, text: str) -> Report:
    asker, file = bench.asker, bench.file
    if not bench.may_save:
        raise PlanError("Nothing is saved from here. Open the plan to change it.")
    if bench.now.has_changes:
        keep(bench, "")
    path = with_ending(typed_path(text), [".toml"]) if text else file.path
    plan, is_agreed = bench.now.plan, True
    if path is None or file.path is None or not is_same_file(path, file.path):
        path = ask_file_to_write(asker, plan.title, [".toml"], path)
    elif changed_on_disk(file):
        choice = asker.pick(f"{path} has changed on disk since you opened it. What now?", _ON_A_CLASH)
        if choice == "rename":
            path = ask_file_to_write(asker, path.stem, [".toml"])
        elif choice == "merge":
            old_file, file, is_agreed = file, load_session(path), False
            position, clashes = on_top_of(file, old_file, bench.now)
            asker.say(edits_sentence(clashes))
            plan = position.plan
    else:
        is_agreed = False
    saved = save_session(replace(plan, text=file.text, path=file.path), path, force=is_agreed)
    bench.draft.discard()
    bench.file, bench.draft = saved, draft_for(saved)
    working = bench.session if plan is bench.now.plan else apply_scenario(saved, bench.now.scenario)
    bench.go(replace(bench.now, plan=saved, working=working))
    return message(f"Saved as {path}, in {path.resolve().parent}.")


def _written(bench: Bench, report: Report, path: Path) -> str:
    write_report(report, path, agreed)
    text = f"Wrote {path}, in {path.resolve().parent}."
    if changed_on_disk(bench.file):
        return f"{text} Warning: {bench.file.path} has been edited since you opened it, and this lacks those edits."
    return text


def _changed_from(bench: Bench) -> tuple[Session | None, str]:
    """The plan itself, if what is in hand differs from it, and the scenario's name."""
    now = bench.now
    scenario = "" if now.scenario == BASE else now.scenario
    return now.plan if scenario or now.has_changes else None, scenario


def _report_file(bench: Bench, text: str, kinds: Mapping[str, str], endings: Sequence[str], title: str) -> Path:
    """`text` is a name, an ending such as .xlsx, or nothing."""
    if text.lower() in endings:
        return ask_file_to_write(bench.asker, title, [text.lower()])
    path = typed_path(f"{title}{text}" if text.lower() == ".pdf" else text) if text else None
    if path and path.suffix:
        check_ending(path, endings)
    return ask_file_to_write(
        bench.asker, title, endings if path else [bench.asker.pick("What kind of report?", kinds)], path
    )


@command("brief", "Write the page to hand in", "brief", "brief request.docx", completes="files")
def brief(bench: Bench, text: str) -> Report:
    from fpplanner.report.brief import brief_report

    plan, scenario = _changed_from(bench)
    changed = bench.session
    if text in bench.now.plan.named("scenarios"):
        plan, scenario, changed, text = bench.now.plan, text, apply_scenario(bench.now.plan, text), ""
    elif " " in text and not typed_path(text).suffix:
        raise NotAForm('Give a scenario, or a file\'s name, as in "brief request.docx".')
    path = _report_file(bench, text, _BRIEF_KINDS, BRIEF_ENDINGS, f"brief {scenario}")
    report = brief_report(changed, plan, scenario)
    return replace(report, hint=_written(bench, report, path))


@command(
    "export", "Write the full report, the workbook or CSV", "export report.html", "export plan.xlsx", completes="files"
)
def export(bench: Bench, text: str) -> Report | None:
    if text.lower().endswith(".docx"):
        return brief(bench, text)
    now, (plan, scenario) = bench.now, _changed_from(bench)
    path = _report_file(bench, "" if text == "report" else text, _KINDS, ENDINGS, bench.session.title)

    def extra() -> list[Block]:
        blocks = scenario_section(now.plan, bench.results if now.has_changes else None)
        for finding in bench.current_findings():
            blocks += [Paragraph(sentence_case(finding.title.rpartition(": ")[2]), "heading"), *finding.blocks()]
        return blocks

    return message(_written(bench, forecast_report(bench.results, scenario, plan=plan, extra=extra), path))


@command("quit", "Quit")
def leave(bench: Bench, text: str) -> Report | None:
    report = None
    if not bench.saved:
        choices = {"save": "Save them", "later": "Keep them as a draft for next time", "discard": "Throw them away"}
        choice = bench.asker.pick("You have unsaved changes.", choices)
        if choice == "save":
            report = save(bench, "")
        elif choice == "later":
            bench.keep_draft()
        else:
            bench.draft.discard()
            bench.now = Bench.on(bench.asker, bench.file).now
    bench.finished = True
    return report
