import pytest

from components.forms.parsing import parse_number, parse_numbers
from engine import InputError


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1, 100, 10,000", (1, 100, 10_000)),
        ("1,100,10000", (1, 100, 10_000)),
        ("10 000; 0.5", (10_000, 0.5)),
        ("1e4 50", (10_000, 50)),
    ],
)
def test_return_periods_as_people_type_them(text, numbers):
    assert parse_numbers(text) == numbers


def test_single_numbers_as_people_type_them():
    assert [parse_number(t) for t in ("3,3", "0,125", "25,000")] == [3.3, 0.125, 25_000]
    for text in ("nan", "inf", "ten", ""):
        with pytest.raises(InputError):
            parse_number(text)
