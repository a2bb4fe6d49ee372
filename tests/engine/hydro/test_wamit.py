import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from engine.records.reading.options import Question
from tests.engine.hydro.files import case, curve, drift, edited, rao, shared, text

RHO_G = 1025 * 9.81


def test_a_body_follows_a_long_wave():
    result = rao(shared("rao/wamit_semisub.4"))
    slope = np.degrees(result.omega[0] ** 2 / 9.81)
    assert curve(result, 3, 0)[0] == approx(1, abs=0.01)
    assert (curve(result, 1, 0)[0], curve(result, 1, 180)[0]) == approx((-1j, 1j), abs=0.01)
    assert curve(result, 5, 0)[0] == approx(1j * slope, rel=0.05)
    assert ("ULEN", "Assumed to be 1 m") in result.conventions


@pytest.mark.parametrize(
    ("read", "path", "answers"),
    [
        (rao, "rao/wamit_semisub.4", {}),
        (rao, "hydro/wamit_semisub.3", {"holds": "forces"}),
        (drift, "rao/wamit_semisub.9", {}),
    ],
)
def test_the_listing_agrees_with_the_numeric_files(read, path, answers):
    listing, numeric = read(shared("hydro/wamit_semisub.out"), **answers), read(shared(path))
    assert listing.modes == numeric.modes
    assert listing.omega == approx(numeric.omega)
    # The listing rounds phases to a degree, which also moves drift moments that are only noise.
    assert np.allclose(
        listing.values, numeric.values, rtol=0.01, atol=0.01 if read is drift else 1e-9
    )


def test_the_listing_states_length_depth_and_position():
    content = shared("hydro/wamit_semisub.out")
    other = edited(content, "scale:        1.00000", "scale:        2.00000")
    other = edited(edited(other, "infinite   ", "80.0   "), "XBODY =    0.0", "XBODY =    5.0")
    result = rao(edited(other, "PHIBODY =   0.0", "PHIBODY =  90.0"))
    assert curve(result, 5) == approx(curve(rao(content), 5) / 2)
    assert (result.depth, result.travel[0], *result.centre) == approx((80, 270, 0, -5, 0))


def test_forces_are_loads():
    result = rao(shared("hydro/wamit_semisub.3"))
    assert [(m.unit, m.quantity) for m in result.modes[2:4]] == [("kN", "load"), ("kN m", "load")]
    assert abs(curve(result, 3)[-1]) == approx(245.6682 * RHO_G / 1000)
    longer = rao(shared("hydro/wamit_semisub.3"), length=2)
    assert curve(longer, 3) == approx(4 * curve(result, 3))
    assert curve(longer, 5) == approx(8 * curve(result, 5))


@pytest.mark.parametrize("name", ["results.txt", "results.4"])
def test_renamed_forces_are_asked_about(name):
    with pytest.raises(Question, match="--holds") as asked:
        rao(shared("hydro/wamit_semisub.3", name))
    assert asked.value.about == "holds"


def test_renamed_motions_show_themselves():
    assert rao(shared("rao/wamit_semisub.4", "results.txt")).modes[2].unit == "m"


def test_a_second_body():
    result = rao(shared("rao/wamit_only_rao.4"))
    assert (result.modes[0].name, abs(curve(result, 9)[0])) == ("heave of body 2", approx(1.756743))


def test_frequencies_in_place_of_periods():
    with pytest.raises(Question, match="IPEROUT"):
        rao(case("iperout2.4"))
    result, periods = rao(case("iperout2.4"), axis="omega"), rao(case("period.4"))
    assert result.omega == approx(periods.omega)
    assert result.values == approx(periods.values)


def test_mean_drift_and_qtf():
    assert curve(drift(shared("rao/wamit_semisub.9")), 1, 0)[-1] == approx(13.09227 * RHO_G)
    qtf = curve(drift(shared("hydro/oc4_semi.12d")), 1)
    assert qtf[1, 0] == approx(RHO_G * (-0.337323 - 2.59062j))
    assert np.array_equal(qtf, qtf.conj().T)


def test_a_sum_frequency_qtf_under_any_name():
    content = shared("hydro/oc4_semi.12s")
    for each in (content, text(content.data.decode().partition("\n")[2], "semi.12d")):
        with pytest.raises(InputError, match="sum-frequency"):
            drift(each)


@pytest.mark.parametrize("name", ["body.1", "body.txt"])
def test_added_mass(name):
    rows = "".join(f"{t} {i} {i} 12.5 0.4\n" for t in (5, 8, 12) for i in (1, 3))
    with pytest.raises(InputError, match="added mass"):
        rao(text("-1 1 1 13.1\n" + rows, name))
