"""A line that is typed in another way keeps its meaning, or gets a menu."""

import re
from functools import cache

import pytest

from fpplanner.dialogue.sentences.reading import read_sentence
from tests.dialogue.test_sentences import SETS
from tests.dialogue.test_small_words import PLAN, read

A = '"Clinic A"'
MOST_LINES = 150


def commands(text):
    try:
        return "; ".join(read(text).commands)
    except ValueError:
        return ""


@cache
def known_lines():
    sets = (path.read_text("utf-8").splitlines() for path in SETS if path.name.startswith("grantee"))
    return [line.partition("\t")[0] for lines in sets for line in lines]


@pytest.mark.parametrize(
    ("pattern", "retyped"),
    [
        (r"(?<=at |to )Clinic A\b", "a"),
        (r"^(.*)$", lambda found: found[1].title()),
        (r"(?<=\w)'(?=[a-z]{1,2}\b)", ""),
        (r", ", ","),
        (r", (?=\$)", " - "),
        (r" and ", " & "),
        (r"(?<=\w)$", " please"),
        (r"\b(Sep|Oct|Nov|Aug)[a-z]+(?= 20)", r"\1."),
        (r"(?<=the end) of(?= 20)", ""),
        (r"(?<=for) the (?=last)", " "),
        (r"(?<=\d),(?=000)", " "),
    ],
)
def test_a_known_line_that_is_retyped_is_never_read_as_another(pattern, retyped):
    pairs = [(line, new) for line in known_lines() if (new := re.sub(pattern, retyped, line)) != line]
    meant = {new: own for line, new in pairs[:: 1 + len(pairs) // MOST_LINES] if (own := commands(line))}
    found = {new: own for new in meant if (own := commands(new))}
    assert {new: own for new, own in found.items() if own.lower() != meant[new].lower()} == {}
    assert len(found) >= 0.8 * len(meant) > 0


@pytest.mark.parametrize(
    "question",
    [
        "will we lose clients if {}",
        "how many fewer pregnancies if {}",
        "what's the impact if {}",
        "how many clients do we gain when {}",
        "estimate the extra cost if {}",
        "what happens to Clinic A if {}",
        "how many more clients with {}",
        "if {} what is the cost",
        "{}, how many more clients would we have?",
        "{} - will costs rise?",
        "{}, show me how much we save",
        "{} to see if we get more clients",
        "{} to reach more women",
        "to get more clients, {}",
        "option 2: {}",
    ],
)
def test_a_question_about_a_change_is_no_part_of_it(question):
    changes = {
        "open Saturdays": "hours +20%",
        "budget goes from 1.9M to 1.75M": "budget 1,750,000",
        "a new state grant of $150,000 a year starts in July": "funding +150,000 named state from 2027-07",
        "a third more staff at Clinic B": 'hours +33.3333% at "Clinic B"',
        "15% fewer women want the pill": "demand -15% for pill",
    }
    found = {words: re.sub("; show .*", "", commands(question.format(words))) for words in changes}
    assert found == changes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("add the postpartum package so we can reach more women", "postpartum"),
        ("what happens to Clinic A if demand rises 10%", "demand +10%; show clients Clinic A"),
        ("how much money would we need to double our clients", "reach +100% clients"),
        ("Global Fund gives us $300,000 a year since funding is down", 'funding +300,000 named "Global Fund"'),
        ("the board wants more clients. Double the budget", "budget +100%"),
        ("To reach the farmworker camps, bring on 9 promotoras in June", "workers 9 from 2027-06"),
        ("Would seven mobile clinic days a month push us over budget?", "mobile 7"),
        ("How many more implants would we insert with nine outreach days a month?", "mobile 9"),
        ("implants needed for 2028", "orders implant from 2028-01 through 2028-12"),
        ("I promised the board 12% more clients, how do we get there?", "reach +12% clients"),
        ("what if A lost a nurse", f"staff -1 at {A}"),
        ("what if a added 2 nurses", f"staff +2 at {A}"),
        ("keep this as Radio & CHWs", "keep Radio & CHWs"),
        ("rename the plan to FP 2027 please", "set title = FP 2027"),
        ("A: Saturday hours from March", f"hours +20% at {A} from 2027-03"),
        ("what does a cost in 2029", "show cost Clinic A in 2029"),
        ("show visits if Depo is out for a month", "stockout injectable from 2027-01 through 2027-01; show visits"),
        ("pills are unavailable next month", "stockout pill from 2027-01 through 2027-01"),
        ("which services should we protect if we lose 350,000", "cut 350,000"),
        ("we have 55 implants on the shelf, how many more should we order?", "stock implant 55; orders implant"),
        ("What if Depo becomes a third cheaper?", "prices -33.3333% for injectable"),
        ("the budget becomes a quarter smaller", "budget -25%"),
        ("the budget goes to a quarter less", "budget -25%"),
        ("1. launch a community health worker program", "workers"),
        ("fold c into a next year", f'close "Clinic C" from 2027-01 send 100% to {A}'),
        ("add 2 nurses to a july 2028", f"staff +2 at {A} from 2028-07"),
        ("open a on saturdays", f"hours +20% at {A}"),
        ("a demand up 20%", f"demand +20% at {A}"),
        ("a no longer provides implants", f"stop implant at {A}"),
        ("shorten a's week by eight hours", f"hours -20% at {A}"),
        ("how many visits will a have", "show visits Clinic A"),
        ("look at a 20% rise in demand", "demand +20%"),
        ("add a nurse at a cost of 7,000 a month", "staff +1 cost 7,000"),
        ("Give Staff A 3% Raise Each Year", "pay +3% yearly"),
        ("cut Clinic As hours in half", f"hours -50% at {A}"),
        ("new Hartwell grant - $90,000 a year", "funding +90,000 named Hartwell"),
        ("self-injection in 2028,30% uptake", "self-injection 30% from 2028-01"),
        ("3 promotoras in Sept. 2028 to distribute condoms", "workers 3 giving condom from 2028-09"),
        ("no Depo for three months starting May please", "stockout injectable from 2027-05 through 2027-07"),
        ("begin mobile outreach May with 6 days monthly", "mobile 6 from 2027-05"),
        ("no pills for last two months of 2028", "stockout pill from 2028-11 through 2028-12"),
        ("close B end 2027", 'close "Clinic B" from 2028-01'),
        ("seven mobile days a month until end 2028", "mobile 7 through 2028-12"),
        ("Title X is to end June 2028", 'funding ends named "Title X" from 2028-07'),
        ("from 2028 budget is 10 percent bigger", "budget +10% from 2028-01"),
        ("cut 20% across board", "budget -20%; hours -20%"),
        ("what caused 2029 deficit", "why funding_gap 2029"),
        ("can you keep this as Lean Year?", "keep Lean Year"),
        ("give everyone a 3% rise each year", "pay +3% yearly"),
        ("we only recieve three quarters of the money in 2029", "budget -25% from 2029-01 through 2029-12"),
        ("lcinic B closes in July", 'close "Clinic B" from 2027-07'),
        ("keep this as budjet one", "keep budjet one"),
        ("inj demand dwn 18% yrly", "demand -18% for injectable yearly"),
        ("hire 4 COs nxt yr", "staff +4 from 2027-01"),
        ("Implanon NXT stockout for 2 mths", "stockout implant from 2027-01 through 2027-02"),
        ("10 CHWs, stipend 2500 pm", "workers 10 cost 2,500"),
        ("wat will it take to raise clients 15%", "reach +15% clients"),
        ("close B at the end of next year", 'close "Clinic B" from 2028-01'),
        ("radio until the end of next year", "radio through 2027-12"),
        ("half of Title X goes away", 'funding -400,000 named "Title X"'),
        ("cut Clinic C back to three days a week", 'hours -40% at "Clinic C"'),
        ("raise Clinic A's hours from 20 to 30 a week", f"hours +50% at {A}"),
        ("I need a summary for the board", "brief .docx"),
    ],
)
def test_it_is_read(text, expected):
    assert commands(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "demand - 10%",
        "give a 2 more nurses",
        "from January 2028 the supplier is late again so we'll have no Depo for three months",
        "Good afternoon, I trust this finds you well.",
        "Thank you very much for the report.",
        "The budget committee will sit on 14th March.",
        "Well noted, I shall revert.",
        "the order has arrived",
        "I will send the brief to my boss",
        "that fits",
        "ok wait",
        "we have 3 months of pills in stock, how many should we order",
        "is it safe if women self-inject",
        "is it legal if we close Clinic B",
        "to teenagers, offer the ring",
        "since last year, demand is up 10%",
        "gloves needed for 2028",
        "close Clinic B to new patients",
        "cut the budget if Title X ends",
        "what happens in 2029 if we add 3 outreach days a month",
        "Saturday hours go from 8 to 4",
        "raise Clinic B's hours to 30 a week",
        "Clinic A goes up to four days a week",
        "budget goes up to 1.4 million",
        "remove the Title X loss",
        "stop offering pills? no",
        "rpt already submitted",
        "femiplex o/s 3 mths",
        "trin spending by $90,000",
        "hakve the budget",
        "a doen more nurses",
        "how come ipll users are turned aqay",
        "hold outreach camps to days a week",
        "Shut Clinic C a the end of June",
        "reach 5,500 clients per nurse",
        "Depo stockout in the villages",
    ],
)
def test_it_is_not_acted_on(text):
    assert read(text).commands == []


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("Lake & Hill", "close B and send its patients to Lake & Hill", 'close "Clinic B" send 100% to "Lake & Hill"'),
        ("Lake & Hill", "close lake and hill in July", 'close "Lake & Hill" from 2027-07'),
        ("Clinic 1", "cut clinic 1's hours in half", 'hours -50% at "Clinic 1"'),
        ("Satellite", "shut down satellite", "close Satellite"),
        ("Riverside", "down 2 nurses at a", ""),
    ],
)
def test_a_clinic_may_have_any_name(name, text, expected):
    agencies = {name if old == "Clinic A" else old: own for old, own in PLAN.data["agencies"].items()}
    reading = read_sentence(text, PLAN.put(("agencies",), agencies), ["base"], lambda plan: 1.9e6)
    assert "; ".join(reading.commands) == expected


def test_a_count_of_staff_is_not_the_length_of_the_change_before_it():
    found = commands("condom stockout at Clinic C in March for 3 months plus hire two more nurses at Clinic A in July")
    assert found.split("; ")[1] == f"staff +2 at {A} from 2027-07"
    assert "staff +1" not in commands("condom stockout clinic c 3 months plus hire two more nurses at Clinic A")


def test_a_scenarios_name_is_not_put_right():
    reading = read_sentence("switch to Radio & CHWs", PLAN, ["base", "Radio & CHWs"], lambda plan: 1.9e6)
    assert reading.commands == ["use Radio & CHWs"]
