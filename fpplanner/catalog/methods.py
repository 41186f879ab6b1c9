"""Inputs that belong to a method."""

from fpplanner.catalog.input import (
    DEVICES,
    INTERVAL,
    MONTH,
    NO_LIMIT,
    PER_METHOD_VISIT,
    RESUPPLIED,
    REVERSIBLE,
    SHARE,
    Input,
    Unit,
    money,
)

_OWN = ("own method",)  # asked for a method that is not in the library
_LIBRARY = "method library"
_UNITS = Unit("units", high=10000)

METHODS = (
    Input(
        "methods.*.kind",
        "kind of method",
        "What kind of method is {owner}?",
        "For a name that the library does not know: the library method that it is most like, whose published "
        "figures it then takes.",
        Unit("a method of the library", "text"),
        axes=(),
    ),
    Input(
        "methods.*.permanent",
        "permanent, with a single visit",
        "Is {owner} permanent, with a single visit?",
        "Yes for sterilization and vasectomy. Such a patient stays active until she leaves the target group.",
        Unit("yes or no", "flag"),
        False,
        _LIBRARY,
        axes=(),
        ask=_OWN,
    ),
    Input(
        "methods.*.life",
        "months for which it can stay in place",
        "For how many months can {owner} stay in place?",
        "For an implant or IUD: see the package. It then protects with no visit until it is removed or expires. "
        "With none, a woman is active only while she keeps her visits, as with pills and in Urban's Atlanta.",
        Unit("months", low=1, high=240),
        NO_LIMIT,
        _LIBRARY,
        ask=_OWN,
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.discontinuation",
        "share who stop it within a year",
        "What share of {owner} users stop it within a year?",
        "For any reason, switching and pregnancy included; see the table of discontinuation in a DHS report. "
        "For a device it holds in every year. For another method it gives the return rates that the plan "
        "leaves out; those follow the method, so at one clinic fewer may return.",
        Unit("percent a year", "share", high=0.999),
        None,
        _LIBRARY,
        axes=("month", "agency"),
        plausible=(0, 0.8),
        suggest=0.3,
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.replacement",
        "share who have a new one when it expires",
        "Of the women who come to have an expired {owner} removed, what share have a new one?",
        "At the same visit. Compare re-insertions with removals in the register.",
        SHARE,
        0.5,
        axes=("month", "agency"),
        methods=DEVICES,
    ),
    Input(
        "methods.*.removed_here",
        "share of removals that take place in the program",
        "Of the {owner} devices that you insert, what share are also removed at your clinics?",
        "The others are removed elsewhere, and take none of your visits. In a long-standing service it is "
        "removals over insertions.",
        SHARE,
        1,
        axes=("month", "agency"),
        methods=DEVICES,
    ),
    Input(
        "methods.*.years_of_use",
        "years until a sterilized woman passes the target group's age",
        "For how many years, on average, does a woman stay in the target group after {owner}?",
        "The target group's highest age, less the usual age at sterilization. With none she leaves only by the "
        "migration option.",
        Unit("years", low=1, high=50),
        10,
        "USAID's CYP factor",
        methods=("permanent",),
        unlimited=True,
    ),
    Input(
        "methods.*.interval",
        "months between visits",
        "How many months pass between visits for {owner}?",
        "The time that really passes, which is often less than the appointment says. Fractions are fine. "
        "Look at the dates on a few patients' cards. In the file it can be a distribution, as "
        '{ "2" = 0.3, "3" = 0.7 }. For a device it books checkups, which add visits and never end protection.',
        INTERVAL,
        None,
        _LIBRARY,
        axes=(*PER_METHOD_VISIT, "length"),
        symbol="APT",
        suggest=3,
        required=True,
        ask=_OWN,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.failure",
        "share of users who conceive in a year",
        "What share of {owner} users become pregnant in a year?",
        "With typical use, slips included. See the product's leaflet, a family-planning handbook or a DHS report.",
        Unit("percent a year", "share", high=1),
        None,
        _LIBRARY,
        plausible=(0, 0.3),
        suggest=0.05,
        ask=_OWN,
    ),
    Input(
        "methods.*.effectiveness",
        "share of conceptions prevented when properly used",
        "What share of conceptions does {owner} prevent when properly used?",
        "Compared with using no method. Without it, it is 1 less the method's failure over a patient's risk with "
        "no method (population.patient_risk).",
        SHARE,
        None,
        _LIBRARY,
        plausible=(0.5, 1),
        symbol="EFFMTH",
        suggest=0.98,
    ),
    Input(
        "methods.*.proper_use",
        "share of patients who use it properly",
        "What share of {owner} patients use it properly?",
        "Leave it at 100% where the failure rate is that of typical use. It may be lower after a first visit. "
        "Counselors' notes or a survey are a guide.",
        SHARE,
        1,
        _LIBRARY,
        axes=PER_METHOD_VISIT,
        plausible=(0.5, 1),
        symbol="EFFUSE",
    ),
    Input(
        "methods.*.scheduled_interval",
        "months to the next appointment, as booked",
        "How many months ahead is the next appointment booked for {owner}?",
        "Used only for recorded actives. Without it, appointments are taken to be kept on the day. "
        "See the appointment book.",
        INTERVAL,
        axes=PER_METHOD_VISIT,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.negative_experience",
        "share of dropouts who are put off by the method",
        "Of the {owner} patients who drop out, what share had a bad experience of it?",
        "Side effects, for example. They can be less willing to come back. Ask a sample of dropouts, or see "
        "the reasons for discontinuing in a DHS report.",
        SHARE,
        0,
        axes=PER_METHOD_VISIT,
        symbol="PERNEG",
        suggest=0.3,
        states=("full",),
        ask=("always",),
        methods=REVERSIBLE,
    ),
    Input(
        "methods.*.still_protected",
        "share of no-shows who keep the method in place",
        "Of the {owner} patients who miss a visit, what share are still protected by it?",
        "For an IUD or implant with no life given, which goes on working without visits. Such women are not "
        "counted as active, but their protection counts in CYP and births prevented. Ask a sample of no-shows. "
        "Leave it at 0 for methods that need resupply.",
        SHARE,
        0,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.protected_months",
        "months for which such no-shows stay protected",
        "For how many months, on average, do those women keep {owner} in place?",
        "Counted from the missed visit. It is less than the life of the device, because some have it "
        "removed elsewhere.",
        INTERVAL,
        24,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.opens",
        "first month in which it is offered",
        "In which month will {owner} first be offered?",
        "Leave it out if you offer it now. Until then, new patients choose among the other methods.",
        MONTH,
        axes=(),
    ),
    Input(
        "methods.*.closes",
        "first month in which it is no longer offered",
        "From which month will {owner} no longer be offered?",
        "Leave it out if it stays. New patients then choose among the other methods, and patients who need "
        "resupply switch or are refused, as in a stock-out.",
        MONTH,
        axes=(),
    ),
)

SUPPLIES = (
    Input(
        "methods.*.unit",
        "what its supplies are counted in",
        "What are supplies of {owner} counted in?",
        "Cycles, doses or devices, for example: the word on your stock cards.",
        Unit("a word", "text"),
        "units",
        _LIBRARY,
        axes=(),
    ),
    Input(
        "methods.*.units_per_year",
        "units that a patient needs in a year",
        "How many units of {owner} does a patient need in a year?",
        "13 cycles of pills or 4 injections, for example. Each visit hands out enough to last until the "
        "next. It is 0 for a device that stays in place. See your dispensing protocol.",
        _UNITS,
        12,
        _LIBRARY,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.units_per_visit",
        "units used at each visit",
        "How many units of {owner} are used at each visit?",
        "1 for an injection, however early or late she comes. It takes the place of the units for a year.",
        _UNITS,
        None,
        _LIBRARY,
        suggest=1,
        methods=RESUPPLIED,
    ),
    Input(
        "methods.*.units_at_start",
        "units used once, when a woman starts it",
        "How many units of {owner} are used once, when a woman starts it?",
        "1 for an IUD, an implant or a permanent method, and 0 for methods that are resupplied.",
        _UNITS,
        0,
        _LIBRARY,
    ),
    Input(
        "methods.*.unit_cost",
        "price of one unit",
        "What do supplies of {owner} cost you, per unit ({unit})?",
        "Take it from the last invoice; 0 if they are donated. For sterilization, give the cost of the "
        "procedure. Leave supplies out of the cost per visit, or they are counted twice.",
        money("a unit"),
        0,
        ask=("costs",),
    ),
    Input(
        "methods.*.wastage",
        "share of supplies that is lost or expires",
        "What share of the {owner} supplies that you buy is lost or expires?",
        "Compare units received with units handed out on your stock cards.",
        Unit("percent", "share", high=0.9),
        0,
        plausible=(0, 0.3),
    ),
    Input(
        "methods.*.usaid_cyp",
        "USAID's CYP for one unit",
        "How many couple-years of protection does USAID credit for one unit of {owner}?",
        "From USAID's table of CYP conversion factors: 0.25 for a three-month injection, for example. It is "
        "used only for the measure labeled USAID CYP.",
        Unit("CYP a unit", high=50),
        0,
        _LIBRARY,
    ),
    Input(
        "methods.*.in_stock",
        "share of the month with supplies in stock",
        "For what share of a month is {owner} in stock?",
        "To try a stock-out, set it to 0 from one month and to 100% again from a later one. Stock cards "
        "show the days out of stock. After a gap of a few days, most women get it later in the same month.",
        SHARE,
        1,
        axes=("month", "agency"),
    ),
    Input(
        "methods.*.substitute",
        "share who take another method when it is out of stock",
        "When {owner} is out of stock, what share of the women who came for it take another method?",
        "The rest are refused. Those who switch choose as new patients do, but never a permanent method, and a "
        "device only in place of another. Most go back to their own method later. Ask the staff what happened "
        "last time.",
        SHARE,
        0.25,
    ),
)
