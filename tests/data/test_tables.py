from datetime import date

import openpyxl
import pytest

from fpplanner.common.errors import PlanError
from fpplanner.data.names import known_method, match_names
from fpplanner.data.reading.dates import decide_order, read_day, spelled_month
from fpplanner.data.reading.options import load_mapping, save_mapping
from fpplanner.data.tables import Role, TableOptions, Unclear, read_table
from tests.registers import write_rows

ROLES = (Role("place", "place", ("lieu",), required=True), Role("amount", "amount", ("montant",), required=True))
ROWS = [["Place", "Amount"], ["Bouaké", "12"], ["Séguéla", "7"]]


def read(path, **options):
    table = read_table(path, ROLES, TableOptions(**options))
    return table.texts("place"), table.numbers("amount")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize(("separator", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_and_separators(tmp_path, encoding, separator, newline):
    path = write_rows(tmp_path / "t.csv", ROWS, separator, encoding, newline)
    assert read(path) == (["Bouaké", "Séguéla"], [12, 7])


def test_titles_empty_rows_totals_and_repeated_headers(tmp_path):
    rows = [["Report, by place"], [], [" LIEU ", "Montant (F)"], ["A", 1], ["", ""], ["LIEU", "Montant (F)"], ["B", 2]]
    table = read_table(write_rows(tmp_path / "t.csv", [*rows, ["Grand Total", 3], ["Total Care Clinic", 4]]), ROLES)
    assert (table.texts("place"), table.lines) == (["A", "B", "Total Care Clinic"], [4, 7, 9])
    assert table.notes == ["Left out 1 row repeating the header (line 6).", "Left out 1 row of totals (line 8)."]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,5", "1.200"], [1.5, 1200]),
        (["1.5", "1,200"], [1.5, 1200]),
        (["0,125", "1,200"], [0.125, 1.2]),
        (["1 200,5", "80%"], [1200.5, 0.8]),
        (["NA", "1.200.000"], [None, 1_200_000]),
    ],
)
def test_the_decimal_mark_is_decided_from_the_whole_column(tmp_path, cells, numbers):
    assert read(write_rows(tmp_path / "t.csv", [ROWS[0], *(["A", cell] for cell in cells)], ";"))[1] == numbers


def test_an_ambiguous_number_names_the_flag(tmp_path):
    path = write_rows(tmp_path / "t.csv", [ROWS[0], ["A", "1,200"]], ";")
    with pytest.raises(Unclear, match=r"1,200 could be 1200 or 1\.2\. Add --decimal"):
        read(path)
    assert read(path, decimal="comma")[1] == [1.2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "this file is empty"),
        (b"place,amount\n", "no rows under the header"),
        (b"place,amount\nA,many\n", 'line 2: the cell under "amount" is not a number'),
        (b"place,amount\nA,1,5\n", "line 2: this row has more cells"),
        (b"place,sum paid\nA,1\n", '--column amount="HEADER", with one of: sum paid'),
        (b"place,amount,Amount\nA,1,2\n", "two columns are headed"),
        (b'place,amount,note\nA,1,"x\nB,2,y\nC,3,z\n', "line 2: a quotation mark is never closed"),
        (b"PK\x03\x04 not a workbook", "damaged or has a password"),
        (b"%PDF-1.4", "not a table"),
    ],
)
def test_bad_files_name_the_place_and_the_cause(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(PlanError) as error:
        read(tmp_path / "t.csv")
    assert message in str(error.value)


def test_a_workbook_s_table_is_found_or_asked_for(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    book.active.append(["Read me first"])
    for name, amount in (("2026", 1.234), ("2027", 5)):
        sheet = book.create_sheet(name)
        sheet.append(ROWS[0])
        sheet.append(["A", amount])
        book.save(path)
        if name == "2026":
            assert read(path) == (["A"], [1.234])
    with pytest.raises(Unclear, match="2026 and 2027 could each be the table"):
        read(path)
    assert read(path, sheet="2027") == (["A"], [5])


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25", "2024/3/25", "20240325", "25/03/2024", "25.03.24", "25-Mar-2024", "25MAR2024", "March 25th, 2024",
        "Monday, 25 March 2024", "25 mars 2024", "25 de marzo de 2024", "45376", "45376.52", "2024-03-25T09:30:00Z",
        "25/03/2024 9:30 AM",
    ],
)  # fmt: skip
def test_date_spellings(text):
    assert read_day(text, "dmy") == date(2024, 3, 25).toordinal()


@pytest.mark.parametrize("text", ["31/02/2024", "2024-13-01", "2024", "soon", "12", "March 2024", "1/2/3/4"])
def test_what_is_not_a_date(text):
    assert read_day(text, "dmy") is None


@pytest.mark.parametrize("text", ["201404", "April 2014", "Apr-14", "2014-04", "04/2014", "2014M04", "avril 2014"])
def test_month_spellings(text):
    assert spelled_month(text) == 2014 * 12 + 3


def test_day_and_month_order_comes_from_the_whole_column():
    assert decide_order({"01/02/2024": 500, "13/02/2024": 1}, "f") == "dmy"
    assert decide_order({"01/02/2024": 500, "02/13/2024": 1}, "f") == "mdy"
    assert decide_order({"01/02/2024": 1, "01/03/2024": 1}, "f", monthly=True) == "dmy"
    with pytest.raises(Unclear, match=r"1 February 2024 or 2 January 2024\. Add --date-order dmy"):
        decide_order({"01/02/2024": 500}, "f")
    with pytest.raises(Unclear, match="some dates have the day first and others the month first"):
        decide_order({"01/02/2024": 50, "13/02/2024": 50, "02/13/2024": 40}, "f")


@pytest.mark.parametrize(
    ("method", "names"),
    [
        ("injectable", "DMPA-IM|DMPA- SC|Depo|Sayana Press|Noristerat|NET-EN|Inyectable|Sindano|injection3_women_old"),
        ("pill", "COC|POP|OC Pills|Microgynon|Pilule|Oral|Píldora"),
        ("implant", "Jadelle|Implanon|Nexplanon|1 Rod|2 Rod|Vipandikizi|Implante"),
        ("iud", "IUCD|loop|Copper T|DIU|IUCD Insertion Non Hormonal|Non-Hormonal IUCD|Stérilet"),
        ("hormonal_iud", "LNG-IUS|Mirena|IUCD Insertion Hormonal"),
        ("sterilization", "BTL|tubal ligation|tubectomy|OTB|vasectomy|NSV|Female sterilisation"),
        ("condom", "Male condoms|Préservatif"),
        ("female_condom", "Female Condoms"),
        ("emergency_pill", "Emergency contraceptive pill|Pilule d'urgence"),
        (None, "Total Population|Depot|Herbs"),
    ],
)
def test_method_names(method, names):
    assert {name: known_method(name) for name in names.split("|")} == dict.fromkeys(names.split("|"), method)


def test_a_file_s_names_are_matched_to_a_plan_s():
    found = match_names(["iud", "hormonal_iud", "injectable", "implant"], ["Loop", "Depo"], methods=True)
    assert found == {"iud": "Loop", "hormonal_iud": "Loop", "injectable": "Depo", "implant": None}
    assert match_names(["NAKURU County", "Nyeri"], ["nakuru"]) == {"NAKURU County": "nakuru", "Nyeri": None}


def test_a_mapping_comes_back_as_it_was_saved(tmp_path):
    options = TableOptions({"amount": ("Sum",)}, "dmy", method_names={'Brand "X"': "pill"})
    save_mapping(options, [], tmp_path / "m.toml")
    assert load_mapping(tmp_path / "m.toml") == options
    (tmp_path / "m.toml").write_text('date_order = "backwards"')
    with pytest.raises(PlanError, match="date_order: this should be dmy or mdy"):
        load_mapping(tmp_path / "m.toml")
