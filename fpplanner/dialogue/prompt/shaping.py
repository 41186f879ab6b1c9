"""Commands that change the plan's shape, and then ask only the new questions."""

import re
from collections.abc import Sequence
from functools import partial

from fpplanner.analysis.budget_split import usual_price
from fpplanner.analysis.changes.present import at
from fpplanner.catalog import BY_KEY
from fpplanner.catalog.choices import OPTIONS, STATE_SETTINGS
from fpplanner.catalog.input import AXIS_WORDS, SHARE, Axis
from fpplanner.catalog.library import LIBRARY, method_words
from fpplanner.common.errors import PlanError, did_you_mean
from fpplanner.common.months import MONTH_NAMES, month_key
from fpplanner.common.numbers import tidy
from fpplanner.dialogue.answers import number_question
from fpplanner.dialogue.input_steps import as_it_stands, field_steps
from fpplanner.dialogue.interview import Interview, main_steps
from fpplanner.dialogue.prompt.changing import set_input
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.shape_steps import names_question, read_names
from fpplanner.dialogue.words import find_inputs, month_question
from fpplanner.report.document import Report
from fpplanner.report.inputs import value_text
from fpplanner.session.defaults import library_entry
from fpplanner.session.describe import show_field
from fpplanner.session.edits import Target, change
from fpplanner.session.reshape import merged, split_along, with_names, with_options, with_states
from fpplanner.session.session import Field, Session
from fpplanner.session.subscripts import used_labels

_TABLES = {"agency": "agencies", "method": "methods", "service": "services"}
_MONTH = "|".join(f"{name}|{name[:3]}" for name in MONTH_NAMES)
_DATED = re.compile(rf"\s(from|in|starting)\s+(20\d\d|{_MONTH})([-\s]\d+)?$", re.IGNORECASE)
_KINDS = {"option": "An option, such as outreach or costs", "agency": "An agency", "method": "A method"}


def _ask_new_questions(conversation: Conversation, changed: Session, action: str, again: Sequence[str] = ()) -> Report:
    """`again` names inputs, by the end of their keys, to be asked even though they are not new."""
    known = {
        step.id
        for step in main_steps(conversation.session)
        if not (step.target and step.target.field.input.key.endswith(tuple(again)))
    }
    known |= {f"reported:{name}" for name in (*changed.methods, "mix", "shares")}  # what is new has no past
    interview = Interview(conversation.asker, changed, settled=frozenset(known))
    interview.on_answer = lambda state: conversation.keep_draft(state.session)
    try:
        interview.walk()
        return conversation.change(interview.session, action)
    finally:
        conversation.keep_draft()


def _option_name(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def _kind_and_name(
    conversation: Conversation, text: str, verb: str, among: dict[str, Sequence[str]]
) -> tuple[str, str]:
    kind, _, name = text.partition(" ")
    if kind.lower() in ("option", *_TABLES):
        return kind.lower(), name.strip().strip('"') if verb == "drop" else name.strip()
    if not text:
        kinds = _KINDS | ({"service": "A medical service"} if "services" in conversation.session.options else {})
        return conversation.asker.pick(f"What would you like to {verb}?", kinds), ""
    for kind, names in among.items():
        if found := [each for each in names if _option_name(each) == _option_name(text.strip('"'))]:
            return kind, found[0]
    hint = did_you_mean(text, [name for names in among.values() for name in names])
    raise PlanError(
        f'There is no "{text}" to {verb}. {hint}'
        + (' For a new name: "add agency NAME" or "add method NAME".' if verb == "add" else "")
    )


@command(
    "add",
    "Add an option, agency or method",
    "add outreach",
    "add agency North Clinic",
    "add method implant",
    completes="parts",
)
def add(conversation: Conversation, text: str) -> Report:
    session, asker = conversation.session, conversation.asker
    kind, name = _kind_and_name(conversation, text, "add", {"option": list(OPTIONS)})
    if kind == "option":
        free = {option: words for option, words in OPTIONS.items() if option not in session.options}
        name = _option_name(name) or (asker.pick("Which option?", free) if free else "")
        if name not in free:
            raise PlanError(
                "That option is on already."
                if name in OPTIONS or not name
                else f'There is no option "{name}". {did_you_mean(name, OPTIONS)}'
            )
        return _ask_new_questions(conversation, with_options(session, [*session.options, name]), f"add {name}")
    if _DATED.search(name):
        later = "offer NAME from MONTH" if kind == "method" else "open named NAME from MONTH"
        raise PlanError(f'"add" holds for the whole plan. To begin later, type: {later}')
    table = _TABLES[kind]
    help = f"These have published figures built in: {', '.join(LIBRARY)}." if kind == "method" else "Any name will do."
    names = (
        read_names(table, name) if name else asker.ask(names_question(table, f"What is the new {kind} called?", help))
    )
    if taken := [each for each in names if each.lower() in map(str.lower, session.named(table))]:
        raise PlanError(f"The plan has {taken[0]} already.")
    changed = with_names(session, table, [*session.named(table), *names])
    if kind == "method" and session.worked_out:
        changed = _with_share_of_new_patients(conversation, changed, names)
    if kind == "method" and session.format > 1 and "costs" in session.options:
        changed = _with_usual_prices(changed, names)
    if kind == "service" and "services" not in session.options:
        changed = with_options(changed, [*session.options, "services"])
    return _ask_new_questions(
        conversation, changed, f"add {', '.join(names)}", ["method_mix"] if kind == "method" else []
    )


def _with_usual_prices(session: Session, methods: Sequence[str]) -> Session:
    """So that the price on offer is not nothing."""
    for method in methods:
        if (known := library_entry(session, method)) and (price := usual_price(session, known.key)):
            note = "assumed: in the proportion of donors' prices"
            session = change(session, at("methods.unit_cost", method), tidy(price, 2), note=note)
    return session


def _with_share_of_new_patients(conversation: Conversation, session: Session, methods: Sequence[str]) -> Session:
    """The reports give the other methods' shares, which shrink to make room."""
    for method in methods:
        help = "They would otherwise have chosen one of your other methods. This is a guess at demand, not a target."
        share = conversation.asker.ask(
            number_question(f"What share of new patients will choose {method_words(method)}?", help, SHARE, 0.1)
        )
        for agency in session.worked_out:
            target = Target(Field(BY_KEY["general.method_mix"], agency), {"method": method})
            session = change(session, target, share, since=session.start)
    return session


@command("drop", "Drop an option, agency or method", "drop outreach", "drop agency North Clinic", completes="parts")
def drop(conversation: Conversation, text: str) -> Report:
    session = conversation.session
    among: dict[str, Sequence[str]] = {"option": session.options} | {
        kind: session.named(table) for kind, table in _TABLES.items()
    }
    kind, name = _kind_and_name(conversation, text, "drop", among)
    names = among[kind]
    if len(names) < (2 if kind in ("agency", "method") else 1):
        raise PlanError(f"There is no {kind} to spare.")
    name = name or conversation.asker.pick(f"Which {kind}?", {each: each for each in names})
    name = (session.method_named(name) or name) if kind == "method" else name
    rest = [each for each in names if _option_name(each) != _option_name(name)]
    if len(rest) == len(names):
        raise PlanError(f'The plan has no {kind} "{name}". {did_you_mean(name, names)}')
    if kind == "option":
        return conversation.change(
            with_options(session, rest), f"drop {name}", "Its values are kept, should you add it again."
        )
    closing = f"{'close' if kind == 'agency' else 'stop'} {name}"
    said = f"Its patients vanish uncounted. To see who loses care, type undo, and then: {closing}"
    return conversation.change(
        with_names(session, _TABLES[kind], rest), f"drop {name}", *([said] if kind != "service" else [])
    )


@command("states", "Tell former patients from other women", "states never-ever")
def states(conversation: Conversation, text: str) -> Report:
    setting = text or conversation.asker.pick(
        "How should the plan treat women who are not patients?", STATE_SETTINGS, conversation.session.states
    )
    if setting not in STATE_SETTINGS:
        raise PlanError(f'"{setting}" is not a setting. {did_you_mean(setting, STATE_SETTINGS)}')
    return _ask_new_questions(conversation, with_states(conversation.session, setting), f"states {setting}")


@command("review", "Go over the answers and correct them")
def review(conversation: Conversation, text: str) -> Report:
    interview = Interview(
        conversation.asker,
        as_it_stands(conversation.session),
        settled=frozenset(step.id for step in main_steps(conversation.session)),
    )
    interview.on_answer = lambda state: conversation.keep_draft(state.session)
    interview.review({"done": "Yes"})
    return conversation.change(interview.session, "review")


def _input_and_axis(conversation: Conversation, text: str, verb: str) -> tuple[Field, Axis]:
    words, _, by = text.rpartition(" by ") if " by " in text else (text, "", "")
    item = find_inputs(conversation.asker, conversation.session, words, several=False)[0].field
    used = used_labels(conversation.session.tree(item))
    fixed = ["length", "to_method", "target", item.input.adds_over if item.input.adds_to_one or verb == "merge" else ""]
    if item.input.key in ("initial_actives", "switching"):
        fixed.append("method")
    axes = [axis for axis in item.input.axes if axis not in fixed and (verb == "split" or axis in used)]
    if not axes:
        raise PlanError(
            f"{show_field(item)} cannot be split further."
            if verb == "split"
            else f"{show_field(item)} has no split to merge."
        )
    by = by.strip().split(" ")[0] or (axes[0] if len(axes) == 1 else "")
    by = by or conversation.asker.pick(f"{verb.title()} it by what?", {axis: AXIS_WORDS[axis] for axis in axes})
    if axis := next((each for each in axes if each == by), None):
        return item, axis
    raise PlanError(
        f'It cannot be {"split" if verb == "split" else "merged"} by "{by}". Choose from: {", ".join(axes)}.'
    )


@command("split", "Split an input by method, state, visit or month", "split continuation by method", completes="inputs")
def split(conversation: Conversation, text: str) -> Report | None:
    item, axis = _input_and_axis(conversation, text, "split")
    session = conversation.session
    if axis == "month":
        month = conversation.asker.ask(
            month_question(
                session, "From which month does it change?", session.months[min(12, len(session.months) - 1)]
            )
        )
        return set_input(conversation, f"{item.path} from {month_key(month)}")
    if axis == "state" and session.states == "simple":
        session = with_states(session, "never-ever")
    if axis == "visit":
        conversation.asker.say("Give several values, with spaces between: for the first visit, the second, and so on.")
    interview = Interview(conversation.asker, session if axis == "visit" else split_along(session, item, axis))
    interview.walk(partial(field_steps, item=item, offer=False))
    return conversation.change(
        interview.session,
        f"split {show_field(item)}",
        f"{show_field(item)} is now {value_text(interview.session, item)}.",
    )


@command("merge", "Merge a split input again", "merge continuation by visit", completes="inputs")
def merge(conversation: Conversation, text: str) -> Report:
    item, axis = _input_and_axis(conversation, text, "merge")
    changed, how = merged(conversation.session, item, axis)
    said = f"{show_field(item)} is now {value_text(changed, item)}: {how}. Use set to give another value."
    return conversation.change(changed, f"merge {show_field(item)}", said)
