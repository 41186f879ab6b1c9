"""From a file's bytes to rows of text: encodings, separators and workbooks."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.files import file_error, marked_encoding

Line = tuple[int, list[str]]  # the line's number, and its cells
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WESTERN = ("cp1252", "cp850", "mac_roman")  # what Excel's three kinds of CSV use in Western languages
_OTHER_ALPHABETS = ("cp1251", "cp1256", "cp874", "gb18030", "cp932", "cp949")
_LIKELY = set("éèêëàâçîïôùûáíóúñãõüöäÉÑÇÁÍÓÚ–’°\xa0")


@dataclass(frozen=True)
class Source:
    """One sheet of a workbook, or a text file read with one separator."""

    path: Path
    encoding: str = ""
    separator: str = ""
    sheet: str = ""
    rows: list[tuple[int, list[Any]]] = field(default_factory=list, repr=False)  # a sheet's, with their numbers
    from_1904: bool = False  # the workbook numbers its days from 1904

    def lines(self) -> Iterator[Line]:
        if self.sheet:
            yield from ((number, [_cell_text(cell) for cell in row]) for number, row in self.rows)
            return
        number = 1
        try:
            with self.path.open(encoding=self.encoding, errors="replace", newline="") as file:
                rows = csv.reader(file, delimiter=self.separator, skipinitialspace=True)
                for row in rows:
                    if rows.line_num > number and any(map(self._holds_rows, row)):
                        raise csv.Error
                    yield number, row
                    number = rows.line_num + 1
        except OSError as error:
            raise file_error(self.path, "read this file", error) from None
        except (csv.Error, UnicodeError):
            cause = "a quotation mark is never closed, or this is not a table."
            raise PlanError(Problem(cause, file=str(self.path), line=number)) from None

    def _holds_rows(self, cell: str) -> bool:
        """Whether a stray quotation mark has made one cell of the lines after it."""
        later = cell.splitlines()[1:]
        return bool(later) and all(line.count(self.separator) > 1 for line in later[:-1] or later)


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        text = f"{cell:.0f}" if cell.is_integer() else repr(cell)
        return f"{text}0" if re.search(r"\.\d{3}$", text) else text  # so that 1.234 cannot be taken for thousands
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
    return str(cell)


def sources(path: Path, encoding: str = "") -> list[Source]:
    """The ways in which a file might be read: each sheet, or each separator."""
    try:
        if path.exists() and not path.is_file():
            raise PlanError(Problem("this is not an ordinary file. Name a CSV or Excel file.", file=str(path)))
        with path.open("rb") as file:
            head = file.read(4096)
        if head.startswith(_WORKBOOKS):
            return _sheets(path)
        encoding = marked_encoding(head) or _checked(encoding) or _guess_encoding(path)
    except OSError as error:
        raise file_error(path, "read this file", error) from None
    text = head.decode(encoding, "ignore")
    if "\0" in text.rstrip("\0") or re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text, re.IGNORECASE):
        raise PlanError(Problem("this is not a table. Save it from Excel as .xlsx or CSV.", file=str(path)))
    declared = re.match(r'"?sep=([^\r\n])', text)
    marks = declared[1] if declared else [mark for mark in SEPARATORS if mark in text] or SEPARATORS
    return [Source(path, encoding, mark) for mark in marks]


def _checked(encoding: str) -> str:
    try:
        if encoding:
            io.TextIOWrapper(io.BytesIO(), encoding)
    except (LookupError, ValueError):
        raise PlanError(f'"{encoding}" is not an encoding. The usual ones are utf-8, cp1252 and utf-16.') from None
    return encoding


def _guess_encoding(path: Path) -> str:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                return _legacy_encoding(block)
    return "utf-8"


def _legacy_encoding(block: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", block)[:5000]
    sample = b" ".join(runs)
    if sample.decode("utf-8", "replace").count("\ufffd") < len(runs) / 10:
        return "utf-8"  # with a few damaged letters
    if sum(len(run) > 2 for run in runs) > len(runs) / 2:  # whole words: not a Latin alphabet
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in block[:200_000].splitlines() if not line.isascii())
        if best := from_bytes(lines, cp_isolation=list(_OTHER_ALPHABETS)).best():
            return best.encoding
    return max(_WESTERN, key=lambda name: sum(char in _LIKELY for char in sample.decode(name, "replace")))


def _sheets(path: Path) -> list[Source]:
    from fpplanner.data.reading.workbooks import read_workbook

    book = read_workbook(path)
    return [Source(path, sheet=name, rows=rows, from_1904=book.from_1904) for name, rows in book.sheets.items()]
