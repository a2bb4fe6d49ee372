import netCDF4
import numpy as np
import pytest

from engine.errors import InputError
from engine.hydro.formats import capytaine
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question
from tests.engine.hydro.long_waves import following_the_water, real_content, refusals_of_damaged

OMEGA = np.array([2.0, 1.0, 0.5])
MATRIX = ("influenced_dof", "radiating_dof")


def made_up(folder, dofs=("Pitch", "Heave"), without="", **more):
    """Uncoupled oscillators, by period, with M + A = 3, B = 4, C = 5 and F = 1 + 2i."""
    unit = np.eye(len(dofs))
    variables = {
        "omega": (("period",), OMEGA),
        "wave_direction": (("wave_direction",), [np.pi]),
        "complex": (("complex",), ["re", "im"]),
        "radiating_dof": (("radiating_dof",), dofs),
        "influenced_dof": (("influenced_dof",), dofs),
        "inertia_matrix": (MATRIX, 2 * unit),
        "hydrostatic_stiffness": (MATRIX, 5 * unit),
        "added_mass": (("period", *MATRIX), [unit] * 3),
        "radiation_damping": (("period", *MATRIX), [4 * unit] * 3),
        "excitation_force": (
            ("period", "wave_direction", "influenced_dof", "complex"),
            np.ones((3, 1, len(dofs), 1)) * [1, 2],
        ),
    } | more
    with netCDF4.Dataset(folder / "body.nc", "w") as dataset:
        for name, (dimensions, values) in variables.items():
            values = np.array(values)
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, size)
            if name != without:
                kind = str if values.dtype.kind == "U" else float
                dataset.createVariable(name, kind, dimensions)[:] = values
    return Content("body.nc", (folder / "body.nc").read_bytes())


def oscillator(omega):
    return (1 - 2j) / (5 - 3 * omega**2 + 4j * omega)


def test_the_sphere_follows_long_waves():
    content = real_content("capytaine_sphere.nc")
    file = capytaine.read(content, Answers(), "rao")
    assert capytaine.recognises(content)
    assert (file.depth, file.omega.size) == (50, 417)
    assert "no result at 3" in file.notes[0].text
    expected = following_the_water(file.omega[0], 0, 50)
    assert file.values[:, 0, 0] == pytest.approx(expected, rel=0.005, abs=1e-6)


def test_the_rao_is_solved_and_modes_are_known_by_name(tmp_path):
    content = made_up(tmp_path, rotation_center=(("space",), [1, 0, -2]))
    file = capytaine.read(content, Answers(), "rao")
    assert capytaine.recognises(content)
    assert [mode.number for mode in file.modes] == [3, 5]
    assert (file.travel.tolist(), file.centre, file.depth) == ([180], (1, 0, -2), None)
    assert file.values[0, 0] == pytest.approx(oscillator(OMEGA[::-1]))
    assert file.values[1, 0] == pytest.approx(oscillator(OMEGA[::-1]) * 180 / np.pi)


def test_a_stored_rao_needs_no_inertia(tmp_path):
    stored = ("complex", "period", "wave_direction", "radiating_dof"), np.ones((2, 3, 1, 2))
    file = capytaine.read(made_up(tmp_path, without="inertia_matrix", RAO=stored), Answers(), "rao")
    assert file.values[0] == pytest.approx(1 - 1j)


def test_bodies_are_numbered_on(tmp_path):
    content = made_up(tmp_path, ("float__Heave", "spar__Heave", "bulge"))
    modes = capytaine.read(content, Answers(), "rao").modes
    assert [(mode.number, mode.name) for mode in modes] == [
        (3, "heave of float"),
        (9, "heave of spar"),
        (13, "bulge"),
    ]


def test_speeds_are_cases_solved_at_the_frequency_of_encounter(tmp_path):
    content = made_up(
        tmp_path,
        forward_speed=(("forward_speed",), [1, 2]),
        wavenumber=(("period",), OMEGA**2 / 9.81),
        added_mass=(("forward_speed", "period", *MATRIX), [[np.eye(2)] * 3] * 2),
    )
    with pytest.raises(Question, match="2: forward speed 2"):
        capytaine.read(content, Answers(), "rao")
    file = capytaine.read(content, Answers(case=2), "rao")
    assert file.speed == 2
    assert file.values[0, 0] == pytest.approx(oscillator(file.omega + 2 * file.omega**2 / 9.81))


@pytest.mark.parametrize("missing", ["inertia_matrix", "hydrostatic_stiffness", "excitation_force"])
def test_what_is_missing_is_named(tmp_path, missing):
    with pytest.raises(InputError, match=missing):
        capytaine.read(made_up(tmp_path, without=missing), Answers(), "rao")


def test_drift_and_vast_variables_are_refused(tmp_path):
    with pytest.raises(InputError, match="not drift forces"):
        capytaine.read(made_up(tmp_path, without="omega"), Answers(), "drift")
    with netCDF4.Dataset(tmp_path / "body.nc", "a") as dataset:
        dataset.createDimension("many", 10**9)
        dataset.createVariable("omega", float, ("many",), zlib=True)
    with pytest.raises(InputError, match="too many values"):
        capytaine.read(Content("body.nc", (tmp_path / "body.nc").read_bytes()), Answers(), "rao")


def test_damage_gives_only_input_errors():
    assert refusals_of_damaged(capytaine, real_content("capytaine_sphere.nc"), "rao") > 20
