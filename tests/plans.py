"""Small plans for tests, made by changing the worked cases."""

from pathlib import Path

import fpplanner
from fpplanner.analysis.budget_split import USUAL_SPLIT, with_budget_split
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


def grantee():
    """The annual report shared 50, 30 and 20 among three clinics that are 82% full, and that cost $1.9M a year."""
    session = plan("reported-yearly", options=["capacity", "costs"])
    report = session.data["agencies"]["clinics"]["reported"]
    agencies = {
        f"Clinic {letter}": {
            "reported": report | {"yearly_clients": 5200 * share, "yearly_visits": 7900 * share},
            "capacity": {"visits": round(7900 * share / 12 / 0.82)},
            "costs": {},
        }
        for letter, share in (("A", 0.5), ("B", 0.3), ("C", 0.2))
    }
    return checked(with_budget_split(session.put(("agencies",), agencies), 1.9e6, USUAL_SPLIT, ""))


def sub_county():
    """The monthly reports, at Ksh 18 million a year: 65% fixed, 20% for visits and 15% for supplies."""
    session = plan("reported", {"agencies.facilities.costs": {}}, options=["costs"])
    return checked(with_budget_split(session, 18e6, USUAL_SPLIT, ""))
