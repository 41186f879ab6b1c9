"""Inputs of an agency and its two programs."""

from fpplanner.catalog.input import (
    DEVICES,
    INDEX,
    MONTH,
    MONTHLY_SHARE,
    NO_LIMIT,
    PER_VISIT,
    RESUPPLIED,
    SHARE,
    WOMEN,
    WOMEN_A_MONTH,
    Axis,
    Input,
    Unit,
)

_ALWAYS = ("always",)
_BY_STATE: tuple[Axis, ...] = ("month", "state")
_ATLANTA = "Urban's Atlanta"


def method_mix(table: str, who: str, symbol: str, fallback: tuple[str, ...], option: str = "") -> Input:
    """Each way into the program has its own mix of methods, and borrows another's when it has none."""
    return Input(
        f"agencies.*.{table}.method_mix",
        "method mix of new patients",
        f"What share of {who} choose {{method}}?",
        "Count the methods of your last hundred or so new patients in the register. The shares add up to "
        "100%. This describes what women choose; it is not a target.",
        SHARE,
        axes=("month", "method", "state"),
        symbol=symbol,
        required=True,
        zero_fill=True,
        adds_over="method",
        adds_to_one=True,
        fallback=fallback,
        option=option,
        ask=_ALWAYS,
        ask_by=("method",),
    )


AGENCY = (
    Input(
        "agencies.*.initial_actives",
        "active patients at the start",
        "How many {method} patients does {owner} have on the books now?",
        "Women who took the method at their last visit and are not late for the next, or who have your "
        "implant or IUD in place. Count the current cards. It is 0 for a new clinic.",
        WOMEN,
        0,
        axes=("program", "method"),
        symbol="ACTIVE",
        zero_fill=True,
        ask=_ALWAYS,
        ask_by=("method",),
    ),
    Input(
        "agencies.*.initial_spread",
        "spread of the starting patients over visit numbers",
        "Compared with a long-running program, how common are {owner}'s patients at each visit number now?",
        "1 is as common, and 0.2 a fifth as common. A young program has few long-standing patients: 1, 1, 1, 0.2, "
        "for example. 'fpplanner estimate' works it out from a visit register.",
        INDEX,
        1,
        axes=("program", "method", "visit"),
        methods=RESUPPLIED,
    ),
    Input(
        "agencies.*.initial_years",
        "years for which it has been inserting devices",
        "For how many years has {owner} been inserting {method}?",
        "Its starting patients' devices are no older than this, so a young service has few that expire soon. "
        "Leave it at none for a long-standing service.",
        Unit("years", high=200),
        NO_LIMIT,
        axes=("method",),
        methods=DEVICES,
    ),
    Input(
        "agencies.*.continuation",
        "share who return for the next visit",
        "What share of {method} patients at {owner} come back for their next visit?",
        "Pull 50 cards of women who were due some months ago and count those who came. Give one share, or "
        "several for after the first visit, the second and so on; the last holds from then on. "
        "Without it, they follow from the method's discontinuation. For a device it is the share who keep a "
        "checkup. 'fpplanner estimate' works them out from a visit register.",
        SHARE,
        [0.67, 0.78, 0.81, 0.89],
        "Urban's Table I",
        axes=PER_VISIT,
        plausible=(0.2, 1),
        symbol="PCOMC",
        ask=_ALWAYS,
        ask_by=("method",),
        methods=RESUPPLIED,
    ),
    Input(
        "agencies.*.opens",
        "first month in which it is open",
        "In which month will {owner} open?",
        "Leave it out if it is open now. Until then it has no patients and no costs.",
        MONTH,
        axes=(),
    ),
    Input(
        "agencies.*.closes",
        "first month in which it is closed",
        "From which month will {owner} be closed?",
        "Leave it out if it stays open. The women who would have come to it are counted as refused, unless "
        "they transfer to another agency.",
        MONTH,
        axes=(),
    ),
    Input(
        "agencies.*.transfer",
        "share of its women who go to another agency once it is closed",
        "Once {owner} is closed, what share of the women who would have come to it go to {target}?",
        "Both patients who are due and would-be new patients. The rest lose their care, and are counted as "
        "refused. Think of the distance and the fare, or see what happened when a clinic last closed.",
        SHARE,
        0,
        axes=("month", "target"),
        zero_fill=True,
        adds_over="target",
        ask=_ALWAYS,
        ask_by=("target",),
    ),
    Input(
        "agencies.*.out_of_reach",
        "share of its women whose facility has closed, and who reach no other",
        "What share of the women of {owner} have lost their facility, and reach none of its others?",
        "Only where one agency stands for many facilities. That share of would-be new patients is refused. When it "
        "rises, as many of the patients of that time are refused at their next visit.",
        SHARE,
        0,
        axes=("month",),
    ),
)

GENERAL = (
    Input(
        "agencies.*.general.requests",
        "walk-ins and requests",
        "How many new women walk in or ask for an appointment at {owner} in a month?",
        "Women who come of their own accord, including former patients who start again. Average the last "
        "few months of the register. Leave out those whom outreach or the maternity ward brings in.",
        WOMEN_A_MONTH,
        symbol="REQ",
        suggest=50,
        required=True,
        instead_of="request_rate",
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.general.request_rate",
        "share of non-patients who ask for an appointment",
        "What share of {state} ask {owner} for an appointment in a month?",
        "Divide a month's requests by the women who are neither patients nor pregnant. Unlike a fixed "
        "number of requests, this falls off as the program reaches more of the target group.",
        MONTHLY_SHARE,
        axes=_BY_STATE,
        plausible=(0, 0.2),
        symbol="PREQ",
        suggest=0.005,
        required=True,
        instead_of="requests",
        ask=_ALWAYS,
        ask_by=("state",),
    ),
    Input(
        "agencies.*.general.request_index",
        "index of requests over time",
        "How do requests at {owner} vary over time?",
        "Requests are multiplied by this. Give it by date for a trend, or by month of the year, as "
        "{ jan = 1.2, dec = 0.7 }, from last year's register.",
        INDEX,
        1,
        axes=("month", "season"),
        symbol="INDREQ",
    ),
    Input(
        "agencies.*.general.attendance",
        "share of those who ask who then come",
        "Of the women who ask {owner} for a first appointment, what share come?",
        "Compare the appointment book with the register. It is 100% if you counted only women who came.",
        SHARE,
        1,
        axes=_BY_STATE,
        plausible=(0.2, 1),
        symbol="PRCOM",
        ask=("follow_up",),
    ),
    Input(
        "agencies.*.general.acceptance",
        "share of those who come who accept a method",
        "Of the {state} who come to {owner}, what share leave with a method?",
        "Compare first visits with new acceptors in the register. It is 100% if you counted only acceptors.",
        SHARE,
        1,
        axes=_BY_STATE,
        plausible=(0.2, 1),
        symbol="PACPTR",
        ask=("never-ever", "full"),
        ask_by=("state",),
    ),
    method_mix("general", "new patients at {owner}", "FACCPTR", ("postpartum.method_mix",)),
)

POSTPARTUM = (
    Input(
        "agencies.*.postpartum.deliveries",
        "share of the target group's deliveries",
        "What share of the target group's deliveries take place at {owner}?",
        "Divide its deliveries last year, from the maternity register, by all births in the target group. "
        "Over all hospitals the shares add up to 100% at most.",
        SHARE,
        suggest=0.5,
        required=True,
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.postpartum.sterilization",
        "share sterilized at delivery",
        "What share of the women who deliver at {owner} ask for {method} there and then?",
        "From the theater or maternity register. Count those who ask; the capacity option can limit how many get it.",
        SHARE,
        0,
        axes=("month", "method", "state"),
        plausible=(0, 0.4),
        zero_fill=True,
        adds_over="method",
        ask=_ALWAYS,
        ask_by=("method",),
    ),
    Input(
        "agencies.*.postpartum.seen",
        "share seen on the ward about family planning",
        "What share of new mothers at {owner} are seen on the ward about family planning?",
        "Divide the counselors' ward contacts by deliveries. In Atlanta it was a little under half.",
        SHARE,
        0.45,
        _ATLANTA,
        axes=_BY_STATE,
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.postpartum.immediate_acceptance",
        "share of those seen who accept on the ward",
        "Of the mothers seen on the ward at {owner}, what share accept a method before going home?",
        "From the ward's family-planning register.",
        SHARE,
        0.5,
        axes=_BY_STATE,
    ),
    Input(
        "agencies.*.postpartum.checkup_return",
        "share of ward acceptors who return at six weeks",
        "Of the mothers who accept on the ward at {owner}, what share return at six weeks?",
        "Match the ward's acceptors to the post-natal register. The checkup is their second visit.",
        SHARE,
        0.7,
        _ATLANTA,
        axes=("month", "method"),
    ),
    Input(
        "agencies.*.postpartum.checkup_attendance",
        "share of other mothers who come at six weeks",
        "Of the mothers who leave {owner} with no method, what share come to the six-week checkup?",
        "Divide post-natal checkups by deliveries.",
        SHARE,
        0.63,
        _ATLANTA,
        axes=_BY_STATE,
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.postpartum.checkup_acceptance",
        "share of those who accept at the checkup",
        "Of those who come to the checkup at {owner} with no method, what share accept one?",
        "From the post-natal register. In Atlanta nearly all did.",
        SHARE,
        0.95,
        _ATLANTA,
        axes=_BY_STATE,
    ),
    method_mix("postpartum", "new mothers who accept a method at {owner}", "", ("general.method_mix",)),
)
