"""From text to tokens: actions, things, amounts, places and times."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from fpplanner.common.months import this_month
from fpplanner.common.numbers import parse_amount
from fpplanner.dialogue.sentences.words.dates import with_time_words
from fpplanner.dialogue.sentences.words.fiscal_years import by_the_governments_year, fiscal_year
from fpplanner.dialogue.sentences.words.instead import in_place_of
from fpplanner.dialogue.sentences.words.neighbors import settled
from fpplanner.dialogue.sentences.words.proper_names import with_a_as_a_name, with_funders
from fpplanner.dialogue.sentences.words.spans import (
    as_one_range,
    counted_from_today,
    in_a_fiscal_year,
    in_a_plan_year,
    with_its_year,
    with_waits,
)
from fpplanner.dialogue.sentences.words.tokens import (
    NOTHING,
    ROLES,
    TIMES,
    Calendar,
    Token,
    composed,
    written_date,
)
from fpplanner.dialogue.sentences.words.vocabulary import (
    Topic,
    Vocabulary,
    any_of,
    general_sense,
    has_shade,
    phrase_in,
    split_words,
)

_LONGEST_PHRASE, _MOST_ODDS = 12, 10
_AFTER_ODDS = ("people", "method", "demand", "measure", "postpartum", "self_injection", "site")
_ENDING = r"\.(?i:csv|tsv|txt|xlsx?|xlsm|json|toml|html|docx|pdf)"
_FILE = re.compile(rf"""((?<!\w)(?:"[^"]+{_ENDING}"|'[^']+{_ENDING}')|[^\s,;"'(]+{_ENDING}(?!\w))""")
_MARKS = {"%": "percent", ",": "and", ";": "and", "=": "to", "&": "and"}
_NARROWED_BY_ONLY = ("unknown", "people", "demand", "measure", "staff", "weekday", "part_of_day")
_SERVICES = ("workers", "mobile", "radio", "postpartum", "self_injection", "staff", "hours")
_BEFORE_A_SERVICE = ("number", "article", "span", "start", "up", *_SERVICES[:-2])  # "pay for nurses" may be their pay


def _is_in_the_us(vocabulary: Vocabulary) -> bool:
    """Elsewhere the seasons may be other months."""
    return bool((country := vocabulary.session.country) and country.code == "USA")


def _may_end_in_an_article(words: list[str], first: int, phrase: list[str], vocabulary: Vocabulary) -> bool:
    """As in "two evening clinics a week", where the plan has a Clinic A."""
    is_a_name = len(phrase) == 2 and phrase[1] == "a" and [kind for kind, _ in vocabulary.senses(phrase)] == ["agency"]
    before, after = " ".join(words[max(0, first - 1) : first]), " ".join(words[first + 1 : first + 3])
    is_described = has_shade(before, "hedge") or general_sense(before) in ("number", "weekday", "part_of_day")
    is_a_rate = general_sense(after) in ("daily", "weekly", "monthly", "yearly")
    return is_a_name and (is_described or is_a_rate or phrase[0].endswith("s"))


def _may_end_in_a_count(words: list[str], first: int, phrase: list[str], vocabulary: Vocabulary) -> bool:
    """As in "out of implants 3 months", where the library has an "implant 3"."""
    is_a_method = len(phrase) > 1 and [kind for kind, _ in vocabulary.senses(phrase)] == ["method"]
    after = " ".join(words[first + len(phrase) :][:1])
    return (
        is_a_method and phrase[-1].isdecimal() and (after == "%" or general_sense(after) in ("unit", "percent", "day"))
    )


def _phrases(typed: Sequence[str], vocabulary: Vocabulary, topic: Topic) -> Iterator[Token]:
    """The longest phrase at each place."""
    first, is_shouted = 0, sum(word[0].isupper() for word in typed) > 2 + 2 * sum(word[0].islower() for word in typed)
    words = [vocabulary.respelled(word) for word in typed]
    while first < len(words):
        phrases = (words[first : first + length] for length in range(min(_LONGEST_PHRASE, len(words) - first), 0, -1))
        phrase = next((each for each in phrases if vocabulary.senses(each, topic)), [words[first]])
        phrase = phrase[:1] if re.fullmatch(r"\w's", phrase[0]) else phrase  # A's week is not "a week"
        phrase = phrase[:-1] if _may_end_in_an_article(words, first, phrase, vocabulary) else phrase
        phrase = phrase[:-1] if _may_end_in_a_count(words, first, phrase, vocabulary) else phrase
        text = " ".join(phrase)
        is_titled = first and phrase_in(words[first - 1], "if") and "".join(typed[first + 1 : first + 2]).istitle()
        opens = not first or is_titled  # there a capital says nothing
        senses = (() if opens or is_shouted else vocabulary.lettered(text)) or vocabulary.senses(phrase, topic)
        if first and len(text) == 1 and text.isupper() and has_shade(words[first - 1], "a_label"):  # Plan B
            senses = (("unknown", None),)
        first += len(phrase)
        for kind, value in senses:
            kind = ("quarter" if _is_in_the_us(vocabulary) else "unknown") if kind == "season" else kind
            yield Token("foreign" if kind == "currency" and vocabulary.is_foreign(value) else kind, value, text)
        if not senses and (fiscal := fiscal_year(text, vocabulary.session, vocabulary.guesses)):
            yield fiscal
        elif not senses:
            yield _single(text, country.code if (country := vocabulary.session.country) else "")


def _single(word: str, country: str) -> Token:
    if word in _MARKS or word in "+-":
        return Token(_MARKS.get(word, "sign"), word, word)
    if re.fullmatch(r"\d{4}[-/].*|.*/(19|20)\d\d|.*/.*/.*", word):
        return written_date(word, country)
    try:
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", word):  # a thousand, or a little over one
            return Token("unknown", None, word)
        return Token("share" if "/" in word else "number", parse_amount(word), word)
    except ValueError:
        return Token("unknown", None, word)


def _only_then(tokens: list[Token]) -> list[Token]:
    """A time with "only" is for that time alone. The word adds nothing to a place or a method."""
    done = list(tokens)
    is_a_price = any(token.kind in ("price", "cost", "pay") for token in tokens)
    if any(token.says("once") for token in tokens) and not is_a_price:  # a one-off grant is for its year. A rise stays
        done = [
            replace(t, role="for") if t.kind == "date" and t.role in ("", "in") and not t.value[0] else t for t in done
        ]
    times = [token for token in tokens if token.kind in TIMES]
    is_one_month = len(times) == 1 and times[0].kind == "date" and times[0].value[0] and times[0].role == "in"
    is_an_event = any(token.says("an_event") and token.role not in ("after", "until") for token in tokens)
    is_an_event &= not any(token.says("lasting") for token in tokens)
    is_undone = len(times) == 1 and times[0].role == "in" and any(token.says("undone") for token in tokens)
    if is_undone or (is_one_month and is_an_event):  # closed in March for repairs
        done = [replace(t, role="for") if t is times[0] else t for t in done]
    for place, token in enumerate(tokens):
        if token.kind != "only" and not token.says("just"):
            continue
        later = (i for i in range(place + 1, len(tokens)) if tokens[i].kind not in (*ROLES, "filler"))
        beside = [i for i in (place - 1 if token.kind == "only" else -1, next(later, -1)) if i >= 0]
        for i in beside:
            if tokens[i].kind in ("date", "soon", "year") and tokens[i].role in ("", "in", "for"):
                done[i] = replace(tokens[i], role="for")
        if not any(tokens[i].kind in _NARROWED_BY_ONLY for i in beside):
            done[place] = replace(token, kind="filler")
    return done


def _without_counts_of_all(tokens: list[Token]) -> list[Token]:
    """The number adds nothing to "all 22 facilities" or "the other two sites", as it does to "3 of our 22"."""
    counts = {
        place
        for place, (one, two, three) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False), 1)
        if one.says("before_a_total") and two.kind == "number" and three.kind in ("site", "agency")
        if place < 2 or tokens[place - 2].kind != "of"
    }
    return [token for place, token in enumerate(tokens) if place not in counts]


def _with_one_of_a_size(tokens: list[Token]) -> Iterator[Token]:
    """ "Another million" is another one million."""
    for before, token in pairwise([NOTHING, *tokens]):
        if (
            token.kind == "size"
            and before.kind in ("start", "up")
            and (before.says("further") or before.says("one_more"))
        ):
            yield Token("number", 1, "")
        yield token


def _with_odds(tokens: list[Token]) -> list[Token]:
    """ "Two in five" is a share, where it is of women, and not "two in five months"."""
    for place, (one, joint, two) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False)):
        later = [
            token.kind for token in tokens[place + 3 :] if token.kind not in ("of", "to", "article", "filler", "new")
        ]
        is_a_part = one.kind == two.kind == "number" and 0 < one.value < two.value <= _MOST_ODDS and not one.sign
        if is_a_part and joint.says("among_so_many") and (later or ["people"])[0] in _AFTER_ODDS:
            share = Token("share", one.value / two.value, f"{one.text} {joint.text} {two.text}")
            return _with_odds([*tokens[:place], share, *tokens[place + 3 :]])
    return tokens


def _paid_for(tokens: list[Token]) -> list[Token]:
    """To fund a service, or to budget for it, is to start it."""
    first = next((place for place, token in enumerate(tokens) if token.kind not in ("filler", "if")), len(tokens))
    for last in (first + 2, first + 1):
        verb, rest = " ".join(token.text for token in tokens[first:last]), tokens[last:]
        kinds = {token.kind for token in rest}
        is_a_service = kinds & set(_SERVICES) and not kinds & {"share", "times", "down", "lose", "stop"}
        if (
            is_a_service
            and phrase_in(verb, "paying_for") == verb
            and rest[rest[0].says("the")].kind in _BEFORE_A_SERVICE
        ):
            return [*tokens[:first], Token("start", None, verb), *rest]
    return tokens


def _with_files(text: str, vocabulary: Vocabulary, topic: Topic) -> Iterator[Token]:
    """A file's name is kept as typed, and its value is its ending."""
    for place, piece in enumerate(_FILE.split(text)):
        if place % 2:
            yield Token("file", piece.strip("\"'").rpartition(".")[2].lower(), piece)
        else:
            yield from _phrases(split_words(piece), vocabulary, topic)


def _calendar(text: str, vocabulary: Vocabulary) -> Calendar:
    """Outside the US the day comes first, so "Jan 28" is a month and a year."""
    month, country = any_of("a_month_name"), vocabulary.session.country
    has_days = bool(re.search(rf"(?i){any_of('on')} {month} \d|{month} (1?\d|2[0-5]) \w+ {month} 2[89]\b", text))
    guesses = vocabulary.guesses or bool(country and country.code != "USA")
    return Calendar(vocabulary.session.months, guesses and not has_days, has_days)


def scan(text: str, vocabulary: Vocabulary, topic: Topic = "senses") -> list[Token]:
    tokens = by_the_governments_year(_scanned(text, vocabulary, topic), vocabulary.session, today := this_month())
    return counted_from_today(tokens, vocabulary.session.months, today)


@lru_cache(maxsize=32)
def _scanned(text: str, vocabulary: Vocabulary, topic: Topic) -> list[Token]:
    calendar = _calendar(text, vocabulary)
    tokens = with_a_as_a_name(with_funders(list(_with_files(text, vocabulary, topic))), vocabulary)
    tokens = list(with_time_words([token for token in tokens if not token.says("calendar")]))
    tokens = composed(_with_odds(list(_with_one_of_a_size(tokens))), calendar)
    told_apart = list(settled(_paid_for(_without_counts_of_all(tokens)), calendar))
    dated = in_a_plan_year(in_a_fiscal_year(told_apart, calendar), calendar)
    return _only_then(in_place_of(with_its_year(as_one_range(with_waits(dated)))))
