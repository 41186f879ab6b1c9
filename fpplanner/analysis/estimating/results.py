"""A register's estimates as plain rows. They are the JSON, and the tables are made from them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from fpplanner.analysis.estimating.caseload import AT_CHECKUP, GENERAL, HORIZONS, ON_WARD
from fpplanner.analysis.estimating.continuation import FEWEST, Rate
from fpplanner.analysis.estimating.device_rates import discontinuation, replacement
from fpplanner.analysis.estimating.histories import LAST, SLOTS, WARD
from fpplanner.analysis.estimating.records import PROGRAMS, Estimates
from fpplanner.analysis.estimating.timing import CLASSES
from fpplanner.common.months import month_key
from fpplanner.data.register.reader import ALL

Row = dict[str, Any]
ACTUALS = ("month", "agency", "method", "new_patients", "revisits", "insertions", "removals", "actives")


def _share(part: float, women: float) -> float | None:
    return float(part / women) if women >= FEWEST else None


def _rate(rate: Rate) -> Row:
    return {"rate": rate.value, "women": rate.women, "standard_error": rate.error, "equation_22": rate.urban}


class Findings:
    def __init__(self, estimates: Estimates) -> None:
        self.estimates, self.caseload = estimates, estimates.caseload
        self.agencies = [None if name == ALL else name for name in estimates.agencies]
        self.methods = [None if name == ALL else name for name in estimates.methods]
        self.pairs = sorted({(agency, method) for agency, _, method in estimates.units})

    def _place(self, agency: int, method: int) -> Row:
        return {"agency": self.agencies[agency], "method": self.methods[method]}

    def continuation(self) -> Iterator[Row]:
        for agency, program, method in self.estimates.units:
            for visit in range(1, LAST + 1):
                if rate := self.estimates.continuation.of_cell(agency, program, method, visit):
                    place = {**self._place(agency, method), "program": PROGRAMS[program]}
                    yield {**place, "visit": visit, "and_later": visit == LAST, **_rate(rate)}

    def continuation_by_method(self) -> Iterator[Row]:
        for group, rate in self.estimates.continuation.by_method.items():
            method, visit = divmod(group, SLOTS)
            if 1 <= visit <= LAST:
                yield {"method": self.methods[method], "visit": visit, "and_later": visit == LAST, **_rate(rate)}

    def pooled(self) -> Iterator[Row]:
        """The rates that a plan gets in place of thin cells."""
        for agency, program, method in self.estimates.units:
            for visit, rate in enumerate(self.estimates.continuation.for_plan(agency, program, method), 1):
                if rate.pooled:
                    place = {**self._place(agency, method), "program": PROGRAMS[program]}
                    yield {**place, "visit": visit, "pooled": rate.pooled, **_rate(rate)}

    def intervals(self) -> Iterator[Row]:
        """For each method over all visits, where `visit` is None, and then by visit number."""
        for method in self.estimates.resupplied:
            for visit in (None, *range(1, LAST + 1)):
                if found := self.estimates.intervals.of(method, slot=visit):
                    known = found.returns >= FEWEST and self.estimates.continuation.ripe[method]
                    yield {
                        "method": self.methods[method],
                        "visit": visit,
                        "months": found.mean if known else None,
                        "booked": found.booked,
                        "returns": found.returns,
                    }

    def timing(self) -> Iterator[Row]:
        for method in self.estimates.resupplied:
            shares, interval = self.estimates.intervals.classes(method), self.estimates.intervals.of(method)
            if shares and interval and interval.returns >= FEWEST and self.estimates.continuation.ripe[method]:
                for number, ((words, *_), share) in enumerate(zip(CLASSES, shares, strict=True), 1):
                    yield {"method": self.methods[method], "class": number, "when": words, "share": share}

    def switching(self, in_full: bool = True) -> Iterator[Row]:
        """In full, as in Table III: by agency, and by whether her last visit was there too."""
        groups = self.estimates.moves.by_new_method(
            lambda each: (each.to_agency * in_full, in_full and each.agency != each.to_agency, each.method, each.visit)
        )
        taken = {(key[2], to) for key, shares in groups.items() for to in shares.weights if to != key[2]}
        for (agency, moved, method, visit), shares in sorted(groups.items()):
            for to in sorted(to for old, to in taken if old == method):
                place = {"agency": self.agencies[agency], "from_another_agency": moved} if in_full else {}
                yield {
                    **place,
                    "method": self.methods[method],
                    "to_method": self.methods[to],
                    "visit": visit,
                    "rate": shares.of(to) if shares.enough else None,
                    "women": shares.women,
                }

    def transfers(self) -> Iterator[Row]:
        groups = self.estimates.moves.by_new_agency(lambda each: (each.agency, each.visit > 1))
        for (agency, later), shares in sorted(groups.items()):
            for to in sorted(set(shares.weights) - {agency}):
                yield {
                    "agency": self.agencies[agency],
                    "to_agency": self.agencies[to],
                    "after": "later visits" if later else "first visit",
                    "rate": shares.of(to) if shares.enough else None,
                    "women": shares.women,
                }

    def referrals(self) -> Iterator[Row]:
        """Where the records note them."""
        moves, timing = self.estimates.moves, self.estimates.timing
        moved = {agency: 1 - shares.of(agency) for agency, shares in moves.arrivals()}
        for agency in np.flatnonzero(moves.referred).tolist():
            visits, referred = int(timing.visits[timing.agency == agency].sum()), int(moves.referred[agency])
            yield {
                "agency": self.agencies[agency],
                "referred": referred,
                "rate": _share(referred, visits),
                "moved": moved.get(agency),
            }

    def patients(self) -> Iterator[Row]:
        caseload = self.caseload
        actives, recorded = caseload.at_end(caseload.actives), caseload.at_end(caseload.recorded)
        intakes = [caseload.intake(agency) for agency in range(len(self.agencies))]
        for agency, method in self.pairs:
            intake = intakes[agency]
            women, enough = intake.women.sum(0) if intake else None, intake and intake.counted >= FEWEST
            yield {
                **self._place(agency, method),
                "month": month_key(caseload.first + int(caseload.now[agency])),
                "actives": float(actives[agency, method]),
                "recorded_actives": int(recorded[agency, method]),
                "new_a_month": None if women is None else float(women[method]),
                "mix": float(women[method] / women.sum()) if enough and women is not None else None,
                "months_averaged": intake.months if intake else None,
            }

    def devices(self) -> Iterator[Row]:
        """For each device: all agencies together, where `agency` is None, and then each if there are several."""
        caseload, histories = self.caseload, self.estimates.histories
        if (use := histories.device_use) is None:
            return
        in_place = caseload.at_end(caseload.in_place)
        for method in use.devices:
            own = [a for a, m in self.pairs if m == method]
            for agency in (None, *(own if len(self.agencies) > 1 else ())):
                where = slice(None) if agency is None else agency
                stopping = discontinuation(use, method, histories.rules.since, agency)
                yield {
                    "agency": None if agency is None else self.agencies[agency],
                    "method": self.methods[method],
                    "insertions": int(caseload.insertions[where, method].sum()),
                    "removals": int(caseload.removals[where, method].sum()) if use.has_removals[method] else None,
                    "in_place": float(in_place[where, method].sum()),
                    "discontinuation": stopping.value,
                    "standard_error": stopping.error,
                    "women": stopping.women,
                    "replacement": replacement(use, method).value if agency is None else None,
                }

    def monthly(self) -> Iterator[Row]:
        """Whole months only. A figure that the records cannot give is None."""
        caseload, use = self.caseload, self.estimates.histories.device_use
        totals = caseload.new.sum(1)
        for month in range(len(caseload.months)):
            for agency, method in self.pairs:
                at = agency, method, month
                if caseload.whole[at]:
                    new, all_known = int(caseload.new[at]), caseload.new_known[agency, :, month].all()
                    followed = use is not None and self.estimates.histories.device[method]
                    removals_shown = use is not None and followed and use.has_removals[method]
                    yield {
                        "month": month_key(caseload.first + month),
                        **self._place(agency, method),
                        "new_patients": new if caseload.new_known[at] else None,
                        "revisits": int(caseload.revisits[at]) if caseload.new_known[at] else None,
                        "insertions": int(caseload.insertions[at]) if followed and caseload.new_known[at] else None,
                        "removals": int(caseload.removals[at]) if removals_shown else None,
                        "actives": float(caseload.actives[at]) if caseload.actives_known[at] else None,
                        "recorded_actives": int(caseload.recorded[at]) if caseload.recorded_known[at] else None,
                        "mix": _share(new, totals[agency, month]) if all_known else None,
                    }

    def postpartum(self) -> Iterator[Row]:
        timing = self.estimates.timing
        returns = self.estimates.continuation.pool(timing.agency, timing.slot == WARD)
        for agency in self.estimates.with_postpartum:
            intake, back = self.caseload.intake(agency), returns.get(agency, Rate(0))
            women = [float(each) for each in intake.women.sum(1)] if intake else [None] * 3
            sterilized = float(intake.women[ON_WARD, self.estimates.histories.permanent].sum()) if intake else None
            yield {
                "agency": self.agencies[agency],
                "on_ward_a_month": women[ON_WARD],
                "sterilized_a_month": sterilized,
                "at_checkup_a_month": women[AT_CHECKUP],
                "general_a_month": women[GENERAL],
                "checkup_return": back.value,
                "women": back.women,
                "standard_error": back.error,
            }

    def dropout(self, by: str) -> Iterator[Row]:
        """Reynolds' rates, by "agency", "method" or "cohort" (the month of enrolling)."""
        cohorts = self.estimates.cohorts
        labels: dict[str, Sequence[str | None]] = {"agency": self.agencies, "method": self.methods}
        labels["cohort"] = [month_key(month) for month in self.caseload.months]
        others = tuple(axis for axis, name in enumerate(labels, 1) if name != by)
        acceptors, dropouts = cohorts.acceptors.sum(others), cohorts.dropouts.sum(others)
        for place, label in enumerate(labels[by]):
            for months, women, gone in zip(HORIZONS, acceptors[:, place], dropouts[:, place], strict=True):
                if women:
                    yield {by: label, "months": months, "rate": _share(gone, women), "women": int(women)}

    def to_dict(self) -> Row:
        estimates, register = self.estimates, self.estimates.register
        tables = (
            self.continuation,
            self.continuation_by_method,
            self.pooled,
            self.intervals,
            self.timing,
            self.switching,
            self.transfers,
            self.referrals,
            self.patients,
            self.devices,
            self.monthly,
            self.postpartum,
        )
        return {
            **{table.__name__: list(table()) for table in tables},
            "dropout": {by: list(self.dropout(by)) for by in ("agency", "method", "cohort")},
            "records": {
                "visits": len(register.visits),
                "women": estimates.histories.women,
                "under_way": estimates.histories.under_way,
                "first_day": date.fromordinal(register.start).isoformat(),
                "last_day": date.fromordinal(register.end).isoformat(),
            },
            "rows": [vars(remark) for remark in register.remarks],
            "notes": estimates.notes,
            "warnings": estimates.warnings,
        }
