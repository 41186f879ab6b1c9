"""Places that hold other places of the same file, such as a district listed among its own facilities."""

import re
from collections.abc import Sequence

import numpy as np

from fpplanner.common.errors import PlanError, Problem
from fpplanner.data.exports.grid import Grid
from fpplanner.data.exports.numbers import Array, known
from fpplanner.data.names import renamed
from fpplanner.data.reading.options import NONE, Answer, TableOptions, question, quoted
from fpplanner.data.reading.words import words

# What a name says of a place's level. The first that fits wins: a district hospital is a facility.
_LEVELS = (
    (
        0,
        r"hospitals?|hopital|clinics?|clinique|clinica|cent(er|re|ro)|posts?|poste|dispensar\w+|dispensaire|maternit\w+"
        r"|hc|hp|phc|chc|cs|csi|cscom|chps|mchp|chp|hgr|outreach",
    ),
    (1, r"sub ?county|sub ?district|wards?|blocks?|chiefdom|kebele|aire"),
    (2, r"districts?|distrito|county|woreda|lga|ds|council|municipality"),
    (3, r"regions?|regional|provinces?|provincia|state|zone|division"),
    (4, r"national|country|republic|ministry|moh"),
)
_MOST_COMPARED = 1500  # places, in the search for one that is the sum of any others


def _level(name: str) -> int | None:
    return next((level for level, pattern in _LEVELS if re.search(rf"\b({pattern})\b", words(name))), None)


def places_to_keep(grid: Grid, series: Sequence[Array]) -> Array:
    """[place]: whether it is counted. Raises Unclear."""
    options = grid.options
    keep = np.array([name is None or renamed(name, options.agency_names) != NONE for name in grid.places])
    cells = np.hstack([np.zeros((len(keep), 0)), *series])
    rows = [i for i, name in enumerate(grid.places) if name and keep[i] and np.nansum(cells[i]) > 0]
    if len(rows) < 2 or options.parents == "add":
        return keep
    places = _Places([str(grid.places[i]) for i in rows], cells[rows][:, known(cells[rows]).any(0)], grid)
    sure = places.sums_of_others()
    likely = places.likely_parents([i for i in range(len(rows)) if i not in sure])
    if not sure and not likely:
        places.refuse_mixed_levels()
        return keep
    if likely and not options.parents:
        names = quoted(places.names[i] for i in likely)
        cause = f"{names} may hold other places of the file, being at least their sum in every report"
        if not grid.plain:
            answers = [
                Answer("It holds them: use only its own figures", TableOptions(parents="use")),
                Answer("It holds them: use only the smaller places", TableOptions(parents="skip")),
                Answer("It is a separate place: count them all", TableOptions(parents="add")),
            ]
            raise question(grid.file, cause, "Which is it?", answers)
        if any(_level(places.names[i]) for i in likely):
            grid.notes.append(f"{cause}. If so, add --parents use or --parents skip.")
        likely = {}
    parents = sure | likely
    if options.parents == "use":
        dropped = sorted({child for children in parents.values() for child in children})
        note = "Left out {places}, which the larger places hold."
    else:
        dropped = sorted(parents)
        note = "Left out {places}, which would count the women of other places again."
    if dropped:
        keep[[rows[i] for i in dropped]] = False
        grid.notes.append(note.format(places=quoted(places.names[i] for i in dropped)))
    return keep


class _Places:
    """Each method gives the parents that it finds, with their children."""

    def __init__(self, names: list[str], cells: Array, grid: Grid) -> None:
        self.names, self.grid = names, grid
        self.reported, self.cells = known(cells), np.nan_to_num(cells)  # [place, report and measure]
        self.sizes = self.cells.sum(1)
        index = {name: i for i, name in enumerate(names)}
        self.listed_under = {
            index[name]: [index[each] for each in under if each in index]
            for name, under in grid.above.items()
            if name in index
        }

    def _spare(self, parent: int, children: Sequence[int]) -> Array:
        spare: Array = (self.cells[parent] - self.cells[list(children)].sum(0))[self.reported[parent]]
        return spare

    def _is_sum(self, parent: int, children: Sequence[int]) -> bool:
        own = self.cells[parent][self.reported[parent]]
        varied = len(set(own)) > 3 or parent in self.listed_under
        return bool(varied and (np.abs(self._spare(parent, children))[own > 0] < 0.5).mean() >= 0.9)

    def _holds(self, parent: int, children: Sequence[int]) -> bool:
        return bool(children) and bool((self._spare(parent, children) > -0.5).mean() >= 0.95)

    def sums_of_others(self) -> dict[int, list[int]]:
        largest = int(self.sizes.argmax())
        guesses = [(largest, [i for i in range(len(self.names)) if i != largest]), *self._neighbors(), *self._solved()]
        found = {
            parent: children for parent, children in guesses if len(children) > 1 and self._is_sum(parent, children)
        }
        return found | {
            parent: children
            for parent, children in self.listed_under.items()
            if children and self._is_sum(parent, children)
        }

    def _neighbors(self) -> list[tuple[int, list[int]]]:
        """A subtotal stands just above or below its parts."""
        sums = np.round(np.append(0, np.cumsum(self.sizes)), 3).tolist()
        ends = {total: i for i, total in enumerate(sums)}
        found = []
        for i, size in enumerate(self.sizes.tolist()):
            found.append((i, list(range(i + 1, ends.get(round(sums[i + 1] + size, 3), 0)))))
            found.append((i, list(range(ends.get(round(sums[i] - size, 3), i), i))))
        return found

    def _solved(self) -> list[tuple[int, list[int]]]:
        """Real places vary each in its own way, so one that smaller ones account for exactly is their sum."""
        count = len(self.names)
        if not 2 < count <= _MOST_COMPARED:
            return []
        order = np.argsort(self.sizes, kind="stable")
        fullest = np.argsort(-self.reported.sum(0), kind="stable")[: 2 * count + 50]
        cells = self.cells[order][:, fullest]
        rest, own = cells.copy(), np.zeros(count, bool)
        for i in range(count):
            if (length := np.linalg.norm(rest[i])) > 1e-6 * np.linalg.norm(cells[i]):
                own[i] = True
                rest[i + 1 :] -= np.outer(rest[i + 1 :] @ rest[i] / length**2, rest[i])
        if own.all() or own.sum() >= cells.shape[1]:
            return []
        shares = np.linalg.lstsq(cells[own].T, cells[~own].T)[0].T
        return [(int(i), order[own][share > 0.5].tolist()) for i, share in zip(order[~own], shares, strict=True)]

    def likely_parents(self, among: list[int]) -> dict[int, list[int]]:
        """Those that are at least the sum of some others, where the names do not rule it out."""
        found = {
            parent: children
            for parent, under in self.listed_under.items()
            if parent in among and self._holds(parent, children := [i for i in under if i in among])
        }
        levels = {i: _level(self.names[i]) for i in among}
        for parent, level in levels.items():
            lower = [i for i, other in levels.items() if level and other is not None and other < level]
            # Which facilities are in which district is not known: any that fits within it may be.
            if parent not in found and (children := [i for i in lower if self._holds(parent, [i])]):
                found[parent] = children
        largest = max(among, key=lambda i: self.sizes[i])
        others = [i for i in among if i != largest]
        unlike = levels[largest] != 0 and (levels[largest] is None or all(levels[i] != levels[largest] for i in others))
        enough = len(others) > 1 or levels[largest]
        if unlike and enough and self._holds(largest, others):
            found[largest] = others
        return found

    def refuse_mixed_levels(self) -> None:
        """A country, its regions and their facilities, with nothing to tell which is which."""
        largest = int(self.sizes.argmax())
        times = self.sizes.sum() / self.sizes[largest]
        same = np.allclose(self.cells.sum(0), self.cells[largest] * times)
        if (
            same
            and times > 2.5
            and abs(times - round(times)) < 1e-9
            and len(set(self.cells[largest])) > 3
            and len(self.names) > times
        ):
            cause = (
                f'the places add up to exactly {times:.0f} times "{self.names[largest]}", so several levels are mixed.'
            )
            raise PlanError(Problem(f"{cause} Export one level only, or add --parents add.", file=self.grid.file))
