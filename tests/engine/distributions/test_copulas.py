import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

from engine.distributions.copulas import COPULAS, fit_copula, rank_scores

THETAS = dict(zip(COPULAS, (0.467, 1.8, 3.1, 0.8, 4.1, 0.6), strict=True))
CLOSED_FORMS = {
    "gaussian-copula": lambda u, v, t: stats.multivariate_normal(cov=[[1, t], [t, 1]]).cdf(
        ndtri([u, v])
    ),
    "gumbel-copula": lambda u, v, t: np.exp(-(((-np.log(u)) ** t + (-np.log(v)) ** t) ** (1 / t))),
    "frank-copula": lambda u, v, t: (
        -np.log1p(np.expm1(-t * u) * np.expm1(-t * v) / np.expm1(-t)) / t
    ),
    "clayton-copula": lambda u, v, t: (u**-t + v**-t - 1) ** (-1 / t),
    "plackett-copula": lambda u, v, t: (
        ((s := 1 + (t - 1) * (u + v)) - np.sqrt(s**2 - 4 * t * (t - 1) * u * v)) / (2 * t - 2)
    ),
    "amh-copula": lambda u, v, t: u * v / (1 - t * (1 - u) * (1 - v)),
}


@pytest.mark.parametrize("name", COPULAS)
@given(u=st.floats(0.02, 0.98), v=st.floats(0.02, 0.98))
def test_a_copulas_conditional_is_the_slope_of_its_textbook_form(name, u, v):
    form, theta = CLOSED_FORMS[name], THETAS[name]
    slope = (form(u + 1e-4, v, theta) - form(u - 1e-4, v, theta)) / 2e-4
    assert ndtr(COPULAS[name](theta).score(ndtri(u), ndtri(v))) == approx(slope, abs=1e-4)


@pytest.mark.parametrize("name", COPULAS)
def test_fitting_recovers_the_copula_and_its_parameter(name):
    a, score = np.random.default_rng(5).standard_normal((2, 40_000))
    b = COPULAS[name](THETAS[name]).from_score(a, score)
    found = fit_copula(list(COPULAS.values()), rank_scores(a), rank_scores(b))
    assert type(found) is COPULAS[name]
    assert found.theta == approx(THETAS[name], rel=0.04)


def test_equal_values_share_their_middle_rank():
    values = np.random.default_rng(0).integers(8, size=40)
    assert rank_scores(values) == approx(ndtri(stats.rankdata(values) / 41))
