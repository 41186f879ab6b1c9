"""A line's asides, and its several requests."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fpplanner.dialogue.sentences.clause import Reading, as_an_outlet, calls_a_tool, one_clause
from fpplanner.dialogue.sentences.command_kinds import (
    CAMPAIGNS,
    OUTLETS,
    SERVICES,
    TAKING_AWAY,
    is_a_what_if,
    is_of_money,
    name_of,
)
from fpplanner.dialogue.sentences.guards.doubts import doubt_about_both
from fpplanner.dialogue.sentences.guards.purposes import asks_of_another_date
from fpplanner.dialogue.sentences.lines.asides import (
    Split,
    adds_nothing_to,
    causes,
    is_beside_the_point,
    is_only_a_cause,
    loose_reasons,
    reasons,
    remarks,
)
from fpplanner.dialogue.sentences.lines.displacement import with_the_share, without_the_clause
from fpplanner.dialogue.sentences.lines.joining import (
    SAME_TIME,
    are_apart,
    at_the_same_time,
    giving_them,
    has_a_second_subject,
    in_the_same_year,
    is_doing,
    is_left_out,
    like_the_first,
    together,
)
from fpplanner.dialogue.sentences.lines.outcomes import asks_nothing_else, changes_asked_about, in_plainer_words
from fpplanner.dialogue.sentences.lines.short_halves import completed
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.words.places import one_by_one
from fpplanner.dialogue.sentences.words.scan import scan
from fpplanner.dialogue.sentences.words.vocabulary import Vocabulary, any_of, phrase_in

_MOST_CLAUSES = 4
_TWO_IN_ONE = "That is not understood. Ask for one change at a time."
_FOR_GOOD = r'close ("[^"]*"|\S+)( from \S+)?'
_NOT_IN_ITS_TABLE = "plot |show .* by |uncertainty|show (visits|revisits|new_patients|insertions|removals)"


def _left_aside(words: str, reading: Reading) -> Reading:
    return replace(reading, assumed=[f'"{words.strip()}" is a remark, and is left aside.', *reading.assumed])


def _together(one: Reading, two: Reading, whole: Sentence, halves: Sequence[Sentence]) -> Reading:
    """After the two halves comes the second with any words that it borrows from the first."""
    first, second, in_full = halves
    if doubt := doubt_about_both(one.commands, two.commands, whole, in_full):
        return Reading(doubt=doubt, suggestions=["; ".join(one.commands), "; ".join(one.commands + two.commands)])
    if two.commands == ["cut"] and name_of(one.commands[-1]) == "cut":  # it asks for the same again
        return one
    two = replace(two, commands=like_the_first(one.commands, giving_them(one.commands, two.commands, second), second))
    try:
        apart = one.commands + in_the_same_year(one.commands, two.commands, first, second)
        commands = together(apart, whole, halves)
    except Unsure as unsure:
        return Reading(doubt=str(unsure), suggestions=unsure.commands)
    shared = (
        ["The date or place that you gave once holds for both."]
        if [each.replace(" demand +0%", "") for each in commands] != apart
        else []
    )
    gone = [
        f" at {each.split(' from ')[0].removeprefix('close ')}"
        for each in one.commands
        if re.fullmatch(_FOR_GOOD, each)
    ]
    if len(two.commands) > 1:  # "at each clinic" is at those that stay open
        commands = [each for each in commands if not any(place in each for place in gone)]
    commands = [c for i, c in enumerate(commands) if not (name_of(c) in (*TAKING_AWAY, "help") and c in commands[:i])]
    return Reading(commands, [*one.assumed, *two.assumed, *shared], may_end=one.may_end | two.may_end)


@dataclass(frozen=True)
class Reader:
    vocabulary: Vocabulary
    scenarios: Sequence[str]
    yearly_budget: Callable[[], float]

    def blank(self, words: str) -> Sentence:
        tokens = scan(words, self.vocabulary)
        return Sentence(self.vocabulary.session, self.scenarios, words, tokens, self.yearly_budget)

    def _calls_a_tool(self, words: str) -> bool:
        return calls_a_tool(self.blank(words), scan(words, self.vocabulary, "tools"))

    def read(self, words: str) -> Reading:
        """A reason is set aside first, unless it is a tool's goal, and a remark only where nothing else helps."""
        if parted := without_the_clause(words, self.vocabulary):
            service = self.read(parted[0])
            if set(map(name_of, service.commands)) & set(OUTLETS):
                return replace(service, commands=with_the_share(service.commands, parted[1]))
        if both := self._with_its_table(words):
            return both
        splits = list(reasons(words))
        tried = [] if splits and self._calls_a_tool(words) else list(self._without(splits, is_a_reason=True))
        if not any(each.commands for each in tried) and (whole := self._clauses(self.blank(words), _MOST_CLAUSES)):
            tried += [whole] if whole.commands else [*self._other_ways(words), whole]
        return next((each for each in tried if each.commands or each.needs_sites), None) or next(
            (each for each in tried if each.suggestions), tried[-1]
        )

    def _other_ways(self, words: str) -> Iterator[Reading]:
        yield from self._without(remarks(words), is_a_reason=False)
        yield from self._without(loose_reasons(words), is_a_reason=True)
        yield from self._without_a_story(reasons(words))
        yield from self._without_a_cause(words)
        yield from self.as_a_what_if(words)
        yield from self._as_a_file_on_a_change(words)
        plainer = (self._clauses(self.blank(each), _MOST_CLAUSES) for each in in_plainer_words(words))
        yield from (each for each in plainer if each.commands or each.needs_sites)

    def _with_its_table(self, words: str) -> Reading | None:
        """Of "show clients by year if the budget is cut": the change, and then more than its usual table."""
        found = re.search(rf"(?i)\s{any_of('if')}\s", words)
        if not (found and self.blank(words[: found.start()]).has("show", "plot", "command")):
            return None
        shown = self._clauses(self.blank(words[: found.start()]), 1).commands
        if not (shown and all(re.match(_NOT_IN_ITS_TABLE, each) for each in shown)):
            return None
        change = self.read(words[found.end() :])
        is_a_change = change.commands and all(map(is_a_what_if, change.commands))
        return replace(change, commands=[*change.commands, *shown]) if is_a_change else None

    def _as_a_file_on_a_change(self, words: str) -> Iterator[Reading]:
        """As in "a brief on closing North". She may have made that change already."""
        for joint in re.finditer(rf"(?i)\s{any_of('on', 'about', 'if', 'for', 'showing_what')}\s", words):
            file, change = (
                self._clauses(self.blank(each), 1) for each in (words[: joint.start()], words[joint.end() :])
            )
            is_a_file = file.commands and all(name_of(each) in ("brief", "export") for each in file.commands)
            if is_a_file and change.commands and all(map(is_a_what_if, change.commands)):
                ways = ["; ".join(change.commands + file.commands), "; ".join(file.commands)]
                yield Reading(
                    doubt="That could make the change first, or be about the plan as it stands.", suggestions=ways
                )

    def _with_what_follows(self, split: Split) -> Split:
        """A reason ends where another request begins, as in "close C to save money and send its patients to A"."""
        aside, request = split
        for joint in re.finditer(rf"(?i) {any_of('and')} ", aside) if self.blank(request).has_a_verb else ():
            rest = self.blank(aside[joint.end() :])
            is_an_order = re.match("(filler )?(move|stop|start|open|lose|offer) ", rest.shape) or rest.has(
                "mobile", "radio"
            )
            if is_an_order or self._clauses(rest, 1).is_a_sized_change:
                return aside[: joint.start()], f"{request}{aside[joint.start() :]}"
        return split

    def _without(self, splits: Iterable[Split], is_a_reason: bool) -> Iterator[Reading]:
        """An agency that only the aside names is where the request applies."""
        for aside, request in map(self._with_what_follows, splits) if is_a_reason else splits:
            said, asked = scan(aside, self.vocabulary), self.blank(request)
            if not is_beside_the_point(said, asked.tokens, is_a_reason):
                continue
            if not is_a_reason and any(map(is_a_what_if, self._clauses(self.blank(aside), 1).commands)):
                continue  # a request is no remark
            places = [] if asked.has("agency") else [each for each in said if each.kind == "agency"]
            if places and (asked.has("pay") or any(each.kind == "keep" for each in said)):  # so that we can keep C open
                continue
            is_somewhere = len(asked.session.agencies) > 1 and not (places or asked.has("agency"))
            sends_us_women = {"stop", "site"} <= {each.kind for each in said} and asked.has("demand", "people")
            if is_somewhere and any(each.kind == "site" for each in said) and not sends_us_women:  # it is not hers
                continue
            reading = self.read(" ".join([request.rstrip(".!?"), *(f"at {each.value}" for each in places)]))
            if is_a_reason and self._is_also_a_change(aside, reading.commands):
                both = [*self.read(aside).commands, *reading.commands]
                ways = ["; ".join(both), "; ".join(reading.commands)]
                raise Unsure(f'"{aside.strip()}" could be a change too, or only the reason.', ways)
            yield _left_aside(aside, reading)
            if reading.commands:
                return

    def _without_a_story(self, splits: Iterable[Split]) -> Iterator[Reading]:
        """A reason may name anything, where the request is whole without it and the reason is no other change."""
        for aside, request in map(self._with_what_follows, splits):
            said, asked = self.blank(aside), self.blank(request)
            reading = self._clauses(asked, _MOST_CLAUSES)
            if not reading.commands or lacks_a_size(reading.commands):
                continue
            own = set(map(name_of, filter(is_a_what_if, self._clauses(said, 1).commands)))
            if own <= set(map(name_of, reading.commands)) and adds_nothing_to(
                reading.commands, said.tokens, asked.tokens
            ):
                yield _left_aside(aside, reading)

    def as_a_what_if(self, words: str) -> Iterator[Reading]:
        for outcome, question, change in changes_asked_about(words):
            if re.match("(filler |if )*(date|soon) filler", self.blank(change).shape):  # lose by December with a cut
                continue
            if asks_of_another_date(self.blank(words)):
                continue
            if asks_nothing_else(*(scan(each, self.vocabulary, "measures") for each in (outcome, question))):
                reading = self._clauses(self.blank(change), _MOST_CLAUSES)
                if reading.is_a_sized_change:
                    yield reading

    def _without_a_cause(self, words: str) -> Iterator[Reading]:
        for subject, rest in causes(words):
            reading = self._clauses(asked := self.blank(rest), 1)
            if is_only_a_cause(scan(subject, self.vocabulary), asked.tokens, reading.commands):
                yield replace(
                    reading, assumed=[f'"{subject}" is taken for the cause, and costs nothing.', *reading.assumed]
                )

    def _is_also_a_change(self, aside: str, commands: Sequence[str]) -> bool:
        """As in "Title X ends, so we close a clinic". Where the request is about money, it is that loss."""
        is_a_reason = self.blank(aside).has("because") or phrase_in(aside, "a_reason", at_start=True)
        if is_a_reason or not commands or not all(map(is_a_what_if, commands)):
            return False
        own = self._clauses(self.blank(aside), 1).commands
        is_a_decision = set(map(name_of, own)) & {*SERVICES, "staff"} - set(map(name_of, commands))
        return bool(is_a_decision) or (
            any(map(is_of_money, own))
            and self.blank(aside).has("funder", "funding")
            and not any(map(is_of_money, commands))
        )

    def _halves(self, words: str) -> list[tuple[Sentence, Sentence]]:
        """An "and" between two of a kind, as in "October and November", is the last place to divide it."""

        def is_in_a_list(halves: tuple[Sentence, Sentence]) -> bool:
            one, two = (each.tokens for each in halves)
            return bool(one and two) and one[-1].kind == two[0].kind and two[0].kind in ("date", "method", "agency")

        def ends_it(second: Sentence) -> bool:
            """The last of a list is no subject of what follows, as in "at A and B, hire" and "at A and B giving"."""
            is_described = any(map(is_doing, second.tokens[1:2]))
            return is_described or bool(re.match(r"\S+( \S+)?[,;.] ", second.text))

        halves = ((self.blank(one), self.blank(two)) for one, two in self.vocabulary.halves(words))
        apart = (each for each in halves if are_apart(*each, words))
        return sorted((each for each in apart if not (is_in_a_list(each) and ends_it(each[1]))), key=is_in_a_list)

    def _clauses(self, sentence: Sentence, clauses: int) -> Reading:
        asking, of_tools = (scan(sentence.text, self.vocabulary, topic) for topic in ("measures", "tools"))
        are_two = has_a_second_subject(sentence)
        whole = Reading(doubt=_TWO_IN_ONE) if are_two else one_clause(sentence, asking, of_tools)
        if not (whole.commands or are_two):
            copies = zip(
                *(one_by_one(own, sentence.session.agencies) for own in (sentence.tokens, of_tools)), strict=False
            )
            each = [one_clause(replace(sentence, tokens=tokens), tokens, tools) for tokens, tools in copies]
            commands = [command for one in each for command in one.commands]
            is_placed = all(is_a_what_if(command) and " send " not in command for command in commands)
            if each and all(one.commands for one in each) and is_placed and len(set(commands)) == len(commands):
                return replace(each[0], commands=commands)
        if not (whole.commands or are_two) and (other := as_an_outlet(sentence, asking)):
            whole = other
        goes_on = any(one.kind == "and" and two.kind in ("show", "plot") for one, two in pairwise(sentence.tokens))
        for first, second in self._halves(sentence.text) if clauses > 1 else ():
            if not (one := self._clauses(first, 1)).commands:
                whole = one if one.needs_sites and not whole.commands else whole
                continue
            if name_of(one.commands[-1]) in TAKING_AWAY:  # close it, and run outreach instead
                second = self.blank(re.sub(rf"(?i)\s{any_of('replacing')}\W*$", "", second.text))
            tie = next((shade for shade in SAME_TIME if phrase_in(second.text, shade)), "")
            second = self.blank(re.sub(any_of(tie), "", second.text, flags=re.IGNORECASE)) if tie else second
            in_full = self.blank(words) if not whole.commands and (words := completed(first, second)) else second
            if not (two := self._clauses(replace(in_full, earlier=one.commands), clauses - 1)).commands:
                whole = two if two.needs_sites and not whole.commands else whole
                continue
            if whole.commands and not goes_on:
                loses_two = is_left_out(whole.commands, two.commands, second, one.commands)
                if not (loses_two or is_left_out(whole.commands, one.commands, first, two.commands)):
                    continue
                if loses_two and name_of(whole.commands[0]) == "keep":
                    ways = ["; ".join(one.commands + two.commands), whole.commands[0]]
                    return Reading(doubt="That could all be its name, or a name and a request.", suggestions=ways)
            lacks_a_verb = name_of(two.commands[0]) in CAMPAIGNS and not second.has_a_verb
            if lacks_a_verb and (verb := phrase_in(first.text, "beginning")):
                # "Start A in April and radio in July" starts both.
                begun = self._clauses(self.blank(f"{verb} {second.text}"), clauses - 1)
                two = begun if begun.commands else two
            if tie:
                two = replace(two, commands=at_the_same_time(one.commands, two.commands, tie))
            # A size that is given once may be meant for both.
            if two.commands and not lacks_a_size(one.commands + two.commands):
                return _together(one, two, sentence, (first, second, in_full))
        return whole
