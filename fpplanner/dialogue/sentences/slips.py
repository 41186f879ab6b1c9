"""Slips and short cuts in typing that would change how a line is divided, or turn a sum around."""

import re

from fpplanner.dialogue.sentences.vocabulary import slips

_QUOTED = re.compile(r'("[^"]*"|“[^”]*”)')
_TIGHT_COMMA = re.compile(r"[,;](?=[^\s\d])|(?<=[^\s\d])[,;](?=\d)|(?<=(?<![\d.,])20\d\d),(?=\d)")  # 2028,30%
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,/-])\d{1,3}(?: \d{3})* 000\b|(?<![\d.,/-])\d{1,3}(?: \d{3}){2,}\b")


def _tidied(text: str) -> str:
    text = _TIGHT_COMMA.sub(r"\g<0> ", text)
    text = _SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", ","), text)
    for pattern, words in slips().items():
        text = re.sub(pattern, words, text)
    return text


def put_right(text: str) -> str:
    """What is in quotes stays as she typed it."""
    pieces = _QUOTED.split(text.strip())
    return "".join(each if place % 2 else _tidied(each) for place, each in enumerate(pieces))
