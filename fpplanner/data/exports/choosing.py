"""Adding up the headings for one measure of one family of methods, so that each woman counts once.

The headings are split by brand, then by age and so on. At each split there may be a whole, parts, or both; the
words say which is which, and the numbers must bear them out.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpplanner.data.exports.figures import Figure, Term, restated
from fpplanner.data.exports.grid import Column
from fpplanner.data.exports.headings import Meaning
from fpplanner.data.exports.numbers import added, both, is_above, is_same, known, only
from fpplanner.data.exports.subgroups import covers_all_ages, covers_all_later_doses, tiling
from fpplanner.data.reading.options import Answer, question, quoted


@dataclass(frozen=True)
class _Split:
    value: Callable[[Meaning], Hashable]  # nothing for a whole
    apart: Callable[[list[Any]], list[Any]] = list  # of the values found, those that do not overlap
    complete: Callable[[list[Any]], bool] = lambda values: True


_BRAND = _Split(lambda read: (read.kinds, read.method))
_TIMING = _Split(
    lambda read: read.timing,
    lambda values: [each for each in values if not any(each != other and each in other for other in values)],
    lambda values: "interval" in values,
)
_STAGE = _Split(lambda read: read.stage, complete=lambda values: "first" in values)
_AGES = _Split(lambda read: read.ages, lambda bands: tiling(bands, shared_ends=True), covers_all_ages)
_LATER_SPLITS = (
    _Split(lambda read: read.window),
    _STAGE,
    _Split(lambda read: read.label),
    _Split(lambda read: read.doses, lambda bands: tiling(bands, shared_ends=False), covers_all_later_doses),
    _Split(lambda read: read.sex, complete=lambda values: "female" in values),
    _AGES,
)


def choose(columns: Sequence[Column], file: str) -> Figure:
    """Headings whose meaning the user gave are always added, and stand in for the age bands and the like."""
    stated = [each for each in columns if each.meaning.stated]
    wholes = {each.meaning.method for each in stated if not each.meaning.subgroup}
    others = [
        each
        for each in columns
        if not (each.meaning.stated or (each.meaning.subgroup and each.meaning.method in wholes))
    ]
    if not others:
        return Figure.joined(map(Figure.of, stated))
    chooser = _Chooser(file)
    # "New clients" beside "FP new clients" may be those of every service.
    marked = [each for each in others if each.meaning.about_fp]
    figure = chooser.of_all(marked or others)
    if figure.partial and len(marked) < len(others):
        figure = chooser.of_all(others)
    if not stated:
        return figure
    given = Figure.joined(map(Figure.of, stated))
    if all(each.meaning.total and not each.meaning.subgroup and not each.meaning.kinds for each in figure.columns):
        return figure.or_else(given)
    return replace(Figure.joined([figure, given]), partial=())


def _grouped(columns: Sequence[Column], split: _Split) -> dict[Any, list[Column]]:
    groups = defaultdict(list)
    for column in columns:
        groups[split.value(column.meaning) or None].append(column)
    return groups


def _is_total(figure: Figure) -> bool:
    return all(column.meaning.total for column in figure.columns)


def _once_adults_are_reported(bands: Figure) -> Figure:
    """Forms often began with bands for the young alone, whose sum is no total."""
    adults = [term.values for term in bands.terms if (ages := term.column.meaning.ages) and ages[0] <= 30 <= ages[1]]
    if not adults or np.nansum(added(adults)) * 4 < np.nansum(bands.total):
        return bands
    periods = known(added(adults)).sum(0) > 0
    return bands if periods[:3].any() else bands.only(np.maximum.accumulate(periods))


def _far_above(whole: Figure, parts: Figure) -> bool:
    """By more than women of unknown age or the like would explain, in the reports that have the largest part."""
    complete = known(max((term.values for term in parts.terms), key=np.nansum))
    own, theirs = both(only(whole.total, complete), parts.total)
    return bool(len(own) and np.median(own - 1.5 * theirs) > 0)


def _seldom_together(one: Figure, other: Figure) -> bool:
    """As when a new form took the place of an old one."""
    return bool(len(both(one.total, other.total)[0]) <= 0.1 * min(known(one.total).sum(), known(other.total).sum()))


@dataclass(frozen=True)
class _Chooser:
    file: str

    def of_all(self, columns: Sequence[Column]) -> Figure:
        """A form that gives a method's timing everywhere may name the technique for some timings only."""
        keys = {each.meaning.key for each in columns if each.meaning.timing == "interval"}
        keys -= {each.meaning.key for each in columns if not each.meaning.timing}
        timed = [each for each in columns if each.meaning.key in keys]
        others = [each for each in columns if each.meaning.key not in keys]
        if not timed or any(each.meaning.total and not each.meaning.kinds for each in others):
            return self.figure(columns, (_BRAND, _TIMING, *_LATER_SPLITS))
        figure = self.figure(timed, (_TIMING, _BRAND, *_LATER_SPLITS))
        return Figure.joined([figure, self.of_all(others)]) if others else figure

    def figure(self, columns: Sequence[Column], splits: Sequence[_Split]) -> Figure:
        if not splits:
            return self._one_of(columns)
        split, *later = splits
        groups = {value: self.figure(group, later) for value, group in _grouped(columns, split).items()}
        if split is _BRAND:
            return self._brands(groups)
        whole = groups.pop(None, None)
        if whole and not groups:
            return whole
        values = split.apart(list(groups))
        parts = Figure.joined(groups[value] for value in values)
        if not split.complete(values):
            parts = replace(parts, partial=tuple(parts.columns))
        elif split is _AGES:
            parts = _once_adults_are_reported(parts)
        if whole is None or (whole.partial and not parts.partial):
            return parts
        if split is _STAGE and parts.partial and not _is_total(whole):
            return self._ask_if_included(whole, parts)
        if not whole.partial and not parts.doubt and is_above(parts.total, whole.total):
            return self._ask_which(whole, parts, "{whole} should hold {parts}, but is smaller")
        if split is _AGES and not (parts.partial or parts.doubt) and _far_above(whole, parts):
            return self._ask_which(whole, parts, "{parts} cover all ages, but come to much less than {whole}")
        return whole.or_else(parts)

    def _one_of(self, columns: Sequence[Column]) -> Figure:
        """Of headings whose words mean the same."""
        first, *others = sorted(columns, key=lambda each: (not each.meaning.total, -np.nansum(each.values)))
        figure = Figure.of(first)
        for other in map(Figure.of, others):
            holds = first.meaning.total and not _is_total(other) and not is_above(other.total, figure.total)
            if (
                (holds and not _far_above(figure, other))
                or is_same(figure.total, other.total)
                or _seldom_together(figure, other)
            ):
                figure = figure.or_else(other)
            else:
                return self._ask_which(figure, other, "{whole} and {parts} seem to count the same, but differ")
        return figure

    def _brands(self, groups: dict[tuple[frozenset[str], str | None], Figure]) -> Figure:
        """ "Injectables" may be the total of "DMPA-IM" and "DMPA-SC", or one more kind beside them."""
        for group in sorted(groups, key=lambda group: -len(group[0])):
            whole, inside = groups[group], [other for other in groups if other[0] > group[0]]
            if not whole.partial:
                groups = {key: each for key, each in groups.items() if not (key in inside and each.partial)}
            inside = [other for other in inside if other in groups and groups[other].terms]
            if inside:
                groups[group] = self._beyond(whole, Figure.joined(groups[other] for other in inside), len(inside))
                continue
            # The words do not show that Microgynon is a combined pill, but the numbers may.
            others = [each for key, each in groups.items() if key != group and each.terms]
            key = whole.columns[0].meaning.key
            for parts in (others, [each for each in others if each.columns[0].meaning.key == key]):
                if len(parts) > 1 and is_same(whole.total, (summed := Figure.joined(parts).total)):
                    if len(set(whole.total[known(whole.total)])) > 2:
                        groups[group] = whole.only(~known(summed))
                    break
        return Figure.joined(groups.values())

    def _beyond(self, whole: Figure, parts: Figure, count: int) -> Figure:
        """What a general heading adds to those for its kinds."""
        read = whole.columns[0].meaning
        if whole.partial:
            return whole if parts.partial else Figure(())
        if is_same(whole.total, parts.total) or _seldom_together(whole, parts):
            return whole.only(~known(parts.total)) if not read.exact else whole
        if _is_total(whole):
            if is_above(parts.total, whole.total):
                return self._ask_which(whole, parts, "{whole} should hold {parts}, but is smaller")
            rest = np.maximum(whole.total - np.nan_to_num(parts.total), 0)
            return replace(whole, terms=(Term(whole.columns[0], rest),))
        own, theirs = (each.sum() for each in both(whole.total, parts.total))
        close = count > 1 and abs(own - theirs) < 0.1 * own
        kept_apart = read.listed or all(each.meaning.method != read.method for each in parts.columns)
        if kept_apart or (is_above(parts.total, whole.total) and not close):
            return whole
        return self._ask_if_included(whole, parts)

    def _ask_if_included(self, whole: Figure, parts: Figure) -> Figure:
        answers = [
            Answer("Yes, they are in it", restated(without=parts.columns)),
            Answer("No, add them to it", restated([*whole.columns, *parts.columns])),
        ]
        cause = f"{_names(whole)} may or may not include {_names(parts)}"
        return replace(whole, doubt=whole.doubt or question(self.file, cause, "Does it?", answers))

    def _ask_which(self, whole: Figure, parts: Figure, cause: str) -> Figure:
        answers = [
            Answer(f"Use {_names(parts)}", restated(without=whole.columns)),
            Answer(f"Use {_names(whole)}", restated(without=parts.columns)),
            Answer("They are different women: add them up", restated([*whole.columns, *parts.columns])),
        ]
        cause = cause.format(whole=_names(whole), parts=_names(parts))
        return replace(whole, doubt=whole.doubt or question(self.file, cause, "Which should be counted?", answers))


def _names(figure: Figure) -> str:
    return quoted(column.name for column in figure.columns)
