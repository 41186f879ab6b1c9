"""Keeping a list of people from the readers of totals, which show a table's names and headings."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.reading.dates import day_readings, month_of_day
from fpplanner.data.reading.layout import Layout
from fpplanner.data.reading.options import DATE_ORDERS, TableOptions
from fpplanner.data.reading.words import clean, is_blank, squeezed, words

_SAMPLE = 2000  # rows
_WHO = r"(cliente?|patiente?|paciente|woman|mother|usuaria|utente|beneficiary|mteja)( s)?"
_NAME = r"names?|noms?|nombres?|nome|jina|majina"
_IDENTIFIER = r"id|no|n|num\w*|code|codigo|ident\w*"
# Each is for the whole of a header's lowercase words.
_CLIENT = re.compile(
    rf"(({_NAME}|{_IDENTIFIER})( of| the| de| del| du| da| la)* )?{_WHO}( ({_NAME}|{_IDENTIFIER}))?|mrn"
)
_PERSON = re.compile(
    rf"((full|first|last|given|family|other) )?({_NAME})( (complete?o?|kamili|et prenoms?|y apellidos?))?"
    r"|surname|prenoms?|apellidos?|(national |unique |person |subject )?id( no| number)?|.*\bdossier"
)
_PHONE = re.compile(
    r"(.* )?((tele|cell)?phone|tel|telefon[eo]|celular|simu|whatsapp|msisdn|(mobile|contact) (no|number))( no| number)?"
)
_OF_ONE_WOMAN = re.compile(r"age|edad|idade|umri|dob|date of birth|address|parity|next (appointment|visit).*")


def is_phone(header: str) -> bool:
    return bool(_PHONE.fullmatch(words(header)))


def may_name_people(header: str) -> bool:
    return bool(_CLIENT.fullmatch(words(header)) or _PERSON.fullmatch(words(header)))


def is_about_one_woman(header: str) -> bool:
    return is_phone(header) or bool(_OF_ONE_WOMAN.fullmatch(words(header)))


def list_of_people(layout: Layout, position: int) -> PlanError:
    header = layout.header[position]
    cause = (
        f'this looks like a visit register, with people under "{header}", and not like a table of totals. '
        "Read it with: fpplanner estimate FILE. Add --actuals monthly.csv there for a table to fit or track."
    )
    if any(role.name == "agency" for role in layout.roles):
        cause += f' If that column names places, add --column agency="{header}".'
    return PlanError(Problem(cause, file=layout.file, line=layout.header_line))


def refuse_register(layout: Layout, options: TableOptions) -> None:
    """Raise PlanError if the table names clients, or has names or phone numbers on rows that go day by day."""
    vouched = {squeezed(name) for names in options.columns.values() for name in names}
    suspects = [i for i, name in enumerate(layout.header) if may_name_people(name)]
    suspects += [i for i, name in enumerate(layout.header) if is_phone(name)]
    if not (suspects := [i for i in suspects if squeezed(layout.header[i]) not in vouched]):
        return
    width = len(layout.header)
    rows = [[*map(clean, cells), *[""] * (width - len(cells))] for _, cells in islice(layout.body(), _SAMPLE)]
    for i in suspects:
        if _CLIENT.fullmatch(words(layout.header[i])) and _are_names([row[i] for row in rows]):
            raise list_of_people(layout, i)
    dates = [layout.columns["month"]] if "month" in layout.columns else range(width)
    keys = [layout.columns[role] for role in ("agency", "method", "item", "category") if role in layout.columns]
    if any(go_by_day([row[i] for row in rows], [tuple(row[k] for k in keys) for row in rows]) for i in dates):
        raise list_of_people(layout, suspects[0])


def _are_names(cells: Sequence[str]) -> bool:
    """Under "Client", numbers may be counts, and a few words that keep coming back may be kinds of client."""
    filled = [cell for cell in cells if not is_blank(cell)]
    spelled = [cell for cell in filled if re.search(r"[^\W\d]", cell)]
    return len(spelled) * 2 > len(filled) and len(set(spelled)) > min(8, len(spelled) / 2)


def go_by_day(dates: Sequence[str], keys: Sequence[object]) -> bool:
    """Whether rows with one key fall on different days of one month, however the dates are read."""
    written = [(key, day_readings(text)) for key, text in zip(keys, dates, strict=True) if not _may_be_a_count(text)]
    readings = [[(key, days[order]) for key, days in written if order in days] for order in DATE_ORDERS]
    most = max(map(len, readings))

    def by_day(reading: list[tuple[object, int]]) -> bool:
        days = defaultdict(set)
        for key, day in reading:
            days[key, month_of_day(day)].add(day)
        return sum(len(each) > 1 for each in days.values()) * 4 > len(days)

    return most * 2 > len(dates) and all(by_day(reading) for reading in readings if len(reading) == most)


def _may_be_a_count(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3}[,.]?\d{3}", text))
