"""What goes wrong, said so that a manager can put it right."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from fpplanner.common.paths import Key, join_path

NONE_IS_NEAR = "Choose from:"


@dataclass(frozen=True)
class Problem:
    """One error or warning, with as much of its place as is known."""

    message: str
    key: Key = ()
    file: str = ""
    line: int | None = None
    warning: bool = False

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        return ": ".join(filter(None, [place, join_path(self.key), self.message]))


class PlanError(Exception):
    """Bad input or a run that cannot be made. `problems` lists everything found."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = [Problem(each) if isinstance(each, str) else each for each in problems]

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def raise_errors(problems: Iterable[Problem], *opening: Problem | str) -> None:
    """Raise all the problems that are not warnings, after any `opening` words."""
    if errors := [problem for problem in problems if not problem.warning]:
        raise PlanError(*opening, *errors)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_lower = {choice.lower(): choice for choice in choices}
    near = get_close_matches(word.lower()[:100], by_lower, n=1)
    return by_lower[near[0]] if near else None


def did_you_mean(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A sentence naming the nearest choice. When none is near it is `otherwise`, or else lists the choices."""
    names = list(dict.fromkeys(choices))
    if (near := nearest(word, names)) is not None:
        return f'Did you mean "{near}"?'
    if otherwise or not names:
        return otherwise or "There are none to choose from."
    return f"{NONE_IS_NEAR} {', '.join(names[:20])}{', ...' if len(names) > 20 else '.'}"
