"""Why a number is what it is: the flows of the real run that made it, and the inputs behind them."""

from dataclasses import dataclass, field

from fpplanner.analysis.influence import Influence, influences
from fpplanner.analysis.measures import Measure
from fpplanner.analysis.results import Results
from fpplanner.engine.arrivals import SOURCES

_MOST_INPUTS = 8
_NEW = tuple(f"new_from_{source}" for source in SOURCES)
_INTO_ACTIVES = ("new_patients", "recovered", "resumed", "renewals", "referred_in", "transferred_in", "switched_in")
_OUT_OF_ACTIVES = (
    "-dropouts",
    "-devices_ended",
    "-method_failures",
    "-patients_left",
    "-referred_out",
    "-transferred_out",
    "-switched_out",
)
_OTHER_REVISITS = (
    "recovered",
    "resumed",
    "removals",
    "checkups",
    "-switched_out",
    "switched_in",
    "-transferred_out",
    "transferred_in",
)
_DEATHS = ("-legal_abortion_deaths", "-illegal_abortion_deaths")

# Flows that carry a stock from one month to the next.
_BALANCES = {"actives": (*_INTO_ACTIVES, *_OUT_OF_ACTIVES), "target_group": ("entered", "-left", *_DEATHS)}
# Measures that add up to another.
_SUMS = {
    "new_patients": _NEW,
    "visits": ("new_patients", "revisits"),
    "revisits": ("due", "-dropouts", *_OTHER_REVISITS),
    "dropouts": ("due", *_OTHER_REVISITS, "-revisits"),
    "nonactive": ("target_group", "-actives", "-pregnant"),
    "pregnant": ("target_group", "-actives", "-nonactive"),
    "births_prevented": ("births_without", "-births"),
    "pregnancies_prevented": ("pregnancies_without", "-pregnancies"),
    "abortions": ("legal_abortions", "illegal_abortions"),
}
# Measures that another is worked out from, and how.
_DERIVED = {
    "cyp": (
        ("actives", "still_protected"),
        "Each month, the women protected times effectiveness and proper use, over 12.",
    ),
    "births_protected": (("cyp",), ""),
    "refused": (
        ("demand", "capacity", "visits", "budget", "cost"),
        "Removals come first, then returning patients. New patients get the capacity and money that are left.",
    ),
    "insertions": (
        ("new_patients", "renewals", "switched_in", "resumed"),
        "Each woman who starts a device or has it replaced, whether she is new, at a removal or from another method.",
    ),
    "removals": (("devices_ended",), "The devices that are taken out, times the share taken out in the program."),
    "devices_ended": (("actives",), "Those who stop early, at the method's discontinuation, and those that expire."),
    "came_back": (("refused", "waiting"), "Each month a share of the women who were refused try again."),
    "births": (("pregnant",), "Conceptions nine months earlier, less abortions and women who left."),
    "pregnancies": (
        ("nonactive", "actives", "method_failures"),
        "Each woman's chance of conceiving, less her method's protection.",
    ),
    "recorded_actives": (("actives", "dropouts"), ""),
    "unintended_pregnancies_averted": (("actives", "clients", "cyp"), ""),
    "clients": (("new_patients", "revisits"), ""),
    **dict.fromkeys(
        ("unintended_births_averted", "abortions_averted", "miscarriages_averted", "care_costs_saved"),
        (("unintended_pregnancies_averted",), ""),
    ),
    "unsafe_abortions_averted": (("abortions_averted",), ""),
    "maternal_deaths_averted": (("unintended_births_averted",), ""),
    "funding_gap": (("cost", "funding"), ""),
    "demand": (("revisits", "new_patients", "refused"), ""),
}


@dataclass(frozen=True)
class Line:
    label: str
    measure: str
    value: float | None
    signed: bool = False


@dataclass
class Explanation:
    measure: str
    span: slice  # of the run's months
    within: dict[str, str]  # an agency, a method or both
    lines: list[Line] = field(default_factory=list)  # the last is the number itself
    rule: str = ""
    inputs: list[Influence] = field(default_factory=list)  # those that move it most, the largest first
    left_out: int = 0  # others that move it


def explain(results: Results, name: str, span: slice, within: dict[str, str]) -> Explanation:
    measure, why = results.measure(name), Explanation(name, span, within)

    def value(part: str, months: slice = span) -> float | None:
        found = float(results.over(part, [months], **within)[0, 0])
        return found if found == found else None

    result = Line(_label(measure), name, value(name))
    if name in _BALANCES:
        opening = value(name, slice(0, span.start)) if span.start else _at_start(results, name, within)
        why.lines.append(Line(f"{measure.label}, at the start", name, opening))
    terms = _BALANCES.get(name) or _SUMS.get(name) or (measure.parts if name == "cost" else ())
    others, why.rule = _DERIVED.get(name, (measure.over if measure.kind == "ratio" else (), ""))
    for term in (*terms, *others):
        part = term.lstrip("-")
        if results.has(part, **within) and (amount := value(part)) is not None and abs(amount) > 1e-6:
            why.lines.append(
                Line(_label(results.measure(part)), part, -amount if term[0] == "-" else amount, term in terms)
            )
    why.lines.append(result)
    inputs = influences(results, name, span, within)
    why.inputs, why.left_out = inputs[:_MOST_INPUTS], max(0, len(inputs) - _MOST_INPUTS)
    return why


def _label(measure: Measure) -> str:
    return f"{measure.label}, at the end" if measure.kind == "stock" else measure.label


def _at_start(results: Results, name: str, within: dict[str, str]) -> float:
    session = results.session
    if name == "target_group":
        return float(session.value("population.size"))
    actives = results.run.first_actives[..., 0]
    agencies = [session.agencies.index(within["agency"])] if "agency" in within else slice(None)
    methods = [session.methods.index(within["method"])] if "method" in within else slice(None)
    return float(actives[agencies][:, methods].sum())
