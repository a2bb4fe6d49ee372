"""The responses of a made-up body, against quadrature of its formula."""

import numpy as np
import pytest
from pytest import approx

from engine.response.file_specs import RaoSpec, SlowDriftSpec
from engine.response.resolution import coarse_rao
from engine.response.spectra import OMEGA, Spectrum
from tests.engine.hydro import made_up
from tests.engine.response.examples import STATE, file, from_files

BODY = file(made_up.first_order(), "body.4")
FINE = np.linspace(0.1, 2, 96)
AROUND = np.arange(-177.5, 180, 5)  # degrees from the mean heading
# By mode, direction and frequency, for waves around 130°.
MOTIONS = np.array([[made_up.motions(w, 130 + off) for w in FINE] for off in AROUND]).transpose(
    2, 0, 1
)


def moment(values, shares, order=0):
    """Integrate over the spectrum of `STATE`, and over directions with these shares of it."""
    energy = np.average(np.abs(values) ** 2, axis=0, weights=shares)
    return np.trapezoid(FINE**order * energy * Spectrum().density(FINE, 10.0, 12.0), FINE)


@pytest.mark.parametrize(
    ("kind", "power", "shares"),
    [
        ("cos-n", 2, np.cos(np.radians(AROUND)).clip(0) ** 2),
        ("cos-2s", 10, np.cos(np.radians(AROUND / 2)) ** 20),
    ],
)
@pytest.mark.parametrize("mode", [1, 4])
def test_short_crested_moments(kind, power, shares, mode):
    spread = {"short_crested": True, "spreading": kind, "spreading_power": power}
    response = from_files(RaoSpec, rao=BODY, mode=mode, heading=130, **spread)
    expected = [moment(MOTIONS[mode - 1], shares, order) for order in (0, 2)]
    assert np.sqrt(response.moments(STATE)) == approx(np.sqrt(expected), rel=0.01)


@pytest.mark.parametrize("mode", [1, 2, 3])
def test_motion_at_a_point(mode):
    x, y, z = 35.0, -20.0, 18.0
    surge, sway, heave = MOTIONS[:3]
    roll, pitch, yaw = MOTIONS[3:] * np.pi / 180
    moved = surge + z * pitch - y * yaw, sway + x * yaw - z * roll, heave + y * roll - x * pitch
    settings = {"mode": mode, "heading": 130, "at_point": (x, y, z), "short_crested": True}
    expected = moment(moved[mode - 1], np.cos(np.radians(AROUND)).clip(0) ** 2)
    found = from_files(RaoSpec, rao=BODY, **settings).moments(STATE)[0]
    assert np.sqrt(found) == approx(np.sqrt(expected), rel=0.01)


def test_slow_drift_takes_the_worst_heading_of_its_mode():
    sway = from_files(SlowDriftSpec, drift=file(made_up.drift_file(), "body.9"), rao=BODY, mode=2)
    assert "at 90°, governing heading" in sway.label


def test_a_resolved_resonance_passes_until_it_is_thinned_out():
    omega, values = from_files(RaoSpec, rao=BODY, mode=4, heading=90).given
    sea = Spectrum().density(OMEGA, 10, np.array([10.0]))
    assert coarse_rao(omega, values, sea) is None
    assert coarse_rao(omega[2::6], values[2::6], sea).severity == "caution"
