"""Commands that reach a goal, split a budget, give ranges and plan supplies."""

from fpplanner.analysis.periods import Period
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.words import period_in, take_months, take_places, words_of
from fpplanner.report import funders
from fpplanner.report.document import Report, message
from fpplanner.report.supplies import blocks as supply_blocks

_SPLITS = ("by", "and", "month", "quarter", "year", "agency", "method")

# The larger conversations are imported when they are called, so that the prompt opens quickly.


@command("cut", "See the ways to take a cut", "cut 30%", "cut 500,000 from 2028-01", is_form=True)
def cut(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.cuts_and_goals import take_cut

    return take_cut(conversation, text)


@command("weigh", "Set two or more changes side by side", "weigh radio or mobile 4", is_form=True)
def weigh(conversation: Conversation, text: str) -> Report | None:
    from fpplanner.dialogue.prompt.weighing import weigh_choices

    return weigh_choices(conversation, text)


@command("reach", "See what a goal takes, in room and money", "reach 6000 clients by 2028", is_form=True)
def reach(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.cuts_and_goals import reach_for

    return reach_for(conversation, text)


@command(
    "solve",
    "Find the value of one input that reaches a goal",
    "solve for capacity target refused 0",
    "solve for outreach calls target actives 30,000 by 2029-06",
    "solve for requests from 2028 target total cyp 5000",
    completes="inputs",
)
def solve(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.solve import reach_goal

    return reach_goal(conversation, text)


@command("optimize", "Split a yearly budget", "optimize 600,000", "optimize 600,000 for births prevented")
def optimize(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.optimize import split_budget

    return split_budget(conversation, text)


@command(
    "uncertainty",
    "See ranges, and what to measure next",
    "uncertainty",
    "uncertainty cost",
    "uncertainty actives with requests 80 to 120",
    completes="measures",
)
def uncertainty(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.uncertainty import see_ranges

    return see_ranges(conversation, text)


def _places_and_period(conversation: Conversation, name: str, text: str) -> tuple[dict[str, str], Period | None]:
    within, rest = take_places(conversation.session, text)
    words = set(words_of(rest))
    if unknown := {word for word in words if word.removesuffix("ly") not in _SPLITS}:
        raise PlanError(f'There is no method or agency "{min(unknown)}". Try: {name} by month')
    return within, period_in(words)


@command(
    "orders",
    "See what to order, when, and its cost",
    "orders",
    "orders by quarter",
    "orders pill from 2027-01 through 2027-06",
)
def orders(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.ordering import show_orders

    text, since, until = take_months(session := conversation.session, f" {text}")
    months = range(since or session.start, min(until or session.months.stop, session.months.stop))
    within, period = _places_and_period(conversation, "orders", text)
    if "agency" in within and len(conversation.session.agencies) > 1:
        raise PlanError(f"Orders are for the whole program. Try: supplies {within['agency']} by quarter")
    return show_orders(conversation, within.get("method"), period, months if since or until else None)


@command("stock", "Give your stock on hand and on order", "stock", "stock pill 2400")
def stock(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.ordering import ask_for_stock, count_stock, show_orders

    if text:
        return show_orders(conversation, count_stock(conversation, text), None)
    ask_for_stock(conversation)
    return show_orders(conversation, None, None)


@command("supplies", "See the supplies to buy and hold", "supplies", "supplies by quarter", "supplies pill by month")
def supplies(conversation: Conversation, text: str) -> Report:
    within, period = _places_and_period(conversation, "supplies", text)
    blocks = supply_blocks(conversation.results, within.get("method"), within.get("agency"), period or "year")
    hint = "" if text else 'Type "orders" for what to order and when. Add a method, an agency or "by quarter" here.'
    report = Report("Supplies to buy and hold", lambda: blocks, hint=hint)
    return conversation.remember(f"supplies {sorted(within.items())} {period}", report) if text else report


@command("stockout", "Try a stock-out", "stockout pill from 2028-03 through 2028-05")
def stock_out(conversation: Conversation, text: str) -> Report:
    from fpplanner.dialogue.prompt.stock_out import try_stock_out

    return try_stock_out(conversation, text)


@command("funders", "See what funders ask for")
def for_funders(conversation: Conversation, text: str) -> Report:
    blocks = message(*funders.blocks(conversation.results)).blocks
    return Report("", blocks, hint='To change a ratio, name it, as in "set maternal mortality 300".')
