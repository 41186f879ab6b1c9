"""Sentences that bring in her records: fit, track and estimate. Each asks before it changes the plan."""

from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_READABLE = ("csv", "tsv", "txt", "xls", "xlsx", "xlsm")
_ABOUT_HER_FIGURES = (
    *("history", "actuals", "records", "past", "workbook", "monthly", "quarterly", "yearly", "by_method", "by_agency"),
    *(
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


def _is_dated(s: Sentence) -> bool:
    years = (token.value[1] for token in s.tokens if token.kind == "date" and token.value[1])
    return s.has("history", "actuals", "past") or any(year < s.session.start // 12 for year in years)


def _of_clients(s: Sentence, has_a_file: bool) -> bool:
    """Whether it asks for rates from a row for each visit."""
    if s.has("records"):
        return not s.has("tracking") and (s.has("estimating", "importing", "fitting", "agreeing") or _of_rates(s))
    is_asked = _of_rates(s) or s.says("estimate")
    return has_a_file and is_asked and not (_is_dated(s) or s.has("fitting", "agreeing", "tracking"))


def _of_monthly_figures(s: Sentence, has_a_file: bool) -> list[str]:
    """More than one where she does not say what they are for."""
    is_a_question = phrase_in(s.text, "checking") and not phrase_in(s.text, "making")
    is_compared = s.has("tracking") or s.calls("compare") or (s.has("why") and _is_dated(s))
    is_compared |= bool(is_a_question) and s.has("actuals") and s.has("the_plan") and s.says("as")
    if s.has("agreeing"):
        return ["track" if is_a_question else "fit"]
    if is_compared and (s.has("the_plan") or s.says("actuals") or has_a_file):
        return ["track"]
    if s.has("fitting") and (_is_dated(s) or s.has("the_plan", "figures")):
        return ["track" if is_a_question and s.says("following") else "fit"]
    if s.has("estimating") and _of_rates(s):
        return ["estimate", "fit"]
    if s.has("importing") and (has_a_file or s.has("figures") or s.says("actuals")):
        return ["track", "fit", "estimate"] if s.has("actuals") else ["fit", "track", "estimate"]
    return []


def _which(s: Sentence, has_a_file: bool) -> list[str]:
    is_hers = s.has("date") or s.says("a_system") or phrase_in(s.text, "hers")
    is_her_own = _is_dated(s) or has_a_file or (s.has("figures") and is_hers)
    if _of_clients(s, has_a_file):
        return ["estimate"]
    if _is_strong(s, "fitting") and (is_her_own or s.has("figures") or not s.has("unknown", "measure", "method")):
        return ["fit"]
    if _is_strong(s, "tracking") or (s.says("faring") and s.has("the_plan") and not s.has("scenario")):
        return ["track"]
    return _of_monthly_figures(s, has_a_file) if is_her_own else []


def records(s: Sentence) -> Commands:
    files = [token for token in s.tokens if token.kind == "file" and token.value in _READABLE]
    if not (names := _which(s, bool(files))) or s.has("a_scenario"):
        return None
    s.take("file", where=lambda token: token in (files if names == ["estimate"] else files[:1]))
    s.take("stockout", where=lambda token: bool(files) and token.says("also_a_place"))  # out of that file
    commands = [" ".join([name, *(file.text for file in files)]) for name in names]
    if words := phrase_in(s.text, "done_already"):
        raise Unsure(f'"{words}" tells how things stand, and asks for nothing.', commands)
    if names == ["track"]:  # what she has noticed
        s.take("up", "down", "plot", "report", "budget")
    if names == ["estimate"]:
        s.take("keep", "stop", "dropout", "lose", "supplies")  # what the women do
    s.take("measure", where=lambda token: names == ["track"] or token.value not in ("budget", "cost", "funding"))
    s.take_command("forecast", "compare", "inputs", "track")
    s.take("number", where=lambda token: token.value <= 3 or names == ["estimate"])
    s.take(*TIMES, *_ABOUT_HER_FIGURES, *(["agency", "only"] if names != ["fit"] else []))
    s.take_small_talk(*(["unknown"] if s.shape.count("unknown") <= _STRAYS else []))  # her systems have many names
    if len(commands) > 1:
        raise Unsure("Your figures can tune the plan, be set against it, or give rates.", commands)
    return commands
