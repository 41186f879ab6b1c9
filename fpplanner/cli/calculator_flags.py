"""What `caseload` and `outlook` have in common: flags read as answers are, and a dialogue when there are none."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from fpplanner.cli.shared import Output
from fpplanner.cli.terminal import make_asker, say
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.calculators.offers import Show, show_on_screen
from fpplanner.dialogue.question import Ambiguous
from fpplanner.report.document import Report

Value = TypeVar("Value")


def flag(name: str) -> str:
    return "--output PLAN.toml" if name == "save_as" else "--" + name.replace("_", "-")


@contextmanager
def about(name: str) -> Iterator[None]:
    """Names the flag in the error of a value that cannot be read."""
    try:
        yield
    except ValueError as error:
        raise PlanError(
            f"{flag(name)}: {error}{' Write it that way.' if isinstance(error, Ambiguous) else ''}"
        ) from None


class Flags:
    """The flags that were given, as text."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.given = {name: value for name, value in options.items() if value not in (None, False, ())}

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def read(self, name: str, reader: Callable[[str], Value]) -> Value | None:
        """A flag that may be repeated is read as one text, with semicolons between."""
        if (text := self.given.get(name)) is None:
            return None
        with about(name):
            return reader(";".join(text) if isinstance(text, tuple) else text)

    def each(self, name: str, reader: Callable[[str], Value]) -> list[Value]:
        with about(name):
            return [reader(text) for text in self.given.get(name, ())]

    def needs(self, names: str, *any_of: str) -> None:
        """Refuse any of the flags in `names` that would be ignored, as none of `any_of` is given."""
        for name in names.split():
            if name in self and not any(other in self for other in any_of):
                raise click.UsageError(f"{flag(name)} needs {' or '.join(map(flag, any_of))}.")

    def one_of(self, *names: str) -> None:
        if len(both := [flag(name) for name in names if name in self]) > 1:
            raise click.UsageError(f"Give {both[0]} or {both[1]}, not both.")


def run_guided(guide: Callable[[Asker, Show], Report], output: Output) -> None:
    asker = make_asker()
    if output.format != "table":  # standard output is kept for the one result
        output.emit(guide(asker, lambda report: asker.show(*report.blocks())))
        return
    report = guide(asker, show_on_screen)
    if output.path:
        say(output.write(report))
