import numpy as np
import pytest
import waveresponse as wr
from pytest import approx

from engine.response.spectra import OMEGA, SPECTRA, WIDTHS, Spectrum, period_ratio, wave_series


@pytest.mark.parametrize("g", [1, 2, 3.3, 5, 7])
def test_tz_over_tp_matches_the_published_polynomial(g):
    polynomial = 0.6673 + 0.05037 * g - 0.006230 * g**2 + 0.0003341 * g**3
    assert period_ratio("tz", g) == approx(polynomial, rel=3e-3)


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize(("hs", "tp"), [(3, 6), (3, 15), (12, 13)])
def test_a_spectrum_has_its_hs_and_tp(name, hs, tp):
    density = Spectrum(name).density(OMEGA, hs, tp)
    assert 4 * np.sqrt(density @ WIDTHS) / hs == approx(
        1.012 if name == "torsethaugen" else 1, abs=0.012 if name == "torsethaugen" else 1e-3
    )
    assert 2 * np.pi / OMEGA[density.argmax()] == approx(tp, rel=0.01)


def test_wave_series_is_seeded_and_has_the_spectrum():
    time, waves = wave_series(Spectrum(), 8, 12, hours=12, seed=1)
    assert 4 * waves.std() == approx(8, rel=0.02)
    assert time[-1] / ((waves[1:] > 0) & (waves[:-1] <= 0)).sum() == approx(0.7777 * 12, rel=0.03)
    assert (waves == wave_series(Spectrum(), 8, 12, hours=12, seed=1)[1]).all()


@pytest.mark.parametrize(
    ("hs", "tp"),
    [(3, 5), (3, 8), (12, 13), (3, 11), (3, 15), (2, 22), (10, 18)],
    ids=["young sea", "wind sea", "storm", "young swell", "swell", "long swell", "high swell"],
)
def test_torsethaugen_agrees_with_waveresponse(hs, tp):
    omega = 2 * np.pi / tp * np.linspace(0.7, 5, 200)
    _, expected = wr.Torsethaugen(omega)(hs, tp)
    # Its g is 9.80665 m/s², and ours 9.81.
    assert Spectrum("torsethaugen").density(omega, hs, tp) == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("ratio", "gamma"), [(3.0, 5), (3.6, 5), (4.0, 3.158), (5.0, 1), (7.0, 1)])
def test_the_varying_gamma_is_that_of_dnv(ratio, gamma):
    """DNV-RP-C205 has 5 up to Tp / √Hs = 3.6, and 1 from 5. Its log is linear in between."""
    found = Spectrum("jonswap-varying").density(OMEGA, 9, 3 * ratio)
    assert found == approx(Spectrum("jonswap", gamma).density(OMEGA, 9, 3 * ratio), rel=1e-3)
