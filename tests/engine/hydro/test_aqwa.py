import numpy as np
import pytest

from engine.errors import InputError
from engine.hydro.formats import aqwa
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question
from tests.engine.hydro.long_waves import following_the_water, real_content, refusals_of_damaged

NEWTONS = Answers(unit="N")


def page(structure, title, rows):
    banner = "H Y D R O D Y N A M I C   P A R A M E T E R S   F O R   S T R U C T U R E"
    heading = f"{title}-VARIATION WITH WAVE PERIOD/FREQUENCY"
    return ["1", f" * * * * {banner}   {structure} * * * *", heading, *rows]


def made_up(gravity=9.81, density=1025, amplitudes=((1, 2.0),)):
    lines = [
        " WATER  DEPTH  . . . . =   100.0",
        f" DENSITY  OF  WATER  . . . =   {density}",
        f" ACCELERATION  DUE  TO GRAVITY . . =   {gravity}",
    ]
    for structure, amplitude in amplitudes:
        cells = f"  {amplitude:.4f}-120.00" * 6
        lines += page(structure, "R.A.O.S", [f" 12.57 0.500  45.00{cells}"])
        lines += page(structure, "R.A.O.S", [f"  6.28 1.000{cells}"])
        lines += page(structure, "VEL R.A.O.S", [" 12.57 0.500 45.00" + " 9.0 9.0" * 6])
    for heading in ("-120.0", "  45.0"):
        lines += [" * * * * W A V E - D R I F T   L O A D S * * * *", f"(RADIANS/SEC){heading}"]
        for mode in ("SURGE(X)", "YAW(RZ)"):
            lines += [mode, "  0.500  3.00E+00", "  1.000 -4.00E+00"]
    return Content("hull.LIS", "\r\n".join([*lines, "*" * 80]).encode())


def test_the_box_follows_long_waves_from_every_heading():
    file = aqwa.read(real_content("aqwa_box.LIS"), Answers(), "rao")
    assert file.headings.tolist() == [-90, 0, 90, 180]
    assert (file.depth, file.centre, file.notes) == (70, (0, 0, -1), ())
    assert abs(file.values[4, 1]) == pytest.approx([0.1669, 0.8869, 2.9230, 9.2405])
    for travel, values in zip(file.travel, file.values[:, :, 0].T, strict=True):
        assert values[:5] == pytest.approx(following_the_water(0.1, travel, 70)[:5], abs=0.06)


def test_the_diagonal_of_the_qtf_is_the_mean_drift_of_the_listing():
    mean = aqwa.read(real_content("aqwa_box.LIS"), Answers(), "drift")
    qtf = aqwa.read(real_content("aqwa_box.QTF"), NEWTONS, "drift")
    assert (mean.kind, qtf.kind) == ("drift", "qtf")
    assert qtf.values.diagonal(axis1=2, axis2=3) == pytest.approx(mean.values, rel=0.005)
    assert qtf.values[0, 1, 0, 3] == pytest.approx(-6.5829 - 1612.4j)
    assert np.array_equal(qtf.values, qtf.values.swapaxes(2, 3).conj())


def test_a_qtf_asks_for_its_unit_and_is_no_rao():
    content = real_content("aqwa_box.QTF")
    assert aqwa.recognises(content)
    with pytest.raises(Question) as raised:
        aqwa.read(content, Answers(), "drift")
    assert raised.value.about == "drift_unit"
    assert aqwa.read(content, Answers(unit="kN"), "drift").values[2, 0, 0, 0] == pytest.approx(
        156860, rel=1e-4
    )
    with pytest.raises(InputError, match="not RAOs"):
        aqwa.read(content, Answers(), "rao")


def test_a_qtf_of_two_structures_with_indices_that_touch():
    lines = ["AQTF-1.0 :"]
    for structure in (1, 2):
        lines.append(f"{structure:3}  1101   180.0")
        lines += [f"     {0.01 * n:.7f}" for n in range(1, 102)]
        for n in range(1, 102):
            lines.append(f"{structure:3}  1{n:3}{n:3}" + f" {structure * n:.4E}" * 6)
            lines += ["       " + " 0.0000E+00" * 6] * 3
    content = Content("two.QTF", "\n".join(lines).encode())
    file = aqwa.read(content, Answers(unit="N", case=2), "drift")
    assert file.cases == ("structure 1", "structure 2")
    assert file.values[0, 0, 100, 100] == 202
    assert np.isnan(file.values[0, 0, 0, 1])


@pytest.mark.parametrize(
    ("gravity", "density", "metres", "newtons"),
    [
        (9.807, 1.025, 1, 1000),
        (9.81, 1000, 1, 1),
        (32.174, 1.988, 0.3048, 4.44822),
        (32.2, "1.988E-03", 0.3048, 4448.22),
        (9806.65, "1.025E-09", 0.001, 1),
    ],
)
def test_units_follow_from_gravity_and_density(gravity, density, metres, newtons):
    rao = aqwa.read(made_up(gravity, density), Answers(), "rao")
    lead = 2 * np.exp(1j * np.radians(120))
    assert rao.values[:, 0, 1] == pytest.approx([lead] * 3 + [lead / metres] * 3)
    assert rao.depth == pytest.approx(100 * metres)
    drift = aqwa.read(made_up(gravity, density), Answers(), "drift")
    assert [mode.number for mode in drift.modes] == [1, 6]
    assert drift.travel.tolist() == [240, 45]
    assert drift.values[:, 0, 0] == pytest.approx([3 * newtons / metres**2, 3 * newtons / metres])


def test_structures_and_recalculated_tables_are_cases():
    content = made_up(amplitudes=[(1, 2), (2, 3), (1, 2), (2, 4)])
    with pytest.raises(Question, match=r"1: structure 1; 2: structure 2, table 1; 3: struct"):
        aqwa.read(content, Answers(), "rao")
    assert abs(aqwa.read(content, Answers(case=3), "rao").values) == pytest.approx(4)


def test_a_listing_without_raos_is_refused():
    with pytest.raises(InputError, match="no table of displacement RAOs"):
        aqwa.read(made_up(amplitudes=[]), Answers(), "rao")


@pytest.mark.parametrize("wanted", ["rao", "drift"])
def test_damage_to_a_listing_gives_only_input_errors(wanted):
    assert refusals_of_damaged(aqwa, made_up(), wanted, count=300) > 30


def test_damage_to_a_qtf_gives_only_input_errors():
    assert refusals_of_damaged(aqwa, real_content("aqwa_box.QTF"), "drift", NEWTONS) > 30
