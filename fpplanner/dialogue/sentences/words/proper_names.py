"""Names that look like other words: a funder's, such as "Facility Improvement Fund", and Clinic A's, typed as "a"."""

import re
from itertools import takewhile

from fpplanner.dialogue.sentences.words.tokens import NOTHING, ROLES, Token
from fpplanner.dialogue.sentences.words.vocabulary import Vocabulary, any_of, phrase_in, phrases_of

_BEFORE_A_NAME = ("filler", "article", "if", "and", "start", "stop", "lose", "new", "up", "down", "no", "not", *ROLES)
_VERBS = ("stop", "open", "lose", "down", "up", "start", "offer", "stockout", "move", "reach", "times")
_JOINTS = ("", "and", "if", "but", "because", "so_then", *ROLES)
_DATES = ("month", "date", "end_date", "year", "quarter", "half_year", "last_part")
_AT_SUCH = ("cost", "price", "pay", "site", "locality", "unknown", "size", "part", "reader", "budget")
_NO_THINGS = (*_DATES, "number", "percent", "sign", "edge", "no", "soon")


def _is_capitalized(token: Token) -> bool:
    return token.text[:1].isupper()


def with_funders(tokens: list[Token]) -> list[Token]:
    """Its last word says what it is. Nothing is read so where every word has a capital."""
    words = [token for token in tokens if token.text[:1].isalpha()]
    last = next((place for place, t in enumerate(tokens) if _is_capitalized(t) and t.says("after_a_name")), 0)
    first = last
    while first and _is_capitalized(tokens[first - 1]) and tokens[first - 1].kind not in ("agency", "month"):
        first -= 1
    while first < last and tokens[first].kind in _BEFORE_A_NAME and (not first or tokens[first].says("the")):
        first += 1
    if first == last or all(map(_is_capitalized, words)):
        return tokens
    name = Token("funder", None, " ".join(token.text for token in tokens[first : last + 1]))
    return [*tokens[:first], name, *tokens[last + 1 :]]


def _is_one_thing(token: Token) -> bool:
    is_plural = re.match(r"(?i)\w+[^\Wsui]s\b", token.text)
    return not (is_plural or token.kind in _NO_THINGS or token.text.lower() in phrases_of("no_one_thing"))


def _is_no_joint(token: Token) -> bool:
    return token.kind not in _JOINTS and not phrase_in(token.text, "by", at_start=True)


def _is_a_name(before: Token, words: list[Token]) -> bool:
    """By the word on each side. `words` are those that follow, up to a preposition or the like."""
    after, kinds = words[0], " ".join(token.kind for token in words)
    if after.kind in ("open", "soon", "only", "not") or after.says("absorbing") or before.says("her_own"):
        return True
    if any(phrase_in(after.text, each, at_start=True) for each in ("never_after_a", "a_helping_verb")):
        return True
    if before.kind == "at":
        return kinds != "number percent" and not any(t.kind in _AT_SUCH or t.says("after_a") for t in words)
    is_its_verb = after.says("a_verb_or_noun") and not any(map(_is_one_thing, words[1:]))  # what does a cost
    if before.says("before_a_subject") and (is_its_verb or re.match(r"\w+ing\b", after.text)):
        return is_its_verb or after.kind == "measure"
    is_a_verb = not _is_one_thing(after) and after.kind in (*_VERBS, "filler") and after.kind not in ("up", "down")
    is_past = after.kind in (*_VERBS, "filler") and re.match(rf"\w\w+ed\b|{any_of('did_it')}", after.text)
    is_a_verb |= bool(is_past and re.match(r"\w+ (article|number|method|weekday|part|start|filler)", kinds))
    is_dated = before.kind == "to" and after.kind in _DATES
    return is_a_verb or is_dated or bool(re.match("(sign|up|down) number staff", kinds))


def _kind_of_a(before: Token, token: Token, later: list[Token]) -> str:
    """An article needs a thing in the singular. Where it may be a slip or the name, it is unknown."""
    words = list(takewhile(_is_no_joint, later))
    may_be_at_or_as = later[1:] and (before.kind == "agency" or later[0].kind == "of")
    if token.text == "a" and may_be_at_or_as:
        return "article" if any(map(_is_one_thing, words)) and not _is_a_name(before, words) else "unknown"
    if not words or token.text[1:] == "'s" or _is_a_name(before, words):
        return "agency"
    after, kinds = words[0], " ".join(each.kind for each in words)
    if (after.kind, after.value) == ("filler", None) and not after.says("after_a"):
        return "unknown"
    if any(map(_is_one_thing, words)) or (before.kind, kinds) == ("for", "quarter"):
        return "article"
    if re.match("number percent( (up|down) (demand|dropout|pay)|$)", kinds):
        return "unknown" if before.kind in ("at", "to") else "article"
    return "unknown" if after.kind in ("number", "currency") and not re.fullmatch(r"20\d\d", after.text) else "agency"


def with_a_as_a_name(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    done = list(tokens)
    for place, token in enumerate(tokens):
        if token.kind == "article" and (own := vocabulary.lettered(token.text[0].upper())):
            verb, before = [NOTHING, NOTHING, *tokens[:place]][-2:]
            before = verb if before.kind == "at" and verb.says("goes_with_at") else before  # look at a cut
            kind = _kind_of_a(before, token, tokens[place + 1 :])
            done[place] = Token(kind, own[0][1] if kind == "agency" else None, token.text)
        elif token.kind == "article" and place == len(tokens) - 1:  # a clinic that the plan does not have
            done[place] = Token("unknown", None, token.text)
    return done
