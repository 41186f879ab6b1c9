"""A funder's name in capitals, such as "the Beacon Trust" or "Facility Improvement Fund"."""

from fpplanner.dialogue.sentences.tokens import ROLES, Token

_BEFORE_A_NAME = ("filler", "article", "if", "and", "start", "stop", "lose", "new", "up", "down", "no", "not", *ROLES)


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
