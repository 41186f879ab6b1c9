"""Changes in demand, dropout, the population, prices and pay."""

import operator
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fpplanner.analysis.changes.patients import with_demand, with_dropout, with_growth, with_new_patients
from fpplanner.analysis.changes.present import Months, Present
from fpplanner.analysis.changes.price_levels import PAY_SHARE
from fpplanner.analysis.changes.resources import (
    rises,
    with_all_costs,
    with_fixed_costs,
    with_pay,
    with_prices,
)
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.errors import PlanError
from fpplanner.common.months import month_name
from fpplanner.common.numbers import signed_percent
from fpplanner.common.text import listing
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.forms import Form, NotAForm, more_or_less, read_change
from fpplanner.dialogue.prompt.registry import command
from fpplanner.report.document import Block, Paragraph, Report
from fpplanner.session.session import Session

_MOST_GROWTH = 0.2
_EXPECTED, _ITS_COST = "What change is expected?", "What does it cost in a month to bring that about?"
_NO_COST = 'Nothing is spent to bring it about. If something is, say so, as in "it costs 1,500 a month".'


def _steps(form: Form) -> list[Months]:
    """A yearly rise comes first in the second year, since the plan holds this year's figures."""
    if not form.text:
        ways = {"once": "Once", "yearly": "Again every year"}
        form.typed["yearly"] = form.conversation.asker.pick("Does that happen once, or every year?", ways) == "yearly"
    each_year, months = form.typed.get("yearly", False), form.session.months
    first = (months[12] if len(months) > 12 else months[0]) if each_year else None
    return rises(form.session, form.months(first, "When is the first change?"), each_year)


def _by_steps(form: Form, factor: float) -> list[tuple[float, Months]]:
    """Equal steps, one each year, that are all made by the month `by`. Each factor is on top of the last."""
    if form.typed.keys() & {"through", "yearly"}:
        raise NotAForm('A change that comes by steps takes "from" and "by", and holds from then on.')
    if (since := form.months()["since"]) > form.typed["by"]:
        raise PlanError("The last month is before the first.")
    firsts = range(since, form.typed["by"] + 1, 12)
    levels = [1 + (factor - 1) * done / len(firsts) for done in range(len(firsts) + 1)]
    return [
        (new / old, Months(since=first, until=None)) for (old, new), first in zip(pairwise(levels), firsts, strict=True)
    ]


def _told_steps(form: Form, steps: Sequence[tuple[float, Months]]) -> list[str]:
    sizes = accumulate((factor for factor, _ in steps), operator.mul)
    told = (
        f"{signed_percent(round(size, 3))} from {month_name(months['since'])}"
        for size, (_, months) in zip(sizes, steps, strict=True)
    )
    return [f"It comes by steps: {listing(told, 12)}."] if "by" in form.typed else []


def _trend(form: Form, words: str, methods: Sequence[str] = ()) -> str:
    """The change in a few words. Nothing but her word stands behind it, so it is noted as an assumption too."""
    if 0 < len(methods) < len(form.session.methods):
        words += f" for {form.named(methods)}"
    if "by" in form.typed:
        words += f" by {month_name(form.typed['by'])}"
    words = f"{words} each year" if form.typed.get("yearly") else words
    form.assume(_EXPECTED, words)
    return words


def _with_its_cost(form: Form, changed: Session, key: str, is_a_gain: bool) -> tuple[Session, list[Block]]:
    """Of what brings a change about, as reminders bring less dropout. With it, what to say if she gives none."""
    if is_a_gain and not form.text:
        form.money("cost", _ITS_COST, 0, by_month=True)
    elif "cost" in form.typed:
        form.need_costs()
        form.assume(_ITS_COST, form.shown(form.typed["cost"]))
    if cost := form.typed.get("cost"):
        now, months = form.present()
        return with_fixed_costs(changed, now, cost, form.typed.get("at"), months, key), []
    if not is_a_gain or "cost" in form.typed or "costs" not in form.session.options:
        return changed, []
    form.assume(_ITS_COST, "Nothing", ASSUMED)
    return changed, [Paragraph(_NO_COST, advice=True)]


def _more_women(form: Form) -> Report:
    if form.typed.keys() & {"", "yearly", "by"}:
        raise NotAForm('Give either a percentage, or "women +50" for so many more a month.')
    women, methods, agency, (now, months) = form.typed["women"], form.methods(), form.agency(), form.present()
    if -women > (had := sum(now.of("new_patients", agency, method) for method in methods)):
        raise PlanError(f"There are only {had:,.0f} new patients a month.")
    changed = with_new_patients(form.session, now, now.new_by_method(women, tuple(methods)), months, "", agency)
    purpose = _trend(form, f"{abs(women):,.0f} {'more' if women > 0 else 'fewer'} new patients a month", methods)
    changed, free = _with_its_cost(form, changed, "costs.promotion", women > 0)
    said = f"That is beside the {had:,.0f} a month now."
    return form.done("demand", purpose, changed, said, *free, is_good=women > 0)


@command("demand", "More or fewer new patients", "demand +20% for implant", "demand +5% yearly", is_form=True)
def demand(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "women for at cost yearly from through by")
    if "women" in form.typed:
        return _more_women(form)
    factor, methods, agency = form.change("", "How many more new patients, or fewer?"), form.methods(), form.agency()
    steps = _by_steps(form, factor) if "by" in form.typed else [(factor, each) for each in _steps(form)]
    now = Present(form.session, steps[0][1]["since"])
    changed = with_demand(now, steps[0][0], methods, agency, steps[0][1])
    for size, months in steps[1:]:
        changed = with_demand(Present(changed, months["since"]), size, methods, agency, months)
    is_short = factor < 1 and any(
        (1 - factor) * now.of("new_patients", agency, m) > now.of("new_from_requests", agency, m) + 0.5 for m in methods
    )
    women = sum(now.of("new_patients", agency, method) for method in methods)
    renewals = " (replacements are not counted)" if set(methods) <= set(form.session.devices) else ""
    follow = "Return visits follow, and so move more slowly."
    said = (
        "This changes only the women who walk in, and too few do to make that fall."
        if is_short
        else f"That is of the {women:,.0f} new patients a month{renewals}. {follow}"
    )
    purpose = _trend(form, f"{more_or_less(factor, less='fewer')} new patients", methods)
    changed, free = _with_its_cost(form, changed, "costs.promotion", factor > 1)
    told = [*_told_steps(form, steps), said, *free]
    return form.done("demand", purpose, changed, *told, is_good=factor > 1)


@command("dropout", "More or less dropout", "dropout -50%", "dropout -20% for injectable by 2029", is_form=True)
def dropout(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "for at cost from through by")
    factor, methods, agency = form.change("", "By how much does dropout change?"), form.methods(), form.agency()
    said = "That is of the women who miss each visit, and of those who have a device out early."
    changed, steps = form.session, _by_steps(form, factor) if "by" in form.typed else [(factor, form.months())]
    for size, months in steps:
        changed = with_dropout(changed, size, methods, agency, months)
    purpose = _trend(form, f"{more_or_less(factor)} dropout", methods)
    changed, free = _with_its_cost(form, changed, "costs.fixed", factor < 1)
    told = [*_told_steps(form, steps), said, *free]
    return form.done("dropout", purpose, changed, *told, is_good=factor < 1)


@command("growth", "Let the population grow", "growth +3%", is_form=True)
def growth(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "yearly from")
    if abs(rate := form.change("", "By how much does the population change in a year?") - 1) > _MOST_GROWTH:
        raise PlanError(f"Give a change of {_MOST_GROWTH:.0%} a year at most.")
    changed = with_growth(form.session, rate, form.months()["since"])
    purpose = f"a population that {'grows' if rate >= 0 else 'shrinks'} by {signed_percent(1 + rate)[1:]} a year"
    form.assume(_EXPECTED, purpose)
    said = "The target group changes by that much each year, and the walk-ins with it."
    advice = Paragraph("Keep it before you try a request, so that the request is not credited with it.", advice=True)
    return form.done("growth", purpose, changed, said, advice)


@command("prices", "Change the price of supplies", "prices +100% for implant", "prices +5% yearly", is_form=True)
def prices(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "for yearly from through")
    form.need_costs()
    factor, methods = form.change("", "By how much do prices change?"), form.methods()
    purpose = _trend(form, more_or_less(factor, "higher prices", "lower prices"), methods)
    changed = with_prices(form.session, factor, methods, _steps(form))
    said = 'That is supplies alone. For every cost, type "costs".'
    return form.done("prices", purpose, changed, *[said] * ("for" not in form.typed), is_good=False)


def _share_of_pay(form: Form) -> float:
    return form.share("share", "What share of the fixed costs is pay?", PAY_SHARE)


@command("pay", "Change pay", "pay +4% yearly", "pay +10% from 2028-01", is_form=True)
def pay(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "share at yearly from through")
    form.need_costs()
    factor = form.change("", "By how much does pay change?")
    share = _share_of_pay(form)
    purpose = _trend(form, more_or_less(factor, "higher pay", "lower pay"))
    return form.done("pay", purpose, with_pay(form.session, factor, share, form.agency(), _steps(form)), is_good=False)


@command("costs", "Change every cost, as inflation does", "costs +5% yearly", "costs +5% pay stays", is_form=True)
def costs(conversation: Conversation, text: str) -> Report:
    form = Form(conversation, text, read_change, "pay share at yearly from through")
    form.need_costs()
    factor, agency = form.change("", "By how much do all costs change?"), form.typed.get("at")
    if "share" in form.typed and "pay" not in form.typed:
        raise PlanError('"share" is that of pay in the fixed costs, and counts only with "pay stays".')
    paid = _share_of_pay(form) if "pay" in form.typed else None
    what = "costs" if paid is None else "prices"
    purpose = _trend(form, more_or_less(factor, f"higher {what}", f"lower {what}"))
    purpose += "" if paid is None else " (pay unchanged)"
    said = ["Supplies have one price for the whole program, which stays."] if agency else []
    changed = with_all_costs(form.session, factor, agency, _steps(form), paid)
    return form.done("costs", purpose, changed, *said, is_good=False)
