"""Two requests in one sentence, where a month or an agency that is named once may be meant for both."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.command_kinds import (
    AT_ONE_AGENCY,
    CAMPAIGNS,
    SERVICES,
    is_a_what_if,
    is_of_money,
    name_of,
    only_shows,
)
from fpplanner.dialogue.sentences.rewording import AGENCY, MONTHS, are_alike, months_of, size_of, without_its_end
from fpplanner.dialogue.sentences.rules.steps import is_again_each_year
from fpplanner.dialogue.sentences.rules.trends import PAY_STAYS
from fpplanner.dialogue.sentences.sentence import ACTIONS, Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import is_a_participle

SAME_TIME = ("same_period", "same_start", "same_year")
_COUNTED = ("staff", "workers")
_ONLY_A_TIME = rf"(both )?(({'|'.join(ROLES)}|edge) )+(date|year|soon) and "
_A_LIST_AFTER_A_VERB = (
    r"\b(up|down|lose|start|stop|open|offer) (filler |for |of )*(?P<kind>funder|agency|method) (funding )?"
    r"and (filler )*(?P=kind)( funding)?(?= )"
)
_FAR_BACK = 6  # months
_TRENDS = ("pay", "prices", "costs", "demand")
_YEARLY, _LARGEST_RATE = "^growth | yearly", 0.1
_ADDED = (*SERVICES, "staff", "offer", "open")


def _shared(commands: list[str], among: list[str], part: re.Pattern[str]) -> list[str]:
    """With the part that some of them have given to the rest."""
    parts = {found[0] if (found := part.search(each)) else "" for each in among}
    if len(parts) != 2 or "" not in parts:
        return commands
    return [f"{each}{max(parts)}" if each in among and not part.search(each) else each for each in commands]


def _joint(first: Sentence, second: Sentence, text: str) -> str:
    return text[len(first.text) : len(text) - len(second.text)].strip()


def is_doing(token: Token) -> bool:
    return (token.kind in ACTIONS or token.kind == "command") and is_a_participle(token.text)


def are_apart(first: Sentence, second: Sentence, text: str) -> bool:
    """Not where one only qualifies the other, as in "on Saturdays, give no pills" and "add radio, raising demand"."""
    if _joint(first, second, text) != ",":
        return True
    lead = next(iter(first.tokens), NOTHING)
    is_a_setting = (lead.kind in ("at", "in", "for") or lead.says("on")) and not first.has(*ACTIONS, *AMOUNTS)
    is_its_doing = is_doing(next(iter(second.tokens), NOTHING)) and not any(map(is_doing, first.tokens))
    return not (is_a_setting or is_its_doing or re.match(_ONLY_A_TIME, second.shape))


def has_a_second_subject(s: Sentence) -> bool:
    """Whether the last of a list has a verb of its own, as in "we lose Title X and Medicaid drops 10%"."""
    for found in re.finditer(_A_LIST_AFTER_A_VERB, s.shape):
        if is_doing(s.tokens[s.shape.count(" ", 0, found.start())]):
            continue  # what would closing A and B get us
        verb, then = (*s.tokens[s.shape.count(" ", 0, found.end()) + 1 :], NOTHING, NOTHING)[:2]
        is_helped = verb.kind == "filler" and verb.says("a_helping_verb") and then.kind in (*ACTIONS, "to", "filler")
        is_its_own = verb.kind in ACTIONS and not (is_doing(verb) or verb.says("no_verb") or verb.kind == "command")
        if is_helped or is_its_own:
            return True
    return False


def is_left_out(whole: list[str], half: list[str], words: Sentence, other: list[str]) -> bool:
    """Whether a half is a request of its own, which the sentence read as one loses, or mixes with the other."""
    if words.text.strip('"?.! ').lower() in map(str.lower, words.scenarios) and name_of(whole[0]) == "compare":
        return False
    names = set(map(name_of, whole))
    names |= {"budget", "funding"} if names & {"cut", "funding"} else set()  # their size can stand by itself
    names |= {"reach", "inputs"} if names & {"solve", "reach"} else set()  # its goal, and the input that it finds
    names |= {"demand"} if any(" demand " in each for each in whole) else set()  # that longer hours draw
    if not names.isdisjoint(map(name_of, half)):
        is_hired_too = len(whole) == 1 and name_of(half[0]) == name_of(other[0]) in _COUNTED and words.has("start")
        return is_hired_too and words.has("number", "article") and half != whole != other
    if "keep" in names:  # "more nurses and radio" is a name
        return len(words.text.split()) > 2 or words.has(*ACTIONS)
    is_in_a_list = only_shows(half[0]) and not words.has("show", "plot", "why") and words.has("method")
    is_in_a_list |= only_shows(other[0]) and words.shape.startswith("method") and is_a_what_if(whole[0])
    if is_in_a_list:  # demand for pills and implants is up
        return False
    is_mixed = whole != other and any(is_a_what_if(each) and " send " not in each for each in whole)
    is_asked_for = words.says("showing") or (name_of(whole[0]) in ("brief", "export") and words.shape == "measure")
    return (
        is_mixed
        or is_asked_for
        or not only_shows(half[0])
        or (name_of(half[0]) == "compare" and not only_shows(whole[0]))
    )


def giving_them(one: list[str], two: list[str], second: Sentence) -> list[str]:
    """As in "add condoms and 15 workers to distribute them"."""
    methods = [each.split()[1] for each in one if name_of(each) == "offer"]
    is_of_them = any(a.role == "to" and b.says("them") for a, b in pairwise(second.tokens))
    if not (methods and is_of_them and name_of(two[0]) in ("workers", "mobile")) or " giving " in two[0]:
        return two
    return [f"{two[0]} giving {quoted(', '.join(methods))}", *two[1:]]


def like_the_first(one: list[str], two: list[str], second: Sentence) -> list[str]:
    """ "Another" has the methods, the pay and any part of a post that the first has, and its place if it gives none."""
    is_another = second.says("further") or second.says("more_or_less")
    if not (is_another and len(one) == len(two) == 1 and name_of(one[0]) == name_of(two[0]) in _COUNTED):
        return two
    command = two[0]
    for part in (r' giving ("[^"]*"|\S+)', r" cost \S+", r" each \S+", AGENCY):
        command += found[0] if (found := re.search(part, one[0])) and not re.search(part, command) else ""
    if (size := re.match(r"staff \+0\.\d+", one[0])) and not second.has("number", "staff"):
        command = re.sub(r"^staff \+1(?= |$)", size[0], command)
    return [command]


def at_the_same_time(one: list[str], two: list[str], shade: str) -> list[str]:
    """The second request with the first's months. Nothing, if it has its own, or an end could be shared or not."""
    months = found[0] if (found := MONTHS.search(one[-1])) else ""
    if any(MONTHS.search(each) or not is_a_what_if(each) for each in two):
        return []
    if shade == "same_start" and " through " in months:
        return []
    if shade == "same_year" and not re.fullmatch(r" from (\d{4})-01( through \1-12)?", months):
        return []
    return [f"{each}{months}" for each in two]


def _doubt_a_shared_end(commands: list[str], whole: Sentence) -> None:
    """A stock-out "in March" ends with March. The nurse who is hired in the same sentence need not."""
    is_said = any(t.kind == "span" or (t.kind in TIMES and t.role not in ("in", "")) for t in whole.tokens)
    passing = ("stockout", *CAMPAIGNS)
    is_said &= not (
        name_of(commands[-1]) == "radio" and re.search("radio for span$", whole.shape) and not whole.has("both")
    )
    lasting = [each if name_of(each) in passing else without_its_end(each) for each in commands]
    if lasting != commands and not is_said and any(name_of(each) in passing for each in commands):
        raise Unsure("Both could end then, or only one.", ["; ".join(lasting), "; ".join(commands)])


def in_the_same_year(one: list[str], two: list[str], first: Sentence, second: Sentence) -> list[str]:
    """The second request of "it ends in March 2028 and we lay off a nurse in April"."""
    dates = [token.value for token in second.tokens if token.kind == "date"]
    years = [token.value[1] for token in first.tokens if token.kind == "date" and token.value[1]]
    began, begins = (MONTHS.search(each[-1]) for each in (one, two))
    if not (years and began and begins and dates) or any(year for _, year in dates) or second.has("soon", "year"):
        return two
    if (later := years[0] - int(begins[0].split()[1][:4])) <= 0:
        return two
    moved = [re.sub(r"(?<= )\d{4}(?=-\d\d\b)", lambda found: str(int(found[0]) + later), each) for each in two]
    month = next(token.value[0] or 1 for token in first.tokens if token.kind == "date")
    if dates[0][0] < month or " from " not in began[0]:
        raise Unsure("Give the year of the second change.", ["; ".join(one + each) for each in (moved, two)])
    return moved


def _doubt_a_step_back(commands: list[str], second: Sentence, leads: bool) -> None:
    """A month with no year is the plan's first of that name, which may be long before the first request's."""
    if not commands:
        return
    first, (begins, ends) = months_of(commands[0])[0], months_of(commands[-1])
    has_a_year = (
        second.has("soon", "year") or second.says("now") or any(t.kind == "date" and t.value[1] for t in second.tokens)
    )
    if (
        first
        and (begins or ends)
        and not has_a_year
        and first - (begins or second.session.start)
        > (0 if leads or are_alike(commands[0], commands[-1]) else _FAR_BACK)
    ):
        raise Unsure("Give the month and the year of the second change.", ["; ".join(commands)])


def _share_a_verb(commands: list[str], first: Sentence, second: Sentence, in_full: Sentence) -> bool:
    """As in "add workers and radio", and not "the budget is cut, and radio all of 2028"."""
    names = {"budget" if is_of_money(each) else name_of(each) for each in commands if is_a_what_if(each)}
    are_of_a_kind = len(names) == 1 or names <= set(_ADDED) or names <= {"pay", "prices", "costs", "growth"}
    return not second.has_a_verb and (are_of_a_kind or in_full is not second or not first.has_a_verb)


def _doubt_a_second_rate(commands: list[str], first: Sentence, second: Sentence) -> None:
    """As in "the population grows 3% a year while prices grow 5%". A large or dated change is one step."""
    one, two = commands[0], commands[-1]
    if second.has("yearly", "monthly", *TIMES) or second.says("once") or re.search(_YEARLY, two):
        return
    sign, size, is_a_share = size_of(two) or ("", None, False)
    if is_of_money(one) and is_of_money(two) and first.has("monthly") and size and not is_a_share:
        raise Unsure("Give the period of the second sum too, as it could be a month's or a year's.", [])
    is_a_rate = first.has("yearly") and (first.has("share") or bool(re.search(_YEARLY, one)))
    is_small = is_a_share and size and size <= _LARGEST_RATE and second.has("share")
    may_recur = sign == "+" or (first.has("down") and second.has("down"))
    if is_a_rate and is_small and may_recur and (name_of(two) in _TRENDS or is_of_money(two)):
        both = ["; ".join([*commands[:-1], f"{two} yearly"])] if name_of(two) in _TRENDS else []
        raise Unsure("Both could come each year, or only the first.", [*both, "; ".join(commands)])


def _each_year(commands: list[str], first: Sentence, second: Sentence) -> list[str]:
    """As in "wages grow 5% and prices 3% a year"."""
    if (
        all(map(is_of_money, commands))
        and is_again_each_year(second)
        and first.has("share")
        and not first.has("yearly", *TIMES)
    ):
        raise Unsure('Both could come each year, or only one. Begin with "each year", or give each its months.', [])
    is_open = name_of(commands[0]) in _TRENDS and not (first.has("yearly", *TIMES) or first.says("once"))
    is_last = second.tokens[-1].kind == "yearly" and not second.tokens[-1].says("inflation")
    if not (is_open and is_last and len(commands) == 2 and re.search(_YEARLY, commands[1])):
        return commands
    both = [f"{commands[0]} yearly", commands[1]]
    if second.has_a_verb or not first.has_a_verb:
        raise Unsure("Both could come each year, or only one.", ["; ".join(both), "; ".join(commands)])
    return both


def together(commands: list[str], whole: Sentence, halves: Sequence[Sentence]) -> list[str]:
    """It is for both if it leads the sentence, or ends one whose requests share a verb."""
    first, second, in_full = halves
    is_one_sentence = _joint(first, second, whole.text) not in (".", ";")
    apart = [each + PAY_STAYS * (name_of(each) == "costs" and PAY_STAYS not in each) for each in commands]
    if "pay" in map(name_of, commands) and whole.says("inflation") and not whole.says("further"):
        commands = apart  # pay has its own rate
    if "pay" in map(name_of, commands) and apart != commands:
        raise Unsure("Costs include pay, which would then move twice.", ["; ".join(apart), "; ".join(commands)])
    commands = _each_year(commands, first, second) if is_one_sentence else commands
    _doubt_a_second_rate(commands, first, second)
    if "demand" in map(name_of, commands):  # so that she is not asked for it again, and it is not counted twice
        commands = [f"{each} demand +0%" if re.match(r"hours \+(?!.* demand )", each) else each for each in commands]
    if whole.tokens[0].says("again_each_year") and all(map(is_of_money, commands)):  # each has the months of its steps
        return commands
    kinds = [token.kind for token in whole.tokens if token.kind not in ("filler", "article", "if", *ROLES)]
    dated = [each for each in commands if is_a_what_if(each) or name_of(each) == "cut"]
    dated = [each for each in dated if each != "cut" or not any(map(is_of_money, dated))]  # it is of that loss
    if len({" by " in each for each in dated}) > 1:
        raise Unsure("Both could come by steps, or only one. Ask for one at a time.", ["; ".join(commands)])
    is_for_both = is_one_sentence and _share_a_verb(commands, first, second, in_full)
    is_for_both |= whole.has("both") or second.tokens[0].says("further")
    is_after_a_comma = bool(re.search("and (from|in|for) (edge )?date( filler)*$", second.shape))
    is_a_swap = sorted(map(name_of, commands)) == ["offer", "stop"]
    is_for_both |= is_one_sentence and (is_after_a_comma or is_a_swap)
    leads = kinds[0] in ("date", "soon", "year")
    _doubt_a_step_back(dated, second, leads)
    # A stock-out needs its months, so they are its own.
    is_its_own = all((name_of(each) == "stockout") == bool(MONTHS.search(each)) for each in dated)
    is_its_own &= not (
        name_of(commands[0]) == "stockout" and name_of(commands[-1]) in ("demand", "dropout")
    )  # it may follow
    is_at_once = any(
        half.says("now") and not half.has(*TIMES) and not half.tokens[0].says("now") for half in halves[:2]
    )
    if (
        not is_at_once
        and (shared := _shared(commands, dated, MONTHS)) != commands
        and (leads or not is_its_own or whole.has("both"))
    ):
        if not leads and not (is_for_both and kinds[-1] in TIMES):
            raise Unsure("The date could be for both, or for one.", ["; ".join(shared), "; ".join(commands)])
        _doubt_a_shared_end(shared, whole)
        commands = shared
    elif re.search("both (from|in|for) ", whole.shape) and dated and not MONTHS.search(dated[0]):
        raise Unsure('It is not clear which are meant by "both". Ask for those two by themselves.', [])
    placed = [each for each in commands if name_of(each) in AT_ONE_AGENCY]
    if kinds[0] != "agency" and not second.says("that_place"):  # an agency of their own needs no place
        placed = [each for each in placed if name_of(each) not in ("mobile", "workers") or AGENCY.search(each)]
    is_there = second.says("that_place") and not second.has("agency") and whole.has("agency")
    if (shared := _shared(commands, placed, AGENCY)) != commands and not whole.says("every"):
        is_its_doing = is_one_sentence and (second.tokens[0].kind in (*ACTIONS, "filler") or in_full is not second)
        leads_to_a_place = whole.tokens[0].kind in ROLES or (is_its_doing and not second.says("we"))
        if not (is_there or (kinds[0] == "agency" and leads_to_a_place)):
            raise Unsure("The place could be for both, or for one.", ["; ".join(shared), "; ".join(commands)])
        commands = shared
    is_of_all = is_a_what_if(commands[-1]) and not AGENCY.search(commands[-1]) and name_of(commands[-1]) != "close"
    if is_there and is_of_all and len(whole.session.agencies) > 1:
        raise Unsure("The second change would be to the whole program, and not to that place.", ["; ".join(commands)])
    return commands
