"""A brief as a Word document, in Word's own styles, so that she can edit it."""

import datetime
import io
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from fpplanner.common.text import printable
from fpplanner.report.document import Chart, Paragraph, Report, Table
from fpplanner.report.picture import chart_png
from fpplanner.storage.replacing import UNEDITED_YEAR

_PAPER = {"a4": (210, 297), "letter": (215.9, 279.4)}  # in millimeters
_SIDE, _TOP = 19, 15
_BLUE, _GRAY, _INK = RGBColor(0, 0x5A, 0x8C), RGBColor(0x55, 0x60, 0x6C), RGBColor(0x1C, 0x24, 0x30)
# For each tone: Word's style, its size, its color, whether it is bold, and the space above and below, in points.
_STYLES = {
    "title": ("Title", 17, _INK, True, 0, 3),
    "heading": ("Heading 1", 12, _BLUE, True, 8, 2),
    "subheading": ("Heading 2", 10, _INK, True, 3, 0),
    "plain": ("Normal", 10.5, _INK, False, 3, 2),
    "lead": ("Body Text", 11.5, _INK, True, 4, 2),
    "note": ("Caption", 8.5, _GRAY, False, 2, 0),
    "cell": ("No Spacing", 9.5, _INK, False, 0.5, 0.5),
}


def _text(text: str) -> str:
    """XML cannot hold these two."""
    return printable(text).replace("\ufffe", "?").replace("\uffff", "?")


def _set_up(document: Any, paper: str) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = (Mm(each) for each in _PAPER[paper])
    page.left_margin = page.right_margin = Mm(_SIDE)
    page.top_margin = page.bottom_margin = Mm(_TOP)
    for name, size, color, is_bold, above, below in _STYLES.values():
        style = document.styles[name]
        for theme_fonts in style.element.findall(f"{qn('w:rPr')}/{qn('w:rFonts')}"):
            theme_fonts.getparent().remove(theme_fonts)
        style.font.name, style.font.size, style.font.bold, style.font.color.rgb = "Calibri", Pt(size), is_bold, color
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(above), Pt(below), 1


def _add(document: Any, text: str, tone: str) -> Any:
    return document.add_paragraph(_text(text), _STYLES.get(tone, _STYLES["plain"])[0])


def _widths(table: Table, whole: float) -> list[float]:
    longest = [max(len(str(row[i])) for row in (table.header, *table.rows)) for i in range(len(table.header))]
    shares = [min(each, 50) + 4 for each in longest]
    return [whole * share / sum(shares) for share in shares]


def _add_table(document: Any, table: Table, width: float) -> None:
    grid, widths = document.add_table(0, len(table.header)), _widths(table, width)
    grid.autofit = False
    for column, each in zip(grid.columns, widths, strict=True):
        column.width = Mm(each)
    rows = [table.header, *table.rows]
    for number, cells in enumerate(rows):
        is_bold = number == 0 or number >= len(rows) - table.totals
        is_ruled = number in (0, len(rows) - table.totals - 1) and number < len(rows) - 1
        for column, (cell, value) in enumerate(zip(grid.add_row().cells, cells, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph.style = _STYLES["cell"][0]
            paragraph.add_run(_text(str(value))).bold = is_bold or None
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if table.is_numeric(column) else None
            paragraph.paragraph_format.keep_with_next = number < len(rows) - 1 or bool(table.note)
            rule = f'<w:bottom w:val="single" w:sz="6" w:color="{"8894A0" if is_ruled else "E2E7EC"}"/>'
            cell._tc.get_or_add_tcPr().append(parse_xml(f"<w:tcBorders {nsdecls('w')}>{rule}</w:tcBorders>"))
    if table.note:
        _add(document, table.note, "note")


def word_bytes(report: Report) -> bytes:
    document, paper = docx.Document(), report.paper or "a4"
    _set_up(document, paper)
    width = _PAPER[paper][0] - 2 * _SIDE
    _add(document, report.title, "title")
    for block in report.to_hand_on():
        if isinstance(block, Paragraph):
            _add(document, block.text, block.tone)
        elif isinstance(block, Table):
            _add_table(document, block, width)
        elif isinstance(block, Chart):
            _add(document, block.title, "subheading")
            picture = document.add_picture(io.BytesIO(chart_png(block)), width=Mm(width))
            picture._inline.docPr.set("descr", _text(f"A chart: {block.title}"))
    about = document.core_properties
    about.title, about.author, about.comments = _text(report.title)[:255], "", ""
    about.created = about.modified = datetime.datetime(UNEDITED_YEAR, 1, 1)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()
