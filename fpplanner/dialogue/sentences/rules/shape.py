"""Sentences that change the plan's shape: its options, its states, and how an input is split."""

from fpplanner.catalog.input import AXIS_WORDS, Axis
from fpplanner.dialogue.sentences.rules.input_names import entry_of, take_input, words_for
from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in

_AXES: dict[str, Axis] = {"monthly": "month", "by_method": "method"}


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
    s.take("rates", where=lambda token: token.says("dropouts"))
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


def _is_switched_off(s: Sentence, is_of_the_model: bool) -> bool:
    """A verb's particle may come last, as in "leave costs out"."""
    if s.take("turning_off", where=lambda token: is_of_the_model or not token.says("deleting")):
        s.take("lose", "down", where=lambda token: token.says("deleting"))
        return True
    if s.says("turning") and phrase_in(s.text, "off_or_out"):
        s.take("lose", "down", where=lambda token: token.says("turning") or token.says("off_or_out"))
        return True
    return is_of_the_model and bool(s.take("lose", "down", "stop", "none", where=lambda token: token.says("deleting")))


def _is_switched_on(s: Sentence, options: list[str], is_of_the_model: bool) -> bool:
    """To a manager, starting outreach is sending out a team."""
    if (
        s.has("turning_on")
        or s.tokens[0].says("model")
        or phrase_in(s.text, "modeling")
        or (s.says("turning") and s.tokens[-1].says("on"))
    ):
        return True
    if is_of_the_model:
        return s.has("start") or s.says("covering")
    is_lacking = not set(options) & set(s.session.options) and not s.has("if")
    return is_lacking and s.says("including") and ("outreach" not in options or s.tokens[0].says("including"))


def option(s: Sentence) -> Commands:
    """Only words about the model itself switch a part of it off. To stop advertising is a what-if."""
    named = s.take("option") or s.take("input", "measure", "cost", where=lambda token: bool(_option_of(token)))
    options = list(dict.fromkeys(map(_option_of, named)))
    is_of_the_model = s.has("section") or s.says("in_the_model")
    is_off = _is_switched_off(s, is_of_the_model)
    if not options or (is_off and s.has("turning_on")) or not (is_off or _is_switched_on(s, options, is_of_the_model)):
        return None
    is_bare = len(s.tokens) == 2 and not named[0].text.endswith("s")
    is_for_the_model = is_off or is_of_the_model or s.has("turning_on") or phrase_in(s.text, "door_to_door")
    if options == ["outreach"] and not (is_bare or is_for_the_model):
        return None  # she means days with a mobile team
    s.take("measure", where=_is_a_subject)
    s.take("rates", where=lambda token: any(token.text == each.text for each in named))
    s.take("radio", where=lambda token: is_of_the_model and options == ["advertising"])
    s.take_small_talk(*([] if is_off else ["start"]), strays=int(not is_off))
    return [f"{'drop' if is_off else 'add'} {each}" for each in options]


def split_or_merge(s: Sentence) -> Commands:
    named = next((token for token in s.tokens if entry_of(token)), None)
    if not named or s.has("show", "plot", "if", "why") or not (entry := take_input(s)):
        return None
    has_an_axis = s.has("axis", *_AXES) or bool(phrase_in(s.text, "for_everything"))
    is_one = bool(s.one("number", where=lambda token: token.says("a_pronoun") and (has_an_axis or s.says("using"))))
    is_merged = is_one or any(t.kind == "merging" and (t.value is None or has_an_axis) for t in s.tokens)
    is_a_table = named.says("also_a_measure") and all(t.value for t in s.tokens if t.kind == "splitting")
    is_split = (s.has("splitting") and not is_a_table) or s.says("differing") or s.has("entering")
    is_split &= has_an_axis or s.says("separating")
    if is_merged == is_split:
        return None
    axes: list[Axis] = list(dict.fromkeys(_AXES.get(token.kind, token.value) for token in s.take("axis", *_AXES)))
    axes = ["season"] if "season" in axes and "season" in entry.axes else [each for each in axes if each != "season"]
    words, verb = words_for(s, entry), "merge" if is_merged else "split"
    s.take("down", where=lambda token: token.says("down") and s.says("breaking"))
    s.take_small_talk("splitting", "apart", "rates", "offer", "start", "allocating")
    if len(axes) > 1:
        raise Unsure("Ask for one split at a time.", [f"{verb} {words} by {axis}" for axis in axes])
    if axes == ["method"] and entry.owner == "methods" and is_split:
        s.assumed.append(f'Each method has its own already. To change one, type "set {s.session.methods[0]} {words}".')
        return [f"inputs {words}"]
    if axes and axes[0] not in entry.axes:
        raise Unsure(f"That input has no values by {AXIS_WORDS[axes[0]]}.", [f"{verb} {words}"])
    return [f"{verb} {words}{''.join(f' by {axis}' for axis in axes)}"]
