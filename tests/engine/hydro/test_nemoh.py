import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from tests.engine.hydro.files import case, curve, drift, rao, shared, text


def test_rotations_are_degrees_and_phases_lag():
    result = rao(case("nemoh_RAO.dat"))
    assert (result.modes[4].name, result.modes[4].unit, result.omega[0]) == ("pitch", "deg", 0.2)
    assert curve(result, 5)[0] == approx(0.0867731 * np.exp(-1j * np.radians(10)))


def test_a_zone_per_heading_by_period():
    title, zone = case("nemoh_RAO.dat").data.decode().split("\n", 1)
    title = title.replace("w (rad/s)", "T (s)")
    result = rao(text("\n".join([title, zone, zone.replace("beta= 0.000", "beta= 90.000")])))
    assert result.travel.tolist() == [0, 90]
    assert result.omega[0] == approx(np.pi)


def test_a_qtf_is_in_the_unit_of_its_header():
    result, mean = drift(case("nemoh_qtf.dat")), drift(case("drift_omega.txt"))
    assert result.omega == approx(mean.omega[::2])
    assert curve(result, 1).diagonal() == approx(curve(mean, 1)[::2], rel=1e-4)


def test_a_real_qtf():
    result = drift(shared("hydro/nemoh_hywind_qtf.dat"))
    assert result.values.shape == (6, 1, 26, 26)
    assert curve(result, 1)[0, 1] == approx(1025 * 9.81 * (0.0228433 + 0.0407988j))


def test_a_sum_frequency_qtf():
    with pytest.raises(InputError, match="sum-frequency"):
        drift(shared("hydro/nemoh_hywind_qtf.dat", "OUT_QTFP_N.dat"))
