"""The shape of the two calculators' dialogues: a first result at once, and the rest on offer afterwards."""

from collections.abc import Callable, Mapping
from typing import Any

from fpplanner.common.errors import PlanError
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.files import agreed, ask_file_to_write
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.report.document import Report
from fpplanner.report.files import ENDINGS, write_report

Show = Callable[[Report], None]
Offers = Mapping[str, tuple[str, Callable[[], None]]]  # by name: the words, and what to do
KEYS = "Type ? for help with a question, and back for the one before."
_LEFT_OUT = object()


def show_on_screen(report: Report) -> None:
    from fpplanner.report.terminal import make_console, show_report

    console = make_console()
    console.print()
    show_report(console, report)


def offer_more(asker: Asker, offers: Offers, whole: Callable[[], Report]) -> None:
    """Until the user is done. A step that she leaves, or that fails, changes nothing."""
    offers = {**offers, "save": ("Save these results for Excel or the web", lambda: _save(asker, whole()))}
    choices = {"done": "Nothing, I am done"} | {name: words for name, (words, _) in offers.items()}
    while True:
        try:
            choice = asker.pick("What next?", choices)
        except EOFError:  # the answer has been given, so this is no failure
            return
        except GoBack:
            continue
        if choice == "done":
            return
        try:
            offers[choice][1]()
        except GoBack:
            continue
        except PlanError as error:
            asker.complain(error)


def _save(asker: Asker, report: Report) -> None:
    endings = sorted(ENDINGS, key=lambda ending: ending != ".xlsx")
    asker.say(f"The name's ending decides the kind of file: {', '.join(endings)}.", "  ")
    path = ask_file_to_write(asker, report.title.split()[0], endings)
    write_report(report, path, agreed)
    asker.say(f"Wrote {path}.")


def optional(text: str, help: str, unit: str, read: Callable[[str], Any], words: str = "skip") -> Question:
    """A question that Enter skips. `given` leaves its answer out then."""
    return Question(text, help, unit, _LEFT_OUT, words, lambda answer: _LEFT_OUT if answer == words else read(answer))


def given(answers: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in answers.items() if value is not _LEFT_OUT}
