"""Sentences that keep, use, compare or forget a scenario."""

import re
from itertools import dropwhile, pairwise

from fpplanner.dialogue.sentences.rules.parts import Commands
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure
from fpplanner.dialogue.sentences.words.tokens import Token
from fpplanner.dialogue.sentences.words.vocabulary import any_of, has_shade, phrase_in
from fpplanner.dialogue.words import take_name
from fpplanner.session.scenarios import BASE

_LONGEST_NAME = 8  # words
_ASKS = ("command", "switch", "show", "plot", "brief", "report")


def named_scenario(s: Sentence) -> Commands:
    """A name such as "more staff" is a what-if too, unless she calls it a scenario, or the verb tells."""
    if not (names := list(dict.fromkeys(token.value for token in s.take("scenario")))):
        return None
    is_marked = s.has("a_scenario") or any(f'"{name}"' in s.text.lower() for name in map(str.lower, names))
    if s.has("keep", "brief", "report", "workbook") or s.says("keeping"):
        return None
    is_compared = s.has("tracking") or s.calls("compare")
    if is_compared and (
        is_marked or len(names) > 1 or s.has("plan", "the_plan") or phrase_in(s.text, "this") or s.says("now")
    ):
        s.take("measure", "best", "up")
        s.take_command("forecast", "compare")
        command = " ".join(["compare", *names])
    elif len(names) > 1:
        return None
    elif s.take("forgetting") or (is_marked and s.one("lose", "down", "stop", "none", "turning_off", where=_removes)):
        s.one("lose", "down", "stop", "none", "turning_off", where=_removes)
        command = f"forget {names[0]}"
    elif s.take("using") or (is_marked and s.says("trying")) or s.text.lower() == f"use {names[0]}".lower():
        command = f"use {names[0]}"
    elif is_marked and not s.has("show"):
        ways = [f"{verb} {names[0]}" for verb in ("use", "compare", "forget")]
        s.take_small_talk("a_scenario")
        raise Unsure("Say what to do with that scenario.", ways)
    else:
        return None
    s.take_small_talk("a_scenario", "forgetting", "history", "named", strays=1)
    return [command]


def _removes(token: Token) -> bool:
    return token.says("deleting")


def scenarios(s: Sentence) -> Commands:
    """A scenario's name may hold any words, so it is looked for in the text itself."""
    names: list[str] = []
    rest = s.text
    while (found := take_name(rest, s.scenarios))[0]:
        names, rest = [*names, found[0]], found[1]
    if s.one("command", where=lambda token: token.value == "compare"):
        command = " ".join(["compare", *sorted(names, key=s.text.lower().find)])
    elif s.take("switch") and (names or s.has("plan")):
        command = f"use {names[0] if names else 'base'}"
    elif len(names) == 1 and (s.says("a_scenario") or (" " not in names[0] and "-" in names[0])) and not s.has("keep"):
        if not (s.says("trying") or s.has("show")):
            return None
        command = f"compare {BASE} {names[0]}" if s.has("show") else f"use {names[0]}"
        s.take("open")
    else:
        return None
    s.take("up", "ways", "offer", "start", "measure", "cost", "yearly")
    s.one("number", where=lambda token: token.value <= 3)
    inside = " ".join(names).lower().replace("-", " ")
    s.taken |= {place for place, token in enumerate(s.tokens) if token.text.lower() in inside}
    return [command]


def keep(s: Sentence) -> Commands:
    """The name is as she typed it, whatever its words would mean elsewhere."""
    if s.has("file") or re.fullmatch("command (filler |article )*(workbook|pdf|table|brief)( plan)?", s.shape):
        return None
    if s.calls("save") and re.search(
        "(article|filler|to|in) (workbook )?(workbook|pdf|table)$", s.shape
    ):  # save it as a workbook
        return None
    words = s.text.split()
    last = next((i for i, word in enumerate(words) if has_shade(word, "naming")), None)
    is_of_this = len(words) == 2 or (len(words) == 3 and s.tokens[-1].kind == "plan" and s.tokens[-1].says("a_version"))
    is_of_this |= len(words) == 3 and bool(phrase_in(s.text, "this_one"))
    if is_of_this and has_shade(words[1], "this") and s.one("keep"):
        s.one("number")
        return ["keep"]
    if last is None or not (s.one("keep") or s.one("command", where=lambda token: token.value == "save")):
        return None
    mark = next((i for i, token in enumerate(s.tokens) if phrase_in(token.text, "naming")), len(s.tokens))
    name = list(dropwhile(lambda word: has_shade(word, "before_a_name"), words[last + 1 :]))
    name = name[1:] if phrase_in(" ".join(words[last + 1 :]), "this_one", at_start=True) else name
    if len(name) > 1 and has_shade(name[0], "a_version") and len(name[1]) > 3:  # but "version 2" is a name
        name = name[1:]
    rest = s.tokens[mark:]
    goes_on = any((one.kind == "and" and two.kind in _ASKS) or one.kind == "so_then" for one, two in pairwise(rest))
    is_a_story = len(name) > _LONGEST_NAME or phrase_in(s.text, "not_a_naming")
    if goes_on or is_a_story or phrase_in(s.text, "negated"):
        return None
    s.taken |= {i for i, token in enumerate(s.tokens) if i >= mark or token.kind in ("command", "number", "new")}
    named = re.sub(
        rf"(?i),? {any_of('and')} {any_of('keep', 'command:save')}( {any_of('this')})?$", "", " ".join(name).strip(".?")
    )
    named = re.sub(rf"(?i)(,? {any_of('polite')})+$", "", named)
    named = re.sub(r"^['‘“](.+)['’”]$", r'"\1"', named)
    if s.calls("save") and re.fullmatch(r"\w*(_|[a-z]\d\d)\w*", named):
        raise Unsure("That could be a scenario's name, or a file's.", [f"keep {named}", f"save {named}.toml"])
    return [f"keep {named}".strip()]
