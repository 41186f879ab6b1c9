from dataclasses import replace
from pathlib import Path

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.cli.new import finish
from fpplanner.cli.shared import Output, open_plan, output_or_plan_options
from fpplanner.cli.terminal import make_asker
from fpplanner.dialogue.asker import wrapped
from fpplanner.dialogue.new_plan import new_plan
from fpplanner.dialogue.replay import transcript
from fpplanner.report.forecast import forecast_report


@click.command()
@click.argument("file")
@click.option("--ask", is_flag=True, help="Ask each question again, with the saved answer on offer.")
@click.option("--save-as", type=click.Path(path_type=Path), hidden=True)
@output_or_plan_options("With --ask, write the new plan")
def command(file: str, ask: bool, save_as: Path | None, output: Output) -> None:
    """Show the dialogue with FILE's saved answers, and then its forecast."""
    session = open_plan(file)
    save_as = output.plan or save_as
    if ask or save_as:
        asker = make_asker()
        finish(asker, new_plan(asker, save_as, begin=session), replace(output, plan=None))
        return
    report = forecast_report(forecast(session))
    if output.format == "table":
        for question, answer in transcript(session):
            click.echo(f"{wrapped(question)}\n{wrapped(f'> {answer}', '  ')}")
        click.echo()
    output.emit(report)
