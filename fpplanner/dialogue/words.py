"""Finding measures, inputs, names and months in what a manager types."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from fpplanner.analysis.measures import MEASURES, measure_called
from fpplanner.analysis.periods import Period
from fpplanner.analysis.results import Results
from fpplanner.catalog import INPUTS
from fpplanner.catalog.choices import PROGRAMS
from fpplanner.catalog.input import Axis, Input
from fpplanner.catalog.library import LIBRARY
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.months import MONTH_NAMES, month_name, parse_month, this_month, within_run
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.question import Question
from fpplanner.session.describe import show_field
from fpplanner.session.edits import Target, find
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import Label

_ALL = "all of them"
_EXACT = 5  # the best score of a match
# What a word means when it stands alone, though it is in the names of several inputs.
USUALLY = {
    "capacity": "capacity.visits",
    "requests": "general.requests",
    "new patients": "general.requests",
    "walk ins": "general.requests",
    "outreach": "outreach.calls",
    "retention": "continuation",
    "return rate": "continuation",
    "return rates": "continuation",
    "continuation rate": "continuation",
    "continuation rates": "continuation",
    "follow up": "follow_up.calls",
    "advertising": "advertising.spending",
    "target group": "population.size",
    "lead time": "supplies.lead_months",
}
_FILLER = {"the", "of", "at", "for", "in", "a", "an", "is", "are", "to", "so", "many", "few", "high", "low", "there"}
_DATE = r"\d{4}(?:-\d{1,2})?|[A-Za-z]{3,9}(?: \d{4})?"
_WHEN = re.compile(rf"(?:\s+from\s+({_DATE})(?: on)?)?(?:\s+(?:until|through)\s+({_DATE}))?\s*$", re.IGNORECASE)
_A_SPAN = re.compile(
    r"(?i)\b(?:in )?(\d{4}-\d{1,2}|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \d{4}|\d{4})\b"
)


@lru_cache(maxsize=4096)
def _plain_words(text: str) -> tuple[str, ...]:
    text = text.lower().replace("post-partum", "postpartum").replace("follow-up", "follow up")
    return tuple(word for word in re.findall(r"[^\W_]+", text) if word not in _FILLER)


def words_of(text: str) -> list[str]:
    return list(_plain_words(text))


def take_name(text: str, names: Iterable[str]) -> tuple[str | None, str]:
    """The longest of the names that the text holds, and the text without it."""
    for name in sorted(names, key=len, reverse=True):
        if match := re.search(rf"(?<!\w){re.escape(name).replace('_', '[_ ]')}(?!\w)", text, re.IGNORECASE):
            return name, f"{text[: match.start()]} {text[match.end() :]}"
    return None, text


def take_places(session: Session, text: str) -> tuple[dict[str, str], str]:
    """The agency and the method that the text names, and the rest of it."""
    within = {}
    for kind, names in (("agency", session.agencies), ("method", session.methods)):
        name, text = take_name(text, names)
        if name is not None:
            within[kind] = name
    method, rest = _take_brand(session, text)
    if method and within.get("method", method) == method:
        within["method"], text = method, rest
    return within, text


def _take_brand(session: Session, text: str) -> tuple[str | None, str]:
    """The plan's method that the text calls by a brand or another of its names, and the text without that."""
    names = [name for method in LIBRARY.values() for name in (method.key, *method.names, *method.brands)]
    spelled = re.sub(r"(?<=[^\W\d])[-_](?=\w)", " ", text)
    name, rest = take_name(spelled, [name.replace("_", " ") for name in names])
    own = name and session.method_named(name)
    return (own, rest) if own else (None, text)


def read_month(session: Session, text: str) -> int:
    """A month of the run: 2027-07, July 2027, 2028 for its January, or July for the first July."""
    text = text.strip()
    named = [i for i, name in enumerate(MONTH_NAMES) if len(text) > 2 and name.startswith(text.title())]
    if named:
        month = session.start + (named[0] - session.start) % 12
    elif re.fullmatch(r"\d{4}", text):
        month = parse_month(f"{text}-01")
        month = session.start if month // 12 == session.start // 12 else month
    else:
        month = parse_month(text)
    return within_run(session.months, month)


def read_last_month(session: Session, text: str) -> int:
    """The same, but a year stands for its December, even where the run ends sooner."""
    month = read_month(session, text)
    return month - month % 12 + 11 if text.isdecimal() else month


def take_months(session: Session, text: str) -> tuple[str, int | None, int | None]:
    """The text without "from MONTH through MONTH", the first month, and the month after the last."""
    match = _WHEN.search(text)
    assert match is not None
    since = read_month(session, match[1]) if match[1] else None
    last = read_last_month(session, match[2]) if match[2] else None
    if since is not None and last is not None and last < since:
        raise PlanError("The last month is before the first.")
    return text[: match.start()], since, None if last is None else last + 1


def take_span(session: Session, text: str) -> tuple[str, slice | None]:
    """The text without any month or year, and the months of the run that it names."""
    if not (when := _A_SPAN.search(text)):
        return text, None
    first, last = read_month(session, when[1]), min(read_last_month(session, when[1]), session.months[-1])
    return text.replace(when[0], " "), slice(first - session.start, last - session.start + 1)


def period_in(words: Iterable[str]) -> Period | None:
    """The shortest that the words name."""
    named = {word.removesuffix("ly") for word in words}
    periods: tuple[Period, ...] = ("month", "quarter", "year")
    return next((period for period in periods if period in named), None)


def _as_answered(session: Session, text: str) -> int:
    """Also "from July" and "next July", which goes by today's date as it does in a sentence."""
    word, _, rest = text.strip().lower().partition(" ")
    if word == "next" and rest.title() in MONTH_NAMES:
        soonest = max(this_month() + 1, session.start)
        return within_run(session.months, soonest + (MONTH_NAMES.index(rest.title()) - soonest) % 12)
    return read_month(session, rest if rest and word in ("from", "in", "starting") else text)


def month_question(session: Session, text: str, default: int) -> Question:
    help = "Write it like 2027-07 or July 2027."
    return Question(
        text, help, "year and month", default, month_name(default), lambda each: _as_answered(session, each)
    )


def ask_since(asker: Asker, session: Session, text: str) -> int | None:
    """The month in which a change starts, or None for the whole forecast."""
    month: int = asker.ask(replace(month_question(session, text, -1), default_text="the whole forecast"))
    return month if month > 0 else None


def _covers(typed: list[str], words: Iterable[str]) -> bool:
    known = set(words)
    return all(any(word.startswith(each.removesuffix("s") or each) for word in known) for each in typed)


def find_measure(asker: Asker, results: Results, text: str) -> str:
    """By its name or some words of its label; with no words, from a list."""
    typed, measures = words_of(text), results.measures
    if (called := measure_called(" ".join(typed))) in measures:
        return called
    exact = [name for name, each in measures.items() if typed in (words_of(name), words_of(each.label))]
    near = [name for name, each in measures.items() if _covers(typed, words_of(f"{name} {each.label}"))]
    if not (exact or near):
        name = "_".join(typed)
        return results.measure(name if name in MEASURES else text.strip()).name  # raises, with a suggestion
    if exact or len(near) == 1:
        return (exact or near)[0]
    return asker.pick("Which measure?", {name: measures[name].label for name in near})


def match_inputs(session: Session, text: str) -> list[Target]:
    """The inputs that a path, a symbol or a few words could mean; the best matches only."""
    text = text.strip()
    if "." in text and text.split(".")[0] in {entry.parts[0] for entry in INPUTS}:
        return [find(session, text)]
    within, text = take_places(session, text)
    service, text = take_name(text, session.named("services"))
    visit = re.search(r"\bvisit (\d{1,2})\b", text)
    state, text = take_name(
        text.replace(visit[0], " ") if visit else text, ("never", "ever") if session.states != "simple" else ()
    )
    typed = words_of(text)
    owners = {"agencies": within.get("agency"), "methods": within.get("method"), "services": service}
    named: dict[Axis, Label] = {
        "agency": owners["agencies"],
        "method": owners["methods"],
        "state": state,
        "visit": (visit and int(visit[1])) or None,
    }
    scored: list[tuple[int, Target]] = []
    for item in session.fields():
        entry = item.input
        own: Axis | None = {"agencies": "agency", "methods": "method"}.get(entry.owner)  # type: ignore[assignment]
        where = {axis: label for axis, label in named.items() if label is not None and axis != own}
        program = next((word for word in typed if word in PROGRAMS and "program" in entry.axes), None)
        if program:
            where = {"program": program, **where}
        if (
            owners.get(entry.owner) in (None, item.owner)
            and set(where) <= set(entry.axes)
            and (not service or entry.owner == "services")
        ):
            scored.append((_score(item, [word for word in typed if word != program]), Target(item, where)))
    best = max((score for score, _ in scored), default=0)
    if best < _EXACT and any(_score(Field(entry), typed) == _EXACT for entry in _switched_off(session)):
        return []  # with no outreach, "outreach calls" are not the cost of one
    return [target for score, target in scored if score == best > 0]


def _switched_off(session: Session) -> list[Input]:
    return [entry for entry in INPUTS if entry.option and entry.option not in session.options]


def _score(item: Field, typed: list[str]) -> int:
    entry = item.input
    key = words_of(entry.key)
    if not typed:
        return 1
    if typed == [entry.symbol.lower()] or sorted(typed) in (sorted(key), sorted(words_of(entry.label))):
        return _EXACT
    if USUALLY.get(" ".join(typed)) == entry.key:
        return _EXACT
    if typed == words_of(entry.parts[-1]):
        return 4
    if _covers(typed, key):
        return 3
    everything = [*key, *words_of(f"{entry.label} {item.owner}")]
    return 2 if _covers(typed, everything) else int(_covers(typed, [*everything, *words_of(entry.question)]))


def inputs_called(text: str) -> list[Input]:
    """Those of the whole catalog that the words name best, and not merely by their question."""
    scores = {entry.key: _score(Field(entry), words_of(text)) for entry in INPUTS}
    return [entry for entry in INPUTS if scores[entry.key] == max(scores.values()) > 1]


def find_inputs(
    asker: Asker, session: Session, text: str, several: bool = True, agency: str | None = None
) -> list[Target]:
    """The input that the user means, asking where it is unclear. With `several`, it may be every agency's."""
    while not text.strip():
        help = "A few words are enough, such as: requests, pill continuation, or capacity. Enter lists them all."
        text = asker.ask(Question("Which input?", help, "a few words", "*", "a list of them all"))
    targets = match_inputs(session, text)
    if not targets:
        raise PlanError(_not_found(session, text))
    kinds = {target.field.input.key: target.field for target in targets}
    if len(kinds) > 1:
        names = {key: show_field(Field(item.input)) for key, item in kinds.items()}
        key = asker.pick("Which of these?", names)
        targets = [target for target in targets if target.field.input.key == key]
    targets = [target for target in targets if target.field.owner == agency] or targets
    if len(targets) == 1:
        return targets
    owners = {target.field.owner: target.field.owner for target in targets}
    choice = asker.pick(
        f"The {targets[0].field.input.label}: for which?", ({_ALL: "All of them"} if several else {}) | owners
    )
    return [target for target in targets if choice in (_ALL, target.field.owner)]


def _not_found(session: Session, text: str) -> str:
    typed = words_of(take_places(session, text)[1])
    for entry in _switched_off(session):
        if _score(Field(entry), typed) > 1:
            return f'That belongs to an option that is off. Type "add {entry.option}" first.'
    vocabulary = {word for item in session.fields() for word in words_of(f"{item.input.key} {item.input.symbol}")}
    odd = next((word for word in typed if not _covers([word], vocabulary)), "")
    hint = did_you_mean(odd, sorted(vocabulary) if odd else (), "Type inputs to list them.")
    return f'No input matches "{text.strip()}". {hint}'
