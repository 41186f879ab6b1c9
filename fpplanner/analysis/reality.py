"""A forecast against what is known: last year's reports beside next year, and why a forecast drifts."""

from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.budget_split import first_year
from fpplanner.analysis.changes.present import without_limits
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.reported import MONTHLY
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.session.edits import put_raw
from fpplanner.session.future import with_nothing_changed
from fpplanner.session.reported import Report
from fpplanner.session.session import Field, Session

FAR = 0.15  # of a reported figure
DRIFT = 0.25  # of the actives
_FEW = 60  # women a year, among whom a share means little
_MOST_SUSPECTS = 40


@dataclass(frozen=True)
class Line:
    """One of her measures, over the agencies that report it."""

    measure: str
    method: str | None
    agencies: tuple[str, ...]
    last_year: float  # the last twelve months of a history, and otherwise as reported
    recent: float  # a year at the level that the plan starts from

    def next_year(self, results: Results) -> float:
        months = results.year_spans[0]
        women = sum(float(results.rows(self.measure, agency, self.method)[months].sum()) for agency in self.agencies)
        return women * 12 / months.stop

    def gap(self, results: Results) -> float:
        return (self.next_year(results) - self.recent) / max(self.recent, _FEW)


def reported_lines(session: Session) -> list[Line]:
    figures: dict[tuple[str, str | None], dict[str, tuple[float, float]]] = {}
    for agency, worked in session.worked_out.items():
        for measure, figure in (("clients", worked.report.clients), ("visits", worked.report.visits)):
            if figure:
                figures.setdefault((measure, None), {})[agency] = figure, figure
        for method in session.methods:
            for measure, counts in _counts(session, worked.report, method).items():
                recent = (
                    worked.services[method].starts if measure == "insertions" else worked.report.level(measure, method)
                )
                figures.setdefault((measure, method), {})[agency] = (
                    12 * float(np.mean(counts[-12:])),
                    12 * (recent or 0),
                )
    order = [None, *session.methods]
    return [
        Line(measure, method, tuple(own), sum(each[0] for each in own.values()), sum(each[1] for each in own.values()))
        for (measure, method), own in sorted(figures.items(), key=lambda each: order.index(each[0][1]))
    ]


def _counts(session: Session, report: Report, method: str) -> dict[str, list[float]]:
    """By the measure that the plan counts them as."""
    match session.lasting(method):
        case "device":
            counts = {"insertions": report.insertions(method), "removals": report.counts(method, "removals")}
        case "permanent":
            counts = {measure: report.counts(method, measure) for measure in ("new_patients", "visits")}
        case _:
            counts = {measure: report.counts(method, measure) for measure in MONTHLY}
    return {measure: own for measure, own in counts.items() if own}


@dataclass(frozen=True)
class Gap:
    """With nothing changed, year 1 is far from a reported figure."""

    line: Line
    next_year: float
    causes: list[Field]  # one input, at each agency that gives it; none if no single input does it


def _unchanged(results: Results, months: int) -> Results:
    session = with_nothing_changed(results.session)
    if session is results.session and len(session.months) >= months:
        return results
    return forecast(session.put(("months",), months), detail=False)


def reported_gap(results: Results) -> Gap | None:
    """The widest gap, and the given input whose leaving out closes it most."""
    if not (lines := reported_lines(results.session)):
        return None
    steady = _unchanged(results, 12)
    line = max(lines, key=lambda each: abs(each.gap(steady)))
    if abs(widest := line.gap(steady)) <= FAR:
        return None
    session, best, causes = steady.session.put(("months",), 12), 0.7 * abs(widest), []
    for fields in list(_given_inputs(session).values())[:_MOST_SUSPECTS]:
        without = session
        for item in fields:
            without = without.put(item.key, None)
        try:
            left = abs(line.gap(forecast(without, detail=False)))
        except PlanError:
            continue
        if left < best:
            best, causes = left, fields
    return Gap(line, line.next_year(steady), causes)


def _given_inputs(session: Session) -> dict[tuple[str, str], list[Field]]:
    """Those of the plan's own that could move its visits: each agency's together, and each method's apart."""
    found: dict[tuple[str, str], list[Field]] = {}
    for item in session.fields():
        entry = item.input
        is_price = entry.parts[-2] == "costs" and entry.key != "costs.budget"
        is_apart = entry.parts[-2] in ("reported", "funders", "staffing") or entry.parts[-1] in ("unit_cost", "life")
        is_needed = entry.owner == "methods" and session.default(item) is None
        if session.raw(item) is not None and entry.is_numeric and not (is_price or is_apart or is_needed):
            found.setdefault((entry.key, item.owner if entry.owner == "methods" else ""), []).append(item)
    return found


@dataclass(frozen=True)
class Drift:
    """The actives move far though no input changes. `method` is the one that moves most."""

    first: float
    last: float
    method: str
    method_first: float
    method_last: float
    starts: float  # of that method, in the first month
    target_group_growth: float


def drift(results: Results) -> Drift | None:
    def ends(each: Results) -> tuple[float, float]:
        return float(each.run.first_actives.sum()), each.whole_run("actives") or 0.0

    def drifts(first: float, last: float) -> bool:
        return abs(last - first) >= DRIFT * first and abs(last - first) >= 1

    if not drifts(*ends(results)):
        return None
    steady = _unchanged(results, len(results.months))
    if not drifts(*ends(steady)):
        return None
    session, firsts = steady.session, steady.run.first_actives.sum(0)[:, 0]
    moves = steady.run.series["actives"][-1].sum(0)[:, 0] - firsts
    position = int(np.argmax(moves * np.sign(moves.sum())))
    method, size = session.methods[position], session.value("population.size")
    starts = steady.rows("insertions" if method in session.devices else "new_patients", method=method)[0, 0]
    growth = (steady.whole_run("target_group") or 0) / size - 1 if size else 0.0
    return Drift(
        *ends(steady), method, float(firsts[position]), float(firsts[position] + moves[position]), float(starts), growth
    )


_NOTE = "the reported new patients, less those from other sources"
_SOURCES = {"outreach", "follow_up", "advertising", "abortion"}
_ROUNDS = 2  # follow-up and advertising grow with the walk-ins themselves


def less_other_sources(session: Session) -> Session:
    """The plan, with walk-ins that leave each agency's new patients as reported.

    Those include the women whom outreach, advertising or a ward brings, who must not count twice.
    """
    items = [Field(BY_KEY["general.requests"], agency) for agency in session.worked_out]
    items = [item for item in items if session.raw(item) is None or session.notes.get(item.key) == _NOTE]
    for _ in range(_ROUNDS if items and _SOURCES & set(session.options) else 0):
        results = first_year(without_limits(session))
        for item in items:
            worked = session.worked_out[item.owner]
            extra = (results.whole_run("new_patients", item.owner) or 0) / 12 - worked.new
            if abs(extra) > 1e-3 * worked.new and worked.accepting:
                session = put_raw(session, item, tidy(max(0, session.tree(item) - extra / worked.accepting), 4), _NOTE)
    return session
