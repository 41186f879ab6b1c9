"""Table III and referral: of those who return, who changes method, and who changes agency."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from fpplanner.analysis.estimating.continuation import FEWEST
from fpplanner.analysis.estimating.timing import Timing
from fpplanner.data.register.rows import MISSING, following

LAST_SWITCH = 4  # visits after which switching is given; the last stands for later ones too
Key = TypeVar("Key", bound=Hashable)


class Return(NamedTuple):
    agency: int
    to_agency: int
    method: int
    to_method: int
    visit: int
    referred: bool  # to the agency that she came to, or any other


@dataclass
class Shares:
    """How some returning women divide."""

    women: int = 0
    weights: dict[int, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def enough(self) -> bool:
        return self.women >= FEWEST

    def of(self, choice: int) -> float:
        return round(self.weights.get(choice, 0) / (sum(self.weights.values()) or 1), 9)


class Moves:
    def __init__(self, timing: Timing) -> None:
        histories, which = timing.histories, timing.seen_back
        visits, (agencies, _, methods, _) = histories.visits, histories.shape
        columns = (
            visits.agency,
            following(visits.agency),
            visits.method,
            following(visits.method),
            histories.slot.clip(1, LAST_SWITCH),
            visits.referred != MISSING,
        )
        shape = (agencies, agencies, methods, methods, LAST_SWITCH + 1, 2)
        places = np.ravel_multi_index(tuple(column[which] for column in columns), shape)
        kinds = np.arange(np.prod(shape)) if np.prod(shape) < 1e6 else np.unique(places)
        if len(kinds) < np.prod(shape):
            places = np.searchsorted(kinds, places)
        women, weights = np.bincount(places), np.bincount(places, timing.return_weights(which))
        found = np.flatnonzero(women)
        keys = zip(*(axis.tolist() for axis in np.unravel_index(kinds[found], shape)), strict=True)
        self.returns = [(Return(*key), int(women[i]), float(weights[i])) for key, i in zip(keys, found, strict=True)]
        slips = histories.counts & (visits.referred != MISSING) & (visits.referred != visits.agency)
        self.referred = np.bincount(histories.agency[slips], minlength=agencies)  # by agency
        self.switches = sum(women for each, women, _ in self.returns if each.method != each.to_method)
        if use := histories.device_use:
            changed = (use.next_method != MISSING) & (use.next_method != use.method)
            self.switches += int((changed & histories.device[use.method]).sum())
        self.transfers = sum(women for each, women, _ in self.returns if each.agency != each.to_agency)

    def _shares(self, key: Callable[[Return], Key], choice: str) -> dict[Key, Shares]:
        groups: dict[Key, Shares] = defaultdict(Shares)
        for each, women, weight in self.returns:
            group = groups[key(each)]
            group.women += women
            group.weights[getattr(each, choice)] += weight
        return groups

    def by_new_method(self, key: Callable[[Return], Key]) -> dict[Key, Shares]:
        return self._shares(key, "to_method")

    def by_new_agency(self, key: Callable[[Return], Key]) -> dict[Key, Shares]:
        return self._shares(key, "to_agency")

    def arrivals(self) -> Iterator[tuple[int, Shares]]:
        """For each agency that records its referrals: where those whom it referred were next seen."""
        for (agency, referred), shares in self.by_new_agency(lambda each: (each.agency, each.referred)).items():
            if referred and shares.enough:
                yield agency, shares
