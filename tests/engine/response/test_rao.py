"""Headings, spreading, forward speed and derived responses."""

from dataclasses import replace

import numpy as np
import pytest
import waveresponse as wr
from pytest import approx

import engine as e
from engine.hydro.curves import Curves, mirrored, wavenumber
from engine.hydro.reader import read_rao
from engine.hydro.transfer import MODES, Answers, Mode, TransferFile
from engine.response.file_specs import RaoSpec, SlowDriftSpec
from engine.response.rao import ByHeading, RaoResponse
from engine.response.spectra import Spectrum
from tests.engine.response.examples import FILES, STATE, from_files, shared

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:waveresponse")
OMEGA = np.linspace(0.1, 3, 400)


@pytest.fixture(scope="module")
def semi():
    return mirrored(read_rao(shared("wamit_semisub.4"), Answers()))


def deviation(response):
    return float(np.sqrt(response.moments(STATE)[0]))


def theirs(file, mode):
    order = np.argsort(file.travel % 360)
    values = file.values[mode - 1, order].T * (np.pi / 180 if mode > 3 else 1)
    angles = np.radians(file.travel[order] % 360)
    return wr.RAO(file.omega, angles, values, waves_coming_from=False)


def their_deviation(rao, file, heading, spreading):
    omega = np.linspace(file.omega[0], file.omega[-1], 600)
    wave = wr.WaveSpectrum.from_spectrum1d(
        omega,
        np.radians(np.arange(0, 360, 2.5)),
        Spectrum().density(omega, 10.0, 12.0),
        spreading,
        np.radians(heading),
        waves_coming_from=False,
    )
    return wr.calculate_response(rao, wave, 0.0).std()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "power", "spreading"),
    [("cos-n", 2, wr.CosineHalfSpreading(s=1)), ("cos-2s", 10, wr.CosineFullSpreading(s=10))],
)
@pytest.mark.parametrize(("mode", "heading"), [(1, 180), (2, 180), (4, 130)])
def test_spreading_against_waveresponse(semi, kind, power, spreading, mode, heading):
    spread = {"short_crested": True, "spreading": kind, "spreading_power": power}
    ours = from_files(RaoSpec, rao=shared("wamit_semisub.4"), mode=mode, heading=heading, **spread)
    expected = their_deviation(theirs(semi, mode), semi, heading, spreading)
    assert deviation(ours) == approx(np.degrees(expected) if mode > 3 else expected, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("mode", [1, 2, 3])
def test_motion_at_a_point_against_waveresponse(semi, mode):
    point = (35.0, -20.0, 18.0)
    ours = from_files(
        RaoSpec,
        rao=shared("wamit_semisub.4"),
        mode=mode,
        heading=140,
        at_point=point,
        short_crested=True,
    )
    moved = wr.rigid_transform(np.array(point), *(theirs(semi, m) for m in MODES))[mode - 1]
    expected = their_deviation(moved, semi, 140, wr.CosineHalfSpreading(s=1))
    assert deviation(ours) == approx(expected, rel=0.01)


def raft(travel=(0.0, 45.0, 90.0, 135.0, 180.0), speed=0.0):
    """A small body that follows the surface and its slope."""
    angles, slope = np.radians(travel)[:, None], np.degrees(OMEGA**2 / 9.81)
    one = np.ones((len(travel), len(OMEGA)))
    values = [0 * one, 0 * one, one, -1j * slope * np.sin(angles), 1j * slope * np.cos(angles)]
    return TransferFile(
        name="raft",
        format="made up",
        kind="rao",
        omega=OMEGA,
        headings=np.array(travel),
        travel=np.array(travel),
        modes=tuple(Mode(n, name, "m" if n < 4 else "deg", "motion") for n, name in MODES.items()),
        values=np.array([*values, 0 * one]),
        phases="known",
        speed=speed,
    )


def test_a_raft_has_the_relative_elevation_of_the_closed_form():
    """What is left of exp(-i k d) once the surface and its slope are taken away."""
    file, (x, y) = mirrored(raft()), (6.0, -4.0)
    found = Curves(file, 2, "relative-wave", (x, y, 0.0)).amplitudes(OMEGA)
    angles = np.radians(file.travel)[:, None]
    phase = OMEGA**2 / 9.81 * (x * np.cos(angles) + y * np.sin(angles))
    assert found == approx(np.abs(np.exp(-1j * phase) - 1 + 1j * phase), abs=1e-3)


def test_the_mirror_image_is_the_other_side():
    assert mirrored(raft()).values[:, 5:] == approx(raft((315.0, 270.0, 225.0)).values)
    from_the_bow = replace(raft(), headings=180 - raft().travel)
    assert mirrored(from_the_bow).headings[5:] == approx([225, 270, 315])


@pytest.mark.parametrize(("heading", "sign"), [(4, 1), (0, -1), (2, 0)])
def test_velocity_and_crossings_are_at_the_frequency_of_encounter(heading, sign):
    def response(quantity):
        curves = Curves(raft(speed=6.0), 2, quantity)
        return RaoResponse.at(ByHeading.from_curves(curves, Spectrum(), None), heading)

    met, density = OMEGA + sign * 6 * OMEGA**2 / 9.81, Spectrum().density(OMEGA, 10.0, 12.0)
    second, fourth = (np.trapezoid(met**n * density, OMEGA) for n in (2, 4))
    assert response("motion").moments(STATE)[1] == approx(second, rel=0.01)
    assert response("velocity").moments(STATE)[0] == approx(second, rel=0.01)
    assert response("acceleration").moments(STATE)[0] == approx(fourth, rel=0.01)
    assert response("acceleration").unit == "m/s²"


def test_the_wavenumber_solves_the_dispersion_relation():
    k = wavenumber(OMEGA, 25.0)
    assert 9.81 * k * np.tanh(25 * k) == approx(OMEGA**2, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"short_crested": True}, "states none"),
        ({"bearing": 10.0}, "states none"),
        ({"at_point": (1.0, 2.0, 3.0)}, "lacks some of the six motions"),
    ],
)
def test_what_a_single_curve_cannot_give_is_refused(settings, cause):
    with pytest.raises(e.InputError, match=cause):
        from_files(RaoSpec, rao=FILES["rao"], **settings)


@pytest.mark.slow
def test_slow_drift_takes_the_worst_heading_of_its_mode():
    files = {"drift": shared("wamit_semisub.9"), "rao": shared("wamit_semisub.4")}
    sway = from_files(SlowDriftSpec, mode=2, **files)
    others = [from_files(SlowDriftSpec, mode=2, heading=h, **files) for h in (30, 60, 90, 120)]
    assert "governing heading" in sway.label
    assert sway.quantile(STATE) >= 0.97 * max(other.quantile(STATE) for other in others)
