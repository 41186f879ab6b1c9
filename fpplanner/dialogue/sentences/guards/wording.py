"""Words that give a change another subject or another direction."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.dialogue.sentences.command_kinds import OF_MONEY, OUTLETS, SERVICES, is_of_money, name_of
from fpplanner.dialogue.sentences.guards.frames import misfit
from fpplanner.dialogue.sentences.rewording import months_of, without_its_end
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated, lacks_a_size
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, TIMES
from fpplanner.dialogue.sentences.words.vocabulary import has_shade, phrase_in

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
        words = phrase_in(s.text, shade)
        is_supposed = shade == "as_things_are" and has_shade(words, "asking_for") and phrase_in(s.text, "a_supposition")
        if words and not (is_supposed or (shade == "negated" and _is_of_a_size(s, words))):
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
        lasting = list(map(without_its_end, commands))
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
    if commands[0].startswith("hours +") and kinds & {"weekday", "part_of_day"} and phrase_in(s.text, "only_open"):
        yield "That could be more days, or its only days. Give the days or the hours a week."
    is_a_sum = name == "funding" or (name == "budget" and "lose" in kinds and not kinds & {"share", "down", "up"})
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


def _of_another_subject(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """The size may be that of an aim, as in "cut costs 10% by cutting staff", and not of the means."""
    name = name_of(commands[0])
    means = re.search(r"share .*(by|filler) (down|up) (filler )*(staff|input|pay|hours)", s.shape)
    if name in ("set", "pay") and means and (" by " in means[0] or phrase_in(s.text, "with_fewer")):
        yield "That size could be of the whole, or of the part that is to give it. Give one change, with its own size."
    if name == "set" and re.search("share (up |down )(new )?(people|demand)|(up|down) people (by )?share", s.shape):
        yield "That size is of the women who come. Try it as a change in demand, or as a goal."


def _of_another_kind(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    """The same words may be a goal, a question or another change."""
    name = name_of(commands[0])
    if name == "set" and re.search("reach (of )?number", s.shape):
        yield "That could be a goal. Give it in clients, users or CYP."
    if name == "set" and s.says("freezing") and "= -100%" in commands[0]:
        yield "What is frozen may stop, or stay level. In a plan it stays level unless you change it."
    if name == "offer" and phrase_in(s.text, "how_much", at_start=True) and not phrase_in(s.text, "a_cost"):
        raise Unsure("That could be a question or a change.", ["orders", *commands])
    if name == "funding" and s.says("also_a_cost") and not re.search("funding|pay|offer", s.shape):
        yield "That could be money that comes in, or goes out."
    if (
        name == "staff"
        and any(token.kind == "staff" and token.role in ("to", "for") for token in s.tokens)
        and "number" not in s.shape
    ):
        yield "Say how many of the staff that is."
    if name in ("stop", "close") and re.search("stop (show|plot) ", s.shape):
        yield "That could be about a table, or a change to the plan."
    if name == "offer" and phrase_in(s.text, "only_offer") and " at " not in commands[0]:
        yield "To offer no other method, stop each of them."
    is_of_costs = name == "costs" or ".costs." in commands[0]
    is_asked = phrase_in(s.text, "what_it_would", at_start=True) and re.search(
        "(up|down|share|measure) cost( in date)?$", s.shape
    )
    is_a_raise = s.says("raising") and re.search("(share|article|date) up", s.shape)
    if is_of_costs and (is_asked or is_a_raise):
        yield "That could be a change in costs, or ask what another change costs."
    if name == "stockout" and phrase_in(s.text, "off_the_list"):
        raise Unsure(
            "That could be a stock-out, or for good.",
            [f"stop {commands[0].split()[1]}{dated(months_of(commands[0])[0], None)}"],
        )
    if name == "open" and len(commands) > 1 and " cost " in commands[0] and not s.says("for_each"):
        yield "That cost could be for each of them, or for all."
    if name in ("workers", "staff") and re.search("(workers|staff) and (article|number) reader$", s.shape):
        yield f'The plan holds no "{s.tokens[-1].text}". Give that cost with theirs.'
    if name == "workers" and re.search("workers reader", s.shape):
        yield "The plan's workers give methods. Give any others as staff."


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
    if name in OF_MONEY and lacks_a_size(commands) and name != "budget" and not kinds & {"up", "down", "lose"}:
        yield "Give the size of that change, as a percentage or an amount."
    if name == "staff" and any(
        token.says("one_more") and token.kind == "start" and token.role == "to" for token in s.tokens
    ):
        yield "That could be more staff or fewer."


def by_words(s: Sentence, commands: Sequence[str]) -> Iterator[str]:
    for guard in (_by_wording, _of_something_else, _of_another_subject, _of_another_kind, _by_direction):
        yield from guard(s, commands)
