"""Inputs and their values in a manager's words."""

from collections.abc import Mapping

from fpplanner.catalog.choices import PROGRAMS, STATE_WORDS
from fpplanner.catalog.input import Axis, Input
from fpplanner.catalog.library import ASSUMED, method_words
from fpplanner.common.months import month_name
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import name_words
from fpplanner.session.defaults import default_of
from fpplanner.session.remarks import ASSUMPTIONS, PURPOSE
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Label, Node, Split, Spread, pick, places, restrict

NOT_KNOWN = "not known"  # the note on an input for which she has let the default stand
SPLIT_NOTE = "a share of the year's budget"  # and that on a price which is worked out so
_MAIN = (
    "methods.interval",
    "methods.failure",
    "methods.discontinuation",
    "methods.replacement",
    "transfer",
    "population.patient_risk",
    "population.women_share",
    "funders.averted_per_client",
    "funders.abortion_share",
    "funders.maternal_mortality",
)


def show_label(axis: Axis, label: Label) -> str:
    match axis:
        case "month":
            return f"from {month_name(label)}"
        case "visit":
            return f"visit {label}"
        case "program":
            return PROGRAMS[label]
        case "state":
            return (
                STATE_WORDS.get(label) or f"former patients put off by {method_words(label.removeprefix('negative_'))}"
            )
        case "parity":
            return {"0": "no children", "1": "1 child", "4+": "4 or more children"}.get(label, f"{label} children")
        case "target" | "to_method":
            return f"to {method_words(label) if axis == 'to_method' else name_words(label)}"
        case "method":
            return method_words(label)
    return name_words(str(label))


def show_place(where: Mapping[Axis, Label]) -> str:
    return ", ".join(show_label(axis, label) for axis, label in where.items())


def show_value(node: Node, entry: Input, nested: bool = False) -> str:
    """pill 67%, 78%; iud 71%"""
    if isinstance(node, Spread):
        pairs = zip(node.lengths, node.shares, strict=True)
        parts = [f"{plain_number(share * 100, 3)}% at {plain_number(length, 3)}" for length, share in pairs]
    elif not isinstance(node, Split):
        return show_scalar(node, entry)
    else:
        shown = {label: show_value(child, entry, True) for label, child in node.children.items()}
        if node.axis == "visit":
            return ", ".join(shown.values())
        if node.axis == "month" and "reported" in entry.parts:
            months = list(node.children)
            last = show_value(node.children[months[-1]], entry, True)
            return f"{last} in {month_name(months[-1])}, the last of {len(months)} months"
        if node.axis == "month":
            first, *later = shown.items()
            parts = [first[1], *(f"{text} {show_label('month', month)}" for month, text in later)]
        else:
            parts = [f"{show_label(node.axis, label)} {text}" for label, text in shown.items()]
    return f"({'; '.join(parts)})" if nested and len(parts) > 1 else "; ".join(parts) or "none"


def owner_words(item: Field) -> str:
    return method_words(item.owner) if item.input.owner == "methods" else name_words(item.owner)


def show_field(item: Field) -> str:
    """clinic, outreach: outreach calls"""
    entry = item.input
    table = entry.parts[-2] if len(entry.parts) != 3 else ""
    if table not in ("postpartum", "outreach", "follow_up") or table.replace("_", "-") in entry.label:
        table = ""
    place = ", ".join(
        filter(None, [owner_words(item), {"postpartum": "post-partum", "follow_up": "follow-up"}.get(table, table)])
    )
    return f"{place}: {entry.label}" if place else entry.label


def suggestion(session: Session, item: Field) -> Node:
    """What the dialogue offers for an input that has no value yet."""
    entry = item.input
    has_own_default = session.default(item) not in (None, session.parsed(entry, entry.default))
    if session.is_worked_out(item):
        return session.default(item)
    if entry.adds_to_one and entry.adds_over == "method":
        names = [name for name in session.methods if name not in session.permanent_methods] or session.methods
        return Split("method", dict.fromkeys(names, float(tidy(1 / len(names), 6))), 0.0)
    if entry.suggest is None or has_own_default:
        return session.default(item)
    reader = session.reader(item, session.default(item))
    tree = reader.read(entry.suggest, item.key)
    return session.default(item) if reader.problems else tree


def same_everywhere(session: Session, item: Field, one: Node, other: Node) -> bool:
    return one == other or all(
        pick(one, where) == pick(other, where) for where in places(session.labels(item), one, other)
    )


def is_default(session: Session, item: Field, where: Mapping[Axis, Label] | None = None) -> bool:
    """Whether the value is the product's own figure, whether left out of the file or accepted as offered."""
    if session.raw(item) is None:
        others = (item.sibling(key) for key in item.input.fallback)
        return not any(session.raw(each) is not None or session.is_worked_out(each) for each in (item, *others))
    if session.worked_out and default_of(session, item.input, item.owner).worked_out:
        return False
    if item.input.adds_to_one and len(session.methods) == 1 and item.input.adds_over == "method":
        return False  # there is nothing else that it could be
    value, *offered = (
        restrict(each, where or {}) for each in (session.tree(item), session.default(item), suggestion(session, item))
    )
    return any(same_everywhere(session, item, value, each) for each in offered)


def source_of(session: Session, item: Field) -> str:
    """Where an input's value comes from, in a few words."""
    if session.is_worked_out(item):
        return f"worked out from {session.default_source(item)}"
    if not is_default(session, item):
        note = session.note_on(item)
        return note if note and not note.startswith(("default", f"{NOT_KNOWN};")) else "given"
    source = session.default_source(item)
    return "default" if source == ASSUMED else f"default: {source}"


def main_fields(session: Session) -> list[Field]:
    """The inputs that bear on this plan: those in use, less refinements that are left switched off."""

    def matters(item: Field) -> bool:
        entry = item.input
        if entry.key in (PURPOSE, ASSUMPTIONS):
            return False
        if session.raw(item) is not None or session.is_worked_out(item):
            return True
        if session.tree(item) is None or entry.fallback or not entry.is_numeric:
            return False
        if entry.key == "postpartum.sterilization":
            return bool(session.permanent_methods)
        if entry.key in ("methods.effectiveness", "methods.proper_use"):
            return session.value("methods.failure", item.owner) is None
        if entry.key == "methods.life":
            return item.owner in session.devices
        if entry.key == "continuation":
            return any(session.applies(entry, method) for method in session.methods)
        if entry.key in _MAIN:
            return True
        if entry.key in ("population.postpartum_months", "funders.unsafe_share"):
            return session.country is not None
        in_the_flow = entry.owner == "agencies" or entry.option
        return "always" in entry.ask or bool(in_the_flow and entry.unit.kind == "share" and entry.default)

    return [item for item in session.fields() if matters(item)]


def changed_fields(before: Session, after: Session) -> list[Field]:
    """The inputs that `after` uses and gives another value than `before` does."""
    pairs = ((item, before.raw(item), after.raw(item)) for item in after.fields())
    known = set(before.fields())
    changed = (item for item, was, now in pairs if now != was or (now is not None and item not in known))
    return [item for item in changed if item.input.key not in (PURPOSE, ASSUMPTIONS)]


def has_estimated_prices(session: Session) -> bool:
    """Whether any price was worked out from one yearly budget, and not given."""
    prices = (item for item in session.fields() if item.input.unit.is_money)
    return any(session.note_on(item) == SPLIT_NOTE for item in prices)
