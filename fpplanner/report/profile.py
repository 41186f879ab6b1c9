"""The profile of continuous time in the program."""

from typing import Any

from fpplanner.analysis.forecast import time_in_system
from fpplanner.analysis.results import Results
from fpplanner.common.months import month_name
from fpplanner.report.document import Block, Cell, Number, Table


def blocks(results: Results) -> list[Block]:
    shares = time_in_system(results.session)
    rows: list[list[Cell]] = [[f"{months} months", Number(share, "percent")] for months, share in shares.items()]
    title = f"Continuous time in the program, among actives in {month_name(results.session.months[-1])}"
    return [Table(title, ["At least", "Share of actives"], rows, "A woman who drops out and comes back starts again.")]


def data(results: Results) -> dict[str, Any]:
    return {str(months): share for months, share in time_in_system(results.session).items()}
