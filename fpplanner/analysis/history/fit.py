"""Fitting a plan to its history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fpplanner.analysis.history.drift import Drift
from fpplanner.analysis.history.matching import Selection, match, names_in, selected
from fpplanner.analysis.history.noise import wild_months
from fpplanner.analysis.history.observed import History, error, modeled
from fpplanner.analysis.history.parameters import Parameter, listed_parameters, seeded, usual_parameters
from fpplanner.analysis.history.preparing import (
    chosen_months,
    covering,
    span_words,
    with_each_agency,
    with_room,
    within_target_group,
    without_broken_scenarios,
)
from fpplanner.analysis.history.search import FitSearch
from fpplanner.analysis.history.shifts import shifted, typical
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key
from fpplanner.data.actuals import Actuals
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import show_target
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Session

LEAST_MONTHS = 3
_LEAST_RETURN = 0.1
_MOST_STRETCH = 2.5
_FEW_COUNTS = 0.05
_LOOSE = 0.05  # the doubt left about an input, as an amount, above which it is not settled
_TWINS = 0.9  # the correlation at which two inputs cannot be told apart


@dataclass(frozen=True)
class FitChoices:
    selection: Selection = field(default_factory=Selection)
    free: Sequence[str] = ()  # paths; by default the fit chooses
    first: int | None = None
    last: int | None = None
    each_agency: bool = False
    drift: Drift | None = field(default_factory=Drift)  # None keeps every input's pattern over time


@dataclass(frozen=True)
class Fit:
    before: Session  # the user's plan, over the same months and agencies
    after: Session
    history: History
    wild: Array  # [place, month]: True where a month was set aside
    counts_before: Array  # [place, month]
    counts_after: Array
    parameters: Sequence[Parameter]  # the inputs that were freed
    twins: Sequence[tuple[Parameter, Parameter]]  # pairs that the history cannot tell apart
    unsettled: Sequence[Parameter]  # those about which it says little
    warnings: Sequence[str]  # limits of the plan that had to give way
    notes: Sequence[str] = ()  # how the actuals were matched to the plan

    @property
    def used(self) -> History:
        return self.history.without(self.wild)

    @property
    def absurd(self) -> list[str]:
        """Fitted values that no program has. They usually mean that the actuals count something else."""
        found, month = [], self.history.months[-1]
        for parameter in self.parameters:
            target = parameter.targets[0]
            entry, (was, now) = (
                target.field.input,
                (typical(each, parameter.targets, month) for each in (self.before, self.after)),
            )
            low, high = (_LEAST_RETURN, 1) if parameter.role == "continuation" else entry.plausible
            if entry.key == "methods.interval":
                low, high = was / _MOST_STRETCH, was * _MOST_STRETCH
            if (now < low <= was or now > high >= was) and self._matters(parameter):
                found.append(f"{show_target(target)}: {show_scalar(now, entry)}")
        return found

    def _matters(self, parameter: Parameter) -> bool:
        """Whether it bears on more than a few of the counts."""
        own = [
            row for row, place in enumerate(self.history.places) if place.touches(parameter.agency, parameter.method)
        ]
        return bool(np.nansum(self.history.values[own]) > _FEW_COUNTS * np.nansum(self.history.values))

    def errors(self, measure: str) -> tuple[float | None, float | None]:
        """Before and after."""
        rows = self.history.rows(measure)
        actual = self.used.values[rows]
        return error(actual, self.counts_before[rows]), error(actual, self.counts_after[rows])


def _quiet(steps: int) -> None:
    pass


def fit_plan(session: Session, actuals: Actuals, choices: FitChoices, advance: Callable[[int], None] = _quiet) -> Fit:
    notes: list[str] = []
    if choices.each_agency:
        session = with_each_agency(session, names_in(selected(actuals, choices.selection), 1), notes)
    history, matched = match(session, actuals, choices.selection)
    notes += matched
    history = chosen_months(session, history, choices.first, choices.last, notes)
    if np.isfinite(history.values).any(0).sum() < LEAST_MONTHS:
        raise PlanError(
            f"A fit needs at least {LEAST_MONTHS} months of actuals, and there are only those of "
            f"{span_words(history.months)}. 'track' can work with fewer."
        )
    plan = covering(session, history.months)
    if plan.start < session.start:
        notes.append(f"The plan's start is moved back to hold the history: it now runs {span_words(plan.months)}.")
    elif plan.start > session.start:
        notes.append(f"The plan's start is moved forward to hold the history: it now runs {span_words(plan.months)}.")
    elif plan.months != session.months:
        notes.append(f"The plan is made longer, to go a year past the history: it now runs {span_words(plan.months)}.")
    fit = fit_history(plan, history, choices, advance)
    return replace(fit, after=without_broken_scenarios(fit.after, notes), notes=notes)


def fit_history(plan: Session, whole: History, choices: FitChoices, advance: Callable[[int], None] = _quiet) -> Fit:
    """`plan` covers the history's months, and has its agencies and methods."""
    wild = np.array([wild_months(values) for values in whole.values])
    history, warnings = whole.without(wild), list[str]()
    session = with_room(plan, history, warnings)
    if choices.free:
        parameters = listed_parameters(session, choices.free)
    else:
        session = seeded(session, history)
        parameters = usual_parameters(session, history)
    if not parameters:
        raise PlanError("Nothing in this plan bears on these actuals. Name the inputs to fit.")
    search = FitSearch(session, history, parameters, advance)
    # A peak that the plan itself foresees, such as a campaign or its return visits, is not wild after all.
    if (foreseen := wild & search.foresees(whole.values)).any():
        wild &= ~foreseen
        search = FitSearch(session, whole.without(wild), parameters, advance)
    shifts = search.run(choices.drift)
    note = f"fitted to {month_key(history.months[0])} to {month_key(history.months[-1])}"
    after = checked(within_target_group(shifted(session, shifts, note), note))
    counts = [modeled(each, history.places, history.months)[..., 0] for each in (plan, after)]
    main = [parameter for parameter in parameters if not parameter.detail]
    return Fit(
        plan, after, whole, wild, counts[0], counts[1], main, *_doubts(parameters, search.best.covariance), warnings
    )


def _doubts(
    parameters: Sequence[Parameter], covariance: Array
) -> tuple[list[tuple[Parameter, Parameter]], list[Parameter]]:
    """The pairs that trade off against each other, and the other inputs that the history hardly narrows."""
    spread = np.sqrt(np.maximum(np.diag(covariance), 1e-30))
    # The shares of a mix always trade off, as only their proportions matter.
    loose = [i for i, each in enumerate(parameters) if not each.detail and each.role != "mix" and spread[i] > _LOOSE]
    pairs = [(i, j) for i in loose for j in loose if i < j and abs(covariance[i, j]) > _TWINS * spread[i] * spread[j]]
    alone = [i for i in loose if spread[i] > 0.7 * parameters[i].doubt and not any(i in pair for pair in pairs)]
    return [(parameters[i], parameters[j]) for i, j in pairs], [parameters[i] for i in alone]
