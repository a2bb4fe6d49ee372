import numpy as np
import pytest
from pytest import approx

from engine.errors import InputError
from engine.records.reading.options import Question
from tests.engine.hydro.files import case, curve, drift, rao, shared, text


def table(header, row, separator=","):
    """Rows for periods of 20, 10 and 5 s, whose amplitudes are 0.5, 1 and 2."""
    rows = (separator.join(map(str, row(t, 10 / t))) for t in (20, 10, 5))
    return text("\n".join([header, *rows]))


@pytest.mark.parametrize(
    "name", ["omega_and_period", "index_column", "three_modes", "note_column", "swapped"]
)
def test_columns_by_their_headings(name):
    result, plain = rao(case(f"rao_{name}.csv")), rao(case("rao_ok.csv"))
    assert result.omega == approx(plain.omega)
    assert curve(result, 3) == approx(curve(plain, 3))


def test_six_modes_with_phases():
    result = rao(case("six_dof_amp_phase.csv"))
    assert curve(result, 3) == approx(curve(rao(case("period.4")), 3), rel=2e-3)
    lagging = rao(case("six_dof_amp_phase.csv"), phases="lag")
    assert (result.phases, lagging.phases) == ("open", "known")
    assert lagging.values == approx(result.values.conj())


@pytest.mark.parametrize(
    ("content", "mode", "unit"),
    [
        (text("Period (s);Pitch (deg/m)\n20;0,5\n10;1\n5;2"), 5, "deg"),
        (table("f [Hz],pitch [deg/m],phase (rad)", lambda t, a: (1 / t, a, -1)), 5, "deg"),
        (table("# omega (rad/s)  (deg/m)", lambda t, a: (2 * np.pi / t, a), " "), 1, "deg"),
        (table("period,rao", lambda t, a: (t, a)), 1, "m"),
        (table("Period Amplitude", lambda t, a: (t, a), " "), 1, "m"),
        (table("Run 3 of 4\nT\tRoll\ns\trad/m", lambda t, a: (t, np.radians(a)), "\t"), 4, "deg"),
        (table("period_s,heave_re,heave_im", lambda t, a: (t, -0.6 * a, 0.8 * a)), 3, "m"),
        (table("Period (s) Heave RAO (cm/m)", lambda t, a: (t, 100 * a), " "), 3, "m"),
        (table("Note,T (s),Heave force (N/m)", lambda t, a: ("x", t, 1000 * a)), 3, "kN"),
        (table("T (s),Surge,Tension (kN/m)", lambda t, a: (t, 1, a)), 7, "kN"),
        (table("T (s),Stress (MPa/m)", lambda t, a: (t, a)), 1, "MPa"),
        (table("# by period", lambda t, a: (t, 2 * np.pi / t, 7, a), " "), 2, "m"),
        (table("Frequency,Period,RAO", lambda t, a: (1 / t, t, a)), 1, "m"),
        (table("Period (s),Wave length (m),Heave", lambda t, a: (t, 1.56 * t * t, a)), 3, "m"),
        (table(",Surge,,Heave,\nT,Amp,Phase,Amp,Phase", lambda t, a: (t, 7, 90, a, -9)), 3, "m"),
        (table("T Surge amp Heave amp", lambda t, a: (t, 7, a), " "), 3, "m"),
        (table("T,Heave", lambda t, a: (t, f"0 - {a}i")), 3, "m"),
    ],
)
def test_one_rao_in_many_spellings(content, mode, unit):
    result = rao(content)
    assert 2 * np.pi / result.omega == approx([20, 10, 5])
    assert np.abs(curve(result, mode)) == approx([0.5, 1, 2])
    assert {each.number: each.unit for each in result.modes}[mode] == unit


@pytest.mark.parametrize(
    "header", ["Period (s),0,90", "T (s),Heave 0 deg (m/m),Heave 90 deg (m/m)", "T,0°,90°"]
)
def test_a_column_per_heading(header):
    result = rao(table(header, lambda t, a: (t, 7, a)))
    assert (len(result.modes), result.headings.tolist()) == (1, [0, 90])
    assert result.values[0, 1] == approx([0.5, 1, 2])


def test_long_form_with_modes_headings_and_speeds():
    rows = [
        f"{speed},{heading},{mode},{t},{speed + heading + len(mode) + t}"
        for speed in (0, 10)
        for heading in (90, 180)
        for mode in ("heave", "roll")
        for t in (20, 10, 5)
    ]
    content = text("\n".join(["Speed (kn),Heading (deg),Mode,Period (s),Amplitude", *rows]))
    with pytest.raises(Question, match="--case"):
        rao(content)
    result = rao(content, case=2, unit="deg")
    assert curve(result, 4, 180) == approx([214, 204, 199])
    assert ([m.unit for m in result.modes], result.speed) == (["m", "deg"], approx(5.1444, 1e-4))


def test_real_tables():
    content = shared("hydro/waveresponse_heave.csv")
    with pytest.raises(Question, match="--axis"):
        rao(content)
    result = rao(content, axis="omega")
    assert result.headings.tolist() == list(range(0, 360, 15))
    assert result.values[0, 0, 0] == approx(1.0497694 - 0.0205232j)
    result = rao(shared("rao/rm3_heave.dat"))
    assert result.values[0, 0, 0] == approx(1.00010071 * np.exp(-0.00066572j))


def test_units_of_drift():
    newtons, kilonewtons = (drift(case(f"drift_{name}.txt")) for name in ("newtons", "omega"))
    assert newtons.values == approx(kilonewtons.values, rel=1e-4)
    plain = table("period,drift", lambda t, a: (t, -a))
    assert curve(drift(plain), 1) == approx([-500, -1000, -2000])
    assert ("Unit", "Assumed to be kN/m²") in drift(plain).conventions
    assert curve(drift(plain, unit="N"), 1) == approx([-0.5, -1, -2])


@pytest.mark.parametrize("header", ["T1,T2,Re,Im", "period 1,period 2,a,b", "# periods"])
def test_a_qtf_from_one_triangle(header):
    rows = [f"{a},{b},{a + b},{b - a}" for a in (20, 10, 5) for b in (20, 10, 5) if a <= b]
    content = text("\n".join([header, *rows]))
    assert curve(drift(content), 1)[:2, :2].ravel() == approx([4e4, 3e4 - 1e4j, 3e4 + 1e4j, 2e4])
    with pytest.raises(InputError, match="QTF"):
        rao(content)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "empty"),
        ("period,rao\n5,1", "at least three"),
        ("5 1\n6 1\n7 1", "period or a frequency"),
        ("frequency,rao\n5,1\n6,1\n7,1", "period or a frequency"),
        ("period,roll\n5,1\n6,1\n7,1", "deg or rad"),
        ("period,rao\n5,1\n6,x\n7,1\n8,1", "Line 3"),
        ("period,rao\n5,x\n6,1\n7,1\n8,1", "Line 2"),
        ("period,rao\n#REF!,1\n6,1\n7,1\n8,1", "Line 2"),
        ("period,rao\n5,1\n5,2\n7,1\n8,1", "each given once"),
        ("period,rao\n5,1\n6,-2\n7,1", "negative"),
        ("period,rao\n5,0\n6,0\n7,0", "zero"),
        ("Hs,Tp\n1,5\n2,6\n3,7", "sea states"),
        ("period,added mass\n5,1\n6,2\n7,1", "added mass"),
        ("f (Hz),S (m2/Hz)\n0.1,1\n0.2,2\n0.3,1", "spectrum"),
    ],
)
def test_what_is_refused_or_asked(words, cause):
    with pytest.raises(InputError, match=cause):
        rao(text(words))


def test_a_made_up_table_of_complex_values_by_heading():
    header = f",0.0,{np.pi / 2},{np.pi},{3 * np.pi / 2}\n"  # in radians, as waveresponse writes it
    rows = (f"{omega},(1+0.5j),(2-1j),(1-0.5j),(2+1j)\n" for omega in (0.2, 0.5, 1.5))
    content = text(header + "".join(rows), "heave.csv")
    with pytest.raises(Question, match="--axis"):
        rao(content)
    result = rao(content, axis="omega")
    assert result.headings == approx([0, 90, 180, 270])
    assert result.values[0, :2, 0] == approx([1 + 0.5j, 2 - 1j])
