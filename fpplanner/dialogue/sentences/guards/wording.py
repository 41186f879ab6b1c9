"""Words that turn a change around, or narrow it to something that the plan does not hold."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.analysis.funding import ALL_SOURCES
from fpplanner.dialogue.sentences.command_kinds import OUTLETS, SERVICES, is_of_money, name_of
from fpplanner.dialogue.sentences.guards.frames import misfit
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, lacks_a_size
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, NOTHING, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, phrases_of, split_words

_OF_MONEY = ("budget", "costs", "pay", "prices")
_DECISIVE = (*AMOUNTS, "start", "stop", "open", "stockout")
BY_SHADE = {
    "negated": 'A sentence with "{}" is easily misread, so nothing was done.',
    "as_things_are": '"{}" tells how things stand, and asks for no change. Nothing was done.',
    "ending": '"{}" undoes something. Give the months for which it holds, or type undo.',
    "repeated": '"{}" could mean several dates. Ask for one at a time.',
    "compared": '"{}" measures one thing by another. Give the amount itself.',
    "some": 'It is not clear which or how many are meant by "{}".',
}


def _is_of_a_size(s: Sentence, words: str) -> bool:
    """As "the same" is in "the same size as"."""
    return any(token.kind == "like" and words.split()[-1] in token.text for token in s.tokens)


def _by_wording(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    for shade, doubt in BY_SHADE.items():
        if (words := phrase_in(s.text, shade)) and not (shade == "negated" and _is_of_a_size(s, words)):
            yield doubt.format(words)
    if loose := next((token for token in s.tokens if (token.kind, token.value) == ("filler", "loose")), None):
        yield f'It is not clear what "{loose.text}" changes here.'
    if token := misfit(s.tokens, list(map(name_of, commands)), s.says("an_event") and " through " in commands[0]):
        yield f'It is not clear what part "{token.text}" plays here.'
    is_on_a_condition = re.search(rf"\b({'|'.join(_DECISIVE)}) (\w+ )*if ", s.shape)  # cut 10% if she loses
    is_on_a_condition = is_on_a_condition or re.search("reader (filler )*lose$", s.shape)
    if is_on_a_condition or re.match(r"if (filler )*reader (filler )*and ", s.shape):  # if the board agrees, ...
        yield "A forecast has no conditions. Try the change by itself."
    if s.tokens[-1].kind in ("from", "until", "after", "at") and not s.tokens[-1].says("also_from"):
        yield f'Something is missing after "{s.tokens[-1].text}".'
    other = next((token for token in s.tokens if token.says("others")), None)
    if other and not any(" send " in each for each in commands):
        yield BY_SHADE["some"].format(other.text)
    last = s.tokens[-1]
    is_a_sum = name_of(commands[0]) in ("budget", "funding") and any(t.kind in AMOUNTS for t in s.tokens)
    is_a_count = last.says("left") or (name_of(commands[0]) == "staff" and s.says("left"))
    if (is_a_count and (s.says("only") or s.says("having") or s.says("there"))) or (is_a_sum and s.says("left")):
        yield "That could be what is lost, or what is left."
    has_a_verb = any(token.kind in ("up", "down", "lose", "start", "stop", "if") for token in s.tokens)
    if last.says("now") and not has_a_verb and name_of(commands[0]) in SERVICES:
        yield BY_SHADE["as_things_are"].format(last.text)
    is_unsized = lacks_a_size(commands)
    if s.says("leaving") and (is_unsized or s.says("alone")) and name_of(commands[0]) != "dropout":
        yield "That may mean to leave it as it is. Nothing was done."
    may_be_all = (is_unsized or commands[0].startswith("funding ends")) and " named " not in commands[0]
    if may_be_all and is_of_money(commands[0]) and phrase_in(s.text, "all_we_have"):
        raise Unsure("That could be all of your money, or a part.", ["budget -100%", *commands])
    if s.says("only") and commands[0].startswith("funding +") and " through " not in commands[0]:
        yield "That could be the whole budget, or more money."
    for one, two in pairwise(s.tokens):
        is_its_noun = one.kind in ("budget", "cost", "pay", "price") or (one.kind == "number" and len(one.text) < 4)
        if is_its_noun and two.kind == "reader" and not two.says("writing"):  # two chairs, or the budget meeting
            yield f'The plan holds no "{one.text} {two.text}".'
        if one.says("nearly") and two.kind not in (*AMOUNTS, "span", "article"):
            yield f'"{one.text}" could mean that it does not happen. Nothing was done.'
        if {one.kind, two.kind} == {"to", "by"} and not two.says("a_limit") and len(one.text.split()) == 1:
            yield f'"{one.text} {two.text}" could be the new amount, or the change in it.'
        if is_unsized and one.says("whole") and two.kind in ("funding", "budget", "staff"):
            yield "Give the size of that change, as a percentage or an amount."


def _of_a_part(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "the office budget" and "pay for managers". A plan's money is not split so."""
    for one, two in pairwise(s.tokens):
        if (one.kind, one.value, two.kind) == ("filler", "cause", "funder"):  # vendor fees
            yield f'The plan holds no "{one.text} {two.text}".'
    if not any(name_of(each) in _OF_MONEY or ALL_SOURCES in each for each in commands):
        return
    for place, (one, two) in enumerate(pairwise([*s.tokens, NOTHING])):
        may_narrow = one.kind in ("reader", "people") or (one.kind, one.value) == ("filler", "cause")
        is_before = two.kind in ("budget", "cost", "pay", "price") and one.text != two.text
        is_after = one.kind == "reader" and (
            one.role in ("for", "of") or (place > 0 and s.tokens[place - 1].kind == "down")
        )
        is_after |= one.kind == "people" and one.role == "for" and name_of(commands[0]) in ("prices", "costs")
        is_after |= (
            one.kind == "reader"
            and name_of(commands[0]) == "pay"
            and place > 0
            and s.tokens[place - 1].says("hedge")
            and any(t.kind in ("offer", "pay", "up") for t in s.tokens[:place])
        )
        if (one.kind, one.value) == ("filler", "part") or (may_narrow and (is_before or is_after)):
            yield f'The plan does not keep "{one.text}" apart from the rest.'


def _for_a_purpose(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "spend 50,000 on training", which is no change in the budget."""
    tokens = [token for token in s.tokens if not token.says("hedge")]
    for one, two, three in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_for = one.kind in ("money", "number") and (two.says("on") or two.kind in ("to", "for"))
        if name_of(commands[0]) == "budget" and is_for and three.kind in ("start", "because", "up", "offer", "reader"):
            yield f'The plan does not keep "{three.text}" apart from the rest.'


def _of_something_else(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "patients pay $20 for pills", which is no price of supplies, and "B can see 20% more", which is room."""
    name, kinds = name_of(commands[0]), {token.kind for token in s.tokens}
    is_a_price = name == "prices" or ".unit_cost" in commands[0]
    is_an_income = re.search("people (filler )*(pay|price)", s.shape) or phrase_in(s.text, "an_income")
    is_bought = re.search("^(filler |if )*method (for|at) (money|number)", s.shape) and phrase_in(s.text, "we_get")
    is_passed_on = re.search("offer (filler )*people", s.shape)  # give patients a discount
    if is_a_price and re.search("(money|number) for span$", s.shape) and ".unit_cost" in commands[0]:
        yield "That could be the price of so many months' supply, or how long the price holds."
    if is_a_price and (is_passed_on or (is_an_income and not (s.says("discount") or is_bought))):
        yield "That could be what you are paid. The plan holds only what supplies cost you."
    if "advertising.spending" in commands[0] and kinds & {"price", "cost"} and kinds & {"up", "times"}:
        yield "That could be more advertising, or the same at a higher price."
    pairs = pairwise(token for token in s.tokens if token.kind != "of")
    length = next((one for one, two in pairs if (one.kind, one.role, two.kind) == ("span", "", "method")), None)
    if length and name != "stockout":
        lasting = [re.sub(" through [0-9-]+", "", each) for each in commands]
        raise Unsure(f'"{length.text}" could be how long the method lasts, or the change.', [*lasting, *commands])
    if name == "demand" and phrase_in(s.text, "able_to_give"):
        raise Unsure(
            "That could be room for them, or women who come.", [commands[0].replace("demand", "hours", 1), *commands]
        )
    if name == "demand" and phrase_in(s.text, "we_get") and not kinds & {"people", "demand"}:
        yield "That could be the supplies that you get, or the women who ask for them."
    if name == "stop" and re.search("people (filler )*(stop|lose|down)", s.shape):
        yield "That could be women who stop, or a method that is no longer offered."
    if name == "close" and "people" in kinds and not kinds & {"stop", "move", "share"} and " send " not in commands[0]:
        yield "That could be fewer patients, or a clinic that closes."
    if name in ("hours", "pay") and re.search("share down (by|filler) down (hours|staff|pay)", s.shape):
        both = f"{commands[0].replace(name, 'budget', 1)}; {commands[0]}"
        raise Unsure("That could be a cut in the budget too.", [both, *commands])
    is_a_sum = name == "funding" or (name == "budget" and "lose" in kinds and not kinds & {"share", "down", "up"})
    if name == "hours" and commands[0].startswith("hours +") and "weekday" in kinds and phrase_in(s.text, "only_open"):
        yield "That could be more days, or its only days. Give the days or the hours a week."
    if is_a_sum and (words := phrase_in(s.text, "either_way")) and not s.says("a_sum_given"):
        yield f'"{words}" could be money that comes in, or goes out.'
    if name != "close" and re.search("(to keep|so_then|because) (filler )*agency", s.shape):
        yield "That could be where the change is made, or what it is for."
    is_all_or_one = name in ("stop", "close") or re.match(r"staff [-+]1\b", commands[0])
    if is_all_or_one and not kinds & set(AMOUNTS) and (words := phrase_in(s.text, "by_some_degree")):
        yield f'Give the size that is meant by "{words}".'
    gives_nothing = s.says("only") or ("method" in kinds and "offer" not in kinds)
    if name == "workers" and s.says("talking_only") and gives_nothing:
        yield "The plan's workers give methods. For those who only counsel, try more demand."


def _by_direction(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    kinds, name = {token.kind for token in s.tokens}, name_of(commands[0])
    if name in SERVICES and (cause := next((t for t in s.tokens if (t.kind, t.value) == ("filler", "cause")), None)):
        yield f'It is not clear what "{cause.text}" changes here.'
    if name == "mobile" and commands[0].startswith("mobile cost") and not kinds & {"start", "if", "new", "offer"}:
        yield "That could be about a team that you have, or a new one. Give its days a month."
    if name == "workers" and re.search("(money|number) to (filler )*workers", s.shape):
        yield "That could be more for workers that you have, or the cost of new ones."
    if name in OUTLETS and phrase_in(s.text, "of_who_comes"):
        yield 'Give the share who would have come anyway, as in "a third of their clients would have come anyway".'
    if (
        commands[0].startswith("staff -")
        and len(commands) == 1
        and any(t.kind == "agency" and t.role == "to" for t in s.tokens)
    ):
        yield "That could be where they leave, or where they go."
    if commands[0].startswith(("funding +", "funding begins")) and (
        re.match("(filler )+offer (filler )*funder", s.shape) or phrase_in(s.text, "from_us")
    ):
        yield "That could be money that comes in, or goes out."
    if (
        name == "dropout"
        and re.search("share (of |filler )+(method|people)", s.shape)
        and not kinds & {"up", "down", "worse"}
    ):
        yield "That gives a level of dropout. Give the change in it, as a percentage."
    is_unnamed = name == "budget" and not kinds & {"budget", "funding", "money"}
    if (is_unnamed and s.says("a_figure")) or ((is_unnamed or name == "demand") and s.says("a_goal")):
        yield "It is not clear which figure changes. For a new goal, give it as a number."
    if name == "budget" and lacks_a_size(commands) and s.tokens[0].says("taking_out"):
        raise Unsure("That could be a cut, or no limit.", ["budget none", *commands])
    if name == "pay" and re.search("staff and (filler )?pay|pay and (filler )?staff (by )?share", s.shape):
        both = f"{commands[0].replace('pay', 'hours', 1)}; {commands[0]}"
        raise Unsure("That could be their pay, or their number too.", [both, *commands])
    if name == "budget" and s.says("a_staff_event"):
        yield "Give the change in staff by itself, as a number or a share."
    if name == "budget" and s.says("evenly") and len(commands) == 1:
        yield "To spread a change evenly, give it as a percentage."
    is_unmarked = s.tokens[0].kind == "because" and not kinds & {"and", *AMOUNTS, *TIMES}
    if is_unmarked or (commands[0].startswith("funding begins") and "people" in kinds):
        yield "It is not clear where the reason ends. Give the change by itself."
    if s.says("discount") and kinds & {"lose", "stop"}:
        yield "Give the rise in price that follows."
    if name in _OF_MONEY and lacks_a_size(commands) and name != "budget" and not kinds & {"up", "down", "lose"}:
        yield "Give the size of that change, as a percentage or an amount."
    if name == "staff" and any(
        token.says("one_more") and token.kind == "start" and token.role == "to" for token in s.tokens
    ):
        yield "That could be more staff or fewer."


def _of_some_sites(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """One agency may stand for many facilities, and a change to it is a change to them all."""
    name = name_of(commands[0])
    for one, two in pairwise(s.tokens):
        is_of_many = two.kind == "agency" and two.value.endswith("s") and len(s.session.agencies) > 1
        if is_of_many and (one.kind == "article" or one.says("some_of_them")) and name != "open":
            yield f'The plan holds "{two.value}" as one. Give the share of them that is meant.'
        if (
            name in ("staff", "workers", "mobile")
            and one.says("for_one")
            and two.kind in ("locality", "site", "agency")
        ):
            yield f'Give the number in all, as it is not known how many "{one.text} {two.text}" makes.'
    room = next((t for t in s.tokens if t.says("part_of_a_clinic") and t.kind != "agency"), None)
    if name == "close" and room:
        yield f'The plan does not keep "{room.text}" apart from the rest.'
    if name in ("stockout", "stop", "hours", "close") and (where := phrase_in(s.text, "out_of_town")):
        yield f'The plan does not keep what is "{where}" apart from the rest.'
    if name in ("open", "close"):
        return
    words = [token for token in s.tokens if token.kind not in ("at", "in")]
    for one, two in pairwise(words):
        if two.kind == "agency" and one.text.lower() in phrases_of("likening"):
            yield f'"{one.text} {two.text}" could be where the change is made, or only an example.'
        if (one.kind, two.kind) == ("new", "site"):
            yield f'It is not clear which is meant by "{one.text} {two.text}". Give its name.'
    for one, two in pairwise([NOTHING, *s.tokens]):
        is_a_site = two.kind == "site" or (two.kind == "agency" and len(s.session.agencies) == 1)
        is_a_few = one.kind == "article" or one.says("a_few")
        if is_a_site and name not in SERVICES and (is_a_few or (two.kind == "site" and two.says("a_tier"))):
            yield f'It is not clear which are meant by "{two.text}".'
    some = re.search(r"(share|number of) (of |filler |number )*(site|agency)", s.shape)
    whose = s.tokens[s.shape.count(" ", 0, some.end())] if some else None
    is_of_many = whose and (whose.kind == "site" or len(s.session.agencies) == 1) and not whose.text.endswith("'s")
    is_a_subject = some and not re.match(" (staff|hours|budget|cost|demand|people|pay|price)", s.shape[some.end() :])
    if is_of_many and is_a_subject and not (s.says("each") or s.says("every")) and ".in_stock" not in commands[0]:
        yield "That is a change at some of your facilities. Give what it comes to for all of them together."
    if s.tokens[-1].says("there") and not any(token.kind == "agency" for token in s.tokens):
        yield 'It is not clear where "there" is.'
    if name in ("mobile", "workers") and s.has("by_agency"):
        yield "Give the number for all of your facilities together."


def _are_hers(s: Sentence) -> bool:
    return any(one.says("her_own") and two.kind in ("number", "workers") for one, two in pairwise(s.tokens))


def _only_mentioned(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "the board asked about radio" and "drop Clinic C from the table"."""
    kinds = {token.kind for token in s.tokens}
    if words := phrase_in(s.text, "doubting"):
        yield f'"{words}" could mean that it does not happen. Nothing was done.'
    if words := phrase_in(s.text, "of_herself"):
        yield f'"{words}" is about you, and not the program. Nothing was done.'
    if (words := phrase_in(s.text, "an_errand", at_start=True)) and s.tokens[1:2] and s.tokens[1].kind != "for":
        yield f'"{words}" is not something that a plan can do. To try the change, begin with "what if".'
    if phrase_in(s.text, "defining_it") and s.tokens[-1].says("meaning") and name_of(commands[0]) in SERVICES:
        raise Unsure("That could be a question or a change.", [f"help {name_of(commands[0])}", *commands])
    is_of_people = name_of(commands[0]) in (*SERVICES, "staff")
    if is_of_people and (event := next((t for t in s.tokens if t.says("a_meeting") and t.role != "for"), None)):
        yield f'The plan holds no "{event.text}".'
    if s.tokens[0].kind in ("show", "plot") and name_of(commands[0]) in SERVICES and s.says("its_numbers"):
        yield "That could be a question or a change."
    if words := phrase_in(s.text, "a_what_if"):
        yield f'To take back "{words}", type undo, or name the change.'
    if table := next((token for token in s.tokens if token.says("a_table") and token is not s.tokens[0]), None):
        yield f'That could be about the "{table.text}", or a change to the plan.'
    if (words := phrase_in(s.text, "an_idiom")) and " ".join(split_words(s.text)).endswith(words):
        is_meant = name_of(commands[0]) in ("staff", "stockout") and s.says("out")
        yield from [] if is_meant else [f'It is not clear what "{words}" asks for. Nothing was done.']
    if any(one.kind in ("method", "agency") and two.says("taking_off") for one, two in pairwise(s.tokens)):
        yield "That could be a rise, or an end. Give the change itself."
    if name_of(commands[0]) == "workers" and s.says("training") and "method" not in kinds and _are_hers(s):
        yield "Say which methods they would begin to give."
    if kinds & {*AMOUNTS, "if", "start", "stop", "open", "stockout", "span"} or phrase_in(s.text, "proposing"):
        return
    if phrase_in(s.text, "talking") or (
        "reader" in kinds and not (kinds & {"up", "down", "lose"} or s.says("wanting"))
    ):
        yield "That mentions a change, and may not ask for it."


def _called_off(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """As in "it is no longer leaving", "cancel the closure" and "a smaller cut"."""
    first = next(token for token in s.tokens if token.kind not in ("filler", "if"))
    if (
        first.says("deleting")
        and first is not s.tokens[-1]
        and (s.tokens[-1].says("cutting") or s.tokens[-1].says("a_loss"))
    ):
        yield f'"{first.text}" could undo "{s.tokens[-1].text}". Give the change itself, or type undo.'
    *before, last = s.tokens
    if last.kind == "no":
        yield BY_SHADE["negated"].format(last.text)
    is_of_a_deed = any(token.kind in ("stop", "down", "lose", "start", "open") for token in before)
    if is_of_a_deed and last.kind == "stop" and last.says("cancelling") and before[-1].says("a_passive"):
        yield f'"{last.text}" could mean that it does not happen. Nothing was done.'
    words = (token for token in s.tokens if token.kind not in ("filler", "article", "plan", "share", "to", "of"))
    for one, two in pairwise(words):
        if (
            {one.kind, two.kind} <= {"stop", "lose", "down"}
            and one.text != two.text
            and not (one.says("away") or two.says("away"))
            and not (two.says("a_particle") or name_of(commands[0]) == "dropout")
        ):
            yield f'"{one.text}" could undo "{two.text}". Give the change itself, or type undo.'


def by_words(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    guards = _by_wording, _of_a_part, _for_a_purpose, _of_something_else, _by_direction, _of_some_sites
    for guard in (*guards, _only_mentioned, _called_off):
        yield from guard(s, commands)
