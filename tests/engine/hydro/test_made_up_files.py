"""The readers on made-up files, whose values are known without reading them."""

import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from engine.hydro.formats import aqwa, capytaine, hydrostar, wamit
from engine.hydro.transfer import Answers
from engine.records.reading.options import Question
from tests.engine.hydro import made_up
from tests.engine.hydro.files import case, curve, drift, edited, rao, text
from tests.engine.hydro.long_waves import refusals_of_damaged
from tests.engine.hydro.made_up import OMEGA, mean_drift, motions
from tests.engine.hydro.test_capytaine import made_up as capytaine_file

RHO_G = 1025 * 9.81
MOTIONS = text(made_up.first_order(), "body.4")
FORCES = text(made_up.first_order(lambda *wave: 200 * motions(*wave), rotations=1), "body.3")
DRIFT = text(made_up.drift_file(), "body.9")
LISTING = text(made_up.listing(), "body.out")


def by_mode(values, heading, omega=OMEGA):
    return np.transpose([values(each, heading) for each in omega])


def close_to(expected):
    return approx(expected, rel=1e-4, abs=1e-8)


@pytest.mark.parametrize("length", [None, 2])
def test_wamits_numeric_files_are_scaled_by_the_length(length):
    """WAMIT divides rotations by A / L, forces by ρ g A L², and drift forces by ρ g A² L. Moments
    have one more L."""
    scale = length or 1
    lever = np.repeat([1, scale], 3)[:, None]
    moves, forces = (rao(content, length=length) for content in (MOTIONS, FORCES))
    assert moves.omega == approx(OMEGA, rel=1e-6) and moves.headings[3] == 30
    assert moves.values[:, 3] == close_to(by_mode(motions, 30) / lever)
    assert [(m.unit, m.quantity) for m in forces.modes[2:4]] == [("kN", "load"), ("kN m", "load")]
    in_kilonewtons = 200 * by_mode(motions, 30) * RHO_G / 1000
    assert forces.values[:, 3] == close_to(in_kilonewtons * scale**2 * lever)
    in_newtons = by_mode(mean_drift, 30) * RHO_G
    assert drift(DRIFT, length=length).values[:, 3] == close_to(in_newtons * scale * lever)


@pytest.mark.parametrize(
    ("read", "content", "answers"),
    [(rao, MOTIONS, {}), (rao, FORCES, {"holds": "forces"}), (drift, DRIFT, {})],
)
def test_wamits_listing_agrees_with_its_numeric_files(read, content, answers):
    listing, numeric = read(LISTING, **answers), read(content)
    assert listing.modes == numeric.modes
    assert listing.values == close_to(numeric.values[:, [0, 9], :12])


def test_wamits_listing_states_length_depth_and_position():
    """The body's bow points along the global y axis, so waves along x run to its starboard."""
    result = rao(text(made_up.listing(length=2, depth=80, x=5, turn=90), "body.out"))
    assert curve(result, 5) == close_to(by_mode(motions, 0, OMEGA[:12])[4] / 2)
    assert (result.depth, result.travel[0], *result.centre) == approx((80, 270, 0, -5, 0))


@pytest.mark.parametrize("name", ["results.txt", "results.4"])
def test_renamed_forces_are_asked_about_and_renamed_motions_are_not(name):
    with pytest.raises(Question) as asked:
        rao(text(FORCES.data.decode(), name))
    assert asked.value.about == "holds"
    assert rao(text(MOTIONS.data.decode(), name)).modes[2].unit == "m"


def test_a_second_body():
    result = rao(text(made_up.first_order(first_mode=7), "two.4"))
    assert result.modes[2].name == "heave of body 2"
    assert curve(result, 11, 30) == close_to(by_mode(motions, 30)[4])


def wamit_qtf(value):
    """Return one triangle of a QTF, which is a function of two frequencies."""
    return "".join(
        f"{2 * np.pi / a:.6E} {2 * np.pi / b:.6E} 0 0 1 {made_up.four_parts(value(a, b))}\n"
        for a in OMEGA[::4]
        for b in OMEGA[::4]
        if a >= b
    )


def test_a_wamit_qtf_is_completed_from_one_triangle():
    def value(a, b):
        return a * b + 3j * (a - b)

    found = curve(drift(text(wamit_qtf(value), "body.12d")), 1)
    assert found == close_to(RHO_G * value(OMEGA[::4, None], OMEGA[::4]))


def test_a_sum_frequency_qtf_is_refused_under_any_name():
    rows = wamit_qtf(lambda a, b: a * b + 1j * (a + b))
    nemoh = case("nemoh_qtf.dat").data.decode()
    for content in (text(rows, "body.12s"), text(rows, "body.12d"), text(nemoh, "OUT_QTFP_N.dat")):
        with pytest.raises(InputError, match="sum-frequency"):
            drift(content)


def hydrostar_rao(kind, component, unit, values):
    header = (
        "# Waterdepth : 10.0\n# Reference point of body 1: ( 0.0 0.0 -8.0)\n# AMP/PHASE\n"
        f"#RAOTYPE : {kind}\n#COMPONENT : {component}\n#UNIT : {unit}\n"
        "#NBHEADING 1\n#HEADING 90.00\n#---w(r/s)---\n"
    )
    rows = zip(OMEGA, np.abs(values), np.angle(values, deg=True) % 360, strict=True)
    return text(header + "".join(f"{w:.4f} {a:.6E} {p:.4f}\n" for w, a, p in rows), "body.rao")


@pytest.mark.parametrize(
    ("stated", "name", "unit", "factor"),
    [
        (("MOTION", 4, "deg/m"), "roll", "deg", 1),
        (("INTERNALLOAD", 5, "N.m/m"), "vertical bending moment", "kN m", 1e-3),
        (("Motion", 33, "m/m"), "heave", "m", 1),  # as HAMS writes it
    ],
)
def test_hydrostar_states_its_mode_and_unit(stated, name, unit, factor):
    values = by_mode(motions, 90)[3]
    result = rao(hydrostar_rao(*stated, values))
    (mode,) = result.modes
    assert (mode.name, mode.unit, result.depth, result.centre) == (name, unit, 10, (0, 0, -8))
    assert result.values[0, 0] == close_to(factor * values)


def test_the_unit_of_a_rotation_from_hams_is_asked_for():
    with pytest.raises(Question, match="radians"):
        rao(hydrostar_rao("Motion", 55, "deg/m", by_mode(motions, 0)[4]))


HYDROSTAR_QTF = text(
    '#QTFTYPE "2NDLOAD"\n#CPLXTYPE 0\n#QTFMODE Diff\n#DIRECTION 1\n#NBHEADING 1\n#HEADING 0.00\n'
    "#DIFF 0.0 0.2\n#---w(r/s)---\n0.4 10 0 15 -3\n0.6 20 0 25 -4\n0.8 30 0 0 0\n",
    "qtf.rao",
)


def test_a_hydrostar_qtf_is_by_difference_frequency():
    qtf = curve(drift(HYDROSTAR_QTF), 1)
    assert qtf.diagonal() == approx([10, 20, 30])
    assert (qtf[1, 0], qtf[0, 1], qtf[2, 1]) == approx((15 - 3j, 15 + 3j, 25 - 4j))
    with pytest.raises(InputError, match="difference-frequency"):
        rao(HYDROSTAR_QTF)
    with pytest.raises(InputError, match="sum-frequency"):
        drift(edited(HYDROSTAR_QTF, "QTFMODE Diff", "QTFMODE Sum"))


def aqwa_qtf():
    """Return a QTF whose difference-frequency part is i + j + (i - j) √-1 in every mode."""
    lines = ["AQTF-1.0 :", "  1  1  3   180.0", "     0.4000000 0.6000000 0.8000000"]
    for i in (1, 2, 3):
        for j in (1, 2, 3):
            lines.append(f"  1  1{i:3}{j:3}" + f" {i + j:.4E}" * 6)
            lines += ["            " + f" {part:.4E}" * 6 for part in (i - j, 77, 99)]
    return text("\n".join(lines), "body.QTF")


def test_an_aqwa_qtf_asks_for_its_unit_and_is_no_rao():
    with pytest.raises(Question) as asked:
        drift(aqwa_qtf())
    assert asked.value.about == "drift_unit"
    qtf = curve(drift(aqwa_qtf(), unit="kN"), 1)
    assert qtf.diagonal() == approx([2000, 4000, 6000])
    assert abs(qtf[0, 2]) == approx(1000 * np.hypot(4, 2)) and qtf[2, 0] == qtf[0, 2].conj()
    with pytest.raises(InputError, match="not RAOs"):
        rao(aqwa_qtf())


@pytest.mark.parametrize(
    ("reader", "content", "wanted"),
    [(aqwa, aqwa_qtf(), "drift"), (hydrostar, HYDROSTAR_QTF, "drift"), (wamit, LISTING, "rao")],
)
def test_damage_gives_only_input_errors(reader, content, wanted):
    assert refusals_of_damaged(reader, content, wanted, Answers(unit="N"), count=24) > 0


def test_damage_to_capytaines_file_gives_only_input_errors(tmp_path):
    assert refusals_of_damaged(capytaine, capytaine_file(tmp_path), "rao", count=12) > 0
