"""A plan: the data of a session file, and the inputs that its choices call for."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.choices import DEFAULT_MONTHS, FORMAT, PARITIES, PROGRAMS
from fpplanner.catalog.countries import EDITIONS, Country, find_country
from fpplanner.catalog.input import Axis, Input, Lasting
from fpplanner.catalog.library import BY_TIME, LIBRARY, method_words, same_method
from fpplanner.catalog.reported import REPORTED
from fpplanner.common.errors import Problem
from fpplanner.common.months import SEASONS
from fpplanner.common.paths import Key, join_path
from fpplanner.common.text import name_words, sentence_case
from fpplanner.session.defaults import FOLLOWERS, default_of, library_entry, return_rates
from fpplanner.session.reported import Report, WorkedOut, work_out
from fpplanner.session.scalars import read_month
from fpplanner.session.subscripts import Labels, Node, leaves, splits
from fpplanner.session.toml_text import source_notes
from fpplanner.session.values import Reader

Data = dict[str, Any]
AGE_BAND = re.compile(r"([1-9]\d?)-([1-9]\d?)", re.ASCII)
_OF_CHECKUPS = ("methods.interval", "continuation")


@dataclass(frozen=True)
class Field:
    """One input of one agency, method or service, or of the whole plan."""

    input: Input
    owner: str = ""

    @cached_property
    def key(self) -> Key:
        parts = self.input.parts
        return (parts[0], self.owner, *parts[2:]) if self.input.owner else parts

    @property
    def path(self) -> str:
        return join_path(self.key)

    def sibling(self, key: str) -> "Field":
        """Another input of the same owner."""
        return Field(BY_KEY[key], self.owner)

    @property
    def alternative(self) -> "Field | None":
        """The input that can be given in this one's place."""
        other = self.input.instead_of
        return self.sibling(f"{self.input.key.rpartition('.')[0]}.{other}") if other else None


def _is_finite(life: Any) -> bool:
    return life is not None and (not isinstance(life, float) or math.isfinite(life))


_field = lru_cache(maxsize=2000)(Field)  # so that each one's key is worked out once


def lookup(data: Data, key: Key) -> Any:
    """The value at a key, or None."""
    value: Any = data
    for part in key:
        if not isinstance(value, dict):
            return None
        value = value.get(part)
    return value


def with_value(data: Data, key: Key, value: Any) -> Data:
    """A copy with one value set, or removed if it is None. The original is never changed."""
    head, copy = key[0], dict(data)
    if len(key) > 1:
        inner = copy.get(head)
        if value is not None or isinstance(inner, dict):
            copy[head] = with_value(inner if isinstance(inner, dict) else {}, key[1:], value)
    elif value is None:
        copy.pop(head, None)
    else:
        copy[head] = value
    return copy


@dataclass(frozen=True, eq=False, repr=False)
class Session:
    """Never changed in place: `edits` and `scenarios` return new sessions."""

    data: Data
    name: str = ""  # how messages call its file
    path: Path | None = None  # where it was read from, unless it is an example or new
    text: str = ""  # of that file, whose comments and order saving keeps
    notes: dict[Key, str] = field(default_factory=dict)  # sources to write beside values when saving
    varied: dict[Field, Node] = field(default_factory=dict)  # trees that override the data, for batches
    # Values already read, by the plan's shape. Changed copies share it, and so read only what has changed.
    _known: dict[str, dict[Field, tuple[Any, Node, list[Problem]]]] = field(default_factory=dict)
    _worked: dict[str, Any] = field(default_factory=dict)  # the data from which `worked_out` was made, and that
    source: "Session | None" = None  # the plan as its file has it, if this is a changed copy of one

    def __repr__(self) -> str:
        return f"<Session {self.title!r}>"

    def with_data(self, data: Data) -> "Session":
        return replace(
            self, data=data, varied={}, _worked={}, source=self if self.text and not self.source else self.source
        )

    def put(self, key: Key, value: Any) -> "Session":
        """Set or remove a raw value, unchecked."""
        return self.with_data(with_value(self.data, key, value))

    # The plan's choices

    @property
    def format(self) -> int:
        return 1 if self.data.get("format") == 1 else FORMAT

    @property
    def title(self) -> str:
        return str(self.data.get("title") or Path(self.name).stem or "Family-planning plan")

    @cached_property
    def country(self) -> Country | None:
        name, edition = self.data.get("country"), self.data.get("country_tables")
        if not isinstance(name, str):
            return None
        return find_country(name, int(edition) if edition and edition in EDITIONS else EDITIONS[0])

    @cached_property
    def start(self) -> int:
        return read_month(self.data["start"])

    @cached_property
    def months(self) -> range:
        return range(self.start, self.start + int(self.data.get("months", DEFAULT_MONTHS)))

    @property
    def states(self) -> str:
        return str(self.data.get("states", "simple"))

    @cached_property
    def options(self) -> tuple[str, ...]:
        return tuple(self.data.get("options", ()))

    def named(self, table: str) -> tuple[str, ...]:
        """The names of the agencies, methods, services or scenarios."""
        return tuple(self.data.get(table, ()))

    @cached_property
    def agencies(self) -> tuple[str, ...]:
        return self.named("agencies")

    @cached_property
    def methods(self) -> tuple[str, ...]:
        return self.named("methods")

    @cached_property
    def permanent_methods(self) -> tuple[str, ...]:
        return tuple(method for method in self.methods if self.value("methods.permanent", method))

    @cached_property
    def devices(self) -> tuple[str, ...]:
        """The methods that stay in place for a life of their own."""
        lives = {m: leaves(self.value("methods.life", m)) for m in self.methods if m not in self.permanent_methods}
        return tuple(m for m, own in lives.items() if any(_is_finite(life) for life in own))

    def lasting(self, method: str) -> Lasting:
        return "permanent" if method in self.permanent_methods else "device" if method in self.devices else "resupplied"

    def applies(self, entry: Input, method: str) -> bool:
        """Whether an input means something for a method. Those about visits hold for a device that has checkups."""
        if self.lasting(method) == "device" and entry.key in _OF_CHECKUPS:
            return "interval" in self.given_for(method)
        return self.lasting(method) in entry.methods

    def given_for(self, method: str) -> Data:
        """A method's table in the file."""
        table = lookup(self.data, ("methods", method))
        return table if isinstance(table, dict) else {}

    def is_given(self, key: str, owner: str = "", *, varied: bool = True) -> bool:
        """Whether the plan, or a batch made from it, has its own value for an input."""
        item = _field(BY_KEY[key], owner)
        return self.raw(item) is not None or (varied and item in self.varied)

    @property
    def patients_have_own_risk(self) -> bool:
        """Whether the engine gives patients `patient_risk`, and solves for the fertility of the other women."""
        overruled = self.is_given("population.fertility") or (
            self.is_given("population.fertility_ratio") and "demographics" not in self.options
        )
        return self.format > 1 and not overruled

    def method_words(self, method: str) -> str:
        return method_words(method, self.methods)

    def method_label(self, method: str) -> str:
        """The same, to head a row or a column."""
        return sentence_case(self.method_words(method)) if method in LIBRARY else name_words(method)

    def method_named(self, name: str) -> str | None:
        """The plan's method that a name or a brand means."""
        return name if name in self.methods else same_method(name, self.methods)

    @cached_property
    def age_bands(self) -> tuple[str, ...]:
        given = lookup(self.data, ("demographics", "ages"))
        bands = given if isinstance(given, dict) else BY_KEY["demographics.ages"].default
        return tuple(sorted(filter(AGE_BAND.fullmatch, bands), key=lambda band: int(band.split("-")[0])))

    def programs(self, agency: str) -> tuple[str, ...]:
        """An agency with reports and no program named has a general one."""
        table = self.data["agencies"][agency]
        return tuple(program for program in PROGRAMS if program in table) or (
            ("general",) if "reported" in table else ()
        )

    # What follows from its reports

    @property
    def worked_out(self) -> dict[str, WorkedOut]:
        """For each agency that has reports. Batches made from this plan share it, as they do not vary the past."""
        if self._worked.get("data") is not self.data:
            self._worked.update(data=self.data, agencies=self._work_out())
        agencies: dict[str, WorkedOut] = self._worked["agencies"]
        return agencies

    def _work_out(self) -> dict[str, WorkedOut]:
        tables = self.data.get("agencies", {})
        reporting = [name for name, table in tables.items() if isinstance(lookup(table, ("reported",)), dict)]
        if not reporting:
            return {}
        agencies = {name: with_value({"general": {}} | tables[name], ("reported",), None) for name in reporting}
        bare = replace(self, data=self.data | {"agencies": tables | agencies}, varied={}, _worked={})

        def report(agency: str) -> Report:
            trees = {entry.parts[-1]: self.read(_field(entry, agency))[0] for entry in REPORTED}
            return Report.of(trees, self.methods, self.start)

        return {agency: work_out(bare, agency, report(agency)) for agency in reporting}

    def usual_return_rates(self, agency: str, method: str) -> Node:
        return return_rates(self, BY_KEY["continuation"], agency, method).tree

    def is_handed_out_by_time(self, method: str) -> bool:
        """Whether a visit may give more or fewer months of it, and the plan does not say how many."""
        known = library_entry(self, method)
        return bool(known and known.family in BY_TIME and "interval" not in self.given_for(method))

    # Its inputs

    def all_fields(self, entry: Input) -> list[Field]:
        return [_field(entry, owner) for owner in (self.named(entry.owner) if entry.owner else [""])]

    def fields(self) -> Iterator[Field]:
        """The inputs that this plan's choices use, given or not."""
        return iter(self._fields)

    @cached_property
    def _fields(self) -> list[Field]:
        return [each for entry in INPUTS for each in self.all_fields(entry) if self.uses(each)]

    def uses(self, item: Field) -> bool:
        entry = item.input
        if (entry.option and entry.option not in self.options) or (entry.states and self.states not in entry.states):
            return False
        has_table = entry.owner != "agencies" or len(entry.parts) == 3 or lookup(self.data, item.key[:3]) is not None
        if not (has_table or entry.parts[2] in self.programs(item.owner)):
            return False  # no table, no part in the program or option
        if entry.owner == "methods" and not self.applies(entry, item.owner):
            return False
        if entry in REPORTED:
            return self.raw(item) is not None
        if entry.key == "initial_years":
            return bool(self.devices)
        if entry.key in ("population.people", "population.women_share"):
            return self.is_given("population.people") and self.raw(item.sibling("population.size")) is None
        if entry.key == "transfer":
            return self.raw(item.sibling("closes")) is not None
        if entry.key == "methods.discontinuation" and item.owner not in self.devices:
            return any(self._leaves_return_rates_out(agency, item.owner) for agency in self.agencies)
        if other := item.alternative:
            first = INPUTS.index(entry) < INPUTS.index(other.input)
            return self.raw(item) is not None or (first and self.raw(other) is None)
        return True

    def _leaves_return_rates_out(self, agency: str, method: str) -> bool:
        item = _field(BY_KEY["continuation"], agency)
        tables = splits(self.tree(item))
        return self.raw(item) is None or any(each.axis == "method" and method not in each.children for each in tables)

    def raw(self, item: Field) -> Any:
        """The value as the file has it, or None."""
        return lookup(self.data, item.key)

    def tree(self, item: Field) -> Node:
        """The value in force: the file's, a stand-in's or the default."""
        if item in self.varied:
            return self.varied[item]
        if self.raw(item) is None and item.input.fallback and not self.is_worked_out(item):
            for other in map(item.sibling, item.input.fallback):
                if self.raw(other) is not None or self.is_worked_out(other):
                    return self.tree(other)
        return self.read(item)[0]

    def value(self, key: str, owner: str = "", *, varied: bool = True) -> Node:
        """The same, by the catalog's short key. Without `varied`, it is the plan's own and not a batch's."""
        plan = self if varied or not self.varied else replace(self, varied={})
        return plan.tree(_field(BY_KEY[key], owner))

    def read(self, item: Field) -> tuple[Node, list[Problem]]:
        """The input's own tree, and what is wrong with it."""
        read = self._own_read if item.input.key in FOLLOWERS else self._read
        raw, known = self.raw(item), read.get(item)
        if known is None or known[0] is not raw:
            if raw is None:
                known = raw, self.default(item), []
            else:
                has_names = isinstance(raw, dict | list) and not item.input.zero_fill
                reader = self.reader(item, self.default(item) if has_names else 0.0)
                known = raw, reader.read(raw, item.key), reader.problems
            read[item] = known
        return known[1], known[2]

    @cached_property
    def _read(self) -> dict[Field, tuple[Any, Node, list[Problem]]]:
        tables = [self.given_for(method) for method in self.methods]
        kinds = [(*table, *map(table.get, ("kind", "permanent", "life"))) for table in tables]
        country = [self.data.get(name) for name in ("country", "country_tables")]
        shape = (self.format, country, self.months, self.states, self.agencies, self.methods, kinds, self.age_bands)
        return self._known.setdefault(repr(shape), {})

    @cached_property
    def _own_read(self) -> dict[Field, tuple[Any, Node, list[Problem]]]:
        """Those whose defaults follow other inputs, and so cannot be shared with changed copies."""
        return {}

    def reader(self, item: Field, rest: Node = None) -> Reader:
        return Reader(item.input, self.accepted, self.months, rest)

    def parsed(self, entry: Input, raw: Any) -> Node:
        """The tree of a value that is known to be sound."""
        return None if raw is None else Reader(entry, self.accepted, self.months, 0.0).read(raw, ())

    def default(self, item: Field) -> Node:
        return default_of(self, item.input, item.owner).tree

    def is_worked_out(self, item: Field) -> bool:
        """Whether the plan leaves an input out, and its reports give it."""
        can_be = item.input.key in FOLLOWERS and self.worked_out and self.raw(item) is None
        return bool(can_be and default_of(self, item.input, item.owner).worked_out)

    def note_on(self, item: Field) -> str:
        """Where a value of the plan's own came from, as the bracket in its comment says."""
        if item.key in self.notes:
            return self.notes[item.key]
        file = self.source or self
        return file._file_notes.get(item.key, "") if file.raw(item) == self.raw(item) else ""

    @cached_property
    def _file_notes(self) -> dict[Key, str]:
        return source_notes(self.text)

    def default_source(self, item: Field) -> str:
        return default_of(self, item.input, item.owner).source

    def labels(self, item: Field) -> Labels:
        """The names over which this input is split when it is split in full."""
        labels = dict(self.accepted)
        labels["state"] = ("nonactive",) if self.states == "simple" else ("never", "ever")
        if item.input.owner == "agencies":
            labels["program"] = self.programs(item.owner)
            if "target" in item.input.axes:
                labels["target"] = [agency for agency in self.agencies if agency != item.owner]
        return labels

    @cached_property
    def accepted(self) -> dict[Axis, Any]:
        """The names that each axis takes."""
        states = ["nonactive", "contacted", "aware"]
        if self.states != "simple":
            states += ["never", "ever"]
        if self.states == "full":
            states += ["negative", *(f"negative_{method}" for method in self.methods)]
        agencies = dict.fromkeys(self.agencies)
        return {
            "agency": agencies,
            "target": agencies,
            "program": tuple(PROGRAMS),
            "method": self.methods,
            "to_method": self.methods,
            "state": states,
            "season": SEASONS,
            "age": self.age_bands,
            "parity": PARITIES,
        }
