"""What kind of thing each short command does."""

_SHOWING = ("show", "plot", "why", "compare", "orders", "supplies", "forecast", "uncertainty", "changes", "funders")
_LOOKING = (*_SHOWING, "inputs", "help", "review", "track", "export", "brief", "quit")
_ASKING_FIRST = ("fit", "estimate", "solve", "optimize", "stock", "weigh")  # before they change anything
OR, PLUS = " or ", " plus "  # between the choices of `weigh`, and between the commands of one
WITHIN = " within "  # the money for a year that each is to fit
OF_MONEY = ("budget", "costs", "pay", "prices")
SEARCHING = ("reach", "cut")
HOUSEKEEPING = ("keep", "use", "save", "undo", "redo", "sources", "sites", "full")
RESHAPING = ("forget", "add", "drop", "states", "split", "merge", "upgrade")
_OF_THE_PLAN = tuple(f"set {name} =" for name in ("title", "months", "start", "country"))
CAMPAIGNS = ("mobile", "radio")  # one that is held "in March" ends with March
BROUGHT_ABOUT = r"dropout -|demand (women )?\+|hours \+"  # gains whose command takes a month's cost
MAY_PASS = ("budget", "demand", "dropout", "hours")  # one "in 2028" may be for that year, or from then on
TAKING_AWAY = ("close", "stop", "stockout")  # what ends one of these brings something back
OUTLETS = ("workers", "mobile", "open")  # each is an agency of its own
SERVICES = (*CAMPAIGNS, "workers", "postpartum", "self-injection")
COMMAND_OF_SERVICE = {name.replace("-", "_"): name for name in SERVICES}  # by its sense in a sentence
AT_ONE_AGENCY = (
    "staff",
    "hours",
    "demand",
    "dropout",
    "pay",
    "costs",
    "offer",
    "stop",
    "stockout",
    "workers",
    "mobile",
    "postpartum",
    "self-injection",
)


def name_of(command: str) -> str:
    return command.split()[0]


def is_a_what_if(command: str) -> bool:
    return not command.startswith(_OF_THE_PLAN) and name_of(command) not in (
        *_LOOKING,
        *_ASKING_FIRST,
        *SEARCHING,
        *HOUSEKEEPING,
        *RESHAPING,
    )


def only_shows(command: str) -> bool:
    return name_of(command) in _SHOWING


def is_of_money(command: str) -> bool:
    return name_of(command) in ("budget", "funding")
