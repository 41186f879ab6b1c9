"""The budget as two sheets of live formulas, by year and by quarter. Each formula carries its computed value.

Quantities and funding are typed on the sheet of quarters, and prices on the sheet of years. A price that changes within
a year is typed for each quarter, and the year's is then their average.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell as address

from fpplanner.analysis.budget_lines import Budget, Line
from fpplanner.analysis.periods import names_of, spans_of
from fpplanner.common.text import printable
from fpplanner.engine.arithmetic import Array
from fpplanner.session.describe import has_estimated_prices

YEARS, QUARTERS = "Budget", "Budget by quarter"
_FIRST_ROW, _FIRST_COLUMN = 5, 2
_ACROSS = 4  # periods on a printed page
_QUANTITY, _PRICE, _COST = range(3)
_FORMATS = ("#,##0.00", "#,##0.00##", "#,##0")  # with places enough for a calculator to get the same cost
_TYPED = "#0000c0"
_ESTIMATED = "Prices are estimated from the year's budget, and are not taken from accounts or invoices."
_NOTE = (
    "Blue figures can be changed: prices here, and quantities and funding on the sheet of quarters. The totals follow, "
    "but the forecast does not. Contraceptives are those used; the sheet of orders has those to buy. Funding does not "
    "move with visits."
)


@dataclass(frozen=True)
class _Sheet:
    cells: Any
    look: Callable[..., Any]
    spans: Sequence[slice]

    def column(self, period: int, part: int = _COST) -> int:
        return _FIRST_COLUMN + 3 * period + part

    def at(self, row: int, period: int, part: int = _COST, from_afar: bool = False) -> str:
        cell: str = address(row, self.column(period, part))
        return f"'{self.cells.name}'!{cell}" if from_afar else cell

    def text(self, row: int, column: int, text: str, **look: Any) -> None:
        self.cells.write_string(row, column, printable(text), self.look(**look))

    def typed(self, row: int, period: int, part: int, value: float) -> None:
        look = self.look(num_format=_FORMATS[part], font_color=_TYPED)
        self.cells.write_number(row, self.column(period, part), value, look)

    def formula(self, row: int, period: int, part: int, formula: str, value: float, **look: Any) -> None:
        shown = self.look(num_format=_FORMATS[part], **look)
        self.cells.write_formula(row, self.column(period, part), f"={formula}", shown, value)

    def whole_run(self, row: int, values: Array, **look: Any) -> None:
        """The last column adds up the costs."""
        formula = "+".join(self.at(row, period) for period in range(len(self.spans)))
        shown = self.look(num_format=_FORMATS[_COST], **look)
        self.cells.write_formula(
            row, self.column(len(self.spans), _QUANTITY), f"={formula}", shown, float(values.sum())
        )

    def sum_row(self, row: int, name: str, formula: Callable[[int], str], values: Array, **look: Any) -> None:
        """`formula` is given a period."""
        for column in range(self.column(len(self.spans), _QUANTITY)):
            self.cells.write_blank(row, column, None, self.look(**look))
        self.text(row, 0, name, **look)
        for period, span in enumerate(self.spans):
            self.formula(row, period, _COST, formula(period), float(values[span].sum()), **look)
        self.whole_run(row, values, **look)


def _begin(sheet: _Sheet, title: str, currency: str, names: Sequence[str], note: str) -> None:
    cells, last = sheet.cells, sheet.column(len(names), _QUANTITY)
    head = {"bold": True, "bg_color": "#e8f1f8"}
    sheet.text(0, 0, title, bold=True, font_size=14)
    cells.set_row(0, 21)
    cells.merge_range(1, 0, 1, min(last, 9), "", sheet.look(text_wrap=True))
    sheet.text(1, 0, f"In {currency}. {note}", italic=True, text_wrap=True, font_color="#55606c")
    cells.set_row(1, 62)
    for column, name in ((0, "Line"), (1, "Unit"), (last, "Total")):
        sheet.text(3, column, "", **head)
        sheet.text(4, column, name, bottom=1, align="right" if column == last else "left", **head)
    for period, name in enumerate(names):
        first = sheet.column(period, _QUANTITY)
        cells.merge_range(3, first, 3, first + 2, "", sheet.look(**head))
        sheet.text(3, first, name, align="center", left=1, **head)
        for part, word in enumerate(("Quantity", "Price", "Cost")):
            sheet.text(4, first + part, word, bottom=1, align="right", **head)
        cells.set_column(first, first, 13)
        cells.set_column(first + 1, first + 2, 15)
    cells.set_column(0, 0, 32)
    cells.set_column(1, 1, 16)
    cells.set_column(last, last, 17)
    cells.hide_gridlines(2)
    cells.freeze_panes(_FIRST_ROW, 1)
    cells.set_landscape()
    cells.repeat_columns(0, 1)
    cells.repeat_rows(3, 4)
    if len(names) > _ACROSS + 1:
        cells.set_print_scale(53)
        cells.set_v_pagebreaks([sheet.column(period, _QUANTITY) for period in range(_ACROSS, len(names), _ACROSS)])


def _price(line: Line, span: slice) -> float:
    quantity = line.quantity[span].sum()
    return float(line.cost[span].sum() / quantity) if quantity else 0.0


def _of_year(year: int, quarters: _Sheet) -> range:
    return range(4 * year, min(4 * year + 4, len(quarters.spans)))


def _line(years: _Sheet, quarters: _Sheet, row: int, line: Line) -> None:
    for year, span in enumerate(years.spans):
        own, price = _of_year(year, quarters), _price(line, span)
        prices = [_price(line, quarters.spans[q]) for q in own if line.quantity[quarters.spans[q]].any()]
        is_steady = np.allclose(prices, price, rtol=1e-9, atol=0)
        quantities, costs = ("+".join(quarters.at(row, q, part, True) for q in own) for part in (_QUANTITY, _COST))
        years.formula(row, year, _QUANTITY, quantities, float(line.quantity[span].sum()))
        if is_steady:
            years.typed(row, year, _PRICE, price)
        else:
            quantity = years.at(row, year, _QUANTITY)
            years.formula(row, year, _PRICE, f"IF({quantity}=0,0,({costs})/{quantity})", price)
        for quarter in own:
            quarters.typed(row, quarter, _QUANTITY, float(line.quantity[quarters.spans[quarter]].sum()))
            if is_steady:
                quarters.formula(row, quarter, _PRICE, years.at(row, year, _PRICE, True), price)
            else:
                quarters.typed(row, quarter, _PRICE, _price(line, quarters.spans[quarter]))
    for sheet in (years, quarters):
        sheet.text(row, 0, line.name, indent=1, align="left")
        sheet.text(row, 1, line.unit)
        for period, span in enumerate(sheet.spans):
            product = f"{sheet.at(row, period, _QUANTITY)}*{sheet.at(row, period, _PRICE)}"
            sheet.formula(row, period, _COST, product, float(line.cost[span].sum()))
        sheet.whole_run(row, line.cost)


def _source(years: _Sheet, quarters: _Sheet, row: int, name: str, money: Array) -> None:
    for quarter, span in enumerate(quarters.spans):
        quarters.typed(row, quarter, _COST, float(money[span].sum()))
    for year, span in enumerate(years.spans):
        parts = "+".join(quarters.at(row, quarter, _COST, True) for quarter in _of_year(year, quarters))
        years.formula(row, year, _COST, parts, float(money[span].sum()))
    for sheet in (years, quarters):
        sheet.text(row, 0, name, indent=1, align="left")
        sheet.whole_run(row, money)


def _add_up(sheets: Sequence[_Sheet], row: int, name: str, rows: Sequence[int], values: Array, **look: Any) -> None:
    """Every sheet has the same rows and columns, so one formula serves both."""
    first = sheets[0]

    def formula(period: int) -> str:
        if len(rows) > 1 and rows[-1] - rows[0] == len(rows) - 1:
            return f"SUM({first.at(rows[0], period)}:{first.at(rows[-1], period)})"
        return "+".join(first.at(each, period) for each in rows) or "0"

    for sheet in sheets:
        sheet.sum_row(row, name, formula, values, bold=True, **look)


def write_budget(budget: Budget, new_sheet: Callable[[str], Any], look: Callable[..., Any]) -> None:
    results, nothing = budget.results, np.zeros(len(budget.results.months))
    title, currency = results.session.title, results.session.value("costs.currency")
    note = f"{_NOTE} {_ESTIMATED}" if has_estimated_prices(results.session) else _NOTE
    sheets = years, quarters = (
        _Sheet(new_sheet(YEARS), look, spans_of(results, "year")),
        _Sheet(new_sheet(QUARTERS), look, spans_of(results, "quarter")),
    )
    _begin(years, f"Budget: {title}", currency, names_of(results, "year"), note)
    _begin(
        quarters, f"Budget by quarter: {title}", currency, names_of(results, "quarter"), "Blue figures can be changed."
    )
    row, subtotals = _FIRST_ROW, []
    for group, grouped in groupby(budget.lines, lambda line: line.group):
        lines = list(grouped)
        _add_up(sheets, row, group, range(row + 1, row + 1 + len(lines)), sum((each.cost for each in lines), nothing))
        subtotals.append(row)
        for line in lines:
            row += 1
            _line(years, quarters, row, line)
        row += 1
    cost, cost_row = sum((line.cost for line in budget.lines), nothing), row
    _add_up(sheets, cost_row, "Total cost", subtotals, cost, top=1, bg_color="#e8f1f8")
    row += 2
    if not budget.sources:
        years.text(row, 0, budget.note or "The plan gives no funding to set against this.", italic=True)
        return
    funding = sum(budget.sources.values(), nothing)
    _add_up(sheets, row, "Total funding", range(row + 1, row + 1 + len(budget.sources)), funding)
    for number, (name, money) in enumerate(budget.sources.items(), row + 1):
        _source(years, quarters, number, name, money)
    for sheet in sheets:
        sheet.sum_row(
            row + len(budget.sources) + 1,
            "Left over, or short (-)",
            lambda period: f"{years.at(row, period)}-{years.at(cost_row, period)}",
            funding - cost,
            bold=True,
            top=1,
            bg_color="#e8f1f8",
        )
