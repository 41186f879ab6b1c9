"""Settling between a measure's figures by method and its total for all methods, so that no one counts twice."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fpplanner.data.exports.choosing import choose
from fpplanner.data.exports.figures import Figure, restated
from fpplanner.data.exports.grid import Column, Grid
from fpplanner.data.exports.headings import SERVICES, TARGET_GROUP
from fpplanner.data.exports.numbers import Array, added, is_above, known
from fpplanner.data.reading.options import Answer, question, quoted

Figures = dict[tuple[str, str | None], Figure]  # by measure and family; None is all methods together
_LEAST_COVERED, _MOST_COVERED = 0.75, 1.5  # the methods' sum over the total. A woman may take two methods.


def settled_figures(grid: Grid, columns: Sequence[Column]) -> Figures:
    """Raises Unclear."""
    groups: dict[tuple[str, str | None], list[Column]] = defaultdict(list)
    for column in columns:
        if known(column.values).any():
            groups[column.meaning.measure, column.meaning.family].append(column)
    if women := groups.get((TARGET_GROUP, None)):
        del women[1:]
    figures = {key: choose(group, grid.file) for key, group in groups.items()}
    figures = {key: figure for key, figure in figures.items() if not (figure.partial and _can_go(key, figures))}
    for measure in [measure for measure, family in figures if family is None]:
        _settle_total(grid, measure, figures)
    if not grid.plain:
        _settle_visits(grid, figures)
    for figure in figures.values():
        if figure.doubt:
            raise figure.doubt
        if figure.partial:
            answers = [
                Answer("Leave them out", restated(without=figure.partial)),
                Answer("They are all the women: count them", restated(figure.partial)),
            ]
            cause = f"{quoted(each.name for each in figure.partial)} would count only some of the women"
            raise question(grid.file, f"{cause}, and no heading has the rest", "What should be done?", answers)
    return figures


def _can_go(key: tuple[str, str | None], figures: Figures) -> bool:
    """Whether a figure for only some of the women can be left out with no question, as better ones are there."""
    measure, family = key
    if len(figures[key].partial) < len(figures[key].columns):
        return False
    whole = [
        other for other, figure in figures.items() if not figure.partial and other[0] in (*SERVICES[:4], "actives")
    ]
    if measure == "removals":
        return True
    if family is None:
        return bool(whole) and (measure == "visits" or any(other[0] == measure for other in whole))
    return any(other[1] == family for other in whole) or (bool(whole) and not any(other[1] for other in whole))


def _settle_total(grid: Grid, measure: str, figures: Figures) -> None:
    """The total is kept only for the reports that have no figure by method."""
    total = figures[measure, None]
    methods = {key: figure for key, figure in figures.items() if key[0] == measure and key[1]}
    if not methods:
        return
    by_method = added(figure.total for figure in methods.values())
    # A total of women takes in those who got a device or an operation.
    named = {family for _, family in methods}
    devices = [
        figure.total
        for (other, family), figure in figures.items()
        if family and family not in named and measure in ("new_patients", "visits")
        if other == "insertions" or (other, family) == ("new_patients", "sterilization")
    ]
    share = None if grid.plain or total.partial else _share(by_method, devices, total.total)
    if share is not None and not _LEAST_COVERED <= share <= _MOST_COVERED:
        if all(each.meaning.stated for each in total.columns) or named == {"sterilization"}:
            for key in methods:
                del figures[key]
            return
        answers = [
            Answer("The total, with no methods", restated(total.columns)),
            Answer("The methods, and not the total", restated(without=total.columns)),
        ]
        names = quoted(each.name for figure in methods.values() for each in figure.columns)
        cause = f"the methods ({names}) come to {share:.0%} of {quoted(each.name for each in total.columns)}"
        raise question(grid.file, cause, "Which should be counted?", answers)
    rest = total.only(~known(by_method))
    seldom = not rest.terms or known(rest.total).sum() < 0.1 * known(by_method).sum()
    if not rest.terms or (seldom and (total.doubt or total.partial)):
        del figures[measure, None]
    else:
        figures[measure, None] = rest


def _share(by_method: Array, devices: Sequence[Array], total: Array) -> float | None:
    """In the usual one of the last twelve periods, since forms gain methods over the years."""
    shared = known(by_method) & known(total)
    parts = np.where(shared, by_method, 0).sum(0)
    more = np.where(shared, added([by_method, *devices]), 0).sum(0)
    whole = np.where(shared, total, 0).sum(0)
    if not len(recent := np.flatnonzero(whole > 0)[-12:]):
        return None
    least, most = (float(np.median(each[recent] / whole[recent])) for each in (parts, more))
    return min(max(least, 1), most)


def _settle_visits(grid: Grid, figures: Figures) -> None:
    """Visits add nothing where new patients and revisits are both given."""
    for family in [family for measure, family in figures if measure == "visits"]:
        visits = figures["visits", family]
        new, returning = (
            [figure for key, figure in figures.items() if key[0] == measure and family in (None, key[1])]
            for measure in ("new_patients", "revisits")
        )
        if any(each.meaning.stated for each in visits.columns) or not (new or returning):
            continue
        parts = Figure.joined([*new, *returning])
        if new and returning:
            figures["visits", family] = visits.only(~known(parts.total))
            if not figures["visits", family].terms:
                del figures["visits", family]
        elif is_above(parts.total, visits.total):
            answers = [
                Answer("Leave it out", restated(without=visits.columns)),
                Answer("It is all the visits: count it", restated(visits.columns)),
            ]
            whole, part = (quoted(each.name for each in figure.columns) for figure in (visits, parts))
            raise question(grid.file, f"{whole} should hold {part}, but is smaller", "What should be done?", answers)
