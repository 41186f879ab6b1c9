"""What one of the staff or the workers costs, where she does not say whether that is for each, or for how long.

It is judged against what a post costs in her plan. A year and a month are too far apart to be mistaken.
"""

from fpplanner.analysis.changes.present import Present
from fpplanner.analysis.changes.resources import pay_of_a_post, visits_of_a_post
from fpplanner.common.numbers import parse_amount, plain_number
from fpplanner.dialogue.sentences.rules.parts import could_be_money, monthly_money
from fpplanner.dialogue.sentences.sentence import Sentence, Unsure

# The least and the most that one may cost, in posts.
STAFF, WORKERS = (0.3, 1.7), (0.05, 0.55)


def _likely(s: Sentence, posts: tuple[float, float]) -> tuple[float, float]:
    """A month's cost. Nothing is, in a plan with no costs."""
    if "costs" not in s.session.options:
        return 0, 0
    now = Present(s.session, s.session.start)
    usual = pay_of_a_post(now, visits_of_a_post(now))
    return usual * posts[0], usual * posts[1]


def _with_no_period(s: Sentence, posts: tuple[float, float]) -> str:
    """As in "a nurse at $95,000"."""
    sums = [
        token for token in s.tokens if token.kind == "money" or (token.kind == "number" and could_be_money(s, token))
    ]
    if [token.role for token in sums] != ["at"] or s.says("training") or s.says("in_all") or s.has("span"):
        return ""
    least, most = _likely(s, posts)
    months = next((each for each in (1, 12) if least < sums[0].value / each < most), 0)
    if not (months and s.one(sums[0].kind, where=lambda token: token is sums[0])):
        return ""
    s.assumed.append(f'"{sums[0].text}" is taken to be for a {"month" if months == 1 else "year"}.')
    return plain_number(sums[0].value / months)


def cost_of_one(s: Sentence, count: float, command: str, posts: tuple[float, float]) -> str:
    """For a month. `command` has a place for it."""
    if not (cost := monthly_money(s) or _with_no_period(s, posts)) or count <= 1 or s.says("for_each"):
        return cost
    is_a_rate = any(token.kind in ("money", "number") and token.role == "at" for token in s.tokens)
    if not is_a_rate or s.says("in_all") or parse_amount(cost) > _likely(s, posts)[1]:
        s.take("start", "up", "new")
        shared = plain_number(parse_amount(cost) / count)
        raise Unsure("That cost could be for each of them, or for all.", [command.format(c) for c in (cost, shared)])
    s.assumed.append("That cost is for each of them.")
    return cost
