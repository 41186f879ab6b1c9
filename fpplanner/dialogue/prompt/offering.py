"""Showing an answer, and asking what to do with it."""

from dataclasses import replace

from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.scenarios import keep
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.report.document import Paragraph, Report, message
from fpplanner.session.session import Session

_CHOICES = {
    "leave": "Leave the plan as it is",
    "scenario": "Keep it as a scenario",
    "try": "Make the change, and go on from there",
}


def offer(conversation: Conversation, report: Report, changed: Session, action: str, name: str) -> Report:
    """`name` is suggested for the scenario."""
    asker, blocks = conversation.asker, list(report.blocks())
    conversation.remember(finding := name, report)
    asker.show(*(blocks if asker.interactive else blocks[:1]))
    unseen = [] if asker.interactive else blocks  # a script reads the answer from standard output
    try:
        choice = asker.pick("What would you like to do with this answer?", _CHOICES)
        if choice == "scenario":
            name = asker.ask(Question("What should the scenario be called?", "A few words.", default=name))
    except (GoBack, EOFError):
        choice = "leave"
    if choice == "leave":
        return message(*unseen, "The plan is as it was. The answer goes in the next report that you export.")
    conversation.change(changed, action)
    done = keep(conversation, name) if choice == "scenario" else None
    done = done or message("The change is made. Type undo to take it back.")
    # The plan has moved on, so the report must say what its "now" was.
    earlier = Paragraph('Here "now" and "before" mean the plan just before this answer was applied to it.', "note")
    conversation.remember(finding, replace(report, blocks=lambda: [earlier, *blocks]))
    return replace(done, blocks=message(*unseen, *done.blocks()).blocks)
