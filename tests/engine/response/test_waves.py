from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import engine as e
from engine.response.waves import ForristallCrest, JacketShear, wavenumber
from tests.engine.response.examples import FRACTILES, STATE


def test_a_tz_record_is_converted_and_says_so():
    response = e.HaverQuadratic()
    by_tz = e.SeaStates({"hs": 10.0, "tz": 12 * 0.7777})
    assert response.quantile(by_tz) == approx(
        response.quantile(e.SeaStates({"hs": 10.0, "tp": 12})), rel=2e-3
    )
    assert "Tp = Tz / 0.777" in response.notes(by_tz)[0].text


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


@pytest.mark.parametrize(
    ("short_crested", "scale", "shape"),
    [
        (False, (0.3536, 0.2892, 0.1060), (2, -2.1597, 0, 0.0968)),
        (True, (0.3536, 0.2568, 0.0800), (2, -1.7912, -0.5302, 0.284)),
    ],
)
@pytest.mark.parametrize(("steep", "ursell"), [(0.07, 0.001), (0.01, 0.6), (0.04, 0.3)])
def test_crests_have_forristalls_coefficients(short_crested, scale, shape, steep, ursell):
    """The coefficients of Forristall (2000), as open implementations give them. The sea state is
    built from its steepness and Ursell number, so that each term dominates once."""
    # In units of the depth d: S = Hs k tanh(kd) / 2π, and U = Hs / (k² d³).
    kd = optimize.brentq(lambda x: ursell * x**3 * np.tanh(x) - 2 * np.pi * steep, 0.01, 50)
    depth = 10 / (ursell * kd**2)
    tp = np.sqrt(2 * np.pi * 10 / (9.81 * steep)) / 0.8343  # Tm01 / Tp of JONSWAP
    one_crest = stats.weibull_min(
        np.dot(shape, [1, steep, ursell, ursell**2]), scale=10 * np.dot(scale, [1, steep, ursell])
    )
    expected = one_crest.isf(-np.log(FRACTILES) / (10_800 / (0.7777 * tp)))
    response = ForristallCrest(depth=depth, short_crested=short_crested)
    found = response.quantile(e.SeaStates({"hs": 10.0, "tp": tp}), FRACTILES)
    assert found == approx(expected, rel=2e-4)
