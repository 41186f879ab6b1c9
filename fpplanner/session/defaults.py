"""What an input is when the plan leaves it out, and where that figure comes from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from fpplanner.catalog import format1
from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.countries import Country
from fpplanner.catalog.input import Input, Lasting
from fpplanner.catalog.library import ASSUMED, LIBRARY, Method, library_method, return_exponents
from fpplanner.common.numbers import tidy
from fpplanner.session.reported import SOME_RETURN, Service, WorkedOut
from fpplanner.session.subscripts import Labels, Node, Split, combine, mean_length, restrict

# The defaults of these follow the values of other inputs.
FOLLOWERS = frozenset(
    {
        "continuation",
        "private_protection.dropouts",
        "methods.effectiveness",
        "population.size",
        "funders.miscarriage_share",
        "funders.averted_per_client",
        "population.birth_rate",
        "initial_actives",
        "initial_years",
        "general.requests",
        "general.method_mix",
        "methods.interval",
        "methods.removed_here",
    }
)

_WOMEN_A_USER = 4  # in a target group that is not known
_MOST_BIRTHS = 300  # a year per 1,000 women who are not patients
_GIVES_WAY_TO = {  # a library figure does not stand beside the plan's own figure for the same thing
    "methods.failure": "effectiveness",
    "methods.effectiveness": "failure",
    "methods.proper_use": "failure",
    "methods.units_per_visit": "units_per_year",
    "continuation": "discontinuation",
}
_OWN_METHOD: dict[Lasting, dict[str, Any]] = {
    "resupplied": {},
    "device": {
        "methods.units_at_start": 1,
        "methods.unit": "devices",
        "methods.discontinuation": LIBRARY["implant"].values["methods.discontinuation"],
    },
    "permanent": {"methods.units_at_start": 1, "methods.unit": "procedures"},
}


@dataclass(frozen=True)
class Default:
    tree: Node
    source: str
    worked_out: bool = False  # from the plan's own reports


class Plan(Protocol):
    """What defaults need to know of a session."""

    @property
    def format(self) -> int: ...
    @property
    def methods(self) -> tuple[str, ...]: ...
    @property
    def accepted(self) -> Labels: ...
    @property
    def country(self) -> Country | None: ...
    @property
    def age_bands(self) -> tuple[str, ...]: ...
    @property
    def worked_out(self) -> dict[str, WorkedOut]: ...
    def is_given(self, key: str, owner: str = "", *, varied: bool = True) -> bool: ...
    def given_for(self, method: str) -> dict[str, Any]: ...
    def lasting(self, method: str) -> Lasting: ...
    def value(self, key: str, owner: str = "", *, varied: bool = True) -> Node: ...
    def parsed(self, entry: Input, raw: Any) -> Node: ...


def library_entry(plan: Plan, method: str) -> Method | None:
    """The library's method whose figures this one takes, by its `kind` or else by its name."""
    kind = plan.given_for(method).get("kind")
    return library_method(kind if isinstance(kind, str) else method)


def is_in_library(plan: Plan, method: str) -> bool:
    """Whether the library of the plan's format has its figures."""
    return "methods.unit" in _published(plan, method)[0]


def default_of(plan: Plan, entry: Input, owner: str) -> Default:
    usual = _usual(plan, entry, owner)
    if entry.key not in FOLLOWERS or not plan.worked_out:
        return usual
    if entry.owner == "agencies":
        return _from_report(plan, entry.key, plan.worked_out[owner], usual) if owner in plan.worked_out else usual
    if entry.key in ("methods.interval", "methods.removed_here"):
        return _by_reporting_agency(plan, entry.parts[-1], owner, usual)
    users = sum(each.users for each in plan.worked_out.values())
    if entry.key == "population.size" and usual.tree is None:
        return Default(
            float(tidy(max(_WOMEN_A_USER * users, 1000), 2)), f"assumed: {_WOMEN_A_USER} women for each user"
        )
    if entry.key == "population.birth_rate" and usual.tree and (size := plan.value("population.size", varied=False)):
        most = max(0.0, _MOST_BIRTHS * (1 - users / size))
        return usual if usual.tree <= most else Default(most, "assumed, as most of the women are patients")
    return usual


def _from_report(plan: Plan, key: str, worked: WorkedOut, usual: Default) -> Default:
    services = worked.services
    what = "clients, visits and method mix" if worked.report.is_yearly else "new patients, revisits and insertions"

    def by_method(figure: Callable[[str, Service], Node], source: str = what) -> Default:
        children = {method: figure(method, service) for method, service in services.items()}
        return Default(Split("method", children, 0.0), f"the reported {source}", True)

    def raised(method: str, service: Service) -> Node:
        power, rates = service.power, usual.tree.children[method]
        return rates if power is None else combine(lambda rate: _some(rate) ** power, plan.accepted, rates)

    match key:
        case "initial_actives":
            return by_method(lambda method, service: float(tidy(service.users, 4)))
        case "initial_years" if worked.report.began:
            return by_method(lambda method, service: service.years_offered, "year in which each method began")
        case "continuation" if any(service.power is not None for service in services.values()):
            return by_method(raised, what if worked.report.is_yearly else "new patients and revisits")
        case "general.requests":
            return Default(worked.new / worked.accepting if worked.accepting else 0.0, f"the reported {what}", True)
        case "general.method_mix":
            return by_method(lambda method, service: service.new / worked.new if worked.new else 1 / len(services))
    return usual


def _some(rate: Any) -> Any:
    return rate + SOME_RETURN * (rate == 0)


def _by_reporting_agency(plan: Plan, name: str, method: str, usual: Default) -> Default:
    figures = {agency: getattr(each.services[method], name) for agency, each in plan.worked_out.items()}
    known = [figure for figure in figures.values() if figure is not None]
    if not known:
        return usual
    source = "the reported removals" if name == "removed_here" else "the reported clients and visits"
    if len(known) == len(plan.accepted["agency"]) and max(known) - min(known) < 1e-3 * max(known):
        return Default(known[0], source, True)
    children = {
        agency: usual.tree if figures.get(agency) is None else figures[agency] for agency in plan.accepted["agency"]
    }
    return Default(Split("agency", children), source, True)


def _usual(plan: Plan, entry: Input, owner: str) -> Default:
    if entry.key == "methods.effectiveness" and (failure := plan.value("methods.failure", owner)) is not None:
        risk = plan.value("population.patient_risk")
        if risk is not None:
            return Default(combine(_protection, plan.accepted, failure, risk), "the method's failure")
    if entry.owner == "methods":
        return _of_method(plan, entry, owner)
    if entry.key == "population.size":
        people, share = plan.value("population.people"), plan.value("population.women_share")
        if people is not None and share is not None:
            return Default(people * share, "the people in the area")
    if entry.key == "funders.miscarriage_share" and (abortions := plan.value("funders.abortion_share")) is not None:
        return Default(combine(_miscarriages, plan.accepted, abortions), "the share that end in abortion")
    if entry.key == "funders.averted_per_client" and plan.is_given("population.patient_risk", varied=False):
        return Default(None, "the plan has its own risk")
    if entry.key == "continuation":
        each = {method: return_rates(plan, entry, owner, method) for method in plan.methods}
        sources = dict.fromkeys(each[method].source for method in plan.methods if plan.lasting(method) == "resupplied")
        return Default(Split("method", {name: rates.tree for name, rates in each.items()}), "; ".join(sources))
    if entry.key == "private_protection.dropouts" and plan.format > 1:
        return Default(plan.value("private_protection.never"), "as other women")
    if entry.adds_to_one and entry.adds_over == "method" and len(plan.methods) == 1:
        return Default(Split("method", {plan.methods[0]: 1.0}, 0.0), "the only method")
    return _of_catalog(plan, entry)


def _protection(failure: Any, risk: Any) -> Any:
    return None if failure is None else (1 - failure / risk) * (failure < risk)


def _miscarriages(abortions: Any) -> Any:
    """They are a fifth of the births and a tenth of the abortions, so births are (1 - 1.1 a) / 1.2."""
    return None if abortions is None else 1 - abortions - (1 - 1.1 * abortions) / 1.2 * (1.1 * abortions < 1)


def _of_catalog(plan: Plan, entry: Input) -> Default:
    if plan.country and (figure := plan.country.figure(entry.key)):
        raw, source = figure
        if not isinstance(raw, dict) or tuple(raw) == plan.age_bands:  # the plan may have age bands of its own
            return Default(plan.parsed(entry, raw), source)
    if plan.format == 1 and entry.key in format1.DEFAULTS:
        return Default(plan.parsed(entry, format1.DEFAULTS[entry.key]), "format 1")
    return Default(plan.parsed(entry, entry.default), entry.source)


def _published(plan: Plan, method: str) -> tuple[dict[str, Any], dict[str, str]]:
    """A method's figures in the library of the plan's format, and the sources of those that have their own."""
    known = library_entry(plan, method)
    if plan.format > 1 or "kind" in plan.given_for(method):
        return (known.defaults, known.sources) if known else ({}, {})
    dose = {"methods.units_per_visit": known.values.get("methods.units_per_visit")} if known else {}
    return format1.method_defaults(method) | dose, {}


def _of_method(plan: Plan, entry: Input, method: str) -> Default:
    values, sources = _published(plan, method)
    if entry.key == "methods.interval" and plan.lasting(method) == "device":
        return Default(None, "no checkups")
    if entry.key in values and _GIVES_WAY_TO.get(entry.key) not in plan.given_for(method):
        known = library_entry(plan, method)
        local = plan.country.method_figure(known, entry.key) if plan.country and known else None
        raw, source = local or (values[entry.key], sources.get(entry.key, entry.source))
        return Default(plan.parsed(entry, raw), source)
    if any(entry.key in figures for figures in _OWN_METHOD.values()):
        own = _OWN_METHOD[plan.lasting(method)]
        if entry.key in own:
            return Default(plan.parsed(entry, own[entry.key]), ASSUMED)
    return _of_catalog(plan, entry)


def return_rates(plan: Plan, entry: Input, agency: str, method: str) -> Default:
    if plan.lasting(method) == "device":
        return Default(1.0, "every checkup is kept")
    stopping = restrict(plan.value("methods.discontinuation", method), {"agency": agency})
    interval = restrict(plan.value("methods.interval", method), {"agency": agency, "visit": MOST_VISITS})
    if stopping is None or interval is None:
        return _of_method(plan, entry, method)
    return Default(combine(_by_visit, plan.accepted, stopping, interval), "the methods' discontinuation")


def _by_visit(discontinuation: Any, interval: Any) -> Node:
    """Return rates that leave this share stopped after a year. Either may hold a value for each row of a batch."""
    if discontinuation is None or interval is None:
        return 0.0
    powers = return_exponents(mean_length(interval))
    return Split("visit", {visit: (1 - discontinuation) ** power for visit, power in enumerate(powers, 1)})
