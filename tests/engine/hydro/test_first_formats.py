"""The files that the first release read."""

import json

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.hydro.curves import pick_mode
from engine.hydro.reader import read_drift, read_rao
from engine.hydro.transfer import Answers
from engine.response.file_specs import RaoSpec
from tests.engine.response.examples import file, from_files, shared
from tests.support import SHARED, real


def test_real_files_against_an_independent_parse():
    def largest(read, name, mode=None):
        found = read(shared(name), Answers())
        return np.abs(found.values[pick_mode(found, mode, 3 if read is read_rao else 1)]).max()

    real("rao")
    expected = json.loads((SHARED / "data/expected.json").read_text())

    def wanted(name):
        return expected[f"rao/{name}"]["expected"]

    for name in ("rm3_heave.dat", "hydrostar_B22_roll.rao"):
        assert largest(read_rao, name) == approx(wanted(name)["max_amplitude"])
    assert largest(read_rao, "wamit_only_rao.4") == approx(
        wanted("wamit_only_rao.4")["max_modulus_by_mode"]["9"]
    )
    assert largest(read_rao, "wamit_semisub.4", mode=5) == approx(
        np.degrees(wanted("wamit_semisub.4")["max_modulus_by_mode"]["5"])
    )
    assert largest(read_drift, "wamit_semisub.9") == approx(
        1025 * 9.81 * wanted("wamit_semisub.9")["max_modulus_by_mode"]["1"]
    )
    assert read_rao(shared("hydrostar_B22_roll.rao"), Answers()).modes[0].unit == "deg"


@pytest.mark.parametrize(
    "text",
    [
        "Period (s);Pitch (deg/m)\n20;0,5\n10;1\n5;2",
        "f [Hz],pitch [deg/m],phase (rad)\n0.05,0.5,-1\n0.1,1,0\n0.2,2,1",
        "# omega (rad/s)  (deg/m)\n1.2566371 2\n0.6283185 1\n0.3141593 0.5",
        "\n".join(
            f"{t} 180 5 {a * np.pi / 180} 0 {a * np.pi / 180} 0"
            for t, a in ((-1, 9), (20, 0.5), (10, 1), (5, 2))
        ),
    ],
)
def test_one_rao_in_four_spellings(text):
    rao = from_files(RaoSpec, rao=file(text, "pitch.4" if text[0] == "-" else "pitch"))
    assert (2 * np.pi / rao.given[0], rao.given[1], rao.unit) == (
        approx([20, 10, 5]),
        approx([0.5, 1, 2]),
        "deg",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("period,rao\n5,1", "at least three"),
        ("5 1\n6 1\n7 1", "period or a frequency"),
        ("period,rao\n5,1\n6,x\n7,1\n8,1", "Line 3"),
        ("period,rao\n5,1\n5,2\n7,1\n8,1", "once|twice|repeat"),
        ("period,rao\n5,1\n6,-2\n7,1", "negative"),
        ("period,rao\n5,0\n6,0\n7,0", "zero"),
    ],
)
def test_a_malformed_rao(text, cause):
    with pytest.raises(e.InputError, match=cause):
        from_files(RaoSpec, rao=file(text))
