"""Inputs about what a program can do and afford: capacity and costs."""

from fpplanner.catalog.input import NO_LIMIT, PER_VISIT, Input, Unit, money

_ALWAYS = ("always",)

CAPACITY = (
    Input(
        "agencies.*.capacity.visits",
        "most visits that it can give",
        "How many visits can {owner} handle in a month?",
        "Clinic sessions a month times patients a session. Removals come first, then returning "
        "patients, then new ones, and the rest are refused.",
        Unit("visits a month", period="a month"),
        NO_LIMIT,
        option="capacity",
        symbol="TCAP",
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.capacity.sterilizations",
        "most sterilizations that it can do",
        "How many sterilizations can {owner} do in a month?",
        "See the theater schedule. Women beyond this number are counted as refused.",
        Unit("procedures a month", period="a month"),
        NO_LIMIT,
        option="capacity",
        ask=("permanent method",),
    ),
    Input(
        "agencies.*.capacity.response",
        "how crowding puts new patients off",
        "How does crowding at {owner} put new patients off?",
        "Points of [demand over capacity, share of new patients who stay], such as "
        "[[0.8, 1], [1, 0.9], [1.3, 0]], joined by straight lines. Visits still never pass capacity. Count the "
        "women who leave the waiting room on quiet and busy days.",
        Unit("points", "points"),
        axes=(),
        option="capacity",
        symbol="RCAP",
    ),
)

COSTS = (
    Input(
        "costs.currency",
        "currency",
        "Which currency are your costs in?",
        "A sign or a code, such as $ or KES. It is only a label: nothing is converted.",
        Unit("a sign or code", "text"),
        "$",
        axes=(),
        option="costs",
        ask=_ALWAYS,
    ),
    Input(
        "costs.budget",
        "most that may be spent in a year",
        "Is there a yearly budget that the forecast must stay within?",
        "With a budget, running costs and removals are paid for first, then returning patients, then new ones, "
        "and the rest are refused. Leave it at none to see what meeting all demand would cost.",
        money("a year"),
        NO_LIMIT,
        option="costs",
        ask=_ALWAYS,
    ),
    Input(
        "costs.pay_level",
        "level of pay",
        "How high is pay, against its level when the plan was made?",
        "The commands pay and costs keep this up, so that staff and services that you add later rise with the rest. "
        "It moves no cost that is in the plan already.",
        Unit("times"),
        1,
        axes=("month",),
        option="costs",
    ),
    Input(
        "costs.price_level",
        "level of other prices",
        "How high are other prices, against their level when the plan was made?",
        "The command costs keeps this up, so that services that you add later rise with the rest. It moves no cost "
        "that is in the plan already.",
        Unit("times"),
        1,
        axes=("month",),
        option="costs",
    ),
    Input(
        "agencies.*.costs.fixed",
        "fixed costs",
        "What does {owner} cost in a month, however many patients come?",
        "Rent, core salaries and overhead for family planning. Divide last year's accounts by 12.",
        money("a month"),
        0,
        option="costs",
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.costs.start_up",
        "start-up costs",
        "What does {owner} spend once, to start something new?",
        "Training and equipment. Give it from the month in which it is spent, and 0 from the next. It counts among the "
        "fixed costs, and has a line of its own in a budget.",
        money("a month"),
        0,
        option="costs",
    ),
    Input(
        "agencies.*.costs.promotion",
        "cost of radio and promotion",
        "What does {owner} spend in a month to bring more women in?",
        "Radio, or the recruiting that a goal takes. By itself it brings nobody. It counts among the fixed costs, and "
        "has a line of its own in a budget.",
        money("a month"),
        0,
        option="costs",
    ),
    Input(
        "agencies.*.costs.package",
        "cost of a package for new mothers",
        "What does {owner} spend in a month on a package for new mothers?",
        "By itself it brings nobody. It counts among the fixed costs, and has a line of its own in a budget.",
        money("a month"),
        0,
        option="costs",
    ),
    Input(
        "agencies.*.costs.visit",
        "cost of each visit",
        "What does each visit cost {owner}, apart from contraceptives?",
        "Costs that grow with visits, such as sessional staff and consumables, divided by visits. Give two "
        "amounts if a first visit costs more than later ones. In the file it can differ by method.",
        money("a visit"),
        0,
        axes=PER_VISIT,
        option="costs",
        ask=_ALWAYS,
    ),
    Input(
        "agencies.*.costs.outreach_call",
        "cost of each outreach call",
        "What does each outreach call cost {owner}?",
        "Workers' pay and travel, divided by their calls. Visits to new mothers cost the same.",
        money("a call"),
        0,
        option="costs",
        ask=("outreach",),
    ),
    Input(
        "agencies.*.costs.follow_up_call",
        "cost of each follow-up call",
        "What does each follow-up call cost {owner}?",
        "Workers' pay and travel, divided by their calls. Every planned call is paid for, even when there "
        "are too few no-shows to call on.",
        money("a call"),
        0,
        option="costs",
        ask=("follow_up",),
    ),
    Input(
        "agencies.*.costs.capacity",
        "cost of room for one visit, used or not",
        "What does it cost {owner} to have room for one visit, used or not?",
        "The cost of a clinic session divided by the patients it can take. It makes more capacity cost "
        "more. Leave it at 0 if the fixed costs cover it.",
        money("a visit"),
        0,
        option="costs",
        ask=("capacity",),
    ),
)
