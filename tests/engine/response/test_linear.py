import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.response.file_specs import RaoSpec
from engine.response.linear import LinearResponse
from engine.response.spectra import SPECTRA, Spectrum
from tests.engine.response import time_domain
from tests.engine.response.examples import FRACTILES, STATE, file, from_files, shared


@pytest.mark.parametrize("name", SPECTRA)
def test_tabulated_moments_agree_with_direct_integration(name):
    response, omega = (
        LinearResponse.oscillator(9, 0.01, Spectrum(name)),
        np.linspace(0.05, 6, 200_000),
    )
    gain = 1 / ((1 - (omega * 9 / (2 * np.pi)) ** 2) ** 2 + (0.02 * omega * 9 / (2 * np.pi)) ** 2)
    for hs, tp in np.random.default_rng(0).uniform([2, 8], [14, 18], (10, 2)):
        direct = np.trapezoid(gain * Spectrum(name).density(omega, hs, tp), omega)
        assert np.sqrt(response.moments(e.SeaStates({"hs": hs, "tp": tp}))[0]) == approx(
            np.sqrt(direct), rel=0.015
        )


def test_semisubmersible_moments():
    response = from_files(RaoSpec, rao=shared("wamit_semisub.4"), heading=180)
    m0, m2 = response.moments(e.SeaStates({"hs": 10.0, "tp": 14.0}))
    assert (np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2)) == approx((1.004, 13.57), rel=0.01)


def test_an_rao_that_misses_the_spectrum_is_warned_of():
    def warned(shortest, longest):
        rao = file(f"period,rao\n{longest},1\n9,1\n{shortest},1")
        return [note.level for note in from_files(RaoSpec, rao=rao).notes(STATE)]

    assert (warned(5, 12), warned(2, 30)) == (["warning"], [])


@pytest.mark.parametrize(("period", "damping"), [(8, 0.2), (12, 0.05)])
def test_linear_response_against_the_time_domain(period, damping):
    response = LinearResponse.oscillator(period, damping, Spectrum())
    _, sd, _, _, *maxima = time_domain.linear(10, 12, period, damping, runs=150)
    assert np.sqrt(response.moments(STATE)[0]) == approx(sd, rel=0.01)
    assert response.quantile(STATE, FRACTILES) == approx(maxima, rel=0.05)
