"""The fpplanner command. Each subcommand is imported only when it is used."""

import contextlib
import io
import os
import sys
from importlib import import_module

import click

from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.text import printable
from fpplanner.dialogue.question import GoBack

# Each is `command` in the module of its name.
GROUPS = {
    "Every day": {
        "new": "Make a plan from your figures, or from an export.",
        "open": "Ask what-ifs of a plan, in your own words.",
        "brief": "Write the page to hand in, for Word or to print.",
        "run": "Show the forecast or the orders; write the full report or the budget workbook.",
    },
    "Weigh a decision": {
        "ask": "Answer one question or what-if.",
        "cut": "List the ways to take a cut, least harmful first.",
        "compare": "Set scenarios or plans side by side.",
        "uncertainty": "Give ranges, and the inputs that matter most.",
        "solve": "Find the value of an input that reaches a goal.",
        "optimize": "Find the best split of a yearly budget.",
    },
    "Learn from your records": {
        "track": "Set the forecast against actuals, and find likely causes.",
        "estimate": "Work out rates from visit records or surveys.",
        "fit": "Fit a plan's inputs to its monthly history.",
    },
    "Look after plans": {
        "examples": "List the example plans, or copy one out.",
        "check": "List every error and warning in a plan.",
        "replay": "Show a plan's questions and answers, or ask them again.",
        "upgrade": "Bring a plan made with an earlier release up to date.",
    },
    "Work with no plan": {
        "caseload": "Estimate a caseload from two numbers (Reynolds' method).",
        "outlook": "See the decades ahead (World3's equations).",
    },
}
COMMANDS = [name for commands in GROUPS.values() for name in commands]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            is_file = cmd_name.endswith(".toml") or cmd_name.startswith("example:")
            hint = f"Try: fpplanner open {cmd_name}" if is_file else did_you_mean(cmd_name, COMMANDS)
            raise click.UsageError(printable(f'There is no command "{cmd_name}". {hint}'), ctx)
        command: click.Command = import_module(f"fpplanner.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        widest = max(map(len, COMMANDS))
        for title, commands in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(widest), job) for name, job in commands.items()])


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fpplanner", message="fpplanner %(version)s")
@click.pass_context
def fpplanner(context: click.Context) -> None:
    """Plan a family-planning program: patients, protection, births prevented, capacity and cost.

    With no command, it offers to start a plan, open one or try an example.
    """
    if context.invoked_subcommand is None:
        from fpplanner.cli.terminal import make_asker
        from fpplanner.dialogue.menu import start_menu

        start_menu(make_asker())


def _fail(text: str, status: int) -> int:
    with contextlib.suppress(OSError):
        print(printable(text), file=sys.stderr)
    return status


def run(arguments: list[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    try:
        status = fpplanner.main(arguments, prog_name="fpplanner", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except PlanError as error:
        return _fail("\n".join(f"Error: {problem}" for problem in error.problems), 1)
    except (click.Abort, KeyboardInterrupt) as stop:
        if isinstance(stop.__cause__, EOFError) and not (sys.stdin and sys.stdin.isatty()):
            return _fail("Error: the input ended before the last question.", 1)
        return _fail("Stopped.", 130)
    except GoBack:  # from a command's first question
        return _fail("Stopped.", 130)
    except MemoryError:
        return _fail("Error: there is not enough memory for this. Use a smaller plan or close other programs.", 1)
    except OSError as error:
        with contextlib.suppress(OSError):  # so that Python's last flush does not fail again
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1 if isinstance(error, BrokenPipeError) else _fail(f"Error: {error.strerror or error}.", 1)
    return status if isinstance(status, int) else 0


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the arrays are too small to gain from threads
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    sys.exit(run())
