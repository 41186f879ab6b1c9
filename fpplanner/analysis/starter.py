"""Between a plan and the calculators: a plan made from a caseload's answers, and a plan's spending for the outlook.

It keeps what was measured: the acceptors, and the share of a cohort that is left after each period. Its actives
come out above Reynolds', who takes a whole period's dropout from women who enrolled at any time in it.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from fpplanner.analysis.forecast import forecast
from fpplanner.calculators.caseload import Caseload
from fpplanner.calculators.dropout import held, staying
from fpplanner.calculators.outlook import Curve
from fpplanner.calculators.workload import ALL, Service, Workload
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.choices import FORMAT, MOST_MONTHS, MOST_VISITS
from fpplanner.catalog.input import INTERVAL
from fpplanner.catalog.library import library_method
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import month_key, this_month
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.paths import Key
from fpplanner.session.checks import checked
from fpplanner.session.session import Session

_AGENCY = "clinic"
_USUAL_METHOD = "pill"
_ROOM = 5  # women in an assumed target group, for each client served in the busiest period
_DIGITS = 6
_FROM_CASELOAD = "from the caseload estimate"


@dataclass(frozen=True)
class Starter:
    """The plan, and its forecast in the caseload's periods."""

    session: Session
    new_patients: list[float]
    actives: list[float]
    visits: list[float]
    assumed: list[str]  # what the caseload did not say, in words


def usual_target_group(caseload: Caseload) -> float:
    return min(1e10, max(1000, tidy(_ROOM * max(caseload.served), 2)))


def months_a_period(caseload: Caseload) -> int:
    period = caseload.program.period
    if not period.whole_months:
        raise PlanError(f"a plan goes month by month, so it cannot be made from a {period.name}. Use whole months.")
    return period.whole_months


def starter_plan(
    caseload: Caseload, service: Service, target_group: float | None = None, birth_rate: float | None = None
) -> Starter:
    length = months_a_period(caseload)
    if target_group is not None and target_group < max(caseload.served):
        raise PlanError(
            f"a target group of {plain_number(target_group)} women is smaller than the "
            f"{max(caseload.served):,.0f} clients served in one {caseload.program.period.name}."
        )
    population = {
        "size": tidy(usual_target_group(caseload) if target_group is None else target_group),
        "birth_rate": tidy(BY_KEY["population.birth_rate"].default if birth_rate is None else birth_rate),
    }
    session = checked(Session(_plan(caseload, service, population), "the starter plan"))
    notes: dict[Key, str] = {
        ("agencies", _AGENCY, "continuation"): "from the caseload's dropout, spread over its visits",
        ("agencies", _AGENCY, "general", "requests"): _FROM_CASELOAD,
    }
    assumed = []
    if target_group is None:
        notes["population", "size"] = "assumed"
        assumed.append(f"a target group of {plain_number(population['size'])} women")
    if birth_rate is None:
        notes["population", "birth_rate"] = f"default: {BY_KEY['population.birth_rate'].source}"
        assumed.append(f"{population['birth_rate']} births a year per 1,000 women")
    if not service.mix:
        assumed.append(f"that everyone takes the {_USUAL_METHOD}")
    for method in session.methods:
        if not library_method(method):
            notes["methods", method, "effectiveness"] = "default: assumed"
            assumed.append(
                f"that {method} prevents {session.value('methods.effectiveness', method):.0%} of conceptions"
            )
    results = forecast(session)
    spans = [slice(first, first + length) for first in range(0, len(session.months), length)]
    new, actives, visits = (results.over(name, spans)[:, 0].tolist() for name in ("new_patients", "actives", "visits"))
    return Starter(replace(session, notes=notes), new, actives, visits, assumed)


def _plan(caseload: Caseload, service: Service, population: dict[str, float]) -> dict[str, Any]:
    program, length = caseload.program, months_a_period(caseload)
    start = this_month() + 1 if program.start is None else program.start
    periods = min(program.periods, MOST_MONTHS // length)
    months = [start + number * length for number in range(periods)]
    mix = {name: share / sum(service.mix.values()) for name, share in service.mix.items()} or {_USUAL_METHOD: 1.0}
    methods = {name: _method(name, caseload, service) for name in mix}
    agency: dict[str, Any] = {
        "initial_actives": {name: tidy(program.existing * share) for name, share in mix.items()},
        "general": {
            "requests": _dated(months, [women / length for women in caseload.acceptors]),
            "method_mix": {name: tidy(share) for name, share in mix.items()},
        },
    }
    if reversible := {name: values["interval"] / length for name, values in methods.items() if "interval" in values}:
        agency["continuation"] = {name: _continuation(caseload, gap, months) for name, gap in reversible.items()}
    data = {
        "format": FORMAT,
        "title": "Starter plan from a caseload",
        "start": month_key(start),
        "months": periods * length,
        "states": "simple",
        "options": [],
        "population": population,
        "methods": methods,
        "agencies": {_AGENCY: agency},
    }
    staffing = _staffing(Workload(service, caseload)) if service.visits else {}
    return data | ({"staffing": staffing} if staffing else {})


def _method(name: str, caseload: Caseload, service: Service) -> dict[str, Any]:
    """Visits come as often as the user said, or else as usual but at least once a period."""
    known = library_method(name)
    if known and known.values.get("methods.permanent"):
        return {}
    length = months_a_period(caseload)
    if known and known.is_device:
        left = math.pow(1 - held(_average_curve(caseload), 0), 12 / length)
        return {"discontinuation": tidy(min(1 - left, BY_KEY["methods.discontinuation"].unit.high), _DIGITS)}
    usual = known.values["methods.interval"] if known else BY_KEY["methods.interval"].suggest
    visits = sum(service.visit_rate(name, kind) for kind in service.types)
    interval = length * _gap(caseload, visits) if visits else min(usual, length)
    values = {"interval": tidy(min(INTERVAL.high, max(INTERVAL.low, interval)), _DIGITS)}
    if not known:
        values["effectiveness"] = BY_KEY["methods.effectiveness"].suggest
    if (units := service.supplies.get(name, service.supplies.get(ALL))) is not None:
        values["units_per_year"] = tidy(units)
    return values


def _gap(caseload: Caseload, visits: float) -> float:
    """The periods between visits at which a woman makes as many in all as the caseload gives her.

    That is visits / x for dropout x, and 1 / (1 - (1 - x) ** gap) in the plan.
    """
    rate = sum(caseload.dropouts) / (sum(caseload.served) or 1)
    return math.log1p(-rate / visits) / math.log1p(-rate) if 0 < rate < min(1, visits) else 1 / visits


def _staffing(workload: Workload) -> dict[str, float]:
    """The ratios that differ from a plan's defaults."""
    service, ratios = workload.service, workload.service.ratios
    visits = {kind: sum(workload.visits(kind=kind)) for kind in service.types}
    sessions = sum(count / service.session_size(kind) for kind, count in visits.items())
    given = {
        "visits_per_session": sum(visits.values()) / sessions if sessions else None,
        "weeks_open": ratios.weeks_open,
        "sessions_per_site": ratios.sessions_per_center,
        "sites": ratios.centers,
        "visits_per_clinician": ratios.visits_per_physician,
        "nurses_per_session": ratios.nurses_per_session,
        "staff_sessions": ratios.staff_sessions,
    }
    if revisits := max(0.0, sum(visits.values()) - sum(workload.caseload.acceptors)):
        unattended = sum(count for kind, count in visits.items() if kind not in service.with_physician)
        given["supply_only"] = min(1.0, unattended / revisits)
    rounded = {name: tidy(value, _DIGITS) for name, value in given.items() if value is not None}
    return {name: value for name, value in rounded.items() if value != BY_KEY[f"staffing.{name}"].default}


def _dated(months: list[int], values: list[float]) -> Any:
    """One number, or a table of the months in which it changes."""
    changes = {
        month_key(month): tidy(values[number], _DIGITS + 2)
        for number, month in enumerate(months)
        if number == 0 or values[number] != values[number - 1]
    }
    return changes if len(changes) > 1 else next(iter(changes.values()))


def _continuation(caseload: Caseload, gap: float, months: list[int]) -> Any:
    """The share who return for each visit, when visits are `gap` periods apart."""
    dropout = caseload.program.dropout
    if dropout.by_calendar:
        return _dated(months, [math.pow(1 - held(dropout.rates[0], number), gap) for number in range(len(months))])
    rates = _average_curve(caseload)

    def staying_between(first: float, last: float) -> float:
        ages = range(math.floor(first), math.ceil(last))
        spent = {age: min(last, age + 1) - max(first, age) for age in ages}
        return math.prod(math.pow(1 - held(rates, age), time) for age, time in spent.items() if time > 1e-4)

    visits = min(MOST_VISITS, math.ceil((len(rates) - 1) / gap) + 1)
    shares = [tidy(staying_between(visit * gap, (visit + 1) * gap), _DIGITS) for visit in range(visits)]
    while len(shares) > 1 and shares[-1] == shares[-2]:
        shares.pop()
    return shares if len(shares) > 1 else shares[0]


def _average_curve(caseload: Caseload) -> list[float]:
    """Dropout by periods since enrollment. A plan cannot tell cohorts apart, so they are pooled by their size."""
    dropout, periods = caseload.program.dropout, caseload.program.periods
    if len(dropout.rates) == 1:
        return list(dropout.rates[0])
    at_risk, left = [0.0] * periods, [0.0] * periods
    weights = caseload.acceptors if any(caseload.acceptors) else [1.0] * periods
    for cohort, women in enumerate(weights):
        shares = [1.0, *staying(dropout.curve(cohort), periods - cohort)]
        for age in range(periods - cohort):
            at_risk[age] += women * shares[age]
            left[age] += women * shares[age + 1]
    return [max(0.0, 1 - after / before) for before, after in zip(at_risk, left, strict=True) if before]


def spending_per_head(session: Session, population: float) -> Curve:
    """By the year in which each year of the plan starts. A short last year counts at its yearly pace."""
    if "costs" not in session.options:
        raise PlanError(Problem("this plan has no costs. Switch on its costs option first.", file=session.name))
    if population < (women := session.value("population.size")):
        raise PlanError(
            f"a population of {plain_number(population)} is smaller than the plan's target group of "
            f"{plain_number(women)} women. Count everyone in the area, men and children too."
        )
    results = forecast(session)
    return Curve.through(
        {
            session.start // 12 + number: (cost or 0.0) * 12 / (span.stop - span.start) / population
            for number, (span, cost) in enumerate(zip(results.year_spans, results.yearly("cost"), strict=True))
        }
    )
