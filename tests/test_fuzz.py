"""Whatever is typed gives a result or a clear message, never a traceback or a NaN."""

import contextlib
import io
import json
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fpplanner
from fpplanner.analysis.whatif import apply_assignments
from fpplanner.catalog import INPUTS
from fpplanner.common.months import parse_month
from fpplanner.common.numbers import parse_number
from fpplanner.common.paths import join_path, split_path
from fpplanner.dialogue.answers import read_answer
from fpplanner.dialogue.asker import Asker
from fpplanner.dialogue.prompt.conversation import Conversation
from fpplanner.dialogue.prompt.lines import answer
from fpplanner.dialogue.question import GoBack
from fpplanner.report.terminal import make_console, show_report
from fpplanner.session.reading import all_problems
from fpplanner.session.saving import session_text
from fpplanner.session.structure import entries
from fpplanner.session.toml_text import parse_toml

FUZZ = settings(
    max_examples=300, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
DISTRICT = fpplanner.load("example:district").put(("months",), 3).put(("scenarios",), None)
CLINIC = fpplanner.load("example:clinic").put(("months",), 14)
PATHS = [key for key, _ in entries(DISTRICT.data)] + [item.key for item in DISTRICT.fields()]
LABELS = st.sampled_from(
    ["pill", "iud", "sterilization", "hospital", "health_centers", "general", "postpartum", "never", "ever", "negative", "contacted", "nonactive", "jan", "2027-01", "2027-02", "2026-12", "2030-01", "2027-13", "1", "2", "2.5", "0", "40", "20-24", "4+", "x"]
)  # fmt: skip
NUMBERS = st.sampled_from([0, 1, 0.5, 2, 180, -1, 1e10, 1e300, 10**400, 1e-300, float("nan"), float("inf")])
WORDS = st.sampled_from(["80%", "+10%", "-100%", "+1e9%", "none", "1,200", "", "yes", "2027-02"])
VALUES = st.recursive(
    NUMBERS | WORDS | st.booleans() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(LABELS, inner, max_size=3),
    max_leaves=6,
)
TYPED = st.text('0123456789.,%+-e /;[]{}="', max_size=12) | st.text(max_size=8) | WORDS


def assert_sound(session):
    try:
        results = fpplanner.run(session)
    except fpplanner.PlanError:
        return
    assert not any(np.isnan(values).any() for values in results.run.series.values())
    json.dumps(results.to_dict(), allow_nan=False)


@FUZZ
@given(TYPED | st.text("0123456789-/ JanMy", max_size=10))
def test_numbers_and_dates(text):
    with contextlib.suppress(ValueError):
        assert np.isfinite(parse_number(text))
    with contextlib.suppress(ValueError):
        assert 1900 * 12 <= parse_month(text) < 2301 * 12


@FUZZ
@given(st.lists(st.text(max_size=6), min_size=1, max_size=4), st.text("ab.\"'\\ ", max_size=10))
def test_paths(parts, text):
    assert split_path(join_path(tuple(parts))) == tuple(parts)
    with contextlib.suppress(ValueError):
        assert split_path(text)


@FUZZ
@given(st.sampled_from(INPUTS), st.lists(TYPED | st.sampled_from(["from", "July 2027", ";"]), min_size=1, max_size=3))
def test_answers(entry, words):
    with contextlib.suppress(ValueError, fpplanner.PlanError):
        assert read_answer(" ".join(words), entry, DISTRICT.start) is not None


@FUZZ
@given(st.sampled_from(PATHS), st.integers(1, 4), VALUES, st.booleans())
def test_values_and_subscripts(key, depth, value, in_scenario):
    session = DISTRICT.put(("scenarios", "x") * in_scenario + key[:depth], value)
    if all(problem.warning for problem in all_problems(session)):
        assert_sound(session)
        assert parse_toml(session_text(session), "").keys() == session.data.keys()


@FUZZ
@given(st.sampled_from(PATHS), st.lists(LABELS, max_size=2), TYPED | NUMBERS.map(str))
def test_assignments(key, subscripts, text):
    with contextlib.suppress(fpplanner.PlanError):
        assert_sound(apply_assignments(DISTRICT, [f"{join_path((*key, *subscripts))}={text}"]))


COMMANDS = st.sampled_from(["show", "plot", "why", "inputs", "set", "budget", "split", "merge", "add", "drop", "states", "keep", "use", "compare", "forget", "undo", "help"])  # fmt: skip
PHRASES = TYPED | st.sampled_from(
    ["actives", "cost", "visits", "supplies", "by", "month", "method", "agency", "visit", "state", "clinic", "pill", "requests", "continuation", "interval", "capacity", "mix", "opens", "currency", "from", "through", "2028", "July", "2027-03", "to", "=", "all", "option", "outreach", "base", "full", "start", "months"]
)  # fmt: skip


@settings(FUZZ, max_examples=500)
@given(COMMANDS, st.lists(PHRASES, max_size=4), st.lists(PHRASES | st.just(""), max_size=4))
def test_prompt_commands(name, words, answers):
    conversation = Conversation.on(Asker(), CLINIC)
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(fpplanner.PlanError, EOFError, GoBack):
        patch.setattr(sys, "stdin", io.StringIO("\n".join([*answers, *[""] * 6])))
        if report := answer(conversation, " ".join([name, *words])).report:
            show_report(make_console(), report)
    assert all(problem.warning for problem in all_problems(conversation.now.plan))
    assert np.isfinite(conversation.results.rows("actives")).all()
