"""The phrases that a sentence may hold: the language's own, and the plan's names."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import Any, Literal

from fpplanner.analysis.measures import MEASURES
from fpplanner.catalog import INPUTS
from fpplanner.catalog.library import LIBRARY
from fpplanner.dialogue.sentences.words.spelling import (
    SHORTEST_TYPO,
    is_a_word,
    near,
    nearest,
    slips_between,
    with_another_first_letter,
)
from fpplanner.report.topics import TITLES
from fpplanner.session.defaults import library_entry
from fpplanner.session.scenarios import BASE
from fpplanner.session.session import Session

Stems = tuple[str, ...]
Senses = tuple[tuple[str, Any], ...]  # each a kind and its value
Lexicon = dict[Stems, Senses]
Topic = Literal["senses", "measures", "tools"]  # the table of the language's file that is looked in first

_WORD = re.compile(
    r"\d{4}-\d\d?(?:-\d\d?)?(?![\d%])|(?<![^\s(])[-+](?=\s?[$€£]?\d)|(?<![\w.])\.\d+|\d+(?:[.,/]\d+)*|[^\W\d_]+(?:'[a-z]+)?|[%$€£,;=]|(?<=\s)[+&](?=\s)",
    re.I,
)
_SHORTEST_STEM = 3
_MORE, _LESS = ("up", "start"), ("down", "stop", "lose")
_RIVALS = dict.fromkeys(_MORE, _LESS) | dict.fromkeys(_LESS, _MORE) | {"filler": ("size", "number", "part", "times")}
_EVERYDAY = ("left", "reported", "due", "recovered")  # measures whose names mostly mean something else


@dataclass(frozen=True)
class MethodName:
    own: tuple[str, ...]  # the plan's methods that it stands for
    kind: str  # the library's


@cache
def _language() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("english.toml").read_text("utf-8"))


@lru_cache(maxsize=8192)
def split_words(text: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("’−–", "'--"))
    text = re.sub(r"(?<=\s)'(\d\d)\b", r"20\1", text)  # July '28
    text = re.sub(r"(?<=\d)\s?/[=-](?![\w\s]?\d)", f" {word_for('currency:shilling')} ", text)  # 150/=
    text = re.sub(r"\b(?i:(fy|cy)) ?(\d\d)\b", r"\1 20\2", text)
    return tuple(_WORD.findall(re.sub(r"/\s?(?=(?i:[ywdqa][a-z]|mo|mth))", " per ", text)))


@lru_cache(maxsize=8192)
def stem(word: str) -> str:
    word = word.casefold()
    word = word.removesuffix("'s")
    for ending, new in (each.split(":") for each in _language()["endings"]):
        if word.endswith(ending) and len(word) - len(ending) >= _SHORTEST_STEM and not word.endswith("ss"):
            word = word.removesuffix(ending) + new
    return word[:-1] if len(word) > _SHORTEST_STEM and word[-1] == word[-2] and word.isalpha() else word


@lru_cache(maxsize=8192)
def stems(phrase: str) -> Stems:
    return tuple(map(stem, split_words(phrase)))


def is_a_participle(phrase: str) -> bool:
    ending = _language()["participle"]
    return any(word.endswith(ending) and word != stem(word) for word in phrase.casefold().split()[:1])


def _phrases(text: str) -> list[str]:
    return [each.strip() for each in text.split(",")]


@cache
def _left_out() -> list[str]:
    return _phrases(_language()["left_out"])


def _short_form(phrase: str) -> str:
    """As in "comes to end". Two words alone may well mean something else, as "until end" does before a month."""
    words = phrase.split()
    kept = [word for word in words[1:-1] if word not in _left_out()]
    return " ".join([words[0], *kept, words[-1]]) if kept else phrase


def _with_short_forms(phrases: list[str]) -> list[str]:
    return list(dict.fromkeys([*phrases, *map(_short_form, phrases)]))


@cache
def _shade(name: str) -> set[Stems]:
    return set(map(stems, _with_short_forms(_phrases(_language()["shades"][name]))))


def has_shade(text: str, name: str) -> bool:
    return stems(text) in _shade(name)


@cache
def any_of(*names: str) -> str:
    """A pattern for the phrases of these shades or senses, with the very endings listed."""
    listed = _language()["senses"] | _language()["shades"]
    phrases = sorted(_with_short_forms(_phrases(", ".join(listed[name] for name in names))), key=len, reverse=True)
    return rf"\b(?:{'|'.join(phrases)})\b"


def phrase_in(text: str, name: str, at_start: bool = False) -> str:
    """The words of a text that have a shade, however other phrases would divide them."""
    found = re.search(f"{'^' if at_start else ''}{any_of(name)}", " ".join(split_words(text)), re.IGNORECASE)
    return found[0] if found else ""


@cache
def phrases_of(name: str) -> list[str]:
    """Of a sense or a shade."""
    return _phrases((_language()["shades"] | _language()["senses"])[name])


@cache
def _in_full() -> dict[str, str]:
    return {short: word for word, own in _language()["short_forms"].items() for short in _phrases(own)}


def slips() -> dict[str, str]:
    return dict(_language()["slips"])


def frame_parts() -> dict[str, str]:
    return dict(_language()["parts"])


def question_frames(table: str) -> dict[str, list[str]]:
    return dict(_language()[table])


def word_for(name: str) -> str:
    return phrases_of(name)[0]


def may_be_a_slip(text: str) -> bool:
    """Of a word that is not known. One that is in no dictionary was meant to be another, which may matter."""
    return text.isalpha() and not is_a_word(text, _language()["dictionary"])


def general_sense(phrase: str) -> str:
    """What it would mean if it were no name of the plan's."""
    return str(_fixed("senses").get(stems(phrase), (("", None),))[0][0])


def spelled(words: Iterable[str]) -> Stems:
    """The key of a phrase as it is written, which comes before that of its stems: "note" is not "not"."""
    return ("", *(word.casefold() for word in words))


def _senses(key: str) -> Senses:
    parts = (each.partition(":") for each in key.split())
    return tuple((kind, float(value) if value[:1].isdigit() else value or None) for kind, _, value in parts)


@cache
def _method_names(key: str) -> list[str]:
    method = LIBRARY[key]
    return _phrases(_language()["methods"].get(method.key, method.key)) + [
        name.replace("_", " ")
        for name in (*([method.label] if "(" not in method.label else []), method.key, *method.names, *method.brands)
    ]


@cache
def _listed(table: str) -> list[tuple[str, Senses]]:
    return [(phrase, _senses(key)) for key, text in _language()[table].items() for phrase in _phrases(text)]


@cache
def _tools() -> list[tuple[str, Senses]]:
    labels = [(entry.label, entry.key) for entry in INPUTS if entry.is_numeric and "reported" not in entry.key]
    counts = Counter(label for label, _ in labels)
    return [*((label, (("input", key),)) for label, key in labels if counts[label] == 1), *_listed("tools")]


@cache
def _measures() -> list[tuple[str, Senses]]:
    named = [(topic, topic) for topic in TITLES]
    for name, each in MEASURES.items():
        named += [(phrase, name) for phrase in (re.sub(r"\(.*\)", "", each.label), name.replace("_", " "), *each.words)]
    named += [(phrase, name) for name, text in _language()["measures"].items() for phrase in _phrases(text)]
    return [(phrase, (("measure", name),)) for phrase, name in named if phrase not in _EVERYDAY]


def _lexicon(phrases: Iterable[tuple[str, Senses]]) -> Lexicon:
    """A later phrase wins over an earlier one."""
    split = [(words, senses) for phrase, senses in phrases if (words := split_words(phrase))]
    return {key: senses for words, senses in split for key in (tuple(map(stem, words)), spelled(words))}


@cache
def _fixed(topic: Topic) -> Lexicon:
    phrases = _measures() if topic == "measures" else _tools() if topic == "tools" else _listed(topic)
    shorter = [(short, senses) for phrase, senses in phrases if (short := _short_form(phrase)) != phrase]
    return _lexicon([*shorter, *phrases])


@lru_cache(maxsize=8192)
def _only_shares_a_stem(word: str) -> bool:
    """As "don" does with "done", and "mare" with "Mar". Such a word may be a slip for one that matters."""
    listed, ending = _fixed("senses"), _language()["silent_ending"]
    others = (spelled([word + ending]), spelled([word.removesuffix(ending)]))
    senses = (listed[each][0] for each in others if each in listed)
    return spelled([word]) not in listed and any(each == ("filler", None) or each[0] == "month" for each in senses)


def _words_in(phrases: Iterable[str]) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", " ".join(phrases).casefold()))


@cache
def _known_words() -> set[str]:
    inputs = (f"{entry.key} {entry.label}" for entry in INPUTS)
    return _words_in([*(phrase for phrase, _ in (*_listed("senses"), *_measures())), *inputs])


class Vocabulary:
    def __init__(self, session: Session, scenarios: Sequence[str], guesses: bool = False) -> None:
        """With `guesses`, "stuff" is "staff" and "Jan 28" is in 2028. A change that is read so is only offered."""
        self.session, self.guesses = session, guesses
        self._respelled: dict[str, str] = {}
        methods, agencies = list(self._methods()), list(self._agencies())
        inputs = list(self._inputs())
        self._names = [*methods, *agencies, *inputs]
        general = _fixed("senses")
        # "Self-injection" is a decision before it is a method, and the only agency may be called "the clinic".
        own = {
            key: senses
            for key, senses in _lexicon(methods).items()
            if general.get(key, [[""]])[0][0] != "self_injection"
        }
        own |= {
            key: senses for key, senses in _lexicon(agencies).items() if len(session.agencies) > 1 or key not in general
        }
        run_together = {name: "".join(split_words(name)) for name in session.agencies if " " in name}  # ClinicB
        own |= {
            spelled([word]): (("agency", name),)
            for name, word in run_together.items()
            if spelled([word]) not in general
        }
        self._own = _lexicon(inputs) | own
        saved = _lexicon((name, (("scenario", name),)) for name in scenarios if name != BASE)
        self._in_order: dict[Topic, tuple[Lexicon, ...]] = {
            "senses": (self._own, general, _fixed("measures")),
            "measures": (self._own, _fixed("measures"), general),
            "tools": (saved, self._own, _fixed("tools"), _fixed("measures"), general),
        }

    def senses(self, words: Sequence[str], topic: Topic = "senses") -> Senses:
        """The plan's names come first. Among measures, "cost" is one before it is something to change."""
        keys = (spelled(words),) if _only_shares_a_stem(words[0]) else (spelled(words), tuple(map(stem, words)))
        return next((lexicon[key] for lexicon in self._in_order[topic] for key in keys if key in lexicon), ())

    def lettered(self, word: str) -> Senses:
        """The agency that a capital letter stands for, though the letter may be a word too."""
        own = [each for each in self.session.agencies if len(word) == 1 and word.isupper() and word in each.split()]
        return (("agency", own[0]),) if len(own) == 1 else ()

    def is_foreign(self, currency: str) -> bool:
        own = self.senses(split_words(self.session.value("costs.currency")))
        return own != (("currency", currency),) and (bool(own) or currency in ("dollar", "euro"))

    def halves(self, text: str) -> Iterator[tuple[str, str]]:
        """The text on each side of each word that can join two requests."""
        for joint in re.finditer(
            rf"[,;]?\s+(?:{any_of('and', 'but')}|[+&])\s|(?:[,;]|(?<!\.\w)\.)\s", text, re.IGNORECASE
        ):
            yield text[: joint.start()], text[joint.end() :]

    def _methods(self) -> Iterator[tuple[str, Senses]]:
        session = self.session
        kinds = {method: library_entry(session, method) for method in session.methods}
        for known in LIBRARY.values():
            family = tuple(method for method, own in kinds.items() if own and own.family == known.key)
            exact = tuple(method for method, own in kinds.items() if own is known)
            for name in _method_names(known.key):
                is_general = family and (stems(name) == stems(known.family) or has_shade(name, "any_iud"))
                own = family if is_general else exact
                # Jadelle may stand for the plan's only implant, but a copper IUD is not a hormonal one.
                if not own and known.family != "iud" and not has_shade(name, "a_minor_brand"):
                    own = tuple(filter(None, [session.method_named(name)]))
                yield name, (("method", MethodName(own, known.key)),)
        for method, entry in kinds.items():
            if not entry or method != entry.key:
                yield method, (("method", MethodName((method,), entry.key if entry else "")),)

    def _inputs(self) -> Iterator[tuple[str, Senses]]:
        """Where a plan has outreach calls, "outreach" is those, and no mobile team."""
        if "outreach" in self.session.options:
            yield word_for("outreach_days"), (("mobile", None),)
            yield from ((phrase, (("input", "outreach.calls"),)) for phrase in _phrases(_language()["shades"]["calls"]))
        for service in self.session.named("services") if "services" in self.session.options else ():
            if stems(service) not in _fixed("senses"):
                yield service, (("input", f"services.share {service}"),)

    def _agencies(self) -> Iterator[tuple[str, Senses]]:
        """By the whole name, or by any word of it that is no other name's and means nothing else."""
        words = {agency: split_words(agency) for agency in self.session.agencies}
        counts = Counter(stem(word) for own in words.values() for word in set(own))
        for agency, own in words.items():
            for word in own if len(own) > 1 else ():
                if counts[stem(word)] == 1 and word.isalpha() and (stem(word),) not in _fixed("senses"):
                    yield word, (("agency", agency),)
        for agency in words:
            yield from ((name, (("agency", agency),)) for name in (agency.replace("&", word_for("and")), agency))

    @cached_property
    def _spellings(self) -> tuple[list[str], list[str]]:
        """The everyday words, and the rarer ones for the planner's tools."""
        everyday = {*_known_words(), *_words_in(phrase for phrase, _ in self._names)}
        return sorted(everyday), sorted(_words_in(phrase for phrase, _ in _listed("tools")))

    def respelled(self, word: str) -> str:
        """The known word that a typo is nearest to."""
        if word not in self._respelled:
            self._respelled[word] = self._nearest(word)
        return self._respelled[word]

    def mended(self, text: str) -> str:
        """With its typos put right, but for any in quotes or in a file's name."""

        def word(found: re.Match[str]) -> str:
            if not found[1] or (known := self.respelled(found[1])) == found[1]:
                return found[0]
            return known.capitalize() if found[1][0].isupper() else known

        return re.sub(r'"[^"]*"|\S*[._]\w+|[^\W\d_]+\d{4}\b|([^\W\d_]+)', word, text)

    def _is_another_brand(self, word: str, known: str) -> bool:
        """Brands are alike, so one that is two slips from a known one may be another product."""
        is_a_method = any(kind == "method" for kind, _ in self.senses([known]))
        return is_a_method and not is_a_word(known, _language()["dictionary"]) and slips_between(word, known) > 1

    def _has_a_rival(self, word: str, best: str) -> bool:
        """As "trin" has in "trim" beside "train", and "doen" in "dozen" beside "done"."""
        forms, kind = near(word, self._spellings[0]), general_sense(best)
        rivals = {general_sense(form) for form, slips in forms.items() if slips <= forms.get(best, 1)}
        return bool(rivals & set(_RIVALS.get(kind, ())))

    def _nearest(self, word: str) -> str:
        if word.casefold() in _in_full() and word.casefold() not in _words_in(phrase for phrase, _ in self._names):
            return _in_full()[word.casefold()]
        is_known = any((stem(word),) in each for each in (_fixed("senses"), _fixed("tools"), self._own))
        if is_known or spelled([word]) in self._own or not word.isalpha() or len(word) < SHORTEST_TYPO:
            return word
        letter = word.casefold()[0]
        everyday, rarer = ([each for each in own if each[0] == letter] for own in self._spellings)
        if stem(word) in map(stem, everyday + rarer):
            return word
        best = nearest(word, everyday) or nearest(word, rarer) or with_another_first_letter(word, self._spellings[0])
        if len({self.senses([each]) or stem(each) for each in best}) != 1 or self._has_a_rival(word, best[0]):
            return word
        if not self.guesses and self._is_another_brand(word, best[0]):
            return word
        may_guess = self.guesses and general_sense(best[0]) != "month"  # Marcus is not March
        return best[0] if may_guess or not is_a_word(word, _language()["dictionary"]) else word


@lru_cache(maxsize=4)
def vocabulary_of(session: Session, scenarios: tuple[str, ...], guesses: bool = False) -> Vocabulary:
    return Vocabulary(session, scenarios, guesses)
