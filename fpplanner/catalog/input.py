"""How an input is declared."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

Axis = Literal[
    "month",
    "season",
    "agency",
    "program",
    "target",
    "method",
    "to_method",
    "visit",
    "state",
    "age",
    "parity",
    "length",
]

AXIS_WORDS: dict[Axis, str] = {
    "month": "month",
    "season": "month of the year (jan to dec)",
    "agency": "agency",
    "program": "program",
    "target": "receiving agency",
    "method": "method",
    "to_method": "new method",
    "visit": "visit number",
    "state": "state",
    "age": "age band",
    "parity": "number of children",
    "length": "length in months (a distribution)",
}

# The subscripts of anything that is known about a patient's visit.
PER_VISIT: tuple[Axis, ...] = ("month", "program", "method", "visit")
# The same, for an input that belongs to a method and not to an agency.
PER_METHOD_VISIT: tuple[Axis, ...] = ("month", "agency", "program", "visit")

NO_LIMIT = "none"

# How a method keeps a woman protected: by her visits, by staying in place for its life, or for good.
Lasting = Literal["resupplied", "device", "permanent"]
REVERSIBLE: tuple[Lasting, ...] = ("resupplied", "device")
RESUPPLIED: tuple[Lasting, ...] = ("resupplied",)
DEVICES: tuple[Lasting, ...] = ("device",)


@dataclass(frozen=True)
class Unit:
    """What a value measures. Outside low..high it is impossible."""

    name: str
    kind: Literal["share", "number", "flag", "text", "month", "points"] = "number"
    low: float = 0
    high: float = 1e10
    longest: int = 40  # characters, of a text
    is_money: bool = False
    period: Literal["", "a month", "a year"] = ""  # of an amount that is for so long


_PERIODS: dict[str, Literal["", "a month", "a year"]] = {"a month": "a month", "a year": "a year"}
SHARE = Unit("percent", "share", high=1)
MONTHLY_SHARE = Unit("percent a month", "share", high=1, period="a month")
WOMEN = Unit("women")
WOMEN_A_MONTH = Unit("women a month", period="a month")
CALLS = Unit("calls a month", period="a month")
INDEX = Unit("index, 1 = usual", high=100)
INTERVAL = Unit("months", low=1, high=180)
MONTH = Unit("year and month", "month")


def money(per: str) -> Unit:
    return Unit(f"money {per}", high=1e15, is_money=True, period=_PERIODS.get(per, ""))


@dataclass(frozen=True, eq=False)
class Input:
    path: str  # a * stands for the name of an agency, method or service
    label: str
    question: str  # may name {owner}, and the subscripts in `ask_by`
    help: str  # what it means, and where a manager finds it
    unit: Unit
    default: Any = None  # what a file without it means; the method library overrides it
    source: str = "assumed"  # of the default and the suggestion
    axes: tuple[Axis, ...] = ("month",)
    plausible: tuple[float, float] = (0, math.inf)
    option: str = ""
    symbol: str = ""
    suggest: Any = None  # what the dialogue offers, where that is not the default
    required: bool = False
    # When the short dialogue asks it: "always", or with any of these options, state settings or
    # programs. Otherwise it is one of the finer questions.
    ask: tuple[str, ...] = ()
    ask_by: tuple[Axis, ...] = ()  # one question for each label of these
    states: tuple[str, ...] = ()  # it means something only under these settings
    zero_fill: bool = False  # a name left out of a table means zero
    adds_over: Axis | None = None  # shares over this axis add up to 1 at most
    adds_to_one: bool = False  # ... or exactly
    fallback: tuple[str, ...] = ()  # keys of the same agency's inputs that stand in for it
    instead_of: str = ""  # the sibling that it replaces
    methods: tuple[Lasting, ...] = (*REVERSIBLE, "permanent")  # it means something only for these
    unlimited: bool = False  # "none" is a possible value, though it is not the default

    def __reduce__(self) -> tuple[Any, ...]:
        """Inputs are told apart by identity, so one that comes from another process must be the catalog's."""
        return _declared, (self.key,)

    @cached_property
    def parts(self) -> tuple[str, ...]:
        return tuple(self.path.split("."))

    @cached_property
    def key(self) -> str:
        """The short name that the engine uses: general.requests, methods.interval."""
        return self.path.removeprefix("agencies.*.").replace(".*.", ".")

    @cached_property
    def owner(self) -> str:
        """agencies, methods or services; empty for an input of the whole plan."""
        return self.parts[0] if "*" in self.parts else ""

    @property
    def is_limit(self) -> bool:
        return self.unlimited or self.default == NO_LIMIT

    @property
    def is_numeric(self) -> bool:
        return self.unit.kind in ("share", "number")


def _declared(key: str) -> Input:
    from fpplanner.catalog import BY_KEY

    return BY_KEY[key]
