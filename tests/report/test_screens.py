"""Charts, labels and quarters, and the one screen of a forecast."""

import io
import re
from pathlib import Path

import pytest
from pytest import approx
from rich.console import Console

import fpplanner
from fpplanner.report.document import Chart, Series
from fpplanner.report.forecast import forecast_report
from fpplanner.report.terminal import show_report
from fpplanner.report.text_charts import ASCII, UNICODE, line_chart
from fpplanner.session.saving import save_session
from tests.plans import grantee, plan, sub_county


def drawn(chart, pens=UNICODE, width=80):
    return [line.plain for line in line_chart(chart, width, pens)]


def test_a_line_steps_from_row_to_row():
    chart = Chart("", ["a", "b", "c", "d"], [Series("one", [0, 0, 100, 100])], is_small=True)
    assert drawn(chart, width=10)[:5] == ["100 ┤  ╭─", "    │  │", "    │  │", "    │  │", "  0 ┤──╯"]


@pytest.mark.parametrize("pens", [UNICODE, ASCII])
@pytest.mark.parametrize("width", [40, 80])
def test_several_series_get_a_small_chart_each(pens, width):
    series = [Series(f"method {number}", [number, 10**number]) for number in range(1, 6)]
    lines = drawn(Chart("", ["2027-01", "2027-02"], series), pens, width)
    text = "\n".join(lines)
    assert re.findall(r"method (\d): \d to ([\d,]+)", text) == [(str(n), f"{10**n:,}") for n in range(1, 6)]
    assert (text.count("2027-01"), max(map(len, lines)) <= width, text.isascii()) == (5, True, pens is ASCII)


@pytest.mark.parametrize("make", [sub_county, grantee, "clinic", "district", "atlanta"])
def test_a_forecast_fits_24_rows_and_leads_with_the_answer(make):
    session = fpplanner.load(f"example:{make}") if isinstance(make, str) else make()
    console = Console(file=io.StringIO(), force_terminal=True, color_system=None, width=80, height=24)
    show_report(console, forecast_report(fpplanner.run(session)))
    lines = console.file.getvalue().splitlines()
    assert len(lines) <= 22 and lines[1].startswith("The program averts about")
    assert any(line.startswith("Couple-years of protection") for line in lines)


def test_quarters_are_counted_from_the_start_and_named_by_their_months(cli):
    save_session(plan("stock-out", {"methods.injectable.in_stock": None}, start="2027-02", months=13), Path("p.toml"))
    found = cli("run", "p.toml", "--quarterly", "--format", "json").json
    assert found["quarters"] == ["Feb-Apr 2027", "May-Jul 2027", "Aug-Oct 2027", "Nov 2027-Jan 2028", "Feb 2028"]
    assert (found["quarterly"]["visits"], found["quarterly"]["actives"]) == (
        approx([3000] * 4 + [1000]),
        approx([3000] * 5),
    )
    for line in (
        "show visits by quarter",
        "visits per quarter please",
        "supplies by quarter",
        "show patients by quarter",
    ):
        assert re.search(r"May-Jul .*3,000", cli("ask", "p.toml", line).text), line
    assert "Visits a quarter" in cli("ask", "p.toml", "plot visits by quarter").text


def test_people_see_labels_and_not_keys(cli):
    session = grantee()
    session = session.put(("agencies", "north_side"), session.data["agencies"]["Clinic A"])
    save_session(session, Path("p.toml"))
    typed = [
        "forecast",
        "plot actives by method",
        "orders",
        "supplies",
        "show staffing",
        "inputs",
        "why visits north side",
    ]
    texts = [
        cli("open", "p.toml", typed=typed).out,
        cli("run", "p.toml", "-o", "r.html").out,
        Path("r.html").read_text("utf-8"),
    ]
    assert all("Hormonal IUD" in text for text in texts)
    assert re.findall(r"\S*(?:hormonal_iud|north_side|staffing\.)\S*", " ".join(texts)) == []
