"""Surveys' continuation curves as visit-to-visit rates, and their fertility tables as a plan's pattern by age."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.estimating.continuation import FEWEST
from fpplanner.analysis.estimating.writer import Writer, rounded
from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.catalog.library import library_method
from fpplanner.common.errors import PlanError
from fpplanner.common.text import listing
from fpplanner.data.contraceptives import named_contraceptive
from fpplanner.data.names import match_names, name_in_plan
from fpplanner.data.surveys import Curve, Fertility, Survey
from fpplanner.session.session import Session

_USUAL_INTERVAL = 3  # months, for a method that is in neither the plan nor the library
_CHECKUP_INTERVAL = 12  # for a device that is followed by its visits


@dataclass(frozen=True)
class VisitRates:
    curve: Curve
    method: str  # the plan's name, where it has the method
    interval: float | None  # None for a plan's device, which has no visits to keep
    rates: list[float]  # by visit number; the last repeats
    discontinuation: float | None  # a year; None if the women are too few

    def after(self, visit: int) -> float | None:
        return self.rates[min(visit, len(self.rates)) - 1] if self.rates else None


def still_using(points: Mapping[float, float], month: float) -> float:
    """Between points, and beyond the last, women stop at a steady rate. A drop to 0 is a device's end of life."""
    months = [0, *(each for each in sorted(points) if each > 0 and points[each] > 0)]
    if any(share == 0 and each <= month + 1e-9 for each, share in points.items()) or len(months) < 2:
        return float(month == 0)
    logs = [0, *(math.log(points[each]) for each in months[1:])]
    beyond = max(0, month - months[-1]) * (logs[-1] - logs[-2]) / (months[-1] - months[-2])
    return math.exp(np.interp(month, months, logs) + beyond)


def visit_rates(points: Mapping[float, float], interval: float) -> list[float]:
    """A woman makes her next visit if she still uses the method when it is due."""
    rates: list[float] = []
    for visit in range(1, min(MOST_VISITS - 1, math.ceil(max(points) / interval) + 1) + 1):
        if not (before := still_using(points, (visit - 1) * interval)):
            break
        rates.append(round(still_using(points, visit * interval) / before, 6))
    while len(rates) > 1 and abs(rates[-1] - rates[-2]) < 1e-5:
        rates.pop()
    return rates


def yearly_discontinuation(points: Mapping[float, float]) -> float:
    """The one rate that leaves as many users as the curve does at its last point before any end of life."""
    last = max((month for month, share in points.items() if month > 0 and share > 0), default=0)
    return 1 - math.pow(points[last], 12 / last) if last else 1.0


def _plans_method(curve: Curve, own: Sequence[str]) -> str | None:
    """The label may name a brand that the plan keeps apart."""
    found = None if curve.chosen else named_contraceptive(curve.label)
    name = name_in_plan(found, own) if found and found.usual_name == curve.method else curve.method
    return match_names([name], own, methods=True)[name]


def _usual_interval(method: str) -> float:
    known = library_method(method)
    if known and known.is_device:
        return _CHECKUP_INTERVAL
    return float(known.values["methods.interval"]) if known else _USUAL_INTERVAL


def survey_rates(survey: Survey, plan: Session | None, interval: float | None = None) -> list[VisitRates]:
    """In a plan with the switching option, a woman who changes method has not dropped out; but her device is out."""
    found = []
    for curve in survey.curves:
        method, known = _plans_method(curve, plan.methods if plan else ()), library_method(curve.method)
        if (known and known.values.get("methods.permanent")) or (plan and method in plan.permanent_methods):
            continue
        enough = curve.women is None or curve.women >= FEWEST
        stopping = yearly_discontinuation(curve.points) if enough else None
        if plan and method and method in plan.devices:
            found.append(VisitRates(curve, method, None, [], stopping))
            continue
        own = Writer(plan, "").value("methods.interval", method) if plan and method else None
        months = interval or own or _usual_interval(curve.method)
        staying = curve.switched if plan and "switching" in plan.options else 0
        points = {month: min(1, share + staying) for month, share in curve.points.items()}
        rates = visit_rates(points, months) if enough else []
        found.append(VisitRates(curve, method or curve.method, months, rates, stopping))
    return found


def _likeness(rates: VisitRates) -> tuple[bool, bool, bool]:
    """Of several curves for one of a plan's methods: the one that she named, or else that of its exact kind."""
    theirs, ours = named_contraceptive(rates.curve.label), named_contraceptive(rates.method)
    return rates.curve.chosen, rates.curve.method == rates.method, bool(theirs and ours and theirs.key == ours.key)


def rates_into_plan(plan: Session, survey: Survey, found: Sequence[VisitRates], set_interval: bool) -> Writer:
    writer = Writer(plan, f"estimated from {survey.source}")
    for method in plan.methods:
        curves = [each for each in found if each.method == method and each.discontinuation is not None]
        if not curves:
            continue
        chosen = max(curves, key=_likeness)
        if len(curves) > 1:
            advice = f'For another, add --method-name "NAME={method}".'
            writer.notes.append(f"For {method}, the plan takes {chosen.curve.label}. {advice}")
        if method in plan.devices:
            writer.put("methods.discontinuation", method, rounded(min(chosen.discontinuation or 0, 0.999)))
            continue
        if set_interval:
            writer.put("methods.interval", method, chosen.interval)
        for agency in plan.agencies:
            writer.put("continuation", agency, [rounded(rate) for rate in chosen.rates], {"method": method})
    if writer.plan is plan:
        raise PlanError(f"There is no rate for any of the plan's methods ({listing(plan.methods)}). See --method-name.")
    return writer


def fertility_into_plan(plan: Session, table: Fertility) -> Writer:
    """Each of the plan's age bands takes the mean of the table's rates over its years of age."""
    writer = Writer(plan, f"from {table.source}")
    by_age = {age: rate for (low, high), rate in table.rates.items() for age in range(low, high + 1)}
    rates = {}
    for band in plan.age_bands:
        low, high = map(int, band.split("-"))
        if not (own := [by_age[age] for age in range(low, high + 1) if age in by_age]):
            raise PlanError(f"The table has no rate for the plan's ages {band}.")
        rates[band] = rounded(sum(own) / len(own), 2)
    writer.switch_on("demographics", "it is what uses fertility by age")
    writer.put("demographics.fertility", "", rates)
    writer.notes.append("The plan takes the pattern by age from these. The level still comes from its birth rate.")
    return writer
