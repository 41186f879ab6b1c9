"""Changes that she could make in place of one another, each set against the plan in hand."""

from collections.abc import Sequence
from dataclasses import dataclass

from fpplanner.analysis.compare import Comparison, compare
from fpplanner.analysis.results import Results
from fpplanner.report.comparison import change_over_the_run, effect_rows, if_funded
from fpplanner.report.document import Block, Cell, Number, Paragraph, Report, Table
from fpplanner.report.headline import unaffordable
from fpplanner.report.tables import later_years_note, number

_NEAR = 0.02  # of a figure: two that differ by less are not ranked
_LATER_YEARS = 1.1  # times the CYP within the plan
_PRICE = "cost_per_extra_cyp"


@dataclass(frozen=True)
class Choice:
    words: str
    results: Results
    notes: Sequence[str]
    is_good: bool  # it was meant to add care


def _highest(figures: dict[str, float]) -> str:
    """Nothing, where the next is about as high."""
    first, second = sorted(figures, key=figures.__getitem__, reverse=True)[:2]
    return first if figures[first] - figures[second] > _NEAR * abs(figures[first]) else ""


def _by_protection(changes: dict[str, Comparison]) -> str:
    cyp = {place: change.change("cyp") for place, change in changes.items()}
    if not any(cyp.values()):
        return "None of them changes the protection that you give."
    if not (best := _highest(cyp)):
        return "The best of them give about the same protection."
    if not cyp[best]:
        return f"{best} alone loses no protection."
    return f"{best} {'adds most' if cyp[best] > 0 else 'loses least'} protection: {Number(abs(cyp[best]))} CYP."


def _by_price(before: Results, changes: dict[str, Comparison]) -> str:
    """Only where all of them buy protection, or all give some up to save money."""
    prices = {place: price for place, change in changes.items() if (price := change.extra[_PRICE])}
    gains = {change.change("cost") > 0 for change in changes.values()}
    if len(prices) < len(changes) or len(gains) > 1:
        return ""
    is_bought = gains.pop()
    if not (best := _highest({place: -price if is_bought else price for place, price in prices.items()})):
        return "For the money, the best of them are about alike."
    each = number(before, "cost_per_cyp", prices[best])
    later = (changes[best].difference("lifetime_cyp") or 0) / (changes[best].change("cyp") or 1)
    if is_bought:
        counted = ", with the later years of implants and IUDs" * (later > _LATER_YEARS)
        return f"{best} is the best value, at {each} for each CYP that it adds{counted}."
    return f"{best} saves most for what it loses: {each} for each CYP."


def choices_report(before: Results, choices: Sequence[Choice]) -> Report:
    numbered = {f"Choice {place}": each for place, each in enumerate(choices, 1)}
    changes = {place: compare(before, each.results) for place, each in numbered.items()}

    def described(place: str, choice: Choice) -> list[Block]:
        held = [each.text for each in if_funded(before, choice.results, choice.is_good)]
        said = " ".join([*choice.notes, *held, *changes[place].cautions])
        warning = [Paragraph(text, "warning")] if (text := unaffordable(choice.results)) else []
        return [Paragraph(f"{place}: {choice.words}. {said}".strip()), *warning]

    def blocks() -> list[Block]:
        plans = [each.results for each in choices]
        moves = [change_over_the_run(before, each) for each in plans]
        rows: list[list[Cell]] = [
            [
                words,
                Number(moves[0].before.get(name), style),
                *(Number(m.difference(name), style, signed=True) for m in moves),
            ]
            for name, (words, style) in effect_rows(*plans).items()
            if name != "cost_per_cyp"
        ]
        note = later_years_note(*plans)
        if before.has("cost"):
            prices = (Number(change.extra[_PRICE], "price") for change in changes.values())
            rows.append(["For each CYP added or lost", "", *prices])
            note = f"The last row is what each one costs or saves, where money is traded for protection. {note}"
        verdict = " ".join(filter(None, [_by_protection(changes), _by_price(before, changes)]))
        return [
            *(block for place, each in numbered.items() for block in described(place, each)),
            Table("", ["Over the whole run", "Now", *numbered], rows, note.strip()),
            Paragraph(verdict),
        ]

    return Report("Your choices, side by side", blocks, hint="The plan is as it was. To go on with one, type it alone.")
