import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.extremes.classical.poisson import Observed, level_range
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import fit_peaks
from tests.engine.extremes.daily_records import daily, storms
from tests.support import real


@pytest.mark.slow
def test_real_records_give_the_levels_of_pyextremes(nora):
    buoy = e.read_record(real("records/ndbc_44014/*"))
    for record, threshold, count, expected in (
        (nora, 7, 127, (-0.1878, 1.5638, 12.80)),
        (buoy, 5, 97, (-0.2424, 1.2796, 9.04)),
    ):
        peaks = fit_peaks(record, ExtremesSpec(threshold=threshold))
        assert len(peaks.rows) == count
        assert (peaks.model.shape, peaks.model.scale, peaks.level(100)) == approx(expected, 2e-3)
    assert peaks.series.years == approx(24.4, abs=0.05)


def test_intervals_cover_and_fit_tests_reject_at_their_nominal_rates():
    rng, count = np.random.default_rng(6), 200
    truth = 5 + stats.genpareto.isf(1 / 500, -0.1, scale=1.5)
    spec, covered, rejected = ExtremesSpec(threshold=5, confidence=0.9, resamples=200), 0, 0
    for seed in range(count):
        peaks = fit_peaks(daily(storms(rng)), spec, seed=seed)
        low, high = np.transpose([peaks.profile_interval(100), peaks.bootstrap_interval(100)])
        covered += (low <= truth) & (truth <= high)
        rejected += np.array(peaks.p_values) < 0.1
    three_errors = 3 * np.sqrt(0.09 / count)
    assert covered / count == approx([0.9, 0.9], abs=three_errors)
    assert rejected / count == approx([0.1, 0.1], abs=three_errors)


def test_fit_tests_forgive_rounding_but_not_a_wrong_tail():
    rng, spec = np.random.default_rng(7), ExtremesSpec(threshold=5, resamples=200)
    rounded = [fit_peaks(daily(storms(rng, 40).round(1)), spec).p_values[0] for _ in range(20)]
    assert np.mean(np.array(rounded) < 0.05) <= 0.15
    hs = storms(rng)
    hs[hs > 5] = rng.normal(7, 0.5, (hs > 5).sum())
    assert "does not fit" in str(fit_peaks(daily(hs), spec).notes[0])


def test_profile_interval_of_a_level_agrees_with_direct_maximisation():
    from scipy.optimize import minimize

    x = stats.genpareto.rvs(-0.1, scale=1.5, size=100, random_state=8)
    observed = Observed.over("gpd", 0, x, 20)
    best = observed.fit()

    def cost(shape, rate, level):
        scale = level / stats.genpareto.isf(1 / (100 * rate), shape)
        return 20 * rate - (np.log(rate) + stats.genpareto.logpdf(x, shape, scale=scale)).sum()

    for end in level_range(observed.plausible(0.95), 100):
        found = minimize(lambda p, end=end: cost(*p, end), [0.01, 5], method="Nelder-Mead").fun
        assert 2 * (found - cost(best.shape, 5, best.level(100))) == approx(3.84, abs=0.1)


@pytest.mark.parametrize(
    ("hs", "settings", "cause"),
    [
        (np.arange(400) % 7 + 1.0, {"threshold": 20}, "above the record's maximum"),
        (np.arange(400) % 7 + 1.0, {"threshold": 6.5}, "fewer than four distinct"),
        (np.arange(400) / 100 + 1, {}, "Only 1 peaks"),
        (np.ones(400), {}, "too few distinct values"),
        (np.arange(400) + 1.0, {"variable": "wind_speed"}, "has no wind speed"),
    ],
)
def test_bad_input_names_its_cause(hs, settings, cause):
    with pytest.raises(e.InputError, match=cause):
        fit_peaks(daily(hs), ExtremesSpec(**settings))


def test_simulated_peaks_give_the_level_of_scipys_fit():
    hs = storms(np.random.default_rng(7), 30, 6)
    peaks, excess = fit_peaks(daily(hs), ExtremesSpec(threshold=5.5)), hs[hs > 5.5] - 5.5
    shape, _, scale = stats.genpareto.fit(excess, floc=0)
    level = 5.5 + stats.genpareto.isf(30 / (100 * len(excess)), shape, scale=scale)
    assert len(peaks.rows) == len(excess)
    found = peaks.model.shape, peaks.model.scale, peaks.level(100)
    assert found == approx((shape, scale, level), rel=2e-3)
