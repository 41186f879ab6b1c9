"""A report as JSON, as CSV, or as the file that a name's ending asks for."""

import csv
import io
import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import printable
from fpplanner.report.document import Report
from fpplanner.storage.replacing import write_report_file

ENDINGS = (".html", ".xlsx", ".csv", ".json")
BRIEF_ENDINGS = (".docx", ".html")


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(report: Report) -> str:
    data = report.data()
    try:
        return json.dumps(data, allow_nan=False) + "\n"
    except ValueError:
        return json.dumps(_finite(data)) + "\n"


def _csv_cell(cell: str | float | None) -> str:
    if isinstance(cell, str):  # a spreadsheet would run text that starts like a formula
        return ("'" if cell.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(cell)
    return "" if cell is None or not math.isfinite(cell) else str(cell)


def csv_text(report: Report) -> str:
    tidy, text = report.as_tidy(), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in (tidy.header, *tidy.rows))
    return text.getvalue()


def ending_problem(path: Path, endings: Sequence[str] = ENDINGS) -> str:
    ending = path.suffix.lower()
    if ending == ".pdf":
        return (
            f"fpplanner writes no PDF itself. Write {path.with_suffix('.html').name}, open it in a browser, press "
            "Ctrl+P "
            '(Cmd+P on a Mac) and choose "Save as PDF". Word can save a brief\'s .docx as a PDF too.'
        )
    if ending == ".docx" and ending not in endings:
        return "only the brief is written for Word. Use the command brief."
    return "" if ending in endings else f"the name must end in one of {', '.join(endings)}."


def check_ending(path: Path, endings: Sequence[str] = ENDINGS) -> None:
    if problem := ending_problem(path, endings):
        raise PlanError(Problem(problem, file=str(path)))


def write_report(report: Report, path: Path, may_replace: Callable[[], bool] | None) -> Path | None:
    """Returns the name under which another file of that name was kept, if there was nobody to ask about it."""
    content: str | bytes
    match path.suffix.lower():
        case ".html":
            from fpplanner.report.html import html_text

            content = html_text(report)
        case ".docx":
            from fpplanner.report.word import word_bytes

            content = word_bytes(report)
        case ".xlsx":
            from fpplanner.report.workbook import workbook_bytes

            content = workbook_bytes(report)
        case ".csv":
            content = csv_text(report)
            content = content if content.isascii() else "\ufeff" + content  # so that Excel reads the accents
        case _:
            check_ending(path)
            content = json_text(report)
    return write_report_file(path, content, may_replace)
