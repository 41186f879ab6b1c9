"""The best split of a budget, beside the plan as it stands."""

import math
from collections.abc import Sequence
from typing import Any

from fpplanner.analysis.deciding.levers import Lever
from fpplanner.analysis.deciding.optimize import Split, dearest_year
from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing
from fpplanner.report.comparison import effect_blocks
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.tables import label, number

AIM_WORDS = {
    "cyp": "CYP",
    "births_prevented": "births prevented",
    "actives": "active patients at the end",
    "pregnancies_prevented": "pregnancies prevented",
    "unintended_pregnancies_averted": "pregnancies averted",
    "clients": "clients, the years added up",
}
_QUOTAS = "This moves resources only. The results are planning figures, not quotas, and each woman chooses her method."


def _money(split: Split, amount: float | None) -> Number:
    return number(split.before, "cost", amount)


def _results(split: Split) -> tuple[float, float]:
    return split.before.whole_run(split.aim) or 0, split.after.whole_run(split.aim) or 0


def _levels(split: Split) -> list[tuple[Lever, float]]:
    levels = [lever.today for lever in split.levers] if split.levels is None else split.levels.tolist()
    return list(zip(split.levers, levels, strict=True))


def _summary(split: Split) -> str:
    (before, after), aim, budget = _results(split), AIM_WORDS[split.aim], _money(split, split.budget)
    if split.levels is None:
        return f"The plan as it stands is the best found for {budget} a year. It gives {Number(after)} {aim}."
    gain = f"{Number(abs(after - before))} {'more' if after >= before else 'fewer'}"
    share = f" ({Number((after - before) / before, 'percent', signed=True)})" if before > 0 else ""
    return (
        f"With at most {budget} a year for the whole plan, the best split gives {Number(after)} {aim}. That is "
        f"{gain}{share} than the plan as it stands, whose dearest year costs "
        f"{_money(split, dearest_year(split.before))}."
    )


def _next_money(split: Split) -> str:
    aim = AIM_WORDS[split.aim]
    if not split.next_result:
        return f"More money would buy no more {aim}: each lever is at its ceiling or has done all that it can."
    step = 10 ** max(0, math.ceil(math.log10(split.budget)) - 3)
    where = f", mostly through {split.next_lever.name}" if split.next_lever else ""
    return (
        f"The next {_money(split, step)} a year would buy {plain_number(split.next_result * step, 2)} more {aim} "
        f"over the whole run{where}."
    )


def _lever_table(split: Split) -> Table:
    def level(value: float) -> Cell:
        return Number(value, "count" if value % 1 == 0 or value >= 100 else "price") if value < math.inf else "no limit"

    rows: list[list[Cell]] = [
        [
            lever.name
            + (" (floor)" if 0 < lever.floor == best else "")
            + (" (ceiling)" if lever.ceiling == best else ""),
            level(lever.today),
            level(best),
            _money(split, lever.yearly_cost(lever.levels)),
            _money(split, lever.yearly_cost(lever.levels if split.levels is None else best)),
        ]
        for lever, best in _levels(split)
    ]
    note = "Levels are for a month and costs for a year. The visits that a lever brings are within the budget too."
    if any((lever.levels != lever.levels[0]).any() for lever in split.levers):
        note += " A level that now changes over time is shown as its average."
    header = ["", "Now", "Best", "Cost, now", "Cost, best"]
    return Table(f"The levers, from {month_name(split.before.session.start)}", header, rows, note)


def _budgets(split: Split) -> list[float]:
    """For each year; a short last year has its share."""
    return [split.budget * (span.stop - span.start) / 12 for span in split.after.year_spans]


def _year_table(split: Split) -> Table:
    lines: dict[str, Sequence[float | None]] = {
        "Budget": _budgets(split),
        "Cost, now": split.before.yearly("cost"),
        "Cost, best": split.after.yearly("cost"),
    }
    rows: list[list[Cell]] = [[name, *(_money(split, each) for each in values)] for name, values in lines.items()]
    return Table("The whole plan's cost", ["", *split.after.years], rows)


def _range_table(split: Split) -> list[Table]:
    rows: list[list[Cell]] = [
        [str(_money(split, budget)), Number(point.result), _money(split, point.cost)]
        if point
        else [f"{_money(split, budget)} (too small)", Number(None), Number(None)]
        for budget, point in split.others.items()
    ]
    header = ["Budget a year", label(split.after, split.aim), "Dearest year"]
    return [Table("The best with other budgets", header, rows)] if len(rows) > 1 else []


def _held(split: Split) -> list[str]:
    texts = [f"Left as it stands: {lever.name} ({why})." for lever, why in split.held]
    if len(texts) > 2:
        (_, why), names = split.held[0], listing(lever.name for lever, _ in split.held)
        texts = [f"Left as they stand: {names}. The reason for the first: {why}."]
    return texts


def cautions(split: Split) -> list[str]:
    texts = _held(split)
    before, after = (each.whole_run("refused") or 0 for each in (split.before, split.after))
    if after > before + 0.5:
        texts.append(
            f"This split refuses {Number(after)} women, against {Number(before)} now. To refuse fewer, put a "
            "floor on capacity or a ceiling on recruiting."
        )
    if split.levels is not None and any(split.before.yearly("budget")):
        texts.append(
            "The plan's own budget (costs.budget), which turns women away when it runs out, is set to this one."
        )
    return texts


def _data(split: Split) -> dict[str, Any]:
    before, after = _results(split)
    return {
        "budget": split.budget,
        "maximize": split.aim,
        "before": before,
        "after": after,
        "gain": after - before,
        "changed": split.levels is not None,
        "levers": [
            {
                "input": lever.field.path,
                "before": lever.today,
                "after": best,
                "floor": lever.floor,
                "ceiling": lever.ceiling,
            }
            for lever, best in _levels(split)
        ],
        "held": [{"input": lever.field.path, "reason": why} for lever, why in split.held],
        "years": split.after.years,
        "cost": {"budget": _budgets(split), "before": split.before.yearly("cost"), "after": split.after.yearly("cost")},
        "next_dollar": {"buys": split.next_result, "input": split.next_lever and split.next_lever.field.path},
        "budgets": [
            {"budget": budget, "result": point and point.result, "cost": point and point.cost}
            for budget, point in split.others.items()
        ],
        "cautions": cautions(split),
    }


def split_report(split: Split, hint: str = "") -> Report:
    def blocks() -> list[Block]:
        changes = [] if split.levels is None else effect_blocks(split.before, split.after)
        return [
            Paragraph(f"{_summary(split)} {_next_money(split)}"),
            *(Paragraph(text, "warning", advice=text in _held(split)) for text in cautions(split)),
            _lever_table(split),
            *changes,
            _year_table(split),
            *_range_table(split),
            Paragraph(_QUOTAS, "note"),
        ]

    def chart() -> list[Block]:
        labels = [str(_money(split, budget)) for budget in split.others]
        series = Series(AIM_WORDS[split.aim], [point.result if point else None for point in split.others.values()])
        return (
            [Chart(f"{label(split.after, split.aim)}, by yearly budget", labels, [series])] if len(labels) > 1 else []
        )

    title = f"{split.before.session.title}: splitting a budget"
    return Report(title, blocks, lambda: _data(split), appendix=chart, hint=hint)
