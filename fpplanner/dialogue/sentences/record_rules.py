"""Sentences that bring in her records: fit, track and estimate. Each asks before it changes the plan."""

from fpplanner.dialogue.sentences.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.tokens import TIMES
from fpplanner.dialogue.sentences.vocabulary import phrase_in

_READABLE = ("csv", "tsv", "txt", "xls", "xlsx", "xlsm")
_ABOUT_HER_FIGURES = (
    *("history", "actuals", "records", "past", "workbook", "monthly", "quarterly", "yearly", "by_method", "by_agency"),
    *(
        "measure",
        "input",
        "rates",
        "option",
        "axis",
        "method",
        "offer",
        "start",
        "solving",
        "best",
        "splitting",
        "unit",
    ),
)
_STRAYS = 4


def _is_strong(s: Sentence, kind: str) -> bool:
    """Whether a word needs no mention of her figures, as "calibrate" and "off track" do not."""
    return any(token.kind == kind and token.value for token in s.tokens)


def _of_rates(s: Sentence) -> bool:
    return s.has("rates") or any(token.kind == "input" and token.value == "continuation" for token in s.tokens)


def _which(s: Sentence, has_a_file: bool) -> list[str]:
    """More than one where she does not say what her figures are for."""
    is_dated = s.has("history", "actuals", "past")
    is_compared = s.has("tracking") or s.calls("compare")
    is_her_own = (
        is_dated or has_a_file or (s.has("figures") and (s.has("date") or s.says("hers") or s.says("a_system")))
    )
    is_a_question = bool(phrase_in(s.text, "checking")) and not phrase_in(s.text, "making")
    if s.has("records") and (s.has("estimating", "importing") or _of_rates(s)) and not s.has("tracking"):
        return ["estimate"]
    if _of_rates(s) and has_a_file and not (is_dated or s.has("fitting", "agreeing", "tracking")):
        return ["estimate"]
    if _is_strong(s, "fitting") and (is_her_own or s.has("figures", "the_plan") or not s.has("unknown", "measure")):
        return [] if s.has("method") and not (is_her_own or s.has("figures")) else ["fit"]
    if _is_strong(s, "tracking"):
        return ["track"]
    if s.has("records") and s.has("fitting", "agreeing"):
        return ["estimate"]
    if not is_her_own:
        return []
    if s.has("agreeing"):
        return ["track" if is_a_question else "fit"]
    is_against_the_plan = s.has("the_plan") or s.says("actuals") or has_a_file
    if (is_compared or (s.has("why") and is_dated)) and is_against_the_plan:
        return ["track"]
    if s.has("fitting") and (is_dated or s.has("the_plan") or (has_a_file and s.has("figures"))):
        return ["fit"]
    if s.has("estimating") and (_of_rates(s) or (has_a_file and s.says("estimate"))):
        return ["estimate"] if has_a_file else ["estimate", "fit"]
    if s.has("importing") and (has_a_file or s.has("figures") or s.says("actuals")):
        return ["track", "fit", "estimate"] if s.has("actuals") else ["fit", "track", "estimate"]
    return []


def records(s: Sentence) -> Commands:
    files = [token for token in s.tokens if token.kind == "file" and token.value in _READABLE]
    if not (names := _which(s, bool(files))) or s.has("a_scenario"):
        return None
    s.take("file", where=lambda token: token in (files if names == ["estimate"] else files[:1]))
    commands = [" ".join([name, *(file.text for file in files)]) for name in names]
    if words := phrase_in(s.text, "done_already"):
        raise Unsure(f'"{words}" tells how things stand, and asks for nothing.', commands)
    if names == ["track"]:  # what she has noticed
        s.take("up", "down", "plot", "report", "budget")
    if names == ["estimate"]:
        s.take("keep", "stop", "dropout", "lose")  # what the women do
    s.take_command("forecast", "compare", "inputs", "track")
    s.take("number", where=lambda token: token.value <= 3 or names == ["estimate"])
    s.take(*TIMES, *_ABOUT_HER_FIGURES, *(["agency", "only"] if names != ["fit"] else []))
    s.take_small_talk(strays=_STRAYS)
    if len(commands) > 1:
        raise Unsure("Your figures can tune the plan, be set against it, or give rates.", commands)
    return commands
