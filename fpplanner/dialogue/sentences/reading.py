"""A line at the prompt, and what it makes of the changes before it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import (
    is_a_what_if,
    name_of,
)
from fpplanner.dialogue.sentences.follow_ups.last_change import (
    Earlier,
    after_taking_it_back,
    all_changes,
    calls_it_off,
    doubt_a_second_one,
    doubt_its_month,
    doubt_its_pronoun,
    followed_up,
    in_its_place,
    on_top,
    replaces,
    the_one_named,
    with_its_share,
    with_what_it_shares,
    without_its_place,
    without_the_marks,
    without_what_it_replaces,
)
from fpplanner.dialogue.sentences.follow_ups.revising import given_again, moved, taken_back
from fpplanner.dialogue.sentences.lines.alternatives import doubt_one_that_is_made
from fpplanner.dialogue.sentences.lines.displacement import share_alone
from fpplanner.dialogue.sentences.lines.line import Reader
from fpplanner.dialogue.sentences.lines.whole import by_itself, names_a_scenario, offered
from fpplanner.dialogue.sentences.sentence import Unsure
from fpplanner.dialogue.sentences.words.slips import put_right
from fpplanner.dialogue.sentences.words.vocabulary import any_of, split_words, vocabulary_of
from fpplanner.session.session import Session

_MOST_CHARACTERS = 400
_IN_HER_SPELLING = ("keep ", "set title", "set country", "open named")
Budget = Callable[[Session], float]


def _after(earlier: Earlier, text: str, session: Session, scenarios: Sequence[str], budget: Budget) -> Reading:
    """What replaces a change is read against the plan as it stood before that."""
    before = Reader(vocabulary_of(earlier.plan, tuple(scenarios)), scenarios, partial(budget, earlier.plan))
    rest, unsure = without_the_marks(text), None
    s, is_marked = replace(before.blank(rest), text=text), rest != text.strip()
    if calls_it_off(rest, earlier):
        return Reading(["undo"], drops_a_change=True)
    if (share := share_alone(rest, before.vocabulary)) is not None and (commands := with_its_share(earlier, share)):
        return Reading(commands)
    points_back = is_marked or s.says("that_change") or s.says("lasting") or s.has("stop")
    try:
        commands = followed_up(s, earlier, before.blank(earlier.said).tokens, is_marked)
    except Unsure as doubt:
        commands, unsure = None, doubt
    if commands and points_back:
        return Reading(commands)
    if replaces(text):
        rest = without_what_it_replaces(before.blank(rest), earlier) or rest
        rest, ties = re.subn(any_of("same_period"), "", rest, flags=re.IGNORECASE)
        other = by_itself(rest, earlier.plan, scenarios, before.yearly_budget)
        if other.commands and all(map(is_a_what_if, other.commands)):
            doubt_its_pronoun(before.blank(rest), commands := in_its_place(other.commands, earlier, ties > 0), earlier)
            return replace(other, commands=commands)
    reading = by_itself(text, session, scenarios, partial(budget, session))
    doubt_one_that_is_made(reading.commands, earlier.commands)
    if commands and set(map(name_of, filter(is_a_what_if, reading.commands))) <= set(map(name_of, commands)):
        return Reading(commands)  # by itself it is no other change
    if unsure and not reading.commands and (unsure.commands or not reading.suggestions):
        return Reading(doubt=str(unsure), suggestions=offered([*unsure.commands, *reading.suggestions]))
    doubt_a_second_one(before.blank(text), reading.commands, earlier, unsure.commands if unsure else [])
    doubt_its_pronoun(before.blank(text), reading.commands, earlier)
    reading = replace(reading, commands=with_what_it_shares(before.blank(text), reading.commands, earlier))
    doubt_its_month(before.blank(text), reading.commands, earlier)
    return replace(reading, assumed=[*on_top(s, reading.commands, earlier, is_marked), *reading.assumed])


def _further_back(
    last: Earlier, text: str, session: Session, scenarios: Sequence[str], budget: Budget
) -> Reading | None:
    """As in "make it 60 workers", when radio has come since. The later changes are made again as they were."""
    s = Reader(vocabulary_of(session, tuple(scenarios)), scenarios, partial(budget, session)).blank(text)
    if not (changes := the_one_named(s, last)):
        return None
    try:
        commands = _after(changes[0], text, session, scenarios, budget).commands
    except Unsure:  # it is then read as if she had named none
        return None
    if commands[:1] != ["undo"] or {name_of(each) for each in commands[1:]} - set(map(name_of, changes[0].commands)):
        return None
    later = [command for each in changes[1:] for command in each.commands]
    return Reading(["undo"] * len(changes) + commands[1:] + later)


def _in_a_conversation(last: Earlier, text: str, session: Session, scenarios: Sequence[str], budget: Budget) -> Reading:
    def as_then(words: str, change: Earlier) -> Reading:
        try:
            return by_itself(words, change.plan, scenarios, partial(budget, change.plan))
        except (Unsure, ValueError):
            return Reading()

    first = all_changes(last)[0].plan  # where the workers are no agency yet
    blank = Reader(vocabulary_of(first, tuple(scenarios)), scenarios, partial(budget, first)).blank
    if commands := taken_back(without_the_marks(text), last, blank) or moved(text, last, blank):
        return Reading(commands, drops_a_change=True)
    if reading := _further_back(last, text, session, scenarios, budget):
        return reading
    other = as_then(rest, last) if (rest := after_taking_it_back(text)) else Reading()
    if other.commands and all(map(is_a_what_if, other.commands)):
        return replace(other, commands=["undo", *other.commands])
    try:
        reading = _after(last, without_its_place(text, last), session, scenarios, budget)
    except Unsure as unsure:
        reading = Reading(doubt=str(unsure), suggestions=offered(unsure.commands))
    again = given_again(text, last, lambda words, change: as_then(words, change).commands)
    is_of_the_last = again[:2] != ["undo", "undo"] and len(last.commands) == 1
    return Reading(again) if again and not (is_of_the_last and reading.commands[:1] == ["undo"]) else reading


def _as_it_stands(
    text: str, session: Session, scenarios: Sequence[str], budget: Budget, last: Earlier | None
) -> Reading:
    try:
        if last:
            return _in_a_conversation(last, text, session, scenarios, budget)
        return by_itself(text, session, scenarios, partial(budget, session))
    except Unsure as unsure:
        return Reading(doubt=str(unsure), suggestions=offered(unsure.commands))


def read_sentence(
    text: str, session: Session, scenarios: Sequence[str], budget: Budget, earlier: Earlier | None = None
) -> Reading:
    """`budget` gives a plan's for a year. Raises ValueError for a month outside the forecast."""
    if len(text) > _MOST_CHARACTERS:
        return Reading(doubt="That is too long. Ask one thing at a time.")
    vocabulary = vocabulary_of(session, tuple(scenarios))
    mended = text if names_a_scenario(text, scenarios) else vocabulary.mended(put_right(text))
    reading = _as_it_stands(mended, session, scenarios, budget, earlier)
    if mended != text and any(each.startswith(_IN_HER_SPELLING) for each in reading.commands):
        as_typed = _as_it_stands(text, session, scenarios, budget, earlier)
        reading = as_typed if len(as_typed.commands) == len(reading.commands) else reading
    typed = {f'"{vocabulary.respelled(word).casefold()}"': f'"{word}"' for word in split_words(text)}
    return replace(reading, doubt=re.sub(r'"\w+"', lambda it: typed.get(it[0].casefold(), it[0]), reading.doubt))
