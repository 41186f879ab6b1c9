"""Pages, workbooks and CSV, with names that try to be formulas, markup and script."""

import csv
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest

from fpplanner.session.saving import save_session
from tests.plans import plan

NAMES = ['=HYPERLINK("x","y")', "<script>alert(1)</script>", '[/b] "St. Mary\'s" 北区', "@SUM(1)"]


@pytest.fixture
def hostile():
    session = plan(
        "costs", {"title": "</title><img src=x>\x1b[31m", "costs.currency": '"<b>', "scenarios.=1+1.months": 36}
    )
    session = session.put(("agencies",), dict.fromkeys(NAMES, session.data["agencies"]["clinic"]))
    save_session(session, Path("plan.toml"))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.text += f"{data} "


def test_the_page_is_self_contained_and_keeps_text_as_text(cli, hostile):
    outcome = cli("run", "plan.toml", "--output", "report.html")
    page = Page("report.html")
    assert "svg" in page.tags
    assert not page.tags & {"script", "img", "link", "b", "iframe"}
    assert not page.attributes & {"src", "href"}
    assert all(name in page.text for name in NAMES)
    assert "\x1b" not in page.text + outcome.out
    assert "[/b]" in outcome.out


def test_the_page_has_findings_scenarios_and_inputs(cli):
    cli("run", "example:atlanta", "--output", "report.html")
    text = " ".join(Page("report.html").text.split())
    for words in (
        "$69.91 per CYP",
        "Scenarios compared",
        "held-budget",
        "Cost of each extra CYP",
        "55,000 assumed",
        "default",
    ):
        assert words in text


def test_the_workbook_has_real_numbers_with_formats_and_no_name_as_a_formula(cli, hostile):
    cli("run", "plan.toml", "--output", "report.xlsx")
    book = openpyxl.load_workbook("report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    formulas = [cell for cell in cells if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {"Budget", "Budget by quarter"}
    assert all(
        re.fullmatch(r"=(?:'?Budget(?: by quarter)?'?!|SUM|[A-Z]+\d+|[-+*():])+", cell.value) for cell in formulas
    )
    assert set(NAMES) <= {cell.value for cell in cells}
    label = next(cell for cell in cells if cell.value == "New patients")
    assert (label.offset(0, 1).value, label.offset(0, 1).number_format) == (pytest.approx(4800), "#,##0")
    with zipfile.ZipFile("report.xlsx") as parts:
        formulas = re.findall(r"<c:f>(.*?)</c:f>", parts.read("xl/charts/chart1.xml").decode())
    assert formulas
    assert all(formula.startswith("'Chart data'!") for formula in formulas)


def test_csv_cells_cannot_start_a_formula_and_excel_reads_their_accents(cli, hostile):
    cli("run", "plan.toml", "--output", "report.csv")
    assert Path("report.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with Path("report.csv").open(encoding="utf-8-sig", newline="") as file:
        agencies = {row["agency"] for row in csv.DictReader(file)}
    assert agencies == {"", "'" + NAMES[0], NAMES[1], NAMES[2], "'" + NAMES[3]}


def test_awkward_names_work_in_paths_and_at_the_prompt(cli, hostile):
    path = 'agencies."[/b] \\"St. Mary\'s\\" 北区".general.requests'
    data = cli("run", "plan.toml", "--set", f"{path}=7", "--format", "json").json
    assert data["agencies"][NAMES[2]]["monthly"]["new_patients"][0] == pytest.approx(7)
    outcome = cli(
        "open", "plan.toml", typed=[f"set {NAMES[2]} requests 7", f"set {path} = 8", f"why visits {NAMES[1]}"]
    )
    assert outcome.status == 0
    assert "7 a month 8 a month" in outcome.text
