"""Everything that a visit register can tell."""

from collections.abc import Iterator

import numpy as np

from fpplanner.analysis.estimating.caseload import Caseload, cohort_dropouts
from fpplanner.analysis.estimating.continuation import FEWEST, Continuation
from fpplanner.analysis.estimating.device_rates import device_notes, device_warnings
from fpplanner.analysis.estimating.histories import SLOTS, Histories, Rules
from fpplanner.analysis.estimating.intervals import Intervals
from fpplanner.analysis.estimating.moves import Moves
from fpplanner.analysis.estimating.timing import ON_THE_DAY, Timing
from fpplanner.common.errors import PlanError
from fpplanner.common.text import counted, listing
from fpplanner.data.reading.dates import day_name
from fpplanner.data.register.reader import Register

PROGRAMS = ("general", "postpartum")


class Estimates:
    """Agencies, programs and methods are numbered as in `agencies`, PROGRAMS and `methods`."""

    def __init__(self, register: Register, rules: Rules | None = None) -> None:
        self.register, self.agencies, self.methods = register, register.agencies, register.methods
        if rules and rules.since and rules.since > register.end:
            raise PlanError(f"--from is after the last visit, on {day_name(register.end)}.")
        self.histories = Histories(register, rules or Rules())
        self.timing = Timing(self.histories)
        self.continuation = Continuation(self.timing)
        self.intervals = Intervals(self.timing)
        self.moves = Moves(self.timing)
        self.caseload = Caseload(self.intervals)
        self.cohorts = cohort_dropouts(self.histories, self.caseload)
        self.resupplied = np.flatnonzero(~(self.histories.permanent | self.histories.device)).tolist()
        units = np.unravel_index(np.unique(self.timing.cells // SLOTS), self.histories.shape[:3])
        # Each agency, program and method that has visits.
        self.units: list[tuple[int, int, int]] = list(zip(*(axis.tolist() for axis in units), strict=True))
        self.with_postpartum = sorted({agency for agency, program, _ in self.units if program})

    @property
    def notes(self) -> list[str]:
        """What was assumed."""
        notes = [*self.register.notes, *self.histories.notes]
        if self.histories.under_way:
            women = counted(self.histories.under_way, "woman", "women")
            notes.append(f"{women} began before the records do, so they are left out of the rates for early visits.")
        if undated := [self.methods[m] for m in self.resupplied if not self.histories.has_appointments[m]]:
            which = f" for {listing(undated)}" if len(undated) < len(self.resupplied) else ""
            notes.append(f"There are no appointments{which}, so a woman is due after the usual gap for her visit.")
        return [*notes, *(device_notes(use) if (use := self.histories.device_use) else ())]

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings())

    def _warnings(self) -> Iterator[str]:
        histories, reach = self.histories, self.timing.reach(ON_THE_DAY + 8)
        for name, end in zip(self.agencies, histories.ends, strict=True):
            if end < self.register.end:
                yield f"The records of {name} stop on {day_name(end)}, so its figures are as of then."
        unripe = [self.methods[m] for m in self.resupplied if not self.continuation.ripe[m]]
        if unripe:
            yield f"There are no rates for {listing(unripe)}: fewer than {FEWEST} visits have come due."
        if short := [self.methods[m] for m in self.resupplied if self.continuation.ripe[m] and reach[m] < FEWEST]:
            yield f"The records end too soon to show late returns for {listing(short)}; those rates may be too low."
        half = 0.55 * (self.register.end - self.register.start)  # a little over, for yearly visits in two years
        if cut := [
            self.methods[m] for m in self.resupplied if not histories.has_appointments[m] and histories.usual[m] > half
        ]:
            yield (
                f"The records are short beside the gaps between visits for {listing(cut)}, and have no appointments "
                "to show who is not yet due. Those rates may be far too low; use longer records."
            )
        known = self.caseload.at_end(self.caseload.actives_known).sum(0)
        if partial := [self.methods[m] for m in self.resupplied if not known[m]]:
            yield f"Actives are too few for {listing(partial)}: some were last seen before the records begin."
        if older := [self.methods[m] for m in np.flatnonzero(histories.device) if not known[m]]:
            yield (
                f"Women whose {listing(older, word='or')} went in before the records begin are not counted as having "
                "one. If the records go back to the first insertion, add --wash-in 0."
            )
        if histories.device_use:
            yield from device_warnings(histories.device_use, histories.rules.since)
        if self.register.unreadable_dates > 0.02 * len(self.register.visits):
            yield "Many dates cannot be read. Each missing visit makes a woman look like a dropout."
