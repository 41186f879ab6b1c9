"""A report as an Excel workbook: numbers are numbers with formats, and text is never a formula."""

import datetime
import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from fpplanner.common.errors import PlanError
from fpplanner.common.text import printable
from fpplanner.report.budget_sheet import write_budget
from fpplanner.report.document import Bars, Block, Cell, Chart, Number, Paragraph, Report, Table, Tidy, without_advice
from fpplanner.report.svg import COLORS
from fpplanner.storage.replacing import UNEDITED_YEAR

_MOST_ROWS = 1_048_576
_FIRST_WIDTH, _WIDTH, _TEXT_WIDTH, _SPAN = 56, 17, 44, 3  # in characters; a paragraph spans further columns
_CHART_ROWS = 16
_PRINTED_ROWS = 40  # of the data, which would fill hundreds of pages


def workbook_bytes(report: Report) -> bytes:
    """The report's sections become sheets, followed by the charts' numbers and the tidy data."""
    buffer = io.BytesIO()
    book = _Book(xlsxwriter.Workbook(buffer, {"in_memory": True}))
    sections: list[tuple[str, list[Block]]] = [("Summary", [Paragraph(report.title, "heading")])]
    for block in report.to_hand_on():
        if isinstance(block, Paragraph) and block.tone == "heading":
            sections.append((block.text, []))
        sections[-1][1].append(block)
    for sheet in (sections[0], *report.sheets(), *sections[1:]):
        if isinstance(sheet, tuple):
            book.write_section(sheet[0], without_advice(sheet[1]))
        else:
            write_budget(sheet, book.sheet, book.format)
    book.write_charts()
    book.write_tidy(report.every_number() if report.every_number else report.as_tidy())
    book.workbook.set_properties({"title": printable(report.title), "created": datetime.datetime(UNEDITED_YEAR, 1, 1)})
    book.workbook.close()
    return buffer.getvalue()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[str, Any] = {}
        self._charts: list[tuple[Any, int, Chart]] = []

    def format(self, **settings: Any) -> Any:
        key = repr(sorted(settings.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **settings})
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        name = re.sub(r"[\[\]:*?/\\']", " ", printable(name))[:26].strip() or "Sheet"
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()} | {"history"}
        sheet = self.workbook.add_worksheet(f"{name} {len(taken)}" if name.lower() in taken else name)
        sheet.fit_to_pages(1, 0)
        return sheet

    def write_section(self, name: str, blocks: Sequence[Block]) -> None:
        sheet, row = self.sheet(name), 0
        sheet.hide_gridlines(2)
        tables = [block for block in blocks if isinstance(block, Table)]
        widths = [_FIRST_WIDTH] + [
            _TEXT_WIDTH
            if any(len(str(cells[i])) > 24 for t in tables for cells in t.rows if i < len(cells))
            else _WIDTH
            for i in range(1, max([_SPAN + 1, *(len(table.header) for table in tables)]))
        ]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        for block in blocks:
            if isinstance(block, Bars):
                ends: list[list[Cell]] = [
                    [label, *(Number(end, block.style) for end in sorted(pair))] for label, *pair in block.bars
                ]
                block = Table(block.title, ["", "Low", "High"], ends)
            if isinstance(block, Chart):
                self._charts.append((sheet, row, block))
                row += _CHART_ROWS
            elif isinstance(block, Table):
                row = self._table(sheet, row, block, widths)
            else:
                row = self._paragraph(sheet, row, block, widths) + 1

    def _paragraph(self, sheet: Any, row: int, block: Paragraph, widths: Sequence[int]) -> int:
        looks: dict[str, dict[str, Any]] = {
            "heading": {"bold": True, "font_size": 14},
            "note": {"italic": True, "font_color": "#55606c"},
            "warning": {"font_color": "#a84300"},
            "plain": {},
            "lead": {"bold": True},
            "subheading": {"bold": True, "font_size": 12},
        }
        look = self.format(text_wrap=True, **looks[block.tone])
        sheet.merge_range(row, 0, row, _SPAN, "", look)
        sheet.write_string(row, 0, printable(block.text), look)
        lines = math.ceil(len(block.text) * (1.4 if block.tone == "heading" else 1) / sum(widths[: _SPAN + 1])) or 1
        sheet.set_row(row, lines * (21 if block.tone == "heading" else 15.5))
        return row + 1

    def _table(self, sheet: Any, row: int, table: Table, widths: Sequence[int]) -> int:
        if table.title:
            sheet.write_string(row, 0, printable(table.title), self.format(bold=True, font_size=12))
        else:
            row -= 1
        aligns = ["right" if table.is_numeric(column) else "left" for column in range(len(table.header))]
        for column, (name, align) in enumerate(zip(table.header, aligns, strict=True)):
            look = self.format(bold=True, bottom=1, text_wrap=True, align=align, bg_color="#e8f1f8")
            sheet.write_string(row + 1, column, printable(name), look)
        sheet.set_row(row + 1, _height(table.header, widths))
        for number, cells in enumerate(table.rows, row + 2):
            sheet.set_row(number, _height(cells, widths))
            is_total = number - row - 2 >= len(table.rows) - table.totals
            for column, cell in enumerate(cells):
                self._cell(sheet, number, column, cell, bold=is_total, align=aligns[column])
        row += len(table.rows) + 2
        return (self._paragraph(sheet, row, Paragraph(table.note, "note"), widths) if table.note else row) + 1

    def _cell(self, sheet: Any, row: int, column: int, cell: Cell, **look: Any) -> None:
        if isinstance(cell, str):
            sheet.write_string(row, column, printable(cell), self.format(text_wrap=True, **look))
        elif cell.exists:
            sheet.write_number(row, column, cell.value, self.format(num_format=_number_format(cell), **look))

    def write_charts(self) -> None:
        source, column = self.sheet("Chart data") if self._charts else None, 0
        for sheet, row, block in self._charts:
            lines = [(series.name, series.values, series.dashed) for series in block.series]
            if block.band:
                name, lows, highs = block.band
                lines += [(f"{name}, low", lows, True), (f"{name}, high", highs, True)]
            self._chart(source, column, sheet, row, block, lines)
            column += len(lines) + 2

    def _chart(self, source: Any, first: int, sheet: Any, row: int, block: Chart, lines: Sequence[Any]) -> None:
        chart, last = self.workbook.add_chart({"type": "line"}), len(block.labels)
        source.set_column(first, first + len(lines), 20)
        for number, text in enumerate([block.title, *block.labels]):
            source.write_string(number, first, printable(text), self.format(bold=number == 0))
        for column, (name, values, dashed) in enumerate(lines, first + 1):
            source.write_string(0, column, printable(name), self.format(bold=True))
            for number, value in enumerate(values, 1):
                self._cell(source, number, column, Number(value, block.style))
            line = {"color": COLORS[(column - first - 1) % len(COLORS)], "dash_type": "dash" if dashed else "solid"}
            chart.add_series(
                {
                    "name": [source.name, 0, column],
                    "categories": [source.name, 1, first, last, first],
                    "values": [source.name, 1, column, last, column],
                    "line": line,
                }
            )
        chart.set_title({"name": [source.name, 0, first], "name_font": {"size": 12}})
        chart.set_legend({"position": "bottom", "none": len(lines) == 1})
        # An axis that starts above zero makes a flat program look like a collapse.
        floor = {} if any((value or 0) < 0 for _, values, _ in lines for value in values) else {"min": 0}
        grid = {"visible": True, "line": {"color": "#dde3e9"}}
        chart.set_y_axis({"major_gridlines": grid, "num_format": _number_format(Number(0, block.style)), **floor})
        chart.set_x_axis({"interval_unit": 6 * math.ceil(last / 48) if last > 12 else 1, "label_position": "low"})
        chart.set_size({"width": 740, "height": 300})
        sheet.insert_chart(row, 0, chart)

    def write_tidy(self, tidy: Tidy) -> None:
        if len(tidy.rows) >= _MOST_ROWS:
            raise PlanError(f"These results have {len(tidy.rows):,} rows, too many for Excel. Write .csv instead.")
        sheet, number = self.sheet("Data"), self.format(num_format="#,##0.00")
        sheet.set_column(0, len(tidy.header) - 1, 20)
        for column, name in enumerate(tidy.header):
            sheet.write_string(0, column, printable(name), self.format(bold=True, bottom=1))
        for row, cells in enumerate(tidy.rows, 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    if cell:
                        sheet.write_string(row, column, printable(cell))
                elif cell is not None and math.isfinite(cell):
                    sheet.write_number(row, column, cell, None if isinstance(cell, int) else number)
        sheet.freeze_panes(1, 0)
        sheet.print_area(0, 0, min(len(tidy.rows), _PRINTED_ROWS), len(tidy.header) - 1)
        sheet.autofilter(0, 0, len(tidy.rows), len(tidy.header) - 1)


def _height(cells: Sequence[Cell], widths: Sequence[int]) -> float:
    """Spreadsheets do not all fit a row to its wrapped text by themselves."""
    texts = ((cell, width) for cell, width in zip(cells, widths, strict=False) if isinstance(cell, str))
    lines = (sum(len(textwrap.wrap(line, width - 3)) for line in cell.split("\n")) for cell, width in texts)
    return 15 * max([1, *lines])


def _number_format(number: Number) -> str:
    digits = "#,##0" + ("." + "0" * number.places if number.places else "") + ("%" if number.style == "percent" else "")
    pattern = "".join(f"\\{character}" for character in number.prefix) + digits
    return f"+{pattern};-{pattern};{pattern}" if number.signed else pattern
