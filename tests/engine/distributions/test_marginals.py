import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from engine.distributions import families as f
from engine.distributions.empirical import fit_body_and_tail
from engine.distributions.estimators import ESTIMATORS, build_marginal, fit_marginal
from engine.distributions.marginals import MARGINALS
from engine.distributions.sample import Sample
from engine.errors import InputError
from engine.joint.pca import InverseGaussian

TWINS = [
    (f.Normal(3, 2), stats.norm(3, 2)),
    (f.Truncated(f.Normal(3, 2)), stats.truncnorm(-1.5, np.inf, 3, 2)),
    (f.Lognormal(0.8, 0.6), stats.lognorm(0.6, scale=np.exp(0.8))),
    (f.Weibull(2.8, 1.5, 0.3), stats.weibull_min(1.5, 0.3, 2.8)),
    (f.ExponentiatedWeibull(0.2, 0.7, 7.8), stats.exponweib(7.8, 0.7, scale=0.2)),
    (f.Truncated(f.Weibull(6, 2.3), 8), stats.truncweibull_min(2.3, 8 / 6, np.inf, scale=6)),
    (f.GeneralisedGamma(1.2, 2.5, 0.8), stats.gengamma(2.5, 0.8, scale=1.2)),
    (InverseGaussian(8, 90), stats.invgauss(8 / 90, scale=90)),
    (f.Gumbel(9, 1.1), stats.gumbel_r(9, 1.1)),
]


@pytest.mark.parametrize(("ours", "theirs"), TWINS, ids=lambda d: type(d).__name__)
def test_agrees_with_scipy_far_into_the_tail(ours, theirs):
    p = np.array([0.999, 0.9, 0.5, 1e-3, 1e-9])
    x = theirs.isf(p)
    assert ours.isf(p) == approx(x, rel=1e-6)
    assert ours.sf(x) == approx(p, rel=1e-5, abs=0)
    assert ours.logpdf(x) == approx(theirs.logpdf(x), abs=1e-7)


@pytest.mark.parametrize("ours", [pair[0] for pair in TWINS[1:-1]], ids=lambda d: type(d).__name__)
def test_nothing_lies_below_zero(ours):
    assert ours.sf(-1.0) == 1
    assert np.exp(ours.logpdf(-1.0)) == 0


def test_hybrid_has_the_published_lognormal_body():
    hybrid = f.LognormalWeibull(2.822, 1.547, 3.27)
    assert (hybrid.body.mu, hybrid.body.sigma**2) == approx((0.836, 0.376), abs=1e-3)
    assert hybrid.logpdf(3.27 - 1e-9) == approx(hybrid.logpdf(3.27 + 1e-9))


def test_sample_keeps_the_mean_and_the_extremes():
    x = np.random.default_rng(0).weibull(1.5, 300_000)
    sample = Sample.from_values(x)
    assert len(sample.values) < 2000
    assert sample.mean == approx(x.mean())
    assert sample.values[-20:] == approx(np.sort(x)[-20:])


def test_maximum_likelihood_agrees_with_scipy():
    x = 0.3 + 2 * np.random.default_rng(1).weibull(1.6, 20_000)
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    ours = fit_marginal(x, "weibull2")
    assert (ours.shape, ours.scale) == approx((shape, scale), rel=1e-4)
    shape, location, scale = stats.weibull_min.fit(x, 1.5, loc=0.2)
    ours = fit_marginal(x, "weibull3")
    assert (ours.shape, ours.location, ours.scale) == approx((shape, location, scale), rel=2e-3)
    ours = fit_marginal(x, "lognormal")
    assert (ours.mu, ours.sigma) == approx((np.log(x).mean(), np.log(x).std()), rel=1e-4)


KNOWN = {
    "weibull2": {"scale": 2.5, "shape": 1.6},
    "weibull3": {"scale": 2.0, "shape": 1.4, "location": 0.6},
    "exponentiated-weibull": {"scale": 1.0, "shape": 1.1, "exponent": 2.5},
    "truncated-weibull": {"scale": 4.6, "shape": 2.0, "threshold": 3.0},
    "lognormal": {"mu": 0.8, "sigma": 0.4},
    "hybrid": {"scale": 2.8, "shape": 1.5, "joint": 3.3},
    "gamma": {"scale": 0.7, "shape": 3.0},
    "generalised-gamma": {"scale": 1.5, "shape": 2.0, "power": 1.4},
    "gumbel": {"location": 2.0, "scale": 1.5},
    "normal": {"mean": 2.0, "sd": 1.5},
}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("name", [name for name in MARGINALS if name != "empirical"])
def test_fitting_recovers_known_parameters(name, estimator):
    # Evenly spaced quantiles: a sample with no luck in it.
    values = build_marginal(name, KNOWN[name], 0.0).quantile((np.arange(100_000) + 0.5) / 100_000)
    fitted = fit_marginal(values, name, estimator).describe()[2]
    assert {key: fitted[key] for key in KNOWN[name]} == approx(KNOWN[name], rel=0.02)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("name", MARGINALS)
@pytest.mark.parametrize("floor", [0.0, 1.0])
def test_the_support_covers_the_data_and_stays_above_the_floor(name, estimator, floor):
    values = np.random.default_rng(2).lognormal(0, 0.7, 5000)
    values = values[values > floor]
    fitted = fit_marginal(values, name, estimator, floor=floor)
    assert np.isfinite(fitted.logpdf(values)).all()
    assert fitted.from_normal(-8.0) >= floor


def test_a_coefficient_can_be_fixed():
    values = 2 * np.random.default_rng(3).weibull(1.6, 5000)
    fitted = fit_marginal(values, "weibull2", fixed={"shape": 2.0})
    assert (fitted.shape, fitted.scale) == approx((2, np.sqrt(np.mean(values**2))), rel=1e-4)
    with pytest.raises(InputError, match="above the smallest observation"):
        fit_marginal(values, "weibull3", fixed={"location": 1.0})


# Simulated, and from none of the fitted families, so that the weights decide the fit.
MIXED = np.sort(np.random.default_rng(3).lognormal([0.3, 1.2], [0.5, 0.3], (150, 2)), axis=None)
POSITIONS = (np.arange(300) + 0.5) / 300


def test_the_tail_estimator_weights_each_error_by_the_squared_value():
    def error(parameters):
        quantiles = stats.weibull_min.ppf(POSITIONS, parameters[0], scale=parameters[1])
        return MIXED**2 @ (quantiles - MIXED) ** 2

    expected = optimize.minimize(error, [2, 3], method="Nelder-Mead").x
    fitted = fit_marginal(MIXED, "weibull3", "tail", fixed={"location": 0})
    assert (fitted.shape, fitted.scale) == approx(expected, rel=1e-3)


def test_the_exponentiated_weibull_is_fitted_by_haselsteiners_regression():
    def fit(exponent):
        paper = np.log(-np.log1p(-(POSITIONS ** (1 / exponent))))
        slope, intercept = np.polyfit(paper, np.log(MIXED), 1, w=MIXED)  # w is squared
        error = MIXED**2 @ (np.exp(intercept + slope * paper) - MIXED) ** 2
        return error, np.exp(intercept), 1 / slope, exponent

    best = optimize.minimize_scalar(lambda exponent: fit(exponent)[0], bounds=(0.3, 50)).x
    fitted = fit_marginal(MIXED, "exponentiated-weibull", "tail")
    assert (fitted.scale, fitted.shape, fitted.exponent) == approx(fit(best)[1:], rel=0.01)


def test_the_empirical_tail_carries_a_weibull_far_beyond_its_sample():
    truth = stats.weibull_min(1.4, scale=2.5)
    fitted = fit_body_and_tail(Sample.from_values(truth.ppf((np.arange(20_000) + 0.5) / 20_000)))
    p = np.array([0.5, 1e-2, 1e-5, 1e-9])
    assert fitted.isf(p) == approx(truth.isf(p), rel=0.002)
