"""The reality check: her reports beside the forecast, and what to know when they part."""

from fpplanner.analysis.deciding.swings import Swings
from fpplanner.analysis.reality import DRIFT, drift, reported_gap, reported_lines
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.months import month_key
from fpplanner.common.numbers import about
from fpplanner.common.text import listing
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Series, Table
from fpplanner.report.tables import number
from fpplanner.session.session import Field

_NOTICED = 0.03
_MOST_CHARTED = 24


def _words(results: Results, measure: str, method: str | None) -> str:
    label = results.measure(measure).label
    return f"{results.session.method_label(method)}: {label.lower()}" if method else label


def reality_table(results: Results) -> list[Block]:
    """Last year beside next year, in the measures that she reports."""
    session, lines = results.session, reported_lines(results.session)
    if not lines:
        return []
    rows: list[list[Cell]] = []
    for line in lines:
        ahead = line.next_year(results)
        change = Number(ahead / line.last_year - 1 if line.last_year else None, "percent", signed=True)
        rows.append([_words(results, line.measure, line.method), Number(line.last_year), Number(ahead), change])
    if results.has("cost") and (funding := results.yearly("funding")[0]):
        cost = results.yearly("cost")[0] or 0.0
        change = Number(cost / funding - 1, "percent", signed=True)
        rows.append(["Budget, and cost", number(results, "cost", funding), number(results, "cost", cost), change])
    notes = []
    if any(abs(line.recent - line.last_year) > _NOTICED * line.last_year for line in lines):
        notes.append("Next year goes on from the last three months, which differ from the year's average.")
    if len(session.worked_out) < len(session.agencies):
        notes.append("Patients and visits are those of the agencies that gave reports, and not of the others.")
    long_standing = [
        method
        for method in session.methods
        if session.lasting(method) != "resupplied"
        and any(
            each.services[method].starts and method not in each.report.began for each in session.worked_out.values()
        )
    ]
    if long_standing:
        notes.append(
            f"Users of {listing(map(session.method_words, long_standing))} are counted as if you had long offered "
            "them at this pace. If not, give "
            'the year in which you began: type review at the planning prompt, and add "since 2025" to those figures.'
        )
    return [Table("Reality check", ["", "Last year", "Next year", "Change"], rows, " ".join(notes))]


def history_chart(results: Results) -> list[Block]:
    """The reported visits and their forecast on one chart. A device's visits are its insertions and any removals."""
    session = results.session
    lines = [line for line in reported_lines(session) if line.method]
    split = {line.method for line in lines if line.measure == "revisits"}
    lines = [line for line in lines if line.measure != "visits" or line.method not in split]
    months = range(session.start - _MOST_CHARTED, session.start)
    counts = [
        session.worked_out[agency].report.history(line.measure, str(line.method), session.lasting(str(line.method)))
        for line in lines
        for agency in line.agencies
    ]
    largest = max(counts, key=lambda each: sum(each.values()), default={})
    if len(known := [month for month in months if month in largest]) < 3:
        return []
    past = range(known[0], session.start)
    # A month that some series lacks is drawn with that series' usual figure, so that the line does not dip.
    usual = [sorted(each.values())[len(each) // 2] for each in counts]
    reported = [
        sum(each.get(m, fill) for each, fill in zip(counts, usual, strict=True)) if m in largest else None for m in past
    ]
    ahead = sum(results.rows(line.measure, agency, line.method)[:, 0] for line in lines for agency in line.agencies)
    series = [
        Series("Reported", [*reported, *[None] * len(results.months)]),
        Series("Forecast", [*[None] * len(past), *ahead.tolist()]),  # type: ignore[union-attr]
    ]
    return [Chart("Visits a month, as your reports count them", [*map(month_key, past), *results.months], series)]


def next_years_range(results: Results) -> str:
    session = results.session
    if not (session.worked_out and results.whole_run("visits")):
        return ""
    swings = Swings(session)
    low, high = swings.next_year(results)
    basis = "by the swings in your reports" if swings.from_history else "if reports swing as they usually do"
    visits = about(results.yearly("visits")[0] or 0)
    return f"Expect {visits} visits in the first year ({about(low, 2)} to {about(high, 2)}, {basis})."


def gap_sentence(results: Results) -> str:
    if not (gap := reported_gap(results)):
        return ""
    text = (
        f"With nothing changed, the first year has {Number(gap.next_year)} where your reports give "
        f"{Number(gap.line.recent)} ({_words(results, gap.line.measure, gap.line.method)})."
    )
    if not gap.causes:
        return f"{text} No one input does it. Check those figures against each other and the target group."
    paths = listing((item.path for item in gap.causes), 3)
    return f"{text} The input that does it is {paths}. Correct it, or leave it out."


def drift_sentence(results: Results) -> str:
    if not (found := drift(results)):
        return ""
    session, rising = results.session, found.last > found.first
    verb, too = ("rise", "too few") if rising else ("fall", "too many")
    opening = f"With no input changing, actives {verb} from {Number(found.first)} to {Number(found.last)}"
    if not found.first:
        return (
            f"{opening}, because the plan starts with no patients, as a new program does. If yours is running, give "
            "its patients (initial_actives) or its reported figures."
        )
    if abs(found.target_group_growth) >= DRIFT * 0.8 and (found.target_group_growth > 0) == rising:
        return f"{opening}, as the target group does, by {abs(found.target_group_growth):.0%}."
    starts = "insertions" if found.method in session.devices else "new patients"
    cause = (
        f"{opening}. The {Number(found.method_first)} {session.method_words(found.method)} users at the start are "
        f"{too} "
        f"for {Number(found.starts)} {starts} a month who stay as long as the plan says."
    )
    if all(session.is_worked_out(Field(BY_KEY["initial_actives"], agency)) for agency in session.agencies):
        return f"{cause} That is right if the service is young, or its recent months differ from its past."
    return (
        f"{cause} That is right only if the service has lately {'grown' if rising else 'shrunk'}. Otherwise check "
        "initial_actives and continuation, or give your reported figures in their place."
    )


def cautions(results: Results) -> list[str]:
    return list(filter(None, [gap_sentence(results), drift_sentence(results)]))


def blocks(results: Results) -> list[Block]:
    return [*reality_table(results), *history_chart(results)] or [Paragraph("This plan has no reported figures.")]


def data(results: Results) -> list[dict[str, object]]:
    return [
        {
            "measure": line.measure,
            "method": line.method,
            "last_year": line.last_year,
            "next_year": line.next_year(results),
        }
        for line in reported_lines(results.session)
    ]
