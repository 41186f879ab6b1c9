"""Finding the table in a file: its sheet or separator, its header, and what each column is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.common.text import listing
from fpplanner.data.reading.dates import dated_from_1904, day_readings, on_month_edges, spelled_month
from fpplanner.data.reading.options import NONE, Role, TableOptions, Unclear, Understanding, unclear_setting
from fpplanner.data.reading.source import SEPARATORS, Line, Source, sources
from fpplanner.data.reading.words import clean, is_blank, squeezed, words

_HEAD = 60  # rows among which the header is looked for
_ALL = "all"


@dataclass(frozen=True)
class Layout:
    source: Source
    header_line: int
    header: tuple[str, ...]
    above: tuple[str, ...]  # the row before the header: a title, or the upper half of a header
    roles: tuple[Role, ...]
    columns: dict[str, int]  # role: position
    score: tuple[int, int]  # how well it suits the roles, then how many of its rows are as wide as the header

    @property
    def file(self) -> str:
        return str(self.source.path)

    def body(self) -> Iterator[Line]:
        lines = (line for line in self.source.lines() if line[0] > self.header_line)
        if not self.source.from_1904:
            return lines
        dated = [role for role in self.roles if role.dated]
        dates = {self.columns.get(role.name) for role in dated}
        dates |= {i for i, name in enumerate(self.header) if any(suits(role, name) for role in dated)}
        return (
            (number, [dated_from_1904(cell) if i in dates else cell for i, cell in enumerate(cells)])
            for number, cells in lines
        )

    def understanding(self, *more: str) -> Understanding:
        source, facts = self.source, []
        if source.sheet:
            facts.append(f'sheet "{source.sheet}"')
        if source.separator not in ("", ","):
            facts.append(f"separated by {SEPARATORS.get(source.separator, source.separator)}")
        if source.encoding not in ("", "utf-8", "utf-8-sig"):
            facts.append(f"encoding {source.encoding}")
        if self.header_line > 1:
            facts.append(f"headers on line {self.header_line}")
        columns = {role.name: self.header[self.columns[role.name]] for role in self.roles if role.name in self.columns}
        return Understanding(self.file, self.header, self.roles, columns, (*facts, *more))


@cache
def _spellings(role: Role) -> list[str]:
    return [squeezed(name) for name in (role.name, *role.names)]


def _is_kobos(header: str) -> bool:
    """Kobo and ODK add columns about each submission: _id, _uuid, meta/instanceID."""
    return header.startswith(("_", "meta/"))


def rank_of(role: Role, header: str, options: TableOptions) -> int | None:
    """How well a header suits a role; lower is better."""
    given = [squeezed(name) for name in options.columns.get(role.name, ())]
    if NONE in given or not (key := squeezed(header)):
        return None
    if key in given and (not _is_kobos(header) or header in options.columns[role.name]):
        return given.index(key) - len(given)
    if _is_kobos(header):
        return None
    names = _spellings(role)
    for spelling in (key, squeezed(re.sub(r"[(\[].*[)\]]", "", header))):  # a unit or a hint may follow in brackets
        if spelling in names:
            return names.index(spelling)
    if grouped := re.fullmatch(r"\w+(?:/\w+)*/(\w+)", header):  # Kobo puts a question's group before its name
        name = squeezed(grouped[1])
        # "delivery/date" is not the date of the visit.
        vague = name == role.name and role.pattern and not re.fullmatch(role.pattern, words(header))
        if name in names and not vague:
            return (600 if name == role.name else 500) + names.index(name)
    return 1000 if role.pattern and re.fullmatch(role.pattern, words(header)) else None


def suits(role: Role, header: str) -> bool:
    """Whether a header is one of the role's names."""
    return squeezed(header) in _spellings(role)


def _assign(header: Sequence[str], roles: Sequence[Role], options: TableOptions) -> dict[str, int]:
    """Each role's best column. A column has one role, and a loose match counts only if it is the only one."""
    given = {squeezed(name) for names in options.columns.values() for name in names}
    # Most cells that are tried as headers are data, and a number names no role.
    named = [
        (position, name)
        for position, name in enumerate(header)
        if len(name) < 200 and (re.search(r"[^\W\d]", name) or squeezed(name) in given)
    ]
    ranks = sorted(
        (rank, number, position)
        for number, role in enumerate(roles)
        for position, name in named
        if (rank := rank_of(role, name, options)) is not None
    )
    columns: dict[str, int] = {}
    for rank, number, position in ranks:
        rivals = [each for each in ranks if each[:2] == (rank, number) and each[2] not in columns.values()]
        if roles[number].name not in columns and position not in columns.values() and (rank < 1000 or len(rivals) < 2):
            columns[roles[number].name] = position
    return columns


def _lay_out(source: Source, roles: Sequence[Role], options: TableOptions) -> Layout | None:
    try:
        rows = [(number, [clean(cell) for cell in cells]) for number, cells in islice(source.lines(), _HEAD)]
    except PlanError:
        if source.separator == ",":
            raise
        return None
    rows = [(number, cells) for number, cells in rows if any(cells)]
    if not rows:
        return None
    widths = Counter(len(cells) for _, cells in rows)
    fullest = max(sum(map(bool, cells)) for _, cells in rows)
    best: Layout | None = None
    for index, (number, cells) in enumerate(rows):
        if sum(map(bool, cells)) < min(fullest, max(2, fullest // 3)):
            continue  # a title
        if best and sum(bool(re.fullmatch(r"[^A-Za-z]+", cell)) for cell in cells) and len(best.columns) > 1:
            continue  # data, under a header that is already good
        columns = _assign(cells, roles, options)
        suits = sum(1 + role.required for role in roles if role.name in columns) if len(cells) > 1 else 0
        if best is None or suits > best.score[0]:
            above = tuple(rows[index - 1][1]) if index and rows[index - 1][0] == number - 1 else ()
            score = (suits, widths[len(cells)] if len(cells) > 1 else 0)
            if source.from_1904:  # months may run across
                cells, above = list(map(dated_from_1904, cells)), tuple(map(dated_from_1904, above))
            best = Layout(source, number, tuple(cells), above, tuple(roles), columns, score)
    return best


def _choose_sheets(found: list[Layout], options: TableOptions, several: bool) -> list[Layout]:
    sheets, file = {each.source.sheet: each for each in found}, found[0].file
    by_name = [each for name, each in sheets.items() if options.sheet and squeezed(name) == squeezed(options.sheet)]
    by_number = [each for number, each in enumerate(found, 1) if options.sheet == str(number)]
    if by_name or by_number:
        return (by_name or by_number)[:1]
    top = max(each.score[0] for each in found)
    best = [name for name, each in sheets.items() if each.score[0] == top]
    if several:  # a sheet for each month or clinic need not have every column
        best = [name for name, each in sheets.items() if not _missing(each)] or best[:1]
        if options.sheet == _ALL:
            return [sheets[name] for name in best]
    if options.sheet:
        hint = did_you_mean(options.sheet, sheets)
        raise PlanError(Problem(f'there is no sheet "{options.sheet}" with a table. {hint}', file=file))
    if len(best) > 1 and top:
        advice = "Add --sheet NAME, or --sheet all." if several else "Add --sheet NAME."
        problem = Problem(f"the sheets {listing(best)} could each be the table. {advice}", file=file)
        choices = ({_ALL: "All of them"} if several else {}) | {name: name for name in best}
        raise unclear_setting(problem, f"Which sheet of {file} has the table?", choices, "sheet")
    return [sheets[best[0]]]


def _missing(layout: Layout) -> list[Role]:
    return [role for role in layout.roles if role.required and role.name not in layout.columns]


def candidates(path: Path, roles: Sequence[Role], options: TableOptions) -> list[Layout]:
    """Each sheet of a workbook, or a text file with its best separator. Reads only the top of a text file."""
    found = [layout for source in sources(path, options.encoding) if (layout := _lay_out(source, roles, options))]
    if not found:
        raise PlanError(Problem("this file is empty.", file=str(path)))
    return found if found[0].source.sheet else [max(found, key=lambda each: each.score)]


def find_layouts(path: Path, roles: Sequence[Role], options: TableOptions, several: bool = False) -> list[Layout]:
    """The file's table; with `several`, perhaps one on each sheet. Raises Unclear if a required column is missing."""
    layouts = candidates(path, roles, options)
    if layouts[0].source.sheet:
        layouts = _choose_sheets(layouts, options, several)
    for layout in layouts:
        if _header_is_data(layout):
            cause = f"this row holds data. {_needs_headers(layout)}"
            raise PlanError(Problem(cause, file=layout.file, line=layout.header_line))
        if missing := _missing(layout):
            raise missing_column(layout, missing[0])
        for role, position in layout.columns.items():
            keys = [name if _is_kobos(name) else squeezed(name) for name in layout.header]
            if keys.count(keys[position]) > 1:
                cause = f'two columns are headed "{layout.header[position]}". Rename the one that is not the {role}.'
                raise PlanError(Problem(cause, file=layout.file, line=layout.header_line))
    return layouts


def find_layout(path: Path, roles: Sequence[Role], options: TableOptions) -> Layout:
    return find_layouts(path, roles, options)[0]


def _kind(cell: str) -> str:
    """What a cell is, as far as its shape tells."""
    if re.fullmatch(r"\d{5}([.,]\d+)?", cell) and day_readings(cell):
        return "serial"
    if not re.fullmatch(r"\d{1,3}([., ]\d{3})+", cell) and (day_readings(cell) or spelled_month(cell)):
        return "date"
    if re.search(r"[^\W\d]", cell):
        return "text"
    return "long number" if len(re.findall(r"\d", cell)) > 6 else "number"


def _kinds_below(layout: Layout) -> list[Counter[str]]:
    """How often each kind of cell comes at the top of each column."""
    kinds: list[Counter[str]] = [Counter() for _ in layout.header]
    for _, cells in islice(layout.body(), _HEAD):
        for counts, cell in zip(kinds, map(clean, cells), strict=False):
            if not is_blank(cell):
                counts[_kind(cell)] += 1
    return kinds


def _header_is_data(layout: Layout) -> bool:
    """Whether a date or a long number heads a column of its like. Months that run across head columns of counts."""
    own = [_kind(name) for name in layout.header]
    telling = {"date", "long number", "serial"}
    serials = [day_readings(name)["dmy"] for name, kind in zip(layout.header, own, strict=True) if kind == "serial"]
    if len(serials) > 1 and on_month_edges(serials):
        telling.remove("serial")  # the counts under them may be of five digits too
    if telling.isdisjoint(own):
        return False
    below = _kinds_below(layout)
    return any(kind in telling and counts[kind] * 2 > counts.total() for kind, counts in zip(own, below, strict=True))


def _may_quote_header(layout: Layout) -> bool:
    """Whether it is surely no client's row: it is all words, and some of them head numbers or dates."""
    if any(_kind(name) != "text" for name in layout.header if name):
        return False
    if (
        any(role.private for role in layout.roles)
        and not layout.columns
        and re.search(r"\d{4}", " ".join(layout.header))
    ):
        return False
    below = zip(layout.header, _kinds_below(layout), strict=True)
    return len(layout.header) > 1 and any(name and counts["text"] * 2 < counts.total() for name, counts in below)


def _needs_headers(layout: Layout) -> str:
    return f"The table needs a row of headers, such as: {', '.join(role.name for role in layout.roles[:6])}."


def missing_column(layout: Layout, role: Role) -> PlanError:
    """The error, which is also a question, for a column that a command cannot do without."""
    free = [name for position, name in enumerate(layout.header) if name and position not in layout.columns.values()]
    cause = f"there is no column for the {role.label}."
    if not free or not _may_quote_header(layout):
        return PlanError(Problem(f"{cause} {_needs_headers(layout)}", file=layout.file, line=layout.header_line))
    advice = f'Add --column {role.name}="HEADER", with one of: {listing(free, 12, "or")}.'
    return Unclear(
        Problem(f"{cause} {advice}", file=layout.file, line=layout.header_line),
        f"Which column of {layout.file} has the {role.label}?",
        {name: name for name in free},
        lambda options, answer: options.with_column(role.name, answer),
    )
