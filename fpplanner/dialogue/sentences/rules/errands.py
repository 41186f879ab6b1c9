"""Sentences for the commands that take no words, and for help with one."""

import re

from fpplanner.dialogue.sentences.command_kinds import COMMAND_OF_SERVICE, is_a_what_if
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in

_CALLED_BY_A_PHRASE = ("changes", "redo", "funders", "review", "add")
_COMMAND_OF = COMMAND_OF_SERVICE | {"stockout": "stockout"}
_ITS_WORDS = {
    "stock": ("inventory", "supplies", "start", "actuals", "records"),
    "sources": ("sources", "funder", "funding", "start", "offer", "splitting", "named"),
    "review": ("answers", "start", "offer"),
    "upgrade": ("release", "upgrading", "start", "history", "move"),
    "funders": ("report", "funding", "funder", "offer", "sources"),
}


def help_with(s: Sentence) -> Commands:
    """ "What does radio do" may ask for its effect, so a what-if must be called a command."""
    if not phrase_in(s.text, "before_a_command"):
        return None
    pattern = rf"(?:{any_of('before_a_command')}\W+)+([\w-]+)(?:\W+{any_of('after_a_command')})*\W*"
    found = re.fullmatch(pattern, s.text.strip(), re.IGNORECASE)
    name = found[1].lower() if found else ""
    if not (name and phrase_in(s.text, "about_a_command")) or s.shape.endswith("filler command plan"):  # save work
        return None
    if is_a_what_if(name) and name != "set" and not phrase_in(s.text, "a_command"):
        return None
    s.taken = set(range(len(s.tokens)))
    return [f"help {name}"]


def how_to(s: Sentence) -> Commands:
    """As in "how do I enter a stock-out"."""
    if not (phrase_in(s.text, "how_to_say", at_start=True) and (subject := s.one(*_COMMAND_OF))):
        return None
    s.take_small_talk("start", "package")
    return [f"help {_COMMAND_OF[subject.kind]}"]


def _called(s: Sentence) -> str:
    is_entered = s.has("entering") or s.says("updating")
    funders = sum(token.kind == "funder" for token in s.tokens)
    if s.has("inventory") and is_entered:
        return "stock"
    if is_entered and (s.has("sources") or funders > 1):
        return "sources"
    if s.has("answers") and (s.has("reviewing", "show") or s.says("correcting")):
        return "review"
    is_of_the_plan = s.has("the_plan") or s.says("a_file")
    if s.has("release") and (s.has("upgrading") or (s.says("correcting") and (is_of_the_plan or s.says("this")))):
        return "upgrade"
    if s.has("upgrading") and is_of_the_plan and not s.has("unknown", "site", "agency", "method"):
        return "upgrade"
    is_to_report = "figures for " in s.shape and s.has("report")
    if (s.says("an_indicator") or is_to_report) and (s.has("funder", "funding") or s.says("a_funder")):
        return "funders"
    named = s.one("command", where=lambda token: token.value in _CALLED_BY_A_PHRASE or token.says("a_key"))
    if named and named.value == "add" and not is_of_the_plan:  # those may be her ways to save
        return ""
    return named.value if named and not (named.says("a_plain_verb") and s.has("unknown")) else ""


def errand(s: Sentence) -> Commands:
    if not (name := _called(s)):
        return None
    s.take_command(name)
    s.take("measure", where=lambda token: token.says("a_funder"))
    s.take("measure", where=lambda token: token.says("patients") and name == "sources")  # their fees
    s.take_small_talk(*_ITS_WORDS.get(name, ()), strays=2)
    return [name]
