"""Reading one or more files of visits into a register, sorted by woman and date."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fpplanner.catalog.choices import MOST_NAMED
from fpplanner.catalog.library import LIBRARY
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.text import listing
from fpplanner.data.names import known_method, renamed
from fpplanner.data.reading.dates import day_name
from fpplanner.data.reading.layout import Layout, find_layouts
from fpplanner.data.reading.options import DATE_ORDERS, TableOptions
from fpplanner.data.reading.words import words
from fpplanner.data.register.columns import ADMISSION, FIRST_VISIT, INSERTED, REMOVED, REVISIT, ROLES, UNSTATED
from fpplanner.data.register.doubts import better_client_column, with_method_column
from fpplanner.data.register.extent import first_day, last_day
from fpplanner.data.register.meanings import Interpreter, Names, date_orders
from fpplanner.data.register.rows import MISSING, Account, Remark, Visits, following, latest, preceding
from fpplanner.data.register.scan import Array, Hasher, Scan, check_identifiers, hash_here, scan_rows

FAST_FROM_BYTES = 3_000_000  # below this, starting DuckDB takes longer than it saves
ALL = "all"  # the only agency or method of records that name none
OTHER = "other"
_MANY_NAMES = 10
_NO_ONE_ELSE = {
    "agency": f'with an agency that no one else has, as "{OTHER}"',
    "method": f'with a method that no one else has, as "{OTHER}"',
}
_SHORTEST_RETURN = 90  # days: in a shorter extract, hardly anyone is due back
_LASTING = ("sterilization", "implant", "hormonal_iud", "iud")
# Of two methods given on one day, the one that decides her next visit.
_LEADING = (*_LASTING, "injectable", "pill")


@dataclass(frozen=True)
class Scope:
    """What the user can say about the extract."""

    until: int | None = None  # its last day
    ids: str = ""  # "shared" between agencies, or "per-agency"


@dataclass(frozen=True)
class Register:
    files: list[str]
    visits: Visits
    agencies: list[str]
    methods: list[str]
    start: int
    end: int
    remarks: list[Remark]
    notes: list[str]
    end_given: bool  # by the user, for every agency
    removals: Visits  # of implants and IUDs, by woman and date; the agency and the method may be MISSING
    unreadable_dates: int  # rows left out for that

    def renamed(self, agencies: Mapping[str, str], methods: Mapping[str, str]) -> "Register":
        """Under other names. Those that get the same name become one."""
        new_agencies, agency = _recode([agencies.get(name, name) for name in self.agencies])
        new_methods, method = _recode([methods.get(name, name) for name in self.methods])
        old = self.visits
        visits = replace(old, agency=agency[old.agency], method=method[old.method], referred=agency[old.referred])
        removals = replace(self.removals, agency=agency[self.removals.agency], method=method[self.removals.method])
        return replace(self, visits=visits, removals=removals, agencies=new_agencies, methods=new_methods)


def _recode(names: Sequence[str | None]) -> tuple[list[str], Array]:
    """The names in order, and each old code's new one. MISSING stays so."""
    known = list(LIBRARY)
    ordered = sorted(filter(None, set(names)), key=lambda n: (known.index(n) if n in known else 99, n.lower(), n))
    places = {name: place for place, name in enumerate(ordered)}
    return ordered, np.array([*(places[name] if name else MISSING for name in names), MISSING], np.int16)


def read_register(
    paths: Sequence[Path],
    options: TableOptions | None = None,
    scope: Scope | None = None,
    own_methods: Sequence[str] = (),
    report: Callable[[float], None] = lambda share: None,
) -> Register:
    """`own_methods` are names to keep as they are spelled. `report` is told the share that is done."""
    options, scope = options or TableOptions(), scope or Scope()
    layouts = [layout for path in paths for layout in find_layouts(path, ROLES, options, several=True)]
    layouts = [with_method_column(layout, options) for layout in layouts]
    account = Account(_scan(layouts, report))
    orders = date_orders(account.scans, options)
    for layout, order in zip(layouts, orders, strict=True):
        options.on_read(layout.understanding(*[f"dates {DATE_ORDERS[order].lower()}"] if order else []))
    interpreter = Interpreter(options, own_methods, account)
    read = [interpreter.visits(number, order) for number, order in enumerate(orders)]
    parts, removals = [each[0] for each in read], Visits.joined([each[1] for each in read])
    if not sum(map(len, parts)):
        raise PlanError(
            Problem("there is no row that can be used as a visit.", file=layouts[0].file), *map(str, account.remarks)
        )
    notes: list[str] = []
    visits, start, end = _within_extract(
        Visits.joined(_mark_admissions(parts, account, notes)), removals, scope, account
    )
    removals = _real_removals(removals, start, end, scope, notes)
    visits, removals = _sorted(visits, start, end), _sorted(removals, start, end)
    if scope.ids == "per-agency" or (not scope.ids and _numbered_by_agency(visits)):
        visits, removals = (_sorted(_with_agency_in_number(each), start, end) for each in (visits, removals))
        notes.append(
            "Each agency is taken to number its own clients, so moves between them cannot be seen. If one "
            "number is one woman everywhere, add --ids shared."
        )
    visits = _one_a_day(visits, interpreter.methods.all(), account)
    agencies, agency, agency_codes = _settle(visits, "agency", interpreter.agencies, account)
    methods, method, method_codes = _settle(visits, "method", interpreter.methods, account)
    visits = replace(visits, agency=agency, method=method, referred=agency_codes[visits.referred])
    # Records that name no agency or method have one of each, which is every removal's too.
    removals = replace(
        removals,
        agency=agency_codes[removals.agency] if agencies != [ALL] else np.zeros_like(removals.agency),
        method=method_codes[removals.method] if methods != [ALL] else np.zeros_like(removals.method),
    )
    if _nobody_returns(visits) and not np.isin(removals.client, visits.client).any():
        if better := _true_client(layouts[0], visits, methods, options):
            return read_register(paths, options.with_column("client", better), scope, own_methods, report)
        if not all(known_method(name) in _LASTING for name in methods):
            notes.append("No client's number comes twice, so these records cannot show anyone coming back.")
    if operations := [code for code, name in enumerate(methods) if known_method(name) == "sterilization"]:
        done = np.isin(visits.method, operations)
        visits = account.drop(visits, done & preceding(done & visits.has_next()), "of checkups after a sterilization")
    agencies = [name if name != ALL else renamed(ALL, options.agency_names) or ALL for name in agencies]
    methods = [name if name != ALL else renamed(ALL, options.method_names) or ALL for name in methods]
    report(1)
    files = [str(path) for path in paths]
    return Register(
        files,
        visits,
        agencies,
        methods,
        start,
        end,
        account.remarks,
        notes,
        bool(scope.until),
        removals,
        account.unreadable_dates,
    )


def _nobody_returns(visits: Visits) -> bool:
    return len(visits) >= 20 and bool(visits.has_next().mean() < 0.01)


def _true_client(layout: Layout, visits: Visits, methods: Sequence[str], options: TableOptions) -> str | None:
    """Another column for the client, unless she or the plainest header vouches for this one. Raises Unclear."""
    if "client" in options.columns or layout.header[layout.columns["client"]].lower() == "client":
        return None
    first_visits = (visits.kind == FIRST_VISIT).all() or re.search(
        ADMISSION, words(layout.header[layout.columns["date"]])
    )
    lasting = all(known_method(name) in _LASTING for name in methods)
    return better_client_column(layout, bool(first_visits or lasting or np.ptp(visits.day) < _SHORTEST_RETURN))


def _scan(layouts: Sequence[Layout], report: Callable[[float], None]) -> list[Scan]:
    sizes = [layout.source.path.stat().st_size for layout in layouts]
    scans: list[Scan] = []

    def advance(share: float) -> None:
        report(0.9 * (sum(sizes[: len(scans)]) + share * sizes[len(scans)]) / sum(sizes))

    with ExitStack() as stack:
        fast = None
        if sum(size for size, layout in zip(sizes, layouts, strict=True) if not layout.source.sheet) >= FAST_FROM_BYTES:
            from fpplanner.data.register.fast_scan import engine

            fast = stack.enter_context(engine())
        hasher: Hasher = fast.hashes if fast else hash_here
        for layout in layouts:
            check_identifiers(layout)
            scans.append((fast.scan(layout, advance) if fast else None) or scan_rows(layout, hasher, advance))
    return scans


def _mark_admissions(parts: list[Visits], account: Account, notes: list[str]) -> list[Visits]:
    """A file with one row for nearly every woman of the other files, and that her earliest, holds first visits."""
    if len(parts) < 2 or any(part.kind.any() or not len(part) for part in parts):
        return parts
    for number, part in enumerate(parts):
        if len(part) * 50 < sum(map(len, parts)) or len(np.unique(part.client)) < 0.98 * len(part):
            continue
        others, own = Visits.joined(parts[:number] + parts[number + 1 :]), part.take(np.argsort(part.client))
        place = np.minimum(np.searchsorted(own.client, others.client), len(own) - 1)
        admitted = (own.client[place] == others.client) & (own.day[place] <= others.day)
        if admitted.mean() > 0.9 and part.day.max() > others.day.min():
            name = account.name(account.scans[number])
            notes.append(f"{name} has one row for each woman, her earliest, so those are taken as first visits.")
            return [replace(each, kind=each.kind + (FIRST_VISIT if each is part else REVISIT)) for each in parts]
    return parts


def _real_removals(removals: Visits, start: int, end: int, scope: Scope, notes: list[str]) -> Visits:
    """A column of removal dates may hold the days on which the devices are due out."""
    in_column = removals.event != REMOVED
    if not scope.until and in_column.any() and (removals.day[in_column] > end + 365).mean() > 0.2:
        notes.append(
            "Many removal dates lie far beyond the last visit, so they are taken as due dates, and not used. "
            "If they are real, give the records' last day with --to."
        )
        removals = removals.take(~in_column)
    return removals.take((removals.day >= start) & (removals.day <= end))


def _within_extract(visits: Visits, removals: Visits, scope: Scope, account: Account) -> tuple[Visits, int, int]:
    removed = removals.day[removals.event == REMOVED]
    days = np.append(visits.day, removed) if len(removed) else visits.day
    start, end = first_day(visits.day), scope.until or last_day(days)
    if end < start:
        raise PlanError(f"--to is before the first visit, on {day_name(start)}.")
    if scope.until:
        why = f"dated after {day_name(end)}"
    else:
        why = f"dated after {day_name(end)}, where the others stop; --to sets that day"
    visits = account.drop(visits, visits.day > end, why)
    return (
        account.drop(visits, visits.day < start, f"dated before {day_name(start)}, where the others begin"),
        start,
        end,
    )


def _with_agency_in_number(visits: Visits) -> Visits:
    spread = (visits.agency.astype(np.uint64) + np.uint64(2)) * np.uint64(0x9E3779B97F4A7C15)
    return replace(visits, client=visits.client + spread)


def _sorted(visits: Visits, start: int, end: int) -> Visits:
    """By woman and date, in one sort: the date takes the place of the hash's last few bits."""
    days = (visits.day - start).astype(np.uint64)
    bits = np.uint64((end - start).bit_length())
    client = visits.client >> bits << bits
    return replace(visits, client=client).take(np.argsort(client | days))


def _numbered_by_agency(visits: Visits) -> bool:
    """Whether one number stands for different women: it is new at two agencies, or goes to and fro between them."""
    has_next = visits.has_next()
    moves = has_next & (following(visits.agency) != visits.agency) & (visits.agency != MISSING)
    moves &= following(visits.agency) != MISSING
    if moves.sum() < max(10, 0.1 * (~has_next).sum()):
        return False
    if visits.kind.any():
        return bool((following(visits.kind)[moves] == FIRST_VISIT).mean() > 0.3)
    back = following(moves) & (np.roll(visits.agency, -2) == visits.agency)
    return bool(back[moves].mean() > 0.4)


def _one_a_day(visits: Visits, methods: Sequence[str], account: Account) -> Visits:
    """Of a woman's rows for one day, keep the one with the leading method, or else the fullest."""
    again = preceding(visits.has_next() & (following(visits.day) == visits.day))
    shared = np.flatnonzero(again | following(again))
    if not len(shared):
        return visits
    usual = [known_method(name) or name for name in methods]
    rank = np.array([*(_LEADING.index(name) if name in _LEADING else 50 for name in usual), 99])
    own, group = visits.take(shared), np.cumsum(~again[shared])
    order = np.lexsort((own.row, own.event != INSERTED, own.kind == UNSTATED, own.booked == 0, rank[own.method], group))
    extra = np.zeros(len(visits), bool)
    extra[shared[order][again[shared]]] = True
    kind = visits.kind.copy()
    kind[shared[np.isin(group, group[own.kind == FIRST_VISIT])]] = FIRST_VISIT
    return account.drop(replace(visits, kind=kind), extra, "repeating a woman and a date")


def _settle(visits: Visits, role: str, found: Names, account: Account) -> tuple[list[str], Array, Array]:
    """The names to report under, each visit's place among them, and each old code's."""
    codes, names = getattr(visits, role), found.all()
    first = ~preceding(visits.has_next())
    if (blank := codes == MISSING).all():
        return [ALL], np.zeros(len(visits), np.int16), np.full(len(names) + 1, MISSING, np.int16)
    if blank.any():
        account.note(visits.row[blank], f"with no {role}, under that of her other visits or as {OTHER}")
        codes = codes[latest(~blank | first)]
        codes = codes[::-1][latest(((codes != MISSING) | following(first))[::-1])][::-1]
        codes = np.where(codes == MISSING, len(names), codes)
    names.append(OTHER)
    # A name that only one woman has may be her identifier, in the wrong column.
    woman = np.cumsum(first, dtype=np.int32)
    one_of_them = np.zeros(len(names), np.int32)
    one_of_them[codes] = woman
    used = np.bincount(codes, minlength=len(names)) > 0
    shared = np.bincount(codes[one_of_them[codes] != woman], minlength=len(names)) > 0
    doubted = np.array([role == "agency" or code in found.unknown for code in range(len(names))])
    lone = used & ~shared & doubted & (np.array(names) != OTHER)
    if used.sum() >= _MANY_NAMES and lone[codes].mean() > 0.5:  # a column of people, of whom a few share a name
        lone = used & doubted & (np.array(names) != OTHER)
    if lone.any():
        account.note(visits.row[lone[codes]], _NO_ONE_ELSE[role])
    if strange := [code for code in sorted(found.unknown) if shared[code] and not lone[code]]:
        shown = listing((f'"{names[code][:30]}"' for code in strange), 4)
        account.note(visits.row[np.isin(codes, strange)], f"of unknown methods: {shown}; see --method-name")
    settled, new = _recode([(OTHER if lone[code] else name) if used[code] else None for code, name in enumerate(names)])
    if len(settled) > (most := MOST_NAMED["agencies" if role == "agency" else "methods"] * 4):
        advice = f'If it is the wrong column, add --column {role}="HEADER" or --column {role}=none.'
        raise PlanError(f"The {role} column has {len(settled):,} different names; the limit is {most:,}. {advice}")
    return settled, new[codes], new
