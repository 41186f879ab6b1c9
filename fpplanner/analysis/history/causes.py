"""Finding the input, the month and the size that best close the gap between a forecast and the actuals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpplanner.analysis.history.chance_variation import ChanceVariation
from fpplanner.analysis.history.observed import modeled
from fpplanner.analysis.history.shifts import Shift, varied
from fpplanner.analysis.history.suspects import Suspect
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session

_TRIAL = 0.4  # the amount by which each suspect is first moved, up and down
_SHORT_LIST = 10
_NEARBY = 2  # months on each side that are tried exactly
_AS_WELL = 4.0  # more misfit than the best: two standard deviations
_NUDGE = 0.01
_LARGEST = 16.0


@dataclass(frozen=True)
class Guess:
    suspect: Suspect
    month: int
    amount: float
    misfit: float = np.inf  # what is left with it
    window: range = range(0)  # the starting months that fit about as well

    def shifts(self, amount: Array | float | None = None) -> list[Shift]:
        since = self.month if self.suspect.dated else None
        return [Shift(each, self.amount if amount is None else amount, since) for each in self.suspect.targets]

    @property
    def score(self) -> float:
        """Lower is likelier. A small change is likelier than a huge one, and a method's rise than the others' fall."""
        falling_share = self.amount < 0 and self.suspect.targets[0].field.input.adds_to_one
        return self.misfit + self.suspect.handicap + 2 * float(np.log1p(self.amount**2)) + falling_share


class Search:
    """Each step tries all its guesses as rows of one engine call."""

    def __init__(self, session: Session, variation: ChanceVariation, advance: Callable[[int], None]) -> None:
        self.session, self.variation, self.advance = session, variation, advance
        self.months = variation.history.months

    def counts(self, settled: Sequence[Guess], rows: Sequence[Sequence[Guess]]) -> Array:
        """[place, month, row], with the settled guesses in every row."""
        shifts = [shift for guess in settled for shift in guess.shifts()]
        for position, guesses in enumerate(rows):
            only_here = np.arange(len(rows)) == position
            shifts += [shift for guess in guesses for shift in guess.shifts(guess.amount * only_here)]
        counts = modeled(varied(self.session, shifts), self.variation.history.places, self.months)
        self.advance(1)
        return np.broadcast_to(counts, (*counts.shape[:2], len(rows)))

    def ranked(self, suspects: Sequence[Suspect], settled: Sequence[Guess], needed: float) -> list[Guess]:
        """The best further change of each of the likelier suspects, best first.

        There are none if the rough screen finds nothing near the `needed` fall in misfit.
        """
        guesses, gain = self._screened(suspects, settled)
        if gain < 0.7 * needed:
            return []
        for _ in range(2):
            nearby = [
                replace(guess, month=month)
                for guess in guesses
                for month in self.months
                if abs(month - guess.month) <= _NEARBY * guess.suspect.dated
            ]
            sized = sorted(self._sized(nearby, settled, 3), key=lambda guess: guess.score)
            guesses = list({id(guess.suspect): guess for guess in reversed(sized)}.values())
            guesses = sorted(guesses, key=lambda guess: guess.score)[: _SHORT_LIST // 2 + 1]
        return guesses

    def _screened(self, suspects: Sequence[Suspect], settled: Sequence[Guess]) -> tuple[list[Guess], float]:
        """A change made later has much the same effect, later; so one run of each stands for every month."""
        trials = [Guess(each, self.months[0], amount) for each in suspects for amount in (_TRIAL, -_TRIAL)]
        counts = self.counts(settled, [[], *([trial] for trial in trials)])
        effects, gap = counts[..., 1:] - counts[..., :1], self._gaps(counts[..., :1])[:, 0]
        gains, sizes = np.zeros((2, len(self.months), len(trials)))
        for delay in range(len(self.months)):
            later = self.variation.whitened(np.pad(effects, ((0, 0), (delay, 0), (0, 0)))[:, : len(self.months)])
            sizes[delay] = np.maximum(gap @ later, 0) / np.maximum((later**2).sum(0), 1e-18)
            gains[delay] = sizes[delay] * (gap @ later) * [trial.suspect.dated or not delay for trial in trials]
        best: dict[int, Guess] = {}
        for column in np.argsort([trial.suspect.handicap for trial in trials] - gains.max(0), kind="stable"):
            delay, trial = int(gains[:, column].argmax()), trials[column]
            amount = _stepped(trial.suspect, trial.amount * sizes[delay, column])
            best.setdefault(id(trial.suspect), replace(trial, month=self.months[delay], amount=amount))
        return list(best.values())[:_SHORT_LIST], float(gains.max())

    def _gaps(self, counts: Array) -> Array:
        return self.variation.whitened(self.variation.history.values[..., None] - counts)

    def _sized(self, guesses: Sequence[Guess], settled: Sequence[Guess], steps: int) -> list[Guess]:
        """Gauss-Newton steps on each guess's amount, keeping the best that each has had."""
        best, trying = [replace(guess, misfit=np.inf) for guess in guesses], list(guesses)
        for _ in range(steps):
            nudged = [replace(guess, amount=guess.amount - _NUDGE) for guess in trying]
            gaps, beside = np.split(self._gaps(self.counts(settled, [[g] for g in (*trying, *nudged)])), 2, axis=1)
            slopes = (beside - gaps) / _NUDGE
            moves = (slopes * gaps).sum(0) / np.maximum((slopes**2).sum(0), 1e-12)
            for i, (guess, misfit) in enumerate(zip(trying, (gaps**2).sum(0), strict=True)):
                if misfit < best[i].misfit:
                    best[i] = replace(guess, misfit=float(misfit))
                    amount = guess.amount + _stepped(guess.suspect, moves[i])
                else:
                    amount = (guess.amount + best[i].amount) / 2
                trying[i] = replace(guess, amount=float(np.clip(amount, -_LARGEST, _LARGEST)))
        return best

    def settled(self, guesses: Sequence[Guess]) -> list[Guess]:
        """Each tried in every month, and sized beside the others: alone, it had to explain more than its part."""
        guesses = list(guesses)
        for position in [*range(len(guesses))] * min(2, len(guesses)):
            guess, others = guesses[position], guesses[:position] + guesses[position + 1 :]
            months = self.months if guess.suspect.dated else self.months[:1]
            sized = self._sized([replace(guess, month=month) for month in months], others, 2)
            best = min(sized, key=lambda each: each.score)
            close = [each.month for each in sized if each.score <= best.score + _AS_WELL]
            guesses[position] = replace(best, window=range(close[0], close[-1] + 1))
        return guesses


def _stepped(suspect: Suspect, move: float) -> float:
    """The amount for a move that was worked out on a straight line. A count's effect is in proportion to it."""
    if suspect.targets[0].field.input.unit.kind == "share":
        return float(np.clip(move, -2, 2))
    return float(np.clip(np.log(max(1 + move, 0.1)), -_LARGEST, _LARGEST))
