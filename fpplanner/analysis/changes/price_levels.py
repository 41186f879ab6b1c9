"""The rises in pay and prices that a plan has had, so that what is added afterward rises with the rest."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from fpplanner.analysis.changes.present import Months, at
from fpplanner.analysis.whatif import scale
from fpplanner.session.edits import values_at
from fpplanner.session.session import Session

PAY_SHARE = 0.8  # assumed: of the fixed costs
PAY, PRICES = "costs.pay_level", "costs.price_level"


def with_level(session: Session, key: str, factor: float, steps: Sequence[Months]) -> Session:
    for step in steps:
        session = scale(session, at(key), factor, **step)
    return session


def level(session: Session, cost: str, month: int) -> float:
    """Of a kind of cost, by its key, or of PAY alone."""
    pay, prices = (values_at(session, at(key), month)[0] for key in (PAY, PRICES))
    share = {PAY: 1.0, "costs.fixed": PAY_SHARE}.get(cost, 0.0)
    return float(share * pay + (1 - share) * prices)


def stretches(session: Session, cost: str, months: Months) -> Iterator[tuple[float, Months]]:
    """These months, divided where the level moves. Each has its level against that of the first."""
    first, end = level(session, cost, months["since"]) or 1, months["until"] or session.months.stop
    for own, same in groupby(range(months["since"], end), lambda month: level(session, cost, month)):
        since, *later = same
        after = since + len(later) + 1
        yield own / first, Months(since=since, until=after if after < end else months["until"])
