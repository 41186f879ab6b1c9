"""What an agency's routine reports say. The inputs that a plan leaves out are worked out from these."""

from fpplanner.catalog.input import DEVICES, REVERSIBLE, SHARE, Axis, Input, Unit

_A_MONTH = Unit("women a month", period="a month")
_HISTORY: tuple[Axis, ...] = ("month", "method")
_AVERAGE = "An average month of the last year, by method. In the file it can be given month by month."

REPORTED = (
    Input(
        "agencies.*.reported.new_patients",
        "new patients in a month, as reported",
        "How many new {method} clients does {owner} report in a month?",
        _AVERAGE,
        _A_MONTH,
        axes=_HISTORY,
        zero_fill=True,
    ),
    Input(
        "agencies.*.reported.revisits",
        "revisits in a month, as reported",
        "How many {method} revisits does {owner} report in a month?",
        _AVERAGE,
        _A_MONTH,
        axes=_HISTORY,
        zero_fill=True,
        methods=REVERSIBLE,
    ),
    Input(
        "agencies.*.reported.visits",
        "visits in a month, new and returning together, as reported",
        "How many {method} visits does {owner} report in a month, new and returning together?",
        "For reports that do not tell the two apart. The library's return rates then do.",
        _A_MONTH,
        axes=_HISTORY,
        zero_fill=True,
    ),
    Input(
        "agencies.*.reported.insertions",
        "insertions in a month, as reported",
        "How many {method} insertions does {owner} report in a month?",
        f"First ones and replacements together. {_AVERAGE}",
        _A_MONTH,
        axes=_HISTORY,
        zero_fill=True,
        methods=DEVICES,
    ),
    Input(
        "agencies.*.reported.removals",
        "removals in a month, as reported",
        "How many {method} removals does {owner} report in a month?",
        "They set the share of removals that take place in the program. Without them, all are taken to.",
        _A_MONTH,
        axes=_HISTORY,
        zero_fill=True,
        methods=DEVICES,
    ),
    Input(
        "agencies.*.reported.began",
        "year in which it began to offer the method",
        "In which year did {owner} begin to offer {method}?",
        "For an implant, an IUD or sterilization, whose users build up over years. Without it, the service is taken "
        "to be long-standing.",
        Unit("a year", low=1900, high=2300),
        axes=("method",),
        methods=("device", "permanent"),
    ),
    Input(
        "agencies.*.reported.yearly_clients",
        "clients in a year, as reported",
        "How many clients did {owner} serve last year?",
        "Each woman once, however often she came: the unduplicated users of an annual report.",
        Unit("women a year"),
        axes=(),
    ),
    Input(
        "agencies.*.reported.yearly_visits",
        "visits in a year, as reported",
        "How many visits did {owner} give last year?",
        "The encounters of an annual report. With the clients, they show how often women come.",
        Unit("visits a year"),
        axes=(),
    ),
    Input(
        "agencies.*.reported.method_mix",
        "share of the year's clients on each method, as reported",
        "What share of {owner}'s clients had {method} at their last visit?",
        "From the annual report's table of users by method. Leave out those with no method.",
        SHARE,
        axes=("method",),
        zero_fill=True,
        adds_over="method",
        adds_to_one=True,
    ),
)

MONTHLY = ("new_patients", "revisits", "visits", "insertions", "removals")
YEARLY = ("yearly_clients", "yearly_visits")
