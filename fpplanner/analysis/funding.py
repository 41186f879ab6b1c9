"""The plan's funding, source by source, from the list in `funders.sources`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError, Problem
from fpplanner.common.months import month_key, parse_month
from fpplanner.common.numbers import parse_amount
from fpplanner.engine.arithmetic import Array
from fpplanner.session.remarks import listed
from fpplanner.session.session import Session

_ENTRY = re.compile(r"(.+):\s*([-+]?)\s*(.+?)(?: a year)?(?: from (\S+))?(?: through (\S+))?")
ALL_SOURCES = "all sources"
_EARNED = re.compile(r"(?i)\b(medicaid|medicare|fees?|insur\w+|billing|reimburse\w*|[ns]hif|sha|linda mama|self.pay)\b")
_FORM = 'Write each source like "County: 900,000 a year", with semicolons between them.'


@dataclass(frozen=True)
class Entry:
    """What a source gives in a year. With a `first` month, it is a change in that: more, or less."""

    name: str
    money: float
    first: int | None = None
    last: int | None = None

    def __str__(self) -> str:
        name = self.name.replace(";", ",")
        text = f"{name}: {self.money:,.0f} a year" if self.first is None else f"{name}: {self.money:+,.0f} a year"
        months = (("from", self.first), ("through", self.last))
        return text + "".join(f" {word} {month_key(month)}" for word, month in months if month is not None)


def listed_sources(session: Session) -> list[str]:
    return listed(session, "funders.sources")


def entries_of(session: Session) -> list[Entry]:
    entries = []
    for text in listed_sources(session):
        try:
            if not (match := _ENTRY.fullmatch(text)):
                raise ValueError
            first, last = (parse_month(each) if each else None for each in match.group(4, 5))
            money = -parse_amount(match[3]) if match[2] == "-" else parse_amount(match[3])
        except ValueError:
            raise PlanError(Problem(f'"{text}" is not understood. {_FORM}', ("funders", "sources"))) from None
        entries.append(Entry(match[1].strip(), money, session.start if match[2] and first is None else first, last))
    return entries


def entries_text(entries: Sequence[Entry]) -> str:
    return "; ".join(map(str, entries))


def _holds(name: str, part: str) -> bool:
    """As whole words: Title XX is not Title X, nor an estate the state."""
    return bool(re.search(rf"(?i)(?<!\w){re.escape(part.removesuffix('s'))}s?(?!\w)", name))


def source_called(session: Session, name: str) -> list[Entry]:
    """The entries of the one source whose name holds this name, or is part of it."""
    entries, wanted = entries_of(session), re.sub(r"\btitle (10|ten)\b", "title x", name.casefold())
    exact = [each for each in entries if each.name.casefold() == wanted]
    near = [each for each in entries if _holds(each.name, wanted) or _holds(wanted, each.name)]
    return exact or (near if len({each.name.casefold() for each in near}) == 1 else [])


def still_given(session: Session, name: str) -> float:
    """What a source that has no last month gives in a year."""
    return max(0, sum(each.money for each in source_called(session, name) if each.last is None))


def given_by(session: Session, name: str) -> dict[int, float]:
    """At each month, what a source gives in a year. Empty where the plan knows only of its losses, or not of it."""
    own = source_called(session, name)
    months = session.months if any(each.money > 0 for each in own) else ()
    return {m: sum(each.money for each in own if (each.first or 0) <= m <= (each.last or m)) for m in months}


def new_money(session: Session) -> float:
    """Over the whole run, from sources that begin or give more."""
    new = (each for each in entries_of(session) if each.first is not None and each.money > 0)
    return sum(each.money / 12 for each in new for m in session.months if (each.first or 0) <= m <= (each.last or m))


def by_source(results: Results) -> dict[str, Array]:
    """[month] for each source. They add up to the funding, where the plan has any."""
    session = results.session
    whole = results.rows("funding")[:, 0]
    if np.isnan(whole).all():
        return {}
    # Until a budget begins there is no limit, and so what is spent is funded.
    whole = np.where(np.isnan(whole), results.rows("cost")[:, 0], whole)
    months, names, sources = np.array(session.months), dict[str, str](), dict[str, Array]()
    for entry in entries_of(session):
        name = names.setdefault(entry.name.casefold(), entry.name)
        is_on = (months >= (entry.first or 0)) & (months <= (entry.last or months[-1]))
        sources[name] = sources.get(name, 0) + is_on * entry.money / 12
    # A source that is seen only to end gave that much before. A cut in all the sources is none of its own.
    sources = {name: own - min(0, own.min()) for name, own in sources.items() if name != ALL_SOURCES}
    rest = whole - sum(sources.values())
    if np.abs(rest).max() < 0.5:
        return sources
    if not sources:
        return {"Funding": rest}
    return sources | {"Other sources" if rest.min() > -0.5 else "Other sources, less any cut": rest}


def is_earned(name: str) -> bool:
    return bool(_EARNED.search(name))
