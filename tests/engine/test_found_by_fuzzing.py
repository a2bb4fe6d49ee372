import pytest

from engine import InputError
from engine.hydro.recognition import recognise
from engine.response.formula import parse
from engine.response.measured import MeasuredResponse
from tests.engine.hydro.files import rao, text


def test_a_lone_infinite_heading_is_not_taken_for_none():
    rows = "".join(f"{period} inf 3 1 0 1 0\n" for period in (6, 9, 20))
    with pytest.raises(InputError, match="heading"):
        rao(text(rows, "body.4"))


def test_a_run_with_a_huge_number_is_named():
    rows = "".join(f"{hs},{tp},{hs},{hs + 1}\n" for hs in (2, 4, 6) for tp in (7, 9))
    with pytest.raises(InputError, match=r"Row 7 .* unrealistically large"):
        MeasuredResponse.from_file(text(f"hs,tp,max1,max2\n{rows}8,9,1,1e308\n"))


def test_a_deep_formula_is_refused_in_words():
    with pytest.raises(InputError, match="not allowed"):
        parse("~" * 198 + "1")


def test_a_first_column_that_overflows_is_no_axis():
    assert recognise(text("1 5\n1e999 5\n1e999 5\n2 5\n1 5\n")) is None
