"""The rules for sentences that ask something, or call a command by another name."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from fpplanner.analysis.changes.present import has_a_budget, reports_clients
from fpplanner.analysis.changes.reach import GOALS
from fpplanner.analysis.measures import MEASURES, measure_called
from fpplanner.common.months import month_key, within_run
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import MORE, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_WOMEN = ("clients", "actives")  # beside another measure these are only its subject: "women are refused"
_ALSO_DEMAND = (*_WOMEN, "new_patients", "visits", "insertions")  # "10% more" of these is a what-if, and no goal
_ADDING_UP = ("new_patients", "visits", "insertions", "cyp")  # a year is twelve months of these
_OF_TABLE = {"costs": "cost", "patients": "actives"}
_AVERTED = {
    "pregnancies": "unintended_pregnancies_averted",
    "births": "unintended_births_averted",
    "abortions": "abortions_averted",
    **{name: name for name in MEASURES if name.endswith("_averted")},
}
_OF_A_FORECAST = ("actives", "cyp")
_OF_KIND = {"cost": "cost", "people": "clients"}
_ALONG = {
    "by agency": ("by_agency", "agency"),
    "by method": ("by_method", "supplies", "method"),
    "by year": ("yearly", "unit", "date"),
}
_SPLITS = {
    "yearly": "by year",
    "monthly": "by month",
    "quarterly": "by quarter",
    "by_agency": "by agency",
    "by_method": "by method",
}


def _places(s: Sentence) -> str:
    """As `show`, `why` and `supplies` take them."""
    agency, method = s.one("agency"), s.one("method", where=lambda token: len(token.value.own) == 1)
    names = [agency.value] if agency and len(s.session.agencies) > 1 else []
    return "".join(f" {name}" for name in (*names, *(method.value.own if method else ())))


def _within_the_plan(s: Sentence, dates: list[Token]) -> None:
    """Raises ValueError for a year that is not."""
    for year in (token.value[1] for token in dates if token.kind == "date" and token.text[-4:] == str(token.value[1])):
        within_run(s.session.months, max(12 * year, min(s.session.start, 12 * year + 11)))


def _as_she_counts(s: Sentence, measure: Token, is_a_goal: bool = False) -> str:
    """Women on a method are its users. Where her report counts a year's clients, those are her "patients"."""
    is_on_a_method = any(
        one.says("on_a_method") and two.kind in ("method", "filler") for one, two in pairwise(s.tokens)
    )
    if measure.says("women") and is_on_a_method and any(token.kind == "method" for token in s.tokens):
        return "actives"
    is_hers = measure.says("patients") or (is_a_goal and measure.says("her_users"))
    return "clients" if is_hers and reports_clients(s.session) else str(measure.value)


def stock(s: Sentence) -> Commands:
    """Several counts are easily paired with the wrong method, so those are asked for one by one."""
    if re.fullmatch(
        "(show |filler )*offer filler (for |of )method|(show |filler )*method offer filler", s.shape
    ) and s.says("held"):  # stock on hand for pills
        s.take("offer")
        return [f"supplies{_places(s)}"]
    if s.says("held") and s.says("having") and re.match("(filler )+span of method", s.shape):
        s.taken = set(range(len(s.tokens)))
        raise Unsure("Give your stock as a count, and not in months.", ["stock"])
    if not (s.says("held") and s.has("method") and s.has("number")):
        return None
    order = orders(s) if s.has("order") else []  # "how many do I order, with 200 on hand"
    methods = list(dict.fromkeys(own for token in s.tokens if token.kind == "method" for own in token.value.own))
    counts = s.take("number")
    s.take("method", "quantity")
    s.take("soon", where=lambda token: token.value == 1)
    is_stated = bool(re.search("order .*and (filler |offer )+number", s.shape)) if order else s.says("having")
    is_stated |= bool(order and s.says("having") and re.match("(filler )+number .* and .*order", s.shape))
    s.one("up", where=lambda token: token.says("more_or_less") and bool(order))  # how many more
    is_a_fact = is_stated and not (s.has("if") or s.says("wanting") or counts[0].role)
    if order is None or not is_a_fact or (len(methods), len(counts)) != (1, 1) or s.says("a_bundle"):
        raise Unsure("Your stock is asked for method by method.", ["stock"])
    return [f"stock {methods[0]} {plain_number(counts[0].value, 12)}", *order]


def _buffers(s: Sentence) -> list[str]:
    """Takes "with two months of safety stock"."""
    found = re.search("span (of )?unknown", s.shape)
    span, word = (s.tokens[s.shape.count(" ", 0, each)] for each in found.span()) if found else (NOTHING, NOTHING)
    if not word.says("a_reserve") or span.role:
        return []
    s.take("span", "unknown", where=lambda token: token is span or token is word)
    s.one("start", where=lambda token: token.says("including"))
    methods = replace(s, taken=set()).methods() or s.session.methods
    return [f"set methods.{quoted(each)}.buffer_months = {plain_number(span.value)}" for each in methods]


def _months_ordered_for(s: Sentence) -> str:
    """Nothing for the plan's first quarter, whose orders are always shown, or for months that a table is split by."""
    if s.has("monthly", "quarterly", "yearly"):
        return ""
    own = replace(s, taken=set(s.taken), assumed=[])
    times = [token for token in s.tokens if token.kind in TIMES]
    placed = times[0] if len(times) == 2 and times[0].role == "in" and times[0].kind == "date" else None
    if placed and times[1].kind == "span":  # in March, for three months
        own.tokens = [replace(token, role="from") if token is placed else token for token in s.tokens]
    elif placed and times[1].role == "for":  # that is when she orders, and this what for
        own.tokens = [Token("filler", None, "") if token is placed else token for token in s.tokens]
    own.tokens = [replace(t, role="for") if t.kind in TIMES and t.role in ("", "in", "of") else t for t in own.tokens]
    try:
        first, last = own.period(is_passing=True)
    except Unsure:
        return ""
    first, start = first or s.session.start, s.session.start
    is_soon = s.has("soon") and first == start and (last or start) < start + 3
    if last is None or is_soon or own.has(*TIMES):
        return ""
    s.assumed += own.assumed
    return dated(first, last)


def orders(s: Sentence) -> Commands:
    is_stock = bool(re.match("show offer", s.shape)) and s.tokens[1].says("supplying_it")  # how much stock
    needs = s.says("needing") and (is_stock or s.has("method", "supplies", "quantity"))
    needs |= s.has("method", "quantity") and bool(s.one("measure", where=lambda token: token.says("requesting")))
    needs |= bool(re.match("show (method|supplies) quantity (for|in) ", s.shape))  # how many pill cycles for 2028
    is_a_worry = phrase_in(s.text, "worrying", at_start=True) and s.take("stockout")
    if is_a_worry and s.has("unknown") and not s.has("method", "supplies"):  # of something else
        return None
    if not (s.take("order") or is_a_worry or (needs and s.has("show", "supplies", "quantity"))):
        return None
    if phrase_in(s.text, "by_ourselves"):
        s.taken = set(range(len(s.tokens)))
        raise Unsure(
            "Supplies cost what the plan has as their price. Give the new price, or see the orders.", ["orders"]
        )
    buffers = _buffers(s)
    if not buffers and s.has("span") and (s.has("if") or phrase_in(s.text, "a_buffer")):
        return None  # an input, and no period to show
    if re.search("(order (article |number |filler |new |from )*|^show )unknown", s.shape) and not s.has(
        "method", "supplies"
    ):
        return None  # she buys something else
    is_for_a_year = any(t.kind == "year" or (t.kind == "soon" and t.value == 12) for t in s.tokens)
    months = [token.value[0] for token in s.tokens if token.kind == "date"]
    _within_the_plan(s, [token for token in s.tokens if token.kind == "date"])
    s.tokens = [replace(t, kind="span") if t.kind == "filler" and isinstance(t.value, float) else t for t in s.tokens]
    window, spans = _months_ordered_for(s), [token.value for token in s.take("span")]
    is_later = any(token.begins and token.value < 12 for token in s.tokens)
    periods = {
        " by month": s.has("monthly") or any(span % 3 for span in spans),
        " by quarter": is_later or s.has("quarterly") or any(months) or any(span > 3 for span in spans),
        " by year": s.has("yearly") or is_for_a_year or bool(months),
    }
    period = next((words for words, is_said in periods.items() if is_said), "")
    s.take("package", where=lambda token: token.says("to_cover"))
    s.take("quantity", "supplies", "ways", "monthly", "quarterly", "yearly", "offer", "cost", *TIMES)
    if sum(token.kind == "method" for token in s.tokens) > 1:  # all of them are shown
        s.take("method")
    is_for_one_agency = s.has("agency") and len(s.session.agencies) > 1
    place = _places(s)
    s.take_strays()
    if len(s.session.agencies) > 1 and not is_for_one_agency and s.take("by_agency"):
        return [*buffers, *(f"supplies {each}{place}{period or ' by quarter'}" for each in s.session.agencies)]
    if is_for_one_agency:
        return [*buffers, f"supplies{place}{period or ' by quarter'}"]
    return [*buffers, f"orders{place}{window or period}"]


def plain_command(s: Sentence) -> Commands:
    if s.text.lower().strip(" .!") == "quit":  # anywhere else it is what a nurse does
        return ["quit"] if s.take("lose") else None
    if len(named := {token.value for token in s.take("command")}) > 1:
        named -= {"forecast"}
    if len(named) != 1 or ("undo" in named and s.has("site", "people")):  # that may not be the last change
        return None
    command, measure = named.pop(), ""
    s.take("reader", "offer", "start", "ways", *(["budget"] if command == "optimize" else []), *["for"])
    if command == "quit":
        s.one("lose", where=lambda token: token.text.lower() == command)
    if command == "forecast" and s.has("by_agency", "by_method"):
        return [f"show {name} {_SPLITS[t.kind]}" for t in s.take("by_agency", "by_method") for name in _OF_A_FORECAST]
    if command == "forecast" and not s.has("measure") and (place := _places(s)):
        return [f"show {name}{place}" for name in _OF_A_FORECAST]
    if command == "undo" and (s.says("everything") or phrase_in(s.text, "whole")) and not s.has("number"):
        raise Unsure("That could be the last change, or all that are not kept.", [command, "use base"])
    if command == "forecast":
        _within_the_plan(s, s.take(*TIMES, where=lambda token: token.role in ("", "for", "in") or token.kind != "date"))
    if command == "uncertainty":
        token = s.one("measure", "cost", "people")
        s.take(*TIMES)
        s.one("number", where=lambda token: 12 * token.value in s.session.months)
        measure = (
            f" {(token.value or measure_called(token.text.lower()) or _OF_KIND[token.kind]) if token else 'actives'}"
        )
    if command == "undo" and (steps := s.one("number", where=lambda token: token.value in range(1, 10))):
        return [command] * int(steps.value)
    if command == "optimize" and (money := s.one("money", "number")):
        measure = f" {plain_number(money.value, 12)}"
    return [f"{command}{measure}"]


def across(s: Sentence) -> Commands:
    """To compare clinics, methods or years is a table, where `compare` is of scenarios."""
    if not s.calls("compare") or s.says("a_scenario") or s.has("if", "plan"):
        return None
    kinds = [token.kind for token in s.tokens]
    axes = {
        "by agency": s.has("by_agency") or s.says("the_sites") or kinds.count("agency") > 1,
        "by method": s.has("by_method", "supplies") or kinds.count("method") > 1,
        "by year": s.says("the_years") or sum(t.kind == "date" and not t.value[0] for t in s.tokens) > 1,
    }
    if sum(axes.values()) != 1 or (axes["by agency"] and len(s.session.agencies) == 1):
        return None
    axis = next(words for words, is_said in axes.items() if is_said)
    s.take_command("compare")
    s.take(*_ALONG[axis])
    measures = [_as_she_counts(s, token) for token in s.take("measure")] or _OF_A_FORECAST
    place = _places(s)
    return [f"show {_OF_TABLE.get(name, name)}{place} {axis}" for name in dict.fromkeys(measures)]


def _has_a_deadline(s: Sentence) -> bool:
    return s.says("by_the_end") or any(token.kind in TIMES and token.role == "by" for token in s.tokens)


def reach(s: Sentence) -> Commands:
    if not (s.has("reach", "up", "to", "ways", "times") or s.says("wanting")):
        return None
    is_theirs = not any(token.says("wanting") for token in takewhile(lambda t: t.kind != "measure", s.tokens))
    if (
        is_theirs
        and re.match("(show |filler |if )*(share|number) up measure", s.shape)
        and not s.has("reach", "ways", *TIMES)
    ):
        return None  # more women come, and it is they who want something
    if re.search("measure (funder|funding)", s.shape):  # patient fees
        return None
    if not s.has("reach", "ways") and any(t.kind == "measure" and t.value == "capacity" for t in s.tokens[:3]):
        return None  # room is no goal
    if is_averting := bool(s.take("averting")):
        s.tokens = [replace(t, value=_AVERTED.get(t.value, t.value)) if t.kind == "measure" else t for t in s.tokens]
    measure = s.one("measure", where=lambda token: token.value in GOALS)
    is_aimed_at = (s.has("reach", "share", "number") or s.says("wanting")) and not s.has("if")
    if measure and measure.says("unmet") and is_aimed_at:
        s.taken = set(range(len(s.tokens)))
        raise Unsure("Unmet need is not forecast. Give a goal for the share of women protected.", ["show unmet need"])
    if measure and s.says("a_goal") and not s.has(*AMOUNTS, "show", "plot", "method", "up"):
        s.take("reach", "start")
        last = s.deadline()
        return [f"reach {_as_she_counts(s, measure, is_a_goal=True)}{f' by {month_key(last)}' if last else ''}"]
    is_share = measure is not None and measure.value == "share_protected"
    is_goal = (
        s.has("reach")
        or (s.has("ways") and is_averting)
        or (s.says("wanting") and (not s.has("up") or "number up" in s.shape))
    )
    s.former()
    is_goal |= bool(re.search("up (filler )*measure by number by (edge )?date", s.shape))
    goal = s.one("share" if is_share else "number", where=lambda token: is_goal or token.role == "to")
    earlier = s.tokens[: s.tokens.index(goal)] if goal else []
    if any(token.says("by_means_of") for token in earlier[-2:]) and not s.before("measure", "new")(goal or NOTHING):
        return None  # it is the money that she has for it
    is_in_all = (
        s.has("times")
        or _has_a_deadline(s)
        or (measure is not None and measure.value in _WOMEN and not s.has("new", *TIMES))
    )
    is_wanted = s.has("reach") or (s.says("wanting") and is_in_all and not s.has("method"))
    is_wanted |= s.has("ways") and s.has("times")
    is_wanted |= s.has("up") and (s.has("ways") or (measure is not None and measure.value not in _ALSO_DEMAND))
    is_of_women = measure is not None and measure.value in _WOMEN and not s.has("new", "method", "long_acting")
    is_priced = bool(phrase_in(s.text, "what_it_costs"))
    is_wanted |= is_of_women and s.has("up") and (_has_a_deadline(s) or is_priced) and not s.has("yearly")
    is_wanted |= bool(
        re.match("(filler )*times (filler )*measure (in span|by (edge )?date)", s.shape)
    )  # double it in three years
    is_relative = measure and not (goal or is_share) and is_wanted and s.has("share", "times")
    growth = s.change("reach {} clients", past_to=True) if is_relative else ""
    if not (measure and (goal or growth)) or growth.startswith("-"):
        return None
    size = goal or next(token for token in s.tokens if token.kind in ("share", "times"))
    between = s.tokens[s.tokens.index(measure) : s.tokens.index(size)]
    if any(token.kind == "if" for token in between) or s.before("site", "agency", "staff")(size):
        return None  # she asks what another change does to it
    is_more = bool(goal and goal.role == "by") or any(
        (one is goal and two.kind == "up") or (two is goal and one.says("one_more") and one.kind == "start")
        for one, two in pairwise(s.tokens)
    )
    s.one("start", where=lambda token: is_more and token.says("one_more"))
    if phrase_in(s.text, "budget"):
        s.assumed.append("Money alone brings no patients, so this finds the patients, and then what they cost.")
    s.take("reach", "up", "yearly", "ways", "budget", "funder", "offer", *([] if s.says("hiring") else ["staff"]))
    s.one("bound", where=lambda token: token.value)  # more than
    s.one("funding", "measure", where=lambda token: token.says("a_funder"))
    while s.one("measure", where=lambda token: token.value in ("cost", "capacity", "costs", "budget")):
        pass
    if goal and measure.value in _ADDING_UP and is_goal and s.take("monthly"):
        goal = replace(goal, value=12 * goal.value)
        s.assumed.append(f"That is {plain_number(goal.value, 12)} a year.")
    amount = growth if not goal else f"{plain_number(100 * goal.value)}%" if is_share else plain_number(goal.value, 12)
    if is_goal and s.has("method", "long_acting") and not s.has("unknown"):
        s.taken = set(range(len(s.tokens)))
        ways = [f"demand {MORE}{methods}"] if (methods := replace(s, taken=set()).for_methods()) else []
        raise Unsure("A goal is for all methods together, as each woman chooses her own. Try more demand for it.", ways)
    name, place, last = _as_she_counts(s, measure, is_a_goal=True), s.at(), s.deadline()
    if is_share:
        s.assumed.append(f'"{measure.text}" is taken for the share of women whom this program protects.')
    if last and last < s.session.start:
        within_run(s.session.months, last)
    return [f"reach {'+' * is_more}{amount} {name}{place}{f' by {month_key(last)}' if last else ''}"]


def why(s: Sentence) -> Commands:
    if phrase_in(s.text, "an_outcome") and s.says("where") and s.take("why"):
        return show(s)
    is_of_users = s.has("method", "agency") or bool(re.fullmatch("why filler (up|down) (in|after) date", s.shape))
    if is_of_users and (s.says("its_numbers") or s.has("up", "down")) and not s.has("measure", "unknown"):
        s.tokens = [*s.tokens, Token("measure", "actives", "")]
    is_supposed = s.has("if") or phrase_in(s.text, "would") or phrase_in(s.text, "proposing")
    if (is_supposed and s.has("share", "times")) or not (s.take("why") and s.has("measure")):
        return None
    if {token.value for token in s.tokens if token.kind == "measure"} == set(_WOMEN) and phrase_in(s.text, "than"):
        s.taken = set(range(len(s.tokens)))
        raise Unsure(
            "Clients are the women with a visit in the year. Active patients are those on a method now, and an implant "
            "or an IUD needs no visit.",
            [f"show {name} by method" for name in _WOMEN],
        )
    first = next(token for token in s.tokens if token.kind == "measure")
    is_subject = first.value in _WOMEN and not any(
        one is first and two.kind in ("up", "down") for one, two in pairwise(s.tokens)
    )
    measure = s.one("measure", where=lambda token: not is_subject or token.value not in _WOMEN) or s.one("measure")
    assert measure is not None
    s.one("measure", where=lambda token: token.value in _WOMEN)
    its_years = {str(month // 12) for month in s.session.months}  # "the 2028 CYP" is no count
    s.tokens = [replace(t, kind="date", value=(None, int(t.text))) if t.text in its_years else t for t in s.tokens]
    s.take(
        "up",
        "down",
        "lose",
        "not",
        "no",
        "keep",
        "number",
        "money",
        "share",
        "times",
        "yearly",
        "start",
        "move",
        "plot",
    )
    dates, place = s.take("date"), _places(s)
    apart = {token.value[1] for token in dates if token.value[1]}
    dates = [] if apart and max(apart) - min(apart) > 1 else dates  # the whole run is told from first year to last
    date = max(dates, key=lambda token: (token.value[1] or 0, token.value[0] or 0), default=None)
    named = [token for token in s.take("soon", "year") if token.kind == "year" or token.value == 12]
    years = [t.value if t.kind == "year" else ((t.begins or s.session.start) - s.session.start) // 12 for t in named]
    when = f" {s.session.start // 12 + int(max(years))}" if years and not s.session.start % 12 else ""
    if date and (month := date.value[0]) and date.value[1] is None:
        when = f" {month_key(s.session.start + (month - 1 - s.session.start) % 12)}"
    elif date:
        when = f" {date.value[1] + (date.role == 'after' and not month)}" + (f"-{month or 0:02d}" if month else "")
    s.take_strays()
    name = _OF_TABLE.get(measure.value, measure.value)
    name = "cost" if name == "budget" and not has_a_budget(s.session) else name
    is_shown_too = s.tokens[0].says("showing") and re.match("show (filler )*measure .*and .*why", s.shape)
    return [*([f"show {name}{place}"] if is_shown_too else []), f"why {name}{place}{when}"]


def _one_date(s: Sentence, dates: list[Token], measures: list[str]) -> str:
    """The month or year for which she wants a figure. A sum "by" then would be of all the months before."""
    kinds = {MEASURES[name].kind if name in MEASURES else "" for name in (_OF_TABLE.get(m, m) for m in measures)}
    is_a_plan_year = len(dates) == 1 and (dates[0].kind == "year" or (dates[0].kind, dates[0].value) == ("soon", 12))
    if is_a_plan_year and not s.session.start % 12:
        first = dates[0].begins or s.session.start + 12 * int(dates[0].value) * (dates[0].kind == "year")
        dates = [replace(dates[0], kind="date", value=(None, first // 12))]
    if len(dates) == 1 and (dates[0].kind, dates[0].value) == ("soon", 1) and not dates[0].says("at_once"):
        first = dates[0].begins or s.session.start
        dates = [replace(dates[0], kind="date", value=(first % 12 + 1, first // 12))]
    if len(dates) != 1 or (date := dates[0]).kind != "date" or date.months > 1 or "" in kinds:
        return ""
    month, year = date.value
    is_then = date.role in ("", "in", "for") or (kinds == {"stock"} and (date.role == "by" or date.is_an_end))
    if not is_then or date.role in ("until", "to") or (month and "clients" in measures):
        return ""
    own = 12 * year + (month or 1) - 1 if year else s.session.start + (month - 1 - s.session.start) % 12
    return f" in {month_key(own) if month else year}" if own in s.session.months else ""


def show(s: Sentence) -> Commands:
    measures = list(dict.fromkeys(_as_she_counts(s, token) for token in s.take("measure")))
    if set(measures) & set(_AVERTED) and s.take("averting"):
        measures = [_AVERTED.get(name, name) for name in measures]
    if not measures and s.has("show") and s.take("continuation"):
        return [f"inputs continuation{_places(s)}"]
    if not measures and re.match("show (filler )+method", s.shape) and s.says("on_a_method") and s.says("how_many"):
        measures = ["actives"]  # how many are on the pill
    if not measures and s.says("mix"):
        s.take(*TIMES)
        return [f"{'plot' if s.take('plot') else 'show'} actives{_places(s)} by method"]
    if not measures or s.has("if") or s.says("a_strike"):
        return None
    if any(one.says("per") and two.kind in ("measure", "method") for one, two in pairwise(s.tokens)):
        s.taken = set(range(len(s.tokens)))
        raise Unsure("That ratio is not kept. These are.", [f"show cost_per_{each}" for each in ("client", "cyp")])
    if phrase_in(s.text, "a_price_asked", at_start=True) and not measures[0].startswith("cost"):
        return None  # how much is a visit
    if phrase_in(s.text, "the_scenarios"):
        raise Unsure(
            "That could be a table of the plan in hand, or of all scenarios.", ["compare", f"show {measures[0]}"]
        )
    if s.says("a_portion") and s.has("method") and set(measures) <= set(_WOMEN):  # a share needs the others too
        s.take("method", "show", *TIMES)
        return [f"show {measures[0]}{_places(s)} by method"]
    is_asked = s.has("show", "plot") or "?" in s.text or phrase_in(s.text, "asking")
    if not is_asked and phrase_in(s.text.partition(" ")[2], "stating"):
        return None  # the budget meeting is in March
    is_asked = is_asked or phrase_in(s.text, "yes_or_no", at_start=True)
    if not is_asked and set(measures) <= set(_WOMEN) and phrase_in(s.text.partition(" ")[2], "able"):
        return None  # clients can take it home
    if not is_asked and sum(token.kind == "measure" for token in s.tokens) > 1 and phrase_in(s.text, "getting"):
        return None  # mothers get a method at the checkup
    if s.has("currency") and not measures[0].startswith(("cost", "fund", "budget")):  # dollars for each of them
        return None
    is_a_list = any(t.kind == "and" and t.text != "," for t in s.tokens) or "measure and measure" in s.shape
    if not is_a_list:
        measures = [name for name in measures if name not in _WOMEN] or measures[-1:]
    is_side_by_side = "measure command measure" in s.shape and bool(s.take_command("compare"))  # cost against funding
    if len(measures) > 1 and not (s.has("and") or is_side_by_side):
        raise Unsure("That could be either of two figures.", [f"show {name}" for name in measures])
    if s.says("enough") and set(measures) <= {"budget", "funding"}:
        measures = ["funding_gap"]
    if not has_a_budget(s.session):  # with no limit, her budget is what it costs
        measures = list(dict.fromkeys("cost" if name == "budget" else name for name in measures))
    is_a_length = any(
        two.kind == "span" and not two.role and (one.says("each") or one.kind not in ("filler", "edge", "and"))
        for one, two in pairwise(s.tokens)
    )
    if is_a_length and not s.has("show", "plot"):  # pill visits every six months
        return None
    command = "plot" if s.take("plot") else "show"
    dates = s.take(*TIMES)
    _within_the_plan(s, dates)
    splits = [words for kind, words in _SPLITS.items() if s.take(kind) or (kind == "by_method" and s.says("mix"))]
    if len({token.value.own for token in s.tokens if token.kind == "method" and token.value.own}) > 1:
        splits = list(dict.fromkeys([*splits, "by method"]))
        s.take("method", where=lambda token: bool(token.value.own))
    if s.session.devices and s.take("long_acting"):
        splits = list(dict.fromkeys([*splits, "by method"]))
        measures = ["actives" if name == "clients" and s.says("on_a_method") else name for name in measures]
    if not splits and any((token.kind, token.value) == ("soon", 3) for token in dates):
        splits = ["by quarter"]
    then = _one_date(s, dates, measures) if command == "show" and not splits else ""
    if any(token.kind == "date" and token.value[0] for token in dates) and "by quarter" not in splits and not then:
        splits = list(dict.fromkeys([*splits, "by month"]))
    if measures == ["utilization"] and len(s.session.agencies) > 1 and not (splits or s.has("agency")):
        splits = ["by agency"]
    s.take("show", "reach", "unit", "offer", "reader", *(["staff"] if measures == ["utilization"] else []))
    s.one("command", where=lambda token: token.value == "forecast")
    rest = _places(s) + "".join(f" {each}" for each in splits) + then * (not splits)
    return [f"{command} {_OF_TABLE.get(name, name) if rest or command == 'plot' else name}{rest}" for name in measures]
