from functools import partial
from itertools import product

import numpy as np
import pytest

from engine.response.file_specs import RaoSpec
from engine.response.linear import magnification
from engine.response.qtf_grid import on_cells
from engine.response.resolution import coarse_qtf, coarse_rao
from engine.response.spectra import OMEGA, Spectrum
from tests.engine.response.examples import from_files, shared
from tests.engine.response.known_qtfs import columns, deviation, heaving, sampled


def sea(*peak_periods):
    return Spectrum().density(OMEGA, 10, np.array(peak_periods))


def test_an_oscillator_is_cautioned_where_its_response_is_wrong():
    fine, wrong, right = np.linspace(0.2, 2, 20_000), [], []
    for period, damping, step, shift in product(
        (8, 13, 21), (0.02, 0.05, 0.2), (0.01, 0.04, 0.1), (0, 0.3, 0.6)
    ):
        amplitude = partial(magnification, natural_period=period, damping=damping)
        omega = np.arange(0.1 + shift * step, 2.2, step)
        waves = Spectrum().density(fine, 10, 13)
        read = np.interp(fine, omega, amplitude(omega))
        error = abs(np.sqrt(waves @ read**2 / (waves @ amplitude(fine) ** 2)) - 1)
        note = coarse_rao(omega, amplitude(omega), sea(13))
        if error > 0.05:
            wrong.append(note)
        elif error < 0.03:
            right.append(note)
    assert len(wrong) > 10 and all(wrong)
    assert len(right) > 10 and not any(right)


def test_only_a_resonance_that_the_waves_reach_is_cautioned():
    omega = np.arange(0.05, 2, 0.05)
    amplitudes = magnification(omega, 23, 0.02)
    assert coarse_rao(omega, amplitudes, sea(8)) is None
    note = coarse_rao(omega, amplitudes, sea(8, 20))
    assert note.severity == "caution"
    assert "no point between 20.9 and 25.1 s" in note.text


@pytest.mark.parametrize("amplitudes", [[0, 0, 0], [1, 1, 1], [0, 1, 2]])
def test_an_rao_with_no_peak_passes(amplitudes):
    assert coarse_rao(np.array([0.2, 0.6, 1.5]), np.array(amplitudes), sea(12)) is None


@pytest.mark.parametrize(
    ("name", "choice"),
    [
        ("hydrostar_B22_roll.rao", {"heading": 90}),
        ("hydrostar_B22_roll.rao", {"heading": 30}),
        ("rm3_heave.dat", {}),
        ("wamit_only_rao.4", {"mode": 9}),
        ("wamit_semisub.4", {"mode": 1, "heading": 180}),
    ],
)
def test_well_resolved_files_pass(name, choice):
    omega, values = from_files(RaoSpec, rao=shared(name), **choice).given
    assert coarse_rao(omega, values, sea(8, 10, 12, 14, 16, 18)) is None


def test_a_real_resonance_thinned_out_is_cautioned():
    omega, values = from_files(RaoSpec, rao=shared("hydrostar_B22_roll.rao"), heading=90).given
    assert coarse_rao(omega[2::4], values[2::4], sea(10))


@pytest.mark.parametrize(
    ("qtf", "step", "tp", "wrong"),
    [
        (columns, 0.05, 12, False),
        (columns, 0.4, 12, True),
        (heaving, 0.05, 8, False),
        (heaving, 0.1, 17, True),
        (heaving, 0.01, 17, False),
    ],
)
def test_a_qtf_is_cautioned_where_its_slow_drift_is_wrong(qtf, step, tp, wrong):
    omega = np.arange(0.2, 2, step)
    values = sampled(qtf, omega)
    ours, true = (
        deviation(cells, omega, 114, tp) for cells in (on_cells(omega, values), sampled(qtf, OMEGA))
    )
    assert (abs(ours / true - 1) > 0.05) == wrong
    assert (coarse_qtf(omega, values, 114, sea(tp)) is not None) == wrong


def test_mean_drift_passes_and_a_qtf_of_three_frequencies_does_not():
    omega = np.array([0.3, 0.6, 1.2])
    assert coarse_qtf(omega, np.array([1.0, 5.0, 4.0]), 114, sea(12)) is None
    assert "only 3 frequencies" in coarse_qtf(omega, sampled(columns, omega), 114, sea(12)).text
