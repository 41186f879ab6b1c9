import re
import tomllib
from pathlib import Path

import pytest

import fpplanner
from fpplanner.analysis.whatif import apply_assignments
from fpplanner.session.edits import change, find
from fpplanner.session.reading import examples
from fpplanner.session.reshape import with_names, with_options
from fpplanner.session.saving import changed_on_disk, save_session, session_text
from fpplanner.session.scenarios import with_scenario
from fpplanner.session.session import lookup
from tests.random_plans import as_session, random_data

MINE = """\
# Asked for by the board
start = "2027-01"
format = 1

[agencies.clinic]   # the one on the hill
general.requests = 100   # from the register
general.attendance = "80%"
costs = { fixed = 5, visit = 2 }  # last year's accounts

# Census of 2020
[population]
size = 20_000
fertility = 0.01  # a guess [assumed]

[methods.pill]

[scenarios.busy]
# If the factory opens
agencies.clinic.general.requests = 300  # the mayor's figure
"""


def mine():
    Path("mine.toml").write_text(MINE)
    return fpplanner.load("mine.toml")


def test_saving_changes_only_the_values_that_changed():
    changes = ["agencies.clinic.general.requests=150", "agencies.clinic.costs.visit=3", "population.fertility=0.02"]
    expected = MINE.replace("= 100", "= 150").replace("visit = 2", "visit = 3")
    assert session_text(apply_assignments(mine(), changes)) == expected.replace(
        "0.01  # a guess [assumed]", "0.02  # a guess"
    )


def test_a_new_value_gets_a_comment_and_its_source():
    session = mine()
    text = session_text(change(session, find(session, "methods.pill.interval"), 4, note="from 212 visits"))
    assert "interval = 4  # months between visits [from 212 visits]\n" in text


def test_changing_a_scenario_keeps_its_comments():
    session = mine()
    busier = apply_assignments(session, ["agencies.clinic.general.requests=400", "population.size=30000"])
    text = session_text(with_scenario(session, "busy", busier))
    assert "# If the factory opens\nagencies.clinic.general.requests = 400  # the mayor's figure\n" in text
    assert "population.size = 30000" in text


@pytest.mark.parametrize("source", ["mine.toml", *(f"example:{name}" for name in examples())])
def test_comments_stay_in_place_through_changes_of_every_kind(source):
    mine()
    session = fpplanner.load(source)
    changed = with_options(
        with_names(session, "agencies", [*session.agencies, "St. Mary's"]), [*session.options, "migration"][:12]
    )
    last = session.agencies[-1]
    changed = apply_assignments(changed, [
        'agencies."St. Mary\'s".general.requests=5', f'agencies."St. Mary\'s".general.method_mix={{ {session.methods[0]} = 1 }}',
        f"agencies.{last}.continuation=+1%", f"agencies.{last}.follow_up.calls=3", "migration.entering=4", "months=40",
        "title=Next year",
    ])  # fmt: skip
    changed = with_scenario(changed, "a [new] one", apply_assignments(changed, ["population.size=+5%"]))
    saved = save_session(changed, Path("saved.toml"))
    assert fpplanner.load("saved.toml").data == changed.data
    assert "from before this file was saved" not in saved.text
    comments = [line for line in session.text.splitlines() if line.startswith("#")]
    assert [line for line in saved.text.splitlines() if line.startswith("#")] == comments


@pytest.mark.parametrize("seed", range(10))
def test_any_plan_reads_back_the_same(seed):
    session = as_session(random_data(seed))
    save_session(session, Path("plan.toml"))
    assert fpplanner.load("plan.toml").data == session.data
    other = as_session(random_data(seed + 50))
    save_session(fpplanner.load("plan.toml").with_data(other.data), Path("plan.toml"))
    assert fpplanner.load("plan.toml").data == other.data


def test_a_change_on_disk_is_noticed():
    session = mine()
    assert not changed_on_disk(session)
    Path("mine.toml").write_text(MINE + "# a colleague's note\n")
    assert changed_on_disk(session)


@pytest.mark.parametrize(
    "change", ["continuation.pill=0.5", "continuation=0.5", "initial_actives.pill=9", "initial_actives=9"]
)
def test_comments_inside_a_value_are_kept(change):
    Path("mine.toml").write_text(
        MINE.replace("general.requests = 100", "initial_actives.pill = 7  # cards\ninitial_actives.iud = 3  # guess\ngeneral.method_mix.pill = 1\ngeneral.requests = 100", 1)
        + "[methods.iud]\n[agencies.clinic.continuation]\n# audit of May\npill = [\n  0.6,  # first visit\n  0.8,\n]\niud = 0.7  # national\n"
    )  # fmt: skip
    text = session_text(apply_assignments(fpplanner.load("mine.toml"), [f"agencies.clinic.{change}"]))
    assert "from before this file was saved" not in text
    assert [words for words in ("cards", "guess", "audit of May", "first visit", "national") if words not in text] == []


def test_several_dotted_keys_can_give_way_to_one_value():
    dotted = "".join(f"continuation.{name} = 0.{n}\n" for n, name in enumerate(("pill", "iud", "implant", "condom"), 5))
    methods = "[methods.iud]\n[methods.implant]\n[methods.condom]\n"
    text = MINE.replace("general.requests", f"{dotted}general.method_mix = {{ pill = 1 }}\ngeneral.requests", 1)
    Path("plan.toml").write_text(text + methods)
    plan = fpplanner.load("plan.toml").put(("agencies", "clinic", "continuation"), {"general": 0.5})
    saved = save_session(plan, Path("plan.toml"))
    assert fpplanner.load("plan.toml").data == plan.data
    assert "general.requests = 100   # from the register" in saved.text.splitlines()


# Each comment names the path that it belongs to.
NOTED = '''\
# of format
format = 2
title = """Plan
[of a kind]
# in the title"""
start = "2027-01"
options = ["capacity", "costs"]
# of population.size
population.size = 9000  # of population.size, beside
# of population.birth_rate
population.birth_rate = 70

# of methods, a banner

# of methods.pill
[methods.pill]  # of methods.pill, beside
interval = 3
# of methods.pill, a footnote

# of methods.iud
[methods.iud]
# of methods.iud.life
life = 60
# of agencies.north
[agencies.north]
# of agencies.north.general.requests
general.requests = 10
# of agencies.north.general.method_mix.iud
general.method_mix.iud = 0.5  # of agencies.north.general.method_mix.iud, beside
# of agencies.north.general.method_mix.pill
general.method_mix.pill = 0.5  # of agencies.north.general.method_mix.pill, beside
# of agencies.north.costs
costs = { fixed = 5, visit = 2 }  # of agencies.north.costs, beside

  # of agencies.north.continuation
  [agencies.north.continuation]
  pill = 0.7

# of agencies.south end.general
[agencies."south end".general]
requests = 5
method_mix = { pill = 1 }

# of methods.implant
[methods.implant]

# of agencies.north.capacity
[agencies.north.capacity]
response = [
  [0.5, 1],  # of agencies.north.capacity.response
  [1, 0.5]
]
# of agencies.north.capacity.visits
visits = 99

# of scenarios.first
[scenarios.first]
# of scenarios.first.population.size
population.size = 9500
# of scenarios.first.methods.pill.interval
methods.pill.interval = 4

# of scenarios.last
[scenarios.last]
population.size = 8000

# of format, at the very end
'''


def noted(line_end="\n"):
    Path("plan.toml").write_bytes(NOTED.replace("\n", line_end).encode())
    return fpplanner.load("plan.toml")


def every_key(table, above=()):
    inner = (every_key(value, (*above, name)) for name, value in table.items() if isinstance(value, dict))
    return [*((*above, name) for name in table), *(key for keys in inner for key in keys)]


def assert_comments_kept(session, text):
    assert tomllib.loads(text) == session.data
    assert "from before this file was saved" not in text
    for comment, path in re.findall(r"(# of ([\w. ]+).*)", NOTED):
        if lookup(session.data, tuple(path.split("."))) is not None:
            assert f"{comment}\n" in text
    for above, header, path in re.findall(r"^( *# of .*\n)( *\[(.*?)\])", NOTED, re.MULTILINE):
        assert header not in text or above + header in text, path


def test_a_plan_with_no_change_is_saved_as_it_was():
    assert session_text(noted()) == NOTED


@pytest.mark.parametrize("key", [key for key in every_key(tomllib.loads(NOTED)) if key != ("start",)], ids=".".join)
def test_whatever_is_removed_the_comments_of_the_rest_stay(key):
    session = noted().put(key, None)
    assert_comments_kept(session, session_text(session))


def test_a_comment_stays_above_its_table_when_the_one_before_is_added_or_becomes_a_value():
    session = noted().put(("agencies", "north", "continuation"), 0.6).put(("methods", "condom"), {"interval": 2})
    session = session.put(("agencies", "south end", "costs"), {"fixed": 1}).put(("scenarios", "next"), {"months": 9})
    assert_comments_kept(session, session_text(session))


def test_the_comment_of_a_removed_table_does_not_pass_to_the_next():
    text = session_text(noted().put(("methods", "iud"), None))
    assert "a footnote\n\n# of methods.iud\n\n# of agencies.north\n[agencies.north]\n" in text


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("line", ["drop method iud", "drop agency south end", "forget first", "forget last"])
def test_dropping_and_forgetting_at_the_prompt_keep_the_other_comments(cli, line, line_end):
    before = noted(line_end)
    cli("open", "plan.toml", typed=[line, *(["keep base"] if line.startswith("drop") else []), "save"])
    after = fpplanner.load("plan.toml")
    assert after.data != before.data
    assert_comments_kept(after, after.text)
