import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.numerics import normal_nodes
from engine.response.short_term import ExtremeValue, hermite_maximum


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
