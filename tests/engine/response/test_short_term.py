import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from engine.numerics import normal_nodes
from engine.response.short_term import ExtremeValue, gumbel_by_moments, hermite_maximum


@pytest.mark.parametrize(
    ("skewness", "kurtosis"), [(0, 3), (0.3, 3.5), (0.6, 4.5), (1.0, 7), (0.05, 2.8)]
)
def test_the_hermite_model_has_the_moments_it_was_given(skewness, kurtosis):
    maximum = hermite_maximum(*np.array([2.0, 3.0, skewness, kurtosis, 1000]))
    u = np.linspace(-5, 5, 11)
    assert maximum.to_normal(maximum.from_normal(u)) == approx(u, abs=1e-5)
    if kurtosis >= 3:
        scores, weights = normal_nodes(40)
        z = (maximum.forward(scores) - 2) / 3
        assert [weights @ z**n for n in (1, 2, 3, 4)] == approx(
            [0, 1, skewness, kurtosis], rel=0.04, abs=1e-9
        )
    else:
        assert maximum.quantile(0.5) < hermite_maximum(*np.array([2.0, 3.0, 0, 3, 1000])).quantile(
            0.5
        )


@pytest.mark.parametrize("shape", [-0.2, 0, 0.2])
def test_the_gev_agrees_with_scipy(shape):
    ours, theirs = ExtremeValue(10, 2, shape), stats.genextreme(-shape, 10, 2)
    p = np.array([0.99, 0.5, 1e-9])
    assert ours.isf(p) == approx(theirs.isf(p))
    assert ours.sf(theirs.isf(p)) == approx(p, rel=1e-5)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0, 6), (0.6, 4.5), (1.0, 7), (2.0, 12)])
def test_the_hermite_gain_keeps_the_variance_exactly(skewness, kurtosis):
    """Gauss–Hermite quadrature is exact for the square of a cubic."""
    cubic = hermite_maximum(*np.array([2.0, 3.0, skewness, kurtosis, 1000])).forward
    scores, weights = special.roots_hermitenorm(8)
    mean, square = (np.average(cubic(scores) ** n, weights=weights) for n in (1, 2))
    assert (mean, square - mean**2) == approx((2, 9), rel=1e-10)


def test_a_hardening_response_has_the_kurtosis_it_was_given():
    """The model is of first order in the excess kurtosis, so that is kept small."""
    response = hermite_maximum(*np.array([0, 1, 0, 2.95, 1000])).forward
    scores = np.arange(0.005, 8, 0.01)  # it is symmetric, so one side serves
    second, fourth = (
        np.average(response(scores) ** n, weights=stats.norm.pdf(scores)) for n in (2, 4)
    )
    assert fourth / second**2 - 3 == approx(-0.05, rel=0.1)


def test_a_gumbel_by_moments_has_those_moments():
    fitted = gumbel_by_moments(20.0, 3.0)
    assert stats.gumbel_r(fitted.location, fitted.scale).stats() == approx((20, 9))
