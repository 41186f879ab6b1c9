"""Sentences that ask for a search: one input's value, the best split of a budget, or a range."""

from fpplanner.analysis.changes.methods import of_family
from fpplanner.analysis.changes.reach import GOALS
from fpplanner.analysis.measures import MEASURES
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import Input
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.command_kinds import OR, SERVICES, WITHIN
from fpplanner.dialogue.sentences.rules.input_names import take_input, with_yearly_rates, words_for
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent, could_be_money, take_money
from fpplanner.dialogue.sentences.sentence import Sentence
from fpplanner.dialogue.sentences.words.tokens import TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_AIMS = {
    "cyp": "cyp",
    "actives": "actives",
    "clients": "actives",
    **dict.fromkeys(("births_prevented", "unintended_births_averted"), "births prevented"),
    **dict.fromkeys(("pregnancies_prevented", "unintended_pregnancies_averted"), "pregnancies prevented"),
}
_UNWANTED = ("refused", "funding_gap")
_WOMEN = ("clients", "actives")
_OF_A_GOAL = (
    *("solving", "best", "at_most", "bound", "whole_run", "monthly", "yearly", "up", "down", "keep", "offer", "start"),
    *("allocating", "past"),
)
_OF_YEARS = 2  # times a year's cost: more than this is the whole plan's


def _amount(token: Token) -> str:
    return as_percent(token) if token.kind == "share" else plain_number(token.value, 12)


def _measure_of(token: Token) -> str:
    if token.kind == "input":
        return "new_patients" if token.value == "general.requests" else ""
    return (
        "cost"
        if token.kind == "cost" or token.value in ("costs", "budget")
        else token.value
        if token.value in MEASURES
        else ""
    )


def _none_of(s: Sentence) -> str:
    """The measure that is to be nothing, as in "so that nobody is turned away"."""
    unwanted = next((token for token in s.tokens if token.kind == "measure" and token.value in _UNWANTED), None)
    if not (unwanted and (s.one("number", where=lambda token: not token.value) or s.one("none", "not", "no", "stop"))):
        return ""
    s.take("measure", where=lambda token: token.value in (unwanted.value, *_WOMEN, "visits"))
    return str(unwanted.value)


def _goal(s: Sentence) -> tuple[str, Token] | None:
    """An amount, and the measure that it stands before, or else the nearest before it."""
    amounts = [place for place, token in enumerate(s.tokens) if token.kind in ("number", "money", "share")]
    if len(amounts) != 1:
        return None
    place, amount = amounts[0], s.tokens[amounts[0]]
    near = [place + 1, place + 2] * (amount.kind != "money") + list(range(place - 1, -1, -1))
    found = [i for i in near if i < len(s.tokens) and s.tokens[i].kind in ("measure", "input", "cost")]
    found = [i for i in found if _measure_of(s.tokens[i])]
    name = _measure_of(s.tokens[found[0]]) if found else ""
    if (s.has("at_most") or s.says("a_ceiling")) and (amount.kind == "money" or not name):
        name, found = "cost", [i for i in found if _measure_of(s.tokens[i]) == "cost"]
    if not name or (amount.kind == "share") != (MEASURES[name].style == "percent") or amount.role in ("by", "from"):
        return None
    if any(t.kind in ("up", "down", "start") for t in s.tokens[place + 1 : place + 2]) or s.tokens[place - 1].says(
        "further"
    ):
        return None  # so many more than now
    if amount.kind == "money" and MEASURES[name].style != "money" and not name.startswith("cost"):
        return None
    s.taken |= {place, *found[:1]}
    return name, amount


def _span_of(s: Sentence, name: str, amount: Token) -> str:
    if MEASURES[name].kind == "stock" or name == "clients":
        return ""
    if s.take("whole_run") or (name == "cost" and amount.value > _OF_YEARS * s.yearly_budget()):
        return "total "
    if any(token.kind == "monthly" for token in s.tokens[s.tokens.index(amount) :][:4]):
        return ""
    if not s.has("yearly"):
        s.assumed.append('That goal is for a year. For the whole plan, say "in total".')
    return "yearly "


def _for_every_agency(s: Sentence, entry: Input, name: str, span: str) -> bool:
    """Whether `reach` does it, which moves the walk-ins of all agencies where `solve` moves those of one."""
    is_of_a_year = span == "yearly " or name == "clients" or MEASURES[name].kind == "stock"
    is_of_all = len(s.session.agencies) > 1 and not s.has("agency", "method")
    return entry.key == "general.requests" and name in GOALS and is_of_a_year and is_of_all


def _budget(s: Sentence) -> Input | None:
    is_named = s.take("budget", "funding") or s.take("measure", where=lambda token: token.value in ("budget", "cost"))
    return BY_KEY["costs.budget"] if is_named else None


def _limit(s: Sentence) -> Input:
    """What is to be raised so that nobody is refused."""
    if s.take("staff", "hours") or s.take("measure", where=lambda token: token.value == "staffing"):
        s.assumed.append('It finds the room for visits. To see what staff would give, try "add a nurse".')
    return _budget(s) or BY_KEY["capacity.visits"]


def solve(s: Sentence) -> Commands:
    has_an_aim = s.has("needing", "ways", "reach", "to", "for", "none", "number", "at_most") or s.says("a_ceiling")
    is_asked = (phrase_in(s.text, "seeking") and has_an_aim) or s.says("just_enough")
    if s.has("if") or not (s.has("solving") or is_asked):
        return None
    with_yearly_rates(s)
    nothing = _none_of(s)
    if not (goal := (nothing, None) if nothing else _goal(s)):
        return None
    (name, amount), entry = goal, take_input(s)
    if (
        not entry
        and nothing == "refused"
        and (s.has("needing", "solving", "ways", "reach") or phrase_in(s.text, "in_need"))
    ):
        entry = _limit(s)
    if not entry and name in GOALS and s.says("least"):  # for more than she has now, that is `reach`
        entry = _budget(s)
    if not entry or (entry.key == "capacity.visits" and name in GOALS):  # room alone brings nobody, so that is `reach`
        return None
    date = next((token for token in s.tokens if token.kind in TIMES), None)
    last = s.deadline() if date and date.role in ("by", "in", "for", "") else None
    is_all_year = bool(date and date.role != "by" and (date.kind != "date" or not date.value[0]))
    span = _span_of(s, name, amount) if amount else "total " if not last else "yearly " * is_all_year
    by = f" by {month_key(last)}" if last else ""
    if amount and _for_every_agency(s, entry, name, span):
        command = f"reach {_amount(amount)} {name}{by}"
    else:
        places = [f" {token.value}" for token in s.tokens if token.kind == "agency" and len(s.session.agencies) > 1]
        place = "".join(places[:1]) if name != "funding_gap" and not phrase_in(s.text, "of_the_program") else ""
        command = f"solve for {words_for(s, entry)} target {span}{name}{place} {_amount(amount) if amount else 0}{by}"
    s.take("measure", where=lambda token: token.value in ("visits", "cost", "costs"))
    s.take("funder", where=lambda token: token.says("authority"))
    s.take_small_talk(*_OF_A_GOAL, strays=1)
    return [command]


def extra_money(s: Sentence) -> Commands:
    """As in "the best way to spend 2 million more". `optimize` splits a whole budget, and adds no service."""
    is_asked = s.calls("optimize") or (s.has("best", "ways") and s.has("allocating", "splitting"))
    is_extra = s.has("new") or any(token.kind == "up" and token.says("more_money") for token in s.tokens)
    if not (is_asked and is_extra and s.has("budget", "funding", "money", "number")) or s.has("people", "down", "lose"):
        return None
    money = take_money(s)
    s.take_command("optimize")
    s.take("measure", where=lambda token: token.value in ("cost", "budget", "funding"))
    s.take_small_talk("budget", "funding", "allocating", "splitting", "best", "up", "yearly", "offer")
    services = OR.join(each for each in SERVICES if each != "self-injection" or of_family(s.session, "injectable"))
    if not money:
        s.assumed.append("Each is at its usual size. Give your money to have them fitted to it.")
        return [f"weigh {services}"]
    s.assumed.append("The money is a year's. Each service is sized to about that, at the usual costs.")
    return [f"weigh {services}{WITHIN}{plain_number(money.value * (12 if s.take('monthly') else 1), 12)}"]


def optimize(s: Sentence) -> Commands:
    is_shared_out = s.has("allocating", "splitting") and (s.has("best") or phrase_in(s.text, "the_most"))
    is_shared_out = is_shared_out and not s.has("by_agency", "by_method")  # which clinic spends the most
    is_of_money = s.has("budget", "funding", "money") or s.says("some_money")
    is_of_money |= any(token.kind == "number" and could_be_money(s, token) for token in s.tokens)
    is_the_most = "solving measure" in s.shape and s.says("most")  # the most CYP for 20 million
    if not (s.take_command("optimize") or ((is_shared_out or is_the_most) and is_of_money)):
        return None
    aim, money = s.one("measure", where=lambda token: token.value in _AIMS), take_money(s)
    s.take("measure", where=lambda token: token.value in ("cost", "budget", "funding"))
    s.take_small_talk("budget", "funding", "allocating", "splitting", "best", "solving", "yearly", "offer")
    return [f"optimize{f' {_amount(money)}' if money else ''}{f' for {_AIMS[aim.value]}' if aim else ''}"]


def ranges(s: Sentence) -> Commands:
    """With an input's lowest and highest values."""
    ends = [token for token in s.tokens if token.kind in ("number", "money", "share")]
    is_unsure = s.calls("uncertainty") or (s.has("bound", "to") and s.says("varying"))
    if len(ends) != 2 or not is_unsure or not (entry := take_input(s)):
        return None
    low, high = ends
    if low.kind == "number" and high.kind == "share":  # 50 to 75%
        low = Token("share", low.value / 100, low.text)
    if low.value >= high.value or any((each.kind == "share") != (entry.unit.kind == "share") for each in (low, high)):
        return None
    measure = s.one("measure", "cost", where=lambda token: bool(_measure_of(token)))
    words = words_for(s, entry)
    s.take_command("uncertainty", "forecast")
    s.take_small_talk("number", "money", "share", "bound", "splitting", "monthly")
    about = _measure_of(measure) if measure else "actives"
    return [f"uncertainty {about} with {words} {_amount(low)} to {_amount(high)}"]
