"""From one file's coded columns to visits: dates read, names settled, unusable rows counted."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import listing
from fpplanner.data.contraceptives import DEVICE_FAMILIES, contraceptive, is_other_medicine
from fpplanner.data.names import known_method, method_name, renamed
from fpplanner.data.reading.calendars import NEPALI_YEARS
from fpplanner.data.reading.dates import decide_order, read_day
from fpplanner.data.reading.layout import Layout
from fpplanner.data.reading.options import NONE, TableOptions, Unclear
from fpplanner.data.reading.words import is_blank, is_total, squeezed, words
from fpplanner.data.register.columns import (
    DATES,
    REMOVED,
    UNSTATED,
    event,
    gives_no_method,
    is_man,
    types_from_method_before,
    visit_types,
)
from fpplanner.data.register.rows import MISSING, Account, Remark, Visits
from fpplanner.data.register.scan import NO_CLIENT, Array, Coded, Scan

_NO_METHOD, _OTHER_MEDICINE = -2, -3
_MEDICINES = r"\b(drugs?|medic\w+|description|products?|items?|prescri\w+|procedures?|services?)\b"
_LONGEST_APPOINTMENT = 15 * 365


@dataclass
class Names:
    """The agencies or methods of all the files. Spellings that differ only in case or accents are one."""

    spellings: dict[str, Counter[str]] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)
    unknown: set[int] = field(default_factory=set)

    def code(self, name: str, rows: int = 0) -> int:
        key = squeezed(name) or name
        self.spellings.setdefault(key, Counter())[name] += rows
        return self.places.setdefault(key, len(self.places))

    def all(self) -> list[str]:
        return [max(sorted(counts), key=counts.__getitem__) for counts in self.spellings.values()]


def _check_calendar(layout: Layout, day: Array) -> None:
    """A Nepali date reads as a Gregorian one of 57 years ahead."""
    if (day > 0).any() and (year := date.fromordinal(int(np.median(day[day > 0][:1000]))).year) in NEPALI_YEARS:
        cause = f"the year {year} looks Nepali (Bikram Sambat), and visits can be read only with Gregorian dates."
        raise PlanError(Problem(f"{cause} Export them with those.", file=layout.file))


def date_orders(scans: Sequence[Scan], options: TableOptions) -> list[str]:
    """Each file's order of day and month. One that cannot tell follows the others, if they agree."""
    found: list[str | Unclear] = []
    for scan in scans:
        counts: Counter[str] = Counter()
        for column in (scan.columns[role] for role in DATES if role in scan.columns):
            for value, rows in _counted(column):
                counts[value] += rows
        try:
            found.append(options.date_order or decide_order(counts, scan.layout.file))
        except Unclear as unclear:
            found.append(unclear)
    settled = {each for each in found if isinstance(each, str) and each}
    for each in found:
        if isinstance(each, Unclear) and (len(settled) != 1 or len(scans) == 1):
            raise each
    return [each if isinstance(each, str) else min(settled) for each in found]


def _counted(column: Coded) -> list[tuple[str, int]]:
    return list(zip(column.values, np.bincount(column.codes, minlength=len(column.values)).tolist(), strict=True))


def _events(scan: Scan) -> Array:
    """What each row says was done with a device, in whichever column."""
    events = np.zeros(len(scan.clients), np.int8)
    for column in (scan.columns[role] for role in ("visit_type", "service", "method") if role in scan.columns):
        if any(said := [event(cell) for cell in column.values]):
            own = column.each(said, np.int8)
            events = np.where(own == UNSTATED, events, own)
    return events


def _other_medicines(scan: Scan, rows: Array) -> str:
    """The reason for leaving them out. A name that only one woman has is not quoted, in case it is her own."""
    column = scan.columns["method"]
    codes, clients = column.codes[rows], scan.clients[rows]
    commonest = np.argsort(-np.bincount(codes), kind="stable")[:3]
    names = [f'"{column.values[code][:40]}"' for code in commonest if len(np.unique(clients[codes == code])) > 1]
    if not names:
        return "of things not known as contraceptives; see --method-name"
    return f"of things not known as contraceptives, such as {listing(names)}; see --method-name"


@dataclass
class Interpreter:
    options: TableOptions
    own_methods: Sequence[str]
    account: Account
    agencies: Names = field(default_factory=Names)
    methods: Names = field(default_factory=Names)

    def visits(self, number: int, order: str) -> tuple[Visits, Visits]:
        """A file's visits for a method, and its removals."""
        scan = self.account.scans[number]
        rows = np.arange(len(scan.clients), dtype=np.int32) + np.int32(self.account.first_rows[number])
        blank = Coded([""], np.zeros(len(rows), np.int8))
        column = {role.name: scan.columns.get(role.name, blank) for role in scan.layout.roles}
        day, due, delivery, removed = (
            column[role].each([read_day(value, order) or 0 for value in column[role].values]) for role in DATES
        )
        _check_calendar(scan.layout, day)
        usable = self._usable(scan, rows, day)
        booked = (due - day) * ((due > day) & (due - day <= _LONGEST_APPOINTMENT))
        header = scan.layout.header[scan.layout.columns.get("visit_type", 0)]
        kind = column["visit_type"].each(visit_types(column["visit_type"].values, header), np.int8)
        if "method_before" in scan.columns and "visit_type" not in scan.columns:
            kind = column["method_before"].each(types_from_method_before(column["method_before"].values), np.int8)
        numbers = [re.fullmatch(r"([0-9]{1,3})(\.0)?", value) for value in column["visit_number"].values]
        visits = Visits(
            rows,
            scan.clients,
            day,
            column["agency"].each([self._agency(*each) for each in _counted(column["agency"])]),
            self._methods(scan, column["method"]),
            booked.astype(np.int16),
            kind,
            column["visit_number"].each([int(match[1]) if match else 0 for match in numbers], np.int16),
            np.where((delivery > 0) & (delivery <= day), np.minimum(day - delivery, 9999), MISSING).astype(np.int16),
            column["program"].where(lambda value: re.match(r"post|pp\b", words(value))),
            column["referred_to"].each([self._agency(value) for value in column["referred_to"].values]),
            _events(scan),
        )
        for role, unread, reason in (
            ("next_appointment", booked == 0, "whose next appointment is not a date after the visit"),
            ("delivery_date", delivery == 0, "whose delivery date cannot be read"),
            (
                "visit_type",
                (kind == UNSTATED) & (visits.event == UNSTATED),
                "whose type of visit is neither new nor revisit",
            ),
        ):
            if role in scan.columns:
                self.account.note(rows[usable & unread & ~column[role].where(is_blank)], reason)
        usable = self._for_her_contraception(scan, visits, usable)
        # Where another column says "removal", the method may be the one that she left with.
        is_removal = usable & (visits.event == REMOVED)
        other_method = is_removal.copy()
        if is_removal.any():
            other_method &= (visits.method >= 0) & ~np.isin(
                visits.method, self._codes_of(*DEVICE_FAMILIES, "hormonal_iud")
            )
            self.account.note(rows[is_removal & ~other_method], "as removals, which end a method and start none")
        removals = [
            visits.take(is_removal & ~other_method),
            visits.take(other_method),
            visits.take(usable & (removed > day)),
        ]
        removals[1] = replace(removals[1], method=np.full(len(removals[1]), MISSING))
        removals[2] = replace(removals[2], day=removed[usable & (removed > day)])
        visits = visits.take(usable & (other_method | ~is_removal))
        visits = self.account.drop(
            visits, visits.method == _NO_METHOD, "with no method to continue, such as counseling"
        )
        taken_out = Visits.joined(removals)
        return visits, replace(taken_out, method=np.maximum(taken_out.method, MISSING))

    def _codes_of(self, *usual_names: str) -> list[int]:
        return [code for code, name in enumerate(self.methods.all()) if known_method(name) in usual_names]

    def _for_her_contraception(self, scan: Scan, visits: Visits, usable: Array) -> Array:
        """The usable rows, less men's and those for other medicines."""
        if "sex" in scan.columns:
            men = usable & scan.columns["sex"].where(is_man)
            men &= ~np.isin(visits.method, self._codes_of("condom", "sterilization"))
            self.account.note(visits.row[men], "of men, other than for condoms or a vasectomy", left_out=True)
            usable = usable & ~men
        if (other := usable & (visits.method == _OTHER_MEDICINE)).any():
            self.account.note(visits.row[other], _other_medicines(scan, other), left_out=True)
        kept: Array = usable & ~other
        return kept

    def _usable(self, scan: Scan, rows: Array, day: Array) -> Array:
        if scan.too_wide:
            reason = "with more cells than the header"
            self.account.remarks.append(Remark(scan.layout.file, reason, len(scan.too_wide), scan.too_wide[:5], True))
        usable: Array = (day > 0) & (scan.clients != NO_CLIENT)
        bad = np.flatnonzero(~usable)
        cells = {role: Coded(column.values, column.codes[bad]) for role, column in scan.columns.items()}
        undated, no_client = cells["date"].where(is_blank), scan.clients[bad] == NO_CLIENT
        only_blanks = np.all([column.where(is_blank) for column in cells.values()], axis=0)
        header = squeezed(scan.layout.header[scan.layout.columns["date"]])
        left = ~(only_blanks & no_client)  # an empty row needs no mention
        unreadable = day[bad] == 0
        for reason, which in (
            ("repeating the header", cells["date"].where(lambda value: len(bad) and squeezed(value) == header)),
            ("of totals", np.any([each.where(lambda v: len(bad) and is_total(v)) for each in cells.values()], axis=0)),
            ("with no date, such as a total or a remark", undated),
            ("with a date that cannot be read", unreadable),
            ("with no client", no_client),
        ):
            self.account.note(rows[bad[left & which]], reason, left_out=True)
            if which is unreadable:
                self.account.unreadable_dates += int((left & which).sum())
            left &= ~which
        return usable

    def _agency(self, text: str, rows: int = 0) -> int:
        return MISSING if is_blank(text) else self.agencies.code(renamed(text, self.options.agency_names) or text, rows)

    def _methods(self, scan: Scan, column: Coded) -> Array:
        """In a list of all kinds of medicine, one that is not known is taken for no contraceptive."""
        cells = _counted(column)
        header = words(scan.layout.header[scan.layout.columns["method"]]) if "method" in scan.columns else ""
        medicines = sum(rows for cell, rows in cells if is_other_medicine(cell))
        mixed = medicines * 20 > len(column.codes) or bool(re.search(_MEDICINES, header) and "method" not in header)
        mixed &= any(contraceptive(cell) for cell, _ in cells)
        return column.each([self._method(cell, rows, mixed) for cell, rows in cells])

    def _method(self, text: str, rows: int, mixed: bool) -> int:
        given = renamed(text, self.options.method_names)
        if given != NONE and event(text) == REMOVED:
            name = method_name(text, self.options.method_names, self.own_methods)
            return self.methods.code(name) if name else MISSING
        if given == NONE or (not given and text not in self.own_methods and gives_no_method(text)):
            return _NO_METHOD
        if is_blank(text):
            return MISSING
        name = method_name(text, self.options.method_names, self.own_methods)
        if name is None and (mixed or is_other_medicine(text)):
            return _OTHER_MEDICINE
        code = self.methods.code(name or text, rows)
        if name is None:
            self.methods.unknown.add(code)
        return code
