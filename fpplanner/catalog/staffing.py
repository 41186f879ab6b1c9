"""Inputs that turn visits into clinic sessions, sites and staff. They change no flow of patients."""

from fpplanner.calculators.staffing import SESSIONS_PER_CENTER, VISITS_PER_PHYSICIAN, VISITS_PER_SESSION, WEEKS_OPEN
from fpplanner.catalog.input import SHARE, Axis, Input, Unit

_BY_AGENCY: tuple[Axis, ...] = ("month", "agency")
_BY_METHOD: tuple[Axis, ...] = (*_BY_AGENCY, "method")
_REYNOLDS = "Reynolds' example"
_A_SESSION = Unit("visits a session", low=0.1, high=10000)

STAFFING: tuple[Input, ...] = (
    Input(
        "staffing.visits_per_session",
        "visits that one clinic session can take",
        "How many visits can one clinic session take?",
        "A session is one opening of a clinic, such as a morning. Count the patients in the register for a few "
        "full sessions. Used only for the table of sessions, sites and staff.",
        _A_SESSION,
        VISITS_PER_SESSION,
        _REYNOLDS,
        axes=_BY_METHOD,
    ),
    Input(
        "staffing.first_visit_length",
        "length of a first visit, compared with a revisit",
        "How many times as long as a revisit is a first visit?",
        "1 counts all visits alike. With 2, a first visit takes the place of two revisits, in a session and in "
        "a clinician's day. Time a few of each.",
        Unit("times", low=0.1, high=100),
        1,
        axes=_BY_METHOD,
    ),
    Input(
        "staffing.weeks_open",
        "weeks in a year that a site is open",
        "For how many weeks of the year is a site open?",
        "52, less holidays and other closings. See last year's schedule.",
        Unit("weeks a year", low=1, high=53),
        WEEKS_OPEN,
        _REYNOLDS,
        axes=_BY_AGENCY,
    ),
    Input(
        "staffing.sessions_per_site",
        "clinic sessions that one site can hold in a week",
        "How many clinic sessions can one site hold in a week?",
        "See the weekly schedule. It gives the number of sites needed.",
        Unit("sessions a week", low=0.01, high=1000),
        SESSIONS_PER_CENTER,
        _REYNOLDS,
        axes=_BY_AGENCY,
    ),
    Input(
        "staffing.sites",
        "sites that an agency runs",
        "How many sites does an agency run?",
        "Count the places where it holds clinics. It gives the sessions that each must hold in a week. One "
        "number holds for every agency.",
        Unit("sites", low=1, high=1e6),
        axes=_BY_AGENCY,
        suggest=1,
    ),
    Input(
        "staffing.visits_per_clinician",
        "visits that one clinician can handle in a session",
        "How many visits can one clinician handle in a session?",
        "The physician, or whoever examines patients. Divide a few sessions' examinations by the clinicians on duty.",
        _A_SESSION,
        VISITS_PER_PHYSICIAN,
        _REYNOLDS,
        axes=_BY_AGENCY,
    ),
    Input(
        "staffing.supply_only",
        "share of revisits that need no clinician",
        "What share of revisits are only for supplies, and need no clinician?",
        "Count them in a few pages of the register. They still take a place in a session.",
        SHARE,
        0,
        axes=_BY_METHOD,
    ),
    Input(
        "staffing.nurses_per_session",
        "nurses and aides on duty in a session",
        "How many nurses and aides are on duty in one clinic session?",
        "See the duty roster. Leave out those whom you count as clinicians.",
        Unit("people", high=1000),
        1,
        axes=_BY_AGENCY,
    ),
    Input(
        "staffing.staff_sessions",
        "sessions that one member of staff works in a week",
        "How many clinic sessions does one member of staff work in a week?",
        "See the duty roster. It turns sessions into people: 8 is four full days in the clinic.",
        Unit("sessions a week", low=0.01, high=50),
        8,
        axes=_BY_AGENCY,
    ),
)
