import numpy as np
import pytest
import yaml

from engine.errors import InputError
from engine.hydro.formats import orcaflex
from engine.hydro.transfer import MODES, Answers
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question
from tests.engine.hydro.long_waves import following_the_water, real_content, refusals_of_damaged

OMEGA = np.array([0.2, 0.5, 0.8])
COLUMNS = ", ".join(f"RAO{m.title()}{part}" for m in MODES.values() for part in ("Amp", "Phase"))
USUAL = {
    "RAOResponseUnits": "degrees",
    "RAOWaveUnit": "amplitude",
    "WavesReferredToBy": "frequency (rad/s)",
    "RAOPhaseConvention": "leads",
    "RAOPhaseUnitsConvention": "degrees",
    "RAOPhaseRelativeToConvention": "crest",
    "SurgePositive": "forward",
    "SwayPositive": "port",
    "HeavePositive": "up",
    "RollPositiveStarboard": "down",
    "PitchPositiveBow": "down",
    "YawPositiveBow": "port",
    "Symmetry": "None",
}


def buoy(travel, at=(0, 0)):
    """A simulated buoy that follows the water, `at` a distance from the phase origin."""
    along = at[0] * np.cos(np.radians(travel)) + at[1] * np.sin(np.radians(travel))
    return np.array(
        [following_the_water(w, travel) * np.exp(-1j * w**2 / 9.81 * along) for w in OMEGA]
    ).T


def table(travel, values, first=OMEGA, radians=False):
    pairs = np.stack([abs(values.T), np.angle(values.T, deg=not radians)], axis=2)
    rows = np.column_stack([first, pairs.reshape(len(first), 12)]).tolist()
    return {"RAODirection": travel, f"RAOPeriodOrFrequency, {COLUMNS}": rows}


def model(*draughts, units="SI", **conventions):
    named = [{"Name": f"Draught{n}", **draught} for n, draught in enumerate(draughts, 1)]
    vessel = {"Name": "Buoy", **USUAL, **conventions, "Draughts": named}
    text = yaml.safe_dump({"General": {"UnitsSystem": units}, "VesselTypes": [vessel]})
    return Content("buoy.yml", text.replace("\n", "\r\n").encode())


def raos(*tables, **origins):
    return {"DisplacementRAOs": {"RAOs": list(tables), **origins}}


def rotations(factor):
    return np.array([1, 1, 1, 0, 0, 0])[:, None] + np.array([0, 0, 0, 1, 1, 1])[:, None] * factor


def test_the_platform_gives_its_printed_values():
    content = real_content("orcaflex_platform.yml")
    assert orcaflex.recognises(content)
    file = orcaflex.read(content, Answers(), "rao")
    assert (file.headings.tolist(), file.depth, file.notes) == ([0, 90, 270], 200, ())
    assert abs(file.values[4, 0, -1]) == pytest.approx(np.degrees(198.9229480918429e-6))
    assert np.angle(file.values[4, 0, -1], deg=True) == pytest.approx(22.215641)
    drift = orcaflex.read(content, Answers(), "drift")
    assert drift.values[0, 0, -1] == pytest.approx(34104.26)
    assert drift.values[1, 1:, -1] == pytest.approx([53134.19, -53134.19])


H = buoy(30)
SLOPE = np.degrees(OMEGA**2 / 9.81)


@pytest.mark.parametrize(
    ("conventions", "written"),
    [
        ({"RAOPhaseConvention": "lags"}, table(30, H.conj())),
        ({"RAOPhaseUnitsConvention": "radians"}, table(30, H, radians=True)),
        ({"RAOPhaseRelativeToConvention": "trough"}, table(30, -H)),
        # Heave peaks a quarter of a period after the up-crossing: a lag of 90 degrees.
        (
            {"RAOPhaseRelativeToConvention": "zero up-crossing", "RAOPhaseConvention": "lags"},
            table(30, 1j * H.conj()),
        ),
        ({"RAOPhaseRelativeToConvention": "zero down-crossing"}, table(30, 1j * H)),
        ({"RAOResponseUnits": "radians"}, table(30, H * rotations(np.pi / 180))),
        ({"RAOWaveUnit": "max wave slope"}, table(30, H * rotations(1 / SLOPE))),
        ({"RAOWaveUnit": "wave steepness"}, table(30, H * rotations(np.pi / SLOPE))),
        ({"units": "US"}, table(30, H * rotations(0.3048))),
        ({"WavesReferredToBy": "period (s)"}, table(30, H, 2 * np.pi / OMEGA)),
        ({"WavesReferredToBy": "frequency (Hz)"}, table(30, H, OMEGA / 2 / np.pi)),
        (
            {"SurgePositive": "aft", "HeavePositive": "down", "PitchPositiveBow": "up"},
            table(30, H * np.array([[-1, 1, -1, 1, -1, 1]]).T),
        ),
    ],
)
def test_every_convention_gives_the_same_buoy(conventions, written):
    file = orcaflex.read(model(raos(written), **conventions), Answers(), "rao")
    assert file.omega == pytest.approx(OMEGA)
    assert file.values[:, 0] == pytest.approx(H)
    assert file.notes == ()


def test_degrees_per_radian_of_slope_are_doubted():
    written = table(30, H * rotations(57.3 / SLOPE))
    file = orcaflex.read(model(raos(written), RAOWaveUnit="max wave slope"), Answers(), "rao")
    assert "times the wave slope" in file.notes[0].text


@pytest.mark.parametrize(
    ("symmetry", "headings"),
    [
        ("xz plane", [30, 330]),
        ("yz plane", [30, 150]),
        ("xz and yz planes", [30, 150, 210, 330]),
        ("Circular", list(range(0, 360, 10))),
    ],
)
def test_symmetry_is_about_the_rao_origin(symmetry, headings):
    draught = raos(table(30, buoy(30, (8, 5))), RAOOrigin=[10, 5, 2], PhaseOrigin=[2, 0, 0])
    file = orcaflex.read(model(draught, Symmetry=symmetry), Answers(), "rao")
    assert (file.headings.tolist(), file.centre) == (headings, (8, 5, 2))
    for index, travel in enumerate(headings):
        assert file.values[:, index] == pytest.approx(buoy(travel, (8, 5)))


def test_origins_default_and_are_measured_from_the_waterline():
    draught = raos(table(0, H), RAOOrigin=[10, 0, 9], PhaseOrigin=["~"] * 3)
    draught |= {"ReferenceOrigin": [0, 0, 1], "ReferenceOriginDatumPosition": [0, 0, -5]}
    assert orcaflex.read(model(draught), Answers(), "rao").centre == (0, 0, 3)


def test_directions_with_their_own_periods_and_limits():
    ramp = np.ones((6, 1)) * [1, 2, 3]
    draught = raos(table(0, ramp, [20, 10, np.inf]), table(90, ramp, [20, 15, 10]))
    content = model(draught, WavesReferredToBy="period (s)")
    content = Content(content.name, content.data.replace(b".inf", b"Infinity"))
    file = orcaflex.read(content, Answers(), "rao")
    assert file.values[2] == pytest.approx(np.array([[1, 4 / 3, 2], [1, 2, 3]]))
    assert "different periods" in file.notes[0].text


def test_draughts_are_cases():
    content = model(raos(table(30, H)), raos(table(30, 2 * H)))
    with pytest.raises(Question, match="2: Buoy, Draught2"):
        orcaflex.read(content, Answers(), "rao")
    assert orcaflex.read(content, Answers(case=2), "rao").values[:, 0] == pytest.approx(2 * H)
    with pytest.raises(InputError, match="no vessel type with wave drift QTFs"):
        orcaflex.read(content, Answers(), "drift")


def test_a_full_qtf_is_made_hermitian():
    key = f"RAOPeriodOrFrequency1, RAOPeriodOrFrequency2, RAODirection1, RAODirection2, {COLUMNS}"
    rows = [[0.5, 0.5, 0, 0, *[1, 0] * 6], [0.6, 0.5, 0, 0, *[2, 90] * 6]]
    rows += [[0.6, 0.6, 0, 0, *[3, 180] * 6], [0.6, 0.6, 0, 90, *[9, 0] * 6]]
    draught = {"WaveDriftQTFMethod": "Full QTFs", "WaveDrift": {key: rows}}
    content = model(draught, RAOPhaseConvention="lags", Symmetry="yz plane")
    file = orcaflex.read(content, Answers(), "drift")
    assert (file.kind, file.headings.tolist()) == ("qtf", [0, 180])
    assert file.values[0, 0] == pytest.approx(1000 * np.array([[1, 2j], [-2j, -3]]))
    assert file.values[0, 1] == pytest.approx(-file.values[0, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"a: &a [1]\nVesselTypes: [*a, *a]", "aliases"),
        (b"VesselTypes: " + b"[" * 100, "nested too deeply"),
        (b"VesselTypes: [1,\n2}", "not valid YAML at line 2"),
        (model(raos(table(30, H)), SwayPositive="left").data, "“left” for SwayPositive"),
    ],
    ids=["alias", "depth", "syntax", "convention"],
)
def test_what_cannot_be_read_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        orcaflex.read(Content("bad.yml", text), Answers(), "rao")


def test_damage_gives_only_input_errors():
    content = model(raos(table(0, H), table(30, H)), Symmetry="xz plane")
    assert refusals_of_damaged(orcaflex, content, "rao", count=300) > 100
