"""The questions about inputs, made from the catalog: only those that the plan's choices need."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from fpplanner.catalog import BY_KEY
from fpplanner.catalog.input import Axis
from fpplanner.catalog.library import ASSUMED
from fpplanner.common.numbers import plain_number, tidy
from fpplanner.dialogue.answers import answer_doubt, read_answer
from fpplanner.dialogue.figure_steps import shares_question
from fpplanner.dialogue.question import Ambiguous, Question
from fpplanner.dialogue.resource_steps import is_priced_by_budget
from fpplanner.dialogue.step import Step
from fpplanner.session.defaults import is_in_library
from fpplanner.session.describe import (
    NOT_KNOWN,
    is_default,
    owner_words,
    show_field,
    show_label,
    show_place,
    show_value,
    suggestion,
)
from fpplanner.session.edits import Target, change, put_raw, store
from fpplanner.session.scalars import read_number, show_scalar
from fpplanner.session.session import Field, Session, lookup
from fpplanner.session.subscripts import Label, Node, restrict, used_labels

_MOST_LABELS = 12  # along an axis; a wider value is asked for whole
_NAMED_AXES: tuple[Axis, ...] = (
    "agency",
    "program",
    "method",
    "to_method",
    "target",
    "state",
    "age",
    "parity",
    "season",
)
# When all of these are zero, the rest of their table is not asked.
_GATES = {
    "outreach": ("outreach.calls", "outreach.maternity_calls"),
    "follow_up": ("follow_up.calls",),
    "advertising": ("advertising.spending",),
    "abortion": ("abortion.sought",),
}
_GATED = {"costs.outreach_call": "outreach", "costs.follow_up_call": "follow_up"}
_PRICES = ("costs.currency", "costs.budget", "costs.fixed", "costs.visit", "methods.unit_cost")
_FROM_REPORTS = (
    "initial_actives",
    "continuation",
    "general.requests",
    "general.method_mix",
    "general.attendance",
    "general.acceptance",
    "capacity.visits",
)
_PEOPLE = re.compile(
    r"\s+(people|inhabitants|population|in (all|total))$|^(total |whole )?population:?\s+", re.IGNORECASE
)


@dataclass(frozen=True)
class Answer:
    raw: Any = None  # None keeps the value on offer
    for_all: bool = False
    unknown: bool = False
    people: bool = False  # for the target group: the figure is of the whole population
    said: str = ""  # how it was understood, where that is not plain


def is_short_question(session: Session, item: Field) -> bool:
    """Whether the short dialogue asks it. The others wait among the finer questions."""
    entry = item.input
    if session.format > 1 and _can_wait(session, item):
        return False
    holds = {"always", session.states, *session.options}
    if entry.owner == "methods" and not is_in_library(session, item.owner):
        holds.add("own method")
    if entry.key == "methods.failure" and "effectiveness" in session.given_for(item.owner):
        return False
    if session.permanent_methods:
        holds.add("permanent method")
    if entry.adds_to_one and entry.fallback and session.raw(item) is None:
        # An agency's mix is asked once, for its first program, and stands in for the others.
        others_given = any(session.raw(item.sibling(key)) is not None for key in entry.fallback)
        return entry.parts[2] == session.programs(item.owner)[0] and not others_given
    gates = _GATES.get(_GATED.get(entry.key, entry.option), ())
    if gates and entry.key not in gates and all(session.value(key, item.owner) == 0 for key in gates):
        return all(session.raw(item.sibling(key)) is None for key in gates) and bool(holds & set(entry.ask))
    return bool(holds & set(entry.ask))


def _can_wait(session: Session, item: Field) -> bool:
    """Whether her reports, her country or her one budget have answered it, or only a modeler could."""
    key, reports = item.input.key, item.owner in session.worked_out
    if key == "population.birth_rate":
        return bool(session.country or session.worked_out) and session.raw(item) is None
    if key in _PRICES and is_priced_by_budget(session):
        return True
    if key == "costs.currency":
        return session.country is not None and session.raw(item) is None
    return key == "costs.capacity" or (reports and key in _FROM_REPORTS)


def is_price(step: Step) -> bool:
    return step.target is not None and step.target.field.input.key in _PRICES


def ordered_fields(session: Session) -> list[Field]:
    """The target group, then each method, each agency and each service in turn, then the rest."""

    def order(item: Field) -> tuple[int, int]:
        if not item.input.owner:
            return {"population": 0, "costs": 1}.get(item.input.parts[0], 5), 0
        table = item.input.owner
        return 2 + ("methods", "agencies", "services").index(table), session.named(table).index(item.owner)

    return sorted(session.fields(), key=order)


def has_own_step(item: Field) -> bool:
    return item.input.key == "methods.kind" or "reported" in item.input.parts


def input_steps(session: Session, finer: bool = False) -> Iterator[Step]:
    for item in ordered_fields(session):
        if is_short_question(session, item) != finer and not has_own_step(item):
            yield from field_steps(session, item)


def _on_offer(session: Session, item: Field) -> Node:
    given = session.raw(item) is not None or any(session.raw(item.sibling(key)) for key in item.input.fallback)
    if given or not is_short_question(session, item):
        return session.tree(item)
    return suggestion(session, item)


def as_it_stands(session: Session) -> Session:
    """A saved plan made ready to be asked again: Enter must keep the defaults in force, not take suggestions."""
    for item in ordered_fields(session):
        if (tree := session.tree(item)) is not None and tree != _on_offer(session, item):
            session = store(session, item, tree)
    return session


def field_steps(session: Session, item: Field, offer: bool = True) -> Iterator[Step]:
    """One question for each name along the axes that the input is asked by, or is already split by.

    Without `offer`, each shows the value in force and not the dialogue's suggestion.
    """
    entry, labels = item.input, dict(session.labels(item))
    tree = _on_offer(session, item) if offer else session.tree(item)
    used = used_labels(tree) if session.raw(item) is not None else {}
    labels["state"] = list(dict.fromkeys([*labels["state"], *used.get("state", ())]))
    axes = [axis for axis in _NAMED_AXES if axis in entry.ask_by or axis in used]
    axes = [axis for axis in axes if labels[axis] != ["nonactive"]]
    axes.sort(key=lambda axis: axis == entry.adds_over)
    if any(len(labels[axis]) > _MOST_LABELS for axis in axes if axis in ("agency", "target")) or (
        entry.adds_to_one and "month" in used
    ):
        axes = []
    if axes == ["method"] and entry.adds_to_one and session.format > 1 and len(session.methods) > 1:
        yield _mix_step(session, item, tree)
        return
    for combination in product(*(labels[axis] for axis in axes)):
        where = dict(zip(axes, combination, strict=True))
        if not _pointless(session, item, where):
            yield _step(session, Target(item, where), tree)


def _mix_step(session: Session, item: Field, tree: Node) -> Step:
    """A whole mix in one row, so that counts can be told from percentages."""
    methods = list(session.methods)
    now = {method: restrict(tree, {"method": method}) or 0.0 for method in methods}
    text = item.input.question.format(owner=owner_words(item), method="each method").replace(
        "What share of", "How many"
    )
    question = shares_question(text, item.input.help, methods, now, session)

    def apply(plan: Session, answer: dict[str, float] | Answer) -> Session:
        if isinstance(answer, dict):
            answer = Answer() if answer is now else Answer({method: tidy(share, 6) for method, share in answer.items()})
        return _apply(Target(item), plan, answer)

    return Step(item.path, show_field(item), replace(question, unknown=Answer(unknown=True)), apply, Target(item))


def _pointless(session: Session, item: Field, where: dict[Axis, Label]) -> bool:
    entry, method = item.input, where.get("method")
    if entry.key == "postpartum.sterilization":
        return method not in session.permanent_methods
    if entry.adds_to_one and entry.adds_over in where:  # the last share is what is left
        return bool(where[entry.adds_over] == list(session.labels(item)[entry.adds_over])[-1])
    return method is not None and (not session.applies(entry, method) or method == where.get("to_method"))


def _step(session: Session, target: Target, tree: Node) -> Step:
    item, where, entry = target.field, target.where, target.field.input
    words = {"owner": owner_words(item), "state": "women", "method": "each method", "target": "each other agency"}
    if entry.owner == "methods":
        words["unit"] = session.value("methods.unit", item.owner)
    words |= {
        axis: show_label(axis, label).removeprefix("to " if axis in ("target", "to_method") else "")
        for axis, label in where.items()
    }
    unsaid = [show_label(axis, label) for axis, label in where.items() if f"{{{axis}}}" not in entry.question]
    text = entry.question.format_map(words) + (f" ({', '.join(unsaid)})" if unsaid else "")
    unit = entry.unit.name.replace("money", session.value("costs.currency")) + (", or none" if entry.is_limit else "")
    tips = []
    if entry.key == "population.size":
        tips.append('Or give the whole population, as "250,000 people".')
    if entry.key == "continuation":
        tips.append("One share, or several by visit: after the 1st, the 2nd, ...")
    if entry.adds_to_one and entry.adds_over in where:
        last = show_label(entry.adds_over, list(session.labels(item)[entry.adds_over])[-1])
        tips.append(f"The share for {last} will be what is left.")
    source = ""
    if session.raw(item) is None and tree is not None and (origin := session.default_source(item)) != ASSUMED:
        source = f" The figure on offer is from: {origin}."
    question = Question(
        text,
        entry.help + source + (f" (In Urban's paper: {entry.symbol}.)" if entry.symbol else ""),
        unit,
        Answer(),
        show_value(restrict(tree, where), entry),
        partial(_read, session, target),
        lambda answer: answer_doubt(answer.raw, entry),
        tip=" ".join(tips),
        unknown=Answer(unknown=True),
        said=lambda answer: answer.said,
    )
    label = ", ".join([show_field(item), *(show_label(axis, name) for axis, name in where.items())])
    return Step(target.path, label, question, partial(_apply, target), target)


def _read(session: Session, target: Target, text: str) -> Answer:
    entry = target.field.input
    body = re.sub(r"(^|[\s,]+)(same )?(for )?all$", "", text, flags=re.IGNORECASE) if entry.is_numeric else text
    if entry.key == "population.size" and _PEOPLE.search(text):
        people = read_number(_PEOPLE.sub("", text), BY_KEY["population.people"].unit)
        women = plain_number(round(people * session.value("population.women_share")))
        return Answer(people, people=True, said=f"That is {women} women aged 15 to 49.")
    try:
        raw = read_answer(body, entry, session.start) if body else None
        is_plain = (
            not isinstance(raw, float) or "%" in body or (re.fullmatch(r"[\d,.]+", body) and entry.unit.kind != "share")
        )
        return Answer(raw, body != text, said="" if is_plain else f"Taken as {show_scalar(raw, entry)}.")
    except Ambiguous as error:
        raise Ambiguous({words: Answer(raw, body != text) for words, raw in error.readings.items()}) from None


def _apply(target: Target, session: Session, answer: Answer) -> Session:
    """What she does not know is marked in the plan, whatever else she says of the same input."""
    item, marked = target.field, session.notes.get(target.field.key, "")
    if answer.people:
        return put_raw(session, item, None).put(("population", "people"), tidy(answer.raw))
    changed = _answered(target, session, answer)
    if answer.unknown and is_default(changed, item, target.where):
        place = show_place(target.where)
        marked = (
            f"{marked}, {place}"
            if place and marked.startswith(f"{NOT_KNOWN}:")
            else f"{NOT_KNOWN}: {place}".strip(": ")
        )
    elif not (target.where and marked.startswith(NOT_KNOWN)):
        return changed
    if lookup(changed.data, item.key[:-1]) is None:
        changed = changed.put(item.key[:-1], {})
    return replace(changed, notes={**changed.notes, item.key: marked})


def _answered(target: Target, session: Session, answer: Answer) -> Session:
    item, entry = target.field, target.field.input
    if session.raw(item) is None and (offer := _on_offer(session, item)) is not None:
        if answer.raw is None and offer == session.tree(item) and entry.key not in _GATES.get(entry.option, ()):
            return session
        session = store(session, item, offer)
    if answer.raw is None:
        return session
    raw = tidy(answer.raw) if isinstance(answer.raw, float) else answer.raw
    if entry.adds_to_one and entry.adds_over in target.where:
        return _share_of_mix(session, target, raw)
    return change(session, target, raw)


def _share_of_mix(session: Session, target: Target, share: Any) -> Session:
    """Earlier shares stand, and later ones are rescaled to fill what is left."""
    item, axis = target.field, target.field.input.adds_over
    assert axis is not None
    if not isinstance(share, int | float):
        raise ValueError("Give one share here.")
    names = list(session.labels(item)[axis])
    mix = {name: restrict(session.tree(item), {**target.where, axis: name}) for name in names}
    position = names.index(target.where[axis])
    earlier, later = names[:position], names[position + 1 :]
    room = 1 - sum(mix[name] for name in earlier)
    if share > room + 1e-9:
        raise ValueError(f"The shares before this one leave {plain_number(max(0, room) * 100, 4)}% at most.")
    weight = sum(mix[name] for name in later)
    mix[target.where[axis]] = share
    for name in later:
        mix[name] = max(0.0, round((room - share) * (mix[name] / weight if weight else 1 / len(later)), 6))
    elsewhere = {each: label for each, label in target.where.items() if each != axis}
    return change(session, Target(item, elsewhere), {name: tidy(value, 6) for name, value in mix.items()})
