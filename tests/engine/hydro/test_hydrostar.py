import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from engine.records.reading.options import Question
from tests.engine.hydro.files import case, curve, drift, edited, rao, shared


def test_roll_follows_the_slope_of_a_long_wave():
    result = rao(shared("rao/hydrostar_B22_roll.rao"))
    slope = np.degrees(result.omega[0] ** 2 / 9.81)
    assert curve(result, 4, 90)[0] == approx(-1j * slope, rel=0.03)
    assert (result.modes[0].unit, result.centre) == ("deg", (0, 0, -8.188))


def test_a_bending_moment_is_a_load():
    result = rao(shared("hydro/hydrostar_B22_bending.rao"))
    (mode,) = result.modes
    assert (mode.name, mode.unit, mode.quantity) == ("vertical bending moment", "kN m", "load")
    assert abs(curve(result, 5, 0)[0]) == approx(39.58327)


def test_hams():
    content = shared("hydro/hams_cylinder_heave.rao")
    result = rao(content)
    assert (result.format, result.depth, result.omega[0]) == ("HAMS .rao", 10, 0.9903)
    assert curve(result, 3)[0] == approx(1, abs=0.01)
    with pytest.raises(Question, match="radians"):
        rao(edited(content, ":  33", ":  55"))


@pytest.mark.parametrize(
    ("name", "answers"), [("limit_rows.rao", {}), ("two_dampings.rao", {"case": 1})]
)
def test_the_same_heave_as_wamit(name, answers):
    result, wamit = rao(case(name), **answers), rao(case("period.4"))
    assert result.omega == approx(wamit.omega)
    assert result.values == approx(wamit.values, rel=1e-5)


def test_blocks_are_cases():
    with pytest.raises(Question, match="--case"):
        rao(case("two_dampings.rao"))
    first, second = (rao(case("two_dampings.rao"), case=k) for k in (1, 2))
    assert second.cases == ("LINPARVALUE 1.0", "LINPARVALUE 2.0")
    assert not np.allclose(first.values, second.values)


def test_speed_and_mean():
    assert rao(case("heave_speed10.rao")).speed == 10
    assert rao(case("with_mean.rao")).modes[0].mean == 5
    load = edited(edited(case("with_mean.rao"), "MOTION", "INTERNALLOAD"), "m/m", "N/m")
    assert rao(load).modes[0].mean == approx(0.005)


def test_real_and_imaginary_parts():
    result = rao(edited(case("heave_speed0.rao"), "AMP/PHASE", "REAL/IMAG"))
    assert curve(result, 3)[0] == approx(1.084664 + 354.6511j)


def test_the_qtf_has_the_mean_drift_on_its_diagonal():
    mean, qtf = (drift(shared(f"hydro/hydrostar_{n}Fx.rao")) for n in ("Drift", "QTF"))
    assert (mean.kind, qtf.kind) == ("drift", "qtf")
    assert curve(qtf, 1).diagonal() == approx(curve(mean, 1)[:50], rel=1e-3)
    # The bound wave's force is a quarter period behind the group, as in WAMIT's QTF.
    assert curve(qtf, 1)[1, 0] == approx(0.14504 - 13.03j)


def test_wrong_kinds():
    with pytest.raises(InputError, match="holds mean drift"):
        rao(shared("hydro/hydrostar_DriftFx.rao"))
    with pytest.raises(InputError, match="sum-frequency"):
        drift(edited(shared("hydro/hydrostar_QTFFx.rao"), "QTFMODE Diff", "QTFMODE Sum"))
    with pytest.raises(InputError, match="added mass"):
        rao(edited(case("heave_speed0.rao"), "MOTION", "AddedMass"))
