"""The brief's annex: the assumptions that matter most, with their sources."""

import re
from collections.abc import Sequence

from fpplanner.analysis.deciding.spreads import Spread
from fpplanner.analysis.request import Request, whole
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.numbers import tidy
from fpplanner.common.text import sentence_case
from fpplanner.report.document import Table
from fpplanner.report.inputs import value_text
from fpplanner.session.describe import changed_fields, show_field, source_of
from fpplanner.session.edits import values_at
from fpplanner.session.remarks import ASSUMPTIONS, HOW_FULL, HOW_SURE, OWN_ESTIMATE, ROOM_ELSEWHERE
from fpplanner.session.scalars import show_scalar
from fpplanner.session.session import Field, Session

_MOST_ASSUMPTIONS, _MOST_ANSWERS, _LONGEST_VALUE = 7, 10, 40
_BUSIER = 1.02
_TERMS = (
    "These are planning figures, from Urban's patient-flow model. A CYP is one woman protected for a year. Ranges hold "
    "nine in ten of the forecasts made with the uncertain inputs varied, at these prices."
)


def _source(session: Session, item: Field) -> str:
    source = source_of(session, item)
    return {"default": ASSUMED, "given": "the program's own figure"}.get(source, source.removeprefix("default: "))


def _input_row(request: Request, spread: Spread, changed: Sequence[Field]) -> list[str]:
    session, item = request.granted.session, spread.target.field
    if spread.swings:
        return ["Demand, before any change", "as last year", "the program's own reports"]
    if item not in set(session.fields()):
        session = request.refused.session
    value = value_text(session, item)
    if len(value) > _LONGEST_VALUE and (values := values_at(session, spread.target, session.months[-1])):
        value = " to ".join(
            dict.fromkeys(show_scalar(tidy(each, 2), item.input) for each in (min(values), max(values)))
        )
    return [
        sentence_case(show_field(item)),
        value,
        "assumed in this proposal" if item in changed else _source(session, item),
    ]


def _how_full(request: Request) -> list[list[str]]:
    """What fewer staff lose, or more patients cost, can turn on it more than on anything else."""
    plan, other = (request.granted, request.refused) if request.kind != "more" else (request.refused, request.granted)
    moves_room = any(item.input.key == "capacity.visits" for item in changed_fields(*request.sides))
    needs_room = request.kind == "more" and any(
        (other.whole_run("visits", each) or 0) > _BUSIER * (plan.whole_run("visits", each) or 0)
        for each in plan.session.agencies
        if each in other.session.agencies
    )
    if request.staff_left == 1 and not (moves_room or needs_room):
        return []
    if plan.has("utilization") and (full := plan.whole_run("utilization")):
        return [[HOW_FULL, f"{full:.0%}", OWN_ESTIMATE]]
    if needs_room and not moves_room:
        return [[HOW_FULL, "not known", f"{ASSUMED}: the present staff can give the added visits"]]
    has_fewer_staff = other.has("cost_fixed") and whole(other, "cost_fixed") < whole(plan, "cost_fixed")
    return [[HOW_FULL, "100%", f"{ASSUMED}: the worst case"]] * has_fewer_staff


def takes_them_to_have_room(request: Request) -> bool:
    return any(each.startswith(ROOM_ELSEWHERE) for each in request.new_entries(ASSUMPTIONS))


def takes_them_to_be_full(request: Request) -> bool:
    """Of a loss, where she has not said how full the clinics are."""
    is_a_loss = request.kind != "more" and not takes_them_to_have_room(request)
    return is_a_loss and any(row[2] != OWN_ESTIMATE for row in _how_full(request))


def assumptions_table(request: Request) -> Table:
    """The answers behind its decisions, and then the inputs that move the pregnancies averted most."""
    parsed = (re.fullmatch(r"(.*?\?) (.*) \[(.*)\]", each) or each for each in request.new_entries(ASSUMPTIONS))
    rows = [[each, "", ""] if isinstance(each, str) else list(each.groups()) for each in parsed]
    kept = sorted(rows, key=lambda row: row[2] != OWN_ESTIMATE and row[0] != HOW_SURE)[:_MOST_ANSWERS]
    rows = [row for row in rows if row in kept]
    rows += [] if any(row[0] in (HOW_FULL, ROOM_ELSEWHERE) for row in rows) else _how_full(request)
    changed = changed_fields(*request.sides)
    spreads = [each for each in request.weightiest() if not (rows and each.target.field in changed and not each.swings)]
    rows += [_input_row(request, each, changed) for each in spreads[: min(4, max(2, _MOST_ASSUMPTIONS - len(rows)))]]
    return Table("", ["Assumption", "Value", "Source"], rows, _TERMS)
