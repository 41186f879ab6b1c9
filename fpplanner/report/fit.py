"""A fit: what changed, how well the model now follows the history, and how far to trust it."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fpplanner.analysis.history.backtest import Backtest
from fpplanner.analysis.history.fit import Fit
from fpplanner.analysis.history.observed import totals
from fpplanner.analysis.history.preparing import span_words
from fpplanner.analysis.history.shifts import typical
from fpplanner.analysis.measures import MEASURES
from fpplanner.common.months import month_key, month_name
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table
from fpplanner.report.history import (
    figure,
    input_name,
    notes_block,
    odd_month_data,
    odd_months,
    series_data,
    series_table,
)
from fpplanner.session.edits import Target

_MOST_ROWS = 12
_POOR = 0.25  # an error that calls for a warning
_CHARTED = ("actives", "recorded_actives", "revisits", "visits", "new_patients", "births")  # the first that there is


@dataclass(frozen=True)
class _Row:
    target: Target
    before: float  # in the first month after the history
    first: float  # as fitted, in its first month
    after: float  # as fitted, in the first month after it

    @property
    def change(self) -> float:
        return abs(math.log((self.after + 1e-3) / (self.before + 1e-3)))


def _rows(fit: Fit) -> list[_Row]:
    months = fit.history.months
    targets = {target.path: target for parameter in fit.parameters for target in parameter.targets}
    moments = ((fit.before, months.stop), (fit.after, months.start), (fit.after, months.stop))
    rows = [_Row(each, *(typical(plan, [each], month) for plan, month in moments)) for each in targets.values()]
    return [row for row in rows if row.before or row.after]


def _inputs_table(fit: Fit, rows: list[_Row], note: str = "") -> Table:
    months = fit.history.months
    cells = [
        [sentence_case(input_name([row.target])), *(figure(row.target, x) for x in (row.before, row.first, row.after))]
        for row in rows
    ]
    if any(row.target.field.input.key == "continuation" for row in rows):
        note = f"The share who come back is over all visits, first and later. {note}".strip()
    if all(first == after for _, _, first, after in cells):
        return Table("Inputs", ["Input", "Before", "Fitted"], [row[:3] for row in cells], note)
    header = ["Input", "Before", f"Fitted: {month_key(months.start)}", f"From {month_key(months.stop)}"]
    return Table("Inputs", header, cells, note)


def _largest_changes(fit: Fit) -> Table:
    rows = _rows(fit)
    largest = sorted(rows, key=lambda row: -row.change)[:_MOST_ROWS]
    note = f"These are the {_MOST_ROWS} largest changes of {len(rows):,}." if len(rows) > _MOST_ROWS else ""
    return _inputs_table(fit, [row for row in rows if any(row is each for each in largest)], note)


def _chart(fit: Fit, measure: str) -> Chart:
    used = fit.used
    lines = {"Actual": used.values, "Fitted": fit.counts_after, "Before": fit.counts_before}
    series = [Series(name, totals(used, measure, counts), name == "Before") for name, counts in lines.items()]
    return Chart(MEASURES[measure].label, [month_key(month) for month in used.months], series)


def _errors(fit: Fit) -> list[Block]:
    errors = {MEASURES[measure].label: fit.errors(measure) for measure in fit.history.measures}
    rows: list[Sequence[Cell]] = [
        (label, *(Number(each, "percent") for each in pair)) for label, pair in errors.items()
    ]
    note = "The error is the sum of the monthly misses over the sum of the actuals."
    blocks: list[Block] = [Table("Error over the history", ["Measure", "Before", "Fitted"], rows, note)]
    if poor := [label.lower() for label, (_, after) in errors.items() if (after or 0) > _POOR]:
        blocks.append(Paragraph(f"Even fitted, the model follows {listing(poor)} only loosely.", "warning"))
    return blocks


def _backtest(test: Backtest | None) -> list[Block]:
    if test is None:
        return []
    rows: list[Sequence[Cell]] = [
        (
            MEASURES[score.measure].label,
            *(Number(x, "percent") for x in (score.model, score.recent_mean, score.last_year)),
        )
        for score in test.scores
    ]
    note = f"The plan was fitted again without {span_words(test.months)}, and then forecast them."
    header = ["Measure", "Model", "Last 3 months' mean", "Same month last year"]
    table = Table(f"Error in forecasting the last {counted(len(test.months), 'month')}", header, rows, note)
    if worse := [MEASURES[score.measure].label.lower() for score in test.scores if score.model_is_worse]:
        return [table, Paragraph(f"The model did worse than a plain rule for {listing(worse)}.", "warning")]
    return [table, Paragraph("The model did as well as the plain rules, or better.")]


def cautions(fit: Fit) -> list[str]:
    """What the history could not settle."""
    said = []
    if fit.twins:
        pairs = [f"{input_name(one.targets)} from {input_name(other.targets)}" for one, other in fit.twins]
        more = f"; and {counted(len(pairs) - 3, 'more pair')}" if len(pairs) > 3 else ""
        said.append(f"The history cannot tell apart: {'; '.join(pairs[:3])}{more}. Your own figures decided the split.")
    if fit.unsettled:
        names = listing((input_name(parameter.targets) for parameter in fit.unsettled), 4)
        said.append(f"The history says little about {names}.")
    freed = {target.field: None for parameter in fit.parameters for target in parameter.targets}
    if odd := [input_name([Target(item)]) for item in freed if any(p.warning for p in fit.after.read(item)[1])]:
        said.append(f"Fitted to unusual values: {listing(odd, 3)}. Check that the file counts what the plan means.")
    measures = set(fit.history.measures)
    if measures & {"new_patients", "revisits", "visits"} and not measures & {"actives", "recorded_actives"}:
        lumped = len(fit.after.methods) > 1 and not any(place.method for place in fit.history.places)
        rests = "months between visits" + (", and on your split between methods" if lumped else "")
        said.append(f"There is no count of actives, so their number rests on your plan's {rests}.")
    return said


def _blocks(fit: Fit, test: Backtest | None) -> list[Block]:
    history = fit.history
    count = counted(int(np.isfinite(history.values).any(0).sum()), "month")
    labels = listing(MEASURES[measure].label.lower() for measure in history.measures)
    summary = (
        f"Fitted to {count} of {labels}, {span_words(history.months)}. "
        f"The forecast carries on from {month_name(history.months.stop)}."
    )
    return [
        Paragraph(summary),
        *notes_block(fit.notes),
        *(Paragraph(text, "warning") for text in fit.warnings),
        _largest_changes(fit),
        _chart(fit, next(measure for measure in _CHARTED if measure in history.measures)),
        *_errors(fit),
        *_backtest(test),
        *([Paragraph(" ".join(said))] if (said := cautions(fit)) else []),
        *odd_months(history, fit.wild, "so as not to steer the fit"),
    ]


def _data(fit: Fit, test: Backtest | None) -> dict[str, Any]:
    history = fit.history
    saved = test and {
        "months": [month_key(month) for month in test.months],
        "errors": [{**asdict(score), "model_is_worse": score.model_is_worse} for score in test.scores],
    }
    return {
        "months": [month_key(month) for month in history.months],
        "inputs": [
            {"input": r.target.path, "before": r.before, "first": r.first, "after": r.after} for r in _rows(fit)
        ],
        "errors": {each: dict(zip(("before", "after"), fit.errors(each), strict=True)) for each in history.measures},
        "backtest": saved,
        "cannot_tell_apart": [
            [[target.path for target in parameter.targets] for parameter in pair] for pair in fit.twins
        ],
        "unsettled": [target.path for parameter in fit.unsettled for target in parameter.targets],
        "set_aside": odd_month_data(history, fit.wild),
        "series": series_data(history, {"before": fit.counts_before, "fitted": fit.counts_after}),
        "notes": [*fit.notes, *cautions(fit)],
        "warnings": list(fit.warnings),
    }


def absurd_values(fit: Fit) -> str:
    if not fit.absurd:
        return ""
    return (
        f"The fit ends in values that no program has ({'; '.join(fit.absurd[:3])}). Check that the actuals count what "
        "they were taken to, and that the plan's methods are of the right kind."
    )


def fit_report(fit: Fit, test: Backtest | None, hint: str = "") -> Report:
    def appendix() -> list[Block]:
        shown = next(measure for measure in _CHARTED if measure in fit.history.measures)
        charts: list[Block] = [_chart(fit, measure) for measure in fit.history.measures if measure != shown]
        return charts + ([_inputs_table(fit, rows)] if len(rows := _rows(fit)) > _MOST_ROWS else [])

    return Report(
        f"{fit.after.title}: fitted to its history",
        lambda: [*([Paragraph(absurd_values(fit), "warning")] if fit.absurd else []), *_blocks(fit, test)],
        lambda: _data(fit, test) | {"absurd": fit.absurd},
        lambda: series_table(fit.history, {"before": fit.counts_before, "fitted": fit.counts_after}),
        appendix,
        hint,
    )
