from datetime import date
from pathlib import Path

import openpyxl
import pytest

from fpplanner.data.register import reader
from tests.registers import HEADER, Program, write_rows

ROWS = list(Program(a_month=40, days=700, before=300, agencies={"Bouaké": 0, "Séguéla": 0}, switching=0.1).rows())
FRENCH = ["N° dossier", "Formation sanitaire", "Méthode", "Date de visite", "Prochain RDV", "Type de visite"]
WORDS = {"pill": "Microgynon", "iud": "DIU", "new": "Nouvelle", "revisit": "Ancienne"}


def respelled(spell):
    return [[*row[:3], *(spell(date.fromisoformat(day)) for day in row[3:5]), row[5]] for row in ROWS]


def workbook(rows, sheets=1):
    book = openpyxl.Workbook()
    for number in range(sheets):
        sheet = book.create_sheet(f"Part {number}")
        for row in [["Register"], [], HEADER, *rows[number::sheets]]:
            sheet.append(row)
    book.save("v.xlsx")
    return ["v.xlsx", "--sheet", "all"] if sheets > 1 else ["v.xlsx"]


def text(rows, *how, header=HEADER, name="v.csv"):
    return [write_rows(Path(name), [header, *rows], *how)]


WAYS = {
    "utf-16 tabs": lambda: text(ROWS, "\t", "utf-16", "\r\n"),
    "french": lambda: text(
        [[WORDS.get(cell, cell) for cell in row] for row in respelled(lambda day: f"{day:%d/%m/%Y}")],
        ";", "cp1252", header=FRENCH,
    ),
    "american with times": lambda: text(respelled(lambda day: f"{day.month}/{day.day}/{day:%y} 9:30")),
    "serials": lambda: text(respelled(lambda day: (day - date(1899, 12, 30)).days)),
    "title and total": lambda: text([[], HEADER, *ROWS[:9], [], *ROWS[9:], ["Total", len(ROWS)]], header=["Visits"]),
    "shuffled and doubled": lambda: text(ROWS[::-1] + ROWS[:20]),
    "padded": lambda: text([[f" {row[0].lower()} " if n % 2 else row[0], *row[1:]] for n, row in enumerate(ROWS)]),
    "two files": lambda: text(ROWS[::2]) + text(ROWS[1::2], "\t", "mac_roman", name="w[1].tsv"),
    "workbook": lambda: workbook(respelled(lambda day: day)),
    "a sheet each": lambda: workbook(ROWS, 2),
}  # fmt: skip


@pytest.fixture(params=["row by row", "DuckDB"])
def either_scan(request, monkeypatch):
    if request.param == "DuckDB":
        monkeypatch.setattr(reader, "FAST_FROM_BYTES", 0)


def estimate(cli, *arguments):
    return cli("estimate", *arguments, "--format", "json").json


@pytest.mark.parametrize("way", WAYS)
def test_the_same_register_saved_another_way_gives_the_same_result(cli, monkeypatch, way):
    plain = estimate(cli, *text(ROWS, name="plain.csv"))
    assert plain["records"]["visits"] == len(ROWS)
    arguments = WAYS[way]()
    assert estimate(cli, *arguments) | {"rows": []} == plain
    monkeypatch.setattr(reader, "FAST_FROM_BYTES", 0)
    assert estimate(cli, *arguments) | {"rows": []} == plain


def test_a_plain_file_is_read_by_duckdb_alone(cli, monkeypatch):
    monkeypatch.setattr(reader, "FAST_FROM_BYTES", 0)
    monkeypatch.delattr(reader, "scan_rows")
    assert estimate(cli, *text(ROWS, name="v[1].csv"))["records"]["visits"] == len(ROWS)


def test_duckdb_may_not_spill_or_fetch():
    from fpplanner.data.register.fast_scan import engine

    with engine() as fast:
        names = ("temp_directory", "autoinstall_known_extensions", "autoload_known_extensions")
        assert not any(fast.db.execute("SELECT current_setting(?)", [name]).fetchone()[0] for name in names)


def test_no_row_is_dropped_silently(cli, either_scan):
    faults = [
        ROWS[0],
        ["ZQ1", "Bouaké", "pill", "2023-02-30", "", "new"],
        [],
        ["", "Bouaké", "pill", "2023-03-01", "", "new"],
        ["ZQ2", "Bouaké", "pill", "2032-03-01", "", "new"],
        ["ZQ3", "Bouaké", "Herbs", "2023-03-01", "", "new"],
        ["ZQ4", "Bouaké", "Herbs", "2023-03-01", "2022-03-01", "new"],
        ["ZQ5", "Bouaké", "Postinor", "2023-03-01", "", "new"],
    ]
    result = cli("estimate", *text([ROWS[0], *faults, *ROWS[1:]]), "--format", "json")
    found = {row["reason"].split(",")[0].split(":")[0]: row["lines"] for row in result.json["rows"]}
    assert found == {
        "repeating a woman and a date": [3],
        "with a date that cannot be read": [4],
        "with no client": [6],
        "dated after 30 November 2024": [7],
        "of unknown methods": [8, 9],
        "whose next appointment is not a date after the visit": [9],
        "with no method to continue": [10],
    }
    assert "v.csv: left out 1 row with no client (line 6)." in result.err


@pytest.mark.parametrize(
    "fault",
    [
        ["ZQ9", "ZQ9", "ZQ9", "2023-03-01", "ZQ9", "ZQ9"],
        ["x", "Bouaké", "pill", "ZQ9", "", "new"],
        ["ZQ9", "Bouaké", "pill", "2023-03-01", "", "new", "ZQ9", "ZQ9"],
        ['"ZQ9', "Bouaké", "pill", "2023-03-01", "", "new"],
    ],
)
def test_no_identifier_reaches_any_output(cli, tmp_path, either_scan, fault):
    arguments = ["--into", "p.toml", "--target-group", 9000, "--birth-rate", 80, "--actuals", "a.csv", "-o", "r.html"]
    result = cli("estimate", *text([*ROWS[:300], fault, *ROWS[300:]]), *arguments)
    made = {path.name: path.read_text("utf-8") for path in tmp_path.iterdir() if path.name != "v.csv"}
    assert set(made) == (set() if '"' in fault[0] else {"p.toml", "a.csv", "r.html"})
    assert "line 302" in result.text
    assert "zq" not in (result.text + "".join(made.values())).lower()


@pytest.mark.parametrize("rows", [ROWS, [[f"ZQ{chr(65 + n)}", "clinic", "pill", "2023-01-01"] for n in range(9)]])
def test_a_file_with_no_header_is_refused_without_quoting_it(cli, rows):
    result = cli("estimate", write_rows(Path("v.csv"), rows))
    assert result.status == 1
    assert "needs a row of headers" in result.text
    assert "ZQ" not in result.text


def test_agencies_that_number_their_own_clients_are_kept_apart(cli):
    north = list(Program(a_month=30).rows())
    south = [[row[0], "South", *row[2:]] for row in Program(a_month=25, seed=2).rows()]
    found = estimate(cli, *text(north + south))
    assert found["records"]["women"] == len({row[0] for row in north}) + len({row[0] for row in south})
    assert found["transfers"] == []
    assert estimate(cli, "v.csv", "--ids", "shared")["records"]["women"] == len({row[0] for row in north})


def test_numbers_rounded_by_a_spreadsheet_are_refused(cli):
    result = cli("estimate", *text([["1.23457E+11", *row[1:]] for row in ROWS]))
    assert (result.status, "has rounded the clients' numbers" in result.text) == (1, True)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("top", [[['"Ministry\nRegister\n2023"']], [[], ['"Ministry\n\n2023"', ""], []]])
def test_a_title_cell_of_several_lines_costs_no_visit(cli, either_scan, top, newline):
    rows = [*top, HEADER, *ROWS, ["", *ROWS[0][1:]]]
    found = estimate(cli, write_rows(Path("v.csv"), rows, newline=newline))
    assert found["records"]["visits"] == len(ROWS)
    assert [row["lines"] for row in found["rows"]] == [[len(rows) + 2]]
