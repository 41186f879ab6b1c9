"""Round numbers for a chart's axis."""

import math
from collections.abc import Iterable

from fpplanner.common.numbers import plain_number
from fpplanner.report.document import Chart, Style

_UNSEEN = 0.005  # of the highest value: so small a dip below zero does not move the axis


def present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None and math.isfinite(value)]


def ticks(chart: Chart, steps: int = 5) -> list[float]:
    """Evenly spaced round values that cover zero and all the data."""
    lines = [series.values for series in chart.series] + (list(chart.band[1:]) if chart.band else [])
    values = [0.0, *(round(value, 9) for line in lines for value in present(line))]
    low, high = min(values), max(values)
    low = 0.0 if -low < _UNSEEN * high else low
    rough = ((high - low) or 1) / steps
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 2.5, 5, 10) if each * power >= rough * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [number * step for number in range(first, max(last, first + 1) + 1)]


def tick_label(value: float, style: Style) -> str:
    return f"{plain_number(value * 100)}%" if style == "percent" else plain_number(value)
