"""A plan's inputs as tables, marked where they are defaults."""

from collections.abc import Iterable
from itertools import groupby

from fpplanner.report.document import Block, Table
from fpplanner.session.describe import main_fields, owner_words, show_field, show_value, source_of
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import from_month


def value_text(session: Session, item: Field) -> str:
    """With its unit, unless the label or a percent sign gives it."""
    tree = session.tree(item) if "reported" in item.input.parts else from_month(session.tree(item), session.start)
    text, period = show_value(tree, item.input), item.input.unit.period
    if not period or "month" in item.input.label or not any(map(str.isdigit, text)):
        return text
    return f"{text} ({period})" if " " in text else f"{text} {period}"


def path_table(session: Session) -> Table:
    rows = [[item.path, value_text(session, item)] for item in session.fields()]
    return Table("Each input's path, for --set, --for, --vary and --free", ["Path", "Value"], rows)


def input_tables(session: Session, fields: Iterable[Field] | None = None) -> list[Block]:
    def section(item: Field) -> tuple[int, str]:
        if item.input.owner == "agencies":
            return 2 + session.agencies.index(item.owner), f"Inputs: {owner_words(item)}"
        return (1, "Inputs: methods") if item.input.owner == "methods" else (0, "Inputs: the whole plan")

    def order(item: Field) -> tuple[int, int]:
        return section(item)[0], session.methods.index(item.owner) if item.input.owner == "methods" else 0

    def row(item: Field) -> list[str]:
        name = show_field(item)
        if item.input.owner == "agencies":
            name = name.removeprefix(owner_words(item))[2:]
        return [name, value_text(session, item), source_of(session, item)]

    chosen = sorted(main_fields(session) if fields is None else fields, key=order)
    return [
        Table(title, ["Input", "Value", "Source"], [row(item) for item in items])
        for (_, title), items in groupby(chosen, section)
    ]
