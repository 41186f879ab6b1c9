"""Whether a line that begins with a command's name is that command, as "save 10%" and "keep offering pills" are not.

A script's lines keep the meaning that they have as commands. The vocabulary is loaded only where it is needed.
"""

import re

from fpplanner.common.errors import NONE_IS_NEAR, PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import commands

_ALIASES = {
    "exit": "quit",
    "q": "quit",
    "?": "help",
    "run": "forecast",
    "chart": "plot",
    "report": "export",
    "print": "export",
    "change": "set",
}
# These pass over any words after them, so those are first tried as a sentence.
_TAKE_ANYTHING = ("forecast", "run", "changes", "undo", "redo", "funders", "review", "quit", "report", "print", "help")
_NEVER_ON_A_GUESS = ("undo", "redo", "quit", "review", "forecast", "changes", "funders")
# With more words than this after them, these are seldom commands.
_MOST_WORDS = {"budget": 2, "cut": 3, "show": 6, "set": 9} | dict.fromkeys(
    ("add", "drop", "why", "supplies", "states"), 2
)
_FILE_NAME = re.compile(r"\.[A-Za-z]{3,4}[\"']?$")
_BEFORE_A_FILE = re.compile(r"^((it|this) )?(as|to) ")
_BEFORE_ITS_NAME = re.compile(r" (as|to|in|into|called|named|and) \S+$")
_AN_AMOUNT = re.compile(r"[$€£]\d|\d ?%|\d,\d{3}|^\d+(\.\d+)? ?[km]\b", re.IGNORECASE)
_LONGEST_NAME = 5  # words, without quotes
_WRITING = ("save", "export", "brief")


def parts(line: str) -> tuple[str, str]:
    """The command's name, and the words after it."""
    name, _, text = " ".join(line.split()).partition(" ")
    name = _ALIASES.get(name.lower(), name.lower())
    if name in _WRITING and _FILE_NAME.search(text):
        text = _BEFORE_A_FILE.sub("", text)
    return name, text


def _has_phrase(text: str, shade: str, at_start: bool = False) -> bool:
    from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

    return bool(phrase_in(text, shade, at_start))


def writes_a_named_file(line: str) -> bool:
    name, text = parts(line)
    return name in _WRITING and bool(_FILE_NAME.search(text))


def is_wordy(line: str) -> bool:
    name, text = parts(line)
    if line.lower().startswith("change ") or (name == "add" and _has_phrase(text, "as_well")):
        return True
    return name in _MOST_WORDS and len(text.split()) > _MOST_WORDS[name]


def is_prose(text: str) -> bool:
    """Whether a command's own error would be beside the point."""
    words = text.split()
    return len(words) > 3 and words[0] not in ("agency", "method", "service", "option") and '"' not in text


def names_nothing(conversation: Conversation, line: str, error: PlanError) -> bool:
    """As "add 2 receptionists" does, where a list of the command's own names would not help."""
    name, text = parts(line)
    is_of_a_kind = text.partition(" ")[0] in ("agency", "method", "service", "option")
    if name == "compare" and not conversation.is_a_script:
        return len(conversation.now.plan.named("scenarios")) == 0 and len(text.split()) > 2
    is_a_sentence = name in ("add", "show", "plot") and " " in text and not is_of_a_kind
    return is_a_sentence and NONE_IS_NEAR in str(error) and not conversation.is_a_script


def is_unknown(line: str) -> bool:
    """Whether its first word means nothing in a sentence either, and so may be a command that is mistyped."""
    from fpplanner.dialogue.sentences.words.vocabulary import general_sense

    return not general_sense(parts(line)[0])


def is_hardly_a_name(conversation: Conversation, line: str) -> bool:
    """As in "keep spending to 18 million"."""
    name, text = parts(line)
    if name != "keep" or conversation.is_a_script or text.startswith('"'):
        return False
    if _has_phrase(text, "before_its_name"):
        return _has_phrase(text, "negated")  # keep it as it is
    words, session = len(text.split()), conversation.session
    is_a_part = text in session.agencies or session.method_named(text) or _has_phrase(text, "all_or_every", True)
    is_a_part = is_a_part or bool(_AN_AMOUNT.search(text)) or _has_phrase(text, "as_it_is_kept")
    if not conversation.now.has_changes and (is_a_part or words > 3 or _has_phrase(text, "flat")):  # keep implants
        return True
    if _has_phrase(text, "that_and", True):  # keep that and add radio
        return True
    return (
        words > _LONGEST_NAME
        or (words > 2 and _has_phrase(text, "holding"))
        or (words > 1 and _has_phrase(text, "carrying_on", True))
    )


def _is_no_name(text: str) -> bool:
    """As in "brief please"."""
    from fpplanner.dialogue.sentences.words.vocabulary import has_shade

    return has_shade(text.strip(".!"), "no_name")


def _may_be_more_than_a_name(conversation: Conversation, line: str) -> bool:
    """Of `keep`, `save` and `export`."""
    from fpplanner.dialogue.sentences.words.spelling import nearest
    from fpplanner.dialogue.sentences.words.vocabulary import has_shade, phrases_of

    name, text = parts(line)
    is_an_ask, is_quoted = has_shade(text.split()[0], "an_ask"), text.startswith('"')
    if name == "keep":
        if not is_quoted and _has_phrase(text, "conditional"):
            raise PlanError(f'A forecast has no conditions. If that is a name, put it in quotes: keep "{text}"')
        is_an_ask = is_an_ask and (" " in text or conversation.somebody_is_there)
        return " open " in line or is_an_ask or is_hardly_a_name(conversation, line)
    is_spoken = not (conversation.is_a_script or is_quoted)
    if name == "save":
        is_thrift = bool(_AN_AMOUNT.search(text)) or _has_phrase(text, "thrift", True)
        return is_spoken and (is_an_ask or is_thrift or len(text.split()) > 2)
    if " " in text:
        return is_an_ask or is_spoken or line.split()[0].lower() in _TAKE_ANYTHING
    if is_an_ask or not is_spoken:
        return is_an_ask
    return bool(nearest(text, phrases_of("a_long_format"))) or _has_phrase(line, "printing", True)


def may_be_a_sentence(conversation: Conversation, line: str) -> bool:
    """Whether it is tried as one first."""
    name, text = parts(line)
    if _FILE_NAME.search(text):
        return name in _WRITING and bool(_BEFORE_ITS_NAME.search(text)) and not conversation.is_a_script
    if not text or text in commands():
        return False
    if name in (*_WRITING, "keep") and not conversation.is_a_script and _is_no_name(text):
        return True
    if name in ("export", "keep", "save"):
        return _may_be_more_than_a_name(conversation, line)
    if not conversation.is_a_script and (name == "quit" or (name == "merge" and " and " in text)):
        return True
    return line.split()[0].lower() in _TAKE_ANYTHING


def to_confirm(conversation: Conversation, line: str) -> str:
    """The command that a line is, if its words are not understood and it should not be run unasked."""
    name, text = parts(line)
    if conversation.is_a_script or not text:
        return ""
    if name in _NEVER_ON_A_GUESS and line.split() != ["changes", "all"]:
        return name
    if name in _WRITING and (" " in text or _AN_AMOUNT.search(text)):
        return line if _FILE_NAME.search(text) else f"{line}{'.toml' if name == 'save' else '.html'}"
    return ""
