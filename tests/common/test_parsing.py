import pytest

from fpplanner.common.months import month_key, parse_month
from fpplanner.common.numbers import parse_amount, parse_number, plain_number
from fpplanner.common.paths import join_path, split_assignment, split_path


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("80%", 0.8), ("0.8", 0.8), ("0,8", 0.8), ("0,800", 0.8), (".5", 0.5), ("1,200", 1200), ("1,200.50", 1200.5),
        ("1.200,5", 1200.5), ("1.200.000", 1_200_000), ("12,34,567", 1_234_567), ("1 200", 1200), ("$1,200", 1200),
        ("1\u202f200", 1200), ("12,5 %", 0.125), ("-20%", -0.2), ("1e3", 1000), ("٨٠%", 0.8), ("7%", 0.07),
    ],
)  # fmt: skip
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1,2,3", "12 34", "--1", "eighty", "%"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


def test_numbers_as_people_read_them():
    assert [plain_number(each) for each in (12_345_678, 0.00025, 2.5, 100.0)] == ["12,345,678", "0.00025", "2.5", "100"]


@pytest.mark.parametrize("text", ["2027-07", "2027-7", "07/2027", "July 2027", "jul-2027", "2027-07-01"])
def test_months(text):
    assert month_key(parse_month(text)) == "2027-07"


@pytest.mark.parametrize("text", ["2027-13", "2027", "Ju 2027", "0001-01", "soon"])
def test_what_is_not_a_month(text):
    with pytest.raises(ValueError, match="2027-01"):
        parse_month(text)


@pytest.mark.parametrize("name", ["St. Mary's", 'the "old" one', "[/x]", "a=b", "北区", "back\\slash"])
def test_any_name_survives_in_a_path(name):
    key = ("agencies", name, "continuation")
    path, value = split_assignment(f"{join_path(key)}=80%")
    assert (split_path(path), value) == (key, "80%")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Ksh 18 million", 18e6), ("$1.9M", 1.9e6), ("18m", 18e6), ("2.5k", 2500), ("70/825", 70 / 825),
        ("70 out of 825", 70 / 825), ("310+70+260", 640), ("1,050 + 140", 1190),
    ],
)  # fmt: skip
def test_amounts_as_a_manager_types_them(text, value):
    assert parse_amount(text) == pytest.approx(value)


@pytest.mark.parametrize("text", ["70/0", "1/2/3", "310+", "million", "18 mm"])
def test_amounts_that_mean_nothing(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_amount(text)
