"""A report as one page that needs no network and prints well."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from fpplanner.common.text import printable
from fpplanner.report import svg
from fpplanner.report.document import Report, Table

_NUMBERS_ACROSS = 7  # the most that fit a printed page


def _column_groups(table: Table) -> list[list[int]]:
    rest = list(range(1, len(table.header)))
    return [[0, *rest[i : i + _NUMBERS_ACROSS]] for i in range(0, len(rest) or 1, _NUMBERS_ACROSS)]


def html_text(report: Report) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    page = template.render(
        title=report.title,
        blocks=[(type(block).__name__, block) for block in report.to_hand_on()],
        svg=svg,
        column_groups=_column_groups,
        is_brief=bool(report.paper),
    )
    return printable(page)
