"""Reading text however it was saved."""

import codecs
import re
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")  # a byte that UTF-8 could not read
# Central European and Turkish letters, and those of DOS, as they look when read as Western ones.
# Each is in a place where no Western word has it. The text is in lowercase.
_NOT_WESTERN = re.compile(
    "|".join(
        (
            "[\ufffdšžýþðƒˆ˜]",
            "[a-zß-ÿ][‚„†‡‰‹›¡¢£¤¥¦§¨¬¯±²³µ¶¸¹¼½¾¿ÿ][a-zß-þ]",  # Wroc³aw
            "[a-z]{3}[‚³¹¾¿]|[aeiou]º|[a-mo-z]º[a-z]",  # Mureº, but not m³, Nº or Engº
            r"(?<![\w/])[£¥³¹¼¾¯ºª][a-zß-ÿ]{2}",  # £ódz, but not £m
            "ñ(?![aeiouáéíóú])",  # Gdañsk
            "[ìù][a-z]|eò|aù",  # Mìsto, Plzeò
            "è[aeiouáíý]|è[kn][íá]|èk[io]\\b|\\bèr[nv]",  # Èeské
            "ø[aeiáíé]|æ[aeiou]|iæ\\b",  # Pøerov, Petroviæ
            "õ(?!e)|ã[a-df-hj-mp-rt-y]|ãs[a-z]|ãi[^b]",  # Gyõr, Bacãu
            "([csrd]z|[wk])ê[a-z]|ê[bdk]",  # Czêstochowa
            "œ(?![uidst]|li)",  # Oœrodek
        )
    )
)
_SAVE_AS_UTF8 = "this text is in an encoding that cannot be told for sure. Save the file again, choosing UTF-8."


def file_error(path: Path | str, doing: str, error: OSError) -> PlanError:
    return PlanError(Problem(f"cannot {doing}: {(error.strerror or str(error)).lower()}.", file=str(path)))


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > len(head[:400]) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_western(text: str) -> str:
    return _NOT_UTF8.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _is_western(line: str) -> bool:
    # Western text seldom has four accented letters in a row; Cyrillic or Chinese has little else.
    if re.search(rb"[\x80-\xff]{4}", line.encode("utf-8", "surrogateescape")):
        return False
    return not any(_NOT_WESTERN.search(_as_western(word).lower()) for word in line.split() if _NOT_UTF8.search(word))


def decode(raw: bytes, name: str = "") -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32 or Windows' Western code page.

    Another code page is refused, because a few names are too little to identify it by. It shows in letters that make
    no Western word.
    """
    encoding = marked_encoding(raw) or "utf-8"
    text = raw.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "replace")
    if _NOT_UTF8.search(text):
        for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
            if _NOT_UTF8.search(line) and not _is_western(line):
                raise PlanError(Problem(_SAVE_AS_UTF8, file=name, line=number))
        text = _as_western(text)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: Path, most_bytes: int) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise file_error(path, "read this file", error) from None
    if len(raw) > most_bytes:
        limit = f"the file is larger than the limit of {most_bytes / 1e6:g} MB."
        raise PlanError(Problem(limit, file=str(path)))
    return decode(raw, str(path))
