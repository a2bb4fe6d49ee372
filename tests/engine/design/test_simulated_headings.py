"""The headings and bearings of a made-up body, at a simulated site."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
import seacontour as sc
from engine.design.long_term.integral import Lattices
from engine.design.long_term.rao_headings import BEARINGS, AllHeadings
from engine.response.short_term import gaussian_maximum
from tests.engine.design.random_maxima import levels_by_random_maxima
from tests.engine.hydro import made_up
from tests.engine.simulated_sites import WINTER, best_model_at, record_at, with_columns


@pytest.fixture(scope="module")
def roll(tmp_path_factory):
    path = tmp_path_factory.mktemp("body") / "body.4"
    path.write_text(made_up.first_order())
    return lambda **settings: sc.build_response("rao", rao=path, mode=4, **settings)


def test_each_heading_has_the_level_of_its_own_integral(north_sea, roll):
    """The body's roll goes as the sine of the heading."""
    response = roll(worst_on=e.iform(north_sea, 100))
    assert "at 90°, governing heading" in response.label
    found = AllHeadings.integrate(Lattices(north_sea), response, [100]).by_heading[0]
    across = np.abs(np.sin(np.radians(response.every.headings)))
    assert found == approx(e.long_term(north_sea, response, 100) * across, rel=0.01, abs=1e-6)


def test_the_curve_of_bearings_agrees_with_the_integral_and_turns_with_the_storms(roll):
    model, record = best_model_at(WINTER), record_at(WINTER).take(slice(15_000))
    levels = AllHeadings.integrate(Lattices(model), roll(bearing=0), [100]).by_bearing[0]
    exact = e.long_term(model, roll(bearing=90), 100)
    assert levels[BEARINGS == 90] == approx(exact, rel=0.015)
    assert levels.max() < e.long_term(model, roll(heading=90), 100)
    model = e.fit_joint(with_columns(record, direction=np.full(len(record), 45.0)))
    found = AllHeadings.integrate(Lattices(model), roll(bearing=0), [100])
    assert BEARINGS[found.by_bearing[0].argmin()] % 180 == approx(45, abs=5)


@pytest.mark.parametrize("bearing", [0, 45])
def test_against_random_maxima_with_each_sea_states_own_direction(roll, bearing):
    """The model holds a storm at the direction of its peak. With the bow into the storms, where
    roll comes mostly from their veering, it is about 10 % low here; that case is not asserted."""
    record = record_at(WINTER)
    # Within about 20° of west, so that the bearing matters.
    record = with_columns(record, direction=270 + ((record["direction"] - 90) % 360 - 180) / 3)
    across = np.abs(np.sin(np.radians(record["direction"] - bearing)))

    in_beam_seas = roll(heading=90)

    class WithItsOwnHeading:
        def short_term(self, states):
            m0, m2 = in_beam_seas.moments(states)
            cycles = states.seconds * np.sqrt(m2 / m0) / (2 * np.pi)
            return gaussian_maximum(across * np.sqrt(m0), cycles)

    expected = levels_by_random_maxima(record, WithItsOwnHeading(), [3, 10], repeats=4)
    model, response = e.fit_joint(record, best_estimate=True), roll(bearing=bearing)
    assert [e.long_term(model, response, t) for t in (3, 10)] == approx(expected, rel=0.06)


def test_a_bearing_needs_directions(north_sea, plain_csv, roll):
    for model in (north_sea, e.fit_joint(e.read_record(plain_csv))):
        with pytest.raises(e.InputError, match="directions"):
            e.long_term(model, roll(bearing=0), 100)


@pytest.mark.parametrize("has_tp", [False, True])
def test_a_response_that_depends_on_the_ratio_of_periods_raises_a_caution(has_tp):
    record = record_at(WINTER).take(slice(15_000))
    scatter = np.random.default_rng(0).lognormal(0, 0.12, len(record))
    columns = {"hs": record.hs, "tz": 0.7 * record.period}
    columns |= {"tp": 0.9 * record.period * scatter} if has_tp else {}
    record = replace(record, columns=columns, period_kind="tz")
    contour = e.iform(e.fit_joint(record), 100)
    for period, is_sensitive in ((20, True), (8, False)):
        response = sc.build_response("oscillator", natural_period=period)
        notes = sc.checks(contour, record, response=response)
        assert any("ratio of Tp to Tz" in note.text for note in notes) == is_sensitive
