"""A register's columns as codes. A client becomes a hash here, and her identifier goes no further."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.reading.dates import TIME_OF_DAY
from fpplanner.data.reading.layout import Layout
from fpplanner.data.reading.source import Line
from fpplanner.data.reading.words import clean, is_blank
from fpplanner.data.register.columns import DATES

Array = NDArray[Any]
Hasher = Callable[[Sequence[str]], Array]
NO_CLIENT = 0
_CHUNK = 20_000


@dataclass(frozen=True)
class Coded:
    values: list[str]  # each spelling once
    codes: Array  # for each row, its place in `values`

    def each(self, meanings: Sequence[int], dtype: type = np.int32) -> Array:
        """Each row's meaning, from that of each spelling."""
        rows: Array = np.array(meanings, dtype)[self.codes]
        return rows

    def where(self, test: Callable[[str], object]) -> Array:
        return self.each([bool(test(value)) for value in self.values], bool)


@dataclass(frozen=True)
class Scan:
    layout: Layout
    clients: Array
    columns: dict[str, Coded]
    lines: Callable[[Sequence[int]], list[int]]  # from a few rows, in order, to their lines in the file
    too_wide: list[int] = field(default_factory=list)  # lines


def client_key(cell: str) -> str:
    """The same for 007, 7 and 7.0, as a spreadsheet turns one into another."""
    text = unicodedata.normalize("NFKC", clean(cell))
    is_error = text.startswith("#") and text.endswith(("!", "?"))  # #REF! is not one woman
    return "" if is_blank(text) or is_error else re.sub(r"\.0$", "", text.lower()).lstrip("0") or "0"


def hash_here(keys: Sequence[str]) -> Array:
    digests = b"".join(hashlib.blake2b(key.encode("utf-8", "replace"), digest_size=8).digest() for key in keys)
    return np.frombuffer(digests, np.uint64)


def check_identifiers(layout: Layout) -> None:
    position = layout.columns["client"]
    for line, cells in islice(layout.body(), 200):
        if position < len(cells) and re.fullmatch(r"\d[.,]\d{1,5}E\+\d\d", cells[position].strip()):
            cause = "a spreadsheet has rounded the clients' numbers, so women cannot be told apart."
            raise PlanError(Problem(f"{cause} Export them again as text.", file=layout.file, line=line))


def _chunks(layout: Layout, too_wide: list[int]) -> Iterator[list[Line]]:
    width, body = len(layout.header), layout.body()
    while chunk := list(islice(body, _CHUNK)):
        for line, cells in chunk:
            if len(cells) > width and any(map(str.strip, cells[width:])):
                too_wide.append(line)
                cells.clear()
            if len(cells) < width:
                cells += [""] * (width - len(cells))
        yield chunk


def scan_rows(layout: Layout, hasher: Hasher, report: Callable[[float], None]) -> Scan:
    """Row by row: for small files, workbooks, and whatever DuckDB cannot take. `report` gets the share done."""
    spellings: dict[str, dict[str, int]] = {role: {} for role in layout.columns}
    parts: dict[str, list[Array]] = {role: [np.zeros(0, np.int32)] for role in [*layout.columns, "line"]}
    too_wide: list[int] = []
    for chunk in _chunks(layout, too_wide):
        parts["line"].append(np.array([line for line, _ in chunk], np.int32))
        for role, position in layout.columns.items():
            seen, cells = spellings[role], [row[position] for _, row in chunk]
            if role in DATES and any(":" in cell for cell in cells[:50]):
                cells = [re.sub(TIME_OF_DAY, "", cell) for cell in cells]
            parts[role].append(np.array([seen.setdefault(cell, len(seen)) for cell in cells], np.int32))
        expected = len(layout.source.rows) or layout.source.path.stat().st_size / (len(",".join(chunk[0][1])) + 1)
        report(min(1, sum(map(len, parts["line"])) / expected))
    keys = [client_key(cell.replace("\x1a", "")) for cell in spellings.pop("client")]
    hashes = np.where(np.array(keys, object) == "", np.uint64(NO_CLIENT), hasher(keys))
    columns = {role: Coded(list(map(clean, seen)), np.concatenate(parts[role])) for role, seen in spellings.items()}
    lines = np.concatenate(parts["line"])
    return Scan(layout, hashes[np.concatenate(parts["client"])], columns, lambda rows: lines[rows].tolist(), too_wide)
