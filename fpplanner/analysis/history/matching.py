"""Deciding which of a plan's agencies and methods each series in a file is about."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np

from fpplanner.analysis.history.observed import History, Place
from fpplanner.analysis.measures import MEASURES
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.text import counted, listing
from fpplanner.data.actuals import Actuals, SeriesKey
from fpplanner.data.names import match_names
from fpplanner.data.reading.options import TableOptions
from fpplanner.data.statistics import read_actuals
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session

USABLE = ("new_patients", "revisits", "visits", "insertions", "removals", "actives", "recorded_actives", "births")
_MOST_FILLED = 0.25  # of a month's total; with more of it unreported, the month is left out


@dataclass(frozen=True)
class Selection:
    """The user's own choices, by the names in the file."""

    agencies: Sequence[str] = ()  # use only these
    methods: Sequence[str] = ()


def names_in(actuals: Actuals, position: int) -> list[str]:
    """The agencies (position 1) or methods (position 2) that the file names."""
    return list(dict.fromkeys(name for key in actuals.series if (name := key[position]) is not None))


def read_for(session: Session, path: Path, options: TableOptions) -> Actuals:
    """A file's actuals under its own names. A method that is spelled as the plan spells it stays apart."""
    return read_actuals(path, options, session.methods)


def unmatched_agencies(session: Session, actuals: Actuals) -> list[str]:
    """The file's agencies, if it has several and the plan has none of them. By default they are added up."""
    names = names_in(actuals, 1)
    return names if len(names) > 1 and not any(match_names(names, session.agencies).values()) else []


def selected(actuals: Actuals, selection: Selection) -> Actuals:
    """Only the agencies and methods that the user asked for."""
    series = actuals.series
    for position, word, wanted in ((1, "agency", selection.agencies), (2, "method", selection.methods)):
        if wanted:
            names = names_in(actuals, position)
            kept = match_names(wanted, names, methods=word == "method")
            if unknown := [name for name, own in kept.items() if own is None]:
                raise PlanError(f'The actuals have no {word} "{unknown[0]}". {did_you_mean(unknown[0], names)}')
            series = {key: counts for key, counts in series.items() if key[position] in kept.values()}
    return Actuals(series, actuals.notes)


def match(session: Session, actuals: Actuals, selection: Selection) -> tuple[History, list[str]]:
    """The actuals as series of the plan, and sentences on whatever was not plain."""
    actuals, notes = selected(actuals, selection), list[str]()
    agencies = _pair(names_in(actuals, 1), session.agencies, "agency", notes)
    methods = _pair(names_in(actuals, 2), session.methods, "method", notes)
    parts: dict[Place, list[dict[int, float]]] = {}
    meaningless: list[Place] = []
    for (measure, agency, method), counts in _finest(actuals, agencies, methods, notes).items():
        place = Place(measure) if measure == "births" else Place(measure, agencies[agency], methods[method])
        own = _in_the_plan(session, place)
        if own and own.measure != measure and (own.measure, agency, method) in actuals.series:
            continue  # the insertions would count its new patients again
        if own:
            parts.setdefault(own, []).append(counts)
        elif place.method not in session.permanent_methods:
            meaningless.append(Place(measure, None, place.method))
    if not parts:
        raise PlanError("The actuals hold no new patients, revisits, insertions, actives or births for this plan.")
    if meaningless:
        names = listing(str(place).lower() for place in dict.fromkeys(meaningless))
        notes.append(f"Not used, as the plan does not count them: {names}.")
    if unused := {key[0] for key in actuals.series} - set(USABLE):
        notes.append(f"Not used: {listing(MEASURES[m].label.lower() if m in MEASURES else m for m in sorted(unused))}.")
    dates = [month for series in parts.values() for counts in series for month in counts]
    months = range(min(dates), max(dates) + 1)
    order = [None, *USABLE, *session.agencies, *session.methods]
    places = tuple(sorted(parts, key=lambda place: [order.index(name) for name in astuple(place)]))
    values = np.array([added(parts[place], months) for place in places])
    if any(len({frozenset(counts) for counts in series}) > 1 for series in parts.values()):
        notes.append("In adding up, a blank figure is taken at its recent level.")
    return History(places, months, values), notes


def _in_the_plan(session: Session, place: Place) -> Place | None:
    """The plan's own count for a series, if it has one. A device with no life is counted like the pill."""
    is_device = place.method in session.devices if place.method else bool(session.devices)
    if place.measure == "insertions" and not is_device:
        return replace(place, measure="new_patients") if place.method else None
    if place.measure == "removals" and not is_device:
        return None
    if place.measure == "revisits" and place.method and not session.applies(BY_KEY["continuation"], place.method):
        return None
    return place


def _pair(theirs: Sequence[str], ours: Sequence[str], word: str, notes: list[str]) -> dict[str | None, str | None]:
    """The plan's name for each of the file's. None is the whole plan, and a name that is absent is left out."""
    plural, whole = ("agencies" if word == "agency" else "methods"), (ours[0] if len(ours) == 1 else None)
    found = match_names(theirs, ours, methods=word == "method")
    pairs: dict[str | None, str | None] = {name: own for name, own in found.items() if own is not None}
    if pairs and (strangers := [name for name in theirs if name not in pairs]):
        notes.append(f"Left out, as the plan has no such {word}: {listing(strangers)}.")
    if pairs and (silent := [name for name in ours if name not in pairs.values()]):
        notes.append(f"The actuals have no figures for {listing(silent)}.")
    if theirs and not pairs:
        pairs = dict.fromkeys(theirs, whole)
        plan = f"the plan's {word}, {whole}" if whole else f"all the plan's {plural} together"
        if len(theirs) == 1:
            notes.append(f"{theirs[0]} in the actuals is taken to be {plan}.")
        else:
            notes.append(
                f"None of the {counted(len(theirs), word, plural)} in the actuals ({listing(theirs, 3)}) is in "
                f"the plan, so they are added up and taken to be {plan}."
            )
        if word == "method":
            notes.append("If that is another method, the months between visits, and so the actives, will be wrong.")
    return {**pairs, None: whole}


def _finest(
    actuals: Actuals,
    agencies: Mapping[str | None, str | None],
    methods: Mapping[str | None, str | None],
    notes: list[str],
) -> dict[SeriesKey, dict[int, float]]:
    """The series that can be used, less any total whose parts are there too: it would count women twice."""
    usable = {
        key: counts
        for key, counts in actuals.series.items()
        if counts and key[0] in USABLE and (key[0] == "births" or (key[1] in agencies and key[2] in methods))
    }
    totals = {
        (measure, *wider)
        for measure, agency, method in usable
        for wider in ((agency, None), (None, method), (None, None))
        if wider != (agency, method)
    }
    if totals & usable.keys():
        notes.append("Totals are not used where the actuals also have figures by agency or method.")
    totals |= {("visits", *key[1:]) for key in usable if key[0] == "revisits" and ("new_patients", *key[1:]) in usable}
    return {key: counts for key, counts in usable.items() if key not in totals}


def added(series: Sequence[dict[int, float]], months: range) -> Array:
    """A total that does not dip when one part failed to report. Only earlier months stand in for a blank."""
    given = np.array([[counts.get(month, np.nan) for month in months] for counts in series], float)
    given[given < 0] = np.nan
    filled = np.zeros_like(given)
    for row, column in np.argwhere(np.isnan(given)) if len(series) > 1 else ():
        recent = given[row, max(0, column - 6) : column]
        if np.isfinite(recent).any():
            filled[row, column] = np.median(np.nan_to_num(recent[np.isfinite(recent).argmax() :]))
    total = np.nansum(given, axis=0) + filled.sum(0)
    return np.where(np.isnan(given).all(0) | (filled.sum(0) > _MOST_FILLED * total), np.nan, total)
