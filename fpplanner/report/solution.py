"""The answer to "what would it take?"."""

import math
from typing import Any

from fpplanner.analysis.deciding.limits import limits
from fpplanner.analysis.deciding.solve import Solution
from fpplanner.common.months import month_key, month_name
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.paths import join_path
from fpplanner.report.comparison import effect_blocks
from fpplanner.report.document import Block, Chart, Paragraph, Report, Series, Tidy
from fpplanner.report.tables import number
from fpplanner.session.edits import show_target
from fpplanner.session.scalars import doubt, show_scalar
from fpplanner.session.toml_text import spell


def _amount(solution: Solution, value: float, side: int = 0) -> str:
    """With `side`, it is rounded toward the values that meet the goal."""
    if side and value:
        step = min(1, 10 ** (math.floor(math.log10(value)) - 3)) if value < 100 else 1
        value = side * math.ceil(side * value / step - 1e-9) * step
    entry = solution.target.field.input
    if entry.unit.kind == "share" or not math.isfinite(value):
        return show_scalar(value, entry)
    return f"{plain_number(value)} {entry.unit.period}".strip()


def _result(solution: Solution, value: float) -> str:
    return str(number(solution.after, solution.outcome.measure, value))


def assignment(solution: Solution) -> str:
    """What to give --set for the same plan."""
    if solution.since is None:
        return f"{solution.target.path}={solution.value}"
    item = solution.target.field
    return f"{join_path(item.key)}={spell(solution.after.session.raw(item))}"


def failure(solution: Solution) -> str:
    """Why the goal cannot be reached, and the best that can be had."""
    outcome, goal, best = solution.outcome, solution.goal, solution.achieved
    passed = best < goal if outcome.less_is_better else best > goal
    what, path = outcome.words(solution.after), solution.target.path
    nearest = f"The {'most' if best < goal else 'least'} that can be had is {_result(solution, best)}"
    if passed:
        side, bound = ("below", "most") if best < goal else ("above", "least")
        return (
            f"{what} is {side} the goal of {_result(solution, goal)} already, whatever {path} is. "
            f"It is {_result(solution, best)} at {bound}, so no value gives the goal exactly."
        )
    if solution.has_effect:
        nearest += f", at {_amount(solution, solution.value)}"
    return " ".join(
        [f"{what} cannot reach {_result(solution, goal)} by changing {path}. {nearest}.", *limits(solution)]
    )


def _answer(solution: Solution) -> list[Block]:
    outcome, today = solution.outcome, solution.today
    when = "" if solution.since is None else f" from {month_name(solution.since)}"
    now = " to ".join(_amount(solution, each) for each in dict.fromkeys(today[:1] + today[-1:])) or "not set"
    text = (
        f"Needed: {_amount(solution, solution.value, solution.side)}{when} ({show_target(solution.target)}). "
        f"It is now {now}.\n"
        f"{outcome.words(solution.after)} would then be {_result(solution, solution.achieved)}, "
        f"in place of {_result(solution, float(outcome.of(solution.before)[0]))}."
    )
    if not solution.has_effect:
        text = f"The goal is met already, whatever {solution.target.path} is. It has no effect on it."
    return [Paragraph(text), *(Paragraph(each, "warning") for each in cautions(solution))]


def cautions(solution: Solution) -> list[str]:
    outcome, after = solution.outcome, solution.after
    texts = [doubt(float(solution.value), solution.target.field.input)]
    more = (after.whole_run("refused") or 0) - (solution.before.whole_run("refused") or 0)
    if outcome.measure != "refused" and more >= 0.5:
        texts.append(f"{more:,.0f} more women would be refused.")
    if len(solution.today) > 1:
        texts.append("The input now has several values. This one would replace them all.")
    if outcome.measure == "refused" and not outcome.total and solution.goal == 0:
        others = float(after.rows("refused", outcome.agency, outcome.method).sum())
        if others >= 0.5:
            texts.append(f"In other months {others:,.0f} women are still refused. Solve for the total to refuse none.")
    if abs(solution.achieved - solution.goal) > 1e-4 * max(abs(solution.goal), abs(outcome.of(solution.before)[0]), 1):
        texts.append("The result jumps past the goal at this value; no value gives it exactly.")
    return [text for text in texts if text]


def _chart(solution: Solution) -> Chart:
    outcome, after = solution.outcome, solution.after
    series = [
        Series(name, results.monthly(outcome.measure, agency=outcome.agency, method=outcome.method))
        for name, results in (("With the change", after), ("As the plan stands", solution.before))
    ]
    measure = after.measure(outcome.measure)
    return Chart(measure.label + (" a month" if measure.kind == "flow" else ""), after.months, series, measure.style)


def solution_report(solution: Solution, hint: str = "") -> Report:
    outcome, reached = solution.outcome, solution.reached

    def blocks() -> list[Block]:
        if not reached:
            return [Paragraph(failure(solution), "warning")]
        note = Paragraph("A goal is a planning figure. It is not a quota for staff or for patients.", "note")
        return [*_answer(solution), *effect_blocks(solution.before, solution.after), note]

    def data() -> dict[str, Any]:
        return {
            "value": solution.value if reached else None,
            "reached": reached,
            "input": solution.target.path,
            "from": None if solution.since is None else month_key(solution.since),
            "measure": outcome.measure,
            "target": tidy(solution.goal, 15),
            "month": month_key(outcome.month),
            "total": outcome.total,
            "yearly": outcome.is_of_a_year,
            "agency": outcome.agency,
            "method": outcome.method,
            "before": float(outcome.of(solution.before)[0]),
            "achieved": solution.achieved,
            "set": assignment(solution) if reached else None,
            "best": None if reached else {"value": solution.value, "achieved": solution.achieved},
            "limits": [] if reached else limits(solution),
            "message": None if reached else failure(solution),
            "cautions": cautions(solution) if reached else [],
        }

    def tidy_row() -> Tidy:
        header, found = ("input", "value", "measure", "month", "target", "before", "achieved"), data()
        return Tidy(header, [[found[name] for name in header]])

    title = f"{solution.before.session.title}: reaching a goal"
    return Report(title, blocks, data, tidy_row, lambda: [_chart(solution)], hint)
