"""Several figures in one answer: a typed row, or cells pasted from a spreadsheet."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fpplanner.catalog.library import method_words
from fpplanner.common.errors import did_you_mean
from fpplanner.common.numbers import parse_amount, plain_number, tidy, without_hedges
from fpplanner.common.text import counted, listing
from fpplanner.dialogue.question import means_unknown

Resolve = Callable[[str], str | None]  # from a name as typed to the plan's
_MOST_MONTHS = 36
_SUM_SLACK = 0.025  # percentages in a report are rounded
_NAME_FIRST = re.compile(r"(?P<name>.*?[^\W\d].*?)[\s:=]+(?P<cell>[$\d.][^\s]*(?: ?[^\W\d]+)?)")
_NAME_LAST = re.compile(r"(?P<cell>[\d.,+/%]+)\s+(?P<name>[^\W\d].*)")


@dataclass(frozen=True)
class Cell:
    value: float
    is_percent: bool = False
    may_be_two: bool = False  # 70/140, where 840/12 is a year's figure shared among its months


def by_name(names: Sequence[str]) -> Resolve:
    """Whatever the case and punctuation; or by a part that only one name has."""

    def plain(text: str) -> str:
        return re.sub(r"[\W_]+", " ", text.casefold()).strip()

    def resolve(text: str) -> str | None:
        typed = plain(text)
        found = [name for name in names if plain(name) == typed]
        found = found or [name for name in names if typed and re.search(rf"\b{re.escape(typed)}\b", plain(name))]
        return found[0] if len(found) == 1 else None

    return resolve


def read_cell(text: str) -> Cell | None:
    """None for a blank, or a figure that she does not know."""
    text = text.strip()
    if text in ("", "-", "?") or means_unknown(text):
        return None
    if (value := parse_amount(text)) < 0 or value > 1e15:
        raise ValueError(f'"{text[:40]}" cannot be one of these figures.')
    pair = re.fullmatch(r"([\d,]+)/([\d,]+)", text)
    return Cell(value, text.endswith("%"), pair is not None and parse_amount(pair[2]) > _MOST_MONTHS)


def _parts(text: str, count: int) -> list[str]:
    text = re.sub(r" *([+/]) *| +(?=%)", lambda match: match[1] or "", text.strip(" \r\n"))
    if "\n" in text:
        return [line.replace("\t", " ").strip() for line in text.splitlines() if line.strip()]
    if re.search(r"[\t;]|,\s", text):
        return re.split(r"[\t;]|,\s+(?:and )?", text)
    spaced = re.split(r" +(?:and +)?(?=[$\d.?-])", text) if text[:1].isdigit() else [text]
    return text.split(",") if len(spaced) == 1 < count == text.count(",") + 1 else spaced


def _named(part: str, resolve: Resolve) -> tuple[str, str] | None:
    for pattern in (_NAME_FIRST, _NAME_LAST):
        if (match := pattern.fullmatch(part.strip())) and (name := resolve(match["name"])):
            return name, match["cell"]
    return None


def has_a_name(text: str, names: Sequence[str]) -> bool:
    """As "North 82%" has, and "each about 82%" has not."""
    return _named(without_hedges(text), by_name(names)) is not None


def read_row(
    text: str, names: Sequence[str], resolve: Resolve | None = None, least: int | None = None
) -> dict[str, Cell]:
    """Figures in the order of the names, or each beside its name. Blanks are left out. Raises ValueError."""
    resolve, text = resolve or by_name(names), without_hedges(text)
    parts = _parts(text, len(names) if least is None else max(least, 2))
    if least == 1 < len(names) and (grouped := re.fullmatch(r"([1-9]\d{0,2}),(\d{3})", text.strip())):
        if len(grouped[1]) > 1 and grouped[2][0] != "0":
            raise ValueError(
                f'That could be one figure or two. Write {grouped[1]}{grouped[2]}, or "{grouped[1]}, {grouped[2]}".'
            )
        parts = [grouped[0]]
    if len(pair := text.split("\t")) == 2 and resolve(pair[0]):
        parts = [" ".join(pair)]
    named = [_named(part, resolve) for part in parts]
    if all(named):
        pairs = [each for each in named if each]
        if len({name for name, _ in pairs}) < len(pairs):
            raise ValueError("Give each name once.")
    else:
        if any(named):
            odd = next(part for part, each in zip(parts, named, strict=True) if not each)
            raise ValueError(f'"{odd[:40]}" names none of these. {did_you_mean(odd, names)}')
        if not (len(names) if least is None else least) <= len(parts) <= len(names):
            raise ValueError(f"Give {counted(len(names), 'figure')}, in this order: {listing(names, 12)}.")
        pairs = list(zip(names, parts, strict=False))
    return {name: cell for name, part in pairs if (cell := read_cell(part))}


def as_counts(cells: dict[str, Cell]) -> dict[str, float]:
    if any(cell.is_percent for cell in cells.values()):
        raise ValueError("Give counts here, not percentages.")
    if any(cell.may_be_two for cell in cells.values()):
        raise ValueError("A slash divides. Put a comma and a space between two figures, as in 70, 140.")
    return {name: cell.value for name, cell in cells.items()}


def as_shares(cells: dict[str, Cell], names: Sequence[str]) -> dict[str, float]:
    """Percentages must add up. Bare numbers are counts, and give the same shares if they are percentages."""
    total, marked = sum(cell.value for cell in cells.values()), [cell.is_percent for cell in cells.values()]
    if any(marked) and not all(cell.is_percent or not cell.value for cell in cells.values()):
        raise ValueError("Give them all as percentages, or all as counts.")
    if any(marked) and abs(total - 1) > _SUM_SLACK:
        raise ValueError(f"These add up to {plain_number(total * 100, 4)}%, not 100%. Counts will do too.")
    if not total:
        raise ValueError("At least one must be above zero.")
    return {name: float(tidy(cells[name].value / total, 6)) if name in cells else 0.0 for name in names}


def show_shares(shares: dict[str, float]) -> str:
    return ", ".join(f"{method_words(name)} {plain_number(100 * share, 3)}%" for name, share in shares.items())


def table_rows(text: str, resolve: Resolve) -> tuple[list[str], dict[str, list[str]]] | None:
    """The headings, if any, and each named row's cells; None if the text is not such a table."""
    lines = [_line_cells(line, resolve) for line in text.splitlines() if line.strip()]
    header = lines.pop(0)[1:] if len(lines) > 1 and not resolve(lines[0][0]) else []
    if not (lines and resolve(lines[0][0])) or lines[0][0].replace(",", "").isdecimal():
        return None
    rows: dict[str, list[str]] = {}
    for first, *cells in lines:
        if name := resolve(first):
            if rows.setdefault(name, cells) is not cells:
                raise ValueError(f"{name} has two rows.")
        elif first.lower() not in ("total", "all", "sum"):
            raise ValueError(f'"{first[:40]}" is not one of the names that you gave.')
    if header and len(header) + 1 == len(next(iter(rows.values()))):  # the corner's blank cell was trimmed away
        header.insert(0, text.splitlines()[0].split("\t")[0])
    return header, rows


def _line_cells(line: str, resolve: Resolve) -> list[str]:
    if re.search(r"[\t;]|,\s", line):
        return [cell.strip() for cell in re.split(r"\t" if "\t" in line else r";|,\s+", line.rstrip("\r\n"))]
    words = line.split()
    length = next((count for count in range(len(words) - 1, 0, -1) if resolve(" ".join(words[:count]))), 1)
    return [" ".join(words[:length]), *words[length:]]


def more_rows(names: Sequence[str], resolve: Resolve | None = None) -> Callable[[str], bool]:
    """Whether an answer so far is the start of a table, with rows still to come. An empty line ends it."""
    find = resolve or by_name(names)

    def wanted(text: str) -> bool:
        lines = [_line_cells(line, find) for line in text.splitlines()]
        firsts = [cells[0] for cells in lines if cells and re.search(r"[^\W\d]", cells[0])]
        is_table = ("\t" in text and bool(firsts)) or (len(lines[0]) > 1 and bool(firsts and find(firsts[0])))
        return len(names) > 1 and is_table and not set(names) <= set(map(find, firsts))

    return wanted
