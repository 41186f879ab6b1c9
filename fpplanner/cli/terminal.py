"""Whether someone is at a terminal, and how to talk to her."""

import os
import sys
from collections.abc import Iterable

import click

from fpplanner.common.errors import Problem
from fpplanner.common.text import printable
from fpplanner.dialogue.asker import Asker


def say(text: str) -> None:
    """Progress and notices go to standard error."""
    click.echo(printable(text), err=True)


def tell(problems: Iterable[Problem]) -> None:
    for problem in problems:
        say(f"{'Warning' if problem.warning else 'Error'}: {problem}")


def at_terminal() -> bool:
    """Whether there is someone to answer a question."""
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


def make_asker() -> Asker:
    """Arrow keys and menus in a terminal that can show them; plain lines anywhere else."""
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
        from prompt_toolkit.output import create_output

        from fpplanner.dialogue.terminal_asker import TerminalAsker

        try:
            create_output()
        except Exception:  # Git Bash on Windows has no console, and the error's class exists only there
            return Asker()
        return TerminalAsker()
    return Asker()
