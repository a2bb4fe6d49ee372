import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from engine.extremes.classical.pareto import (
    ESTIMATORS,
    anderson_darling,
    excess_exceeded,
    kolmogorov_smirnov,
    maximum_likelihood,
)
from engine.extremes.classical.poisson import Observed, Storms
from engine.extremes.classical.threshold import estimate


@pytest.mark.parametrize("shape", [-0.4, -0.1, 0.3])
def test_pareto_likelihood_agrees_with_scipy(shape):
    excess = stats.genpareto(shape, scale=2).rvs(300, random_state=1)
    theirs = stats.genpareto.fit(excess, floc=0)
    assert np.ravel(maximum_likelihood(excess[None])) == approx((theirs[0], theirs[2]), abs=2e-3)


def test_least_anderson_darling_leaves_no_peak_beyond_its_end():
    excess = stats.genpareto(-0.3, scale=1.5).rvs((40, 60), random_state=2)
    excess[:, 0] = 1.3 * excess.max(axis=1)
    shape, scale = ESTIMATORS["ad"].fit(np.sort(excess))
    assert (1 + shape * excess.max(axis=1) / scale > 0).all()


SHAPES = (-0.5, -0.25, 0, 0.25, 0.5)


@pytest.mark.parametrize(
    ("name", "biases"),
    [
        ("mom", (0.1, -2.3, -6.9, -15.7, -26.3)),
        ("pwm", (4.6, 4.2, 3.2, -0.4, -11.1)),
        ("pwm-biased", (2.0, 0.8, -1.3, -4.8, -13.5)),
    ],
)
def test_bias_of_the_99th_percentile_is_that_of_zhangs_table(name, biases):
    for shape, bias in zip(SHAPES, biases, strict=True):
        truth = stats.genpareto(shape, loc=1, scale=2)
        found = 1 + excess_exceeded(
            0.01, *ESTIMATORS[name].fit(truth.rvs((40_000, 20), random_state=1) - 1)
        )
        assert 100 * (found.mean() / truth.ppf(0.99) - 1) == approx(bias, abs=1)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator_finds_the_parameters_of_a_large_sample(name):
    (shape,), (scale,) = ESTIMATORS[name].fit(
        stats.genpareto.rvs(-0.2, scale=2, size=(1, 20_000), random_state=2)
    )
    assert (shape, scale) == approx((-0.2, 2), abs=0.04)


@given(st.floats(-0.4, 0.5), st.floats(0.01, 100), st.integers(0, 999))
def test_no_pareto_fit_is_likelier_than_ours(shape, scale, seed):
    x = stats.genpareto.rvs(shape, scale=scale, size=80, random_state=seed)
    theirs = stats.genpareto.logpdf(x, *stats.genpareto.fit(x, floc=0)).sum()
    grid = Observed.over("gpd", 0, x, 10).fit()
    for k, s in (np.ravel(estimate(x[None], "gpd", "mle")), (grid.shape, grid.scale)):
        assert stats.genpareto.logpdf(x, k, scale=s).sum() > theirs - 1e-3


def test_weibull_tail_agrees_with_scipy():
    x = stats.weibull_min.rvs(1.3, scale=2, size=200, random_state=3)
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    assert np.ravel(estimate(x[None], "weibull", "mle")) == approx([shape, scale], rel=1e-3)


def test_the_statistics_of_fit_agree_with_scipy():
    tail = stats.genpareto(-0.1, scale=1.5)
    excess = np.sort(np.random.default_rng(2).gamma(1.3, size=30))
    assert kolmogorov_smirnov(-tail.logsf(excess)) == approx(stats.kstest(excess, tail.cdf)[0])
    known = {"c": -0.1, "loc": 0, "scale": 1.5}
    theirs = stats.goodness_of_fit(stats.genpareto, excess, known_params=known, n_mc_samples=1)
    assert anderson_darling(-tail.logsf(excess)) == approx(theirs.statistic)


@pytest.mark.parametrize("shape", [-0.2, 0.15])
def test_the_largest_of_a_years_storms_has_the_stated_gev(shape):
    location, scale = Storms("gpd", 5.0, 12.0, shape, 1.5).gev
    x = np.array([7.0, 9.0, 11.0])
    none_above = stats.poisson.pmf(0, 12 * stats.genpareto.sf(x, shape, 5, 1.5))
    assert stats.genextreme.cdf(x, -shape, location, scale) == approx(none_above)
