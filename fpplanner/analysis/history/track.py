"""Setting new actuals against a forecast, and saying what most likely changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.history.causes import Guess, Search
from fpplanner.analysis.history.chance_variation import ChanceVariation, Flag, threshold
from fpplanner.analysis.history.matching import Selection, match
from fpplanner.analysis.history.noise import wild_months
from fpplanner.analysis.history.observed import History, modeled
from fpplanner.analysis.history.preparing import covering, span_words
from fpplanner.analysis.history.shifts import shifted
from fpplanner.analysis.history.suspects import primed, suspects
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key, month_name
from fpplanner.data.actuals import Actuals
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.session import Session

_MOST_TOGETHER = 3
_MOST_RIVALS = 2
_LEAST_SHARE = 0.08  # of the gap, for a further cause
_LEAST_EXPLAINED = 0.25  # by all the causes together; with less, to name them would mislead
_RIVAL_SHARE = 0.75  # of what the likeliest explains
_ABSURD = 5.0  # an amount that takes a share to its very end
_LOOK_BACK = 6  # months before the first actuals in which a change may have begun


@dataclass(frozen=True)
class Cause:
    guess: Guess
    explains: float  # the share of the gap beyond the usual noise
    rival: bool = False  # another explanation of what the first explains; otherwise it adds to those before it


@dataclass(frozen=True)
class Tracking:
    session: Session  # lengthened, if the actuals run past its end
    history: History
    forecast: Array  # [place, month]
    spread: Array  # [place, month]: the standard deviation of the usual noise
    flags: list[Flag]
    lone: Array  # [place, month]: True for a single odd month, which is set aside
    causes: list[Cause]
    notes: list[str]

    @property
    def on_track(self) -> bool:
        return not (self.flags or self.causes)

    def numbered(self, numbers: Sequence[int]) -> list[Cause]:
        """Causes by their place in the list, from 1."""
        if max(numbers) > len(self.causes):
            raise PlanError(f"There is no cause {max(numbers)}. The last is {len(self.causes)}.")
        causes = [self.causes[number - 1] for number in sorted(set(numbers))]
        if sum(cause.rival or cause is self.causes[0] for cause in causes) > 1:
            raise PlanError("These causes explain the same gap, so together they would count it twice. Accept one.")
        return causes

    def accepting(self, causes: Sequence[Cause]) -> Session:
        """The plan with these causes in it."""
        shifts = [shift for cause in causes for shift in cause.guess.shifts()]
        note = f"changed to follow the actuals up to {month_key(self.history.months[-1])}"
        return checked(shifted(primed(self.session, [shift.target for shift in shifts]), shifts, note))


def track_plan(
    session: Session,
    actuals: Actuals,
    selection: Selection | None = None,
    first: int | None = None,
    last: int | None = None,
    advance: Callable[[int], None] = lambda steps: None,
) -> Tracking:
    whole, notes = match(session, actuals, selection or Selection())
    history = whole.within(max(session.start, first or 0), whole.months.stop if last is None else last + 1)
    if not history.places or history.months.start >= session.months.stop:
        raise PlanError(
            f"The actuals ({span_words(whole.months)}) have nothing in the months to be tracked. The forecast runs "
            f"from {span_words(session.months)}. To use earlier months, fit the plan to them."
        )
    if whole.months.start < session.start and first is None:
        notes.append(f"The months before the plan's start, {month_name(session.start)}, are not used.")
    if history.months.stop > session.months.stop:
        notes.append(f"The forecast is carried on to {month_name(history.months[-1])}, to meet the actuals.")
    session = covering(session, history.months, ahead=0)

    early = 0 if first else min(_LOOK_BACK, history.months.start - session.start)
    months = range(history.months.start - early, history.months.stop)
    padded = History(history.places, months, np.pad(history.values, ((0, 0), (early, 0)), constant_values=np.nan))
    forecast = modeled(session, padded.places, months)[..., 0]
    lone = _lone_months(padded, forecast)
    variation = ChanceVariation(padded.without(lone), forecast)
    flags = variation.flags()
    causes = _causes(session, variation, bool(flags), advance)
    return Tracking(
        session, history, forecast[:, early:], variation.spread[:, early:], flags, lone[:, early:], causes, notes
    )


def _lone_months(history: History, forecast: Array) -> Array:
    """A month that is off, between months that are not, is a slip or a one-off. The last may be a beginning."""
    ratios = (history.values + 1) / (forecast + 1)
    lone = np.array([wild_months(each) for each in ratios * (forecast.mean(1, keepdims=True) + 1)])
    ends = [np.flatnonzero(np.isfinite(values))[-1] for values in history.values]
    lone[np.arange(len(ends)), ends] = False
    for flag in ChanceVariation(history.without(lone), forecast).flags():
        row, column = history.places.index(flag.place), flag.months[0] - history.months.start
        lone[row, column] |= len(flag.months) == 1 and column < ends[row]
    return lone


def _causes(session: Session, variation: ChanceVariation, flagged: bool, advance: Callable[[int], None]) -> list[Cause]:
    """Add the best change for as long as it does more than the best of so many would do by chance."""
    possible = suspects(session, variation.history)
    search = Search(primed(session, [t for each in possible for t in each.targets]), variation, advance)
    enough = threshold(len(possible) * len(variation.history.months)) ** 2
    misfits = [variation.misfit(variation.forecast)]
    settled: list[Guess] = []
    rivals: list[Guess] = []
    while possible and len(settled) < _MOST_TOGETHER and misfits[-1] > enough / 2:
        needed = max(enough, _LEAST_SHARE * (misfits[0] - misfits[-1])) if settled else enough / (1 + flagged)
        ranked = search.ranked(possible, settled, needed)
        if not ranked or misfits[-1] - ranked[0].misfit < needed:
            break
        best, *others = ranked
        rivals = [] if settled else others
        settled = search.settled([*settled, best])
        misfits.append(settled[-1].misfit)
    chance = min(float(np.isfinite(variation.history.values).sum()), *misfits)
    gap = misfits[0] - chance
    if not settled or (flagged and misfits[0] - misfits[-1] < _LEAST_EXPLAINED * gap):
        return []
    causes = [Cause(guess, (misfits[i] - misfits[i + 1]) / gap) for i, guess in enumerate(settled)]
    for guess in rivals:
        share = (misfits[0] - guess.misfit) / gap
        repeats = any(_inputs(guess) == _inputs(cause.guess) for cause in causes)
        if (
            share >= _RIVAL_SHARE * causes[0].explains
            and not repeats
            and abs(guess.amount) < _ABSURD
            and len(causes) <= _MOST_RIVALS
        ):
            causes.append(Cause(guess, min(1.0, share), rival=True))
    return causes


def _inputs(guess: Guess) -> set[str]:
    return {target.field.path for target in guess.suspect.targets}
