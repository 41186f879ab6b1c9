"""Choosing among the rules. A reading stands only if it accounts for every word that matters."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

from fpplanner.common.text import listing, quoted
from fpplanner.dialogue.sentences import (
    errand_rules,
    file_rules,
    input_rule,
    money_rules,
    named_inputs,
    questions,
    record_rules,
    scenario_rules,
    search_rules,
    service_rules,
    setting_rules,
    shape_rules,
    site_rules,
    staff_rules,
    trend_rules,
)
from fpplanner.dialogue.sentences.asides import Split, is_beside_the_point, reasons, remarks
from fpplanner.dialogue.sentences.command_kinds import CAMPAIGNS, OUTLETS, SERVICES, is_a_what_if, name_of, only_shows
from fpplanner.dialogue.sentences.displacement import with_the_share, without_the_clause
from fpplanner.dialogue.sentences.follow_ups import Earlier, on_top, replaces, revised, without_the_marks
from fpplanner.dialogue.sentences.guards import doubt_about, doubt_about_both
from fpplanner.dialogue.sentences.joining import SAME_TIME, at_the_same_time, completed, is_left_out, together
from fpplanner.dialogue.sentences.parts import Commands
from fpplanner.dialogue.sentences.places import as_agencies, as_services, one_by_one
from fpplanner.dialogue.sentences.scan import scan
from fpplanner.dialogue.sentences.sentence import ACTIONS, LESS, MORE, Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.tokens import Token
from fpplanner.dialogue.sentences.vocabulary import Vocabulary, any_of, phrase_in, split_words
from fpplanner.session.session import Session

_MOST_SUGGESTIONS, _MOST_CHARACTERS, _MOST_CLAUSES, _MOST_LEFT = 5, 400, 4, 4
Budget = Callable[[Session], float]
Rule = Callable[[Sentence], Commands]
_Miss = tuple[int, str, list[str]]  # the words left over, why it does not stand, and its commands
# The first that accounts for the whole sentence wins.
_OF_TOOLS = (
    errand_rules.help_with,
    errand_rules.how_to,
    scenario_rules.named_scenario,
    record_rules.records,
    search_rules.ranges,
    search_rules.optimize,
    search_rules.solve,
    shape_rules.states,
    shape_rules.option,
    shape_rules.split_or_merge,
    *setting_rules.PLAN_SETTINGS,
    setting_rules.look_up,
    setting_rules.new_value,
    errand_rules.errand,
)
_RULES = (
    questions.ways_to_cut,
    questions.stock,
    questions.orders,
    scenario_rules.scenarios,
    scenario_rules.keep,
    file_rules.named_file,
    file_rules.report,
    questions.plain_command,
    service_rules.stock_out,
    named_inputs.named_input,
    service_rules.workers,
    service_rules.mobile,
    service_rules.self_injection,
    service_rules.postpartum,
    service_rules.radio,
    staff_rules.hours_that_draw,
    staff_rules.hours,
    site_rules.close_some,
    site_rules.close,
    site_rules.open_clinic,
    service_rules.stop_method,
    trend_rules.pay,
    staff_rules.staff,
    money_rules.sources,
    money_rules.share_that_leaves,
    money_rules.no_money,
    money_rules.funding,
    money_rules.no_budget,
    money_rules.budget,
    trend_rules.prices,
    trend_rules.population,
    trend_rules.dropout,
    service_rules.offer_method,
    trend_rules.demand,
    input_rule.any_input,
    service_rules.end_of_a_service,
)


@dataclass(frozen=True)
class Reading:
    """Either commands, or why there are none, with the nearest."""

    commands: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    doubt: str = ""
    suggestions: list[str] = field(default_factory=list)


def _attempts(blank: Sentence, asking: list[Token]) -> Iterator[tuple[Rule, list[Token]]]:
    if not any(token.kind == "why" for token in blank.tokens):
        yield from ((rule, asking) for rule in (questions.reach, questions.across))
        yield from ((rule, blank.tokens) for rule in _RULES)
    yield from ((rule, asking) for rule in (questions.why, questions.show))


def _is_near(commands: list[str], left: Sequence[Token]) -> bool:
    """Not if it begins what she would end, takes another currency's amount, or leaves much of the sentence out."""
    kinds = {token.kind for token in left}
    is_the_reverse = bool(commands) and name_of(commands[0]) in SERVICES and kinds & {"stop", "lose", "down", "beyond"}
    return not (is_the_reverse or "foreign" in kinds or len(left) > _MOST_LEFT)


def _first_to_fit(blank: Sentence, attempts: Iterable[tuple[Rule, list[Token]]], near: list[_Miss]) -> Reading | None:
    """Those that do not fit are added to `near`."""
    for rule, tokens in attempts:
        sentence = replace(blank, tokens=tokens, taken=set(), assumed=[])
        try:
            commands = rule(sentence)
            doubt = doubt_about(sentence, commands) if commands and not sentence.left_over() else ""
        except Unsure as unsure:
            commands, doubt = unsure.commands, str(unsure)
        if commands is None:
            continue
        left = sentence.left_over()
        if not (left or doubt):
            return Reading(commands, sentence.assumed)
        near.append((len(left), _why_not(left) if left else doubt, commands if _is_near(commands, left) else []))
        if not left:  # a doubt about the whole sentence, which no later rule may settle by a guess
            break
    return None


def _is_lacking(token: Token) -> bool:
    return token.kind == "method" and not token.value.own


def _one_clause(blank: Sentence, asking: list[Token], of_tools: list[Token]) -> Reading:
    near: list[_Miss] = []
    if reading := _first_to_fit(blank, ((rule, of_tools) for rule in _OF_TOOLS), near):
        return reading
    missed = min((count for count, _, _ in near), default=None)
    if missed != 0 and (reading := _first_to_fit(blank, _attempts(blank, asking), near)):
        # A question passes over stray words, and those may be the ones that call a tool.
        if missed != 1 or not only_shows(reading.commands[0]):
            return reading
        near.append((missed, "", reading.commands))
    if not near:
        unknown = [token for token in blank.tokens if token.kind == "unknown" or _is_lacking(token)]
        return Reading(doubt=_why_not(unknown), suggestions=list(_about_its_names(blank)))
    near.sort(key=lambda each: each[0])
    nearest = [each for count, _, commands in near if count <= near[0][0] + 1 for each in commands]
    return Reading(doubt=near[0][1], suggestions=nearest)


def _as_an_outlet(blank: Sentence, asking: list[Token]) -> Reading | None:
    """Workers or mobile days that she has added are an agency, and still something that she can add more of."""
    for swap, fits in ((as_agencies, _ends_or_shows), (as_services, _adds)):
        tokens = swap(blank.tokens, blank.session)
        if tokens != blank.tokens:
            swapped = replace(blank, tokens=tokens)
            reading = _first_to_fit(swapped, _attempts(swapped, swap(asking, blank.session)), [])
            if reading and all(fits(blank, command) for command in reading.commands):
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
            yield from (f"show clients {token.value}", *[f"close {quoted(token.value)}"] * is_less)


def _offered(commands: Sequence[str]) -> list[str]:
    shown = (each.replace(MORE, "+10%").replace(LESS, "-10%") for each in commands if "INPUT" not in each)
    return list(dict.fromkeys(shown))[:_MOST_SUGGESTIONS]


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
    words = list(dict.fromkeys(f'"{token.text[:40]}"' for token in left))
    return f"It is not clear what is meant by {listing(words, 4)}." if words else "That is not understood."


def _together(one: Reading, two: Reading, whole: Sentence, second: Sentence, in_full: Sentence) -> Reading:
    """`in_full` is the second half with any words that it borrows from the first."""
    if doubt := doubt_about_both(one.commands, two.commands, whole, in_full):
        return Reading(doubt=doubt, suggestions=["; ".join(one.commands), "; ".join(one.commands + two.commands)])
    try:
        commands = together(apart := one.commands + two.commands, whole, second)
    except Unsure as unsure:
        return Reading(doubt=str(unsure), suggestions=unsure.commands)
    shared = (
        ["The date or place that you gave once holds for both."]
        if [each.replace(" demand +0%", "") for each in commands] != apart
        else []
    )
    return Reading(commands, [*one.assumed, *two.assumed, *shared])


@dataclass(frozen=True)
class _Reader:
    vocabulary: Vocabulary
    scenarios: Sequence[str]
    yearly_budget: Callable[[], float]

    def blank(self, words: str) -> Sentence:
        tokens = scan(words, self.vocabulary)
        return Sentence(self.vocabulary.session, self.scenarios, words, tokens, self.yearly_budget)

    def _calls_a_tool(self, words: str) -> bool:
        tokens = scan(words, self.vocabulary, "tools")
        return bool(_first_to_fit(self.blank(words), ((rule, tokens) for rule in _OF_TOOLS), []))

    def read(self, words: str) -> Reading:
        """A reason is set aside first, unless it is a tool's goal, and a remark only where nothing else helps."""
        if parted := without_the_clause(words, self.vocabulary):
            service = self.read(parted[0])
            if set(map(name_of, service.commands)) & set(OUTLETS):
                return replace(service, commands=with_the_share(service.commands, parted[1]))
        splits = list(reasons(words))
        tried = [] if splits and self._calls_a_tool(words) else list(self._without(splits, is_a_reason=True))
        if not any(each.commands for each in tried) and (whole := self._clauses(self.blank(words), _MOST_CLAUSES)):
            tried += [whole] if whole.commands else [*self._without(remarks(words), is_a_reason=False), whole]
        return next((each for each in tried if each.commands), None) or next(
            (each for each in tried if each.suggestions), tried[-1]
        )

    def _without(self, splits: Iterable[Split], is_a_reason: bool) -> Iterator[Reading]:
        """An agency that only the aside names is where the request applies."""
        for aside, request in splits:
            said, asked = scan(aside, self.vocabulary), self.blank(request)
            if not is_beside_the_point(said, asked.tokens, is_a_reason):
                continue
            places = [] if asked.has("agency") else [each for each in said if each.kind == "agency"]
            is_somewhere = len(asked.session.agencies) > 1 and not (places or asked.has("agency"))
            if is_somewhere and any(each.kind == "site" for each in said):  # one that the plan does not have
                continue
            reading = self.read(" ".join([request.rstrip(".!?"), *(f"at {each.value}" for each in places)]))
            yield replace(reading, assumed=[f'"{aside.strip()}" is a remark, and is left aside.', *reading.assumed])

    def _halves(self, words: str) -> list[tuple[Sentence, Sentence]]:
        """An "and" between two of a kind, as in "October and November", is the last place to divide it."""

        def is_in_a_list(halves: tuple[Sentence, Sentence]) -> bool:
            one, two = (each.tokens for each in halves)
            return bool(one and two) and one[-1].kind == two[0].kind and two[0].kind in ("date", "method", "agency")

        halves = ((self.blank(one), self.blank(two)) for one, two in self.vocabulary.halves(words))
        return sorted(halves, key=is_in_a_list)

    def _clauses(self, sentence: Sentence, clauses: int) -> Reading:
        asking, of_tools = (scan(sentence.text, self.vocabulary, topic) for topic in ("measures", "tools"))
        whole = _one_clause(sentence, asking, of_tools)
        if not whole.commands:
            copies = zip(
                *(one_by_one(own, sentence.session.agencies) for own in (sentence.tokens, of_tools)), strict=False
            )
            each = [_one_clause(replace(sentence, tokens=tokens), tokens, tools) for tokens, tools in copies]
            commands = [command for one in each for command in one.commands]
            is_placed = all(is_a_what_if(command) and " send " not in command for command in commands)
            if each and all(one.commands for one in each) and is_placed and len(set(commands)) == len(commands):
                whole = Reading(commands, each[0].assumed)
        if not whole.commands and (other := _as_an_outlet(sentence, asking)):
            whole = other
        goes_on = any(one.kind == "and" and two.kind in ("show", "plot") for one, two in pairwise(sentence.tokens))
        for first, second in self._halves(sentence.text) if clauses > 1 else ():
            if not (one := self._clauses(first, 1)).commands:
                continue
            tie = next((shade for shade in SAME_TIME if phrase_in(second.text, shade)), "")
            second = self.blank(re.sub(any_of(tie), "", second.text, flags=re.IGNORECASE)) if tie else second
            in_full = self.blank(words) if not whole.commands and (words := completed(first, second)) else second
            if not (two := self._clauses(in_full, clauses - 1)).commands:
                continue
            if whole.commands and not goes_on:
                loses_two = is_left_out(whole.commands, two.commands, second, one.commands)
                if not (loses_two or is_left_out(whole.commands, one.commands, first, two.commands)):
                    continue
                if loses_two and name_of(whole.commands[0]) == "keep":
                    ways = ["; ".join(one.commands + two.commands), whole.commands[0]]
                    return Reading(doubt="That could all be its name, or a name and a request.", suggestions=ways)
            lacks_a_verb = name_of(two.commands[0]) in CAMPAIGNS and not second.has(*ACTIONS)
            if lacks_a_verb and (verb := phrase_in(first.text, "beginning")):
                # "Start A in April and radio in July" starts both.
                begun = self._clauses(self.blank(f"{verb} {second.text}"), clauses - 1)
                two = begun if begun.commands else two
            if tie:
                two = replace(two, commands=at_the_same_time(one.commands, two.commands, tie))
            # A size that is given once may be meant for both.
            if two.commands and not lacks_a_size(one.commands + two.commands):
                return _together(one, two, sentence, second, in_full)
        return whole


def _by_itself(text: str, session: Session, scenarios: Sequence[str], yearly_budget: Callable[[], float]) -> Reading:
    vocabulary, words = Vocabulary(session, scenarios), split_words(text)
    reading = _Reader(vocabulary, scenarios, yearly_budget).read(text)
    if reading.commands:
        return reading
    typed = {f'"{vocabulary.respelled(word)}"': f'"{word}"' for word in words}
    doubt = re.sub(r'"\w+"', lambda found: typed.get(found[0], found[0]), reading.doubt)
    try:
        guess = _Reader(Vocabulary(session, scenarios, guesses=True), scenarios, yearly_budget).read(text).commands
    except (ValueError, Unsure):
        guess = []
    if guess and all(map(only_shows, guess)):
        return Reading(guess)
    return Reading(doubt=doubt, suggestions=_offered([*(["; ".join(guess)] if guess else []), *reading.suggestions]))


def _after(earlier: Earlier, text: str, session: Session, scenarios: Sequence[str], budget: Budget) -> Reading:
    """What replaces a change is read against the plan as it stood before that."""
    before, rest = (
        _Reader(Vocabulary(earlier.plan, scenarios), scenarios, partial(budget, earlier.plan)),
        without_the_marks(text),
    )
    s, is_marked = replace(before.blank(rest), text=text), rest != text.strip()
    if commands := revised(s, earlier, before.blank(earlier.said).tokens, is_marked):
        return Reading(commands)
    if replaces(text):
        reading = _by_itself(rest, earlier.plan, scenarios, before.yearly_budget)
        if reading.commands and all(map(is_a_what_if, reading.commands)):
            return replace(reading, commands=["undo", *reading.commands])
    reading = _by_itself(text, session, scenarios, partial(budget, session))
    return replace(reading, assumed=[*on_top(s, reading.commands, earlier, is_marked), *reading.assumed])


def read_sentence(
    text: str, session: Session, scenarios: Sequence[str], budget: Budget, earlier: Earlier | None = None
) -> Reading:
    """`budget` gives a plan's for a year. Raises ValueError for a month outside the forecast."""
    if len(text) > _MOST_CHARACTERS:
        return Reading(doubt="That is too long. Ask one thing at a time.")
    try:
        if earlier:
            return _after(earlier, text, session, scenarios, budget)
        return _by_itself(text, session, scenarios, partial(budget, session))
    except Unsure as unsure:
        return Reading(doubt=str(unsure), suggestions=_offered(unsure.commands))
