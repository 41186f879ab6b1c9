"""Checking a register's columns against what is in them. Only headers are ever quoted, never cells."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from fpplanner.common.errors import Problem
from fpplanner.common.text import listing
from fpplanner.data.contraceptives import contraceptive
from fpplanner.data.names import NOT_HER_METHOD
from fpplanner.data.reading.dates import day_readings
from fpplanner.data.reading.layout import Layout, rank_of
from fpplanner.data.reading.options import NONE, TableOptions, Unclear
from fpplanner.data.reading.words import clean, is_blank, words
from fpplanner.data.register.columns import CLIENT

_SAMPLE, _LONG_SAMPLE = 1000, 100_000  # rows


def _free_columns(layout: Layout, rows: int, *but: str) -> dict[int, Counter[str]]:
    """How often each cell comes, in the columns that have no role but these."""
    taken = [position for role, position in layout.columns.items() if role not in but]
    found: dict[int, Counter[str]] = {i: Counter() for i, name in enumerate(layout.header) if name and i not in taken}
    for _, cells in islice(layout.body(), rows):
        for i, counts in found.items():
            counts.update(cells[i : i + 1])
    return {
        i: Counter({cell: count for cell, count in counts.items() if not is_blank(clean(cell))})
        for i, counts in found.items()
    }


def with_method_column(layout: Layout, options: TableOptions) -> Layout:
    """With the column whose cells name contraceptives, where the headers lead to none that does. Raises Unclear."""
    all_taken = len(layout.columns) == len(layout.header) and "service" not in layout.columns
    if "method" in options.columns or all_taken:
        return layout

    def names_methods(cells: Counter[str]) -> bool:
        common = cells.most_common(50)
        return sum(count for cell, count in common if contraceptive(cell)) * 5 >= cells.total() > 0

    found = [i for i, cells in _free_columns(layout, _SAMPLE, "method", "service").items() if names_methods(cells)]
    if layout.columns.get("method") in found:
        return layout
    found = [i for i in found if not re.search(NOT_HER_METHOD, words(layout.header[i]))]
    if len(found) > 1:
        names = [layout.header[i] for i in found]
        cause = f"the columns {listing(names)} all name methods."
        raise Unclear(
            Problem(f'{cause} Add --column method="HEADER" for the one that she left with.', file=layout.file),
            f"In {layout.file}, {cause} Which has the method that she left with?",
            {name: name for name in names} | {NONE: "None of them"},
            lambda options, answer: options.with_column("method", answer),
        )
    return replace(layout, columns={**layout.columns, "method": found[0]}) if found else layout


def better_client_column(layout: Layout, one_visit_is_likely: bool) -> str | None:
    """For a register in which no number comes twice: the header of the column that is the client's after all.

    None if there is no such column and the register may well have one row a woman. Raises Unclear.
    """
    chosen = layout.header[layout.columns["client"]]
    repeating = [
        layout.header[i]
        for i, cells in _free_columns(layout, _LONG_SAMPLE).items()
        if cells.total() / 20 < len(cells) <= cells.total() * 0.9
        if len(cells) > 4 and not any(map(day_readings, (cell for cell in islice(cells, 5) if not cell.isdecimal())))
    ]
    named = [name for name in repeating if rank_of(CLIENT, name, TableOptions()) is not None]
    if len(named) == 1:
        return named[0]
    if one_visit_is_likely and not named:
        return None
    cause = f'no number under "{chosen}" comes twice, so it may number the rows and not the women.'
    if repeating:
        others = listing(repeating, 8, "or")
        advice = f'Add --column client="HEADER" with {others}, or --column client="{chosen}" if no woman came back.'
    else:
        advice = f'Add --column client="HEADER", or --column client="{chosen}" if no woman came back.'
    raise Unclear(
        Problem(f"{cause} {advice}", file=layout.file),
        f"In {layout.file}, {cause} Which column tells one woman from another?",
        {name: name for name in [*named, *repeating]} | {chosen: f"{chosen}: it is right, and no woman came back"},
        lambda options, answer: options.with_column("client", answer),
    )
