"""Why a number is what it is, as a table of flows and a table of the inputs that move it."""

from dataclasses import replace

import numpy as np

from fpplanner.analysis.explain import Explanation
from fpplanner.analysis.influence import Influence
from fpplanner.analysis.results import Results
from fpplanner.analysis.trials import Subject, Trial, is_switched_off, numbers_in, value_of
from fpplanner.common.months import month_name
from fpplanner.report.document import Block, Cell, Number, Paragraph, Table
from fpplanner.report.tables import basis, measure_title, number
from fpplanner.session.describe import is_default, show_value, source_of
from fpplanner.session.edits import Target, show_target
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Field, Session

_FLAT = 0.01
_LONGEST_VALUE = 70  # characters; a longer one is shown as its range
_LEAST_BASE = 0.001  # a percentage of nothing, or of a number below zero, would mislead
_TRIED = {"more": "a tenth more", "less": "a tenth less", "unchanged": "never changed", "earlier": "a year earlier"}
_REMOVED = {"opens": "open all along", "closes": "never closed"}


def explanation_blocks(results: Results, why: Explanation) -> list[Block]:
    session, measure = results.session, results.measure(why.measure)
    first, last = session.months[why.span][0], session.months[why.span][-1]
    when = month_name(last) if first == last else f"{month_name(first)} to {month_name(last)}"
    rows: list[list[Cell]] = [
        [each.label, _amount(results, each.measure, each.value, each.signed)] for each in why.lines
    ]
    rule = basis(results) if why.measure == "unintended_pregnancies_averted" else why.rule or measure.help
    rule += " It is no sum of the visits above it." if why.measure == "clients" else ""
    rule += " The years are added up." if why.measure == "clients" and last - first >= 12 else ""
    flows = Table(f"{measure_title(results, why.measure, why.within)}, {when}", ["", "Amount"], rows, rule)
    if why.lines[-1].value is None:
        return [flows]
    if not why.inputs:
        return [flows, Paragraph("No small change in any one input moves it.", "note")]
    inputs = [_input_row(results, why, each) for each in why.inputs]
    header = ["Input, value and source", "If it were", "Effect", "In %"][: len(inputs[0])]
    if measure.style == "percent":
        header[2] = "Points"
    return [flows, Table("The inputs that move it most", header, inputs, _note(session, why))]


def if_it_is_flat(results: Results, name: str, within: dict[str, str]) -> list[Block]:
    """She may ask why it rises, where it does not."""
    years = [span for span in results.year_spans if span.stop - span.start == 12]
    values = results.over(name, years, **within)[:, 0] if len(years) > 1 else np.zeros(1)
    if not (values.min() > 0 and np.ptp(values) <= _FLAT * values.max()):
        return []
    first, last = (f"{number(results, name, float(values[i]))} in {results.years[i]}" for i in (0, len(years) - 1))
    return [Paragraph(f"It hardly moves from year to year: {first}, and {last}.")]


def _amount(results: Results, name: str, value: float | None, signed: bool) -> Number:
    """With decimals where it would otherwise look like nothing."""
    shown = number(results, name, value, signed)
    return _with_decimals(shown) if shown.style in ("count", "decimal") and 0 < abs(value or 0) < 10 else shown


def _with_decimals(shown: Number) -> Number:
    return replace(shown, style="decimal" if abs(shown.value or 0) >= 0.1 else "fine")


def _input_row(results: Results, why: Explanation, influence: Influence) -> list[Cell]:
    session, subject, now = results.session, influence.trial.subject, why.lines[-1].value or 0
    row: list[Cell] = [
        f"{_name(session, subject, why)}\n= {_value(session, subject)} ({_source(session, subject)})",
        _tried(influence.trial),
    ]
    if results.measure(why.measure).style == "percent":
        return [*row, _with_decimals(Number(influence.effect * 100, signed=True))]
    row.append(_amount(results, why.measure, influence.effect, signed=True))
    if now >= _LEAST_BASE:
        row.append(Number(influence.effect / now, "percent", signed=True))
    return row


def _name(session: Session, subject: Subject, why: Explanation) -> str:
    count = len(subject.targets)
    if count == 1:
        return show_target(subject.targets[0])
    if count == len(session.agencies):
        owners = "every agency"
    else:
        owners = f"{count} other agencies" if "agency" in why.within else f"{count} agencies"
    return show_target(Target(Field(subject.input, owners), subject.where))


def _value(session: Session, subject: Subject) -> str:
    entry, trees = subject.input, [value_of(session, target) for target in subject.targets]
    texts = [show_value(tree, entry) for tree in trees]
    owned = zip(subject.targets, trees, strict=True)
    each_own = "; ".join(f"{target.field.owner} {show_value(tree, entry, nested=True)}" for target, tree in owned)
    text = texts[0] if len(set(texts)) == 1 else each_own
    if len(text) <= _LONGEST_VALUE:
        return text
    if entry.unit.kind == "points":
        return "a curve"
    numbers = [each for tree in trees for each in numbers_in(tree)]
    return " to ".join(dict.fromkeys(show_scalar(end, entry) for end in (min(numbers), max(numbers))))


def _source(session: Session, subject: Subject) -> str:
    sources = list(dict.fromkeys(source_of(session, target.field) for target in subject.targets))
    if len(sources) == 1:
        return sources[0]
    defaults = sum(is_default(session, target.field) for target in subject.targets)
    return f"a default at {defaults} of them" if defaults else "from several sources"


def _tried(trial: Trial) -> str:
    entry = trial.subject.input
    if trial.kind == "raised":
        return show_scalar(trial.level, entry)
    if trial.kind == "removed":
        return _REMOVED.get(entry.parts[-1], "left out")
    return _TRIED[trial.kind]


def _note(session: Session, why: Explanation) -> str:
    sentences = ["Each line is the forecast run again with that one change, so the effects do not add up."]
    if any(
        each.trial.subject.input.unit.kind == "share" and each.trial.kind in ("more", "less") for each in why.inputs
    ):
        sentences.append("A tenth more than 50% is 55%.")
    if any(is_switched_off(session, each.trial) for each in why.inputs):
        sentences.append("Those that the plan leaves switched off come last.")
    if why.left_out:
        sentences.append(f"Other inputs that move it: {why.left_out}.")
    if "agency" not in why.within and any(len(each.trial.subject.targets) > 1 for each in why.inputs):
        sentences.append("Name an agency to see its own inputs.")
    return " ".join(sentences)
