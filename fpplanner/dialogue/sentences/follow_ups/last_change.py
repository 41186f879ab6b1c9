"""A line that speaks of the change just made: "make it 60", "start them in July", "at B too".

It becomes that change in its new form, after an `undo` unless it is meant as well.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fpplanner.analysis.changes.present import sites_of
from fpplanner.common.months import month_key
from fpplanner.common.numbers import plain_number
from fpplanner.dialogue.sentences import rewording
from fpplanner.dialogue.sentences.command_kinds import (
    AT_ONE_AGENCY,
    BROUGHT_ABOUT,
    COMMAND_OF_SERVICE,
    MAY_PASS,
    OUTLETS,
    SERVICES,
    TAKING_AWAY,
    is_a_what_if,
    name_of,
)
from fpplanner.dialogue.sentences.follow_ups.retiming import new_months
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent, monthly_money, take_days
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in, split_words
from fpplanner.session.session import Session

_SMALL = ("but", "article", "edge", "and", "if", "only", "among_whom", *ROLES)
_MOST_STRAYS = 3  # words, in a line that is still offered as a follow-up
_FAR = 20  # times the earlier amount
# The senses by which she may name each change again.
_SUBJECTS = {name: (sense, "package") for sense, name in COMMAND_OF_SERVICE.items()} | {
    "mobile": ("mobile", "day", "monthly"),
    "postpartum": ("postpartum", "package", "people", "monthly"),
    "staff": ("staff",),
    "stockout": ("stockout",),
    "budget": ("budget",),
}


@dataclass(frozen=True)
class Earlier:
    """The last change."""

    commands: list[str]
    said: str  # her own words for it, if she used a sentence
    plan: Session  # as it stood before
    previous: "Earlier | None" = None  # the change before it, if that is not yet kept either


def all_changes(last: Earlier) -> list[Earlier]:
    changes = [last]
    while previous := changes[0].previous:
        changes.insert(0, previous)
    return changes


def _is_named(s: Sentence, command: str) -> bool:
    is_the_cut = command.startswith("budget -") and bool(phrase_in(s.text, "the_cut"))
    return is_the_cut or s.has(*_SUBJECTS.get(name_of(command), ())[:1])


def the_one_named(s: Sentence, last: Earlier) -> list[Earlier]:
    """The one earlier change that she names, if it is not the last, and then those that came after it."""
    changes = all_changes(last)
    named = [place for place, each in enumerate(changes) if any(_is_named(s, command) for command in each.commands)]
    return changes[named[0] :] if len(named) == 1 and named[0] < len(changes) - 1 else []


def without_the_marks(text: str) -> str:
    """What is left of "no, make it 60 instead", or of "20%, not 30%"."""
    mark = rf"{any_of('revising', 'replacing')}|{any_of('a_correction')}\s*[,.:!]|{any_of('denying')}[^,]*,"
    lead = rf"^(?:(?:{mark})[\s,.!:]*)+"
    tail = rf"[\s,]*{any_of('replacing')}\W*$|(?<=\S),? {any_of('denying')} (?:{any_of('the')} )?\S+$"
    return re.sub(f"{lead}|{tail}", "", text.strip(), flags=re.IGNORECASE)


def replaces(text: str) -> bool:
    """Whether she says outright that it is in place of the last change."""
    return bool(re.search(rf"^{any_of('replacing')}(?! of)|{any_of('replacing')}\W*$", text.strip(), re.IGNORECASE))


def after_taking_it_back(text: str) -> str:
    """The rest of "undo that, and try five nurses instead"."""
    found = re.match(
        rf"(?i){any_of('command:undo')}(?: {any_of('that_change')})?(?:[,;.]?\s+{any_of('and')}|[,;.])\s+", text
    )
    return re.sub(rf"(?i)[\s,]*{any_of('replacing')}\W*$", "", text[found.end() :]) if found else ""


def without_its_place(text: str, earlier: Earlier) -> str:
    """Of "close C instead of B", where B is the place of the last change."""
    found = re.search(rf"(?i)({any_of('replacing')}) of (.+?)\W*$", text)
    place = rewording.agency_of(earlier.commands[0], earlier.plan.agencies)
    is_it = found and place and found.groups()[-1].casefold() in (place.casefold(), place.split()[-1].casefold())
    return text[: found.end(1)] if found and is_it else text


def _is_outright(text: str) -> bool:
    is_a_no = re.match(rf"{any_of('no')}\s*,", text, re.IGNORECASE)
    return (
        bool(is_a_no)
        or replaces(text)
        or any(phrase_in(text, shade) for shade in ("correcting_it", "denying", "narrowing"))
    )


def _resized(s: Sentence, size: Token, command: str, said: Sequence[Token]) -> str | None:
    if not (old := rewording.size_of(command)):
        return None
    sign, had, is_a_share = old
    after = [token for token in s.tokens[s.tokens.index(size) + 1 :] if token.kind != "of"]
    if size.kind == "number" and after and after[0].kind in ("agency", "method") and not after[0].role:  # 40 workers
        return None
    is_a_factor = size.kind in ("times", "share") and any(token.says("that_change") for token in after[:1])
    if size.kind == "times" and not is_a_factor and is_a_share:
        whole = [f"undo; {rewording.with_size(command, '+-'[size.value < 1], abs(size.value - 1), True)}"]
        raise Unsure(f'"{size.text}" could be of your change, or of what it changes.', whole if sign else [])
    is_a_factor |= size.kind == "times"
    if name_of(command) == "postpartum" and size.kind == "number" and not had and size.value > 100:  # mothers
        is_a_share = False
    s.one({"-": "down", "+": "up"}.get(sign, ""), where=lambda token: is_a_share and not is_a_factor)  # cut it by 30%
    is_a_percent = is_a_share and size.kind == "number" and 1 <= size.value <= 100 and size.text[-1].isdigit()
    if is_a_factor and had:
        amount = had * size.value
    elif not is_a_factor and (is_a_percent or (size.kind == "share") == is_a_share):
        amount = size.value / (100 if is_a_percent else 1)
    else:
        return None
    # After "cut it by 400,000" or "to 70%" the command holds another amount than the one that she gave.
    sizes = [token for token in said if token.kind in AMOUNTS and token.kind != "times"]
    is_as_said = not (sizes and had) or any(abs(token.value - had) <= 1e-3 * had for token in sizes)
    if not is_as_said and had and name_of(command) == "budget" and size.role in ("", "by") and not is_a_factor:
        now = s.yearly_budget()
        if abs(abs(had - now) - sizes[0].value) < 1 and now / _FAR**2 < amount < now / 2:  # by so much, as before
            return rewording.with_size(command, "", now + math.copysign(amount, had - now), False)
    is_in_scale = is_a_share or not had or 1 / _FAR < amount / had < _FAR
    is_of_a_change = size.role in ("", "by", "of", "for") or (size.role == "to" and not (sign and is_a_share))
    if (
        not (is_as_said and is_in_scale and is_of_a_change)
        or (size.sign and not sign)
        or (size.role == "by" and not sign)
    ):
        raise Unsure(f'"{size.text}" can be read in two ways here. Give the whole change, and "instead".', [])
    if had and (setup := rewording.start_up_of_workers(command)):  # each needs training and equipment
        command = rewording.with_keyword(command, "setup", plain_number(round(setup * amount / had), 12))
    return rewording.with_size(command, {1: "+", -1: "-", 0: sign}[size.sign], amount, is_a_share)


def _is_of_their_pay(s: Sentence) -> bool:
    """As in "pay them 5,000 a month", "each volunteer gets 5,000 a month" and "make the stipend 5,000"."""
    is_of_each = any(one.says("each") and two.kind == "workers" for one, two in pairwise(s.tokens))
    is_of_each |= s.tokens[0].says("each") and s.shape.startswith("filler cost")  # each costs so much
    is_theirs = s.says("them") or _speaks_of_it(s, "workers") or is_of_each
    is_paid = s.has("pay", "cost") or (is_of_each and s.says("getting"))
    has_a_sum = s.has("money", "number") and not s.has("people", "demand", "yearly", "up", "down")
    return has_a_sum and (s.says("stipend") or (is_theirs and is_paid and s.has("monthly")))


def _reworded(s: Sentence, command: str, said: Sequence[Token], is_ending: bool) -> str | None:
    new: str | None = command
    if name_of(command) == "workers" and _is_of_their_pay(s):
        pay = s.one("money", "number")
        is_each = s.take("pay") or s.says("for_each")
        s.take("cost", "monthly")
        s.one("filler", where=lambda token: token.says("getting"))
        return rewording.with_keyword(command, "cost", plain_number(pay.value, 12)) if pay and is_each else None
    if re.match(BROUGHT_ABOUT, command) and (cost := monthly_money(s)):
        return rewording.with_keyword(command, "cost", cost)
    if size := s.one(*AMOUNTS):
        new = _resized(s, size, command, said)
    elif s.has("up", "down") and not s.has(*TIMES) and phrase_in(s.text, "correcting_it"):
        new = rewording.with_sign(command, s.direction())
    first = rewording.months_of(command)[0]
    if phrase_in(s.text, "same_year") and phrase_in(s.text, "narrowing") and first is not None and not first % 12:
        s.take("unit", "yearly", "only")
        return None if size else rewording.with_months(command, first, first + 11)
    if name_of(command) == "reach" and new and s.has("date") and (last := s.deadline()) in s.session.months:
        return f"{re.sub(r' by [0-9-]+', '', new)} by {month_key(last or 0)}"
    if not s.has(*TIMES) and s.take("filler", where=lambda token: token.says("lasting")):
        has_an_end = (lasting := rewording.without_its_end(command)) != command
        return rewording.with_months(lasting, first or s.session.start, None) if has_an_end and not size else None
    if new and s.has(*TIMES):
        s.one("start", "move", where=lambda token: token.says("also_from") or token.says("moving"))
        first, last = new_months(s, new, said, is_ending) or (None, None)
        is_within = first is not None and first in s.session.months
        new = (
            rewording.with_months(new, first, last and min(last, s.session.months[-1])) if first and is_within else None
        )
    if new and len(s.session.agencies) > 1 and (place := s.one("agency", where=lambda t: t.role in ("", "at", "for"))):
        new = rewording.with_agency(new, place.value)
    if new and (methods := s.methods()):
        is_given_too = name_of(new) in OUTLETS and phrase_in(s.text, "as_well")
        if is_given_too and " giving " not in new:
            raise Unsure('Name all that they give, as in "have them give pills and implants".', [])
        methods = [*rewording.methods_of(new), *methods] if is_given_too else methods
        new = rewording.with_methods(new, methods)
        s.one("people")  # its users
        s.one("offer", where=lambda token: name_of(command) in OUTLETS)
    return new


def with_its_share(earlier: Earlier, share: float) -> Commands:
    """For a line that only says how many would have come anyway."""
    if len(earlier.commands) > 1 or name_of(earlier.commands[0]) not in OUTLETS:
        return None
    return ["undo", rewording.with_keyword(earlier.commands[0], "anyway", f"{plain_number(100 * share, 3)}%")]


def _strays(s: Sentence) -> list[Token]:
    """Few words are taken to change nothing here, as so little else says what the line is about."""
    rest = (token for place, token in enumerate(s.tokens) if place not in s.taken and token.kind not in _SMALL)
    return [token for token in rest if not token.says("in_a_follow_up") and not phrase_in(token.text, "as_well")]


def _with_so_many_closed(s: Sentence, command: str) -> str | None:
    sites = sites_of(s.session, rewording.agency_of(command, s.session.agencies)) or 0
    if not (count := s.one("number", where=lambda token: 0 < token.value < sites and not token.role)):
        return None
    s.take("site", "agency")
    return rewording.with_keyword(command, "share", f"{plain_number(100 * count.value / sites, 3)}%")


def _for_so_long(line: Sentence, command: str) -> str | None:
    """As in "only close it for six weeks"."""
    s, first = replace(line, taken=set()), rewording.months_of(command)[0] or line.session.start
    s.tokens = [replace(token, role=token.role or "for") for token in s.tokens]
    s.one("stop", where=lambda token: token.says("shutting") and s.says("that_change"))
    new = rewording.with_months(command, first, None)
    if days := take_days(s, "for"):
        new = new and rewording.with_keyword(new, "weeks", plain_number(days / 7, 3))
    elif (span := s.one("span", where=lambda t: t.role == "for")) and first + span.value - 1 in s.session.months:
        new = rewording.with_months(command, first, first + int(span.value) - 1)
    else:
        return None
    return new if _is_outright(s.text) and not _strays(s) else None


def _closure(line: Sentence, commands: list[str], said: Sequence[Token]) -> Commands:
    """With its staff, another month, or another share of its women. Each clinic that takes some has a command."""
    s = replace(line, taken=set())
    new: list[str | None] = []
    is_one = len(commands) == 1 and _is_outright(s.text)
    is_sent = len(commands) == 1 and " send " in commands[0] and " share " not in commands[0]
    is_of_its_women = bool(re.search("share of (filler )?(filler|people)", s.shape)) and not s.has("agency")
    if s.has("staff", "move") and not s.has("number", "article") and s.take("staff") and s.take("move"):
        s.take("filler", where=lambda token: token.says("there"))
        new = [f"{each.removesuffix(' staff move')} staff move" for each in commands]
    elif len(commands) == 1 and (paused := _for_so_long(line, commands[0])):
        return [paused]
    elif is_one and " share " in commands[0] and s.has("number"):
        new = [_with_so_many_closed(s, commands[0])]
    elif is_sent and (is_one or is_of_its_women) and (share := s.one("share")):
        s.take("of", "people", "move", "only")
        s.take("filler", where=lambda token: token.says("go"))
        new = [rewording.with_keyword(commands[0], "send", as_percent(share))]
    elif is_sent and is_one and s.take("move") and (other := s.one("agency", where=lambda t: t.role == "to")):
        s.take("people")
        new = [rewording.with_its_women_at(commands[0], other.value)]
    elif len(commands) > 1 and _is_outright(s.text) and (months := new_months(s, commands[0], said, False)):
        new = [rewording.with_months(each, *months) for each in commands]
    return [each for each in new if each] if new != commands and all(new) and not _strays(s) else None


def _as_well(s: Sentence, command: str, new: str, is_elsewhere: bool) -> list[str]:
    """As in "at B too" and "another 5% in 2029"."""
    sign, size = (rewording.size_of(command) or ("", None))[:2]
    if (rewording.size_of(new) or ("", None))[1] != size or s.says("more_or_less"):
        if not (sign or name_of(command) in ("workers", "mobile")):  # two million more is no budget of two million
            raise Unsure("Give the whole change.", [])
        if " yearly" in command or (sign == "-" and s.says("more_or_less")):
            raise Unsure("That can be read in two ways after your last change.", [new])
    if not (is_elsewhere or (s.says("adding") and name_of(command) in ("workers", "staff") and sign != "-")):
        raise Unsure("That could be another such change, or the same one made larger.", [new])
    return [new]


def _ends_it(s: Sentence, command: str, is_named: bool) -> bool:
    """As in "stop it in July", and of a new funder, "they leave in July"."""
    is_about_it = is_named or s.says("that_change") or s.says("they") or s.tokens[0].kind == "stop"
    if not (is_about_it and s.has(*TIMES)) or name_of(command) in TAKING_AWAY or s.has("agency", "site", "method"):
        return False
    if command.startswith("funding +"):
        return bool(s.one("stop", "lose"))
    return name_of(command) in (*SERVICES, *MAY_PASS) and bool(s.one("stop", where=lambda t: not t.says("shutting")))


def calls_it_off(text: str, earlier: Earlier) -> bool:
    """For a line such as "forget it", once its marks are off."""
    words = " ".join(split_words(text))
    is_a_closure = all(name_of(each) == "close" for each in earlier.commands)
    shades = ("calling_off", "keeping_open") if is_a_closure else ("calling_off",)
    return bool(words) and any(phrase_in(text, shade) == words for shade in shades)


def _one_of_several(s: Sentence, earlier: Earlier, said: Sequence[Token], is_marked: bool) -> Commands:
    """As in "make it 60 workers", after workers and radio. The others are made again as they were."""
    named = [each for each in earlier.commands if _is_named(s, each)]
    if len(named) != 1 or not (new := followed_up(s, replace(earlier, commands=named), said, is_marked)):
        return None
    return ["undo", *(new[-1] if each is named[0] else each for each in earlier.commands)] if new[0] == "undo" else new


def followed_up(s: Sentence, earlier: Earlier, said: Sequence[Token], is_marked: bool) -> Commands:
    """For a line that gives only a new amount, time, place or method. `said` is the earlier sentence.

    Raises Unsure where it has a few other words, or may be a question.
    """
    command, name = earlier.commands[0], name_of(earlier.commands[0])
    if "workers" in map(name_of, earlier.commands):
        s.tokens = [replace(t, kind="workers") if t.kind == "unknown" and t.says("a_worker") else t for t in s.tokens]
    if not s.tokens or any(phrase_in(s.text, each) for each in ("as_things_are", "asking_a_fact", "its_cost_then")):
        return None
    if all(name_of(each) == "close" for each in earlier.commands) and (closure := _closure(s, earlier.commands, said)):
        return ["undo", *closure]
    if len(earlier.commands) > 1:
        return _one_of_several(s, earlier, said, is_marked)
    is_as_well = any(phrase_in(text, "as_well") for text in (s.text, *(token.text for token in s.tokens)))
    is_named = bool(s.take(*_SUBJECTS.get(name, ())))
    is_as_well |= s.tokens[0].kind == "and" and s.has("agency", "method") and s.has("share")  # and 10% at B
    is_ending = _ends_it(s, command, is_named)
    is_moved = s.has("span") and (s.says("later") or s.says("earlier") or s.says("lengthening"))
    is_moved |= name in SERVICES and _speaks_of_it(s, name) and s.has(*TIMES) and not s.has(*AMOUNTS, "agency")
    is_restated = name in OUTLETS and _speaks_of_it(s, name) and s.has("offer", "pay", "cost") and not s.has("show")
    is_restated |= name == "workers" and _is_of_their_pay(s)
    is_outright = is_ending or is_moved or is_restated or s.says("lasting") or _is_outright(s.text)
    if is_named and not is_outright:  # "what about 2 nurses at B" may be as well
        return None
    is_sized, is_placed, is_dated = s.has(*AMOUNTS), s.has("agency", "method"), s.has(*TIMES)
    is_plain = not is_placed and (s.has("share", "money", "times", "span", "start", *ROLES) or (is_sized and is_marked))
    is_told = is_marked or is_sized or is_moved or is_ending or s.has("if")
    is_asked = not is_told and ("?" in s.text or bool(phrase_in(s.text, "asking")))
    s.take("start", where=lambda token: is_as_well and token.says("adding") and name in OUTLETS)
    new, strays = _reworded(s, command, said, is_ending), _strays(s)
    if not new or (new == command and not is_as_well) or len(strays) > _MOST_STRAYS:
        return None
    if any(token.kind not in ("unknown", "filler", "funder", "reader", "up", "down", "start") for token in strays):
        return None
    if (rewording.size_of(command) or "+")[0] == "-" and any(token.kind == "start" for token in strays):
        return None  # to hire one is not to lose another
    is_another = is_as_well and not (name in OUTLETS and rewording.methods_of(new) != rewording.methods_of(command))
    commands = _as_well(s, command, new, (is_placed or is_dated) and new != command) if is_another else ["undo", new]
    if strays or is_asked or not (is_plain or is_as_well or is_outright):
        raise Unsure("That could be about your last change, or about something else.", ["; ".join(commands)])
    return commands


def _speaks_of_it(s: Sentence, name: str) -> bool:
    """As "the workers" does of those whom she has added."""
    return any(one.says("her_own") and two.kind in _SUBJECTS.get(name, ())[:1] for one, two in pairwise(s.tokens))


def doubt_a_second_one(s: Sentence, commands: list[str], last: Earlier, revised: list[str]) -> None:
    """Raises Unsure where she speaks of a service that she has added, and these commands would add another."""
    added = {name_of(command) for each in all_changes(last) for command in each.commands} & set(SERVICES)
    if any(_speaks_of_it(s, name) for name in added & set(map(name_of, commands))):
        doubt = "That could change the one that you have added, or add another."
        raise Unsure(doubt, [*revised, "; ".join(commands)])


def doubt_its_pronoun(s: Sentence, commands: list[str], earlier: Earlier) -> None:
    """Raises Unsure where "it", "its" or "just" may point to the last change, and these commands do not."""
    last, changes = earlier.commands[-1], list(filter(is_a_what_if, commands))
    if len(changes) != 1:
        return
    is_unnamed = name_of(changes[0]) == "budget" and not s.has("budget", "funding")
    if is_unnamed and name_of(last) in ("budget", "funding") and not s.has("up", "down", "lose", "to"):
        raise Unsure("Say whether that is more money or less, and from when.", [])
    if is_unnamed and name_of(last) != "budget" and any(token.says("that_change") for token in s.tokens):
        raise Unsure("That could be about your last change, or the whole budget.", ["; ".join(commands)])
    agency = rewording.agency_of(last, s.session.agencies)
    is_unplaced = name_of(changes[0]) in AT_ONE_AGENCY and not rewording.agency_of(changes[0], s.session.agencies)
    is_narrowed = name_of(changes[0]) == name_of(last) and phrase_in(s.text, "narrowing", at_start=True)
    if is_narrowed and commands[0] != "undo":  # just Saturday mornings
        narrower = (rewording.with_agency(changes[0], agency) if agency and is_unplaced else None) or changes[0]
        ways = ["; ".join(in_its_place([narrower], earlier)), *changes]
        raise Unsure("That could be in place of your last change, or on top of it.", ways)
    is_opened = any(one.kind in ("stop", "open") and two.says("that_change") for one, two in pairwise(s.tokens))
    if agency in s.session.agencies and is_unplaced and (is_opened or phrase_in(s.text, "of_that_place")):
        there = [*commands[:-1], rewording.with_agency(commands[-1], agency) or commands[-1]]
        raise Unsure(f"That could be at {agency}, or everywhere.", ["; ".join(there), "; ".join(commands)])


def without_what_it_replaces(s: Sentence, earlier: Earlier) -> str:
    """The rest of "scrap the radio, and add two nurses"."""
    found = re.match(r"(?:stop|lose|down) (?:filler )*(\w+)(?: package)? and ", s.shape)
    is_the_last = found and len(earlier.commands) == 1 and found[1] in _SUBJECTS.get(name_of(earlier.commands[0]), ())
    return " ".join(token.text for token in s.tokens[len(found[0].split()) :]) if found and is_the_last else ""


def in_its_place(commands: list[str], earlier: Earlier, is_as_long: bool = False) -> list[str]:
    """Another change, which begins when that one did unless she says when."""
    first, last = rewording.months_of(earlier.commands[0])
    is_undated = first and not any(any(rewording.months_of(each)) or name_of(each) == "stockout" for each in commands)
    when = dated(first, last if is_as_long else None) if is_undated else ""
    return ["undo", *(f"{each}{when}" for each in commands)]


def with_what_it_shares(s: Sentence, commands: list[str], earlier: Earlier) -> list[str]:
    """Another change of the same kind, as in "Sundays too", has the place and the months that it does not name."""
    last = earlier.commands[-1]
    if len(commands) != 1 or name_of(commands[0]) != name_of(last) or not phrase_in(s.text, "as_well"):
        return commands
    shared, (first, end) = commands[0], rewording.months_of(last)
    if (first or end) and not s.has(*TIMES):
        shared = rewording.with_months(shared, first or s.session.start, end) or shared
    if (agency := rewording.agency_of(last, s.session.agencies)) and not s.has("agency", "by_agency", "site"):
        shared = rewording.with_agency(shared, agency) or shared
    if shared != commands[0] and not phrase_in(s.text, "too"):
        raise Unsure("That could be where and when your last change is, or not.", [shared, *commands])
    return [shared]


def doubt_its_month(s: Sentence, commands: list[str], earlier: Earlier) -> None:
    """Raises Unsure for "and we lay off two nurses" after a change that begins later than the plan."""
    first = rewording.months_of(earlier.commands[-1])[0] or 0
    is_undated = not s.has(*TIMES) and not any(any(rewording.months_of(each)) for each in commands)
    if commands and s.tokens[0].kind == "and" and is_undated and first > s.session.start:
        later = [rewording.with_months(each, first, None) if is_a_what_if(each) else None for each in commands]
        if all(later):
            ways = ["; ".join(filter(None, later)), "; ".join(commands)]
            raise Unsure("That could begin with your last change, or with the plan.", ways)


def on_top(s: Sentence, commands: list[str], earlier: Earlier, is_marked: bool) -> list[str]:
    """What to say where a change repeats the last one. Raises Unsure where it may be meant in its place."""
    if len(commands) != 1 or not any(rewording.are_alike(each, commands[0]) for each in earlier.commands):
        return []
    if is_marked and not phrase_in(s.text, "as_well"):
        ways = [f"undo; {commands[0]}", *commands]
        raise Unsure("That could be in place of your last change, or on top of it.", ways)
    return ['It comes on top of your last change. To replace a change, end the sentence with "instead".']
