"""Choosing among the rules. A reading stands only if it accounts for every word that matters."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences.command_kinds import OUTLETS, SERVICES, is_a_what_if, name_of, only_shows
from fpplanner.dialogue.sentences.guards.doubts import doubt_about
from fpplanner.dialogue.sentences.guards.times import open_ends
from fpplanner.dialogue.sentences.rules import (
    closing,
    cuts,
    errands,
    facilities,
    files,
    funding,
    goals,
    hours,
    listed_sources,
    methods,
    money,
    named_inputs,
    opening,
    orders,
    other_inputs,
    questions,
    records,
    scenarios,
    searches,
    services,
    settings,
    shape,
    staff,
    trends,
)
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import MORE, Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.words.places import as_agencies, as_services
from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_MOST_LEFT = 4  # words, in a reading that is still offered
Rule = Callable[[Sentence], Commands]
_Miss = tuple[int, str, list[str]]  # the words left over, why it does not stand, and its commands
# The first that accounts for the whole sentence wins.
_OF_TOOLS = (
    errands.help_with,
    errands.how_to,
    scenarios.named_scenario,
    records.records,
    searches.ranges,
    searches.extra_money,
    searches.optimize,
    searches.solve,
    shape.states,
    shape.option,
    shape.split_or_merge,
    *settings.PLAN_SETTINGS,
    settings.look_up,
    settings.new_value,
    errands.errand,
)
_RULES = (
    cuts.ways_to_cut,
    orders.stock,
    orders.orders,
    scenarios.scenarios,
    scenarios.keep,
    files.named_file,
    files.report,
    questions.plain_command,
    facilities.how_many_we_have,
    facilities.how_full,
    methods.short_supply,
    methods.stock_out,
    named_inputs.named_input,
    services.workers,
    services.mobile,
    services.self_injection,
    services.postpartum,
    services.radio,
    hours.hours_that_draw,
    hours.hours_at_a_cost,
    hours.hours,
    closing.all_but_one,
    closing.close_some,
    closing.close,
    opening.open_clinic,
    methods.stop_method,
    trends.pay,
    staff.staff,
    listed_sources.made_up,
    listed_sources.late_money,
    funding.sources,
    funding.share_that_leaves,
    money.no_money,
    money.flat_budget,
    money.budget_by_year,
    funding.funding,
    money.no_budget,
    money.budget,
    trends.prices,
    trends.population,
    trends.dropout,
    trends.staying_longer,
    methods.offer_method,
    trends.demand,
    other_inputs.any_input,
    services.end_of_a_service,
)


@dataclass(frozen=True)
class Reading:
    """Either commands, or why there are none, with the nearest."""

    commands: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    doubt: str = ""
    suggestions: list[str] = field(default_factory=list)
    may_end: dict[str, str] = field(default_factory=dict)  # the months of a change "in 2028", and their other reading
    needs_sites: bool = False
    drops_a_change: bool = False  # its undo takes that away, with any earlier form of it

    @property
    def is_a_sized_change(self) -> bool:
        return bool(self.commands) and all(map(is_a_what_if, self.commands)) and not lacks_a_size(self.commands)


def _attempts(blank: Sentence, asking: list[Token]) -> Iterator[tuple[Rule, list[Token]]]:
    if not any(token.kind == "why" for token in blank.tokens):
        yield from ((rule, asking) for rule in (goals.reach, questions.across))
        yield from ((rule, blank.tokens) for rule in _RULES)
    yield from ((rule, asking) for rule in (questions.why, questions.show))


def _is_near(commands: list[str], s: Sentence) -> bool:
    """Not if it begins what she would end, takes the wrong amount, or leaves much of the sentence out."""
    left, takes_a_share = s.left_over(), any(s.tokens[place].kind in ("share", "times") for place in s.taken)
    kinds = {token.kind for token in left}
    is_a_beginning = any(name_of(each) in (*SERVICES, "offer") for each in commands[:1])
    is_denied = kinds & {"not", "no"} and any(each.startswith(("offer", "funding begins")) for each in commands[:1])
    is_the_reverse = is_denied or (is_a_beginning and kinds & {"stop", "lose", "down", "beyond"})
    has_another_size = "share" in kinds and any("%" in each for each in commands) and not takes_a_share
    closes_them_all = "unknown" in kinds and len(s.session.agencies) == 1
    closes_them_all &= any(name_of(each) == "close" and " " in each and " share " not in each for each in commands)
    return not (closes_them_all or is_the_reverse or has_another_size or "foreign" in kinds or len(left) > _MOST_LEFT)


def _first_to_fit(blank: Sentence, attempts: Iterable[tuple[Rule, list[Token]]], near: list[_Miss]) -> Reading | None:
    """Those that do not fit are added to `near`."""
    for rule, tokens in attempts:
        sentence = replace(blank, tokens=tokens, taken=set(), assumed=[])
        are_choices = False
        try:
            commands = rule(sentence)
            doubt = doubt_about(sentence, commands) if commands and not sentence.left_over() else ""
        except Unsure as unsure:
            if isinstance(unsure, facilities.SitesUnknown) and not sentence.has("unknown", "not", "past"):
                return Reading(doubt=str(unsure), suggestions=unsure.commands, needs_sites=True)
            commands, doubt, are_choices = unsure.commands, str(unsure), True
        if commands is None:
            continue
        left = sentence.left_over()
        if not (left or doubt):
            commands, may_end = open_ends(sentence, commands)
            told = [sentence.runs_on] if sentence.runs_on and not may_end else []
            return Reading(commands, [*sentence.assumed, *told], may_end=may_end)
        offered = (commands if are_choices else ["; ".join(commands)]) if _is_near(commands, sentence) else []
        near.append((len(left), _why_not(left) if left else doubt, offered))
        if not left:  # a doubt about the whole sentence, which no later rule may settle by a guess
            break
    return None


def _is_lacking(token: Token) -> bool:
    return token.kind == "method" and not token.value.own


def calls_a_tool(blank: Sentence, of_tools: list[Token]) -> bool:
    return bool(_first_to_fit(blank, ((rule, of_tools) for rule in _OF_TOOLS), []))


def one_clause(blank: Sentence, asking: list[Token], of_tools: list[Token]) -> Reading:
    near: list[_Miss] = []
    if reading := _first_to_fit(blank, ((rule, of_tools) for rule in _OF_TOOLS), near):
        return reading
    missed = min((count for count, _, _ in near), default=None)
    if missed != 0 and (reading := _first_to_fit(blank, _attempts(blank, asking), near)):
        # A question passes over stray words, and those may be the ones that call a tool.
        if missed != 1 or not any(map(only_shows, reading.commands[:1])):
            return reading
        near.append((missed, "", reading.commands))
    if phrase_in(blank.text, "an_emergency_pill"):
        return Reading(doubt="Emergency pills are not forecast, as the model follows women who go on with a method.")
    methods = [quoted(token.value.own[0]) for token in blank.tokens if token.kind == "method" and token.value.own]
    if methods and phrase_in(blank.text, "donating"):
        doubt = "The plan pays for its supplies. Say whether they would cost more, or you would have none."
        return Reading(doubt=doubt, suggestions=[f"prices {MORE} for {methods[0]}", f"stop {methods[0]}"])
    if not near:
        unknown = [token for token in blank.tokens if token.kind == "unknown" or _is_lacking(token)]
        return Reading(doubt=_why_not(unknown), suggestions=list(_about_its_names(blank)))
    near.sort(key=lambda each: each[0])
    nearest = [each for count, _, commands in near if count <= near[0][0] + 1 for each in commands]
    return Reading(doubt=near[0][1], suggestions=nearest)


def as_an_outlet(blank: Sentence, asking: list[Token]) -> Reading | None:
    """Workers or mobile days that she has added are an agency, and still something that she can add more of."""
    for swap, fits in ((as_agencies, _ends_or_shows), (as_services, _adds)):
        tokens = swap(blank.tokens, blank.session)
        if tokens != blank.tokens:
            swapped = replace(blank, tokens=tokens)
            reading = _first_to_fit(swapped, _attempts(swapped, swap(asking, blank.session)), [])
            if reading and reading.commands and all(fits(blank, command) for command in reading.commands):
                return reading
    return None


def _ends_or_shows(s: Sentence, command: str) -> bool:
    return only_shows(command) or (name_of(command) == "close" and not s.has("article", "share"))


def _adds(s: Sentence, command: str) -> bool:
    return name_of(command) in OUTLETS and (s.says("adding") or bool(phrase_in(s.text, "as_well")))


def _about_its_names(s: Sentence) -> Iterator[str]:
    """Where no rule comes near, what is most often asked about a method or an agency that she names."""
    is_less = s.has("stop", "lose", "down", "not")
    for token in s.tokens:
        if token.kind == "method" and token.value.own:
            name = quoted(token.value.own[0])
            yield from (f"demand {MORE} for {name}", f"stockout {token.value.own[0]}", f"stop {name}")
        elif token.kind == "method" and token.value.kind and not is_less:
            yield f"offer {token.value.kind}"
        elif token.kind == "agency" and len(s.session.agencies) > 1:
            yield from [f"show clients {token.value}", *([f"close {quoted(token.value)}"] if is_less else [])]


def _why_not(left: Sequence[Token]) -> str:
    if negation := next((token for token in left if token.kind in ("not", "no", "among")), None):
        return f'A sentence with "{negation.text}" is easily misread, so nothing was done.'
    if past := next((token for token in left if token.kind == "past"), None):
        return f'"{past.text}" speaks of the past, and a what-if changes the months ahead. Nothing was done.'
    if any(token.kind == "points" for token in left):
        return "A change in points is not a change in percent. Give the percent, or set the new value."
    if bound := next((token for token in left if token.kind == "bound"), None):
        return f'"{bound.text}" gives a range. Try one amount at a time.'
    if foreign := next((token for token in left if token.kind == "foreign"), None):
        return f'The plan is not in "{foreign.text}". Give the amount in its own currency.'
    if absent := next((token for token in left if _is_lacking(token)), None):
        return f"The plan has no {absent.text}."
    words = list(dict.fromkeys(f'"{token.text[:40]}"' for token in left if token.text))
    return f"It is not clear what is meant by {listing(words, 4)}." if words else "That is not understood."
