from pathlib import Path

import click

from fpplanner.cli.shared import Output, force_option, format_option
from fpplanner.cli.terminal import say
from fpplanner.report.document import Report, Table, Tidy
from fpplanner.session.reading import EXAMPLE, examples, read_session
from fpplanner.storage.replacing import write_file


@click.command()
@click.argument("name", required=False)
@click.argument("file", required=False, type=click.Path(path_type=Path))
@force_option
@format_option
def command(name: str | None, file: Path | None, force: bool, form: str) -> None:
    """List the example plans, or copy the one called NAME to FILE (by default NAME.toml)."""
    if name:
        name = name.removeprefix(EXAMPLE)
        text = read_session(EXAMPLE + name).text
        file = file / f"{name}.toml" if file and file.is_dir() else file or Path(f"{name}.toml")
        write_file(file, text, force=force)
        say(f"Wrote {file}. Next: fpplanner open {file}")
        return
    rows = [(EXAMPLE + each, read_session(EXAMPLE + each).title) for each in examples()]
    Output(form).emit(
        Report(
            "",
            lambda: [Table("", ["Example", "Title"], rows)],
            lambda: {"examples": [{"name": each, "title": title} for each, title in rows]},
            lambda: Tidy(("name", "title"), rows),
            hint="Try one: fpplanner open example:clinic\nCopy one to edit: fpplanner examples clinic",
        )
    )
