"""What a user can tell the reader about her tables, and what the reader tells and asks her."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomlkit

from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.common.files import read_text
from fpplanner.common.months import MONTH_NAMES
from fpplanner.common.text import listing
from fpplanner.session.toml_text import parse_toml
from fpplanner.storage.replacing import write_file

DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
DECIMALS = ("point", "comma")
NONE = "none"  # in place of a column's name or a meaning: do not use it

PERIODS = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}

# Each setting, with the values that it may have; any, if none are listed.
SETTINGS: dict[str, tuple[str, ...]] = {
    "date_order": tuple(DATE_ORDERS),
    "decimal": DECIMALS,
    "encoding": (),
    "sheet": (),
    "survey": (),
    "calendar": ("gregorian", "ethiopian", "nepali"),
    "year_starts": tuple(name.lower() for name in MONTH_NAMES),
    "period": tuple(PERIODS),
    "counts": ("visits", "new_patients", "revisits", "actives", "units", NONE),
    "blanks": ("zero", "missing"),
    "parents": ("use", "skip", "add"),
    "running_totals": ("yes", "no"),
    "fractions": ("keep", "skip"),
}
_NAME_TABLES = {"method_names": "--method-name", "agency_names": "--agency-name", "series": "--series"}
_WORD_LISTS = {"ignore_words": "--ignore-word", "leave_out": "--leave-out"}


@dataclass(frozen=True)
class Role:
    """A column that a command looks for. It is found under its own name, or one of `names`, best first."""

    name: str  # the header in the plainest table, and the word for --column
    label: str  # for people: "next appointment"
    names: tuple[str, ...] = ()  # case, accents, spaces and punctuation do not matter
    required: bool = False
    pattern: str = ""  # the last resort: a regular expression for a header's lowercase words
    private: bool = False  # it identifies people, so no message may quote a cell of this table
    dated: bool = False  # its cells are dates, even where they are bare numbers


@dataclass(frozen=True)
class Counted:
    """One measure of one method in monthly statistics, as it was read."""

    measure: str
    method: str | None
    latest: float | None  # all places together, in the latest month
    headings: tuple[str, ...]


@dataclass(frozen=True)
class LeftOut:
    heading: str
    size: float | None  # a month, on average; None for a rate
    why: str


@dataclass(frozen=True)
class Understanding:
    """How one file was read."""

    file: str
    header: tuple[str, ...]
    roles: tuple[Role, ...]
    columns: Mapping[str, str]  # role: header
    facts: tuple[str, ...] = ()  # the sheet, separator, encoding and so on, where they are not the plainest
    counted: tuple[Counted, ...] = ()  # in monthly statistics
    left_out: tuple[LeftOut, ...] = ()  # the largest first
    latest: int | None = None  # the month of the counted figures
    plain_headings: bool = True

    @property
    def plain(self) -> bool:
        """Whether every header is the role's own name, so that there is nothing to confirm."""
        own_names = all(role == name.lower().replace(" ", "_") for role, name in self.columns.items())
        return own_names and self.plain_headings


@dataclass(frozen=True)
class TableOptions:
    """Everything left empty is worked out from the file."""

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # role: headers; a file uses the one it has
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    sheet: str = ""
    method_names: Mapping[str, str] = field(default_factory=dict)  # as the file has it: as the plan has it
    agency_names: Mapping[str, str] = field(default_factory=dict)
    series: Mapping[str, str] = field(default_factory=dict)  # heading: "new_patients pill", or "none"
    survey: str = ""  # which one, or which country, in a table of several
    calendar: str = ""
    year_starts: str = ""  # the first month of a financial year
    period: str = ""  # how long a figure is for, where it has only a date
    counts: str = ""  # what figures are, where their heading does not say
    blanks: str = ""
    parents: str = ""  # what to do with places that hold other places
    running_totals: str = ""
    fractions: str = ""
    ignore_words: tuple[str, ...] = ()  # headings are read as if these were not in them
    leave_out: tuple[str, ...] = ()  # headings with these words are not used
    on_read: Callable[[Understanding], None] = field(default=lambda understanding: None, compare=False)

    def with_column(self, role: str, header: str) -> "TableOptions":
        others = tuple(name for name in self.columns.get(role, ()) if name not in (header, NONE))
        return replace(self, columns={**self.columns, role: (NONE,) if header == NONE else (header, *others)})

    def over(self, saved: "TableOptions") -> "TableOptions":
        """These options, with the saved ones wherever these are silent."""
        merged: dict[str, Any] = {name: getattr(self, name) or getattr(saved, name) for name in SETTINGS}
        merged |= {name: tuple(dict.fromkeys(getattr(saved, name) + getattr(self, name))) for name in _WORD_LISTS}
        merged |= {name: {**getattr(saved, name), **getattr(self, name)} for name in ("columns", *_NAME_TABLES)}
        return replace(self, **merged)

    def as_flags(self) -> str:
        """As they would be typed."""
        flags = [f"--{name.replace('_', '-')} {getattr(self, name)}" for name in SETTINGS if getattr(self, name)]
        flags += [f'--column {role}="{name}"' for role, names in self.columns.items() for name in names]
        for name, flag in _NAME_TABLES.items():
            flags += [f'{flag} "{old}={new}"' for old, new in getattr(self, name).items()]
        flags += [f'{flag} "{word}"' for name, flag in _WORD_LISTS.items() for word in getattr(self, name)]
        return " ".join(flags)


class Unclear(PlanError):
    """The file can be read in more than one way. As an error it names the flag; a terminal can ask instead."""

    def __init__(
        self,
        problem: Problem,
        question: str,
        choices: Mapping[str, str],
        settle: Callable[[TableOptions, str], TableOptions],
    ) -> None:
        super().__init__(problem)
        self.question, self.choices, self.settle = question, choices, settle


def unclear_setting(problem: Problem, question: str, choices: Mapping[str, str], setting: str) -> Unclear:
    def settle(options: TableOptions, answer: str) -> TableOptions:
        change: dict[str, Any] = {setting: answer}
        return replace(options, **change)

    return Unclear(problem, question, choices, settle)


@dataclass(frozen=True)
class Answer:
    words: str
    change: TableOptions  # only what the answer says


def question(file: str, cause: str, asked: str, answers: Sequence[Answer]) -> Unclear:
    """`cause` is a sentence without its full stop."""
    flags = "".join(f"\n  {answer.words}: add {answer.change.as_flags()}" for answer in answers)
    changes = {answer.words: answer.change for answer in answers}
    return Unclear(
        Problem(f"{cause}. {asked}{flags}", file=file),
        f"In {file}, {cause}. {asked}",
        {words: words for words in changes},
        lambda options, words: changes[words].over(options),
    )


def quoted(names: Iterable[str], most: int = 3) -> str:
    return listing((f'"{name}"' for name in dict.fromkeys(names)), most)


def save_mapping(options: TableOptions, understood: list[Understanding], path: Path) -> None:
    """Write the options, and the columns as they were understood, for next month's file."""
    columns = {role: list(names) for role, names in options.columns.items()}
    for each in understood:
        for role, name in each.columns.items():
            columns[role] = list(dict.fromkeys([*columns.get(role, ()), name]))
    data: dict[str, Any] = {name: getattr(options, name) for name in SETTINGS}
    data |= {name: list(getattr(options, name)) for name in _WORD_LISTS}
    data["columns"] = {role: names[0] if len(names) == 1 else names for role, names in columns.items()}
    data |= {name: dict(getattr(options, name)) for name in _NAME_TABLES}
    body = tomlkit.dumps({name: value for name, value in data.items() if value})
    write_file(path, f"# How fpplanner reads these tables. Use it with --mapping.\n{body}", force=is_mapping(path))


def is_mapping(path: Path) -> bool:
    try:
        load_mapping(path)
    except PlanError:
        return False
    return True


def load_mapping(path: Path) -> TableOptions:
    data = parse_toml(read_text(path, 2_000_000), str(path))

    def wrong(key: str, message: str) -> PlanError:
        return PlanError(Problem(message, (key,), str(path)))

    known = ("columns", *SETTINGS, *_NAME_TABLES, *_WORD_LISTS)
    for key, value in data.items():
        if key not in known:
            raise wrong(key, f"this is not part of a saved mapping. {did_you_mean(key, known)}")
        if key in _WORD_LISTS:
            if not isinstance(value, list) or not all(isinstance(word, str) for word in value):
                raise wrong(key, 'this should be a list of words, such as ["outreach"].')
            data[key] = tuple(value)
            continue
        if key in SETTINGS:
            allowed = SETTINGS[key]
            if not isinstance(value, str) or (allowed and value not in allowed):
                raise wrong(key, f"this should be {' or '.join(allowed or ['a name'])}, in quotes.")
            continue
        entries = value.values() if isinstance(value, dict) else [None]
        names = [name for each in entries for name in (each if isinstance(each, list) and key == "columns" else [each])]
        if not all(isinstance(name, str) for name in names):
            raise wrong(key, "this should be a table of names in quotes.")
    given = data.pop("columns", {})
    columns = {role_key(role): (names,) if isinstance(names, str) else tuple(names) for role, names in given.items()}
    return TableOptions(columns, **data)


def role_key(typed: str) -> str:
    return re.sub(r"[\s-]+", "_", typed.strip().lower())
