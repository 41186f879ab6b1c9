"""The prompt's commands."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.report.document import Report

# A handler gets what was typed after its name. It asks for whatever is missing, so that the menu can call
# it with nothing, and returns what there is to show.
Handler = Callable[[Conversation, str], Report | None]
Completes = Literal["", "measures", "inputs", "scenarios", "parts", "files"]

# Menu headings, each with the modules that register its commands.
GROUPS = {
    "Look at the forecast": ("viewing",),
    "Try a new service": ("services",),
    "Change staff, clinics or methods": ("staffing", "resizing", "sites", "methods", "facts"),
    "Change demand, prices or funding": ("trends", "funding"),
    "Change any input, or undo": ("changing", "shaping", "upgrading"),
    "Take a cut, reach a goal, try a stock-out or see ranges": ("deciding",),
    "Bring in your own records or monthly figures": ("records",),
    "Keep and compare scenarios": ("scenarios",),
    "Save, write a report or quit": ("saving",),
}


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    examples: tuple[str, ...]
    completes: Completes
    handler: Handler
    group: str
    is_form: bool  # see forms.py


_commands: dict[str, Command] = {}


def command(
    name: str, summary: str, *examples: str, completes: Completes = "", is_form: bool = False
) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        module = handler.__module__.rpartition(".")[2]
        group = next(heading for heading, modules in GROUPS.items() if module in modules)
        _commands[name] = Command(name, summary, examples, completes, handler, group, is_form)
        return handler

    return register


def commands() -> dict[str, Command]:
    for modules in GROUPS.values():
        for module in modules:
            import_module(f"{__package__}.{module}")
    order = [f"{__package__}.{module}" for modules in GROUPS.values() for module in modules]
    return dict(sorted(_commands.items(), key=lambda each: order.index(each[1].handler.__module__)))
