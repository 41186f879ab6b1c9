"""Bringing a register's agencies and methods together with a plan's."""

from dataclasses import replace

from fpplanner.analysis.estimating.devices import Device
from fpplanner.analysis.estimating.histories import Rules, library_device
from fpplanner.analysis.estimating.writer import Writer
from fpplanner.catalog.choices import DEFAULT_MONTHS, FORMAT, MOST_NAME_LENGTH
from fpplanner.common.errors import PlanError
from fpplanner.common.text import listing, printable
from fpplanner.data.names import match_names
from fpplanner.data.register.reader import ALL, Register
from fpplanner.session.session import Session
from fpplanner.session.structure import name_problem


def empty_plan(size: float, birth_rate: float) -> Session:
    """For a register to fill."""
    population = {"size": size, "birth_rate": birth_rate}
    choices = {"format": FORMAT, "start": "2000-01", "months": DEFAULT_MONTHS, "states": "simple", "options": []}
    return Session({**choices, "population": population, "methods": {}, "agencies": {}})


def strangers(register: Register, plan: Session) -> list[str]:
    """The register's agencies and methods that the plan lacks. One agency on each side is the same one."""
    agencies = match_names(register.agencies, plan.agencies) if len(register.agencies + list(plan.agencies)) > 2 else {}
    names = {**agencies, **match_names(register.methods, plan.methods, methods=True)}
    return [name for name, own in names.items() if own is None and name != ALL]


def _allowed(table: str, name: str) -> str:
    name = printable(name)[: MOST_NAME_LENGTH - 10].strip()
    return f"{name} 1" if name_problem(table, name) else name


def under_plans_names(register: Register, plan: Session, add_missing: bool) -> Register:
    """The register under the plan's names. Without `add_missing`, a plan of one agency can stand for them all."""
    agencies = match_names(register.agencies, plan.agencies)
    methods = match_names(register.methods, plan.methods, methods=True)
    notes = list(register.notes)
    if len(plan.agencies) == 1 and not any(agencies.values()) and not (add_missing and len(agencies) > 1):
        agencies = dict.fromkeys(agencies, plan.agencies[0])
        if len(agencies) > 1:
            notes.append(
                f"Counted together as {plan.agencies[0]}: {listing(agencies)}. --add-missing keeps them apart."
            )
    if ALL in agencies and not plan.agencies:
        agencies[ALL] = "clinic"
    if ALL in methods and len(plan.methods) < 2:
        methods[ALL] = plan.methods[0] if plan.methods else "any method"
    for kind, names, own in (("agency", agencies, plan.agencies), ("method", methods, plan.methods)):
        if not (add_missing or ALL in names or any(names.values())):
            raise PlanError(
                f"No {kind} in the records ({listing(names, 4)}) is in the plan ({listing(own, 4)}). "
                f'Match them with --{kind}-name "NAME=YOURS", or add them with --add-missing.'
            )
    return replace(register, notes=notes).renamed(
        {name: own or _allowed("agencies", name) for name, own in agencies.items()},
        {name: own or _allowed("methods", name) for name, own in methods.items()},
    )


def rules_of_plan(rules: Rules, plan: Session, methods: list[str], add_missing: bool) -> Rules:
    """Count as the plan does: with its grace period, permanent methods, devices and post-partum programs."""
    permanent = {*plan.permanent_methods, *(name for name in rules.permanent if name not in plan.methods)}
    maternity = None if add_missing else [name for name in plan.agencies if "postpartum" in plan.programs(name)]
    value = Writer(plan, "").value
    devices = {
        name: Device(*(value(f"methods.{key}", name) for key in ("life", "discontinuation", "removed_here")))
        for name in plan.devices
    }
    if plan.format > 1:
        devices |= {name: known for name in methods if name not in plan.methods and (known := library_device(name))}
    grace = plan.value("population.grace_months")
    return replace(rules, grace_months=grace, permanent=permanent, devices=devices, maternity=maternity)


def places_in(own: tuple[str, ...], names: list[str]) -> dict[str, int]:
    """For each of the plan's names, the register's that speaks for it. Records that name none speak for all."""
    return (
        dict.fromkeys(own, 0) if names == [ALL] and ALL not in own else {n: names.index(n) for n in own if n in names}
    )
