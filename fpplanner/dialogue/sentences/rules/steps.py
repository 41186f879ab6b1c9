"""Money that rises or falls again each year, as in "the budget drops 5% every year"."""

import re
from collections.abc import Callable

from fpplanner.common.months import month_name
from fpplanner.dialogue.sentences.rewording import months_of
from fpplanner.dialogue.sentences.sentence import ONCE_OR_AGAIN, Sentence, dated


def is_again_each_year(s: Sentence) -> bool:
    return s.says("again_each_year") or (s.says("growing") and any(token.kind == "yearly" for token in s.tokens))


def months_of_steps(s: Sentence, first: int | None, last: int | None) -> range:
    """As with pay, the first comes in the second year, unless she names a month or a number of years."""
    months = s.session.months
    steps = range(first or months[0] + 12 * (last is None), (last or months[-1]) + 1, 12)
    if steps and not first:
        s.assumed.append(f"The first step comes in {month_name(steps[0])}.")
    return steps


def doubt_a_sum_each_year(s: Sentence, once: str, step: Callable[[int], str]) -> None:
    """A budget is so much a year, so one that "drops 100,000 a year for three years" may drop only once.

    `step` gives the command for the first, the second and so on, with no month.
    """
    is_by_a_sum = any(token.kind in ("money", "number") and token.role == "by" for token in s.tokens)
    is_by_a_sum |= bool(re.search("(budget|funding|funder) (filler )*(up|down) (money|number)", s.shape))
    is_for_years = bool(re.search("(money|number) yearly (for|in) (filler |edge )*span", s.shape))
    if is_by_a_sum and (is_again_each_year(s) or is_for_years) and not s.left_over():
        steps = enumerate(months_of_steps(s, *months_of(once)), 1)
        again = "; ".join(f"{step(count)}{dated(month, None)}" for count, month in steps)
        raise s.in_doubt(ONCE_OR_AGAIN, [once, *filter(None, [again])])
