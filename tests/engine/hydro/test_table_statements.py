"""What a table says of itself is read, asked about or refused, and never passed over."""

import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from engine.records.reading.options import Question
from tests.engine.hydro.files import case, curve, drift, rao, text

PERIODS = np.array([20, 10, 5])


def table(header, *values):
    rows = (",".join(map(str, (period, *values))) for period in PERIODS)
    return text("\n".join([header, *rows]))


@pytest.mark.parametrize(
    ("header", "values", "mode", "unit", "expected"),
    [
        ("Pitch RAO in deg/m\nPeriod (s),Amplitude", [2], 5, "deg", 2),
        ("Heave RAO in cm, roll damping 5%\nPeriod (s),Amplitude", [200], 3, "m", 2),
        ("Rotations in deg/m\nPeriod (s),Heave,Roll", [2, 3], 3, "m", 2),
        ("Phases in degrees\nPeriod (s),RAO", [2], 1, "m", 2),
        ("Period (s),Wave amplitude (m),Heave amplitude (m)", [2, 6], 3, "m", 3),
        ("Period (s),Wave height (cm),Heave (cm)", [4, 6], 3, "m", 3),
        ("Period (s),Wave height (m),Heave (m/m)", [4, 6], 3, "m", 6),
        ("Wave height: 4 m\nPeriod (s),Heave (m)", [6], 3, "m", 3),
        ("Period (s),H", [2], 1, "m", 2),
        ("Period (s),Heave [m]/[m]", [2], 3, "m", 2),
        ("Heave RAO in inches\nPeriod (s),RAO", [100], 3, "m", 2.54),
        ("Period (s),Heave_cm", [200], 3, "m", 2),
        ("period_s,roll_rad_per_m", [np.pi], 4, "deg", 180),
        ("Period (s),Roll (mrad/m)", [1000 * np.pi], 4, "deg", 180),
        ("Period (s),X (m/m),Z (m/m),RY (deg/m)", [1, 2, 3], 5, "deg", 3),
        ("Period (s),RAO3,RAO5 (deg/m)", [2, 3], 3, "m", 2),
        ("Period (s),Fn,Heave", [0, 2], 3, "m", 2),
        ("Period (s),Amp,Phase,Amp,Phase\n,Surge,Surge,Heave,Heave", [1, 9, 2, -9], 3, "m", 2),
        ("Period (s),Roll/ka (-)", [1], 4, "deg", np.degrees((2 * np.pi / PERIODS) ** 2 / 9.81)),
    ],
)
def test_read_as_stated(header, values, mode, unit, expected):
    result = rao(table(header, *values))
    assert np.abs(curve(result, mode)) == approx(expected, rel=1e-3)
    assert {each.number: each.unit for each in result.modes}[mode] == unit


def test_speed_and_heading_from_the_title():
    result = rao(table("Speed: 12 knots\nHeading: 135 deg\nPeriod (s),Heave (m/m)", 1))
    assert (result.speed, result.headings.tolist()) == (approx(12 * 1852 / 3600), [135])


@pytest.mark.parametrize("seas", ["", " seas"])
def test_named_seas(seas):
    names = (name + seas for name in ("Head", "Bow", "Beam", "Quartering", "Following"))
    result = rao(table(f"Period (s),{','.join(names)}", 5, 4, 3, 2, 1))
    assert result.headings.tolist() == [0, 45, 90, 135, 180]
    assert result.values[:, :, 0].tolist() == [[1, 2, 3, 4, 5]]


def test_bow_and_stern_alone_are_places():
    assert len(rao(table("Period (s),Bow,Stern", 1, 2)).modes) == 2


def test_two_columns_of_one_mode():
    result = rao(table("Period (s),Heave ballast,Heave loaded", 1, 2))
    assert "Heave ballast" in str(result.notes)


@pytest.mark.parametrize(
    ("header", "values", "cause"),
    [
        ("Roll RAO\nPeriod (s),0,45,90", [1, 2, 3], "deg or rad"),
        ("Period (s),RAO1,RAO2,RAO3,RAO4,RAO5,RAO6", [1] * 6, "no unit for roll"),
        ("Period (s),Fn,Heave", [0.2, 1], "m/s or knots"),
        ("Fn = 0.2\nPeriod (s),Heave", [1], "m/s or knots"),
        ("Period (s),Encounter period (s),Heave", [4, 1], "m/s or knots"),
        ("Speed: 12\nPeriod (s),Heave", [1], "its unit"),
        ("0 deg = head seas\nPeriod (s),0,90", [1, 2], "counts 0° as head"),
        ("Period (s),Heave RAO^2 (m2/m2)", [1], "squared"),
        ("Period (s),Heave (dB)", [1], "decibels"),
        ("Period (s),Heave acceleration", [1], "acceleration"),
        ("Period (s),Heave/H", [1], "divided by"),
        ("Period (s),Wave height (m),Heave", [4, 1], "may or may not"),
        ("Period (s),Wave height (m),Heave (m)", [0, 1], "above zero"),
    ],
)
def test_asked_or_refused(header, values, cause):
    with pytest.raises(InputError, match=cause):
        rao(table(header, *values))


@pytest.mark.parametrize(
    ("header", "values", "newtons"),
    [
        ("Drift forces in tonnes/m2\nPeriod (s),Fx", [1], 9806.65),
        ("period_s,drift_N_per_m2", [7], 7),
        ("Period (s),Wave amplitude (m),Drift (kN)", [2, 8], 2000),
    ],
)
def test_drift_as_stated(header, values, newtons):
    assert curve(drift(table(header, *values)), 1) == approx(newtons)


@pytest.mark.parametrize(
    "header", ["T,Drift coefficient", "T,Drift (kN/m)", "Drift in kips/ft2\nT,Fx"]
)
def test_drift_in_no_known_unit(header):
    with pytest.raises(Question, match="--drift-unit"):
        drift(table(header, 1))


def test_a_unit_is_refused_where_the_format_states_it():
    with pytest.raises(Question, match="states its units") as caught:
        rao(case("period.4"), unit="rad")
    assert caught.value.about == "amplitude_unit"


def test_conventions_stand_alone():
    conventions = dict(rao(case("period.4")).conventions)
    assert conventions["Phases"] == "Lead the wave at the origin"
    assert all(words[0].isupper() for words in conventions.values())
