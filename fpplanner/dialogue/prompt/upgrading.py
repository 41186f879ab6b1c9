"""Bringing a plan of format 1 up to date, at the prompt."""

from dataclasses import replace

from fpplanner.analysis.forecast import forecast
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation, Position
from fpplanner.dialogue.prompt.forms import NotAForm
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.question import GoBack
from fpplanner.report.document import Report
from fpplanner.report.upgrade import upgrade_report
from fpplanner.session.checks import never_expiring
from fpplanner.session.upgrade import upgraded


@command("upgrade", "Bring an older plan up to date")
def upgrade(conversation: Conversation, text: str) -> Report:
    if text:
        raise NotAForm('Type "upgrade" alone to bring the plan up to date.')
    now = conversation.now
    position = Position(upgraded(now.plan), now.scenario, upgraded(now.working), "upgrade")
    report = upgrade_report(conversation.results, forecast(position.working))
    conversation.move(position)
    return replace(report, hint="The change is made. Type save to keep it, or undo to take it back.")


def offer_upgrade(conversation: Conversation) -> None:
    """Only where someone is there to answer: a script's next line is a command."""
    asker, session = conversation.asker, conversation.session
    if not (asker.interactive and never_expiring(session)):
        return
    try:
        if not asker.confirm("Its implants or IUDs never expire. See the plan brought up to date?", True):
            return
        asker.show(*upgrade_report(conversation.results, forecast(upgraded(session))).blocks())
        if asker.confirm("Go on with the up-to-date plan? The file changes only when you save.", True):
            upgrade(conversation, "")
    except PlanError as error:
        asker.complain(error)
    except GoBack:
        pass
