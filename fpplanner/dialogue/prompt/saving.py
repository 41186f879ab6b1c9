"""Commands that write files, and leave."""

from dataclasses import replace

from fpplanner.common.errors import PlanError
from fpplanner.common.text import sentence_case
from fpplanner.dialogue.files import ask_file_to_write, typed_path, with_ending
from fpplanner.dialogue.prompt.bench import Bench
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.prompt.scenarios import keep
from fpplanner.report.comparison import scenario_section
from fpplanner.report.document import Block, Paragraph, Report, message
from fpplanner.report.files import ENDINGS, check_ending, write_report
from fpplanner.report.forecast import forecast_report
from fpplanner.session.saving import changed_on_disk, save_session
from fpplanner.session.scenarios import BASE

_KINDS = {
    ".html": "A page to print or attach to a budget request (.html)",
    ".xlsx": "An Excel workbook (.xlsx)",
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
    if path is None or file.path is None or path.resolve() != file.path.resolve():
        path = ask_file_to_write(asker, bench.now.plan.title, [".toml"], path)
    elif changed_on_disk(file):
        choices = {"rename": "Save mine under another name", "replace": "Replace it with mine"}
        if asker.pick(f"{path} has changed on disk since you opened it. What now?", choices) == "rename":
            path = ask_file_to_write(asker, path.stem, [".toml"])
    saved = save_session(replace(bench.now.plan, text=file.text), path)
    bench.draft.discard()
    bench.file = saved
    bench.go(replace(bench.now, plan=saved))
    return message(f"Saved as {path}, in {path.resolve().parent}.")


@command(
    "export", "Write a report: a page, a workbook or CSV", "export request.html", "export plan.xlsx", completes="files"
)
def export(bench: Bench, text: str) -> Report:
    now = bench.now
    path = typed_path(text) if text.removeprefix("report") else None
    if path and path.suffix:
        check_ending(path)
    endings = ENDINGS if path else [bench.asker.pick("What kind of report?", _KINDS)]
    path = ask_file_to_write(bench.asker, bench.session.title, endings, path)

    def extra() -> list[Block]:
        blocks = scenario_section(now.plan, bench.results if now.has_changes else None)
        for finding in bench.current_findings():
            blocks += [Paragraph(sentence_case(finding.title.rpartition(": ")[2]), "heading"), *finding.blocks()]
        return blocks

    write_report(forecast_report(bench.results, "" if now.scenario == BASE else now.scenario, extra=extra), path)
    return message(f"Wrote {path}, in {path.resolve().parent}.")


@command("quit", "Quit")
def leave(bench: Bench, text: str) -> Report | None:
    report = None
    if not bench.saved:
        choices = {"save": "Save them", "later": "Keep them as a draft for next time", "discard": "Throw them away"}
        choice = bench.asker.pick("You have unsaved changes.", choices)
        if choice == "save":
            report = save(bench, "")
        elif choice == "discard":
            bench.draft.discard()
            bench.now = Bench.on(bench.asker, bench.file).now
    bench.finished = True
    return report
