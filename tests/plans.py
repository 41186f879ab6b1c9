"""Small plans for tests, made by changing the worked cases."""

from pathlib import Path

import fpplanner
from fpplanner.common.paths import split_path
from fpplanner.session.checks import checked

CASES = Path(__file__).parent / "cases"
OLD_CLINIC = Path(__file__).parent / "format1" / "clinic.toml"


def plan(case, changes=None, **choices):
    """A worked case with raw values set by path; None removes one."""
    session = fpplanner.load(CASES / f"{case}.toml")
    for path, value in {**choices, **(changes or {})}.items():
        session = session.put(split_path(path), value)
    return checked(session)


def forecast(case, changes=None, **choices):
    return fpplanner.run(plan(case, changes, **choices))
