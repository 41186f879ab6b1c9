from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click

from fpplanner.cli.shared import Output, open_plan, output_options, scenario_option, set_option
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.unattended import NotUnderstood, Unattended
from fpplanner.report.document import Report


@click.command(context_settings={"ignore_unknown_options": True})  # so that -30% is a word
@click.argument("file")
@click.argument("sentence", nargs=-1, required=True)
@scenario_option
@set_option
@output_options
def command(file: str, sentence: Sequence[str], scenario: str, assignments: Sequence[str], output: Output) -> None:
    """Answer one SENTENCE of the planning prompt, such as "add 2 nurses in July". FILE is not changed.

    It asks nothing: what the sentence leaves out takes a default, and these are listed.
    """
    output.protect(file)
    conversation = replace(Conversation.on(Unattended(), open_plan(file, scenario, assignments)), may_save=False)
    plan = conversation.session
    try:
        done = answer(conversation, " ".join(sentence).strip() or "help")
    except PlanError as error:
        if output.format == "json":
            found = {
                "suggestions": error.suggestions if isinstance(error, NotUnderstood) else [],
                "message": str(error),
            }
            Output("json").emit(Report("", list, lambda: found))
        raise

    def data() -> dict[str, Any]:
        after = None if conversation.session is plan else conversation.results.to_dict()
        before = Conversation.on(conversation.asker, plan).results.to_dict()
        return {"commands": done.commands, "assumed": done.assumed, "before": before, "after": after}

    output.emit(replace(done.report or Report("", list), data=data, hint=""))
