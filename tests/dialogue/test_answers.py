import pytest

from fpplanner.catalog import BY_KEY
from fpplanner.common.months import parse_month
from fpplanner.dialogue.answers import read_answer
from fpplanner.dialogue.question import Ambiguous
from fpplanner.dialogue.rows import as_counts, read_row

START = parse_month("2027-01")


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("continuation", "80%", 0.8), ("continuation", "0.8", 0.8), ("continuation", "80", 0.8),
        ("continuation", "0,8", 0.8), ("continuation", "67,5%", 0.675), ("continuation", "60 80", [0.6, 0.8]),
        ("continuation", "60%, 80%", [0.6, 0.8]), ("continuation", "60%,80%", [0.6, 0.8]),
        ("continuation", "0.6,0.8", [0.6, 0.8]), ("continuation", "60,70,80", [0.6, 0.7, 0.8]),
        ("continuation", "0,6 0,8", [0.6, 0.8]), ("continuation", "0.5 1", [0.5, 1]),
        ("general.requests", "1,200", 1200), ("costs.visit", "1,200", 1200), ("costs.visit", "90, 40", [90, 40]),
        ("costs.visit", "2 000", 2000), ("capacity.visits", "no limit", "none"), ("methods.permanent", "Yes", True),
        ("general.requests", "100; 250 from July 2027", {"2027-01": 100, "2027-07": 250}),
        ("opens", "March 2028", "2028-03"), ("methods.interval", '{ "2" = 0.5, "3" = 0.5 }', {"2": 0.5, "3": 0.5}),
    ],
)  # fmt: skip
def test_a_typed_answer(key, text, value):
    assert read_answer(text, BY_KEY[key], START) == value


@pytest.mark.parametrize(
    ("key", "text", "readings"),
    [
        ("continuation", "1", [1, 0.01]),
        ("migration.leaving", "0.5", [0.5, 0.005]),
        ("population.size", "12.000", [12000, 12]),
        ("continuation", "67,78", [[0.67, 0.78], 0.6778]),
        ("costs.visit", "200 100", [[200, 100], 200_100]),
    ],
)
def test_an_ambiguous_answer_is_not_guessed(key, text, readings):
    with pytest.raises(Ambiguous) as raised:
        read_answer(text, BY_KEY[key], START)
    assert list(raised.value.readings.values()) == readings


def test_a_comma_of_thousands_does_not_split_a_row():
    names = ["insertions", "removals"]
    assert as_counts(read_row("1,200", names, least=1)) == {"insertions": 1200}
    assert as_counts(read_row("about 260, about 75", names, least=1)) == {"insertions": 260, "removals": 75}
    with pytest.raises(ValueError, match="one figure or two"):
        read_row("70,140", names, least=1)


def test_two_counts_with_a_slash_are_not_divided():
    assert as_counts(read_row("840/12, 140", ["new", "revisits"])) == {"new": 70, "revisits": 140}
    with pytest.raises(ValueError, match="A slash divides"):
        as_counts(read_row("70/140", ["new", "revisits"], least=1))
