"""Changes as a manager states them: a new value, or so many percent more or less."""

import math
import re
from collections.abc import Iterable
from typing import Any

from fpplanner.analysis.forecast import forecast
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import month_key
from fpplanner.common.numbers import parse_number, tidy
from fpplanner.common.paths import split_assignment
from fpplanner.common.text import listing
from fpplanner.session.checks import checked, idle_changes, plan_problems
from fpplanner.session.describe import owner_words
from fpplanner.session.edits import Target, change, find, typed_value, values_at
from fpplanner.session.future import first_month_of_change
from fpplanner.session.session import Session
from fpplanner.session.structure import CHOICES, choice_problem, field_at


def relative_factor(text: str) -> float | None:
    """1.1 for "+10%", and None for anything but a signed percentage."""
    if not re.fullmatch(r"[-+−]\s*[\d.,]+\s*%", text.strip()):
        return None
    try:
        factor = 1 + parse_number(text)
    except ValueError as error:
        raise PlanError(str(error)) from None
    if factor < 0:
        raise PlanError(f"Nothing can fall by more than 100%, as {text.strip()} would.")
    return factor


def scale(
    session: Session, target: Target, factor: float, since: int | None = None, until: int | None = None
) -> Session:
    """Multiply an input, keeping it within what is possible. Unchecked."""
    entry = target.field.input
    if not entry.is_numeric:
        raise PlanError(Problem("this is not a number, so it cannot change by a percentage.", target.field.key))
    if math.inf in values_at(session, target, since):
        if entry.key != "costs.budget" or "costs" not in session.options:
            raise PlanError(
                Problem("this has no limit now, so a percentage means nothing. Give a number.", target.field.key)
            )
        return change(session, target, _share_of_cost(session, factor), since=since, until=until)

    def scaled(old: float) -> float:
        return old if old == math.inf else min(max(old * factor, entry.unit.low), entry.unit.high)

    return change(session, target, scaled, since=since, until=until)


def _share_of_cost(session: Session, factor: float) -> dict[str, Any]:
    """A budget for a plan that has none: a share of what each year would cost."""
    results = forecast(session)
    return {
        results.months[span.start]: tidy((cost or 0) * factor * 12 / (span.stop - span.start), 7)
        for span, cost in zip(results.year_spans, results.yearly("cost"), strict=True)
    }


def apply_assignments(session: Session, assignments: Iterable[str]) -> Session:
    """Make each PATH=VALUE change, then check the plan."""
    changed = session
    for assignment in assignments:
        try:
            path, text = split_assignment(assignment)
        except ValueError as error:
            raise PlanError(str(error)) from None
        if path in CHOICES:
            changed = set_choice(changed, path, text)
            continue
        target = find(changed, path)
        since = first_month_of_change(changed, target, None)
        if (factor := relative_factor(text)) is not None:
            changed = scale(changed, target, factor, since)
        else:
            changed = change(changed, target, typed_value(text), since=since, balance=False)
    return session if changed is session else checked(changed)


def set_choice(session: Session, name: str, text: str) -> Session:
    value = text if name == "title" and not text.startswith('"') else typed_value(text)
    if name == "options" and isinstance(value, str):
        value = [word.strip() for word in value.split(",") if word.strip()]
    if message := choice_problem(name, value):
        raise PlanError(Problem(message, (name,)))
    return session.put((name,), value)


def new_warnings(before: Session, after: Session) -> list[Problem]:
    """Warnings that changes bring, among them changes to inputs that the plan does not use."""
    known = plan_problems(before)
    return [*(problem for problem in plan_problems(after) if problem not in known), *idle_changes(before, after)]


def warnings_in_words(before: Session, after: Session) -> list[str]:
    """For the prompt, where she has typed no path. The value that ends a change in the last month is no fault."""
    places: dict[tuple[str, str], list[str]] = {}
    for problem in new_warnings(before, after):
        if problem.key[-1:] == (month_key(after.months.stop),):
            continue
        if not (item := field_at(problem.key)):
            places.setdefault((str(problem), ""), [])
            continue
        methods = [after.method_words(each) for each in problem.key[len(item.key) :] if each in after.methods]
        label = " for ".join([item.input.label, *methods[:1]])
        places.setdefault((label, problem.message), []).extend(filter(None, [owner_words(item)]))
    return [
        ": ".join(filter(None, [listing(dict.fromkeys(owners)), label, message]))
        for (label, message), owners in places.items()
    ]
