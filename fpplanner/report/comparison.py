"""Scenarios or sessions side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fpplanner.analysis.changes.present import is_outgrown, without_budget, without_limits
from fpplanner.analysis.changes.resources import NO_MARGIN
from fpplanner.analysis.compare import Comparison, compare
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.periods import clients_a_year
from fpplanner.analysis.results import Results
from fpplanner.catalog.choices import OPTIONS
from fpplanner.common.months import month_name
from fpplanner.common.text import listing
from fpplanner.report.document import Block, Cell, Chart, Number, Paragraph, Report, Series, Style, Table, Tidy
from fpplanner.report.funders import earned_income
from fpplanner.report.headline import overspending, unaffordable
from fpplanner.report.inputs import input_tables, value_text
from fpplanner.report.tables import SLOW_START, label, later_years_note, number, tidy_rows, whole_run_label
from fpplanner.session.describe import changed_fields, show_field
from fpplanner.session.scenarios import BASE, apply_scenario
from fpplanner.session.session import Session

Named = Sequence[tuple[str, Results]]
_AVERTED = "unintended_pregnancies_averted"
_EFFECTS = ("actives", "clients", "refused", "cyp", _AVERTED, "cost", "lifetime_cyp", "cost_per_cyp")
_SIDE_BY_SIDE = (
    "actives",
    "clients",
    "new_patients",
    "visits",
    "refused",
    "cyp",
    _AVERTED,
    "unintended_births_averted",
    "births_prevented",
    "cost",
    "cost_per_client",
    "lifetime_cyp",
    "cost_per_cyp",
    "lifetime_pregnancies_averted",
    "cost_per_pregnancy_averted",
)
_EXTRA = {
    "cost_per_extra_cyp": "Cost of each extra CYP",
    "cost_per_extra_pregnancy_averted": "Cost of each extra pregnancy averted",
}


def _worth_showing(names: Sequence[str], *plans: Results) -> list[str]:
    """What is bought only where it differs from what is given, and a cost is divided by it."""
    known = [name for name in names if any(each.has(name) for each in plans)]
    if all(each.session.value("funders.averted_per_client") is not None for each in plans):
        known = [name for name in known if name != "lifetime_pregnancies_averted"]
    return [name for name in known if not name.startswith("lifetime_") or later_years_note(*plans)]


def effect_blocks(before: Results, after: Results) -> list[Block]:
    """What one change does. What it costs women comes before what it saves."""
    change = compare(before, after)
    warnings = filter(
        None,
        [unaffordable(after), _care_lost(change), _room_given_up(before, after, change), earned_income(before, after)],
    )
    return [*(Paragraph(text, "warning") for text in warnings), effect_table(before, after)]


def _care_lost(change: Comparison) -> str:
    losses = (
        (change.change("refused"), "{} more refused"),
        (-change.change("new_patients"), "{} fewer new patients"),
        (-change.change("actives"), "{} fewer active patients at the end"),
    )
    parts = [words.format(Number(women)) for women, words in losses if women > 0]
    is_as_many = change.change("refused") <= 0 <= change.change("new_patients") and change.change("visits") > 0
    opening = "Fewer women are protected" if is_as_many else "Fewer women get care"
    return f"{opening}: {listing(parts)}." if change.less_care else ""


def _room_given_up(before: Results, after: Results, change: Comparison) -> str:
    """A cut that loses nothing needs its reason."""
    if change.less_care or change.change("cost") >= 0 or not (before.has("utilization") and after.has("utilization")):
        return ""
    was, now = (each.yearly("utilization")[-1] or 0 for each in (before, after))
    if now < NO_MARGIN or not 0 < was < now - 0.01 or (after.whole_run("refused") or 0) >= 0.5:
        return ""
    was_text, now_text = (Number(each, "percent") for each in (was, now))
    return (
        f"Nobody loses care, as spare room is given up. The clinics go from {was_text} to {now_text} full, which "
        "leaves little for a busy month."
    )


def _by_client(after: Results, change: Comparison) -> list[str]:
    """Where that makes them move unlike the CYP."""
    cyp, averted = (change.share(name) or 0 for name in ("cyp", _AVERTED))
    apart = abs(cyp - averted) > max(0.001, min(0.01, abs(averted) / 2))
    is_by_client = after.session.value("funders.averted_per_client") is not None
    return ["Pregnancies averted are a ratio per client, whatever her method."] if is_by_client and apart else []


def change_over_the_run(before: Results, after: Results) -> Comparison:
    """Its clients are a year's, as a sum would count a woman several times."""
    change = compare(before, after)
    was, now = ({"clients": float(clients_a_year(each)[0])} for each in (before, after))
    return replace(change, before={**change.before, **was}, after={**change.after, **now})


def effect_rows(*plans: Results) -> dict[str, tuple[str, Style]]:
    """The measures by which a change is judged, each with its label and its style."""
    rows, first = {}, plans[0]
    for name in filter(first.has, _worth_showing(_EFFECTS, *plans)):
        style = first.measure(name).style
        currency = f" ({first.session.value('costs.currency')})" if style in ("money", "price") else ""
        rows[name] = "Clients a year" if name == "clients" else label(first, name) + currency, style
    return rows


def effect_table(before: Results, after: Results) -> Table:
    """With no warnings, for a step that is no decision."""
    change = change_over_the_run(before, after)
    rows: list[list[Cell]] = []
    for name, (words, style) in effect_rows(after).items():
        values = [Number(change.before.get(name), style), Number(change.after[name], style)]
        moves = [
            Number(change.difference(name), style, signed=True),
            Number(change.share(name), "percent", signed=True),
        ]
        rows.append([words, *values, *moves])
    note = " ".join([*change.cautions, *_by_client(after, change), later_years_note(after)]).strip()
    return Table("", ["Over the whole run", "Before", "After", "Change", "%"], rows, note)


def _sentence(name: str, first: str, results: Results, change: Comparison) -> str:
    def moved(measure: str, words: str) -> str:
        difference = change.change(measure)
        size = number(results, measure, abs(difference))
        return f"{size} {'more' if difference > 0 else 'fewer'} {words}" if difference else ""

    refused = moved("refused", "women refused")
    parts = [moved("actives", "active patients at the end"), moved(_AVERTED, "pregnancies averted")]
    if not change.less_care:
        parts.append(refused)
    elif change.change("refused") > 0:
        parts.insert(0, refused)
    if cost := change.change("cost"):
        parts.append(f"{number(results, 'cost', abs(cost))} {'more' if cost > 0 else 'less'} cost")
    differences = ", ".join(filter(None, parts)) or "the same main results"
    if change.less_care:
        return f"Against {first}, fewer women get care: {name} has {differences}."
    return f"Against {first}, {name} has {differences}."


def comparison_blocks(named: Named) -> list[Block]:
    (first, base), others = named[0], named[1:]
    changes = {name: compare(base, results) for name, results in others}
    plans = [results for _, results in named]
    measures = {
        name: next((r for _, r in named if r.has(name)), None) for name in _worth_showing(_SIDE_BY_SIDE, *plans)
    }
    shown = {name: holder for name, holder in measures.items() if holder}

    def cell(results: Results, name: str, value: float | None, signed: bool = False) -> Number:
        return number(results, name, value, signed) if results.has(name) else Number(None)

    totals: list[list[Cell]] = [
        [whole_run_label(holder, name), *(cell(r, name, r.whole_run(name) if r.has(name) else None) for _, r in named)]
        for name, holder in shown.items()
    ]
    differences: list[list[Cell]] = []
    for name, holder in shown.items():
        differences.append(
            [whole_run_label(holder, name), *(cell(r, name, changes[n].difference(name), True) for n, r in others)]
        )
        if name in ("actives", "cyp", "cost", "cost_per_cyp"):
            differences.append(
                ["  in percent", *(Number(changes[n].share(name), "percent", signed=True) for n, _ in others)]
            )
    if "cost" in shown:
        for key, words in _EXTRA.items():
            differences.append([words, *(cell(r, "cost_per_cyp", changes[n].extra[key]) for n, r in others)])
    note = (
        "Where a plan does less and costs less, the cost of each extra CYP is what each one given up saves. "
        "It has no value where more is had for less, or less for more."
    )
    blocks: list[Block] = [Paragraph(f"{name}: {text}", "warning") for name, r in named if (text := unaffordable(r))]
    blocks += [Paragraph(_sentence(n, first, r, changes[n])) for n, r in others]
    blocks += [
        Paragraph(text, "warning") for text in dict.fromkeys(c for each in changes.values() for c in each.cautions)
    ]
    blocks += [Paragraph(f"{name}: {text}", "warning") for name, results in named if (text := overspending(results))]
    blocks += [
        Table(
            "Over the whole run",
            ["", *(name for name, _ in named)],
            totals,
            f"{SLOW_START} {later_years_note(*plans)}".strip(),
        ),
        Table(f"Difference from {first}", ["", *changes], differences, note if "cost" in shown else ""),
    ]
    if all(results.months == base.months for _, results in others):
        blocks.append(Chart("Active patients", base.months, [Series(n, r.monthly("actives")) for n, r in named[:7]]))
    return blocks


def _options(session: Session) -> str:
    return ", ".join(OPTIONS[each].partition(":")[0].lower() for each in session.options) or "none"


def differing_inputs(named: Named) -> list[Block]:
    base, rows = named[0][1].session, []
    for name, results in named[1:]:
        session = results.session
        if set(session.options) != set(base.options):
            rows.append([name, "options", _options(base), _options(session)])
        known = set(base.fields())
        for item in changed_fields(base, session):
            was = value_text(base, item) if item in known else "not used"
            rows.append([name, show_field(item), was, value_text(session, item)])
        rows += [
            [name, session.method_words(gone), "in the plan", "dropped"]
            for gone in (*base.agencies, *base.methods)
            if gone not in (*session.agencies, *session.methods)
        ]
    return [Table("What differs", ["In", "Input", named[0][0], "Changed to"], rows)] if rows else []


def scenario_section(plan: Session, changed: Results | None = None) -> list[Block]:
    """For a page or workbook: the plan beside its scenarios, and beside changes not kept as one."""
    named = [(name, forecast(apply_scenario(plan, name))) for name in dict.fromkeys([BASE, *plan.named("scenarios")])]
    named += [("with changes", changed)] if changed else []
    if len(named) < 2:
        return []
    return [Paragraph("Scenarios compared", "heading"), *comparison_blocks(named), *differing_inputs(named)]


def comparison_report(title: str, named: Named) -> Report:
    base = named[0][1]

    def data() -> dict[str, Any]:
        plans = []
        for name, results in named:
            change = compare(base, results)
            difference = {measure: change.difference(measure) for measure in change.after}
            plans.append(
                {
                    "name": name,
                    "total": change.after,
                    "difference": difference,
                    **change.extra,
                    "cautions": change.cautions,
                }
            )
        return {"base": named[0][0], "plans": plans}

    return Report(
        title,
        lambda: comparison_blocks(named),
        data,
        lambda: tidy_rows([(results.session.title, name, results) for name, results in named]),
        lambda: [*differing_inputs(named), Paragraph("Inputs", "heading"), *input_tables(base.session)],
    )


def batch_report(named: Named, failed: Sequence[str], scenario: str) -> Report:
    """Many files in one table."""
    headings = {
        "actives": "Actives at the end",
        "cyp": "CYP",
        _AVERTED: "Pregnancies averted",
        "refused": "Refused",
        "cost": "Cost",
    }
    columns = [name for name in headings if any(results.has(name) for _, results in named)]
    rows: list[list[Cell]] = [
        [
            name,
            month_name(results.session.months[-1])[:3] + results.months[-1][:4].rjust(5),
            *(
                number(results, each, results.whole_run(each)) if results.has(each) else Number(None)
                for each in columns
            ),
        ]
        for name, results in named
    ]
    blocks: list[Block] = [
        Table("Over each plan's whole run", ["Plan", "Ends", *(headings[name] for name in columns)], rows)
    ]
    blocks += [Paragraph(f"Not run, because of errors: {', '.join(failed)}.", "warning")] if failed else []

    def tidy() -> Tidy:
        return tidy_rows([(name, scenario, results) for name, results in named])

    return Report(
        f"{len(named)} of {len(named) + len(failed)} plans" + (f", scenario {scenario}" if scenario else ""),
        lambda: blocks,
        lambda: {"plans": [{"file": name, **results.to_dict()} for name, results in named], "failed": list(failed)},
        tidy,
    )


_TAKING_AWAY = ("costs.budget", "capacity.visits", "methods.in_stock", "closes", "out_of_reach", "methods.closes")


def if_funded(before: Results, after: Results, is_good: bool) -> list[Paragraph]:
    """A limit can make a good thing look harmful. This says what it would give with the room and money for it."""
    change = compare(before, after)
    looks_harmful = change.change("cyp") < 0 or change.change("actives") < 0
    if change.change("refused") <= 0 or not (is_good or looks_harmful):
        return []
    if not is_good:
        changed = {item.input.key for item in changed_fields(before.session, after.session)}
        if (changed - ({"costs.budget"} if is_outgrown(before, after) else set())) & set(_TAKING_AWAY):
            return []
    limits = [(without_budget, "the budget", "it were funded")] if after.has("budget") else []
    if after.has("capacity"):
        limits.append((without_limits, "your capacity", "there were room for all"))
    for lift, limit, condition in limits:
        plain, funded = (forecast(lift(each.session), detail=False) for each in (before, after))
        free = compare(plain, funded)
        if free.change("cyp") > max(0, 1.02 * change.change("cyp")):
            cyp, actives = (Number(free.change(name), signed=True) for name in ("cyp", "actives"))
            text = (
                f"This is held back by {limit}. If {condition}, it would give {cyp} CYP and {actives} active patients"
            )
            if funded.has("cost"):
                extra = free.change("cost") * 12 / len(after.months)
                text += f", for {number(funded, 'cost', abs(extra))} {'more' if extra >= 0 else 'less'} a year"
                text += " besides that room" if lift is without_limits else ""
            return [Paragraph(f"{text}.")]
        if lift is without_budget and looks_harmful and free.change("cyp") == 0 and free.change("cost") > 0:
            more = number(funded, "cost", free.change("cost") * 12 / len(after.months))
            text = "Within the budget, what this costs is taken from visits and supplies. If it were funded"
            return [Paragraph(f"{text}, it would cost {more} more a year, and nobody would lose care by it.")]
    return []
