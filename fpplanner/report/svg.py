"""The geometry of a page's charts. The template draws them, and escapes their text."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from fpplanner.common.months import looks_like_month, parse_month, span_name
from fpplanner.report.document import Bars, Chart, Number
from fpplanner.report.scale import present, tick_label, ticks

WIDTH, _HEIGHT, _SMALL_HEIGHT = 720, 240, 150
# Okabe and Ito's colors, which color-blind readers can tell apart; the dashes do so in gray print.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
DASHES = ("", "10 3", "2 3", "10 3 2 3")
_TOP, _BOTTOM, _RIGHT = 10, 26, 30
Point = tuple[float, float]


def _as_read(label: str) -> str:
    return span_name(parse_month(label), parse_month(label)) if looks_like_month(label) else label


def _joined(points: Sequence[Point]) -> str:
    return " ".join(f"{x},{y}" for x, y in points)


def line_geometry(chart: Chart) -> dict[str, Any]:
    marks, count = ticks(chart, 3 if chart.is_small else 5), len(chart.labels)
    height = _SMALL_HEIGHT if chart.is_small else _HEIGHT
    left = 14 + 7 * max(len(tick_label(mark, chart.style)) for mark in marks)

    def x(position: int) -> float:
        return round(left + (WIDTH - left - _RIGHT) * position / max(1, count - 1), 1)

    def y(value: float) -> float:
        return round(height - _BOTTOM - (height - _TOP - _BOTTOM) * (value - marks[0]) / (marks[-1] - marks[0]), 1)

    def stretches(values: Sequence[float | None]) -> list[list[Point]]:
        """The points of each run of values that exist."""
        points = [(x(i), y(value or 0)) if present([value]) else None for i, value in enumerate(values)]
        return [list(filter(None, run)) for exists, run in groupby(points, bool) if exists]

    every = next((step for step in (1, 2, 3, 6, 12, 24, 60, 120) if count / step <= 8), count // 8 + 1)
    lines = [
        {
            "name": series.name,
            "color": COLORS[number % len(COLORS)],
            "dash": "5 5" if series.dashed else DASHES[number % len(DASHES)],
            "stretches": stretches(series.values),
            "path": " ".join(f"M{_joined(run)}h0.1" for run in stretches(series.values)),
        }
        for number, series in enumerate(chart.series)
    ]
    band = ""
    if chart.band:
        low, high = ([point for run in stretches(edge) for point in run] for edge in chart.band[1:])
        band = _joined(low + high[::-1])
    return {
        "height": height,
        "left": left,
        "right": WIDTH - _RIGHT,
        "y_ticks": [(y(mark), tick_label(mark, chart.style)) for mark in marks],
        "x_ticks": [(x(i), _as_read(chart.labels[i])) for i in range(0, count, every)],
        "lines": lines,
        "band": band,
    }


def bar_geometry(chart: Bars) -> dict[str, Any]:
    ends = [chart.center, *(end for _, *pair in chart.bars for end in pair)]

    def x(value: float) -> float:
        return round(90 + (WIDTH - 180) * (value - min(ends)) / ((max(ends) - min(ends)) or 1), 1)

    bars = [
        {
            "label": label,
            "y": 42 * number,
            "left": x(min(pair)),
            "right": x(max(pair)),
            "low": str(Number(min(pair), chart.style)),
            "high": str(Number(max(pair), chart.style)),
        }
        for number, (label, *pair) in enumerate(chart.bars)
    ]
    center = {"x": x(chart.center), "text": str(Number(chart.center, chart.style))}
    return {"bars": bars, "center": center, "height": 42 * len(bars) + 20}
