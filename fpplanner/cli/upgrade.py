from pathlib import Path

import click

from fpplanner.analysis.forecast import forecast
from fpplanner.cli.shared import Output, force_option, format_option
from fpplanner.cli.terminal import make_asker, say
from fpplanner.report.upgrade import upgrade_report
from fpplanner.session.reading import load_session
from fpplanner.session.saving import save_session
from fpplanner.session.upgrade import upgraded
from fpplanner.storage.replacing import refuse_overwrite


@click.command()
@click.argument("file")
@click.option(
    "--output", "-o", "path", type=click.Path(path_type=Path), metavar="FILE", help="Save it under this name."
)
@click.option("--yes", is_flag=True, help="Save it over FILE without asking.")
@force_option
@format_option
def command(file: str, path: Path | None, yes: bool, force: bool, form: str) -> None:
    """Give the plan in FILE today's defaults, with implants and IUDs that expire. It shows before and after first."""
    session = load_session(file)
    changed = upgraded(session)
    if path and path.suffix.lower() != ".toml":
        raise click.BadParameter("the name must end in .toml.", param_hint="--output")
    if path:
        refuse_overwrite(path, force)
    Output(form).emit(upgrade_report(forecast(session), forecast(changed)))
    asker = make_asker()
    if not path and session.path and (yes or (asker.interactive and asker.confirm(f"Save it as {file}?", False))):
        path = session.path
    if path:
        save_session(changed, path, force)
        say(f"Wrote {path}.")
    else:
        say("Nothing is saved. To save it, add --output NAME.toml" + (", or --yes." if session.path else "."))
