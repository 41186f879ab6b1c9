"""A forecast in a few sentences."""

import re

import numpy as np

from fpplanner.analysis.measures import STANDING_COSTS
from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.months import month_name
from fpplanner.common.numbers import about, tidy
from fpplanner.common.text import counted, listing, name_words
from fpplanner.report.document import Number, Paragraph
from fpplanner.report.reality import cautions, next_years_range
from fpplanner.report.tables import number, spoken_money
from fpplanner.session.describe import is_default, main_fields
from fpplanner.session.session import Field

_AVERTED = "unintended_pregnancies_averted"
_FLAT = 0.05
_MOSTLY_SPENT = 0.9
_STEADY = 0.01
_MOST_CLOSURES = 3
_SATURATED = 0.1  # of the target group left to recruit


def headline(results: Results) -> list[Paragraph]:
    """The answer, and whatever casts doubt on it."""
    findings = [_impact(results), _patients(results), _yearly_cost(results)]
    first = [Paragraph(text, "warning")] if (text := unaffordable(results)) else []
    doubts = [Paragraph(text, "warning") for text in cautions(results)]
    return [*first, Paragraph(" ".join(filter(None, findings))), *doubts, *limits_met(results)]


def further_findings(results: Results) -> Paragraph:
    findings = [next_years_range(results), _benefits(results), _cost(results), _room(results)]
    return Paragraph(" ".join(filter(None, findings)))


def limits_met(results: Results) -> list[Paragraph]:
    """What holds the forecast back, if anything does."""
    sentences = [
        _closures(results),
        _capacity(results),
        _budget_spent(results),
        overspending(results),
        _unfunded(results),
        _refused(results),
        left_unspent(results),
        _saturation(results),
    ]
    return [Paragraph(" ".join(filter(None, sentences)), "warning")] if any(sentences) else []


def left_unspent(results: Results) -> str:
    """In the last year, as steps that are taken one after another can save more than a cut needs."""
    if not results.has("budget"):
        return ""
    budget, cost, refused = (results.yearly(name)[-1] or 0 for name in ("budget", "cost", "refused"))
    if refused < 1 or cost >= _MOSTLY_SPENT * budget:
        return ""
    left = number(results, "cost", budget - cost)
    return f"In {results.years[-1]} women are refused though {left} of the budget is left, which more room could use."


def _whole(results: Results, name: str) -> Number:
    return number(results, name, results.whole_run(name))


def _patients(results: Results) -> str:
    first, last = Number(float(results.run.first_actives.sum())), _whole(results, "actives")
    when = month_name(results.session.months[-1])
    if str(first) == str(last):
        return f"Active patients stand at {last} in {when}, as they do now."
    if abs((last.value or 0) - (first.value or 0)) <= _STEADY * (first.value or 0):
        return f"Active patients stay at about {about(last.value or 0)} through {when}."
    verb = "rise" if (last.value or 0) > (first.value or 0) else "fall"
    return f"Active patients {verb} from {first} to {last} by {when}."


def _impact(results: Results) -> str:
    def a_year(name: str) -> float:
        return (results.whole_run(name) or 0) * 12 / len(results.months)

    whole_years = [span for span in results.year_spans if span.stop - span.start == 12]
    yearly = results.over(_AVERTED, whole_years)[:, 0].tolist() if whole_years else [0.0]
    text = f"The program averts about {about(a_year(_AVERTED))} unintended pregnancies a year"
    if abs(yearly[-1] - yearly[0]) > _FLAT * max(yearly):
        text += f" ({about(yearly[0])} in the first and {about(yearly[-1])} in the last)"
    if results.session.value("funders.averted_per_client") is not None:
        text += ", by Guttmacher's ratio per client"
    outcomes = (
        ("unintended_births", "births"),
        ("unsafe_abortions", "unsafe abortions"),
        ("maternal_deaths", "maternal deaths"),
    )
    parts = [
        f"{about(a_year(f'{name}_averted'))} {words}" for name, words in outcomes if a_year(f"{name}_averted") >= 1
    ]
    return f"{text}, and so {listing(parts)}." if parts else f"{text}."


def _benefits(results: Results) -> str:
    return (
        f"Over {counted(len(results.months), 'month')} the program takes on {_whole(results, 'new_patients')} new "
        f"patients and gives {_whole(results, 'cyp')} couple-years of protection (CYP)."
    )


def _yearly_cost(results: Results) -> str:
    if not results.has("cost"):
        return ""
    if not (cost := results.whole_run("cost")):
        return "Its cost is not known, as no price is given."
    return f"It costs about {spoken_money(results, tidy(cost * 12 / len(results.months), 3))} a year."


def _cost(results: Results) -> str:
    if not (results.has("cost") and results.whole_run("cost")):
        return ""
    per_cyp, per_pregnancy = (_whole(results, f"cost_per_{name}") for name in ("cyp", "pregnancy_averted"))
    if not (per_cyp.exists and per_pregnancy.exists):
        return f"It costs {_whole(results, 'cost')}."
    return f"It costs {_whole(results, 'cost')}, or {per_cyp} per CYP and {per_pregnancy} per pregnancy averted."


def _full(results: Results) -> list[tuple[int, str]]:
    months = ((results.first_full_month(agency), agency) for agency in results.session.agencies)
    return sorted((month, agency) for month, agency in months if month is not None)


def _room(results: Results) -> str:
    if _full(results):
        return ""
    if results.has("capacity"):
        return "No agency reaches its capacity for visits."
    busiest = Number(float(results.rows("visits").max()))
    return f"It needs capacity for {busiest} visits in the busiest month; no limit is set."


def _capacity(results: Results) -> str:
    def places(found: list[tuple[int, str]]) -> str:
        by_month = {month: [name_words(a) for m, a in found if m == month] for month, _ in found}
        parts = [f"{listing(agencies)} in {month_name(month)}" for month, agencies in by_month.items()]
        return listing(parts) if len(parts) == len(found) else ", and at ".join(parts)

    start, reached = results.session.start, _full(results)
    shut = [(month, agency) for month, agency in reached if not results.rows("capacity", agency)[month - start, 0]]
    text = f"Only removals are done at {places(shut)}, as it has no room for visits then." if shut else ""
    if not (full := [each for each in reached if each not in shut]):
        return text
    text = f"{text} Capacity is first reached at {places(full)}.".strip()
    if crowded := [name_words(a) for _, a in full if _passes_capacity(results, a, "revisits", 1 - 1e-6)]:
        text += f" At {listing(crowded)}, returning patients alone fill it, and some of them are refused too."
    if over := [name_words(a) for _, a in full if _passes_capacity(results, a, "removals", 1 + 1e-6)]:
        text += f" At {listing(over)}, removals alone exceed it. They are never refused."
    return text


def _passes_capacity(results: Results, agency: str, name: str, times: float) -> bool:
    visits, capacity = results.rows(name, agency), results.rows("capacity", agency)
    return bool(((visits >= capacity * times) & (visits > 0.5)).any())


def _closures(results: Results) -> str:
    session, sentences = results.session, []
    closing = {a: month for a in session.agencies if (month := session.value("closes", a)) in session.months}
    for agency, month in list(closing.items())[:_MOST_CLOSURES]:
        lost = Number(float(results.rows("refused", agency)[month - session.start :].sum()))
        fate = "its women are sent on" if str(lost) == "0" else f"{lost} women who would have come lose their care"
        verb = "close" if re.search(r"[^s']s$", agency) else "closes"  # the community workers
        sentences.append(f"{name_words(agency)} {verb} in {month_name(month)}, and {fate}.")
    is_unsaid = any(session.raw(Field(BY_KEY["transfer"], agency)) is None for agency in closing)
    if is_unsaid and len(closing) < len(session.agencies):
        sentences.append("None are taken to go to another agency, as the plan gives no transfer.")
    return " ".join(sentences)


def _budget_spent(results: Results) -> str:
    if not results.has("budget"):
        return ""
    names = ("cost", "budget", "refused", "new_patients")
    spent = {
        year: new or 0
        for year, cost, budget, refused, new in zip(results.years, *map(results.yearly, names), strict=True)
        if cost is not None and budget is not None and cost >= 0.999 * budget and (refused or 0) >= 0.5
    }
    closed = [year for year, new in spent.items() if new < 0.5]
    if not spent:
        return ""
    text = f"The budget is used up in {listing(spent)}."
    return (
        f"{text} No new patient is taken in {listing(closed)}, and returning ones may be refused too."
        if closed
        else text
    )


def _over_budget(results: Results, costs: list[float]) -> list[tuple[str, float, float]]:
    """Each year in which these costs pass the budget, with both."""
    years = zip(results.years, costs, results.yearly("budget"), strict=True)
    return [(year, cost, budget) for year, cost, budget in years if budget is not None and cost > budget * 1.001 + 0.5]


def unaffordable(results: Results) -> str:
    """What to say first, if the costs that no visit causes pass the budget by themselves."""
    if not results.has("budget"):
        return ""
    parts = [results.yearly(name) for name in STANDING_COSTS if results.has(name)]
    if not (over := _over_budget(results, [sum(filter(None, year)) for year in zip(*parts, strict=True)])):
        return ""
    year, cost, budget = over[0]
    cost_text, budget_text = (number(results, "cost", each) for each in (cost, budget))
    return (
        f"Fixed costs alone pass the budget in {listing(year for year, _, _ in over)}: {cost_text} against "
        f"{budget_text} in {year}. That leaves nothing for visits or supplies, so the budget can be met only by "
        "cutting those costs."
    )


def overspending(results: Results) -> str:
    if not results.has("budget"):
        return ""
    budget = results.rows("budget")[:, 0]
    beyond = np.nan_to_num(results.rows("cost")[:, 0] - budget)  # in the months that have a budget
    over = [
        f"{number(results, 'cost', float(beyond[span].sum()))} in {year}"
        for year, span in zip(results.years, results.year_spans, strict=True)
        if beyond[span].sum() > 0.001 * np.nansum(budget[span]) + 0.5
    ]
    return f"Fixed costs and removals take spending over the budget, by {listing(over)}." if over else ""


def _unfunded(results: Results) -> str:
    """A limit for some of the months is easily taken for one on them all."""
    if not (results.has("budget") and results.has("funding")):
        return ""
    is_free, funding = np.isnan(results.rows("budget")[:, 0]), results.rows("funding")[:, 0]
    beyond = np.nan_to_num(results.rows("cost")[:, 0] - funding)[is_free].sum()
    if is_free.all() or beyond <= _STEADY * np.nansum(funding[is_free]):
        return ""
    over = number(results, "cost", float(beyond))
    return f"The budget holds for only some of the months. In the others, spending passes your funding by {over}."


def _refused(results: Results) -> str:
    refused = results.rows("refused")[:, 0]
    if refused.sum() < 0.5:
        return ""
    first = results.session.months[int((refused > 1e-6).argmax())]
    methods = [
        method for method in results.session.methods if (results.whole_run("refused", method=method) or 0) >= 0.5
    ]
    only = f" {results.session.method_words(methods[0])}" if len(methods) == 1 < len(results.session.methods) else ""
    text = f"In all, {Number(float(refused.sum()))} women are refused{only}, starting in {month_name(first)}."
    if (seen_later := results.whole_run("came_back") or 0) >= 0.5:
        verbs = "tries again and gets" if round(seen_later) == 1 else "try again and get"
        text += f" Of them, {Number(seen_later)} {verbs} a method later."
    return text


def _saturation(results: Results) -> str:
    short = results.rows("nonactive")[:, 0] < _SATURATED * results.rows("target_group")[:, 0]
    if not short.any():
        return ""
    when = month_name(results.session.months[int(short.argmax())])
    return f"By {when} over 90% of the target group are patients or pregnant. Check its size."


def defaults_count(results: Results) -> tuple[int, int]:
    """How many of the inputs that bear on the forecast are defaults, and how many there are."""
    fields = main_fields(results.session)
    return sum(is_default(results.session, item) for item in fields), len(fields)
