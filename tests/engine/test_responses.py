import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import engine as e
from engine.hydro.transfer_files import Choice, Transfer, read_drift, read_rao
from engine.numerics import normal_nodes
from engine.records.formats.unpack import Content
from engine.response.linear import LinearResponse
from engine.response.short_term import ExtremeValue, hermite_maximum
from engine.response.slow_drift import Mooring, SlowDrift, cylinder_drift
from engine.response.spectra import OMEGA, SPECTRA, WIDTHS, Spectrum, wave_series
from engine.response.waves import ForristallCrest, JacketShear, wavenumber
from tests.engine import time_domain
from tests.support import SHARED, real

STATE = e.SeaStates({"hs": 10.0, "tp": 12.0})
FRACTILES = np.array([0.5, 0.9])


def file(text, name="file"):
    return Content(name, text.encode())


def shared(name):
    return Content(name, real(f"rao/{name}")[0].read_bytes())


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize(("hs", "tp"), [(3, 6), (3, 15), (12, 13)])
def test_a_spectrum_has_its_hs_and_tp(name, hs, tp):
    density = Spectrum(name).density(OMEGA, hs, tp)
    assert 4 * np.sqrt(density @ WIDTHS) / hs == approx(
        1.012 if name == "torsethaugen" else 1, abs=0.012 if name == "torsethaugen" else 1e-3
    )
    assert 2 * np.pi / OMEGA[density.argmax()] == approx(tp, rel=0.01)


@pytest.mark.parametrize("name", SPECTRA)
def test_tabulated_moments_agree_with_direct_integration(name):
    response, omega = (
        LinearResponse.of_oscillator(9, 0.01, Spectrum(name)),
        np.linspace(0.05, 6, 200_000),
    )
    gain = 1 / ((1 - (omega * 9 / (2 * np.pi)) ** 2) ** 2 + (0.02 * omega * 9 / (2 * np.pi)) ** 2)
    for hs, tp in np.random.default_rng(0).uniform([2, 8], [14, 18], (10, 2)):
        direct = np.trapezoid(gain * Spectrum(name).density(omega, hs, tp), omega)
        assert np.sqrt(response.moments(e.SeaStates({"hs": hs, "tp": tp}))[0]) == approx(
            np.sqrt(direct), rel=0.015
        )


def test_wave_series_is_seeded_and_has_the_spectrum():
    time, waves = wave_series(Spectrum(), 8, 12, hours=12, seed=1)
    assert 4 * waves.std() == approx(8, rel=0.02)
    assert time[-1] / ((waves[1:] > 0) & (waves[:-1] <= 0)).sum() == approx(0.7777 * 12, rel=0.03)
    assert (waves == wave_series(Spectrum(), 8, 12, hours=12, seed=1)[1]).all()


def test_semisubmersible_moments():
    response = LinearResponse.of_rao(read_rao(shared("wamit_semisub.4"), Choice()), Spectrum())
    m0, m2 = response.moments(e.SeaStates({"hs": 10.0, "tp": 14.0}))
    assert (np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2)) == approx((1.004, 13.57), rel=0.01)


def test_real_files_against_an_independent_parse():
    def largest(read, name, **choice):
        headings = read(shared(name), Choice(**choice, heading=None)).headings or [None]
        peaks = []
        for heading in headings:
            try:
                peaks.append(
                    np.abs(read(shared(name), Choice(**choice, heading=heading)).values).max()
                )
            except e.InputError:  # zero throughout, by symmetry
                continue
        return max(peaks)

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
    assert read_rao(shared("hydrostar_B22_roll.rao"), Choice(heading=90)).unit == "deg"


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
    rao = read_rao(file(text), Choice())
    assert (2 * np.pi / rao.omega, rao.values, rao.unit) == (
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
        ("period,rao\n5,1\n5,2\n7,1", "each given once"),
        ("period,rao\n5,1\n6,-2\n7,1", "negative"),
        ("period,rao\n5,0\n6,0\n7,0", "zero"),
    ],
)
def test_a_malformed_rao(text, cause):
    with pytest.raises(e.InputError, match=cause):
        read_rao(file(text), Choice())


def test_an_rao_that_misses_the_spectrum_is_warned_of():
    def warned(shortest, longest):
        rao = Transfer(2 * np.pi / np.array([longest, 9, shortest]), np.ones(3), "m", "")
        return [note.level for note in LinearResponse.of_rao(rao, Spectrum()).notes(STATE)]

    assert (warned(5, 12), warned(2, 30)) == (["warning"], [])


@pytest.mark.parametrize(("period", "damping"), [(8, 0.2), (12, 0.05)])
def test_linear_response_against_the_time_domain(period, damping):
    response = LinearResponse.of_oscillator(period, damping, Spectrum())
    _, sd, _, _, *maxima = time_domain.linear(10, 12, period, damping, runs=150)
    assert np.sqrt(response.moments(STATE)[0]) == approx(sd, rel=0.01)
    assert response.quantile(STATE, FRACTILES) == approx(maxima, rel=0.05)


FLOATERS = [(330, 0.05, 0.3), (100, 0.05, 0.0), (150, 0.2, 0.6), (200, 0.1, 1.5)]


def floater(period, damping, gain):
    """A cylinder's drift and a flat RAO: the model, and the same simulated for so many runs."""
    omega, mooring = (
        np.geomspace(0.1, 8, 150),
        Mooring(3e5 * (period / (2 * np.pi)) ** 2, 3e5, damping),
    )
    drift = Transfer(omega, cylinder_drift(omega, 20), "N/m²", "")
    first = LinearResponse.of(lambda w: gain + 0 * w, Spectrum(), "", "m") if gain else None

    def simulate(runs):
        return time_domain.slow_drift(
            10, 12, lambda w: np.interp(w, omega, drift.values), lambda _: gain, mooring, runs
        )

    return SlowDrift.of(drift, mooring, Spectrum(), first), simulate


@pytest.mark.parametrize("case", FLOATERS)
def test_slow_drift_against_the_time_domain(case):
    response, simulate = floater(*case)
    mean, sd, skewness, kurtosis, *maxima = simulate(200)
    ours = response.moments(STATE)
    assert ours[:2] == approx((mean, sd), rel=0.03)
    assert (ours[2], ours[3]) == (approx(skewness, abs=0.1), approx(kurtosis, abs=0.25))
    assert response.quantile(STATE, FRACTILES) == approx(maxima, rel=0.1)


def test_a_qtf_that_is_newmans_gives_the_same():
    periods = np.arange(4.0, 21)
    drift = np.exp(-((periods / 9) ** 2)) * 300
    pairs = [
        (a, b, (x + y) / 2)
        for a, x in zip(periods, drift, strict=True)
        for b, y in zip(periods, drift, strict=True)
        if a <= b
    ]
    texts = [
        "period (s),drift (kN/m2)\n"
        + "\n".join(f"{t},{d}" for t, d in zip(periods, drift, strict=True)),
        "period 1,period 2,re,im\n" + "\n".join(f"{a},{b},{d},0" for a, b, d in pairs),
        "\n".join(f"{a} {b} 180 180 1 {d / 10.05525} 180 {-d / 10.05525} 0" for a, b, d in pairs),
    ]
    results = [
        SlowDrift.of(
            read_drift(file(text), Choice()), Mooring(8e7, 1.5e5, 0.1), Spectrum(), None
        ).moments(STATE)
        for text in texts
    ]
    assert results[1] == approx(results[0], rel=1e-3)
    assert results[2] == approx(results[1])


def test_a_cylinder_reflects_short_waves_and_passes_long_ones():
    short, long = cylinder_drift(np.sqrt(9.81 * np.array([30, 0.05])), 1.0) / (1025 * 9.81)
    assert (short, long) == approx((2 / 3, 5 * np.pi**2 / 16 * 0.05**3), rel=0.02)


@pytest.mark.parametrize(
    ("skewness", "kurtosis"), [(0, 3), (0.3, 3.5), (0.6, 4.5), (1.0, 7), (0.05, 2.8)]
)
def test_the_hermite_model_has_the_moments_it_was_given(skewness, kurtosis):
    maximum = hermite_maximum(*np.array([2.0, 3.0, skewness, kurtosis, 1000]))
    u = np.linspace(-5, 5, 11)
    assert maximum.to_normal(maximum.from_normal(u)) == approx(u, abs=1e-5)
    if kurtosis >= 3:
        scores, weights = normal_nodes(40)
        z = (maximum.forward(scores) - 2) / 3
        assert [weights @ z**n for n in (1, 2, 3, 4)] == approx(
            [0, 1, skewness, kurtosis], rel=0.04, abs=1e-9
        )
    else:
        assert maximum.quantile(0.5) < hermite_maximum(*np.array([2.0, 3.0, 0, 3, 1000])).quantile(
            0.5
        )


@pytest.mark.parametrize("shape", [-0.2, 0, 0.2])
def test_the_gev_agrees_with_scipy(shape):
    ours, theirs = ExtremeValue(10, 2, shape), stats.genextreme(-shape, 10, 2)
    p = np.array([0.99, 0.5, 1e-9])
    assert ours.isf(p) == approx(theirs.isf(p))
    assert ours.sf(theirs.isf(p)) == approx(p, rel=1e-5)


def test_forristall_and_the_jacket_by_hand():
    mean = 0.8345 * 12  # Tm01 of JONSWAP
    k = optimize.brentq(lambda k: 9.81 * k * np.tanh(40 * k) - (2 * np.pi / mean) ** 2, 1e-3, 1)
    assert wavenumber(np.array(mean), 40) == approx(k)
    s, u, n = (
        2 * np.pi * 10 / (9.81 * mean**2),
        10 / (k**2 * 40**3),
        10800 / (0.777 * 12) / np.log(2),
    )
    crest = (
        10
        * (0.3536 + 0.2892 * s + 0.1060 * u)
        * np.log(n) ** (1 / (2 - 2.1597 * s + 0.0968 * u**2))
    )
    assert ForristallCrest(depth=40).quantile(STATE) == approx(crest, rel=1e-3)
    height = 10 * (np.log(n) / 2.26) ** (1 / 2.13)
    jacket = JacketShear(c1=0.0315, c2=2.1058, c3=4.1315, current=2)
    assert jacket.quantile(STATE) == approx(0.0315 * (height + 8.263) ** 2.1058, rel=1e-3)
    assert jacket.sf(STATE, jacket.quantile(STATE, 0.9)) == approx(0.1)


def test_the_jacket_trades_height_for_current(simulated):
    current = np.random.default_rng(0).weibull(2, len(simulated)) * 0.5
    contour = e.iform(
        e.fit_joint(
            replace(simulated, columns={**simulated.columns, "current": current}),
            variables=("current",),
        ),
        100,
    )
    point = e.design_point(contour, JacketShear(c1=0.0315, c2=2.1058, c3=4.1315, current=2))
    assert point.hs < contour.hs.max()
    assert point.state["current"] > 0.55
