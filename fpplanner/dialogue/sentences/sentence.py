"""A sentence as a rule sees it. A rule takes the tokens that it understands, and any that matter must be taken."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from fpplanner.common.months import month_key, month_name, within_run
from fpplanner.common.numbers import plain_number, signed_percent
from fpplanner.common.text import quoted
from fpplanner.dialogue.sentences.words.tokens import ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import may_be_a_slip, phrase_in
from fpplanner.session.session import Session

MORE, LESS = "+?", "-?"  # in a command, a change whose size is still to be asked
ONCE_OR_AGAIN = "That could be once, or again each year."
_SOFT = (
    "filler",
    "article",
    "if",
    "and",
    "site",
    "people",
    "edge",
    "show",
    "plan",
    "reader",
    "both",
    "so_then",
    "because",
    "reach",
    "currency",
    *ROLES,
)
ACTIONS = (
    "up",
    "down",
    "lose",
    "start",
    "stop",
    "open",
    "offer",
    "times",
    "stockout",
    "ways",
    "command",
    "reach",
    "show",
    "plot",
)
# Words about the planner itself. In a sentence that calls one of its tools, those of another are no second request.
_OF_THE_PLANNER = (
    *("the_plan", "fitting", "agreeing", "tracking", "estimating", "importing", "figures", "looking_up", "needing"),
    *("using", "entering", "reviewing", "section", "merging", "together", "turning_on", "ways", "new", "why"),
)
_IN_A_LIST = ("and", "article", "method", "people", "for", "of", "no", "supplies", "demand", "dropout", "price")
_MOST_APART = 1000  # a count that does not stand by its noun. More may be money
_ENDING = ("until", "to", "before")
_SIGNS = {"up": 1, "down": -1, "lose": -1}


class Unsure(Exception):
    """The sentence has several readings."""

    def __init__(self, reason: str, commands: Sequence[str]) -> None:
        super().__init__(reason)
        self.commands = list(commands)


def lacks_a_size(commands: Sequence[str]) -> bool:
    return any(MORE in each or LESS in each for each in commands)


def dated(first: int | None, last: int | None) -> str:
    """The months as a command takes them."""
    ends = (("from", first), ("through", last))
    return "".join(f" {word} {month_key(month)}" for word, month in ends if month is not None)


@dataclass
class Sentence:
    session: Session
    scenarios: Sequence[str]
    text: str
    tokens: list[Token]
    yearly_budget: Callable[[], float]
    earlier: Sequence[str] = ()  # the commands of the first half, where this is the second
    taken: set[int] = field(default_factory=set)
    assumed: list[str] = field(default_factory=list)
    may_end: int | None = None  # the last month of a quarter or half year that the change is said to be "in"
    runs_on: str = ""  # what to tell her of a change "in 2028" that does not end then

    def _free(self, kinds: Sequence[str]) -> list[int]:
        return [i for i, token in enumerate(self.tokens) if token.kind in kinds and i not in self.taken]

    @property
    def _first_if(self) -> int:
        return next((i for i, token in enumerate(self.tokens) if token.kind == "if"), -1)

    @property
    def shape(self) -> str:
        """The kinds in their order, such as "start number staff", for a rule that goes by word order."""
        return " ".join(token.kind for token in self.tokens)

    @property
    def has_a_verb(self) -> bool:
        return self.has(*ACTIONS) or any(token.says("a_mild_verb") for token in self.tokens[:1])

    @property
    def goes_to_a_share(self) -> bool:
        """As in "cut it to a third"."""
        return self.has("down", "up") and any(token.kind == "share" and token.role == "to" for token in self.tokens)

    def has(self, *kinds: str) -> bool:
        return bool(self._free(kinds))

    def supposes(self, *kinds: str) -> bool:
        """As `has`, but after any "if". What stands before it is what she wants to see."""
        return any(place > self._first_if for place in self._free(kinds))

    def says(self, shade: str) -> bool:
        return any(token.says(shade) for token in self.tokens)

    def take(self, *kinds: str, where: Callable[[Token], bool] = lambda token: True) -> list[Token]:
        """All of these kinds."""
        found = [i for i in self._free(kinds) if where(self.tokens[i])]
        self.taken.update(found)
        return [self.tokens[i] for i in found]

    def calls(self, command: str) -> bool:
        return any((token.kind, token.value) == ("command", command) for token in self.tokens)

    def take_command(self, *names: str) -> list[Token]:
        return self.take("command", where=lambda token: token.value in names)

    def one(self, *kinds: str, where: Callable[[Token], bool] = lambda token: True) -> Token | None:
        found = next((i for i in self._free(kinds) if where(self.tokens[i])), None)
        if found is None:
            return None
        self.taken.add(found)
        return self.tokens[found]

    def before(self, *kinds: str) -> Callable[[Token], bool]:
        """Whether a token is followed by one of these, past any words such as "more" and "new"."""

        def test(token: Token) -> bool:
            place = next(i for i, each in enumerate(self.tokens) if each is token)
            later = (each.kind for each in self.tokens[place + 1 :] if each.kind not in ("up", "down", "new", "filler"))
            return next(later, "") in kinds

        return test

    def left_over(self) -> list[Token]:
        """What matters and is not taken. A measure before "if" only says what she wants to see."""
        watched = ("measure", "cost", "demand", "budget", "yearly", "up", "down", "lose", "command")
        pairs = enumerate(pairwise(self.tokens), 1)  # and so does one after "what does it do to"
        seen = {i for i, (one, two) in pairs if two.kind == "measure" and one.says("affecting")}
        # "At each clinic" changes what a count means, but not a percentage.
        soft = _SOFT if any(t.kind in ("number", "money") for t in self.tokens) else (*_SOFT, "by_agency", "by_method")
        return [
            token
            for i, token in enumerate(self.tokens)
            if i not in self.taken | seen
            and token.kind not in soft
            and not (i < self._first_if and token.kind in watched)
            if not (token.kind == "agency" and len(self.session.agencies) == 1)
        ]

    def in_doubt(self, reason: str, commands: Sequence[str]) -> Unsure:
        """A doubt about the whole sentence. Every word is taken, so that no later rule settles it by a guess."""
        self.taken = set(range(len(self.tokens)))
        return Unsure(reason, commands)

    def take_strays(self) -> None:
        """A question changes nothing, so a word that is not known does no harm, unless it may be a name or a typo."""
        kinds = [token.kind for token in self.tokens]
        for place, token in enumerate(self.tokens):
            is_beside_a_site = "site" in kinds[max(0, place - 1) : place + 2]
            may_be_a_name = token.role in ("at", "for", "in") or token.text[:1].isupper() * place or is_beside_a_site
            may_be_a_name = may_be_a_name or (token.says("a_later_time") and kinds[place - 1] == "and")
            if token.kind == "unknown" and not (may_be_a_name or may_be_a_slip(token.text) or place in self.taken):
                self.taken.add(place)
                self.assumed.append(f'"{token.text}" is left aside.')

    def take_small_talk(self, *kinds: str, strays: int = 0) -> None:
        """With these kinds, and stray words if there are no more than `strays`."""
        self.take(*_OF_THE_PLANNER, *kinds)
        if len(self._free(("unknown",))) <= strays:
            self.take_strays()

    def take_authority(self) -> None:
        """Who decides, as in "the county posts two nurses"."""
        is_its_doing = re.match("(filler |if )*funder (filler )*(start|stop|down|lose|up|move|workers) ", self.shape)
        if is_its_doing or re.search("(start|open|stop) by (filler )?funder", self.shape):
            self.one("funder", where=lambda token: token.says("authority"))

    # Amounts

    def direction(self) -> int:
        """1, -1, or 0 where the sentence says neither or both."""
        said = self._free(("up", "down", "lose"))
        said = [i for i in said if i > self._first_if] or said
        signs = {_SIGNS[self.tokens[i].kind] for i in said}
        signs |= {token.sign for token in self.tokens if token.sign}
        if len(signs) > 1:
            return 0
        sign = signs.pop() if signs else int(self.has("start"))
        self.take("up", "down", "lose", *(["start"] if sign > 0 else []))
        self.one("start", "offer", where=lambda token: bool(said) and token.says("causing"))  # floods bring it down
        return sign

    @property
    def way_to_a_level(self) -> int:
        """The direction of "goes up to" and "down to", whose words are otherwise only a preposition."""
        return bool(phrase_in(self.text, "going_up_to")) - bool(phrase_in(self.text, "down_to_it"))

    def change(self, command: str, of_whole: bool = False, past_to: bool = False) -> str:
        """A change in percent, such as +20%. With `of_whole`, "to 70%" is of what there is now.

        With `past_to`, "to" belongs to the verb, as in "get to 20% more".
        """
        is_only_so_much = self.says("only") and bool(re.search("share of", self.shape))  # only half of the staff
        of_whole = of_whole or bool(phrase_in(self.text, "of_now")) or (is_only_so_much and command.startswith("hours"))
        is_only_received = of_whole and not self.has("up", "down", "lose") and not any(t.sign for t in self.tokens)
        is_added = self.has("up", "down", "lose") or any(t.sign or t.says("enlarging") for t in self.tokens)
        sign = self.direction() * (is_added or not self.has("share"))  # to receive or to use a half is not to add it
        if times := self.one("times"):
            if sign * (times.value - 1) < 0:
                raise Unsure(
                    f'"{times.text}" can be read in two ways here.',
                    [command.format(signed_percent(f)) for f in (times.value, 1 / (times.value or 1))],
                )
            return signed_percent(times.value)
        if not (
            share := self.one(
                "share", where=lambda token: of_whole or past_to or token.role != "to" or token.says("half")
            )
        ):
            return {1: MORE, -1: LESS}.get(sign, "")
        is_far = share.value < (0.5 if not sign else 1 if sign > 0 else 0.3 * ("%" in share.text))
        if share.role == "to" and not past_to and (is_far or (sign < 0 and share.value >= 1)):
            readings = (share.value, 1 - share.value, 1 + share.value)
            raise Unsure(
                f'"to {share.text}" can be read in several ways.',
                [command.format(signed_percent(each)) for each in readings],
            )
        is_of_now = bool(phrase_in(self.text, "of_now")) or (
            of_whole and (self.before("of")(share) or share.role == "at")
        )
        if is_of_now and is_only_received:  # we are awarded 80% of the budget
            sign = 0
        is_said_so = bool(phrase_in(self.text, "of_now") or phrase_in(self.text, "we_get")) or is_only_so_much
        is_what_is_left = is_of_now and not sign and (share.value > 0.5 or is_said_so)
        is_a_half = share.value == 0.5 and "%" not in share.text and share.text[0].isalpha()
        if is_what_is_left or (share.role == "to" and not past_to) or (is_a_half and not (sign or self.says("plus"))):
            return signed_percent(share.value)
        if not sign:
            both = [
                command.format(signed_percent(1 + each * share.value)) for each in (-1, 1) if each * share.value >= -1
            ]
            raise Unsure(f'"{share.text}" could be more or less.', both)
        if share.value * sign < -1:
            raise Unsure("Nothing can fall by more than 100%.", [command.format("-100%")])
        return signed_percent(1 + sign * share.value)

    def count(self, *kinds: str) -> str:
        """The number that stands before one of these, or else the first."""
        counted, women = self.before(*kinds), self.before("people", "demand")
        token = self.one("number", where=lambda each: each.sign >= 0 and counted(each))
        token = token or self.one(
            "number", where=lambda each: each.sign >= 0 and each.value < _MOST_APART and not (each.role or women(each))
        )
        return plain_number(token.value) if token else ""

    def former(self) -> Token | None:
        """The first amount of "from 40 to 32". In "from 1.9 to 2.2 million" it is in millions too."""
        new = next((token for token in self.tokens if token.kind in ("number", "money") and token.role == "to"), None)
        if not (new and (old := self.one("number", "money", where=lambda token: token.role == "from"))):
            return None
        if not (old.value < 1000 <= new.value and new.text[-1].isalpha()):
            return old
        in_full = replace(old, value=old.value * (1e6 if new.value >= 1e6 else 1000))
        self.tokens = [in_full if token is old else token for token in self.tokens]
        return in_full

    # Places and methods

    def at(self) -> str:
        token = self.one("agency")
        return f" at {quoted(token.value)}" if token and len(self.session.agencies) > 1 else ""

    def methods(self) -> list[str]:
        """The plan's own. One that it lacks is left over, and so is one that is not in a list with the first."""
        found: list[str] = []
        last = 0
        for place in self._free(("method",)):
            own, between = self.tokens[place].value.own, self.tokens[last + 1 : place]
            is_listed = all(each.kind in _IN_A_LIST or each.says("hedge") for each in between)
            if own and (not found or set(own) <= set(found) or is_listed):
                self.taken.add(last := place)
                found += own
                if self.tokens[place].value.kind not in (*own, "") and self.tokens[place].says("one_of_a_family"):
                    self.assumed.append(f"{self.tokens[place].text} is taken for all of the plan's {own[0]}s.")
        if self.session.devices and self.take("long_acting"):
            found += self.session.devices
        return list(dict.fromkeys(found))

    def for_methods(self, keyword: str = "for") -> str:
        methods = self.methods()
        return f" {keyword} {quoted(', '.join(methods))}" if methods else ""

    # Times

    def _month(self, token: Token, not_before: int, is_last: bool) -> int:
        start = self.session.start
        if token.kind == "date":
            (month, year), further = token.value, (token.months - 1) * is_last
            if year is None:
                return int(not_before + (month - 1 - not_before) % 12 + further)
            found = year * 12 + (month or (12 if is_last else 1)) - 1 + further
            return int(max(found, start) if month is None and year == start // 12 else found)
        if token.kind == "span":
            return int(start + round(token.value) - is_last)
        start = token.begins or start
        return start + int({"soon": (token.value - 1) * is_last, "year": 12 * token.value + 11 * is_last}[token.kind])

    def deadline(self) -> int | None:
        token = self.one("date", "soon", "year", "span")
        if not token:
            return None
        month = self._month(token, self.session.start, is_last=True)
        is_a_new_year = token.role == "by" and not token.is_an_end and month in self.session.months[12::12]
        return month - is_a_new_year

    def by_steps(self) -> str:
        """As in "halve it by 2029". A step is a year's, so the first year is too soon."""
        times = [token for token in self.tokens if token.kind in TIMES]
        if [token.role for token in times] != ["by"] or times[0].kind == "span" or self.has("yearly"):
            return ""
        if (month := self._month(times[0], self.session.start, is_last=True)) not in self.session.months[12:]:
            return ""
        self.tokens = [Token("filler", None, "") if token is times[0] else token for token in self.tokens]
        return f" by {month_key(month)}"

    def period(self, is_passing: bool = False, can_end: bool = True) -> tuple[int | None, int | None]:
        """The first month and the last. Raises ValueError for one outside the forecast.

        What `is_passing`, as a stock-out is, lasts only for the month or the quarter that it is said to be in.
        """
        months, times = self.session.months, ("date", "soon", "year")
        first_token = self.one("date", where=lambda token: token.role not in _ENDING)
        first_token = first_token or self.one(*times, where=lambda token: token.role not in _ENDING)
        first_token = first_token or self.one("span", where=lambda token: token.role in ("in", "after"))
        last_token = self.one("date") or self.one(*times, where=lambda token: token.role in _ENDING)
        first = None
        if first_token:
            if first_token.kind == "date" and first_token.value[1] is None:
                first_token = self._with_year(first_token, last_token)
            is_after = first_token.role == "after" and first_token.kind != "span"
            is_after |= first_token.role == "by" and bool(phrase_in(first_token.text, "an_end"))
            first = within_run(months, self._month(first_token, months[0], is_after) + is_after)
            if first_token.kind == "soon":
                how = "by today's date" if first_token.begins else "with the plan"
                self.assumed.append(f'"{first_token.text}" begins {how}, in {month_name(first)}.')
        is_said_twice = first_token and last_token and not last_token.role and last_token.value == first_token.value
        if last_token and not is_said_twice:
            if last_token.role == "of":
                raise Unsure(f'It is not clear what part "{last_token.text}" plays here.', [])
            if (
                first_token
                and first_token.role == last_token.role == "in"
                and not self._are_listed(first_token, last_token)
            ):
                raise Unsure('Give its months as "from" the first, and "through" any last.', [])
            is_mid_to_mid = first_token is not None and first_token.is_mid and last_token.is_mid
            if first_token and is_mid_to_mid and first_token.value == last_token.value:
                raise Unsure('That is a part of a month. Give its length, as in "for 10 days in March".', [])
            is_back = last_token.role == "before" or is_mid_to_mid
            last = self._month(last_token, first or months[0], is_last=not is_back) - is_back
            if first_token and self._are_listed(first_token, last_token):
                if last_token.role in ("from", "after") or (last_token.role == "in" and not is_passing):
                    raise Unsure("That could be two changes. Ask for one at a time.", [])
                end_of_first = self._month(first_token, months[0], is_last=True)
                if self._month(last_token, end_of_first, is_last=False) > end_of_first + 1:
                    raise Unsure("Those dates do not follow one another. Ask for one at a time.", [])
            if first_token and first_token.text == last_token.text and first_token.text.isalpha():
                raise Unsure("That could be one month, or a year. Give the years.", [])
            if not first_token and (length := self._length("for")):  # for two months ending in July
                first = within_run(months, last + 1 - length)
            if first is not None and last < first:
                raise ValueError(f"The last month, {month_name(last)}, is before the first, {month_name(first)}.")
            return first, min(last, months[-1])
        if first_token and first_token.kind != "span" and not self.has("span"):
            is_a_month = first_token.kind == "date" and first_token.value[0]
            is_named = first_token.says("the_next_one") or first_token.says("the_present_one")
            is_short = first_token.kind == "soon" and first_token.value < 12 and is_named  # next month, and not "now"
            is_all_of_it = is_passing and (is_a_month or is_short) and first_token.role in ("in", "")
            end = min(self._month(first_token, months[0], is_last=True), months[-1])
            is_each_month = first_token.role == "of" and "monthly of date" in self.shape
            if first_token.role == "for" or is_all_of_it or is_each_month:
                return first, end
            is_in_it = first_token.role == "in" or (not first_token.role and first_token.months > 1)
            if is_in_it and not is_passing and (first_token.months > 1 or not is_a_month):
                self.may_end = end if is_a_month and end < months[-1] else None
                hint = f' To end it, add "through {month_name(end)}".' if can_end else ""
                self.runs_on = f"It holds from {month_name(first or months[0])} on.{hint}"
        length = self._length()
        return first, min((first or months[0]) + length - 1, months[-1]) if length else None

    def _length(self, role: str | None = None) -> int:
        """In whole months."""
        span = self.one("span", where=lambda t: t.value >= 1 and t.value == int(t.value) and role in (None, t.role))
        return int(span.value) if span else 0

    def _are_listed(self, first: Token, last: Token) -> bool:
        """As in "March and May", which leaves April out."""
        places = [place for place, token in enumerate(self.tokens) if token.text in (first.text, last.text)]
        is_joined = any(token.kind == "and" for token in self.tokens[places[0] : places[-1]])
        return is_joined and last.role not in _ENDING

    def _with_year(self, month: Token, last: Token | None) -> Token:
        """As in "March to May 2028" and "July next year"."""
        if last and last.kind == "date" and last.value[1] and (last.value[0] or last.role == "for"):
            year = last.value[1] - (month.value[0] > (last.value[0] or 12))
            return replace(month, value=(month.value[0], year))
        if (soon := self.one("soon", where=lambda token: token.value == 12)) and soon.begins:
            return replace(month, value=(month.value[0], self._month(month, soon.begins, is_last=False) // 12))
        return month

    def when(self, ends: bool = True) -> str:
        """Without `ends`, a last month is left over."""
        known = set(self.taken)
        first, last = self.period(can_end=ends)
        if last is not None and not ends:
            self.taken = known
        return dated(first, last if ends else None)
