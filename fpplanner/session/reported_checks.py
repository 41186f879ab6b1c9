"""Reported figures that cannot all be true, and those that the forecast cannot follow."""

import math
from collections.abc import Iterator

from fpplanner.calculators.implied import POWERS
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.reported import MONTHLY
from fpplanner.common.errors import Problem
from fpplanner.common.numbers import about, plain_number
from fpplanner.common.text import listing
from fpplanner.session.reported import WorkedOut
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import used_labels

MOST_USERS = 0.9  # of a target group; the rest are pregnant or want to be
_SLACK = 1.03
_FEW = 5  # women a month, which chance alone can give


def reported_problems(session: Session) -> Iterator[Problem]:
    for agency, worked in session.worked_out.items():
        key = ("agencies", agency, "reported")
        found = _of_a_year(worked) if worked.report.is_yearly else _of_months(session, agency, worked)
        yield from (Problem(each.message, (*key, *each.key), warning=each.warning) for each in found)
    yield from _against_the_target_group(session)


def _of_a_year(worked: WorkedOut) -> Iterator[Problem]:
    report, (fewest, most) = worked.report, worked.visits_per_client
    if not report.mix and (report.clients or report.visits):
        yield Problem("this is missing. Give the share of the year's clients on each method.", ("method_mix",))
    if not (report.clients and report.visits is not None):
        return
    each, pair = report.visits / report.clients, f"{about(report.visits)} visits by {about(report.clients)} clients"
    if each < 1:
        yield Problem(f"{pair} cannot be: every client has at least one visit.", ("yearly_visits",))
    elif not fewest / _SLACK <= each <= most * _SLACK:
        limit = f"at least {fewest:.2f}" if each < fewest else f"{most:.1f} at most"
        message = f"{pair} is {each:.2f} each, but these methods need {limit}. Check the two, and the method mix."
        yield Problem(message, ("yearly_visits",))


def _of_months(session: Session, agency: str, worked: WorkedOut) -> Iterator[Problem]:
    report = worked.report
    for measure in MONTHLY:
        tree = session.value(f"reported.{measure}", agency)
        if tree and len(session.methods) > 1 and "method" not in used_labels(tree):
            example = f"{{ {session.methods[0]} = 100, ... }}"
            yield Problem(f"one figure would hold for every method. Give each its own, as {example}.", (measure,))
            return
    for name, figure in (("yearly_clients", report.clients), ("yearly_visits", report.visits)):
        if figure:
            yield Problem(
                "the monthly figures are used, and this is only set beside the forecast.", (name,), warning=True
            )
    for method, service in worked.services.items():
        new, revisits, visits, insertions, removals = (report.level(measure, method) for measure in MONTHLY)
        if session.lasting(method) != "device" and (insertions or removals):
            message = f"{method} is not inserted or removed in this plan. Give it a life, or give its new patients."
            yield Problem(message, ("insertions" if insertions else "removals", method))
        elif session.lasting(method) == "permanent" and (revisits or 0) >= _FEW:
            yield Problem(f"{method} has a single visit, so these are not used.", ("revisits", method), warning=True)
        elif removals and removals > service.starts * _SLACK + _FEW and service.removed_here in (None, 1):
            message = (
                f"{about(removals)} removals a month cannot go on with {about(service.starts)} insertions: each "
                "device comes out once. The forecast has fewer. Are some from other providers, or from busier years?"
            )
            yield Problem(message, ("removals", method), warning=True)
        elif visits is not None and (new or 0) + (revisits or 0) > visits * _SLACK + _FEW:
            parts = about((new or 0) + (revisits or 0))
            message = f"{about(visits)} visits are fewer than the {parts} new patients and revisits among them."
            yield Problem(message, ("visits", method))
        elif (
            service.power is not None
            and math.isclose(service.power, POWERS[0], rel_tol=1e-3)
            and revisits
            and revisits >= _FEW
        ):
            message = (
                f"{about(revisits)} revisits a month cannot go on with {about(new or 0)} new patients: almost "
                "nobody could ever stop. The forecast slowly falls. Are some new patients counted as revisits?"
            )
            yield Problem(message, ("revisits", method), warning=True)
    for method, year in report.began.items():
        if year * 12 > session.start and worked.services[method].starts:
            yield Problem("this is after the plan's start, and yet there are reports.", ("began", method))


def _against_the_target_group(session: Session) -> Iterator[Problem]:
    size, every = session.value("population.size"), session.worked_out
    counted = [each for agency, each in every.items() if session.raw(Field(BY_KEY["initial_actives"], agency)) is None]
    users = sum(each.users for each in counted)
    clients = sum(each.report.clients or 0 for each in every.values())
    if size is None or max(users / MOST_USERS, clients) <= size:
        return
    by_method = {method: sum(each.services[method].users for each in counted) for method in session.methods}
    parts = listing((f"{method} {about(count)}" for method, count in by_method.items() if count), 4)
    what = f"{about(clients)} clients" if clients > size else f"about {about(users)} users ({parts})"
    yield Problem(
        f"the reported figures mean {what}, too many for a target group of {plain_number(size)} women. Check its size, "
        "and that the figures are for one month, or one year, as their names say.",
        ("population", "size"),
    )
