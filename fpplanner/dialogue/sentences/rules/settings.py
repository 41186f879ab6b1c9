"""Sentences that look up an input, or state one of the plan's settings outright."""

import re
from dataclasses import replace

from fpplanner.catalog.countries import find_country
from fpplanner.catalog.input import Input
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.input_names import entry_of, take_input, with_yearly_rates, words_for
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in
from fpplanner.dialogue.words import match_inputs

_HAVE_RULES = (
    "capacity.visits",
    "costs.fixed",
    "costs.budget",
    "methods.unit_cost",
    "continuation",
)
_LEVERS = ("outreach.calls", "follow_up.calls", "advertising.spending")


def _after(s: Sentence, shade: str) -> str:
    """The value in "change the title of the plan to VALUE", as she typed it."""
    lead = rf"(?:{any_of('before_a_setting')}\W+)*{any_of(shade)}(?:\W+{any_of('the_plan_itself')})*"
    found = re.fullmatch(rf"{lead}\s*(?:{any_of('before_a_value')}|[=:])\s*(.+)", s.text.strip(), re.IGNORECASE)
    return found[1] if found else ""


def _title(s: Sentence) -> Commands:
    called = re.fullmatch(rf"(?:{any_of('before_a_setting')}\W+)*{any_of('calling_the_plan')}\s+(.+)", s.text, re.I)
    if not (title := _after(s, "retitling") or (called and called[1])):
        return None
    s.taken, polite = set(range(len(s.tokens))), any_of("polite")
    return [f"set title = {re.sub(rf'(?i)(,? {polite})*[?]*$', '', title)}"]


def _country(s: Sentence) -> Commands:
    if not s.take("country"):
        return None
    named = _after(s, "a_country") or re.split(any_of("a_country"), s.text, flags=re.IGNORECASE)[-1]
    if not (country := find_country(re.sub(rf"^\s*{any_of('the')}", "", named).strip(" .!"))):
        return None
    s.take(*{token.kind for token in s.tokens}, where=lambda token: token.text in named)
    s.take_small_talk()
    if phrase_in(s.text, "where_we_are"):  # Georgia is a state too
        raise Unsure("That tells where you are. Is it the plan's country?", [f"set country = {country.name}"])
    return [f"set country = {country.name}"]


def _length(s: Sentence) -> Commands:
    """ "Extend it by a year" may be about her last what-if. A month after the plan's end is not."""
    is_resized = s.says("lengthening") or s.says("of_length") or s.says("shortening")
    is_of_the_plan = s.has("horizon") or (s.has("the_plan") and (is_resized or phrase_in(s.text, "planning_for")))
    is_of_the_plan = is_of_the_plan or (
        bool(re.search("span the_plan|the_plan span$", s.shape)) and phrase_in(s.text, "making")
    )
    is_of_it = s.says("this") and (is_resized or s.says("make"))
    if s.has("show") or not (is_of_the_plan or is_of_it or s.says("lengthening")):
        return None
    if not s.has("number", "money", "share"):
        s.tokens = [replace(t, kind="span", value=12) if t.says("one_year") else t for t in s.tokens]
    sign, now = s.direction(), len(s.session.months)
    if span := s.one("span", where=lambda token: token.value == int(token.value) and token.role not in ("in", "after")):
        is_added = span.role == "by" or (sign != 0 and span.role != "to") or s.says("adding")
        months = int(now + (sign or 1) * span.value if is_added else span.value)
    elif any(token.kind == "date" and token.role in ("to", "until") for token in s.tokens):
        months = (s.deadline() or 0) - s.session.start + 1
        is_of_the_plan = is_of_the_plan or months > now
    else:
        return None
    if months <= 0 or months == now or not (is_of_the_plan or is_of_it):
        return None
    s.take_small_talk("horizon", "start", "offer")
    if not is_of_the_plan:
        raise Unsure("That could be the plan, or a change that you have made.", [f"set months = {months}"])
    return [f"set months = {months}"]


def _start(s: Sentence) -> Commands:
    date = s.one("date", where=lambda token: bool(token.value[1]) and token.role != "after")
    if not (date and (s.has("start_month") or s.says("also_from"))):
        return None
    is_of_the_plan = s.has("start_month", "the_plan") and not phrase_in(s.text, "intending")
    s.take_small_talk("start_month", "start", "move")
    commands = [f"set start = {month_key(12 * date.value[1] + (date.value[0] or 1) - 1)}"]
    if is_of_the_plan:
        return commands
    if s.left_over():
        return None
    raise Unsure("That could be the plan, or a change that you have made.", commands)


PLAN_SETTINGS = (_title, _country, _length, _start)


def _all_inputs(s: Sentence) -> Commands:
    """Or those of a method, an agency or the costs."""
    if not (s.says("the_inputs") and phrase_in(s.text, "listing")):
        return None
    method, agency = s.one("method", where=lambda token: len(token.value.own) == 1), s.one("agency")
    costs = s.one("measure", "cost", where=lambda token: token.kind == "cost" or token.value in ("cost", "costs"))
    words = [*([agency.value] if agency else []), *(method.value.own if method else ()), *(["costs"] if costs else [])]
    s.take_small_talk()
    return [" ".join(["inputs", *words])]


def look_up(s: Sentence) -> Commands:
    s.one("number", where=lambda token: token.says("a_pronoun") and s.before("method")(token))
    if s.has("if", "why", *AMOUNTS, *TIMES):
        return None
    if re.search("(article|filler|number) method (measure|cost)", s.shape) and s.says(
        "one_of_them"
    ):  # what does an implant cost
        s.tokens = [
            replace(t, kind="input", value="methods.unit_cost") if t.value in ("cost", "costs") else t for t in s.tokens
        ]
    if s.says("as_a_rate") or s.has("looking_up") or s.says("the_inputs"):
        with_yearly_rates(s)
    if not (named := next((token for token in s.tokens if entry_of(token)), None)):
        return _all_inputs(s)
    is_plain = not named.says("also_a_measure") and named.kind == "input" and named.value not in _LEVERS
    if s.has("needing", "solving", "reach", "tracking"):
        return None
    is_asked = s.has("show") or s.says("how_long") or bool(phrase_in(s.text, "seeking"))
    if not ((s.has("looking_up") and (is_asked or s.says("look_up"))) or (is_plain and is_asked)):
        return None
    entry = take_input(s)
    assert entry is not None
    if entry.key == "methods.life" and s.says("ours"):  # how long our stock will last
        return None
    words = words_for(s, entry)
    s.take_small_talk("rates", "axis", "by_agency")
    return [f"inputs {words}"]


def _value(s: Sentence, entry: Input) -> str:
    """Empty unless the amount is of the input's kind."""
    kinds = ("share",) if entry.unit.kind == "share" else ("span",) if entry.unit.name == "months" else ("number",)
    amount: Token | None = s.one(*kinds, *(["money"] if entry.unit.is_money else []))
    if not amount or amount.sign or amount.role not in ("", "to", "at", "of", "for"):
        return ""
    return as_percent(amount) if amount.kind == "share" else plain_number(amount.value, 12)


def new_value(s: Sentence) -> Commands:
    """As in "implants last five years" and "the lead time is two months"."""
    is_a_level = phrase_in(s.text, "stating") or any(t.kind == "share" and t.role == "to" for t in s.tokens)
    if (
        is_a_level
        and not s.says("half")
        and s.has("method")
        and not s.has("up", "down", "monthly")
        and s.says("a_dropout_rate")
    ):
        with_yearly_rates(s)
        s.take("yearly")
    entry = take_input(s)
    if s.has("needing") and s.has("method") and s.tokens[0].kind in ("method", "quantity"):  # it asks for an order
        return None
    if not entry or entry.key in (*_HAVE_RULES, *_LEVERS) or entry.unit.period or s.has("show", "solving", "bound"):
        return None
    if any(token.role == "to" and token.kind in ("span", *AMOUNTS) for token in s.tokens):
        s.take("up", "down")
    if not (value := _value(s, entry)):
        return None
    s.one("span", *AMOUNTS, where=lambda token: token.role == "from")
    methods = s.methods() if entry.owner == "methods" else []
    words, when = words_for(s, entry), s.when()
    targets = [target for method in methods or [""] for target in match_inputs(s.session, f"{method} {words}")]
    is_of_one = entry.key in ("methods.life", "methods.interval")  # no two methods have the same
    if not targets or (is_of_one and (len(targets) > 1 or s.says("out"))):
        return None
    s.one("measure", where=lambda token: token.value in ("clients", "actives"))
    s.one("number", where=lambda token: f"per {token.value:,.0f} " in f"{entry.label} ")
    s.one("keep", where=lambda token: entry.key == "methods.buffer_months")
    s.take("per_unit", "looking_up", "needing", "the_plan", "fitting", "reviewing", "using", "importing", "actuals")
    return [f"set {target.path} = {value}{when}" for target in targets]
