"""What she says beside her request: a reason, or a remark before it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fpplanner.dialogue.sentences.command_kinds import AT_ONE_AGENCY, name_of, only_shows
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, ROLES, TIMES, Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, phrase_in

Split = tuple[str, str]  # the aside, and the request
_THINGS = (
    *("budget", "funding", "funder", "workers", "self_injection", "postpartum", "mobile", "radio", "staff", "hours"),
    *("weekday", "part_of_day", "day", "site", "agency", "method", "long_acting", "dropout", "demand", "population"),
    *("price", "cost", "supplies", "pay", "order", "report", "brief", "workbook", "pdf", "measure", "command"),
    *("people", "keep", "ways"),
)
_DECISIONS = ("workers", "mobile", "radio", "postpartum", "self_injection", "stockout")
_FORMS = ("plot", "workbook", "pdf", "by_agency", "by_method")
_FILES = ("brief", "export")
_BY_METHOD = (
    "costs",
    "demand",
    "dropout",
    "prices",
    "stop",
    "stockout",
    "offer",
    "workers",
    "mobile",
    "orders",
    "show",
    "why",
)
_LONGEST_SUBJECT, _SHORTEST_REASON = 6, 4  # words. "To teenagers" and "since last year" are no reasons
_IN_A_CAUSE = ("unknown", "filler", "article", "new", "up", "down", "package", "move", "people", "of", "in", "to")
# Each change that can have a cause, with the words of which the rest must then have one.
_CAUSED = {
    "demand": ("demand", "people"),
    "dropout": ("dropout", "people"),
    "stockout": ("method",),
    "prices": ("price", "cost"),
}
_DATED = ("date", "soon", "year")
_RESERVATIONS = ("not", "past", "among", "only", "if")


def reasons(text: str) -> Iterator[Split]:
    for found in re.finditer(rf"[,;]?\s+{any_of('so_then')}\s+(?!{any_of('degree')})", text, re.IGNORECASE):
        is_asked = phrase_in(text[found.end() :], "what_or_how", at_start=True)
        if not is_asked and re.match(
            rf"(?i)(\S+ ){{1,4}}{any_of('able')}", text[found.end() :]
        ):  # so that women can come
            yield text[found.start() :].strip(",; "), text[: found.start()]
        yield text[: found.start()], text[found.end() :]
    marks = rf"{any_of('because', 'in_order_to')}|,\s*{any_of('a_reason')}|^{any_of('opens_a_reason')}"
    for found in re.finditer(marks, text, re.IGNORECASE):
        reason, _, rest = text[found.end() :].partition(", ")
        yield f"{found[0]}{reason}".strip(", "), f"{text[: found.start()]} {rest}".strip()


def loose_reasons(text: str) -> Iterator[Split]:
    """Their marks have other senses too, so these are tried only where the whole is not understood."""
    lead = re.match(rf"(?i)({any_of('leads_a_reason')} [^,]+), (.+)", text)
    marks = re.finditer(rf"(?i) (?={any_of('trails_a_reason')} )", text)
    for reason, request in [*([lead.groups()] if lead else []), *((text[m.end() :], text[: m.start()]) for m in marks)]:
        if len(reason.split()) >= _SHORTEST_REASON or phrase_in(reason, "an_aim", at_start=True):
            yield reason, request


def remarks(text: str) -> Iterator[Split]:
    """Only before the request. What follows one may well narrow it, or take it back."""
    for found in re.finditer(r"(?:[.!?]+|;|\s[-–—]+)\s+(?!\d)", text):
        yield text[: found.start()], text[found.end() :]
    if said := re.match(rf"(\S+ ){{1,4}}{any_of('proposing_it')}", text, re.IGNORECASE):  # whose idea it is
        yield said[0], text[said.end() :].strip()


def causes(text: str) -> Iterator[Split]:
    """The subject of "longer waits drive dropout up 6%", and the rest."""
    for verb in re.finditer(rf"(?i)\s+((?:{any_of('about_to')}\s+)?){any_of('bringing_about')}(?= )", text):
        subject = text[: verb.start()]
        is_finite = verb[1] or verb[0].endswith("s") or subject.endswith("s")
        is_a_dropout = re.match(rf"(?i)\s+{any_of('dropout')}", text[verb.start() :])  # it is they who drop out
        if (
            is_finite
            and not is_a_dropout
            and len(subject.split()) <= _LONGEST_SUBJECT
            and not re.search("[,;:.?]", subject)
        ):
            yield subject, text[verb.start() + 1 + len(verb[1]) :]


def is_only_a_cause(subject: Sequence[Token], rest: Sequence[Token], commands: Sequence[str]) -> bool:
    """Whether the subject names nothing that a plan holds, and the rest a change that something outside brings."""
    is_a_name = len(subject) == 1 and subject[0].text[0].isupper() and not subject[0].text.endswith("s")
    if not subject or is_a_name or subject[0].kind in ROLES or not _kinds(subject) <= set(_IN_A_CAUSE):
        return False
    if any(token.says("in_a_clause") for token in subject) or len(commands) != 1:
        return False
    if any(token.says("its") for token in rest):  # the chemists raise their prices
        return False
    return bool(_kinds(rest) & set(_CAUSED.get(name_of(commands[0]), ())))


def _kinds(tokens: Sequence[Token]) -> set[str]:
    return {token.kind for token in tokens}


def _methods(tokens: Sequence[Token]) -> set[object]:
    return {token.value for token in tokens if token.kind == "method"}


def is_beside_the_point(aside: Sequence[Token], request: Sequence[Token], is_a_reason: bool) -> bool:
    """Whether the request names all that it needs, and the aside no amount, time, name or method that it may mean."""
    said, asked = _kinds(aside), _kinds(request)
    is_quantified = any(token.kind in AMOUNTS and not token.says("a_pronoun") for token in aside)
    subject = next((token for token in aside if token.kind != "because"), None)
    is_plural = subject is not None and subject is aside[0] and subject.text.endswith("s") and "'" not in subject.text
    names = [t for t in aside if t.kind == "unknown" and (not is_plural if t is subject else t.text[0].isupper())]
    may_name_a_place = bool(names) and not aside[-1].says("proposing_it")
    return not (
        is_quantified
        or (
            any(token.says("theirs") for token in request)
            and any(t.text[0].isupper() for t in aside[1:] if t.kind in ("funder", "unknown"))
        )
        or (may_name_a_place and not (is_a_reason and "agency" in asked and "agency" not in said))
        or not asked & set(_THINGS)
        or (said & set(TIMES) and not (asked & set(TIMES) and is_a_reason))
        or (said & set(_DATED) and not asked & set(_DATED))  # a length alone would begin with the plan
        or not _methods(aside) <= _methods(request)
        or said & set(_FORMS)
        or ("ways" in said - asked and aside[0].says("a_purpose"))  # so that it hurts least
        or (any(token.says("an_event") for token in aside) and sum(token.kind in TIMES for token in request) < 2)
        or {"agency", "stop"} <= said
        or ((said & set(_RESERVATIONS) or (said - asked) & set(_DECISIONS)) and not is_a_reason)
    )


def adds_nothing_to(commands: Sequence[str], reason: Sequence[Token], request: Sequence[Token]) -> bool:
    """Whether a request that is read by itself has its own value for each that its reason could give it."""
    said, asked, names = _kinds(reason), _kinds(request), set(map(name_of, commands))
    if any(token.says("pointing_back") for token in request) or said & {
        "agency",
        "if",
        "share",
        "money",
        "times",
        *_FORMS,
    }:
        return False
    if any(one.kind == "number" and two.kind in (*_THINGS, "up", "new") for one, two in pairwise(reason)):  # a goal
        return False
    if "number" in said and (said & {"cost", "pay", "price", "quantity"} or any(t.says("held") for t in reason)):
        return False
    has_its_methods = _methods(reason) <= _methods(request) or not names & set(_BY_METHOD)
    has_its_time = not said & set(TIMES) or bool(asked & set(_DATED))
    has_its_time &= not any(t.says("an_event") for t in reason) or sum(t.kind in TIMES for t in request) > 1
    if all(name in _FILES or only_shows(name) for name in names):
        is_of_a_loss = bool(said & {"funder", "funding"} and said & {"stop", "lose", "down"}) and names & set(_FILES)
        return has_its_methods and not is_of_a_loss and (has_its_time or "orders" not in names)
    is_anywhere = "agency" in asked or any(token.says("we") for token in request)
    is_anywhere |= not names & {*AT_ONE_AGENCY, "close", "open"} - {"postpartum", "self-injection"}
    has_a_name = any(token.kind == "unknown" and token.text[0].isupper() for token in reason[1:])
    subject = [token.kind for token in reason if token.kind != "because"][:2]
    is_a_name = subject in (["unknown", "filler"], ["unknown", "site"])  # it may be a clinic
    has_its_source = not names & {"budget", "funding", "cut"} or "funder" in asked or "funder" not in said
    has_its_size = "number" not in said or bool(asked & set(AMOUNTS))
    return (
        has_its_methods
        and has_its_time
        and has_its_source
        and has_its_size
        and (is_anywhere or not (has_a_name or is_a_name))
    )
