"""Reasons not to change the plan, though a rule has accounted for every word.

A small word that does no harm in a question can turn a change around, as in "the cut is off the table".
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from fpplanner.analysis.forecast import forecast
from fpplanner.common.months import parse_month
from fpplanner.common.numbers import parse_amount
from fpplanner.dialogue.sentences.command_kinds import (
    AT_ONE_AGENCY,
    COMMAND_OF_SERVICE,
    HOUSEKEEPING,
    RESHAPING,
    SEARCHING,
    SERVICES,
    is_a_what_if,
    is_of_money,
    name_of,
    only_shows,
)
from fpplanner.dialogue.sentences.guards.days import by_its_days
from fpplanner.dialogue.sentences.guards.lengths import by_its_length
from fpplanner.dialogue.sentences.guards.narrowing import by_narrowing, of_a_group, of_the_donors
from fpplanner.dialogue.sentences.guards.pairs import by_pairs
from fpplanner.dialogue.sentences.guards.plain_speech import by_its_other_words
from fpplanner.dialogue.sentences.guards.purposes import by_its_purpose
from fpplanner.dialogue.sentences.guards.statements import only_remarks
from fpplanner.dialogue.sentences.guards.times import by_time, is_over_a_span
from fpplanner.dialogue.sentences.guards.unasked import unasked
from fpplanner.dialogue.sentences.guards.wording import BY_SHADE, by_words
from fpplanner.dialogue.sentences.rewording import MONTHS, months_of
from fpplanner.dialogue.sentences.sentence import ACTIONS, Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in
from fpplanner.session.remarks import PURPOSE, listed

_MANY_YEARS = 2  # times a year's clients
_SHORTEST_LIFE = 24  # months, of any device


def _as_a_question(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    is_for_advice = any(phrase_in(each, "asking_which", at_start=True) for each in re.split(r"[.?!] ", s.text))
    if is_for_advice and not any(token.kind == "if" for token in s.tokens):
        yield "That asks for advice. Try each choice as a what-if, or type cut for the ways to save."
    if phrase_in(s.text, "what_is_needed") and phrase_in(s.text, "seeking", at_start=True) and not s.has("if"):
        yield "That asks what a goal takes. Give the goal as a number, as in 6,000 clients."
    is_hers = any(one.says("ours") and two.kind in COMMAND_OF_SERVICE for one, two in pairwise(s.tokens))
    is_a_habit = bool(phrase_in(s.text, "a_habit", at_start=True)) and not phrase_in(s.text, "having_to")
    is_a_habit &= not any(token.kind in (*TIMES, "up", "new") for token in s.tokens)
    is_hers &= not any(token.kind in (*ACTIONS, *AMOUNTS, *TIMES) for token in s.tokens if token.kind != "show")
    if name_of(commands[0]) in SERVICES and (is_hers or is_a_habit):
        yield 'What you do now is in your figures already. To add to it, begin with "add".'
    if s.tokens[0].kind in ("budget", "if") and phrase_in(s.tokens[0].text, "asking"):  # what it would give
        return
    is_bare = re.fullmatch(r"(filler )*(show )?(article |filler )*\w+( package| filler)?", s.shape)
    if is_bare and name_of(commands[0]) in SERVICES and phrase_in(s.text, "defining", at_start=True):
        raise Unsure("That could be a question or a change.", [f"help {name_of(commands[0])}", *commands])
    is_unsized = lacks_a_size(commands) or commands[0].startswith("funding begins")
    if phrase_in(s.text, "supposing") and not (is_unsized and s.says("how_many") and not s.has("if")):
        return
    if is_unsized and phrase_in(s.text, "asking", at_start=True) and not phrase_in(s.text, "proposing"):
        yield "That could be a question or a change."
    if phrase_in(s.text, "yes_or_no", at_start=True):
        yield 'That asks for a yes or a no. To try it, begin with "what if".'
    if is_unsized and phrase_in(s.text, "asking_if_so", at_start=True):
        yield "That could be a question or a change."
    if phrase_in(s.text, "asking_a_fact", at_start=True) or (is_unsized and s.tokens[0].kind in ("show", "plot")):
        yield "That could be a question or a change."


def _is_several_years_clients(s: Sentence, command: str) -> bool:
    """Otherwise "6,000 clients in total" are those of all her clinics."""
    if not (goal := re.match(r"reach ([\d,]+) clients", command)):
        return False
    return parse_amount(goal[1]) > _MANY_YEARS * (forecast(s.session, detail=False).yearly("clients")[0] or 0)


def _of_a_search(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    if words := phrase_in(s.text, "negated"):
        yield BY_SHADE["negated"].format(words)
    yield from of_a_group(s) if name_of(commands[0]) == "reach" else of_the_donors(s, commands)
    is_a_rate = any(token.kind in ("yearly", "monthly") for token in s.tokens)
    is_summed = s.says("in_all") and bool(re.match(r"reach \S+ (?!clients|actives)", commands[0]))
    is_summed |= bool(phrase_in(s.text, "the_whole_plan")) and bool(re.match(r"reach \S+ (?!actives)", commands[0]))
    is_summed |= s.says("in_all") and not is_a_rate and _is_several_years_clients(s, commands[0])
    if (is_over_a_span(s) or is_summed) and "%" not in commands[0]:
        yield 'That could be for each year, or for all of them. Give the amount "a year".'
    if name_of(commands[0]) == "reach" and any((t.kind, t.role) == ("date", "after") for t in s.tokens):
        yield 'A goal is for a year. Say "by" when.'
    if name_of(commands[0]) == "reach" and (words := phrase_in(s.text, "done_already")):
        yield BY_SHADE["as_things_are"].format(words)
    is_a_trend = s.says("again_each_year") or "share yearly" in s.shape
    if re.match(r"reach [+-]\S+%", commands[0]) and is_a_trend:
        yield "A goal is for one year. Give its size, and the year."
    is_of_an_input = re.search(r"agency measure .*number", s.shape) or phrase_in(s.text, "of_the_program")
    if re.match("reach .* at ", commands[0]) and is_of_an_input:
        yield "That goal could be for the one agency, or for the whole program."
    if name_of(commands[0]) == "reach" and (words := phrase_in(s.text, "on_a_budget")):
        yield f'A goal cannot be held "{words}". It shows what it would cost.'
    if any(one.says("for_one") and two.kind == "staff" for one, two in pairwise(s.tokens)):
        yield "A goal or a cut is for the whole program. Give its size in all."
    in_a_month = any(t.kind == "date" and t.value[0] and t.role in ("in", "for") for t in s.tokens)
    if in_a_month and re.match(r"reach \S+ (?!actives|share)", commands[0]) and not s.says("a_month"):
        yield 'A goal is for a year. Give it "a year" or "a month", and "by" when.'
    is_brief = any(
        (t.kind in ("soon", "span") and 1 < t.value < 12) or 1 < t.months < 12 for t in s.tokens if t.role != "by"
    )
    by = re.match(r"reach [^%]+ (?!actives|share)\w+( at .*)? by (\S+)", commands[0])
    if by and not is_a_rate and (is_brief or parse_month(by[2]) < s.session.start + 11):
        yield 'A goal is for a year. Give it "a year" or "a month", and "by" when.'
    is_for_then = any(
        (
            t.kind == "soon"
            and t.value < 12
            and t.role in ("", "in", "for")
            and not t.says("at_once")
            and "%" not in commands[0]
        )
        or (t.kind == "span" and t.role == "in" and (s.has("edge") or s.says("within")))
        or (t.kind in TIMES and t.role == "by" and "%" not in commands[0])
        for t in s.tokens
    )
    if is_for_then and re.match(r"cut \d", commands[0]):
        yield 'A cut is so much a year, from its first month. For a time, say "cut the budget 10% for three months".'
    if phrase_in(s.text, "passing"):
        yield "A goal or a cut holds to the end of the plan."


def doubt_about(s: Sentence, commands: Sequence[str]) -> str:
    """Empty where there is none. Raises Unsure where there are other readings to offer."""
    names = set(map(name_of, commands))
    if (life := re.search(r"\.life = (\d+)", commands[0])) and int(life[1]) < _SHORTEST_LIFE:
        raise Unsure("That could be how long your stock lasts, or how long one protects.", ["stock", *commands])
    is_a_correction = phrase_in(s.text, "correcting_it", at_start=True) and listed(s.session, PURPOSE)
    if is_a_correction and names & {"workers", "mobile", "staff"}:
        return 'That is no change that can still be revised. Type undo, or "use base". This would add more.'
    if changes := list(filter(is_a_what_if, commands)):
        guards = _as_a_question, by_words, by_narrowing, unasked, by_pairs, by_its_purpose, by_time, by_its_length
        return next(chain(*(each(s, changes) for each in (*guards, by_its_days, by_its_other_words))), "")
    if names & set(SEARCHING):
        return next(_of_a_search(s, commands), "")
    if words := phrase_in(s.text, "remarking"):
        return BY_SHADE["as_things_are"].format(words)
    if only_remarks(s):
        return "That may be a remark, and no request. Nothing was done."
    if "undo" in names and phrase_in(s.text, "not_the_last"):
        return "Only the last change can be undone, and then the one before it."
    if list(commands) == ["add"]:  # it lists the options, and asks
        return ""
    return next(_as_a_question(s, commands), "") if names & {*HOUSEKEEPING, *RESHAPING, "set"} else ""


def doubt_about_both(one: Sequence[str], two: Sequence[str], whole: Sentence, second: Sentence) -> str:
    """Of two requests in one sentence. The second may be a condition of the first, or a remark on it."""
    is_asked = second.has("show", "plot", "why", "if") or bool(phrase_in(second.text, "asking", at_start=True))
    if list(one) == list(two) and whole.has("so_then") and is_a_what_if(two[0]):
        return "The second half could say the same again, or be a further change."
    if one[-1].startswith("set start") and is_a_what_if(two[0]):
        return "That could be when the plan begins, or when the change does."
    is_its_gain = name_of(one[-1]) in (*SERVICES, "open") and (name_of(two[0]) == "reach" or second.says("drawing"))
    is_its_gain &= name_of(two[0]) in ("reach", "demand") and not is_asked
    is_its_saving = (
        re.match("close|staff -|hours -|stop", one[-1]) and second.calls("save") and name_of(two[0]) == "cut"
    )
    if is_its_gain or is_its_saving:
        return "The second half could be what the first brings, or a further change."
    is_it = re.match("(open|stop) filler", second.shape) and second.tokens[1].says("that_change")
    if (
        is_it
        and whole.has("agency")
        and name_of(two[0]) == "hours"
        and " at " not in two[0]
        and len(whole.session.agencies) > 1
    ):
        return 'Name the clinic that is meant by "it".'
    if name_of(one[-1]) == "cut" and is_a_what_if(two[0]):
        return "The ways to take a cut cannot be given a condition."
    if name_of(two[0]) in SEARCHING and not (
        is_asked or second.has("reach", "ways", "command") or second.says("wanting")
    ):
        return "The second half of that is not understood."
    if {name_of(one[-1]), name_of(two[0])} in ({"reach", "budget"}, {"reach", "funding"}):
        return "A goal is given the budget that it takes, so it cannot be held to another."
    if (name_of(two[0]) in HOUSEKEEPING and second.says("rest")) or (name_of(two[0]) == "pay" and second.says("them")):
        return "The second half of that is not understood."
    is_a_delivery = name_of(two[0]) == "orders" and name_of(one[-1]) == "stockout"
    if (
        (name_of(two[0]) == "show" or is_a_delivery or (only_shows(two[0]) and second.has("start")))
        and is_a_what_if(one[-1])
        and not is_asked
    ):
        return "The second half of that is not understood."
    if only_shows(two[0]) and is_a_what_if(one[-1]) and second.has("move", "share", "money"):
        return "The second half of that could be a question, or more of the change."
    if two[0] == "help" and is_a_what_if(one[-1]):
        return "The second half of that is not understood."
    has_a_verb = second.has_a_verb or second.says("also_from") or second.has("making_up", "back")
    is_bare = not (has_a_verb or any(token.sign for token in second.tokens))
    if is_bare and whole.has("down", "lose", "stop") and is_a_what_if(two[0]) and not second.has("no", "to"):
        return "The first verb could hold for the second half too. Give each its own."
    if name_of(one[-1]) in ("prices", "dropout") and name_of(two[0]) == "demand" and not second.has("demand", "people"):
        return "The second half of that does not say what changes."
    is_then = MONTHS.findall(one[-1]) == MONTHS.findall(two[0]) or not MONTHS.search(two[0])
    if name_of(one[-1]) == "close" and two[0].startswith("staff -") and " at " not in two[0] and is_then:
        return "Its own staff go when a clinic closes. For any others, name their clinic."
    is_for_any = not (second.has("method", "long_acting") or second.says("of_all"))
    if is_for_any and name_of(two[0]) == "prices" and second.says("its"):
        return "The second half could be for that method, or for all. Name it."
    if (
        is_for_any
        and name_of(two[0]) in ("demand", "dropout")
        and (name_of(one[-1]) == "stockout" or " for " in one[-1])
    ):
        return "The second half could be for that method, or for all. Name it."
    is_placed_once = sum(token.kind == "agency" for token in whole.tokens) == 1 and len(whole.session.agencies) > 1
    own = [each for each in (*one, *two) if each.startswith("set agencies.") or name_of(each) in AT_ONE_AGENCY]
    if is_placed_once and len(own) > 1 and any(name_of(each) == "set" for each in own):
        return "The place could be for both, or for one. Name it for each."
    is_joined = any(token.kind == "and" and token.text != "," and not token.says("then") for token in whole.tokens)
    if (
        (only_shows(one[-1]) or (one[-1] == "track" and not is_joined))
        and is_a_what_if(two[0])
        and not (is_joined and whole.has("show", "plot", "why"))
    ):  # worst case, we lose it
        return "The first half of that is not understood."
    if whole.tokens[0].kind == "if" and not is_joined and all(map(is_a_what_if, (*one, *two))):
        return "A forecast has no conditions, but you can try both changes together."
    if whole.says("then") and " through " in one[-1] and is_a_what_if(two[0]) and not second.has("date", "year"):
        return 'Give the month in which the second begins, after "then".'
    begins, follows = months_of(one[-1])[0], months_of(two[0])[0]
    is_undated = second.has("span") and not second.has("date", "soon", "year")
    if is_undated and whole.has("date", "year") and is_a_what_if(two[0]) and begins != follows:
        return "Those months could be counted from now, or from the first change. Give the month."
    if whole.says("then") and begins and follows and follows < begins:
        return "Give the year of the second change."
    if name_of(one[-1]) in SERVICES and name_of(two[0]) == "budget" and phrase_in(second.text, "its_spending"):
        return "The second half could be about that service, or the whole budget."
    if is_of_money(one[-1]) and re.match(r"budget [-+]\S*%", two[0]) and is_then and not second.says("further"):
        return "The second half could say the same again, or be a further change."
    is_by_a_sum = second.has("up", "down", "lose", "start") and not any(t.role == "to" for t in second.tokens)
    if any(map(is_of_money, one)) and re.match(r"budget \d", two[0]) and is_by_a_sum:
        return "That sum could be on top of the first change, or of today's budget. Give the new budget itself."
    budgets = [each.split()[2:] for each in (*one, *two) if re.match(r"budget \d", each)]
    return "That gives two budgets for the same months." if budgets and budgets.count(budgets[0]) > 1 else ""
