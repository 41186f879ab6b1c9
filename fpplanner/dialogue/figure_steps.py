"""The questions about what she reports: a row for each method, or a year's clients and visits."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.library import method_words
from fpplanner.catalog.reported import MONTHLY, YEARLY
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.common.text import listing
from fpplanner.dialogue.question import Ambiguous, Question
from fpplanner.dialogue.rows import (
    Resolve,
    as_counts,
    as_shares,
    by_name,
    more_rows,
    read_cell,
    read_row,
    show_shares,
    table_rows,
)
from fpplanner.dialogue.step import Step
from fpplanner.session.session import Field, Session, lookup

_SHARES = "reported:shares"
_TOTAL = ""
# The words by which a heading or a typed figure tells its measure. The first that matches wins.
_WORDS = {
    "began": r"since|began|start\w*",
    "removals": r"remov\w*",
    "insertions": r"(re-?)?insert\w*",
    "revisits": r"re-?visits?|return\w*|continuing|old|repeat",
    "new_patients": r"new|first|acceptors?|procedures?",
    "yearly_clients": r"clients|users|women|patients",
    "visits": r"visits|encounters",
}
_ROW = {
    "resupplied": ("new_patients", "revisits"),
    "device": ("insertions", "removals", "began"),
    "permanent": ("new_patients", "began"),
}
_ASKED = {
    "resupplied": ("new clients and revisits", "310, 1050", ""),
    "device": ("insertions and removals", "260, 75", " If you began lately, add the year: 260, 75, since 2025."),
    "permanent": ("procedures", "12", " If you began lately, add the year: 12, since 2025."),
}
_TABLE_TIP = "Give the total, or paste a table with a row for each clinic."
_METHODS_TIP = "Or paste a table with a row for each method."

Figure = tuple[str, str]  # a measure, and its method if it has one


@dataclass(frozen=True)
class Figures:
    """By agency; or under `_TOTAL`, for all of them together."""

    of: dict[str, dict[Figure, float]]

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(method for own in self.of.values() for _, method in own))


def figure_steps(session: Session) -> Iterator[Step]:
    reports = [each.report for each in session.worked_out.values()]
    if all(report.is_yearly for report in reports):
        yield _year_step(session)
        if len(session.methods) > 1:
            yield _mix_step(session)
    else:
        yield from (_method_step(session, method) for method in session.methods)
    if len(reports) > 1 and not any(len(counts) > 1 for report in reports for counts in report.histories.values()):
        yield _shares_step(session)


def _whose(session: Session) -> str:
    agencies = list(session.worked_out)
    return agencies[0] if len(agencies) == 1 else "all your clinics together"


def _measure_called(text: str, among: tuple[str, ...]) -> str | None:
    found = next((name for name, words in _WORDS.items() if re.search(rf"\b({words})\b", text.lower())), None)
    found = "yearly_visits" if found == "visits" and "yearly_visits" in among else found
    return found if found in among else None


def _row(text: str, measures: tuple[str, ...]) -> dict[str, float]:
    names = [name.removeprefix("yearly_").replace("_", " ").replace("began", "the year you began") for name in measures]

    def resolve(words: str) -> str | None:
        measure = _measure_called(words, measures)
        return measure and names[measures.index(measure)]

    body, *year = re.split(r",?\s*\bsince\s+(?=\d{4}$)", text) if "began" in measures else [text]
    body, yearly = re.subn(r"\s+(a|per|each|last) year$", "", body)
    counts = as_counts(read_row(body, names, resolve, least=1))
    row = {measure: counts[name] for measure, name in zip(measures, names, strict=True) if name in counts}
    row = {name: count / 12 if yearly and name in MONTHLY else count for name, count in row.items()}
    return row | {"began": float(year[0])} if year else row


def _read_figures(session: Session, measures: tuple[str, ...], method: str, text: str) -> Figures:
    agencies = list(session.worked_out)
    table = table_rows(text, by_name(agencies)) if len(agencies) > 1 or "\n" in text else None
    if table is None and method and (table := ("\n" in text and table_rows(text, _method_finder(session))) or None):
        return Figures({_TOTAL: _by_method(session, *table)})
    if table is None:
        row = _row(text, measures)
        if (
            list(row) == ["new_patients"]
            and "revisits" in measures
            and row["new_patients"]
            and not re.search(r"[^\d\s.,]", text)
        ):
            readings = {"All visits, new and returning together": "visits", "New clients only": "new_patients"}
            raise Ambiguous(
                {words: Figures({_TOTAL: {(name, method): row["new_patients"]}}) for words, name in readings.items()}
            )
        return Figures({_TOTAL: {(measure, method): count for measure, count in row.items()}})
    header, rows = table
    if missing := [agency for agency in agencies if agency not in rows]:
        raise ValueError(f"The table has no row for {listing(missing)}. Give each a row, with 0 if it has none.")
    columns = [_column(session, heading, measures, method) for heading in header] or [
        (name, method) for name in measures
    ]
    if long := [agency for agency, cells in rows.items() if any(cells[len(columns) :])]:
        raise ValueError(f"The row for {long[0]} has more figures than there are columns. Paste the headings too.")
    cells = {agency: zip(columns, map(read_cell, row), strict=False) for agency, row in rows.items()}
    return Figures(
        {agency: {figure: as_counts({"": cell})[""] for figure, cell in own if cell} for agency, own in cells.items()}
    )


def _method_finder(session: Session) -> Resolve:
    return lambda words: session.method_named(words.strip()) or by_name(session.methods)(words)


def _by_method(session: Session, header: list[str], rows: dict[str, list[str]]) -> dict[Figure, float]:
    """A table with a row for each method. Under "new clients", a device's figure is its insertions."""
    figures = {}
    for method, cells in rows.items():
        own = _ROW[session.lasting(method)]
        measures = [_measure_called(heading, MONTHLY) for heading in header] or list(own[:2])
        if None in measures or any(cells[len(measures) :]):
            raise ValueError("Head the columns with: new clients, revisits, insertions or removals.")
        for measure, cell in zip(measures, map(read_cell, cells), strict=False):
            if measure and cell and (cell.value or measure in own):
                figures[measure, method] = as_counts({"": cell})[""]
    return figures


def _goes_on(session: Session, method: str, text: str) -> bool:
    """Whether an answer is the start of a table of clinics, or of methods."""
    agencies = list(session.worked_out)
    by_method = bool(method) and "\t" in text and more_rows(session.methods, _method_finder(session))(text)
    firsts = [line.split("\t")[0] for line in text.splitlines()]
    if any(map(by_name(agencies), firsts)):
        return more_rows(agencies)(text)
    return by_method or (not any(map(_method_finder(session), firsts)) and more_rows(agencies)(text))


def _column(session: Session, heading: str, measures: tuple[str, ...], method: str) -> Figure:
    """What a pasted table's column counts. It may be of another method than the one asked about."""
    rest = re.sub(
        rf"\b({'|'.join(_WORDS.values())}|fp|total|no|of|unduplicated|annual)\b|[^\w\s-]", " ", heading.lower()
    ).strip()
    own = (by_name(session.methods)(rest) or session.method_named(rest)) if rest and method else method
    measure = _measure_called(heading, (*_ROW[session.lasting(own)], "visits") if own else measures)
    if own is None or not measure:
        example = f"{method} {measures[0].replace('_', ' ')}" if method else "clients"
        raise ValueError(f'The column "{heading[:40]}" is not understood. Head it like "{example}", or leave it out.')
    return measure, own


def _key(agency: str, figure: Figure) -> tuple[str, ...]:
    return ("agencies", agency, "reported", *filter(None, figure))


def _stated(session: Session, agency: str) -> dict[Figure, float]:
    """An agency's figures as they stand."""
    report = session.worked_out[agency].report
    figures = {figure: report.level(*figure) or 0.0 for figure in report.histories}
    figures |= {("began", method): year for method, year in report.began.items()}
    return figures | {
        (name, ""): count for name, count in zip(YEARLY, (report.clients, report.visits), strict=True) if count
    }


def _totals(session: Session, agencies: Sequence[str] | None = None) -> dict[Figure, float]:
    totals: dict[Figure, float] = {}
    for agency in session.worked_out if agencies is None else agencies:
        for figure, count in _stated(session, agency).items():
            totals[figure] = count if figure[0] == "began" else totals.get(figure, 0) + count
    return totals


def _shares(session: Session) -> dict[str, float]:
    """Of all that is reported; equal while nothing is."""
    work = {
        a: sum(count for figure, count in _stated(session, a).items() if figure[0] != "began")
        for a in session.worked_out
    }
    total = sum(work.values())
    return {agency: own / total if total else 1 / len(work) for agency, own in work.items()}


def _shared(totals: dict[Figure, float], shares: dict[str, float]) -> dict[str, dict[Figure, float]]:
    return {
        agency: {figure: count if figure[0] == "began" else count * share for figure, count in totals.items()}
        for agency, share in shares.items()
    }


def _with_figures(replaced: list[Figure], session: Session, figures: Figures) -> Session:
    """`replaced` are cleared first. An answer with no figures at all is Enter, and changes nothing."""
    if not figures.of:
        return session
    replaced = [figure for figure in replaced if not figures.methods or figure[1] in figures.methods]
    by_agency = _shared(figures.of[_TOTAL], _shares(session)) if _TOTAL in figures.of else figures.of
    for agency, own in by_agency.items():
        for figure in dict.fromkeys([*replaced, *own]):
            key = _key(agency, figure)
            if figure[1] and not isinstance(lookup(session.data, key[:-1]), dict | None):
                session = session.put(key[:-1], None)  # one figure stood for the only method
            session = session.put(
                key, tidy(round(own[figure], 1 if own[figure] >= 100 else 3)) if figure in own else None
            )
            if lookup(session.data, key[:-1]) == {} and figure[1]:
                session = session.put(key[:-1], None)
    return session


def with_figures_passed_on(before: Session, after: Session) -> Session:
    """Where new names take the place of others, they share those figures, so that her totals stand."""
    gone = [each for each in before.worked_out if each not in after.agencies]
    new = [each for each in after.worked_out if each not in before.agencies]
    if not (new and (totals := _totals(before, gone))):
        return after
    return _with_figures([], after, Figures(_shared(totals, dict.fromkeys(new, 1 / len(new)))))


def _said(figures: Figures) -> str:
    totals: dict[Figure, float] = {}
    for own in figures.of.values():
        for figure, count in own.items():
            totals[figure] = count if figure[0] == "began" else totals.get(figure, 0) + count
    words = _show(totals, with_methods=len(figures.methods) > 1)
    return f"Taken as {words}{'' if _TOTAL in figures.of else ', in all'}." if totals else ""


def _show(figures: dict[Figure, float], with_methods: bool = False) -> str:
    return ", ".join(
        f"since {count:.0f}"
        if measure == "began"
        else " ".join(
            filter(
                None,
                [
                    plain_number(round(count) if count >= 100 else count, 5),
                    method if with_methods else "",
                    measure.removeprefix("yearly_").replace("_", " "),
                ],
            )
        )
        for (measure, method), count in figures.items()
    )


def _settled(figures: Figures) -> list[str]:
    """A table of clinics needs no shares, and a wide one answers for several methods."""
    by_clinic = bool(figures.of) and _TOTAL not in figures.of
    return [*([_SHARES] if by_clinic else []), *(f"reported:{method}" for method in figures.methods if method)]


def _figures_step(
    session: Session, name: str, text: str, help: str, unit: str, measures: tuple[str, ...], method: str
) -> Step:
    own = {figure: count for figure, count in _totals(session).items() if figure[1] == method}
    question = Question(
        text,
        help,
        unit,
        Figures({}),
        _show(own) or "none",
        partial(_read_figures, session, measures, method),
        tip=_TABLE_TIP if len(session.worked_out) > 1 else (_METHODS_TIP if method else ""),
        more=partial(_goes_on, session, method),
        said=_said,
    )
    replaced = [(measure, method) for measure in ((*MONTHLY, "began") if method else YEARLY[1:])]
    return Step(f"reported:{method or 'year'}", name, question, partial(_with_figures, replaced), settles=_settled)


def _method_step(session: Session, method: str) -> Step:
    lasting = session.lasting(method)
    what, example, more = _ASKED[lasting]
    return _figures_step(
        session,
        f"{session.method_words(method)}: {what} a month",
        f"{session.method_label(method)}: how many {what} in an average month, at {_whose(session)}?",
        "Average the last few monthly reports, or give the year's totals and add the words a year. Sums such as "
        f"310+70 are fine. Put ? for a figure that you do not have.{more}",
        f"such as {example}",
        _ROW[lasting],
        method,
    )


def _year_step(session: Session) -> Step:
    return _figures_step(
        session,
        "clients and visits a year",
        f"How many clients, and how many visits, did {_whose(session)} have last year?",
        "Clients count each woman once, however often she came: the unduplicated users of an annual report. Visits "
        "are its encounters. Count only those who have one of your methods. Put ? for visits if you do not know them.",
        "such as 5200, 7900",
        YEARLY,
        "",
    )


def shares_question(
    text: str, help: str, names: list[str], now: dict[str, float], session: Session | None = None
) -> Question:
    """One row of counts or percentages. With a session the names are its methods, and brands will do."""

    def resolve(words: str) -> str | None:
        return by_name(names)(words) or (session.method_named(words) if session else None)

    def more(text: str) -> bool:
        return "\t" in text and more_rows(names, resolve)(text)

    return Question(
        text,
        help,
        f"counts or percentages, in this order: {', '.join(map(method_words, names))}",
        now,
        show_shares(now),
        lambda answer: as_shares(read_row(answer, names, resolve), names),
        more=more,
        said=lambda shares: f"Taken as {show_shares(shares)}.",
    )


def _mix_step(session: Session) -> Step:
    entry, methods = BY_KEY["reported.method_mix"], list(session.methods)
    given = next((each.report.mix for each in session.worked_out.values() if each.report.mix), None)
    now = {method: given.get(method, 0.0) if given else float(tidy(1 / len(methods), 6)) for method in methods}

    def apply(plan: Session, mix: dict[str, float]) -> Session:
        for agency in [name for name, own in plan.worked_out.items() if mix is not now or not own.report.mix]:
            plan = plan.put(Field(entry, agency).key, {method: tidy(share, 6) for method, share in mix.items()})
        return plan

    question = shares_question(
        "How many of those clients had each method at their last visit?", entry.help, methods, now, session
    )
    return Step("reported:mix", "clients by method", question, apply)


def _shares_step(session: Session) -> Step:
    now = _shares(session)

    def apply(plan: Session, shares: dict[str, float]) -> Session:
        return plan if shares is now else _with_figures([], plan, Figures(_shared(_totals(plan), shares)))

    help = (
        "Each clinic's clients or visits will do, or its percentage. Every figure is shared out in these proportions."
    )
    question = shares_question("How is that work shared among the clinics?", help, list(session.worked_out), now)
    return Step(_SHARES, "each clinic's share", question, apply)
