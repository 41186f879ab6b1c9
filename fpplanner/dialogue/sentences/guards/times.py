"""Times that a change would misread: one that passes, comes by steps, or repeats."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile

from fpplanner.analysis.funding import ALL_SOURCES
from fpplanner.dialogue.sentences import rewording
from fpplanner.dialogue.sentences.command_kinds import CAMPAIGNS, MAY_PASS, SERVICES, name_of
from fpplanner.dialogue.sentences.guards.wording import BY_SHADE
from fpplanner.dialogue.sentences.sentence import ONCE_OR_AGAIN, Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_WATCHED = ("show", "plot", "measure", "people", "reader")
_SEASONAL = {"demand", "dropout"}  # a change in these "in Q3" is most likely for those months
_OF_A_SEASON = ("demand", "dropout", "staff", "hours")
_SMALL = ("filler", "article", "date", *ROLES)
_COUNTED_OFTEN = {"mobile", "weekday", "part_of_day"}  # so many times a week, or a month


def is_over_a_span(s: Sentence) -> bool:
    tokens = (token for token in s.tokens if not (token.says("hedge") or token.kind == "edge"))
    return any(one.says("over") and two.kind == "span" for one, two in pairwise(tokens))


def _length(s: Sentence, command: str) -> int | None:
    """In months, if it ends."""
    ends = {
        word: 12 * int(year) + int(month) - 1
        for word, year, month in re.findall(r" (from|through) (\d{4})-(\d\d)", command)
    }
    return ends["through"] - ends.get("from", s.session.start) + 1 if "through" in ends else None


def _of_another_clause(s: Sentence) -> Token | None:
    """As in "what happens in 2029 if we hire a nurse", where she may be hired now."""
    for _, own in groupby(s.tokens, lambda token: token.kind in ("and", "if")):
        clause = list(own)
        date = next((token for token in clause if token.kind == "date" and token.role in ("in", "")), None)
        is_apart = len(clause) < len(s.tokens) and all(
            t.kind in (*_WATCHED, *_SMALL) or t.says("a_pronoun") for t in clause
        )
        is_a_question = clause[0].kind == "show" and clause[0] is not s.tokens[0]
        if is_a_question and (asked := next((token for token in clause if token.kind in TIMES), None)):
            return asked
        if date and is_apart and any(token.kind in _WATCHED or token.says("watching") for token in clause):
            return date
    return None


def open_ends(s: Sentence, commands: list[str]) -> tuple[list[str], dict[str, str]]:
    """A change "in 2028" may hold from then on, or for that year. The likelier comes first."""
    if s.may_end and _may_pass(s, commands):
        lasting = dated(rewording.months_of(commands[0])[0], None)
        passing = f"{lasting}{dated(None, s.may_end)}"
        return [each.replace(lasting, passing) for each in commands], {passing: lasting}
    return commands, _with_an_end(s, commands)


def _with_an_end(s: Sentence, commands: Sequence[str]) -> dict[str, str]:
    times = [token for token in s.tokens if token.kind in TIMES]
    if len(times) != 1 or times[0].kind == "span" or not _may_pass(s, commands):
        return {}
    is_a_year = times[0].kind == "year" or times[0].value == 12 or (times[0].kind == "date" and not times[0].value[0])
    if times[0].role not in (("in", "") if is_a_year else ("in",)):
        return {}
    first, last = rewording.months_of(commands[0])
    if first is None or last is not None or not (is_a_year or (times[0].kind == "date" and _may_be_brief(commands))):
        return {}
    last = first + 11 - (first % 12 if times[0].kind == "date" else 0) if is_a_year else first
    return {dated(first, None): dated(first, last)} if last < s.session.months[-1] else {}


def _may_be_brief(commands: Sequence[str]) -> bool:
    """A budget that changes "in July" is not for July alone."""
    return "budget" not in map(name_of, commands)


def _may_pass(s: Sentence, commands: Sequence[str]) -> bool:
    is_lasting = s.says("beginning") or s.says("lasting") or any(" yearly" in each for each in commands)
    return set(map(name_of, commands)) <= set(MAY_PASS) and not is_lasting


def _at_no_known_time(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "start radio when the governor approves", and "until 2029", which may or may not include that year."""
    asked = list(takewhile(lambda token: not token.says("when"), s.tokens))
    has_a_change = any(token.kind not in (*_WATCHED, *_SMALL, "if", "to") for token in asked)
    if len(asked) < len(s.tokens) and has_a_change and " send " not in commands[0]:
        yield 'It is not known "when" that is. Give the month.'
    times = [token for token in s.tokens if token.kind in TIMES]
    times = times[1:] if len(times) == 2 and times[0].kind == "date" and times[0].value[0] else times  # from July
    is_a_year = len(times) == 1 and times[0].kind == "date" and not (times[0].value[0] or times[0].is_an_end)
    if is_a_year and times[0].role == "until" and s.says("until") and 12 * times[0].value[1] > s.session.start:
        year = times[0].value[1]
        sooner = [each.replace(f"through {year}-12", f"through {year - 1}-12") for each in commands]
        if sooner != list(commands):
            raise Unsure(f"That could leave {year} out, or include it.", ["; ".join(sooner), "; ".join(commands)])


def by_time(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    yield from _at_no_known_time(s, commands)
    if date := _of_another_clause(s):
        undated = [re.sub(r" (from|through) \d{4}-\d\d", "", each) for each in commands]
        raise Unsure(f'"{date.text}" may not be when the change is made.', ["; ".join(undated), "; ".join(commands)])
    if name_of(commands[0]) in ("stop", "close") and (words := phrase_in(s.text, "starting_again")):
        yield BY_SHADE["ending"].format(words)
    subjects = [token for token in s.tokens if token.kind in ("method", "funder", "agency") or token.says("a_donor")]
    if (
        re.search("and (filler )*(method|funder|agency) (filler )*before", s.shape)
        and len({t.value or t.text for t in subjects}) > 1
    ):
        yield "They do not all come back then. Ask for one at a time."
    if (words := phrase_in(s.text, "at_that_time")) and not any(token.kind in TIMES for token in s.tokens):
        yield f'It is not clear when "{words}" is. Give the month.'
    if any(token.kind == "span" for token in s.tokens) and phrase_in(s.text, "a_wait"):
        yield "Give the month in which it begins."
    has_end = all(re.search(" (through|weeks) ", each) or name_of(each) == "stockout" for each in commands)
    is_a_step = set(map(name_of, commands)) <= {"pay", "prices", "costs"} and s.says("once")  # and not yearly
    if not (has_end or is_a_step) and (words := phrase_in(s.text, "passing")):
        yield f'"{words}" needs its months, as in "for 2028" or "for three months from July".'
    if (words := phrase_in(s.text, "fiscal")) and any(t.kind == "date" and not t.value[0] for t in s.tokens):
        if s.session.start % 12:
            yield f'It is not known when the year "{words}" begins. Give the month.'
        s.assumed.append("The fiscal year is taken to begin in January, as the plan does.")
    is_moved = " from " not in commands[0] and any(t.kind in TIMES and t.role in ("to", "until") for t in s.tokens)
    if is_moved and name_of(commands[0]) not in ("close", "stockout") and (words := phrase_in(s.text, "putting_off")):
        yield f'"{words}" may give a new start. Say "from" that month.'
    kinds, names = {token.kind for token in s.tokens}, set(map(name_of, commands))
    if "before" in kinds and not any(token.role == "before" and token.kind in TIMES for token in s.tokens):
        yield "Give the first month of that change, and the last."
    is_for_a_while = bool(re.search("funder (funding )?filler (down|up) share", s.shape)) and bool(
        phrase_in(s.text, "is_down")
    )
    is_for_them = names <= _SEASONAL or (names == {"budget"} and any(token.months == 12 for token in s.tokens))
    if (
        s.may_end
        and (
            _may_pass(s, commands)
            or names == {"close"}
            or ALL_SOURCES in commands[0]
            or s.says("short_of")
            or is_for_a_while
        )
        and not is_for_them
    ):
        ways = ([f"{each}{dated(None, s.may_end)}" for each in commands], commands)
        raise Unsure("That could be for those months, or from then on.", ["; ".join(each) for each in ways])
    dates = [token for token in s.tokens if token.kind in TIMES]
    is_its_season = any(
        one.kind == "date" and one.value[0] and not one.role and two.kind in _OF_A_SEASON
        for one, two in pairwise(s.tokens)
    )
    is_its_season &= len(dates) == 1 and not (has_end or s.says("lasting") or (s.may_end and is_for_them))
    if is_its_season:  # December demand, a summer nurse
        last = min((rewording.months_of(commands[0])[0] or s.session.start) + dates[0].months - 1, s.session.months[-1])
        passing = "; ".join(f"{each}{dated(None, last)}" for each in commands)
        raise Unsure("That could be only then, or from then on.", [passing, "; ".join(commands)])
    is_shut = any(one.kind in ("agency", "site") and two.says("shut") for one, two in pairwise(s.tokens))
    is_shut = is_shut and bool(phrase_in(s.text, "shut")) and not phrase_in(s.text, "a_supposition")
    is_in_it = [(t.kind, t.role) for t in dates] in ([("date", "in")], [("date", "")] * is_shut)
    is_in_a_month = dates and is_in_it and dates[0].value[0]
    is_shut |= names == {"close"} and len(s.session.agencies) == 1 and " share " not in commands[0]
    is_a_state = is_shut or phrase_in(s.text, "a_state") or any(token.kind == "no" for token in s.tokens)
    if (
        is_in_a_month
        and not has_end
        and names <= {"budget", "set", "prices"}
        and not (is_a_state or s.may_end or s.says("beginning"))
    ):
        s.assumed.append(f'It holds from then on. For that month alone, say "for {dates[0].text}".')
    if is_in_a_month and not has_end and is_a_state and not s.says("lasting"):
        last = (rewording.months_of(commands[0])[0] or s.session.start) + dates[0].months - 1
        month = [f"{each}{dated(None, min(last, s.session.months[-1]))}" for each in commands]
        raise Unsure("That could be only then, or from then on.", ["; ".join(month), "; ".join(commands)])
    if has_end and "span" in kinds and any(t.role == "at" and phrase_in(t.text, "an_end") for t in dates):
        yield "Give the first month of that change, and the last."
    if "span" in kinds and (words := phrase_in(s.text, "each_of")):
        yield BY_SHADE["repeated"].format(words)
    if names & set(CAMPAIGNS) and s.says("again_each_year") and _length(s, commands[0]) in range(1, 12):
        yield BY_SHADE["repeated"].format(phrase_in(s.text, "again_each_year"))
    if "funding" in names and s.says("once") and not has_end:
        yield 'A sum that comes once needs its year, as in "for 2028".'
    if s.says("mid") and phrase_in(s.text, "fiscal"):
        yield "Give the month in which it begins."
    for one, two in pairwise(s.tokens):
        if one.says("one_year") and one.kind == "yearly" and two.kind == "from" and not kinds & set(AMOUNTS):
            yield "Give the month in which it begins."
        if one.says("each") and two.kind in ("date", "span"):
            yield BY_SHADE["repeated"].format(f"{one.text} {two.text}")
        if one.says("how_often") and two.kind in ("yearly", "monthly", "weekly") and not kinds & _COUNTED_OFTEN:
            yield BY_SHADE["repeated"].format(f"{one.text} {two.text}")
        if one.says("the") and two.says("last"):
            yield '"The last" needs its months, as in "through May 2028".'
    is_of_time = kinds & {"span", "date"} or not kinds & set(AMOUNTS)
    if is_of_time and s.says("lengthening") and names & {"funding", "radio", "postpartum", "stockout"}:
        yield "To make something last longer, give the first and the last of the added months."
    years = [token for token in s.tokens if token.kind == "date" and not token.value[0]]
    is_in_each = ("date and date" in s.shape and years and years[0].role != "for") or "year until year" in s.shape
    if names & {"pay", "prices", "costs"} and (
        is_in_each or (s.says("a_lasting_rise") and has_end and not s.says("once"))
    ):
        yield "That could be one rise, or one in each year."
    is_taken_on = s.says("taking_on") and (s.says("meanwhile") or s.says("training"))
    if has_end and names & {"staff", "workers", "self-injection", "postpartum"} and (is_over_a_span(s) or is_taken_on):
        yield "Those months could be the time that it takes to begin, or the time that it lasts."
    is_a_noun = re.search(r"(^|filler )yearly ((?!up|down)\w+ )+(up|down) (by )?share", s.shape) and s.says("a_years")
    if " yearly" in commands[0] and (is_a_noun or phrase_in(s.text, "than_planned")) and not s.says("inflation"):
        raise Unsure(ONCE_OR_AGAIN, [commands[0].replace(" yearly", ""), commands[0]])
    if plural := next((t for t in s.tokens if t.kind == "date" and t.text.isalpha() and t.text.endswith("s")), None):
        yield BY_SHADE["repeated"].format(plural.text)
    if kinds & {"yearly", "monthly", "weekly", "quarterly"}:
        return
    if re.match(r"budget \d", commands[0]) and kinds & set(AMOUNTS) and phrase_in(s.text, "the_whole_plan"):
        yield 'That could be for each year, or for all of them. Give the amount "a year".'
    if s.says("a_gift") and "funding" in names and not has_end:
        yield 'That could come once, or each year. Say "for 2028", or "a year".'
    is_by_years = len(years) == 2 and s.says("growing")
    if is_by_years or (names == {"pay"} and has_end and s.says("raising") and not s.says("once")):
        yield 'That could be once, or each year. Give the change "a year", or the month of each step.'
    is_a_sum = names & {"budget", "funding"} and kinds & {"money", "number"} and not kinds & {"share", "times"}
    is_brief = any(token.kind == "soon" and token.value < 12 and not token.says("at_once") for token in s.tokens)
    is_handed_over = (s.says("getting") or s.says("handing_over")) and not (s.says("lasting") or s.says("a_grant"))
    is_handed_over = (is_handed_over and not commands[0].startswith("funding -")) or s.says("taken_back")
    if is_a_sum and not has_end and (is_brief or (is_in_a_month and is_handed_over)):
        yield 'That could come once, or each year. Say "for 2028", or "a year".'
    is_ending = names & {"stop", "close"} or commands[0].startswith("funding ends")
    is_at_once = (kinds & {"share", "times"} or is_ending) and " by " not in commands[0]
    if (
        names & set(SERVICES)
        and not has_end
        and any(one.says("over") and two.kind in ("edge", "soon", "filler") for one, two in pairwise(s.tokens))
    ):
        yield "Give the month in which it begins."
    if is_at_once and (is_over_a_span(s) or phrase_in(s.text, "gradual")):
        yield 'That may be meant to come by steps. Give the change "a year", or the month of each step.'
    if is_over_a_span(s) and "mobile" in names and "number" in kinds:
        yield 'That could be for each month, or for all of them. Give the days "a month".'
    sums = [each for each in commands if re.match(r"(budget|funding) \S*\d( |$)", each)]
    if (
        sums
        and kinds & {"money", "number"}
        and not kinds & {"share", "times"}
        and _length(s, sums[0]) not in (12, None)
    ):
        yield 'That could be for those months together, or a rate. Give the amount "a month" or "a year".'
