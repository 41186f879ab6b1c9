"""What bringing a plan up to date does to its forecast."""

from typing import Any

from fpplanner.analysis.results import Results
from fpplanner.catalog import BY_KEY
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing
from fpplanner.report.document import Block, Cell, Number, Paragraph, Report, Table
from fpplanner.report.tables import label, number, tidy_rows
from fpplanner.session.describe import show_value
from fpplanner.session.session import Session
from fpplanner.session.subscripts import pick

_MEASURES = ("actives", "new_patients", "visits", "insertions", "removals", "refused", "cyp", "cost")
_OTHER_DEFAULTS = (
    "Whatever the plan leaves out takes today's default: return rates follow present-day discontinuation, women "
    "who are turned away try again, and sterilized women pass out of the target group with age. Your own figures "
    "and comments stay."
)


def _device(session: Session, method: str) -> str:
    life = pick(session.value("methods.life", method), {"month": session.start})
    stopping = show_value(session.value("methods.discontinuation", method), BY_KEY["methods.discontinuation"])
    text = (
        f"{session.method_label(method)} now protects for up to {plain_number(life)} months, and {stopping} have it "
        "out each year."
    )
    if "interval" in session.given_for(method):
        return f"{text} Its checkups stay as visits, and a missed one no longer ends protection."
    return f"{text} No checkups are booked."


def _blocks(before: Results, after: Results) -> list[Block]:
    plan = after.session
    devices = [method for method in plan.devices if method not in before.session.devices]
    rows: list[list[Cell]] = [
        [label(after, name), *(number(each, name, each.whole_run(name)) for each in (before, after))]
        for name in _MEASURES
        if after.has(name) and (before.whole_run(name) or after.whole_run(name))
    ]
    for method in devices:
        for name, words in (("actives", "Users of {} at the end"), ("supplies", "Devices needed: {}")):
            rows.append(
                [
                    words.format(plan.method_words(method)),
                    *(Number(each.whole_run(name, method=method)) for each in (before, after)),
                ]
            )
    blocks: list[Block] = [
        Paragraph(" ".join([*(_device(plan, method) for method in devices), _OTHER_DEFAULTS])),
        Table("", ["Over the whole run", "Before", "After"], rows),
    ]
    if devices:
        advice = (
            f"Check the patients at the start (initial_actives) for {listing(devices)}. They should now be all the "
            "women who have one in place, and not only those who keep their checkups."
        )
        blocks.append(Paragraph(advice, "warning"))
    return blocks


def upgrade_report(before: Results, after: Results) -> Report:
    def data() -> dict[str, Any]:
        return {"before": before.to_dict(), "after": after.to_dict()}

    title = before.session.title
    return Report(
        f"{title}, brought up to date",
        lambda: _blocks(before, after),
        data,
        lambda: tidy_rows([(title, "before", before), (title, "after", after)]),
    )
