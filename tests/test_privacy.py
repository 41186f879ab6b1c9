"""Whichever command is given a register, no client's name, phone number or id comes back."""

import re
import shutil
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

from fpplanner.common.errors import PlanError
from fpplanner.data.statistics import read_actuals
from fpplanner.data.tables import TableOptions
from tests.plans import CASES
from tests.registers import write_rows

PRIVATE = re.compile(r"zq|wanjiru|7,?1,?2,?3,?4|7\.1234|9,?8,?7,?6", re.IGNORECASE)


def visit(woman, number):
    day = date(2023, 1, 1) + timedelta(woman // 4 * 5 + number * 91)
    return {
        "name": f"Zq{chr(97 + woman % 26)}{chr(97 + woman // 26)} Wanjiru",
        "phone": 254712340000 + woman,
        "id": f"ZQ{woman:04}",
        "number": 9876000 + woman,
        "clinic": "clinic",
        "method": ("pill", "injectable")[woman % 2],
        "date": day,
        "serial": (day - date(1899, 12, 30)).days,
        "month": f"{day:%Y-%m}",
        "due": day + timedelta(91),
        "type": "revisit" if number else "new",
        "tick": int(not number),
        "age": 20 + woman % 20,
        "supply": "3 months",
    }


VISITS = [visit(woman, number) for woman in range(30) for number in range(2)]


def register(columns, header="", visits=VISITS):
    rows = [[each[name] for name in columns.split()] for each in visits]
    return [header.split(","), *rows] if header else rows


REGISTERS = {
    "plain": register("name phone id clinic method date due type", "Client name,Phone,Client ID,Facility,Method,Visit date,Next appointment,Visit type"),
    "ticks": register("name date method tick", "Name,Date,Method,New clients"),
    "by month": register("name phone month method tick", "Name,Phone,Month,Method,New clients"),
    "spanish": register("name number date method", "Nombre,Celular,Fecha,Método"),
    "unknown headers": register("name phone date method tick", "Erinnya,Essimu,Date,Method,New clients"),
    "names under month": register("name phone age", "Month,Year,Revisits"),
    "names under year": register("name phone age", "Year,MTF,DTF"),
    "phones under year": register("phone name age", "Year,MTF,DTF"),
    "follow-up": register("name tick tick", "Name,Month 3,Month 6"),
    "months across": register("name tick tick", "Erinnya,Jan 2023,Feb 2023", VISITS[::2]),
    "a client called Lam": [*register("name clinic date tick", "Erinnya,Facility,Date,New clients"), ["Lam", "clinic", date(2023, 1, 1), 1]],
    "names under facility": register("id name date", "Client,Facility,Date", [*VISITS, VISITS[0] | {"id": "ZQ0099"}]),
    "no header": register("name phone id clinic method date due type"),
    "no header, serials": register("name number clinic method serial"),
    "no header, no dates": register("name clinic method type"),
    "no header, a duration": register("name method supply date"),
    "no header, one row": register("name phone method date", visits=VISITS[:1]),
    "a title and no header": [["Month", "January", "Facility", "Riverside"], *register("name phone id date")],
}  # fmt: skip
COMMANDS = {
    "fit": lambda file: (["fit", "plan.toml", file], []),
    "track": lambda file: (["track", "plan.toml", file], []),
    "outlook": lambda file: (["outlook", file], []),
    "estimate": lambda file: (["estimate", file, "--all", "--into", "plan.toml"], []),
    "new": lambda file: (["new", "new.toml", "--data", file, "--yes"], []),
    **{
        f"prompt's {word}": lambda file, word=word: (["open", "plan.toml"], [f"{word} {file}", "1", "1", "1"])
        for word in ("fit", "track", "estimate")
    },
}


def saved(rows, name, separator=","):
    if "xls" not in name:
        return write_rows(Path(name), rows, separator)
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(name)
    return Path(name)


def leaks(outcome, given):
    written = [path.read_text("utf-8") for path in Path().iterdir() if path != given]
    return [line for line in "\n".join([outcome.out, outcome.err, *written]).splitlines() if PRIVATE.search(line)]


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
@pytest.mark.parametrize("kind", REGISTERS)
def test_no_command_quotes_a_register(cli, kind, name):
    path, found = saved(REGISTERS[kind], name), {}
    for command, line in COMMANDS.items():
        shutil.copy(CASES / "walk-in.toml", "plan.toml")
        arguments, typed = line(name)
        outcome = cli(*arguments, typed=typed)
        found[command] = leaks(outcome, path)[:1]
        assert outcome.status != 2, outcome.err
    assert found == {command: [] for command in COMMANDS}


@pytest.mark.parametrize(("name", "separator"), [("r.csv", ","), ("r.xlsx", ""), ("r.xlsm", ""), ("r.txt", "\t"), ("r.toml", ","), ("r", ";")])  # fmt: skip
@pytest.mark.parametrize("rows", [REGISTERS["plain"], REGISTERS["no header"], [["Zqa Wanjiru", '="0712340000"', "pill"]] * 2])  # fmt: skip
def test_a_register_given_as_a_plan_or_a_mapping_is_not_quoted(cli, rows, name, separator):
    path = saved(rows, name, separator)
    for arguments in (
        *([command, name] for command in ("run", "check", "open", "replay", "upgrade", "uncertainty")),
        ["ask", name, "add 2 nurses"], ["compare", name, name], ["cut", name, "--by", "30%"],
        ["fit", name, "history.csv"], ["estimate", "visits.csv", "--into", name],
        ["track", "example:clinic", "history.csv", "--mapping", name],
    ):  # fmt: skip
        outcome = cli(*arguments)
        assert (outcome.status, leaks(outcome, path)) == (1, []), arguments
        assert name in outcome.text


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("plain", 'r.csv, line 1: this looks like a visit register, with people under "Client name"'),
        ("ticks", 'r.csv, line 1: this looks like a visit register, with people under "Name"'),
        ("unknown headers", 'r.csv, line 1: this looks like a visit register, with people under "Erinnya"'),
        ("no header", "r.csv, line 1: this row holds data. The table needs a row of headers"),
        ("names under month", 'r.csv, line 2: the cell under "Month" is not a month'),
    ],
)
def test_the_error_still_names_the_place_and_the_cause(cli, kind, message):
    assert message in cli("fit", "example:clinic", saved(REGISTERS[kind], "r.csv")).text


@pytest.mark.parametrize("word", ["fit", "track", "estimate"])
def test_the_prompt_shows_a_workbook_s_error_and_writes_no_report(cli, word):
    path = saved(REGISTERS["no header"], "r.xlsx")
    assert "this row holds data" in cli("open", "example:clinic", typed=[f"{word} r.xlsx"]).text
    assert list(Path().iterdir()) == [path]


MONTHS = [(f"2023-{month:02}", place) for month in range(1, 7) for place in ("North", "South")]


@pytest.mark.parametrize("cell", ["Zqa Wanjiru", "+254 712 340 000", "-9876000", "0712340000712340000"])
def test_a_person_in_a_column_of_counts_is_named_by_line_and_column(cell):
    rows = [["month", "agency", "new_patients"], *([*each, 5] for each in MONTHS), ["2023-07", "North", cell]]
    with pytest.raises(PlanError, match=r'line 14: the cell under "new_patients"') as error:
        read_actuals(saved(rows, "t.csv"))
    assert not PRIVATE.search(str(error.value))


@pytest.mark.parametrize("place", ["Facility", "Name", "Kituo cha afya"])
def test_a_monthly_report_with_its_sender_s_phone_is_read_without_it(cli, place):
    rows = [["id", "Month", place, "Reporter phone", "New clients"]]
    rows += [[i, month, name, 254712340000, 10 + i] for i, (month, name) in enumerate(MONTHS)]
    path = saved(rows, "t.csv")
    assert read_actuals(path).series["new_patients", "North", None] == {2023 * 12 + i: 10 + 2 * i for i in range(6)}
    assert leaks(cli("track", "example:clinic", path), path) == []


def test_many_places_that_each_give_one_year_are_no_list_of_people():
    rows = [["Year", "Wilaya", "Active users"], *([2000 + i // 2, f"Place {i}", 100 + i] for i in range(26))]
    assert len(read_actuals(saved(rows, "t.csv"), TableOptions(parents="add")).series) == 26


def test_a_column_that_she_says_is_the_place_is_taken_at_her_word(cli):
    rows = [["Month", "Client", "New clients"], ["2027-01", "North", 5], ["2027-01", "South", 9]]
    assert 'add --column agency="Client"' in cli("track", "example:clinic", saved(rows, "t.csv")).text
    assert cli("track", "example:clinic", "t.csv", "--column", "agency=Client").status == 0
