"""Reading commands and showing what they return."""

from collections.abc import Callable
from functools import partial

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.prompt.resuming import offer_drafts
from fpplanner.dialogue.prompt.upgrading import offer_upgrade
from fpplanner.dialogue.question import GoBack
from fpplanner.report.document import Paragraph, message
from fpplanner.report.forecast import forecast_report
from fpplanner.report.headline import headline
from fpplanner.report.terminal import make_console, show_report
from fpplanner.session.session import Session
from fpplanner.storage.disk import clear_leftovers
from fpplanner.storage.drafts import Draft

_WELCOME = 'Ask in your own words, such as "add 2 nurses in July". Enter gives a menu, and help lists the commands.'


def plan_at_prompt(asker: Asker, session: Session, resume: Draft | None = None) -> bool:
    """Hold the conversation until the user quits. Returns whether every command could be done."""
    conversation = Conversation.on(asker, session)
    if session.path:
        clear_leftovers(session.path.parent)
    try:
        offer_drafts(conversation, resume)
        return _converse(conversation)
    finally:
        conversation.draft.release()


def _converse(conversation: Conversation) -> bool:
    asker, console, sound = conversation.asker, make_console(), True
    offer_upgrade(conversation)
    console.print()
    if console.is_terminal:
        show_report(console, forecast_report(conversation.results, more=_WELCOME))
    else:
        show_report(
            console,
            message(Paragraph(conversation.session.title, "heading"), *headline(conversation.results), _WELCOME),
        )
    read: Callable[[], str] = partial(asker.read_line, "plan> ")
    if asker.interactive:
        from fpplanner.dialogue.prompt.completion import line_reader

        read = line_reader(conversation)
    while not conversation.finished:
        try:
            console.print()
            if report := answer(conversation, _next_line(asker, read)).report:
                console.print()
                show_report(console, report)
        except PlanError as error:
            asker.complain(error)
            sound = False
        except (GoBack, KeyboardInterrupt) as stop:
            if isinstance(stop, KeyboardInterrupt) and not asker.interactive:
                raise
            asker.say("Stopped. Type quit to leave.", "  ")
        except EOFError:
            break
    if not conversation.saved and conversation.draft.read():
        asker.say("Your unsaved changes are kept as a draft. Open this plan again to resume.")
    return sound


def _next_line(asker: Asker, read: Callable[[], str]) -> str:
    try:
        return read()
    except EOFError:
        if asker.interactive:
            return "quit"
        raise
