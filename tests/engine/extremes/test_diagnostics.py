import numpy as np
from pytest import approx

from engine.extremes.classical import diagnostics
from engine.extremes.classical.threshold import Series
from tests.engine.extremes.daily_records import daily, storms


def test_diagnostics_agree_with_closed_forms():
    rng = np.random.default_rng(9)
    assert diagnostics.l_moment_ratios(rng.exponential(size=50_000)) == approx(
        (1 / 3, 1 / 6), abs=0.01
    )
    found = diagnostics.stability(Series.from_record(daily(storms(rng, 150, 22, 0)), "hs"), 48)
    assert found.mean_excess[1:5] == approx(1.5, abs=0.15)
    assert found.dispersion_limits[0] < found.dispersion[8] < found.dispersion_limits[1]
    moving = np.convolve(rng.uniform(1, 2, 20_000), np.ones(4), "valid")
    _, correlation = diagnostics.autocorrelation(Series.from_record(daily(moving), "hs"))
    assert correlation[:6] == approx([1, 0.75, 0.5, 0.25, 0, 0], abs=0.04)
