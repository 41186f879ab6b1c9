"""Forecasts for family-planning programs. docs/reference/commands.md names the public surface."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fpplanner.common.errors import PlanError

if TYPE_CHECKING:
    from os import PathLike

    from fpplanner.analysis.results import Results
    from fpplanner.session.session import Session

__all__ = ["PlanError", "load", "run"]

# The imports below wait for the call, so that commands which need no numpy start without it.


def load(path: str | PathLike[str]) -> Session:
    """Read and check a session file, or a shipped example such as "example:atlanta"."""
    from fpplanner.session.reading import load_session

    return load_session(path)


def run(session: Session, *, scenario: str | None = None) -> Results:
    """Forecast a session, or one of its named scenarios."""
    from fpplanner.analysis.forecast import forecast
    from fpplanner.session.scenarios import apply_scenario

    return forecast(session if scenario is None else apply_scenario(session, scenario))
