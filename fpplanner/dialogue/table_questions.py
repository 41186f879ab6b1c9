"""Reading a user's tables with her: settling what is unclear, and correcting the columns by question."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from fpplanner.common.errors import PlanError
from fpplanner.data.exports.headings import MEASURE_WORDS
from fpplanner.data.names import method_name
from fpplanner.data.reading.calendars import CALENDARS
from fpplanner.data.reading.options import DATE_ORDERS, NONE, TableOptions, Unclear, Understanding
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.question import GoBack, Question
from fpplanner.report.document import Number
from fpplanner.report.understanding import line_name, understanding_tables

Result = TypeVar("Result")
_SOME_METHODS = "Such as pill, injectable, implant or iud."
_BLANKS = {"missing": "Not reported: the figure is unknown", "zero": "Zero, even where a place sent no report"}


@dataclass(frozen=True)
class Reading(Generic[Result]):
    result: Result
    options: TableOptions  # with her answers
    understood: list[Understanding]
    keep: bool = False  # she wants her answers saved


def read_once(read: Callable[[TableOptions], Result], options: TableOptions) -> Reading[Result]:
    """With no question asked. Raises Unclear."""
    understood: dict[str, Understanding] = {}
    result = read(replace(options, on_read=lambda each: understood.update({each.file: each})))
    return Reading(result, options, list(understood.values()))


def read_asking(
    asker: Asker,
    read: Callable[[TableOptions], Result],
    options: TableOptions | None = None,
    confirm: bool = True,
    may_keep: bool = False,
) -> Reading[Result]:
    """Call `read`, as `lambda options: read_actuals(path, options)`, again after each answer or correction.

    With `confirm`, the columns are shown for her to agree to, unless the table is the plainest kind. With
    `may_keep`, she is offered to keep any answers that she gave. Raises GoBack.
    """
    options = given = options or TableOptions()
    agreed: TableOptions | None = None  # the last options that could be read
    while True:
        try:
            reading = read_once(read, options)
        except Unclear as unclear:
            options = unclear.settle(options, asker.pick(unclear.question, unclear.choices))
            continue
        except PlanError as error:
            if agreed is None:
                raise
            asker.complain(error)  # her correction does not work: go back to what did
            options, agreed = agreed, None
            continue
        if not confirm or (agreed is None and all(each.plain for each in reading.understood)):
            return reading
        asker.show(*(table for each in reading.understood for table in understanding_tables(each)))
        answers = {"yes": "Yes", "no": "No"}
        if may_keep and options != given:
            answers["keep"] = "Keep my answers for next time, and go on"
        if (answer := asker.pick("Is that right?", answers)) != "no":
            return replace(reading, keep=answer == "keep")
        agreed = options
        try:
            options = _correct(asker, reading.understood, options)
        except GoBack:
            continue


def _correct(asker: Asker, understood: list[Understanding], options: TableOptions) -> TableOptions:
    files = {each.file: each for each in understood}
    read = files[asker.pick("In which file?", {name: name for name in files})] if len(files) > 1 else understood[0]
    columns = {role.name: f"The {role.label}: {read.columns.get(role.name, 'no column')}" for role in read.roles}
    general = {"method_name": "What a method's name means", "date_order": "The order of day and month"}
    if read.counted:
        choices = {"line": "A line that is counted"}
        if read.left_out:
            choices["left_out"] = "Something that was left out"
        choices |= {"blanks": "What a blank means", "calendar": "The calendar", "column": "Which column is which"}
        what = asker.pick("What should be changed?", choices | general)
        if what == "column":
            what = asker.pick("Which one?", columns)
    else:
        what = asker.pick("What should be changed?", columns | general)
    if what == "date_order":
        return replace(options, date_order=asker.pick("How are the dates written?", DATE_ORDERS))
    if what == "blanks":
        return replace(options, blanks=asker.pick("What does a blank mean?", _BLANKS))
    if what == "calendar":
        calendars = {key: calendar.name for key, calendar in CALENDARS.items()}
        return replace(options, calendar=asker.pick("Which calendar are the months in?", calendars))
    if what == "method_name":
        old = asker.ask(Question("Which name, as the file spells it?"))
        new = asker.ask(Question(f"Which method is {old}?", _SOME_METHODS, "or none"))
        return replace(options, method_names={**options.method_names, old: new})
    if what in ("line", "left_out"):
        series = _correct_line(asker, read) if what == "line" else _bring_back(asker, read)
        return replace(options, series={**options.series, **series})
    role = next(role for role in read.roles if role.name == what)
    headers = {name: name for name in read.header if name} | ({} if role.required else {NONE: "There is none"})
    return options.with_column(what, asker.pick(f"Which column has the {role.label}?", headers, read.columns.get(what)))


def _correct_line(asker: Asker, read: Understanding) -> dict[str, str]:
    lines = {line_name(line): line for line in read.counted}
    line = lines[asker.pick("Which line?", {name: name for name in lines})]
    headings = list(line.headings)
    if len(headings) > 1:
        choices = {name: name for name in headings} | {"*": "All of them"}
        picked = asker.pick("Which of its headings is wrong?", choices)
        headings = headings if picked == "*" else [picked]
    return dict.fromkeys(headings, _ask_meaning(asker, line.method))


def _bring_back(asker: Asker, read: Understanding) -> dict[str, str]:
    choices = {each.heading: f"{each.heading} ({Number(each.size)} a month)" for each in read.left_out}
    heading = asker.pick("Which heading?", choices)
    return {heading: _ask_meaning(asker, method_name(heading, {}))}


def _ask_meaning(asker: Asker, method: str | None) -> str:
    measure = asker.pick("What does it count?", MEASURE_WORDS)
    if measure == NONE:
        return NONE
    method = str(asker.ask(Question("For which method?", _SOME_METHODS, "or all", method or "all")))
    return measure if method.lower() == "all" else f"{measure} {method}"
