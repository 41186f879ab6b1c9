"""A caseload estimate, the dropout rates of cohorts, and Reynolds' two tables of factors."""

from collections.abc import Sequence
from dataclasses import asdict
from statistics import fmean
from typing import Any

from fpplanner.calculators.caseload import NEAR, Caseload, Program, active_factors, served_factors
from fpplanner.calculators.dropout import Cohort, pooled
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import counted, listing, sentence_case
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Table, Tidy

TITLE = "Caseload (Reynolds' method)"
_FEW_WOMEN = 25


def joined(reports: Sequence[Report]) -> Report:
    """One report of several parts. Its CSV is the first part's if that is alone, and otherwise every table."""
    return Report(
        TITLE,
        lambda: [block for report in reports for block in report.blocks()],
        lambda: {key: value for report in reports for key, value in report.data().items()},
        reports[0].tidy if len(reports) == 1 else None,
    )


def percent(share: float) -> str:
    return f"{plain_number(share * 100, 4)}%"


def period_heading(caseload: Caseload) -> str:
    period = caseload.program.period
    return sentence_case(period.unit if period.count == 1 else "period")


def period_words(caseload: Caseload, position: int) -> str:
    """year 3, or 1972"""
    label = caseload.labels[position]
    dated = caseload.program.start is not None and caseload.program.period.whole_months
    return label if dated else f"{period_heading(caseload).lower()} {label}"


def caseload_report(caseload: Caseload) -> Report:
    columns = {
        "acceptors": caseload.acceptors,
        "served": caseload.served,
        "dropouts": caseload.dropouts,
        "active": caseload.active,
    }
    rows = list(zip(caseload.labels, *columns.values(), strict=True))

    def blocks() -> list[Block]:
        table = Table(
            "Clients",
            [period_heading(caseload), "New acceptors", "Clients served", "Dropouts", "Active at the end"],
            [[label, *map(Number, values)] for label, *values in rows],
            f"Clients served are those active at any time in the {period_heading(caseload).lower()}.",
        )
        return [Paragraph(_headline(caseload)), Paragraph(_given(caseload.program), "note"), table]

    return Report(TITLE, blocks, lambda: _data(caseload), lambda: Tidy(("period", *columns), rows))


def caseload_chart(caseload: Caseload) -> Chart:
    series = [Series("Active at the end", caseload.active), Series("Served", caseload.served)]
    if (ceiling := caseload.ceiling) and ceiling < 3 * max(caseload.served):  # a far one would flatten the rest
        series.append(Series("Ceiling of active clients", [ceiling] * len(caseload.active), dashed=True))
    return Chart(f"Clients by {caseload.program.period.name}", caseload.labels, series)


def _data(caseload: Caseload) -> dict[str, Any]:
    program, steady = caseload.program, caseload.steady_acceptors
    return {
        "acceptors": fmean(caseload.acceptors) if steady is None else steady,
        "active": caseload.active,
        "served": caseload.served,
        "dropouts": caseload.dropouts,
        "acceptors_by_period": caseload.acceptors,
        "periods": caseload.labels,
        "period_months": program.period.months,
        "dropout": program.dropout.constant,
        "existing": program.existing,
        "target": program.target,
        "ceiling": caseload.ceiling,
        "near_ceiling_from": caseload.near_ceiling_from,
    }


def _headline(caseload: Caseload) -> str:
    program, last = caseload.program, period_words(caseload, -1)
    reached = f"{Number(caseload.active[-1])} active clients at the end of {last}"
    if program.target is None:
        text = f"Expect {reached}."
    elif caseload.acceptors[0]:
        needed = max(1, round(caseload.acceptors[0]))
        text = f"To have {reached}, enroll {counted(needed, 'new acceptor')} each {program.period.name}."
    else:
        text = f"The target of {plain_number(program.target)} needs no new acceptors: you would still have {reached}."
    if (ceiling := caseload.ceiling) is None:
        return f"{text} With no dropout in the long run, the caseload grows without a ceiling."
    text += f" If nothing changes after that, the caseload levels off at {Number(ceiling)}"
    if (near := caseload.near_ceiling_from) is None:
        return f"{text}."
    return f"{text}; it is within {NEAR:.0%} of that after {counted(near, program.period.name)}."


def _given(program: Program) -> str:
    dropout, name = program.dropout, program.period.name
    rows = [", ".join(map(percent, row)) for row in dropout.rates]
    if dropout.constant is not None:
        rates = f"{percent(dropout.constant)} dropping out each {name}"
    elif dropout.by_calendar:
        rates = f"dropout of {rows[0]} in each {name} in turn"
    elif len(rows) == 1:
        rates = f"dropout of {rows[0]} in a client's first {name}, her second, and so on"
    else:
        rates = f"each cohort's own dropout, {listing(f'({row})' if ',' in row else row for row in rows)}"
    begin = f"{plain_number(program.existing)} active clients" if program.existing else "no clients"
    text = f"Starting from {begin}, with {rates}."
    if dropout.constant is None:
        text += " The last rate holds from then on."
        if program.existing and not dropout.by_calendar:
            text += f" Those there at the start leave at {percent(dropout.existing_curve[0])}."
    return text


def cohorts_report(cohorts: Sequence[Cohort]) -> Report:
    together = pooled(cohorts)
    named = [(str(number), cohort) for number, cohort in enumerate(cohorts, 1)]
    rows: list[list[Cell]] = [
        [name, *map(Number, (each.enrolled, each.moved_out, each.moved_in, each.dropped)), Number(each.rate, "percent")]
        for name, each in named + ([("Pooled", together)] if len(cohorts) > 1 else [])
    ]
    blocks: list[Block] = [
        Table(
            "Dropout rates",
            ["Cohort", "Enrolled", "Transfers out", "Transfers in", "Dropouts", "Rate"],
            rows,
            "The rate is dropouts over the women enrolled, less transfers out, plus transfers in. It is for the time "
            "from enrollment to the count.",
        )
    ]
    if together.followed < _FEW_WOMEN:
        blocks.append(Paragraph(f"A rate from fewer than {_FEW_WOMEN} women is only a rough guide.", "warning"))
    data = {"cohorts": [asdict(each) | {"rate": each.rate} for each in cohorts], "pooled_dropout": together.rate}
    return Report(TITLE, lambda: blocks, lambda: data)


def factors_report(rates: Sequence[float], periods: int) -> Report:
    active = [active_factors(rate, periods) for rate in rates]
    served = [served_factors(rate, periods) for rate in rates]

    def table(title: str, columns: list[list[float]]) -> Table:
        rows: list[list[Cell]] = [
            [str(number), *(Number(factor, "price") for factor in factors)]  # the style with two places
            for number, factors in enumerate(zip(*columns, strict=True), 1)
        ]
        return Table(title, ["Period", *map(percent, rates)], rows)

    blocks: list[Block] = [
        table("Table A: active clients at the end of a period, by dropout rate", active),
        table("Table B: clients served in a period, by dropout rate", served),
        Paragraph("Multiply a factor by the new acceptors in one period.", "note"),
    ]
    return Report(TITLE, lambda: blocks, lambda: {"tables": {"dropout": list(rates), "a": active, "b": served}})
