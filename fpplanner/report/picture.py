"""A chart as a PNG picture, which every word processor shows alike."""

import io
import math
from collections.abc import Sequence
from itertools import pairwise

from PIL import Image, ImageDraw, ImageFont

from fpplanner.report.document import Chart
from fpplanner.report.svg import WIDTH, Point, line_geometry

_SCALE, _SMOOTHING = 2, 2  # pixels for a unit of the page's chart, and how much larger it is drawn before shrinking
_LEGEND = 20
_INK, _GRID = "#39434e", "#dde3e9"


def _dashes(points: Sequence[Point], is_dashed: bool) -> list[Sequence[Point]]:
    """Dashes tell lines apart in gray print."""
    if not is_dashed:
        return [points]
    fine = [
        (x + (next_x - x) * step / steps, y + (next_y - y) * step / steps)
        for (x, y), (next_x, next_y) in pairwise(points)
        for steps in [max(1, round(math.hypot(next_x - x, next_y - y)))]
        for step in range(steps)
    ]
    return [fine[first : first + 10] for first in range(0, len(fine), 13)]


def chart_png(chart: Chart) -> bytes:
    shape, scale = line_geometry(chart), _SCALE * _SMOOTHING
    has_legend = len(chart.series) > 1
    height = shape["height"] + (_LEGEND if has_legend else 0)
    image = Image.new("RGB", (WIDTH * scale, height * scale), "white")
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(12 * scale)

    def line(points: Sequence[Point], color: str, width: float, is_dashed: bool = False) -> None:
        for part in _dashes(points, is_dashed):
            pen.line([(x * scale, y * scale) for x, y in part], color, round(width * scale), joint="curve")

    def text(x: float, y: float, words: str, anchor: str) -> None:
        pen.text((x * scale, y * scale), words, _INK, font, anchor)

    for y, label in shape["y_ticks"]:
        line([(shape["left"], y), (shape["right"], y)], _GRID, 1)
        text(shape["left"] - 6, y, label, "rm")
    for x, label in shape["x_ticks"]:
        text(x, shape["height"] - 7, label, "ms")
    for number, each in enumerate(shape["lines"]):
        for points in each["stretches"]:
            line(points, each["color"], 2.2, bool(each["dash"]))
        if has_legend:
            x, y = shape["left"] + 130 * number, height - _LEGEND / 2
            line([(x, y), (x + 30, y)], each["color"], 2.2, bool(each["dash"]))
            text(x + 36, y, each["name"], "lm")
    buffer = io.BytesIO()
    image.reduce(_SMOOTHING).save(buffer, "PNG")
    return buffer.getvalue()
