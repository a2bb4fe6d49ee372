import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtr

import engine as e
from engine.response.formula import Formula
from tests.engine.response.examples import STATE


def test_a_formula():
    formula = Formula.parse("-2^2 + max(Hs, 3) * sqrt(g) / (tp - 11) + exp(0) + tz", scatter=0.1)
    median = -4 + 10 * np.sqrt(9.81) + 1 + 0.7777 * 12
    assert formula.quantile(STATE, ndtr(np.array([0, 1]))) == approx(
        median * np.exp([0, 0.1]), rel=2e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "hs.real",
        "hs[0]",
        "lambda: 1",
        "'a'",
        "hs if 1 else 2",
        "max(hs)",
        "sqrt(x=hs)",
        "(",
        "",
        "1+" * 150 + "1",
        "-" * 399 + "1",
        "1j",
        "x" * 500,
    ],
    ids=lambda text: text[:20],
)
def test_a_formula_outside_the_whitelist(text):
    with pytest.raises(e.InputError, match="A formula may contain"):
        Formula.parse(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("9^9^9^9", "not a number"), ("sqrt(hs - 5)", "not a number"), ("depth", "no variable")],
)
def test_a_formula_without_a_value(north_sea, text, cause):
    with pytest.raises(e.InputError, match=cause):
        e.design_point(e.iform(north_sea, 100), Formula.parse(text))


@given(st.text("hstp+-*/^(),.0123e maxlog", max_size=25))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        assert np.shape(Formula.parse(text).quantile(STATE)) == ()
    except e.InputError as error:
        assert error.about == "formula"
