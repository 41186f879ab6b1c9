"""The clinic sessions, sites and staff that a forecast's visits need, by agency and year."""

from collections.abc import Sequence
from dataclasses import asdict
from statistics import fmean

from fpplanner.analysis.results import Results
from fpplanner.calculators.staffing import Ratios, needs
from fpplanner.catalog.input import Axis
from fpplanner.catalog.staffing import STAFFING
from fpplanner.session.subscripts import Label, Node, pick, used_labels

Yearly = dict[str, list[float | None]]  # by figure, one value a year
_Month = dict[str, float | None]

FIGURES = {
    "visits": "Visits",
    "sessions": "Clinic sessions",
    "weekly_sessions": "Sessions a week",
    "sites": "Sites needed",
    "peak_sites": "Sites needed, busiest month",
    "sessions_per_site": "Sessions a week at each site",
    "clinician_sessions": "Clinician sessions a week",
    "clinicians": "Clinicians",
    "nurses": "Nurses and aides",
}
_SUMMED = ("visits", "sessions")  # over a year; the other figures are levels
_RENAMED = {
    "centers": "sites",
    "sessions_per_center": "sessions_per_site",
    "physician_sessions": "clinician_sessions",
    "physicians": "clinicians",
}
_NO_VISITS = 1e-9


def staffing_by_agency(results: Results) -> dict[str, Yearly]:
    session = results.session
    trees = {entry.parts[-1]: session.value(entry.key) for entry in STAFFING}
    yearly = {}
    for agency in session.agencies:
        months = _months(results, agency, trees)
        years = [_year(months[span]) for span in results.year_spans]
        yearly[agency] = {name: [year[name] for year in years] for name in FIGURES}
    return yearly


def staffing_total(agencies: dict[str, Yearly]) -> Yearly:
    """Sessions at each site have no sum."""
    return {
        name: [sum(filter(None, year), 0.0) for year in zip(*(each[name] for each in agencies.values()), strict=True)]
        for name in FIGURES
        if name != "sessions_per_site"
    }


def _months(results: Results, agency: str, trees: dict[str, Node]) -> list[_Month]:
    methods = results.session.methods if "method" in used_labels(*trees.values()) else [None]
    flows = {
        method: [results.rows(name, agency, method)[:, 0].tolist() for name in ("new_patients", "revisits")]
        for method in methods
    }
    months = []
    for position, month in enumerate(results.session.months):
        visits = sessions = with_clinician = 0.0
        for method, (new, returning) in flows.items():
            where: dict[Axis, Label] = {"month": month, "agency": agency, "method": method}
            ratio = {name: pick(tree, where) for name, tree in trees.items()}
            first_visits = new[position] * ratio["first_visit_length"]
            visits += new[position] + returning[position]
            sessions += (first_visits + returning[position]) / ratio["visits_per_session"]
            with_clinician += first_visits + returning[position] * (1 - ratio["supply_only"])
        ratios = Ratios(  # none of these goes by method
            ratio["weeks_open"],
            ratio["sessions_per_site"],
            ratio["visits_per_clinician"],
            ratio["sites"],
            ratio["nurses_per_session"],
            ratio["staff_sessions"],
        )
        needed = asdict(needs(sessions, with_clinician, 1 / 12, ratios))
        months.append({"visits": visits} | {_RENAMED.get(name, name): value for name, value in needed.items()})
    return months


def _year(months: Sequence[_Month]) -> _Month:
    """Levels are averaged over the months with visits, so that opening in July does not halve the staff."""
    working = [month for month in months if (month["visits"] or 0) > _NO_VISITS] or months
    year: _Month = {}
    for name in months[0]:
        values = [value for month in working if (value := month[name]) is not None]
        year[name] = sum(values) if name in _SUMMED else fmean(values) if values else None
    return year | {"peak_sites": max(month["sites"] or 0.0 for month in months)}
