"""Commands that look at the forecast."""

import re

from fpplanner.analysis.explain import explain
from fpplanner.analysis.forecast import forecast
from fpplanner.analysis.periods import Period
from fpplanner.analysis.results import Results
from fpplanner.common.errors import PlanError
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.registry import command
from fpplanner.dialogue.words import (
    find_measure,
    match_inputs,
    month_question,
    period_in,
    take_places,
    take_span,
    words_of,
)
from fpplanner.report.document import Report, Table, message
from fpplanner.report.explanation import explanation_blocks, if_it_is_flat
from fpplanner.report.forecast import (
    MORE_AT_THE_PROMPT,
    beside,
    figure_then,
    forecast_report,
    measure_blocks,
    requested_blocks,
)
from fpplanner.report.headline import limits_met
from fpplanner.report.inputs import input_tables, value_text
from fpplanner.report.tables import By, capacity_chart, measure_chart
from fpplanner.report.topics import TITLES, topics
from fpplanner.session.describe import show_field, source_of
from fpplanner.session.scenarios import BASE, apply_scenario

_SPLIT = re.compile(r"\b(?:by |and )?(month|quarter|year|agency|method)(?:ly)?\b(?! failures)", re.IGNORECASE)


@command("forecast", "See the whole forecast")
def whole_forecast(conversation: Conversation, text: str) -> Report:
    scenario = "" if conversation.now.scenario == BASE else conversation.now.scenario
    return forecast_report(conversation.results, scenario, more=MORE_AT_THE_PROMPT)


def _as_kept(conversation: Conversation) -> Results:
    now = conversation.now
    return forecast(apply_scenario(now.plan, now.scenario)) if now.has_changes else conversation.results


def _request(conversation: Conversation, text: str, usual: Period) -> tuple[str, Period, By, dict[str, str]]:
    """A measure, its period, what it is split by, and any one agency or method."""
    results, asker = conversation.results, conversation.asker
    within, rest = ({}, "") if text in results.measures else take_places(conversation.session, text)
    splits = [word.lower() for word in _SPLIT.findall(rest)] if "per active" not in rest else []
    name = text if text in results.measures else find_measure(asker, results, _SPLIT.sub(" ", rest))
    if not text:
        ways = {"whole": "The whole plan", "agency": "By agency", "method": "By method"}
        if depth := results.depth(name):
            splits.append(asker.pick("Split how?", dict(list(ways.items())[: depth + 1])))
        periods = {"year": "By year", "month": "By month", "quarter": "By quarter"}
        splits.append(asker.pick("Over what periods?", periods, usual))
    by: By = "agency" if "agency" in splits else "method" if "method" in splits else ""
    usual = "year" if name == "clients" else usual  # each counts once a year, so months would look like a decline
    return name, period_in(splits) or usual, by, within


@command(
    "show",
    "Show a measure as a table",
    "show actives by agency",
    "show visits by month",
    "show cost by quarter",
    "show actives in 2028-06",
    "show details",
    "show all",
    completes="measures",
)
def show(conversation: Conversation, text: str) -> Report:
    results = conversation.results
    if not text:
        tables = {topic: TITLES[topic] for topic in topics(results)}
        text = conversation.asker.pick(
            "What would you like to see?", {"measure": "One measure", **tables}
        ).removeprefix("measure")
    text, span = take_span(results.session, text) if re.search(r"\bin [\w -]*\d$", text) else (text, None)
    table = re.fullmatch(r"(\w+)( by quarter| quarterly)?", text.strip().lower())
    if table and table[1] in (*TITLES, "all", "inputs", "details"):
        return message(*requested_blocks(results, table[1], "quarter" if table[2] else "year"))
    name, period, by, within = _request(conversation, text.strip(), "year")
    then = figure_then(results, _as_kept(conversation), name, span, within) if span else []
    return message(*measure_blocks(results, name, period, by, within), *then)


@command("plot", "Plot a measure", "plot actives by method", "plot capacity", completes="measures")
def plot(conversation: Conversation, text: str) -> Report:
    if text.lower() == "capacity":
        return message(capacity_chart(conversation.results))
    name, period, by, within = _request(conversation, text, "month")
    return message(measure_chart(conversation.results, name, period, by, within), *beside(conversation.results, name))


@command(
    "why", "Ask why a number is what it is", "why actives", "why refused 2028-03", "why cost 2028", completes="measures"
)
def why(conversation: Conversation, text: str) -> Report:
    session, results = conversation.session, conversation.results
    within, rest = take_places(session, text)
    rest, when = take_span(session, rest)
    name, span = find_measure(conversation.asker, results, rest), when or slice(0, len(session.months))
    if not text:
        month = conversation.asker.ask(month_question(session, "In which month?", session.months[-1]))
        span = slice(month - session.start, month - session.start + 1)
    limits = limits_met(results) if name == "refused" else beside(results, name)
    flat = [] if when or not text else if_it_is_flat(results, name, within)
    return message(*flat, *explanation_blocks(results, explain(results, name, span, within)), *limits)


@command("inputs", "List the inputs, or look one up", "inputs", "inputs continuation", "inputs all", completes="inputs")
def inputs(conversation: Conversation, text: str) -> Report:
    session = conversation.session
    if words_of(text) in ([], ["all"]):
        tables = input_tables(session, list(session.fields()) if text else None)
        return message(*tables, *([] if text else ['Type "inputs all" for the finer settings too.']))
    fields = list(dict.fromkeys(target.field for target in match_inputs(session, text)))
    if not fields:
        raise PlanError(f'No input matches "{text}". Type inputs to list them.')
    rows = [
        [f"{show_field(item)}\n{item.path}", value_text(session, item), source_of(session, item)] for item in fields
    ]
    helps = {item.input.help for item in fields}
    return message(Table("", ["Input and its path", "Value", "Source"], rows, helps.pop() if len(helps) == 1 else ""))
