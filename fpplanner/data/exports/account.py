"""What was counted in an export and what was left out, for the user to check."""

from collections.abc import Mapping, Sequence

import numpy as np

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import listing
from fpplanner.data.exports.grid import Column, Grid
from fpplanner.data.exports.headings import A_CODE, A_RATE, MEASURES, Meaning
from fpplanner.data.exports.numbers import Array
from fpplanner.data.exports.screening import NOT_UNDERSTOOD
from fpplanner.data.reading.options import LeftOut, TableOptions, Unclear, quoted

COUNTED_ELSEWHERE = "women counted under another heading"
_MOST_CODES = 40


def left_out_of(
    grid: Grid, used: Sequence[Column], doubted: Mapping[Column, str], places: Array
) -> tuple[LeftOut, ...]:
    """The largest first; but what may be family planning comes before other services, and rates come last."""
    names = {column.name for column in used}
    reasons = {column.name: why for column, why in doubted.items()}
    found: list[tuple[str, Meaning, Array, str]] = [
        (each.name, each.meaning, grid.monthly(each.values), reasons.get(each.name, COUNTED_ELSEWHERE))
        for each in grid.columns
        if each.name not in names
    ]
    found += [(each.name, each.meaning, each.monthly, each.meaning.other or NOT_UNDERSTOOD) for each in grid.unused]
    ranked = []
    for name, read, monthly, why in found:
        size = float(monthly[places].sum())
        if why == A_RATE:
            rank = 3
        elif not (read.measure or read.about_fp):
            rank = 2
        else:
            rank = 0 if why in (NOT_UNDERSTOOD, COUNTED_ELSEWHERE) else 1
        shown = (
            f'"{read.unknown}" is not understood' if why == NOT_UNDERSTOOD and (read.measure or read.about_fp) else why
        )
        ranked.append((rank, -size, LeftOut(name, None if why == A_RATE else size, shown)))
    return tuple(each for _, _, each in sorted(ranked, key=lambda each: each[:2]))


def nothing_to_count(grid: Grid, left_out: Sequence[LeftOut]) -> PlanError:
    """The error for a file with no usable heading. For DHIS2's codes it is a question too."""
    if codes := {each.heading: each.size or 0 for each in left_out if each.why == A_CODE}:
        choices = {code: f"{code} (about {np.round(size):,.0f} a month)" for code, size in codes.items()}
        advice = (
            f'Export it with names, or say what each counts, as in --series "{next(iter(codes))}=new_patients pill". '
            f"The codes are {listing(choices.values(), _MOST_CODES)}."
        )
        return Unclear(
            Problem(f"it has DHIS2's codes in place of names. {advice}", file=grid.file),
            f"{grid.file} has DHIS2's codes in place of names. Which counts new patients? "
            "To give the others, answer No on the next screen.",
            choices,
            lambda options, code: TableOptions(series={code: "new_patients"}).over(options),
        )
    reasons = dict.fromkeys(each.why for each in left_out)
    found = "".join(
        f" Left out {quoted(each.heading for each in left_out if each.why == why)}: {why}." for why in list(reasons)[:4]
    )
    advice = f'Head the columns {listing(MEASURES[:4], word="or")}, or add --series "HEADER=new_patients".'
    return PlanError(Problem(f"there are no monthly counts of patients in it.{found} {advice}", file=grid.file))
