"""What a visit register shows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from fpplanner.analysis.estimating.caseload import HORIZONS
from fpplanner.analysis.estimating.continuation import FEWEST
from fpplanner.analysis.estimating.moves import LAST_SWITCH
from fpplanner.analysis.estimating.records import Estimates
from fpplanner.analysis.estimating.results import ACTUALS, Findings, Row
from fpplanner.catalog.library import method_words
from fpplanner.common.months import month_name
from fpplanner.common.text import counted
from fpplanner.data.reading.dates import day_name
from fpplanner.report.document import Block, Cell, Number, Paragraph, Report, Table, Tidy
from fpplanner.report.files import csv_text

_MOST_ROWS = 30  # of one table on the screen, unless all are asked for
_CSV = ("agency", "program", "method", "visit", "rate", "women", "standard_error", "equation_22")


def _percent(value: float | None) -> Number:
    return Number(value, "percent")


def _name(row: Row, *keys: str) -> str:
    parts = [row.get(key) for key in keys]
    return (
        ", ".join(
            method_words(part.replace("postpartum", "post-partum")) for part in parts if part and part != "general"
        )
        or "all"
    )


def _across(
    title: str,
    first: str,
    rows: Iterable[Row],
    name: Callable[[Row], str],
    key: str,
    headers: dict[Any, str],
    value: str = "rate",
    note: str = "",
) -> Table:
    """Shares, with one column for each value of `key`."""
    grid: dict[str, dict[Any, float | None]] = {}
    for row in rows:
        grid.setdefault(name(row), {})[row[key]] = row[value]
    used = [each for each in headers if any(cells.get(each) is not None for cells in grid.values())]
    body: list[list[Cell]] = [[label, *(_percent(cells.get(each)) for each in used)] for label, cells in grid.items()]
    return Table(title, [first, *(headers[each] for each in used)], body if used else [], note)


def _continuation(rows: Iterable[Row], title: str, keys: Sequence[str]) -> Table:
    body: list[list[Cell]] = []
    last = ""
    for row in rows:
        if row["rate"] is not None or row["visit"] == 1:
            name, visit = _name(row, *keys), row["visit"]
            step = f"{visit} on" if row["and_later"] else f"{visit} to {visit + 1}"
            shares = [_percent(row[key]) for key in ("rate", "standard_error")]
            body.append(
                ["" if name == last else name, step, *shares, Number(row["women"]), _percent(row["equation_22"])]
            )
            last = name
    note = (
        f"No rate is shown for fewer than {FEWEST} women. Eq. 22 is Urban's formula, for comparison: it is too high "
        "when women come back early."
    )
    return Table(title, ["", "Visit", "Return", "Std. error", "Women", "Eq. 22"], body, note)


def _pooled(findings: Findings) -> Table:
    body: list[list[Cell]] = [
        [
            _name(row, "agency", "program", "method"),
            row["pooled"]
            if row["visit"] > 1 and "later" in row["pooled"]
            else f"visit {row['visit']}, {row['pooled']}",
            _percent(row["rate"]),
            Number(row["women"]),
        ]
        for row in findings.pooled()
    ]
    return Table("Where women are too few, a plan gets these", ["", "Pooled over", "Return", "Women"], body)


def _intervals(findings: Findings) -> Table:
    rows = list(findings.intervals())
    months = {(row["method"], row["visit"]): row["months"] for row in rows if row["months"]}
    unlike = any(abs(each / months.get((method, None), each) - 1) > 0.05 for (method, _), each in months.items())
    visits = sorted({visit for _, visit in months if visit and unlike})[:5]
    body: list[list[Cell]] = []
    for row in (row for row in rows if row["visit"] is None):
        figures = [row["booked"], *(months.get((row["method"], visit)) for visit in (None, *visits))]
        body.append([_name(row, "method"), *(Number(figure, "decimal") for figure in figures)])
    return Table("Months between visits", ["", "Booked", "In fact", *(f"{n} to {n + 1}" for n in visits)], body)


def _patients(findings: Findings, by_agency: bool) -> Table:
    rows = list(findings.patients())
    sums: dict[str, list[float]] = {}
    for row in rows:
        own = sums.setdefault(_name(row, *(["agency"] if by_agency else []), "method"), [0, 0, 0])
        for place, key in enumerate(("actives", "recorded_actives", "new_a_month")):
            own[place] += float("nan") if row[key] is None else row[key]
    everyone = sum(new for _, _, new in sums.values()) or 1
    mixes = {_name(row, "agency", "method"): row["mix"] for row in rows}
    body: list[list[Cell]] = []
    for name, (active, recorded, new) in sums.items():
        mix = _percent(mixes[name] if by_agency else new / everyone)
        body.append([name, Number(active), Number(recorded), Number(new, "decimal"), mix])
    grace = findings.estimates.histories.rules.grace_months
    note = (
        f"Active: not yet due, by the intervals women really keep. On the books: not more than {grace:g} months late."
    )
    if findings.estimates.histories.device.any():
        note += " An implant or IUD counts for as long as it is in place."
    title = f"Patients at the end of {month_name(findings.caseload.next_month - 1)}"
    return Table(title, ["", "Active", "On the books", "New a month", "Method mix"], body, note)


def _switching(findings: Findings, in_full: bool) -> Table:
    def name(row: Row) -> str:
        place = (
            f"{row['agency']}{' (from elsewhere)' if row['from_another_agency'] else ''}: " if row.get("agency") else ""
        )
        return f"{place}{method_words(row['method'])} to {method_words(row['to_method'])}"

    headers = {n: f"{n} to {n + 1}" for n in range(1, LAST_SWITCH)} | {LAST_SWITCH: f"{LAST_SWITCH} on"}
    title = "Share of returning women who change method, by visit"
    return _across(title, "", findings.switching(in_full), name, "visit", headers)


def _listed(title: str, rows: Iterable[Row], name: str, columns: dict[str, tuple[str, Any]]) -> Table:
    body: list[list[Cell]] = [
        [_name(row, *name.split()), *(Number(row[key], style) for key, (_, style) in columns.items())] for row in rows
    ]
    return Table(title, ["", *(header for header, _ in columns.values())], body)


def _dropout(findings: Findings, by: str) -> Table:
    title = f"Share of new patients off the books after so many months, by {by}"
    headers = {months: f"{months} months" for months in HORIZONS}
    note = "These are Reynolds' dropout rates." if by == "method" else ""
    return _across(title, "", findings.dropout(by), lambda row: _name(row, by), "months", headers, note=note)


def _main_tables(findings: Findings, in_full: bool) -> Iterator[Table]:
    title = "Share who come back for the next visit"
    own = _continuation(findings.continuation(), title, ("agency", "program", "method"))
    short = len(own.rows) <= _MOST_ROWS
    if in_full or short:
        yield own
        yield _pooled(findings)
    if not short or (in_full and len(findings.agencies) > 1):
        yield _continuation(findings.continuation_by_method(), f"{title}, all agencies together", ("method",))
    yield _patients(findings, in_full or len(findings.pairs) <= _MOST_ROWS / 2)
    devices = [row for row in findings.devices() if in_full or row["agency"] is None]
    yield _listed(
        "Implants and IUDs",
        devices,
        "agency method",
        {
            "insertions": ("Inserted", "count"),
            "removals": ("Removed", "count"),
            "in_place": ("In place", "count"),
            "discontinuation": ("Stop in a year", "percent"),
            "standard_error": ("Std. error", "percent"),
            "replacement": ("Replace when due", "percent"),
        },
    )
    yield _intervals(findings)
    timing = list(findings.timing())
    methods = {row["method"]: _name(row, "method") for row in timing}
    yield _across("When those who come back do so", "", timing, lambda row: row["when"], "method", methods, "share")
    yield _switching(findings, in_full)
    after = {"first visit": "After visit 1", "later visits": "After later visits"}
    title = "Share of returning women who are next seen at another agency"
    yield _across(title, "", findings.transfers(), lambda row: f"{row['agency']} to {row['to_agency']}", "after", after)
    yield _listed(
        "Referrals",
        findings.referrals(),
        "agency",
        {
            "referred": ("Referred", "count"),
            "rate": ("Share of visits", "percent"),
            "moved": ("Next seen elsewhere", "percent"),
        },
    )
    yield _listed(
        "New mothers who accept a method, a month",
        findings.postpartum(),
        "agency",
        {
            "on_ward_a_month": ("On the ward", "decimal"),
            "sterilized_a_month": ("Of them, sterilized", "decimal"),
            "checkup_return": ("Others back at six weeks", "percent"),
            "at_checkup_a_month": ("At the checkup", "decimal"),
        },
    )
    yield _dropout(findings, "method")


def _further_tables(findings: Findings) -> Iterator[Table]:
    if len(findings.agencies) > 1:
        yield _dropout(findings, "agency")
    yield _dropout(findings, "cohort")
    yield _listed(
        "Month by month",
        findings.monthly(),
        "month agency method",
        {
            "new_patients": ("New", "count"),
            "mix": ("Mix", "percent"),
            "revisits": ("Revisits", "count"),
            "actives": ("Active", "count"),
            "recorded_actives": ("On the books", "count"),
        },
    )


def summary(estimates: Estimates) -> list[Block]:
    """What the records are, and what was assumed in reading them."""
    register = estimates.register
    visits, women = counted(len(register.visits), "visit"), counted(estimates.histories.women, "woman", "women")
    extent = f"{visits} by {women}, from {day_name(register.start)} to {day_name(register.end)}."
    return [Paragraph(extent), *(Paragraph(note, "note") for note in estimates.notes)]


def cautions(estimates: Estimates) -> list[str]:
    return [*map(str, estimates.register.remarks), *(f"Warning: {each}" for each in estimates.warnings)]


def records_report(estimates: Estimates, in_full: bool = False) -> Report:
    """`in_full` gives every agency and month, as a written report always does."""
    findings = Findings(estimates)

    def blocks() -> list[Block]:
        tables = [*_main_tables(findings, in_full), *(_further_tables(findings) if in_full else ())]
        shown = [table for table in tables if table.rows and (in_full or len(table.rows) <= 2 * _MOST_ROWS)]
        return [*summary(estimates), *shown]

    def tidy() -> Tidy:
        return Tidy(_CSV, [[row[key] for key in _CSV] for row in findings.continuation()])

    def appendix() -> list[Block]:
        return [Paragraph(each, "warning") for each in cautions(estimates)]

    return Report("Estimates from visit records", blocks, findings.to_dict, tidy, appendix)


def actuals_text(estimates: Estimates) -> str:
    """The monthly ACTUALS table, as CSV."""
    rows = list(Findings(estimates).monthly())
    for row in rows:
        if row["insertions"] is not None:  # they hold the new patients, who must not count twice
            row.update(new_patients=None, revisits=None)
    header = [key for key in ACTUALS if any(row[key] is not None for row in rows)] or ACTUALS
    cells = [[round(row[key]) if isinstance(row[key], float) else row[key] for key in header] for row in rows]
    text = csv_text(Report("", list, tidy=lambda: Tidy(header, cells)))
    return text if text.isascii() else f"\ufeff{text}"
