"""Sentences that change the plan's shape: its options, its states, and how an input is split."""

from fpplanner.catalog.input import AXIS_WORDS
from fpplanner.dialogue.sentences.input_names import entry_of, take_input, words_for
from fpplanner.dialogue.sentences.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.tokens import Token
from fpplanner.dialogue.sentences.vocabulary import phrase_in


def _is_a_subject(token: Token) -> bool:
    return token.value in ("clients", "actives")


def states(s: Sentence) -> Commands:
    is_apart, is_together = s.has("apart", "splitting", "tracking"), s.has("together", "merging")
    if s.has("put_off") and (is_apart or s.has("importing")) and not is_together:
        setting = "full"
    elif s.has("former_patients", "other_women") and is_apart != is_together:
        setting = "never-ever" if is_apart else "simple"
    else:
        return None
    s.take("measure", where=_is_a_subject)
    s.take_small_talk(
        "put_off", "former_patients", "other_women", "apart", "splitting", "supplies", "history", strays=1
    )
    return [f"states {setting}"]


def _option_of(token: Token) -> str:
    if token.kind == "option":
        return str(token.value)
    if token.kind == "cost" or (token.kind == "measure" and token.value in ("cost", "costs")):
        return "costs"
    entry = entry_of(token)
    return entry.option if entry and token.says("a_whole_option") else ""


def option(s: Sentence) -> Commands:
    """ "Stop advertising" is a what-if. Only words about the model itself switch a part of it."""
    if not (token := s.one("option") or s.one("input", "measure", "cost", where=lambda each: bool(_option_of(each)))):
        return None
    is_of_the_model = s.has("section") or s.says("in_the_model")
    particle = s.tokens[-1].text if s.says("turning") else ""
    is_on = bool(s.take("turning_on"))
    is_off = bool(s.take("turning_off", where=lambda each: is_of_the_model or not each.says("deleting")))
    if is_of_the_model or phrase_in(particle, "off_or_out"):
        is_off |= bool(s.one("lose", "down", "stop", "none", where=lambda each: each.says("deleting")))
        is_off |= bool(phrase_in(s.text, "off_or_out")) and s.says("turning")
        s.one("lose", "down", where=lambda each: is_off and (each.says("turning") or each.says("off_or_out")))
    is_on |= not is_off and (particle == "on" or (is_of_the_model and (s.has("start") or s.says("covering"))))
    is_on |= not is_off and bool(phrase_in(s.text, "modeling"))
    if is_on == is_off:
        return None
    s.take("measure", where=_is_a_subject)
    s.take("option", "rates", where=lambda each: each.text == token.text)
    s.take_small_talk(*(["start"] if is_on else []), strays=1)
    return [f"{'add' if is_on else 'drop'} {_option_of(token)}"]


def split_or_merge(s: Sentence) -> Commands:
    named = next((token for token in s.tokens if entry_of(token)), None)
    if not named or s.has("show", "plot", "if", "why") or not (entry := take_input(s)):
        return None
    is_merged = s.has("merging") or bool(s.one("number", where=lambda token: token.says("a_pronoun")))
    is_a_table = named.says("also_a_measure") and all(t.value for t in s.tokens if t.kind == "splitting")
    is_split = (s.has("splitting") and not is_a_table) or s.says("differing") or (s.has("entering") and s.has("axis"))
    if is_merged == is_split and not (is_merged and s.says("unsplitting")):
        return None
    axes = list(dict.fromkeys(token.value for token in s.take("axis")))
    axes = ["season"] if "season" in axes and "season" in entry.axes else [each for each in axes if each != "season"]
    words, verb = words_for(s, entry), "merge" if is_merged else "split"
    s.take_small_talk("splitting", "apart", "rates", "offer", "start", "allocating")
    if len(axes) > 1:
        raise Unsure("Ask for one split at a time.", [f"{verb} {words} by {axis}" for axis in axes])
    if axes and axes[0] not in entry.axes:
        raise Unsure(f"That input has no values by {AXIS_WORDS[axes[0]]}.", [f"{verb} {words}"])
    return [f"{verb} {words}{''.join(f' by {axis}' for axis in axes)}"]
