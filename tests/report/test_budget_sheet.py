"""The budget's formulas are worked out here, apart from the values that the workbook stores with them."""

import re
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from fpplanner.session.saving import save_session
from tests.plans import plan, sub_county


def calculated(book, sheet, address):
    value = book[sheet][address].value
    if not (isinstance(value, str) and value.startswith("=")):
        return value or 0
    formula = re.sub(
        r"SUM\((\w+:\w+)\)", lambda m: f"({'+'.join(row[0].coordinate for row in book[sheet][m[1]])})", value[1:]
    )
    formula = re.sub(r"IF\((\w+)=0,0,(.*)\)", r"(\2 if \1 else 0)", formula)
    return eval(re.sub(r"(?:'([^']+)'!)?([A-Z]+\d+)", lambda m: f"({calculated(book, m[1] or sheet, m[2])})", formula))


def row(book, name, sheet="Budget"):
    cells = next(cells for cells in book[sheet].iter_rows(min_row=6) if cells[0].value == name)
    return [calculated(book, sheet, cell.coordinate) for cell in cells[2:]]


@pytest.mark.parametrize("example", ["district", "atlanta"])
def test_each_formula_gives_its_stored_value_and_the_total_is_the_forecasts(cli, example):
    cost = cli("run", f"example:{example}", "-o", "b.xlsx", "--format", "json").json["monthly"]["cost"]
    book, stored = openpyxl.load_workbook("b.xlsx"), openpyxl.load_workbook("b.xlsx", data_only=True)
    for sheet, months in (("Budget", 12), ("Budget by quarter", 3)):
        formulas = [cell.coordinate for cells in book[sheet].iter_rows() for cell in cells if cell.data_type == "f"]
        assert [calculated(book, sheet, each) for each in formulas] == approx(
            [stored[sheet][each].value for each in formulas], abs=1e-6
        )
        assert row(book, "Total cost", sheet)[2::3] == approx(
            [sum(cost[i : i + months]) for i in range(0, len(cost), months)]
        )


def test_a_line_is_a_quantity_times_a_price_and_a_new_price_flows_through(cli):
    changes = {"methods.injectable.in_stock": None, "methods.injectable.unit_cost": 2, "methods.injectable.wastage": 0.2,
               "agencies.clinic.costs": {"fixed": {"2027-01": 1000, "2027-07": 3000}}}  # fmt: skip
    save_session(plan("stock-out", changes, options=["costs"]), Path("p.toml"))
    cli("run", "p.toml", "-o", "b.xlsx")
    book = openpyxl.load_workbook("b.xlsx")
    assert row(book, "Injectable")[:3] == approx([15_000, 2, 30_000])
    assert row(book, "clinic")[:6] == approx([12, 2000, 24_000, 12, 3000, 36_000])
    next(cells for cells in book["Budget"].iter_rows() if cells[0].value == "Injectable")[3].value = 4
    assert row(book, "Total cost")[2] == approx(24_000 + 60_000)
    assert row(book, "Total cost", "Budget by quarter")[2] == approx(3000 + 15_000)


def test_funding_is_by_source_and_a_name_is_never_a_formula(cli):
    save_session(sub_county(), Path("p.toml"))
    typed = ["sources =1+1 11 million; UNFPA Ksh 6,000,000", "lose UNFPA funding from July 2028", "export b.xlsx"]
    assert cli("open", "p.toml", typed=typed).status == 0
    book = openpyxl.load_workbook("b.xlsx")
    found = [row(book, name)[2::3] for name in ("=1+1", "UNFPA", "Other sources", "Total funding")]
    assert found == [approx(each) for each in ([11e6] * 3, [6e6, 3e6, 0], [1e6] * 3, [18e6, 15e6, 12e6])]
    assert {
        cell.data_type for sheet in book for cells in sheet.iter_rows() for cell in cells if cell.value == "=1+1"
    } == {"s"}


def test_the_workbook_holds_all_supplies_whatever_was_shown(cli):
    cli("open", "example:clinic", typed=["supplies pill by month", "export b.xlsx"])
    book = openpyxl.load_workbook("b.xlsx")
    titles = {cells[0].value for cells in book["Supplies"].iter_rows()}
    assert {"Supplies of injectable (doses) by month", "Supplies of pill (cycles) by quarter"} <= titles
    assert "Every order" in {cells[0].value for cells in book["Orders"].iter_rows()}
    assert "supplies_to_buy" in {cells[5].value for cells in book["Data"].iter_rows()}


def test_sources_named_later_reach_a_scenario_and_a_share_is_of_its_source(cli):
    save_session(sub_county(), Path("p.toml"))
    typed = ["funding -6,000,000 named UNFPA", "keep lost", "use base", "sources UNFPA 6m; County 10m; fees the rest",
             "use lost", "the county cuts its grant by 20%", "export b.xlsx"]  # fmt: skip
    assert cli("open", "p.toml", typed=typed).status == 0
    book = openpyxl.load_workbook("b.xlsx")
    assert [row(book, name)[2] for name in ("UNFPA", "County", "fees")] == approx([0, 8e6, 2e6])
