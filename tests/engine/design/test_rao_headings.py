"""The worst heading, and storms that each come from their own direction."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.design.long_term.integral import Lattices
from engine.design.long_term.rao_headings import BEARINGS, AllHeadings
from engine.response.base import SeaStates
from engine.response.short_term import gaussian_maximum
from seacontour import build_response
from tests.engine.design.random_maxima import levels_by_random_maxima
from tests.support import cli_json, real


def roll(**settings):
    return build_response("rao", rao=real("rao/hydrostar_B22_roll.rao")[0], **settings)


@pytest.fixture(scope="module")
def storms(nora):
    return e.fit_joint(nora, best_estimate=True)


@pytest.mark.slow
def test_each_heading_has_the_level_of_its_own_integral(north_sea):
    response = roll()
    found = AllHeadings.integrate(Lattices(north_sea), response, [100, 10_000])
    for heading in (30, 90, 150):
        index = response.every.headings.tolist().index(heading)
        exact = [e.long_term(north_sea, roll(heading=heading), t) for t in (100, 10_000)]
        assert found.by_heading[:, index] == approx(exact, rel=0.01)
    assert "at 90°, governing heading" in roll(worst_on=e.iform(north_sea, 100)).label


@pytest.mark.slow
def test_the_curve_of_bearings_agrees_with_the_integral_and_turns_with_the_storms(nora, storms):
    levels = AllHeadings.integrate(Lattices(storms), roll(bearing=0), [100]).by_bearing[0]
    for bearing in (0, 90):
        exact = e.long_term(storms, roll(bearing=bearing), 100)
        assert levels[bearing == BEARINGS] == approx(exact, rel=0.015)
    assert levels.max() < e.long_term(storms, roll(heading=90), 100)
    from_the_northeast = replace(nora, columns=nora.columns | {"direction": 45 + 0 * nora.hs})
    found = AllHeadings.integrate(Lattices(e.fit_joint(from_the_northeast)), roll(bearing=0), [100])
    assert BEARINGS[found.by_bearing[0].argmin()] % 180 == approx(45, abs=5)


@pytest.mark.slow
@pytest.mark.parametrize("bearing", [0, 100])
def test_against_random_maxima_with_each_sea_states_own_direction(nora, storms, bearing):
    response = build_response("rao", rao=real("rao/wamit_semisub.4")[0], mode=4, bearing=bearing)
    travel = response.every.curves.file.travel
    apart = (180 - (nora["direction"][:, None] - bearing) - travel + 180) % 360 - 180
    own = np.abs(apart).argmin(axis=1), np.arange(len(nora))

    class WithItsOwnHeading:
        def short_term(self, states):
            m0, m2 = (moment[own] for moment in response.every.moments(states))
            return gaussian_maximum(np.sqrt(m0), states.seconds * np.sqrt(m2 / m0) / (2 * np.pi))

    expected = levels_by_random_maxima(nora, WithItsOwnHeading(), [3, 10], repeats=5)
    assert [e.long_term(storms, response, t) for t in (3, 10)] == approx(expected, rel=0.06)


@pytest.mark.slow
def test_a_bearing_needs_directions(north_sea, plain_csv):
    for model in (north_sea, e.fit_joint(e.read_record(plain_csv))):
        with pytest.raises(e.InputError, match="directions"):
            e.long_term(model, roll(bearing=0), 100)


def test_tp_comes_from_the_record_that_has_both_periods(simulated):
    columns = {"hs": simulated.hs, "tp": simulated.period, "tz": simulated.period / 1.6}
    model = e.fit_joint(replace(simulated, columns=columns, period_kind="tz"))
    assert SeaStates.at(model, {"hs": 12.0, "tz": 10.0}).tp() == approx(16)
    response = build_response("oscillator", natural_period=20)
    assert e.long_term(model, response, 100) == approx(
        e.long_term(e.fit_joint(simulated), response, 100), rel=0.03
    )


@pytest.mark.slow
@pytest.mark.parametrize(("period", "doubted"), [(20, True), (8, False)])
@pytest.mark.parametrize("files", ["records/ndbc_44014/*", "records/benchmark_a*"])
def test_a_response_that_hangs_on_the_ratio_of_periods_is_doubted(files, period, doubted):
    options = f"--period tz --response oscillator --natural-period {period}".split()
    checks = cli_json("contour", *real(files), *options)["checks"]
    assert any("ratio of Tp to Tz" in check["text"] for check in checks) == doubted
