"""Charts for a terminal: drawn lines where it has them, and plain ASCII elsewhere. None depends on color."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from rich.cells import cell_len
from rich.text import Text

from fpplanner.common.text import printable
from fpplanner.report.document import Bars, Chart, Number, Series
from fpplanner.report.scale import present, tick_label, ticks

_COLORS = ("cyan", "yellow", "green", "magenta", "blue", "red")
_ROWS, _SMALL_ROWS = 10, 4  # above the line at zero
_MOST_TOGETHER = 2  # more series than this get a small chart each
_LEAST_SMALL, _GAP, _WIDEST = 34, 4, 100
_ALIKE = 3  # small charts share a scale if their highest values are within this factor


@dataclass(frozen=True)
class Pens:
    """A line has six strokes: level, upright, the foot and the head of a rise, and the head and the foot of a fall."""

    lines: tuple[str, str]
    limit: str
    band: str
    bar: str
    axis: str  # upright, tick, corner, level


UNICODE = Pens(("─│╯╭╮╰", "═║╝╔╗╚"), "┄┆┄┄┄┄", "░", "█", "│┤└─")
ASCII = Pens(("******", "oooooo"), "-:----", ".", "#", "||+-")
Grid = list[list[tuple[str, str]]]  # a character and its color, from the bottom row up


def line_chart(chart: Chart, width: int, pens: Pens) -> list[Text]:
    width, own = min(width, _WIDEST), [series for series in chart.series if not series.dashed]
    if len(own) > _MOST_TOGETHER:
        return _small_charts(chart, own, width, pens)
    marks = ticks(chart)
    if chart.is_small:
        lines = _plot(chart, [marks[0], marks[-1]], _SMALL_ROWS, width, pens)
    else:
        lines = _plot(chart, marks, _ROWS, width, pens)
    return [*lines, *_legend(chart, width, pens)] if len(chart.series) > 1 or chart.band else lines


def _pen(chart: Chart, series: Series, pens: Pens) -> tuple[str, str]:
    if series.dashed:
        return pens.limit, "red"
    number = [id(each) for each in chart.series if not each.dashed].index(id(series))
    return pens.lines[number], _COLORS[number]


def _legend(chart: Chart, width: int, pens: Pens) -> list[Text]:
    keys = [(*_pen(chart, series, pens), series.name) for series in chart.series]
    keys += [(pens.band, "dim", chart.band[0])] if chart.band else []
    lines: list[Text] = []
    for strokes, color, name in keys:
        entry = Text.assemble((strokes[0] * 2, color), f" {printable(name)}")
        if lines and lines[-1].cell_len + _GAP + entry.cell_len <= width:
            lines[-1] = Text.assemble(lines[-1], " " * _GAP, entry)
        else:
            lines.append(entry)
    return lines


def _rows_of(values: Sequence[float | None], marks: Sequence[float], height: int, columns: int) -> list[int | None]:
    """The row of a series in each column."""

    def row_at(position: float) -> int | None:
        ends = present([values[math.floor(position)], values[math.ceil(position)]])
        if len(ends) < 2:
            ends = present([values[round(position)]]) * 2
        if not ends:
            return None
        value = ends[0] + (ends[1] - ends[0]) * (position % 1)
        return min(height, max(0, round((value - marks[0]) / (marks[-1] - marks[0]) * height)))

    return [row_at(column / (columns - 1) * (len(values) - 1)) for column in range(columns)]


def _draw(grid: Grid, rows: Sequence[int | None], strokes: str, color: str, takes_turns: bool) -> None:
    """A line that `takes_turns` covers an earlier one only in every other pair of columns, so that none is hidden."""
    level, upright, rise_foot, rise_head, fall_head, fall_foot = tuple(strokes)
    for column, (before, row) in enumerate(zip([None, *rows], rows, strict=False)):
        if row is None:
            continue
        if before is None or before == row:
            cells = {row: level}
        else:
            cells = dict.fromkeys(range(min(before, row), max(before, row)), upright)
            cells |= {before: rise_foot, row: rise_head} if row > before else {before: fall_head, row: fall_foot}
        for at, character in cells.items():
            if not takes_turns or grid[at][column][1] in ("", "dim") or column % 4 > 1:
                grid[at][column] = (character, color)


def _plot(chart: Chart, marks: Sequence[float], rows: int, width: int, pens: Pens, color: str = "") -> list[Text]:
    labels = [tick_label(mark, chart.style) for mark in marks]
    rows_a_tick = max(1, round(rows / (len(marks) - 1)))
    margin, height = max(map(len, labels)), (len(marks) - 1) * rows_a_tick
    columns = max(2, width - margin - 3)
    grid: Grid = [[(" ", "")] * columns for _ in range(height + 1)]
    if chart.band:
        edges = (_rows_of(edge, marks, height, columns) for edge in chart.band[1:])
        for column, (low, high) in enumerate(zip(*edges, strict=True)):
            for row in range(low, high + 1) if low is not None and high is not None else ():
                grid[row][column] = (pens.band, "dim")
    for number, series in enumerate(chart.series):
        strokes, own_color = _pen(chart, series, pens)
        shade = color if color and not series.dashed else own_color
        _draw(grid, _rows_of(series.values, marks, height, columns), strokes, shade, number > 0)
    upright, tick, corner, level = tuple(pens.axis)
    lines = []
    for row in range(height, -1, -1):
        label = "" if row % rows_a_tick else labels[row // rows_a_tick]
        lines.append(Text.assemble(f"{label:>{margin}} ", (tick if label else upright, "dim"), *grid[row]))
    lines.append(Text(f"{'':>{margin}} {corner}{_time_axis(chart, columns, level)}", "dim"))
    for line in lines:
        line.rstrip()
    return lines


def _small_charts(chart: Chart, own: Sequence[Series], width: int, pens: Pens) -> list[Text]:
    """Side by side, each under its name and its first and last value, and each with any limit drawn in."""
    across = max(1, (width + _GAP) // (_LEAST_SMALL + _GAP))
    each_width = (width + _GAP) // across - _GAP
    limits = [series for series in chart.series if series.dashed]
    highest = [max(map(abs, present(series.values)), default=0) for series in own]
    share_a_scale = max(highest) <= _ALIKE * min(highest)
    panels = []
    for number, series in enumerate(own):
        alone = replace(chart, series=[series, *limits])
        marks = ticks(chart if share_a_scale else alone)
        plot = _plot(alone, [marks[0], marks[-1]], _SMALL_ROWS, each_width, pens, _COLORS[number % len(_COLORS)])
        panels.append((_heading(chart, series, each_width), plot))
    lines = []
    for first in range(0, len(panels), across):
        lines += [Text()] if first else []
        for part in zip(*panels[first : first + across], strict=True):
            for texts in zip_longest(*part, fillvalue=Text()):
                line = Text.assemble(*(text + " " * (each_width + _GAP - text.cell_len) for text in texts))
                line.rstrip()
                lines.append(line)
    if not share_a_scale:
        lines.append(Text("Each has a scale of its own.", "dim"))
    return lines + _legend(replace(chart, series=limits), width, pens)


def _heading(chart: Chart, series: Series, width: int) -> list[Text]:
    values = present(series.values) or [0]
    name, ends = printable(series.name), f"{Number(values[0], chart.style)} to {Number(values[-1], chart.style)}"
    if cell_len(f"{name}: {ends}") <= width:
        return [Text(f"{name}: {ends}")]
    cut = Text(name)
    cut.truncate(width, overflow="crop")
    return [cut, Text(ends)]


def _time_axis(chart: Chart, columns: int, level: str) -> str:
    first, last = f" {printable(chart.labels[0])} ", f" {printable(chart.labels[-1])}"
    middle = (len(chart.labels) - 1) // 2
    text = first
    if middle and columns > 20 + 3 * len(first):
        name = f" {printable(chart.labels[middle])} "
        text = text.ljust(round(middle / (len(chart.labels) - 1) * (columns - 1)) - len(name) // 2, level) + name
    if len(chart.labels) == 1 or len(text) + len(last) >= columns:
        return text
    return text + last.rjust(columns - len(text), level)


def bar_chart(chart: Bars, width: int, pens: Pens) -> list[Text]:
    """Each label has a line of its own, so that it is never cut."""
    ends = [chart.center, *(end for _, *pair in chart.bars for end in pair)]
    shown = [[str(Number(end, chart.style)) for end in sorted(pair)] for _, *pair in chart.bars]
    margin = max((len(text) for pair in shown for text in pair), default=0)
    columns, center = max(5, min(width, _WIDEST) - 2 * margin - 5), pens.axis[0]

    def column(value: float) -> int:
        return round((value - min(ends)) / ((max(ends) - min(ends)) or 1) * (columns - 1))

    lines = []
    for (label, *pair), (low, high) in zip(chart.bars, shown, strict=True):
        bar = [pens.bar if column(min(pair)) <= at <= column(max(pair)) else " " for at in range(columns)]
        bar[column(chart.center)] = center
        lines += [Text(printable(label)), Text.assemble(f"  {low:>{margin}} ", ("".join(bar), "cyan"), f" {high}")]
    return [*lines, Text(f"{center} marks {Number(chart.center, chart.style)}", "dim")]
