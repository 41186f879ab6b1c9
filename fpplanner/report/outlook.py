"""The long view: one path of spending or two, and the spending of nations beside them."""

import math
from collections.abc import Iterator
from dataclasses import asdict, astuple, fields, replace
from statistics import fmean
from typing import Any

from fpplanner.calculators.outlook import EFFECTIVENESS_TABLE, NATIONS, SHARE_TABLE, Study, Year
from fpplanner.common.numbers import plain_number
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Style, Table, Tidy

TITLE = "Outlook (World3's fertility control)"
CAVEAT = (
    "This is a stylized world model of the 1970s, not a forecast for a clinic. It shows the direction and the "
    "delay of change, and its figures do not belong in a budget request."
)
_NAMES = ("Path 1", "Path 2")
_MOST_ROWS = 11
_COLUMNS = [each.name for each in fields(Year)]
Paths = list[list[Year]]


def outlook_report(study: Study) -> Report:
    paths = study.paths()
    rows = [(number, *astuple(year)) for number, path in enumerate(paths, 1) for year in path]
    return Report(
        TITLE,
        lambda: [*summary_blocks(study, paths), fertility_chart(paths), nations_table(paths)],
        lambda: _data(study, paths),
        lambda: Tidy(("path", *_COLUMNS), rows),
        lambda: [effectiveness_chart(paths)],
    )


def summary_blocks(study: Study, paths: Paths) -> list[Block]:
    return [
        Paragraph(CAVEAT, "warning"),
        Paragraph(_headline(paths)),
        _path_table(study, paths[0]) if len(paths) == 1 else _comparison_table(study, paths),
        *(Paragraph(text, "warning") for text in _warnings(study, paths)),
    ]


def _data(study: Study, paths: Paths) -> dict[str, Any]:
    first, *second = ({name: [getattr(year, name) for year in path] for name in _COLUMNS} for path in paths)
    assumptions = study.assumptions
    return first | {
        "compared": second[0] if second else None,
        "delay": assumptions.delay,
        "perfect_from": assumptions.perfect_from,
        "deflator": [assumptions.deflator(year.year) for year in paths[0]] if assumptions.deflator else None,
        "nations": [asdict(nation) for nation in NATIONS],
        "warnings": list(_warnings(study, paths)),
        "caveat": CAVEAT,
    }


def _label(year: float) -> str:
    return f"{year:.10g}"


def _headline(paths: Paths) -> str:
    first, last = paths[0][0], paths[0][-1]
    text = (
        f"Total fertility goes from {first.total_fertility:.2f} children a woman in {_label(first.year)} to "
        f"{last.total_fertility:.2f} in {_label(last.year)}, when {last.desired_fertility:.2f} are desired."
    )
    if len(paths) > 1:
        text += f" On the second path it ends at {paths[1][-1].total_fertility:.2f}."
    return text


def _shown(path: list[Year]) -> list[int]:
    """The positions of the two ends and of round years between them."""
    span = path[-1].year - path[0].year
    step = next(each for each in (1, 2, 5, 10, 20, 25, 50, 100, math.inf) if span / each < _MOST_ROWS)
    return [at for at, year in enumerate(path) if at in (0, len(path) - 1) or year.year % step == 0]


def _money(value: float) -> Number:
    return Number(value, "fine" if value < 10 else "decimal")


def _fertility(value: float, signed: bool = False) -> Number:
    return Number(value, "price", signed=signed)  # the style with two places


def _path_table(study: Study, path: list[Year]) -> Table:
    years = [path[at] for at in _shown(path)]
    columns: dict[str, list[Cell]] = {
        "Year": [_label(year.year) for year in years],
        "Need": [Number(year.need, "decimal") for year in years],
        "Share of services": [Number(year.share_allocated, "percent") for year in years],
        "Spending a head": [_money(year.spending) for year in years],
        "In 1970 dollars": [_money(year.spending_1970) for year in years],
        "After the delay": [_money(year.facilities) for year in years],
        "Effectiveness": [Number(year.effectiveness, "percent") for year in years],
        "Total fertility": [_fertility(year.total_fertility) for year in years],
    }
    if study.drivers.direct:
        del columns["Share of services"]
    if not study.assumptions.deflator:
        del columns["In 1970 dollars"]
    note = f"Need is maximum over desired fertility, less 1. {_assumed(study, path)}"
    return Table("By year", list(columns), list(zip(*columns.values(), strict=True)), note)


def _comparison_table(study: Study, paths: Paths) -> Table:
    rows: list[list[Cell]] = []
    for at in _shown(paths[0]):
        pair = first, second = paths[0][at], paths[1][at]
        rows.append(
            [
                _label(first.year),
                *(_money(year.spending) for year in pair),
                *(Number(year.effectiveness, "percent") for year in pair),
                *(_fertility(year.total_fertility) for year in pair),
                _fertility(second.total_fertility - first.total_fertility, signed=True),
            ]
        )
    header = [f"{name} {number}" for name in ("Spending", "Effective", "Fertility") for number in (1, 2)]
    note = f"1 and 2 are the paths, which share one past. Spending is a head a year. {_assumed(study, paths[0])}"
    return Table("Two paths", ["Year", *header, "Change"], rows, note)


def _assumed(study: Study, path: list[Year]) -> str:
    assumptions = study.assumptions
    past = path[0].spending if assumptions.past_spending is None else assumptions.past_spending
    sentences = [
        f"Spending takes effect over a delay of {plain_number(assumptions.delay)} years, and is taken to have been "
        f"{plain_number(past, 3)} a head before {_label(path[0].year)}."
    ]
    if deflator := assumptions.deflator:
        ends = dict.fromkeys(plain_number(deflator(year.year), 4) for year in (path[0], path[-1]))
        sentences.append(f"One dollar of 1970 is {' to '.join(ends)} of your money.")
    if assumptions.perfect_from is not None:
        sentences.append(f"Control is perfect from {_label(assumptions.perfect_from)}.")
    if (assumptions.share_table, assumptions.effectiveness_table) != (SHARE_TABLE, EFFECTIVENESS_TABLE):
        sentences.append("Your own table replaces World3's.")
    return " ".join(sentences)


def _warnings(study: Study, paths: Paths) -> Iterator[str]:
    years = [year for path in paths for year in path]
    if not study.assumptions.deflator:
        yield "Money is taken as US dollars of about 1970. If yours is today's money, give a deflator."
    top = study.assumptions.effectiveness_table.xs[-1]
    if saturated := [year.year for year in years if year.facilities >= top]:
        yield (
            f"In {_label(min(saturated))}, spending has reached the top of the effectiveness table "
            f"({plain_number(top)} dollars of 1970 a head). More than that changes nothing."
        )
    if beyond := [year.year for year in years if year.need < 0]:
        yield f"In {_label(min(beyond))}, desired fertility is above the maximum, so the maximum holds. Check the two."


def fertility_chart(paths: Paths) -> Chart:
    chart = _chart(paths, "total_fertility", "Total fertility", "decimal")
    desired = Series("Desired", [year.desired_fertility for year in _evenly_spaced(paths[0])], dashed=True)
    return replace(chart, title="Total fertility (children a woman)", series=[*chart.series, desired])


def effectiveness_chart(paths: Paths) -> Chart:
    return _chart(paths, "effectiveness", "Effectiveness of fertility control", "percent")


def _evenly_spaced(path: list[Year]) -> list[Year]:
    whole = [year for year in path if year.year % 1 == 0]
    return whole if len(whole) > 1 else path


def _chart(paths: Paths, field: str, title: str, style: Style) -> Chart:
    series = [
        Series(name, [getattr(year, field) for year in _evenly_spaced(path)])
        for name, path in zip(_NAMES if len(paths) > 1 else [title], paths, strict=True)
    ]
    return Chart(title, [_label(year.year) for year in _evenly_spaced(paths[0])], series, style)


def nations_table(paths: Paths) -> Table:
    rows: list[tuple[str, float, float | None]] = [
        (f"{nation.name}, {nation.years}", nation.spending, fmean(nation.proposed) if nation.proposed else None)
        for nation in NATIONS
        if nation.spending is not None
    ]
    for name, path in zip(_NAMES if len(paths) > 1 else ["Yours"], paths, strict=True):
        ends = [path[0], path[-1]] if path[0].spending_1970 != path[-1].spending_1970 else [path[0]]
        rows += [(f"> {name}, {_label(year.year)}", year.spending_1970, None) for year in ends]
    return Table(
        "Your spending beside that of nations, in dollars of about 1970 a head a year",
        ["", "Spent", "Proposed for a full program"],
        [
            [name, Number(spent, "fine"), Number(full, "price")]
            for name, spent, full in sorted(rows, key=lambda row: -row[1])
        ],
        "From World3's Figure 2-76, after Taylor and Berelson (1971). India's proposal is the middle of a range.",
    )
