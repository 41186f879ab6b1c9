"""Inputs about where and how women get care: referral, switching, private methods, abortion, services."""

from fpplanner.catalog.input import NO_LIMIT, PER_VISIT, REVERSIBLE, SHARE, Input, Unit, money

_ALWAYS = ("always",)
_DEATHS = Unit("deaths per 100,000 abortions", high=100_000)

REFERRAL = (
    Input(
        "agencies.*.referral.first_visit",
        "share referred at the first visit",
        "What share of its new patients does {owner} refer to {target}?",
        "They move when their next visit is due, which for a device is its removal. Count referral slips "
        "against new patients.",
        SHARE,
        0,
        axes=("month", "program", "method", "target"),
        option="referral",
        symbol="PREF",
        zero_fill=True,
        adds_over="target",
        ask=_ALWAYS,
        ask_by=("target",),
    ),
    Input(
        "agencies.*.referral.later_visits",
        "share referred at each later visit",
        "What share of its patients does {owner} refer to {target} at each later visit?",
        "Count referral slips against revisits. In a list by visit number the first entry, for the first "
        "visit, is not used.",
        SHARE,
        0,
        axes=(*PER_VISIT, "target"),
        option="referral",
        zero_fill=True,
        adds_over="target",
        ask_by=("target",),
    ),
    Input(
        "agencies.*.referral.arrival",
        "share of those referred who move",
        "Of the patients whom {owner} refers, what share move to the other agency?",
        "The rest stay where they are. Match referral slips to the other agency's register.",
        SHARE,
        0.8,
        axes=(*PER_VISIT, "target"),
        option="referral",
        ask=_ALWAYS,
    ),
)

SWITCHING = (
    Input(
        "agencies.*.switching",
        "share of returning patients who switch method",
        "What share of returning {method} patients at {owner} switch to {to_method}?",
        "At each return visit, and for a device at its removal. Compare the method on consecutive lines of "
        "patients' cards, or use 'fpplanner estimate'. In Atlanta 7% to 33% went from the IUD to the pill, and "
        "1% to 11% the other way.",
        SHARE,
        0,
        axes=("month", "program", "method", "to_method", "visit"),
        option="switching",
        zero_fill=True,
        adds_over="to_method",
        ask=_ALWAYS,
        ask_by=("method", "to_method"),
        methods=REVERSIBLE,
    ),
)

PRIVATE = (
    Input(
        "private_protection.never",
        "share of never-patients who use a private method",
        "Of the women who were never your patients, what share get a method elsewhere?",
        "From a pharmacy or a private doctor, for example. DHS reports give use by source of supply.",
        SHARE,
        0,
        suggest=0.1,
        option="private_protection",
        ask=_ALWAYS,
    ),
    Input(
        "private_protection.dropouts",
        "share of former patients who use a private method",
        "Of your former patients, what share get a method elsewhere?",
        "Without it, they do so as often as other women. Ask a sample of dropouts. They are not counted as "
        "active, but they have fewer births.",
        SHARE,
        option="private_protection",
    ),
    Input(
        "private_protection.method_mix",
        "share of private users on each method",
        "What share of the women who get a method elsewhere use {method}?",
        "From a DHS report or pharmacies' sales. Without it they are spread evenly over the plan's "
        "reversible methods. To count a method that you do not offer, add it to the plan with no patients.",
        SHARE,
        axes=("month", "method"),
        option="private_protection",
        zero_fill=True,
        adds_over="method",
        adds_to_one=True,
        ask=_ALWAYS,
        ask_by=("method",),
    ),
    Input(
        "private_protection.proper_use",
        "share of private users who use it properly",
        "What share of the women who get a method elsewhere use it properly?",
        "It may be lower than among your patients, who get counseling. A survey would show it.",
        SHARE,
        0.9,
        axes=("month", "method"),
        option="private_protection",
    ),
)

ABORTION = (
    Input(
        "abortion.sought",
        "share of pregnancies in which an abortion is sought",
        "In what share of pregnancies does the woman seek an abortion?",
        "Divide abortions by abortions plus births, and allow for women who seek one and do not get it. The "
        "Guttmacher Institute publishes estimates by country.",
        SHARE,
        0,
        suggest=0.2,
        plausible=(0, 0.7),
        option="abortion",
        ask=_ALWAYS,
    ),
    Input(
        "abortion.legal_acceptance",
        "share of those who are accepted for a legal abortion",
        "What share of those women are accepted for a legal abortion?",
        "It depends on the law and on providers. Ask the hospitals.",
        SHARE,
        0.5,
        option="abortion",
        ask=_ALWAYS,
    ),
    Input(
        "abortion.legal_capacity",
        "most legal abortions that can be provided",
        "How many legal abortions can be provided in a month?",
        "For the target group, by all providers together. Ask the hospitals.",
        Unit("abortions a month", period="a month"),
        NO_LIMIT,
        option="abortion",
        ask=_ALWAYS,
    ),
    Input(
        "abortion.illegal",
        "share of the rest who have an illegal abortion",
        "Of the women who get no legal abortion, what share have an illegal one?",
        "The others carry on with the pregnancy. Admissions for complications are the usual guide.",
        SHARE,
        0.5,
        option="abortion",
        ask=_ALWAYS,
    ),
    *(
        entry
        for kind, deaths, complications, acceptance in (("legal", 1, 0.02, 0.5), ("illegal", 200, 0.25, 0.1))
        for entry in (
            Input(
                f"abortion.{kind}_deaths",
                f"deaths from {kind} abortion",
                f"How many women die per 100,000 {kind} abortions?",
                "From maternal death reviews, or the World Health Organization's regional estimates.",
                _DEATHS,
                deaths,
                plausible=(0, 2000),
                option="abortion",
            ),
            Input(
                f"abortion.{kind}_complications",
                f"share of {kind} abortions with complications",
                f"What share of {kind} abortions lead to complications that need care?",
                "From hospitals' gynecology admissions.",
                SHARE,
                complications,
                option="abortion",
            ),
            Input(
                f"abortion.{kind}_contraception",
                f"share who accept a method after {kind} abortion",
                f"After {kind} abortion, what share of women accept a method from your program?",
                "They come the next month, and are shared among agencies as requests are. See the "
                "post-abortion care register.",
                SHARE,
                0,
                suggest=acceptance,
                option="abortion",
                ask=_ALWAYS,
            ),
        )
    ),
)

SERVICES = (
    Input(
        "services.*.share",
        "share of visits that include it",
        "What share of visits include {owner}?",
        "Give one share, or several for the first visit, the second and so on; the last holds from then "
        "on. See your clinical protocol or the laboratory log. In the file it can differ by method and "
        "agency.",
        SHARE,
        suggest=[1, 0.25],
        axes=("month", "agency", "program", "method", "visit"),
        option="services",
        required=True,
        zero_fill=True,
        ask=_ALWAYS,
    ),
    Input(
        "services.*.cost",
        "cost of giving it once",
        "What does it cost to give {owner} once?",
        "On top of the cost of the visit: the laboratory's fee, for example. It needs the costs option.",
        money("each"),
        0,
        option="services",
        ask=("costs",),
    ),
)
