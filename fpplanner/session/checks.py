"""Every error and warning in a plan. Impossible is an error; implausible is a warning."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

from fpplanner.catalog import BY_KEY, INPUTS
from fpplanner.catalog.choices import MOST_AGE_BANDS
from fpplanner.catalog.library import LIBRARY, library_method
from fpplanner.common.errors import Problem, did_you_mean, raise_errors
from fpplanner.common.numbers import plain_number
from fpplanner.common.text import listing
from fpplanner.session.defaults import library_entry
from fpplanner.session.describe import show_place
from fpplanner.session.head_counts import is_by_program
from fpplanner.session.session import Field, Session, lookup, with_value
from fpplanner.session.structure import entries, field_at, limit_problems, schema_at, structure_problems
from fpplanner.session.subscripts import Node, leaves, pick, places, splits, used_labels
from fpplanner.session.values import SUM_TOLERANCE

# Stand-ins for broken choices, under which the fewest values look wrong.
_LENIENT = {"start": "2300-12", "states": "full"}
_OR_KIND = ', or say what it is like, as kind = "implant"'


def plan_problems(session: Session) -> list[Problem]:
    """All that is wrong with the plan itself, leaving its scenarios aside."""
    return list(_problems(session))


@lru_cache(maxsize=4)  # a session never changes, and each is checked before and after a change
def _problems(session: Session) -> list[Problem]:
    if problems := limit_problems(session.data):
        return problems
    problems = list(structure_problems(session.data))
    sound = mended(session, problems)
    found = [p for entry in INPUTS for item in sound.all_fields(entry) for p in field_problems(sound, item)]
    broken = {item.input.key for p in found if not p.warning and (item := field_at(p.key))}
    for needs, check in _ACROSS_INPUTS:
        if not broken.intersection(needs):
            found += check(sound)
    return problems + [each for each in found if sound is session or not each.warning]


def checked(session: Session) -> Session:
    """The session, if it has no error."""
    raise_errors(plan_problems(session))
    return session


def idle_changes(before: Session, after: Session) -> Iterator[Problem]:
    """Warnings for inputs that were changed but that the plan does not use."""
    for key, raw in entries(after.data):
        if raw != lookup(before.data, key) and (item := field_at(key)) and not after.uses(item):
            option = item.input.option
            why = f'the option "{option}" is off' if option not in ("", *after.options) else "this plan does not use it"
            yield Problem(f"this change has no effect, because {why}.", key, warning=True)


def mended(session: Session, problems: list[Problem]) -> Session:
    """A copy sound enough for its values to be checked too, so that all errors come at once."""
    data = session.data
    for key in (problem.key for problem in problems):
        node, depth = schema_at(key)
        if depth < len(key) or not (isinstance(node, dict) and isinstance(lookup(data, key), dict)):
            data = with_value(data, key, _LENIENT.get(key[0]))
    return session if data is session.data else session.with_data(data)


def field_problems(session: Session, item: Field) -> list[Problem]:
    entry, other = item.input, item.alternative
    if session.raw(item) is None:
        if entry.required and session.uses(item) and session.tree(item) is None:
            either = f", or {other.key[-1]} instead" if other else ""
            if entry.owner == "methods":
                either = _OR_KIND
            elif entry.key == "population.size":
                either = ", or all the people in the area as population.people"
            return [Problem(f"this is missing. Give the {entry.label}{either}.", item.key)]
        return []
    tree, problems = session.read(item)
    if any(not problem.warning for problem in problems):
        return problems
    if other and session.raw(other) is not None and item.key > other.key:
        return [Problem(f"give this or {other.key[-1]}, not both.", item.key)]
    found = [*problems, *_unnamed(session, item, tree), *sum_problems(session, item, tree)]
    return [each for each in found if not each.warning or session.uses(item)]


def _unnamed(session: Session, item: Field, tree: Node) -> Iterator[Problem]:
    """Names that a table leaves out, where that does not mean zero."""
    entry = item.input
    for split in splits(tree):
        if split.axis == "target" and item.owner in split.children:
            verb = "transfer" if entry.key == "transfer" else "refer"
            yield Problem(f"an agency cannot {verb} to itself.", (*item.key, item.owner))
        if entry.zero_fill or split.axis in ("month", "visit", "target"):
            continue
        missing = [name for name in session.labels(item)[split.axis] if split.child(name) is split.rest]
        missing = [name for name in missing if name not in (*split.children, *session.permanent_methods)]
        if split.axis == "method":
            missing = [name for name in missing if session.applies(entry, name)]
        if missing and split.rest is None and entry.required:
            yield Problem(f"there is no value for {listing(missing)}. Add one.", item.key)
        elif missing and entry.ask:
            yield Problem(f"there is no value for {listing(missing)}; the default is used.", item.key, warning=True)


def sum_problems(session: Session, item: Field, tree: Node) -> Iterator[Problem]:
    entry, labels = item.input, session.labels(item)
    if not (axis := entry.adds_over):
        return
    names = session.permanent_methods if entry.key == "postpartum.sterilization" else labels[axis]
    seen = set()
    for where in places(labels, tree, without=axis):
        own = where.get("method", names[0] if names else "") if axis == "to_method" else None
        total = sum(pick(tree, {**where, axis: name}) or 0 for name in names if name != own)
        if total > 1 + SUM_TOLERANCE or (entry.adds_to_one and total < 1 - SUM_TOLERANCE):
            place = f" for {show_place(where)}" if where else ""
            rule = "100%" if entry.adds_to_one else "100% at most"
            if (shown := plain_number(total * 100, 4)) not in seen:
                yield Problem(f"the shares{place} add up to {shown}%. They must sum to {rule}.", item.key)
            seen.add(shown)


def _methods(session: Session) -> Iterator[Problem]:
    for method in session.methods:
        kind, key = session.value("methods.kind", method), ("methods", method)
        if kind is not None and not library_method(kind):
            yield Problem(f'the library has no "{kind}". {did_you_mean(kind, LIBRARY)}', (*key, "kind"))
        elif all(session.value(f"methods.{name}", method) is None for name in ("failure", "effectiveness")):
            entry = BY_KEY["methods.effectiveness" if session.format == 1 else "methods.failure"]
            yield Problem(f"this is missing. Give the {entry.label}{_OR_KIND}.", (*key, entry.parts[-1]))
        if method in session.devices and math.inf in leaves(session.value("methods.life", method)):
            yield Problem("a method has a life in every month or in none. Give a number for each.", (*key, "life"))
    for method in never_expiring(session):
        message = (
            "in this plan it never expires and a missed checkup ends its protection, so its users and supplies are "
            "misjudged. 'fpplanner upgrade' brings the plan up to date, and shows the change first. To keep it as it "
            'is, write life = "none" here.'
        )
        yield Problem(message, ("methods", method), warning=True)


def never_expiring(session: Session) -> list[str]:
    """The implants and IUDs that have no life only because the plan's format knew of none."""
    unsaid = (m for m in session.methods if "life" not in session.given_for(m) and session.lasting(m) == "resupplied")
    return [method for method in unsaid if (known := library_entry(session, method)) and known.is_device]


def _deliveries(session: Session) -> Iterator[Problem]:
    items = [item for item in session.all_fields(BY_KEY["postpartum.deliveries"]) if session.uses(item)]
    trees = [session.tree(item) for item in items]
    for where in places({}, *trees):
        if (total := sum(pick(tree, where) for tree in trees)) > 1 + SUM_TOLERANCE:
            when = f" {show_place(where)}" if where else ""
            yield Problem(
                f"the shares of deliveries at {listing(item.owner for item in items)} add up to "
                f"{plain_number(total * 100, 4)}%{when}. They must sum to 100% at most.",
                items[-1].key,
            )
            return


def _initial_actives(session: Session) -> Iterator[Problem]:
    size, total = session.value("population.size"), 0.0
    for item in session.all_fields(BY_KEY["initial_actives"]):
        tree = session.tree(item)
        used, labels = used_labels(tree), session.labels(item)
        if extra := set(used.get("program", ())) - set(labels["program"]):
            yield Problem(f"{item.owner} has no {listing(extra)} program to hold these patients.", item.key)
        own = sum(
            pick(tree, {"program": program, "method": method})
            for method in session.methods
            for program in (labels["program"] if is_by_program(tree, method) else [""])
        )
        opens = session.value("opens", item.owner)
        if own and opens is not None and opens >= session.start:
            yield Problem("an agency that has yet to open cannot have patients yet. Give 0.", item.key)
        if own and "method" not in used and len(session.methods) > 1:
            message = f"one number holds for every method, which makes {plain_number(own)} patients in all."
            yield Problem(message, item.key, warning=True)
        total += own
        if total > size >= total - own:
            yield Problem(
                f"this makes {plain_number(total)} patients at the start, but the target group "
                f"(population.size) has only {plain_number(size)} women.",
                item.key,
            )


def _sterilization(session: Session) -> Iterator[Problem]:
    for item in session.all_fields(BY_KEY["postpartum.sterilization"]):
        tree = session.tree(item)
        for where in places(session.labels(item), tree):
            method = where.get("method")
            permanent = method in session.permanent_methods if method else session.permanent_methods
            if pick(tree, where) and not permanent:
                yield Problem("this needs a permanent method, such as [methods.sterilization].", item.key)
                break


def _opening(session: Session) -> Iterator[Problem]:
    for prefix in ("", "methods."):
        for item in session.all_fields(BY_KEY[f"{prefix}closes"]):
            first = item.sibling(f"{prefix}opens")
            opens, closes = session.tree(first), session.tree(item)
            if opens is not None and closes is not None and closes <= opens:
                yield Problem("it must close after it opens.", item.key)
            for each, month in ((first, opens), (item, closes)):
                if month is not None and month >= session.months.stop:
                    yield Problem("this is after the run's last month.", each.key, warning=True)


def _demographics(session: Session) -> Iterator[Problem]:
    key = ("demographics", "ages")
    bands = [[int(age) for age in band.split("-")] for band in session.age_bands]
    if not 0 < len(bands) <= MOST_AGE_BANDS:
        yield Problem(f'give 1 to {MOST_AGE_BANDS} age bands, such as {{ "15-29" = 0.6, "30-49" = 0.4 }}.', key)
    elif any(low > high for low, high in bands) or any(a[1] + 1 != b[0] for a, b in pairwise(bands)):
        yield Problem("the age bands must follow one another with no gap or overlap, as 15-19, 20-24.", key)
    if "demographics" in session.options and session.value("population.fertility_ratio") != 1:
        message = "this is not used with the demographics option, where age and parity decide it."
        yield Problem(message, ("population", "fertility_ratio"), warning=True)


# Each check, after the inputs that must be sound for it to run.
_ACROSS_INPUTS: tuple[tuple[tuple[str, ...], Callable[[Session], Iterator[Problem]]], ...] = (
    (("methods.life", "methods.failure", "methods.effectiveness", "population.patient_risk"), _methods),
    (("postpartum.deliveries",), _deliveries),
    (("population.size", "population.people", "population.women_share", "initial_actives"), _initial_actives),
    (("postpartum.sterilization",), _sterilization),
    ((), _opening),
    ((), _demographics),
)
