import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.distributions import families as f
from engine.distributions.estimators import fit_marginal
from engine.distributions.sample import Sample

TWINS = [
    (f.Normal(3, 2), stats.norm(3, 2)),
    (f.PositiveNormal(3, 2), stats.truncnorm(-1.5, np.inf, 3, 2)),
    (f.Lognormal(0.8, 0.6), stats.lognorm(0.6, scale=np.exp(0.8))),
    (f.Weibull(2.8, 1.5, 0.3), stats.weibull_min(1.5, 0.3, 2.8)),
    (f.ExponentiatedWeibull(0.2, 0.7, 7.8), stats.exponweib(7.8, 0.7, scale=0.2)),
    (f.TruncatedWeibull(6, 2.3, 8), stats.truncweibull_min(2.3, 8 / 6, np.inf, scale=6)),
]


@pytest.mark.parametrize(("ours", "theirs"), TWINS, ids=lambda d: getattr(d, "label", ""))
def test_agrees_with_scipy_far_into_the_tail(ours, theirs):
    p = np.array([0.999, 0.9, 0.5, 1e-3, 1e-9])
    x = theirs.isf(p)
    assert ours.isf(p) == approx(x, rel=1e-6)
    assert ours.sf(x) == approx(p, rel=1e-5, abs=0)
    assert ours.logpdf(x) == approx(theirs.logpdf(x), abs=1e-7)


@pytest.mark.parametrize("ours", [pair[0] for pair in TWINS[1:6]], ids=lambda d: d.label)
def test_nothing_lies_below_zero(ours):
    assert ours.sf(-1.0) == 1
    assert np.exp(ours.logpdf(-1.0)) == 0


def test_hybrid_has_the_published_lognormal_body():
    hybrid = f.LognormalWeibull(2.822, 1.547, 3.27)
    assert (hybrid.body.mu, hybrid.body.sigma**2) == approx((0.836, 0.376), abs=1e-3)
    assert hybrid.logpdf(3.27 - 1e-9) == approx(hybrid.logpdf(3.27 + 1e-9))


def test_sample_keeps_the_mean_and_the_extremes():
    x = np.random.default_rng(0).weibull(1.5, 300_000)
    sample = Sample.of(x)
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
