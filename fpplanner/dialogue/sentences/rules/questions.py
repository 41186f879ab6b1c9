"""The rules for sentences that ask something, or call a command by another name."""

import re
from dataclasses import replace
from itertools import pairwise

from fpplanner.analysis.changes.present import has_a_budget
from fpplanner.analysis.measures import MEASURES, measure_called
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences.rules.figures import (
    AVERTED,
    WOMEN,
    as_she_counts,
    as_their_total,
    for_unmet_need,
    places,
    within_the_plan,
)
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_OF_TABLE = {"costs": "cost", "patients": "actives"}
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
    if command == "forecast" and not s.has("measure") and (place := places(s)):
        return [f"show {name}{place}" for name in _OF_A_FORECAST]
    if command == "undo" and (s.says("everything") or phrase_in(s.text, "whole")) and not s.has("number"):
        raise Unsure("That could be the last change, or all that are not kept.", [command, "use base"])
    if command == "forecast":
        within_the_plan(s, s.take(*TIMES, where=lambda token: token.role in ("", "for", "in") or token.kind != "date"))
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
    measures = [as_she_counts(s, token) for token in s.take("measure")] or _OF_A_FORECAST
    place = places(s)
    return [f"show {_OF_TABLE.get(name, name)}{place} {axis}" for name in dict.fromkeys(measures)]


def _as_those_averted(s: Sentence, measures: list[str]) -> None:
    if any(name.endswith("_averted") for name in measures) and not phrase_in(s.text, "averted"):
        s.assumed.append("These are the ones that the program averts.")


def why(s: Sentence) -> Commands:
    if phrase_in(s.text, "an_outcome") and s.says("where") and s.take("why"):
        return show(s)
    is_of_users = s.has("method", "agency") or bool(re.fullmatch("why filler (up|down) (in|after) date", s.shape))
    if is_of_users and (s.says("its_numbers") or s.has("up", "down")) and not s.has("measure", "unknown"):
        s.tokens = [*s.tokens, Token("measure", "actives", "")]
    is_supposed = s.has("if") or phrase_in(s.text, "would") or phrase_in(s.text, "proposing")
    if (is_supposed and s.has("share", "times")) or not (s.take("why") and s.has("measure")):
        return None
    if {token.value for token in s.tokens if token.kind == "measure"} == set(WOMEN) and phrase_in(s.text, "than"):
        raise s.in_doubt(
            "Clients are the women with a visit in the year. Active patients are those on a method now, and an implant "
            "or an IUD needs no visit.",
            [f"show {name} by method" for name in WOMEN],
        )
    first = next(token for token in s.tokens if token.kind == "measure")
    is_subject = first.value in WOMEN and not any(
        one is first and two.kind in ("up", "down") for one, two in pairwise(s.tokens)
    )
    measure = s.one("measure", where=lambda token: not is_subject or token.value not in WOMEN) or s.one("measure")
    assert measure is not None
    s.one("measure", where=lambda token: token.value in WOMEN)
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
    dates, place = s.take("date"), places(s)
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
    for_unmet_need(s)
    _as_those_averted(s, [measure.value])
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
    measures = list(dict.fromkeys(as_she_counts(s, token) for token in s.take("measure")))
    devices = {own for token in s.tokens if token.kind == "method" for own in token.value.own}
    if measures == ["clients"] and re.search("measure filler (filler |article )?method", s.shape) and s.says("getting"):
        measures = ["insertions"] if devices and devices <= set(s.session.devices) else measures
    if measures == ["clients"] and re.search("new method measure", s.shape) and s.take("new"):  # new Depo clients
        measures = ["new_patients"]
    if set(measures) & set(AVERTED) and s.take("averting"):
        measures = [AVERTED.get(name, name) for name in measures]
    if not measures and s.has("show") and s.take("continuation"):
        return [f"inputs continuation{places(s)}"]
    if not measures and re.match("show (filler )+method", s.shape) and s.says("on_a_method") and s.says("how_many"):
        measures = ["actives"]  # how many are on the pill
    if not measures and s.says("mix"):
        s.take(*TIMES)
        return [f"{'plot' if s.take('plot') else 'show'} actives{places(s)} by method"]
    if not measures or s.has("if") or s.says("a_strike"):
        return None
    if any(one.says("per") and two.kind in ("measure", "method") for one, two in pairwise(s.tokens)):
        raise s.in_doubt("That ratio is not kept. These are.", [f"show cost_per_{each}" for each in ("client", "cyp")])
    if phrase_in(s.text, "a_price_asked", at_start=True) and not measures[0].startswith("cost"):
        return None  # how much is a visit
    if phrase_in(s.text, "the_scenarios"):
        raise Unsure(
            "That could be a table of the plan in hand, or of all scenarios.", ["compare", f"show {measures[0]}"]
        )
    if s.says("a_portion") and s.has("method") and set(measures) <= set(WOMEN):  # a share needs the others too
        s.take("method", "show", *TIMES)
        return [f"show {measures[0]}{places(s)} by method"]
    is_an_order = re.match("offer (filler )*to people", s.shape) or (
        s.tokens[0].says("make") and not s.says("goes_in_a_table")
    )
    is_asked = s.has("show", "plot") or "?" in s.text or phrase_in(s.text, "asking")
    if not is_asked and phrase_in(s.text.partition(" ")[2], "stating"):
        return None  # the budget meeting is in March
    if not is_asked and is_an_order:  # offer it to mothers after delivery, or make it free for clients
        return None
    is_asked = is_asked or phrase_in(s.text, "yes_or_no", at_start=True)
    is_about_them = phrase_in(s.text.partition(" ")[2], "able") or (
        s.tokens[0].value in WOMEN and phrase_in(s.text, "liking")
    )
    if not is_asked and set(measures) <= set(WOMEN) and is_about_them:
        return None  # clients can take it home, or they like it
    if not is_asked and sum(token.kind == "measure" for token in s.tokens) > 1 and phrase_in(s.text, "getting"):
        return None  # mothers get a method at the checkup
    if s.has("currency") and not measures[0].startswith(("cost", "fund", "budget")):  # dollars for each of them
        return None
    is_a_list = any(t.kind == "and" and t.text != "," for t in s.tokens) or "measure and measure" in s.shape
    if not is_a_list:
        measures = [name for name in measures if name not in WOMEN] or measures[-1:]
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
    _as_those_averted(s, measures)
    command = "plot" if s.take("plot") else "show"
    dates = s.take(*TIMES)
    within_the_plan(s, dates)
    splits = [words for kind, words in _SPLITS.items() if s.take(kind) or (kind == "by_method" and s.says("mix"))]
    if len({token.value.own for token in s.tokens if token.kind == "method" and token.value.own}) > 1:
        splits = list(dict.fromkeys([*splits, "by method"]))
        s.take("method", where=lambda token: bool(token.value.own))
    if s.session.devices and s.take("long_acting"):
        splits = list(dict.fromkeys([*splits, "by method"]))
        measures = ["actives" if name == "clients" and s.says("on_a_method") else name for name in measures]
    if not splits and any((token.kind, token.value) == ("soon", 3) for token in dates):
        splits = ["by quarter"]
    if not splits and (span := next((t.value for t in dates if t.kind == "span" and t.value % 12), 0)):
        splits = ["by month" if span % 3 or span == 3 else "by quarter"]  # the next six months
    is_a_table = measures == ["costs"] and phrase_in(s.text, "in_its_parts")
    then = _one_date(s, dates, measures) if command == "show" and not (splits or is_a_table) else ""
    if any(token.kind == "date" and token.value[0] for token in dates) and "by quarter" not in splits and not then:
        splits = list(dict.fromkeys([*splits, "by month"]))
    if measures == ["utilization"] and len(s.session.agencies) > 1 and not (splits or s.has("agency")):
        splits = ["by agency"]
    if "by agency" in splits:
        as_their_total(s)
    for_unmet_need(s)
    s.take("show", "reach", "unit", "offer", "reader", *(["staff"] if measures == ["utilization"] else []))
    s.one("command", where=lambda token: token.value == "forecast")
    rest = places(s) + "".join(f" {each}" for each in splits) + then * (not splits)
    return [f"{command} {_OF_TABLE.get(name, name) if rest or command == 'plot' else name}{rest}" for name in measures]
