"""A plan's values before and after estimates are written to it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fpplanner.analysis.estimating.writer import Writer
from fpplanner.catalog.input import DEVICES
from fpplanner.common.months import month_name
from fpplanner.report.document import Block, Paragraph, Report, Table
from fpplanner.session.describe import changed_fields, show_field, show_value
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Node, Split, Spread, mean_length, restrict, simplify, used_labels

_MOST_ROWS = 60


def _brief(node: Node) -> Node:
    """With each distribution as its mean."""
    if isinstance(node, Split):
        children = {label: _brief(child) for label, child in node.children.items()}
        if node.axis in ("to_method", "target"):
            children = {label: child for label, child in children.items() if child}
        return replace(node, children=children)
    return round(mean_length(node), 1) if isinstance(node, Spread) else node


def _rows(before: Session, after: Session, item: Field) -> Iterator[list[str]]:
    entry, new = item.input, after.tree(item)
    if used_labels(new).get("month") == [after.start - 1, after.start]:
        new = restrict(new, {"month": after.start})  # the earlier month only shapes the start
    old = (
        before.tree(item) if before.agencies and (not entry.owner or item.owner in before.named(entry.owner)) else None
    )
    by_method = ("visit" in entry.axes or entry.methods == DEVICES) and "method" in used_labels(new)

    def shown(tree: Node, method: str) -> str:
        part = restrict(tree, {"method": method}) if method else tree
        return "" if tree is None else show_value(_brief(simplify(part, keep_names=True)), entry)

    for method in [name for name in after.methods if after.applies(entry, name)] if by_method else [""]:
        texts = [shown(old, method), shown(new, method)]
        if old is None and new == entry.default:
            continue
        if texts[0] != texts[1]:
            yield [", ".join(filter(None, [show_field(item), method])), *texts]


def changes_blocks(before: Session, written: Writer) -> list[Block]:
    after = written.plan
    rows = [row for item in changed_fields(before, after) for row in _rows(before, after, item)]
    if before.start != after.start:
        rows.insert(0, ["first month", month_name(before.start), month_name(after.start)])
    note = f"And {len(rows) - _MOST_ROWS:,} more." if len(rows) > _MOST_ROWS else ""
    table = Table("Changes to the plan", ["", "Old", "New"], rows[:_MOST_ROWS], note)
    if not before.agencies:
        table = Table("The new plan", ["", "Value"], [[name, new] for name, _, new in table.rows], note)
    first = table if rows else Paragraph("The plan has these values already.")
    return [first, *(Paragraph(each) for each in dict.fromkeys(written.notes))]


def with_changes(report: Report, before: Session, written: Writer) -> Report:
    def data() -> dict[str, Any]:
        after = written.plan
        changes = [
            {"input": item.path, "old": before.raw(item), "new": after.raw(item)}
            for item in changed_fields(before, after)
        ]
        if before.start != after.start:
            changes.insert(
                0,
                {
                    "input": "start",
                    "old": str(before.data["start"]) if before.agencies else None,
                    "new": after.data["start"],
                },
            )
        return {**report.data(), "changes": changes, "plan_notes": list(dict.fromkeys(written.notes))}

    return replace(report, blocks=lambda: [*report.blocks(), *changes_blocks(before, written)], data=data)
