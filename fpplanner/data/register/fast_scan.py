"""The same scan through DuckDB, for large text files. It works in memory, with no extension and no spill file.

DuckDB's errors quote rows, so none is ever passed on: the row-by-row scan takes over and says what is wrong.
"""

import glob
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice, takewhile
from typing import Any

import duckdb
import numpy as np

from fpplanner.data.reading.dates import TIME_OF_DAY
from fpplanner.data.reading.layout import Layout
from fpplanner.data.reading.words import clean
from fpplanner.data.register.columns import DATES
from fpplanner.data.register.scan import NO_CLIENT, Array, Coded, Scan, client_key

_ENCODINGS = {"utf-8": "utf-8", "utf-8-sig": "utf-8", "cp1252": "latin-1", "utf-16": "utf-16"}
SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
    "temp_directory": "",
}
_SOURCE = """read_csv($path, columns = $columns, delim = $separator, skip = $skip, encoding = $encoding,
    header = false, auto_detect = false, quote = '"', escape = '"', null_padding = true,
    compression = 'none', hive_partitioning = false)"""
# `client_key` for the usual identifier, and the test for one that needs the whole of it.
_KEY = "CASE WHEN starts_with({0}, '0') THEN ltrim(lower({0}), '0') ELSE lower({0}) END"
_ODD = """strlen({0}) <> length({0}) OR {0} < '0' OR starts_with({0}, '=') OR suffix({0}, ' ') OR suffix({0}, '.0')
    OR contains({0}, '  ') OR contains({0}, chr(9)) OR {1} IN ('', 'na', 'n/a', 'n.a.', 'nan', 'null', 'none', '\\n')"""


class Engine:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.db = connection
        self.db.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")

    def hashes(self, keys: Sequence[str]) -> Array:
        joined = "\n".join(keys).encode("utf-8", "replace").decode()
        found = self.db.execute("SELECT hash(unnest(string_split(?, chr(10)))) AS h", [joined]).fetchnumpy()
        return np.asarray(found["h"])[: len(keys)]

    def scan(self, layout: Layout, report: Callable[[float], None]) -> Scan | None:
        """None if the file is not one that DuckDB reads exactly as the row-by-row scan would."""
        if layout.source.encoding not in _ENCODINGS:
            return None
        with ThreadPoolExecutor(1) as worker:  # so that this thread can show progress and take Ctrl-C
            job = worker.submit(self._scan, layout)
            try:
                while not wait([job], 0.1).done:
                    report(max(0, self.db.query_progress()) / 125)
                return job.result()
            except duckdb.Error:
                return None
            finally:
                while not job.done():
                    self.db.interrupt()
                    wait([job], 0.05)

    def _scan(self, layout: Layout) -> Scan | None:
        roles = [role for role in layout.columns if role != "client"]
        self._load(layout)
        values: dict[str, list[str]] = {}
        for role in roles:
            self.db.execute(f"CREATE OR REPLACE TYPE {role}_code AS ENUM (SELECT DISTINCT {role} FROM visits)")
            [(spellings,)] = self.db.execute(f"SELECT enum_range(NULL::{role}_code)").fetchall()
            values[role] = [clean(each) for each in spellings]
        codes = ", ".join(f"enum_code({role}::{role}_code) AS {role}" for role in roles)
        rows = self.db.execute(f"SELECT client, {codes} FROM visits").fetchnumpy()
        clients = self._clean_clients(np.array(rows["client"]))
        self.db.execute("DROP TABLE visits")
        lines = _count_lines(layout) - layout.header_line
        if not len(clients) or len(clients) < lines * 0.9 or any('"' in v for each in values.values() for v in each):
            return None  # quotation marks that are not where they should be
        columns = {role: Coded(values[role], np.asarray(rows[role])) for role in roles}
        return Scan(layout, clients, columns, partial(_lines_of, layout, lines == len(clients)))

    def _load(self, layout: Layout) -> None:
        source, head = layout.source, [cells for _, cells in islice(layout.body(), 200)]

        def cell(role: str, position: int) -> str:
            text = f"coalesce(c{position}, '')"
            if role == "client":
                key = _KEY.format(text)
                return f"hash({key}) AS client, CASE WHEN {_ODD.format(text, key)} THEN {text} END AS odd"
            timed = role in DATES and any(":" in "".join(cells[position : position + 1]) for cells in head)
            return f"regexp_replace({text}, '{TIME_OF_DAY}', '') AS {role}" if timed else f"{text} AS {role}"

        # DuckDB skips rows, and a title's cell may take several lines.
        top = takewhile(lambda line: line[0] <= layout.header_line, source.lines())
        cells = ", ".join(cell(role, position) for role, position in layout.columns.items())
        self.db.execute(
            f"CREATE OR REPLACE TABLE visits AS SELECT {cells} FROM {_SOURCE}",
            {
                "path": glob.escape(str(source.path.resolve())),
                "columns": {f"c{position}": "VARCHAR" for position in range(len(layout.header))},
                "separator": source.separator,
                "skip": len(list(top)),
                "encoding": _ENCODINGS[source.encoding],
            },
        )

    def _clean_clients(self, clients: Array) -> Array:
        """Hash again the identifiers that have spaces, accents and the like."""
        odd = self.db.execute("SELECT odd, list(rowid) FROM visits WHERE odd IS NOT NULL GROUP BY odd").fetchall()
        keys = [client_key(cell) for cell, _ in odd]
        for key, hashed, (_, rows) in zip(keys, self.hashes(keys), odd, strict=True):
            clients[rows] = hashed if key else NO_CLIENT
        return clients


@contextmanager
def engine() -> Iterator[Engine]:
    with duckdb.connect(":memory:", config=SETTINGS) as connection:
        yield Engine(connection)


def _count_lines(layout: Layout) -> int:
    count, last = 0, b"\n"
    with layout.source.path.open("rb") as file:
        while block := file.read(1 << 22):
            count, last = count + int((np.frombuffer(block, np.uint8) == ord("\n")).sum()), block.rstrip(b"\0")[-1:]
    return count + (last != b"\n")


def _lines_of(layout: Layout, row_a_line: bool, rows: Sequence[int]) -> list[int]:
    if row_a_line:
        return [layout.header_line + 1 + row for row in rows]
    lines = (line for line, cells in layout.body() if cells)  # DuckDB skips empty lines
    return [line for row, line in enumerate(islice(lines, rows[-1] + 1)) if row in rows]
