"""Letting inputs change during the history, where constant ones cannot follow it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fpplanner.analysis.history.noise import breaks, jitter
from fpplanner.analysis.history.observed import History
from fpplanner.analysis.history.parameters import Parameter
from fpplanner.analysis.history.preparing import target_of
from fpplanner.analysis.history.shifts import level
from fpplanner.catalog.input import MONTH
from fpplanner.common.months import LAST_YEAR
from fpplanner.engine.arithmetic import Array
from fpplanner.session.session import Session
from fpplanner.session.subscripts import Node, Split

_LEAST_MONTHS = 6
_MOST_STEPS = 6  # of one input's drift
_EVERY = 6  # months between steps
_SWING = 0.07  # of a count, beyond counting noise
_TREND_TRUSTED = (0.7, 0.9)  # the share of a series' variance explained: not at all, and in full
_MOST_PARAMETERS = 1200
_LEAST_NOISE = 0.004  # as a share of the count
_FEW_VISITS = 10  # in a month: too few to show a rate of return
_MOST_BREAKS = 3
_BREAK_DOUBT = 0.5


@dataclass(frozen=True)
class Drift:
    """How freely inputs wander. Of the settings tried on Kenyan counties, these forecast about best."""

    inflow: float = 0.05  # the standard deviation of a month's change, as an amount (see `shifts`)
    continuation: float = 0.03
    half_life: float = 4.0  # months, of the weight of the past where counts swing; 0 goes by the last step alone


def _gaps(history: History, counts: Array) -> Array:
    """[place, month]: the misses as shares of the usual count, scaled so that small counts are no noisier."""
    return (history.values - counts) / np.sqrt((counts + 1) * (counts.mean(1, keepdims=True) + 1))


def _noise(gaps: Array, counts: Array) -> float:
    """Never less than rounding to whole women would make."""
    return max(jitter(gaps), _LEAST_NOISE, 0.4 / (float(np.mean(counts)) + 1))


def _wanders(gaps: Array, counts: Array) -> bool:
    """Whether the model stays above or below a series for longer than chance allows."""
    known = gaps[np.isfinite(gaps)]
    return len(known) >= _LEAST_MONTHS and bool(
        np.mean(known**2) > (1 + 5 / np.sqrt(len(known))) * _noise(gaps, counts) ** 2
        and np.mean(known[1:] * known[:-1]) > 1.5 / np.sqrt(len(known)) * np.mean(known**2)
    )


def _swings(spread: Array | float, count: Array | float) -> Array:
    """Whether a spread, as a share of the count, is more than counting and reporting explain."""
    return np.asarray(spread**2 > 2 / count + _SWING**2)


def _own_rows(parameter: Parameter, history: History) -> list[int]:
    """The series in which a parameter's drift shows most plainly."""
    where = parameter.agency, parameter.method
    plainest = history.rows("revisits", *where) if parameter.role == "continuation" else history.starts(*where)
    found = (history.rows(each, *where) for each in ("visits", "actives", "recorded_actives"))
    return plainest or next(filter(None, found), [])


def _may_drift(parameters: Sequence[Parameter]) -> list[Parameter]:
    main = [each for each in parameters if not each.detail and each.since is None]
    dated = [each for each in main if "month" not in each.targets[0].where]
    dated = [each for each in dated if each.bounds == Parameter.bounds]  # a step could take it out of its range
    walk_ins = {parameter.agency for parameter in dated if parameter.role == "inflow"}
    return [
        parameter
        for parameter in dated
        if parameter.role in ("inflow", "mix", "continuation")
        or (parameter.targets[0].field.input.key == "postpartum.deliveries" and parameter.agency not in walk_ins)
    ]


def break_parameters(
    session: Session, parameters: Sequence[Parameter], history: History, counts: Array
) -> list[Parameter]:
    """A step for each month in which an input plainly moved to a new level and stayed there."""
    added = []
    for parameter in _may_drift(parameters):
        if (gaps := _telltale(session, parameter, history, counts)) is None:
            continue
        size = counts[_own_rows(parameter, history)].sum(0)
        cuts = breaks(gaps, _noise(gaps, size))
        if 0 < len(cuts) <= _MOST_BREAKS:
            # A series that swings up and down has many steps, and none of them is a new level.
            left = np.concatenate([part - np.nanmean(part) for part in np.split(gaps, cuts)])
            spread = float(np.nanstd(left))
            calm = not _wanders(left, size) and not _swings(spread / 1.5, float(size.mean()) + 1)
            if calm or spread < 0.3 * np.nanstd(gaps):
                added += [Parameter(parameter.targets, _BREAK_DOUBT, history.months[cut]) for cut in cuts]
    return added


def _telltale(session: Session, parameter: Parameter, history: History, counts: Array) -> Array | None:
    """[month]: a gap between the actuals and the model that steps when this input does."""

    def gap(rows: list[int]) -> Array:
        return np.log((history.values[rows].sum(0) + 1) / (counts[rows].sum(0) + 1))

    new, back = (
        history.starts(parameter.agency, parameter.method),
        history.rows("revisits", parameter.agency, parameter.method),
    )
    if not new or (parameter.role == "continuation" and not back):
        return None
    if parameter.role == "mix":  # the method's share of the agency's new patients
        return gap(new) - gap(history.starts(parameter.agency))
    if parameter.role != "continuation":
        return gap(new)
    # Revisits over the visits of one interval before.
    methods = [each.where["method"] for each in parameter.targets if "method" in each.where] or session.methods
    lag = round(min(level(session, target_of("methods.interval", method)) or 1 for method in methods))
    earlier = np.where(history.values[new + back].sum(0) >= _FEW_VISITS, gap(new + back), np.nan)
    return gap(back) - np.concatenate([np.full(lag, np.nan), earlier])[: len(history.months)]


def drift_parameters(parameters: Sequence[Parameter], history: History, counts: Array, drift: Drift) -> list[Parameter]:
    """Small regular steps, counted back from the last month, for the inputs whose series wander from the model."""
    gaps = _gaps(history, counts)
    wandering = {row for row in range(len(gaps)) if _wanders(gaps[row], counts[row])}
    chosen = [
        parameter for parameter in _may_drift(parameters) if wandering.intersection(_own_rows(parameter, history))
    ]
    steps = max(1, min(_MOST_STEPS, (_MOST_PARAMETERS - len(parameters)) // max(1, len(chosen))))
    length = len(history.months)
    every = max(min(_EVERY, length // 4), -(-length // (steps + 1)), 2)
    months = range(history.months.stop - every, history.months.start + 1, -every)
    rates = [drift.continuation if parameter.role == "continuation" else drift.inflow for parameter in chosen]
    return [
        Parameter(parameter.targets, rate * every**0.5, month, detail=True)
        for parameter, rate in zip(chosen, rates, strict=True)
        for month in months
        if rate > 0
    ]


def outlook(
    parameters: Sequence[Parameter], history: History, followed: Array, steady: Array, half_life: float
) -> tuple[History, list[Parameter]] | None:
    """Where counts swing more than drift can follow, the last months are a poor guide to the next.

    For those series, this gives the counts to aim for in the months ahead, and the steps that can reach them.
    The aim is the recent level, with older months weighing less. A trend is kept as far as the model explains
    the past without drift. `followed` and `steady` are the model with drift and without, and run past the history.
    """
    actual, length = history.values, len(history.months)
    past = steady[:, :length]
    misses = np.nanmean((actual - followed[:, :length]) ** 2, axis=1)
    size = np.nanmean(actual, axis=1) + 1
    swinging = _swings(np.sqrt(misses) / size, size)
    chosen = [parameter for parameter in _may_drift(parameters) if swinging[_own_rows(parameter, history)].any()]
    if not (chosen and half_life):
        return None
    weights = 0.5 ** (np.arange(length)[::-1] / half_life) * np.isfinite(actual)
    recent, recent_model = (np.nansum(weights * each, axis=1) / weights.sum(1) for each in (actual, past))
    explained = 1 - np.nanmean((actual - past) ** 2, axis=1) / (np.nanvar(actual, axis=1) + 1)
    trust = np.interp(explained, _TREND_TRUSTED, (0, 1))[:, None]
    aims = recent[:, None] * ((steady[:, length:] + 1) / (recent_model[:, None] + 1)) ** trust
    months = range(history.months.stop, history.months.start + steady.shape[1])
    ahead = History(history.places, months, np.where(swinging[:, None], aims, followed[:, length:]))
    return ahead, [Parameter(parameter.targets, _BREAK_DOUBT, months.start, detail=True) for parameter in chosen]


def frozen(session: Session, month: int) -> Session:
    """For forecasting only: the plan without what it has planned from this month on."""

    def cut(node: Node) -> Node:
        if not isinstance(node, Split):
            return node
        kept = {label: cut(child) for label, child in node.children.items() if node.axis != "month" or label < month}
        return replace(node, children=kept)

    trees = {item: session.tree(item) for item in session.fields()}
    never = {item: 12 * LAST_YEAR for item, tree in trees.items() if item.input.unit == MONTH and (tree or 0) >= month}
    return replace(session, varied={item: cut(tree) for item, tree in trees.items()} | never)
