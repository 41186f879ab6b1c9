"""What funders ask for, and the ratios behind it."""

from dataclasses import asdict, replace
from typing import Any

from fpplanner.analysis.changes.present import is_cut, yearly_budget
from fpplanner.analysis.earnings import earned_change
from fpplanner.analysis.funding import by_source, listed_sources
from fpplanner.analysis.measures import AVERTED
from fpplanner.analysis.periods import Period
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.errors import PlanError
from fpplanner.common.numbers import tidy
from fpplanner.common.text import listing, sentence_case
from fpplanner.report.document import Block, Cell, Number, Paragraph, Table
from fpplanner.report.tables import By, basis, number, place_table, spoken_money, year_table
from fpplanner.session.describe import show_field, show_value, source_of
from fpplanner.session.session import Field

_NOTICED = 0.01  # of the budget
_RESULTS = ("clients", "share_protected", "cyp", "usaid_cyp", *AVERTED)
_PER_RESULT = ("cost_per_client", "cost_per_cyp", "cost_per_pregnancy_averted", "cost_per_birth_averted")
_MONEY = ("cost", "funding", "funding_gap")
_BY_PLACE = {
    "usaid_cyp": "USAID CYP",
    "unintended_pregnancies_averted": "Pregnancies",
    "unintended_births_averted": "Births",
    "unsafe_abortions_averted": "Unsafe abortions",
    "maternal_deaths_averted": "Deaths",
}
_RATIOS = (
    "averted_per_client",
    "unintended",
    "abortion_share",
    "unsafe_share",
    "miscarriage_share",
    "maternal_mortality",
    "birth_care",
    "abortion_care",
)
_NOTE = (
    "Births, abortions and miscarriages add up to the pregnancies averted. Urban's CYP counts protected time as it "
    "passes, and USAID's counts supplies when they are handed out. Costs per result count the later years of the "
    "devices inserted."
)


def _existing(results: Results, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if results.has(name) and any(each is not None for each in results.yearly(name))]


def _ratio_rows(results: Results) -> list[list[str]]:
    session = results.session
    items = [Field(BY_KEY[f"funders.{name}"]) for name in _RATIOS]
    if session.value("funders.averted_per_client") is None:
        failures = [Field(BY_KEY["methods.failure"], method) for method in session.methods]
        items = [Field(BY_KEY["population.patient_risk"]), *failures, *items]
    return [
        [sentence_case(show_field(item)), show_value(tree, item.input), source_of(session, item)]
        for item in items
        if (tree := session.tree(item)) is not None
    ]


def survey_blocks(results: Results) -> list[Block]:
    """The country's own figures, which are not the program's."""
    country = results.session.country
    if country is None:
        return [
            Paragraph("To see a country's survey figures for modern use and unmet need, give country.", "note", True)
        ]
    if not country.surveys:
        return [Paragraph(f"There is no survey figure for modern use in {country.name}.", "note")]
    rows: list[list[Cell]] = [
        [each.what, each.women, Number(each.share, "percent"), str(each.year)] for each in country.surveys
    ]
    note = (
        "These are for the whole country and every source of supply, from Track20's database of surveys. The "
        "program's share counts only its own patients, in its own target group, so it is no mCPR."
    )
    return [
        Table(f"{country.name}: national surveys, not a forecast", ["Figure", "Among", "Share", "Year"], rows, note)
    ]


def source_table(results: Results) -> list[Block]:
    if not listed_sources(results.session):
        return []
    try:
        sources = by_source(results)
    except PlanError as error:
        return [Paragraph(str(error), "warning")]
    rows: list[list[Cell]] = [
        [name, *(number(results, "cost", float(own[span].sum())) for span in results.year_spans)]
        for name, own in sources.items()
    ]
    return [Table("Funding by source", ["", *results.years], rows)] if rows else []


def _funding(results: Results) -> list[Block]:
    if not results.has("cost"):
        return [Paragraph("To see funding against cost, switch on the costs option.", "note", advice=True)]
    if not _existing(results, ("funding",)):
        return [
            Paragraph("To see funding against cost, give funders.funding: the amount for a year.", "note", advice=True)
        ]
    gaps = zip(results.years, results.yearly("funding_gap"), strict=True)
    short = [f"{number(results, 'cost', gap)} in {year}" for year, gap in gaps if gap is not None and gap >= 0.5]
    text = f"Funding falls short by {listing(short)}." if short else "Funding covers the cost in each year shown."
    if results.session.value("funders.funding") is None:
        text += " The budget stands in for it, and the cost leaves out any women whom the budget turns away."
    return [
        year_table(results, _MONEY, "Funding against cost"),
        *source_table(results),
        Paragraph(text, "warning" if short else "plain"),
    ]


def _cautions(results: Results) -> list[Paragraph]:
    session, texts = results.session, []
    if not (session.country or session.is_given("funders.maternal_mortality")):
        texts.append("Deaths averted rest on the world's maternal mortality, not on a local figure. Give the country.")
    if (results.given("funders.abortion_share") + results.given("funders.miscarriage_share") > 1 + 1e-9).any():
        texts.append("The shares that end in abortion and miscarriage add up to over 100%. Check them.")
    uncredited = [
        method
        for method in session.methods
        if results.whole_run("visits", method=method) and not results.given("methods.usaid_cyp", method).any()
    ]
    if uncredited:
        texts.append(
            f"USAID CYP leaves out {listing(map(session.method_words, uncredited))}: give methods.NAME.usaid_cyp."
        )
    return [Paragraph(" ".join(texts), "warning")] if texts else []


def blocks(results: Results, period: Period = "year") -> list[Block]:
    session, names = results.session, _existing(results, (*_RESULTS, *_PER_RESULT))
    counts: dict[By, int] = {"agency": len(session.agencies), "method": len(session.methods)}
    places = [by for by, count in counts.items() if count > 1]
    advice = "To see the care costs saved, give funders.birth_care." if "care_costs_saved" not in names else ""
    return [
        year_table(results, names, "What funders ask for", f"{basis(results)} {_NOTE}", period),
        *(
            replace(place_table(results, by, _BY_PLACE), title=f"Averted by each {by}, over the whole run")
            for by in places
        ),
        *survey_blocks(results),
        *_funding(results),
        Table("The ratios behind them", ["Ratio", "Value", "Source"], _ratio_rows(results)),
        *([Paragraph(advice, "note", advice=True)] if advice else []),
        *_cautions(results),
    ]


def data(results: Results) -> dict[str, Any]:
    every = (*_RESULTS, "pregnancies_prevented_per_1000", *_PER_RESULT, *_MONEY)
    names, country = [name for name in every if results.has(name)], results.session.country
    ratios = {name: results.given(f"funders.{name}") for name in _RATIOS}
    return {
        "yearly": {name: results.yearly(name) for name in names},
        "total": {name: results.whole_run(name) for name in names},
        "ratios": {name: [None if v != v else v for v in values[:, 0].tolist()] for name, values in ratios.items()},
        "sources": listed_sources(results.session),
        "surveys": [asdict(each) for each in country.surveys] if country else [],
    }


def earned_income(before: Results, after: Results, subject: str = "It") -> str:
    """The plan holds each source at its amount, and some are paid by the visit."""
    sources = earned_change(before, after)
    years = [float(sum(each)) for each in zip(*sources.values(), strict=True)]
    most = max(years if (total := sum(years)) > 0 else [-each for each in years], default=0)
    if not sources or most < _NOTICED * yearly_budget(before):
        return ""
    in_all, in_one = (spoken_money(after, tidy(each, 2)) for each in (abs(total), most))
    size = f"{in_all} {'lower' if total < 0 else 'higher'} over the whole run"
    size += f", and up to {in_one} in one year" if in_one != in_all else ""
    said = f"Income from {listing(sources)} is earned by visits. {subject} could be about {size}."
    return f"{said} These figures leave that out{_with_earnings(before, after, total)}."


def _with_earnings(before: Results, after: Results, earned: float) -> str:
    has_less = before.has("funding") and (after.whole_run("funding") or 0) < (before.whole_run("funding") or 0) - 1
    if earned < 0 and (has_less or is_cut(before, after)):
        return ", and it would deepen the cut, unless only women who bring in none of it lose care"
    more = (after.whole_run("cost") or 0) - (before.whole_run("cost") or 0)
    if more * earned <= 0:
        return ""
    net = spoken_money(after, tidy(abs(more - earned), 2))
    if abs(earned) > abs(more):
        return f". Net of it, the program is about {net} {'better' if earned > 0 else 'worse'} off"
    return f". Net of it, the {'extra cost' if more > 0 else 'saving'} is about {net}"
