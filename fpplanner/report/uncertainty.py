"""Bands, chances and the tornado chart."""

import math
from collections import Counter
from typing import Any

from fpplanner.analysis.deciding.uncertainty import PERCENTILES, Swing, Uncertainty
from fpplanner.common.months import month_name
from fpplanner.common.numbers import about, plain_number
from fpplanner.common.text import counted, listing, name_words
from fpplanner.engine.arithmetic import Array
from fpplanner.report.document import Bars, Block, Cell, Chart, Number, Paragraph, Report, Series, Table, Tidy
from fpplanner.report.tables import SLOW_START, label, number, whole_run_label

_SHOWN = (
    "actives",
    "new_patients",
    "visits",
    "refused",
    "cyp",
    "unintended_pregnancies_averted",
    "births_prevented",
    "cost",
    "cost_per_cyp",
)
_HEADINGS = ("Low (5%)", "Middle", "High (95%)")
_WORTH_MEASURING = 0.1  # of the largest swing
_MOST_BARS = 6
_NEXT_YEAR = {"visits": "visits", "unintended_pregnancies_averted": "pregnancies averted"}
_SOURCES = {
    "given": "the range that you gave",
    "ranges": "a range in the plan",
    "published": "the range of published figures",
    "standard_errors": "a standard error in the plan",
}


def _listed(values: Array) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _numbers(found: Uncertainty, name: str, values: Array) -> list[Number]:
    return [number(found.plan, name, value) for value in _listed(values)]


def _summary(found: Uncertainty) -> str:
    plan, measure = found.plan, found.plan.measure(found.measure)
    low, middle, high = _numbers(found, found.measure, found.bands[found.measure].total)
    when = f"in {month_name(plan.session.months[-1])}" if measure.kind == "stock" else "over the whole run"
    when += ", the years added up" if found.measure == "clients" and len(plan.years) > 1 else ""
    if not middle.exists:
        return f"{measure.label} {when}: some draws have no value, so there is no range."
    text = f"{measure.label} {when}: about {middle}. Nine draws in ten fall between {low} and {high}."
    ranges = ((words, found.bands[name].yearly[:, 0]) for name, words in _NEXT_YEAR.items())
    expected = listing(f"{about(band[0])} to {about(band[-1])} {words}" for words, band in ranges)
    return f"{text} In the first year, expect {expected}."


def _basis(found: Uncertainty) -> Paragraph:
    counts = Counter[str](spread.source for spread in found.spreads)
    parts = ["the reported figures by their swings"] if counts["reports"] else []
    parts += [f"{counted(counts[source], 'input')} by {words}" for source, words in _SOURCES.items() if counts[source]]
    text = ""
    if counts["default"]:
        size = plain_number(100 * next(spread.size for spread in found.spreads if spread.source == "default"))
        parts.append(f"{counted(counts['default'], 'input')} by the default of {size}% either way")
        text = (
            f" (A share moves by {size}% of its distance from 0% or 100%, whichever is nearer.) The default is an "
            "assumption, not a measurement."
        )
    return Paragraph(
        f"In {counted(found.draws, 'draw')}, it varied {listing(parts)}.{text} All else was held as it stands.",
        "warning" if text else "note",
    )


def _whole_run(found: Uncertainty) -> Table:
    plan = found.plan
    names = [name for name in dict.fromkeys([*_SHOWN, found.measure]) if name in found.bands]
    rows: list[list[Cell]] = [
        [
            whole_run_label(plan, name),
            number(plan, name, plan.whole_run(name)),
            *_numbers(found, name, found.bands[name].total),
        ]
        for name in names
        if name != "refused" or found.bands[name].total.any()
    ]
    return Table(
        "Over the whole run", ["", "The plan", *_HEADINGS], rows, SLOW_START if "births_prevented" in names else ""
    )


def _by_period(found: Uncertainty, name: str, monthly: bool = False) -> Table:
    plan, band = found.plan, found.bands[name]
    periods, values = (plan.months, band.monthly) if monthly else (plan.years, band.yearly)
    rows: list[list[Cell]] = [[each, *_numbers(found, name, values[:, i])] for i, each in enumerate(periods)]
    word = "month" if monthly else "year"
    return Table(f"{label(plan, name)}, by {word}", [word.title(), *_HEADINGS], rows)


def _chart(found: Uncertainty, name: str) -> Chart:
    measure, (low, middle, high) = found.plan.measure(name), map(_listed, found.bands[name].monthly)
    title = measure.label + (" a month" if measure.kind == "flow" else "")
    return Chart(title, found.plan.months, [Series("Middle", middle)], measure.style, ("9 draws in 10", low, high))


def _chances(found: Uncertainty) -> list[Table]:
    lines = {
        f"Demand passes capacity at {name_words(agency)}": shares for agency, shares in found.agency_chances.items()
    }
    words = {"budget": "The budget runs out", "funding": "The cost passes the funding"}
    if found.budget is not None:
        words["budget"] = f"The cost passes {number(found.plan, 'cost', found.budget)} a year"
    if len(lines) > 1:
        words = {"capacity": "Demand passes capacity anywhere", **words}
    lines |= {text: found.chances[kind] for kind, text in words.items() if kind in found.chances}
    rows: list[list[Cell]] = [
        [text, *(Number(share, "percent") for share in (*shares[1:].tolist(), float(shares[0])))]
        for text, shares in lines.items()
    ]
    return [Table("The chance of passing a limit", ["", *found.plan.years, "In any year"], rows)] if rows else []


def _that_matter(found: Uncertainty) -> list[Swing]:
    return [each for each in found.swings if abs(each.high - each.low) > 1e-9 * max(abs(found.middle), 1)]


def _tornado(found: Uncertainty) -> list[Block]:
    swings, what = _that_matter(found), label(found.plan, found.measure)
    if not swings:
        return [Paragraph(f"{what}: none of these inputs changes it when moved alone.")]
    bars = [(f"{each.spread.name} ({each.spread.words})", each.low, each.high) for each in swings]
    chart = Bars(f"What matters most: {what}", found.middle, bars[:_MOST_BARS], found.plan.measure(found.measure).style)
    least = _WORTH_MEASURING * abs(swings[0].high - swings[0].low)
    first = next(
        (each.spread for each in swings if not each.spread.swings and abs(each.high - each.low) >= least), None
    )
    if first is None or len(found.spreads) == 1:
        return [chart]
    return [chart, Paragraph(f"Measure this next: {first.name} ({first.path}).", advice=True)]


def _inputs(found: Uncertainty) -> Table:
    rows: list[list[Cell]] = [
        [each.spread.name, each.spread.words]
        + [number(found.plan, found.measure, end) for end in (each.low, each.high)]
        for each in found.swings
    ]
    header = ["Input", "Range", "At its low end", "At its high end"]
    return Table(f"Every input varied: {label(found.plan, found.measure)}", header, rows)


def _data(found: Uncertainty) -> dict[str, Any]:
    def bands(period: str) -> dict[str, Any]:
        return {
            name: {f"p{p}": values.tolist() for p, values in zip(PERCENTILES, getattr(band, period), strict=True)}
            for name, band in found.bands.items()
        }

    methods: dict[str, Any] = {}
    for (name, method), band in found.by_method.items():
        own = methods.setdefault(method, {"monthly": {}, "yearly": {}})
        for period, table in own.items():
            table[name] = {
                f"p{p}": values.tolist() for p, values in zip(PERCENTILES, getattr(band, period), strict=True)
            }

    def chance(shares: Array | None) -> dict[str, Any] | None:
        return None if shares is None else {"any_year": float(shares[0]), "yearly": shares[1:].tolist()}

    return {
        "draws": found.draws,
        "seed": found.seed,
        "months": found.plan.months,
        "years": found.plan.years,
        **{period: bands(period) for period in ("monthly", "yearly", "total")},
        "methods": methods,
        "chances": {kind: chance(found.chances.get(kind)) for kind in ("capacity", "budget", "funding")}
        | {"agencies": {agency: chance(shares) for agency, shares in found.agency_chances.items()}},
        "tornado": {
            "measure": found.measure,
            "middle": found.middle,
            "inputs": [
                {
                    "input": each.spread.path,
                    "source": each.spread.source,
                    "range": each.spread.words,
                    "low": each.low,
                    "high": each.high,
                }
                for each in found.swings
            ],
        },
    }


def _tidy(found: Uncertainty) -> Tidy:
    rows = [
        (month, name, *_listed(band.monthly[:, i]))
        for name, band in found.bands.items()
        for i, month in enumerate(found.plan.months)
    ]
    return Tidy(("month", "measure", *(f"p{p}" for p in PERCENTILES)), rows)


def uncertainty_report(found: Uncertainty, monthly: bool = False, hint: str = "") -> Report:
    def blocks() -> list[Block]:
        return [
            Paragraph(_summary(found)),
            _basis(found),
            _whole_run(found),
            _by_period(found, found.measure, monthly),
            _chart(found, found.measure),
            *_chances(found),
            *_tornado(found),
        ]

    def appendix() -> list[Block]:
        others = [name for name in ("visits", "cyp", "cost") if name in found.bands and name != found.measure]
        return [*(block for name in others for block in (_by_period(found, name), _chart(found, name))), _inputs(found)]

    title = f"{found.plan.session.title}: how sure the forecast is"
    return Report(title, blocks, lambda: _data(found), lambda: _tidy(found), appendix, hint)
