"""The ways to take a cut, side by side."""

from collections.abc import Sequence
from typing import Any

from fpplanner.analysis.changes.cut import TRANSFER, Way, with_room_to_spare
from fpplanner.analysis.changes.resources import without_a_limit
from fpplanner.analysis.results import Results
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing
from fpplanner.report.document import Block, Cell, Number, Paragraph, Report, Table
from fpplanner.report.funders import earned_income
from fpplanner.report.tables import number

_NEAR = 0.01
_NOTE = "Where a way does not save enough by itself, more women are refused, new patients first."
_SHRINK = " Staff and overhead shrink with the visits that they can give."
_PART_FULL = 0.7


def cut_report(before: Results, ways: Sequence[Way], share: float, since: int, hint: str = "") -> Report:
    def lost(way: Way, measure: str) -> float:
        return (before.whole_run(measure) or 0) - (way.results.whole_run(measure) or 0)

    def protection(way: Way) -> Number:
        return Number(lost(way, "cyp") / (before.whole_run("cyp") or 1), "percent")

    def blocks() -> list[Block]:
        best, years = ways[0], (before.session.months.stop - since) / 12
        rows: list[list[Cell]] = [
            [
                way.name + (" *" if not way.fits else ", and refuse more" if way.also_refuses else ""),
                protection(way),
                Number(lost(way, "actives")),
                Number(-lost(way, "refused")),
                number(before, "cost", lost(way, "cost") / years),
            ]
            for way in ways
        ]
        header = ["Way", "CYP lost", "Fewer patients at the end", "More women refused", "Saves a year"]
        note = _NOTE
        if has_fewer_hours := any(command.startswith("hours") for way in ways for command in way.commands):
            note += _SHRINK
        if any(way.closes_a_site for way in ways):
            note += f" When a site closes, {TRANSFER:.0%} of its women are assumed to reach another."
        if not all(way.fits for way in ways):
            note += " * Cannot save enough."
        opening = (
            f"Of these ways, the least protection is lost with: {best.name[0].lower()}{best.name[1:]}. That loses "
            f"{protection(best)}, and leaves {Number(lost(best, 'actives'))} fewer active patients at the end."
            if best.fits
            else "No way found saves that much: fixed costs and removals pass what is left."
        )
        if best.fits and lost(best, "cyp") < 0:
            opening += " A loss below zero is a gain: the plan was held back by how its budget was spent."
        other = next((way for way in ways if way.fits and not way.closes_a_site), None)
        if best.fits and best.closes_a_site and other:
            opening += (
                f" It rests on {TRANSFER:.0%} of the women being seen elsewhere. With no closure, the least that can "
                f"be lost is {protection(other)}."
            )
        near = [
            way for way in ways if way.fits and (protection(way).value or 0) < (protection(best).value or 0) + _NEAR
        ]
        if near and (kindest := max(near, key=lambda way: lost(way, "refused"))) is not best:
            opening += f" {kindest.name} loses about as much, and refuses fewer women."
        if has_fewer_hours and without_a_limit(before.session):
            roomy = Way("", [], with_room_to_spare(before, ways, share, since, _PART_FULL))
            opening += (
                f" A clinic with no limit is taken to be full. If yours are {_PART_FULL:.0%} full, fewer staff or "
                f"hours lose {protection(roomy)}. Say how full they are before the cut, as in "
                f'"full {_PART_FULL:.0%}" at the prompt.'
            )
        steps = Paragraph(f"Its steps: {listing(best.commands, 20)}.", "note")
        earned = earned_income(before, best.results, "With the first way, it")
        return [Paragraph(opening), Table("", header, rows, note), *[Paragraph(earned)] * bool(earned), steps]

    def data() -> dict[str, Any]:
        def figures(results: Results) -> dict[str, Any]:
            return {key: value for key, value in results.to_dict().items() if key in ("yearly", "total")}

        choices = [
            {"name": way.name, "commands": way.commands, "fits": way.fits, **figures(way.results)} for way in ways
        ]
        return {"by": share, "years": before.years, "before": figures(before), "choices": choices}

    return Report(
        f"{before.session.title}: ways to take a cut of {plain_number(100 * share, 3)}%", blocks, data, hint=hint
    )
