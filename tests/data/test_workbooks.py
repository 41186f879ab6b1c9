"""Workbooks that are ordinary to their owners, and hard on the library that reads them."""

import re
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fpplanner.common.errors import PlanError
from fpplanner.data.reading import workbooks
from fpplanner.data.reading.source import sources
from fpplanner.data.register.reader import read_register
from fpplanner.data.statistics import read_actuals

ROWS = [["client", "date", "note"], ["A", date(2023, 1, 5), "Peña & <co>"], [], ["B", date(2023, 1, 6), 1.5]]
LINES = [(1, ["client", "date", "note"]), (2, ["A", "2023-01-05", "Peña & <co>"]), (4, ["B", "2023-01-06", "1.5"])]
JANUARY = 2023 * 12


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book):
    book.save("t.xlsx")
    return Path("t.xlsx")


def rewritten(path, change):
    with ZipFile(path) as old, ZipFile("changed.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/" in name else old.read(name))
    return Path("changed.xlsx")


def lines(path):
    return list(sources(path)[0].lines())


@pytest.mark.parametrize(("column", "row"), [("XFD", 1048576), ("ZZ", 200000), ("XFD", 5), ("D", 1048576)])
def test_a_stray_cell_adds_one_row_and_one_column(column, row):
    book = book_of(ROWS)
    book.active[f"{column}{row}"] = "x"
    assert lines(saved(book)) == [*((number, [*cells, ""]) for number, cells in LINES), (row, ["", "", "", "x"])]


def test_a_stray_cell_in_another_sheet_and_a_far_format_change_nothing():
    book = book_of(ROWS)
    book.active["XFD1048576"].number_format = "0.00"
    notes = book.create_sheet("Notes")
    notes["A1"], notes["XFD1048576"] = "Read me", "x"
    assert lines(saved(book)) == LINES


def test_cells_that_give_no_place_follow_the_one_before():
    book = book_of(ROWS)
    book.active["C900000"] = "x"
    path = rewritten(saved(book), lambda xml: re.sub(rb'<c r="[ABC][124]"', b"<c", xml))
    assert lines(path) == [*LINES, (900000, ["", "", "x"])]


def test_a_sheet_that_is_still_nearly_empty_is_refused(monkeypatch):
    monkeypatch.setattr(workbooks, "_MOST_EMPTY_CELLS", 1000)
    book = openpyxl.Workbook()
    for step in range(1, 51):
        book.active.cell(step * 100, step * 100, "x")
    with pytest.raises(PlanError, match="50 rows and 50 columns, nearly all empty"):
        sources(saved(book))


def test_a_stray_cell_in_an_opendocument_sheet():
    def text(words):
        return f'<table:table-cell office:value-type="string"><text:p>{words}</text:p></table:table-cell>'

    rows = [
        text("two<text:s/>words") + '<table:table-cell office:value-type="date" office:date-value="2023-01-05"/>',
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="7"/>',
        '<table:table-cell table:number-columns-repeated="16383"/>' + text("x"),
    ]
    first, second, last = (f"<table:table-row>{row}</table:table-row>" for row in rows)
    gap = '<table:table-row table:number-rows-repeated="1048573"><table:table-cell/></table:table-row>'
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with ZipFile("t.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="S">{first}'
            f"{second}{gap}{last}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert lines(Path("t.ods")) == [(1, ["two words", "2023-01-05", ""]), (2, ["7", "7", ""]), (1048576, ["", "", "x"])]


@pytest.mark.parametrize(
    ("number", "form"), [(254712345678, "[h]:mm"), (20230105, "yyyy-mm-dd"), (254712345678, "d/m/yy")]
)
def test_a_number_too_large_for_its_date_format_is_read_as_the_number(number, form):
    book = book_of([*ROWS, ["C", number, "z"]])
    book.active["B5"].number_format = form
    assert lines(saved(book)) == [*LINES, (5, ["C", str(number), "z"])]


def test_such_a_number_is_named_by_its_row_where_the_workbook_cannot_be_mended(monkeypatch):
    monkeypatch.setattr(workbooks, "_XLSX_BOOK", "another kind of workbook")
    book = book_of([*ROWS, ["C", 254712345678], ["D", 1]])
    book.active["B5"].number_format = "[h]:mm"
    with pytest.raises(
        PlanError, match=r'line 5: in sheet "Sheet", a cell of this row is formatted as a date or a time'
    ):
        sources(saved(book))


def test_a_panic_is_an_ordinary_error(monkeypatch):
    def panic(raw, path):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(workbooks, "_read", panic)
    with pytest.raises(PlanError, match="damaged"):
        sources(saved(book_of(ROWS)))


def test_a_damaged_workbook_is_an_ordinary_error():
    raw = saved(book_of(ROWS)).read_bytes()
    for start in range(4, len(raw), 97):
        Path("t.xlsx").write_bytes(raw[:start] + b"\xff" * 8 + raw[start + 8 :])
        try:
            sources(Path("t.xlsx"))
        except PlanError as error:
            assert str(error).startswith("t.xlsx: ")


def mac_book(rows):
    book = book_of(rows)
    book.epoch = CALENDAR_MAC_1904
    return saved(book)


def serial(month, day=1):
    return (date(2023, month, day) - date(1904, 1, 1)).days


def test_a_1904_register_s_bare_numbers_count_from_1904():
    rows = [
        ["client", "date", "next_appointment"],
        [43465, serial(1, 5), date(2023, 1, 12)],
        [43466, date(2023, 1, 6), serial(1, 13)],
    ]
    register = read_register([mac_book(rows)])
    assert (register.start, register.end) == (date(2023, 1, 5).toordinal(), date(2023, 1, 6).toordinal())
    assert register.visits.booked.tolist() == [7, 7]


@pytest.mark.parametrize(
    "rows",
    [
        [["month", "new_patients"], [serial(1), 43465], [serial(2), 20], [serial(3), 30]],
        [["data", serial(1), serial(2), serial(3)], ["new_patients", 43465, 20, 30]],
    ],
)
def test_a_1904_export_s_months_count_from_1904_and_its_counts_stay(rows):
    expected = {JANUARY: 43465, JANUARY + 1: 20, JANUARY + 2: 30}
    assert read_actuals(mac_book(rows)).series == {("new_patients", None, None): expected}
