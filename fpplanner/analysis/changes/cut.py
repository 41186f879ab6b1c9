"""The ways to take a cut. Each holds spending to the same budget. Which method a woman gets is never a lever."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fpplanner.analysis.changes.patients import with_closure
from fpplanner.analysis.changes.present import Months, Present, at, sites_of, yearly_budget
from fpplanner.analysis.changes.resizing import as_good_as_any, fits_the_budget, gentlest_hours, score
from fpplanner.analysis.changes.resources import (
    hours_targets,
    room_has_a_price,
    room_of,
    with_hours,
    with_room_known,
    with_some_closed,
)
from fpplanner.analysis.deciding.levers import all_levers
from fpplanner.analysis.forecast import forecast, forecast_batch
from fpplanner.analysis.results import Results
from fpplanner.analysis.whatif import scale
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_key
from fpplanner.common.numbers import parse_amount, plain_number, signed_percent, tidy
from fpplanner.common.text import listing, name_words, quoted
from fpplanner.engine.arithmetic import Array
from fpplanner.session.checks import checked
from fpplanner.session.edits import Target, vary
from fpplanner.session.session import Session

TRANSFER = 0.5  # assumed: the share of a closed site's women who reach another
FEWER_HOURS = "Fewer staff or hours everywhere"
_MOST_CLOSURES = 3
_MOST_APART = 6  # agencies whose hours are searched one by one
_LEVELS = np.linspace(0, 1, 21)
_ROWS, _BEST, _ROUNDS = 60, 8, 3
_ALL_SPENT = 0.9999  # of a budget


@dataclass(frozen=True)
class Way:
    name: str
    commands: list[str]  # the prompt's, which give the same plan
    results: Results
    closes_a_site: bool = False

    @property
    def fits(self) -> bool:
        return bool(fits_the_budget(self.results).all())

    @property
    def also_refuses(self) -> bool:
        """Whether its own steps save too little in every year, so that the budget turns women away."""
        spans = self.results.year_spans
        has_money_left = self.results.over("cost", spans) < self.results.over("budget", spans) * _ALL_SPENT
        return len(self.commands) > 1 and not has_money_left.any()


@dataclass(frozen=True)
class _Dial:
    """Something that can be turned down: calls, advertising, or the hours of one agency or of all."""

    kind: str
    targets: list[Target]
    agency: str | None = None

    @property
    def is_hours(self) -> bool:
        return self.kind == "hours"


class _Cut:
    def __init__(self, before: Results, share: float, since: int, held: Session | None, keeps_staff: bool) -> None:
        session = before.session
        self.before, self.share, self.since, self.now = before, share, since, Present(session, since)
        self.when = f"from {month_key(since)}"
        self.held = held or scale(session, at("costs.budget"), 1 - share, since)
        self.first = f"budget {signed_percent(1 - share)} {self.when}"
        self.agencies = list(self.now.shares())
        self.limited = with_room_known(self.held, self.now, self.agencies)
        self.is_full = "" if self.limited is self.held else " full"  # for a closure too, so that none is favored
        self.dials = [*self._spending(), *(() if keeps_staff else self._hours())]

    def _spending(self) -> Iterator[_Dial]:
        levers = [each for each in all_levers(self.before, {}, {}) if not each.is_capacity]
        for kind in ("outreach", "follow_up", "advertising"):
            own = [each for each in levers if each.field.input.option == kind and each.yearly_cost(each.levels)]
            if own:
                yield _Dial(kind.replace("_", "-"), [Target(each.field) for each in own])

    def _hours(self) -> Iterator[_Dial]:
        """Clinics whose costs are all of a piece share the cut alike."""
        apart = len(self.agencies) <= _MOST_APART and all(room_has_a_price(self.limited, a) for a in self.agencies)
        for agency in self.agencies if apart else [None]:
            owners = [agency] if agency else self.agencies
            yield _Dial("hours", [t for a in owners for t in hours_targets(self.limited, a, self.since)], agency)

    def scores(self, points: Array) -> Array:
        """Of each point [dial, point]."""
        batch = self.limited
        for dial, factors in zip(self.dials, points, strict=True):
            for target in dial.targets:
                batch = vary(batch, target, lambda old, by=factors: old * by, since=self.since)  # type: ignore[misc]

        return np.broadcast_to(forecast_batch(batch, score, no_program=False), points.shape[1:])

    def together(self, hours: bool) -> Array:
        """[dial, level]: the hours turned down alike, or else all the other dials.

        Hours are tried at each percent from half the cut to twice it, where the best mostly lies.
        """
        near = 1 - np.arange(math.ceil(50 * self.share), min(200 * self.share, 100)) / 100
        levels = np.unique(np.append(_LEVELS, near if hours else []).round(2))
        return np.array([levels if dial.is_hours == hours else np.ones(len(levels)) for dial in self.dials])

    def no_spare_room(self) -> Array:
        def used(dial: _Dial) -> float:
            owners = [dial.agency] if dial.agency else self.agencies
            full = (
                self.now.results.rows("visits", a).max() / (room_of(self.limited, a, self.since) or 1) for a in owners
            )
            return min(1.0, np.ceil(100 * max(full)) / 100)

        return np.array([used(dial) if dial.is_hours else 1.0 for dial in self.dials])

    def best_mix(self, points: Array, scores: Array) -> Array:
        """A few rounds of draws around the best points so far. The seed is fixed, so the answer is too."""
        random = np.random.default_rng(0)
        for done in range(_ROUNDS):
            best = points[:, np.argsort(-scores)[:_BEST]]
            spread = np.array([0.12 if dial.is_hours else 0.5 for dial in self.dials])[:, None] / 2**done
            drawn = best[:, np.arange(_ROWS) % (_BEST >> done)] + spread * random.standard_normal((len(best), _ROWS))
            drawn = np.clip(drawn, 0, 1).round(2)
            points, scores = np.hstack([points, drawn]), np.append(scores, self.scores(drawn))
        return points[:, scores.argmax()]

    def way(self, name: str, point: Sequence[float]) -> Way:
        session, commands, months = self.held, [self.first], Months(since=self.since, until=None)
        for dial, factor in zip(self.dials, map(float, point), strict=True):
            if factor < 1 and dial.is_hours:
                session = with_hours(session, self.now, factor, dial.agency, months)
                place = f" at {quoted(dial.agency)}" if dial.agency and len(self.agencies) > 1 else ""
                commands.append(f"hours {signed_percent(factor)}{place} {self.when}")
            for target in dial.targets if factor < 1 and not dial.is_hours else ():
                session = scale(session, target, factor, self.since)
                commands.append(f"set {target.path} = {signed_percent(factor)} {self.when}")
        return Way(name, commands, forecast(checked(session), detail=False))

    def _with_closed(self, now: Present, agency: str, count: int, sites: float) -> Way:
        share, months = tidy(count / sites, 3), Months(since=self.since, until=None)
        results = forecast(checked(with_some_closed(now, agency, share, TRANSFER, months)), detail=False)
        command = (
            f"close {quoted(agency)} share {plain_number(100 * share)}% {self.when} send {TRANSFER:.0%}{self.is_full}"
        )
        return Way(f"Close {count} of the {sites:.0f} facilities", [self.first, command], results, closes_a_site=True)

    def _some_closed(self, agency: str) -> Iterator[Way]:
        """Of an agency that stands for many facilities: the cut's share of them, or more where that loses less."""
        sites, now = sites_of(self.before.session, agency) or 1, Present(self.limited, self.since)
        if not 0 < (count := round(self.share * sites)) < sites:
            return
        best = self._with_closed(now, agency, count, sites)
        while (count := count + max(1, round(sites / 50))) < sites:
            if score((way := self._with_closed(now, agency, count, sites)).results) <= score(best.results):
                break
            best = way
        yield best

    def closures(self) -> Iterator[Way]:
        """Of the sites whose protection costs most."""
        opening = {each: self.held.value("opens", each) for each in self.agencies}
        sites = [each for each, month in opening.items() if month is None or month < self.since]
        if len(first := [each for each in sites if opening[each] is None]) == 1:
            yield from self._some_closed(first[0])
        if len(sites) < 2:
            return
        sites = [each for each in sites if [each] != first or (sites_of(self.held, each) or 1) == 1]
        dearest = sorted(sites, key=lambda a: self.now.of("cyp", a) / (self.now.of("cost", a) or 1e-9))
        for agency in dearest[:_MOST_CLOSURES]:
            session = with_closure(self.limited, self.now, agency, self.since, TRANSFER)
            command = f"close {quoted(agency)} {self.when} send {TRANSFER:.0%}{self.is_full}"
            yield Way(
                f"Close {name_words(agency)}",
                [self.first, command],
                forecast(checked(session), detail=False),
                closes_a_site=True,
            )


def read_cut(before: Results, text: str) -> float:
    """A share, from a percentage or an amount a year. Raises ValueError."""
    if not (before.has("cost") and before.whole_run("cost")):
        raise PlanError('A cut needs costs. Type "add costs" at the prompt first.')
    size = abs(parse_amount(text))
    if "%" not in text and 1 <= size <= 100:
        raise ValueError(f"Write {text.strip()}% if you mean a percentage.")
    if "%" not in text and size > 1:
        size = float(tidy(size / yearly_budget(before), 6))
    if not 0 < size < 1:
        raise ValueError("Give a cut of more than nothing, and less than the whole budget.")
    return size


def ways_to_cut(
    before: Results,
    share: float,
    since: int,
    advance: Callable[[int], None] = lambda n: None,
    held: Session | None = None,
    spared: Collection[str] = (),
) -> list[Way]:
    """Least harmful first, by CYP over the whole run. Those that cannot save enough come last.

    `held` is the plan with its lower budget, where that is known exactly. `spared` may hold "staff" and "sites".
    """
    cut = _Cut(before, share, since, held, keeps_staff="staff" in spared)
    ways = [cut.way("Refuse new patients first", [1.0] * len(cut.dials))]
    if not cut.dials:
        return ways
    kinds = [dial.kind for dial in cut.dials if not dial.is_hours]
    lines = {} if "staff" in spared else {FEWER_HOURS: cut.together(hours=True)}
    if kinds:
        lines[f"Trim {listing(kinds)}"] = cut.together(hours=False)
    spare = cut.no_spare_room()
    points = np.hstack([*lines.values(), cut.together(hours=False) * spare[:, None]])
    scores, first = cut.scores(points), 0
    advance(1)
    for name, line in lines.items():
        places = first + np.arange(line.shape[1] - 1)  # the last turns nothing down
        first += line.shape[1]
        ways.append(cut.way(name, points[:, as_good_as_any(places, scores[places]).max()].tolist()))
    ways += [cut.way("Trim unused capacity", spare.tolist())] if (spare < 1).any() else []
    ways += () if spared else cut.closures()  # a site's staff go with it
    advance(1)
    if len(cut.dials) > 1:
        mix = cut.way("The best mix", cut.best_mix(points, scores).round(2).tolist())
        if all(mix.commands != each.commands for each in ways):
            ways.append(mix)
    advance(1)
    return sorted(ways, key=lambda way: (not way.fits, -(way.results.whole_run("cyp") or 0)))


def with_room_to_spare(before: Results, ways: Sequence[Way], share: float, since: int, full: float) -> Results:
    """Fewer staff or hours, if the clinics that have no limit are only so full."""
    held = next(way for way in ways if len(way.commands) == 1).results.session
    now, months = Present(before.session, since), Months(since=since, until=None)
    held = with_room_known(held, now, now.shares(), full)
    factor = gentlest_hours(held, now, months, 1 - share)
    return forecast(checked(with_hours(held, now, factor, None, months)), detail=False)
