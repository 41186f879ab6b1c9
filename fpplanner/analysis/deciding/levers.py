"""The resources that a budget can move. Which method a woman chooses is never among them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError, Problem, did_you_mean
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing
from fpplanner.engine.arithmetic import Array
from fpplanner.session.describe import owner_words
from fpplanner.session.session import Field, Session

# Each lever's words, and the input that holds its price.
_KINDS = {
    "outreach.calls": ("outreach calls", "costs.outreach_call"),
    "outreach.maternity_calls": ("visits to new mothers", "costs.outreach_call"),
    "follow_up.calls": ("follow-up calls", "costs.follow_up_call"),
    "capacity.visits": ("capacity for visits", "costs.capacity"),
    "advertising.spending": ("advertising", ""),
}
LEVER_KEYS = tuple(_KINDS)
_INSTEAD = "For less money, try cut. For more, try a what-if, such as: add 10 community workers."
MOST_LEVERS = 300

Bounds = Mapping[str, float]  # by path


@dataclass(frozen=True)
class Lever:
    field: Field
    levels: Array  # [month], as the plan stands
    prices: Array  # [month]; zero while the agency is closed
    floor: float
    ceiling: float

    @property
    def name(self) -> str:
        return " at ".join(filter(None, [_KINDS[self.field.input.key][0], owner_words(self.field)]))

    @property
    def is_capacity(self) -> bool:
        return self.field.input.key == "capacity.visits"

    @property
    def price_path(self) -> str:
        return self.field.sibling(_KINDS[self.field.input.key][1]).path

    @property
    def today(self) -> float:
        """The average level."""
        return float(self.levels.mean())

    def yearly_cost(self, levels: Array | float) -> float:
        """The average for a year, without the visits that follow from it."""
        return float((np.nan_to_num(levels, posinf=0) * self.prices).mean() * 12)


def all_levers(results: Results, floors: Bounds, ceilings: Bounds) -> list[Lever]:
    """Those of the plan's options, at the agencies that take part in them."""
    session = results.session
    items = [item for key in _KINDS for item in session.all_fields(BY_KEY[key]) if session.uses(item)]
    items.sort(key=lambda item: session.agencies.index(item.owner) if item.owner else len(session.agencies))
    paths = [item.path for item in items]
    for path in (*floors, *ceilings):
        if path not in paths:
            raise PlanError(f"{path} is not one of this plan's levers. {did_you_mean(path, paths)}")
    levers = []
    for item in items:
        floor, ceiling = floors.get(item.path, 0.0), ceilings.get(item.path, math.inf)
        if floor > ceiling:
            message = f"its floor of {plain_number(floor)} is above its ceiling of {plain_number(ceiling)}."
            raise PlanError(Problem(message, item.key))
        key, price = item.input.key, _KINDS[item.input.key][1]
        levels = results.given(key, item.owner)[:, 0]
        prices = results.given(price, item.owner)[:, 0] * _open(session, item.owner) if price else np.ones(len(levels))
        # Visits to new mothers are a service of their own, which a budget does not start unasked.
        if key != "outreach.maternity_calls" or levels.any() or item.path in (*floors, *ceilings):
            levers.append(Lever(item, levels, prices, floor, ceiling))
    return levers


def _open(session: Session, agency: str) -> Array:
    opens, closes = (session.value(key, agency) for key in ("opens", "closes"))
    return np.array([(opens or 0) <= month < (closes or math.inf) for month in session.months], float)


def why_held(lever: Lever) -> str:
    """Why the search cannot move a lever, or nothing."""
    if math.isfinite(lever.ceiling):
        return ""
    if not lever.prices.any():
        return f"it has no price; give {lever.price_path}"
    if not np.isfinite(lever.levels).all() and not lever.floor:
        return f"it has no limit now; give {lever.field.path}"
    return ""


def check_movable(moved: list[Lever], held: list[tuple[Lever, str]]) -> None:
    if len(moved) > MOST_LEVERS:
        raise PlanError(f"This plan has {len(moved)} levers, and the limit is {MOST_LEVERS}. Split it by region.")
    if moved:
        return
    if held:
        reasons = listing((f"{lever.name} ({why})" for lever, why in held), most=4)
        raise PlanError(f"There is nothing to split a budget over. These cannot be moved: {reasons}. {_INSTEAD}")
    raise PlanError(
        "There is nothing to split a budget over. The levers are outreach calls, follow-up calls, advertising "
        f"and capacity: switch on one of those options, and give its price. {_INSTEAD}"
    )
