"""Slips and short cuts in typing that would change how a line is divided, or turn a sum around."""

import re

from fpplanner.dialogue.sentences.words.vocabulary import frame_parts, phrase_in, slips

_OPENS, _NOON = 7, 12
_QUOTED = re.compile(r"""("[^"]*"|“[^”]*”|(?<!\w)'[^']*'(?!\w))""")
_TIGHT_COMMA = re.compile(r"[,;](?=[^\s\d])|(?<=[^\s\d])[,;](?=\d)|(?<=(?<![\d.,])20\d\d),(?=\d)")  # 2028,30%
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,/-])\d{1,3}(?: \d{3})* 000\b|(?<![\d.,/-])\d{1,3}(?: \d{3}){2,}\b")


def _as_hours(found: re.Match[str]) -> str:
    """Of "9 to 1" and "8am-noon"."""
    first, last = (int(each) if each.isdecimal() else _NOON for each in found.groups())
    may_be_counts = phrase_in(found[0], "from") and phrase_in(found.string, "hours")  # cut its hours from 8 to 4
    is_a_clock = phrase_in(found[0], "of_a_clock") or not may_be_counts
    is_a_shift = _OPENS <= first < _NOON and last <= _NOON and first != last
    return f", {(last - first) % _NOON} hours" if is_a_clock and is_a_shift else found[0]


def _tidied(text: str) -> str:
    if phrase_in(text, "weekend_days"):  # on any other day she is open already
        text = re.sub(frame_parts()["CLOCK"], _as_hours, text)
    text = _TIGHT_COMMA.sub(r"\g<0> ", text)
    text = _SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", ","), text)
    for pattern, words in slips().items():
        text = re.sub(pattern, words, text)
    return text


def put_right(text: str) -> str:
    """What is in quotes stays as she typed it."""
    pieces = _QUOTED.split(text.strip())
    return "".join(each if place % 2 else _tidied(each) for place, each in enumerate(pieces)).strip()
