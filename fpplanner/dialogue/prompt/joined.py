"""Several commands on one line, as they are said back and offered."""

import re

from fpplanner.dialogue.prompt import first_word
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import commands

_ALSO_JOINED = ("stock", "full", "sites", "cut", "reach")
_SETS_A_NUMBER = re.compile(r"set .+ = [-+]?\d[\d.,]*%?( (from|through) \d{4}-\d\d)*")


def as_one_line(lines: list[str]) -> str:
    """Among others, a scenario's name needs its quotes, as "keep the staff" names none."""
    return "; ".join(re.sub(r'^keep ([^"]+)$', r'keep "\1"', line) if len(lines) > 1 else line for line in lines)


def split_outside_quotes(text: str, joint: str) -> list[str]:
    return re.split(rf'{joint}(?=(?:[^"]*"[^"]*")*[^"]*$)', text)


def taken_apart(line: str) -> list[str]:
    """A semicolon is also found in names, in a list of sources and in a value that changes."""
    return split_outside_quotes(line.strip(), rf"\s*;\s*(?=(?:{'|'.join(commands())})(?:[ ;]|$))")


def in_a_row(conversation: Conversation, line: str) -> list[str]:
    """None if a part may be a sentence, or may end in free text, as a title does."""
    if len(parts := taken_apart(line)) < 2 or parts[0].partition(" ")[0] not in commands():
        return []
    from fpplanner.dialogue.sentences.command_kinds import is_a_what_if, name_of, only_shows

    def is_plain(part: str) -> bool:
        is_joined = is_a_what_if(part) or only_shows(part) or name_of(part) in _ALSO_JOINED
        is_joined |= bool(re.fullmatch(r'\S+|keep "[^"]+"', part)) or first_word.writes_a_named_file(part)
        is_joined &= name_of(part) != "set" or bool(_SETS_A_NUMBER.fullmatch(part))
        return is_joined and not first_word.may_be_a_sentence(conversation, part)

    return parts if all(map(is_plain, parts)) else []
