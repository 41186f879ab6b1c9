""" "This month" and "next quarter" mean what that month or quarter would by its name, so a change may end with it."""

import re
from collections.abc import Callable
from dataclasses import replace

from fpplanner.common.months import month_name
from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.command_kinds import is_a_what_if
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure, dated
from fpplanner.dialogue.sentences.words.tokens import TIMES
from fpplanner.dialogue.sentences.words.vocabulary import phrase_in, word_for


def in_that_period(reading: Reading, s: Sentence, read: Callable[[str], Reading]) -> Reading:
    times = [token for token in s.tokens if token.kind in TIMES]
    runs_on = reading.commands and all(is_a_what_if(each) and " through " not in each for each in reading.commands)
    if not runs_on or [(token.kind, token.role) for token in times] != [("soon", "")]:
        return reading
    soon, first = times[0], times[0].begins or s.session.start
    if soon.value == 12 or first % soon.value or not (soon.says("the_present_one") or soon.says("the_next_one")):
        return reading
    name = month_name(first) if soon.value == 1 else f"Q{first % 12 // 3 + 1} {first // 12}"
    named = read(re.sub(rf"(?i)\b{re.escape(soon.text)}\b", f"{word_for('in')} {name}", s.text))
    is_taken_away = named.commands and re.match("close|stop|staff -|funding -", named.commands[0])
    is_for_good = any(phrase_in(s.text, shade) for shade in ("once_and_for_all", "at_a_stroke", "beginning"))
    if is_taken_away and soon.says("the_present_one") and " through " not in named.commands[0] and not is_for_good:
        brief = [f"{each}{dated(None, first + int(soon.value) - 1)}" for each in named.commands]
        raise Unsure("That could be only then, or from then on.", ["; ".join(brief), "; ".join(named.commands)])
    for lasting, passing in named.may_end.items() if soon.says("the_present_one") else ():
        if len(passing) > len(lasting):  # what is so "this month" more likely passes
            commands = [each.replace(lasting, passing) for each in named.commands]
            named = replace(named, commands=commands, may_end={passing: lasting})
    return replace(named, assumed=list(dict.fromkeys([*reading.assumed, *named.assumed])))
