"""What a survey's table comes to."""

from collections.abc import Sequence

from fpplanner.analysis.estimating.from_surveys import VisitRates, still_using
from fpplanner.data.surveys import Fertility, Survey
from fpplanner.report.document import Block, Cell, Number, Paragraph, Report, Table, Tidy

_VISITS_SHOWN = 4
_STEADY = "A single 12-month figure is taken to mean that women stop at the same rate every month."
_NOT_THE_CLINIC = (
    "A survey counts women who go on with a method, wherever they get it. Fewer come back to one clinic, so take "
    "these rates as the most to expect."
)


def survey_report(survey: Survey, found: Sequence[VisitRates]) -> Report:
    notes = [*([_STEADY] if any(len(each.curve.points) == 1 for each in found) else []), _NOT_THE_CLINIC]
    rows = [
        {
            "agency": None,
            "method": each.method,
            "visit": visit,
            "rate": rate,
            "women": each.curve.women,
            "curve": each.curve.label,
            "interval": each.interval,
            "discontinuation": each.discontinuation,
        }
        for each in found
        for visit, rate in enumerate(each.rates or [None], 1)
    ]

    def blocks() -> list[Block]:
        visits = range(1, min(_VISITS_SHOWN, max([1, *(len(each.rates) for each in found)])) + 1)
        body: list[list[Cell]] = [
            [
                each.curve.label,
                Number(None if each.discontinuation is None else still_using(each.curve.points, 12), "percent"),
                Number(each.interval, "decimal"),
                *(Number(each.after(visit), "percent") for visit in visits),
            ]
            for each in found
        ]
        returns = [f"Back after visit {visit}" for visit in visits] if len(visits) > 1 else ["Back after each visit"]
        table = Table("", ["", "Using after a year", "Months between visits", *returns], body)
        if all(each.interval is None for each in found):  # devices only
            table = Table("", table.header[:2], [row[:2] for row in body])
        return [table, *(Paragraph(note, "note") for note in notes)]

    header = ("curve", "method", "interval", "visit", "rate", "women")
    return Report(
        f"Continuation from {survey.source}",
        blocks,
        lambda: {"continuation": rows, "notes": [*survey.notes, *notes]},
        lambda: Tidy(header, [[row[key] for key in header] for row in rows]),
    )


def fertility_report(table: Fertility) -> Report:
    rates = {f"{low}-{high}": rate for (low, high), rate in table.rates.items()}
    total = sum(rate * (high - low + 1) for (low, high), rate in table.rates.items()) / 1000
    body: list[list[Cell]] = [[band, Number(rate, "decimal")] for band, rate in rates.items()]
    blocks = [Table("", ["Age", "Births per 1,000 women a year"], body, f"That makes {total:.2f} children a woman.")]
    data = {"continuation": [], "fertility": rates, "total_fertility": total, "notes": table.notes}
    return Report(
        f"Fertility from {table.source}", lambda: blocks, lambda: data, lambda: Tidy(("age", "rate"), [*rates.items()])
    )
