"""From a session to its results."""

from collections.abc import Callable

import numpy as np

from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.engine.arithmetic import Array
from fpplanner.engine.inputs import build_inputs
from fpplanner.engine.run import bytes_per_row, simulate
from fpplanner.session.reading import placed
from fpplanner.session.session import Session

_CHUNK_BYTES = 200_000_000


def forecast(session: Session, detail: bool = True) -> Results:
    """Without `detail` it is quicker, and has only the measures that a comparison needs."""
    try:
        return Results(session, simulate(build_inputs(session), detail=detail))
    except PlanError as error:
        raise PlanError(*placed(session, error.problems)) from None


def forecast_batch(
    session: Session,
    keep: Callable[[Results], Array],
    *,
    no_program: bool = True,
    detail: bool = False,
    advance: Callable[[int], None] | None = None,
) -> Array:
    """Run a session that `edits.vary` has given a batch of values, some rows at a time.

    `keep` picks an array [..., batch row] from each part's results, and these are joined. Births and
    pregnancies prevented need `no_program`. Recorded actives, sources, services and the flows of
    patients need `detail`. `advance` is told how many rows each part has done.
    """
    inputs = build_inputs(session)
    size = max(1, _CHUNK_BYTES // bytes_per_row(inputs, detail))
    parts = []
    for first in range(0, inputs.rows, size):
        part = inputs.select(rows := slice(first, first + size))
        parts.append(keep(Results(session, simulate(part, no_program=no_program, detail=detail), rows)))
        if advance:
            advance(part.rows)
    return np.concatenate(parts, axis=-1)


PROFILE_MONTHS = range(3, 37, 3)


def time_in_system(session: Session) -> dict[int, float | None]:
    """The share of the last month's actives who enrolled at least so many months before, and have stayed since.

    It is None beyond the length of the run if the run began with patients, as their past is not known.
    """
    spans = np.array([0, *PROFILE_MONTHS])
    inputs = build_inputs(session).select(np.zeros(len(spans), int))
    run = simulate(inputs, no_program=False, detail=False, enroll_until=session.months[-1] - spans)
    everyone, *stayed = run.series["actives"][-1].sum((0, 1)).tolist()
    known = PROFILE_MONTHS[-1] if not run.first_actives.any() else len(session.months)
    return {
        months: women / everyone if everyone > 1e-9 and months <= known else None
        for months, women in zip(PROFILE_MONTHS, stayed, strict=True)
    }
