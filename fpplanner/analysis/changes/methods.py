"""Offering a method or stopping one, and self-injection."""

import math

from fpplanner.analysis.changes.patients import during, with_mixes_written, with_option_alone
from fpplanner.analysis.changes.present import Months, at
from fpplanner.catalog.choices import MOST_VISITS
from fpplanner.common.numbers import tidy
from fpplanner.session.defaults import library_entry
from fpplanner.session.edits import Target, change, store, values_at
from fpplanner.session.reshape import with_names
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Split, combine, restrict, simplify, used_labels

SELF_INJECTION = "self_injection"
_MONTHS_SUPPLIED = 9  # one dose at the visit and two to take home
_MOST_CONTINUING = 0.95


def of_family(session: Session, *families: str) -> tuple[str, ...]:
    return tuple(m for m in session.methods if (known := library_entry(session, m)) and known.family in families)


def _mixes(session: Session, agency: str | None) -> list[Field]:
    """Those of new patients, at one agency or at all."""
    fields = (item for item in session.fields() if item.input.owner == "agencies" and "reported" not in item.key[2:])
    return [item for item in fields if item.input.parts[-1] == "method_mix" and agency in (None, item.owner)]


def _with_method(session: Session, name: str, like: str, price: float) -> Session:
    """Nobody has it yet. Its visits cost what those of another method do."""
    before = session
    session = with_names(with_mixes_written(session), "methods", [*session.methods, name])
    for item in before.all_fields(at("costs.visit").field.input):
        if "method" in used_labels(tree := before.tree(item)):
            parts = {method: restrict(tree, {"method": method}) for method in before.methods}
            session = store(session, item, Split("method", parts | {name: parts[like]}))
    return change(session, at("methods.unit_cost", name), tidy(price, 6)) if price else session


def with_method_offered(
    session: Session, name: str, share: float, price: float, agency: str | None, months: Months
) -> Session:
    """This share of new patients choose it in place of the others."""
    session = session if name in session.methods else _with_method(session, name, session.methods[0], price)
    for item in _mixes(session, agency):
        session = change(session, Target(item, {"method": name}), share, **months)
    return session


def with_method_stopped(session: Session, method: str, share: float, agency: str | None, months: Months) -> Session:
    """As a stock-out that lasts, in which this share take another method at their first try or a later one."""
    comeback = values_at(session, at("population.comeback"), months["since"])[0]
    each_try = share * (1 - comeback) / (1 - share * comeback) if share < 1 else 1
    in_stock = Target(at("methods.in_stock", method).field, {"agency": agency} if agency else {})
    session = change(session, in_stock, 0, note="no longer offered", **months)
    return change(session, at("methods.substitute", method), tidy(each_try, 4), note="at each try", **months)


def _longer_use(session: Session, agency: str, method: str, ratio: float, month: int) -> tuple[float, float]:
    """The months that a new patient stays, and a settled one, if so many times as many continued at twelve months."""

    def by_visit(key: str, owner: str, visit: int, **where: str) -> float:
        return float(values_at(session, Target(at(key, owner).field, {"visit": visit, **where}), month)[0])  # type: ignore[dict-item]

    staying, elapsed, months, at_a_year = 1.0, 0.0, 0.0, 1.0
    for visit in range(1, MOST_VISITS):
        gap = by_visit("methods.interval", method, visit, agency=agency)
        rate = by_visit("continuation", agency, visit, method=method)
        months, elapsed = months + staying * gap, elapsed + gap
        staying *= rate
        at_a_year = staying if elapsed <= 12.01 else at_a_year
    settled, longer = gap / max(1 - rate, 0.01), 1.0
    if 0 < at_a_year < _MOST_CONTINUING:
        longer = math.log(at_a_year) / math.log(min(at_a_year * ratio, _MOST_CONTINUING))
    return (months + staying * settled) * longer, settled * longer


def with_self_injection(
    session: Session, injectable: str, share: float, ratio: float, price: float, only: str | None, months: Months
) -> Session:
    """This share of the injectable's new patients take it up, and as many of its users, at their next visit.

    After its last month nobody more does, and those who have go on.
    """
    since = months["since"]
    name = session.method_named(SELF_INJECTION)
    if not name or name == injectable:
        name = SELF_INJECTION
        stays = {agency: _longer_use(session, agency, injectable, ratio, since) for agency in session.agencies}
        gap = max(1, min(_MONTHS_SUPPLIED, math.floor(min(map(min, stays.values())))))
        session = _with_method(session, name, injectable, price)
        session = change(session, at("methods.interval", name), gap, note="assumed")
        has_failure = session.value("methods.failure", injectable) is not None
        for key in ("methods.failure",) if has_failure else ("methods.effectiveness", "methods.proper_use"):
            session = change(
                session, at(key, name), values_at(session, at(key, injectable))[-1], note=f"as {injectable}"
            )
        session = change(session, at("methods.units_per_year", name), 4) if session.format == 1 else session
        for agency, (new, settled) in stays.items():
            rates = [tidy(min(1, max(0, (stay - gap) / settled)), 4) for stay in (new, settled)]
            session = change(session, at("continuation", agency, name), rates[1])
            first = Target(at("continuation", agency).field, {"method": name, "visit": 1})
            session = change(session, first, rates[0])
    for item in _mixes(session, only):
        moving = Split("method", {injectable: -share, name: share}, 0.0)
        dated = during(session, months, moving, 0.0)
        tree, own = session.tree(item), restrict(session.tree(item), {"method": injectable})
        mix = combine(
            lambda old, part, whole: tidy(old + part * whole, 7), session.labels(item), tree, dated, own, inner="method"
        )
        session = store(session, item, simplify(mix, item.input.zero_fill))
    session = with_option_alone(session, "switching")
    one_round = round(values_at(session, at("methods.interval", injectable), since)[0])
    until = min(since + one_round, months["until"] or since + one_round)
    for agency in [only] if only else session.agencies:
        target = Target(at("switching", agency).field, {"method": injectable, "to_method": name})
        rest = 1 - sum(values_at(session, at("switching", agency, injectable), since)[: len(session.methods)])
        session = change(session, target, tidy(min(share, rest), 6), since=since, until=until)
    return session
