"""Why a number is what it is, as a table of flows and the inputs behind them."""

from fpplanner.analysis.explain import Explanation
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_name
from fpplanner.report.document import Block, Cell, Number, Paragraph, Table
from fpplanner.report.tables import number
from fpplanner.session.describe import show_field, show_value, source_of
from fpplanner.session.subscripts import restrict


def explanation_blocks(results: Results, why: Explanation) -> list[Block]:
    session, measure = results.session, results.measure(why.measure)
    first, last = session.months[why.span][0], session.months[why.span][-1]
    when = month_name(last) if first == last else f"{month_name(first)} to {month_name(last)}"
    rows: list[list[Cell]] = []
    for line in why.lines:
        shown = number(results, line.measure, line.value, line.signed)
        small = shown.style == "count" and 0 < abs(line.value or 0) < 10
        rows.append([line.label, Number(line.value, "decimal", signed=line.signed) if small else shown])
    blocks: list[Block] = [
        Table(", ".join([measure.label, *why.within.values(), when]), ["", "Amount"], rows, why.rule or measure.help)
    ]
    inputs = []
    for item in why.inputs:
        tree = restrict(session.tree(item), {**why.within, "month": last})  # type: ignore[dict-item]
        inputs.append([show_field(item), show_value(tree, item.input), source_of(session, item)])
    if inputs:
        blocks.append(
            Table(f"The inputs behind it, as they stand in {month_name(last)}", ["Input", "Value", "Source"], inputs)
        )
    if why.left_out:
        blocks.append(
            Paragraph(f"{why.left_out} more inputs bear on it. Name an agency or method to see them.", "note")
        )
    return blocks
