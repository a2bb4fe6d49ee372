import numpy as np
import pytest
from pytest import approx

from engine.response.file_specs import SlowDriftSpec
from engine.response.slow_drift import cylinder_drift
from tests.engine.response.examples import FRACTILES, STATE, file, from_files
from tests.engine.response.floaters import FLOATERS, floater


@pytest.mark.parametrize("case", FLOATERS)
@pytest.mark.slow
def test_slow_drift_against_the_time_domain(case):
    response, simulate = floater(*case)
    mean, sd, skewness, kurtosis, *maxima = simulate(200)
    ours = response.moments(STATE)
    assert ours[:2] == approx((mean, sd), rel=0.03)
    assert (ours[2], ours[3]) == (approx(skewness, abs=0.1), approx(kurtosis, abs=0.25))
    assert response.quantile(STATE, FRACTILES) == approx(maxima, rel=0.1)


def test_a_qtf_that_is_newmans_gives_the_same():
    periods = np.arange(4.0, 21)
    drift = np.exp(-((periods / 9) ** 2)) * 300
    pairs = [
        (a, b, (x + y) / 2)
        for a, x in zip(periods, drift, strict=True)
        for b, y in zip(periods, drift, strict=True)
        if a <= b
    ]
    texts = [
        "period (s),drift (kN/m2)\n"
        + "\n".join(f"{t},{d}" for t, d in zip(periods, drift, strict=True)),
        "period 1,period 2,re,im\n" + "\n".join(f"{a},{b},{d},0" for a, b, d in pairs),
        "\n".join(f"{a} {b} 180 180 1 {d / 10.05525} 180 {-d / 10.05525} 0" for a, b, d in pairs),
    ]
    results = [
        from_files(SlowDriftSpec, drift=file(text), damping=0.1).moments(STATE) for text in texts
    ]
    assert results[1] == approx(results[0], rel=1e-3)
    assert results[2] == approx(results[1])


def test_a_cylinder_reflects_short_waves_and_passes_long_ones():
    short, long = cylinder_drift(np.sqrt(9.81 * np.array([30, 0.05])), 1.0) / (1025 * 9.81)
    assert (short, long) == approx((2 / 3, 5 * np.pi**2 / 16 * 0.05**3), rel=0.02)


def test_gaussian_motion_adds_variance_but_no_higher_cumulant():
    def cumulants(gain):
        mean, sd, skewness, kurtosis, _ = floater(150, 0.2, gain)[0].moments(STATE)
        return np.array([mean, sd**2, skewness * sd**3, (kurtosis - 3) * sd**4])

    alone = cumulants(0)
    assert alone[2:].min() > 1
    assert cumulants(1.5) == approx(alone + np.array([0, (1.5 * 10 / 4) ** 2, 0, 0]), rel=1e-3)


def test_lightly_damped_crests_come_in_groups():
    """Against a simulation in time. Counting each crest as a new chance is far too high."""
    response, simulate = floater(100, 0.01, 0.0)
    assert response.quantile(STATE) == approx(simulate(40)[4], rel=0.1)
