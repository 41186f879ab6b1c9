"""A limit can make a good thing look harmful. This says what it would give with the room and money for it."""

from fpplanner.analysis.changes.present import without_budget, without_limits
from fpplanner.analysis.compare import compare
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.results import Results
from fpplanner.report.document import Number, Paragraph
from fpplanner.report.tables import number
from fpplanner.session.describe import changed_fields

_TAKING_AWAY = ("costs.budget", "capacity.visits", "methods.in_stock", "closes", "methods.closes")


def if_funded(before: Results, after: Results, is_good: bool) -> list[Paragraph]:
    change = compare(before, after)
    looks_harmful = change.change("cyp") < 0 or change.change("actives") < 0
    if change.change("refused") <= 0 or not (is_good or looks_harmful):
        return []
    if not is_good and any(item.input.key in _TAKING_AWAY for item in changed_fields(before.session, after.session)):
        return []
    limits = [(without_budget, "the budget", "it were funded")] * after.has("budget")
    limits += [(without_limits, "your capacity", "there were room for all")] * after.has("capacity")
    for lift, limit, condition in limits:
        plain, funded = (forecast(lift(each.session), detail=False) for each in (before, after))
        free = compare(plain, funded)
        if free.change("cyp") > max(0, 1.02 * change.change("cyp")):
            cyp, actives = (Number(free.change(name), signed=True) for name in ("cyp", "actives"))
            text = (
                f"This is held back by {limit}. If {condition}, it would give {cyp} CYP and {actives} active patients"
            )
            if funded.has("cost"):
                more = number(funded, "cost", free.change("cost") * 12 / len(after.months))
                text += f", for {more} more a year" + " besides that room" * (lift is without_limits)
            return [Paragraph(f"{text}.")]
    return []
