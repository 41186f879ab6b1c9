"""The short form of a decision: COMMAND [VALUE] [KEYWORD VALUE]..., with a question for each part left out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fpplanner.analysis.changes.present import Months, Present, is_squeezed, months_between, yearly_budget
from fpplanner.analysis.changes.price_levels import PAY, level, stretches
from fpplanner.analysis.changes.resources import with_fixed_costs
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.whatif import relative_factor
from fpplanner.catalog.input import SHARE, Unit, money
from fpplanner.catalog.library import ASSUMED, named_outright
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.months import month_key, month_name
from fpplanner.common.numbers import parse_amount, plain_number, signed_percent, tidy
from fpplanner.common.text import listing, name_words, quoted
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.question import Question
from fpplanner.dialogue.words import month_question, read_last_month, read_month
from fpplanner.report.document import Block, Number, Report
from fpplanner.session.checks import checked
from fpplanner.session.defaults import library_entry
from fpplanner.session.remarks import ASSUMPTIONS, HOW_SURE, OWN_ESTIMATE, PURPOSE, UNSURE_BY, with_listed
from fpplanner.session.session import Session

EVERYWHERE = "all of them"
_FAR = 30  # times the cost on offer: she is asked whether she means it
_UNTRIED = ("workers", "mobile", "radio", "postpartum", "self-injection", "open", "offer")
_OF_STAFF = ("staff", "hours", "cut", "funding")  # these have settled it
_A_YEAR = re.compile(r"(?i)\s*(?:(?:a |per |/ ?)(?:year|yr|annum)|yearly|annually)$")
_A_MONTH = re.compile(r"(?i)\s*(?:(?:a |per |/ ?)(?:month|mo)|monthly)$")
Read = Callable[[Session, str], Any]  # raises ValueError


class NotAForm(PlanError):
    """The words after a command are not its short form. They may be a sentence."""


def refuse_a_trifle(conversation: Conversation, money: float) -> None:
    """She may mean a percentage, or millions. In a script it is what it says."""
    if money and not conversation.is_a_script and yearly_budget(conversation.outline) > 100 * abs(money):
        amount = plain_number(abs(money))
        raise NotAForm(f'"{amount}" is very little for this program. Write a percentage, or the amount in full.')


def read_count(session: Session, text: str) -> float:
    if "%" in text or not 0 <= (count := parse_amount(text)) < 1e15:
        raise ValueError(f'"{text}" should be a count or an amount.')
    return count


def read_signed(session: Session, text: str) -> float:
    if text[:1] not in ("+", "-"):
        read_count(session, text)  # its own error, if that is no amount
        raise ValueError(f"Write +{text} for more, or -{text} for fewer.")
    return read_count(session, text[1:]) * (-1 if text[0] == "-" else 1)


def read_share(session: Session, text: str) -> float:
    if not (text.endswith("%") and 0 <= (share := parse_amount(text)) <= 1):
        raise ValueError(f'"{text}" should be a percentage, up to 100%.')
    return share


def read_change(session: Session, text: str) -> float:
    """A factor."""
    if (factor := relative_factor(text)) is None or factor > 1000:
        raise ValueError("Give a change, such as +20% or -20%.")
    return factor


def read_agency(session: Session, text: str) -> str:
    if not (own := [each for each in session.agencies if text.casefold() in (each.casefold(), name_words(each))]):
        raise ValueError(f'The plan has no agency "{text}". {did_you_mean(text, session.agencies)}')
    return own[0]


def _is_in_the_plan(session: Session, name: str) -> bool:
    """Jadelle is a plan's implant, but Paragard is not its hormonal IUD."""
    if not ((meant := named_outright(name)) and (own := library_entry(session, session.method_named(name) or ""))):
        return False
    return own.key in (meant.key, meant.family) or name.casefold().rstrip("s") == meant.family


def read_methods(session: Session, text: str) -> tuple[str, ...]:
    names = [text] if text in session.methods else [each.strip() for each in text.split(",")]
    if unknown := [name for name in names if not (name in session.methods or _is_in_the_plan(session, name))]:
        raise ValueError(f'The plan has no method "{unknown[0]}". {did_you_mean(unknown[0], session.methods)}')
    return tuple(dict.fromkeys(session.method_named(name) or "" for name in names))


def read_name(session: Session, text: str) -> str:
    return text


def _one_of(keyword: str, *choices: str) -> Read:
    def read(session: Session, text: str) -> str:
        if text not in choices:
            raise ValueError("Write " + " or ".join(f'"{keyword} {each}"' for each in choices) + ".")
        return text

    return read


def _nothing(session: Session, text: str) -> bool:
    if text:
        raise ValueError(f'"{text}" is not understood here.')
    return True


_READERS: dict[str, Read] = {
    "from": read_month,
    "through": read_last_month,
    "at": read_agency,
    "to": read_agency,
    "like": read_agency,
    "for": read_methods,
    "giving": read_methods,
    "named": read_name,
    "women": read_signed,
    "yearly": _nothing,
    "full": _nothing,
    "by": read_last_month,
    "staff": _one_of("staff", "shrink", "stay", "move", "grow"),
    "pay": _one_of("pay", "stays"),
    "sites": _one_of("sites", "stay"),
    **dict.fromkeys(("each", "cost", "price", "deliveries", "new", "setup", "of", "weeks"), read_count),
    **dict.fromkeys(("anyway", "send", "using", "share", "gain", "takes"), read_share),
    **dict.fromkeys(("effect", "demand"), read_change),
}


KEYWORDS = frozenset(_READERS)


def _for_a_month(read: Callable[[str], float], text: str) -> float:
    """She may know it for a year."""
    amount, is_yearly = _A_YEAR.subn("", text)
    return read(amount) / 12 if is_yearly else read(_A_MONTH.sub("", text))


def _written(read: Read, value: Any) -> str:
    """As it would be typed."""
    if read in (read_month, read_last_month):
        return month_key(value)
    if read is read_share:
        return f"{plain_number(100 * value, 6)}%"
    if read is read_change:
        return signed_percent(value)
    if isinstance(value, int | float) and value is not True:
        return f"{'+' if read is not read_count and value >= 0 else ''}{plain_number(value, 12)}"
    text = "" if value is True else ", ".join(value) if isinstance(value, tuple | list) else str(value)
    return text if text.endswith("%") or not text else quoted(text)


class Form:
    """All that was typed is read at once, so that a line that is no such form fails before any question."""

    def __init__(self, conversation: Conversation, text: str, first: Read | None, keywords: str) -> None:
        self.conversation, self.session, self.text = conversation, conversation.session, text
        self.assumptions: list[str] = []
        self._months: Months | None = None
        parts: dict[str, list[str]] = {"": []}
        for word in re.findall(r'"[^"]*"|[^\s"]+', text):
            if word.lower() in keywords.split() and word.lower() not in parts:
                parts[word.lower()] = []
            else:
                parts[next(reversed(parts))].append(word.strip('"'))
        years = {str(month // 12) for month in self.session.months}
        if (value := " ".join(parts[""])) in years:
            raise NotAForm(f'"{value}" could be a year. Write "from {value}", or the amount as {int(value):,}.')
        self._readers = readers = {"": first or _nothing} | {key: _READERS[key] for key in keywords.split()}
        self._defaults: set[str] = set()  # the keywords whose figure on offer she took
        try:
            self.typed: dict[str, Any] = {
                key: readers[key](self.session, " ".join(own)) for key, own in parts.items() if own or key
            }
        except ValueError as error:
            raise NotAForm(str(error)) from None

    def get(self, keyword: str, question: Question) -> Any:
        if keyword not in self.typed:
            answers, asked = self.conversation.answers, (question.text, question.shown_default)
            is_known = keyword and asked in answers  # two commands of one sentence may ask the same
            self.typed[keyword] = answers[asked] = answers[asked] if is_known else self.conversation.asker.ask(question)
            self._defaults |= {keyword} if self.typed[keyword] == question.default else set()
        return self.typed[keyword]

    def took_the_default(self, keyword: str) -> bool:
        return keyword in self._defaults

    def _figure(self, keyword: str, question: Question, shown: Callable[[float], str]) -> float:
        """A figure with a default is an assumption, and is noted with its source."""
        value = float(self.get(keyword, question))
        if question.default is not None:
            is_hers = value != question.default or (question.tip == ASSUMED and not self.took_the_default(keyword))
            source = OWN_ESTIMATE if is_hers else question.tip
            self.assume(question.text, shown(value), source)
        return value

    def assume(self, question: str, answer: str, source: str = OWN_ESTIMATE) -> None:
        """It goes in the brief's annex."""
        self.assumptions.append(f"{question.partition('?')[0]}? {answer} [{source}]")

    def count(self, keyword: str, text: str, default: float | None = None, source: str = ASSUMED) -> float:
        question = number_question(text, "A rough figure will do.", Unit("a number"), default and tidy(default, 2))
        return self._figure(keyword, replace(question, unit="", tip="" if default is None else source), plain_number)

    def share(
        self, keyword: str, text: str, default: float, source: str = ASSUMED, words: Callable[[str], str] = str
    ) -> float:
        """`words` takes from her answer any that are not the share."""
        plain = number_question(text, source, SHARE, default)
        question = replace(plain, tip=source, read=lambda answer: plain.read(words(answer)))
        return self._figure(keyword, question, lambda share: f"{plain_number(100 * share, 3)}%")

    def change(self, keyword: str, text: str, default: str = "", source: str = ASSUMED) -> float:
        def read(answer: str) -> float:
            is_more = " more " in text and default.startswith("+") and answer[:1].isdigit()  # the question says so
            return read_change(self.session, f"+{answer}" if is_more else answer)

        offered = read(default) if default else None
        question = Question(text, "", "such as +20% or -20%", offered, default, read, tip=source if default else "")
        return self._figure(keyword, question, signed_percent)

    def money(self, keyword: str, text: str, default: float, source: str = ASSUMED, by_month: bool = False) -> float:
        """Nothing, in a plan with no costs."""
        if "costs" not in self.session.options:
            return 0.0
        offered, currency = tidy(default, 2), self.session.value("costs.currency")
        help, likely = "The figure on offer is drawn from this plan's costs.", (0, _FAR * offered) if offered else None
        question = number_question(text, help, money(""), offered, likely)
        question = replace(question, read=partial(_for_a_month, question.read)) if by_month else question
        question = replace(question, unit=currency, default_text=self.shown(offered), tip=source)
        return self._figure(keyword, question, self.shown)

    def shown(self, amount: float) -> str:
        return str(
            Number(amount, "money" if amount >= 10 or not amount else "price", self.session.value("costs.currency"))
        )

    def with_set_up(
        self, changed: Session, now: Present, agency: str | None, what: str, usual: float, rule: str
    ) -> Session:
        """A cost that comes once, in the first month."""
        cost = self.money(
            "setup", f"What does it cost to start {what}, for training and equipment?", usual, f"{ASSUMED}: {rule}"
        )
        since = max(now.since, (agency and changed.value("opens", agency)) or 0)  # a closed agency has no costs
        first = months_between(changed, since, since + 1)
        return with_fixed_costs(changed, now, cost, agency, first, "costs.start_up")

    def agency(self, among: Sequence[str] = ()) -> str | None:
        """All of them, unless she names one. Only a command with nothing after it asks."""
        if self.text or len(among := among or self.session.agencies) == 1:
            return self.typed.get("at")
        choice = self.conversation.asker.pick("Where?", {EVERYWHERE: "Everywhere"} | {each: each for each in among})
        if choice != EVERYWHERE:
            self.typed["at"] = choice
        return self.typed.get("at")

    def methods(self) -> Sequence[str]:
        everything = self.session.methods
        if self.text or len(everything) == 1:
            return self.typed.get("for", everything)  # type: ignore[no-any-return]
        choice = self.conversation.asker.pick(
            "Which method?", {EVERYWHERE: "All of them"} | {m: self.session.method_label(m) for m in everything}
        )
        return everything if choice == EVERYWHERE else [choice]

    def months(self, default: int | None = None, text: str = "From which month?", always: bool = False) -> Months:
        if always or default is not None or not self.text:
            self.get("from", month_question(self.session, text, default or self.session.start))
        since, last = self.typed.get("from", self.session.start), self.typed.get("through")
        if last is not None and last < since:
            raise PlanError("The last month is before the first.")
        return Months(since=since, until=None if last is None or last >= self.session.months[-1] else last + 1)

    def present(self) -> tuple[Present, Months]:
        self._months = months = self.months()
        return Present(self.session, months["since"]), months

    def as_planned(self, now: Present) -> Present:
        """The plan itself sizes a cost on offer, as one nurse is like another whatever has been tried since."""
        plan = self.conversation.now.plan
        same = Present(plan, now.since) if plan is not self.session and now.since in plan.months else now
        return same if same.of("visits") and (same.of("cost") or not now.of("cost")) else now

    def pay_since(self, planned: Present) -> float:
        """What the changes in hand have done to pay."""
        return level(self.session, PAY, planned.since) / (level(planned.session, PAY, planned.since) or 1)

    def need_costs(self) -> None:
        if "costs" not in self.session.options:
            raise PlanError('This needs costs. Type "add costs" first.')

    def named(self, methods: Sequence[str]) -> str:
        return listing(map(self.session.method_words, methods))

    def _in_full(self, name: str) -> str:
        """With her own answers, so that a follow-up keeps them."""
        if self._readers[""] is read_name:  # its words are several things
            return f"{name} {self.text}"
        own = (key for key in self._readers if self.typed.get(key, False) is not False and key not in self._defaults)
        parts = (each for key in own for each in (key, _written(self._readers[key], self.typed[key])))
        return " ".join(filter(None, [name, *parts]))

    def done(self, name: str, purpose: str, changed: Session, *said: Block | str, is_good: bool = True) -> Report:
        """`purpose` is the change in a few words, for the brief. Its place and months are added here.

        `is_good`: it is meant to add care, so a limit that holds it back is pointed out.
        """
        if agency := self.typed.get("at"):
            purpose += f" at {name_words(agency)}"
        if self.typed.get("from", self.session.start) > self.session.start:
            purpose += f" from {month_name(self.typed['from'])}"
        if "through" in self.typed:
            purpose += f" through {month_name(self.typed['through'])}"
        before = self.conversation.outline
        if after := forecast(checked(changed), detail=False) if name in _UNTRIED else None:
            had, has = (each.whole_run("cyp") or 0 for each in (before, after))
            size = f"{UNSURE_BY:.0%} either way, or {tidy(UNSURE_BY * abs(has - had), 2):,.0f} CYP"
            self.assume(HOW_SURE, size, f"{ASSUMED}, and counted in the likely range")
        later = stretches(changed, "costs.fixed", self._months) if self._months else ()
        if ("cost" in self.typed or name == "radio") and any(rise != 1 for rise, _ in later):
            said = (*said, "That cost is at the first month's prices, and rises with the plan's other costs.")
        changed = with_listed(with_listed(changed, PURPOSE, [purpose]), ASSUMPTIONS, self.assumptions)
        effect = self.conversation.change(changed, f"{name} {self.text}".strip(), *said, is_good=is_good, known=after)
        self.conversation.was_asked([self._in_full(name)])
        hint = 'Type "keep NAME" to keep it as a scenario, "brief" to write it up, or undo.'
        if name not in _OF_STAFF and is_squeezed(before, self.conversation.outline):
            hint = f"Type resize to fit staff and hours to the budget, which may refuse fewer women. {hint}"
        return replace(effect, hint=hint)


def more_or_less(factor: float, more: str = "more", less: str = "less") -> str:
    """20% more"""
    return f"{signed_percent(round(factor, 3))[1:]} {more if factor >= 1 else less}"
