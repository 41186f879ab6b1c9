"""A workbook's sheets as numbered rows.

Calamine sets aside memory for every cell up to a sheet's farthest, so a sheet with a stray cell far out never reaches
it as it is: the empty rows and columns are closed up first.
"""

import io
import re
import zlib
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fpplanner.common.errors import PlanError, Problem

Row = tuple[int, list[Any]]  # its number in the sheet, and its cells
Cells = dict[int, dict[int, Any]]  # the filled ones, by row and column
_MOST_EMPTY_CELLS = 20_000_000
_SAVE_A_COPY = "Open it in Excel and save a copy as .xlsx or CSV."

_XLSX_BOOK, _XLSX_PARTS, _ODS_CONTENT = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "content.xml"
_XLS_FROM_1904 = bytes.fromhex("220002000100 0e000200")  # the record Date1904, set, and the head of the next
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?row\b([^>]*)>|<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_PLACE = re.compile(rb"""\sr=["']([A-Z]*)(\d+)["']""")
_STYLE = re.compile(rb"""\ss=["']\d+["']""")
_TOO_LARGE_FOR_A_DATE = re.compile(rb"v>-?(\d{7}|[\d.]+[eE]\+?\d)")
_TABLE, _OFFICE, _TEXT, _ODS_STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


@dataclass(frozen=True)
class Workbook:
    sheets: dict[str, list[Row]]  # those that are not hidden, without their empty rows
    from_1904: bool = False  # its days are numbered from 1904, as in old Excel for the Mac


def read_workbook(path: Path) -> Workbook:
    """Raises PlanError and OSError."""
    raw = path.read_bytes()
    try:
        if not raw.startswith(b"PK"):
            return Workbook(_read(raw, path), _XLS_FROM_1904 in raw)
        with ZipFile(io.BytesIO(raw)) as archive:
            if _XLSX_BOOK in archive.namelist():
                return _read_xlsx(raw, archive, path)
            if _ODS_CONTENT in archive.namelist():
                return _read_ods(raw, archive.read(_ODS_CONTENT), path)
        return Workbook(_read(raw, path))
    except BaseException as error:
        damage = (CalamineError, BadZipFile, zlib.error, ElementTree.ParseError, EOFError, RuntimeError)
        if not isinstance(error, (*damage, LookupError, ValueError)) and not _is_panic(error):
            raise
        raise PlanError(
            Problem(f"this workbook is damaged or has a password. {_SAVE_A_COPY}", file=str(path))
        ) from None


def _is_panic(error: BaseException) -> bool:
    """Rust's panic is no Exception, and its class cannot be imported."""
    return type(error).__name__ == "PanicException"


class _NotADate(PlanError):
    """A cell is formatted as a date or a time, and its number is too large for one."""


def _read(raw: bytes, path: Path) -> dict[str, list[Row]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    visible = [each for each in sheets if each.visible == SheetVisibleEnum.Visible]
    return {each.name: _rows(book.get_sheet_by_name(each.name), path) for each in visible or sheets}


def _rows(sheet: CalamineSheet, path: Path) -> list[Row]:
    def first(count: int | None) -> list[list[Any]] | None:
        try:
            return sheet.to_python(False, count)
        except BaseException as error:
            if isinstance(error, OverflowError | ValueError) or _is_panic(error):
                return None
            raise

    if (rows := first(None)) is None:
        line = bisect_left(range(1, sheet.total_height + 2), True, key=lambda count: first(count) is None) + 1
        cause = (
            f'in sheet "{sheet.name}", a cell of this row is formatted as a date or a time, but its number is too '
            "large for one. Format it as General."
        )
        raise _NotADate(Problem(cause, file=str(path), line=line))
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


def _columns_in_use(cells: Cells, sheet: str, path: Path) -> list[int]:
    columns = sorted({column for row in cells.values() for column in row})
    if len(cells) * len(columns) - sum(map(len, cells.values())) > _MOST_EMPTY_CELLS:
        cause = (
            f'sheet "{sheet}" has {len(cells):,} rows and {len(columns):,} columns, nearly all empty. '
            "Copy the table alone to a new workbook."
        )
        raise PlanError(Problem(cause, file=str(path)))
    return columns


def _read_xlsx(raw: bytes, archive: ZipFile, path: Path) -> Workbook:
    book = ElementTree.fromstring(archive.read(_XLSX_BOOK))
    from_1904 = any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
    parts = _sheet_parts(book, archive)
    sparse = {name: part for name, part in parts.items() if _is_sparse(archive.read(part))}
    try:
        return Workbook(_read_closed_up(archive, sparse, path) if sparse else _read(raw, path), from_1904)
    except _NotADate:
        return Workbook(_read_closed_up(archive, parts, path), from_1904)


def _sheet_parts(book: ElementTree.Element, archive: ZipFile) -> dict[str, str]:
    """Each sheet's file in the archive."""
    files = {name.lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(files[_XLSX_PARTS]))
    targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/").removeprefix("xl/") for link in links}
    return {
        sheet.attrib["name"]: files[part]
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and (part := f"xl/{targets.get(link)}") in files
    }


@cache
def _column_number(letters: bytes) -> int:
    return _column_number(letters[:-1]) * 26 + letters[-1] - ord("A") + 1 if letters else 0


def _is_sparse(xml: bytes) -> bool:
    """Whether the sheet spans far more cells than it holds."""
    last = _PLACE.match(xml, max(0, xml.rfind(b' r="')))
    width = max(map(_column_number, set(re.findall(rb' r="([A-Z]{2,3})\d', xml))), default=26)
    return last is not None and int(last[2]) * width > 10 * xml.count(b' r="') + 10_000


def _read_closed_up(archive: ZipFile, parts: Mapping[str, str], path: Path) -> dict[str, list[Row]]:
    """From a copy in memory, in which these sheets have no empty row or column. Rows keep their own numbers."""
    numbers: dict[str, list[int]] = {}
    copy = io.BytesIO()
    with ZipFile(copy, "w") as closed_up:
        for name, part in parts.items():
            cells = _xlsx_cells(archive.read(part))
            numbers[name] = sorted(cells)
            closed_up.writestr(part, _sheet_xml(cells, _columns_in_use(cells, name, path)))
        for part in set(archive.namelist()) - set(parts.values()):
            closed_up.writestr(part, archive.read(part))
    sheets = _read(copy.getvalue(), path)
    for name in sheets.keys() & numbers.keys():
        sheets[name] = [(numbers[name][number - 1], row) for number, row in sheets[name]]
    return sheets


def _xlsx_cells(xml: bytes) -> Cells:
    """Each as XML, without its place. One that gives no place follows the one before."""
    cells: Cells = {}
    row = column = 0
    for found in _ROW_OR_CELL.finditer(xml):
        of_row, of_cell, content = found.groups()
        place = _PLACE.search(of_row or of_cell or b"")
        if of_row is not None:
            row, column = int(place[2]) if place else row + 1, 0
            continue
        column = _column_number(place[1]) if place else column + 1
        if content:
            attributes = of_cell.replace(place[0], b"") if place else of_cell
            if _TOO_LARGE_FOR_A_DATE.search(content):
                attributes = _STYLE.sub(b"", attributes)
            cells.setdefault(row, {})[column] = b"<c%b>%b</c>" % (attributes, content)
    return cells


def _sheet_xml(cells: Cells, columns: Collection[int]) -> bytes:
    rows = (b"".join([cells[row].get(column, b"<c/>") for column in columns]) for row in sorted(cells))
    return b"<worksheet><sheetData>%b</sheetData></worksheet>" % b"".join(b"<row>%b</row>" % row for row in rows)


def _read_ods(raw: bytes, xml: bytes, path: Path) -> Workbook:
    from_1904 = re.search(rb'null-date [^>]*"1904-01-01', xml) is not None
    if not _has_long_gap(xml):
        return Workbook(_read(raw, path), from_1904)
    content = ElementTree.fromstring(xml)
    hidden = {
        style.get(f"{_ODS_STYLE}name")
        for style in content.iterfind(f"{_OFFICE}automatic-styles/*")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    tables = content.findall(f"{_OFFICE}body/*/{_TABLE}table")
    sheets = {}
    for table in [each for each in tables if each.get(f"{_TABLE}style-name") not in hidden] or tables:
        name, cells = table.attrib[f"{_TABLE}name"], _ods_cells(table)
        columns = _columns_in_use(cells, name, path)
        sheets[name] = [(number, [row.get(column, "") for column in columns]) for number, row in cells.items()]
    return Workbook(sheets, from_1904)


def _has_long_gap(xml: bytes) -> bool:
    """Whether a filled cell comes after a hundred empty columns, or a thousand empty rows."""
    for gap, end in (
        (rb'columns-repeated="\d{3,}"', b"</table:table-row>"),
        (rb'rows-repeated="\d{4,}"', b"</table:table>"),
    ):
        for found in re.finditer(gap, xml):
            if xml.find(b"value-type=", found.end(), xml.find(end, found.end())) >= 0:
                return True
    return False


def _ods_cells(table: ElementTree.Element) -> Cells:
    cells: Cells = {}
    for numbers, row in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
        values = [(columns, _ods_value(cell)) for columns, cell in _repeated(iter(row), "columns")]
        if filled := {column: value for columns, value in values if value != "" for column in columns}:
            cells |= dict.fromkeys(numbers, filled)
    return cells


def _repeated(elements: Iterator[ElementTree.Element], what: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each with the numbers of the rows or columns that it stands for."""
    first = 1
    for element in elements:
        count = int(element.get(f"{_TABLE}number-{what}-repeated", 1))
        yield range(first, first + count), element
        first += count


def _ods_value(cell: ElementTree.Element) -> str | float:
    if number := cell.get(f"{_OFFICE}value"):
        return float(number)
    if day := cell.get(f"{_OFFICE}date-value"):
        return day.partition("T")[0]
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    return "\n".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
