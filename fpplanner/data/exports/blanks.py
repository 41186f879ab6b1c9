"""What a blank means. DHIS2 leaves zeros out, so it is zero in a report that was sent, and otherwise unknown."""

from collections.abc import Mapping

import numpy as np

from fpplanner.common.text import counted
from fpplanner.data.exports.grid import Grid
from fpplanner.data.exports.headings import SERVICES, UNITS
from fpplanner.data.exports.numbers import Array, added, known

Series = dict[tuple[str, str | None], Array]  # by measure and method
_RARE = 5  # a period, all places together: months with none of these are no surprise


def with_zeros(grid: Grid, series: Mapping[tuple[str, str | None], Array], kept: Array) -> Series:
    """The series with blanks filled as the options say, and a note on how complete the reports are."""
    counts = {key: values for key, values in series.items() if key[0] in (*SERVICES, UNITS)}
    if not counts:
        return dict(series)
    reported = known(added(counts.values()))
    sent = (reported | grid.sent) & reported.any(1, keepdims=True) & reported.any(0)
    how = grid.options.blanks or ("missing" if grid.plain else "")
    filled, blanks = dict(series), 0
    for (measure, method), values in counts.items():
        # Where a total stands in for the methods, they are not zero; nor is the total where they are given.
        rivals = [
            known(other) for key, other in counts.items() if key[0] == measure and (key[1] is None) != (method is None)
        ]
        empty = ~np.any([known(values), *rivals], axis=0) & known(values).any(1, keepdims=True)
        if how == "zero":
            empty &= _expected(grid, reported)
        else:
            empty &= sent & _on_the_form(values, sent)
        blanks += int(empty[kept].sum())
        if how != "missing":
            filled[measure, method] = np.where(empty, 0, values)
    _note(grid, sent[kept], _expected(grid, reported)[kept], blanks, how)
    return filled


def _expected(grid: Grid, reported: Array) -> Array:
    """[place, period]: the reports that could have been sent, which are of the lengths that the place uses."""
    lengths = grid.lengths
    expected: Array = (reported @ (lengths[:, None] == lengths[None])) & reported.any(0)
    return expected


def _on_the_form(values: Array, sent: Array) -> Array:
    """[period]: not the long stretch before a heading came into use, or after it was dropped."""
    periods = np.flatnonzero(sent.any(0))
    shares = known(values).sum(0)[periods] / sent.sum(0)[periods]
    used = np.flatnonzero(shares >= 0.5 * np.percentile(shares[shares > 0], 75))
    on_form = np.ones(sent.shape[1], bool)
    if np.median(np.nansum(values, axis=0)[periods[used]]) < _RARE:
        return on_form
    chance_gap = max(2, 2 * (int(np.diff(used).max(initial=1)) - 1))
    if used[0] > chance_gap:
        on_form[: periods[used[0]]] = False
    if len(periods) - 1 - used[-1] > chance_gap:
        on_form[periods[used[-1]] + 1 :] = False
    return on_form


def _note(grid: Grid, sent: Array, expected: Array, blanks: int, how: str) -> None:
    due, came = int(expected.sum()), int((sent & expected).sum())
    if (grid.plain and not grid.options.blanks) or not due:
        return
    sentences = [f"Reports: {came:,} of {due:,} are in the file ({np.floor(100 * came / due):.0f}%)."]
    last = int(np.flatnonzero(expected.any(0))[-1])
    if (count := int(sent[:, last].sum())) < (places := int(expected[:, last].sum())):
        sentences.append(f"For {grid.periods[last]}, {count:,} of {places:,} places reported.")
    if how == "zero" and blanks:
        sentences.append(f"As you asked, {counted(blanks, 'blank')} count as zero.")
    elif how == "missing" and blanks:
        sentences.append(f"As you asked, {counted(blanks, 'blank')} in them count as not reported.")
    elif blanks:
        sentences.append(f"Blanks in them ({blanks:,}) count as zero; if they are unknown, add --blanks missing.")
    if came < due and how != "zero":
        sentences.append("Missing reports count as unknown; if nobody was served, add --blanks zero.")
    grid.notes.append(" ".join(sentences))
