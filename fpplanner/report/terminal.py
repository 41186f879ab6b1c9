"""A report on the screen. Users' text is passed as Text, never as markup, and no number is ever cut."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from fpplanner.common.text import printable
from fpplanner.report.document import Block, Chart, Paragraph, Report, Table
from fpplanner.report.text_charts import ASCII, UNICODE, bar_chart, line_chart

_TONES = {
    "plain": "",
    "lead": "bold",
    "subheading": "bold",
    "heading": "bold underline",
    "note": "dim",
    "warning": "yellow",
}
_GAP = 2
_PROMPT_ROWS = 2
_LEAST_TEXT = 18  # columns for text that is allowed to wrap


def make_console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def show_report(console: Console, report: Report) -> None:
    title: list[Block] = [Paragraph(report.title, "heading")] if report.title else []
    if console.is_terminal and report.first_screen:
        _show_one_screen(console, [*title, *report.first_screen()])
        return
    blocks = [*title, *report.blocks(), *([Paragraph(report.hint, "note")] if report.hint else [])]
    for number, block in enumerate(blocks):
        if number:
            console.print()
        show_block(console, block)
    # The answer comes first, so on a short screen it has scrolled away.
    opening = list(takewhile(lambda block: isinstance(block, Paragraph), blocks[1:]))[:2] if report.title else []
    if opening and console.is_terminal and sum(map(_rough_height, blocks)) > console.height:
        console.print()
        for block in (Paragraph("In short (scroll up for the rest)", "heading"), *opening):
            show_block(console, block)


def _show_one_screen(console: Console, blocks: list[Block]) -> None:
    """The chart gives way first, and then the table. What is said in words always stays."""

    def show(chosen: list[Block]) -> None:
        for before, block in zip([None, *chosen], chosen, strict=False):
            if before and not (isinstance(before, Paragraph) and isinstance(block, Paragraph)):
                console.print()
            show_block(console, block)

    for kind in (Chart, Table):
        with console.capture() as capture:
            show(blocks)
        if capture.get().count("\n") > console.height - _PROMPT_ROWS:
            blocks = [block for block in blocks if not isinstance(block, kind)]
    show(blocks)


def _rough_height(block: Block) -> int:
    if isinstance(block, Paragraph):
        return 2 + len(block.text) // 80
    return 4 + len(block.rows) if isinstance(block, Table) else 17


def show_block(console: Console, block: Block) -> None:
    if isinstance(block, Paragraph):
        console.print(Text(printable(block.text), _TONES[block.tone]), width=min(console.width, 100))
        return
    if block.title:
        console.print(Text(printable(block.title), "bold"))
    if isinstance(block, Table):
        _show_table(console, block)
    else:
        pens, width = UNICODE if console.encoding.startswith("utf") else ASCII, console.width
        for line in line_chart(block, width, pens) if isinstance(block, Chart) else bar_chart(block, width, pens):
            console.print(line)


def _show_table(console: Console, table: Table) -> None:
    columns = [[row[i] for row in table.rows] for i in range(len(table.header))]
    texts = [[printable(str(cell)) for cell in column] for column in columns]
    numeric = [table.is_numeric(i) for i in range(len(columns))]
    header = [printable(name) for name in table.header]
    natural = [max(map(cell_len, [name, *cells])) for name, cells in zip(header, texts, strict=True)]
    least = [
        max([1, *map(cell_len, cells), *(min(cell_len(word), _LEAST_TEXT) for word in name.split())])
        if is_number
        else min(
            wide,
            max([_LEAST_TEXT, *(min(cell_len(word), console.width // 2) for cell in cells for word in cell.split())]),
        )
        for name, cells, is_number, wide in zip(header, texts, numeric, natural, strict=True)
    ]
    for number, group in enumerate(_groups(least, console.width)):
        widths = _share_width(group, least, natural, numeric, console.width)
        grid = RichTable(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), show_header=any(header)
        )
        if not console.encoding.startswith("utf"):
            grid.box = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
        for i in group:
            grid.add_column(
                Text(header[i]), justify="right" if numeric[i] else "left", width=widths[i], overflow="fold"
            )
        for row in range(len(table.rows)):
            grid.add_row(*(Text(texts[i][row]) for i in group))
        if number:
            console.print()
        console.print(grid)
    if table.note:
        show_block(console, Paragraph(table.note, "note"))


def _groups(least: Sequence[int], width: int) -> Iterator[list[int]]:
    """As many columns as fit at a time, each group after the first column."""
    group = [0]
    for column in range(1, len(least)):
        if len(group) > 1 and sum(least[i] + _GAP for i in group) + least[column] > width:
            yield group
            group = [0]
        group.append(column)
    yield group


def _share_width(
    group: list[int], least: Sequence[int], natural: Sequence[int], numeric: Sequence[bool], width: int
) -> dict[int, int]:
    widths = {i: least[i] for i in group}
    spare = width - sum(widths.values()) - _GAP * (len(group) - 1)
    if spare < 0:  # the row names give way
        widths[0] = max(1, widths[0] + spare)
    for wanting in ([i for i in group if not numeric[i]], group):
        while spare > 0 and (short := [i for i in wanting if widths[i] < natural[i]]):
            widths[min(short, key=widths.__getitem__)] += 1
            spare -= 1
    return widths


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """A bar on standard error, if that is a terminal. Gives a function that advances it."""
    console = make_console(stderr=True)
    if not console.is_terminal:
        yield lambda steps: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn(printable(label), markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=total)
        yield lambda steps: bar.advance(task, steps)
