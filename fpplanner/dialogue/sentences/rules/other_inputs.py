"""Sentences that change any other input."""

from fpplanner.analysis.deciding.levers import LEVER_KEYS
from fpplanner.catalog import INPUTS
from fpplanner.catalog.input import Input
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.dialogue.sentences.rules.parts import Commands, as_percent
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import AMOUNTS, ROLES, Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, stems
from fpplanner.dialogue.words import USUALLY, inputs_called, match_inputs, words_of
from fpplanner.session.edits import Target, values_at
from fpplanner.session.scalars import show_scalar


def _is_named(entry: Input, text: str) -> bool:
    """`set` takes any word of an input's label, or its first letters. In a sentence that would be a guess."""
    words = " ".join(words_of(text))
    typed, label = set(stems(words)), set(stems(" ".join(words_of(entry.label))))
    if USUALLY.get(words) == entry.key or words == entry.symbol.lower():
        return True
    is_enough = set(stems(entry.parts[-1])) <= typed or len(typed & label) > len(label) / 2
    return is_enough and typed <= label | set(stems(entry.key))


def _doubt_a_level(s: Sentence, targets: list[Target], new: float, way: int) -> str:
    """She may give a year's figure, or the whole program's, for an input that is one clinic's for a month."""
    entry = targets[0].field.input
    if entry.unit.period and len({target.field.owner for target in targets}) > 1 and not s.take("by_agency"):
        return "That could be at each clinic, or at all together. Name one, or give a percentage."
    now = [value for target in targets for value in values_at(s.session, target, s.session.start)]
    if way and (other := [each for each in now if way * (new - each) < 0]):
        return f"That goes the other way: the plan has {show_scalar(tidy(other[0], 3), entry)} for the {entry.label}."
    return ""


def _is_a_result(words: list[Token], targets: list[Target], agency: Token | None, s: Sentence) -> bool:
    """Visits are not the room for them, nor new patients the walk-ins, nor one clinic's those of all."""
    is_of_one = (
        not agency and len(targets) == 1 < len(s.session.agencies) and targets[0].field.input.owner == "agencies"
    )
    return is_of_one or all(token.says("a_result") for token in words)


def any_input(s: Sentence) -> Commands:
    """Whatever the catalog has a name for."""
    if (s.has("show", "plot") and not s.has("if")) or (s.has("dropout") and "demographics" not in s.session.options):
        return None
    if s.has("funder") or not s.has(*AMOUNTS, "up", "down", "lose", "start", "stop"):
        return None
    agency, methods, when = s.one("agency"), s.methods(), s.when()
    has_verb = s.has("up", "down", "lose", "start", "staff", "price")
    value = s.one(
        "share",
        "number",
        "money",
        where=lambda token: token.role == "to" or (token is s.tokens[-1] and not (token.sign or has_verb)),
    )
    size = as_percent(value) if value and value.kind == "share" else plain_number(value.value, 12) if value else ""
    way = s.has("up") - s.has("down") or s.way_to_a_level or s.says("up_to")
    s.take(*(["up", "down"] if value else []))
    is_stopped = not size and bool(s.take("stop"))
    size = size or ("-100%" if is_stopped else s.change("set INPUT {}"))
    words = [token for token in s.left_over() if token.kind not in ("not", "no", "past", "points", "monthly", *ROLES)]
    text = " ".join(dict.fromkeys(token.text for token in words))
    if not (size and text) or any(
        token.kind in ("foreign", "number", "money", "share", "date", "span") for token in words
    ):
        return None
    named = [entry for entry in INPUTS if _is_named(entry, text)]
    if not (named := named and [entry for entry in inputs_called(text) if entry in named]):
        return None
    found = [
        each
        for method in methods or [""]
        for each in match_inputs(s.session, f"{agency.value if agency else ''} {method} {text}")
    ]
    found = [target for target in found if "reported" not in target.field.key]  # the past is no what-if
    found = [target for target in found if target.field.input.key != "costs.budget"]  # it has a rule of its own
    if not phrase_in(s.text, "at_the_start"):  # nor is the count with which it starts
        found = [target for target in found if target.field.input.parts[-1] != "initial_actives"]
    entries = {target.field.input.key: target.field.input for target in found}
    if all(entry.option not in ("", *s.session.options) for entry in named):
        s.take(*{token.kind for token in words})
        raise Unsure(f"This plan has no {named[0].option.replace('_', ' ')} yet.", [f"add {named[0].option}"])
    if not found or not all(entry in named and entry.is_numeric for entry in entries.values()):
        return None
    if s.says("of_length") and "capacity.visits" in entries:  # longer visits are not more of them
        return None
    if is_stopped and not all(key in LEVER_KEYS for key in entries):
        return None
    commands = [f"set {target.path} = {size}{when}" for target in found]
    entry = found[0].field.input
    if len(entries) > 1 or (value and (value.kind == "share") != (entry.unit.kind == "share")):
        raise Unsure(
            f'"{text}" could be several inputs.' if len(entries) > 1 else f'"{size}" could be read in two ways.',
            commands[:6] if len(entries) > 1 else [],
        )
    if value and entry.unit.period and _is_a_result(words, found, agency, s):
        s.take(*{token.kind for token in words}, "monthly")
        raise Unsure(f'The plan works out the "{text}". Give a goal for them, or a change in demand.', [])
    if value and (doubt := _doubt_a_level(s, found, value.value, way)):
        s.take(*{token.kind for token in words}, "monthly")
        raise Unsure(doubt, [])
    if entry.key == "continuation" and set(methods) & set(s.session.devices):
        raise Unsure("A device has no return rate.", [f"dropout -10% for {methods[0]}"])
    s.take(*{token.kind for token in words}, *(["monthly"] if entry.unit.period == "a month" else []))
    return commands
