"""Tracking: where the actuals left the forecast, and the likely causes in a manager's words."""

from typing import Any

import numpy as np

from fpplanner.analysis.history.observed import modeled, totals
from fpplanner.analysis.history.preparing import span_words
from fpplanner.analysis.history.shifts import typical
from fpplanner.analysis.history.track import Cause, Tracking
from fpplanner.analysis.measures import MEASURES
from fpplanner.catalog.library import method_words
from fpplanner.common.months import month_key, month_name
from fpplanner.common.text import listing, sentence_case
from fpplanner.report.document import Block, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.history import (
    figure,
    input_name,
    notes_block,
    odd_month_data,
    odd_months,
    series_data,
    series_table,
)
from fpplanner.session.describe import owner_words

_MOST_FLAGS = 8
_LITTLE = 0.6  # of the gap: with less explained, the causes are not the whole story
_SUBJECTS = {
    "general.requests": "Requests {at}",
    "general.request_rate": "The share of women who ask for an appointment {at}",
    "continuation": "The share of {method} patients who come back {at}",
    "general.method_mix": "The share of new patients who choose {method} {at}",
    "postpartum.method_mix": "The share of new patients who choose {method} {at}",
    "referral.first_visit": "The share of patients referred by {owner} {to} at the first visit",
    "referral.later_visits": "The share of patients referred by {owner} {to} at later visits",
    "switching": "The share of {method} patients who switch method {at}",
    "outreach.appointments": "The share who make an appointment when outreach from {owner} sees them",
    "outreach.later_requests": "The share who come later by themselves after outreach from {owner}",
    "methods.interval": "The months between visits for {owner}",
    "methods.in_stock": "The share of the time that {owner} is in stock",
    "initial_actives": "Active patients {at} at the start",
}


def _values(tracking: Tracking, cause: Cause) -> tuple[float, float]:
    """The plan's figure and the one that the cause gives it, in the month in which it begins."""
    guess = cause.guess
    before, after = (
        typical(each, guess.suspect.targets, guess.month) for each in (tracking.session, tracking.accepting([cause]))
    )
    return before, after


def cause_sentence(tracking: Tracking, cause: Cause) -> str:
    guess, target = cause.guess, cause.guess.suspect.targets[0]
    entry, owners = target.field.input, {each.field.owner for each in guess.suspect.targets}
    subject = _SUBJECTS.get(entry.key, "").format(
        owner=owner_words(target.field),
        at=f"at {owner_words(target.field)}" if len(owners) == 1 else "at all agencies",
        method=method_words(target.where.get("method", "")),
        to=f"to {target.where['target']}" if "target" in target.where else "",
    )
    subject = " ".join((subject or f"The {input_name(guess.suspect.targets)}").split())
    before, after = _values(tracking, cause)
    # Enough digits to show the change, and no more: it is an estimate.
    digits = 2 if abs(after - before) > 0.05 * before else 3
    was, now = figure(target, before, digits + (entry.unit.kind != "share")), figure(target, after, digits)
    period = f" {entry.unit.period}".rstrip()
    if guess.suspect.dated:
        change = (
            f"{'rose' if after > before else 'fell'} from {was} to about {now}{period} from {month_name(guess.month)}"
        )
    else:
        change = f"were about {now}, not {was}"
    share = "nearly all" if cause.explains > 0.97 else f"{cause.explains:.0%}"
    unsure = f" It could have begun in any month from {span_words(guess.window)}." if len(guess.window) > 3 else ""
    return f"{subject} {change}; that explains {share} of the gap.{unsure}"


def _causes(tracking: Tracking) -> list[Block]:
    if not tracking.causes:
        text = "No one change of input explains this. Check the figures, or fit the plan to them."
        return [Paragraph(text)] if tracking.flags else []
    rows = [
        [
            f"{number}. {'Likeliest' if number == 1 else 'Or instead' if cause.rival else 'And'}",
            cause_sentence(tracking, cause),
        ]
        for number, cause in enumerate(tracking.causes, 1)
    ]
    main = [cause for cause in tracking.causes if not cause.rival]
    notes = ["Counts can suggest a cause but not prove it: check with the staff or the register."]
    if any(cause.guess.month == tracking.history.months[-1] for cause in main):
        notes.append("One month is too few to tell a lasting change from a slip in the figures.")
    blocks: list[Block] = [Table("What may have changed", ["", ""], rows, " ".join(notes))]
    if sum(cause.explains for cause in main) < _LITTLE:
        blocks.append(Paragraph("Much of the gap is left unexplained. Fit the plan to these actuals.", "warning"))
    return blocks


def _flags(tracking: Tracking, most: int | None = _MOST_FLAGS) -> list[Block]:
    rows = [
        (
            str(flag.place),
            " to ".join(dict.fromkeys(map(month_key, (flag.months[0], flag.months[-1])))),
            Number(flag.forecast),
            Number(flag.actual),
        )
        for flag in tracking.flags[:most]
    ]
    more = f" There are {len(tracking.flags) - len(rows):,} more." if len(tracking.flags) > len(rows) else ""
    header = ["Measure", "Months", "Forecast", "Actual"]
    return [Table("Outside the usual noise", header, rows, f"Monthly averages.{more}")] if rows else []


def _chart(tracking: Tracking) -> Chart:
    """The series that is furthest off, or else the first measure's total."""
    history, labels = tracking.history, [month_key(month) for month in tracking.history.months]
    lines = {"Actual": history.values, "Forecast": tracking.forecast}
    if main := [cause for cause in tracking.causes if not cause.rival]:
        name = "With cause 1" if len(main) == 1 else f"With causes 1 to {len(main)}"
        lines[name] = modeled(tracking.accepting(main), history.places, history.months)[..., 0]
    if not tracking.flags:
        measure, used = history.measures[0], history.without(tracking.lone)
        series = [Series(name, totals(used, measure, counts)) for name, counts in lines.items()]
        return Chart(MEASURES[measure].label, labels, series)
    row = history.places.index(tracking.flags[0].place)
    shown = {name: np.where(tracking.lone[row], np.nan, counts[row]).tolist() for name, counts in lines.items()}
    series = [Series(name, [value if value == value else None for value in values]) for name, values in shown.items()]
    return Chart(str(history.places[row]), labels, series)


def _blocks(tracking: Tracking) -> list[Block]:
    history = tracking.history
    measures = listing(MEASURES[measure].label.lower() for measure in history.measures)
    if tracking.on_track:
        verdict = f"On track. {sentence_case(measures)} are within the usual noise of the forecast"
    elif tracking.flags:
        verdict = "Off track. The actuals differ from the forecast by more than the usual noise"
    else:
        verdict = "Off track. No one figure is far out, but together they differ from the forecast by more than chance"
    return [
        Paragraph(f"{verdict}, {span_words(history.months)}."),
        *notes_block(tracking.notes),
        *_flags(tracking),
        *([_chart(tracking)] if len(history.months) > 1 else []),
        *_causes(tracking),
        *odd_months(history, tracking.lone, "as a slip or a one-off"),
    ]


def _cause_data(tracking: Tracking, cause: Cause) -> dict[str, Any]:
    targets, (before, after) = cause.guess.suspect.targets, _values(tracking, cause)
    return {
        "input": targets[0].field.path,
        "from": month_key(cause.guess.month if cause.guess.suspect.dated else tracking.session.start),
        "paths": [target.path for target in targets],
        "before": before,
        "after": after,
        "explains": cause.explains,
        "alternative": cause.rival,
        "text": cause_sentence(tracking, cause),
    }


def _data(tracking: Tracking) -> dict[str, Any]:
    flags = [
        {**vars(flag.place), "from": month_key(flag.months[0]), "to": month_key(flag.months[-1])}
        | {"forecast": flag.forecast, "actual": flag.actual}
        for flag in tracking.flags
    ]
    return {
        "causes": [_cause_data(tracking, cause) for cause in tracking.causes],
        "on_track": tracking.on_track,
        "flags": flags,
        "set_aside": odd_month_data(tracking.history, tracking.lone),
        "months": [month_key(month) for month in tracking.history.months],
        "series": series_data(tracking.history, {"forecast": tracking.forecast, "noise": tracking.spread}),
        "notes": tracking.notes,
    }


def track_report(tracking: Tracking, hint: str = "", then: list[Block] | None = None) -> Report:
    """`then` follows the findings, such as what accepting a cause does to the forecast."""
    return Report(
        f"{tracking.session.title}: forecast and actuals",
        lambda: _blocks(tracking) + (then or []),
        lambda: _data(tracking),
        lambda: series_table(tracking.history, {"forecast": tracking.forecast, "noise": tracking.spread}),
        lambda: _flags(tracking, None) if len(tracking.flags) > _MOST_FLAGS else [],
        hint,
    )
