"""Capacity as one row, and costs from one yearly budget."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import parse_amount, plain_number, split_currency, tidy
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.rows import Cell, as_shares, has_a_name, more_rows, read_row, show_shares
from fpplanner.dialogue.step import Step
from fpplanner.session.checks import plan_problems
from fpplanner.session.describe import SPLIT_NOTE
from fpplanner.session.edits import put_raw
from fpplanner.session.reshape import with_options
from fpplanner.session.scalars import UNLIMITED
from fpplanner.session.session import Field, Session

BUDGET = "budget"
_PART_NAMES = {"fixed": "staff and overhead", "visits": "visits", "supplies": "contraceptives"}
_FOR_ALL = re.compile(r"^(?:(?:they|each|all|both|is|are|at)\s+)+(?=(?:about |around |roughly )?\d)")
_SIGNS = {"dollar": "$", "dollars": "$", "usd": "$", "us$": "$", "euro": "€", "euros": "€"}


def capacity_steps(session: Session) -> Iterator[Step]:
    """For the agencies that report."""
    items = [Field(BY_KEY["capacity.visits"], agency) for agency in session.worked_out]
    if not (items := [item for item in items if session.uses(item)]):
        return
    names = [item.owner for item in items]

    def read(text: str) -> dict[str, Cell]:
        if text.lower() in UNLIMITED:
            return dict.fromkeys(names, Cell(float("inf")))
        text = _FOR_ALL.sub("", text.lower().removesuffix("full").strip())
        cells = read_row(text, names, least=1)
        if len(cells) < len(names) and not any(cell.is_percent for cell in cells.values()):
            cells = read_row(text, names)
        if any(cell.is_percent and not cell.value for cell in cells.values()):
            raise ValueError("A clinic with visits cannot be 0% full.")
        is_for_all = list(cells) == names[:1] and not has_a_name(text, names)
        return dict.fromkeys(names, *cells.values()) if is_for_all else cells

    given = [session.raw(item) for item in items]
    question = Question(
        f"How many visits a month can {names[0] if len(names) == 1 else 'each clinic'} handle, or how full is it now?",
        "Clinic sessions a month times patients a session. Or say how much of its room it uses, as a percentage. "
        "Beyond its capacity, women are refused.",
        "such as 400, or 82%" + (f"; in this order: {', '.join(names[:12])}" if len(names) > 1 else ""),
        {},
        ", ".join("no limit" if each is None else str(each) for each in given) if any(given) else "no limit",
        read,
        more=lambda text: "\t" in text and more_rows(names)(text),
    )
    yield Step("capacity", "capacity, in visits a month", question, _with_capacity)


def _with_capacity(session: Session, cells: dict[str, Cell]) -> Session:
    from fpplanner.analysis.budget_split import first_year

    results = first_year(session) if any(cell.is_percent for cell in cells.values()) else None
    for agency, cell in cells.items():
        visits = cell.value
        if results and cell.is_percent:
            visits = float(round((results.whole_run("demand", agency) or 0) / 12 / cell.value))
        note = f"now {plain_number(100 * cell.value)}% full" if cell.is_percent else ""
        session = put_raw(
            session, Field(BY_KEY["capacity.visits"], agency), None if visits == float("inf") else tidy(visits), note
        )
    return session


def is_priced_by_budget(session: Session) -> bool:
    return any(session.note_on(item) == SPLIT_NOTE for item in session.all_fields(BY_KEY["costs.fixed"]))


@dataclass(frozen=True)
class _Budget:
    amount: float | None  # None leaves the prices as they are
    currency: str = ""
    unknown: bool = False


def budget_steps(session: Session) -> Iterator[Step]:
    """Not for a plan that has prices of its own."""
    priced = any(session.raw(item) is not None for item in session.all_fields(BY_KEY["costs.fixed"]))
    if session.format == 1 or "costs" not in session.options or (priced and not is_priced_by_budget(session)):
        return
    funding, currency = session.value("funders.funding"), session.value("costs.currency")
    now = funding if priced and isinstance(funding, float) else None
    question = Question(
        "What does the program cost in a year, in all?",
        "Last year's budget or spending, with staff and contraceptives. It is shared out into prices, so that a "
        "what-if shows what it would cost. It turns nobody away unless you later set it as a limit. "
        "If you don't know, the plan has no costs.",
        f"{currency}, or another currency, such as $1.9M",
        _Budget(None),
        _money(currency, now) if now else "giving the costs item by item",
        _read_budget,
        unknown=None if now else _Budget(None, unknown=True),
        said=partial(_said_budget, currency),
    )
    yield Step(BUDGET, "yearly budget", question, _with_budget)
    if now and all(problem.warning for problem in plan_problems(session)):
        yield _split_step(session, now)


def _said_budget(currency: str, budget: _Budget) -> str:
    if budget.amount is None:
        return 'The plan will have no costs. Type "add costs" at the prompt when you know them.'
    return f"Taken as {_money(budget.currency or currency, budget.amount)} a year."


def _money(currency: str, amount: float) -> str:
    return f"{currency}{' ' if currency[-1:].isalpha() else ''}{plain_number(amount, 12)}"


def _read_budget(text: str) -> _Budget:
    if "%" in text or not 0 < (amount := parse_amount(text)) <= BY_KEY["funders.funding"].unit.high:
        raise ValueError("Give an amount above zero, such as 18 million.")
    sign = split_currency(text)[0]
    is_a_word = len(sign) > 4 and sign.lower() not in _SIGNS  # "shillings" is the country's own
    return _Budget(amount, "" if is_a_word else _SIGNS.get(sign.lower(), sign))


def _with_budget(session: Session, budget: _Budget) -> Session:
    from fpplanner.analysis.budget_split import present_split, with_budget_split

    if budget.unknown:  # a cost of zero would be a wrong number
        return with_options(session, [option for option in session.options if option != "costs"])
    if budget.amount is None:
        return session
    if budget.currency:
        session = session.put(("costs", "currency"), budget.currency)
    return with_budget_split(session, budget.amount, present_split(session), SPLIT_NOTE)


def _split_step(session: Session, budget: float) -> Step:
    from fpplanner.analysis.budget_split import USUAL_SPLIT, present_split, with_budget_split

    try:
        now = {_PART_NAMES[part]: round(share, 3) for part, share in present_split(session).items()}
    except PlanError:
        now = dict.fromkeys(_PART_NAMES.values(), 0.0)
    names = list(now)

    def apply(plan: Session, shares: dict[str, float]) -> Session:
        by_part = {part: shares[name] for part, name in _PART_NAMES.items()}
        return plan if shares is now else with_budget_split(plan, budget, by_part, SPLIT_NOTE)

    question = Question(
        "How is it spent? Correct this split if you can.",
        "Staff and overhead stay the same however many women come. Visits are what grows with them, such as sessional "
        "staff and consumables. Give 0 for contraceptives if they are donated. The split on offer is an assumption.",
        f"amounts or percentages, in this order: {', '.join(names)}",
        now,
        show_shares(now) + (" (assumed)" if list(now.values()) == list(USUAL_SPLIT.values()) else ""),
        partial(_read_split, names),
        said=lambda shares: f"Taken as {show_shares(shares)}.",
    )
    return Step("budget:split", "its split", question, apply)


def _read_split(names: list[str], text: str) -> dict[str, float]:
    return as_shares(read_row(text, names), names)
