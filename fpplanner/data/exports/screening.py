"""Which headings can be counted as they stand, and whether leaving out the others calls for a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpplanner.catalog.library import LIBRARY
from fpplanner.data.contraceptives import DEVICE_FAMILIES
from fpplanner.data.exports.figures import Figure, restated
from fpplanner.data.exports.grid import Column, Grid
from fpplanner.data.exports.headings import MEASURE_WORDS, SERVICES, UNITS, Meaning
from fpplanner.data.exports.numbers import Array, added, has_fractions, is_above, known
from fpplanner.data.exports.running import Steps
from fpplanner.data.reading.options import NONE, Answer, TableOptions, Unclear, question, quoted

RUNNING, FRACTIONS, NOT_SAID = "a running total", "not whole numbers", "it does not say what it counts"
DISPENSED, NOT_UNDERSTOOD = "units, not women", "not understood"
_PATIENTS = ("new_patients", "revisits", "visits", "insertions", "actives")


@dataclass(frozen=True)
class Screened:
    sound: list[Column]
    doubted: dict[Column, str]  # with the reason


def screen(grid: Grid) -> Screened:
    found = Screened([], {})
    for column in grid.columns:
        column = _in_company(column, grid)
        read = column.meaning
        if read.unknown or read.bare or (read.measure == UNITS and not _units_wanted(column, grid)):
            found.doubted[column] = NOT_UNDERSTOOD if read.unknown else NOT_SAID if read.bare else DISPENSED
            continue
        column, why = _checked(column, grid)
        if not why and read.measure == UNITS:
            column, why = _as_patients(column)
        if why:
            found.doubted[column] = why
        else:
            found.sound.append(column)
    return found


def _has_patients(family: str | None, grid: Grid) -> bool:
    meanings = [each.meaning for each in grid.columns if each.meaning.measure in _PATIENTS and not each.meaning.unknown]
    return any(family in (None, read.family) for read in meanings)


def _in_company(column: Column, grid: Grid) -> Column:
    """The meaning that the file's other headings, or the user, give to a vague one."""
    read = column.meaning
    if not (read.bare or read.loose):
        return column
    family = [each.meaning for each in grid.columns if each.meaning.family == read.family]
    if read.bare and not _has_patients(read.family, grid):
        # Where units dispensed have headings of their own, a method's bare name is its clients.
        apart = read.family and any(each.measure == UNITS for each in family)
        measure = grid.options.counts or ("visits" if apart else "")
        if measure not in ("", NONE):
            return replace(column, meaning=replace(read, measure=measure))
    elif read.measure == "new_patients" and any(each.measure == "new_patients" and not each.loose for each in family):
        return replace(column, meaning=replace(read, measure="visits"))  # "acceptors" beside "new acceptors"
    return column


def _units_wanted(column: Column, grid: Grid) -> bool:
    read = column.meaning
    return read.stated or (grid.options.counts == UNITS and not _has_patients(read.family, grid))


def _as_patients(column: Column) -> tuple[Column, str]:
    """A device is one insertion. Other units become months of use, of which a month's worth is that many users."""
    read = column.meaning
    if read.family in (*DEVICE_FAMILIES, "sterilization"):
        measure = "insertions" if read.family in DEVICE_FAMILIES else "new_patients"
        return replace(column, meaning=replace(read, measure=measure)), ""
    if not (a_year := LIBRARY[read.key].values.get("methods.units_per_year") if read.key in LIBRARY else 0):
        return column, DISPENSED
    return replace(column, values=column.values * 12 / a_year), ""


def _checked(column: Column, grid: Grid) -> tuple[Column, str]:
    """The column with monthly figures, or the reason why its numbers are not counts."""
    read, options = column.meaning, grid.options
    if grid.plain or read.measure not in (*SERVICES, UNITS, "actives") or (read.stated and not options.running_totals):
        return column, ""
    if not read.stated and options.fractions != "keep" and has_fractions(column.values):
        return column, FRACTIONS
    if read.measure == "actives":
        return column, RUNNING if read.running else ""
    steps = Steps(column.values, grid.periods)
    others = [each.values for each in grid.columns if each.name != column.name]
    if options.running_totals == "yes" and (read.running or steps.never_fall()):
        return replace(column, values=steps.differences()), ""
    looks_so = options.running_totals != "no" and steps.look_running(others)
    return column, RUNNING if read.running or looks_so else ""


def check_doubted(grid: Grid, doubted: Mapping[Column, str], figures: Mapping[tuple[str, str | None], Figure]) -> None:
    """Ask about a heading that may hold women whom no other heading counts. Raises Unclear."""
    figures = {key: figure for key, figure in figures.items() if key[0] in _PATIENTS}
    for why in (RUNNING, FRACTIONS, NOT_SAID, NOT_UNDERSTOOD, DISPENSED):
        columns = [column for column, reason in doubted.items() if reason == why]
        if why == NOT_UNDERSTOOD:
            for column in sorted(columns, key=lambda each: -np.nansum(each.values)):
                _check_unknown(grid, column, columns, figures)
        elif needed := [column for column in columns if _is_needed(column.meaning, why, grid.options, figures)]:
            raise _ask(grid, why, needed)


def _is_needed(
    read: Meaning, why: str, options: TableOptions, figures: Mapping[tuple[str, str | None], Figure]
) -> bool:
    if why == DISPENSED:
        return not (figures or options.counts)
    if why == NOT_SAID:
        return not options.counts and not any(read.family in (None, family) for _, family in figures)
    answered = options.running_totals if why == RUNNING else options.fractions
    return not answered and read.measure in (*_PATIENTS, UNITS) and not _holding(read, figures)


def _holding(read: Meaning, figures: Mapping[tuple[str, str | None], Figure]) -> list[Figure]:
    """The figures that would already hold a heading's women."""
    by_method = any(family for _, family in figures)
    measures = [[read.measure]]
    if read.measure in ("", "visits") or read.loose:
        measures.append(list(_PATIENTS))
    elif read.family and read.measure in ("new_patients", "insertions"):
        measures.append(["new_patients", "insertions"])
    for wanted in measures:
        found = [
            figure
            for (measure, family), figure in figures.items()
            if measure in wanted and (read.family in (None, family) or not by_method)
        ]
        # DMPA-SC is not held by a figure for DMPA-IM.
        kinds = [term.column.meaning.kinds for figure in found for term in figure.terms]
        if found and (not read.kinds or any(each <= read.kinds for each in kinds)):
            return found
    return []


def _ask(grid: Grid, why: str, columns: Sequence[Column]) -> Unclear:
    names = quoted(column.name for column in columns)
    if why == RUNNING:
        answers = [Answer("Running totals: take each month's rise", TableOptions(running_totals="yes"))]
        if all(column.meaning.running for column in columns):
            cause = f"{names} would be a running total, and there is no monthly count of the same"
            answers.append(Answer("Leave them out", TableOptions(running_totals="no")))
        else:
            cause = f"the figures under {names} never fall, as if each month were added to the last"
            answers.append(Answer("Each is for its own month", TableOptions(running_totals="no")))
        return question(grid.file, cause, "What are they?", answers)
    if why == FRACTIONS:
        values = columns[0].values[known(columns[0].values)]
        cause = f"figures under {names} are not whole numbers, such as {values[np.argmax(values % 1)]:g}"
        answers = [
            Answer("Rates or percentages: leave them out", TableOptions(fractions="skip")),
            Answer("Counts that were averaged or adjusted: use them", TableOptions(fractions="keep")),
        ]
        return question(grid.file, cause, "What are they?", answers)
    if why == DISPENSED:
        answers = [
            Answer("Yes: work out the users from what each needs in a year", TableOptions(counts=UNITS)),
            Answer("No", TableOptions(counts=NONE)),
        ]
        cause = f"there are only units handed out ({names}), and no counts of women"
        return question(grid.file, cause, "Should they be turned into users?", answers)
    measures = ("visits", "new_patients", "revisits", "actives", UNITS, NONE)
    answers = [Answer(MEASURE_WORDS[measure], TableOptions(counts=measure)) for measure in measures]
    return question(grid.file, f"nothing says what the figures for {names} are", "What do they count?", answers)


def _check_unknown(
    grid: Grid, column: Column, unknown: Sequence[Column], figures: Mapping[tuple[str, str | None], Figure]
) -> None:
    read = column.meaning
    has_fp = any(each.meaning.about_fp for each in grid.columns if not each.meaning.unknown)
    if (read.measure not in _PATIENTS and figures) or read.running or (has_fp and not read.about_fp):
        return
    if figures and (has_fractions(column.values) or Steps(column.values, grid.periods).look_running([])):
        return
    holding = _holding(read, figures)
    terms = [term.column for figure in holding for term in figure.terms]
    # Beside "DMPA-IM", "Injectable Xyz" may be one more brand.
    a_brand = (
        read.family and not read.qualified and not read.loose and all(each.meaning.kinds > read.kinds for each in terms)
    )
    if holding and not a_brand:
        if not read.loose and _passes(column.values, added(figure.total for figure in holding)):
            raise _ask_larger(grid, column, terms)
        return
    if read.loose and not read.about_fp and figures:
        return
    alike = [each.name for each in unknown if each.meaning.unknown == read.unknown]
    words = tuple(read.unknown.split())
    if read.twofold:
        answers = [Answer(MEASURE_WORDS[NONE], TableOptions(series=dict.fromkeys(alike, NONE)))]
        answers += [Answer(f"Count it as {read.statement() or 'visits'}".replace("_", " "), restated([column]))]
        raise question(grid.file, f'"{column.name}" names two things at once', "What should be done?", answers)
    answers = [
        Answer("Family planning: count it", TableOptions(ignore_words=words)),
        Answer(MEASURE_WORDS[NONE], TableOptions(series=dict.fromkeys(alike, NONE))),
    ]
    raise question(
        grid.file, f'"{read.unknown}" is not understood in {quoted(alike)}', "What is counted there?", answers
    )


def _passes(part: Array, whole: Array) -> bool:
    """Whether a supposed part is larger than its whole, or goes on where the whole is not reported."""
    return is_above(part, whole) or bool(np.nansum(part[~known(whole)]) > 0.25 * np.nansum(whole))


def _ask_larger(grid: Grid, column: Column, others: Sequence[Column]) -> Unclear:
    names = quoted(each.name for each in others)
    answers = [
        Answer(f'Leave out "{column.name}"', restated(without=[column])),
        Answer(f'Use only "{column.name}"', restated([column], without=others)),
        Answer("They are different women: add them up", restated([column, *others])),
    ]
    cause = f'"{column.name}" is not all understood, and is too large to be a part of {names}'
    return question(grid.file, cause, "Which should be counted?", answers)
