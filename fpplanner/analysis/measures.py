"""Every measure, declared once: its name, its words, and how it follows from the engine's series."""

from dataclasses import dataclass
from typing import Literal

Style = Literal["count", "decimal", "fine", "percent", "money", "price"]


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    help: str
    kind: Literal["stock", "flow", "ratio"] = "flow"  # a year shows a stock's end and a flow's sum
    style: Style = "count"
    parts: tuple[str, ...] = ()  # engine series to add, or with a leading - to subtract; by default its name
    over: tuple[str, str] = ("", "")  # for a ratio: two measures. A stock enters as its average.
    times: float = 1.0
    options: tuple[str, ...] = ()  # it exists only with all of these
    always: bool = False  # JSON has it, as null, even when it does not exist
    topic: str = ""  # the table in which it is shown on request
    words: tuple[str, ...] = ()  # what else managers call it

    @property
    def terms(self) -> tuple[str, ...]:
        return self.parts or (self.name,)


_SOURCES = (
    ("requests", "walk-ins and requests", ()),
    ("postpartum", "the post-partum program", ()),
    ("outreach", "outreach appointments", ("outreach",)),
    ("indirect", "outreach, indirectly", ("outreach",)),
    ("maternity", "other maternity wards", ("outreach",)),
    ("follow_up", "follow-up of first visits", ("follow_up",)),
    ("advertising", "advertising", ("advertising",)),
    ("abortion", "care after abortion", ("abortion",)),
    ("comeback", "trying again after a refusal", ()),
)
_COSTS = (
    ("fixed", "Fixed costs", ()),
    ("visits", "Cost of visits", ()),
    ("supplies", "Cost of supplies", ()),
    ("services", "Cost of medical services", ("services",)),
    ("outreach", "Cost of outreach", ("outreach",)),
    ("follow_up", "Cost of follow-up", ("follow_up",)),
    ("capacity", "Cost of capacity", ("capacity",)),
    ("advertising", "Cost of advertising", ("advertising",)),
)
STANDING_COSTS = ("cost_fixed", "cost_outreach", "cost_follow_up", "cost_capacity", "cost_advertising")
_ABORTION: tuple[tuple[str, str, Style], ...] = (
    ("abortions", "{kind} abortions", "count"),
    ("abortion_complications", "Complications of {kind} abortion", "count"),
    ("abortion_deaths", "Deaths from {kind} abortion", "decimal"),
)

_PATIENTS = (
    Measure(
        "actives",
        "Active patients",
        "Not late for their next visit, or with a device in place, or sterilized.",
        "stock",
        topic="patients",
        words=("users", "active users", "current users", "caseload"),
    ),
    Measure(
        "clients",
        "Clients",
        "Each woman with a visit, counted once in a plan year, in the month of her first.",
        parts=("new_patients", "continuing_clients"),
        topic="patients",
        words=("unduplicated clients", "unduplicated users", "unduplicated", "women served"),
    ),
    Measure(
        "recorded_actives",
        "Actives on the books",
        "As your records would count them, with a grace period.",
        "stock",
        topic="patients",
    ),
    Measure(
        "new_patients",
        "New patients",
        "First visits, including former patients who start again.",
        topic="patients",
        words=("new clients", "new users", "acceptors", "new acceptors"),
    ),
    Measure("revisits", "Revisits", "Return visits, removals and checkups.", topic="patients"),
    Measure(
        "visits",
        "Visits",
        "New patients plus revisits.",
        parts=("new_patients", "revisits"),
        topic="patients",
        words=("encounters", "attendances", "consultations"),
    ),
    Measure("insertions", "Insertions", "Of implants and IUDs: first ones and replacements.", topic="patients"),
    Measure("removals", "Removals", "Of implants and IUDs, in the program. Each is a revisit.", topic="patients"),
    Measure("checkups", "Checkups of devices", "Only where the plan books them.", topic="patients"),
    Measure("devices_ended", "Devices taken out, here or elsewhere", "Early or expired.", topic="patients"),
    Measure("renewals", "Took a method at a removal", "A new device, or another method.", topic="patients"),
    Measure(
        "refused",
        "Women refused",
        "Turned away for want of capacity, money or supplies, or by a closure. Each counts once, however often she "
        "tries.",
        topic="patients",
    ),
    Measure("came_back", "Refused, and seen later", "Women who tried again and got a method.", topic="patients"),
    Measure("resumed", "Patients seen after a refusal", "The returning patients among those.", topic="patients"),
    Measure("waiting", "Refused, and still trying", "They are nonactive meanwhile.", "stock", topic="patients"),
    Measure("due", "Appointments due", "Patients due for a return visit.", topic="patients"),
    Measure("dropouts", "Dropouts", "Patients who missed their visit or were refused.", topic="patients"),
    Measure(
        "recovered",
        "Won back by follow-up",
        "Dropouts who came after a call.",
        options=("follow_up",),
        topic="patients",
    ),
    Measure("method_failures", "Patients who conceived", "Pregnancies among active patients.", topic="patients"),
    Measure(
        "patients_left",
        "Patients who left the target group",
        "Moved away or aged out.",
        topic="patients",
    ),
    Measure("referred_out", "Referred out", "Moved to another agency.", options=("referral",), topic="patients"),
    Measure("referred_in", "Referred in", "Came from another agency.", options=("referral",), topic="patients"),
    Measure("transferred_out", "Transferred out", "Patients of a closed agency who went to another.", topic="patients"),
    Measure("transferred_in", "Transferred in", "Patients who came from a closed agency.", topic="patients"),
    Measure("switched_out", "Switched from a method", "By choice or in a stock-out.", topic="patients"),
    Measure("switched_in", "Switched to a method", "By choice or in a stock-out.", topic="patients"),
    *(
        Measure(f"new_from_{name}", f"New from {words}", "New patients by source.", options=options, topic="sources")
        for name, words, options in _SOURCES
    ),
)

_POPULATION = (
    Measure(
        "target_group", "Target group", "All the women whom the program aims to serve.", "stock", topic="population"
    ),
    Measure("nonactive", "Not active, not pregnant", "The rest of the target group.", "stock", topic="population"),
    Measure("pregnant", "Pregnant", "At the end of the month.", "stock", topic="population"),
    Measure(
        "former_patients", "Former patients", "Nonactive women who were once patients.", "stock", topic="population"
    ),
    Measure(
        "still_protected",
        "No-shows still protected",
        "Nonactive, with an IUD or implant in place.",
        "stock",
        topic="population",
    ),
    Measure(
        "privately_protected",
        "Privately protected",
        "Nonactive, with a method from elsewhere.",
        "stock",
        options=("private_protection",),
        topic="population",
    ),
    Measure(
        "contacted",
        "Lately seen by outreach",
        "Seen, and not yet come.",
        "stock",
        options=("outreach",),
        topic="population",
    ),
    Measure(
        "aware",
        "Aware of the advertising",
        "Among nonactive women.",
        "stock",
        options=("advertising",),
        topic="population",
    ),
    Measure("entered", "Entered the target group", "Moved or aged in.", options=("migration",), topic="population"),
    Measure("left", "Left the target group", "Moved or aged out.", options=("migration",), topic="population"),
)

_BIRTHS = (
    Measure("cyp", "Couple-years of protection (CYP)", "Urban's CYP: protected time, as it passes.", topic="benefits"),
    Measure(
        "lifetime_cyp",
        "CYP bought",
        "Urban's CYP, but with all of a device's years counted when it is inserted.",
        topic="benefits",
    ),
    Measure(
        "cyp_with_private",
        "CYP with private protection",
        "Adds women protected elsewhere.",
        parts=("cyp", "private_cyp"),
        options=("private_protection",),
        topic="benefits",
    ),
    Measure(
        "usaid_cyp",
        "USAID CYP (from supplies)",
        "Units times USAID's factors. Not comparable with Urban's CYP.",
        topic="benefits",
    ),
    Measure("births_protected", "Births protected", "CYP times a patient's births with no method.", topic="benefits"),
    Measure(
        "pregnancies_prevented",
        "Pregnancies prevented",
        "Against a run with no program.",
        parts=("pregnancies_without", "-pregnancies"),
        topic="benefits",
    ),
    Measure(
        "births_prevented",
        "Births prevented",
        "Against a run with no program. None appear before month 10.",
        parts=("births_without", "-births"),
        topic="benefits",
    ),
    Measure("pregnancies", "Pregnancies", "Conceptions in the whole target group.", topic="births"),
    Measure("births", "Births", "In the whole target group.", topic="births"),
    Measure(
        "pregnancies_without",
        "Pregnancies with no program",
        "If nobody accepted or continued from the start.",
        topic="births",
    ),
    Measure(
        "births_without", "Births with no program", "If nobody accepted or continued from the start.", topic="births"
    ),
    Measure(
        "birth_rate",
        "Births per 1,000 women a year",
        "In the whole target group.",
        "ratio",
        "decimal",
        over=("births", "target_group"),
        times=1000,
        topic="births",
    ),
    Measure(
        "abortions",
        "Abortions",
        "Legal and illegal.",
        parts=("legal_abortions", "illegal_abortions"),
        options=("abortion",),
        topic="births",
    ),
    *(
        Measure(
            f"{kind}_{name}",
            label.format(kind=kind).capitalize(),
            "In the whole target group.",
            style=style,
            options=("abortion",),
            topic="births",
        )
        for kind in ("legal", "illegal")
        for name, label, style in _ABORTION
    ),
)

_RESOURCES = (
    Measure("demand", "Visits asked for", "With or without room, counting each woman once.", topic="capacity"),
    Measure(
        "capacity",
        "Capacity (visits)",
        "It has no value where there is no limit.",
        options=("capacity",),
        always=True,
        topic="capacity",
    ),
    Measure(
        "utilization",
        "Capacity used",
        "Visits asked for over capacity. It can pass 100%.",
        "ratio",
        "percent",
        over=("demand", "capacity"),
        options=("capacity",),
        always=True,
        topic="capacity",
    ),
    *(
        Measure(f"cost_{name}", label, "A part of the cost.", style="money", options=("costs", *options), topic="costs")
        for name, label, options in _COSTS
    ),
    Measure(
        "cost",
        "Cost",
        "By method, it holds only visits, supplies and services.",
        style="money",
        parts=tuple(f"cost_{name}" for name, _, _ in _COSTS),
        options=("costs",),
        always=True,
        topic="costs",
    ),
    Measure(
        "budget", "Budget", "It has no value where there is no limit.", style="money", options=("costs",), topic="costs"
    ),
    Measure(
        "cost_per_active",
        "Cost per active patient a year",
        "Over the average number of actives.",
        "ratio",
        "price",
        over=("cost", "actives"),
        options=("costs",),
        topic="costs",
    ),
    Measure(
        "cost_per_client",
        "Cost per client",
        "For a year.",
        "ratio",
        "price",
        over=("cost", "clients"),
        options=("costs",),
        topic="costs",
    ),
    *(
        Measure(
            f"cost_per_{name}",
            f"Cost per {words}",
            "It counts the later years of the devices inserted.",
            "ratio",
            "price",
            over=("cost", lifetime),
            options=("costs",),
            topic="costs",
        )
        for name, words, lifetime in (
            ("cyp", "CYP", "lifetime_cyp"),
            ("pregnancy_averted", "pregnancy averted", "lifetime_pregnancies_averted"),
            ("birth_averted", "birth averted", "lifetime_births_averted"),
        )
    ),
    Measure(
        "cost_per_birth_prevented",
        "Cost per birth prevented within the run",
        "By Urban's count, which makes a short plan look dear. Quote the cost per birth averted.",
        "ratio",
        "price",
        over=("cost", "births_prevented"),
        options=("costs",),
    ),
    Measure("supplies", "Supplies handed out", "In each method's own unit, so by method only.", topic="supplies"),
)

# Those with neither parts nor a ratio have their formulas in impact.py.
_FUNDERS = (
    Measure(
        "protected",
        "Women protected",
        "Active patients, and no-shows with an IUD or implant in place.",
        "stock",
        parts=("actives", "still_protected"),
        topic="funders",
    ),
    Measure(
        "share_protected",
        "Share of the target group protected",
        "By the program. A year shows its average.",
        "ratio",
        "percent",
        over=("protected", "target_group"),
        topic="funders",
        words=("mcpr", "cpr", "prevalence", "coverage", "unmet need", "modern use"),
    ),
    Measure(
        "pregnancies_prevented_per_1000",
        "Pregnancies prevented a year per 1,000 actives",
        "Over the average number of actives. Low at first, while earlier visits still protect.",
        "ratio",
        over=("pregnancies_prevented", "actives"),
        times=1000,
        topic="funders",
    ),
    Measure(
        "unintended_pregnancies_averted",
        "Unintended pregnancies averted",
        "Years of use, times a patient's risk with no method less the method's failure.",
        topic="funders",
        words=("pregnancies averted", "impact"),
    ),
    Measure(
        "unintended_births_averted",
        "Unintended births averted",
        "Those of the pregnancies that would end in a birth.",
        topic="funders",
        words=("births averted",),
    ),
    Measure("abortions_averted", "Abortions averted", "Those that would end in abortion.", topic="funders"),
    Measure("unsafe_abortions_averted", "Unsafe abortions averted", "Among the abortions averted.", topic="funders"),
    Measure("miscarriages_averted", "Miscarriages and stillbirths averted", "The rest of them.", topic="funders"),
    Measure(
        "maternal_deaths_averted",
        "Maternal deaths averted",
        "Births averted, times the maternal mortality ratio.",
        style="fine",
        topic="funders",
        words=("deaths averted", "lives saved"),
    ),
    Measure(
        "lifetime_pregnancies_averted",
        "Pregnancies averted, with devices' later years",
        "What the period's work buys: all of a device's years are counted when it is inserted.",
        topic="funders",
    ),
    Measure(
        "lifetime_births_averted",
        "Births averted, with devices' later years",
        "Those of them that would be births.",
        topic="funders",
    ),
    Measure(
        "care_costs_saved",
        "Care costs saved",
        "Care for the unintended pregnancies averted. It has no value without funders.birth_care.",
        style="money",
        topic="funders",
    ),
    Measure(
        "funding",
        "Funding",
        "As in funders.funding, or else the budget.",
        style="money",
        options=("costs",),
        topic="funders",
    ),
    Measure(
        "funding_gap",
        "Funding gap",
        "Cost less funding. Below zero, money is left over.",
        style="money",
        parts=(*(f"cost_{name}" for name, _, _ in _COSTS), "-funding"),
        options=("costs",),
        topic="funders",
    ),
)

MEASURES = {measure.name: measure for measure in (*_PATIENTS, *_POPULATION, *_BIRTHS, *_RESOURCES, *_FUNDERS)}

AVERTED = (
    "unintended_pregnancies_averted",
    "unintended_births_averted",
    "abortions_averted",
    "unsafe_abortions_averted",
    "miscarriages_averted",
    "maternal_deaths_averted",
    "care_costs_saved",
)

# What a batch knows without `detail`: first without the run with no program, then with it.
_PLAIN = (
    "actives",
    "clients",
    "new_patients",
    "revisits",
    "visits",
    "refused",
    "came_back",
    "insertions",
    "removals",
    "target_group",
    "nonactive",
    "pregnant",
    "cyp",
    "lifetime_cyp",
    "usaid_cyp",
    "births_protected",
    "pregnancies",
    "births",
    "birth_rate",
    "demand",
    "capacity",
    "utilization",
    "cost",
    "cost_supplies",
    "cost_per_active",
    "cost_per_client",
    "cost_per_cyp",
    "cost_per_pregnancy_averted",
    "cost_per_birth_averted",
    "share_protected",
    "funding",
    "funding_gap",
    *AVERTED,
)
_PREVENTED = ("pregnancies_prevented", "births_prevented", "cost_per_birth_prevented", "pregnancies_prevented_per_1000")
MAIN_MEASURES = (*_PLAIN, *_PREVENTED)


def batch_needs(*names: str) -> tuple[bool, bool]:
    """Whether a batch needs `no_program`, and `detail`, to give these measures."""
    return not set(names) <= set(_PLAIN), not set(names) <= set(MAIN_MEASURES)


def measure_called(text: str) -> str:
    """The name of the measure that managers call by these words, or nothing."""
    words = " ".join(text.lower().replace("_", " ").split())
    return next((name for name, measure in MEASURES.items() if words in measure.words), "")


def service_measure(service: str) -> Measure:
    return Measure(
        f"service:{service}", service, "Times this service is given.", options=("services",), topic="services"
    )
