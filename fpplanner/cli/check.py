from collections.abc import Sequence
from dataclasses import replace

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.cli.shared import Output, expand_folders, output_options
from fpplanner.cli.terminal import tell
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.paths import join_path
from fpplanner.common.text import counted
from fpplanner.report.document import Paragraph, Report, Tidy
from fpplanner.report.reality import gap_sentence
from fpplanner.session.reading import all_problems, read_session


def _problems(source: str) -> list[Problem]:
    problems: list[Problem] = []
    try:
        session = read_session(source)
        problems = all_problems(session)
        # Some faults, such as a birth rate out of reach, show only in a run.
        if all(problem.warning for problem in problems) and (gap := gap_sentence(forecast(session))):
            problems.append(Problem(gap, file=source, warning=True))
    except PlanError as error:
        problems += [replace(problem, file=source) for problem in error.problems]
    return problems


def _verdict(source: str, problems: list[Problem]) -> str:
    warnings = sum(problem.warning for problem in problems)
    counts = f"{counted(len(problems) - warnings, 'error')}, {counted(warnings, 'warning')}"
    return f"{source}: {counts if problems else 'no problems'}."


@click.command()
@click.argument("files", nargs=-1, required=True)
@output_options
def command(files: Sequence[str], output: Output) -> int:
    """List every error and warning in FILES. The exit status is 1 if there is an error."""
    found = {source: _problems(source) for source in expand_folders(files)}
    every = [problem for problems in found.values() for problem in problems]
    tell(every)
    header = ("file", "line", "key", "level", "message")
    rows = [(p.file, p.line, join_path(p.key), "warning" if p.warning else "error", p.message) for p in every]
    verdicts = "\n".join(_verdict(source, problems) for source, problems in found.items())
    output.emit(
        Report(
            "",
            lambda: [Paragraph(verdicts)],
            lambda: {"problems": [dict(zip(header, row, strict=True)) for row in rows]},
            lambda: Tidy(header, rows),
            lambda: [Paragraph(str(problem), "warning") for problem in every],
        )
    )
    return int(not all(problem.warning for problem in every))
