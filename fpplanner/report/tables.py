"""Tables and charts of a forecast's measures."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from fpplanner.analysis.periods import Period, names_of, values_by
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import name_words
from fpplanner.report.document import Cell, Chart, Number, Series, Table, Tidy
from fpplanner.report.scale import present

By = Literal["", "agency", "method"]
_MOST_LINES = 7
_BY_YEARS = "Pregnancies averted are the years of use times a patient's risk with no method, less the method's failure."
_BY_CLIENTS = (
    "Pregnancies averted are the year's clients times Guttmacher's ratio, as is usual in the US. It compares with the "
    "methods that these women would use elsewhere, and not with none."
)


def number(results: Results, name: str, value: float | None, signed: bool = False) -> Number:
    currency = results.session.value("costs.currency")
    return Number(value, results.measure(name).style, currency, signed)


def spoken_money(results: Results, value: float) -> str:
    """$2,400 or KES 18.5 million, for an amount that is rounded already."""
    prefix = number(results, "cost", value).prefix
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if value >= size:
            return f"{prefix}{plain_number(value / size)} {word}"
    return f"{prefix}{plain_number(value)}"


def label(results: Results, name: str) -> str:
    measure = results.measure(name)
    return measure.label + (", at the end" if measure.kind == "stock" else "")


def whole_run_label(results: Results, name: str) -> str:
    return "Clients, the years added up" if name == "clients" and len(results.years) > 1 else label(results, name)


def year_table(
    results: Results, names: Iterable[str], title: str = "By year", note: str = "", period: Period = "year"
) -> Table:
    """Measures down the side, and years or quarters across."""
    periods = names_of(results, period)
    has_total = len(periods) > 1
    rows: list[list[Cell]] = []
    for name in names:
        values = values_by(results, period, name)
        if has_total:  # a client of several years is one woman, so the years have no sum
            values.append(None if name == "clients" else results.whole_run(name))
        cells = [number(results, name, value) for value in values]
        if len(cells[0].prefix) > 1:  # a code such as KES, in every cell, would not leave room for the years
            rows.append(
                [f"{label(results, name)} ({cells[0].currency})", *(replace(each, currency="") for each in cells)]
            )
        else:
            rows.append([label(results, name), *cells])
    return Table(title, ["", *periods, *(["Whole run"] if has_total else [])], rows, note)


def _places(results: Results, by: By) -> list[tuple[str, dict[str, str]]]:
    session = results.session
    if by == "method":
        return [(session.method_label(name), {by: name}) for name in session.methods]
    return [(name_words(name), {by: name}) for name in session.agencies] if by else []


def place_table(results: Results, by: By, columns: dict[str, str]) -> Table:
    """Agencies or methods down the side, and whole-run measures, given with their headings, across."""
    names = [name for name in columns if results.has(name, **_places(results, by)[0][1])]
    rows: list[list[Cell]] = [
        [place, *(number(results, name, results.whole_run(name, **where)) for name in names)]
        for place, where in _places(results, by)
    ]
    return Table(f"By {by}, over the whole run", [by.title(), *(columns[name] for name in names)], rows)


def _lines(results: Results, name: str, by: By, within: dict[str, str]) -> list[tuple[str, dict[str, str]]]:
    if name == "supplies" and "method" not in within:
        by = "method"
    lines = [(place, where | within) for place, where in _places(results, by)]
    if name == "supplies":
        lines = [(f"{p} ({results.session.value('methods.unit', w['method'])})", w) for p, w in lines]
    return lines + (
        [("Total" if lines else results.measure(name).label, within)] if name != "supplies" or not lines else []
    )


def measure_title(results: Results, name: str, within: dict[str, str]) -> str:
    places = (results.session.method_words(each) if by == "method" else name_words(each) for by, each in within.items())
    return ", ".join([results.measure(name).label, *places])


def basis(results: Results) -> str:
    """How the pregnancies averted are worked out."""
    return _BY_YEARS if results.session.value("funders.averted_per_client") is None else _BY_CLIENTS


def measure_note(results: Results, name: str) -> str:
    return basis(results) if name == "unintended_pregnancies_averted" else results.measure(name).help


def measure_table(
    results: Results, name: str, period: Period, by: By = "", within: dict[str, str] | None = None
) -> Table:
    """One measure. Years go across, and quarters and months down."""
    within = within or {}
    lines, periods = _lines(results, name, by, within), names_of(results, period)
    cells = [
        [number(results, name, value) for value in values_by(results, period, name, **where)] for _, where in lines
    ]
    measure, title = results.measure(name), measure_title(results, name, within)
    if measure.kind == "stock" and period != "month":
        title += f", at the end of each {period}"
    note = "" if name == "cost" and by != "method" and "method" not in within else measure_note(results, name)
    rows: list[list[Cell]]
    if period == "year":
        rows = [[place, *values] for (place, _), values in zip(lines, cells, strict=True)]
        return Table(title, ["", *periods], rows, note)
    rows = [[when, *(line[i] for line in cells)] for i, when in enumerate(periods)]
    return Table(title, [period.title(), *(place for place, _ in lines)], rows, note)


def measure_chart(
    results: Results, name: str, period: Period = "month", by: By = "", within: dict[str, str] | None = None
) -> Chart:
    within = within or {}
    lines = [line for line in _lines(results, name, by, within) if line[0] != "Total" or line[1] != within]
    series = [Series(place, values_by(results, period, name, **where)) for place, where in lines]
    title = measure_title(results, name, within)
    if results.measure(name).kind == "flow":
        title += f" a {period}"
    if name == "clients" and period != "year":
        title += ", each counted only at her first visit of the year"
    if len(series) > _MOST_LINES:
        series = sorted(series, key=lambda each: -sum(filter(None, each.values)))[:_MOST_LINES]
        title += f" (the {_MOST_LINES} largest)"
    return Chart(title, names_of(results, period), series, results.measure(name).style)


def _limited(results: Results) -> list[str]:
    agencies = results.session.agencies if results.has("capacity") else ()
    return [a for a in agencies if any(results.monthly("capacity", agency=a)) or results.first_full_month(a)]


def capacity_table(results: Results) -> list[Table]:
    rows: list[list[Cell]] = []
    for agency in _limited(results):
        full, use = results.first_full_month(agency), present(results.monthly("utilization", agency=agency))
        rows.append(
            [
                name_words(agency),
                Number(max(use, default=None), "percent"),
                "never" if full is None else month_name(full),
            ]
        )
    return [Table("Capacity", ["Agency", "Demand in its fullest month", "First full in"], rows)] if rows else []


def capacity_chart(results: Results) -> Chart:
    """Visits against capacity: of the first agency to fill, or else of all those that have a limit."""
    limited = _limited(results)
    if not limited:
        return measure_chart(results, "visits")
    full = {agency: month for agency in limited if (month := results.first_full_month(agency)) is not None}
    chosen = [min(full, key=full.__getitem__)] if full else limited

    def summed(name: str) -> list[float | None]:
        return list(sum(results.rows(name, agency)[:, 0] for agency in chosen).tolist())  # type: ignore[union-attr]

    series = [Series("Visits", summed("visits")), Series("Capacity", summed("capacity"), dashed=True)]
    where = name_words(chosen[0]) if len(chosen) == 1 else "all agencies with a limit"
    title = f"Visits a month against capacity: {where}"
    if full:
        series.insert(1, Series("Visits asked for", summed("demand")))
        title += f", full in {month_name(full[chosen[0]])}"
    return Chart(title, results.months, series)


def tidy_rows(named: Sequence[tuple[str, str, Results]]) -> Tidy:
    """From (plan, scenario, results). A row with no agency and no method is the plan's total."""
    rows = [
        (plan, scenario, month, where.get("agency", ""), where.get("method", ""), name, value)
        for plan, scenario, results in named
        for _, where in [("", {}), *_places(results, "agency"), *_places(results, "method")]
        for name in results.measures
        if results.has(name, **where)
        for month, value in zip(results.months, results.monthly(name, **where), strict=True)
    ]
    return Tidy(("plan", "scenario", "month", "agency", "method", "measure", "value"), rows)


def later_years_note(*plans: Results) -> str:
    """Why a cost per result is not the cost over the row above it."""
    for results in filter(lambda each: each.has("cost"), plans):
        bought, given = (results.whole_run(name) or 0 for name in ("lifetime_cyp", "cyp"))
        if abs(bought - given) > 1e-3 * given:
            return "Cost per result is over the CYP bought: all of a device's years count when it is inserted."
    return ""


SLOW_START = (
    "Funders use births averted. Births prevented start low: they count only what visits from now on add, and births "
    "come nine months later."
)
