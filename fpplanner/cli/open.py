import click

from fpplanner.cli.shared import open_plan
from fpplanner.cli.terminal import make_asker
from fpplanner.dialogue.prompt.loop import plan_at_prompt


@click.command()
@click.argument("file")
def command(file: str) -> int:
    """Ask what-ifs of the plan in FILE. With no terminal, commands are read from standard input."""
    session, asker = open_plan(file), make_asker()
    sound = plan_at_prompt(asker, session)
    return int(not sound and not asker.interactive)
