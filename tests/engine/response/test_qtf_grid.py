import numpy as np
import pytest
from pytest import approx

from engine.response.qtf_grid import on_cells
from engine.response.spectra import OMEGA
from tests.engine.response.known_qtfs import columns, deviation, sampled
from tests.support import real

EVEN = np.arange(0.25, 2.01, 0.05)
BY_PERIOD = 2 * np.pi / np.r_[np.arange(26, 12, -1.0), np.arange(12, 3, -0.25)]
PEAK_PERIODS = np.array([8.0, 12, 16])


def bilinear(omega, values):
    weights = np.array([np.interp(OMEGA, omega, unit, left=0) for unit in np.eye(len(omega))]).T
    return weights @ values @ weights.T


@pytest.mark.parametrize("natural_period", [60, 114, 250])
@pytest.mark.parametrize("omega", [EVEN, BY_PERIOD])
def test_slow_drift_is_nearer_a_closed_form_than_bilinear(omega, natural_period):
    values = sampled(columns, omega)
    true, ours, straight = (
        deviation(qtf, omega, natural_period, PEAK_PERIODS)
        for qtf in (sampled(columns, OMEGA), on_cells(omega, values), bilinear(omega, values))
    )
    assert ours == approx(true, rel=0.01)
    assert np.abs(ours / true - 1).max() < np.abs(straight / true - 1).max() / 2


@pytest.mark.parametrize("first", [0, 1])
def test_half_of_a_real_qtf_gives_the_whole_in_waves_clear_of_its_resonances(first):
    rows = np.loadtxt(real("hydro/oc4_semi.12d")[0], skiprows=1)
    rows = rows[rows[:, 4] == 1]
    omega, index = np.unique(2 * np.pi / rows[:, :2], return_inverse=True)
    values = np.zeros((len(omega),) * 2, complex)
    given = rows[:, -2] + 1j * rows[:, -1]
    values[index[:, 1], index[:, 0]], values[index[:, 0], index[:, 1]] = given.conj(), given
    kept = slice(first, None, 2)
    half, whole = on_cells(omega[kept], values[kept, kept]), on_cells(omega, values)
    tp = np.array([7.0, 8, 10])
    assert deviation(half, omega[kept], 114, tp) == approx(
        deviation(whole, omega[kept], 114, tp), rel=0.04
    )


def test_mean_drift_gives_newmans_approximation():
    drift = np.interp(OMEGA, [0.3, 0.6, 1.0], [1.0, 5.0, 4.0], left=0)
    qtf = on_cells(np.array([0.3, 0.6, 1.0]), np.array([1.0, 5.0, 4.0]))
    assert np.allclose(qtf, (drift[:, None] + drift) / 2)


def test_it_is_hermitian_and_keeps_the_files_own_points_and_mean_drift():
    omega = OMEGA[200:400:10]
    values = sampled(columns, omega)
    qtf = on_cells(omega, values)
    assert np.allclose(qtf, qtf.conj().T)
    assert np.allclose(qtf[200:400:10, 200:400:10], values)
    assert np.allclose(qtf.diagonal(), np.interp(OMEGA, omega, values.diagonal(), left=0))
    assert not qtf[:200].any()
    assert np.allclose(qtf[390:, 390:], values[-1, -1])


def test_a_band_gives_the_slow_drift_of_the_whole_matrix():
    values = sampled(columns, EVEN)
    banded = np.where(np.abs(EVEN[:, None] - EVEN) < 0.22, values, np.nan)
    qtf = on_cells(EVEN, banded)
    assert np.isnan(banded).any() and np.allclose(qtf, qtf.conj().T)
    assert deviation(qtf, EVEN, 114, PEAK_PERIODS) == approx(
        deviation(on_cells(EVEN, values), EVEN, 114, PEAK_PERIODS), rel=0.01
    )


def test_a_jump_between_close_frequencies_does_not_swing_wide():
    omega = np.array([0.3, 0.4, 0.5, 0.5001, 0.6, 0.7])
    factor = np.array([1, 1, 1, 2j, 1, 1])
    assert np.abs(on_cells(omega, np.outer(factor, factor.conj()))).max() < 5
