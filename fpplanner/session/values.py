"""From a value's shape in the file to a tree of subscripts, and back."""

from dataclasses import dataclass, field
from typing import Any

from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.input import AXIS_WORDS, SHARE, Axis, Input
from fpplanner.catalog.library import library_method
from fpplanner.common.errors import Problem, did_you_mean
from fpplanner.common.months import looks_like_month, month_key, parse_month
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.paths import Key
from fpplanner.common.text import listing
from fpplanner.session.scalars import doubt, read_number, read_scalar, write_scalar
from fpplanner.session.subscripts import Label, Labels, Node, Split, Spread

SUM_TOLERANCE = 0.0015  # so that 33.3% three times passes
KEEP = object()  # in a scenario: the plan's own value holds here


@dataclass
class Reader:
    """Reads one input's value, and collects what is wrong with it."""

    entry: Input
    labels: Labels  # what each axis accepts
    months: range  # of the run
    rest: Node = None  # for names that a table leaves out
    problems: list[Problem] = field(default_factory=list)

    def read(self, raw: Any, key: Key, used: tuple[Axis, ...] = ()) -> Node:
        """`used` holds the axes that outer tables have taken. A bad part is reported and becomes None."""
        try:
            if isinstance(raw, dict | list) and self.entry.is_numeric:
                free = [axis for axis in self.entry.axes if axis not in used]
                return self._table(raw, key, used, free) if isinstance(raw, dict) else self._list(raw, key, used, free)
            leaf = read_scalar(raw, self.entry)
        except ValueError as error:
            self.problems.append(Problem(str(error), key))
            return None
        if reason := doubt(leaf, self.entry):
            self._warn(reason, key)
        return leaf

    def _warn(self, message: str, key: Key) -> None:
        self.problems.append(Problem(message, key, warning=True))

    def _allowed(self, free: list[Axis]) -> str:
        if not free:
            return "Give a single number here."
        return f"Here it can be split by {listing((AXIS_WORDS[axis] for axis in free), 9, 'or')}."

    def _list(self, raw: list[Any], key: Key, used: tuple[Axis, ...], free: list[Axis]) -> Node:
        if "visit" not in free:
            raise ValueError(f"a list goes by visit number, which does not apply. {self._allowed(free)}")
        if not 0 < len(raw) <= MOST_VISITS:
            raise ValueError(f"a list by visit number holds 1 to {MOST_VISITS} values, not {len(raw)}.")
        parts = enumerate(raw, 1)
        return Split("visit", {n: self.read(part, (*key, str(n)), (*used, "visit")) for n, part in parts})

    def axis_of(self, names: list[str], free: list[Axis]) -> Axis | None:
        """The free axis that most of the names belong to."""

        def fits(axis: Axis, name: str) -> bool:
            if axis == "month":
                return looks_like_month(name)
            if axis == "length":
                return name.replace(".", "", 1).isdecimal()
            return name in self.labels.get(axis, ())

        counts = {axis: sum(fits(axis, name) for name in names) for axis in free}
        return max(counts, key=counts.__getitem__) if any(counts.values()) else None

    def unknown(self, name: str, free: list[Axis]) -> str:
        choices = [label for axis in free for label in self.labels.get(axis, ())]
        hint = did_you_mean(name, choices) if choices else ""
        if "state" in free and name.startswith(("never", "ever", "negative")):
            hint = f'It needs states = "{"full" if name.startswith("negative") else "never-ever"}".'
        return f'"{name}" is not known here. {self._allowed(free)} {hint}'.strip()

    def _table(self, raw: dict[str, Any], key: Key, used: tuple[Axis, ...], free: list[Axis]) -> Node:
        if not raw:
            if self.rest is None:
                raise ValueError("this table is empty. Give a value.")
            return self.rest
        if "method" in free or "to_method" in free:
            raw = self._under_own_names(raw)
        # Intervals are a month or more, so values below that are the shares of a distribution.
        shares = "length" in free and all(isinstance(part, float) and part < 1 for part in raw.values())
        axis = (shares and self.axis_of(list(raw), ["length"])) or self.axis_of(list(raw), free)
        if axis == "month":
            return self._dated(raw, key, used)
        if axis == "length":
            return self._spread(raw)
        children = {}
        for name, part in raw.items():
            if axis and name in self.labels[axis]:
                children[name] = self.read(part, (*key, name), (*used, axis))
            else:
                self.problems.append(Problem(self.unknown(name, [axis] if axis else free), (*key, name)))
        return Split(axis, children, self.rest) if axis else None

    def _under_own_names(self, raw: dict[str, Any]) -> dict[str, Any]:
        """A brand, or another name of one of the plan's methods, stands for it."""

        def own(name: str) -> str:
            if any(name in labels for labels in self.labels.values()) or not (meant := library_method(name)):
                return name
            alike = [method for method in self.labels["method"] if library_method(method) is meant]
            return alike[0] if len(alike) == 1 else name

        renamed = {own(name): part for name, part in raw.items()}
        return renamed if len(renamed) == len(raw) else raw

    def _dated(self, raw: dict[str, Any], key: Key, used: tuple[Axis, ...]) -> Node:
        names: dict[int, str] = {}
        for name in raw:
            month = parse_month(name)
            if month in names:
                raise ValueError(f'"{names[month]}" and "{name}" are the same month. Keep one.')
            names[month] = name
        children = {m: self.read(raw[names[m]], (*key, names[m]), (*used, "month")) for m in sorted(names)}
        if "reported" in self.entry.parts:  # a history, in which each month stands for itself
            return Split("month", children)
        start, first = self.months.start, min(names)
        if first >= start and self.rest is KEEP:  # the plan's own value holds until then, and so does its past
            children = {start - (first == start): KEEP, **children}
        elif first > start:
            raise ValueError(
                f'the first month named, {names[first]}, is after the start. Add a value for "{month_key(start)}".'
            )
        in_force = max(month for month in children if month <= start)
        for month, name in names.items():
            if month >= self.months.stop:
                last = month_key(self.months[-1])
                self._warn(f"this is after the run's last month, {last}, so it has no effect.", (*key, name))
            elif month < in_force and month != start - 1:
                self._warn(f"this is replaced by the time the run starts, in {month_key(start)}.", (*key, name))
        return Split("month", children)

    def _spread(self, raw: dict[str, Any]) -> Spread:
        lengths = tuple(read_number(name, self.entry.unit) for name in raw)
        shares = tuple(read_number(share, SHARE) for share in raw.values())
        if abs(sum(shares) - 1) > SUM_TOLERANCE:
            raise ValueError(f"the shares add up to {plain_number(sum(shares) * 100, 4)}%, not 100%.")
        return Spread(lengths, shares)


def label_key(axis: Axis, label: Label) -> str:
    """A label as part of a path."""
    return month_key(label) if axis == "month" else str(label)


def write_value(node: Node, entry: Input) -> Any:
    """The reverse of Reader.read. Returns None where nothing is set."""
    if isinstance(node, Spread):
        table: dict[str, Any] = {}
        for length, share in zip(node.lengths, node.shares, strict=True):
            name = str(tidy(length, 6))
            table[name] = tidy(table.get(name, 0) + share)
        return table
    if not isinstance(node, Split):
        return None if node is None else write_scalar(node, entry)
    parts = {label_key(node.axis, label): write_value(child, entry) for label, child in node.children.items()}
    if node.axis == "visit":
        return list(parts.values())
    left_out: tuple[Any, ...] = (None,)
    if entry.zero_fill and node.axis != "month" and entry.adds_over in ("target", "to_method"):
        left_out = (None, 0, {})  # most pairs exchange nobody
    return {name: part for name, part in parts.items() if part not in left_out}
